// Meet infers intersection types for a subset of OCaml, proves that programs
// cannot fail, and runs them.
//
// Usage:
//
//	meet infer [--engine liquid|rank2|setunify|gradual|ml] FILE
//	meet check FILE...
//	meet run FILE [-- ARGS...]
//
// "meet help" lists every command, and docs/command.md is the manual.
package main

import (
	"os"

	"github.com/meettypes/meet/cmd/meet/internal/cli"
)

func main() { os.Exit(cli.Main()) }

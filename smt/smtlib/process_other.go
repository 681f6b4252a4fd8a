//go:build !unix

package smtlib

import (
	"os"
	"os/exec"
)

// isolate does nothing where there are no process groups.
func isolate(*exec.Cmd) {}

func killAll(p *os.Process) { _ = p.Kill() }

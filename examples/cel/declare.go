// Reading a declaration such as xs=list(int). A type has the syntax of an expression.

package main

import (
	"errors"
	"fmt"
	"strings"

	"cel.dev/cel-go/common/ast"
	"github.com/meettypes/meet/types"
)

var simpleTypes = map[string]types.Type{
	"bool": boolean, "int": integer, "uint": unsigned, "double": double, "string": text, "bytes": octets,
	"timestamp": timestamp, "duration": duration, "null_type": null, "dyn": dyn,
}

// Set adds a declaration, for the flag -var.
func (d declarations) Set(declaration string) error {
	name, written, ok := strings.Cut(declaration, "=")
	x, err := parse(name)
	if !ok || err != nil || name == "" || new(lowerer).qualifiedName(x.Expr()) != name {
		return errors.New("want name=type")
	}
	if d[name] != nil || standard.primitives[name] != nil {
		return fmt.Errorf("%s is declared already", name)
	}
	x, err = parse(written)
	if err != nil {
		return err
	}
	t := readType(x.Expr())
	if t == nil {
		return fmt.Errorf("%s is not a type", written)
	}
	d[name] = t
	return nil
}

// readType returns the type that e spells, or nil.
func readType(e ast.Expr) types.Type {
	if e.Kind() != ast.CallKind {
		return simpleTypes[e.AsIdent()]
	}
	var args []types.Type
	for _, arg := range operands(e.AsCall()) {
		t := readType(arg)
		if t == nil {
			return nil
		}
		args = append(args, t)
	}
	if name := e.AsCall().FunctionName(); name == "list" && len(args) == 1 || name == "map" && len(args) == 2 {
		return named(name, args...)
	}
	return nil
}

// The language's types: what it declares to the engines, and how it reads and
// writes them.

package main

import (
	"fmt"
	"strings"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A literal of one of the language's own base types is its text under a primitive.
// No name in a program has a space, so none can hide these.
const (
	decimalLiteral = "decimal literal"
	symbolLiteral  = "symbol literal"
)

func environment() *term.Env {
	con := func(name string, args ...types.Type) types.Type { return &types.Con{Name: name, Args: args} }
	integer, decimal := types.Int(), con("decimal")
	a, k := &types.Var{Name: "a"}, &types.Var{Name: "k"}
	table := con("table", k, a)
	return &term.Env{
		NoPrelude: true,
		Types:     map[string]int{"decimal": 0, "symbol": 0, "option": 1, "table": 2},
		Constructors: map[string]term.Constructor{
			"none": {Result: con("option", a)},
			"some": {Args: []types.Type{a}, Result: con("option", a)},
		},
		Primitives: map[string]types.Type{
			decimalLiteral: types.Func(types.String(), decimal),
			symbolLiteral:  types.Func(types.String(), con("symbol")),
			"+":            types.Func(integer, integer, integer),
			"-":            types.Func(integer, integer, integer),
			"<":            types.Func(integer, integer, types.Bool()),
			"scale":        types.Func(decimal, integer, decimal),
			"empty":        table,
			"put":          types.Func(k, a, table, table),
			"get":          types.Func(k, table, con("option", a)),
		},
	}
}

func readType(f form) (types.Type, error) {
	switch {
	case f.atom == "dyn":
		return types.Dyn{}, nil
	case strings.HasPrefix(f.atom, "?"):
		return &types.Var{Name: f.atom[1:]}, nil
	case f.atom != "":
		return &types.Con{Name: f.atom}, nil
	case len(f.items) < 2 || f.items[0].atom == "":
		return nil, malformed(f, "a type is a name, or a list of a name and types")
	}
	args, err := each(f.items[1:], readType)
	if err != nil {
		return nil, err
	}
	switch f.items[0].atom {
	case "->":
		return types.Func(args[0], args[1:]...), nil
	case "and":
		return types.Intersect(args...), nil
	}
	return &types.Con{Name: f.items[0].atom, Args: args}, nil
}

func writeType(t types.Type) string {
	list := func(head string, parts []types.Type) string {
		words := []string{head}
		for _, part := range parts {
			words = append(words, writeType(part))
		}
		return "(" + strings.Join(words, " ") + ")"
	}
	switch t := t.(type) {
	case *types.Var:
		return "?" + t.Name
	case *types.Intersection:
		return list("and", t.Members)
	case *types.Arrow:
		parts := []types.Type{t.Domain, t.Result}
		for next, ok := t.Result.(*types.Arrow); ok; next, ok = next.Result.(*types.Arrow) {
			parts = append(parts[:len(parts)-1], next.Domain, next.Result)
		}
		return list("->", parts)
	case *types.Con:
		if len(t.Args) > 0 {
			return list(t.Name, t.Args)
		}
	}
	return t.String()
}

func writeTyping(t types.Typing) string {
	text := writeType(t.Type)
	for _, name := range t.Names() {
		text += fmt.Sprintf(", given %s : %s", name, writeType(t.Context[name]))
	}
	return text
}

// CEL's types as meet's, and how CEL writes them.

package main

import (
	"slices"
	"strings"

	"github.com/meettypes/meet/types"
)

var (
	boolean   = types.Bool()
	integer   = types.Int()
	double    = named("double")
	text      = types.String()
	unsigned  = named("uint")
	octets    = named("bytes")
	null      = named("null")
	timestamp = named("timestamp")
	duration  = named("duration")
	someType  = named("someType") // the type of which the name type is a value
	opaque    = named("any")      // a type of which nothing is known

	dyn  types.Type = types.Dyn{}
	a, b types.Type = &types.Var{Name: "a"}, &types.Var{Name: "b"}
)

// hostTypes has the types that meet lacks, each with its number of arguments.
var hostTypes = map[string]int{
	"uint": 0, "double": 0, "bytes": 0, "null": 0, "timestamp": 0, "duration": 0, "someType": 0, "any": 0, "map": 2, "type": 1,
}

func named(name string, args ...types.Type) types.Type { return &types.Con{Name: name, Args: args} }
func mapOf(key, value types.Type) types.Type           { return named("map", key, value) }
func typeOf(t types.Type) types.Type                   { return named("type", t) }

// head returns the name of a type's constructor, or "" if it has none.
func head(t types.Type) string {
	if t, ok := t.(*types.Con); ok {
		return t.Name
	}
	return ""
}

// signature takes a function's type apart. A call with no arguments passes ().
func signature(t types.Type) (params []types.Type, result types.Type) {
	for {
		arrow, ok := t.(*types.Arrow)
		if !ok {
			return params, t
		}
		if head(arrow.Domain) != "unit" {
			params = append(params, arrow.Domain)
		}
		t = arrow.Result
	}
}

// contains reports whether t or a type inside it is a T.
func contains[T types.Type](t types.Type) bool {
	switch t := t.(type) {
	case T:
		return true
	case *types.Con:
		return slices.ContainsFunc(t.Args, contains[T])
	case *types.Record:
		return slices.ContainsFunc(t.Fields, func(f types.Field) bool { return contains[T](f.Type) })
	case *types.Arrow:
		return contains[T](t.Domain) || contains[T](t.Result)
	case *types.Intersection:
		return slices.ContainsFunc(t.Members, contains[T])
	}
	return false
}

// checked writes the type of an expression, in which CEL shows what is unknown as dyn.
// generic writes a declaration, in which that is a type parameter.
var (
	checked = notation(func(*types.Var) string { return "dyn" })
	generic = notation(func(v *types.Var) string { return strings.ToUpper(v.Name) })
)

func notation(variable func(*types.Var) string) types.Notation {
	return types.Notation{Type: func(t types.Type, format func(types.Type) string) string {
		switch t := t.(type) {
		case *types.Var:
			return variable(t)
		case *types.Record:
			var fields []string
			for _, f := range t.Fields {
				fields = append(fields, f.Label+": "+format(f.Type))
			}
			slices.Sort(fields)
			return "{" + strings.Join(append(fields, "..."), ", ") + "}"
		case *types.Con:
			switch {
			case t.Name == "someType":
				return "type"
			case len(t.Args) == 0:
				return t.Name
			}
			return t.Name + arguments(t.Args, format)
		}
		return ""
	}}
}

func arguments(ts []types.Type, format func(types.Type) string) string {
	parts := make([]string, len(ts))
	for i, t := range ts {
		parts[i] = format(t)
	}
	return "(" + strings.Join(parts, ", ") + ")"
}

// application writes the types of a call's arguments, as (int, int) or as string.(int).
func application(n types.Notation, name string, isMethod bool, args []types.Type) string {
	if isMethod {
		return n.Format(args[0]) + "." + name + arguments(args[1:], n.Format)
	}
	return name + arguments(args, n.Format)
}

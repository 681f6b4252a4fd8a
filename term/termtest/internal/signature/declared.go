// The names that a term finds around it. The declarations are written twice: as
// source for the function under test, and as types for the kit.

package signature

import (
	"context"
	"slices"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/stdlib"
	"github.com/meettypes/meet/term/syntax"
	"github.com/meettypes/meet/types"
)

// The kit's declarations, in three parts.
var (
	Data = declarations(`
		type 'a tree = Leaf | Node of 'a tree * 'a
		type ('a, 'b) pair = { left : 'a; right : 'b }
		exception Carry of int`)
	State   = declarations(`type 'a cell = { mutable item : 'a }`)
	Modules = declarations(`
		let origin = true
		module M = struct
		  let origin = 0
		  module N = struct let same x = x end
		end`)
)

// Module is the one that a term may open, which changes the type of Origin from bool to int.
const Module, Origin = "M", "origin"

// Library has the operators that terms use.
var Library = stdlib.Operators()

var (
	qualified = schemes(map[string]string{Origin: "bool", "M.origin": "int", "M.N.same": "'a -> 'a"})

	// The arguments of a constructor are the domains of its scheme.
	constructors = schemes(map[string]string{
		term.Cons: "'a -> 'a list -> 'a list", "None": "'a option", "Some": "'a -> 'a option",
		"Ok": "'a -> ('a, 'b) result", "Error": "'b -> ('a, 'b) result", "Leaf": "'a tree", "Node": "'a tree -> 'a -> 'a tree",
		"Not_found": "exn", "Failure": "string -> exn", "Carry": "int -> exn",
	})

	// A declared record has one parameter for each of its fields.
	records = []declaredRecord{{"pair", []string{"left", "right"}, false}, {"cell", []string{"item"}, true}, {"ref", []string{"contents"}, true}}
)

type declaredRecord struct {
	name    string
	labels  []string
	mutable bool
}

// owner returns the declared record that has a label, or nil.
func owner(label string) *declaredRecord {
	for i, r := range records {
		if slices.Contains(r.labels, label) {
			return &records[i]
		}
	}
	return nil
}

// IsMutable reports whether a label is that of a mutable field.
func IsMutable(label string) bool {
	r := owner(label)
	return r != nil && r.mutable
}

// HoldsState reports whether the values of a type constructor can be written to.
func HoldsState(name string) bool {
	return name == types.ArrayName || slices.ContainsFunc(records, func(r declaredRecord) bool { return r.name == name && r.mutable })
}

// Scheme returns the type of a name that no term binds, or nil if it is free.
func Scheme(name string) types.Type {
	if scheme := (*term.Env)(nil).Primitive(name); scheme != nil {
		return scheme
	}
	if v := Library.Lookup(name); v != nil {
		return v.Type
	}
	return qualified[name]
}

// Program returns t after the declarations.
func Program(t term.Term, declarations ...[]term.Decl) *term.Program {
	return &term.Program{Decls: append(slices.Concat(declarations...), &term.Expression{Term: t})}
}

func declarations(source string) []term.Decl {
	return must(syntax.ParseProgram(context.Background(), "termtest", []byte(source))).Decls
}

func schemes(written map[string]string) map[string]types.Type {
	parsed := map[string]types.Type{}
	for name, text := range written {
		parsed[name] = must(syntax.ParseType(context.Background(), text))
	}
	return parsed
}

// Parse returns a term that is written in the kit itself.
func Parse(source string) term.Term { return must(syntax.ParseTerm(context.Background(), source)) }

func must[T any](parsed T, err error) T {
	if err != nil {
		panic(err)
	}
	return parsed
}

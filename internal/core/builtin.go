// The types that need no declaration. The primitive ones always have their own
// names, and exn gives up its own only to the host. Those of term.Builtins give
// theirs up to the host or the program, and then go by the names that OCaml's
// library has for them.

package core

import (
	"maps"
	"slices"
	"strings"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

var primitiveTypes = map[string]*typeName{
	"int":           {data: &Data{Name: "int"}},
	"bool":          {data: &Data{Name: "bool"}},
	"unit":          {data: &Data{Name: "unit"}},
	"string":        {data: &Data{Name: "string"}},
	types.ListName:  {data: &Data{Name: types.ListName, Params: []string{"a"}, Covariant: []bool{true}}},
	types.ArrayName: {data: &Data{Name: types.ArrayName, Params: []string{"a"}, Covariant: []bool{false}, Mutable: true}},
}

// longNames maps the names that no declaration hides to the usual ones.
var longNames = map[string]string{
	"Int.t": "int", "Bool.t": "bool", "Unit.t": "unit", "String.t": "string", "List.t": types.ListName, "Array.t": types.ArrayName,
	"Char.t": "char", "Float.t": "float", "Printexc.t": "exn", "Option.t": "option", "Result.t": "result", "Stdlib.ref": "ref",
}

func longName(name string) string {
	for long, short := range longNames {
		if short == name {
			return long
		}
	}
	return "Stdlib." + name
}

// LongName returns the identity that a built-in type has where the program or the
// host has taken its usual name. It reports whether there is such a type.
func LongName(name string) (string, bool) {
	long := longName(name)
	return long, longNames[long] == name && primitiveTypes[name] == nil
}

// IsLongName reports whether name is such an identity.
func IsLongName(name string) bool { return longNames[name] != "" }

// UsualNames maps each such identity to the usual name.
func UsualNames() map[string]string { return maps.Clone(longNames) }

// keepsName reports whether a built-in type keeps a name that the program declares
// too. Exceptions need that, since a value says its type by name, whoever made it.
func keepsName(name string) bool { return primitiveTypes[name] != nil || name == "exn" }

// Declarable reports whether a declared type can have an identity.
func Declarable(name string) bool { return !keepsName(name) && !IsLongName(name) }

// withoutHome drops the module that a built-in constructor may be qualified with.
func withoutHome(name string) string {
	if module, rest := cutModule(name); slices.Contains([]string{"Stdlib", "Pervasives", "Option", "Result"}, module) {
		return rest
	}
	return name
}

// builtins declares the built-in types and exceptions, the first time that one is needed.
func (l *lowerer) builtins() *namespace {
	if l.predefined != nil {
		return l.predefined
	}
	l.validateAll() // their identities depend on all of it
	l.predefined = &namespace{}
	l.aside(true, func() {
		l.scope.layers = []*namespace{l.predefined}
		l.typeDefinition(&term.TypeDefinition{Types: []*term.TypeDecl{{Name: "char"}, {Name: "float"}, {Name: "exn"}}})
		l.predefined.types["exn"].data.Open = true
		for _, d := range term.Builtins() {
			switch d := d.(type) {
			case *term.TypeDefinition:
				l.typeDefinition(d)
			case *term.Exception:
				l.exception(d)
			default:
				l.refuse(d)
			}
		}
	})
	exn := l.predefined.types["exn"].data
	exn.predefined = len(exn.Constructors)
	return l.predefined
}

// builtinIdentity returns the identity of a built-in type or exception.
func (l *lowerer) builtinIdentity(name string) string {
	_, hidden := l.env.Types[name]
	if _, ok := l.env.Constructors[name]; ok {
		hidden = true
	}
	l.Spend(len(l.program.Source.Decls))
	for _, d := range l.program.Source.Decls {
		switch d := d.(type) {
		case *term.TypeDefinition:
			hidden = hidden || !keepsName(name) && slices.ContainsFunc(d.Types, func(t *term.TypeDecl) bool { return t.Name == name })
		case *term.Exception:
			hidden = hidden || d.Name == name
		}
	}
	if hidden {
		return longName(name)
	}
	return name
}

// Builtin returns the type of [term.Builtins], or char, float or exn, that has
// the given name unless something hides it. It is nil if the program uses none of them.
func (p *Program) Builtin(name string) *Data {
	for _, identity := range []string{name, longName(name)} {
		if d := p.Types[identity]; d != nil && d.Builtin == name {
			return d
		}
	}
	return nil
}

// Display returns t as it would be written at the end of the program, where that
// has declared a type of its own under a name that a built-in one keeps.
func (p *Program) Display(t types.Type) types.Type {
	renaming := map[string]string{}
	for _, name := range longNames {
		if own, _ := find(p.top, name, typeNames, 0); keepsName(name) && own != nil && own.data != nil && strings.HasPrefix(own.data.Name, name+"/") {
			renaming[own.data.Name], renaming[name] = name, longName(name)
		}
	}
	if len(renaming) == 0 {
		return t
	}
	return RenameTypes(t, renaming)
}

// RenameTypes returns t with other names for some of its type constructors.
func RenameTypes(t types.Type, renaming map[string]string) types.Type {
	done := map[types.Type]types.Type{}
	var rename func(types.Type) types.Type
	rename = func(t types.Type) types.Type {
		if done[t] == nil {
			done[t] = mapParts(t, rename)
			if con, ok := done[t].(*types.Con); ok && renaming[con.Name] != "" {
				done[t] = &types.Con{Name: renaming[con.Name], Args: con.Args}
			}
		}
		return done[t]
	}
	return rename(t)
}

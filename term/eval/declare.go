// Declarations, and the constructors and labels that they bring into scope.

package eval

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/meettypes/meet/term"
)

const exnName = "exn"

// A declarer makes the [Constructor] values of a program.
type declarer struct {
	path       string         // of the enclosing module
	typeNames  map[string]int // how many types have had each qualified name
	exceptions int
	qualified  []*Constructor // those declared inside modules
}

// builtinNames has the constructors and labels of [term.Builtins].
type builtinNames map[key]*meaning

// usualBuiltins serves each program that hides none of their types. It is never changed.
var usualBuiltins, builtinExceptions = declareBuiltins(func(string) bool { return false })

// longNames has the names by which the engines know the types of [term.Builtins] once they are hidden.
var longNames = map[string]string{"option": "Option.t", "result": "Result.t", "ref": "Stdlib.ref"}

func declareBuiltins(hidden func(typeName string) bool) (_ builtinNames, exceptions int) {
	s, d := newScope(), declarer{}
	for _, decl := range term.Builtins() {
		switch decl := decl.(type) {
		case *term.TypeDefinition:
			for _, t := range decl.Types {
				if hidden(t.Name) {
					d.declareType(s, t, longNames[t.Name])
				} else {
					d.declareType(s, t, t.Name)
				}
			}
		case *term.Exception:
			d.declareException(s, decl)
		}
	}
	return s.innermost, d.exceptions
}

func builtinsFor(p *term.Program, env *term.Env) builtinNames {
	var hidden []string
	for name := range longNames {
		if isHostType(env, name) {
			hidden = append(hidden, name)
		}
	}
	for _, d := range p.Decls {
		if group, ok := d.(*term.TypeDefinition); ok {
			for _, t := range group.Types {
				if longNames[t.Name] != "" {
					hidden = append(hidden, t.Name)
				}
			}
		}
	}
	if hidden == nil {
		return usualBuiltins
	}
	names, _ := declareBuiltins(func(name string) bool { return slices.Contains(hidden, name) })
	return names
}

func isHostType(env *term.Env, name string) bool {
	if env == nil {
		return false
	}
	_, ok := env.Types[name]
	return ok
}

// find also takes a name that is qualified with a module in which OCaml has it.
func (b builtinNames) find(space space, name string) *meaning {
	for _, home := range []string{"Stdlib.", "Pervasives.", "Option.", "Result."} {
		name = strings.TrimPrefix(name, home)
	}
	return b[key{space, name}]
}

func (b builtinNames) construct(name string, args ...Value) Value {
	return b[key{constructorSpace, name}].constructor.Make(args...)
}

// exception returns one of the built-in exceptions.
func exception(name string, args ...Value) Value { return usualBuiltins.construct(name, args...) }

func qualify(path, name string) string {
	if path == "" {
		return name
	}
	return path + "." + name
}

func (d *declarer) declareType(s *scope, t *term.TypeDecl, name string) {
	for rank, k := range t.Constructors {
		made := d.note(&Constructor{Type: name, Module: d.path, Name: k.Name, Rank: rank})
		s.bind(&meaning{key: key{constructorSpace, k.Name}, constructor: made, arity: len(k.Args)})
	}
	if len(t.Fields) == 0 {
		return
	}
	made := d.note(&Constructor{Type: name, Module: d.path})
	for _, f := range t.Fields {
		made.Labels, made.Mutable = append(made.Labels, f.Label), append(made.Mutable, f.Mutable)
		s.bind(&meaning{key: key{labelSpace, f.Label}, constructor: made})
	}
}

func (d *declarer) note(k *Constructor) *Constructor {
	if k.Module != "" {
		d.qualified = append(d.qualified, k)
	}
	return k
}

func (d *declarer) declareException(s *scope, e *term.Exception) {
	made := &Constructor{Type: exnName, Module: d.path, Name: e.Name, Rank: d.exceptions}
	d.exceptions++
	s.bind(&meaning{key: key{constructorSpace, e.Name}, constructor: made, arity: len(e.Args)})
}

func (c *compiler) declaration(d term.Decl) {
	c.At = d.Location()
	switch d := d.(type) {
	case *term.Definition:
		c.let(d.Rec, d.Bindings)
	case *term.Expression:
		c.term(d.Term, false)
		c.emit(opPop, 0, 0, d)
	case *term.External:
		c.bind(&meaning{key: key{valueSpace, d.Name}, external: c.external(d.Name, d.Type)})
	case *term.TypeDefinition:
		// Of two types in a group that have one constructor or label, the first owns it.
		for _, t := range slices.Backward(d.Types) {
			c.Spend(len(c.path)/8 + 3*allocation*(1+len(t.Constructors)+len(t.Fields)))
			if t.Alias == nil {
				c.declareType(c.scope, t, c.identity(qualify(c.path, t.Name)))
			}
		}
	case *term.Exception:
		c.declareException(c.scope, d)
	case *term.Module:
		c.bind(&meaning{key: key{moduleSpace, d.Name}, module: c.module(d)})
	case *term.Open:
		c.open(d.Module, d)
	case *term.Signature, *term.Qualifiers:
	default:
		refuse(d)
	}
}

// reservedTypes are the names that no declared type can be known by.
var reservedTypes = strings.Fields(`int bool unit string list array exn
	Int.t Bool.t Unit.t String.t List.t Array.t Char.t Float.t Printexc.t Option.t Result.t Stdlib.ref`)

// identity returns the [Constructor.Type] of one more type of a qualified name.
func (c *compiler) identity(name string) string {
	c.typeNames[name]++
	n := c.typeNames[name]
	if isHostType(c.config.Env, name) || slices.Contains(reservedTypes, name) {
		n++
	}
	if n == 1 {
		return name
	}
	return fmt.Sprint(name, "/", n)
}

func (c *compiler) module(d *term.Module) *module {
	if d.Alias != "" {
		return c.findModule(d.Alias, d)
	}
	outer, scope := c.path, len(c.bound)
	c.path = qualify(outer, d.Name)
	c.Spend(len(c.path) / 8)
	for _, inner := range d.Decls {
		c.declaration(inner)
	}
	c.path = outer
	return c.export(scope)
}

// shortenModules lets a constructor print without its path if that is not needed
// at the end of the program, as OCaml's top level does.
func (c *compiler) shortenModules() {
	for _, k := range c.qualified {
		name := key{constructorSpace, k.Name}
		if k.Name == "" {
			name = key{labelSpace, k.Labels[0]}
		}
		if found := c.innermost[name]; found != nil && found.constructor == k {
			k.Module = ""
		}
	}
}

// findConstructor returns a constructor and its arity, or nil if there is none.
func (c *compiler) findConstructor(name string) (_ *Constructor, arity int) {
	found, outer := c.resolve(constructorSpace, name)
	if found == nil && outer != "" {
		if host, ok := c.config.Env.Constructor(outer); ok && (!c.inLibrary || outer == term.Cons) {
			return &Constructor{Name: outer}, len(host.Args)
		}
		found = c.builtins.find(constructorSpace, outer)
	}
	if found == nil {
		return nil, 0
	}
	return found.constructor, found.arity
}

// findRecord returns the declared record that a literal with these fields builds:
// the latest that has just their labels, or failing that, the latest that has one
// of them. It returns nil for a structural record.
func (c *compiler) findRecord(fields []*term.FieldValue) (latest *Constructor) {
	labels := make(map[string]bool, len(fields))
	var qualified string
	for _, f := range fields {
		short := unqualified(f.Label)
		labels[short] = true
		if short != f.Label {
			qualified = f.Label
		}
	}
	lacking := func(label string) bool { return !labels[label] }
	for _, f := range fields {
		found, outer := c.resolve(labelSpace, cmp.Or(qualified, f.Label))
		for ; found != nil; found = found.hidden {
			k := found.constructor
			c.Spend(len(k.Labels))
			if len(k.Labels) == len(labels) && !slices.ContainsFunc(k.Labels, lacking) {
				return k
			}
			latest = cmp.Or(latest, k)
		}
		// Without a library there are no references, and contents is a label like any other.
		own := c.builtins.find(labelSpace, outer)
		if own != nil && latest == nil && c.config.Env != nil && c.config.Env.Library != nil {
			latest = own.constructor
		}
		if latest != nil {
			break
		}
	}
	return latest
}

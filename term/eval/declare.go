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

// builtins has the constructors and labels of [term.Builtins], and builtinTypes
// is the declarer that made them. Neither is changed afterwards.
var builtins, builtinTypes = func() (map[key]*meaning, declarer) {
	s, d := newScope(), declarer{typeNames: map[string]int{}}
	for _, name := range strings.Fields("int bool unit string char float exn list array") {
		d.typeNames[name] = 1
	}
	for _, decl := range term.Builtins() {
		switch decl := decl.(type) {
		case *term.TypeDefinition:
			for _, t := range decl.Types {
				d.declareType(s, t, 0)
			}
		case *term.Exception:
			d.declareException(s, decl)
		}
	}
	return s.innermost, d
}()

// builtin applies a constructor of [term.Builtins].
func builtin(name string, args ...Value) Value {
	return builtins[key{constructorSpace, name}].constructor.Make(args...)
}

func qualify(path, name string) string {
	if path == "" {
		return name
	}
	return path + "." + name
}

// declareType is told how many types outside the program have t's name.
func (d *declarer) declareType(s *scope, t *term.TypeDecl, outside int) {
	name := qualify(d.path, t.Name)
	d.typeNames[name]++
	if n := outside + d.typeNames[name]; n > 1 {
		name = fmt.Sprint(name, "/", n)
	}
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
			c.declareType(c.scope, t, c.typesOutside(qualify(c.path, t.Name)))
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

// typesOutside returns 1 if the host or the language has a type of that name.
func (c *compiler) typesOutside(name string) int {
	if c.config.Env != nil {
		if _, ok := c.config.Env.Types[name]; ok {
			return 1
		}
	}
	return builtinTypes.typeNames[name]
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

// shortenModules lets each constructor print with no more of its path than is
// needed at the end of the program, as OCaml's top level does.
func (c *compiler) shortenModules() {
	for _, k := range c.qualified {
		name := key{constructorSpace, k.Name}
		if k.Name == "" {
			name = key{labelSpace, k.Labels[0]}
		}
		for path := k.Module; path != ""; {
			c.Spend(1 + len(path))
			_, path, _ = strings.Cut(path, ".")
			if found, _ := c.resolve(name.space, qualify(path, name.name)); found != nil && found.constructor == k {
				k.Module = path
			}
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
		found = builtins[key{constructorSpace, unqualified(outer)}]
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
		if own := builtins[key{labelSpace, unqualified(outer)}]; own != nil && (latest == nil || len(labels) == 1) {
			latest = own.constructor
		}
		if latest != nil {
			break
		}
	}
	return latest
}

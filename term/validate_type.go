package term

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/types"
)

// builtinArity returns the number of arguments of a built-in type other than
// the tuple, which has any number from two.
func builtinArity(name string) (int, bool) {
	switch name {
	case "int", "bool", "unit", "string":
		return 0, true
	case types.ListName, types.ArrayName:
		return 1, true
	}
	return 0, false
}

type arities struct{ types, constructors map[string]int }

// builtinArities has the types and constructors that a host's own may hide.
var builtinArities = sync.OnceValue(func() arities {
	all := arities{map[string]int{"char": 0, "float": 0, "exn": 0}, map[string]int{}}
	for _, d := range Builtins() {
		Inspect(d, func(n Node) bool {
			switch n := n.(type) {
			case *TypeDecl:
				all.types[n.Name] = len(n.Params)
			case *ConstructorDecl:
				all.constructors[n.Name] = len(n.Args)
			case *Exception:
				all.constructors[n.Name] = len(n.Args)
			}
			return true
		})
	}
	return all
})

func (v *validator) annotation(t types.Type, at *Span, depth int) {
	v.typeSize = 0
	v.typ(t, at, depth, nil)
}

// typ checks t, and calls found, if it is not nil, on each of its variables.
func (v *validator) typ(t types.Type, at *Span, depth int, found func(*types.Var)) {
	if v.typeSize++; v.typeSize > v.limits.TypeSize {
		v.exceeded(at, "TypeSize", v.limits.TypeSize)
	}
	if !v.enter(t, "type", at, depth) {
		return
	}
	var parts []types.Type
	switch t := t.(type) {
	case types.Dyn:
	case *types.Var:
		if v.name(t.Name, at); found != nil {
			found(t)
		}
	case *types.Con:
		v.typeConstructor(t, at)
		parts = t.Args
	case *types.Arrow:
		parts = []types.Type{t.Domain, t.Result}
	case *types.Intersection:
		if parts = t.Members; len(parts) == 0 {
			v.fail(SyntaxError, at, "an intersection has no members")
		}
	case *types.Refined:
		v.name(t.Name, at)
		v.predicate(t.Predicate, at, depth)
		parts = []types.Type{t.Base}
	case *types.Record:
		for _, f := range t.Fields {
			v.name(f.Label, at)
			parts = append(parts, f.Type)
		}
		if t.Row != nil {
			parts = append(parts, t.Row)
		}
	case *types.Raises:
		parts = []types.Type{t.Type}
	default:
		v.foreign(t, at)
	}
	for i := 0; i < len(parts) && v.err == nil; i++ {
		v.typ(parts[i], at, depth+1, found)
	}
}

func (v *validator) typeConstructor(t *types.Con, at *Span) {
	if t.Name == types.TupleName {
		v.tuple(len(t.Args), at)
		return
	}
	if v.name(t.Name, at); !v.resolves {
		return
	}
	arity, known := builtinArity(t.Name)
	if !known && v.env != nil {
		arity, known = v.env.Types[t.Name]
	}
	if !known {
		arity, known = builtinArities().types[t.Name]
	}
	switch {
	case !known && strings.Contains(t.Name, "."): // it may be the library's
	case !known:
		v.fail(TypeError, at, "the type %s is not declared", t.Name)
	case arity != len(t.Args):
		v.fail(TypeError, at, "the type %s takes %s, and is given %d", t.Name, arguments(arity), len(t.Args))
	}
}

func (v *validator) predicate(p *smt.Term, at *Span, depth int) {
	if !v.enter(p, "predicate", at, depth) {
		return
	}
	// The sort of a name is only a hint, so a name alone may have either.
	named := p.Op() == smt.OpVar || p.Op() == smt.OpApply
	switch {
	case depth+p.Depth() > v.limits.Depth:
		v.exceeded(at, "Depth", v.limits.Depth)
	case !p.WellSorted():
		v.fail(TypeError, at, "a predicate has a missing operand, or mixes integers and booleans")
	case p.Sort() != smt.BoolSort && !named:
		v.fail(TypeError, at, "a predicate must be a boolean, and this one is an integer")
	case v.resolves:
		v.functions(p, at)
	}
}

// functions checks the applications in a well-sorted predicate.
func (v *validator) functions(p *smt.Term, at *Span) {
	if !v.enter(p, "predicate", at, 0) || v.checked[p] {
		return
	}
	if p.Op() == smt.OpApply {
		switch arity := v.functionArity(p.Name()); {
		case arity < 0 && (v.defined[p.Name()] || v.env.Primitive(p.Name()) != nil || strings.Contains(p.Name(), ".")):
		case arity < 0:
			v.fail(TypeError, at, "the function %s is not declared for use in predicates", p.Name())
		case arity != len(p.Args()):
			v.fail(TypeError, at, "the function %s takes %s, and is given %d", p.Name(), arguments(arity), len(p.Args()))
		}
	}
	for _, arg := range p.Args() {
		v.functions(arg, at)
	}
	if p.Depth() > 3 && v.err == nil {
		if v.checked == nil {
			v.checked = map[*smt.Term]bool{}
		}
		v.checked[p] = true
	}
}

// functionArity returns -1 for a function that is not declared.
func (v *validator) functionArity(name string) int {
	if v.env != nil && v.env.Functions[name] != nil {
		arity := 0
		for t, _ := v.env.Functions[name].(*types.Arrow); t != nil && arity <= v.limits.Depth; t, _ = t.Result.(*types.Arrow) {
			arity++
		}
		return arity
	}
	if name == types.Len {
		return 1
	}
	return -1
}

// environment checks the host's declarations.
func (v *validator) environment(env *Env) {
	if v.env, v.resolves = env, true; env == nil {
		return
	}
	at := &Span{}
	eachEntry(v, "Types", v.env.Types, func(name string, arity int) {
		if _, builtin := builtinArity(name); builtin || name == types.TupleName || name == "dyn" {
			v.fail(SyntaxError, at, "a built-in type cannot be declared again")
		} else if arity < 0 {
			v.fail(SyntaxError, at, "the number of arguments is negative")
		}
	})
	eachEntry(v, "Functions", v.env.Functions, func(_ string, t types.Type) {
		v.annotation(t, at, 1)
		for arrow, _ := t.(*types.Arrow); arrow != nil && v.err == nil; arrow, _ = arrow.Result.(*types.Arrow) {
			if _, higher := arrow.Domain.(*types.Arrow); higher {
				v.fail(SyntaxError, at, "a function in a predicate cannot take a function")
			}
		}
	})
	eachEntry(v, "Primitives", v.env.Primitives, func(_ string, t types.Type) { v.annotation(t, at, 1) })
	eachEntry(v, "Constructors", v.env.Constructors, func(name string, c Constructor) {
		if name == Cons {
			v.fail(SyntaxError, at, "a built-in constructor cannot be declared again")
		}
		inResult := map[types.Var]bool{}
		v.typeSize = 0
		v.typ(c.Result, at, 1, func(a *types.Var) { inResult[*a] = true })
		for _, arg := range c.Args {
			v.typ(arg, at, 1, func(a *types.Var) {
				if !inResult[*a] {
					v.fail(SyntaxError, at, "%s occurs in an argument and not in the result", a)
				}
			})
		}
	})
}

// eachEntry checks a field of the Env in the order of its keys, and names the
// entry in the error.
func eachEntry[V any](v *validator, field string, entries map[string]V, check func(string, V)) {
	if v.err != nil {
		return
	}
	for _, name := range slices.Sorted(maps.Keys(entries)) {
		v.name(name, &Span{})
		if check(name, entries[name]); v.err != nil {
			v.err.Message = "in Env." + field + "[\"" + name + "\"]: " + v.err.Message
			return
		}
	}
}

// Package form holds what the parts of the gradual engine agree on before any
// of them infers: which written types are allowed, and which term a binding
// stands for.
package form

import (
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// Clean returns a valid written type without refinements or repeated members.
// It aborts unless that is an intersection of simple types or has rank 2, and
// if it mentions arrays.
func Clean(t types.Type, at term.Node) types.Type {
	if plain(t, at) {
		return t
	}
	t = types.Erase(t)
	rest := t
	for !Simple(rest) {
		arrow, isArrow := rest.(*types.Arrow)
		if !isArrow && rest == t && Rank1(t) {
			break
		}
		if !isArrow || !Rank1(arrow.Domain) {
			budget.Abort(term.Errorf(term.UnsupportedError, at.Location(),
				"the type %s is beyond rank 2: an intersection may only be the whole type, or a parameter's", t))
		}
		rest = arrow.Result
		for next, ok := rest.(*types.Arrow); ok && Rank1(next.Domain); next, ok = rest.(*types.Arrow) {
			rest = next.Result
		}
	}
	return t
}

// Parameter is Clean for the annotation of a parameter, which has rank 1 at most.
func Parameter(t types.Type, at term.Node) types.Type {
	if t = Clean(t, at); !Rank1(t) {
		budget.Abort(term.Errorf(term.UnsupportedError, at.Location(),
			"a parameter of type %s would give its function rank 3", t))
	}
	return t
}

// plain reports whether t has nothing to erase.
func plain(t types.Type, at term.Node) bool {
	ok := true
	switch t := t.(type) {
	case *types.Con:
		if t.Name == types.ArrayName {
			budget.Abort(term.Errorf(term.UnsupportedError, at.Location(),
				"the gradual engine does not support arrays: intersections over mutable state are unsound"))
		}
	case *types.Refined, *types.Intersection:
		ok = false
	case *types.Arrow:
		ok = t.Param == ""
	}
	for _, part := range Parts(t) {
		ok = plain(part, at) && ok
	}
	return ok
}

// Parts returns the types directly inside t.
func Parts(t types.Type) []types.Type {
	switch t := t.(type) {
	case *types.Con:
		return t.Args
	case *types.Arrow:
		return []types.Type{t.Domain, t.Result}
	case *types.Intersection:
		return t.Members
	case *types.Refined:
		return []types.Type{t.Base}
	}
	return nil
}

// Simple reports whether a written type has no intersection.
func Simple(t types.Type) bool {
	_, is := t.(*types.Intersection)
	return !is && all(Parts(t), Simple)
}

// Rank1 reports whether a written type is an intersection of simple types.
func Rank1(t types.Type) bool { return all(types.Members(t), Simple) }

// Static reports whether a written type has no dyn.
func Static(t types.Type) bool { return t != types.Dyn{} && all(Parts(t), Static) }

func all(ts []types.Type, holds func(types.Type) bool) bool {
	return !slices.ContainsFunc(ts, func(t types.Type) bool { return !holds(t) })
}

// Bare returns p without the annotations around it.
func Bare(p term.Pattern) term.Pattern {
	for {
		annotated, ok := p.(*term.AnnotatedPattern)
		if !ok {
			return p
		}
		p = annotated.Pattern
	}
}

// Name returns the name that p binds if p is a name, "" if it is a wildcard,
// and false for any other pattern.
func Name(p term.Pattern) (string, bool) {
	switch p := p.(type) {
	case *term.VarPattern:
		return p.Name, true
	case *term.WildPattern:
		return "", true
	}
	return "", false
}

// Named reads let x : T = e as let x = (e : T). It returns false, and the value
// as it is, if the binding takes its value apart.
func Named(b *term.Binding) (name string, value term.Term, ok bool) {
	value = b.Value
	if name, ok = Name(Bare(b.Pattern)); !ok {
		return "", value, false
	}
	for p, is := b.Pattern.(*term.AnnotatedPattern); is; p, is = p.Pattern.(*term.AnnotatedPattern) {
		value = &term.Annotated{Span: b.Value.Location(), Term: value, Type: p.Type}
	}
	return name, value, true
}

// Constructor returns a declared constructor with clean types, which must be
// simple. Its result must also be static.
func Constructor(env *term.Env, name string, at term.Node) term.Constructor {
	c, _ := env.Constructor(name)
	if name == term.Cons {
		return c
	}
	c = term.Constructor{Args: slices.Clone(c.Args), Result: Clean(c.Result, at)}
	for i, arg := range c.Args {
		c.Args[i] = Clean(arg, at)
	}
	if !all(c.Args, Simple) || !Simple(c.Result) || !Static(c.Result) {
		budget.Abort(term.Errorf(term.UnsupportedError, at.Location(),
			"the constructor %s has an intersection in its type, or dyn in its result", name))
	}
	return c
}

// Field aborts if p looks inside a field that its constructor declares with
// dyn. No cast of the whole value could check that field.
func Field(declared types.Type, p term.Pattern) {
	if _, ok := Name(p); !ok && !Static(declared) {
		budget.Abort(term.Errorf(term.UnsupportedError, p.Location(),
			"a field of type %s can only be named here; match on the name to look inside it", declared))
	}
}

// Literal returns the type of a literal, or nil for any other node.
func Literal(n term.Node) types.Type {
	switch n.(type) {
	case *term.Int:
		return types.Int()
	case *term.Bool:
		return types.Bool()
	case *term.String:
		return types.String()
	case *term.Unit:
		return types.Unit()
	}
	return nil
}

// Absurd reports whether a is assert false, which has any type.
func Absurd(a *term.Assert) bool {
	literal, ok := a.Cond.(*term.Bool)
	return ok && !literal.Value
}

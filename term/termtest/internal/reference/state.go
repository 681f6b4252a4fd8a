// The value restriction. Where it holds, a term that is no value is not copied,
// and its type is not generalised, but for what OCaml's relaxed rule allows.

package reference

import (
	"slices"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/termtest/internal/deduce"
	"github.com/meettypes/meet/term/termtest/internal/signature"
)

// IsValue reports whether every variant of ML generalises the type of t.
func IsValue(t term.Term) bool {
	switch t.(type) {
	case *term.Var, *term.Lambda, *term.Function:
		return true
	}
	return false
}

// nonexpansive reports whether OCaml takes t for a value: its result can hold no
// state that running it has made.
func nonexpansive(t term.Term) bool {
	var parts []term.Term
	switch t := t.(type) {
	case nil, *term.Var, *term.Lambda, *term.Function:
	case *term.App:
		f, ok := t.Func.(*term.Var)
		return ok && f.Name == "raise" && nonexpansive(t.Arg)
	case *term.Annotated:
		return nonexpansive(t.Term)
	case *term.Assert:
		return nonexpansive(t.Cond)
	case *term.LetOpen:
		return nonexpansive(t.Body)
	case *term.Seq:
		return nonexpansive(t.Second)
	case *term.If:
		parts = []term.Term{t.Then, t.Else}
	case *term.Tuple:
		parts = t.Elems
	case *term.List:
		parts = t.Elems
	case *term.Let:
		parts = []term.Term{t.Body}
		for _, b := range t.Bindings {
			parts = append(parts, b.Value)
		}
	case *term.Match:
		parts = []term.Term{t.Subject}
		for _, c := range t.Cases {
			if _, handles := c.Pattern.(*term.ExceptionPattern); handles {
				return false
			}
			parts = append(parts, c.Guard, c.Body)
		}
	case *term.And, *term.Or, *term.Try, *term.While, *term.For, *term.SetField:
		return false
	default:
		if allocates(t) {
			return false
		}
		for _, part := range signature.OfTerm(t).Parts {
			parts = append(parts, *part)
		}
	}
	return !slices.ContainsFunc(parts, func(part term.Term) bool { return !nonexpansive(part) })
}

// allocates reports whether a node makes state by itself.
func allocates(n term.Node) bool {
	switch n := n.(type) {
	case *term.Array:
		return len(n.Elems) > 0
	case *term.Record:
		return slices.ContainsFunc(n.Fields, func(f *term.FieldValue) bool { return signature.IsMutable(f.Label) })
	}
	return false
}

// MakesState reports whether t has a part that can make a mutable value.
func MakesState(t term.Term) (found bool) {
	term.Inspect(t, func(n term.Node) bool {
		v, isName := n.(*term.Var)
		found = found || allocates(n) || isName && (v.Name == "ref" || v.Name == "Array.make")
		return !found
	})
	return found
}

// restricted reports whether the value restriction keeps t from being copied.
func (in *inferrer) restricted(t term.Term) bool {
	if in.Generous {
		return in.Stateful && !nonexpansive(t)
	}
	return in.Stateful && !IsValue(t)
}

// restrict keeps what has no right to be generalised in the type of a term that is
// no value, by bringing it into scope. It returns the present moment, since the
// needs of such a term are not to be copied either.
func (in *inferrer) restrict(since deduce.Mark, t *deduce.Type) deduce.Mark {
	kept := in.Needed(since)
	if in.Generous && !in.Unrelaxed {
		kept.Args = appendWritable(kept.Args, t)
	} else {
		kept.Args = append(kept.Args, t)
	}
	if !in.Generous {
		in.simple(t)
	}
	in.Bind(&deduce.Name{Type: kept})
	return in.Mark()
}

// appendWritable appends the parts of t that a value could be put into.
func appendWritable(parts []*deduce.Type, t *deduce.Type) []*deduce.Type {
	t.Has(func(part *deduce.Type) bool {
		if part.Name == deduce.ArrowName || signature.HoldsState(part.Name) {
			parts = append(parts, part.Args[0])
		}
		return false
	})
	return parts
}

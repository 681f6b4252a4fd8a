package generate

// The shapes of the parts of a polymorphic function depend on the use that is
// being unfolded. So code carries the instances that it has been through, and a
// shape is worked out from them only when a template needs one.

import (
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// An instance replaces type variables, after the inner instances have. Its own
// types are those of a use, and so are subject to the instances at that use.
type instance struct {
	inner *instance
	types map[string]types.Type
	at    *instance
	whole types.Substitution // all of that at once, when first needed
}

// A frame is what code is run in.
type frame struct {
	scope    *refine.Scope
	instance *instance
}

func (f frame) with(scope *refine.Scope) frame { return frame{scope, f.instance} }

func (f frame) site(n term.Node) Site { return Site{n, f.scope} }

// shapeOf returns the shape that a term or pattern has in a frame.
func (g *Generator) shapeOf(n term.Node, in *instance) types.Type {
	for a, ok := n.(*term.Annotated); ok; a, ok = n.(*term.Annotated) { // which may be of our own making
		n = a.Term
	}
	return g.substitute(g.info.TypeOf(n), in)
}

func (g *Generator) substitute(shape types.Type, in *instance) types.Type {
	if in == nil {
		return shape
	}
	if in.whole == nil {
		g.Budget.Enter()
		own := types.Substitution{}
		for name, t := range in.types {
			own[types.Var{Name: name}] = g.substitute(t, in.at)
		}
		g.substitute(types.Unit(), in.inner)
		in.whole = types.Substitution{}
		for v, t := range own {
			in.whole[v] = t
		}
		if in.inner != nil {
			g.Budget.Spend(len(in.inner.whole))
			for v, t := range in.inner.whole {
				in.whole[v] = own.Apply(t)
			}
		}
		g.Budget.Leave()
	}
	return in.whole.Apply(shape)
}

// specialize returns v with the code in it instantiated.
func (g *Generator) specialize(v refine.Value, ts map[string]types.Type, at *instance) refine.Value {
	if len(ts) == 0 {
		return v
	}
	g.Budget.Enter()
	defer g.Budget.Leave()
	over := func(inner *instance) *instance { return &instance{inner: inner, types: ts, at: at} }
	part := func(v refine.Value) refine.Value { return g.specialize(v, ts, at) }
	switch v := v.(type) {
	case *closure:
		return &closure{fn: v.fn, frame: frame{v.scope, over(v.instance)}}
	case *recursive:
		f := *v
		f.instance = over(v.instance)
		return &f
	case *primitive:
		f := *v
		f.instance = over(v.instance)
		return &f
	case *generic:
		f := *v
		if f.instance = over(v.instance); v.code != nil {
			f.code = part(v.code)
		}
		return &f
	case *both:
		return &both{typed: v.typed, exact: part(v.exact)}
	case *refine.Tuple:
		elems := make([]refine.Value, len(v.Elems))
		for i, elem := range v.Elems {
			elems[i] = part(elem)
		}
		return &refine.Tuple{Elems: elems}
	case *refine.Cons:
		return &refine.Cons{Len: v.Len, Head: part(v.Head), Tail: part(v.Tail)}
	case *refine.Choice:
		return refine.Join(v.Cond, part(v.Then), part(v.Else))
	}
	return v
}

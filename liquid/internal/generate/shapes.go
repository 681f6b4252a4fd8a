package generate

// The shapes of the parts of a polymorphic function depend on the use that is
// being unfolded. So code carries the instances that it has been through, and a
// shape is worked out from them only when a template needs one.

import (
	"slices"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/kernel"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// shapeOf returns the shape that a term or pattern has in an instance.
func (g *Generator) shapeOf(n term.Node, in *refine.Instance) types.Type {
	shape := g.info.TypeOf(n)
	g.expect(shape != nil)
	return g.Weak().Apply(g.Substitute(shape, in))
}

// Weak returns an opaque type for each variable in the shape of a top-level name
// that is not generalised. All the definitions that follow share it.
func (g *Generator) Weak() types.Substitution {
	if g.lessons.weak != nil {
		return g.lessons.weak
	}
	weak := types.Substitution{}
	for _, d := range g.Program.Decls {
		for _, name := range kernel.Names(d.Bindings) {
			if name.Binding.Value.Base().Value || g.info.TypeOf(name.Node) == nil {
				continue
			}
			for _, v := range types.FreeVars(g.info.TypeOf(name.Node)) {
				if !slices.Contains(g.info.GeneralizedAt(name.Binding), v.Name) {
					weak[v] = &types.Var{Name: refine.Opaque + v.Name}
				}
			}
		}
	}
	g.lessons.weak = weak
	return weak
}

func (g guide) Specialize(at kernel.Site, v refine.Value, c *kernel.Claim) refine.Value {
	var instance map[string]types.Type
	var of *refine.Instance
	if c == nil {
		instance, of = g.info.InstanceAt(at.Core.(*core.Var)), at.Instance
	} else {
		instance = map[string]types.Type{}
		for i, s := range c.Assumed {
			if s != nil && (len(s.Vars) > 0 || c.Names[i].Binder == nil) {
				refine.MatchShape(g.Budget, g.shapeOf(c.Names[i].Node, at.Instance), refine.Shape(s.Type.Value), instance)
			}
		}
	}
	f, ok := v.(*kernel.Generic)
	if !ok || f.Node != nil {
		return g.specialize(v, instance, of)
	}
	used := *f
	if used.Node, used.Instance = at.Core, at.Instance; c != nil {
		return g.specialize(&used, instance, of)
	}
	used.Exact = g.specialize(f.Exact, instance, of)
	return &used
}

// specialize returns v with the code in it instantiated.
func (g *Generator) specialize(v refine.Value, ts map[string]types.Type, at *refine.Instance) refine.Value {
	if len(ts) == 0 {
		return v
	}
	g.Budget.Enter()
	defer g.Budget.Leave()
	over := func(inner *refine.Instance) *refine.Instance {
		return &refine.Instance{Inner: inner, Types: ts, At: at}
	}
	part := func(v refine.Value) refine.Value { return g.specialize(v, ts, at) }
	parts := func(vs []refine.Value) []refine.Value {
		images := make([]refine.Value, len(vs))
		for i, v := range vs {
			images[i] = part(v)
		}
		return images
	}
	switch v := v.(type) {
	case *kernel.Closure:
		f := *v
		f.Instance = over(v.Instance)
		return &f
	case *kernel.Recursive:
		f := *v
		f.Instance = over(v.Instance)
		return &f
	case *kernel.Primitive:
		f := *v
		f.Instance = over(v.Instance)
		return &f
	case *kernel.Generic:
		f := *v
		f.Instance, f.Exact = over(v.Instance), part(v.Exact)
		return &f
	case *kernel.Both:
		f := *v
		f.Exact = part(v.Exact)
		return &f
	case *refine.Tuple:
		return &refine.Tuple{Elems: parts(v.Elems), Record: v.Record}
	case *refine.Data:
		return &refine.Data{Constructor: v.Constructor, Fields: parts(v.Fields), Key: v.Key}
	case *refine.Cons:
		return &refine.Cons{Len: v.Len, Key: v.Key, Head: part(v.Head), Tail: part(v.Tail)}
	case *refine.Choice:
		return refine.Join(v.Cond, part(v.Then), part(v.Else))
	}
	return v
}

// survey finds the program's handlers, and the functions that call themselves at
// other instances of their schemes.
func (g *Generator) survey() {
	l := g.lessons
	if l.polymorphic != nil {
		return
	}
	l.polymorphic = map[*core.Binder]bool{}
	group := func(rec bool, bindings []*core.Binding) {
		for _, b := range bindings {
			if !rec || len(b.Binders) != 1 || len(b.Binders[0].Signatures) == 0 {
				continue
			}
			for _, other := range bindings {
				core.Inspect(other.Value, func(t core.Term) bool {
					g.Budget.Spend(1)
					if v, ok := t.(*core.Var); ok && v.Binder == b.Binders[0] && g.info.InstanceAt(v) != nil {
						l.polymorphic[v.Binder] = true
					}
					return true
				})
			}
		}
	}
	for _, d := range g.Program.Decls {
		group(d.Rec, d.Bindings)
		for _, b := range d.Bindings {
			core.Inspect(b.Value, func(t core.Term) bool {
				switch t := t.(type) {
				case *core.Let:
					group(t.Rec, t.Bindings)
				case *core.Handle:
					l.handlers = append(l.handlers, t.Handlers...)
				}
				return true
			})
		}
	}
}

func (g *Generator) polymorphic(name *core.Binder) bool {
	if len(name.Signatures) == 0 {
		return false
	}
	g.survey()
	return g.lessons.polymorphic[name]
}

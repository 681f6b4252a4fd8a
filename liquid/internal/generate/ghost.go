package generate

// Choosing ghosts. A value can depend only on the terms that are reachable from
// it: its leaves, the free terms of its types, and what its code captures.

import (
	"slices"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/kernel"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
)

const (
	// maxGhosts bounds the ghosts of a recursive function's arm.
	maxGhosts = 20
	// maxNearby bounds those of an instance, whose users are not yet known.
	maxNearby = 8
	// maxVisits bounds the parts of one value that are searched.
	maxVisits = 200
)

// A code identifies a function's text and what it captures.
type code struct {
	fn    core.Term
	scope *refine.Scope
}

// captures is what some code reaches by itself, and the locations through which it reaches more.
type captures struct {
	terms     []*smt.Term
	locations []*refine.Location
}

// A gatherer collects ghosts.
type gatherer struct {
	*Generator
	logic.Set
	most, visits int
	// locations are those that were met. What they hold depends on the point of the walk.
	locations []*refine.Location
}

func (c *gatherer) full() bool { return len(c.Terms) >= c.most || c.visits > maxVisits }

// term adds t, or its one variable part if it is a multiple of that plus a constant.
func (c *gatherer) term(t *smt.Term) {
	if t.Sort() == smt.IntSort {
		if sum := logic.Linearize(t); len(sum.Monomials) == 1 {
			t = sum.Monomials[0].Atom
		}
	}
	if !logic.IsConstant(t) && len(c.Terms) < c.most {
		c.Add(t)
	}
}

func (c *gatherer) value(v refine.Value) {
	for _, t := range c.terms(v) {
		c.term(t)
	}
	c.inside(v, c.value)
}

// inside adds what v holds besides its own leaves. It passes a tuple's elements to part.
func (c *gatherer) inside(v refine.Value, part func(refine.Value)) {
	if c.visits++; c.full() {
		return
	}
	c.Budget.Spend(1)
	var held []refine.Value
	switch v := v.(type) {
	case *refine.Tuple:
		for _, elem := range v.Elems {
			part(elem)
		}
	case *refine.Cons:
		c.value(v.Head)
		c.inside(v.Tail, part)
	case *refine.Choice:
		if refine.Leaf(v) == nil {
			c.term(v.Cond)
		}
		c.inside(v.Then, part)
		c.inside(v.Else, part)
	case *refine.Data:
		held = v.Fields
	case *refine.Base, *refine.List:
		for _, t := range refine.Parts(v) {
			c.typ(t)
		}
	case *refine.Location:
		if !slices.Contains(c.locations, v) {
			c.locations = append(c.locations, v)
		}
	case *refine.Array:
		held = []refine.Value{v.Elements}
	case *kernel.Elements:
		if held = []refine.Value{v.Value, v.Others}; v.Index != nil {
			c.term(v.Index)
		}
	case *refine.Fun:
		c.typ(refine.Plain(v))
		held = v.Args
	case *kernel.Closure:
		c.captured(code{v.Fn, v.Scope})
	case *kernel.Recursive:
		c.group(v)
		held = v.Args
	case *kernel.Primitive:
		held = v.Args
	case *kernel.Generic:
		if c.typ(v.Scheme.Type); c.unfolds(v) {
			held = []refine.Value{v.Exact}
		}
	case *kernel.Both:
		held = []refine.Value{v.Typed, v.Exact}
	case *refine.Global:
		held = []refine.Value{v.Value}
	}
	for _, v := range held {
		c.value(v)
	}
}

func (c *gatherer) group(f *kernel.Recursive) {
	switch {
	case f.Under != nil:
		for _, t := range c.loops.of(f.Under).ghosts {
			c.term(t)
		}
	case f.Group.Fix != nil:
		c.value(f.Group.Fix)
	default:
		for _, m := range f.Group.Members {
			c.captured(code{m.Fn, f.Group.Scope})
		}
	}
}

func (c *gatherer) captured(key code) {
	found, ok := c.ghostsOf[key]
	if !ok {
		c.Budget.Enter()
		own := &gatherer{Generator: c.Generator, most: maxGhosts}
		for _, name := range c.lessons.uses(key.fn) {
			own.visits = 0
			own.value(key.scope.Lookup(name))
		}
		found = captures{own.Terms, own.locations}
		c.ghostsOf[key] = found
		c.Budget.Leave()
	}
	for _, t := range found.terms {
		c.term(t)
	}
	for _, l := range found.locations {
		c.value(l)
	}
}

// typ adds the free terms of a type: the ghosts of its unknowns, and the
// variables of the context in its other refinements.
func (c *gatherer) typ(t refine.Type) {
	isBinder := func(v *smt.Term) bool {
		return v.Op() == smt.OpVar && refine.Marked(v.Name(), refine.BinderMark)
	}
	refine.Mapper(func(p *smt.Term) *smt.Term {
		logic.Walk(func(u *smt.Term) bool {
			if c.isUnknown(u) {
				for _, arg := range u.Args() {
					if !logic.Contains(arg, isBinder) {
						c.term(arg)
					}
				}
				return false
			}
			if u.Op() == smt.OpVar && !isBinder(u) {
				c.term(u)
			}
			return true
		}, p)
		return p
	}).Type(t)
}

// stored adds what the locations so far hold, other than the named ones.
func (c *gatherer) stored(except []string) {
	for i := 0; i < len(c.locations); i++ {
		if l := c.locations[i]; !slices.Contains(except, l.Name) {
			c.visits = 0
			c.value(c.Holds(l))
		}
	}
}

// nearby returns ghosts from vs, and then from the values most recently named.
func (g *Generator) nearby(vs ...refine.Value) []*smt.Term {
	c := &gatherer{Generator: g, most: maxNearby}
	for _, v := range vs {
		c.value(v)
	}
	for r := g.Here.Recent; r != nil && !c.full(); r = r.Older {
		c.value(r.Value)
	}
	c.stored(nil)
	return c.Terms
}

package generate

// Choosing ghosts. A value can depend only on the terms that are reachable from
// it: its leaves, the free terms of its types, and what its code captures.

import (
	"strings"

	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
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
	fn    term.Term
	scope *refine.Scope
}

// A gatherer collects ghosts.
type gatherer struct {
	*Generator
	logic.Set
	most, visits int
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
	if leaf := refine.Leaf(v); leaf != nil {
		c.term(leaf)
	}
	for _, measure := range c.measures(v) {
		c.term(measure)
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
	case *refine.Base:
		for _, a := range v.Args {
			c.typ(a)
		}
	case *refine.List:
		c.typ(v.Elem)
	case *refine.Fun:
		c.typ(refine.Plain(v))
		held = v.Args
	case *closure:
		c.captured(code{v.fn, v.scope})
	case *recursive:
		c.group(v)
		held = v.args
	case *primitive:
		held = v.args
	case *generic:
		if c.typ(v.scheme.Type); c.unfolds(v) {
			held = []refine.Value{v.code}
		}
	case *both:
		held = []refine.Value{v.typed, v.exact}
	case *global:
		held = []refine.Value{v.value}
	}
	for _, v := range held {
		c.value(v)
	}
}

func (c *gatherer) group(f *recursive) {
	switch {
	case f.under != nil:
		for _, t := range f.under.ghosts {
			c.term(t)
		}
	case f.group.fix != nil:
		c.value(f.group.fix)
	default:
		for _, fn := range f.group.fns {
			c.captured(code{fn, f.group.scope})
		}
	}
}

func (c *gatherer) captured(key code) {
	terms, ok := c.ghostsOf[key]
	if !ok {
		c.Budget.Enter()
		own := &gatherer{Generator: c.Generator, most: maxGhosts}
		for _, name := range c.lessons.freeNames(key.fn) {
			own.visits = 0
			own.value(key.scope.Lookup(name))
		}
		terms, c.ghostsOf[key] = own.Terms, own.Terms
		c.Budget.Leave()
	}
	for _, t := range terms {
		c.term(t)
	}
}

// typ adds the free terms of a type: the ghosts of its unknowns, and the
// variables of the context in its other refinements.
func (c *gatherer) typ(t refine.Type) {
	isBinder := func(v *smt.Term) bool {
		return v.Op() == smt.OpVar && strings.HasPrefix(v.Name()[len(refine.Hint(v.Name())):], refine.BinderMark)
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

// recent lists values, the most recently named first.
type recent struct {
	value refine.Value
	older *recent
}

func (g *Generator) remember(v refine.Value) { g.here.recent = &recent{v, g.here.recent} }

// nearby returns ghosts from vs, and then from the values most recently named.
func (g *Generator) nearby(vs ...refine.Value) []*smt.Term {
	c := &gatherer{Generator: g, most: maxNearby}
	for _, v := range vs {
		c.value(v)
	}
	for r := g.here.recent; r != nil && !c.full(); r = r.older {
		c.value(r.value)
	}
	return c.Terms
}

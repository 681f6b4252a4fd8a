// A pattern is checked against the type of the value that it will meet.

package shape

import (
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// pattern gives p the type want, and pushes the names that it binds on c.names.
func (c *checker) pattern(p term.Pattern, want *node) { c.narrow(p, want, false) }

// narrow is pattern. If aliased is set it also returns the type that OCaml
// gives to x in (p as x): that of a term rebuilt from p, which for [] is any
// list at all. Otherwise it returns want.
func (c *checker) narrow(p term.Pattern, want *node, aliased bool) *node {
	c.record(p, want)
	rebuilt := want
	// parts checks the parts of p, given their types in a value of any type.
	parts := func(patterns []term.Pattern, typesIn func(whole *node) []*node) {
		typs := typesIn(want)
		var rebuiltTyps []*node
		if aliased {
			rebuilt = c.fresh()
			rebuiltTyps = typesIn(rebuilt)
		}
		for i, part := range patterns {
			// The elements of a list share one type.
			i = min(i, len(typs)-1)
			if typ := c.narrow(part, typs[i], aliased); aliased {
				c.expect(part, typ, rebuiltTyps[i], wrongPattern)
			}
		}
	}
	switch p := p.(type) {
	case *term.Int, *term.Bool, *term.String, *term.Unit:
		c.expect(p, c.literal(p), want, wrongPattern)
	case *term.VarPattern:
		c.names = append(c.names, boundName{p.Name, p, want})
	case *term.TuplePattern:
		parts(p.Elems, func(whole *node) []*node { return c.split(p, types.TupleName, len(p.Elems), whole, wrongPattern) })
	case *term.ListPattern:
		parts(p.Elems, func(whole *node) []*node { return c.split(p, types.ListName, 1, whole, wrongPattern) })
	case *term.ConstructPattern:
		parts(p.Args, func(whole *node) []*node { return c.constructor(p, p.Name, len(p.Args), whole, wrongPattern) })
	case *term.OrPattern:
		rebuilt = c.alternatives(p, want, aliased)
	case *term.AliasPattern:
		rebuilt = c.narrow(p.Pattern, want, !c.detailed)
		c.names = append(c.names, boundName{p.Name, p, rebuilt})
	case *term.AnnotatedPattern:
		stated := c.annotation(p.Type, p.Span)
		c.expect(p, stated, want, wrongPattern)
		c.pattern(p.Pattern, stated)
	}
	return rebuilt
}

func (c *checker) alternatives(p *term.OrPattern, want *node, aliased bool) *node {
	from := len(c.names)
	rebuilt := c.narrow(p.Left, want, aliased)
	middle := len(c.names)
	if other := c.narrow(p.Right, want, aliased); aliased {
		c.expect(p, other, rebuilt, wrongPattern)
	}
	left := make(map[string]*node, middle-from)
	for _, n := range c.names[from:middle] {
		left[n.name] = n.typ
	}
	c.Spend(len(left))
	for _, n := range c.names[middle:] {
		c.expect(p, n.typ, left[n.name], wrongOrSide)
	}
	c.names = c.names[:middle]
	return rebuilt
}

// A let infers its values one level deeper than itself. What is still that deep
// afterwards is known to nothing outside, and is generalised.

package shape

import "github.com/meettypes/meet/term"

// let infers a group of bindings, pushes the names that they bind on c.names,
// and reports whether all are values. If constrain is not nil, it sees the
// names just before they are generalised.
func (c *checker) let(rec bool, bindings []*term.Binding, constrain func([]boundName)) bool {
	from, scope := len(c.names), len(c.shadowed)
	c.level++
	typs := c.newArgs(len(bindings))
	for i, b := range bindings {
		typs[i] = c.fresh()
		c.pattern(b.Pattern, typs[i])
	}
	if rec {
		for _, n := range c.names[from:] {
			c.bind(n.name, entry{scheme: n.typ})
		}
	}
	var computed []*node
	for i, b := range bindings {
		if !c.check(b.Value, typs[i]) {
			computed = append(computed, typs[i])
		}
	}
	c.unbind(scope)
	c.level--
	c.At = bindings[0].Span
	walk := c.newWalk()
	for _, typ := range computed {
		c.restrict(typ, c.level, walk)
	}
	if constrain != nil {
		constrain(c.names[from:])
	}
	walk = c.newWalk()
	for _, typ := range typs {
		c.generalize(typ, c.level, walk)
	}
	c.generalizeNames(from)
	if c.detailed {
		c.recordGroup(rec, bindings, typs)
	}
	return computed == nil
}

func (c *checker) generalizeNames(from int) {
	walk := c.newWalk()
	for _, n := range c.names[from:] {
		c.generalize(n.typ, c.level, walk)
	}
}

func (c *checker) recordGroup(rec bool, bindings []*term.Binding, typs []*node) {
	var group []term.Node
	for i, b := range bindings {
		if rec {
			group = append(group, b)
		} else {
			c.recordGeneralization([]term.Node{b}, typs[i])
		}
	}
	if rec {
		c.recordGeneralization(group, typs...)
	}
}

func (c *checker) recordGeneralization(at []term.Node, schemes ...*node) {
	var vars []*node
	walk := c.newWalk()
	for _, s := range schemes {
		vars = c.quantified(vars, s, walk)
	}
	if vars != nil {
		c.generalized = append(c.generalized, generalization{at, vars})
	}
}

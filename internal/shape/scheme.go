// A scheme is a type whose quantified variables, and the nodes above them, are
// at the generic level. Generalising marks them in place, and instantiating
// copies only those nodes, each once, so both keep the graph's sharing.

package shape

import "github.com/meettypes/meet/types"

// generalize quantifies the variables of n that are deeper than level.
func (g *graph) generalize(n *node, level int32, walk int) {
	n = g.find(n)
	switch {
	case n.level <= level || n.level == generic:
	case n.kind == variable:
		g.save(n)
		n.level = generic
	case g.enter(n, walk):
		for _, a := range n.args {
			g.generalize(a, level, walk)
		}
		g.leave(n)
	}
}

// restrict applies the relaxed value restriction to the type of a computation:
// it keeps from being generalised each variable at which a value could be
// stored. A host's type constructors are abstract, so they might store one.
func (g *graph) restrict(n *node, level int32, walk int) {
	if n = g.find(n); n.level <= level || n.kind == variable || !g.enter(n, walk) {
		return
	}
	for i, a := range n.args {
		if n.kind == arrow && i == 1 || n.name == types.ListName || n.name == types.TupleName {
			g.restrict(a, level, walk)
		} else {
			g.lower(a, level)
		}
	}
	g.leave(n)
}

// A replacement pairs a quantified variable with its instance at one use.
type replacement struct{ quantified, instance *node }

// instantiate copies a scheme with fresh variables, which it adds to chosen if
// that is not nil.
func (g *graph) instantiate(n *node, level int32, walk int, chosen *[]replacement) *node {
	if n = g.find(n); n.level != generic {
		return n
	}
	if n.mark == walk {
		return n.copy
	}
	g.Enter()
	if n.kind == variable {
		n.copy = g.newVariable(level)
		if chosen != nil {
			*chosen = append(*chosen, replacement{n, n.copy})
		}
	} else {
		args := g.newArgs(len(n.args))
		for i, a := range n.args {
			args[i] = g.instantiate(a, level, walk, chosen)
		}
		n.copy = g.compound(n.kind, n.name, args)
	}
	n.mark = walk
	g.Leave()
	return n.copy
}

// quantified appends the variables that a scheme quantifies, from left to right.
func (g *graph) quantified(vars []*node, n *node, walk int) []*node {
	if n = g.find(n); n.level != generic || n.mark == walk {
		return vars
	}
	n.mark = walk
	g.Spend(1)
	if n.kind == variable {
		return append(vars, n)
	}
	for _, a := range n.args {
		vars = g.quantified(vars, a, walk)
	}
	return vars
}

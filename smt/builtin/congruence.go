package builtin

// Congruence closure, by union-find with lists of uses. Its nodes are sums, and
// its equations the bounds that fix a variable or make two variables equal. It
// keeps no proofs. Applications that the equations of the root merge are simply
// equal; any later merge only picks a lemma, whose premise arithmetic must prove.

import (
	"slices"

	"github.com/meettypes/meet/smt/builtin/internal/arith"
	"github.com/meettypes/meet/smt/builtin/internal/store"
)

type closure struct {
	*core
	nodes      store.Table[*node]
	signatures store.Table[*call]
	merges     [][2]*node
	merged     [][2]*application
}

type node struct {
	sum    arith.Sum
	id     uint64
	parent *node
	uses   []*call // of the whole class, at its root
}

type call struct {
	*application
	operands []*node
	value    *node
}

func (n *node) root() *node {
	for n.parent != nil {
		if n.parent.parent != nil {
			n.parent = n.parent.parent
		}
		n = n.parent
	}
	return n
}

func (g *closure) node(s arith.Sum) *node {
	g.meter.Spend(12)
	if n := g.nodes.Find(s.Hash(), func(n **node) bool { return (*n).sum.Equal(s) }); n != nil {
		return *n
	}
	n := &node{sum: s, id: uint64(len(g.nodes.Items))}
	g.nodes.Add(s.Hash(), n)
	return n
}

func (g *closure) variable(x arith.Var) *node { return g.node(arith.Sum{Form: g.expansion(x)}) }

// closeCongruences queues lemmas for the applications that the equations make
// equal, if the solution gives any two of them different values.
func (c *core) closeCongruences() {
	g := &closure{core: c}
	for i := range c.applications.Items {
		a := &call{application: &c.applications.Items[i]}
		a.value = g.variable(a.result)
		for _, arg := range a.args {
			n := g.node(arg)
			a.operands, n.uses = append(a.operands, n), append(n.uses, a)
		}
		g.enter(a)
	}
	g.absorb(true)
	certain := len(g.merged)
	g.absorb(false)
	if !slices.ContainsFunc(g.merged, func(p [2]*application) bool {
		return !c.ints.Value(p[0].result).Equal(c.ints.Value(p[1].result))
	}) {
		return
	}
	for _, pair := range g.merged[:certain] {
		c.congruent(nil, nil, c.single(pair[0].result), c.single(pair[1].result))
	}
	for _, pair := range g.merged[certain:] {
		c.ackermann(pair[0], pair[1])
	}
}

// absorb closes over the equations that hold at the root, or over the others.
func (g *closure) absorb(atRoot bool) {
	for x := range g.ints.Bounded() {
		lower, upper := g.ints.Bound(x, arith.Lower), g.ints.Bound(x, arith.Upper)
		if !g.ints.Fixed(x) || (g.bools.IsRoot(lower.Reason) && g.bools.IsRoot(upper.Reason)) != atRoot {
			continue
		}
		if form := g.expansion(x); len(form) == 2 && lower.Value.IsZero() && form[0].Coef.IsOne() && form[1].Coef == arith.MinusOne {
			g.merges = append(g.merges, [2]*node{g.variable(form[0].Var), g.variable(form[1].Var)})
		} else {
			g.merges = append(g.merges, [2]*node{g.variable(x), g.node(arith.Sum{Const: lower.Value})})
		}
	}
	for ; len(g.merges) > 0; g.merges = g.merges[1:] {
		g.merge(g.merges[0][0].root(), g.merges[0][1].root())
	}
}

func (g *closure) merge(a, b *node) {
	if a == b {
		return
	}
	if len(a.uses) > len(b.uses) {
		a, b = b, a
	}
	a.parent, b.uses = b, append(b.uses, a.uses...)
	for _, use := range a.uses {
		g.enter(use)
	}
}

// enter files a call under its operands' classes, or merges it with the one there.
func (g *closure) enter(a *call) {
	g.meter.Spend(10 + 2*len(a.operands))
	hash := a.function
	for _, n := range a.operands {
		hash = store.Mix(hash, n.root().id)
	}
	same := g.signatures.Find(hash, func(b **call) bool {
		return a.sameFunction((*b).application) &&
			slices.EqualFunc(a.operands, (*b).operands, func(m, n *node) bool { return m.root() == n.root() })
	})
	if same == nil {
		g.signatures.Add(hash, a)
	} else if b := *same; a.value.root() != b.value.root() {
		g.merges, g.merged = append(g.merges, [2]*node{a.value, b.value}), append(g.merged, [2]*application{a.application, b.application})
	}
}

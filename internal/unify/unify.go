// First-order unification of simple types: the EQ rules of the gradual paper's
// Figure 5, with a link in place of each substitution. Two compound types are
// linked once their parts are equal, so a shared part is unified only once.

package unify

// An Observer is told of each rule before it is applied to a pair of types.
type Observer func(rule string, left, right Node)

// Unify makes two simple types equal. If it cannot, it sets Clash and leaves
// its partial work for [Graph.Undo]. The observer may be nil.
func (g *Graph) Unify(a, b Node, observe Observer) bool {
	a, b = g.Find(a), g.Find(b)
	x, y := &g.cells[a], &g.cells[b]
	switch {
	case a == b, x.count == 0 && g.Alike(a, b):
		observe.apply("EQ-Refl", a, b)
		return true
	case x.kind <= Sequence:
		observe.apply("EQ-VarL", a, b)
		return g.Bind(a, b)
	case y.kind <= Sequence:
		observe.apply("EQ-VarR", a, b)
		observe.apply("EQ-VarL", b, a)
		return g.Bind(b, a)
	case x.kind == Record && y.kind == Record:
		observe.apply("EQ-Record", a, b)
		return g.unifyRecords(a, b, observe)
	case !g.Alike(a, b):
		g.Clash = [2]Node{a, b}
		return false
	case x.kind == Arrow:
		observe.apply("EQ-Arrow", a, b)
	default:
		observe.apply("EQ-Con", a, b)
	}
	return g.pairwise(a, b, func(p, q Node) bool { return g.Unify(p, q, observe) })
}

func (o Observer) apply(rule string, left, right Node) {
	if o != nil {
		o(rule, left, right)
	}
}

// pairwise links two alike types if equal holds of all their parts.
func (g *Graph) pairwise(a, b Node, equal func(p, q Node) bool) bool {
	g.Enter()
	others, ok := g.Parts(b), true
	for i, part := range g.Parts(a) {
		if ok = equal(part, others[i]); !ok {
			break
		}
	}
	if g.Leave(); ok {
		g.Merge(a, b)
	}
	return ok
}

// Merge links two types whose parts have been made equal. Base types stay
// apart, so that each keeps its origin.
func (g *Graph) Merge(a, b Node) {
	if a, b = g.Find(a), g.Find(b); a == b || g.cells[a].count == 0 {
		return
	}
	if g.cells[a].level < g.cells[b].level {
		a, b = b, a
	}
	g.Link(a, b)
}

// Same reports whether two simple types are equal already.
func (g *Graph) Same(a, b Node) bool {
	switch a, b = g.Find(a), g.Find(b); {
	case a == b || g.cells[a].kind != g.cells[b].kind:
		return a == b
	case g.cells[a].kind == Record:
		a, b = g.flatten(a), g.flatten(b)
	case g.cells[a].kind == fieldTree:
		g.force(a)
		g.force(b)
	}
	return g.congruent(a, b) && g.pairwise(a, b, g.Same)
}

// Fits reports whether two simple types could be unified, and changes neither.
func (g *Graph) Fits(a, b Node) bool {
	g.Spend(1)
	mark := g.Mark()
	ok := g.Unify(a, b, nil)
	g.Undo(mark)
	return ok
}

// quickCheck is the most nodes that an occurs check visits, unless it is exact.
const quickCheck = 48

// Bind makes the unbound variable v stand for t, unless it occurs there.
func (g *Graph) Bind(v, t Node) bool {
	if t = g.Find(t); g.cells[t].count > 0 {
		g.visit++
		if fuel := quickCheck; g.occurs(v, t, &fuel) {
			g.Clash = [2]Node{v, t}
			return false
		}
	}
	g.Lower(t, g.cells[v].level)
	g.Link(v, t)
	return true
}

func (g *Graph) occurs(v, t Node, fuel *int) (found bool) {
	t = g.Find(t)
	c := &g.cells[t]
	if c.count == 0 || c.visit == g.visit || c.level < g.cells[v].level {
		return t == v
	}
	if *fuel -= int(c.count); *fuel < 0 && !g.Exact {
		g.unchecked = true
		return false
	}
	c.visit = g.visit
	g.Enter()
	g.Spend(int(c.count))
	for _, part := range g.Parts(t) {
		if found = g.occurs(v, part, fuel); found {
			break
		}
	}
	g.Leave()
	return found
}

// Lower brings the variables of t down to a level, so that no copy made above
// that level renames them.
func (g *Graph) Lower(t Node, level int32) {
	if t = g.Find(t); g.cells[t].level <= level {
		return
	}
	g.change(t).level = level
	g.Enter()
	for _, part := range g.Parts(t) {
		g.Lower(part, level)
	}
	g.Leave()
}

// Cyclic makes up for the occurs checks that were put off, and reports whether
// one of them fails. The work must then be done again with Exact set.
func (g *Graph) Cyclic() bool {
	return g.unchecked && g.cyclic(len(g.cells), func(i int) Node { return Node(i) })
}

// CyclicSince is [Graph.Cyclic] for a graph that had no cycle at a mark. It looks
// only at what the changes since then can reach.
func (g *Graph) CyclicSince(mark int) bool {
	return g.unchecked && g.cyclic(len(g.trail)-mark, func(i int) Node { return g.trail[mark+i].node })
}

func (g *Graph) cyclic(starts int, start func(i int) Node) bool {
	g.visit++
	// A node's memo counts the parts visited, and passes their number once
	// the node has left the path.
	var path []Node
	for i := range starts {
		next := g.Find(start(i))
		for {
			g.Spend(1)
			if c := &g.cells[next]; c.visit != g.visit {
				c.visit, c.memo, path = g.visit, 0, append(path, next)
				if c.level == Ground {
					c.memo = c.count // it never held a variable to close a cycle through
				}
			} else if c.memo <= c.count {
				return true
			}
			if next, path = g.nextPart(path); len(path) == 0 {
				break
			}
		}
	}
	g.unchecked = false
	return false
}

// nextPart backs up the path to a node with a part to visit, and returns the part.
func (g *Graph) nextPart(path []Node) (Node, []Node) {
	for ; len(path) > 0; path = path[:len(path)-1] {
		c := &g.cells[path[len(path)-1]]
		if c.memo++; c.memo <= c.count {
			return g.Find(g.parts[c.first+c.memo-1]), path
		}
	}
	return 0, path
}

// What Damas-Milner inference asks of levels: which variables a let generalises,
// and which of them the value restriction holds back.

package unify

// LevelOf returns the level of a variable, or a bound on those inside a type.
func (g *Graph) LevelOf(n Node) int32 { return g.cells[g.Find(n)].level }

// Variables returns the variables of some types that are above a level, from left
// to right.
func (g *Graph) Variables(level int32, roots ...Node) (vars []Node) {
	g.visit++
	var walk func(Node)
	walk = func(n Node) {
		n = g.Find(n)
		if !g.firstVisit(n, level) {
			return
		}
		if g.cells[n].kind < Con {
			vars = append(vars, n)
		}
		g.Enter()
		for _, part := range g.Parts(n) {
			walk(part)
		}
		g.Leave()
	}
	for _, root := range roots {
		walk(root)
	}
	return vars
}

// Restrict lowers each variable of t at which a value could be stored: those to
// the left of an arrow, or in an argument that is not covariant. This is the
// relaxed value restriction (Garrigue, Relaxing the value restriction, 2004).
func (g *Graph) Restrict(t Node, level int32, covariant func(name string, i int) bool) {
	g.visit++
	var walk func(Node)
	walk = func(n Node) {
		n = g.Find(n)
		if !g.firstVisit(n, level) {
			return
		}
		g.Enter()
		c := &g.cells[n]
		for i, part := range g.Parts(n) {
			if c.kind == Arrow && i == 0 || c.kind == Con && !covariant(g.Symbols.names[c.name], i) {
				g.Lower(part, level)
			} else {
				walk(part)
			}
		}
		g.Leave()
	}
	walk(t)
}

// firstVisit marks a node as visited, and reports whether it was not, and is above level.
func (g *Graph) firstVisit(n Node, level int32) bool {
	c := &g.cells[n]
	first := c.level > level && c.visit != g.visit
	c.visit = g.visit
	g.Spend(1)
	return first
}

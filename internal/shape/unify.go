// Unification merges two nodes before it looks at their arguments, as Huet's
// algorithm does. Each step removes a class, so it is near-linear in the size
// of the graph however much is shared, and it ends on cyclic graphs too.

package shape

// unify reports whether a and b could be made equal, cycles allowed.
func (g *graph) unify(a, b *node) bool {
	if a, b = g.find(a), g.find(b); a == b {
		return true
	}
	// a is merged into b. A variable gives way to a compound, and otherwise the
	// deeper node gives way, which keeps the levels right.
	if (a.kind == variable) == (b.kind == variable) {
		if a.level < b.level {
			a, b = b, a
		}
	} else if b.kind == variable {
		a, b = b, a
	}
	if a.kind == variable {
		g.lower(b, a.level)
		g.save(a)
		a.link = b
		return true
	}
	if a.kind != b.kind || a.name != b.name || len(a.args) != len(b.args) {
		return false
	}
	if len(a.args) == 0 {
		return true
	}
	g.save(a)
	a.link = b
	g.Enter()
	defer g.Leave()
	for i := range a.args {
		if !g.unify(a.args[i], b.args[i]) {
			return false
		}
	}
	return true
}

// lower makes all of n visible from the given level.
func (g *graph) lower(n *node, level int32) {
	if n = g.find(n); n.level <= level {
		return
	}
	g.save(n)
	n.level = level
	g.Enter()
	for _, a := range n.args {
		g.lower(a, level)
	}
	g.Leave()
}

// same reports whether a and b are equal as they stand.
func (g *graph) same(a, b *node) bool {
	if a, b = g.find(a), g.find(b); a == b {
		return true
	}
	if a.kind == variable || a.kind != b.kind || a.name != b.name || len(a.args) != len(b.args) {
		return false
	}
	g.Enter()
	defer g.Leave()
	for i := range a.args {
		if !g.same(a.args[i], b.args[i]) {
			return false
		}
	}
	return true
}

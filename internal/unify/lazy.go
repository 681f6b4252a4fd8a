// An instance of a scheme that has a wide record is made on demand, so that a use
// pays only for the fields that it mentions. A branch of a record's tree that has
// no variable starts as a node without parts, and gets them when it is first
// looked into. The walks that look for variables have no need to.

package unify

// fewestDeferred is the number of branches from which it pays to put them off.
const fewestDeferred = 16

// An index gives random access to the nodes of a scheme.
type index []struct {
	start  int32 // in the template's code
	ground bool
}

// indexed returns the index of a scheme, or nil if it has few branches to put off.
func indexed(t Template) *index {
	count, start := 0, int32(0)
	for range t.nodes {
		if isBranch(Kind(t.code[start]), Symbol(t.code[start+1])) {
			count++
		}
		start += headerSize + t.code[start+3]
	}
	if count < fewestDeferred {
		return nil
	}
	nodes := make(index, t.nodes)
	for i := range nodes {
		n := &nodes[i]
		if i > 0 {
			n.start = nodes[i-1].start + headerSize + t.code[nodes[i-1].start+3]
		}
		kind, _, parts := t.node(n.start)
		n.ground = kind >= Con && kind != Set
		for _, part := range parts {
			n.ground = n.ground && nodes[part].ground
		}
	}
	return &nodes
}

func isBranch(kind Kind, key Symbol) bool { return kind == fieldTree && key != 0 && !isLeaf(key) }

func (t Template) node(start int32) (kind Kind, name Symbol, parts []int32) {
	code := t.code[start:]
	return Kind(code[0]), Symbol(code[1]), code[headerSize : headerSize+code[3]]
}

// A lazyCopy is one instance of a scheme, with the nodes made so far.
type lazyCopy struct {
	Template
	origin int32
	made   map[int32]Node
}

// A deferred is a branch that has no parts yet. Its cell's first is its place in
// Graph.deferred.
type deferred struct {
	copy  *lazyCopy
	parts []int32
}

func (g *Graph) copyLazily(t Template) []Node {
	last := (*t.index)[t.nodes-1].start
	return g.build(&lazyCopy{t, g.Origin, map[int32]Node{}}, t.code[last+headerSize+t.code[last+3]:])
}

// build returns the nodes that a copy has for some references.
func (g *Graph) build(c *lazyCopy, refs []int32) []Node {
	g.Enter()
	nodes := g.Nodes(len(refs))
	for i, ref := range refs {
		if c.made[ref] == 0 {
			c.made[ref] = g.buildOne(c, ref)
		}
		nodes[i] = c.made[ref]
	}
	g.Leave()
	return nodes
}

func (g *Graph) buildOne(c *lazyCopy, ref int32) (n Node) {
	entry := (*c.index)[ref]
	kind, name, parts := c.node(entry.start)
	g.Spend(nodeCost + len(parts))
	switch {
	case kind == Rigid:
		n = g.Fresh(Var)
	case kind < Con:
		n = g.Fresh(kind)
	case entry.ground && isBranch(kind, name):
		n, _ = g.add()
		g.cells[n] = cell{kind: kind, name: name, first: int32(len(g.deferred))}
		g.deferred = append(g.deferred, deferred{c, parts})
	default:
		n = g.compound(kind, name, g.build(c, parts))
	}
	g.cells[n].origin = c.origin
	return n
}

// force gives n its parts, if it is a branch that was put off.
func (g *Graph) force(n Node) {
	if c := &g.cells[n]; c.count != 0 || !isBranch(c.kind, c.name) {
		return
	}
	d := g.deferred[g.cells[n].first]
	parts := g.build(d.copy, d.parts)
	g.parts = append(Room(g.parts, len(parts)), parts...)
	g.cells[n].first, g.cells[n].count = int32(len(g.parts)-len(parts)), int32(len(parts))
}

// forceAll forces every branch in some types, of those that this traversal has not visited.
func (g *Graph) forceAll(roots []Node) {
	g.Enter()
	for _, n := range roots {
		if n = g.Find(n); g.firstVisit(n, Nothing) {
			g.force(n)
			g.forceAll(g.Parts(n))
		}
	}
	g.Leave()
}

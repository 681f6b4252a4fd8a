// A template lists the nodes that a copy must make, parts first, so that a copy
// is one loop with no table and no recursion. It names a node of its own by its
// index, and one that all copies share by the complement of its number.

package unify

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/meettypes/meet/internal/budget"
)

// A Template makes copies of some types, with their variables renamed.
type Template struct {
	// code has, for each node, its kind, name, origin, number of parts and
	// parts; and after the nodes, the roots.
	code  []int32
	nodes int32
	index *index // set if its instances are made on demand
}

const headerSize = 4

// nodeCost is the number of steps that a copied node counts for. It makes the
// Steps limit bound memory too.
const nodeCost = 10

type freezer struct {
	level int32
	code  []int32
	sizes []int32 // of each node, written out
	refs  []int32 // a stack
	// scheme is set if origins are left out. Base types then have one node each,
	// and bases has the reference to it, plus one, by symbol.
	scheme bool
	bases  []int32
	key    []byte
}

// Freeze returns a template for the types of a typing, and then for others that
// go with it. Copies share the nodes that are no higher than level. The typing
// must be within the TypeSize limit when it is written out.
func (g *Graph) Freeze(level int32, typing []Node, others ...Node) Template {
	g.freezer.scheme = false
	g.freezeAll(level, typing, others)
	return g.Frozen()
}

// Scheme prepares a template that shares no node and has no origins, which
// [Graph.Frozen] then returns. Typings that get the same key, which is good
// until the next call, are the same up to renaming.
func (g *Graph) Scheme(typing ...Node) (key []byte) {
	f := &g.freezer
	f.scheme, f.bases = true, f.bases[:0]
	g.freezeAll(Nothing, typing, nil)
	f.key = binary.AppendUvarint(f.key[:0], uint64(len(f.sizes)))
	for _, words := range [...][]int32{f.code, f.refs} {
		for _, word := range words {
			f.key = binary.AppendUvarint(f.key, uint64(word))
		}
	}
	return f.key
}

// Frozen returns the template that was prepared last.
func (g *Graph) Frozen() Template {
	f := &g.freezer
	t := Template{code: slices.Concat(f.code, f.refs), nodes: int32(len(f.sizes))}
	if f.scheme && t.nodes > fewestDeferred {
		t.index = indexed(t)
	}
	return t
}

func (g *Graph) freezeAll(level int32, typing, others []Node) {
	f := &g.freezer
	f.level, f.code, f.sizes, f.refs = level, f.code[:0], f.sizes[:0], f.refs[:0]
	if level < Ground && len(g.deferred) > 0 {
		g.visit++
		g.forceAll(typing)
		g.forceAll(others)
	}
	g.visit++
	size := 0
	for _, root := range typing {
		size += g.freeze(root)
	}
	g.CheckSize(size)
	for _, root := range others {
		g.freeze(root)
	}
}

// CheckSize aborts if a type of this many nodes is past the TypeSize limit.
func (g *Graph) CheckSize(size int) {
	if size > g.Limits.TypeSize {
		budget.Abort(budget.Exceeded(g.At, "TypeSize", g.Limits.TypeSize))
	}
}

// freeze pushes the reference to n, and returns its size, in which a shared
// node counts as one.
func (g *Graph) freeze(n Node) int {
	f := &g.freezer
	n = g.Find(n)
	c := &g.cells[n]
	if c.level > f.level && c.visit != g.visit {
		g.Enter()
		g.freezeParts(n)
		g.Leave()
	}
	if c.level <= f.level {
		f.refs = append(f.refs, ^int32(n))
		return 1
	}
	f.refs = append(f.refs, c.memo)
	return int(f.sizes[c.memo])
}

// freezeParts adds n to the template, unless its level turns out to be low.
func (g *Graph) freezeParts(n Node) {
	f, c := &g.freezer, &g.cells[n]
	base, size, level := len(f.refs), int(c.ownSize()), int32(Ground)
	g.Spend(int(c.count))
	for _, part := range g.Parts(n) {
		size = min(size+g.freeze(part), math.MaxInt32)
		level = max(level, g.cells[g.Find(part)].level)
	}
	if c.kind >= Con {
		c.level = level
	}
	if c.level > f.level {
		c.visit, c.memo = g.visit, f.emit(c, size, f.refs[base:])
	}
	f.refs = f.refs[:base]
}

// emit returns the reference to a node of the template that copies c.
func (f *freezer) emit(c *cell, size int, parts []int32) int32 {
	ref, origin := int32(len(f.sizes)), c.origin
	if f.scheme {
		origin = 0
	}
	if f.scheme && c.kind == Con && c.count == 0 {
		for len(f.bases) <= int(c.name) {
			f.bases = append(f.bases, 0)
		}
		if known := f.bases[c.name]; known != 0 {
			return known - 1
		}
		f.bases[c.name] = ref + 1
	}
	f.sizes = append(Room(f.sizes, 1), int32(size))
	f.code = append(Room(f.code, headerSize+len(parts)), int32(c.kind), int32(c.name), origin, c.count)
	f.code = append(f.code, parts...)
	return ref
}

// Nodes returns the most nodes that a copy makes.
func (t Template) Nodes() int { return int(t.nodes) }

// Copy returns fresh copies of the types that t was made from. Their nodes keep
// their origins.
func (g *Graph) Copy(t Template) []Node { return g.copy(t, true) }

// Instantiate is [Graph.Copy] for a scheme, which may come from another graph.
// The new nodes get the current origin.
func (g *Graph) Instantiate(t Template) []Node {
	if t.index != nil {
		return g.copyLazily(t)
	}
	return g.copy(t, false)
}

func (g *Graph) copy(t Template, keepOrigins bool) []Node {
	first := Node(len(g.cells))
	node := func(ref int32) Node {
		if ref < 0 {
			return Node(^ref)
		}
		return first + Node(ref)
	}
	code, origin := t.code, g.Origin
	for range t.nodes {
		kind, count := Kind(code[0]), int(code[3])
		g.Spend(nodeCost + count)
		if keepOrigins {
			origin = code[2]
		}
		if kind == Rigid {
			kind = Var // outside its own definition, a signature is a scheme
		}
		if kind < Con {
			g.variable(kind, origin)
		} else {
			g.parts = Room(g.parts, count)
			for _, ref := range code[headerSize : headerSize+count] {
				g.parts = append(g.parts, node(ref))
			}
			g.seal(kind, Symbol(code[1]), count, origin)
		}
		code = code[headerSize+count:]
	}
	g.Spend(nodeCost * len(code))
	roots := g.Nodes(len(code))
	for i, ref := range code {
		roots[i] = node(ref)
	}
	return roots
}

// Nodes live in one slice without pointers, which is emptied between top-level
// definitions. Each has a level: for a variable, the depth of the outermost
// copied term that knows of it, and for any other node a bound on the levels of
// the variables inside. Copying a typing shares whatever has a low level.

package unify

import (
	"slices"

	"github.com/meettypes/meet/internal/budget"
)

// A Node is a type in a [Graph]. The zero Node is no type.
type Node int32

// A Kind is the outermost form of a type.
type Kind uint8

// The kinds of node.
const (
	Var      Kind = iota // stands for a simple type
	Sequence             // stands for the members of an intersection
	Rigid                // a signature's variable, equal only to itself
	Con
	Arrow
	Set       // an intersection
	Record    // a structural record, whose parts only [Graph.Fields] makes sense of
	fieldTree // some of a record's fields
)

// The levels that have a meaning of their own.
const (
	Nothing   = -1 // below every node: a template made at this level shares none
	Ground    = 0  // that of a type without variables
	Outermost = 1  // that of a top-level definition
)

type cell struct {
	link         Node // what the node has been made equal to, or 0
	level        int32
	first, count int32 // the parts, in Graph.parts
	name         Symbol
	origin       int32
	visit, memo  int32 // memo belongs to the traversal numbered visit
	kind         Kind
	wide         bool // may hold a Set or a Sequence
	role         role // of a variable that has been imported
}

// A Symbol is the number of a constructor's name, or of a label.
type Symbol int32

// Symbols numbers the names of constructors. Graphs that exchange templates
// share one, and may do so concurrently while they meet no new name.
type Symbols struct {
	names   []string
	numbers map[string]Symbol
}

// fewSymbols is the number of the first symbols, which are found without a table.
const fewSymbols = 8

// Of returns the symbol for a name.
func (s *Symbols) Of(name string) Symbol {
	if i := slices.Index(s.names[:min(len(s.names), fewSymbols)], name); i >= 0 {
		return Symbol(i)
	}
	symbol, ok := s.numbers[name]
	if ok {
		return symbol
	}
	symbol, s.names = Symbol(len(s.names)), append(s.names, name)
	if symbol == fewSymbols {
		s.numbers = map[string]Symbol{}
	}
	if symbol >= fewSymbols {
		s.numbers[name] = symbol
	}
	return symbol
}

// Empty forgets every symbol, and keeps the memory.
func (s *Symbols) Empty() { s.names, s.numbers = s.names[:0], nil }

// A Graph is a set of types, and of the equalities found between them.
type Graph struct {
	*budget.Budget
	Symbols *Symbols
	// Level and Origin are given to each new node. An origin is the caller's
	// number for the place in the source that calls for the node.
	Level, Origin int32
	// Exact makes every occurs check complete. Otherwise a long one is put off
	// until [Graph.Cyclic], which keeps unification linear.
	Exact bool
	// Clash holds the two parts at which unification last failed.
	Clash [2]Node

	cells     []cell
	parts     []Node
	trail     []change
	deferred  []deferred
	visit     int32
	unchecked bool // an occurs check has been put off

	freezer    freezer
	classes    classes
	simplifier simplifier
}

// New returns an empty graph.
func New(b *budget.Budget, symbols *Symbols) *Graph {
	g := &Graph{Budget: b, Symbols: symbols}
	g.classes.graph, g.simplifier.classes = g, &g.classes
	g.Reset()
	return g
}

// Reset forgets every node, and keeps the memory.
func (g *Graph) Reset() {
	g.cells, g.parts, g.trail = append(g.cells[:0], cell{}), g.parts[:0], g.trail[:0]
	g.deferred = g.deferred[:0]
	g.Level, g.Origin, g.visit, g.unchecked = Outermost, 0, 0, false
}

// An Extent is the size that a graph had at some time.
type Extent struct{ cells, parts int }

// Extent returns the graph's present size.
func (g *Graph) Extent() Extent { return Extent{len(g.cells), len(g.parts)} }

// Truncate frees the nodes made since the graph had an extent. The caller has undone
// the equalities found since then, and keeps nothing that refers to those nodes.
func (g *Graph) Truncate(to Extent) {
	if len(g.deferred) == 0 { // or else an old branch may have new parts
		g.cells, g.parts = g.cells[:to.cells], g.parts[:to.parts]
	}
}

// Len returns the number of nodes.
func (g *Graph) Len() int { return len(g.cells) }

// add returns a new node and its cell, to be filled in where it lies. To copy one that
// has just been written field by field would stall the processor.
func (g *Graph) add() (Node, *cell) {
	n := len(g.cells)
	g.cells = append(Room(g.cells, 1), cell{})
	return Node(n), &g.cells[n]
}

func (g *Graph) variable(kind Kind, origin int32) Node {
	n, c := g.add()
	c.kind, c.level, c.origin, c.wide = kind, g.Level, origin, kind == Sequence
	return n
}

// Room returns s with room for n more elements. It doubles the capacity, where
// append would grow a long slice by a quarter and so copy it many times.
func Room[T any](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	return append(make([]T, 0, 2*cap(s)+n), s...)
}

// Fresh returns a new variable of the kind Var, Sequence or Rigid.
func (g *Graph) Fresh(kind Kind) Node {
	return g.variable(kind, g.Origin)
}

// Con returns a constructor applied to args.
func (g *Graph) Con(name Symbol, args ...Node) Node { return g.compound(Con, name, args) }

// Arrow returns a function type.
func (g *Graph) Arrow(domain, result Node) Node { return g.compound(Arrow, 0, []Node{domain, result}) }

// Set returns the intersection of one or more members.
func (g *Graph) Set(members []Node) Node {
	if len(members) == 1 {
		return members[0]
	}
	return g.compound(Set, 0, members)
}

func (g *Graph) compound(kind Kind, name Symbol, parts []Node) Node {
	g.parts = append(Room(g.parts, len(parts)), parts...)
	return g.seal(kind, name, len(parts), g.Origin)
}

// seal makes a node of the last count parts.
func (g *Graph) seal(kind Kind, name Symbol, count int, origin int32) Node {
	first := len(g.parts) - count
	level, wide := int32(Ground), kind == Set
	for _, p := range g.parts[first:] {
		part := &g.cells[g.Find(p)]
		level, wide = max(level, part.level), wide || part.wide
	}
	n, c := g.add()
	c.kind, c.name, c.first, c.count, c.origin, c.level, c.wide = kind, name, int32(first), int32(count), origin, level, wide
	return n
}

// Nodes returns room for n nodes, which lasts until [Graph.Reset].
func (g *Graph) Nodes(n int) []Node {
	first := len(g.parts)
	g.parts = Room(g.parts, n)[:first+n]
	return g.parts[first : first+n : first+n]
}

// Find returns the node that stands for all those equal to n.
func (g *Graph) Find(n Node) Node {
	if g.cells[n].link == 0 {
		return n
	}
	return g.compress(n)
}

func (g *Graph) compress(n Node) Node {
	root := g.cells[n].link
	for g.cells[root].link != 0 {
		root = g.cells[root].link
	}
	for next := g.cells[n].link; next != root; n, next = next, g.cells[next].link {
		g.Link(n, root)
	}
	return root
}

// Kind returns the form of n.
func (g *Graph) Kind(n Node) Kind { return g.cells[g.Find(n)].kind }

// Wide reports whether n may hold an intersection or a sequence variable. If
// not, it is a simple type.
func (g *Graph) Wide(n Node) bool { return g.cells[g.Find(n)].wide }

// OriginOf returns the origin of n itself, whatever it has been made equal to.
func (g *Graph) OriginOf(n Node) int32 { return g.cells[n].origin }

// Parts returns a constructor's arguments, an arrow's two sides, or the members
// of an intersection. Through a record's parts, all its variables are reached.
func (g *Graph) Parts(n Node) []Node {
	c := &g.cells[g.Find(n)]
	return g.parts[c.first : c.first+c.count : c.first+c.count]
}

// Members returns the members of an intersection, or else n alone.
func (g *Graph) Members(n Node) []Node {
	if g.Kind(n) == Set {
		return g.Parts(n)
	}
	one := g.Nodes(1)
	one[0] = n
	return one
}

// Alike reports whether two arrows or constructors differ at most in their parts.
func (g *Graph) Alike(a, b Node) bool {
	x, y := &g.cells[g.Find(a)], &g.cells[g.Find(b)]
	return x.kind == y.kind && x.name == y.name && x.count == y.count && (x.kind == Con || x.kind == Arrow)
}

// congruent is Alike for the parts of records too, and for flattened records.
func (g *Graph) congruent(a, b Node) bool {
	x, y := &g.cells[g.Find(a)], &g.cells[g.Find(b)]
	return x.kind == y.kind && x.name == y.name && x.count == y.count && x.kind >= Con && x.kind != Set
}

// ownSize is what a node adds to the size of a type, besides its parts.
func (c *cell) ownSize() int32 {
	if c.kind == fieldTree {
		return 0
	}
	return 1
}

// A change records what a node was, for Undo.
type change struct {
	node, link Node
	level      int32
	kind       Kind
	wide       bool
}

func (g *Graph) change(n Node) *cell {
	c := &g.cells[n]
	g.trail = append(Room(g.trail, 1), change{n, c.link, c.level, c.kind, c.wide})
	return c
}

// Link makes to stand for from. The caller knows that they are equal.
func (g *Graph) Link(from, to Node) { g.change(from).link = to }

// Narrow records that n is simple, which turns a sequence variable into a type
// variable. The caller makes its parts simple.
func (g *Graph) Narrow(n Node) {
	c := g.change(g.Find(n))
	if c.wide = false; c.kind == Sequence {
		c.kind = Var
	}
}

// Mark returns a point to which [Graph.Undo] can go back.
func (g *Graph) Mark() int { return len(g.trail) }

// Undo takes back the equalities found since a mark.
func (g *Graph) Undo(mark int) {
	for i := len(g.trail) - 1; i >= mark; i-- {
		old := g.trail[i]
		c := &g.cells[old.node]
		c.link, c.level, c.kind, c.wide = old.link, old.level, old.kind, old.wide
	}
	g.trail = g.trail[:mark]
}

// Commit makes the equalities so far permanent. The next mark is 0.
func (g *Graph) Commit() { g.trail = g.trail[:0] }

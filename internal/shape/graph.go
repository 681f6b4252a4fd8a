// Types under inference form a union-find graph. Each node has a level, the
// depth of the outermost let whose scope can see it, and no node's level is
// below that of one of its arguments. So a walk that looks for deep variables
// stops at the first shallow node, and never enters a type without variables.
//
// Binding a variable makes no occurs check. One walk at the end of each
// top-level definition finds any cycle, and blame.go then finds its cause.

package shape

import (
	"math"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

type kind uint8

const (
	variable kind = iota
	arrow
	constructed
)

// The levels that have a meaning of their own.
const (
	ground     int32 = iota // a type without variables
	weak                    // the top level, whose variables are never generalised
	definition              // inside a top-level definition
	generic    int32 = math.MaxInt32
)

type node struct {
	link *node // the node that this one was merged into
	name string
	args []*node

	level int32
	// The size when written out, and the height, as last measured. Unification
	// only makes them grow.
	size, height int32
	born         int32 // the attempt that made the node
	kind         kind

	// Scratch space for walks.
	open bool // the walk with this mark is still inside the node
	mark int
	copy *node

	final types.Type // set once inference is over
}

// A graph makes and owns the nodes of one program.
type graph struct {
	*budget.Budget
	integer, boolean, unit, text *node

	attempt int32
	made    []*node    // the nodes with arguments that this attempt made
	trail   []snapshot // what it overwrote in older ones
	epoch   int

	spareNodes []node
	spareArgs  []*node
}

type snapshot struct {
	node, link          *node
	level, size, height int32
}

func newGraph(b *budget.Budget) graph {
	g := graph{Budget: b}
	g.integer, g.boolean = g.construct("int"), g.construct("bool")
	g.unit, g.text = g.construct("unit"), g.construct("string")
	return g
}

// begin starts an attempt, whose changes undo can take back.
func (g *graph) begin() {
	g.attempt++
	g.made, g.trail = g.made[:0], g.trail[:0]
}

func (g *graph) undo() {
	for i := len(g.trail) - 1; i >= 0; i-- {
		s := g.trail[i]
		s.node.link, s.node.level, s.node.size, s.node.height = s.link, s.level, s.size, s.height
	}
	// A slab shared with the next attempt would keep all of this one alive.
	if len(g.made) > slab {
		g.spareNodes, g.spareArgs = nil, nil
	}
	g.begin()
}

// save comes before every change to a node.
func (g *graph) save(n *node) {
	if n.born != g.attempt {
		g.trail = append(g.trail, snapshot{n, n.link, n.level, n.size, n.height})
	}
}

// newWalk returns a mark that no node has.
func (g *graph) newWalk() int {
	g.epoch++
	return g.epoch
}

const slab = 128

func (g *graph) newVariable(level int32) *node {
	if len(g.spareNodes) == 0 {
		g.spareNodes = make([]node, slab)
	}
	n := &g.spareNodes[0]
	g.spareNodes = g.spareNodes[1:]
	n.level, n.size, n.height, n.born = level, 1, 1, g.attempt
	return n
}

func (g *graph) newArgs(count int) []*node {
	if len(g.spareArgs) < count {
		g.spareArgs = make([]*node, max(count, 2*slab))
	}
	args := g.spareArgs[:count:count]
	g.spareArgs = g.spareArgs[count:]
	return args
}

// compound takes ownership of args.
func (g *graph) compound(k kind, name string, args []*node) *node {
	n := g.newVariable(ground)
	n.kind, n.name, n.args = k, name, args
	if len(args) > 0 {
		g.made = append(g.made, n)
		g.measure(n)
	}
	return n
}

func (g *graph) construct(name string, args ...*node) *node {
	return g.compound(constructed, name, append(g.newArgs(len(args))[:0], args...))
}

func (g *graph) arrow(domain, result *node) *node {
	return g.compound(arrow, "", append(g.newArgs(2)[:0], domain, result))
}

// find returns the node that stands for n's class.
func (g *graph) find(n *node) *node {
	root := n
	for root.link != nil {
		root = root.link
	}
	for n != root && n.link != root {
		g.save(n)
		n.link, n = root, n.link
	}
	return root
}

// measure derives a compound node's level, size and height from its arguments'.
func (g *graph) measure(n *node) {
	level, size, height := ground, int64(1), int32(0)
	for _, a := range n.args {
		a = g.find(a)
		level, size, height = max(level, a.level), size+int64(a.size), max(height, a.height)
	}
	if size > int64(min(g.Limits.TypeSize, math.MaxInt32)) {
		budget.Abort(budget.Exceeded(g.At, "TypeSize", g.Limits.TypeSize))
	}
	if int(height) >= g.Limits.Depth {
		budget.Abort(budget.Exceeded(g.At, "Depth", g.Limits.Depth))
	}
	g.save(n)
	n.level, n.size, n.height = level, int32(size), height+1
}

// cyclic is the message of an abort on meeting a type that contains itself.
const cyclic = "a type would contain itself"

// enter reports whether the walk meets n for the first time, in which case the
// caller visits the arguments and calls leave. It aborts on a cycle.
func (g *graph) enter(n *node, walk int) bool {
	if n.mark == walk {
		if n.open {
			budget.Abort(term.Errorf(term.TypeError, g.At, cyclic))
		}
		return false
	}
	g.Enter()
	n.mark, n.open = walk, true
	return true
}

func (g *graph) leave(n *node) {
	n.open = false
	g.measure(n)
	g.Leave()
}

// settle aborts if this attempt has made a type cyclic or too large.
func (g *graph) settle() {
	walk := g.newWalk()
	for _, s := range g.trail {
		g.remeasure(s.node, walk)
	}
	for _, n := range g.made {
		g.remeasure(n, walk)
	}
}

func (g *graph) remeasure(n *node, walk int) {
	if n = g.find(n); n.kind == variable || n.level == ground || !g.enter(n, walk) {
		return
	}
	for _, a := range n.args {
		g.remeasure(a, walk)
	}
	g.leave(n)
}

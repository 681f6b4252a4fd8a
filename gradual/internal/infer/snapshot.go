// A snapshot is part of a typing frozen into a table, in which equal types are
// one cell and a cell comes after its arguments. It serves as a stored typing,
// and as the state of a search.

package infer

import (
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
)

// A purpose is what a typing is frozen for.
type purpose uint8

const (
	// copying keeps all of it, for the copies that C-App∩ makes.
	copying purpose = iota
	// binding defaults to dyn the variables in G that are not in the context.
	binding
	// reporting defaults all the variables in G.
	reporting
)

// Each member of a domain takes its own typing of the argument, so a redundant
// one can still add typings. Until the last boundary they are therefore kept,
// in an intersection of up to this many: fixed ones, and ones in a bag.
const keptFixed, keptChosen = 32, 8

type snapshot struct {
	cells []cell
	roots []int32
	meets [][]entry
	// inContext is the number of cells, all at the start, that the context uses.
	inContext int32
}

type cell struct {
	*head
	args    []int32
	ground  *node // the type, once thawed, if it has no variables
	size    int32 // when written out
	index   int32 // of a hole or an intersection
	gradual bool
	dynamic bool // dyn is inside
}

type entry struct {
	cell int32
	at   term.Node
}

// A view lists what to freeze.
type view struct {
	roots []*node
	meets []listing
	// holes and domains stand for themselves, by their indices. Those of the domains
	// come after the given number of the context's.
	holes, domains []*node
	named          int
}

type listing struct {
	members   []member
	inContext bool
	kept      int // redundant members stay unless there are more than this
}

// A freezer makes one snapshot at a time, and is used again for the next.
type freezer struct {
	*engine
	snapshot
	origins    []*node // a type that each cell was made from
	moves      [][2]int32
	known      map[cellKey]int32
	pool       []int32
	stack      []int32
	number     uint32
	defaulting bool
	reducer    reducer
}

// A cellKey is a head and up to two arguments. A longer cell is keyed in steps,
// by way of entries that belong to no cell.
type cellKey struct{ head, first, second int32 }

// freeze returns a snapshot that lasts until the next call.
func (e *engine) freeze(v view, why purpose) *freezer {
	f := &e.freezer
	if len(f.known) > 128 || f.known == nil {
		f.known = map[cellKey]int32{}
	}
	clear(f.known)
	f.engine, f.number, f.defaulting = e, e.newPass(), why == reporting
	f.cells, f.origins, f.roots, f.pool, f.stack = f.cells[:0], f.origins[:0], f.roots[:0], f.pool[:0], f.stack[:0]
	f.meets, f.moves = make([][]entry, len(v.meets)), f.moves[:0]
	for i, domain := range v.domains {
		domain.meet.place = int32(v.named + i)
	}
	for i, hole := range v.holes {
		hole.seen, hole.index = f.number, f.add(cell{head: e.hole, size: 1, index: int32(i)}, hole)
	}
	f.list(v.meets, true)
	f.inContext, f.defaulting = int32(len(f.cells)), why != copying
	for _, root := range v.roots {
		f.roots = append(f.roots, f.cell(root))
	}
	f.list(v.meets, false)
	f.reducer.reduce(f, v.meets)
	size := 0
	for _, entries := range f.meets {
		for _, m := range entries {
			size += int(f.cells[m.cell].size)
		}
	}
	f.limit(size)
	return f
}

func (f *freezer) limit(size int) {
	if limit := min(f.Limits.TypeSize, 1<<30); size > limit {
		budget.Abort(budget.Exceeded(f.At, "TypeSize", limit))
	}
}

func (f *freezer) list(meets []listing, inContext bool) {
	for i, l := range meets {
		if l.inContext == inContext && len(l.members) > 0 {
			f.meets[i] = make([]entry, len(l.members))
			for j, m := range l.members {
				f.meets[i][j] = entry{f.cell(m.typ), m.at}
			}
		}
	}
}

func (f *freezer) add(c cell, origin *node) int32 {
	f.Spend(nodeCost)
	f.cells, f.origins = append(f.cells, c), append(f.origins, origin)
	return int32(len(f.cells) - 1)
}

func (f *freezer) cell(n *node) int32 {
	n = f.find(n)
	if n.kind == recordKind {
		n = f.flat(n)
	}
	if n.seen == f.number {
		return n.index
	}
	f.Enter()
	var index int32
	switch {
	case n.head == f.variable && n.gradual && f.defaulting: // a row has no default, and stays in G
		index = f.cell(f.dyn)
	case n.kind == meetKind:
		index = f.add(cell{head: n.head, size: 1, index: n.meet.place}, n)
	case len(n.args) == 0:
		index = f.add(cell{head: n.head, size: 1, gradual: n.gradual, dynamic: n.kind == dynKind}, n)
	default:
		index = f.compound(n)
	}
	f.Leave()
	n.seen, n.index = f.number, index
	return index
}

func (f *freezer) compound(n *node) int32 {
	base := len(f.stack)
	for _, arg := range n.args {
		index := f.cell(arg)
		f.stack = append(f.stack, index)
	}
	args := f.stack[base:]
	f.stack = f.stack[:base]
	key := cellKey{int32(n.id), args[0], 0}
	for i, arg := range args[1:] {
		if i > 0 {
			prefix, ok := f.known[key]
			if !ok {
				prefix = int32(-1 - len(f.known))
				f.known[key] = prefix
			}
			key.first = prefix
		}
		key.second = arg
	}
	index, ok := f.known[key]
	if !ok {
		size, dynamic := 1, false
		for _, arg := range args {
			size, dynamic = size+int(f.cells[arg].size), dynamic || f.cells[arg].dynamic
			f.limit(size)
		}
		f.pool = append(f.pool, args...)
		index = f.add(cell{head: n.head, args: f.pool[len(f.pool)-len(args):], size: int32(size), dynamic: dynamic}, n)
		f.known[key] = index
	}
	return index
}

// keep makes s a snapshot that outlives the next call, and returns it.
func (f *freezer) keep(s *snapshot, lasting bool) *snapshot {
	pool := make([]int32, 0, len(f.pool)+len(f.roots))
	own := func(indices []int32) []int32 {
		pool = append(pool, indices...)
		return pool[len(pool)-len(indices):]
	}
	*s = snapshot{cells: append(f.cellSlab.takeUnless(lasting, len(f.cells))[:0], f.cells...), roots: own(f.roots), meets: f.meets, inContext: f.inContext}
	for i := range s.cells {
		c := &s.cells[i]
		c.args = own(c.args)
		if c.kind == meetKind {
			c.head = &frozenMeet
		}
	}
	return s
}

// frozenMeet is the head of every kept intersection, so that none keeps a graph alive.
var frozenMeet = head{headKey: headKey{kind: meetKind}}

// retract binds the variables of the members that were dropped, among the first
// n cells, so that the graph needs no more than the snapshot does.
func (f *freezer) retract(n int32) {
	for _, move := range f.moves {
		if from, to := move[0], move[1]; from < n && !f.cells[to].dynamic {
			f.edit(f.origins[from]).link = f.origins[to]
		}
	}
}

// A thawed is a snapshot being turned back into a graph, as far as it is asked for.
type thawed struct {
	*snapshot
	engine   *engine
	in       *instance
	solution int
	nodes    []*node
}

func (e *engine) thaw(in *instance, factor, solution int) *thawed {
	s := in.factors[factor].solutions[solution].snapshot
	e.Spend(len(s.cells))
	in.thawed[factor] = thawed{s, e, in, solution, e.lists.take(len(s.cells))}
	return &in.thawed[factor]
}

func (t *thawed) members(meet int) []member {
	members := t.engine.members.take(len(t.meets[meet]))
	for i, m := range t.meets[meet] {
		members[i] = member{t.node(m.cell), m.at}
	}
	return members
}

func (t *thawed) node(index int32) *node {
	c, e := &t.cells[index], t.engine
	if c.ground != nil {
		return c.ground
	}
	n := t.nodes[index]
	if n != nil {
		return n
	}
	switch c.kind {
	case varKind:
		n = e.freshLike(c.head)
		n.gradual = c.gradual
	case slotKind:
		n = t.in.holes[c.index]
	case meetKind:
		n = e.domain(t.in.meets[c.index])
	case rigidKind:
		e.Spend(len(t.in.rigid) / 8)
		i := slices.Index(t.in.scheme.rigid, c.head)
		if i < 0 {
			return c.leaf
		}
		n = t.in.rigid[i]
	default:
		e.Enter()
		args, ground := e.lists.take(len(c.args)), true
		for i, arg := range c.args {
			args[i] = t.node(arg)
			ground = ground && t.cells[arg].ground != nil
		}
		if ground {
			c.ground = e.lastingCon(c.head, args)
			n = c.ground
		} else {
			n = e.con(c.head, args...)
		}
		e.Leave()
	}
	t.nodes[index] = n
	return n
}

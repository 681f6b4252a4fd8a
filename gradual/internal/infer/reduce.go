// Dropping redundant members. A member is redundant if some substitution turns
// it into another member of its intersection, turns every other member that it
// changes into one that it does not, and leaves the rest of the typing alone. A
// variable in G may only become another such variable.
//
// Finding one is NP-complete, so the search has fuel in proportion to the
// typing. If that runs out the typing is merely longer than it need be.

package infer

import "slices"

type reducer struct {
	*freezer
	fuel    int
	movable []bool  // by cell: it has a variable that may be replaced
	image   []int32 // by cell: what it has become, or unmapped
	mapped  []int32 // the cells that have an image, oldest first
	visited []int32 // by cell: the last member, plus one, in which it was found
	users   [][]int // by variable: the members that have it
	all     []candidate
	queue   []int // the members that the substitution changes
}

const unmapped = -1

type candidate struct {
	cell            int32
	first, end      int // the range of its intersection in all
	queued, dropped bool
}

func resized[T any](s []T, n int, value T) []T {
	s = slices.Grow(s[:0], n)[:n]
	for i := range s {
		s[i] = value
	}
	return s
}

func (r *reducer) reduce(f *freezer, meets []listing) {
	loose := func(i int) bool { return len(meets[i].members) > max(meets[i].kept, 1) }
	r.freezer, r.all, r.visited = f, r.all[:0], r.visited[:0]
	for i := range meets {
		if loose(i) {
			r.dropRepeats(i)
		}
	}
	if len(r.all) == 0 {
		return
	}
	r.findMovable(func(i int) bool { return !loose(i) || len(f.meets[i]) == 1 })
	if !slices.ContainsFunc(r.all, func(c candidate) bool { return r.movable[c.cell] }) {
		return
	}
	r.search()
	rest := r.all
	for i, entries := range f.meets {
		if loose(i) && len(entries) > 1 {
			kept := entries[:0]
			for j, m := range entries {
				if !rest[j].dropped {
					kept = append(kept, m)
				}
			}
			f.meets[i], rest = kept, rest[len(entries):]
		}
	}
}

// dropRepeats leaves each type in an intersection once, and lists those of a
// proper one as candidates.
func (r *reducer) dropRepeats(meet int) {
	if len(r.visited) == 0 {
		r.visited = resized(r.visited, len(r.cells), 0)
	}
	kept := slices.DeleteFunc(r.meets[meet], func(m entry) bool {
		repeated := r.visited[m.cell] == int32(meet+1)
		r.visited[m.cell] = int32(meet + 1)
		return repeated
	})
	r.meets[meet] = kept
	if len(kept) > 1 {
		first := len(r.all)
		for _, m := range kept {
			r.all = append(r.all, candidate{cell: m.cell, first: first, end: first + len(kept)})
		}
	}
}

func (r *reducer) findMovable(settled func(meet int) bool) {
	r.movable = resized(r.movable, len(r.cells), true)
	for _, root := range r.roots {
		r.movable[root] = false
	}
	for i, entries := range r.meets {
		for j := 0; settled(i) && j < len(entries); j++ {
			r.movable[entries[j].cell] = false
		}
	}
	for i := len(r.cells) - 1; i >= 0; i-- {
		for _, arg := range r.cells[i].args {
			r.movable[arg] = r.movable[arg] && r.movable[i]
		}
	}
	for i := range r.cells {
		if c := &r.cells[i]; c.kind != varKind {
			r.movable[i] = slices.ContainsFunc(c.args, func(arg int32) bool { return r.movable[arg] })
		}
	}
}

func (r *reducer) search() {
	r.fuel = 20_000 + 16*len(r.cells)
	r.image, r.visited = resized(r.image, len(r.cells), unmapped), resized(r.visited, len(r.cells), 0)
	r.users, r.mapped, r.queue = resized(r.users, len(r.cells), nil), r.mapped[:0], r.queue[:0]
	for i, c := range r.all {
		r.index(c.cell, i)
	}
	for i := len(r.all) - 1; i >= 0 && r.fuel > 0; i-- {
		if c := r.all[i]; c.dropped || !r.movable[c.cell] {
			continue
		}
		r.enqueue(i)
		if r.place(0) {
			for _, moved := range r.queue {
				r.all[moved].dropped = true
			}
			for _, cell := range r.mapped {
				if r.cells[cell].kind == varKind && r.image[cell] != cell {
					r.moves = append(r.moves, [2]int32{cell, r.image[cell]})
				}
			}
		}
		r.rewind(0, 0)
	}
}

// index notes the member as a user of each movable variable in the cell.
func (r *reducer) index(cell int32, member int) {
	r.fuel--
	if !r.movable[cell] || r.visited[cell] == int32(member+1) || r.fuel <= 0 {
		return
	}
	r.Enter()
	r.visited[cell] = int32(member + 1)
	if r.cells[cell].kind == varKind {
		r.users[cell] = append(r.users[cell], member)
	}
	for _, arg := range r.cells[cell].args {
		r.index(arg, member)
	}
	r.Leave()
}

func (r *reducer) enqueue(member int) {
	if c := &r.all[member]; !c.queued && !c.dropped {
		c.queued, r.queue = true, append(r.queue, member)
	}
}

func (r *reducer) rewind(mapped, queued int) {
	for _, cell := range r.mapped[mapped:] {
		r.image[cell] = unmapped
	}
	for _, member := range r.queue[queued:] {
		r.all[member].queued = false
	}
	r.mapped, r.queue = r.mapped[:mapped], r.queue[:queued]
}

// place finds a member for each of the queue to become, from the given one on.
func (r *reducer) place(next int) bool {
	const deepest = 10_000
	if next == len(r.queue) || next == deepest {
		return next == len(r.queue)
	}
	c := r.all[r.queue[next]]
	mapped, queued := len(r.mapped), len(r.queue)
	for i := c.first; i < c.end && r.fuel > 0; i++ {
		r.fuel--
		if to := r.all[i]; !to.queued && !to.dropped && r.become(c.cell, to.cell) && r.become(to.cell, to.cell) && r.place(next+1) {
			return true
		}
		r.rewind(mapped, queued)
	}
	return false
}

// become extends the substitution so that it turns one cell into another.
func (r *reducer) become(from, to int32) bool {
	r.fuel--
	if !r.movable[from] {
		return from == to
	}
	if r.image[from] != unmapped {
		return r.image[from] == to
	}
	r.Enter()
	a, b := &r.cells[from], &r.cells[to]
	ok := a.head == b.head
	if a.kind == varKind {
		ok = !a.gradual || b.gradual
		for i := 0; ok && from != to && i < len(r.users[from]); i++ {
			r.fuel--
			r.enqueue(r.users[from][i])
		}
	}
	for i := 0; ok && i < len(a.args); i++ {
		ok = r.become(a.args[i], b.args[i])
	}
	r.Leave()
	if ok {
		r.image[from], r.mapped = to, append(r.mapped, from)
	}
	return ok
}

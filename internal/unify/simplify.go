// A member of a context or of a domain is redundant if some substitution leaves
// the result type alone, and maps every member to a member of the same
// intersection other than that one. What is left is an equivalent typing.
//
// To drop a member, match it against another. Each variable that this moves
// drags in the other members that hold it, which must be matched in turn; the
// variables of a target are pinned to themselves. A member that cannot be
// dropped is pinned for good, which leaves its neighbours few targets, so they
// are tried next. The problem is NP-hard, so the search has fuel in proportion
// to the typing. If that runs out, a redundant member stays.

package unify

import (
	"cmp"
	"slices"
)

// A Need is one member of a context: a name must have a type, because of a use
// at some place. The numbers of names and places are the caller's.
type Need struct {
	Name int32
	Type Node
	At   int32
}

// The search's allowance: at the start, for each class and each occurrence of
// a variable, and for each member.
const (
	startingFuel  = 4096
	fuelPerPart   = 16
	fuelPerMember = 64
	longestSearch = 20_000 // members matched at once, each a level of recursion
)

type member struct {
	node              Node
	class             class
	from, to          int32 // the members of its intersection
	firstVar, lastVar int32 // its variables, in simplifier.vars
	dropped, decided  bool
	queued            bool
}

type simplifier struct {
	*classes
	level   int32
	members []member
	vars    []class
	holders []int32 // for each variable in turn, the members that hold it
	starts  []int32 // where each class's holders begin
	image   []class // what each class is mapped to, or 0
	trail   []class
	goals   []int32
	pending []int32 // members to try before the others
	fuel    int
}

// Simplify drops the redundant members of a context and of the domains of the
// types that share it, and returns the needs that remain, grouped by name. The
// substitution is applied, so a member that is dropped has become equal to one
// that stays. Variables no higher than level are left alone.
func (g *Graph) Simplify(level int32, needs []Need, roots []Node) []Need {
	byName := func(a, b Need) int { return cmp.Compare(a.Name, b.Name) }
	if !slices.IsSortedFunc(needs, byName) {
		slices.SortStableFunc(needs, byName)
	}
	s := &g.simplifier
	s.level, s.members = level, s.members[:0]
	sets := 0
	for i, n := range needs {
		if i == 0 || n.Name != needs[i-1].Name {
			sets++
		}
		s.members = append(Room(s.members, 1), member{node: n.Type, from: int32(sets)})
	}
	g.eachDomain(roots, func(domain Node) {
		sets++
		for _, m := range g.Members(domain) {
			s.members = append(Room(s.members, 1), member{node: m, from: int32(sets)})
		}
	})
	if sets == len(s.members) {
		return needs
	}
	if s.dropRepeated() {
		s.dropRedundant(roots)
	}
	kept, rest := needs[:0], s.members[len(needs):]
	for i, n := range needs {
		if !s.members[i].dropped {
			kept = append(kept, n)
		}
	}
	g.eachDomain(roots, func(domain Node) {
		count := rest[0].to - rest[0].from
		g.shrink(domain, rest[:count])
		rest = rest[count:]
	})
	return kept
}

// eachDomain visits the domains of roots, as far as any may be an intersection.
func (g *Graph) eachDomain(roots []Node, visit func(domain Node)) {
	for _, t := range roots {
		for ; g.isWideArrow(t); t = g.Parts(t)[1] {
			g.Spend(1)
			visit(g.Parts(t)[0])
		}
	}
}

func (g *Graph) isWideArrow(t Node) bool {
	c := &g.cells[g.Find(t)]
	return c.kind == Arrow && c.wide
}

// shrink makes a domain stand for those of its members that are not dropped.
func (g *Graph) shrink(domain Node, members []member) {
	if len(members) == 1 {
		return
	}
	kept := g.Nodes(len(members))[:0]
	for _, m := range members {
		if !m.dropped {
			kept = append(kept, m.node)
		}
	}
	if domain = g.Find(domain); len(kept) < len(members) && g.cells[domain].kind == Set {
		g.Link(domain, g.Set(kept))
	}
}

// dropRepeated drops the members that equal an earlier one, and reports whether
// any that remains has both a variable to move and a neighbour.
func (s *simplifier) dropRepeated() (more bool) {
	s.reset()
	for from, to := 0, 0; from < len(s.members); from = to {
		for set := s.members[from].from; to < len(s.members) && s.members[to].from == set; {
			to++
		}
		s.stamp++
		distinct, movable := 0, false
		for i := from; i < to; i++ {
			m := &s.members[i]
			m.class, m.from, m.to = s.of(m.node), int32(from), int32(to)
			if m.dropped = s.repeated(m.class); !m.dropped {
				distinct, movable = distinct+1, movable || s.movable(m.class)
			}
		}
		more = more || distinct > 1 && movable
	}
	return more
}

func (s *simplifier) movable(c class) bool { return s.info[c].level > s.level }

func (s *simplifier) dropRedundant(roots []Node) {
	g := s.graph
	results := g.Nodes(len(roots))
	for i, t := range roots {
		for g.isWideArrow(t) {
			t = g.Parts(t)[1]
		}
		results[i] = t
		s.of(t)
	}
	s.index()
	s.fuel = startingFuel + fuelPerPart*(len(s.info)+len(s.vars))
	s.trail, s.goals, s.pending = s.trail[:0], s.goals[:0], s.pending[:0]
	for _, t := range results {
		s.pin(s.of(t))
	}
	for i := range s.members {
		if m := &s.members[i]; m.to-m.from == 1 {
			m.decided = true
			s.pin(m.class)
		}
	}
	// Later members go first, so that the first of two alike ones stays.
	for i := len(s.members) - 1; i >= 0; {
		if last := len(s.pending) - 1; last >= 0 {
			next := s.pending[last]
			s.pending = s.pending[:last]
			s.decide(next)
		} else {
			s.decide(int32(i))
			i--
		}
	}
}

// index lists the variables of each member, and the holders of each variable.
func (s *simplifier) index() {
	s.image, s.starts = zeroed(s.image, len(s.info)), zeroed(s.starts, len(s.info)+1)
	s.vars = s.vars[:0]
	for i := range s.members {
		if m := &s.members[i]; !m.dropped {
			s.stamp++
			m.firstVar = int32(len(s.vars))
			s.collect(m.class)
			m.lastVar = int32(len(s.vars))
		}
	}
	for c := range s.info {
		s.starts[c+1] += s.starts[c]
	}
	s.holders = zeroed(s.holders, len(s.vars))
	for i, m := range slices.Backward(s.members) {
		for _, v := range s.vars[m.firstVar:m.lastVar] {
			s.starts[v]--
			s.holders[s.starts[v]] = int32(i)
		}
	}
}

func zeroed[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}

func (s *simplifier) collect(c class) {
	if !s.movable(c) || s.repeated(c) {
		return
	}
	if s.info[c].count == 0 {
		s.graph.Spend(nodeCost)
		s.vars = append(Room(s.vars, 1), c)
		s.starts[c]++
	}
	s.graph.Enter()
	for _, part := range s.partsOf(c) {
		s.collect(part)
	}
	s.graph.Leave()
}

func (s *simplifier) holdersOf(v class) []int32 { return s.holders[s.starts[v]:s.starts[v+1]] }

// pin maps c to itself for good, and schedules the members that this touches.
func (s *simplifier) pin(c class) {
	fuel := s.fuel
	s.match(c, c)
	for _, v := range s.trail {
		s.pending = append(s.pending, s.holdersOf(v)...)
	}
	s.trail, s.fuel = s.trail[:0], fuel
}

// decide drops a member, along with those that it drags in, or else pins it.
func (s *simplifier) decide(i int32) {
	m := &s.members[i]
	if m.dropped || m.decided {
		return
	}
	m.decided, s.fuel = true, max(s.fuel, 0)+fuelPerMember
	s.enqueue(i)
	found := s.search(0)
	if found {
		for _, goal := range s.goals {
			s.members[goal].dropped = true
		}
		for _, c := range s.trail {
			if to := s.image[c]; to != c && s.info[c].count == 0 {
				s.graph.Link(s.info[c].example, s.info[to].example)
			}
		}
	}
	if s.undo(0, 0); !found {
		s.pin(m.class)
	}
}

func (s *simplifier) enqueue(i int32) {
	if m := &s.members[i]; !m.queued && !m.dropped {
		m.queued, s.goals = true, append(s.goals, i)
	}
}

func (s *simplifier) undo(trail, goals int) {
	for _, c := range s.trail[trail:] {
		s.image[c] = 0
	}
	for _, i := range s.goals[goals:] {
		s.members[i].queued = false
	}
	s.trail, s.goals = s.trail[:trail], s.goals[:goals]
}

// search finds a target for each goal from the given one on.
func (s *simplifier) search(next int) bool {
	if next == len(s.goals) {
		return true
	}
	m := &s.members[s.goals[next]]
	holders, count := s.candidates(m)
	trail, goals := len(s.trail), len(s.goals)
	for k := int32(0); k < count && s.fuel > 0 && next < longestSearch; k++ {
		i := m.from + k
		if holders != nil {
			i = holders[k]
		}
		s.fuel--
		s.graph.Spend(1)
		if target := &s.members[i]; target.from != m.from || target.dropped || target.queued {
			continue
		} else if s.match(m.class, target.class) && s.search(next+1) {
			return true
		}
		s.undo(trail, goals)
	}
	return false
}

// candidates returns the holders of a variable that m's target must hold, and
// their number; or nil and the size of m's intersection, if that is less.
func (s *simplifier) candidates(m *member) (holders []int32, count int32) {
	count = m.to - m.from
	s.fuel -= int(m.lastVar - m.firstVar)
	for _, v := range s.vars[m.firstVar:m.lastVar] {
		if h := s.holdersOf(s.image[v]); len(h) > 0 && len(h) < int(count) {
			holders, count = h, int32(len(h))
		}
	}
	return holders, count
}

// match extends the images so that pattern becomes target.
func (s *simplifier) match(pattern, target class) (ok bool) {
	switch s.fuel--; {
	case !s.movable(pattern):
		return pattern == target
	case s.image[pattern] != 0:
		return s.image[pattern] == target
	}
	g := s.graph
	s.image[pattern], s.trail = target, append(s.trail, pattern)
	p, t := s.info[pattern], s.info[target]
	if p.count == 0 {
		return pattern == target || s.move(pattern, target)
	}
	if pattern != target && g.Kind(p.example) == Record && g.Kind(t.example) == Record {
		return s.matchRecords(p.example, t.example)
	}
	if pattern != target && !g.Alike(p.example, t.example) {
		return false
	}
	g.Enter()
	for i, part := range s.partsOf(pattern) {
		if ok = s.match(part, s.partsOf(target)[i]); !ok {
			break
		}
	}
	g.Leave()
	return ok
}

// matchRecords maps the pattern's tail to the fields that only the target has.
func (s *simplifier) matchRecords(pattern, target Node) bool {
	g := s.graph
	wanted, tail := g.split(pattern)
	had, rest := g.split(target)
	if g.minus(wanted, had) != 0 {
		return false
	}
	match := func(p, t Node) bool {
		from, to := s.of(p), s.of(t)
		for len(s.image) < len(s.info) { // the target's other fields may be a new class
			s.image, s.starts = append(s.image, 0), append(s.starts, int32(len(s.holders)))
		}
		return s.match(from, to)
	}
	g.Enter()
	ok := g.common(wanted, had, match) && match(g.orEmpty(tail), g.row(g.minus(had, wanted), rest))
	g.Leave()
	return ok
}

// move follows up the mapping of a variable to something else.
func (s *simplifier) move(v, target class) bool {
	holders := s.holdersOf(v)
	if s.graph.cells[s.info[v].example].kind == Rigid || s.fuel < len(holders) {
		return false
	}
	s.fuel -= len(holders)
	s.graph.Spend(len(holders))
	for _, i := range holders {
		s.enqueue(i)
	}
	return s.match(target, target)
}

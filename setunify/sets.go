// S-Seq: two sets are equal when each member of either has an equal partner in
// the other. The search takes the members in turn, and tries each partner for
// one that has none yet, beginning with the one in the same position.
//
// Partners form a graph between the two sets. If both ends of an edge have other
// partners, the edge only adds an equation, so its unifiers are instances of
// those without it. The search never makes such a graph, and stays complete.

package setunify

import (
	"slices"

	"github.com/meettypes/meet/internal/unify"
)

// A problem is an equation between two sets. Their members are numbered together.
type problem struct {
	members []unify.Node
	left    int32 // how many of them belong to the left set
	// degree counts each member's partners, and partner has its first one.
	degree, partner []int32
	reached         int32 // the member that was last given a partner
}

type edge struct{ problem, from, to int32 }

// A choice is a point to which the search can come back, to try other partners.
type choice struct {
	task                          task
	tried                         int32
	trail, tasks, problems, edges int
}

// fewMembers is the most partners among which an equal one is looked for before
// the positional one is tried. In a wider set that would be quadratic.
const fewMembers = 16

// pose schedules the unification of two sets, once their members are simple.
func (s *solver) pose(left, right []unify.Node) {
	n := len(left) + len(right)
	s.Spend(n)
	counts := make([]int32, 2*n)
	p := problem{members: slices.Concat(left, right), left: int32(len(left)), degree: counts[:n], partner: counts[n:]}
	s.push(task{kind: cover, problem: int32(len(s.problems))})
	s.problems = append(s.problems, p)
	if !s.positional { // with only one answer wanted, S-Arrow does as well, and keeps a failure's place
		s.simplifyAll(p.members)
	}
}

// opposite returns where the set that lacks the given member begins, its size,
// and the member's position in its own set.
func (p *problem) opposite(member int32) (first, count, position int32) {
	if member < p.left {
		return p.left, int32(len(p.members)) - p.left, member
	}
	return 0, p.left, member - p.left
}

// cover finds a partner for the first member, from the task's on, that needs one.
// It leaves out the first few, which have been tried.
func (s *solver) cover(t task, tried int32) bool {
	p := &s.problems[t.problem]
	for int(t.member) < len(p.members) && p.degree[t.member] > 0 {
		t.member++
	}
	if int(t.member) == len(p.members) {
		return true
	}
	this, rest := p.members[t.member], task{kind: cover, problem: t.problem, member: t.member + 1}
	first, count, position := p.opposite(t.member)
	if lookNow := count <= fewMembers && tried == 0 || count > fewMembers && tried == 1; lookNow && !s.positional {
		s.Spend(int(count))
		if slices.ContainsFunc(p.members[first:first+count], func(that unify.Node) bool { return s.Same(this, that) }) {
			s.push(rest) // it has a partner at no cost, so any other gives only instances
			return true
		}
	}
	for ; tried < count; tried++ {
		s.Spend(1)
		other := first + (position+tried)%count
		if p.degree[other] == 1 && p.degree[p.partner[other]] > 1 {
			continue
		}
		if !s.positional && tried+1 < count {
			s.choices = append(s.choices, choice{t, tried + 1, s.Mark(), len(s.tasks), len(s.problems), len(s.edges)})
		}
		s.connect(edge{t.problem, t.member, other})
		s.push(rest)
		s.push(task{a: p.members[min(t.member, other)], b: p.members[max(t.member, other)]})
		return true
	}
	return false
}

func (s *solver) connect(e edge) {
	p := &s.problems[e.problem]
	if p.degree[e.to] == 0 {
		p.partner[e.to] = e.from
	}
	p.degree[e.to]++
	p.degree[e.from], p.partner[e.from], p.reached = 1, e.to, e.from
	s.edges = append(s.edges, e)
}

// backtrack resumes the latest choice that has a partner left to try.
func (s *solver) backtrack() bool {
	for len(s.choices) > 0 {
		c := s.choices[len(s.choices)-1]
		s.choices = s.choices[:len(s.choices)-1]
		s.Undo(c.trail)
		for _, e := range s.edges[c.edges:] {
			s.problems[e.problem].degree[e.from]--
			s.problems[e.problem].degree[e.to]--
		}
		s.tasks, s.problems, s.edges, s.agenda = s.tasks[:c.tasks], s.problems[:c.problems], s.edges[:c.edges], c.task.next
		if s.cover(c.task, c.tried) {
			return true
		}
	}
	return false
}

// The solver is the set paper's Figure 3, run on an agenda of tasks. The agenda
// is a linked list that is only added to, so a choice point saves it by saving
// its head, and the graph's trail takes back the rest. Only S-Seq has choices
// (sets.go).

package setunify

import (
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
)

type taskKind uint8

const (
	equate   taskKind = iota // a ≐ b
	merge                    // a and b have been made equal, and need not be again
	simplify                 // a must be a simple type
	collapse                 // the members of a have been made equal to b
	cover                    // a member of a set problem needs a partner
)

type task struct {
	kind            taskKind
	a, b            unify.Node
	problem, member int32
	next            int32 // the task after it, or 0
}

type solver struct {
	*unify.Graph
	// positional makes S-Seq give only its first answer.
	positional bool
	observe    func(rule string, left, right unify.Node, outcome string) // may be nil
	show       func(unify.Node) string

	tasks    []task
	agenda   int32
	problems []problem
	edges    []edge
	choices  []choice
}

func (s *solver) push(t task) {
	t.next, s.agenda = s.agenda, int32(len(s.tasks))
	s.tasks = append(unify.Room(s.tasks, 1), t)
}

// first looks for a solution of some equations.
func (s *solver) first(equations [][2]unify.Node) bool {
	s.tasks, s.agenda = append(s.tasks[:0], task{}), 0
	s.problems, s.edges, s.choices = s.problems[:0], s.edges[:0], s.choices[:0]
	for i := len(equations) - 1; i >= 0; i-- {
		s.push(task{a: equations[i][0], b: equations[i][1]})
	}
	return s.run()
}

// another looks for the next solution.
func (s *solver) another() bool { return s.backtrack() && s.run() }

func (s *solver) run() bool {
	// Without a cycle, which an occurs check that was put off may let in, there
	// are only a few tasks for each node.
	suspicious := 8 * s.Len()
	for s.agenda != 0 { // S-Empty
		t := s.tasks[s.agenda]
		s.Spend(2)
		if s.agenda = t.next; !s.perform(t) && !s.backtrack() {
			return false
		}
		if len(s.tasks) > suspicious {
			if suspicious *= 2; s.Cyclic() {
				budget.Abort(term.Errorf(term.TypeError, s.At, "a type would contain itself"))
			}
		}
	}
	return true
}

func (s *solver) perform(t task) bool {
	switch t.kind {
	case equate:
		return s.equate(s.Find(t.a), s.Find(t.b))
	case merge:
		s.Merge(t.a, t.b)
	case simplify:
		s.simplify(s.Find(t.a))
	case collapse:
		s.Link(t.a, t.b)
	case cover:
		return s.cover(t, 0)
	}
	return true
}

func (s *solver) note(rule string, left, right unify.Node, outcome string) {
	if s.observe != nil {
		s.observe(rule, left, right, outcome)
	}
}

func (s *solver) equate(a, b unify.Node) bool {
	left, right := s.Kind(a), s.Kind(b)
	switch {
	case a == b:
		s.note("S-Same", a, b, "holds")
	case left == unify.Sequence:
		return s.bind("S-SVarL", a, b, s.Members(b))
	case right == unify.Sequence:
		s.note("S-SVarR", a, b, "swap the sides")
		return s.equate(b, a)
	case left == unify.Set || right == unify.Set:
		s.note("S-Seq", a, b, "pair the members")
		s.pose(s.Members(a), s.Members(b))
	case left == unify.Var:
		return s.bind("S-TVarL", a, b, []unify.Node{b})
	case right == unify.Var:
		s.note("S-TVarR", a, b, "swap the sides")
		return s.equate(b, a)
	case left == unify.Record && right == unify.Record:
		return s.records(a, b)
	case !s.Alike(a, b):
		s.Clash = [2]unify.Node{a, b}
		return false
	default:
		s.decompose(a, b)
	}
	return true
}

// decompose is S-Arrow, and the like for a constructor.
func (s *solver) decompose(a, b unify.Node) {
	these, those := s.Parts(a), s.Parts(b)
	switch {
	case len(these) == 0:
		s.note("S-Same", a, b, "holds")
		return
	case s.Kind(a) == unify.Arrow:
		s.note("S-Arrow", a, b, "compare the domains, and the results")
	default:
		s.note("S-Con", a, b, "compare the parts")
	}
	if !s.Wide(a) && !s.Wide(b) {
		s.push(task{kind: merge, a: a, b: b})
	}
	s.Spend(len(these))
	for i := len(these) - 1; i >= 0; i-- {
		s.push(task{a: these[i], b: those[i]})
	}
}

// bind is S-TVarL and S-SVarL. The members of t must be simple, so if one is not
// yet, the equation waits until it has been made so.
func (s *solver) bind(rule string, v, t unify.Node, members []unify.Node) bool {
	if s.Kind(t) != unify.Sequence && slices.ContainsFunc(members, s.Wide) {
		s.push(task{a: v, b: t})
		s.simplifyAll(members)
		return true
	}
	if s.observe != nil {
		s.note(rule, v, t, s.show(v)+" := "+s.show(t))
	}
	return s.Bind(v, t)
}

func (s *solver) simplifyAll(ts []unify.Node) {
	s.Spend(len(ts))
	for _, t := range slices.Backward(ts) {
		if s.Wide(t) {
			s.push(task{kind: simplify, a: t})
		}
	}
}

// simplify is S-Simple, which the paper lacks. Where a type must be simple, the
// members of each intersection in it are unified, and each sequence variable
// becomes a type variable.
func (s *solver) simplify(t unify.Node) {
	if !s.Wide(t) {
		return
	}
	parts := s.Parts(t)
	if s.Kind(t) == unify.Set {
		s.note("S-Simple", t, parts[0], "the members must be equal")
		s.push(task{kind: collapse, a: t, b: parts[0]})
		for _, member := range slices.Backward(parts[1:]) {
			s.push(task{a: parts[0], b: member})
		}
	} else {
		s.Narrow(t)
	}
	s.simplifyAll(parts)
}

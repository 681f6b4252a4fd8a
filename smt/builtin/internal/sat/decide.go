package sat

// Decisions. A goal is a set of literals of which one must be true: a required
// clause, or the inputs of a true disjunction. The search meets the goals of
// its latest decisions first, and then those of the root from the newest back,
// since the newest assertion is usually what the query is about. It picks the
// literal that the theory's model already satisfies. Once conflicts show that a
// problem is hard, the variables most active in them come before any goal.

import "github.com/meettypes/meet/smt/builtin/internal/store"

type agenda struct {
	roots, goals [][]Lit
	progress

	active            store.Heap
	increment         float64
	search            int // how many have begun
	conflicts         int
	restarts, patient int // patient is the number of conflicts left before a restart
}

// progress counts the goals that are known to be met.
type progress struct{ rootsMet, goalsMet int }

const (
	easyConflicts = 40
	restartUnit   = 100
	scoreGrowth   = 1.05
	maxScore      = 1e100
)

// Begin readies the solver, which is at the root, for a new search.
func (s *Solver) Begin() {
	s.active.Clear()
	s.progress, s.conflicts, s.restarts, s.patient = progress{}, 0, 0, restartUnit
	s.search, s.increment = s.search+1, 1
}

func (s *Solver) justify(l Lit) {
	switch goal := s.needs(l); {
	case goal == nil:
	case s.AtRoot():
		s.roots, s.rootsMet = append(store.Room(s.roots), goal), 0
	default:
		s.goals = append(store.Room(s.goals), goal)
	}
}

func (s *Solver) bump(v *variable) {
	if v.scoredIn != s.search {
		v.scoredIn, v.score = s.search, 0
	}
	v.score += s.increment
}

func (s *Solver) countConflict() {
	s.conflicts++
	if s.increment *= scoreGrowth; s.increment < maxScore {
		return
	}
	s.meter.Spend(len(s.vars) / 2)
	s.increment /= maxScore
	s.active.Clear()
	for i := range s.vars {
		if s.vars[i].score /= maxScore; s.vars[i].scoredIn == s.search {
			s.active.Set(int32(i), -s.vars[i].score)
		}
	}
}

// luby returns the ith number, from 1, of 1 1 2 1 1 2 4 ….
func luby(i int) int {
	size := 1
	for size < i {
		size = 2*size + 1
	}
	if size == i {
		return (size + 1) / 2
	}
	return luby(i - size/2)
}

// Decide makes a decision, or reports that the assignment justifies every
// required clause. There must be nothing left to propagate.
func (s *Solver) Decide() bool {
	if s.conflicts >= s.patient && !s.AtRoot() {
		s.restarts++
		s.patient = s.conflicts + restartUnit*luby(s.restarts+1)
		s.Restart()
		return true
	}
	for s.conflicts > easyConflicts && s.active.Len() > 0 {
		s.meter.Spend(5)
		if l := Lit(2 * s.active.Pop()); s.IsFree(l) {
			if !s.promising(l) {
				l = l.Not()
			}
			s.Assume(l)
			return true
		}
	}
	for ; s.goalsMet < len(s.goals); s.goalsMet++ {
		if s.pursue(s.goals[s.goalsMet]) {
			return true
		}
	}
	for ; s.rootsMet < len(s.roots); s.rootsMet++ {
		if s.pursue(s.roots[len(s.roots)-1-s.rootsMet]) {
			return true
		}
	}
	return false
}

// promising guesses whether l can be made true with little work.
func (s *Solver) promising(l Lit) bool {
	if v := &s.vars[l.Var()]; !v.atom {
		return v.phase != l.Negated()
	}
	return s.theory.Holds(l)
}

// pursue assumes a literal of the goal, unless one is true already.
func (s *Solver) pursue(goal []Lit) bool {
	s.meter.Spend(1 + len(goal)/4)
	for _, l := range goal {
		if s.truth[l] {
			return false
		}
	}
	best := False
	for _, l := range goal {
		if !s.IsFree(l) {
			continue
		}
		if s.promising(l) {
			best = l
			break
		}
		if best == False {
			best = l
		}
	}
	s.Assume(best)
	return true
}

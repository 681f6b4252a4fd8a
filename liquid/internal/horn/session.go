package horn

import (
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/logic"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
)

// A Session asks one solver about implications. It keeps the hypotheses that
// successive questions share on the solver's stack, and counts work in units of
// roughly 100 ns, which unlike time are the same in every run.
type Session struct {
	Budget *budget.Budget
	Solver smt.Solver
	// Work is the work so far. Past Limit, the session aborts its budget.
	Work, Limit int

	asserted   []*smt.Term
	solverWork int
}

// queryWork is the charge for a query to a solver that does not count its work.
const queryWork = 4000

// Charge adds to the work done.
func (s *Session) Charge(work int) {
	s.Budget.Poll()
	if s.Work += work; s.Work > s.Limit {
		budget.Abort(budget.Exceeded(s.Budget.At, "SolverWork", s.Budget.Limits.SolverWork))
	}
}

// Prove reports whether the hypotheses imply goal. If they do not, it returns
// a counterexample, unless the solver cannot tell.
func (s *Session) Prove(hypotheses []*smt.Term, goal *smt.Term) (bool, *smt.Model) {
	s.Charge(20 + len(hypotheses))
	if logic.IsTrue(goal) || slices.ContainsFunc(hypotheses, logic.IsFalse) {
		return true, nil
	}
	shared := 0
	for shared < min(len(hypotheses), len(s.asserted)) && smt.Equal(hypotheses[shared], s.asserted[shared]) {
		shared++
	}
	for range s.asserted[shared:] {
		s.Solver.Pop()
	}
	s.asserted = append(s.asserted[:shared], hypotheses[shared:]...)
	for _, h := range hypotheses[shared:] {
		s.Solver.Push()
		s.Solver.Assert(h)
	}
	s.Solver.Push()
	defer s.Solver.Pop()
	s.Solver.Assert(smt.Not(goal))
	ctx := s.Budget.Context()
	status, err := s.Solver.Check(ctx)
	var model *smt.Model
	if status == smt.Sat && err == nil {
		model, err = s.Solver.Model(ctx)
	}
	if err != nil {
		s.Budget.Poll()
		budget.Abort(&term.Error{Kind: term.SolverError, Message: err.Error(), Cause: err})
	}
	if counting, ok := s.Solver.(interface{ Work() int }); ok {
		s.Work += counting.Work() - s.solverWork
		s.solverWork = counting.Work()
	} else {
		s.Work += queryWork
	}
	return status == smt.Unsat, model
}

// Filter returns the indices of the goals that the hypotheses imply. Each
// counterexample, which it passes to seen if that is not nil, drops all the
// goals that it falsifies.
func (s *Session) Filter(hypotheses, goals []*smt.Term, seen func(*smt.Model)) []int {
	var alive []int
	for i := range goals {
		alive = append(alive, i)
	}
	for len(alive) > 0 {
		all := make([]*smt.Term, len(alive))
		for i, g := range alive {
			all[i] = goals[g]
		}
		proved, model := s.Prove(hypotheses, logic.And(all...))
		if proved {
			break
		}
		before := len(alive)
		if model != nil {
			if seen != nil {
				seen(model)
			}
			s.Charge(before)
			alive = slices.DeleteFunc(alive, func(g int) bool { return !logic.IsTrue(model.Eval(goals[g])) })
		}
		if len(alive) == before { // the conjunction is too hard, but its parts may not be
			return slices.DeleteFunc(alive, func(g int) bool {
				if before == 1 {
					return true
				}
				proved, _ := s.Prove(hypotheses, goals[g])
				return !proved
			})
		}
	}
	return alive
}

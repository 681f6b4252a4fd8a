package horn

import (
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/liquid/internal/logic"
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
	// QueryLimit is the work after which the solver gives up on one question, if
	// that is known. Cuts counts the questions and searches that ran out of work.
	QueryLimit, Cuts int

	asserted   []*smt.Term
	solverWork int
	// known are the facts that asserted begins with, and depth counts each one's place.
	known []*Facts
	depth map[*Facts]int
}

// Charge adds to the work done.
func (s *Session) Charge(work int) {
	s.Budget.Poll()
	if s.Work += work; s.Work > s.Limit {
		budget.Abort(budget.Exceeded(s.Budget.At, "SolverWork", s.Budget.Limits.SolverWork))
	}
}

// workPerNode is the charge for a node of a formula that is kept.
const workPerNode = 2

// Expander is [Solution.Expander], charged for what it builds.
func (s *Session) Expander(solution Solution) func(*smt.Term) *smt.Term {
	return solution.expander(func(d Definition) {
		nodes := 0
		logic.Walk(func(*smt.Term) bool { nodes++; return true }, d.Body)
		s.Charge(workPerNode * nodes)
	})
}

// Prove reports whether the hypotheses imply goal. If they do not, it returns
// a counterexample, unless the solver cannot tell.
func (s *Session) Prove(hypotheses []*smt.Term, goal *smt.Term) (bool, *smt.Model) {
	if s.trivial(hypotheses, goal) {
		return true, nil
	}
	s.assume(0, hypotheses)
	return s.decide(goal)
}

// ProveUnder is Prove, at no cost for the older facts that the last question had too.
func (s *Session) ProveUnder(facts *Facts, goal *smt.Term) (bool, *smt.Model) {
	if logic.IsTrue(goal) {
		return true, nil
	}
	var newer []*Facts
	for ; facts != nil && s.depth[facts] == 0; facts = facts.Older {
		newer = append(newer, facts)
	}
	slices.Reverse(newer)
	kept, hypotheses := s.depth[facts], make([]*smt.Term, len(newer))
	for i, f := range newer {
		hypotheses[i] = f.Formula
	}
	if s.trivial(hypotheses, goal) {
		return true, nil
	}
	s.assume(kept, hypotheses)
	s.forget(kept)
	if s.depth == nil {
		s.depth = map[*Facts]int{}
	}
	for _, f := range newer {
		s.known = append(s.known, f)
		s.depth[f] = len(s.known)
	}
	return s.decide(goal)
}

func (s *Session) trivial(hypotheses []*smt.Term, goal *smt.Term) bool {
	s.Charge(20 + len(hypotheses))
	deep := func(p *smt.Term) bool { return p.Depth() >= smt.MaxDepth }
	if deep(goal) || slices.ContainsFunc(hypotheses, deep) {
		budget.Abort(budget.Exceeded(s.Budget.At, "Depth", smt.MaxDepth))
	}
	return logic.IsTrue(goal) || slices.ContainsFunc(hypotheses, logic.IsFalse)
}

// assume leaves on the solver's stack its first kept assertions, and then the hypotheses.
func (s *Session) assume(kept int, hypotheses []*smt.Term) {
	for ; len(hypotheses) > 0 && kept < len(s.asserted) && smt.Equal(hypotheses[0], s.asserted[kept]); kept++ {
		hypotheses = hypotheses[1:]
	}
	for range s.asserted[kept:] {
		s.Solver.Pop()
	}
	s.forget(kept)
	s.asserted = append(s.asserted[:kept], hypotheses...)
	for _, h := range hypotheses {
		s.Solver.Push()
		s.Solver.Assert(h)
	}
}

// forget keeps at most n of the known facts.
func (s *Session) forget(n int) {
	for ; len(s.known) > n; s.known = s.known[:len(s.known)-1] {
		delete(s.depth, s.known[len(s.known)-1])
	}
}

// decide asks whether the solver's stack implies goal.
func (s *Session) decide(goal *smt.Term) (bool, *smt.Model) {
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
		spent := counting.Work() - s.solverWork
		s.Work, s.solverWork = s.Work+spent, s.solverWork+spent
		if status == smt.Unknown && s.QueryLimit > 0 && spent >= s.QueryLimit {
			s.Cuts++
		}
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

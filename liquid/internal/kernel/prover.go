package kernel

import (
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/measure"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
)

// A Prover decides obligations with an SMT solver, whose stack of assertions it
// keeps in step with the facts. An answer of unknown is no proof.
type Prover struct {
	Budget   *budget.Budget
	Solver   smt.Solver
	asserted []*logic.Facts
}

// Release empties the solver's stack.
func (p *Prover) Release() {
	for ; len(p.asserted) > 0; p.asserted = p.asserted[:len(p.asserted)-1] {
		p.Solver.Pop()
	}
}

// Prove reports whether the facts imply goal.
func (p *Prover) Prove(facts *logic.Facts, goal *smt.Term) bool {
	var missing []*logic.Facts
	for ; facts != nil && (facts.Count() > len(p.asserted) || p.asserted[facts.Count()-1] != facts); facts = facts.Older {
		missing = append(missing, facts)
	}
	for ; len(p.asserted) > facts.Count(); p.asserted = p.asserted[:len(p.asserted)-1] {
		p.Solver.Pop()
	}
	if goal.Depth() >= smt.MaxDepth || slices.ContainsFunc(missing, func(f *logic.Facts) bool { return f.Formula.Depth() > smt.MaxDepth }) {
		budget.Abort(budget.Exceeded(p.Budget.At, "Depth", smt.MaxDepth))
	}
	for _, f := range slices.Backward(missing) {
		p.Solver.Push()
		p.Solver.Assert(f.Formula)
		p.asserted = append(p.asserted, f)
	}
	p.Solver.Push()
	defer p.Solver.Pop()
	p.Solver.Assert(smt.Not(goal))
	status, err := p.Solver.Check(p.Budget.Context())
	if err != nil {
		p.Budget.Poll()
		budget.Abort(&term.Error{Kind: term.SolverError, Message: err.Error(), Cause: err})
	}
	return status == smt.Unsat
}

// Implication returns a prover that leaves the solver's stack as it finds it. What is
// on that stack must be true.
func Implication(b *budget.Budget, solver smt.Solver) measure.Prover {
	return func(hypotheses []*smt.Term, goal *smt.Term) bool {
		p := &Prover{Budget: b, Solver: solver}
		defer p.Release()
		return p.Prove(nil, logic.Implies(logic.And(hypotheses...), goal))
	}
}

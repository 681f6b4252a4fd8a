package relevant

// A solver that tries a few of its assertions before all of them. It says unsat
// only if some of the assertions are, so no choice can make it wrong.

import (
	"context"
	"errors"

	"github.com/meettypes/meet/smt"
)

// A Solver is an [smt.Solver]. Make one with [New].
type Solver struct {
	smt.Solver // has all the assertions
	start      smt.Factory
	part       smt.Solver // has none between two Checks, and is nil until needed

	asserted []*smt.Term
	scopes   []int
	index    Index // of the first assertions
	checks   int
}

// New returns a solver that asks whole about all its assertions, and another,
// which it starts if it needs one, about some of them.
func New(whole smt.Solver, start smt.Factory) *Solver { return &Solver{Solver: whole, start: start} }

// Push opens a scope.
func (s *Solver) Push() {
	s.Solver.Push()
	s.scopes = append(s.scopes, len(s.asserted))
}

// Pop closes the innermost scope, which must exist.
func (s *Solver) Pop() {
	s.Solver.Pop()
	last := len(s.scopes) - 1
	s.asserted, s.scopes = s.asserted[:s.scopes[last]], s.scopes[:last]
	s.index.Truncate(len(s.asserted))
}

// Assert adds a formula to the innermost scope.
func (s *Solver) Assert(formula *smt.Term) {
	s.Solver.Assert(formula)
	s.asserted = append(s.asserted, formula)
}

// Check decides the assertions, of which the newest is taken to be the question.
func (s *Solver) Check(ctx context.Context) (smt.Status, error) {
	if len(s.asserted) > Many {
		if status, err := s.checkPart(ctx); status == smt.Unsat || err != nil {
			return status, err
		}
	}
	s.checks++
	return s.Solver.Check(ctx)
}

func (s *Solver) checkPart(ctx context.Context) (smt.Status, error) {
	for _, p := range s.asserted[s.index.Len():] {
		s.index.Push(p)
	}
	chosen := s.index.Choose(smt.Bool(true))
	if chosen == nil {
		return smt.Unknown, nil
	}
	if s.part == nil {
		part, err := s.start(ctx)
		if part == nil || err != nil {
			return smt.Unknown, err
		}
		s.part = part
	}
	s.part.Push()
	defer s.part.Pop()
	for _, at := range chosen {
		s.part.Assert(s.asserted[at])
	}
	s.checks++
	return s.part.Check(ctx)
}

// checkWork is the charge for a Check by a solver that does not count its work.
const checkWork = 4000

// Work returns the work so far, in the built-in solver's units.
func (s *Solver) Work() int {
	type counting interface{ Work() int }
	whole, ok := s.Solver.(counting)
	if !ok {
		return s.index.Work + checkWork*s.checks
	}
	if part, ok := s.part.(counting); ok {
		return s.index.Work + whole.Work() + part.Work()
	}
	return s.index.Work + whole.Work()
}

// Close closes both solvers.
func (s *Solver) Close() error {
	if s.part == nil {
		return s.Solver.Close()
	}
	return errors.Join(s.Solver.Close(), s.part.Close())
}

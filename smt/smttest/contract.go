package smttest

// The rules that the documentation of smt.Solver states.

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/meettypes/meet/smt"
)

func (s suite) scopes() error {
	positive, small, negative := smt.Gt(x, n(0)), smt.Lt(f(x), x), smt.Lt(x, n(0))
	failures := s.expect(smt.Sat)
	then := func(want smt.Status, assertions ...*smt.Term) {
		failures = errors.Join(failures, s.expect(want, assertions...))
	}
	s.Push()
	s.Assert(negative)
	then(smt.Sat, negative)
	s.Pop()
	s.Assert(positive) // x was first met in a scope that has closed
	then(smt.Sat, positive)
	s.Push()
	s.Assert(small)
	s.Push()
	s.Assert(negative)
	then(smt.Unsat)
	s.Push() // a contradiction lasts through inner scopes, and no longer than its own
	then(smt.Unsat)
	s.Pop()
	then(smt.Unsat)
	s.Pop()
	then(smt.Sat, positive, small)
	s.Push() // a scope that is never checked
	s.Assert(smt.Bool(false))
	s.Pop()
	s.Pop()
	s.Assert(smt.Not(small))
	then(smt.Sat, positive, smt.Not(small))
	return failures
}

func (s suite) models() error {
	seven := smt.And(smt.Eq(x, n(7)), smt.Eq(f(x), n(-1)))
	s.Push()
	s.Assert(seven)
	if err := s.expect(smt.Sat, seven); err != nil {
		return err
	}
	model, err := s.Model(s.ctx)
	if err != nil {
		return fmt.Errorf("a second Model: %w", err)
	}
	s.Pop()
	if _, err := s.Model(s.ctx); err == nil {
		return errors.New("a model is given after Pop")
	}
	s.Assert(smt.Lt(x, x))
	if err := s.expect(smt.Unsat); err != nil {
		return err
	}
	if _, err := s.Model(s.ctx); err == nil {
		return errors.New("a model is given after unsat")
	}
	if model.Eval(seven).Op() != smt.OpTrue {
		return errors.New("a model changes with its solver")
	}
	return nil
}

func (s suite) misuse() (failures error) {
	for _, c := range []struct {
		name   string
		misuse func(smt.Solver)
	}{
		{"Pop without Push", smt.Solver.Pop},
		{"a nil formula", func(s smt.Solver) { s.Assert(nil) }},
		{"an integer as a formula", func(s smt.Solver) { s.Assert(x) }},
		{"an ill-sorted formula in a scope since closed", func(s smt.Solver) { s.Push(); s.Assert(smt.Lt(x, p)); s.Pop() }},
	} {
		failures = errors.Join(failures, with(s.ctx, s.start, func(s suite) error {
			c.misuse(s.Solver)
			for range 2 {
				if status, err := s.Check(s.ctx); err == nil || status != smt.Unknown {
					return fmt.Errorf("%s is not reported by every later Check", c.name)
				}
			}
			return nil
		}))
	}
	return failures
}

// pigeons says that n+1 pigeons fit into n holes, which is slow to refute.
func pigeons(n int) *smt.Term {
	in := func(pigeon, hole int) *smt.Term { return smt.Var(fmt.Sprint(pigeon, " in ", hole), smt.BoolSort) }
	var clauses []*smt.Term
	for pigeon := range n + 1 {
		var somewhere []*smt.Term
		for hole := range n {
			somewhere = append(somewhere, in(pigeon, hole))
			for other := range pigeon {
				clauses = append(clauses, smt.Not(smt.And(in(pigeon, hole), in(other, hole))))
			}
		}
		clauses = append(clauses, smt.Or(somewhere...))
	}
	return smt.And(clauses...)
}

// tooLate is how long after its deadline a Check is held to have ignored it. It
// is generous, so that a busy machine does not fail a sound solver.
const tooLate = 10 * time.Second

func (s suite) cancellation() error {
	positive := smt.Gt(x, n(0))
	s.Assert(positive)
	s.Push()
	s.Assert(pigeons(12))
	for _, timeout := range []time.Duration{0, 30 * time.Millisecond} {
		ctx, cancel := context.WithTimeout(s.ctx, timeout)
		began := time.Now()
		status, err := s.Check(ctx)
		switch cancel(); {
		case time.Since(began) > tooLate:
			return errors.New("a check runs on long after its context has ended")
		case err == nil && (timeout == 0 || status == smt.Sat):
			return fmt.Errorf("got %v, want the context's error", status)
		case err != nil && (!errors.Is(err, context.DeadlineExceeded) || status != smt.Unknown):
			return fmt.Errorf("got %v and %w, want unknown and the context's error", status, err)
		}
	}
	s.Pop()
	if err := s.expect(smt.Sat, positive); err != nil {
		return fmt.Errorf("afterwards: %w", err)
	}
	s.Assert(smt.Not(positive))
	return s.expect(smt.Unsat)
}

func (s suite) concurrency() error {
	var group sync.WaitGroup
	failures := make([]error, 3)
	for i := range failures {
		group.Go(func() { failures[i] = with(s.ctx, s.start, suite.scopes) })
	}
	group.Wait()
	return errors.Join(failures...)
}

package smttest

// The suite: formulas with known answers, random scripts checked by evaluation,
// and the rules of the interface.

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/internal/random"
)

// TestSolver tests the solvers that start makes, and returns all that it finds
// wrong. It tries each operator, large numbers, awkward names, scopes, models,
// misuse, cancellation, and several solvers at once.
//
// A solver must decide the small linear formulas among them. It may say Unknown
// of the rest, and must never answer wrongly.
func TestSolver(ctx context.Context, start smt.Factory) error {
	if start == nil {
		return errors.New("smttest: the factory is nil")
	}
	var failures []error
	for _, part := range []struct {
		name string
		run  func(suite) error
	}{
		{"formulas", suite.formulas},
		{"random scripts", suite.scripts},
		{"scopes", suite.scopes},
		{"models", suite.models},
		{"misuse", suite.misuse},
		{"cancellation", suite.cancellation},
		{"concurrency", suite.concurrency},
	} {
		if err := with(ctx, start, part.run); err != nil {
			failures = append(failures, fmt.Errorf("smttest: %s: %w", part.name, err))
		}
	}
	return errors.Join(failures...)
}

// A suite is a solver under test, with the means to start more.
type suite struct {
	smt.Solver
	ctx   context.Context
	start smt.Factory
}

func with(ctx context.Context, start smt.Factory, run func(suite) error) error {
	solver, err := start(ctx)
	if err != nil {
		return err
	}
	return errors.Join(run(suite{solver, ctx, start}), solver.Close())
}

// decide checks, and for Sat makes sure that the model satisfies the assertions.
func (s suite) decide(assertions *smt.Term) (smt.Status, error) {
	status, err := s.Check(s.ctx)
	if err != nil || status != smt.Sat {
		return status, err
	}
	model, err := s.Model(s.ctx)
	if err == nil && model.Eval(assertions).Op() != smt.OpTrue {
		err = errors.New("the model does not satisfy the assertions")
	}
	return status, err
}

// expect checks for the given answer.
func (s suite) expect(want smt.Status, assertions ...*smt.Term) error {
	got, err := s.decide(smt.And(assertions...))
	if err == nil && got != want {
		err = fmt.Errorf("got %v, want %v", got, want)
	}
	return err
}

func (s suite) formulas() (failures error) {
	for _, c := range cases() {
		s.Push()
		s.Assert(c.formula)
		got, err := s.decide(c.formula)
		if err == nil && got != c.want && (got != smt.Unknown || !c.hard) {
			err = fmt.Errorf("got %v, want %v", got, c.want)
		}
		if s.Pop(); err != nil {
			failures = errors.Join(failures, fmt.Errorf("%s: %w", c.name, err))
		}
	}
	return failures
}

// scripts holds each Sat to its model, and each Unsat to a search for one.
func (s suite) scripts() error {
	source := rand.New(rand.NewPCG(1, 2))
	generator := random.Generator{Choose: source.IntN, Small: true}
	for range 15 {
		err := generator.Script().Play(func(assertions *smt.Term) error {
			status, err := s.decide(assertions)
			if err == nil && status == smt.Unsat && guessModel(assertions, source) {
				return errors.New("got unsat, but there is a model")
			}
			return err
		}, s.Solver)
		if err != nil {
			return err
		}
	}
	return nil
}

func guessModel(formula *smt.Term, source *rand.Rand) bool {
	variables := smt.Vars(formula)
	for range 200 {
		var model smt.Model
		for _, v := range variables {
			value := smt.Int(source.Int64N(9) - 4)
			if v.Sort() == smt.BoolSort {
				value = smt.Bool(source.IntN(2) == 0)
			}
			if model.Set(v, value) != nil {
				return false
			}
		}
		if model.Eval(formula).Op() == smt.OpTrue {
			return true
		}
	}
	return false
}

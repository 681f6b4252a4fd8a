package smt_test

import (
	"context"
	"errors"
	"testing"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/builtin"
	"github.com/meettypes/meet/smt/smttest"
)

// A moody solver says Unknown to every other query, or fails if it has an error.
type moody struct {
	smt.Solver
	err            error
	checks, closes int
}

func (m *moody) Check(ctx context.Context) (smt.Status, error) {
	if m.checks++; m.checks%2 == 1 || m.err != nil {
		return smt.Unknown, m.err
	}
	return m.Solver.Check(ctx)
}

func (m *moody) Close() error {
	m.closes++
	return m.Solver.Close()
}

func (m *moody) start(context.Context) (smt.Solver, error) {
	m.Solver = builtin.New()
	return m, nil
}

var errMissing, errBroken = errors.New("missing"), errors.New("broken")

func missing(context.Context) (smt.Solver, error) { return nil, errMissing }

func TestPortfolioConformance(t *testing.T) {
	fresh := func(ctx context.Context) (smt.Solver, error) { return new(moody).start(ctx) }
	if err := smttest.TestSolver(t.Context(), smt.Portfolio(missing, fresh, fresh, builtin.Config{}.Start)); err != nil {
		t.Error(err)
	}
}

func TestPortfolioDropsFailuresAndStartsOnlyWhatItNeeds(t *testing.T) {
	broken, spare := &moody{err: errBroken}, new(moody)
	solver, err := smt.Portfolio(broken.start, builtin.Config{}.Start, spare.start)(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for range 2 {
		if status, err := solver.Check(t.Context()); status != smt.Sat {
			t.Errorf("got %v, %v", status, err)
		}
	}
	if solver.Close(); broken.checks != 1 || broken.closes != 1 || spare.Solver != nil {
		t.Errorf("the broken member is %+v, and the spare one %+v", broken, spare)
	}
}

func TestPortfolioReportsEveryFailure(t *testing.T) {
	solver, err := smt.Portfolio(missing, (&moody{err: errBroken}).start)(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if _, err := solver.Check(t.Context()); !errors.Is(err, errMissing) || !errors.Is(err, errBroken) {
		t.Errorf("got %v", err)
	}
	for _, members := range [][]smt.Factory{nil, {missing, nil}} {
		if _, err := smt.Portfolio(members...)(t.Context()); err == nil {
			t.Errorf("a portfolio of %d starts with one missing", len(members))
		}
	}
}

//go:build z3 && cgo

package z3_test

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/smttest"
	"github.com/meettypes/meet/smt/z3"
)

func TestConformance(t *testing.T) {
	if err := smttest.TestSolver(t.Context(), z3.Start); err != nil {
		t.Error(err)
	}
}

// An interrupt may land before, inside or after any call, and must reach no later Check.
func TestInterruptAtAnyMoment(t *testing.T) {
	solver, err := z3.Start(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer solver.Close()
	x := smt.Var("x", smt.IntSort)
	solver.Assert(smt.Gt(x, smt.Int(0)))
	for i := range 60 {
		solver.Push()
		solver.Assert(smt.Lt(smt.Div(x, smt.Int(int64(i+2))), smt.Int(0)))
		ctx, cancel := context.WithTimeout(t.Context(), time.Duration(i)*10*time.Microsecond)
		status, err := solver.Check(ctx)
		if cancel(); status != smt.Unsat && !errors.Is(err, context.DeadlineExceeded) {
			t.Fatalf("got %v, %v", status, err)
		}
		solver.Pop()
		if status, err := solver.Check(t.Context()); status != smt.Sat {
			t.Fatalf("afterwards: got %v, %v", status, err)
		}
	}
}

func TestDeepFormula(t *testing.T) {
	solver, err := z3.Start(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer solver.Close()
	x := smt.Var("x", smt.IntSort)
	sum := x
	for range 20_000 {
		sum = smt.Neg(sum)
	}
	solver.Assert(smt.Lt(sum, x))
	if status, err := solver.Check(t.Context()); status != smt.Unsat {
		t.Errorf("got %v, %v", status, err)
	}
}

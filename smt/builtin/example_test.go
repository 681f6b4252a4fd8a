package builtin_test

import (
	"context"
	"fmt"
	"log"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/builtin"
)

// To prove a goal, assert its negation and expect unsat.
func Example() {
	ctx := context.Background()
	solver := builtin.New()
	defer solver.Close()
	x, y := smt.Var("x", smt.IntSort), smt.Var("y", smt.IntSort)
	solver.Assert(smt.And(smt.Gt(x, y), smt.Ge(y, smt.Int(0))))

	for _, goal := range []*smt.Term{smt.Gt(smt.Mul(x, x), smt.Mul(y, y)), smt.Gt(x, smt.Int(1))} {
		solver.Push()
		solver.Assert(smt.Not(goal))
		status, err := solver.Check(ctx)
		if err != nil {
			log.Fatal(err)
		}
		if status == smt.Unsat {
			fmt.Println(goal, "holds")
		} else if model, err := solver.Model(ctx); err == nil {
			fmt.Println(goal, "fails at x =", model.Eval(x))
		}
		solver.Pop()
	}
	// Output:
	// x * x > y * y holds
	// x > 1 fails at x = 1
}

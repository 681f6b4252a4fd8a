package z3_test

import (
	"context"
	"fmt"
	"log"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/builtin"
	"github.com/meettypes/meet/smt/z3"
)

// This program uses Z3 if it is built with it, and the builtin solver otherwise.
func ExampleStart() {
	ctx := context.Background()
	solver, err := smt.Portfolio(z3.Start, builtin.Config{}.Start)(ctx)
	if err != nil {
		log.Fatal(err)
	}
	defer solver.Close()
	solver.Assert(smt.Eq(smt.Mod(smt.Var("n", smt.IntSort), smt.Int(2)), smt.Int(-1)))
	fmt.Println(solver.Check(ctx))
	// Output: sat <nil>
}

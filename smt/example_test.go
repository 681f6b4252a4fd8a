package smt_test

import (
	"context"
	"fmt"
	"log"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/builtin"
)

func Example() {
	ctx := context.Background()
	i, length := smt.Var("i", smt.IntSort), smt.Apply("len", smt.IntSort, smt.Var("a", smt.IntSort))
	solver := builtin.New()
	defer solver.Close()
	solver.Assert(smt.And(smt.Le(smt.Int(0), i), smt.Le(i, length), smt.Eq(length, smt.Int(3))))
	solver.Assert(smt.Not(smt.Lt(i, length)))
	status, err := solver.Check(ctx)
	if err != nil {
		log.Fatal(err)
	}
	model, err := solver.Model(ctx)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(status, "with i =", model.Eval(i))
	// Output: sat with i = 3
}

func ExampleSubstitute() {
	v, n := smt.Var("v", smt.IntSort), smt.Var("n", smt.IntSort)
	fmt.Println(smt.Substitute(smt.Ge(smt.Mul(v, v), n), func(variable *smt.Term) *smt.Term {
		if variable.Name() == "v" {
			return smt.Add(n, smt.Int(1))
		}
		return nil
	}))
	// Output: (n + 1) * (n + 1) >= n
}

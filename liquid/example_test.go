package liquid_test

import (
	"context"
	"fmt"
	"log"

	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
	"github.com/meettypes/meet/types"
)

func ExampleConfig_Infer() {
	v, zero := smt.Var(term.ValueVar, smt.IntSort), smt.Int(0)
	config := liquid.Config{Qualifiers: []*smt.Term{smt.Gt(v, zero), smt.Lt(v, zero)}}

	var at term.At
	result, err := config.Infer(context.Background(), at.Lambda("x", at.Call("/", at.Var("x"), at.Var("x"))))
	if err != nil {
		log.Fatal(err)
	}
	for _, arm := range types.Members(result.Typing.Type) {
		fmt.Println(arm)
	}
	// Output:
	// x:{v:int | v > 0} -> {v:int | v > 0}
	// x:{v:int | v < 0} -> {v:int | v > 0}
}

func ExampleConfig_Verify() {
	ctx := context.Background()
	for _, source := range []string{
		"let main n = 100 / (n * n + 1)",
		"let main n = 100 / (n + 1)",
	} {
		program, err := syntax.ParseProgram(ctx, "share.ml", []byte(source))
		if err != nil {
			log.Fatal(err)
		}
		report, err := liquid.Config{}.Verify(ctx, program)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(report.Verdict, report.Input, report.Diagnostics.Err())
	}
	// Output:
	// safe [] <nil>
	// unsafe [-1] share.ml:1:14: division by zero
}

func ExampleConfig_Replay() {
	ctx := context.Background()
	program, _ := syntax.ParseProgram(ctx, "", []byte(`val double : x:int -> {v > x} let double x = x + x`))
	var config liquid.Config
	report, _ := config.Verify(ctx, program)
	fmt.Println(report.Verdict, report.Entry, report.Input)
	fmt.Println(config.Replay(ctx, program, report))
	// Output:
	// unsafe double [0]
	// 1:1: the result of double breaks its refinement: 0 is not {v:int | v > x}, where x = 0
}

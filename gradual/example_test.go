package gradual_test

import (
	"context"
	"fmt"
	"log"

	"github.com/meettypes/meet/gradual"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/term/syntax"
)

func ExampleConfig_Infer() {
	ctx := context.Background()
	t, err := syntax.ParseTerm(ctx, `\x : int /\ dyn . x x`)
	if err != nil {
		log.Fatal(err)
	}
	for result, err := range (gradual.Config{}).Infer(ctx, t) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(result.Typing)
	}
	// Output:
	// int /\ dyn -> dyn
	// dyn -> dyn
}

func ExampleConfig_ElaborateProgram() {
	ctx := context.Background()
	p, err := syntax.ParseProgram(ctx, "double.ml", []byte("let main (x : dyn) = x * 2"))
	if err != nil {
		log.Fatal(err)
	}
	elaborated, err := gradual.Config{}.ElaborateProgram(ctx, p)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(elaborated.Program)
	fmt.Println(elaborated.Run(ctx, eval.Config{}, eval.Int(21)))
	_, err = elaborated.Run(ctx, eval.Config{}, eval.Bool(true))
	fmt.Println(err)
	// Output:
	// let main x = ((x : dyn) : int) * 2
	// 42 <nil>
	// double.ml:1:22: `x` should have type int, but is the bool true
}

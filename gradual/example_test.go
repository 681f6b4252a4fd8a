package gradual_test

import (
	"context"
	"fmt"
	"log"

	"github.com/meettypes/meet/gradual"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/term/syntax"
	"github.com/meettypes/meet/types"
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

// The host's box holds one value, which a cast checks at once.
func ExampleHostType() {
	ctx := context.Background()
	a := &types.Var{Name: "a"}
	boxOf := func(t types.Type) types.Type { return &types.Con{Name: "box", Args: []types.Type{t}} }
	config := gradual.Config{
		Env: &term.Env{
			Types:      map[string]int{"box": 1},
			Primitives: map[string]types.Type{"box": types.Func(a, boxOf(a)), "count": types.Func(boxOf(types.Int()), types.Int())},
		},
		Types: map[string]gradual.HostType{"box": {
			Convert: func(v eval.Value, args eval.Lens) (eval.Value, error) {
				contents, err := args.Read(0, v.Data().(eval.Value))
				return eval.Host(contents), err
			},
		}},
	}
	program, err := syntax.ParseProgram(ctx, "", []byte(`let b = box ("x" : dyn);; count b`))
	if err != nil {
		log.Fatal(err)
	}
	elaborated, err := config.ElaborateProgram(ctx, program)
	if err != nil {
		log.Fatal(err)
	}
	_, err = elaborated.Run(ctx, eval.Config{Primitives: map[string]eval.Primitive{
		"box":   {Arity: 1, Func: func(args []eval.Value) (eval.Value, error) { return eval.Host(args[0]), nil }},
		"count": {Arity: 1, Func: func(args []eval.Value) (eval.Value, error) { return args[0].Data().(eval.Value), nil }},
	}})
	fmt.Println(err)
	// Output: 1:33: a part of `b` should have type int, but is the string "x"
}

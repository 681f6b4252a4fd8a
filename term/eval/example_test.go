package eval_test

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/term/syntax"
)

func ExampleConfig_Eval() {
	var at term.At
	square := at.Lambda("x", at.Call("*", at.Var("x"), at.Var("x")))
	fmt.Println(eval.Config{}.Eval(context.Background(), at.Apply(square, at.Int(1<<40))))
	// Output: 1208925819614629174706176 <nil>
}

func ExampleConfig_Run() {
	ctx := context.Background()
	p, _ := syntax.ParseProgram(ctx, "mean.ml", []byte(`let rec sum = function [] -> 0 | x :: r -> x + sum r
let mean l = sum l / List.length l
let main l = (mean l, l)`))
	fmt.Println(eval.Config{}.Run(ctx, p, eval.List(eval.Int(2), eval.Int(6))))

	_, err := eval.Config{}.Run(ctx, p, eval.List())
	if failure, ok := errors.AsType[*term.Error](err); ok {
		fmt.Println(failure)
		for _, call := range failure.Related {
			fmt.Println(call.Span.Position()+":", call.Message)
		}
	}
	// Output:
	// (4, [2; 6]) <nil>
	// mean.ml:2:14: division by zero
	// mean.ml:3:15: in this call of mean
}

func ExamplePrimitive() {
	config := eval.Config{Primitives: map[string]eval.Primitive{
		"shout": {Arity: 1, Func: func(args []eval.Value) (eval.Value, error) {
			return eval.String(strings.ToUpper(args[0].Text())), nil
		}},
	}}
	fmt.Println(config.Eval(context.Background(), term.At{}.Call("shout", &term.String{Value: "hello"})))
	// Output: "HELLO" <nil>
}

func ExampleCall() {
	ctx := context.Background()
	config := eval.Config{Primitives: map[string]eval.Primitive{
		"twice": {Arity: 2, Func: func(args []eval.Value) (eval.Value, error) {
			f, x := args[0], args[1]
			return eval.Call(f, x, func(y eval.Value) (eval.Value, error) { return eval.Call(f, y, nil), nil }), nil
		}},
	}}
	t, _ := syntax.ParseTerm(ctx, "twice (fun n -> n * 10) 3")
	fmt.Println(config.Eval(ctx, t))
	// Output: 300 <nil>
}

func ExampleReplay() {
	ctx := context.Background()
	t, _ := syntax.ParseTerm(ctx, "if Random.bool () then read_int () else 0")
	fmt.Println(eval.Config{Input: eval.Replay(eval.Bool(true), eval.Int(42))}.Eval(ctx, t))
	// Output: 42 <nil>
}

func ExampleMachine() {
	ctx := context.Background()
	p, _ := syntax.ParseProgram(ctx, "", []byte("let rec main n = if n = 0 then true else main (n - 2)"))
	machine, _ := eval.Config{}.Load(ctx, p)
	for _, n := range []int64{10, 11} {
		if v, err := machine.Run(ctx, 1000, eval.Int(n)); err != nil {
			fmt.Println(n, term.Errors(err)[0].Message)
		} else {
			fmt.Println(n, v)
		}
	}
	// Output:
	// 10 true
	// 11 the Steps limit of 1000 is exceeded
}

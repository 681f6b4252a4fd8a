package shape_test

import (
	"context"
	"fmt"

	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
)

func ExampleSchemes() {
	ctx := context.Background()
	p, _ := syntax.ParseProgram(ctx, "demo.ml", []byte("let twice f x = f (f x)\nlet cells = Array.make 3 []\nlet bad = twice 1"))
	bindings, err := shape.Schemes(ctx, p, nil, term.Limits{})
	for _, b := range bindings {
		fmt.Println(b.Name, ":", b.Scheme)
	}
	fmt.Println(err)
	// Output:
	// twice : 'a. ('a -> 'a) -> 'a -> 'a
	// cells : '_weak1 list array
	// demo.ml:3:17: this expression has type int, but 'a -> 'a is expected
}

func ExampleInfo_TypeOf() {
	var at term.At
	use := at.Var("id")
	p := &term.Program{Decls: []term.Decl{
		at.Define("id", at.Lambda("x", at.Var("x"))),
		at.Define("one", at.Apply(use, at.Int(1))),
	}}
	info, _ := shape.Infer(context.Background(), p, nil, term.Limits{})
	fmt.Println(info.TypeOf(use))
	// Output: int -> int
}

func ExampleConfig_trace() {
	ctx := context.Background()
	p, _ := syntax.ParseProgram(ctx, "", []byte("let f x = not x\nlet n = f 1"))
	lowered, _ := shape.Lower(ctx, p, nil, term.Limits{})
	shape.Config{Trace: func(s term.Step) {
		fmt.Printf("%s: %s; %s\n", s.Span.Position(), s.Constraint, s.Outcome)
	}}.Check(ctx, lowered)
	// Output:
	// 1:7: 'a -> 'b = 'c; both are 'a -> 'b
	// 1:15: 'a = bool; both are bool
	// 1:11: bool = 'b; both are bool
	// 2:11: int = bool; fails
}

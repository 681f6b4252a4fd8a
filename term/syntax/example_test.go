package syntax_test

import (
	"context"
	"fmt"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
	"github.com/meettypes/meet/types"
)

func ExampleParseProgram() {
	src := []byte("let ok = 1\nlet r = lazy 0\nlet pair = (1, 2\n")
	_, err := syntax.ParseProgram(context.Background(), "demo.ml", src)
	for _, e := range term.Errors(err) {
		fmt.Printf("%s (%s)\n", e, e.Kind)
	}
	// Output:
	// demo.ml:2:9: lazy values are not supported: `lazy` (unsupported)
	// demo.ml:3:17: expected `)`, found the end of the input (syntax)
}

func ExampleParseTerm() {
	t, err := syntax.ParseTerm(context.Background(), `λx : Int ∩ Dyn. * x x`)
	fmt.Println(term.Format(t), err)
	// Output: fun (x : int /\ dyn) -> x * x <nil>
}

func ExampleParseType() {
	t, err := syntax.ParseType(context.Background(), `x:{ν ≥ 0} → {v > x}`)
	fmt.Println(t, err)
	// Output: x:{v:int | v >= 0} -> {v:int | v > x} <nil>
}

func ExampleParsePredicate() {
	p, err := syntax.ParsePredicate(context.Background(), `(0 ≤ v) ∧ (v < len ⋆)`)
	fmt.Println(p, err)
	// Output: 0 <= v && v < len _ <nil>
}

// A host's constructors can be used in source text once the Env declares them.
func ExampleConfig() {
	a := &types.Var{Name: "a"}
	option := &types.Con{Name: "option", Args: []types.Type{a}}
	parser := syntax.Config{Env: &term.Env{
		Types: map[string]int{"option": 1},
		Constructors: map[string]term.Constructor{
			"None": {Result: option},
			"Some": {Args: []types.Type{a}, Result: option},
		},
	}}
	t, err := parser.ParseTerm(context.Background(), "function (Some (x)) -> x | None -> 0")
	fmt.Println(term.Format(t), err)
	// Output: function Some x -> x | None -> 0 <nil>
}

package types_test

import (
	"context"
	"fmt"

	"github.com/meettypes/meet/types"
)

func ExampleInstance() {
	a, b := &types.Var{Name: "a"}, &types.Var{Name: "b"}
	general := types.Typing{Context: map[string]types.Type{"f": types.Func(a, b)}, Type: types.Func(a, b)}
	specific := types.Typing{
		Context: map[string]types.Type{"f": types.Intersect(types.Func(types.Int(), types.Bool()), types.Unit())},
		Type:    types.Func(types.Int(), types.Bool()),
	}
	fmt.Println(general)
	fmt.Println(specific)
	fmt.Println(types.Instance(context.Background(), specific, general))
	// Output:
	// f : 'a -> 'b |- 'a -> 'b
	// f : (int -> bool) /\ unit |- int -> bool
	// ['a := int, 'b := bool] true <nil>
}

func ExampleEquivalent() {
	a, b := &types.Var{Name: "a"}, &types.Var{Name: "b"}
	redundant := types.Typing{Type: types.Func(types.Intersect(a, b), b)}
	fmt.Println(redundant)
	fmt.Println(types.Equivalent(context.Background(), redundant, types.Typing{Type: types.Func(a, a)}))
	// Output:
	// 'a /\ 'b -> 'b
	// true <nil>
}

func ExampleRank() {
	both := types.Intersect(types.Int(), types.Bool())
	fmt.Println(types.Rank(types.Int()), types.Rank(both), types.Rank(types.Func(both, types.Int())))
	// Output: 0 1 2
}

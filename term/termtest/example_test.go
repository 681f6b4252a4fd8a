package termtest_test

import (
	"context"
	"fmt"

	"github.com/google/go-cmp/cmp"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/termtest"
	"github.com/meettypes/meet/types"
)

// The function under test is Damas-Milner inference, which is sound for rank 2
// but neither complete nor principal.
func ExampleLaws() {
	laws := termtest.Laws{
		Language: termtest.Language{System: termtest.Rank2, Without: termtest.Everything},
		Infer:    inferML,
		Cases:    200,
	}
	fmt.Println(laws.Sound(context.Background()))
	fmt.Println(laws.Principal(context.Background()))
	// Output:
	// <nil>
	// not principal: fun x y -> y x x
	//   inferred 'a -> ('a -> 'a -> 'b) -> 'b
	//   but it also has 'a /\ 'b -> ('a -> 'b -> 'c) -> 'c, which does not follow
}

// In a test, call Draw inside rapid.Check in place of Example.
func ExampleLanguage_Samples() {
	fmt.Println(termtest.Language{System: termtest.Rank2, Size: 3}.Samples().Example(13))
	fmt.Println(termtest.Language{System: termtest.Gradual, Size: 3}.Samples().Example(9))
	for _, arm := range types.Members(termtest.Language{System: termtest.Liquid, Size: 3}.Samples().Example(0).Typing.Type) {
		fmt.Println(arm)
	}
	// Output:
	// fun x y -> x x : ('a -> 'b) /\ 'a -> 'c -> 'b
	// fun (x : dyn) (y : dyn) -> y : dyn -> dyn -> dyn
	// x:int -> int
	// x:{v:int | v >= 0} -> {v:int | v <= 0}
	// x:{v:int | v <= 0} -> {v:int | v >= 0}
}

func ExampleLanguage_Types() {
	for rank := range 3 {
		fmt.Println(termtest.Language{}.Types(rank).Example(2))
	}
	// Output:
	// int
	// 'c /\ 'd /\ bool
	// int /\ 'a -> 'b
}

func ExampleEquateTerms() {
	var at term.At
	fmt.Println(cmp.Equal(at.Lambda("x", at.Var("x")), at.Lambda("y", at.Var("y")), termtest.EquateTerms()))
	fmt.Println(cmp.Equal(at.Lambda("x", at.Var("x")), at.Lambda("y", at.Var("x")), termtest.EquateTerms()))
	// Output:
	// true
	// false
}

func ExampleEquateTypes() {
	a, b := &types.Var{Name: "a"}, &types.Var{Name: "b"}
	want := types.Func(types.Intersect(a, types.Int()), a)
	fmt.Println(cmp.Equal(want, types.Func(types.Intersect(types.Int(), b, b), b), termtest.EquateTypes()))
	fmt.Println(cmp.Equal(want, types.Func(types.Intersect(types.Int(), b), a), termtest.EquateTypes()))
	// Output:
	// true
	// false
}

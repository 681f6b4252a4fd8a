package setunify_test

import (
	"context"
	"fmt"
	"log"

	"github.com/meettypes/meet/setunify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

func ExampleConfig_Infer() {
	var at term.At
	result, err := setunify.Config{}.Infer(context.Background(), at.Lambda("x", at.Lambda("y", at.Call("x", at.Var("x")))))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Typing)
	// Output: ('a -> 'b) /\ 'a -> ''c -> 'b
}

// These are the paper's Examples 3 and 4.
func ExampleConfig_Generate() {
	var (
		at     term.At
		config setunify.Config
	)
	self, identity := at.Lambda("x", at.Call("x", at.Var("x"))), at.Lambda("y", at.Var("y"))
	typing, constraints, err := config.Generate(context.Background(), at.Apply(self, identity))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("type:", typing)
	for _, c := range constraints {
		fmt.Println(c)
	}
	for answer, err := range config.Solve(context.Background(), constraints) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println("solved:", answer.ApplyTyping(typing))
	}
	// Output:
	// type: 'a
	// 'b ≐ ''c -> 'a
	// ''c ≐ 'd
	// 'b /\ 'd ≐ ('e -> 'e) /\ ('f -> 'f)
	// solved: 'f -> 'f
	// solved: 'e -> 'e
}

func ExampleConfig_Unify() {
	unknowns := types.Intersect(&types.Var{Name: "a"}, &types.Var{Name: "b"})
	for answer, err := range (setunify.Config{}).Unify(context.Background(), unknowns, types.Intersect(types.Int(), types.Bool())) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(answer)
	}
	// Output:
	// ['a := int, 'b := bool]
	// ['a := bool, 'b := int]
}

// A program of another module, which gives one term to every engine.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/meettypes/meet/gradual"
	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/rank2"
	"github.com/meettypes/meet/setunify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

func must[Result any](r Result, err error) Result {
	if err != nil {
		log.Fatal(err)
	}
	return r
}

func main() {
	var at term.At
	ctx, t := context.Background(), at.Apply(at.Lambda("x", at.Var("x")), at.Bool(true))
	fmt.Println(must(rank2.Config{}.Infer(ctx, t)).Typing)
	fmt.Println(must(setunify.Config{}.Infer(ctx, t)).Typing)
	for r, err := range (gradual.Config{}).Infer(ctx, t) {
		fmt.Println(must(r, err).Typing)
	}
	fmt.Println(types.Erase(must(liquid.Config{}.Infer(ctx, t)).Typing.Type))
}

//go:build js && wasm

// Wasm gives the playground's worker one function, meetAnswer, from JSON to JSON.
package main

import (
	"context"
	"syscall/js"

	"github.com/meettypes/meet/examples/playground/internal/answer"
)

func main() {
	answerer := answer.New()
	js.Global().Set("meetAnswer", js.FuncOf(func(_ js.Value, args []js.Value) any {
		return answerer.JSON(context.Background(), args[0].String())
	}))
	select {}
}

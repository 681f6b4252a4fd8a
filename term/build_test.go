package term_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/meettypes/meet/gradual"
	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/rank2"
	"github.com/meettypes/meet/setunify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// Here f is used at two types, and the second call lacks an argument.
func ExampleAt_Func() {
	var at term.At
	both := func(args ...term.Term) term.Term {
		f := at.Func(at.Params("x", "f"), at.Tuple(at.Invoke(at.Var("f"), at.Var("x")), at.Invoke(at.Var("f"), at.Bool(true))))
		return at.Invoke(f, args...)
	}
	identity := at.Func(at.Params("y"), at.Var("y"))

	result, _ := rank2.Config{}.Infer(context.Background(), both(at.Int(1), identity))
	fmt.Println(result.Typing)
	_, err := rank2.Config{}.Infer(context.Background(), both(at.Int(1)))
	fmt.Println(term.Errors(err)[0].Arity())
	// Output:
	// int * bool
	// 2 1 true
}

func ExampleFuncParts() {
	t := term.FuncType([]types.Type{types.Int(), types.Bool()}, term.FuncType(nil, types.String()))
	params, result, _ := term.FuncParts(t)
	fmt.Println(params, result)
	// Output: [int bool] unit -> string
}

func TestEveryEngineCountsArguments(t *testing.T) {
	var at term.At
	for name, infer := range map[string]func(*term.Program) error{
		"rank2":    func(p *term.Program) error { _, err := rank2.Config{}.InferProgram(t.Context(), p); return err },
		"setunify": func(p *term.Program) error { _, err := setunify.Config{}.InferProgram(t.Context(), p); return err },
		"gradual":  func(p *term.Program) error { _, err := gradual.Config{}.InferProgram(t.Context(), p); return err },
		"liquid":   func(p *term.Program) error { _, err := liquid.Config{}.InferProgram(t.Context(), p); return err },
	} {
		for takes := range 3 {
			for given := range 4 {
				args := []term.Term{at.Unit(), at.Unit(), at.Unit()}[:given]
				err := infer(&term.Program{Decls: []term.Decl{
					at.DefineRec("anything", at.Lambda("x", at.Call("anything", at.Var("x")))),
					at.Define("f", at.Func(at.Params("a", "b")[:takes], at.Call("anything", at.Unit()))),
					at.Define("g", at.Func(nil, at.Invoke(at.Var("f"), args...))),
				}})
				countedTakes, countedGiven := takes, takes
				if err != nil {
					countedTakes, countedGiven, _ = term.Errors(err)[0].Arity()
				}
				if countedTakes != takes || countedGiven != given || (err == nil) != (takes == given) {
					t.Errorf("%s, %d arguments for %d: counted %d for %d in %v", name, given, takes, countedGiven, countedTakes, err)
				}
			}
		}
	}
}

func TestBuilders(t *testing.T) {
	var at term.At
	got := term.Format(at.Seq(
		at.While(at.Field(at.Record(at.FieldValue("on", at.Bool(true))), "on"), at.Seq()),
		at.Construct("Some", at.List(at.Float(1), at.Float(0.5))),
	))
	if want := "while {on = true}.on do () done; Some [1.; 0.5]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

package term_test

import (
	"context"
	"errors"
	"fmt"

	"github.com/meettypes/meet/term"
)

// A host builds terms with positions in its own files.
func ExampleAt() {
	at := term.At{File: "main.go", Start: term.Pos{Line: 7, Column: 2}}
	double := at.Lambda("x", at.Call("+", at.Var("x"), at.Var("x")))
	fmt.Println(double.Position(), term.Format(double))
	// Output: main.go:7:2 fun x -> x + x
}

func ExampleValidate() {
	at := term.At{File: "main.go", Start: term.Pos{Line: 7, Column: 2}}
	err := term.Validate(context.Background(), at.Lambda("x", nil), nil, term.Limits{})
	if e, ok := errors.AsType[*term.Error](err); ok {
		fmt.Printf("%s (%s)\n", e, e.Kind)
	}
	// Output: main.go:7:2: a term is nil (syntax)
}

func ExampleInspect() {
	var at term.At
	term.Inspect(at.If(at.Var("c"), at.Int(1), at.Int(2)), func(n term.Node) bool {
		fmt.Printf("%T\n", n)
		return true
	})
	// Output:
	// *term.If
	// *term.Var
	// *term.Int
	// *term.Int
}

func ExampleFreeNames() {
	var at term.At
	for _, v := range term.FreeNames(at.Lambda("x", at.Call("+", at.Var("x"), at.Var("y")))) {
		fmt.Println(v.Name)
	}
	// Output:
	// +
	// y
}

func ExampleAbbreviate() {
	var at term.At
	fmt.Println(term.Abbreviate(at.Call("print_int", at.Call("succ", at.Int(41))), 16))
	// Output: print_int (succ…
}

func ExampleProgram_String() {
	var at term.At
	fmt.Print(&term.Program{Decls: []term.Decl{
		at.DefineRec("spin", at.Lambda("x", at.Call("spin", at.Var("x")))),
		&term.Expression{Term: at.Let("b", at.Bool(true), at.Call("spin", at.Unit()))},
	}})
	// Output:
	// let rec spin x = spin x;;
	// let b = true in spin ()
}

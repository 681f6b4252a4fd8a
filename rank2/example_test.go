package rank2_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/meettypes/meet/rank2"
	"github.com/meettypes/meet/term"
)

func ExampleConfig_Infer() {
	var at term.At
	both := &term.Tuple{Elems: []term.Term{at.Call("f", at.Int(1)), at.Call("f", at.Var("z"))}}
	result, err := rank2.Config{}.Infer(context.Background(), at.Lambda("f", both))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Typing)
	// Output: z : 'a |- (int -> 'b) /\ ('a -> 'c) -> 'b * 'c
}

func ExampleResult_TypeOf() {
	var at term.At
	x := at.Var("x")
	use := at.Lambda("f", &term.Tuple{Elems: []term.Term{at.Call("f", at.Int(1)), at.Call("f", at.Bool(true))}})
	result, err := rank2.Config{}.Infer(context.Background(), at.Apply(use, at.Lambda("x", x)))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.TypeOf(context.Background(), x))
	// Output: int /\ bool <nil>
}

func ExampleConfig_Check() {
	var (
		at     term.At
		config rank2.Config
	)
	ctx := context.Background()
	result, err := config.Infer(ctx, at.Lambda("x", at.Call("x", at.Var("x"))))
	if err != nil {
		log.Fatal(err)
	}
	derivation, err := result.Derivation(ctx)
	if err != nil {
		log.Fatal(err)
	}
	for d := derivation; len(d.Premises) > 0; d = d.Premises[0] {
		fmt.Println(d.Rule, d.Typing)
	}
	fmt.Println(config.Check(ctx, derivation))
	// Output:
	// T-AbsI ('a -> 'b) /\ 'a -> 'b
	// T-App x : ('a -> 'b) /\ 'a |- 'b
	// <nil>
}

func ExampleConfig_Link() {
	var (
		at      term.At
		config  rank2.Config
		modules []*rank2.Module
	)
	ctx := context.Background()
	for _, definition := range []term.Decl{
		at.Define("id", at.Lambda("x", at.Var("x"))),
		at.Define("one", at.Call("id", at.Int(1))),
	} {
		module, err := config.Compile(ctx, &term.Program{Decls: []term.Decl{definition}})
		if err != nil {
			log.Fatal(err)
		}
		var file bytes.Buffer
		if err := module.Save(ctx, &file); err != nil {
			log.Fatal(err)
		}
		if module, err = config.Load(ctx, "typings.json", file.Bytes()); err != nil {
			log.Fatal(err)
		}
		fmt.Println("apart:", module.Results()[0].Typing)
		modules = append(modules, module)
	}
	linked, err := config.Link(ctx, modules...)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("linked:", linked.Results()[1].Typing)
	// Output:
	// apart: 'a -> 'a
	// apart: id : int -> 'a |- 'a
	// linked: int
}

func ExampleConfig_Workspace() {
	ctx, at := context.Background(), term.At{}
	id := at.Define("id", at.Lambda("x", at.Var("x")))
	one := at.Define("one", at.Apply(at.Var("id"), at.Int(1)))
	w := rank2.Config{}.Workspace()
	show := func(edit error) {
		changed, err := w.Update(ctx)
		if err := errors.Join(edit, err); err != nil {
			log.Fatal(err)
		}
		for _, answer := range changed {
			fmt.Println(answer.Results[0].Name, ":", answer.Results[0].Typing)
		}
	}
	show(errors.Join(w.Add(id), w.Add(one)))
	// The type stays as it was, so one is not inferred again.
	show(w.Replace(id, at.Define("id", at.Lambda("y", at.Var("y")))))
	// Output:
	// id : 'a -> 'a
	// one : int
	// id : 'a -> 'a
}

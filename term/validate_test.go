package term_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
	"github.com/meettypes/meet/types"
)

var at term.At

func parse(t *testing.T, src string) *term.Program {
	t.Helper()
	p, err := syntax.ParseProgram(t.Context(), "", []byte(src))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func checkError(t *testing.T, err error, kind term.ErrorKind, message string) {
	t.Helper()
	if e, ok := errors.AsType[*term.Error](err); !ok || e.Kind != kind || !strings.Contains(e.Error(), message) {
		t.Errorf("got %v, want the %s error %q", err, kind, message)
	}
}

func TestValidateProgram(t *testing.T) {
	for src, want := range map[string]string{
		"fun (x, x) -> x":                       "1:9: x is bound twice",
		"let a = 1 and a = 2":                   "1:15: a is bound twice",
		"function [x] | [] -> 1":                "1:11: x must be bound on both sides of |",
		"let rec (a, b) = (1, 2)":               "1:9: let rec binds only names, not patterns",
		"let rec l = 1 :: l":                    "1:18: recursive values are not supported: l is not a function, so it cannot use l",
		"(1 : nat)":                             "1:1: the type nat is not declared",
		"(1 : list)":                            "1:1: the type list takes 1 argument, and is given 0",
		"external f : {g v > 0}":                "1:1: the function g is not declared for use in predicates",
		"let f = 1 val f : int":                 "1:11: the signature of f has no definition after it; to declare a primitive, write external",
		"let f (x, x) = 1\nlet g (y, y) = free": "1:11: x is bound twice\n2:11: y is bound twice",
		"val f : int let (f, _) = (1, 2)":       "",
		"let rec n = (fun n -> n) 1":            "",
		"fun x x -> function [y] | [_; y] -> y": "",
	} {
		got := ""
		if err := term.ValidateProgram(t.Context(), parse(t, src), nil, term.Limits{}); err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("%s\n got %s\nwant %s", src, got, want)
		}
	}
}

type foreign struct{ *term.Var }

// No malformed tree passes, and none troubles the functions that take any tree.
func TestMalformedTrees(t *testing.T) {
	x := func() term.Term { return at.Var("x") }
	taking := func(p term.Pattern) term.Term { return &term.Lambda{Param: p, Body: x()} }
	typed := func(t types.Type) term.Term { return &term.Annotated{Term: x(), Type: t} }
	for message, trees := range map[string][]term.Term{
		"a term is nil": {
			nil, (*term.App)(nil), &term.App{Func: x()}, &term.App{Func: (*term.Var)(nil), Arg: x()}, at.Call("+", nil, nil),
			at.Lambda("x", (*term.Lambda)(nil)), at.Let("x", nil, x()), at.If(x(), x(), (*term.Unit)(nil)), &term.And{}, &term.Or{},
			&term.Match{}, &term.List{Elems: []term.Term{nil}}, &term.Seq{}, &term.Assert{}, &term.Annotated{},
		},
		"a number is nil":  {&term.Int{}, taking(&term.Int{})},
		"a pattern is nil": {taking(nil), taking((*term.VarPattern)(nil)), taking(&term.OrPattern{}), taking(&term.AliasPattern{})},
		"a case is nil":    {&term.Function{Cases: []*term.Case{nil}}},
		"a binding is nil": {&term.Let{Rec: true, Bindings: []*term.Binding{nil}}},
		"a type is nil":    {typed(nil), typed(&types.Arrow{}), typed(types.List((*types.Var)(nil)))},
		"predicate is nil": {typed(&types.Refined{Name: "v", Base: types.Int()})},
		"a name is empty":  {at.Var(""), at.Lambda("", x()), typed(&types.Var{})},
		"at least one":     {&term.Function{}, &term.Let{Body: x()}},
		"two or more":      {&term.Tuple{}, taking(&term.TuplePattern{}), typed(&types.Con{Name: types.TupleName})},
		"has no members":   {typed(&types.Intersection{})},
		"library's own":    {foreign{at.Var("x")}, foreign{}},
	} {
		for _, tree := range trees {
			checkError(t, term.Validate(t.Context(), tree, nil, term.Limits{}), term.SyntaxError, message)
			term.FreeNames(tree)
			term.Inspect(tree, func(term.Node) bool { return true })
			if term.Format(tree) == "" && message != "a name is empty" {
				t.Errorf("%#v prints as nothing", tree)
			}
		}
	}
	checkError(t, term.ValidateProgram(t.Context(), nil, nil, term.Limits{}), term.SyntaxError, "the program is nil")
	for _, d := range []term.Decl{nil, (*term.Definition)(nil), (*term.Signature)(nil), &term.Qualifiers{Predicates: []*smt.Term{nil}}} {
		checkError(t, term.ValidateProgram(t.Context(), &term.Program{Decls: []term.Decl{d}}, nil, term.Limits{}), term.SyntaxError, "is nil")
	}
}

func doubled(times int) term.Term {
	var t term.Term = at.Unit()
	for range times {
		t = &term.Tuple{Elems: []term.Term{t, t}}
	}
	return t
}

func TestEndlessTrees(t *testing.T) {
	cycle := &term.Assert{}
	cycle.Cond = cycle
	checkError(t, term.Validate(t.Context(), cycle, nil, term.Limits{}), term.LimitError, "Depth limit of 250000")
	checkError(t, term.Validate(t.Context(), doubled(60), nil, term.Limits{Steps: 1e5}), term.LimitError, "Steps limit of 100000")
	huge := types.Int()
	for range 60 {
		huge = types.Tuple(huge, huge)
	}
	checkError(t, term.Validate(t.Context(), &term.Annotated{Term: at.Unit(), Type: huge}, nil, term.Limits{}), term.LimitError, "TypeSize")
	if text := term.Format(cycle); !strings.HasSuffix(text, "assert (assert …") {
		t.Errorf("a cycle prints as …%s", text[len(text)-30:])
	}
	if got := term.Abbreviate(doubled(60), 5); got != "((((…" {
		t.Errorf("a doubled tree is abbreviated to %s", got)
	}
}

func TestValidateIsCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	go cancel()
	err := term.Validate(ctx, doubled(60), nil, term.Limits{Steps: 1 << 30})
	if checkError(t, err, term.LimitError, "cancelled"); !errors.Is(err, context.Canceled) {
		t.Errorf("%v does not wrap the context's error", err)
	}
}

func TestMalformedEnvironments(t *testing.T) {
	a := &types.Var{Name: "a"}
	for message, env := range map[string]*term.Env{
		`Types["int"]: a built-in type`:      {Types: map[string]int{"int": 0}},
		`Types["t"]: the number of argument`: {Types: map[string]int{"t": -1}},
		`Primitives["p"]: a type is nil`:     {Primitives: map[string]types.Type{"p": nil}},
		`Functions["f"]: a function in a`:    {Functions: map[string]types.Type{"f": types.Func(types.Func(a, a), a)}},
		`Constructors["C"]: 'a occurs in an`: {Constructors: map[string]term.Constructor{"C": {Args: []types.Type{a}, Result: types.Int()}}},
	} {
		checkError(t, term.Validate(t.Context(), at.Unit(), env, term.Limits{}), term.SyntaxError, message)
	}
}

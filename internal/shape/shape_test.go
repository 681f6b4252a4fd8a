package shape_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
	"github.com/meettypes/meet/types"
)

func parse(t testing.TB, src string) *term.Program {
	t.Helper()
	p, err := syntax.ParseProgram(t.Context(), "", []byte(src))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// report returns a line for each name, and then for each error.
func report(bindings []shape.Binding, err error) (lines []string) {
	for _, b := range bindings {
		lines = append(lines, b.Name+" : "+b.Scheme.Type.String())
	}
	for _, e := range term.Errors(err) {
		lines = append(lines, e.Error())
	}
	return lines
}

// plain holds programs that are OCaml too, with the type of the last name.
var plain = map[string]string{
	"let s f g x = f x (g x)":                                      "('a -> 'b -> 'c) -> ('a -> 'b) -> 'a -> 'c",
	"let p = let id x = x in (id 1, id true)":                      "int * bool",
	"let f x = let g y = (x, y) in (g 1, g ())":                    "'a -> ('a * int) * ('a * unit)",
	"let rec map f = function [] -> [] | x :: r -> f x :: map f r": "('a -> 'b) -> 'a list -> 'b list",
	"let rec f x = g x and g y = f 1":                              "int -> 'a",
	"let f () = assert false":                                      "unit -> 'a",
	"let f (x : 'a) (y : 'a) = x + 1":                              "int -> int -> int",
	"let f = function (x, []) | (_, [x]) -> x | _ -> 0":            "int * int list -> int",
	"let f = function [] as l -> l | _ :: _ -> [1]":                "'a list -> int list",
	"let p = match (fun x -> x) with id -> (id 1, id true)":        "int * bool",
	"let f x = x; 1":                                               "'a -> int",
	// The value restriction, and OCaml's relaxation of it.
	"let id x = x let f = id id":                         "'_weak1 -> '_weak1",
	"let id x = x let f = id id let n = f 1 let g = f":   "int -> int",
	"let id x = x let l = id []":                         "'a list",
	"let id x = x let f = id (fun _ -> [])":              "'_weak1 -> 'a list",
	"let a = Array.make 1 []":                            "'_weak1 list array",
	"let f = let n = 1 in fun x -> x":                    "'a -> 'a",
	"let f = let n = 1 + 1 in fun x -> x":                "'_weak1 -> '_weak1",
	"let f = if 1 < 2 then (fun x -> x) else fun x -> x": "'a -> 'a",
	"let f = print_int 1; fun x -> x":                    "'a -> 'a",
}

func TestSchemes(t *testing.T) {
	for src, want := range plain {
		bindings, err := shape.Schemes(t.Context(), parse(t, src), nil, term.Limits{})
		if err != nil || bindings[len(bindings)-1].Scheme.Type.String() != want {
			t.Errorf("%s: got %q, want %s", src, report(bindings, err), want)
		}
	}
}

func TestErrorsAndDeclarations(t *testing.T) {
	for src, want := range map[string][]string{
		"let f x = x x":                       {"1:13: this expression has type 'a -> 'b, but 'a is expected, so a type would contain itself"},
		"let x = y":                           {"1:9: the name y is not defined"},
		"let x = 1 2":                         {"1:9: this expression has type int; it is not a function, so it cannot be applied"},
		"let x = succ 1 2":                    {"1:9: this function has type int -> int; it takes 1 argument, but is given 2"},
		"let f g = (g 1, g true)":             {"1:19: this expression has type bool, but int is expected"},
		"let f = function 1 -> 1 | true -> 2": {"1:27: this pattern fits values of type bool, but the value has type int"},
		"let a = Array.make 1 [] let () = a.(0) <- [1] let () = a.(0) <- [true]": {
			"a : int list array", "1:66: this expression has type bool, but int is expected"},
		// A definition that fails leaves no trace, and causes no second error.
		"let a = Array.make 1 []\nlet b = a.(0) <- [1]; 1 + true\nlet c = b + 1\nlet d = not 1": {
			"a : '_weak1 list array", "2:27: this expression has type bool, but int is expected", "4:13: this expression has type int, but bool is expected"},
		"val f : {v > 0} -> int let f x = x":        {"f : int -> int"},
		"val f : 'a -> 'a let f x = x + 1":          {"1:22: f has the shape int -> int, but its signature has the shape 'a -> 'a, which asks for more"},
		"val f : bool -> int let f x = x + 1":       {"1:25: f has the shape int -> int, but its signature has the shape bool -> int"},
		"external e : 'a -> 'a let p = (e 1, e ())": {"p : int * unit"},
		"let f (x : dyn) = x":                       {"1:7: the type dyn needs the gradual engine"},
	} {
		if diff := cmp.Diff(want, report(shape.Schemes(t.Context(), parse(t, src), nil, term.Limits{}))); diff != "" {
			t.Errorf("%s:\n%s", src, diff)
		}
	}
}

func TestEveryPartHasAShapeThatFits(t *testing.T) {
	p := parse(t, "let rec map f = function [] -> [] | x :: r -> f x :: map f r let main n = let id x = x in map (fun (a, b) -> id a + b) [(id n, 1)]")
	info, err := shape.Infer(t.Context(), p, nil, term.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	for _, d := range p.Decls {
		term.Inspect(d, func(n term.Node) bool {
			switch n := n.(type) {
			case *term.App:
				if want := types.Func(info.TypeOf(n.Arg), info.TypeOf(n)); !types.Equal(info.TypeOf(n.Func), want) {
					t.Errorf("%s has the shape %s, want %s", term.Format(n.Func), info.TypeOf(n.Func), want)
				}
			case term.Term, term.Pattern:
				if info.TypeOf(n) == nil {
					t.Errorf("%s has no shape", term.Format(n))
				}
			}
			return true
		})
	}
	if got := info.Generalized(p.Decls[0].(*term.Definition).Bindings[0]); len(got) != 2 {
		t.Errorf("map quantifies %v, want two variables", got)
	}
}

// families holds programs of n parts, on which a naive inference is quadratic.
var families = map[string]func(n int) string{
	"definitions": func(n int) string { return "let f x = x\n" + strings.Repeat("let f x = f (f x)\n", n) },
	"lets":        func(n int) string { return "let main x = " + strings.Repeat("let x = (fun y -> y) x in ", n) + "x" },
	"lambdas":     func(n int) string { return "let f = " + strings.Repeat("fun x -> ", n) + "x" },
	"nested lists": func(n int) string {
		return "let f x = " + strings.Repeat("let x = [x] in ", n) + "x"
	},
	"arguments": func(n int) string { return "let f g x = g" + strings.Repeat(" x", n) },
}

// Steps count work, so a limit in proportion to the size shows the time to be linear.
func TestWorkIsLinear(t *testing.T) {
	const n, stepsEach = 10_000, 100
	for name, source := range families {
		if _, err := shape.Infer(t.Context(), parse(t, source(n)), nil, term.Limits{Steps: n * stepsEach}); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestLimits(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, test := range []struct {
		ctx    context.Context
		src    string
		limits term.Limits
		want   string
	}{
		{t.Context(), "let f x = (x, x)\n" + strings.Repeat("let f x = f (f x)\n", 40), term.Limits{}, "the TypeSize limit"},
		{t.Context(), "let main = let f x = (x, x) in " + strings.Repeat("let f x = f (f x) in ", 40) + "f", term.Limits{}, "the TypeSize limit"},
		{t.Context(), "let f x = [x]\n" + strings.Repeat("let f x = f (f x)\n", 40), term.Limits{Depth: 5000}, "the Depth limit"},
		{t.Context(), families["lets"](1000), term.Limits{Steps: 10_000}, "the Steps limit"},
		{cancelled, "let x = 1", term.Limits{}, "cancelled"},
	} {
		info, err := shape.Infer(test.ctx, parse(t, test.src), nil, test.limits)
		if e, ok := errors.AsType[*term.Error](err); info != nil || !ok || e.Kind != term.LimitError || !strings.Contains(e.Message, test.want) {
			t.Errorf("%.40s: got %v, want %s", test.src, err, test.want)
		}
	}
}

func TestMalformedProgram(t *testing.T) {
	p := &term.Program{Decls: []term.Decl{term.At{}.Define("x", &term.App{})}}
	if info, err := shape.Infer(t.Context(), p, nil, term.Limits{}); info != nil || err == nil || term.Errors(err)[0].Kind != term.SyntaxError {
		t.Errorf("got %v, want a syntax error", err)
	}
}

func BenchmarkInfer(b *testing.B) {
	for _, name := range slices.Sorted(maps.Keys(families)) {
		for _, n := range []int{1000, 10_000, 100_000} {
			b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
				p := parse(b, families[name](n))
				b.ReportAllocs()
				for b.Loop() {
					if _, err := shape.Infer(b.Context(), p, nil, term.Limits{}); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}

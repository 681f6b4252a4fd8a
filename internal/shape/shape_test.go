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

	"github.com/meettypes/meet/internal/core"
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
	"let f (None as n) = (n = Some 1, n = Some true)":    "'a option -> bool * bool",
	"type ('a, 'b) r = {a : 'a; b : 'b option} let f = function {b = None} as r -> r | {a} -> {a; b = Some 1}": "('a, 'b) r -> ('a, int) r",
	"type 'a r = {mutable a : 'a option} let f = function {a = None} as r -> r | _ -> {a = Some 1}":            "int r -> int r",
	"let p = match (fun x -> x) with id -> (id 1, id true) | exception _ -> (1, true)":                         "int * bool",
	"let f = function (Error _ as e), _ | _, (Error _ as e) -> e | _ -> Ok 1":                                  "('a, 'b) result * ('c, 'b) result -> (int, 'b) result",
	// Declared types have variances.
	"type 'a t = A of 'a list let id x = x let v = id (A [])":                                  "'a t",
	"type 'a t = A of ('a -> int) let id x = x let v = id (A (fun _ -> 1))":                    "'_weak1 t",
	"type 'a t = {mutable x : 'a} let v = {x = []}":                                            "'_weak1 list t",
	"type 'a t = {x : 'a; n : int} let f r = {r with x = r.n}":                                 "'a t -> int t",
	"let f = function None as n -> n | Some _ -> Some 1":                                       "'a option -> int option",
	"exception E of int let f g = try g () with E n -> n":                                      "(unit -> int) -> int",
	"exception E of int let f g = match g () with exception E n -> n | true -> 1 | false -> 0": "(unit -> bool) -> int",
	"let f a = for i = 0 to 3 do a.(i) <- 'c' done; while false do () done":                    "char array -> unit",
	"let t = let p (q : _ list) = List.length q in (p [1], p [true])":                          "int * int",
	"let rec size : 'a. 'a list -> int = function [] -> 0 | _ :: t -> 1 + size [t]":            "'a list -> int",
	"let f (x : 'b) = let k : 'a. 'a -> 'b = fun _ -> x in (k 1, k ())":                        "'a -> 'a * 'a",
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
		"val f : {v > 0} -> int let f x = x":                         {"f : int -> int"},
		"val f : 'a -> 'a let f x = x + 1":                           {"1:22: f has the shape int -> int, but its signature has the shape 'a -> 'a, which asks for more"},
		"val f : bool -> int let f x = x + 1":                        {"1:25: f has the shape int -> int, but its signature has the shape bool -> int"},
		"external e : 'a -> 'a let p = (e 1, e ())":                  {"p : int * unit"},
		"val size : 'a list -> int let rec size l = size [l]":        {"size : 'a list -> int"},
		"let rec f : 'a. 'a -> 'b = fun x -> x":                      {"1:9: f has the shape 'a -> 'a, but its signature has the shape 'a -> 'b, which asks for more"},
		"let f x = let g : 'a. 'a -> 'a = fun _ -> x in 1":           {"1:15: g has the shape 'a -> 'b, but its signature has the shape 'a -> 'a, and it is not polymorphic here"},
		"val f : dyn let f = 1":                                      {"f : int", "1:1: the type dyn needs the gradual engine"},
		"let port r = r.port + 1 let a = port {port = 1; up = true}": {"port : {port : int; ..'a} -> int", "a : int"},
		"let f (x : 'r) (y : {a : int; ..'r}) = 1":                   {"1:16: 'r stands both for a type and for the other fields of a record"},
		// The cycle is too long for the occurs check that unification makes at once.
		"let f x = x = " + strings.Repeat("[", 60) + "x" + strings.Repeat("]", 60): {"1:75: this expression has type 'a" + strings.Repeat(" list", 60) + ", but 'a is expected, so a type would contain itself"},
		"let f (x : dyn) = x": {"1:7: the type dyn needs the gradual engine"},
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
}

// A name's shape, with what a use has for its quantified variables, is the shape of that use.
func TestInstancesGiveTheShapesOfUses(t *testing.T) {
	p, err := shape.Lower(t.Context(), parse(t, `
		let rec map f = function [] -> [] | x :: r -> f x :: map f r
		let rec size : 'a. 'a list -> int = function [] -> 0 | _ :: t -> 1 + size [t]
		let rec same : 'a. 'a list -> int = fun _ -> same []
		let port r = r.port
		let n = size (map port [{port = 1}]) + port {port = 1; up = true}`), nil, term.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	info, err := shape.Check(t.Context(), p, term.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	var quantified []int
	var polymorphic []string
	for _, d := range p.Decls {
		quantified = append(quantified, len(info.GeneralizedAt(d.Bindings[0])))
		core.Inspect(d.Bindings[0].Value, func(e core.Term) bool {
			v, ok := e.(*core.Var)
			if !ok || v.Binder.Scheme != nil {
				return true
			}
			s := types.Substitution{}
			for name, typ := range info.InstanceAt(v) {
				s[types.Var{Name: name}] = typ
			}
			if len(s) > 0 {
				polymorphic = append(polymorphic, v.Binder.Name)
			}
			if got := s.Apply(info.TypeOfBinder(v.Binder)); !types.Equal(got, info.TypeOf(v)) {
				t.Errorf("%s is instantiated to %s, and has the shape %s", v.Binder.Name, got, info.TypeOf(v))
			}
			return true
		})
	}
	if !slices.Equal(quantified, []int{2, 1, 1, 2, 0}) || !slices.Equal(polymorphic, []string{"size", "size", "map", "port", "port"}) {
		t.Errorf("the definitions quantify %v variables, and the polymorphic uses are %v", quantified, polymorphic)
	}
}

// each joins what a format gives for 0 to n-1.
func each(n int, format string) string {
	var all strings.Builder
	for i := range n {
		fmt.Fprintf(&all, format, i)
	}
	return all.String()
}

func TestPredicatesSettleShapes(t *testing.T) {
	for src, want := range map[string]string{
		"let g s (j : {v = s + 1}) = 1":                                                      "int -> int -> int",
		"let g b (j : {b || v > 0}) = 1":                                                     "bool -> int -> int",
		"let g s (j : {v : 'a list | v = s}) = 1":                                            "'a list -> 'a list -> int",
		"let g s (j : {v = len s}) = 1":                                                      "'a -> int -> int",
		"let g s (j : {v = s + 1}) = not s":                                                  "bool -> int -> bool",
		"let rec sum = function [] -> 0 | x :: r -> x + sum r let g l (j : {v = sum l}) = 1": "int list -> int -> int",
	} {
		info, err := shape.Infer(t.Context(), parse(t, src), nil, term.Limits{})
		if err != nil {
			t.Fatalf("%s: %v", src, err)
		}
		if got := info.Bindings[len(info.Bindings)-1].Scheme.Type.String(); got != want {
			t.Errorf("%s: got %s, want %s", src, got, want)
		}
	}
}

func TestLimitHidesNoOtherDefinition(t *testing.T) {
	src := "let f x = (x, x)\n" + strings.Repeat("let f x = f (f x)\n", 40) + "let last = 1"
	bindings, err := shape.Schemes(t.Context(), parse(t, src), nil, term.Limits{TypeSize: 1000})
	if len(term.Errors(err)) != 1 || bindings[len(bindings)-1].Name != "last" {
		t.Errorf("got %q", report(bindings, err))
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
	"fields": func(n int) string {
		return "let r = {" + each(n/10, "f%d = [1];") + "}\nlet g r = [" + each(n/10, "r.f%d;") + "]\n" + each(n/10, "let x = r.f%d\n")
	},
	"updates": func(n int) string { return "let f r = " + each(n/10, "let r = {r with f%d = 1} in ") + "r" },
	"constructors": func(n int) string {
		return "type t = " + each(n, "| C%d of int ") + "let f = function " + each(n, "| C%d n -> n ")
	},
	"arguments": func(n int) string { return "let f g x = g" + strings.Repeat(" x", n) },
}

// Steps count work, so a limit in proportion to the size shows the time to be linear.
func TestWorkIsLinear(t *testing.T) {
	const n, stepsEach = 10_000, 400 // a node of the graph counts for 10, and so does one of the core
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
		_, err := shape.Infer(test.ctx, parse(t, test.src), nil, test.limits)
		if e, ok := errors.AsType[*term.Error](err); !ok || e.Kind != term.LimitError || !strings.Contains(e.Message, test.want) {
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

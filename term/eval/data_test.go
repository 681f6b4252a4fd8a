package eval_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
)

// programs has declarations, each with an expression that means the same in OCaml.
var programs = [][2]string{
	{"type t = B of int | A | C of int * int | D", "(List.sort compare [C (1, 2); D; B 3; A], (function C _ -> 1 | A _ -> 2 | _ -> 3) A)"},
	{"type a = { x : int; y : int } type b = { x : int }", "({ y = 1; x = 2 }, { x = 3 }, compare { y = 1; x = 2 } { y = 2; x = 1 })"},
	{"module A = struct type t = W of int type r = { f : int; g : t } module B = struct type u = U end end", "(A.W (-1), { A.f = 1; g = A.W 2 }, A.B.U)"},
	{"module A = struct type t = W module B = struct type u = U end end open A", "(W, B.U)"},
	{"let x = 1 module A = struct let x = 2 end module B = struct open A let y = x end module C = B open C", "(x, y)"},
	{"let length = 1 and rev = 2 open List let rev = 3 module L = List", "(length [1], rev, L.map succ [1], Stdlib.List.hd [1], Stdlib.(1 + 1))"},
	{"exception E let old = E ;;\nexception E", "((try raise old with E -> 1 | _ -> 2), old = E)"},
	{"open Stdlib", "(false & 1 / 0 = 0, true or 1 / 0 = 0, let (&) a b = b in false & 1)"},
	{"open Stdlib", "(false && 1 / 0 = 0, try raise Stdlib.Exit with Exit -> Some 1 = Option.Some 1)"},
	{"type t = { mutable next : t option }", "let a = { next = None } in a.next <- Some a; (a, compare a a, a == a, a == { next = Some a })"},
	{"", "(1e15, 0.1 +. 0.2, 1e-5, -0., Some (-1.), Some neg_infinity, Some nan, 1. /. 3., '\\200', '\"', \"'\", [||] == [||])"},
	{"", "(min nan 1., max nan 1., (1, nan) < (2, nan), [nan] <> [nan], compare nan neg_infinity, let f x = x in compare f f)"},
	{"", "match (try 1 with _ -> 2) with exception Exit -> 3 | _ -> raise Exit"},
	{"", "let fs = ref [] and n = ref 0 in while (let k = !n in fs := (fun () -> k) :: !fs; k < 2) do incr n done; List.map (fun f -> f ()) !fs"},
	{"type a = A | X and b = Y | A", "(A < X)"},
}

func TestProgramsAgainstOCaml(t *testing.T) {
	for _, p := range programs {
		compareWithOCaml(t, p[0], p[1:])
	}
}

func TestExceptions(t *testing.T) {
	c := withLibrary()
	c.Primitives = map[string]eval.Primitive{"broken": {Arity: 1, Func: func([]eval.Value) (eval.Value, error) { return eval.Unit(), errors.New("broken") }}}
	check(t, c, map[string]string{
		"try\n  assert false with Assert_failure place -> place":                         `("", 2, 2)`,
		"try (match 1 with 0 -> (\"\", 0, 0)) with Match_failure (f, l, _) -> (f, l, 0)": `("", 1, 0)`,
		"exception E of int ;; raise (E 1)":                                              "failure 1:23: the exception E 1 is not caught",
		"try (try 1 + 2 / 0 with Exit -> 0) with Not_found -> 1":                         "failure 1:14: division by zero",
		"try broken () with _ -> ()":                                                     "failure 1:5: broken",
		"try 1 + true with _ -> 0":                                                       "type 1:5: an integer is needed here, but the value is true",
		"raise (Some 1)":                                                                 "type 1:1: an exception is needed here, but the value is Some 1",
		"let rec f n = if n = 0 then raise Exit else try f (n - 1) with Not_found -> 0 ;; try f 300000 with Exit -> 1": "1",
	})
	c.CallDepth = 10
	check(t, c, map[string]string{"let rec go n = try if n = 0 then 0 else raise Exit with Exit -> go (n - 1) ;; go 1000": "0"})
}

func TestUncaughtExceptionHasItsCalls(t *testing.T) {
	const src = "let third l = 1 + List.nth l 3\nlet all ls = try List.map third ls with Exit -> []\nlet main () = List.length (all [[1; 2; 3; 4]; [1; 2]])"
	_, err := withLibrary().Run(t.Context(), parse(t, src))
	e := term.Errors(err)[0]
	got := []string{e.Name + " at " + e.Span.Position()}
	for _, r := range e.Related {
		got = append(got, r.Span.Position()+" "+r.Message)
	}
	if diff := cmp.Diff([]string{"Failure at 1:19", "2:18 in this call of List.map", "3:28 in this call of all"}, got); diff != "" {
		t.Error(diff)
	}
}

func TestStructuralRecords(t *testing.T) {
	check(t, eval.Config{}, map[string]string{
		"let r = {b = 1; a = true} in (r, {r with b = \"s\"}, r = {a = true; b = 1})":         `({a = true; b = 1}, {a = true; b = "s"}, true)`,
		"let r = {{a = 1} with +a = true} in (r.a, {r with -a}.a, {{r with a = ()} with -a})": "(true, 1, {a = 1})",
		"match {{a = 1} with +b = 2} with {b = 1} -> 0 | {a; b} -> a + b":                     "3",
		"{{contents = 1} with -contents}":                                                     "{}",
		"{a = 1}.b":                                                                           "type 1:1: a record with the field b is needed here, but the value is {a = 1}",
		"{a = 1}.a <- 2":                                                                      "type 1:1: the field a is not mutable",
		"{a = 1} = {b = 1}":                                                                   "type 1:1: {a = 1} cannot be compared with {b = 1}",
		"type t = {a : int} ;; {{a = 1} with -a}":                                             "type 1:23: a structural record is needed here, but the value is {a = 1}",
	})
}

func TestStuckOnData(t *testing.T) {
	check(t, eval.Config{}, map[string]string{
		"type a = W let w = W type a = W ;; match w with W -> 0": "type 1:49: a value of type a/2 is needed here, but the value is W",
		"type t = C of int * int ;; C 1":                         "type 1:28: the constructor C takes 2 arguments, but is given 1",
		"if true then Nope else None":                            "type 1:14: the constructor Nope is not declared",
		"type t = {a : int; b : int} ;; {a = 1}":                 "type 1:32: these are not the fields of the type t",
		"module List = struct end ;; List.hd [1]":                "type 1:29: the name List.hd is not defined",
		"open Lists":                     "type 1:1: the module Lists is not defined",
		"List.(hd [1])":                  "1",
		"{a = 1}.M.a":                    "type 1:1: the field M.a is not declared",
		"module A = struct end open A.B": "type 1:23: the module A.B is not defined",
	})
}

func TestLargeAndCyclicValues(t *testing.T) {
	var variant strings.Builder
	for i := range 10_000 {
		fmt.Fprintf(&variant, " | C%d", i)
	}
	const knot = "type t = N of t ref | E let knot () = let r = ref E in r := N r; N r ;; "
	c := withLibrary()
	c.Limits.Steps = 1_000_000
	check(t, c, map[string]string{
		"type t =" + variant.String() + " ;; max C9999 C10": "C9999",
		knot + "knot ()":            "N {contents = N <cycle>}",
		knot + "knot () = knot ()":  "limit 1:73: the Steps limit of 1000000 is exceeded",
		knot + "knot () == knot ()": "false",
		"while true do () done":     "limit 1:7: the Steps limit of 1000000 is exceeded",
	})
}

type unknownTerm struct{ *term.Unit }

func TestUnknownNodeIsRefused(t *testing.T) {
	if v, err := (eval.Config{}).Eval(t.Context(), unknownTerm{&term.Unit{}}); err == nil {
		t.Errorf("got %v, want an error", v)
	}
}

func TestValuesFromTheHost(t *testing.T) {
	node := &eval.Constructor{Type: "M.t", Module: "M", Name: "Node", Rank: 1}
	point := &eval.Constructor{Type: "p", Labels: []string{"y", "x"}, Mutable: []bool{true, false}}
	const src = `module M = struct type t = Leaf | Node of char * float end type p = {mutable y : int; x : int}
		let main n p r = p.y <- p.x + r.a; (n = M.Node ('a', 1.5), p, match n with M.Node (c, _) -> c | M.Leaf -> ' ')`
	args := []eval.Value{node.Make(eval.Char('a'), eval.Float(1.5)), point.Make(eval.Int(0), eval.Int(2)), eval.Record([]string{"b", "a"}, []eval.Value{eval.Unit(), eval.Int(3)})}
	if got, want := result(t, eval.Config{}, src, args...), "(true, {y = 5; x = 2}, 'a')"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got, want := args[0].With(eval.Char('b'), eval.Float(2)).String(), "M.Node ('b', 2.)"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// A scaled lens shows each integer multiplied, and refuses to store what it cannot divide.
type scaled int64

func (s scaled) Read(_ int, v eval.Value) (eval.Value, error) {
	n, _ := v.Int64()
	return eval.Int(n * int64(s)), nil
}

func (s scaled) Write(_ int, v eval.Value) (eval.Value, error) {
	n, _ := v.Int64()
	if n%int64(s) != 0 {
		return v, term.Errorf(term.BlameError, term.Span{}, "%d is no multiple of %d", n, s)
	}
	return eval.Int(n / int64(s)), nil
}

func TestViews(t *testing.T) {
	c := withLibrary()
	c.Primitives = map[string]eval.Primitive{"scale": {Arity: 2, Func: func(args []eval.Value) (eval.Value, error) {
		n, _ := args[0].Int64()
		return eval.View(args[1], scaled(n)), nil
	}}}
	check(t, c, map[string]string{
		"let a = [|1; 2|] in let v = scale 2 (scale 5 a) in v.(0) <- 30; (a, v, v == a, v = [|30; 20|], Array.to_list v, match v with [|_; x|] -> x | _ -> 0)": "([|3; 2|], [|30; 20|], true, true, [30; 20], 20)",
		"let r = ref 1 in let v = scale 3 r in v := !v + 3; (r, v, v == r, compare v (ref 6), let {contents} = v in contents)":                                 "({contents = 2}, {contents = 6}, true, 0, 6)",
		"try incr (scale 2 (ref 1)) with _ -> ()": "blame 1:5: 3 is no multiple of 2",
	})
}

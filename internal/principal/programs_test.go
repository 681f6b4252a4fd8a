package principal_test

import (
	"flag"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/rank2"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/stdlib"
	"github.com/meettypes/meet/term/syntax"
	"github.com/meettypes/meet/types"
)

var update = flag.Bool("update", false, "rewrite the expectations in testdata")

// whole has the library, and state for the programs that use it.
var whole = rank2.Config{Env: &term.Env{Library: stdlib.Library(), State: term.StatefulIfUsed}}

func TestExamples(t *testing.T) {
	for pattern, config := range map[string]rank2.Config{"testdata/*.txt": {}, "testdata/library/*.txt": whole} {
		files, _ := filepath.Glob(pattern)
		for _, file := range files {
			testenv.CheckExamples(t, file, *update, func(source string) []string {
				p := parse(t, source)
				if _, err := agree(t.Context(), config, p); err != nil {
					t.Errorf("%s\n%v", source, err)
				}
				return report(engines(config)[0].program(t.Context(), p))
			})
		}
	}
}

func FuzzParseAndInfer(f *testing.F) {
	for _, e := range append(testenv.Examples(f, "testdata/*.txt"), testenv.Examples(f, "testdata/library/*.txt")...) {
		f.Add(e.Source)
	}
	config := rank2.Config{Env: whole.Env, Limits: term.Limits{Steps: 300_000, TypeSize: 2_000, Typings: 50}}
	f.Fuzz(func(t *testing.T, source string) {
		if p, err := syntax.ParseProgram(t.Context(), "", []byte(source)); err == nil {
			if _, err := agree(t.Context(), config, p); err != nil {
				t.Fatal(err)
			}
		}
	})
}

func TestTypeOf(t *testing.T) {
	for _, c := range []struct {
		source string
		want   map[string]string // by the last sub-term that is written so
	}{
		{`fun f -> (f 1, f true)`, map[string]string{"f": "bool -> 'b", "f 1": "'a", "true": "bool"}},
		{`(fun f -> (f 1, f true)) (fun x -> [x])`, map[string]string{"x": `int /\ bool`, "[x]": `int list /\ bool list`}},
		{`let id x = x in id 1`, map[string]string{"id": "int -> int", "x": "'a"}},
		{`let rec map f = function [] -> [] | x :: r -> f x :: map f r`, map[string]string{"x": "'a", "f x": "'b", "r": "'a list"}},
		{"val f : int -> int list\nlet f x = [x]", map[string]string{"x": "int"}},
		{"let id x = x\nlet n = id 1\nlet id = true", map[string]string{"id": "int -> int"}},
	} {
		p := parse(t, c.source)
		for _, e := range engines(rank2.Config{}) {
			results, _ := e.program(t.Context(), p)
			got := map[string]string{}
			for _, d := range p.Decls {
				eachSubterm(d, func(sub term.Term) {
					for _, r := range results {
						if typ, err := r.TypeOf(t.Context(), sub); err == nil && c.want[term.Format(sub)] != "" {
							got[term.Format(sub)] = typ.String()
						}
					}
				})
			}
			if diff := cmp.Diff(c.want, got); diff != "" {
				t.Errorf("%s: %s\n%s", e.name, c.source, diff)
			}
		}
	}
}

func TestHostLanguage(t *testing.T) {
	a, float := &types.Var{Name: "a"}, &types.Con{Name: "float"}
	option := &types.Con{Name: "option", Args: []types.Type{a}}
	env := &term.Env{
		NoPrelude:    true,
		Types:        map[string]int{"float": 0, "option": 1},
		Constructors: map[string]term.Constructor{"None": {Result: option}, "Some": {Args: []types.Type{a}, Result: option}},
		Primitives: map[string]types.Type{
			"pi":   float,
			"+":    types.Intersect(types.Func(types.Int(), types.Int(), types.Int()), types.Func(float, float, float)),
			"both": types.Func(types.Intersect(types.Func(float, float), types.Func(types.Int(), types.Int())), types.Unit()),
		},
	}
	p, err := syntax.Config{Env: env}.ParseProgram(t.Context(), "", []byte(`
let map f o = match o with None -> None | Some x -> Some (f x)
let sums = (map (fun x -> x + pi) None, 1 + 2)
let ok = both (fun x -> x)
let free = not
let bad = pi + 1`))
	if err != nil {
		t.Fatal(err)
	}
	results, err := agree(t.Context(), rank2.Config{Env: env}, p)
	want := []string{"map : ('a -> 'b) -> 'a option -> 'b option", "sums : float option * int", "ok : unit", "free : not : 'a |- 'a"}
	if diff := cmp.Diff(want, report(results, err)); diff != "" {
		t.Error(diff)
	}
}

func TestErrorsAsData(t *testing.T) {
	for source, want := range map[string]string{
		"(1 : bool)":                           "mismatch at 1: int, bool; int, bool",
		"let f (l : int list) = l;; f [[]]":    "mismatch at []: 'a list, int; 'a list, int",
		"let use f = (f 1, f true);; use succ": "mismatch at succ: int -> int, bool -> 'a; int, bool",
		"let n = 1;; n 2":                      "not-function at n: int",
		"fun (x, _) -> x = [x]":                "cyclic-type",
		"let get r = r.a;; get {b = 1}":        "missing-field a at {b = 1}",
		"(fun i -> i) (fun x -> x x)":          `rank at fun x -> x x: ('a -> 'b) /\ 'a -> 'b`,
		`fun (x : int /\ bool) -> x 1`:         `no-member at x: int /\ bool, int -> 'a`,
		"Missing":                              "unbound-constructor Missing at Missing",
		"[|1|]":                                "needs-state at [|1|]",
	} {
		for _, e := range engines(rank2.Config{}) {
			_, err := e.program(t.Context(), parse(t, source))
			first := term.Errors(err)[0]
			got := fmt.Sprintf("%s at %s: %v, %v; %v, %v", strings.TrimSpace(string(first.Code)+" "+first.Name), term.Format(first.Node),
				first.Actual, first.Expected, first.ActualPart, first.ExpectedPart)
			if !strings.HasPrefix(got, want) {
				t.Errorf("%s: %s: got %s, want %s", e.name, source, got, want)
			}
		}
	}
}

func TestTrace(t *testing.T) {
	want := map[string]string{
		"rank2":    "C-Var2 C-App CS-Eq EQ-VarL C-Abs1 C-App∩ EQ-VarR CS-ArrowL CS-Arrow CS-InstR EQ-Arrow",
		"setunify": "G-Var G-App G-AbsI S-TVarL S-SVarR G-App∧ S-Seq S-Arrow S-TVarR S-Simple",
	}
	for i := range 2 {
		seen := map[string]bool{}
		e := engines(rank2.Config{Trace: func(s term.Step) {
			seen[s.Rule] = true
			if s.Constraint == "" || s.Span.Start.Line != 1 {
				t.Errorf("the step %+v lacks a constraint or a place", s)
			}
		}})[i]
		if _, err := e.program(t.Context(), parse(t, `(\x . x x) (\y . y) (\f . \x . f (f x)); (\i . i) (\f . \x . f (f x))`)); err != nil {
			t.Fatal(err)
		}
		for rule := range strings.FieldsSeq(want[e.name]) {
			if !seen[rule] {
				t.Errorf("%s: no step is %s, among %v", e.name, rule, seen)
			}
		}
	}
}

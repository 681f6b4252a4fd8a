package gradual_test

import (
	"fmt"
	"maps"
	"testing"

	"github.com/meettypes/meet/gradual"
	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/internal/dev/workload"
	"github.com/meettypes/meet/term"
)

var each = workload.Each

const twoWays = "let g (x : int /\\ dyn) = x + 1\n"

// A family is programs with exponentially many derivations.
type family struct {
	name    string
	source  func(n int) string
	typings int // of the last name; 0 if there are exponentially many, and only the first is taken
}

var families = []family{
	{"self-application", func(n int) string { return `\x : int /\ dyn . x` + each(n, " x") }, 2},
	{"sum", func(n int) string { return `\x : int /\ dyn . x` + each(n, " + x") }, 3},
	{"right-sum", func(n int) string { return `\x : int /\ dyn . ` + each(n, "x + (") + "x" + each(n, ")") }, 3},
	{"two-typings", func(n int) string {
		return "let f0 x = x\n" + each(n, "let f# (x : int /\\ dyn) = f@ 1 + x\n")
	}, 2},
	{"local-two-typings", func(n int) string {
		return "let f0 x = x in\n" + each(n, "let f# (x : int /\\ dyn) = f@ x in\n") + fmt.Sprint("f", n)
	}, 4},
	{"independent", func(n int) string {
		return "(" + each(n, `\x# : int /\ dyn . `) + each(n, "x# + ") + "0)" + each(n, " 1")
	}, 1},
	{"independent-let", func(n int) string {
		return "let f = " + each(n, `\x# : int /\ dyn . `) + each(n, "x# + ") + "0 in f" + each(n, " 1")
	}, 1},
	{"independent-list", func(n int) string {
		return "(" + each(n, `\x# : int /\ dyn . `) + "[" + each(n, "x#; ") + "0])" + each(n, " 1")
	}, 1},
	{"elements", func(n int) string { return `\x : int /\ dyn . [x` + each(n, "; x") + "]" }, 3},
	{"nested-calls", func(n int) string { return `\f : (int -> int) /\ dyn . ` + each(n, "f (") + "1" + each(n, ")") }, 4},
	{"nested-pairs", func(n int) string {
		return "let g (a : int /\\ dyn) (b : int /\\ dyn) = a + b\nlet h (x : int /\\ dyn) = " + each(n, "g x (") + "1" + each(n, ")")
	}, 3},
	{"nested-copies", func(n int) string {
		return "let d (a : int /\\ dyn) = a + a\nlet h (x : int /\\ dyn) = " + each(n, "d (") + "x" + each(n, ")")
	}, 3},
	{"conditionals", func(n int) string { return `\x : bool /\ dyn . ` + each(n, "if x then x else ") + "x" }, 4},
	{"parameter", func(n int) string { return twoWays + "let h y = 0" + each(n, " + g y") }, 3},
	{"higher-order", func(n int) string { return `\f . \x : int /\ dyn . 0` + each(n, " + f x") }, 3},
	{"recursive", func(n int) string { return twoWays + "let rec h y = h 1" + each(n, " + g y") }, 3},
	{"matches", func(n int) string {
		return twoWays + `let h (x : int list /\ dyn) = match x with [] -> 0 | y :: _ -> 0` + each(n, " + g y")
	}, 2},
	{"first-of-parameters", func(n int) string { return each(n, `\x# : int /\ dyn . `) + each(n, "x# + ") + "0" }, 0},
	{"first-of-tuple", func(n int) string { return `\x : int /\ dyn . (x` + each(n, ", x") + ")" }, 0},
	{"first-of-arguments", func(n int) string { return `\f . \x : int /\ dyn . f` + each(n, " x") }, 0},
}

// inferAll takes all the typings of each name, or the first, and returns the last name's.
func inferAll(t testing.TB, c gradual.Config, p *term.Program, first bool) (last []*gradual.Result) {
	bindings, err := c.InferProgram(ctx, p)
	if err != nil {
		t.Fatal(err)
	}
	for _, b := range bindings {
		last = nil
		for r, err := range b.Results(ctx) {
			if err != nil {
				t.Fatal(err)
			}
			if last = append(last, r); first {
				break
			}
		}
	}
	return last
}

// Steps stand in for time: quadratic work would pass the limit several times over.
func TestWorkIsNearLinear(t *testing.T) {
	testenv.Long(t)
	const n, stepsEach = 1500, 15_000
	c := gradual.Config{Limits: term.Limits{Steps: n * stepsEach}}
	for _, f := range families {
		t.Run(f.name, func(t *testing.T) {
			last := inferAll(t, c, parseProgram(t, f.source(n)), f.typings == 0)
			if len(last) != max(f.typings, 1) {
				t.Errorf("got %v, want %d typings", typingsOf(last), f.typings)
			}
		})
	}
	c.Limits.Steps = n * 2000
	for _, w := range workload.All() {
		t.Run(w.Name, func(t *testing.T) { inferAll(t, c, parseProgram(t, w.Source(n)), false) })
	}
}

// Quadratic work on the fields would pass the limit several times over.
func TestRecordsAreNearLinear(t *testing.T) {
	const n = 3000
	literal, sum := "{"+each(n, "f# = #; ")+"}", "0"+each(n, " + r.f#")
	c := gradual.Config{Limits: term.Limits{Steps: n * 2500}}
	for name, source := range map[string]string{
		"global":    "let r = " + literal + " let total = " + sum,
		"parameter": "let total r = " + sum + " let n = total " + literal,
		"matched":   "let total p = match p with (r, _) -> " + sum + " let n = total (" + literal + ", 0)",
		"pattern":   "let total {" + each(n, "f#; ") + "} = 0" + each(n, " + f#") + " let n = total " + literal,
		"updated":   "let r = " + literal + " let s = " + each(n, "{(") + "r" + each(n, ") with f# = true}"),
	} {
		t.Run(name, func(t *testing.T) { inferAll(t, c, parseProgram(t, source), false) })
	}
}

// At these sizes members are dropped in the middle of a search, and typings are moved.
func TestDerivationsOfLargerPrograms(t *testing.T) {
	check := func(name, source string, first bool) {
		t.Run(name, func(t *testing.T) {
			p := parseProgram(t, source)
			for _, r := range inferAll(t, gradual.Config{}, p, first) {
				checkDerivation(t, gradual.Config{}, r)
			}
			if _, err := (gradual.Config{}).ElaborateProgram(ctx, p); err != nil {
				t.Error(err)
			}
		})
	}
	for _, f := range families {
		check(f.name, f.source(40), f.typings == 0)
	}
	for _, w := range workload.All() {
		check(w.Name, w.Source(100), false)
	}
	chain := "let chain f x = " + each(100, "let x = f x in ")
	check("moved into copies", chain+"(fun y -> (y, y)) x", false)
	check("moved into a shared let", chain+"let y = x in (y, fun z -> y)", false)
	check("moved into a match", chain+"match x with (a, b) -> (a, (b : 'b))", false)
}

func BenchmarkInfer(b *testing.B) {
	run := func(name string, source func(int) string, first bool) {
		for _, n := range []int{1000, 10_000} {
			b.Run(fmt.Sprintf("%s/%d", name, n), func(b *testing.B) {
				p := parseProgram(b, source(n))
				b.ReportAllocs()
				for b.Loop() {
					inferAll(b, gradual.Config{}, p, first)
				}
			})
		}
	}
	for _, f := range families {
		run(f.name, f.source, f.typings == 0)
	}
	for _, w := range workload.All() {
		run(w.Name, w.Source, false)
	}
}

// BenchmarkSmallTerms is what a host pays for each expression.
func BenchmarkSmallTerms(b *testing.B) {
	crowded := *host.Env
	crowded.Primitives = maps.Clone(crowded.Primitives)
	for i := range 1000 {
		crowded.Primitives[fmt.Sprint("unused", i)] = parseType(b, "int -> 'a -> 'a list")
	}
	const recursive = `fun x -> let rec f x = if x = 0 then x else f (x + x) in f x`
	for _, c := range []struct {
		name, source string
		env          *term.Env
	}{
		{"plain", recursive, host.Env},
		{"unused-primitives", recursive, &crowded},
		{"static-overloads", `add (add 1 2) 3 = 6 && add "a" "b" = "ab"`, host.Env},
		{"dynamic-overloads", `add (add (1 : dyn) (2 : dyn)) (3 : dyn) = 6`, host.Env},
	} {
		b.Run(c.name, func(b *testing.B) {
			t := parse(b, c.source)
			b.ReportAllocs()
			for b.Loop() {
				for _, err := range (gradual.Config{Env: c.env}).Infer(ctx, t) {
					if err != nil {
						b.Fatal(err)
					}
				}
			}
		})
	}
}

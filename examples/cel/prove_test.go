package main

import (
	"context"
	"flag"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"cel.dev/cel-go/cel"
	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/types"
)

var randomProofs = flag.Int("proofs", 40, "how many random expressions to verify")

var proofVariables = declarations{
	"x": integer, "y": integer, "u": unsigned, "s": text, "xs": types.List(integer), "m": mapOf(text, integer),
}

type evaluator struct{ *cel.Env }

func newEvaluator() evaluator {
	return evaluator{must(cel.NewEnv())}
}

func (e evaluator) program(source string) cel.Program {
	tree, issues := e.Parse(source)
	return must(e.Program(must(tree, issues.Err())))
}

// faults reports whether cel-go's evaluator divides by zero or indexes out of range.
func faults(p cel.Program, values map[string]any) bool {
	_, _, err := p.Eval(values)
	return err != nil && (strings.Contains(err.Error(), "by zero") || strings.Contains(err.Error(), "index"))
}

// replays reports whether cel-go's evaluator fails on the values of a finding.
func (e evaluator) replays(source string, f finding) bool {
	values := map[string]any{}
	for name, written := range f.values {
		values[name], _, _ = e.program(written).Eval(cel.NoVars())
	}
	return faults(e.program(source), values)
}

func TestProve(t *testing.T) {
	t.Parallel()
	e := newEvaluator()
	for source, want := range map[string]liquid.Verdict{
		"x != 0 && 10 / x > 1":                     liquid.Safe,
		"x != 1 && 10 / x > 1":                     liquid.Unsafe,
		"10 % x > 1 && x != 0":                     liquid.Safe, // false absorbs the error
		"10 % x > 1 || x != 0":                     liquid.Unsafe,
		"x + 0 >= x || 1 / 0 == 1":                 liquid.Safe,
		"1 / 0 == 1 || x + 1 >= x":                 liquid.Unsafe, // an overflow decides nothing
		"1 / 0 == 1 || x / -1 == x / -1":           liquid.Unsafe,
		"7u / (u + 1u)":                            liquid.Safe, // and does not wrap round
		"7u / (u - 1u)":                            liquid.Unsafe,
		"x >= 0 && x < size(xs) ? xs[x] : 0":       liquid.Safe,
		"x >= 0 && x <= size(xs) ? xs[x] : 0":      liquid.Unsafe,
		"[1, 2, 3][int(u % 3u)]":                   liquid.Safe,
		"[1, 2, 3][x % 3]":                         liquid.Unsafe,
		"xs.all(n, n == 0 || 10 / n > 1)":          liquid.Safe,
		"xs.exists(n, 10 / n > 1)":                 liquid.Unsafe,
		"xs.filter(n, n > 0).map(n, 9 / n)":        liquid.Safe,
		"xs.filter(n, n >= 0).map(n, 9 / n)":       liquid.Unsafe,
		"s.startsWith('ab') ? 1 / x : 0":           liquid.Unsafe,
		"1.0 / 0.0 > double(m['k'])":               liquid.Safe, // neither is such a fault
		"1 / (size(s) + 1)":                        liquid.Safe,
		"1 / m.k":                                  liquid.Unknown,
		"1 / (dyn([0]) + [1])[0]":                  liquid.Unknown,
		"{'a': 1 / x}.size() > 0 || s.matches('')": liquid.Unknown,
	} {
		found, err := prove(t.Context(), must(parse(source)), proofVariables)
		switch {
		case err != nil || found.verdict != want:
			t.Errorf("%s: got %v (%v), want %v", source, found, err, want)
		case want == liquid.Unsafe && !e.replays(source, found):
			t.Errorf("%s: cel-go does not fail on %v", source, found.values)
		}
	}
}

var grammar = map[rune][]string{ // the first three of each end a derivation
	'I': {"x", "y", "0", "1", "-1", "(I + I)", "(I - I)", "(2 * I)", "(I / I)", "(I % I)", "-(I)", "L[I]", "size(L)", "(B ? I : I)"},
	'B': {"x != 0", "y > 0", "size(xs) > 0", "I < I", "I == I", "(B && B)", "(B || B)", "!(B)", "L.all(x, B)", "L.exists(y, B)"},
	'L': {"xs", "[x]", "[1, y]", "(L + L)", "L.map(x, I)", "L.filter(y, B)"},
}

func derive(r *rand.Rand, form string, depth int) string {
	var out strings.Builder
	for _, symbol := range form {
		switch rules := grammar[symbol]; {
		case rules == nil:
			out.WriteRune(symbol)
		case depth == 0:
			out.WriteString(rules[r.IntN(3)])
		default:
			out.WriteString(derive(r, rules[r.IntN(len(rules))], depth-1))
		}
	}
	return out.String()
}

// What is proved safe must not fail under cel-go, at the edges of its variables' ranges.
func TestNothingProvedFails(t *testing.T) {
	t.Parallel()
	r, e, proved := rand.New(rand.NewPCG(1, 2)), newEvaluator(), 0
	edges := []int64{math.MinInt64, -1, 0, 1, 2, math.MaxInt64}
	for range *randomProofs {
		source := derive(r, []string{"B && I / I > 0", "L[I] > 0 || B", "B ? I % I : L[I]"}[r.IntN(3)], 1+r.IntN(2))
		ctx, cancel := context.WithTimeout(t.Context(), 5*time.Second)
		found, err := prove(ctx, must(parse(source)), proofVariables)
		cancel()
		if err != nil {
			t.Errorf("%s: %v", source, err)
		}
		if found.verdict != liquid.Safe {
			continue
		}
		proved++
		program := e.program(source)
		for _, x := range edges {
			for _, y := range edges {
				for _, xs := range [][]int64{{}, {0}, {1}, {x, y}, {y, 0, x}} {
					if faults(program, map[string]any{"x": x, "y": y, "xs": xs}) {
						t.Fatalf("%s is proved, but fails for %d, %d and %v", source, x, y, xs)
					}
				}
			}
		}
	}
	t.Logf("%d of %d are proved", proved, *randomProofs)
	if proved == 0 {
		t.Error("nothing was proved, so nothing was tested")
	}
}

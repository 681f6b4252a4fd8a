package lint_test

import (
	"context"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/term/lint"
	"github.com/meettypes/meet/term/syntax"
)

func TestMain(m *testing.M) { testenv.RunSeeded(m, 300) }

func parse(t rapid.TB, source string) *term.Program {
	t.Helper()
	p, err := syntax.ParseProgram(context.Background(), "", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func warnings(t rapid.TB, source string) term.ErrorList {
	t.Helper()
	found, err := lint.Warnings(context.Background(), parse(t, source), nil, term.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func ExampleWarnings() {
	ctx := context.Background()
	p, _ := syntax.ParseProgram(ctx, "first.ml", []byte("let first = function [] -> 0 | Some x :: _ -> x"))
	found, _ := lint.Warnings(ctx, p, nil, term.Limits{})
	fmt.Println(found)
	// Output: first.ml:1:13: no case fits None :: _, for example
}

// Each line of the file is a program, and after ==> its warnings.
func TestExamples(t *testing.T) {
	text, err := os.ReadFile("testdata/matches.txt")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		source, want, _ := strings.Cut(line, "==>")
		var got []string
		for _, w := range warnings(t, source) {
			got = append(got, strings.TrimSpace(fmt.Sprintf("%d %s %s", w.Span.Start.Column, w.Code, w.Name)))
		}
		if diff := cmp.Diff(strings.TrimSpace(want), strings.Join(got, "; ")); diff != "" {
			t.Errorf("%s\n%s", source, diff)
		}
	}
}

func TestLargeMatches(t *testing.T) {
	var declaration, cases, knots strings.Builder
	for i := range 10_000 {
		fmt.Fprintf(&declaration, "| C%d ", i)
		fmt.Fprintf(&cases, "| C%d -> 0 ", i)
	}
	if got := warnings(t, "type t = "+declaration.String()+"| Last let f = function "+cases.String()); len(got) != 1 || got[0].Name != "Last" {
		t.Errorf("the warnings are %.200v", got)
	}
	// Each case ties two distant columns, so all the others have to be split first.
	const half = 30
	for i := range half {
		parts := strings.Split(strings.Repeat("_", 2*half), "")
		parts[i], parts[half+i] = "true", "true"
		fmt.Fprintf(&knots, "| (%s) -> 0 ", strings.Join(parts, ", "))
	}
	if got := warnings(t, "let f = function "+knots.String()); len(got) != 1 || !strings.Contains(got[0].Message, "too intricate") {
		t.Errorf("the warnings are %.200v", got)
	}
}

// The evaluator, on every value that the patterns can tell apart, is the judge.
func TestAgainstTheEvaluator(t *testing.T) {
	const declaration = "type t = A | B of bool | C of bool * bool list "
	flags, lists := []string{"true", "false"}, []string{"[]", "[true]", "[false]", "[true; true]", "[false; true]", "[true; true; true]", "[false; true; true]"}
	values := []string{"A", "B true", "B false"}
	for _, flag := range flags {
		for _, list := range lists {
			values = append(values, fmt.Sprintf("C (%s, %s)", flag, list))
		}
	}
	flag, list := rapid.SampledFrom([]string{"_", "true", "false"}), rapid.SampledFrom([]string{"_", "[]", "[_]", "[true]", "_ :: _", "false :: _", "[_; _]"})
	simple := rapid.Custom(func(t *rapid.T) string {
		c := fmt.Sprintf("C (%s, %s)", flag.Draw(t, "flag"), list.Draw(t, "list"))
		return rapid.SampledFrom([]string{"A", "B " + flag.Draw(t, "flag"), c, c, c, "_"}).Draw(t, "pattern")
	})
	rapid.Check(t, func(t *rapid.T) {
		source, count := declaration+"let f = function", rapid.IntRange(1, 8).Draw(t, "cases")
		for i := range count {
			source += fmt.Sprintf("\n| %s -> %d", strings.Join(rapid.SliceOfN(simple, 1, 2).Draw(t, "alternatives"), " | "), i)
		}
		taken := map[string]bool{}
		for _, value := range values {
			result, err := eval.Config{}.Run(t.Context(), parse(t, source+";; f ("+value+")"))
			if err == nil {
				taken[result.String()] = true
			} else if taken["missing"] = true; term.Errors(err)[0].Kind != term.FailureError {
				t.Fatal(err)
			}
		}
		claimed := map[string]bool{}
		for i := range count {
			claimed[fmt.Sprint(i)] = true
		}
		for _, w := range warnings(t, source) {
			if w.Code == term.UnusedCase {
				delete(claimed, fmt.Sprint(w.Span.Start.Line-2))
				continue
			}
			claimed["missing"] = true
			for _, later := range warnings(t, source+"\n| "+w.Name+" -> 0") {
				if int(later.Span.Start.Line) == count+2 {
					t.Errorf("the example %s is not missing", w.Name)
				}
			}
		}
		if diff := cmp.Diff(taken, claimed); diff != "" {
			t.Errorf("%s\n%s", source, diff)
		}
	})
}

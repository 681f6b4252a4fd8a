package gradual_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"strings"
	"sync"
	"testing"

	"github.com/meettypes/meet/gradual"
	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
)

var update = flag.Bool("update", false, "rewrite the expectations in testdata")

func describe(ctx context.Context, c gradual.Config, p *term.Program) (lines []string, err error) {
	bindings, err := c.InferProgram(ctx, p)
	for _, b := range bindings {
		results, failure := collect(b.Results(ctx))
		for _, r := range results {
			lines = append(lines, fmt.Sprint(b.Name, " : ", r.Typing))
		}
		if failure != nil {
			return lines, failure
		}
	}
	return lines, err
}

func describeErrors(err error) (lines []string) {
	for _, e := range term.Errors(err) {
		lines = append(lines, fmt.Sprintf("%s error at %v", e.Kind, e))
		for _, note := range e.Related {
			lines = append(lines, "  "+note.Span.Position()+" "+note.Message)
		}
	}
	return lines
}

func TestTypings(t *testing.T) {
	for file, c := range map[string]gradual.Config{"testdata/typings.txt": {}, "testdata/language.txt": host} {
		testenv.CheckExamples(t, file, *update, func(source string) []string {
			p := parseProgram(t, source)
			if bindings, err := c.InferProgram(ctx, p); err == nil {
				for _, b := range bindings {
					results, _ := collect(b.Results(ctx))
					for _, r := range results {
						checkDerivation(t, c, r)
					}
				}
			}
			got, err := describe(ctx, c, p)
			return append(got, describeErrors(err)...)
		})
	}
}

func TestRelations(t *testing.T) {
	for _, c := range []struct {
		a, b                string
		subtype, consistent bool
	}{
		{`int`, `int`, true, true},
		{`int`, `bool`, false, false},
		{`int`, `dyn`, false, true},
		{`dyn`, `int -> int`, false, true},
		{`int /\ bool`, `bool`, true, true},
		{`int`, `int /\ bool`, false, false},
		{`dyn`, `int /\ bool`, false, true},
		{`int -> int`, `int /\ bool -> int`, true, true},
		{`int /\ bool -> int`, `int -> int`, false, false},
		{`int /\ bool -> int`, `dyn -> int`, false, true},
		{`(int -> int) /\ (int -> bool)`, `int -> int /\ bool`, true, true},
		{`dyn list`, `int list`, false, true},
		{`dyn list`, `dyn * dyn`, false, false},
	} {
		a, b := parseType(t, c.a), parseType(t, c.b)
		subtype, err := gradual.Subtype(ctx, a, b)
		consistent, err2 := gradual.ConsistentSubtype(ctx, a, b)
		if subtype != c.subtype || consistent != c.consistent || err != nil || err2 != nil {
			t.Errorf("%s and %s: got %t, %v and %t, %v", c.a, c.b, subtype, err, consistent, err2)
		}
	}
	for source, want := range map[string]string{`dyn`: "dyn dyn true", `int -> bool`: "int bool true", `int`: "<nil> <nil> false"} {
		if got := fmt.Sprintln(gradual.Match(parseType(t, source))); got != want+"\n" {
			t.Errorf("Match(%s) gives %s", source, got)
		}
	}
}

func TestLimitsAreNamed(t *testing.T) {
	for _, c := range []struct {
		limits        term.Limits
		source, limit string
	}{
		{term.Limits{Typings: 100}, `\x : int /\ dyn . (x` + each(30, ", x") + ")", "Typings"},
		{term.Limits{TypeSize: 100_000}, "let f0 x = (x, x)" + each(6, " let f# x = f@ (f@ x)"), "TypeSize"},
		{term.Limits{Steps: 50}, `\x : int /\ dyn . x x x x x`, "Steps"},
	} {
		if _, err := describe(ctx, gradual.Config{Limits: c.limits}, parseProgram(t, c.source)); kindOf(err) != term.LimitError || !strings.Contains(err.Error(), c.limit) {
			t.Errorf("%.50s: got %v, want the %s limit", c.source, err, c.limit)
		}
	}
}

func TestLargestLimitIsNoLimit(t *testing.T) {
	if _, err := describe(ctx, gradual.Config{Limits: term.Limits{TypeSize: math.MaxInt}}, parseProgram(t, `\x . x`)); err != nil {
		t.Error(err)
	}
}

func TestCancelledAndMalformed(t *testing.T) {
	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	if _, err := describe(cancelled, gradual.Config{}, parseProgram(t, twoWays)); kindOf(err) != term.LimitError || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	var c gradual.Config
	_, inferring := collect(c.Infer(ctx, &term.App{}))
	_, elaborating := c.ElaborateProgram(ctx, nil)
	_, solving := c.Solve(ctx, []gradual.Constraint{{}})
	_, relating := gradual.Subtype(ctx, nil, nil)
	_, deriving := new(gradual.Result).Derivation(ctx)
	_, listing := collect(new(gradual.Binding).Results(ctx))
	_, running := new(gradual.Elaboration).Run(ctx, eval.Config{})
	for i, err := range []error{inferring, elaborating, solving, relating, deriving, listing, running, c.Check(ctx, nil)} {
		if err == nil {
			t.Errorf("call %d on nothing succeeds", i)
		}
	}
}

func TestConcurrentUse(t *testing.T) {
	bindings, err := gradual.Config{}.InferProgram(ctx, parseProgram(t, twoWays+"let h y = (g y, g y, g y)"))
	if err != nil {
		t.Fatal(err)
	}
	outcomes := make([]string, 4)
	var all sync.WaitGroup
	for i := range outcomes {
		all.Go(func() {
			results, err := collect(bindings[1].Results(ctx))
			for _, r := range results {
				d, failure := r.Derivation(ctx)
				err = errors.Join(err, failure, gradual.Config{}.Check(ctx, d))
			}
			outcomes[i] = fmt.Sprint(err, typingsOf(results))
		})
	}
	all.Wait()
	for _, outcome := range outcomes {
		if outcome != outcomes[0] || !strings.HasPrefix(outcome, "<nil> [int") {
			t.Errorf("got %s and %s", outcomes[0], outcome)
		}
	}
}

package liquid_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/internal/dev/workload"
	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/builtin"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

var each = workload.Each

func TestSlowLargePrograms(t *testing.T) {
	testenv.Slow(t)
	for name, c := range map[string]struct {
		source, want string
		cutShort     bool
	}{
		"lets":       {"let f x0 =" + each(20_000, " let x# = x@ + 1 in") + " x20000", "x0:int -> {v:int | v = x0 + 20000}", false},
		"list":       {"let l = [0" + each(19_999, "; #") + "]", "{v:{v:int | v >= 0} list | len v = 20000}", false},
		"tests":      {"let f x =" + each(5000, " if x = # then # else") + " 0", "x:int -> int", true},
		"tuple":      {"let t = (0" + each(20_000, ", [#]") + ")", "{v:int | v = 0} * ", true},
		"assertions": {"let f n = let x0 = abs n in" + each(20_000, " let x# = assert (x@ >= 0); x@ + 1 in") + " x20000", "n:int -> {v:int | v > 0 && v > n}", false},
		"parameters": {"let f" + each(300, " x#") + " = x1 + 1", "x1:int -> x2:'a -> ", true},
	} {
		results, err := liquid.Config{}.InferProgram(background, parse(t, c.source))
		if err != nil || !strings.HasPrefix(results[0].Typing.String(), c.want) || results[0].CutShort != c.cutShort {
			t.Errorf("%s: got %.200q, want %s", name, describe(results, err), c.want)
		}
	}
}

// Unfolding these calls would take 2^40 steps, so the functions share their arms.
func TestCallsThatDouble(t *testing.T) {
	p := parse(t, "let f0 x = x + 1"+each(40, " let f# x = f@ (f@ x)")+" let main n = assert (f40 n > n)")
	if report := verify(t, liquid.Config{}, p); report.Verdict != liquid.Safe {
		t.Errorf("got %v: %v", report.Verdict, report.Diagnostics)
	}
}

// The loops need more than their summaries, and unfolding the others would never end.
func TestOnlyTheCallsThatNeedItAreUnfolded(t *testing.T) {
	p := parse(t, "let f0 x = x + 1"+each(40, " let f# x = f@ (f@ x)")+`
		let rec triple n = if n <= 0 then 0 else 3 + triple (n - 1)
		let rec repeat f n x = if n <= 0 then x else repeat f (n - 1) (f x)
		let main n = assert (f40 n > n); assert (triple n mod 3 = 0); assert (repeat f40 n 0 >= 0); assert (repeat pred n 0 <= 0)`)
	if report := verify(t, liquid.Config{ProveOnly: true}, p); report.Verdict != liquid.Safe {
		t.Errorf("got %v: %v", report.Verdict, report.Diagnostics)
	}
}

func TestLimitsAreNamed(t *testing.T) {
	loops := "Qualifiers { v > 0, v <= 0, v < _ } let f a =" +
		each(6, " let rec loop# i x# = if i <= 0 then x# else loop# (i - 1) (") + "a" + strings.Repeat(") in a", 6)
	for _, c := range []struct {
		config        liquid.Config
		source, limit string
	}{
		{liquid.Config{}, "let l = " + strings.Repeat("[", 5000) + strings.Repeat("]", 5000), "TypeSize"},
		{liquid.Config{}, "let f0 x = (x, x)" + each(40, " let f# x = f@ (f@ x)"), "TypeSize"},
		{liquid.Config{}, "let f" + each(18, " x#") + " = 1 / 0", "too many parameters"},
		{liquid.Config{Limits: term.Limits{Steps: 20}}, "let f x = x + x + x + x", "Steps"},
		{liquid.Config{Limits: term.Limits{SolverWork: 20}}, "let f x = 1 / x", "SolverWork"},
		{liquid.Config{Paper: true}, "Qualifiers { v > 0, v < 0 } let f" + each(20, " x#") + " = 0" + each(20, " + x#"), "Typings"},
		{liquid.Config{Paper: true, Limits: term.Limits{SolverWork: 1_000_000}}, loops, "SolverWork"},
	} {
		if _, err := c.config.InferProgram(background, parse(t, c.source)); kindOf(err) != term.LimitError || !strings.Contains(err.Error(), c.limit) {
			t.Errorf("%.60s: got %v, want the %s limit", c.source, err, c.limit)
		}
	}
}

func TestTypeThatIsCutShortIsSound(t *testing.T) {
	source := "let f a b c = if a > b then a - c else b * b + c"
	results, err := liquid.Config{Limits: term.Limits{SolverWork: 60_000}}.InferProgram(background,
		parse(t, "Qualifiers { v > 0, v < 0, v >= _, v < _ } "+source))
	if err != nil || !results[0].CutShort {
		t.Fatalf("got %v", describe(results, err))
	}
	if !quick.Proves(background, parse(t, fmt.Sprintf("val f : %v %s", results[0].Typing, source)), nil) {
		t.Errorf("f does not have the type %v", results[0].Typing)
	}
}

// A counted solver knows how many are open.
type counted struct {
	smt.Solver
	open *int
}

func (c counted) Close() error {
	*c.open--
	return c.Solver.Close()
}

const summing = "let rec sum n = if n <= 0 then 0 else n + sum (n - 1) let main n = assert (sum n >= n)"

func TestCancellationAtAnyPoint(t *testing.T) {
	p, open := parse(t, summing), 0
	config := liquid.Config{Solver: func(context.Context) (smt.Solver, error) { open++; return counted{builtin.New(), &open}, nil }}
	for name, call := range map[string]func(context.Context) error{
		"infer": func(ctx context.Context) error { _, err := config.InferProgram(ctx, p); return err },
		"horn":  func(ctx context.Context) error { return config.WriteHorn(ctx, io.Discard, p) },
		"verify": func(ctx context.Context) error {
			report, err := config.Verify(ctx, p)
			if err != nil || report.Verdict == liquid.Unsafe {
				t.Fatalf("got %v, %v", report, err)
			}
			return report.Diagnostics.Err()
		},
	} {
		for looks := 0; ; looks += 1 + looks/16 {
			ctx := testenv.EndsAfter(background, looks)
			err := call(ctx)
			if err == nil && looks > 0 && open == 0 {
				break
			}
			if kindOf(err) != term.LimitError || !errors.Is(err, context.Canceled) || open != 0 {
				t.Fatalf("%s, after %d looks at the context: %v, with %d solvers open", name, looks, err, open)
			}
		}
	}
}

// A stalling solver never answers a question about the number 4242.
type stalling struct {
	smt.Solver
	stalls bool
}

func (s *stalling) Assert(p *smt.Term) {
	s.stalls = strings.Contains(p.String(), "4242")
	s.Solver.Assert(p)
}

func (s *stalling) Check(ctx context.Context) (smt.Status, error) {
	if s.stalls {
		<-ctx.Done()
	}
	return s.Solver.Check(ctx)
}

func TestOneDefinitionLeavesTimeForTheOthers(t *testing.T) {
	config := liquid.Config{Solver: func(context.Context) (smt.Solver, error) { return &stalling{Solver: builtin.New()}, nil }}
	p := parse(t, "let one = 1\nlet slow x = 1 / (x - 4242)\nlet two = one + 1")
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		want := []string{"one : {v:int | v = 1}", "two : {v:int | v = 2}", "limit error at 2:1: the time limit is exceeded"}
		if diff := cmp.Diff(want, describe(config.InferProgram(ctx, p))); diff != "" {
			t.Error(diff)
		}
	})
}

// A counting solver adds its work to a total when it is closed.
type counting struct {
	*builtin.Solver
	total *int
}

func (c counting) Close() error {
	*c.total += c.Work()
	return c.Solver.Close()
}

func TestWorkGrowsWithTheProgram(t *testing.T) {
	const base, loop = "let f0 x = if x < 0 then 0 else x + 1", " let rec f# x = if x <= 0 then 0 else x + f# (x - 1)"
	calls := func(n int) string { return " let main n = ()" + each(n, "; assert (f# n >= 0)") }
	last := func(n int) string { return fmt.Sprintf(" let main n = assert (f%d n >= 0)", n) }
	for name, source := range map[string]func(n int) string{
		"nested": func(n int) string { return base + each(n, " let f# x = f@ (f@ x)") + last(n) },
		"chain": func(n int) string {
			return base + each(n, " let f# x = if x > # then x else f@ (x + 1) + 1") + calls(n)
		},
		"loops": func(n int) string { return each(n, loop) + calls(n) },
	} {
		work := func(n int) (total int) {
			config := liquid.Config{ProveOnly: true, Solver: func(context.Context) (smt.Solver, error) { return counting{builtin.New(), &total}, nil }}
			if report := verify(t, config, parse(t, source(n))); report.Verdict != liquid.Safe {
				t.Errorf("%s %d: got %v: %v", name, n, report.Verdict, report.Diagnostics)
			}
			return total
		}
		if small, large := work(100), work(300); large > 9*small/2 {
			t.Errorf("%s: three times the program takes %d work, against %d", name, large, small)
		}
	}
}

func TestUnusedPrimitivesCostNothing(t *testing.T) {
	p := parse(t, "let f x = add x 1")
	allocations := func(unused int) float64 {
		env := &term.Env{Primitives: map[string]types.Type{"add": types.Func(types.Int(), types.Int(), types.Int())}}
		for i := range unused {
			env.Primitives[fmt.Sprint("unused", i)] = types.Func(types.Int(), types.Bool())
		}
		return testing.AllocsPerRun(5, func() {
			if _, err := (liquid.Config{Env: env}).InferProgram(background, p); err != nil {
				t.Error(err)
			}
		})
	}
	if few, many := allocations(0), allocations(1000); many > 1.01*few {
		t.Errorf("unused primitives make %v allocations of %v", many, few)
	}
}

func TestAskingForEveryPartIsLinear(t *testing.T) {
	work := func(n int) (total int) {
		p := parse(t, "let f n = let x0 = abs n in"+each(n, " let x# = Random.int (x@ + #) in")+" 0")
		config := liquid.Config{Solver: func(context.Context) (smt.Solver, error) { return counting{builtin.New(), &total}, nil }}
		results, err := config.InferProgram(background, p)
		total = 0
		term.Inspect(p.Decls[0], func(n term.Node) bool {
			if sub, ok := n.(term.Term); ok && err == nil {
				_, err = results[0].TypeOf(background, sub)
			}
			return true
		})
		if err != nil {
			t.Fatal(err)
		}
		return total
	}
	if small, large := work(100), work(300); large > 5*small {
		t.Errorf("three times the parts take %d work, against %d", large, small)
	}
}

func TestMalformedInput(t *testing.T) {
	broken := liquid.Config{Solver: func(context.Context) (smt.Solver, error) { return nil, errors.New("no licence") }}
	for name, c := range map[string]struct {
		config  liquid.Config
		program *term.Program
		want    term.ErrorKind
	}{
		"no program":      {liquid.Config{}, nil, term.SyntaxError},
		"a nil part":      {liquid.Config{}, &term.Program{Decls: []term.Decl{&term.Expression{Term: &term.App{}}}}, term.SyntaxError},
		"a nil qualifier": {liquid.Config{Qualifiers: []*smt.Term{nil}}, parse(t, "1"), term.SyntaxError},
		"a broken solver": {broken, parse(t, summing), term.SolverError},
		"dyn":             {liquid.Config{}, parse(t, "(1 : dyn)"), term.UnsupportedError},
	} {
		_, inferring := c.config.InferProgram(background, c.program)
		_, verifying := c.config.Verify(background, c.program)
		for _, err := range []error{inferring, verifying, c.config.WriteHorn(background, io.Discard, c.program)} {
			if kindOf(err) != c.want {
				t.Errorf("%s: got %v, want a %s error", name, err, c.want)
			}
		}
	}
	var result liquid.Result
	_, inferring := liquid.Config{}.Infer(background, nil)
	_, typing := result.TypeOf(background, nil)
	_, deriving := result.Derivation(background)
	for i, err := range []error{inferring, typing, deriving, quick.Check(background, nil), quick.Check(background, new(liquid.Proof))} {
		if err == nil {
			t.Errorf("call %d on nothing succeeds", i)
		}
	}
}

func TestConcurrentUse(t *testing.T) {
	p := parse(t, summing)
	proof := verify(t, liquid.Config{}, p).Proof
	outcomes := make([][]string, 4)
	var all sync.WaitGroup
	for i := range outcomes {
		all.Go(func() {
			_, err := proof.Derivation(background)
			report, _ := liquid.Config{}.Verify(background, p)
			outcomes[i] = describe(liquid.Config{}.InferProgram(background, p))
			outcomes[i] = append(outcomes[i], append(describe(proof.Types(background)), fmt.Sprint(err, report.Verdict))...)
		})
	}
	all.Wait()
	for _, outcome := range outcomes[1:] {
		if diff := cmp.Diff(outcomes[0], outcome); diff != "" {
			t.Error(diff)
		}
	}
}

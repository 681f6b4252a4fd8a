package smtlib_test

import (
	"context"
	"fmt"
	"log"
	"strings"
	"testing"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/builtin"
	"github.com/meettypes/meet/smt/smtlib"
	"github.com/meettypes/meet/smt/smttest"
)

var x, y = smt.Var("x", smt.IntSort), smt.Var("y", smt.IntSort)

// Z3 is asked first, and the builtin solver if Z3 is missing or cannot tell.
func Example() {
	ctx := context.Background()
	solver, err := smt.Portfolio(smtlib.Z3().Start, builtin.Config{}.Start)(ctx)
	if err != nil {
		log.Fatal(err)
	}
	defer solver.Close()
	solver.Assert(smt.Lt(smt.Mul(x, x), smt.Int(0)))
	fmt.Println(solver.Check(ctx))
	// Output: unsat <nil>
}

func eachSolver(t *testing.T, test func(*testing.T, smtlib.Config)) {
	for _, config := range []smtlib.Config{smtlib.Z3(), smtlib.CVC5()} {
		t.Run(config.Command[0], func(t *testing.T) {
			testenv.Tool(t, config.Command[0])
			test(t, config)
		})
	}
}

func start(t *testing.T, config smtlib.Config) smt.Solver {
	solver, err := config.Start(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { solver.Close() })
	return solver
}

func expect(t *testing.T, solver smt.Solver, want smt.Status) {
	t.Helper()
	if got, err := solver.Check(t.Context()); got != want || err != nil {
		t.Fatalf("got %v, %v; want %v", got, err, want)
	}
}

func TestConformance(t *testing.T) {
	eachSolver(t, func(t *testing.T, config smtlib.Config) {
		if err := smttest.TestSolver(t.Context(), config.Start); err != nil {
			t.Error(err)
		}
	})
}

func TestResourceLimitGivesUnknownAndSparesLaterChecks(t *testing.T) {
	eachSolver(t, func(t *testing.T, config smtlib.Config) {
		limit := &config.Command[len(config.Command)-1]
		*limit = (*limit)[:strings.Index(*limit, "=")] + "=3000"
		solver := start(t, config)
		solver.Assert(smt.Gt(x, smt.Int(0)))
		// The limit strikes in the check, or if there are many formulas, before it.
		for _, count := range []int{12, 80} {
			solver.Push()
			for i := range count {
				v := smt.Var(fmt.Sprint(i), smt.IntSort)
				solver.Assert(smt.And(smt.Ge(v, smt.Int(1)), smt.Lt(v, smt.Int(int64(count)))))
				for j := range i {
					solver.Assert(smt.Ne(v, smt.Var(fmt.Sprint(j), smt.IntSort)))
				}
			}
			solver.Push()
			expect(t, solver, smt.Unknown)
			solver.Pop()
			solver.Pop()
		}
		// Together these need far more than the limit.
		for i := range int64(300) {
			solver.Push()
			solver.Assert(smt.And(smt.Lt(smt.Add(x, smt.Int(i)), y), smt.Lt(y, smt.Int(0))))
			expect(t, solver, smt.Unsat)
			solver.Pop()
		}
	})
}

func TestDeepFormula(t *testing.T) {
	eachSolver(t, func(t *testing.T, config smtlib.Config) {
		deep := smt.Gt(x, y)
		for range 20_000 {
			deep = smt.Not(deep)
		}
		solver := start(t, config)
		solver.Assert(smt.And(deep, smt.Gt(y, x)))
		expect(t, solver, smt.Unsat)
	})
}

func TestMissingSolver(t *testing.T) {
	for want, command := range map[string][]string{
		"no-such-solver: the solver cannot be started": {"no-such-solver"},
		"the command is empty":                         nil,
	} {
		if _, err := (smtlib.Config{Command: command}).Start(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

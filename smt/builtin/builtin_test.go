package builtin_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/builtin"
	"github.com/meettypes/meet/smt/internal/random"
	"github.com/meettypes/meet/smt/smttest"
	"github.com/meettypes/meet/term/syntax"
)

func parse(t testing.TB, text string) *smt.Term {
	formula, err := syntax.ParsePredicate(t.Context(), text)
	if err != nil {
		t.Fatal(err)
	}
	return formula
}

func TestConformance(t *testing.T) {
	if err := smttest.TestSolver(t.Context(), builtin.Config{}.Start); err != nil {
		t.Error(err)
	}
}

// Each theorem has a twin that is not one.
var theorems = [][2]string{
	// Integers, where the rational relaxation is unbounded.
	{"1 <= 3*x - 3*y + z && z = 0 => 3*x - 3*y + z > 2", "1 <= 3*x - 3*y + z && z = 0 => 3*x - 3*y + z > 3"},
	{"3*x - 3*y >= 1 + z && 3*x - 3*y <= 2 - z => z < 0", "3*x - 3*y >= 1 + z && 3*x - 3*y <= 2 - z => z < -1"},
	{"x - 2*y = 0 && x - 2*z + w = 1 => w <> 4*u", "x - 2*y = 0 && x - 2*z + w = 1 => w <> 3*u"},
	{"x >= 0 && y >= 0 => 31*x + 47*y <> 1379", "x >= 0 && y >= 0 => 31*x + 47*y <> 1380"},
	// Division.
	{"x / 2 / 3 = x / 6", "x / 2 * 2 <= x"},
	{"x mod 4 = 3 => x mod 2 = 1", "x mod 2 <> 0 => x mod 2 = 1"},
	{"lo <= hi => lo <= (lo + hi) / 2 && (lo + hi) / 2 <= hi", "lo < hi => (lo + hi) / 2 < hi"},
	{"x >= 0 && y > 0 => 0 <= x / y && x / y <= x", "y > 0 => x / y <= x"},
	{"x > 0 && y > 1 => x / y < x", "x > 0 && y > 0 => x / y < x"},
	{"0 <= x && x < y => x mod y = x && x / y = 0", "0 <= x && x <= y => x mod y = x"},
	{"y <> 0 => x * y / y = x && x * y mod y = 0", "x * y / y = x"},
	{"x >= 0 && y > 0 => (x + y) mod y = x mod y", "y > 0 => (x + y) mod y = x mod y"},
	{"0 <= x && x <= z && y > 0 => x / y <= z / y", "0 <= x && x < z && y > 0 => x / y < z / y"},
	{"0 <= k && k < n * m && m > 0 => k / m < n", "0 <= k && k <= n * m && m > 0 => k / m < n"},
	// Products.
	{"x * x >= x", "x * x > x"},
	{"x * x <> 2", "x * x <> 1369"},
	{"x * y = 0 => x = 0 || y = 0", "x * y = 1 => x = 1"},
	{"x >= 3 && y >= 4 => x * y >= 12", "x >= 3 && y >= 4 => x * y >= 13"},
	{"x > 1 && y > 1 => x * y <> 97", "x > 1 && y > 1 => x * y <> 91"},
	{"x > y && z > 0 => x * z > y * z", "x > y && z >= 0 => x * z > y * z"},
	{"0 <= a && a <= b && 0 <= c && c <= d => a * c <= b * d", "a <= b && 0 <= c && c <= d => a * c <= b * d"},
	{"x > y && y >= 0 => x * x * x > y * y * y", "x > y => x * x > y * y"},
	{"(x + y) * (x + y) = x * x + 2 * y * x + y * y", "(x + y) * (x + y) = x * x + y * y"},
	{"x * x + y * y >= 2 * x * y", "x * x + y * y > 2 * x * y"},
	{"x * (x + 1) mod 2 = 0", "x * (x + 2) mod 2 = 0"},
	{"x mod 2 = 0 => x * y mod 2 = 0", "x mod 2 = 1 => x * y mod 2 <> 0"},
	{"x mod 2 = 1 && y mod 2 = 1 => x * y mod 2 = 1", "x mod 3 = 2 && y mod 3 = 2 => x * y mod 3 = 2"},
	{"x - a = 0 && y - b = 0 => x * y = b * a", "x - a = 0 => x * y = b * a"},
	{"0 <= i && i < n && 0 <= j && j < m => i * m + j < n * m", "0 <= i && i < n && 0 <= j && j <= m => i * m + j < n * m"},
	{"2 * s = i * (i + 1) && j - i = 1 => 2 * (s + j) = j * (j + 1)", "2 * s = i * (i + 1) && j - i = 2 => 2 * (s + j) = j * (j + 1)"},
	{"x > y && y >= 0 && s = (x + y) * (x - y) => (s + y) * (s - y) >= y", "x >= y && y >= 0 && s = (x + y) * (x - y) => (s + y) * (s - y) >= y"},
}

func TestTheorems(t *testing.T) {
	for _, pair := range theorems {
		for i, want := range []smt.Status{smt.Unsat, smt.Sat} {
			solver, negation := builtin.New(), smt.Not(parse(t, pair[i]))
			solver.Assert(negation)
			if got, err := decide(t, solver, negation); got != want || err != nil {
				t.Errorf("not (%s): got %v, %v; want %v", pair[i], got, err, want)
			}
		}
	}
}

// query asks one of a few questions, and returns the work that it took.
func query(t testing.TB, solver *builtin.Solver, i int) int {
	before := solver.Work()
	solver.Push()
	defer solver.Pop()
	solver.Assert(smt.Or(smt.Lt(smt.Add(xs(i%4), indexed("y", i)), num(-i%50)), smt.Eq(f(xs(3)), smt.Div(xs(0), num(2+i%3)))))
	solver.Assert(smt.Gt(indexed("y", i), xs(2)))
	if status, err := solver.Check(t.Context()); status != smt.Sat {
		t.Fatalf("got %v, %v", status, err)
	}
	if _, err := solver.Model(t.Context()); err != nil {
		t.Fatal(err)
	}
	return solver.Work() - before
}

func assuming(t testing.TB) *builtin.Solver {
	solver := builtin.New()
	solver.Assert(parse(t, "0 <= x0 && x0 < x1 && x1 < x2 && x2 + x0 < x3"))
	return solver
}

func TestClosedScopesLeaveNothingBehind(t *testing.T) {
	solver := assuming(t)
	batch := func() (work int, bytes uint64) {
		for i := range 6000 {
			work += query(t, solver, i)
		}
		var memory runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&memory)
		return work, memory.HeapAlloc
	}
	firstWork, firstBytes := batch()
	batch()
	if work, bytes := batch(); work > firstWork*11/10 || bytes > firstBytes+100_000 {
		t.Errorf("work goes from %d to %d, and memory from %d to %d", firstWork, work, firstBytes, bytes)
	}
	solver.Push()
	solver.Assert(smt.Gt(xs(1), num(1_000_000)))
	expect(t, solver, smt.Sat)
	solver.Pop()
	expect(t, solver, smt.Sat)
	model, _ := solver.Model(t.Context())
	if small := smt.Lt(xs(3), num(10)); model.Eval(small).Op() != smt.OpTrue {
		t.Errorf("x3 is left at %v", model.Eval(xs(3)))
	}
}

func TestSameCallsGiveSameModelsAndWork(t *testing.T) {
	transcript := func() (lines []string) {
		solver, generator := builtin.New(), random.Generator{Choose: rand.New(rand.NewPCG(3, 4)).IntN, Products: true}
		for range 30 {
			if err := generator.Script().Play(func(assertions *smt.Term) error {
				status, err := solver.Check(t.Context())
				model, _ := solver.Model(t.Context())
				lines = append(lines, fmt.Sprint(status, solver.Work(), model.Eval(smt.Var("a", smt.IntSort))))
				return err
			}, solver); err != nil {
				t.Fatal(err)
			}
		}
		return lines
	}
	if diff := cmp.Diff(transcript(), transcript()); diff != "" {
		t.Error(diff)
	}
}

// crowd says that n different numbers lie from 1 to n-1.
func crowd(n int) *smt.Term {
	var all []*smt.Term
	for i := range n {
		all = append(all, smt.Ge(xs(i), num(1)), smt.Lt(xs(i), num(n)))
		for j := range i {
			all = append(all, smt.Ne(xs(i), xs(j)))
		}
	}
	return smt.And(all...)
}

func TestMaxWork(t *testing.T) {
	solver := builtin.Config{MaxWork: 1000}.New()
	solver.Push()
	solver.Assert(crowd(12))
	if expect(t, solver, smt.Unknown); solver.Work() > 200_000 {
		t.Errorf("it gave up after %d work", solver.Work())
	}
	solver.Pop()
	solver.Assert(crowd(3))
	expect(t, solver, smt.Unsat)
}

func TestCancellationAtAnyPoint(t *testing.T) {
	c := chains[2]
	facts, solver := c.facts(orders["shuffled"](1000)), builtin.New()
	solver.Assert(smt.And(facts...))
	for looks := 0; ; looks++ {
		solver.Push()
		solver.Assert(smt.Not(c.goal(1000)))
		before := solver.Work()
		status, err := solver.Check(testenv.EndsAfter(t.Context(), looks))
		if err == nil {
			if status != smt.Unsat || looks < 10 {
				t.Errorf("got %v after %d looks at the context", status, looks)
			}
			return
		}
		if spent := solver.Work() - before; !errors.Is(err, context.Canceled) || spent > 3000*looks {
			t.Fatalf("got %v after %d looks at the context and %d work", err, looks, spent)
		}
		if solver.Pop(); looks%8 == 0 {
			expect(t, solver, smt.Sat, facts...)
		}
	}
}

func TestDeepAndHugeTerms(t *testing.T) {
	nest := func(n int, t *smt.Term, step func(i int, t *smt.Term) *smt.Term) *smt.Term {
		for i := range n {
			t = step(i, t)
		}
		return t
	}
	square := func(_ int, t *smt.Term) *smt.Term { return smt.Mul(t, t) }
	x := xs(0)
	for name, c := range map[string]struct {
		formula *smt.Term
		want    smt.Status
	}{
		"the deepest sum": {smt.Le(nest(smt.MaxDepth-2, x, func(_ int, t *smt.Term) *smt.Term { return smt.Add(t, num(1)) }), x), smt.Unsat},
		"a sum of different variables": {
			smt.Lt(nest(20_000, x, func(i int, t *smt.Term) *smt.Term { return smt.Add(t, indexed("y", i)) }), x), smt.Sat},
		"nested connectives": {nest(20_000, smt.Lt(x, x), func(i int, t *smt.Term) *smt.Term {
			return smt.And(smt.Or(t, smt.Lt(xs(i), num(0))), smt.Gt(indexed("y", i), num(0)))
		}), smt.Sat},
		"a shared conjunction":  {nest(200, smt.Gt(x, num(0)), func(_ int, t *smt.Term) *smt.Term { return smt.And(t, t) }), smt.Sat},
		"a negative power":      {smt.Lt(nest(60, x, square), num(0)), smt.Unsat},
		"a power of a constant": {smt.Eq(nest(60, num(3), square), num(5)), smt.Unsat},
	} {
		t.Run(name, func(t *testing.T) {
			solver := builtin.Config{MaxWork: 100_000}.New()
			solver.Assert(c.formula)
			expect(t, solver, c.want, c.formula)
		})
	}
}

func BenchmarkFirstQuery(b *testing.B) {
	formula := parse(b, "x > y && y >= 0 && x <= 0")
	b.ReportAllocs()
	for b.Loop() {
		solver := builtin.New()
		solver.Assert(formula)
		expect(b, solver, smt.Unsat)
	}
}

func BenchmarkQuery(b *testing.B) {
	solver, i := assuming(b), 0
	b.ReportAllocs()
	for ; b.Loop(); i++ {
		query(b, solver, i)
	}
	b.ReportMetric(float64(solver.Work())/float64(i), "work/op")
}

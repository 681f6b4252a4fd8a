package builtin_test

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/builtin"
)

func num(n int) *smt.Term { return smt.Int(int64(n)) }

func indexed(name string, i int) *smt.Term { return smt.Var(name+strconv.Itoa(i), smt.IntSort) }

func xs(i int) *smt.Term { return indexed("x", i) }

func f(arg *smt.Term) *smt.Term { return smt.Apply("f", smt.IntSort, arg) }

// A chain is n facts, which can hold together and imply the goal.
type chain struct {
	name string
	fact func(i int) *smt.Term
	goal func(n int) *smt.Term
}

func rises(n int) *smt.Term { return smt.Ge(xs(n), smt.Add(xs(0), num(n))) }

var chains = []chain{
	{"equations", func(i int) *smt.Term { return smt.Eq(xs(i+1), smt.Add(xs(i), num(1))) }, rises},
	{"differences", func(i int) *smt.Term { return smt.Eq(smt.Sub(xs(i+1), xs(i)), num(1)) }, rises},
	{"bounds", func(i int) *smt.Term { return smt.Lt(xs(i), xs(i+1)) }, rises},
	{"boxed", func(i int) *smt.Term {
		return smt.And(smt.Lt(xs(i), xs(i+1)), smt.Ge(xs(i), num(0)), smt.Le(xs(i), num(1<<30)))
	}, rises},
	{"sums", func(i int) *smt.Term {
		return smt.And(smt.Eq(xs(i+1), smt.Add(xs(i), indexed("y", i))), smt.Gt(indexed("y", i), num(0)))
	}, rises},
	{"one variable", func(i int) *smt.Term { return smt.Gt(xs(0), num(i)) }, func(n int) *smt.Term { return smt.Ge(xs(0), num(n)) }},
	{"implications", func(i int) *smt.Term { return smt.Implies(smt.Gt(xs(i), num(0)), smt.Gt(xs(i+1), num(0))) },
		func(n int) *smt.Term { return smt.Implies(smt.Gt(xs(0), num(0)), smt.Gt(xs(n), num(0))) }},
	{"choices", func(i int) *smt.Term {
		return smt.Eq(xs(i+1), smt.Ite(smt.Gt(indexed("y", i), num(0)), smt.Add(xs(i), num(1)), smt.Add(xs(i), num(2))))
	}, rises},
	{"functions", func(i int) *smt.Term { return smt.Eq(f(xs(i+1)), smt.Add(f(xs(i)), num(1))) },
		func(n int) *smt.Term { return smt.Gt(f(xs(n)), f(xs(0))) }},
	{"congruences", func(i int) *smt.Term {
		return smt.And(smt.Eq(xs(i+1), f(xs(i))), smt.Eq(indexed("y", i+1), f(indexed("y", i))))
	}, func(n int) *smt.Term {
		return smt.Implies(smt.Eq(xs(0), indexed("y", 0)), smt.Eq(xs(n), indexed("y", n)))
	}},
	{"halves", func(i int) *smt.Term { return smt.And(smt.Gt(xs(i), num(2)), smt.Eq(smt.Mod(xs(i), num(2)), num(1))) },
		func(int) *smt.Term { return smt.Gt(smt.Div(xs(0), num(2)), num(0)) }},
}

var orders = map[string]func(n int) []int{
	"forward":  func(n int) []int { return count(n, func(i int) int { return i }) },
	"backward": func(n int) []int { return count(n, func(i int) int { return n - 1 - i }) },
	"shuffled": func(n int) []int { return rand.New(rand.NewPCG(1, 1)).Perm(n) },
}

func count(n int, at func(int) int) (all []int) {
	for i := range n {
		all = append(all, at(i))
	}
	return all
}

func (c chain) facts(order []int) (facts []*smt.Term) {
	for _, i := range order {
		facts = append(facts, c.fact(i))
	}
	return facts
}

func expect(t testing.TB, solver smt.Solver, want smt.Status, assertions ...*smt.Term) {
	t.Helper()
	if got, err := decide(t, solver, smt.And(assertions...)); got != want || err != nil {
		t.Fatalf("got %v, %v; want %v", got, err, want)
	}
}

// prove finds a model of the facts, then proves the goal, and returns the work.
func prove(t testing.TB, facts []*smt.Term, goal *smt.Term) int {
	solver := builtin.New()
	for _, fact := range facts {
		solver.Push()
		solver.Assert(fact)
	}
	expect(t, solver, smt.Sat, facts...)
	solver.Push()
	solver.Assert(smt.Not(goal))
	expect(t, solver, smt.Unsat)
	return solver.Work()
}

// At this length, work in the square of the length is far above the limit.
const links, maxWorkPerLink = 3000, 200

func TestWorkOnChainsIsNearLinear(t *testing.T) {
	testenv.Long(t)
	for _, c := range chains {
		for name, order := range orders {
			t.Run(c.name+"/"+name, func(t *testing.T) {
				if work := prove(t, c.facts(order(links)), c.goal(links)) / links; work > maxWorkPerLink {
					t.Errorf("each link takes %d work", work)
				}
			})
		}
	}
}

// Each link is proved from those before it, as in a long chain of lets.
func TestWorkOnGrowingContextIsNearLinear(t *testing.T) {
	for _, c := range chains[:5] {
		solver := builtin.New()
		solver.Assert(smt.Ge(xs(0), num(0)))
		for i := range links {
			goal := smt.Gt(xs(i+1), num(0))
			solver.Push()
			solver.Assert(c.fact(i))
			solver.Push()
			solver.Assert(smt.Not(goal))
			expect(t, solver, smt.Unsat)
			solver.Pop()
			solver.Assert(goal)
		}
		if work := solver.Work() / links; work > maxWorkPerLink {
			t.Errorf("%s: each link takes %d work", c.name, work)
		}
	}
}

// table returns a match of x0 on the numbers below n, whose other cases give 1.
func table(n int, value func(i int) *smt.Term) *smt.Term {
	t := num(1)
	for i := n - 1; i >= 0; i-- {
		t = smt.Ite(smt.Eq(xs(0), num(i)), value(i), t)
	}
	return t
}

func TestWorkOnCasesIsNearLinear(t *testing.T) {
	for name, c := range map[string]struct {
		value func(i int) *smt.Term
		goal  func(t *smt.Term) *smt.Term
	}{
		"positive": {func(i int) *smt.Term { return num(i*7%101 + 1) }, func(t *smt.Term) *smt.Term { return smt.Gt(t, num(0)) }},
		"odd":      {func(i int) *smt.Term { return num(2*i - 999) }, func(t *smt.Term) *smt.Term { return smt.Ne(t, num(0)) }},
		"sums":     {func(i int) *smt.Term { return smt.Add(xs(1), num(i)) }, func(t *smt.Term) *smt.Term { return smt.Gt(t, num(0)) }},
	} {
		cases := table(links, c.value)
		if work := prove(t, []*smt.Term{smt.Gt(xs(1), num(0)), smt.Eq(xs(2), cases)}, c.goal(xs(2))) / links; work > maxWorkPerLink {
			t.Errorf("%s: each case takes %d work", name, work)
		}
	}
}

// Chains of any length, with shared ends and in both directions, mean what they evaluate to.
func TestCasesAgreeWithEvaluation(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 200 {
		ends := []*smt.Term{xs(1)}
		for range 20 {
			cond, rest := smt.Lt(xs(random.IntN(2)), num(random.IntN(9))), ends[max(0, len(ends)-1-random.IntN(8)/6)]
			if value := num(random.IntN(5)); random.IntN(4) > 0 {
				ends = append(ends, smt.Ite(smt.Eq(xs(0), num(random.IntN(9))), value, rest))
			} else {
				ends = append(ends, smt.Ite(cond, rest, value))
			}
		}
		whole, model, solver := smt.Sub(ends[20], ends[random.IntN(20)]), new(smt.Model), builtin.New()
		solver.Assert(smt.Eq(xs(2), whole))
		for i := range 2 {
			value := num(random.IntN(9))
			if err := model.Set(xs(i), value); err != nil {
				t.Fatal(err)
			}
			solver.Assert(smt.Eq(xs(i), value))
		}
		expect(t, solver, smt.Sat, smt.Eq(xs(2), model.Eval(whole)))
		solver.Assert(smt.Ne(xs(2), model.Eval(whole)))
		expect(t, solver, smt.Unsat)
	}
}

func BenchmarkChains(b *testing.B) {
	for _, c := range chains {
		for _, n := range []int{10_000, 100_000} {
			b.Run(fmt.Sprint(c.name, "/", n), func(b *testing.B) {
				facts, work := c.facts(orders["forward"](n)), 0
				for b.Loop() {
					work = prove(b, facts, c.goal(n))
				}
				b.ReportMetric(float64(work), "work/op")
			})
		}
	}
}

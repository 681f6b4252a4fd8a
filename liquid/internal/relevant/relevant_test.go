package relevant_test

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/meettypes/meet/liquid/internal/relevant"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/builtin"
)

func x(i int) *smt.Term { return smt.Var("x"+strconv.Itoa(i), smt.IntSort) }

func newSolver() *relevant.Solver { return relevant.New(builtin.New(), builtin.Config{}.Start) }

func TestAnswersAreThoseOfAllTheAssertions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	choosing, plain := newSolver(), builtin.New()
	depth, answers := 0, map[smt.Status]int{}
	for range 3000 {
		a := random.IntN(150)
		fact := smt.Lt(x(a), smt.Add(x(a+random.IntN(5)-2), smt.Int(int64(random.IntN(3)))))
		for _, s := range []smt.Solver{choosing, plain} {
			s.Push()
			s.Assert(fact)
		}
		depth++
		got, err := choosing.Check(t.Context())
		want, _ := plain.Check(t.Context())
		if got != want || err != nil {
			t.Fatalf("got %v, %v; want %v", got, err, want)
		}
		if depth > relevant.Many {
			answers[got]++
		}
		for again := want == smt.Unsat; again && depth > 0; again = random.IntN(4) > 0 {
			choosing.Pop()
			plain.Pop()
			depth--
		}
	}
	if answers[smt.Sat] < 100 || answers[smt.Unsat] < 100 {
		t.Errorf("too few answers were about many facts: %v", answers)
	}
}

func TestWorkOnIndependentFactsIsLinear(t *testing.T) {
	work := func(n int) int {
		s := newSolver()
		for i := 1; i <= n; i++ {
			bound := smt.Int(int64(i))
			s.Assert(smt.Ite(smt.Gt(x(0), bound), smt.Eq(x(i), x(0)), smt.Gt(x(i), smt.Sub(bound, x(0)))))
			s.Push()
			s.Assert(smt.Le(x(i), smt.Int(0)))
			if status, err := s.Check(t.Context()); status != smt.Unsat {
				t.Fatalf("got %v, %v", status, err)
			}
			s.Pop()
		}
		return s.Work()
	}
	if small, large := work(300), work(3000); large > 12*small {
		t.Errorf("ten times the facts take %d work, against %d", large, small)
	}
}

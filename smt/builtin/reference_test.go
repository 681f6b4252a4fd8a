package builtin_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/builtin"
	"github.com/meettypes/meet/smt/internal/random"
	"github.com/meettypes/meet/smt/smtlib"
	"pgregory.net/rapid"
)

func TestMain(m *testing.M) { testenv.RunSeeded(m, 100) }

// scripts draws evenly, where rapid's own integers would favour small ones.
func scripts(products bool) *rapid.Generator[random.Script] {
	return rapid.Custom(func(t *rapid.T) random.Script {
		choose := func(n int) (choice int) {
			for size := 1; size < 4*n; size *= 2 {
				if choice *= 2; rapid.Bool().Draw(t, "") {
					choice++
				}
			}
			return choice % n
		}
		return (&random.Generator{Choose: choose, Products: products}).Script()
	})
}

// decide checks, and for Sat makes sure that the model satisfies the assertions.
func decide(t testing.TB, solver smt.Solver, assertions *smt.Term) (smt.Status, error) {
	status, err := solver.Check(t.Context())
	if err != nil || status != smt.Sat {
		return status, err
	}
	model, err := solver.Model(t.Context())
	if err == nil && model.Eval(assertions).Op() != smt.OpTrue {
		err = errors.New("the model does not satisfy the assertions")
	}
	return status, err
}

// A tally counts queries by our answer and then Z3's.
type tally [3][3]int

func (c tally) ours(status smt.Status) int { return c[status][0] + c[status][1] + c[status][2] }

func (c tally) total() int { return c.ours(smt.Sat) + c.ours(smt.Unsat) + c.ours(smt.Unknown) }

func (c tally) String() string {
	return fmt.Sprintf("%d queries: %d sat, %d unsat, %d unknown (Z3: %d sat, %d unsat); Z3 left %d of the sat and %d of the unsat unknown",
		c.total(), c.ours(smt.Sat), c.ours(smt.Unsat), c.ours(smt.Unknown), c[smt.Unknown][smt.Sat], c[smt.Unknown][smt.Unsat],
		c[smt.Sat][smt.Unknown], c[smt.Unsat][smt.Unknown])
}

// TestAgainstZ3 gives the same scripts to both solvers. One builtin solver lives
// through all of them, so whatever a closed scope left behind would show.
func TestAgainstZ3(t *testing.T) {
	testenv.Long(t)
	z3 := smtlib.Config{Command: []string{testenv.Tool(t, "z3"), "-in", "rlimit=100000", "-t:2000"}}
	for _, kind := range []struct {
		name       string
		products   bool
		maxUnknown float64
	}{{"linear", false, 0.001}, {"products", true, 0.03}} {
		t.Run(kind.name, func(t *testing.T) {
			var count tally
			var ours, theirs smt.Solver
			restart := func() {
				var err error
				if theirs != nil {
					theirs.Close()
				}
				ours = builtin.New()
				if theirs, err = z3.Start(t.Context()); err != nil {
					t.Fatal(err)
				}
			}
			restart()
			defer func() { theirs.Close() }()
			rapid.Check(t, func(r *rapid.T) {
				err := scripts(kind.products).Draw(r, "script").Play(func(assertions *smt.Term) error {
					got, err := decide(t, ours, assertions)
					want, theirErr := theirs.Check(t.Context())
					if count[got][want]++; got != want && got != smt.Unknown && want != smt.Unknown {
						err = errors.Join(err, fmt.Errorf("got %v, and Z3 says %v", got, want))
					}
					return errors.Join(err, theirErr)
				}, ours, theirs)
				if err != nil {
					restart()
					r.Fatal(err)
				}
			})
			t.Log(count)
			if float64(count.ours(smt.Unknown)) > kind.maxUnknown*float64(count.total()) {
				t.Error("too many answers are unknown")
			}
			if min(count[smt.Sat][smt.Sat], count[smt.Unsat][smt.Unsat]) < count.total()/10 {
				t.Error("the scripts are nearly all of one kind")
			}
		})
	}
}

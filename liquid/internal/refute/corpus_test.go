package refute_test

import (
	"context"
	"flag"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/meettypes/meet/internal/testenv"
	"github.com/meettypes/meet/liquid/internal/mutate"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/types"
)

var mutants = flag.Int("mutants", 1, "the number of well-typed mutants of each program in the corpus")

// corpus returns the sources of the safe or the unsafe programs.
func corpus(t testing.TB, unsafe bool) (names, sources []string) {
	for _, file := range testenv.CorpusFiles(t) {
		if (filepath.Base(filepath.Dir(file)) == "negative") == unsafe {
			src, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			names, sources = append(names, filepath.Base(file)), append(sources, string(src))
		}
	}
	return names, sources
}

func TestUnsafeCorpusFallsAtAGlance(t *testing.T) {
	names, sources := corpus(t, true)
	for i, src := range sources {
		s := mustLoad(t, src, nil)
		if c := s.refute(t, glance); c == nil {
			t.Errorf("%s is not refuted", names[i])
		} else {
			s.replay(t, c)
		}
	}
}

func TestSafeCorpusStands(t *testing.T) {
	names, sources := corpus(t, false)
	for i, src := range sources {
		if c := mustLoad(t, src, nil).refute(t, glance); c != nil {
			t.Errorf("%s fails on %s: %v", names[i], describe(c), c.Failure)
		}
	}
}

// failsOnSomeGuess is the rival of the search: many blind guesses.
func (s subject) failsOnSomeGuess(t testing.TB, guesses int) bool {
	random := rand.New(rand.NewPCG(7, 7))
	machine, err := eval.Config{Input: func(ctx context.Context, primitive string, arg eval.Value) (eval.Value, error) {
		if primitive == "read_int" {
			return eval.Int(random.Int64N(21) - 10), nil
		}
		return eval.NewInput(nil, random.Uint64())(ctx, primitive, arg)
	}}.Load(t.Context(), s.program)
	if err != nil {
		t.Fatal(err)
	}
	var main types.Type
	for _, b := range s.info.Bindings {
		if b.Name == "main" {
			main = b.Scheme.Type
		}
	}
	for i := range guesses {
		var args []eval.Value
		for f, ok := main.(*types.Arrow); ok; f, ok = f.Result.(*types.Arrow) {
			switch size := int64(2) << (i % 8); f.Domain.String() {
			case "unit":
				args = append(args, eval.Unit())
			case "bool":
				args = append(args, eval.Bool(random.IntN(2) == 0))
			default:
				args = append(args, eval.Int(random.Int64N(size)-random.Int64N(size/2+1)))
			}
		}
		if _, err := machine.Run(t.Context(), 10_000, args...); err != nil && term.Errors(err)[0].Kind == term.FailureError {
			return true
		}
	}
	return false
}

// A mutant counts as failing if the search or its rival shows that it does.
func TestMutantsOfTheCorpus(t *testing.T) {
	names, sources := corpus(t, false)
	var tried, early, late, missed int
	for i, src := range sources {
		left := *mutants
		for m := range mutate.Mutants(src, 1) {
			s, err := load(m.Source, nil)
			if err != nil {
				continue
			}
			tried++
			switch {
			case s.refute(t, glance) != nil:
				early++
			case s.refute(t, glance*(1+*mutants)) != nil:
				late++
				t.Logf("late: %s, %v", names[i], m)
			case s.failsOnSomeGuess(t, 50**mutants):
				missed++
				t.Logf("missed: %s, %v", names[i], m)
			}
			if left--; left == 0 {
				break
			}
		}
	}
	t.Logf("of %d mutants, %d are refuted at a glance and %d later, and %d are missed", tried, early, late, missed)
	if early < tried/10 || missed*50 > early+late {
		t.Error("too few failing mutants are refuted")
	}
}

// BenchmarkGlance measures what the first call costs a safe program, and
// BenchmarkUnit the time of a unit of work in a long one.
func BenchmarkGlance(b *testing.B) { benchmarkSafe(b, glance) }
func BenchmarkUnit(b *testing.B)   { benchmarkSafe(b, 50*glance) }

func benchmarkSafe(b *testing.B, work int) {
	_, sources := corpus(b, false)
	var subjects []subject
	for _, src := range sources {
		subjects = append(subjects, mustLoad(b, src, nil))
	}
	for b.Loop() {
		for _, s := range subjects {
			s.refute(b, work)
		}
	}
	each := float64(b.Elapsed().Nanoseconds()) / float64(b.N*len(subjects))
	b.ReportMetric(each/1e6, "ms/program")
	b.ReportMetric(each/float64(work), "ns/unit")
}

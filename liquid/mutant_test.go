// A mutant is a safe program with one token changed. None that fails may be proved,
// with the search for failures off. A blind guess judges the plain programs, and so
// measures that search too. For the others the search is the judge.

package liquid_test

import (
	"flag"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/liquid/internal/mutate"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/term/syntax"
	"github.com/meettypes/meet/types"
)

var mutants = flag.Int("mutants", 1, "the number of failing mutants of each safe program")

// guess returns a value of a first-order type, in which a variable is int.
func guess(random *rand.Rand, t types.Type, size int64) eval.Value {
	con, _ := t.(*types.Con)
	switch {
	case con == nil || con.Name == "int":
		return eval.Int(random.Int64N(size) - random.Int64N(size/2+1))
	case con.Name == "bool":
		return eval.Bool(random.IntN(2) == 0)
	case con.Name != types.ListName && con.Name != types.ArrayName:
		return eval.Unit()
	}
	elems := make([]eval.Value, random.IntN(5))
	for i := range elems {
		elems[i] = guess(random, con.Args[0], size)
	}
	if con.Name == types.ListName {
		return eval.List(elems...)
	}
	return eval.Array(elems...)
}

// failing returns the source's program, if it has shapes and fails on a blind guess.
// A guess knows nothing of what main admits, so refinements rule a program out.
func failing(source string) *term.Program {
	p, err := syntax.ParseProgram(background, "", []byte(source))
	if err != nil {
		return nil
	}
	info, err := shape.Infer(background, p, nil, term.Limits{})
	machine, loadErr := eval.Config{Input: smallInputs(7)}.Load(background, p)
	if err != nil || loadErr != nil || strings.Contains(p.String(), "{") {
		return nil
	}
	var main types.Type
	for _, b := range info.Bindings {
		if b.Name == "main" {
			main = b.Scheme.Type
		}
	}
	random := rand.New(rand.NewPCG(7, 7))
	for i := range 60 {
		var args []eval.Value
		for f, ok := main.(*types.Arrow); ok; f, ok = f.Result.(*types.Arrow) {
			args = append(args, guess(random, f.Domain, 2<<(i%8)))
		}
		if _, err := machine.Run(background, 10_000, args...); kindOf(err) == term.FailureError {
			return p
		}
	}
	return nil
}

// eachMutant calls try on the mutants of each source, until enough of them have
// failed. It returns how many did.
func eachMutant(sources []string, try func(mutate.Mutant) (fails bool)) (all int) {
	for _, source := range sources {
		left, tries := *mutants, 12**mutants
		for m := range mutate.Mutants(source, 1) {
			if try(m) {
				all, left = all+1, left-1
			}
			if tries--; left == 0 || tries == 0 {
				break
			}
		}
	}
	return all
}

func TestMutantsOfTheCorpus(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	var sources []string
	for _, p := range testenv.CorpusPrograms(t) {
		if !p.Unsafe {
			sources = append(sources, p.Source)
		}
	}
	refuted := 0
	all := eachMutant(sources, func(m mutate.Mutant) bool {
		p := failing(m.Source)
		if p == nil {
			return false
		}
		if proves(t, m.Source) {
			t.Errorf("%s\nfails after %v, but is proved", m.Source, m)
		} else if verify(t, liquid.Config{}, p).Verdict == liquid.Unsafe {
			refuted++
		}
		return true
	})
	if t.Logf("%d of %d failing mutants are refuted", refuted, all); all < len(sources)/2 || (all-refuted)*50 > refuted {
		t.Error("too few")
	}
}

func testMutants(t *testing.T, sources []string) {
	all := eachMutant(sources, func(m mutate.Mutant) bool {
		p, err := syntax.ParseProgram(background, "", []byte(m.Source))
		if err != nil {
			return false
		}
		failure := prover.Refutes(background, p, 5000)
		if failure != nil && proves(t, m.Source) {
			t.Errorf("%s\nis proved after %v, but %v", m.Source, m, failure)
		}
		return failure != nil
	})
	if t.Logf("%d mutants fail", all); all < len(sources)/2 {
		t.Error("too few")
	}
}

func TestMutantsOfTwins(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	var sources []string
	for _, pair := range twins(t) {
		sources = append(sources, pair.safe)
	}
	testMutants(t, sources)
}

func TestMutantsOfEverydayPrograms(t *testing.T) {
	testenv.Long(t)
	testSharedMutants(t, "language")
}

func TestSlowMutantsOfStructures(t *testing.T) {
	t.Parallel()
	testenv.Slow(t)
	testSharedMutants(t, "structures")
}

func testSharedMutants(t *testing.T, name string) {
	var sources []string
	for _, pair := range testenv.Twins(t, name) {
		sources = append(sources, pair.Safe)
		if proves(t, pair.Unsafe) {
			t.Errorf("the twin of %s is proved", pair.Name)
		}
	}
	testMutants(t, sources)
}

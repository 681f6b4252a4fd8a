package liquid_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/stdlib"
)

func TestProofDoesNotServeItsTwin(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	for _, pair := range twins(t) {
		proof, unsafe := verify(t, liquid.Config{}, parse(t, pair.safe)).Proof, parse(t, pair.unsafe)
		if err := quick.Check(background, proof); err != nil {
			t.Errorf("%s\n%v", pair.safe, err)
		}
		forged := proof.For(background, unsafe)
		if err := quick.Check(background, forged); kindOf(err) != term.UnprovedError {
			t.Errorf("%s\nis checked with its twin's proof: %v", pair.unsafe, err)
		}
	}
}

// A liar calls some satisfiable assertions unsatisfiable.
type liar struct {
	smt.Solver
	lies func() bool
}

func (l liar) Check(ctx context.Context) (smt.Status, error) {
	if l.lies() {
		return smt.Unsat, nil
	}
	return l.Solver.Check(ctx)
}

func TestMisledSearchForgesNoProof(t *testing.T) {
	testenv.Long(t)
	misled(t, 5)
}

func TestSlowMisledSearchForgesNoProof(t *testing.T) {
	t.Parallel()
	testenv.Slow(t)
	misled(t, 1)
}

// misled tries one in so many of the pairs of a program that fails and a rate of lies.
func misled(t *testing.T, every int) {
	random := rand.New(rand.NewPCG(1, 1))
	sources := paragraphs(t, "unproved.ml")
	for _, pair := range twins(t) {
		sources = append(sources, pair.unsafe)
	}
	for i, source := range sources {
		for j, percent := range []int{0, 30, 100} {
			if (3*i+j)%every != 0 {
				continue
			}
			mislead := func(s smt.Solver) smt.Solver { return liar{s, func() bool { return random.IntN(100) < percent }} }
			if quick.Proves(background, parse(t, source), mislead) {
				t.Errorf("%s\nis proved when %d%% of the search's answers are lies", source, percent)
			}
		}
	}
}

func TestCorruptedDerivations(t *testing.T) {
	proof := verify(t, liquid.Config{}, parse(t, `
		let rec total n = if n = 0 then 0 else (assert (n > 0); n + total (n - 1))
		let main n m = if n >= 0 then let a = Array.make 1 (total n + 1) in ignore (m / a.(0))`)).Proof
	arm := func(change func(*refine.RecursiveArm)) func(*refine.Step) {
		return func(s *refine.Step) { s.Arms = slices.Clone(s.Arms); change(&s.Arms[0]) }
	}
	instance := func(p *smt.Term) func(*refine.Step) {
		return func(s *refine.Step) { s.Types = []refine.Type{{Value: s.Types[0].Value, Pred: p}} }
	}
	yes, no := smt.Bool(true), smt.Bool(false)
	for name, c := range map[string]struct {
		rule    refine.Rule
		nth     int
		corrupt func(*refine.Step)
		why     string
	}{
		"a result that is too strong": {refine.RuleFix, 0, arm(func(a *refine.RecursiveArm) { a.Result.Pred = no }), "not valid"},
		"a result that is too weak":   {refine.RuleFix, 0, arm(func(a *refine.RecursiveArm) { a.Result.Pred = yes }), "not valid"},
		"a domain that is too strong": {refine.RuleFix, 0, arm(func(a *refine.RecursiveArm) { a.Pre = no }), "not valid"},
		"a domain that is too weak":   {refine.RuleFix, 0, arm(func(a *refine.RecursiveArm) { a.Pre = yes }), "not valid"},
		"a result with no values":     {refine.RuleFix, 0, arm(func(a *refine.RecursiveArm) { a.Result.Value, a.Result.Pred = refine.Never{}, yes }), ""},
		"an unbound variable":         {refine.RuleFix, 0, arm(func(a *refine.RecursiveArm) { a.Pre = smt.Var("z", smt.BoolSort) }), "not in scope"},
		"an ill-sorted refinement":    {refine.RuleFix, 0, arm(func(a *refine.RecursiveArm) { a.Pre = smt.Int(1) }), "not a boolean"},
		"an arm of another function":  {refine.RuleFix, 0, arm(func(a *refine.RecursiveArm) { a.Member = 1 }), "no such function"},
		"no arms":                     {refine.RuleFix, 0, func(s *refine.Step) { s.Arms = nil }, ""},
		"an arm that is not there":    {refine.RuleElim, 0, func(s *refine.Step) { s.Indices = []int{7} }, "no such arm"},
		"a name used twice":           {refine.RuleName, 1, nil, "not fresh"},
		"elements of any value":       {refine.RuleInst, 0, instance(yes), "not valid"},
		"elements of no value":        {refine.RuleInst, 0, instance(no), "not valid"},
		"another rule":                {refine.RuleInst, 0, func(s *refine.Step) { s.Rule = refine.RuleKeep }, "out of place"},
	} {
		var seen []refine.Step
		err := quick.Check(background, proof.Edited(func(steps []refine.Step) []refine.Step {
			for i, step := range steps {
				if step.Rule != c.rule {
					continue
				}
				if len(seen) == c.nth && c.corrupt != nil {
					c.corrupt(&steps[i])
				} else if len(seen) == c.nth {
					steps[i] = seen[0]
				}
				seen = append(seen, step)
			}
			return steps
		}))
		if kindOf(err) != term.UnprovedError || !strings.Contains(err.Error(), c.why) {
			t.Errorf("%s: got %v, want %q", name, err, c.why)
		}
	}

	for dropped, more := 0, true; more; dropped++ {
		before := 0
		err := quick.Check(background, proof.Edited(func(steps []refine.Step) []refine.Step {
			i := dropped - before
			if before += len(steps); 0 <= i && i < len(steps) {
				steps = slices.Delete(steps, i, i+1)
			}
			return steps
		}))
		if more = dropped < before; more == (err == nil) {
			t.Errorf("without step %d of %d: %v", dropped, before, err)
		}
	}
}

// Each rule for data, state, exceptions and measures proves a program, and not its twin.
func TestRules(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	library := &term.Env{Library: stdlib.Library()}
	for folder, refuted := range map[string]bool{"language": true, "unrefuted": false} {
		for _, source := range paragraphs(t, "twins/"+folder+"/*.ml") {
			safe, unsafe := difference.ReplaceAllString(source, "$1"), difference.ReplaceAllString(source, "$2")
			if report := verify(t, liquid.Config{Env: library, ProveOnly: true}, parse(t, safe)); report.Verdict != liquid.Safe {
				t.Errorf("%s\nis not proved: %v", safe, report.Diagnostics)
			} else if _, err := report.Proof.Types(background); err != nil {
				t.Errorf("%s\n%v", safe, err)
			}
			c := liquid.Config{Env: library, Limits: quick.Limits}
			if c.Proves(background, parse(t, unsafe), nil) {
				t.Errorf("%s\nis proved", unsafe)
			}
			if refuted && verify(t, liquid.Config{Env: library}, parse(t, unsafe)).Verdict != liquid.Unsafe {
				t.Errorf("%s\nis not refuted", unsafe)
			}
		}
	}
}

// The library is trusted for nothing but its primitives.
func TestSlowEachLibraryFunctionHasACheckedType(t *testing.T) {
	t.Parallel()
	testenv.Slow(t)
	library := stdlib.Library()
	c := liquid.Config{Env: &term.Env{Library: library}}
	for name := range library.Names() {
		if library.Lookup(name).Source == nil || strings.HasPrefix(name, "Stdlib.") || strings.HasPrefix(name, "Pervasives.") {
			continue
		}
		if _, err := c.Infer(background, &term.Var{Name: name}); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// Its key would be that of {b; a}, and once the row is known, that of {a; b} too.
func TestRecordWithARowHasNoKey(t *testing.T) {
	_, err := quick.Verify(background, parse(t, `
		let rec mem x l = match l with [] -> false | h :: t -> h = x || mem x t
		val single : r:{b : int; ..'r} -> {v:{b : int; ..'r} list | mem r v && len v = 1}
		let single r = [r]
		let main x y = match single {a = x; b = y} with [s] -> if s = {a = x; b = y} then assert (x = y) | _ -> ()`))
	if kindOf(err) != term.TypeError || !strings.Contains(err.Error(), "other fields are not known") {
		t.Errorf("got %v", err)
	}
}

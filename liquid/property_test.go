package liquid_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/term/termtest"
	"github.com/meettypes/meet/types"
)

// smallInputs answers read_int and Random from a seed.
func smallInputs(seed uint64) eval.Input {
	random, others := rand.New(rand.NewPCG(seed, 0)), eval.NewInput(nil, seed)
	return func(ctx context.Context, primitive string, arg eval.Value) (eval.Value, error) {
		if primitive == "read_int" {
			return eval.Int(random.Int64N(9) - 4), nil
		}
		return others(ctx, primitive, arg)
	}
}

// runAll runs main on a grid of arguments, in both orders of evaluation, and
// passes on each run that ends.
func runAll(t *rapid.T, c code, see func(a, b int64, result eval.Value, failure error)) {
	for _, source := range []string{c.source, c.mirror} {
		machine, err := eval.Config{Input: smallInputs(1)}.Load(background, parse(t, source))
		if err != nil {
			t.Fatal(err)
		}
		for i := range int64(81) {
			a, b := i/9-4, i%9-4
			switch result, err := machine.Run(background, 5000, eval.Int(a), eval.Int(b)); kindOf(err) {
			case "", term.FailureError:
				see(a, b, result, err)
			case term.TypeError:
				t.Fatalf("%s\nis stuck: %v", source, err)
			}
		}
	}
}

func TestNothingProvedFails(t *testing.T) {
	var proved, failing, all int
	rapid.Check(t, func(t *rapid.T) {
		c := programs.Draw(t, "program")
		safe, fails := quick.Proves(background, parse(t, c.source), nil), false
		runAll(t, c, func(a, b int64, _ eval.Value, failure error) {
			if fails = fails || failure != nil; safe && fails {
				t.Fatalf("%s\nis proved, but on %d and %d: %v", c.source, a, b, failure)
			}
		})
		if all++; safe {
			proved++
		} else if fails {
			failing++
		}
	})
	if t.Logf("of %d programs, %d are proved and %d fail", all, proved, failing); min(proved, failing) < all/8 {
		t.Error("the programs are nearly all of one kind")
	}
}

// holds evaluates the refinement of an integer type, and then names the value.
func holds(t types.Type, value *smt.Term, name string, named map[string]*smt.Term) bool {
	defer func() { named[name] = value }()
	r, refined := t.(*types.Refined)
	return !refined || new(smt.Model).Eval(smt.Substitute(r.Predicate, func(v *smt.Term) *smt.Term {
		if v.Name() == r.Name {
			return value
		}
		return named[v.Name()]
	})).Op() == smt.OpTrue
}

func TestResultsSatisfyTheirRefinements(t *testing.T) {
	refined := 0
	rapid.Check(t, func(t *rapid.T) {
		c, config := programs.Draw(t, "program"), quick
		if rapid.Bool().Draw(t, "given qualifiers") {
			config.Qualifiers = termtest.Qualifiers()
		}
		results, err := config.InferProgram(background, parse(t, c.source))
		for _, e := range term.Errors(err) {
			if e.Kind != term.TypeError && e.Kind != term.LimitError {
				t.Fatalf("%s\n%v", c.source, e)
			}
		}
		if err != nil {
			return
		}
		main := results[len(results)-1].Typing.Type
		runAll(t, c, func(a, b int64, result eval.Value, failure error) {
			for _, arm := range types.Members(main) {
				first, named := arm.(*types.Arrow), map[string]*smt.Term{}
				if !holds(first.Domain, smt.Int(a), first.Param, named) {
					continue
				}
				for _, rest := range types.Members(first.Result) {
					second := rest.(*types.Arrow)
					if !holds(second.Domain, smt.Int(b), second.Param, named) {
						continue
					}
					if failure != nil || !holds(second.Result, smt.BigInt(result.BigInt()), "", named) {
						t.Fatalf("%s\nhas the arm %v, but on %d and %d gives %v, %v", c.source, arm, a, b, result, failure)
					}
					if _, ok := second.Result.(*types.Refined); ok {
						refined++
					}
				}
			}
		})
	})
	if refined < 1000 {
		t.Errorf("only %d runs met a refinement", refined)
	}
}

// subtype asks the checker whether whatever has type a has type b.
func subtype(t rapid.TB, a, b types.Type) bool {
	return liquid.Config{}.Proves(background, parse(t, fmt.Sprintf("external f : %v\nval g : %v\nlet g = f", a, b)), nil)
}

func TestDefaultIsASubtypeOfPaper(t *testing.T) {
	compared, stronger := 0, 0
	rapid.Check(t, func(t *rapid.T) {
		var source string
		if rapid.Bool().Draw(t, "from the kit") {
			source = term.Format(termtest.Language{System: termtest.Liquid, Size: 8}.Samples().Draw(t, "sample").Term)
		} else {
			source = programs.Draw(t, "program").source
		}
		qualifiers := rapid.SliceOfNDistinct(rapid.SampledFrom([]string{"v >= 0", "v <= 0", "v > 0", "v <> 0", "v >= _", "v < _"}), 1, 3, rapid.ID).Draw(t, "qualifiers")
		source = "Qualifiers { " + strings.Join(qualifiers, ", ") + " }\n" + source
		p := parse(t, source)
		paper, err := liquid.Config{Paper: true, Limits: quick.Limits}.InferProgram(background, p)
		if err != nil {
			return
		}
		ours, err := liquid.Config{}.InferProgram(background, p)
		if err != nil {
			t.Fatalf("%s\nhas a type only with Paper: %v", source, err)
		}
		for i, r := range ours {
			a, b := r.Typing.Type, paper[i].Typing.Type
			if compared++; !r.CutShort && !subtype(t, a, b) {
				t.Fatalf("%s\n%v\nis no subtype of\n%v", source, a, b)
			}
			if !subtype(t, b, a) {
				stronger++
			}
		}
	})
	if t.Logf("%d types are compared, and %d are stronger", compared, stronger); compared < 30 || stronger == 0 {
		t.Error("the comparison is idle")
	}
}

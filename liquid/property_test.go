package liquid_test

import (
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/termtest"
	"github.com/meettypes/meet/types"
)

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
	testenv.Long(t)
	t.Parallel()
	refined := 0
	rapid.Check(t, func(t *rapid.T) {
		c, config := programs.Draw(t, "program"), quick
		config.Env = library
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
		for _, r := range runs(t, c) {
			for _, arm := range types.Members(main) {
				first, named := arm.(*types.Arrow), map[string]*smt.Term{}
				if !holds(first.Domain, smt.Int(r.a), first.Param, named) {
					continue
				}
				for _, rest := range types.Members(first.Result) {
					second := rest.(*types.Arrow)
					if !holds(second.Domain, smt.Int(r.b), second.Param, named) {
						continue
					}
					returns := second.Result
					if raises, ok := returns.(*types.Raises); ok {
						if returns = raises.Type; slices.Contains(raises.Exceptions, r.exception) {
							continue
						}
					}
					result, _ := new(big.Int).SetString(r.result, 10)
					if r.fails() || !holds(returns, smt.BigInt(result), "", named) {
						t.Fatalf("%s\nhas the arm %v, but on %d and %d gives %s%s", c.source, arm, r.a, r.b, r.result, r.failure)
					}
					if _, ok := returns.(*types.Refined); ok {
						refined++
					}
				}
			}
		}
	})
	if refined < 1000 {
		t.Errorf("only %d runs met a refinement", refined)
	}
}

// subtype asks the checker whether whatever has type a has type b, where the
// types and exceptions of some declarations are in scope.
func subtype(t rapid.TB, a, b types.Type, scope ...term.Decl) bool {
	p := parse(t, fmt.Sprintf("external f : %v\nval g : %v\nlet g = f", a, b))
	for _, d := range slices.Backward(scope) {
		switch d.(type) {
		case *term.TypeDefinition, *term.Exception:
			p.Decls = slices.Insert(p.Decls, 0, d)
		}
	}
	report, err := liquid.Config{Env: library, ProveOnly: true}.Verify(background, p)
	return err == nil && report.Verdict == liquid.Safe
}

// makesState finds a function that returns closures over new state. Each call takes
// one type for that state, and no choice is the best for all callers.
var makesState = regexp.MustCompile(`let x\d+ \(\) =`)

func TestDefaultIsASubtypeOfPaper(t *testing.T) {
	testenv.Long(t)
	compared, stronger := 0, 0
	rapid.Check(t, func(t *rapid.T) {
		var source string
		if rapid.Bool().Draw(t, "from the kit") {
			source = term.Format(termtest.Language{System: termtest.Liquid, Size: 8}.Samples().Draw(t, "sample").Term)
		} else {
			source = programs.Filter(func(c code) bool { return !makesState.MatchString(c.source) }).Draw(t, "program").source
		}
		qualifiers := rapid.SliceOfNDistinct(rapid.SampledFrom([]string{"v >= 0", "v <= 0", "v > 0", "v <> 0", "v >= _", "v < _"}), 1, 3, rapid.ID).Draw(t, "qualifiers")
		source = "Qualifiers { " + strings.Join(qualifiers, ", ") + " }\n" + source
		p := parse(t, source)
		paper, err := liquid.Config{Env: library, Paper: true, Limits: quick.Limits}.InferProgram(background, p)
		if err != nil {
			return
		}
		ours, err := liquid.Config{Env: library}.InferProgram(background, p)
		if err != nil {
			t.Fatalf("%s\nhas a type only with Paper: %v", source, err)
		}
		for i, r := range ours {
			a, b := r.Typing.Type, paper[i].Typing.Type
			if compared++; !r.CutShort && !subtype(t, a, b, p.Decls...) {
				t.Fatalf("%s\n%v\nis no subtype of\n%v", source, a, b)
			}
			if !subtype(t, b, a, p.Decls...) {
				stronger++
			}
		}
	})
	if t.Logf("%d types are compared, and %d are stronger", compared, stronger); compared < 30 || stronger == 0 {
		t.Error("the comparison is idle")
	}
}

package termtest_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/term/termtest"
	"github.com/meettypes/meet/term/termtest/internal/observe"
	"github.com/meettypes/meet/term/termtest/internal/reference"
	"github.com/meettypes/meet/term/termtest/internal/rewrite"
	"github.com/meettypes/meet/types"
	"pgregory.net/rapid"
)

func TestTypesHaveTheirRank(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		l := termtest.Language{System: rapid.SampledFrom(systems).Draw(rt, "system").System}
		for rank := range 5 {
			typ := l.Types(rank).Draw(rt, "type")
			if got := types.Rank(typ); got != rank {
				rt.Fatalf("%s has rank %d, want %d", typ, got, rank)
			}
			if back := parseType(t, typ.String()); back.String() != typ.String() {
				rt.Fatalf("%s reads back as %s", typ, back)
			}
		}
	})
}

func TestSubstitutionsGiveInstances(t *testing.T) {
	var l termtest.Language
	changed := 0
	rapid.Check(t, func(t *rapid.T) {
		general := types.Typing{Type: l.Types(2).Draw(t, "type")}
		specific := l.Substitutions(general.FreeVars()...).Draw(t, "substitution").ApplyTyping(general)
		if _, ok, err := types.Instance(t.Context(), specific, general); !ok {
			t.Fatalf("%s is not an instance of %s: %v", specific, general, err)
		}
		if !specific.Equal(general) {
			changed++
		}
	})
	if changed < 10 {
		t.Errorf("only %d substitutions changed anything", changed)
	}
}

// forms adds the kinds of node in t to seen.
func forms(seen map[string]bool, t term.Term) {
	term.Inspect(t, func(n term.Node) bool {
		seen[strings.TrimPrefix(fmt.Sprintf("%T", n), "*term.")] = true
		return true
	})
}

const allForms = `AliasPattern And Annotated AnnotatedPattern App Assert Binding Bool Case Construct ConstructPattern
	Function If Int Lambda Let List ListPattern Match Or OrPattern Seq String Tuple TuplePattern Unit Var VarPattern WildPattern`

func TestTermsAreValidAndUseTheirWholeLanguage(t *testing.T) {
	samples := func(l termtest.Language) *rapid.Generator[term.Term] {
		return rapid.Map(l.Samples(), func(s termtest.Sample) term.Term { return s.Term })
	}
	pure := termtest.Language{Without: termtest.Everything}
	for name, test := range map[string]struct {
		terms *rapid.Generator[term.Term]
		forms string
	}{
		"any":             {termtest.Terms(), allForms},
		"ML samples":      {samples(termtest.Language{System: termtest.ML}), allForms},
		"rank-2 samples":  {samples(termtest.Language{}), allForms},
		"gradual samples": {samples(termtest.Language{System: termtest.Gradual}), allForms},
		"pure":            {pure.Terms(), "App Lambda Var VarPattern"},
		"pure samples":    {samples(pure), "App Lambda Var VarPattern"},
	} {
		seen := map[string]bool{}
		for i := range 500 * *scale {
			u := test.terms.Example(i)
			if err := term.Validate(t.Context(), u, nil, term.Limits{}); err != nil {
				t.Fatalf("%s: %s: %v", name, term.Format(u), err)
			}
			if diff := cmp.Diff(u, parseTerm(t, term.Format(u)), termtest.EquateTerms()); diff != "" {
				t.Fatalf("%s: the term does not read back:\n%s", name, diff)
			}
			forms(seen, u)
		}
		if diff := cmp.Diff(strings.Fields(test.forms), slices.Sorted(maps.Keys(seen))); diff != "" {
			t.Errorf("%s: forms (-want +got):\n%s", name, diff)
		}
	}
}

// The generator derives from the root down and the reference infers from the
// leaves up, so each checks the other.
func TestSamplesHaveTheirTypings(t *testing.T) {
	undecided := 0
	for _, system := range []termtest.System{termtest.ML, termtest.Rank2} {
		for i := range 1000 * *scale {
			l := termtest.Language{System: system}
			if i%2 == 1 {
				l.Without = termtest.Feature(i/2) & termtest.Everything
			}
			s := l.Samples().Example(i)
			for _, generous := range []bool{false, true} {
				principal, err := reference.Rules{ML: system == termtest.ML, Generous: generous}.Infer(s.Term)
				if errors.Is(err, reference.ErrTooLarge) {
					undecided++
					continue
				} else if err != nil && !generous && strings.Contains(term.Format(s.Term), `/\`) {
					continue
				}
				ctx, cancel := context.WithTimeout(t.Context(), time.Second)
				_, ok, err := types.Instance(ctx, s.Typing, principal)
				if cancel(); errors.Is(err, context.DeadlineExceeded) {
					undecided++
				} else if !ok {
					t.Fatalf("%v\nis not an instance of %s: %v", s, principal, err)
				}
			}
		}
	}
	if t.Logf("%d comparisons were given up", undecided); undecided > 5**scale {
		t.Error("that is too many")
	}
}

func TestSamplesRunAsTheirTypesSay(t *testing.T) {
	closed, signed := termtest.Language{Without: termtest.FreeNames}.Samples(), termtest.Language{System: termtest.Liquid}.Samples()
	for i := range 300 * *scale {
		s := closed.Example(i)
		_, err := eval.Config{Limits: term.Limits{Steps: 10_000}}.Eval(t.Context(), s.Term)
		if err != nil && term.Errors(err)[0].Kind == term.TypeError {
			t.Fatalf("%v\nis stuck: %v", s, err)
		}
		s = signed.Example(i)
		if problem := observe.Refute(t.Context(), s.Term, s.Typing.Type); problem != "" {
			t.Fatalf("%v\n%s", s, problem)
		}
	}
}

func TestSlowSamplesAreNotTrivial(t *testing.T) {
	testenv.Slow(t)
	has := func(text string) func(termtest.Sample) bool {
		return func(s termtest.Sample) bool { return strings.Contains(term.Format(s.Term), text) }
	}
	large := func(s termtest.Sample) bool { return rewrite.Size(s.Term) >= 20 }
	beyondML := func(s termtest.Sample) bool {
		_, err := reference.Rules{ML: true}.Infer(s.Term)
		return err != nil
	}
	needsPolymorphism := func(s termtest.Sample) bool {
		_, err := reference.Rules{ML: true}.Infer(withoutLets(s.Term))
		return err != nil
	}
	principalRank2 := func(s termtest.Sample) bool {
		principal, _ := reference.Rules{Generous: true}.Infer(s.Term)
		return types.Rank(principal.Type) == 2
	}
	needsDyn := func(s termtest.Sample) bool {
		// In place of each dyn goes a variable of its own.
		text := term.Format(s.Term)
		for i := 0; strings.Contains(text, "dyn"); i++ {
			text = strings.Replace(text, "dyn", fmt.Sprint("'d", i), 1)
		}
		_, err := reference.Rules{Generous: true}.Infer(parseTerm(t, text))
		return err != nil
	}
	severalArms := func(s termtest.Sample) bool { return len(types.Members(s.Typing.Type)) > 1 }
	precondition := func(s termtest.Sample) bool {
		return observe.Refute(t.Context(), s.Term, types.Erase(s.Typing.Type)) != ""
	}
	const total = 1000
	samples := map[termtest.System][]termtest.Sample{}
	for _, system := range systems {
		generator := termtest.Language{System: system.System, Without: termtest.FreeNames}.Samples()
		for i := range total {
			samples[system.System] = append(samples[system.System], generator.Example(i))
		}
	}
	for _, test := range []struct {
		system  termtest.System
		what    string
		holds   func(termtest.Sample) bool
		percent int // at least
	}{
		{termtest.ML, "ML: 20 nodes or more", large, 55},
		{termtest.ML, "ML: needs a polymorphic let", needsPolymorphism, 8},
		{termtest.Rank2, "Rank2: 20 nodes or more", large, 55},
		{termtest.Rank2, "Rank2: the principal type has rank 2", principalRank2, 45},
		{termtest.Rank2, "Rank2: ML rejects it", beyondML, 45},
		{termtest.Gradual, "Gradual: has dyn", has("dyn"), 50},
		{termtest.Gradual, "Gradual: has an intersection annotation", has(`/\`), 25},
		{termtest.Gradual, "Gradual: no static type can replace each dyn", needsDyn, 15},
		{termtest.Liquid, "Liquid: has several arms", severalArms, 40},
		{termtest.Liquid, "Liquid: fails on some argument outside its arms", precondition, 10},
		{termtest.Liquid, "Liquid: has a recursive function", has("let rec"), 15},
	} {
		count := 0
		for _, s := range samples[test.system] {
			if test.holds(s) {
				count++
			}
		}
		t.Logf("%s: %d%%", test.what, 100*count/total)
		if 100*count < test.percent*total {
			t.Errorf("%s: want at least %d%%", test.what, test.percent)
		}
	}
}

// withoutLets turns each let of one name into the application of a function.
func withoutLets(t term.Term) term.Term {
	for _, part := range rewrite.Parts(t) {
		if let, ok := part.(*term.Let); ok && !let.Rec && len(let.Bindings) == 1 {
			f := &term.Lambda{Param: let.Bindings[0].Pattern, Body: let.Body}
			return withoutLets(rewrite.Changes{Old: let, New: &term.App{Func: f, Arg: let.Bindings[0].Value}}.Copy(t))
		}
	}
	return t
}

// A recorder lets a property fail without failing the test that runs it.
type recorder struct {
	rapid.TB
	failure string
}

func (r *recorder) Errorf(format string, args ...any) { r.failure = fmt.Sprintf(format, args...) }
func (*recorder) Logf(string, ...any)                 {}
func (*recorder) Log(...any)                          {}

func TestRapidShrinksSamples(t *testing.T) {
	testenv.Long(t)
	for _, test := range []struct {
		system termtest.System
		text   string // the property is that no sample has this
		nodes  int
	}{
		{termtest.ML, "if ", 10},
		{termtest.Rank2, `/\`, 8},
		{termtest.Rank2, " + ", 10},
		{termtest.Gradual, "dyn", 6},
		{termtest.Liquid, "assert", 14},
	} {
		var last termtest.Sample
		r := &recorder{TB: t}
		rapid.Check(r, func(t *rapid.T) {
			if last = (termtest.Language{System: test.system}).Samples().Draw(t, "sample"); strings.Contains(last.String(), test.text) {
				t.Fatal("found")
			}
		})
		t.Log(last)
		if r.failure == "" || rewrite.Size(last.Term) > test.nodes {
			t.Errorf("a sample with %q shrinks to %v, want at most %d nodes", test.text, last, test.nodes)
		}
	}
}

func TestBadFieldsFailTheTestThatDraws(t *testing.T) {
	bad := termtest.Language{Size: 1000}
	for i, g := range []*rapid.Generator[any]{
		bad.Samples().AsAny(), bad.Terms().AsAny(), bad.Types(0).AsAny(), bad.Substitutions().AsAny(),
		termtest.Language{}.Types(-1).AsAny(),
	} {
		r := &recorder{TB: t}
		rapid.Check(r, func(t *rapid.T) { g.Draw(t, "value") })
		if !strings.Contains(r.failure, "must be from 0 to 100") {
			t.Errorf("generator %d: got %q, want the range", i, r.failure)
		}
	}
}

package gradual_test

import (
	"context"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/meettypes/meet/gradual"
	"github.com/meettypes/meet/rank2"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/term/termtest"
	"github.com/meettypes/meet/types"
)

// forTerms checks a property on the kit's terms and on our own, which have more choices.
func forTerms(t *testing.T, system termtest.System, without termtest.Feature, property func(*rapid.T, term.Term)) {
	annotations := gradualAnnotations
	if system != termtest.Gradual {
		annotations = staticAnnotations
	}
	language := termtest.Language{System: system, Without: without, Size: 14}
	own := func(pure bool) func(*rapid.T) term.Term {
		return func(t *rapid.T) term.Term {
			source := sources(annotations, pure).Draw(t, "source")
			if system != termtest.Gradual {
				source = strings.ReplaceAll(source, " : dyn", "")
			}
			return parse(t, source)
		}
	}
	for name, draw := range map[string]func(*rapid.T) term.Term{
		"paper":     own(true),
		"whole":     own(false),
		"samples":   func(t *rapid.T) term.Term { return language.Samples().Draw(t, "sample").Term },
		"arbitrary": func(t *rapid.T) term.Term { return language.Terms().Draw(t, "term") },
	} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			subject := draw(t)
			t.Logf("term: %s", term.Format(subject))
			property(t, subject)
		}))
	}
}

var modest = gradual.Config{Limits: term.Limits{Steps: 2_000_000, Typings: 200}}

// results returns all the typings of a term, and false if it is too large for a property.
func results(subject term.Term) ([]*gradual.Result, bool) {
	all, err := collect(modest.Infer(ctx, subject))
	return all, err == nil || kindOf(err) == term.TypeError
}

func hasEquivalent(t tester, all []types.Typing, typing types.Typing) bool {
	return slices.ContainsFunc(all, func(other types.Typing) bool {
		same, err := types.Equivalent(ctx, typing, other)
		if err != nil {
			t.Fatalf("comparing %s with %s: %v", typing, other, err)
		}
		return same
	})
}

// literal is Definition 5. It also checks each substitution against its constraints.
func literal(t tester, subject term.Term) (typings []types.Typing, ok bool) {
	for j, err := range modest.Generate(ctx, subject) {
		if err != nil {
			return nil, false
		}
		s, err := modest.Solve(ctx, j.Constraints)
		if kindOf(err) == term.TypeError {
			continue
		}
		for _, c := range j.Constraints {
			left, right := s.Apply(c.Left), s.Apply(c.Right)
			if holds, _ := gradual.ConsistentSubtype(ctx, left, right); !holds || c.Equal && !types.Equal(left, right) {
				t.Fatalf("%s does not satisfy %s", s, c)
			}
		}
		if typing := s.ApplyTyping(j.Typing); !hasEquivalent(t, typings, typing) {
			typings = append(typings, typing)
		}
	}
	return typings, true
}

func agreesWithLiteral(t tester, subject term.Term) {
	all, ok := results(subject)
	if !ok {
		return
	}
	got := typingsOf(all)
	want, ok := literal(t, subject)
	missing := func(typing types.Typing) bool { return !hasEquivalent(t, got, typing) }
	if ok && (len(got) != len(want) || slices.ContainsFunc(want, missing)) {
		t.Fatalf("%s\nInfer gives %v\nbut the literal algorithm %v", term.Format(subject), got, want)
	}
}

func TestInferAgreesWithTheLiteralAlgorithm(t *testing.T) {
	forTerms(t, termtest.Gradual, 0, func(t *rapid.T, subject term.Term) { agreesWithLiteral(t, subject) })
}

func checkDerivation(t tester, c gradual.Config, r *gradual.Result) {
	d, err := r.Derivation(ctx)
	if err != nil {
		t.Fatalf("%s: %v", r.Typing, err)
	}
	if err := c.Check(ctx, d); err != nil {
		t.Fatalf("the derivation of %s : %s: %v", term.Format(d.Term), r.Typing, err)
	}
	typing := types.Typing{Context: map[string]types.Type{}, Type: d.Typing.Type}
	for name, need := range d.Typing.Context {
		if name[0] != '\'' {
			typing.Context[name] = need
		}
	}
	if _, follows, err := types.Instance(ctx, r.Typing, typing); !follows {
		t.Fatalf("%s does not follow from the derivation's %s: %v", r.Typing, typing, err)
	}
}

func TestDerivationsCheck(t *testing.T) {
	forTerms(t, termtest.Gradual, 0, func(t *rapid.T, subject term.Term) {
		all, _ := results(subject)
		for _, r := range all[:min(len(all), 8)] {
			checkDerivation(t, gradual.Config{}, r)
			whole, err := r.TypeOf(ctx, subject)
			if err != nil || !hasEquivalent(t, []types.Typing{r.Typing}, types.Typing{Context: r.Typing.Context, Type: whole}) {
				t.Fatalf("TypeOf gives %v, %v under %s", whole, err, r.Typing)
			}
		}
	})
}

// covers is hasEquivalent, except that an intersection is a typing for each member.
func covers(t tester, all []types.Typing, typing types.Typing) bool {
	return !slices.ContainsFunc(types.Members(typing.Type), func(member types.Type) bool {
		return !hasEquivalent(t, all, types.Typing{Context: typing.Context, Type: member})
	})
}

// Where annotations leave a choice, rank2 returns one of the typings, and may miss
// those in which the copies of an argument choose differently.
func TestAgreesWithRank2WithoutDyn(t *testing.T) {
	forTerms(t, termtest.Rank2, 0, func(t *rapid.T, subject term.Term) {
		all, ok := results(subject)
		want, err := rank2.Config{}.Infer(ctx, subject)
		got, choices := typingsOf(all), strings.Contains(term.Format(subject), `/\`)
		switch {
		case !ok || err != nil && kindOf(err) != term.TypeError:
		case err != nil && len(got) > 0 && !choices, err == nil && !covers(t, got, want.Typing):
			t.Fatalf("%s\ngradual gives %v, but rank2 %v, %v", term.Format(subject), got, want, err)
		case len(got) > 1 && !choices:
			t.Fatalf("without a choice there are several typings: %v", got)
		}
	})
}

// blurrable finds, in a printed term, the base types and the types in parentheses
// that have only base types in them.
var blurrable = regexp.MustCompile(`\b(int|bool|unit|string)\b( list)?|'\w+|\((int|bool|dyn) (->|\*|/\\) (int|bool|dyn)\)`)

func TestLessPrecisionKeepsAType(t *testing.T) {
	forTerms(t, termtest.Gradual, 0, func(t *rapid.T, subject term.Term) {
		if all, _ := results(subject); len(all) == 0 {
			return
		}
		blurred := blurrable.ReplaceAllStringFunc(term.Format(subject), func(written string) string {
			if rapid.Bool().Draw(t, "blur") {
				return "dyn"
			}
			return written
		})
		if all, ok := results(parse(t, blurred)); ok && len(all) == 0 {
			t.Fatalf("%s has no type", blurred)
		}
	})
}

func runs(t *rapid.T, subject term.Term, static bool) {
	all, _ := results(subject)
	limits := eval.Config{Limits: term.Limits{Steps: 20_000}}
	for _, r := range all[:min(len(all), 4)] {
		e, err := r.Elaborate(ctx)
		if err != nil {
			t.Fatalf("%s: %v", r.Typing, err)
		}
		got, err := e.Run(ctx, limits)
		want, plainErr := limits.Eval(ctx, subject)
		switch kind := kindOf(err); {
		case kind == term.LimitError, kindOf(plainErr) == term.LimitError:
		case kind == term.BlameError && !static && term.Errors(err)[0].Span == (term.Span{}) == (subject.Location() == term.Span{}):
		case kind != "" && kind != term.FailureError, kind != kindOf(plainErr):
			t.Fatalf("at %s: %v; without casts: %v\n%s", r.Typing, err, plainErr, e.Program)
		case err == nil && got.String() != want.String():
			t.Fatalf("at %s the value is %s, but without casts %s\n%s", r.Typing, got, want, e.Program)
		}
	}
}

func TestCastsNeverGetStuck(t *testing.T) {
	forTerms(t, termtest.Gradual, termtest.FreeNames, func(t *rapid.T, subject term.Term) { runs(t, subject, false) })
}

// The dyn beside the term switches casts on, so those between joins are tried too.
func TestStaticCodeIsNeverBlamed(t *testing.T) {
	forTerms(t, termtest.Rank2, termtest.FreeNames, func(t *rapid.T, subject term.Term) {
		runs(t, subject, true)
		runs(t, &term.Seq{First: parse(t, "(1 : dyn)"), Second: subject}, true)
	})
}

func TestLaws(t *testing.T) {
	inferAll := func(ctx context.Context, subject term.Term) ([]types.Typing, error) {
		all, err := collect(modest.Infer(ctx, subject))
		return typingsOf(all), err
	}
	laws := termtest.Laws{Language: termtest.Language{System: termtest.Gradual}, InferAll: inferAll, Cases: 200}
	if err := laws.Check(ctx); err != nil {
		t.Fatal(err)
	}
}

package gradual_test

import (
	"context"
	"flag"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/meettypes/meet/gradual"
	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/rank2"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/term/termtest"
	"github.com/meettypes/meet/types"
)

// A subject is a term, with how to infer it.
type subject struct {
	gradual.Config
	term.Term
}

var modest = gradual.Config{Limits: term.Limits{Steps: 2_000_000, Typings: 200}}

// forTerms checks a property on the kit's terms and on our own, which have more choices.
func forTerms(t *testing.T, system termtest.System, without termtest.Feature, property func(*rapid.T, subject)) {
	language := termtest.Language{System: system, Without: without, Size: 14}
	extended := termtest.Language{System: system, Without: without, Size: 14, With: termtest.Extensions &^ (termtest.Declarations | termtest.Modules)}
	own := func(annotations []string, reach reach) func(*rapid.T) term.Term {
		if system != termtest.Gradual {
			annotations = staticAnnotations
		}
		return func(t *rapid.T) term.Term {
			source := sources(annotations, reach).Draw(t, "source")
			if system != termtest.Gradual {
				source = strings.ReplaceAll(source, " : dyn", "")
			}
			return parse(t, source)
		}
	}
	run := func(name string, env *term.Env, draw func(*rapid.T) term.Term) {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			s := subject{modest, draw(t)}
			s.Env = env
			t.Logf("term: %s", term.Format(s.Term))
			property(t, s)
		}))
	}
	run("paper", nil, own(gradualAnnotations, paperForms))
	run("whole", nil, own(gradualAnnotations, plainForms))
	run("host", host.Env, own(widerAnnotations, hostForms))
	run("mutable", host.Env, own(mutableAnnotations, mutableForms))
	run("samples", nil, func(t *rapid.T) term.Term { return language.Samples().Draw(t, "sample").Term })
	run("arbitrary", nil, func(t *rapid.T) term.Term { return language.Terms().Draw(t, "term") })
	run("extended", extended.Env(), func(t *rapid.T) term.Term { return extended.Samples().Draw(t, "sample").Term })
}

// results returns all the typings of a term, and false if it is too large for a property.
func (s subject) results() ([]*gradual.Result, bool) {
	all, err := collect(s.Infer(ctx, s.Term))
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
func literal(t tester, s subject) (typings []types.Typing, ok bool) {
	for j, err := range s.Generate(ctx, s.Term) {
		if err != nil {
			return nil, false
		}
		solution, err := s.Solve(ctx, j.Constraints)
		if kindOf(err) == term.TypeError {
			continue
		}
		for _, c := range j.Constraints {
			left, right := solution.Apply(c.Left), solution.Apply(c.Right)
			if holds, _ := gradual.ConsistentSubtype(ctx, left, right); !holds || c.Equal && !types.Equal(left, right) {
				t.Fatalf("%s does not satisfy %s", solution, c)
			}
		}
		if typing := solution.ApplyTyping(j.Typing); !hasEquivalent(t, typings, typing) {
			typings = append(typings, typing)
		}
	}
	return typings, true
}

func agreesWithLiteral(t tester, s subject) {
	all, ok := s.results()
	if !ok {
		return
	}
	got := typingsOf(all)
	want, ok := literal(t, s)
	missing := func(typing types.Typing) bool { return !hasEquivalent(t, got, typing) }
	if ok && (len(got) != len(want) || slices.ContainsFunc(want, missing)) {
		t.Fatalf("%s\nInfer gives %v\nbut the literal algorithm %v", term.Format(s.Term), got, want)
	}
}

func TestInferAgreesWithTheLiteralAlgorithm(t *testing.T) {
	forTerms(t, termtest.Gradual, 0, func(t *rapid.T, s subject) { agreesWithLiteral(t, s) })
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
	forTerms(t, termtest.Gradual, 0, func(t *rapid.T, s subject) {
		all, _ := s.results()
		for _, r := range all[:min(len(all), 8)] {
			checkDerivation(t, gradual.Config{Env: s.Env}, r)
			whole, err := r.TypeOf(ctx, s.Term)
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

var overloads = regexp.MustCompile(`/\\|\badd\b`)

// Where annotations leave a choice, rank2 returns one of the typings, and may miss
// those in which the copies of an argument choose differently.
func TestAgreesWithRank2WithoutDyn(t *testing.T) {
	forTerms(t, termtest.Rank2, 0, func(t *rapid.T, s subject) {
		all, ok := s.results()
		want, err := rank2.Config{Env: s.Env}.Infer(ctx, s.Term)
		got, choices := typingsOf(all), overloads.MatchString(term.Format(s.Term))
		switch {
		case !ok || err != nil && kindOf(err) != term.TypeError:
		case err != nil && len(got) > 0 && !choices, err == nil && !covers(t, got, want.Typing):
			t.Fatalf("%s\ngradual gives %v, but rank2 %v, %v", term.Format(s.Term), got, want, err)
		case len(got) > 1 && !choices:
			t.Fatalf("without a choice there are several typings: %v", got)
		}
	})
}

// blurrable finds, in a printed term, the base types and the types in parentheses
// that have only base types in them. It also finds what must be passed over: literals,
// rows and signatures.
var blurrable = regexp.MustCompile(`"[^"]*"|\.\.'\w+|( '\w+)+\.[^=]*=|'(\\[^']*|[^'\\])'|\b(int|bool|unit|string)\b( list)?|'\w+|\((int|bool|dyn) (->|\*|/\\) (int|bool|dyn)\)`)

// The gradual guarantee: a program with less precise annotations has a type, and if
// the original gives a value, it gives the same.
func TestLessPrecisionKeepsTheResult(t *testing.T) {
	forTerms(t, termtest.Gradual, 0, func(t *rapid.T, s subject) {
		if all, _ := s.results(); len(all) == 0 {
			return
		}
		blurred := blurrable.ReplaceAllStringFunc(term.Format(s.Term), func(written string) string {
			if !strings.ContainsAny(written[:1], `." `) && !strings.HasSuffix(written, "'") && rapid.Bool().Draw(t, "blur") {
				return "dyn"
			}
			return written
		})
		all, ok := subject{s.Config, parse(t, blurred)}.results()
		if ok && len(all) == 0 {
			t.Fatalf("%s has no type", blurred)
		}
		want, err := runWithCasts(s.Config, parseProgram(t, term.Format(s.Term)), 20_000)
		if !ok || err != nil {
			return
		}
		got, err := runWithCasts(s.Config, parseProgram(t, blurred), 200_000)
		if kindOf(err) != term.LimitError && (err != nil || got.String() != want.String()) {
			t.Fatalf("%s gives %s, %v; but with its annotations, %s", blurred, got, err, want)
		}
	})
}

// Random annotations seldom make a choice matter, so here each program passes a
// value through an intersection that has its type, and the ways there are loosened.
func TestLessPrecisionKeepsEveryMember(t *testing.T) {
	values := [][2]string{{"int", "1"}, {"bool", "true"}, {"string", `"s"`}, {"int list", "[1]"}, {"bool list", "[true]"}, {"{a : int}", "{a = 1}"}}
	rapid.Check(t, func(t *rapid.T) {
		members := rapid.Permutation(values).Draw(t, "members")[:3]
		own := rapid.SampledFrom(members).Draw(t, "own")
		loose := func(typ string) string { return rapid.SampledFrom([]string{typ, "dyn"}).Draw(t, "annotation") }
		all := members[0][0] + ` /\ ` + members[1][0] + ` /\ ` + members[2][0]
		body := rapid.SampledFrom([]string{"q", "List.hd [q]", "if true then q else q", "fst (q, ())", "!(ref q)", "let r = q in r"}).Draw(t, "body")
		use := rapid.SampledFrom([]string{"(fun (p : %s) -> p (%s : %s)) (fun (q : %s) -> %s)", "let f (q : %[4]s) = %[5]s let p : %[1]s = fun x -> f x;; p (%[2]s : %[3]s)"}).Draw(t, "use")
		source := fmt.Sprintf(use, loose(own[0]+" -> "+own[0]), own[1], loose(own[0]), all, body)
		if got, err := runWithCasts(host, parseProgram(t, source), 0); err != nil || got.String() != own[1] {
			t.Fatalf("%s gives %s, %v", source, got, err)
		}
	})
}

func runs(t *rapid.T, s subject, static bool) {
	all, _ := s.results()
	limits := eval.Config{Env: s.Env, Primitives: primitives, Limits: term.Limits{Steps: 20_000}}
	for _, r := range all[:min(len(all), 4)] {
		e, err := r.Elaborate(ctx)
		if err != nil {
			t.Fatalf("%s: %v", r.Typing, err)
		}
		got, err := e.Run(ctx, limits)
		want, plainErr := limits.Eval(ctx, s.Term)
		switch kind := kindOf(err); {
		case kind == term.LimitError, kindOf(plainErr) == term.LimitError:
		case kind == term.BlameError && !static && term.Errors(err)[0].Span == (term.Span{}) == (s.Location() == term.Span{}):
		case kind != "" && kind != term.FailureError, kind != kindOf(plainErr):
			t.Fatalf("at %s: %v; without casts: %v\n%s", r.Typing, err, plainErr, e.Program)
		case err == nil && got.String() != want.String():
			t.Fatalf("at %s the value is %s, but without casts %s\n%s", r.Typing, got, want, e.Program)
		}
	}
}

func TestCastsNeverGetStuck(t *testing.T) {
	forTerms(t, termtest.Gradual, termtest.FreeNames, func(t *rapid.T, s subject) { runs(t, s, false) })
}

// The dyn beside the term switches casts on, so those between joins are tried too.
func TestStaticCodeIsNeverBlamed(t *testing.T) {
	forTerms(t, termtest.Rank2, termtest.FreeNames, func(t *rapid.T, s subject) {
		runs(t, s, true)
		runs(t, subject{s.Config, &term.Seq{First: parse(t, "(1 : dyn)"), Second: s.Term}}, true)
	})
}

// Definitions share state, and settle each other's weak variables. Each that would
// be ill typed is left out.
func TestProgramsWithStateNeverGetStuck(t *testing.T) {
	c := gradual.Config{Env: host.Env, Limits: modest.Limits}
	rapid.Check(t, func(t *rapid.T) {
		w := &writer{T: t, annotations: mutableAnnotations, reach: mutableForms}
		var source string
		var bindings []*gradual.Binding
		for range 12 {
			name := fmt.Sprint("v", len(w.names))
			value := []string{
				"ref []", "ref None", "ref (fun x -> x)", "let r = ref [] in fun x -> r := x :: !r; List.hd (List.rev !r)",
				w.term(1) + " := [" + w.term(2) + "]", w.term(1) + " := Some " + w.term(2), "List.hd !" + w.term(1), w.term(2), w.term(3), w.term(5),
			}[w.below(10)]
			longer := fmt.Sprintf("%slet %s = try %s with Failure _ -> raise Exit\n", source, name, value)
			if w.below(2) == 0 {
				longer = fmt.Sprintf("%slet %s = %s\n", source, name, value)
			}
			p := parseProgram(t, longer)
			all, err := c.InferProgram(ctx, p)
			if err != nil {
				continue
			}
			switch _, err := runWithCasts(c, p, 20_000); kindOf(err) {
			case "":
				source, bindings, w.names = longer, all, append(w.names, name)
			case term.TypeError, term.UnsupportedError, term.SyntaxError:
				t.Fatalf("%s%v", longer, err)
			}
		}
		t.Log(source)
		for _, b := range bindings {
			results, _ := collect(b.Results(ctx))
			for _, r := range results[:min(len(results), 2)] {
				checkDerivation(t, host, r)
			}
		}
	})
}

// The properties that guard against a wrong answer, on more terms.
func TestSlowSoundness(t *testing.T) {
	testenv.Slow(t)
	checks := flag.Lookup("rapid.checks").Value
	defer checks.Set(checks.String())
	if err := checks.Set("200"); err != nil {
		t.Fatal(err)
	}
	t.Run("derivations", TestDerivationsCheck)
	t.Run("casts", TestCastsNeverGetStuck)
	t.Run("precision", TestLessPrecisionKeepsTheResult)
	t.Run("state", TestProgramsWithStateNeverGetStuck)
}

func TestLaws(t *testing.T) {
	inferAll := func(ctx context.Context, subject term.Term) ([]types.Typing, error) {
		all, err := collect(modest.Infer(ctx, subject))
		return typingsOf(all), err
	}
	laws := termtest.Laws{Language: termtest.Language{System: termtest.Gradual}, InferAll: inferAll, Cases: 100}
	if err := laws.Check(ctx); err != nil {
		t.Fatal(err)
	}
}

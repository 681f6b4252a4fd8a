package setunify_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/setunify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
	"github.com/meettypes/meet/types"
)

var config setunify.Config

// constraints reads equations written as T = U; V = W.
func constraints(t testing.TB, text string) (all []setunify.Constraint) {
	t.Helper()
	for equation := range strings.SplitSeq(text, ";") {
		a, b, _ := strings.Cut(equation, "=")
		left, leftErr := syntax.ParseType(t.Context(), a)
		right, rightErr := syntax.ParseType(t.Context(), b)
		if err := errors.Join(leftErr, rightErr); err != nil {
			t.Fatal(err)
		}
		all = append(all, setunify.Constraint{Left: left, Right: right})
	}
	return all
}

func solutions(t testing.TB, cs []setunify.Constraint) (all []types.Substitution) {
	t.Helper()
	for s, err := range config.Solve(t.Context(), cs) {
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, s)
	}
	return all
}

func satisfies(s types.Substitution, cs []setunify.Constraint) bool {
	return !slices.ContainsFunc(cs, func(c setunify.Constraint) bool { return !types.Equal(s.Apply(c.Left), s.Apply(c.Right)) })
}

func TestSolve(t *testing.T) {
	for text, want := range map[string][]string{
		// The paper's Example 4.
		`'a1 = 'a2 -> 'a3; 'a1 /\ 'a2 = ('a5 -> 'a5) /\ ('a6 -> 'a6)`: {
			`['a1 := ('a6 -> 'a6) -> 'a6 -> 'a6, 'a2 := 'a6 -> 'a6, 'a3 := 'a6 -> 'a6, 'a5 := 'a6 -> 'a6]`,
			`['a1 := ('a5 -> 'a5) -> 'a5 -> 'a5, 'a2 := 'a5 -> 'a5, 'a3 := 'a5 -> 'a5, 'a6 := 'a5 -> 'a5]`,
		},
		`'a /\ 'b = int /\ bool`:               {`['a := int, 'b := bool]`, `['a := bool, 'b := int]`},
		`'a /\ 'b = 'c /\ 'd`:                  {`['c := 'a, 'd := 'b]`, `['c := 'b, 'd := 'a]`},
		`'a /\ 'b = 'b /\ 'a`:                  {`[]`},
		`'a /\ 'b = int`:                       {`['a := int, 'b := int]`},
		`'a /\ int = int /\ bool`:              {`['a := bool]`},
		`'a = int /\ bool`:                     nil,
		`'a = 'a list`:                         nil,
		`''s = int /\ bool`:                    {`[''s := int /\ bool]`},
		`''s = ''s -> int`:                     nil,
		`''s = 'b /\ int; 'a = ''s -> 'b`:      {`['a := int -> int, 'b := int, ''s := int]`},
		`'a = ''a -> int`:                      {`[''a := 'a_, 'a := 'a_ -> int]`},
		`'a = 'b /\ 'c -> 'b`:                  {`['a := 'b -> 'b, 'c := 'b]`},
		`'a /\ 'b -> 'a = int /\ bool -> bool`: {`['a := bool, 'b := int]`},
	} {
		var got []string
		for _, s := range solutions(t, constraints(t, text)) {
			got = append(got, s.String())
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s\n%s", text, diff)
		}
	}
}

// image returns what s makes of the variables, as one typing.
func image(s types.Substitution, vars []types.Type) types.Typing {
	return types.Typing{Type: s.Apply(&types.Con{Name: types.TupleName, Args: vars})}
}

// Every ground solution over a small universe is an instance of an answer, every
// answer is a solution, and no two answers are renamings of each other.
func TestAgainstBruteForce(t *testing.T) {
	testenv.Long(t)
	vars := []types.Type{&types.Var{Name: "a"}, &types.Var{Name: "b"}, &types.Var{Name: "c"}}
	universe := []types.Type{types.Int(), types.Bool(), types.List(types.Int()), types.Func(types.Int(), types.Bool())}
	atom := rapid.SampledFrom(slices.Concat(vars, vars, universe[:2]))
	member := rapid.OneOf(atom, atom, atom, rapid.Map(atom, types.List), rapid.Custom(func(t *rapid.T) types.Type {
		return types.Func(atom.Draw(t, "domain"), atom.Draw(t, "result"))
	}))
	set := rapid.Map(rapid.SliceOfN(member, 1, 4), func(ms []types.Type) types.Type { return types.Intersect(ms...) })
	constraint := rapid.Custom(func(t *rapid.T) setunify.Constraint {
		return setunify.Constraint{Left: set.Draw(t, "left"), Right: set.Draw(t, "right")}
	})
	several := 0
	rapid.Check(t, func(rt *rapid.T) {
		cs := rapid.SliceOfN(constraint, 1, 2).Draw(rt, "constraints")
		answers, seen := solutions(t, cs), map[string]bool{}
		for _, s := range answers {
			key := image(s, vars).Tidy().String()
			if seen[key] || !satisfies(s, cs) {
				rt.Fatalf("%v: the answer %s is wrong or repeated", cs, s)
			}
			seen[key] = true
		}
		if len(answers) > 1 {
			several++
		}
		for i := range 4 * 4 * 4 {
			ground := types.Substitution{{Name: "a"}: universe[i%4], {Name: "b"}: universe[i/4%4], {Name: "c"}: universe[i/16]}
			if satisfies(ground, cs) && !slices.ContainsFunc(answers, func(s types.Substitution) bool {
				_, ok, _ := types.Instance(t.Context(), image(ground, vars), image(s, vars))
				return ok
			}) {
				rt.Fatalf("%v: %s is an instance of none of %v", cs, ground, answers)
			}
		}
	})
	if several < 20 {
		t.Errorf("only %d problems have several answers", several)
	}
}

// sets returns n variables, and m base types.
func sets(n, m int) (vars, bases types.Type) {
	var left, right []types.Type
	for i := range n {
		left = append(left, &types.Var{Name: fmt.Sprint("v", i)})
	}
	for i := range m {
		right = append(right, &types.Con{Name: fmt.Sprint("t", i)})
	}
	return types.Intersect(left...), types.Intersect(right...)
}

func TestAnswersAreTheSurjections(t *testing.T) {
	for _, c := range []struct{ vars, bases, want int }{{4, 4, 24}, {5, 3, 150}, {3, 4, 0}, {6, 2, 62}} {
		vars, bases := sets(c.vars, c.bases)
		for _, constraint := range []setunify.Constraint{{vars, bases}, {bases, vars}} {
			if got := len(solutions(t, []setunify.Constraint{constraint})); got != c.want {
				t.Errorf("%s has %d answers, want %d", constraint, got, c.want)
			}
		}
	}
}

func TestWideSetsCostNoSearch(t *testing.T) {
	vars, bases := sets(1_000, 1_000)
	frugal := setunify.Config{Limits: term.Limits{Steps: 200_000}}
	var got []string
	for s, err := range frugal.Unify(t.Context(), vars, bases) {
		if got = append(got, fmt.Sprint(s[types.Var{Name: "v0"}], s[types.Var{Name: "v999"}], err)); len(got) == 1 {
			break
		}
	}
	if diff := cmp.Diff([]string{"t0 t999 <nil>"}, got); diff != "" {
		t.Error(diff)
	}
}

func TestSolveEndsWithItsError(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	vars, bases := sets(12, 12)
	cyclic := &types.Arrow{Result: types.Int()}
	cyclic.Domain = cyclic
	for i, c := range []struct {
		ctx  context.Context
		a, b types.Type
		want term.ErrorKind
	}{
		{cancelled, vars, bases, term.LimitError},
		{t.Context(), vars, bases, term.LimitError},
		{t.Context(), cyclic, vars, term.LimitError},
		{t.Context(), nil, vars, term.UnsupportedError},
		{t.Context(), vars, types.List(types.Dyn{}), term.UnsupportedError},
		{t.Context(), types.Intersect(vars, &types.Var{Name: "s", Sequence: true}), bases, term.UnsupportedError},
	} {
		var last error
		for _, last = range (setunify.Config{Limits: term.Limits{Steps: 50_000}}).Unify(c.ctx, c.a, c.b) {
		}
		if last == nil || term.Errors(last)[0].Kind != c.want {
			t.Errorf("case %d ends with %v", i, last)
		}
	}
}

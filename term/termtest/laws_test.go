package termtest_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/termtest"
	"github.com/meettypes/meet/term/termtest/internal/rewrite"
	"github.com/meettypes/meet/types"
)

type (
	inferFunc = func(context.Context, term.Term) (types.Typing, error)
	lawFunc   = func(termtest.Laws, context.Context) error
)

func counterexample(t *testing.T, err error) *termtest.Counterexample {
	t.Helper()
	c, ok := errors.AsType[*termtest.Counterexample](err)
	if !ok {
		t.Fatalf("got %v, want a counterexample", err)
	}
	return c
}

func TestLawsHoldWithoutABug(t *testing.T) {
	laws := termtest.Laws{Language: toyLanguage, Infer: toy{}.infer, Cases: 150 * *scale, Seed: *seed}
	if err := laws.Check(t.Context()); err != nil {
		t.Error(err)
	}
}

// Each bug must be caught from every seed, with the default number of cases.
func TestPlantedBugsAreCaughtAndShrunk(t *testing.T) {
	for _, test := range []struct {
		name  string
		bug   toy
		law   lawFunc
		nodes int // at most; a parameter counts as one
	}{
		{"no occurs check", toy{noOccursCheck: true}, termtest.Laws.Sound, 10},
		{"shared argument", toy{sharedArgument: true}, termtest.Laws.Complete, 12},
		{"shared argument, where it is accepted", toy{sharedArgument: true}, termtest.Laws.Principal, 12},
		{"right but not principal", toy{oneTypeForUses: true}, termtest.Laws.Principal, 10},
		{"no shadowing", toy{outerNameWins: true}, termtest.Laws.Stable, 8},
	} {
		t.Run(test.name, func(t *testing.T) {
			for seed := range 5 * *scale {
				laws := termtest.Laws{Language: toyLanguage, Infer: test.bug.infer, Seed: seed}
				c := counterexample(t, test.law(laws, t.Context()))
				t.Log(c)
				if size := rewrite.Size(parseTerm(t, term.Format(c.Term))); size > test.nodes {
					t.Errorf("seed %d: %s has %d nodes, want at most %d", seed, term.Format(c.Term), size, test.nodes)
				}
			}
		})
	}
}

func TestALawBlamesOnlyItsOwnKindOfBug(t *testing.T) {
	laws := termtest.Laws{Language: toyLanguage, Cases: 100}
	for _, bug := range []toy{{sharedArgument: true}, {oneTypeForUses: true}} {
		laws.Infer = bug.infer
		if err := errors.Join(laws.Sound(t.Context()), laws.Stable(t.Context())); err != nil {
			t.Errorf("%+v: %v", bug, err)
		}
	}
}

func always(typ types.Type, err error) inferFunc {
	return func(context.Context, term.Term) (types.Typing, error) { return types.Typing{Type: typ}, err }
}

func TestBrokenFunctionsAreReported(t *testing.T) {
	cyclic := &types.Arrow{Domain: types.Int()}
	cyclic.Result = cyclic
	rank3 := parseType(t, `(int /\ bool -> int) -> int`)
	for want, infer := range map[string]inferFunc{
		"panic: lost":         func(context.Context, term.Term) (types.Typing, error) { panic("lost") },
		"a type is nil":       always(nil, nil),
		"malformed or cyclic": always(cyclic, nil),
		"not an instance":     always(rank3, nil),
	} {
		laws := termtest.Laws{Language: termtest.Language{Without: termtest.FreeNames}, Infer: infer}
		c := counterexample(t, laws.Sound(t.Context()))
		if !strings.Contains(c.Problem, want) || rewrite.Size(c.Term) > 3 {
			t.Errorf("got %v, want a tiny term and %q", c, want)
		}
	}
}

func TestLawsThatCannotBeTried(t *testing.T) {
	infer := toy{}.infer
	all := func(context.Context, term.Term) ([]types.Typing, error) { return nil, nil }
	for _, test := range []struct {
		laws termtest.Laws
		want string
	}{
		{termtest.Laws{}, "set one of"},
		{termtest.Laws{Infer: infer, InferAll: all}, "set one of"},
		{termtest.Laws{Infer: infer, Cases: -1}, "Cases is -1"},
		{termtest.Laws{Infer: infer, Language: termtest.Language{System: 9}}, "no System 9"},
		{termtest.Laws{Infer: infer, Language: termtest.Language{Without: 1 << 9}}, "no Feature 512"},
		{termtest.Laws{Infer: infer, Language: termtest.Language{Size: -1}}, "Size is -1"},
		{termtest.Laws{Infer: infer, Language: termtest.Language{System: termtest.Liquid, Without: termtest.Literals}}, "Liquid needs"},
		{termtest.Laws{Infer: always(nil, term.Errorf(term.LimitError, term.Span{}, "too much"))}, "over a tenth"},
	} {
		err := test.laws.Check(t.Context())
		if _, broken := errors.AsType[*termtest.Counterexample](err); err == nil || broken || !strings.Contains(err.Error(), test.want) {
			t.Errorf("got %v, want an error with %q", err, test.want)
		}
	}
}

func TestCancellingStopsALaw(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	calls := 0
	laws := termtest.Laws{Infer: func(ctx context.Context, _ term.Term) (types.Typing, error) {
		calls++
		cancel()
		return types.Typing{}, ctx.Err()
	}}
	if err := laws.Check(ctx); !errors.Is(err, context.Canceled) || calls != 1 {
		t.Errorf("got %v after %d calls, want cancellation after one", err, calls)
	}
}

// spoiled returns infer with its type changed.
func spoiled(infer inferFunc, change func(types.Type) types.Type) inferFunc {
	return func(ctx context.Context, t term.Term) (types.Typing, error) {
		typing, err := infer(ctx, t)
		if err == nil {
			typing.Type = change(typing.Type)
		}
		return typing, err
	}
}

func TestLawsCatchBugsInOtherSystems(t *testing.T) {
	firstArm := func(t types.Type) types.Type { return types.Members(t)[0] }
	strictly := func(typ types.Type) types.Type {
		return parseType(t, strings.ReplaceAll(typ.String(), ">= 0", "> 0"))
	}
	for _, test := range []struct {
		name   string
		system termtest.System
		infer  inferFunc
		law    lawFunc
	}{
		{"rank 2 for ML", termtest.ML, inferRank2, termtest.Laws.Sound},
		{"ML for rank 2", termtest.Rank2, inferML, termtest.Laws.Complete},
		{"no dyn", termtest.Gradual, inferRank2, termtest.Laws.Complete},
		{"preconditions forgotten", termtest.Liquid, spoiled(inferLiquid, types.Erase), termtest.Laws.Sound},
		{"a bound off by one", termtest.Liquid, spoiled(inferLiquid, strictly), termtest.Laws.Sound},
		{"one arm only", termtest.Liquid, spoiled(inferLiquid, firstArm), termtest.Laws.Principal},
	} {
		t.Run(test.name, func(t *testing.T) {
			laws := termtest.Laws{Language: termtest.Language{System: test.system, Without: termtest.FreeNames, Size: 8}, Infer: test.infer}
			c := counterexample(t, test.law(laws, t.Context()))
			if t.Log(c); rewrite.Size(c.Term) > 14 {
				t.Error("that is not small")
			}
		})
	}
}

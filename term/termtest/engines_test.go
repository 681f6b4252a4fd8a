package termtest_test

import (
	"context"
	"testing"

	"github.com/meettypes/meet/gradual"
	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/rank2"
	"github.com/meettypes/meet/setunify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/termtest"
	"github.com/meettypes/meet/types"
)

// An engine gives the typings of the last part of a program.
type engine func(context.Context, *term.Env, *term.Program) ([]types.Typing, error)

func last[T any](items []T) T { return items[len(items)-1] }

func byML(ctx context.Context, env *term.Env, p *term.Program) ([]types.Typing, error) {
	bindings, err := shape.Schemes(ctx, p, env, term.Limits{})
	if err != nil {
		return nil, err
	}
	return []types.Typing{{Type: last(bindings).Scheme.Type}}, nil
}

func byRank2(ctx context.Context, env *term.Env, p *term.Program) ([]types.Typing, error) {
	results, err := rank2.Config{Env: env}.InferProgram(ctx, p)
	if err != nil {
		return nil, err
	}
	return []types.Typing{last(results).Typing}, nil
}

func bySets(ctx context.Context, env *term.Env, p *term.Program) ([]types.Typing, error) {
	results, err := setunify.Config{Env: env}.InferProgram(ctx, p)
	if err != nil {
		return nil, err
	}
	return []types.Typing{last(results).Typing}, nil
}

func byLiquid(ctx context.Context, env *term.Env, p *term.Program) ([]types.Typing, error) {
	results, err := liquid.Config{Env: env, Qualifiers: termtest.Qualifiers()}.InferProgram(ctx, p)
	if err != nil {
		return nil, err
	}
	if last(results).CutShort {
		return nil, term.Errorf(term.LimitError, term.Span{}, "the search for arms was cut short")
	}
	return []types.Typing{last(results).Typing}, nil
}

func byGradual(ctx context.Context, env *term.Env, p *term.Program) (typings []types.Typing, err error) {
	bindings, err := gradual.Config{Env: env, Limits: term.Limits{Typings: 200}}.InferProgram(ctx, p)
	if err != nil {
		return nil, err
	}
	for result, err := range last(bindings).Results(ctx) {
		if err != nil {
			return nil, err
		}
		typings = append(typings, result.Typing)
	}
	return typings, nil
}

func (e engine) laws(l termtest.Language, cases int) termtest.Laws {
	inferAll := func(ctx context.Context, t term.Term) ([]types.Typing, error) { return e(ctx, l.Env(), l.Program(t)) }
	return termtest.Laws{Language: l, InferAll: inferAll, Cases: cases * *scale, Seed: *seed}
}

// in is for an engine that gives one typing.
func (e engine) in(l termtest.Language) inferFunc {
	return func(ctx context.Context, t term.Term) (types.Typing, error) {
		typings, err := e(ctx, l.Env(), l.Program(t))
		if err != nil {
			return types.Typing{}, err
		}
		return typings[0], nil
	}
}

var (
	inferML     = engine(byML).in(termtest.Language{})
	inferRank2  = engine(byRank2).in(termtest.Language{})
	inferLiquid = engine(byLiquid).in(termtest.Language{})
)

const stateless = termtest.Extensions &^ (termtest.References | termtest.Arrays)

func TestEngines(t *testing.T) {
	testenv.Long(t)
	testEngines(t, 1)
}

func TestSlowEngines(t *testing.T) {
	testenv.Slow(t)
	testEngines(t, 8)
}

func testEngines(t *testing.T, times int) {
	for _, test := range []struct {
		name     string
		engine   engine
		language termtest.Language
		cases    int
	}{
		{"ml", byML, termtest.Language{System: termtest.ML}, 20},
		{"rank2", byRank2, termtest.Language{}, 20},
		{"setunify", bySets, termtest.Language{}, 20},
		{"gradual", byGradual, termtest.Language{System: termtest.Gradual}, 20},
		{"liquid", byLiquid, termtest.Language{System: termtest.Liquid, Size: 8}, 15},
	} {
		for name, with := range map[string]termtest.Feature{"plain": 0, "stateless": stateless, "extended": termtest.Extensions} {
			if with == stateless && (test.name == "ml" || test.name == "liquid") {
				continue // they have no switch
			}
			t.Run(test.name+"/"+name, func(t *testing.T) {
				test.language.With = with
				if err := test.engine.laws(test.language, times*test.cases).Check(t.Context()); err != nil {
					t.Error(err)
				}
			})
		}
	}
}

package termtest_test

import (
	"context"
	"testing"

	"github.com/meettypes/meet/gradual"
	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/rank2"
	"github.com/meettypes/meet/setunify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/termtest"
	"github.com/meettypes/meet/types"
)

func inferML(ctx context.Context, t term.Term) (types.Typing, error) {
	info, err := shape.Infer(ctx, &term.Program{Decls: []term.Decl{&term.Expression{Term: t}}}, nil, term.Limits{})
	if err != nil {
		return types.Typing{}, err
	}
	return types.Typing{Type: info.Bindings[0].Scheme.Type}, nil
}

func inferRank2(ctx context.Context, t term.Term) (types.Typing, error) {
	result, err := rank2.Config{}.Infer(ctx, t)
	if err != nil {
		return types.Typing{}, err
	}
	return result.Typing, nil
}

func inferBySets(ctx context.Context, t term.Term) (types.Typing, error) {
	result, err := setunify.Config{}.Infer(ctx, t)
	if err != nil {
		return types.Typing{}, err
	}
	return result.Typing, nil
}

func inferLiquid(ctx context.Context, t term.Term) (types.Typing, error) {
	result, err := liquid.Config{Qualifiers: termtest.Qualifiers()}.Infer(ctx, t)
	if err == nil && result.CutShort {
		err = term.Errorf(term.LimitError, result.Span, "the search for arms was cut short")
	}
	if err != nil {
		return types.Typing{}, err
	}
	return result.Typing, nil
}

func inferGradual(ctx context.Context, t term.Term) (typings []types.Typing, err error) {
	for result, err := range (gradual.Config{Limits: term.Limits{Typings: 200}}).Infer(ctx, t) {
		if err != nil {
			return nil, err
		}
		typings = append(typings, result.Typing)
	}
	return typings, nil
}

func TestEngines(t *testing.T) {
	for name, laws := range map[string]termtest.Laws{
		"ml":       {Language: termtest.Language{System: termtest.ML}, Infer: inferML, Cases: 300},
		"rank2":    {Infer: inferRank2, Cases: 300},
		"setunify": {Infer: inferBySets, Cases: 300},
		"gradual":  {Language: termtest.Language{System: termtest.Gradual}, InferAll: inferGradual, Cases: 300},
		"liquid":   {Language: termtest.Language{System: termtest.Liquid, Size: 8}, Infer: inferLiquid, Cases: 100},
	} {
		t.Run(name, func(t *testing.T) {
			laws.Cases, laws.Seed = laws.Cases**scale, *seed
			if err := laws.Check(t.Context()); err != nil {
				t.Error(err)
			}
		})
	}
}

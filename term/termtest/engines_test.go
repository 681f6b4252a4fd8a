package termtest_test

import (
	"context"
	"testing"

	"github.com/meettypes/meet/internal/shape"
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

func TestEngines(t *testing.T) {
	for name, laws := range map[string]termtest.Laws{
		"ml": {Language: termtest.Language{System: termtest.ML}, Infer: inferML, Cases: 500},
	} {
		t.Run(name, func(t *testing.T) {
			laws.Cases, laws.Seed = laws.Cases**scale, *seed
			if err := laws.Check(t.Context()); err != nil {
				t.Error(err)
			}
		})
	}
}

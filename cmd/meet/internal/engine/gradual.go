package engine

import (
	"context"

	"github.com/meettypes/meet/gradual"
	"github.com/meettypes/meet/term"
)

// Gradual gives all the typings of each name.
var Gradual = &Engine{Name: "gradual", Summary: "rank-2 gradual typings, with dyn", Infer: inferGradual}

func inferGradual(ctx context.Context, o Options, p *term.Program) ([]Binding, error) {
	bindings, err := gradual.Config{Env: o.Env(), Limits: o.Limits, Trace: o.Trace}.InferProgram(ctx, p)
	return convert(bindings, gradualBinding), err
}

func gradualBinding(b *gradual.Binding) Binding {
	return Binding{Name: b.Name, Span: b.Span, Typings: func(ctx context.Context) (typings []Typing, _ error) {
		for r, err := range b.Results(ctx) {
			if err != nil {
				return typings, err
			}
			typings = append(typings, Typing{Typing: r.Typing, Derivation: r.Derivation})
		}
		return typings, nil
	}}
}

package engine

import (
	"context"

	"github.com/meettypes/meet/rank2"
	"github.com/meettypes/meet/setunify"
	"github.com/meettypes/meet/term"
)

// The engines of rank-2 principal typings.
var (
	Rank2    = &Engine{Name: "rank2", Summary: "rank-2 principal typings, by Jim's algorithm", Infer: inferRank2}
	SetUnify = &Engine{Name: "setunify", Summary: "the same typings, by set unification", Infer: inferSetUnify}
)

func inferRank2(ctx context.Context, o Options, p *term.Program) ([]Binding, error) {
	results, err := rank2.Config{Env: o.Env(), Limits: o.Limits, Trace: o.Trace}.InferProgram(ctx, p)
	return Rank2Bindings(results), err
}

// Rank2Bindings returns the bindings for the rank2 engine's results.
func Rank2Bindings(results []*rank2.Result) []Binding { return convert(results, rank2Binding) }

func rank2Binding(r *rank2.Result) Binding {
	return single(r.Name, r.Span, Typing{Typing: r.Typing, Derivation: r.Derivation})
}

func inferSetUnify(ctx context.Context, o Options, p *term.Program) ([]Binding, error) {
	results, err := setunify.Config{Env: o.Env(), Limits: o.Limits, Trace: o.Trace}.InferProgram(ctx, p)
	return convert(results, func(r *setunify.Result) Binding {
		b := setUnifyBinding(r)
		b.Warnings = r.Warnings
		return b
	}), err
}

func setUnifyBinding(r *setunify.Result) Binding {
	return single(r.Name, r.Span, Typing{Typing: r.Typing, Derivation: r.Derivation})
}

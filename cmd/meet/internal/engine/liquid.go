package engine

import (
	"context"

	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/term"
)

// Liquid is the default engine.
var Liquid = &Engine{Name: "liquid", Summary: "liquid intersection types, with refinements", Infer: inferLiquid}

func (o Options) liquid() liquid.Config {
	return liquid.Config{Env: ClosedEnv(), Limits: o.Limits, Trace: o.Trace, Solver: o.Solver, Paper: o.Paper}
}

func inferLiquid(ctx context.Context, o Options, p *term.Program) ([]Binding, error) {
	results, err := o.liquid().InferProgram(ctx, p)
	return convert(results, liquidBinding), withHint(ctx, o, p, err)
}

func liquidBinding(r *liquid.Result) Binding {
	return single(r.Name, r.Span, Typing{Typing: r.Typing, Liquid: true, CutShort: r.CutShort, Derivation: r.Derivation})
}

// ProofTypes returns the types that make a proof.
func ProofTypes(ctx context.Context, proof *liquid.Proof) ([]Binding, error) {
	results, err := proof.Types(ctx)
	return convert(results, liquidBinding), err
}

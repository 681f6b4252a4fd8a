package engine

import (
	"context"

	"github.com/meettypes/meet/gradual"
	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/rank2"
	"github.com/meettypes/meet/setunify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// Workspace returns an empty workspace of the engine. Those of [ML] give no derivations.
func (e *Engine) Workspace(o Options) term.Workspace[Binding] {
	switch e {
	case Liquid:
		return withBindings(o.liquid().Workspace(), liquidBinding)
	case Rank2:
		return withBindings(rank2.Config{Env: o.Env(), Limits: o.Limits}.Workspace(), rank2Binding)
	case SetUnify:
		return withBindings(setunify.Config{Env: o.Env(), Limits: o.Limits}.Workspace(), setUnifyBinding)
	case Gradual:
		return withBindings(gradual.Config{Env: o.Env(), Limits: o.Limits}.Workspace(), gradualBinding)
	}
	return withBindings(shape.Workspace(ClosedEnv(), o.Limits), func(b shape.Binding) Binding {
		return single(b.Name, b.Span, Typing{Typing: types.Typing{Type: b.Scheme.Type}})
	})
}

// withBindings returns an engine's own workspace with its results as bindings.
func withBindings[R any](w term.Workspace[R], binding func(R) Binding) term.Workspace[Binding] {
	return converted[R]{w, binding}
}

type converted[R any] struct {
	term.Workspace[R]
	binding func(R) Binding
}

func (w converted[R]) answer(a *term.Answer[R]) *term.Answer[Binding] {
	return &term.Answer[Binding]{Decl: a.Decl, Results: convert(a.Results, w.binding), Errors: a.Errors, Warnings: a.Warnings}
}

func (w converted[R]) Update(ctx context.Context) ([]*term.Answer[Binding], error) {
	answers, err := w.Workspace.Update(ctx)
	return convert(answers, w.answer), err
}

func (w converted[R]) Answer(ctx context.Context, d term.Decl) (*term.Answer[Binding], error) {
	a, err := w.Workspace.Answer(ctx, d)
	if err != nil {
		return nil, err
	}
	return w.answer(a), nil
}

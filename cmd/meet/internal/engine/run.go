package engine

import (
	"context"

	"github.com/meettypes/meet/gradual"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
)

// Run runs p on args, once e has typed it. A nil e checks nothing, and
// [Gradual] inserts casts.
func Run(ctx context.Context, e *Engine, c eval.Config, p *term.Program, args []term.Term) (_ eval.Value, err error) {
	values := make([]eval.Value, len(args))
	for i, arg := range args {
		if values[i], err = c.Eval(ctx, arg); err != nil {
			return eval.Value{}, err
		}
	}
	switch e {
	case nil:
	case Gradual:
		withCasts, err := gradual.Config{Env: c.Env, Limits: c.Limits}.ElaborateProgram(ctx, p)
		if err != nil {
			return eval.Value{}, err
		}
		return withCasts.Run(ctx, c, values...)
	default:
		if _, err := e.Infer(ctx, Options{Limits: c.Limits, Closed: true}, p); err != nil {
			return eval.Value{}, err
		}
	}
	return c.Run(ctx, p, values...)
}

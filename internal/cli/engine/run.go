package engine

import (
	"context"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
)

// Run runs p on args, once e has typed it. A nil e checks nothing.
func Run(ctx context.Context, e *Engine, c eval.Config, p *term.Program, args []term.Term) (eval.Value, error) {
	if e != nil {
		if _, err := e.Infer(ctx, Options{Limits: c.Limits}, p); err != nil {
			return eval.Value{}, err
		}
	}
	values := make([]eval.Value, len(args))
	for i, arg := range args {
		var err error
		if values[i], err = c.Eval(ctx, arg); err != nil {
			return eval.Value{}, err
		}
	}
	return c.Run(ctx, p, values...)
}

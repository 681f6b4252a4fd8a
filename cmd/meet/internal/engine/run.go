package engine

import (
	"context"
	"slices"

	"github.com/meettypes/meet/gradual"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
)

// Running says how to run a program.
type Running struct {
	// Engine types the program first, unless it is nil. [Gradual] inserts casts.
	Engine *Engine
	// Entry takes the place of main, unless it is empty.
	Entry string
	// Refinements has them checked as the program runs. Engine is then not used.
	Refinements bool
}

// Run runs p on some values.
func (how Running) Run(ctx context.Context, c eval.Config, p *term.Program, values []eval.Value) (eval.Value, error) {
	if how.Refinements {
		return Options{Limits: c.Limits}.liquid().Run(ctx, c, p, how.Entry, values...)
	}
	if how.Entry != "" {
		p = entering(p, how.Entry)
	}
	return Run(ctx, how.Engine, c, p, values)
}

// Run runs p on some values, once e has typed it. A nil e checks nothing.
func Run(ctx context.Context, e *Engine, c eval.Config, p *term.Program, values []eval.Value) (eval.Value, error) {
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

// entering returns p with another main, and with no bare expression to stand for it.
func entering(p *term.Program, entry string) *term.Program {
	at := term.At{File: "<entry>"}
	decls := append(slices.Clone(p.Decls), at.Define("main", at.Var(entry)))
	for i, d := range decls {
		if e, ok := d.(*term.Expression); ok {
			decls[i] = &term.Definition{Span: e.Span, Bindings: []*term.Binding{{Span: e.Span, Pattern: &term.WildPattern{Span: e.Span}, Value: e.Term}}}
		}
	}
	return &term.Program{Decls: decls}
}

// Plain inference keeps nothing about the parts of a definition, not even their core.
// The first question about them infers the whole term or program again, and keeps that.

package gradual

import (
	"cmp"
	"context"
	"sync/atomic"

	"github.com/meettypes/meet/gradual/internal/infer"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
)

// An origin is the term, the program or the workspace that some results come from.
type origin struct {
	config    Config
	term      term.Term
	program   *term.Program
	workspace term.Workspace[*Binding]
	kept      atomic.Pointer[infer.Session]
}

// infer infers the term or the program, and keeps its core.
func (o *origin) infer(ctx context.Context) ([]*Binding, error) {
	lowered, err := o.lower(ctx)
	if err != nil {
		return nil, err
	}
	session, errs := infer.Program(ctx, lowered, o.config.Limits, o.config.Trace)
	o.kept.Store(session)
	return o.bindings(session.Definitions), errs.Err()
}

func (o *origin) lower(ctx context.Context) (*core.Program, error) {
	if o.term != nil {
		return core.LowerTerm(ctx, o.term, o.config.options())
	}
	return core.Lower(ctx, o.program, o.config.options())
}

func (o *origin) bindings(definitions []*infer.Definition) (bindings []*Binding) {
	all := make([]Binding, len(definitions))
	for i, d := range definitions {
		if d.Name != "" || d.Open() {
			all[i] = Binding{cmp.Or(d.Name, "_"), d.Span, o, i, d}
			bindings = append(bindings, &all[i])
		}
	}
	return bindings
}

// readable returns r's choice, of a definition that has its core.
func (r *Result) readable(ctx context.Context) (infer.Choice, error) {
	if r == nil || r.origin == nil {
		return infer.Choice{}, notInferred("Result")
	}
	o := r.origin
	if o.workspace != nil {
		return r.choice, nil
	}
	session := o.kept.Load()
	if session == nil {
		lowered, err := o.lower(ctx)
		if err != nil {
			return infer.Choice{}, term.Errors(err)[0]
		}
		session, _ = infer.Program(ctx, lowered, o.config.Limits, nil)
		if err := ctx.Err(); err != nil {
			return infer.Choice{}, budget.Cancelled(r.Span, err)
		}
		o.kept.Store(session)
	}
	if r.index >= len(session.Definitions) {
		return infer.Choice{}, budget.Exceeded(r.Span, "Steps", o.config.Limits.WithDefaults().Steps)
	}
	return r.choice.Of(session.Definitions[r.index]), nil
}

// declarations returns those that there are now.
func (o *origin) declarations(own term.Decl) []term.Decl {
	switch {
	case o.workspace != nil:
		return o.workspace.Program().Decls
	case o.program != nil:
		return o.program.Decls
	}
	return []term.Decl{own}
}

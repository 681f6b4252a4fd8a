// To lower a short term takes less time than to allocate its nodes. So a caller that
// keeps nothing of the tree can lower one term after another in the same memory.

package core

import (
	"context"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
)

// An Arena holds one lowered program at a time. The zero value is ready for use.
type Arena struct {
	lowerer
	lowered Program
	top     scope
	names   namespace
	// The source of a program that is one term.
	bare   term.Expression
	bares  [1]term.Decl
	source term.Program
}

// LowerTerm is like the function of that name. The arena must be new, or emptied.
func (a *Arena) LowerTerm(ctx context.Context, t term.Term, options Options) (*Program, error) {
	a.bare.Term, a.bares[0], a.source.Decls = t, &a.bare, a.bares[:]
	if err := term.ValidateStructure(ctx, &a.source, options.Limits); err != nil {
		return nil, term.Errors(err)[0]
	}
	a.bare.Span = t.Location()
	p, err := a.lower(ctx, &a.source, options)
	if err != nil {
		return nil, err
	}
	return p, nil
}

func (a *Arena) lower(ctx context.Context, p *term.Program, options Options) (*Program, *term.Error) {
	a.Budget, a.Options = *budget.New(ctx, options.Limits), options
	if options.Env != nil {
		a.env = *options.Env
	}
	if len(p.Decls) > 1 {
		a.names.values, a.lowered.Decls = make(map[string]*Binder, len(p.Decls)), make([]*Decl, 0, len(p.Decls))
	}
	a.program, a.scope, a.top.layers = &a.lowered, &a.top, append(a.top.layers, &a.names)
	a.lowered.Source, a.lowered.Env, a.lowered.top = p, options.Env, &a.top
	if err := a.Try(func() { a.decls(p.Decls, new(map[string][]*Annotation)) }); err != nil {
		return nil, err
	}
	a.lowered.State = options.State || a.env.State == term.Stateful || a.env.State == term.StatefulIfUsed && a.lowered.UsesState
	return a.program, nil
}

// Empty forgets the program, of which nothing may be used afterwards.
func (a *Arena) Empty() {
	a.slabs.empty()
	clear(a.host.values)
	clear(a.standard)
	a.outside = outside{host: namespace{values: a.host.values}, standard: a.standard}
	a.env, a.ops, a.taken, a.suggestions, a.bare = term.Env{}, nil, nil, 0, term.Expression{}
	a.lowered = Program{Decls: a.lowered.Decls[:0]}
	a.top = scope{layers: a.top.layers[:0], locals: a.top.locals[:0]}
}

// To lower a term takes less time than to allocate its nodes. So a caller that keeps
// nothing of the tree can have one term, or one declaration, after another lowered in
// the same memory.

package core

import (
	"context"
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
)

// Stream is [Lower] for a caller that is done with each declaration once visit has
// returned, but for its errors, its operations, and the binders that are not local.
// It stops if visit returns false. The program has no Decls, and is as far as it has
// got: under [term.StatefulIfUsed], State is set from the first use of state on.
// With an error the program is nil if it is malformed, and what has been visited
// then counts for nothing. The options must not ask for Sources.
func Stream(ctx context.Context, p *term.Program, options Options, visit func(*Program, *Decl) bool) (*Program, error) {
	if p == nil || len(p.Decls) == 0 {
		return Lower(ctx, p, options)
	}
	a := &Arena{}
	a.visit, a.unchecked = visit, true
	if watch, ok := ctx.Value(watchKey{}).(func(*Program, *Decl)); ok {
		a.visit = func(p *Program, d *Decl) bool { watch(p, d); return visit(p, d) }
	}
	_, err := a.lower(ctx, p, options)
	switch {
	case a.malformed != nil:
		return nil, a.malformed
	case err != nil:
		return a.program, term.ErrorList{err}
	}
	return a.program, nil
}

// stretch is the number of declarations that [Stream] validates at a time, so that
// they are still in the processor's cache when they are lowered.
const stretch = 64

// stretches lowers the declarations of a stream.
func (l *lowerer) stretches(decls []term.Decl, waiting *map[string][]*Annotation) {
	for part := range slices.Chunk(decls, stretch) {
		if !l.stopped && l.unchecked && term.ValidateStructure(l.Context(), &term.Program{Decls: part}, l.Options.Limits) != nil {
			l.validateAll() // a signature may have its definition further on
		}
		l.decls(part, waiting)
	}
}

// validateAll aborts if a program that is being streamed is malformed anywhere.
func (l *lowerer) validateAll() {
	if !l.unchecked {
		return
	}
	l.unchecked = false
	if errs := term.Errors(term.ValidateStructure(l.Context(), l.program.Source, l.Options.Limits)); errs != nil {
		if errs[0].Cause == nil {
			l.malformed = errs
		}
		budget.Abort(errs[0])
	}
}

type watchKey struct{}

// Watch returns a context under which each [Stream] shows watch its declarations. So the
// caller of an engine can look at them without lowering the program again. An engine
// that starts afresh shows them twice.
func Watch(ctx context.Context, watch func(*Program, *Decl)) context.Context {
	return context.WithValue(ctx, watchKey{}, watch)
}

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
		a.names.values = make(map[string]*Binder, len(p.Decls))
	}
	if a.visit == nil {
		a.lowered.Decls = slices.Grow(a.lowered.Decls, len(p.Decls))
	}
	a.program, a.scope, a.top.layers = &a.lowered, &a.top, append(a.top.layers, &a.names)
	a.lowered.Source, a.lowered.Env, a.lowered.top = p, options.Env, &a.top
	a.lowered.State = options.State || a.env.State == term.Stateful
	a.recall()
	if err := a.Try(func() { a.stretches(p.Decls, new(map[string][]*Annotation)) }); err != nil {
		return nil, err
	}
	return a.program, nil
}

// Empty forgets the program, of which nothing may be used afterwards.
func (a *Arena) Empty() {
	a.retain()
	a.slabs.empty()
	a.lasting.empty()
	a.annotations.empty()
	clear(a.host.values)
	clear(a.standard)
	a.outside = outside{host: namespace{values: a.host.values}, standard: a.standard}
	a.env, a.ops, a.taken, a.suggestions, a.bare = term.Env{}, nil, nil, 0, term.Expression{}
	a.lowered = Program{Decls: a.lowered.Decls[:0]}
	a.top = scope{layers: a.top.layers[:0], locals: a.top.locals[:0]}
}

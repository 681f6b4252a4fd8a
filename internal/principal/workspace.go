// In a workspace each declaration is a program of its own, which borrows the
// definitions that it uses. A name's summary is its Definition.

package principal

import (
	"context"
	"maps"
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/workspace"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// Workspace returns an empty workspace, whose results are views of definitions.
func Workspace[R any](c Config, view func(*Definition) R) term.Workspace[*R] {
	return workspace.New(&editor[R]{c.newWalker(context.Background(), &core.Program{}, 0), view}, c.options())
}

type editor[R any] struct {
	*Walker
	view func(*Definition) R
}

func (e *editor[R]) Infer(ctx context.Context, lowered *core.Program, summaries map[*core.Binder]*Definition) workspace.Outcome[*R] {
	p := &program{config: e.config, core: lowered, symbols: e.symbols, definitions: map[*core.Binder]*Definition{}, earlier: summaries}
	*e.Budget = *budget.New(ctx, e.config.Limits)
	e.program, e.output, e.entangled = p, output{}, false
	if len(e.primitives)+len(e.operations)+len(e.closed) > mostCached {
		clear(e.primitives)
		clear(e.operations)
		clear(e.closed)
	}
	typable := make([]*core.Decl, len(lowered.Decls))
	for i, d := range lowered.Decls {
		if e.exhausted() {
			e.giveUp(d)
		} else {
			typable[i] = e.declaration(d)
		}
	}
	for _, d := range lowered.Decls {
		for name := range d.Names() {
			summaries[name] = p.definitions[name]
		}
	}
	definitions := e.result.Definitions
	return workspace.Outcome[*R]{
		Errs: e.errs, Weak: e.entangled,
		Results: func() (results []*R, warnings term.ErrorList) {
			for _, d := range definitions {
				warnings = append(warnings, d.Warnings...)
			}
			return Results(definitions, e.view), warnings
		},
		Types: func(ctx context.Context) (map[term.Node]types.Type, error) { return p.types(ctx, typable, definitions) },
	}
}

// mostCached bounds what a walker keeps prepared, since edits go on without end.
const mostCached = 1 << 16

func (*editor[R]) Same(a, b *Definition) bool {
	if a.broken || b.broken || a.entangled || b.entangled {
		return a.broken && b.broken && !a.entangled && !b.entangled
	}
	return a.Typing.Equal(b.Typing)
}

func (e *editor[R]) Restart() { e.unsettled = nil }

func (e *editor[R]) Settle(ctx context.Context) error {
	*e.Budget = *budget.New(ctx, e.config.Limits)
	if err := e.settleAll(); err != nil && err.Cause != nil {
		return err
	}
	return nil
}

// types returns those of the parts of some declarations, which gave the definitions.
func (p *program) types(ctx context.Context, decls []*core.Decl, definitions []*Definition) (map[term.Node]types.Type, error) {
	made := map[*core.Decl][]*Definition{}
	for _, d := range definitions {
		if !d.broken && !d.External {
			made[d.decl] = append(made[d.decl], d)
		}
	}
	all, limit := map[term.Node]types.Type{}, p.config.Limits.WithDefaults().TypeSize
	for _, decl := range decls {
		if decl == nil {
			continue
		}
		parts, err := p.partsOf(ctx, decl, made[decl])
		if errs := term.Errors(err); errs != nil && errs[0].Cause != nil {
			return nil, err
		}
		for n, t := range parts {
			if t.size <= limit {
				all[n] = t.typ
			}
		}
		for _, d := range made[decl] {
			if !d.Nameless {
				all[d.binder.At] = d.Typing.Type
			}
		}
	}
	return all, nil
}

// partsOf returns as many types as can be found for the parts of a declaration. They
// are in the variables of its definitions' typings, where it has any.
func (p *program) partsOf(ctx context.Context, decl *core.Decl, definitions []*Definition) (subterms, error) {
	all := subterms{}
	definitions = slices.CompactFunc(slices.Clone(definitions), func(a, b *Definition) bool { return a.binding == b.binding })
	if len(definitions) == 0 || !decl.Rec && len(definitions) < len(decl.Bindings) {
		w := p.recording(ctx, decl)
		err := w.eitherWay(decl, func() { w.topLevel(decl.Rec, decl.Bindings, false) })
		if err == nil || err.Kind != term.LimitError { // what was recorded before an error still holds
			err = w.Try(func() {
				w.exporter.Begin(w.Graph)
				w.gather(all, nil)
			})
		}
		if err != nil {
			return nil, err
		}
	}
	for _, d := range definitions {
		parts, err := d.parts(ctx)
		if err != nil {
			return all, err
		}
		maps.Copy(all, parts)
	}
	return all, nil
}

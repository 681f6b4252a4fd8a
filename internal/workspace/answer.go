// What an engine found is put together with what the core alone can say: warnings
// about matches, and where each name, constructor and label is declared.

package workspace

import (
	"context"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/coverage"
	"github.com/meettypes/meet/term"
)

// current returns the entry of d, once all is up to date.
func (w *workspace[R, S]) current(ctx context.Context, d term.Decl) (*entry[R], error) {
	e, err := w.find(d)
	if err != nil {
		return nil, err
	}
	return e, w.update(ctx)
}

func (w *workspace[R, S]) Answer(ctx context.Context, d term.Decl) (*term.Answer[R], error) {
	e, err := w.current(ctx, d)
	if err != nil {
		return nil, err
	}
	return w.answer(e), nil
}

func (w *workspace[R, S]) answer(e *entry[R]) *term.Answer[R] {
	if e.answer != nil {
		return e.answer
	}
	a := &term.Answer[R]{Decl: e.decl, Errors: e.outcome.Errs}
	if e.outcome.Results != nil {
		a.Results, a.Warnings = e.outcome.Results()
	}
	if a.Errors == nil { // the matches of an ill-typed definition mean little
		b := budget.New(context.Background(), w.options.Limits)
		if err := b.Try(func() {
			for _, d := range e.piece.Decls {
				a.Warnings = append(a.Warnings, coverage.Warnings(b, d)...)
			}
		}); err != nil {
			err.Kind, err.Span, err.Message = term.Warning, e.decl.Location(), "not every match has been examined: "+err.Message
			a.Warnings = append(a.Warnings, err)
		}
	}
	e.answer, e.info = a, nil
	return a
}

func (w *workspace[R, S]) Info(ctx context.Context, d term.Decl) (*term.Info, error) {
	e, err := w.current(ctx, d)
	if err != nil {
		return nil, err
	}
	if e.info != nil && e.infoAt == w.edits {
		return e.info, nil
	}
	info := &term.Info{Definitions: map[*term.Var]term.Node{}, Declarations: map[term.Node]term.Node{}}
	if e.outcome.Types != nil {
		if info.Types, err = e.outcome.Types(ctx); err != nil {
			return nil, err
		}
	}
	for i := 0; e.piece != nil && i < len(e.piece.Decls); i++ {
		if d := e.piece.Decls[i]; !d.Library {
			describe(info, d)
		}
	}
	e.info, e.infoAt = info, w.edits
	return info, nil
}

// describe adds to info where the names in a declaration come from.
func describe(info *term.Info, d *core.Decl) {
	var patterns []core.Pattern
	cases := func(cases []*core.Case) {
		for _, c := range cases {
			patterns = append(patterns, c.Pattern)
		}
	}
	for _, b := range d.Bindings {
		patterns = append(patterns, b.Pattern)
		core.Inspect(b.Value, func(t core.Term) bool {
			switch t := t.(type) {
			case *core.Var:
				if use, ok := t.Source.(*term.Var); ok && !t.Implicit && t.Binder.Kind <= core.External {
					info.Definitions[use] = t.Binder.At
				}
			case *core.Operation:
				declared(info, t.Source, t.Op)
			case *core.Lambda:
				cases(t.Cases)
			case *core.Match:
				cases(t.Cases)
			case *core.Handle:
				cases(t.Returns)
				cases(t.Handlers)
			case *core.Let:
				for _, b := range t.Bindings {
					patterns = append(patterns, b.Pattern)
				}
			}
			return true
		})
	}
	for ; len(patterns) > 0; patterns = patterns[1:] {
		switch p := patterns[0].(type) {
		case *core.NamePattern:
			patterns = append(patterns, p.Pattern)
		case *core.AnnotatedPattern:
			patterns = append(patterns, p.Pattern)
		case *core.OrPattern:
			patterns = append(patterns, p.Left, p.Right)
		case *core.OpPattern:
			declared(info, p.Source, p.Op)
			patterns = append(patterns, p.Args...)
		}
	}
}

// declared adds to info the declaration of a node's constructor, or of its labels.
func declared(info *term.Info, n term.Node, op *core.Op) {
	if op.Declaration != nil {
		info.Declarations[n] = op.Declaration
	}
	for i := 0; op.Data != nil && op.Data.Builtin == "" && i < len(op.Labels); i++ {
		use := n
		switch n := n.(type) {
		case *term.Record:
			use = n.Fields[i]
		case *term.RecordPattern:
			use = n.Fields[i]
		}
		info.Declarations[use] = op.Data.Fields[op.Data.FieldIndex(op.Labels[i])].Declaration
	}
}

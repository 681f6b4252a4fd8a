// In a workspace each declaration is a batch of its own, and a name's summary is its
// Definition. A batch remembers the definitions that it has used, so its derivations
// can be read whatever is edited later.

package infer

import (
	"context"
	"slices"

	"github.com/meettypes/meet/gradual/internal/written"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/workspace"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// An Editor is a [workspace.Engine] whose results are what view makes of definitions.
type Editor[R any] struct {
	session *Session
	view    func([]*Definition) []R
	weak    *weakSet
}

// NewEditor returns one that has inferred nothing.
func NewEditor[R any](limits term.Limits, view func([]*Definition) []R) *Editor[R] {
	s := newSession(&core.Program{}, limits)
	s.engine.byBinder = map[*core.Binder]*binder{}
	return &Editor[R]{s, view, new(weakSet)}
}

// Infer implements [workspace.Engine].
func (ed *Editor[R]) Infer(ctx context.Context, p *core.Program, summaries map[*core.Binder]*Definition) (o workspace.Outcome[R]) {
	s, u := ed.session, &batch{program: p, weak: ed.weak, summaries: summaries, earlier: map[*core.Binder]*Definition{}}
	var typed []*Definition
	var trials []trial
	b := budget.New(ctx, s.limits)
	err := s.with(b, u, func(e *engine) {
		e.usedWeak = false
		for _, decl := range p.Decls {
			t := s.declare(decl)
			typed, trials, o.Errs = t.appendTyped(typed), append(trials, t), append(o.Errs, t.errs...)
		}
		o.Weak = e.usedWeak
	})
	if err != nil {
		o.Errs = append(o.Errs, term.Errors(err)...)
	}
	for _, decl := range p.Decls {
		for name := range decl.Names() {
			if u.earlier[name] == nil { // the context has ended
				u.earlier[name] = &Definition{faulty: true}
			}
			summaries[name] = u.earlier[name]
			summaries[name].weak = o.Weak
		}
	}
	if o.Weak {
		ed.weak.definitions = append(ed.weak.definitions, typed...)
	}
	o.Results = func() ([]R, term.ErrorList) { return ed.view(typed), nil }
	o.Types = func(ctx context.Context) (all map[term.Node]types.Type, err error) {
		all = map[term.Node]types.Type{}
		err = s.with(budget.New(ctx, s.limits), u, func(*engine) {
			for _, t := range trials {
				t.addTypes(all)
			}
		})
		return all, err
	}
	return o
}

// addTypes adds as many types as can be found for the parts of a declaration.
func (t trial) addTypes(all map[term.Node]types.Type) {
	e, definitions := &t.engine, t.all
	if t.repaired != nil {
		definitions = slices.Concat(t.infer(t.repaired, true).all, slices.DeleteFunc(slices.Clone(t.all), func(d *Definition) bool { return !d.Typed() }))
	}
	sizes := map[types.Type]int{}
	for i, d := range definitions {
		if d.scheme == nil {
			continue
		}
		err := e.try(func() {
			// The first name of a recursive group, or of a pattern, brings the others' parts.
			if i == 0 || d.binding != definitions[i-1].binding && (d.group == nil || d.group != definitions[i-1].group) {
				reading := e.read(d, nil)
				for n := range reading.Types {
					if typ := reading.TypeOf(n); e.sizeOf(typ, sizes) <= e.Limits.TypeSize {
						all[n] = typ
					}
				}
			}
			if name := d.binder.source; name != nil && d.Name != term.Anonymous {
				all[name.At] = e.typing(d, e.nextTyping(d.scheme, nil)).Type
			}
		})
		if err != nil && err.Cause != nil {
			budget.Abort(err)
		}
	}
}

// sizeOf returns the number of nodes in t when it is written out, or more than the limit.
func (e *engine) sizeOf(t types.Type, known map[types.Type]int) int {
	if known[t] == 0 {
		e.Enter()
		size := 1
		for _, part := range written.Parts(t) {
			size = min(size+e.sizeOf(part, known), 1<<30)
		}
		e.Leave()
		known[t] = size
	}
	return known[t]
}

// mostCompared is the most typings with which a name is found to be the same.
const mostCompared = 64

// Same implements [workspace.Engine].
func (ed *Editor[R]) Same(a, b *Definition) (same bool) {
	if a.weak || b.weak || a.faulty != b.faulty || a.binder.kind != b.binder.kind {
		return false
	}
	if a.binder.kind != letBound {
		return a.stated != nil && b.stated != nil && types.Tidy(a.stated).String() == types.Tidy(b.stated).String()
	}
	err := ed.session.with(a.Budget(context.Background()), a.batch, func(e *engine) {
		var x, y []int
		for range mostCompared {
			x, y = e.nextTyping(a.scheme, x), e.nextTyping(b.scheme, y)
			if x == nil || y == nil || e.typing(a, x).String() != e.typing(b, y).String() {
				same = x == nil && y == nil && !a.scheme.hasGradualRow() && !b.scheme.hasGradualRow()
				return
			}
		}
	})
	return same && err == nil
}

// hasGradualRow reports whether a row of s is in G, which its typings do not show.
func (s *scheme) hasGradualRow() bool {
	return slices.ContainsFunc(s.factors, func(f *factor) bool {
		return slices.ContainsFunc(f.solutions, func(s solution) bool {
			return slices.ContainsFunc(s.cells, func(c cell) bool { return c.gradual })
		})
	})
}

// Restart implements [workspace.Engine].
func (ed *Editor[R]) Restart() { ed.weak = new(weakSet) }

// Settle implements [workspace.Engine].
func (ed *Editor[R]) Settle(ctx context.Context) error {
	return ed.session.with(budget.New(ctx, ed.session.limits), &batch{weak: ed.weak}, (*engine).showWeak)
}

package blame

import (
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
)

// A mapper copies a node, with its functions applied to the parts in source order.
// The pattern of a let rec is no part.
type mapper struct {
	term    func(core.Term) core.Term
	pattern func(core.Pattern) core.Pattern
	// These may be nil. They are called before the parts are.
	seeCase    func(*core.Case)
	seeBinding func(b *core.Binding, rec bool)
}

func (m *mapper) parts(t core.Term) core.Term {
	switch t := t.(type) {
	case *core.Var:
		return t
	case *core.Lambda:
		return &core.Lambda{Node: t.Node, Cases: m.cases(t.Cases), ByCases: t.ByCases}
	case *core.App:
		return with(t, func(t *core.App) { t.Func, t.Arg = m.term(t.Func), m.term(t.Arg) })
	case *core.Let:
		return with(t, func(t *core.Let) { t.Bindings, t.Body = m.bindings(t.Rec, t.Bindings), m.term(t.Body) })
	case *core.Match:
		return with(t, func(t *core.Match) { t.Subject, t.Cases = m.term(t.Subject), m.cases(t.Cases) })
	case *core.Handle:
		return with(t, func(t *core.Handle) {
			t.Body, t.Returns, t.Handlers = m.term(t.Body), m.cases(t.Returns), m.cases(t.Handlers)
		})
	case *core.Annotated:
		return with(t, func(t *core.Annotated) { t.Term = m.term(t.Term) })
	case *core.Operation:
		return with(t, func(t *core.Operation) { t.Args = each(t.Args, m.term) })
	}
	budget.Abort(core.Unknown(t))
	return nil
}

func (m *mapper) patternParts(p core.Pattern) core.Pattern {
	switch p := p.(type) {
	case *core.NamePattern:
		if p.Pattern == nil {
			return p
		}
		return with(p, func(p *core.NamePattern) { p.Pattern = m.pattern(p.Pattern) })
	case *core.OrPattern:
		return with(p, func(p *core.OrPattern) { p.Left, p.Right = m.pattern(p.Left), m.pattern(p.Right) })
	case *core.AnnotatedPattern:
		return with(p, func(p *core.AnnotatedPattern) { p.Pattern = m.pattern(p.Pattern) })
	case *core.OpPattern:
		return with(p, func(p *core.OpPattern) { p.Args = each(p.Args, m.pattern) })
	}
	budget.Abort(core.Unknown(p))
	return nil
}

func (m *mapper) cases(cases []*core.Case) []*core.Case {
	return each(cases, func(c *core.Case) *core.Case {
		if m.seeCase != nil {
			m.seeCase(c)
		}
		return with(c, func(c *core.Case) {
			c.Pattern = m.pattern(c.Pattern)
			if c.Guard != nil {
				c.Guard = m.term(c.Guard)
			}
			c.Body = m.term(c.Body)
		})
	})
}

func (m *mapper) bindings(rec bool, bindings []*core.Binding) []*core.Binding {
	return each(bindings, func(b *core.Binding) *core.Binding {
		if m.seeBinding != nil {
			m.seeBinding(b, rec)
		}
		return with(b, func(b *core.Binding) {
			if !rec {
				b.Pattern = m.pattern(b.Pattern)
			}
			b.Value = m.term(b.Value)
		})
	})
}

// with returns a changed copy of *old.
func with[T any](old *T, change func(*T)) *T {
	changed := *old
	change(&changed)
	return &changed
}

func each[T any](s []T, f func(T) T) []T {
	s = slices.Clone(s)
	for i := range s {
		s[i] = f(s[i])
	}
	return s
}

// Patterns for the literal generator. The subject is a consistent subtype of one
// static shape, which every pattern has. A name stands for its part of the
// subject's type, and that part is a consistent subtype of each of its uses.

package gradual

import (
	"slices"

	"github.com/meettypes/meet/gradual/internal/written"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A subject is a value that patterns look at. Unless it is a parameter, it has
// the places at which its constraints and its context begin.
type subject struct {
	typ                 types.Type
	general, restricted bool
	constraints, uses   int
}

// A part is what a name in a pattern stands for: a source for each side of an
// or-pattern. If some of their variables are generic, shared is the tuple of the
// others, and a use of the name is a copy of that.
type part struct {
	sources []types.Type
	generic bool
	shared  types.Type
	gradual []types.Var
}

func (g *generator) scrutinise(t core.Term) subject {
	s := subject{general: true, restricted: g.restricted(t), constraints: len(g.constraints), uses: len(g.uses)}
	s.typ = g.term(t)
	return s
}

func (g *generator) open(s subject, patterns ...core.Pattern) (names [][]*name) {
	shape := g.fresh()
	g.below("C-Match", s.typ, shape, patterns[0])
	for _, p := range patterns {
		names = append(names, g.pattern(p, shape, s.typ))
	}
	if !s.general {
		return names
	}
	resolve, gradual := g.settle(s.constraints)
	inContext := g.contextVars(s.uses, resolve)
	if s.restricted {
		for v := range stored(g.Budget, g.program, resolve(shape)) {
			inContext[v] = inContext[v] || !slices.Contains(gradual, v)
		}
	}
	for _, n := range slices.Concat(names...) {
		p, shared := n.part, &types.Con{Name: types.TupleName}
		for i, source := range p.sources {
			p.sources[i] = resolve(source)
		}
		rows := rowVars(g.Budget, &types.Con{Args: p.sources})
		for _, v := range types.FreeVars(p.sources...) {
			p.generic = p.generic || !inContext[v]
			if inContext[v] {
				shared.Args = append(shared.Args, asType(&v, rows[v]))
			}
		}
		p.shared, p.gradual = shared, gradual
	}
	return names
}

func (g *generator) instanceOf(n *name, at term.Node) types.Type {
	s, t := g.renaming(n.part.sources...), g.fresh()
	g.mark(s, n.part.gradual, at)
	for _, source := range n.part.sources {
		g.below("C-Match", s.Apply(source), t, at)
	}
	g.equal("C-Match", g.use(n), s.Apply(n.part.shared), at)
	return t
}

// release takes the names of patterns out of Γ.
func (g *generator) release(names []*name, since int, at term.Node) {
	for _, n := range names {
		for _, member := range g.take(n, since) {
			switch {
			case n.annotation != nil:
			case n.part.generic:
				g.equal("C-Match", n.part.shared, member, at)
			default:
				for _, source := range n.part.sources {
					g.below("C-Match", source, member, at)
				}
			}
		}
	}
}

// under generates a case's guard, if it has one, and its body, in the scope of names.
func (g *generator) under(names []*name, c *core.Case) types.Type {
	since := len(g.uses)
	g.enter(names...)
	if c.Guard != nil {
		g.below("C-If", g.term(c.Guard), types.Bool(), c.Guard)
	}
	t := g.term(c.Body)
	g.release(names, since, c.Body)
	return t
}

func (g *generator) cases(cases []*core.Case, s subject, result types.Type) types.Type {
	var patterns []core.Pattern
	for _, c := range cases {
		patterns = append(patterns, c.Pattern)
	}
	for i, names := range g.open(s, patterns...) {
		g.below("C-Branch", g.under(names, cases[i]), result, cases[i].Body)
	}
	return result
}

func (g *generator) destructuring(t *core.Lambda) types.Type {
	var domain types.Type = g.fresh()
	if t.ByCases {
		return types.Func(domain, g.cases(t.Cases, subject{typ: domain}, g.fresh()))
	}
	c := t.Cases[0]
	if p, ok := c.Pattern.(*core.AnnotatedPattern); ok && written.Simple(written.Clean(p.Type.Type, p)) {
		domain = g.annotation(written.Clean(p.Type.Type, p), nil)
	}
	return types.Func(domain, g.under(g.open(subject{typ: domain}, c.Pattern)[0], c))
}

func (g *generator) pattern(p core.Pattern, shape, t types.Type) (names []*name) {
	g.Spend(16)
	switch p := p.(type) {
	case *core.NamePattern:
		if p.Pattern != nil {
			names = g.pattern(p.Pattern, shape, t)
		}
		if p.Binder != nil {
			names = append(names, newName(p.Binder))
			names[len(names)-1].part = &part{sources: []types.Type{t}}
		}
	case *core.OpPattern:
		result := written.Result(p.Op, p)
		shapes, parts := g.renaming(result), types.Substitution{}
		g.below("C-Match", shape, shapes.Apply(result), p)
		g.read(result, t, parts, p)
		for i, arg := range p.Args {
			field := written.Field(p, i)
			names = append(names, g.pattern(arg, shapes.Apply(field), parts.Apply(field))...)
		}
	case *core.OrPattern:
		names = g.pattern(p.Left, shape, t)
		for _, right := range g.pattern(p.Right, shape, t) {
			g.Spend(len(names) + len(right.part.sources))
			left := names[slices.IndexFunc(names, func(n *name) bool { return n.binder == right.binder })]
			left.annotation, left.part.sources = nil, append(left.part.sources, right.part.sources...)
			common := g.fresh()
			for _, source := range left.part.sources {
				g.below("C-Match", source, common, p)
			}
		}
	case *core.AnnotatedPattern:
		clean := written.Clean(p.Type.Type, p)
		t = g.annotation(clean, nil)
		for _, member := range types.Members(t) {
			g.below("C-Match", member, shape, p)
		}
		if !written.Simple(clean) {
			return g.pattern(p.Pattern, shape, shape)
		}
		names = g.pattern(p.Pattern, shape, t)
		if binder, _ := core.Plain(p.Pattern); binder != nil && !written.HasWildcard(clean) {
			names[0].annotation = []types.Type{clean}
		}
	default:
		budget.Abort(core.Unknown(p))
	}
	return names
}

// read gives each variable of an operation's result its first part in t.
func (g *generator) read(result, t types.Type, parts types.Substitution, at term.Node) {
	if v, ok := result.(*types.Var); ok {
		if parts[*v] == nil {
			parts[*v] = t
		}
		return
	}
	if record, ok := result.(*types.Record); ok {
		for _, f := range record.Fields {
			g.read(f.Type, g.field(t, f.Label, at), parts, at)
		}
		return
	}
	if !written.Simple(t) {
		simple := g.fresh()
		g.below("C-Match", t, simple, at)
		t = simple
	}
	for i, arg := range g.match(t, result, at) {
		g.read(written.Parts(result)[i], arg, parts, at)
	}
}

// field is ▷ for one field of a record.
func (g *generator) field(t types.Type, label string, at term.Node) types.Type {
	if record, ok := t.(*types.Record); ok {
		if i := slices.IndexFunc(record.Fields, func(f types.Field) bool { return f.Label == label }); i >= 0 {
			return record.Fields[i].Type
		}
	}
	if written.IsDyn(t) {
		return t
	}
	field := g.fresh()
	g.below("C-Match", t, &types.Record{Fields: []types.Field{{Label: label, Type: field}}, Row: g.fresh()}, at)
	return field
}

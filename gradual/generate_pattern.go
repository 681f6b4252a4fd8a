// Patterns for the literal generator. The subject is a consistent subtype of one
// static shape, which every pattern has. A name stands for its part of the
// subject's type, and that part is a consistent subtype of each of its uses.

package gradual

import (
	"slices"

	"github.com/meettypes/meet/gradual/internal/form"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A subject is a value that patterns look at. Unless it is a parameter, it has
// the places at which its constraints and its context begin.
type subject struct {
	typ               types.Type
	general           bool
	constraints, uses int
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

func (g *generator) scrutinise(t term.Term, a *name) subject {
	s := subject{general: true, constraints: len(g.constraints), uses: len(g.uses)}
	s.typ = g.term(t, a)
	return s
}

func (g *generator) open(s subject, patterns ...term.Pattern) (names [][]*name) {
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
	for _, n := range slices.Concat(names...) {
		p, shared := n.part, &types.Con{Name: types.TupleName}
		for i, source := range p.sources {
			p.sources[i] = resolve(source)
		}
		for _, v := range types.FreeVars(p.sources...) {
			if p.generic = p.generic || !inContext[v]; inContext[v] {
				shared.Args = append(shared.Args, &v)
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

// under generates a guard, if there is one, and a body in the scope of names.
func (g *generator) under(names []*name, a *name, guard, body term.Term) types.Type {
	since := len(g.uses)
	for _, n := range names {
		n.outer, a = a, n
	}
	if guard != nil {
		g.below("C-If", g.term(guard, a), types.Bool(), guard)
	}
	t := g.term(body, a)
	g.release(names, since, body)
	return t
}

func (g *generator) cases(cases []*term.Case, a *name, s subject) types.Type {
	var patterns []term.Pattern
	for _, c := range cases {
		patterns = append(patterns, c.Pattern)
	}
	result := g.fresh()
	for i, names := range g.open(s, patterns...) {
		g.below("C-Branch", g.under(names, a, cases[i].Guard, cases[i].Body), result, cases[i].Body)
	}
	return result
}

func (g *generator) destructuring(t *term.Lambda, a *name) types.Type {
	var domain types.Type = g.fresh()
	if p, ok := t.Param.(*term.AnnotatedPattern); ok && form.Simple(form.Clean(p.Type, p)) {
		domain = g.written(form.Clean(p.Type, p))
	}
	return types.Func(domain, g.under(g.open(subject{typ: domain}, t.Param)[0], a, nil, t.Body))
}

func (g *generator) pattern(p term.Pattern, shape, t types.Type) (names []*name) {
	g.Spend(16)
	inside := func(like types.Type, elems []term.Pattern) {
		shapes, parts := g.match(shape, like, p), g.match(t, like, p)
		for i, elem := range elems {
			i = min(i, len(parts)-1)
			names = append(names, g.pattern(elem, shapes[i], parts[i])...)
		}
	}
	whole := &part{sources: []types.Type{t}}
	switch p := p.(type) {
	case *term.WildPattern:
	case *term.VarPattern:
		return []*name{{text: p.Name, part: whole}}
	case *term.AliasPattern:
		return append(g.pattern(p.Pattern, shape, t), &name{text: p.Name, part: whole})
	case *term.TuplePattern:
		inside(&types.Con{Name: types.TupleName, Args: make([]types.Type, len(p.Elems))}, p.Elems)
	case *term.ListPattern:
		inside(types.List(nil), p.Elems)
	case *term.ConstructPattern:
		c := form.Constructor(g.env, p.Name, p)
		shapes, parts := g.renaming(c.Result), types.Substitution{}
		g.below("C-Match", shape, shapes.Apply(c.Result), p)
		g.read(c.Result, t, parts, p)
		for i, arg := range p.Args {
			form.Field(c.Args[i], arg)
			names = append(names, g.pattern(arg, shapes.Apply(c.Args[i]), parts.Apply(c.Args[i]))...)
		}
	case *term.OrPattern:
		names = g.pattern(p.Left, shape, t)
		for _, right := range g.pattern(p.Right, shape, t) {
			g.Spend(len(names) + len(right.part.sources))
			left := names[slices.IndexFunc(names, func(n *name) bool { return n.text == right.text })]
			left.annotation, left.part.sources = nil, append(left.part.sources, right.part.sources...)
			common := g.fresh()
			for _, source := range left.part.sources {
				g.below("C-Match", source, common, p)
			}
		}
	case *term.AnnotatedPattern:
		clean := form.Clean(p.Type, p)
		t = g.written(clean)
		for _, member := range types.Members(t) {
			g.below("C-Match", member, shape, p)
		}
		if !form.Simple(clean) {
			return g.pattern(p.Pattern, shape, shape)
		}
		names = g.pattern(p.Pattern, shape, t)
		if _, isName := p.Pattern.(*term.VarPattern); isName {
			names[0].annotation = []types.Type{clean}
		}
	default:
		g.below("C-Match", shape, form.Literal(p), p)
	}
	return names
}

// read gives each variable of a constructor's result its first part in t.
func (g *generator) read(result, t types.Type, parts types.Substitution, at term.Node) {
	if v, ok := result.(*types.Var); ok {
		if parts[*v] == nil {
			parts[*v] = t
		}
		return
	}
	if !form.Simple(t) {
		simple := g.fresh()
		g.below("C-Match", t, simple, at)
		t = simple
	}
	for i, arg := range g.match(t, result, at) {
		g.read(form.Parts(result)[i], arg, parts, at)
	}
}

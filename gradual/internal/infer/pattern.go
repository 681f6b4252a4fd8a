// Patterns. All the patterns of a match share one static shape, which the
// subject flows into, so that one cast can guard them. A name stands for its
// part of the subject's own type, dyn included. Each use of it has a fresh
// variable that the part flows into when the name leaves scope: the uses agree
// where the part is static, and are free of each other where it is dyn.
//
// As in ML, the variables of a part that are not in the subject's context are
// generalised.

package infer

import (
	"slices"

	"github.com/meettypes/meet/gradual/internal/written"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A subject is a value that patterns look at.
type subject struct {
	typ, shape *node
	// A parameter is not generalised. Any other subject has the goals and the
	// context that inferring it left.
	general bool
	goals   []*goal
	context []demand
	once    *node // the shape, if the value restriction holds
}

// A part is what a name in a pattern stands for.
type part struct {
	// sources flow into each use. There is one for each side of an or-pattern.
	sources []*node
	// template is set if the sources have generic variables. It is the pair of
	// the sources and of their other variables, which become the only source.
	template *node
	// late is set if only a search can tell which variables are generic.
	late *subject
}

func (e *engine) subject(t *node, at term.Node) *subject {
	s := e.subjects.new()
	s.typ, s.shape = e.find(t), e.find(t)
	if !s.typ.static {
		s.shape = e.fresh()
		e.require(matched, t, s.shape, at, nil)
	}
	return s
}

func (e *engine) scrutinise(t core.Term) *subject {
	start := e.begin()
	s := e.subject(e.anchored(t, e.infer(t)), t.Base().Source)
	s.general, s.goals = true, e.goals[start.goals:]
	if !s.typ.ground {
		s.context = e.context(start.log)
	}
	if e.restricted(t) {
		s.once = s.shape
	}
	return s
}

// open types patterns against their subject, and returns the binders of each.
func (e *engine) open(s *subject, patterns ...core.Pattern) [][]*binder {
	before := len(e.goals)
	binders := make([][]*binder, len(patterns))
	for i, p := range patterns {
		binders[i] = e.pattern(p, s.shape, s.typ, nil)
	}
	if e.notes != nil {
		e.notes.shapes = append(e.notes.shapes, noted{patterns[0].Base().ID, s.shape})
	}
	if !s.general {
		return binders
	}
	if len(s.goals) > 0 {
		s.goals = slices.Concat(s.goals, e.goals[before:])
		for _, g := range s.goals {
			g.early = true
		}
	}
	for _, names := range binders {
		for _, b := range names {
			if b.kind == component {
				e.generalise(b.part, s)
			}
		}
	}
	return binders
}

func (e *engine) generalise(p *part, s *subject) {
	if !slices.ContainsFunc(p.sources, func(t *node) bool { return !e.find(t).ground }) {
		return
	}
	if len(s.goals) > 0 {
		p.late = s
		return
	}
	shared, generic := e.variables(s.context, p.sources, s.once)
	if len(generic) > 0 {
		others := e.tuple(shared)
		p.template = e.tuple([]*node{e.tuple(p.sources), others})
		p.sources = []*node{others}
	}
}

// useTemplate copies a generic part. The copies of its other variables are the
// use, and are equated with the originals like any other.
func (e *engine) useTemplate(b *binder, at term.Node) *node {
	t := e.fresh()
	pair := e.duplicate(b.part.template, map[*node]*node{})
	for _, source := range pair.args[0].args {
		e.require(nameUse, source, t, at, nil)
	}
	e.need(b, member{pair.args[1], at})
	return t
}

// release makes each part flow into the uses of its name.
func (e *engine) release(binders []*binder) {
	for _, b := range binders {
		if b.kind == letBound || b.kind == moved {
			continue
		}
		uses := e.close(b)
		if b.kind != component {
			continue
		}
		for _, source := range b.part.sources {
			if s := b.part.late; s != nil {
				e.instantiateLate(s, source, uses)
			} else {
				e.flowToEach(nameUse, source, uses)
			}
		}
	}
}

func (e *engine) flowToEach(why *reason, source *node, uses meet) {
	for _, m := range uses.fixed {
		e.require(why, source, m.typ, m.at, nil)
	}
	if uses.bag != nil {
		e.site = site{reason: why}
		e.postpone(&spread{from: source, to: &meet{bag: uses.bag}, byUse: true})
	}
}

// instantiateLate leaves a goal for each use, so that they stay apart.
func (e *engine) instantiateLate(s *subject, source *node, uses meet) {
	later := func(uses meet) {
		e.site = site{reason: nameUse}
		e.postpone(&instances{s.context, []*node{source}, []meet{uses}, s.once}).after = s.goals
	}
	for i := range uses.fixed {
		later(meet{fixed: uses.fixed[i : i+1]})
	}
	if uses.bag != nil {
		later(meet{bag: uses.bag})
	}
}

// cases makes each body flow into result, which it returns.
func (e *engine) cases(cases []*core.Case, s *subject, result *node) *node {
	patterns := make([]core.Pattern, len(cases))
	for i, c := range cases {
		patterns[i] = c.Pattern
	}
	for i, binders := range e.open(s, patterns...) {
		e.require(branch, e.under(binders, cases[i]), result, cases[i].Body.Base().Source, cases[0].Body.Base().Source)
	}
	return result
}

// under returns the type of a case's body, in the scope of its binders.
func (e *engine) under(binders []*binder, c *core.Case) *node {
	e.enter(binders...)
	if c.Guard != nil {
		e.check(c.Guard, e.boolean, condition, nil)
	}
	got := e.infer(c.Body)
	e.leave(len(binders))
	e.release(binders)
	return got
}

// destructuring types a function whose parameter is more than a name.
func (e *engine) destructuring(t *core.Lambda) *node {
	domain, c := e.fresh(), t.Cases[0]
	if t.ByCases {
		return e.con(e.arrow, domain, e.cases(t.Cases, e.subject(domain, t.Source), e.fresh()))
	}
	if p, ok := c.Pattern.(*core.AnnotatedPattern); ok {
		if stated := written.Clean(p.Type.Type, p.Source); written.Simple(stated) {
			domain = e.options(e.declare(stated, named), p.Source)[0]
		}
	}
	return e.con(e.arrow, domain, e.under(e.open(e.subject(domain, c.Pattern.Base().Source), c.Pattern)[0], c))
}

// pattern appends the binders of p, which looks at a value of type t and of the
// given static shape.
func (e *engine) pattern(p core.Pattern, shape, t *node, binders []*binder) []*binder {
	e.Spend(1)
	switch p := p.(type) {
	case *core.NamePattern:
		if p.Pattern != nil {
			binders = e.pattern(p.Pattern, shape, t, binders)
		}
		if p.Binder == nil {
			return binders
		}
		b := e.newBinder(p.Binder, component)
		b.part = e.parts.new()
		b.part.sources = append(e.lists.take(1)[:0], t)
		e.notePart(p.Binder, t)
		return append(binders, b)
	case *core.OrPattern:
		return append(binders, e.either(p, e.pattern(p.Left, shape, t, nil), e.pattern(p.Right, shape, t, nil))...)
	case *core.AnnotatedPattern:
		return e.annotatedPattern(p, shape, binders)
	case *core.OpPattern:
		return e.opPattern(p, shape, t, binders)
	}
	budget.Abort(core.Unknown(p))
	return nil
}

func (e *engine) opPattern(p *core.OpPattern, shape, t *node, binders []*binder) []*binder {
	result := written.Result(p.Op, p.Source)
	shapes, parts := builder{engine: e, at: p.Source}, builder{engine: e, at: p.Source}
	e.require(fitting, shape, shapes.build(result), p.Source, nil)
	if t != shape {
		parts.read(result, t)
	}
	for i, arg := range p.Args {
		field := written.Field(p, i)
		inner := shapes.build(field)
		part := inner
		if t != shape {
			part = parts.build(field)
		}
		binders = e.pattern(arg, inner, part, binders)
	}
	return binders
}

// read gives each variable of an operation's result its first part in t.
func (b *builder) read(result types.Type, t *node) {
	h := b.arrow
	switch result := result.(type) {
	case *types.Var:
		if b.known(result.Name) == nil {
			b.define(variable{result.Name, t})
		}
		return
	case *types.Record:
		for _, f := range result.Fields {
			b.read(f.Type, b.expect(fitting, t, b.label(f.Label), b.at)[0])
		}
		return
	case *types.Con:
		h = b.constructor(result.Name, len(result.Args))
	}
	if !t.simple { // only a constructor of functions sees rank 2
		t = b.subject(t, b.at).shape
	}
	for i, arg := range b.expect(fitting, t, h, b.at) {
		b.read(written.Parts(result)[i], arg)
	}
}

// either joins the binders of the two sides of an or-pattern.
func (e *engine) either(p *core.OrPattern, left, right []*binder) []*binder {
	e.Spend(len(left))
	twins := make(map[*core.Binder]*part, len(right))
	for _, b := range right {
		twins[b.source] = b.part
	}
	for _, b := range left {
		b.kind = component
		common := e.fresh()
		for _, source := range slices.Concat(b.part.sources, twins[b.source].sources) {
			e.require(bothSides, source, common, p.Source, nil)
		}
		for _, source := range twins[b.source].sources {
			e.Spend(len(b.part.sources))
			if !slices.Contains(b.part.sources, source) {
				b.part.sources = append(b.part.sources, source)
			}
		}
	}
	return left
}

func (e *engine) annotatedPattern(p *core.AnnotatedPattern, shape *node, binders []*binder) []*binder {
	stated := written.Clean(p.Type.Type, p.Source)
	d := e.declare(stated, named)
	options := e.options(d, p.Source)
	for _, option := range options {
		e.require(claimed, option, shape, p.Source, nil)
	}
	if !written.Simple(stated) && e.notes == nil {
		return e.pattern(p.Pattern, shape, shape, binders)
	}
	binders = e.pattern(p.Pattern, shape, options[0], binders)
	if name, _ := core.Plain(p.Pattern); name != nil && !written.HasWildcard(stated) {
		b := binders[len(binders)-1]
		b.kind, b.declared = annotated, d
	}
	return binders
}

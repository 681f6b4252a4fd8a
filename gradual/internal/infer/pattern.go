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

	"github.com/meettypes/meet/gradual/internal/form"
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
	s := &subject{typ: e.find(t)}
	if s.shape = s.typ; !s.typ.static {
		s.shape = e.fresh()
		e.require(matched, t, s.shape, at, nil)
	}
	return s
}

func (e *engine) scrutinise(t term.Term) *subject {
	start := e.begin()
	s := e.subject(e.infer(t), t)
	s.general, s.goals = true, e.goals[start.goals:]
	if !s.typ.ground {
		s.context = e.context(start.log)
	}
	return s
}

// open types patterns against their subject, and returns the binders of each.
func (e *engine) open(s *subject, at term.Node, patterns ...term.Pattern) [][]*binder {
	before := len(e.goals)
	binders := make([][]*binder, len(patterns))
	for i, p := range patterns {
		binders[i] = e.pattern(p, s.shape, s.typ, nil)
	}
	if e.proof != nil {
		e.proof.shapes = append(e.proof.shapes, member{s.shape, at})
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
	for _, b := range slices.Concat(binders...) {
		if b.kind == component {
			e.generalise(b.part, s)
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
	shared, generic := e.variables(s.context, p.sources)
	if len(generic) > 0 {
		others := e.tuple(shared)
		p.template = e.tuple([]*node{e.tuple(p.sources), others})
		p.sources = []*node{others}
	}
}

// useTemplate copies a generic part. The copies of its other variables are the
// use, and are equated with the originals like any other.
func (e *engine) useTemplate(b *binder, at *term.Var) *node {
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
		e.postpone(&instances{s.context, []*node{source}, []meet{uses}}).after = s.goals
	}
	for i := range uses.fixed {
		later(meet{fixed: uses.fixed[i : i+1]})
	}
	if uses.bag != nil {
		later(meet{bag: uses.bag})
	}
}

func (e *engine) cases(at term.Term, cases []*term.Case, s *subject) *node {
	result := e.fresh()
	patterns := make([]term.Pattern, len(cases))
	for i, c := range cases {
		patterns[i] = c.Pattern
	}
	for i, binders := range e.open(s, at, patterns...) {
		e.enter(binders...)
		if guard := cases[i].Guard; guard != nil {
			e.check(guard, e.boolean, condition, nil)
		}
		got := e.infer(cases[i].Body)
		e.leave(len(binders))
		e.release(binders)
		e.require(branch, got, result, cases[i].Body, cases[0].Body)
	}
	return result
}

// destructuring types a function whose parameter is more than a name.
func (e *engine) destructuring(t *term.Lambda) *node {
	domain := e.fresh()
	if p, ok := t.Param.(*term.AnnotatedPattern); ok {
		if written := form.Clean(p.Type, p); form.Simple(written) {
			domain = e.options(e.declare(written, named), p)[0]
		}
	}
	binders := e.open(e.subject(domain, t.Param), t, t.Param)[0]
	e.enter(binders...)
	result := e.infer(t.Body)
	e.leave(len(binders))
	e.release(binders)
	return e.con(e.arrow, domain, result)
}

// pattern appends the binders of p, which looks at a value of type t and of the
// given static shape.
func (e *engine) pattern(p term.Pattern, shape, t *node, binders []*binder) []*binder {
	e.Spend(1)
	name := func(name string) []*binder {
		return append(binders, &binder{name: name, kind: component, part: &part{sources: []*node{t}}})
	}
	switch p := p.(type) {
	case *term.WildPattern:
	case *term.VarPattern:
		return name(p.Name)
	case *term.AliasPattern:
		binders = e.pattern(p.Pattern, shape, t, binders)
		return name(p.Name)
	case *term.TuplePattern:
		shapes, parts := e.takeApart(p, shape, t, e.constructor(types.TupleName, len(p.Elems)))
		for i, elem := range p.Elems {
			binders = e.pattern(elem, shapes[i], parts[i], binders)
		}
	case *term.ListPattern:
		shapes, parts := e.takeApart(p, shape, t, e.list)
		for _, elem := range p.Elems {
			binders = e.pattern(elem, shapes[0], parts[0], binders)
		}
	case *term.ConstructPattern:
		return e.constructPattern(p, shape, t, binders)
	case *term.OrPattern:
		return append(binders, e.either(p, e.pattern(p.Left, shape, t, nil), e.pattern(p.Right, shape, t, nil))...)
	case *term.AnnotatedPattern:
		return e.annotatedPattern(p, shape, binders)
	default:
		e.require(fitting, shape, e.literals[form.Literal(p)], p, nil)
	}
	return binders
}

func (e *engine) takeApart(p term.Pattern, shape, t *node, h *head) (shapes, parts []*node) {
	if shapes = e.expect(fitting, shape, h, p); t == shape {
		return shapes, shapes
	}
	return shapes, e.expect(fitting, t, h, p)
}

func (e *engine) constructPattern(p *term.ConstructPattern, shape, t *node, binders []*binder) []*binder {
	c := form.Constructor(e.env, p.Name, p)
	shapes := &builder{engine: e}
	e.require(fitting, shape, shapes.build(c.Result), p, nil)
	parts := shapes
	if t != shape {
		parts = &builder{engine: e}
		parts.read(c.Result, t, p)
	}
	for i, arg := range p.Args {
		form.Field(c.Args[i], arg)
		shape := shapes.build(c.Args[i])
		part := shape
		if parts != shapes {
			part = parts.build(c.Args[i])
		}
		binders = e.pattern(arg, shape, part, binders)
	}
	return binders
}

// read gives each variable of a constructor's result its first part in t.
func (b *builder) read(result types.Type, t *node, at term.Pattern) {
	h := b.arrow
	switch result := result.(type) {
	case *types.Var:
		if b.known(result.Name) == nil {
			b.define(result.Name, t)
		}
		return
	case *types.Con:
		h = b.constructor(result.Name, len(result.Args))
	}
	if !t.simple { // only a constructor of functions sees rank 2
		t = b.subject(t, at).shape
	}
	for i, arg := range b.expect(fitting, t, h, at) {
		b.read(form.Parts(result)[i], arg, at)
	}
}

// either joins the binders of the two sides of an or-pattern.
func (e *engine) either(p *term.OrPattern, left, right []*binder) []*binder {
	e.Spend(len(left))
	byName := make(map[string]*binder, len(right))
	for _, b := range right {
		byName[b.name] = b
	}
	for _, b := range left {
		b.kind = component
		common := e.fresh()
		for _, source := range slices.Concat(b.part.sources, byName[b.name].part.sources) {
			e.require(bothSides, source, common, p, nil)
		}
		for _, source := range byName[b.name].part.sources {
			if e.Spend(len(b.part.sources)); !slices.Contains(b.part.sources, source) {
				b.part.sources = append(b.part.sources, source)
			}
		}
	}
	return left
}

func (e *engine) annotatedPattern(p *term.AnnotatedPattern, shape *node, binders []*binder) []*binder {
	d := e.declare(form.Clean(p.Type, p), named)
	options := e.options(d, p)
	for _, option := range options {
		e.require(claimed, option, shape, p, nil)
	}
	if len(options) > 1 || !options[0].simple {
		return e.pattern(p.Pattern, shape, shape, binders)
	}
	binders = e.pattern(p.Pattern, shape, options[0], binders)
	if _, isName := p.Pattern.(*term.VarPattern); isName {
		b := binders[len(binders)-1]
		b.kind, b.declared = annotated, d
	}
	return binders
}

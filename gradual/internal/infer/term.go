// Figure 2, one case for each form of term. Conditionals, tuples, lists and
// constructors are constants with schemes, so each is a few constraints against
// fresh variables.

package infer

import (
	"github.com/meettypes/meet/gradual/internal/form"
	"github.com/meettypes/meet/term"
)

// infer returns the type of t. It logs the context, and may leave goals.
func (e *engine) infer(t term.Term) *node {
	e.Spend(1)
	if e.proof == nil {
		return e.byForm(t)
	}
	e.Spend(4 * nodeCost)
	parent, p := e.proof, &proof{term: t}
	parent.premises = append(parent.premises, p)
	e.proof = p
	p.typ = e.byForm(t)
	e.proof = parent
	return p.typ
}

func (e *engine) byForm(t term.Term) *node {
	switch t := t.(type) {
	case *term.Var:
		return e.name(t)
	case *term.Lambda:
		return e.lambda(t)
	case *term.App:
		return e.apply(t)
	case *term.Let:
		return e.let(t)
	case *term.Annotated:
		return e.ascribe(t)
	case *term.Function:
		domain := e.fresh()
		return e.con(e.arrow, domain, e.cases(t, t.Cases, e.subject(domain, t)))
	case *term.Match:
		return e.cases(t, t.Cases, e.scrutinise(t.Subject))
	case *term.If:
		return e.conditional(t)
	case *term.And:
		return e.connective(t.Left, t.Right)
	case *term.Or:
		return e.connective(t.Left, t.Right)
	case *term.Tuple:
		return e.product(t)
	case *term.List:
		return e.sequence(t)
	case *term.Construct:
		return e.construct(t)
	case *term.Seq:
		e.infer(t.First)
		return e.infer(t.Second)
	case *term.Assert:
		if e.check(t.Cond, e.boolean, condition, nil); form.Absurd(t) {
			return e.fresh()
		}
		return e.unit
	}
	return e.literals[form.Literal(t)] // C-Const
}

func (e *engine) check(t term.Term, want *node, why *reason, other term.Node) {
	e.require(why, e.infer(t), want, t, other)
}

func (e *engine) conditional(t *term.If) *node {
	e.check(t.Cond, e.boolean, condition, nil)
	if t.Else == nil {
		e.check(t.Then, e.unit, loneBranch, nil)
		return e.unit
	}
	result := e.fresh()
	e.check(t.Then, result, branch, nil)
	e.check(t.Else, result, branch, t.Then)
	return result
}

func (e *engine) connective(left, right term.Term) *node {
	e.check(left, e.boolean, condition, nil)
	e.check(right, e.boolean, condition, nil)
	return e.boolean
}

func (e *engine) product(t *term.Tuple) *node {
	elems := make([]*node, len(t.Elems))
	for i, elem := range t.Elems {
		elems[i] = e.fresh()
		e.check(elem, elems[i], field, nil)
	}
	return e.tuple(elems)
}

func (e *engine) sequence(t *term.List) *node {
	want := e.fresh()
	for _, elem := range t.Elems {
		e.check(elem, want, element, t.Elems[0])
	}
	return e.con(e.list, want)
}

func (e *engine) construct(t *term.Construct) *node {
	c := form.Constructor(e.env, t.Name, t)
	b := builder{engine: e}
	for i, want := range b.all(c.Args) {
		e.check(t.Args[i], want, field, nil)
	}
	return b.build(c.Result)
}

func (e *engine) lookUp(v *term.Var) *binder {
	if b := e.locals[v.Name]; b != nil {
		return b
	}
	for d := e.globals[v.Name]; d != nil; d = d.shadowed {
		if d.number < e.visible {
			e.leaned = e.leaned || d.doubtful
			return &d.binder
		}
	}
	if b := e.primitives[v.Name]; b != nil {
		return b
	}
	if t := e.env.Primitive(v.Name); t != nil {
		b := &binder{name: v.Name, kind: constant, declared: e.declare(form.Clean(t, v), quantified)}
		e.primitives[v.Name] = b
		return b
	}
	return e.outer(v.Name, freeName)
}

func (e *engine) name(v *term.Var) *node {
	b := e.lookUp(v)
	if e.proof != nil {
		e.proof.binder = b
	}
	switch b.kind {
	case constant: // C-Const
		return e.oneOf(b.declared, e.options(b.declared, v), nil, v)
	case annotated: // C-Var1
		var used *bag
		if len(b.declared.members) > 1 {
			used = e.needSome(b)
		}
		return e.oneOf(b.declared, e.options(b.declared, v), used, v)
	case letBound:
		b.copied = true
		return e.copyOf(b.scheme, v)
	case moved:
		e.send(b)
		return b.parcel.typ
	case component:
		if b.part.template != nil {
			return e.useTemplate(b, v)
		}
	}
	t := e.fresh() // C-Var2
	e.need(b, member{t, v})
	return t
}

func (e *engine) lambda(t *term.Lambda) *node {
	param := t.Param
	annotation, isAnnotated := param.(*term.AnnotatedPattern)
	if isAnnotated {
		param = annotation.Pattern
	}
	name, ok := form.Name(param)
	if !ok {
		return e.destructuring(t)
	}
	b := &binder{name: name}
	if isAnnotated {
		b.kind, b.declared = annotated, e.declare(form.Parameter(annotation.Type, annotation), named)
	}
	e.enter(b)
	result := e.infer(t.Body)
	e.leave(1)
	uses := e.close(b)
	switch {
	case isAnnotated:
		return e.con(e.arrow, e.annotatedDomain(b.declared, uses, t.Param), result)
	case len(uses.fixed) == 0 && uses.bag == nil: // C-Abs2
		return e.con(e.arrow, e.fresh(), result)
	}
	return e.con(e.arrow, e.domain(uses), result) // C-Abs1
}

// annotatedDomain turns the tokens of the members that were used into types.
func (e *engine) annotatedDomain(d *declared, uses meet, at term.Node) *node {
	options := e.options(d, at)
	if len(uses.fixed) == 0 && uses.bag == nil { // C-Abs:2, with a derivation for each member
		return e.oneOf(d, options, nil, at)
	}
	if uses.bag != nil { // C-Abs:1
		for _, m := range uses.fixed {
			e.postpone(&deposit{uses.bag, m})
		}
		return e.domain(meet{bag: uses.bag, options: options})
	}
	used := make([]term.Node, len(options))
	for _, m := range uses.fixed {
		used[m.typ.token-1] = m.at
	}
	var fixed []member
	for i, at := range used {
		if at != nil {
			fixed = append(fixed, member{options[i], at})
		}
	}
	return e.domain(meet{fixed: fixed})
}

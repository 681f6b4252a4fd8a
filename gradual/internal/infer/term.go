// Figure 2, one case for each form of the core. An operation is a constant with a
// scheme, so it is a few constraints against fresh variables.

package infer

import (
	"github.com/meettypes/meet/gradual/internal/written"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
)

// infer returns the type of t. It logs the context, and may leave goals.
func (e *engine) infer(t core.Term) *node {
	e.Spend(1)
	parent := e.proof
	if parent == nil {
		return e.note(t, e.byForm(t))
	}
	p := e.premise(parent, t)
	e.proof = p
	p.typ = e.byForm(t)
	e.proof = parent
	return p.typ
}

func (e *engine) byForm(t core.Term) *node {
	switch t := t.(type) {
	case *core.Var:
		return e.name(t)
	case *core.Lambda:
		return e.lambda(t)
	case *core.App:
		return e.apply(t)
	case *core.Let:
		return e.let(t)
	case *core.Match:
		return e.cases(t.Cases, e.scrutinise(t.Subject), e.fresh())
	case *core.Handle:
		return e.handle(t)
	case *core.Annotated:
		return e.ascribe(t)
	case *written.Signed:
		return e.signed(t)
	case *core.Operation:
		return e.operation(t)
	}
	budget.Abort(core.Unknown(t))
	return nil
}

func (e *engine) check(t core.Term, want *node, why *reason, other term.Node) {
	e.require(why, e.infer(t), want, t.Base().Source, other)
}

// operation is C-Const, applied to all the operands.
func (e *engine) operation(t *core.Operation) *node {
	b := builder{engine: e, at: t.Source}
	for i, arg := range t.Args {
		operand, why, other := t.Op.Operand(i), field, term.Node(nil)
		switch {
		case operand.Role == core.Condition:
			why = condition
		case operand.Role == core.LoneBranch:
			why = loneBranch
		case operand.Role == core.Branch:
			why, other = branch, t.Args[1].Base().Source
		case t.Op.Repeats:
			why, other = element, t.Args[0].Base().Source
		}
		e.check(arg, b.build(written.Operand(operand.Type, t.Source)), why, other)
	}
	return b.build(written.Result(t.Op, t.Source))
}

func (e *engine) handle(t *core.Handle) *node {
	result := e.fresh()
	if len(t.Returns) == 0 {
		e.check(t.Body, result, branch, nil)
	} else {
		e.cases(t.Returns, e.scrutinise(t.Body), result)
	}
	b := builder{engine: e}
	return e.cases(t.Handlers, e.subject(b.build(t.Exception), t.Source), result)
}

func (e *engine) lookUp(v *core.Var) *binder {
	b := e.binderOf(v.Binder)
	switch {
	case b != nil:
		e.usedFaulty = e.usedFaulty || b.global != nil && b.global.faulty
		return b
	case v.Binder.Scheme != nil:
		b = &e.constants.takeUnless(!e.onWorkbench(), 1)[0]
		b.kind, b.declared = constant, e.declare(e.cleanScheme(v), quantified)
	default:
		b = &binder{kind: freeName}
	}
	b.source, b.name = v.Binder, v.Binder.Name
	e.setBinder(v.Binder, b)
	return b
}

func (e *engine) name(v *core.Var) *node {
	b := e.lookUp(v)
	if e.proof != nil {
		e.proof.binder = b
	}
	switch b.kind {
	case constant: // C-Const
		return e.anyMember(b.declared, nil, v)
	case annotated: // C-Var1
		var used *bag
		if len(b.declared.members) > 1 {
			used = e.needSome(b)
		}
		return e.anyMember(b.declared, used, v)
	case letBound:
		b.copied = true
		return e.copyOf(b.scheme, v.Source)
	case moved:
		e.send(b)
		return b.deferred.typ
	case component:
		if b.part.template != nil {
			return e.useTemplate(b, v.Source)
		}
	}
	t := e.fresh() // C-Var2
	e.need(b, member{t, v.Source})
	return t
}

func (e *engine) lambda(t *core.Lambda) *node {
	source, annotation, ok := written.Parameterised(t)
	if !ok {
		return e.destructuring(t)
	}
	b := e.newBinder(source, parameter)
	if annotation != nil {
		b.kind, b.declared = annotated, e.declare(written.Parameter(annotation.Type.Type, annotation.Source), named)
		b.declared.sharesWildcards = true
	}
	e.enter(b)
	result := e.infer(t.Cases[0].Body)
	e.leave(1)
	var domain *node
	switch uses := e.close(b); {
	case annotation != nil:
		domain = e.annotatedDomain(b.declared, uses, annotation.Source)
		e.equateWildcards(b.declared, b.since)
	case len(uses.fixed) == 0 && uses.bag == nil: // C-Abs2
		domain = e.fresh()
	default: // C-Abs1
		domain = e.domain(uses)
	}
	e.notePart(source, domain)
	return e.con(e.arrow, domain, result)
}

// annotatedDomain turns the tokens of the members that were used into types.
func (e *engine) annotatedDomain(d *declared, uses meet, at term.Node) *node {
	options := e.options(d, at)
	if len(uses.fixed) == 0 && uses.bag == nil { // C-Abs:2, with a derivation for each member
		return e.oneOf(d, options, nil, at)
	}
	if uses.bag != nil { // C-Abs:1
		for _, m := range uses.fixed {
			e.postpone(&addition{uses.bag, m})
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

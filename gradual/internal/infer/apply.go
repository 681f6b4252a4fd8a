// Applications and ascriptions, the two forms that type a term once for each
// member of an intersection. The term is inferred once and its scheme copied.

package infer

import (
	"slices"

	"github.com/meettypes/meet/gradual/internal/written"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A call is one application in f a1 … an.
type call struct {
	*core.App
	proof *proof
	arg   *node // the argument's type, if it was inferred before the function's
}

// apply types a function with all its arguments.
func (e *engine) apply(t *core.App) *node {
	calls, outer := make([]call, 0, 4), e.proof
	var head core.Term = t
	for app, ok := t, true; ok; app, ok = head.(*core.App) {
		calls, head = append(calls, call{App: app, proof: e.proof}), app.Func
		e.proof = e.premise(e.proof, head)
	}
	slices.Reverse(calls)
	e.Spend(len(calls))
	callee := e.proof
	var typ *node
	if v, ok := head.(*core.Var); ok && (e.lookUp(v).overloaded() || e.isEager(v)) {
		typ = e.resolve(v, calls)
	} else {
		typ = e.byForm(head)
	}
	for _, c := range calls {
		if callee != nil {
			callee.typ = typ
		}
		e.note(c.Func, typ)
		e.proof, callee = c.proof, c.proof
		f := c.Func.Base().Source
		arrow := e.expect(function, typ, e.arrow, f) // Figures 3 and 4
		switch domain := arrow[0]; {
		case c.arg != nil:
			e.require(argument, c.arg, domain, c.Arg.Base().Source, f)
		case domain.kind == meetKind:
			e.checkEach(c.Arg, domain.meet, eachArgument) // C-App∩
		default:
			e.check(c.Arg, domain, argument, f) // C-App
		}
		typ = arrow[1]
	}
	e.proof = outer
	return typ
}

// checkEach requires a typing of t for each member of want. With state, a term that
// is no value has one type for them all.
func (e *engine) checkEach(t core.Term, want *meet, why *reason) {
	at := t.Base().Source
	if e.restricted(t) {
		got := e.infer(t)
		for _, m := range want.fixed {
			e.require(why, got, m.typ, at, m.at)
		}
		if want.bag != nil {
			e.require(why, got, e.domain(meet{bag: want.bag, options: want.options}), at, nil)
		}
		return
	}
	if want.bag == nil && e.isLeaf(t) {
		for _, m := range want.fixed {
			e.check(t, m.typ, why, m.at)
		}
		return
	}
	s := e.schemeOf(t, copying)
	for _, m := range want.fixed {
		e.require(why, e.copyOf(s, at), m.typ, at, m.at)
	}
	if want.bag == nil {
		return
	}
	g := &supply{to: want, scheme: s, bags: make([]*bag, len(s.binders))}
	for i, b := range s.binders {
		if b != nil {
			g.bags[i] = e.needSome(b)
		}
	}
	e.site = site{reason: why, at: at}
	e.postpone(g)
	if e.proof != nil {
		e.proof.supply = g
	}
}

// isLeaf reports whether inferring t again is as cheap as copying its typing.
func (e *engine) isLeaf(t core.Term) bool {
	if v, ok := t.(*core.Var); ok {
		return e.lookUp(v).kind != moved
	}
	operation, ok := t.(*core.Operation)
	return ok && operation.Op.Kind == core.Literal
}

// ascribe types (e : T).
func (e *engine) ascribe(t *core.Annotated) *node {
	d := e.declare(written.Clean(t.Type.Type, t.Source), named)
	options := e.options(d, t.Source)
	e.conform(ascription, t, d, options)
	e.noteMembers(t, d)
	return e.oneOf(d, options, nil, t.Source)
}

// conform requires the term of t to have each of the options, which are d's members.
func (e *engine) conform(why *reason, t *core.Annotated, d *declared, options []*node) {
	if len(options) == 1 {
		e.subsume(site{why, e.infer(t.Term), options[0], t.Term.Base().Source, t.Source}, d.members[0])
		return
	}
	var each meet
	for _, option := range options {
		each.fixed = append(each.fixed, member{option, t.Source})
	}
	e.checkEach(t.Term, &each, why)
}

// subsume solves a constraint whose right side, which is written as given, may have
// rank 2. That puts an intersection on the left, so each member of the left side's
// domain picks one of the right side's.
func (e *engine) subsume(whole site, as types.Type) {
	got, want := whole.got, whole.want
	for ; !want.simple; as = written.Parts(as)[1] {
		arrow := e.expect(whole.reason, got, e.arrow, whole.at)
		d := e.declare(written.Parts(as)[0], named)
		var options []*node
		for _, m := range membersOf(want.args[0]).fixed {
			options = append(options, m.typ)
		}
		needs := membersOf(arrow[0])
		for _, m := range needs.fixed {
			var at term.Node = m.at
			if at == nil {
				at = whole.at
			}
			e.require(offered, e.oneOf(d, options, nil, at), m.typ, at, whole.other)
		}
		if needs.bag != nil {
			e.site = site{reason: offered, at: whole.at}
			e.rank(d)
			e.postpone(&offer{to: &needs, declared: d, options: options})
		}
		got, want = arrow[1], want.args[1]
	}
	e.site = whole
	if e.trace != nil {
		e.step(whole.rule, got, want, "")
	}
	if !e.flow(got, want) {
		e.abort()
	}
}

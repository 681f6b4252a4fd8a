// Applications and ascriptions, the two forms that type a term once for each
// member of an intersection. The term is inferred once and its scheme copied.

package infer

import (
	"github.com/meettypes/meet/gradual/internal/form"
	"github.com/meettypes/meet/term"
)

func (e *engine) apply(t *term.App) *node {
	arrow := e.expect(function, e.infer(t.Func), e.arrow, t.Func) // Figures 3 and 4
	if domain := arrow[0]; domain.kind == meetKind {
		e.checkEach(t.Arg, domain.meet, eachArgument) // C-App∩
	} else {
		e.check(t.Arg, domain, argument, t.Func) // C-App
	}
	return arrow[1]
}

// checkEach requires a typing of t for each member of want.
func (e *engine) checkEach(t term.Term, want *meet, why *reason) {
	if v, isName := t.(*term.Var); (isName && e.lookUp(v).kind != moved || form.Literal(t) != nil) && want.bag == nil {
		for _, m := range want.fixed {
			e.check(t, m.typ, why, m.at)
		}
		return
	}
	s := e.schemeOf(t, copying)
	for _, m := range want.fixed {
		e.require(why, e.copyOf(s, t), m.typ, t, m.at)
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
	e.site = site{reason: why, at: t}
	if e.postpone(g); e.proof != nil {
		e.proof.supply = g
	}
}

// ascribe types (e : T), where e must have each member of T.
func (e *engine) ascribe(t *term.Annotated) *node {
	why, r := ascription, named
	if e.signatures[t] {
		why, r = signature, rigid
	}
	d := e.declare(form.Clean(t.Type, t), r)
	if len(d.members) == 1 {
		got := e.infer(t.Term)
		want := e.options(d, t)[0]
		e.subsume(why, got, want, t)
		return want
	}
	var each meet
	options := e.options(d, t)
	for _, option := range options {
		each.fixed = append(each.fixed, member{option, t})
	}
	if e.checkEach(t.Term, &each, why); r == rigid {
		return e.unit // the name has the signature's type, so there is nothing to pick
	}
	return e.oneOf(d, options, nil, t)
}

// subsume requires got ≲ want, where want may have rank 2. That puts an
// intersection on the left, so each member of got's domain picks one of want's.
func (e *engine) subsume(why *reason, got, want *node, t *term.Annotated) {
	whole := site{why, got, want, t.Term, t}
	for written := form.Clean(t.Type, t); !want.simple; written = form.Parts(written)[1] {
		arrow := e.expect(why, got, e.arrow, t.Term)
		d := e.declare(form.Parts(written)[0], named)
		var options []*node
		for _, m := range membersOf(want.args[0]).fixed {
			options = append(options, m.typ)
		}
		needs := membersOf(arrow[0])
		for _, m := range needs.fixed {
			at := m.at
			if at == nil {
				at = t.Term
			}
			e.require(offered, e.oneOf(d, options, nil, at), m.typ, at, t)
		}
		if needs.bag != nil {
			e.site = site{reason: offered, at: t.Term}
			e.postpone(&offer{to: &needs, declared: d, options: options})
		}
		got, want = arrow[1], want.args[1]
	}
	if e.site = whole; e.trace != nil {
		e.step(why.rule, got, want, "")
	}
	if !e.flow(got, want) {
		e.abort()
	}
}

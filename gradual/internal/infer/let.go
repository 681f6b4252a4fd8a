// Let and recursion. A let-bound name has its definition's scheme, and each use
// copies one typing of it, context and all. A recursive use is a member of the
// context, as a parameter's is, and by Jim's rule it takes its own instance of
// the definition's type, generalised over what is not in the group's context.

package infer

import (
	"slices"

	"github.com/meettypes/meet/gradual/internal/form"
	"github.com/meettypes/meet/term"
)

func (e *engine) let(t *term.Let) *node {
	var binders []*binder
	if t.Rec {
		binders = e.recursive(t.Bindings)
	} else {
		binders = e.plain(t.Bindings)
	}
	e.enter(binders...)
	result := e.infer(t.Body)
	e.leave(len(binders))
	e.finish(t, binders)
	return result
}

func (e *engine) plain(bindings []*term.Binding) (binders []*binder) {
	for _, b := range bindings {
		switch name, value, ok := form.Named(b); {
		case !ok:
			binders = append(binders, e.open(e.scrutinise(value), b, b.Pattern)[0]...)
		case name == "":
			e.infer(value)
		default:
			binders = append(binders, e.define(name, b, value))
			if e.proof != nil {
				e.proof.premises = append(e.proof.premises, &proof{defines: binders[len(binders)-1:]})
			}
		}
	}
	return binders
}

// finish ends the scope of a let. A definition that was never used still runs,
// so its context counts once.
func (e *engine) finish(t *term.Let, binders []*binder) {
	e.release(binders)
	if t.Rec {
		if slices.ContainsFunc(binders, func(b *binder) bool { return b.copied }) {
			return
		}
		binders = binders[:1]
	}
	for _, b := range binders {
		if b.kind == letBound && !b.copied {
			e.copyOf(b.scheme, t)
		}
	}
}

func (e *engine) recursive(bindings []*term.Binding) []*binder {
	schemes, known := e.groups[bindings[0]]
	if schemes == nil {
		if schemes = e.group(bindings); known {
			e.groups[bindings[0]] = schemes
		}
	}
	e.Spend(len(bindings))
	binders := make([]*binder, len(bindings))
	for i, b := range bindings {
		name, _ := form.Name(form.Bare(b.Pattern))
		binders[i] = &binder{name: name, kind: letBound, scheme: schemes[i]}
	}
	if e.proof != nil {
		e.proof.premises = append(e.proof.premises, &proof{defines: binders})
	}
	return binders
}

// group returns a scheme for each name of a recursive group.
func (e *engine) group(bindings []*term.Binding) []*scheme {
	start := e.beginApart()
	binders, values := make([]*binder, len(bindings)), make([]term.Term, len(bindings))
	for i, b := range bindings {
		binders[i] = new(binder)
		binders[i].name, values[i], _ = form.Named(b)
	}
	e.enter(binders...)
	g := &instances{types: make([]*node, len(bindings))}
	for i, value := range values {
		g.types[i] = e.infer(value)
	}
	e.leave(len(binders))
	if len(e.goals) > start.goals {
		e.pool(start, g.types)
	}
	g.context = e.context(start.log)
	for _, b := range binders {
		g.uses = append(g.uses, e.close(b))
	}
	if e.site = (site{reason: recursion}); len(e.goals) > start.goals {
		after := slices.Clone(e.goals[start.goals:])
		e.postpone(g).after = after
	} else if !g.run(e) {
		e.abort()
	}
	if e.proof != nil {
		e.proof.recursive, e.proof.uses = binders, g.uses
	}
	return e.end(start, binding, values[0], g.types...)
}

// pool moves the members of a typing into bags. Left where they are, each would
// keep its variables open until Jim's rule has looked at them all, and no two
// states of the search could merge before that.
func (e *engine) pool(start boundary, roots []*node) {
	move := func(fixed []member, to *bag) {
		for _, m := range fixed {
			e.postpone(&deposit{to, m})
		}
	}
	context := e.context(start.log)
	e.forget(start.log)
	for _, d := range context {
		move(d.fixed, e.needSome(d.binder))
	}
	for _, root := range roots {
		for _, domain := range e.domains(root) {
			m := domain.meet
			if m.bag == nil {
				m.bag = new(bag)
			}
			move(m.fixed, m.bag)
			m.fixed = nil
		}
	}
}

// variables divides the variables of ts into those of a context and the rest.
func (e *engine) variables(context []demand, ts []*node) (shared, generic []*node) {
	var all []*node
	var collect func(t *node)
	pass := e.newPass()
	visit := func(v *node) { all = append(all, v) }
	visitBag := func(b *bag) {
		for _, m := range b.members {
			collect(m.typ)
		}
	}
	collect = func(t *node) { e.unknowns(t, pass, visit, visitBag) }
	for _, t := range ts {
		collect(t)
	}
	if len(all) == 0 {
		return nil, nil
	}
	pass, visit = e.newPass(), func(*node) {}
	for _, d := range context {
		for _, m := range d.members() {
			collect(m.typ)
		}
	}
	for _, v := range all {
		if v.seen == pass {
			shared = append(shared, v)
		} else {
			generic = append(generic, v)
		}
	}
	return shared, generic
}

// duplicate copies t, with a fresh variable for each that copies does not map.
func (e *engine) duplicate(t *node, copies map[*node]*node) *node {
	if t = e.find(t); t.ground {
		return t
	}
	if known := copies[t]; known != nil {
		return known
	}
	e.Enter()
	var n *node
	switch t.kind {
	case varKind:
		n = e.fresh()
		n.gradual = t.gradual
	case meetKind:
		var fixed []member
		for _, m := range t.meet.members() {
			fixed = append(fixed, member{e.duplicate(m.typ, copies), m.at})
		}
		n = e.domain(meet{fixed: fixed})
	default:
		args := make([]*node, len(t.args))
		for i, arg := range t.args {
			args[i] = e.duplicate(arg, copies)
		}
		n = e.con(t.head, args...)
	}
	e.Leave()
	copies[t] = n
	return n
}

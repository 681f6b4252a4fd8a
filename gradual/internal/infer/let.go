// Let and recursion. A let-bound name has its definition's scheme, and each use
// copies one typing of it, context and all. A recursive use is a member of the
// context, as a parameter's is, and by Jim's rule it takes its own instance of
// the definition's type, generalised over what is not in the group's context.

package infer

import (
	"slices"

	"github.com/meettypes/meet/gradual/internal/written"
	"github.com/meettypes/meet/internal/core"
)

func (e *engine) let(t *core.Let) *node {
	plain, group := written.Split(t.Rec, t.Bindings, e.program.State)
	binders := e.plain(plain)
	e.enter(binders...)
	var recursive []*binder
	if group != nil {
		recursive = e.recursive(group)
		e.enter(recursive...)
	}
	result := e.infer(t.Body)
	e.leave(len(binders) + len(recursive))
	// A definition that was never used still runs, so its context counts once.
	if group != nil && !slices.ContainsFunc(recursive, func(b *binder) bool { return b.copied }) {
		e.copyOf(recursive[0].scheme, t.Source)
	}
	for _, b := range binders {
		if b.kind == letBound && !b.copied {
			e.copyOf(b.scheme, t.Source)
		}
	}
	e.release(binders)
	return result
}

func (e *engine) plain(bindings []*core.Binding) (binders []*binder) {
	for _, b := range bindings {
		name, value, isName := written.Named(b)
		if signature := written.OwnSignature(b); signature != nil && name.Kind == core.Local {
			value = written.Sign(value, signature, signature.Type, true)
		}
		switch {
		case !isName:
			binders = append(binders, e.open(e.scrutinise(value), b.Pattern)[0]...)
		case name == nil:
			e.infer(value)
		case e.restricted(value):
			start := e.begin()
			binders = append(binders, e.open(e.scrutinise(value), core.Bare(b.Pattern))[0]...)
			if name.Signatures != nil {
				e.confine(start, b.Binders)
			}
		default:
			binders = append(binders, e.define(b, value))
			e.noteDefinition(binders[len(binders)-1:])
		}
	}
	return binders
}

func (e *engine) recursive(bindings []*core.Binding) []*binder {
	var schemes []*scheme
	if shared := e.current.group; shared == nil || shared.first != bindings[0] || len(bindings) == 1 || e.proof != nil {
		schemes = e.group(bindings)
	} else {
		if shared.schemes == nil {
			shared.schemes = e.group(bindings)
		}
		schemes = shared.schemes
	}
	e.Spend(len(bindings))
	binders := make([]*binder, len(bindings))
	for i, b := range bindings {
		binders[i] = e.newBinder(b.Binders[0], letBound)
		binders[i].scheme = schemes[i]
	}
	e.noteDefinition(binders)
	return binders
}

// group returns a scheme for each name of a recursive group. The recursive uses of
// a name whose signature is assumed take instances of that.
func (e *engine) group(bindings []*core.Binding) []*scheme {
	start := e.beginApart()
	start.lasting = len(bindings) > 1 // the names of a top-level group share its schemes
	binders, values := make([]*binder, len(bindings)), make([]core.Term, len(bindings))
	var signed []*core.Binder
	for i, b := range bindings {
		var name *core.Binder
		name, values[i], _ = written.Named(b)
		binders[i] = e.newBinder(name, parameter)
		signature := written.OwnSignature(b)
		if name.Kind == core.Global && e.current.group.assumes {
			signature = written.LastSignature(name)
		}
		if signature != nil {
			binders[i].kind, binders[i].declared = constant, e.declareSignature(signature, quantified)
			values[i], signed = written.Sign(values[i], signature, signature.Type, true), append(signed, name)
		}
	}
	e.enter(binders...)
	g := &instances{types: make([]*node, len(bindings))}
	for i, value := range values {
		g.types[i] = e.infer(value)
		e.notePart(binders[i].source, g.types[i])
	}
	e.leave(len(binders))
	if len(e.goals) > start.goals {
		e.pool(start, g.types)
	}
	g.context = e.context(start.log)
	for _, b := range binders {
		g.uses = append(g.uses, e.close(b))
	}
	e.last(start, g, site{reason: recursion})
	if e.proof != nil {
		e.proof.recursive, e.proof.uses = binders, g.uses
	}
	if signed == nil {
		return e.end(start, binding, values[0].Base().Source, g.types...)
	}
	rigid := e.confine(start, signed)
	schemes := e.end(start, binding, values[0].Base().Source, g.types...)
	for i, s := range schemes {
		if binders[i].kind != constant {
			s.rigid = rigid
		}
	}
	return schemes
}

// pool moves the members of a typing into bags. Left where they are, each would
// keep its variables open until Jim's rule has looked at them all, and no two
// states of the search could merge before that.
func (e *engine) pool(start boundary, roots []*node) {
	move := func(fixed []member, to *bag) {
		for _, m := range fixed {
			e.postpone(&addition{to, m})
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

// variables divides the variables of ts into those that are shared and those that
// may be generalised. The first are those of a context. If once is not nil it is the
// type of a term that is typed once, and they include those that it may store,
// except the ones in G, which stand for dyn.
func (e *engine) variables(context []demand, ts []*node, once *node) (shared, generic []*node) {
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
	var stored []*node
	if once != nil {
		e.stored([]*node{once}, func(v *node) { stored = append(stored, v) })
	}
	pass, visit = e.newPass(), func(*node) {}
	for _, v := range stored {
		if !v.gradual {
			collect(v)
		}
	}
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
	t = e.find(t)
	if t.ground {
		return t
	}
	if known := copies[t]; known != nil {
		return known
	}
	e.Enter()
	var n *node
	switch t.kind {
	case varKind:
		n = e.freshLike(t.head)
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

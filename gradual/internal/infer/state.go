// The value restriction. With state, a term that is no value runs once and is
// typed once. Of its variables only those that it cannot store may be generalised.
//
// At the top level the others become weak: each is one type for the whole program,
// which a later definition may settle. A scheme stays closed by having its weak
// variables in its context, each under a binder that holds the live variable. A
// definition that has any keeps only its first typing, which then settles them.

package infer

import (
	"slices"
	"strconv"

	"github.com/meettypes/meet/gradual/internal/written"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// restricted reports whether t may be neither copied nor generalised.
func (e *engine) restricted(t core.Term) bool { return e.program.State && !t.Base().Value }

// leavesOf visits each variable in t, rigid or not, that the pass has not seen.
func (e *engine) leavesOf(t *node, pass uint32, visit func(*node)) {
	t = e.find(t)
	if t.seen == pass {
		return
	}
	t.seen = pass
	e.Enter()
	switch t.kind {
	case varKind, rigidKind:
		visit(t)
	case meetKind:
		for _, m := range t.meet.members() {
			e.leavesOf(m.typ, pass, visit)
		}
	}
	for _, arg := range t.args {
		e.leavesOf(arg, pass, visit)
	}
	e.Leave()
}

// stored visits each variable of ts that has a place that is not covariant.
func (e *engine) stored(ts []*node, visit func(*node)) {
	var places []*node
	pass := e.newPass()
	for pending := slices.Clone(ts); len(pending) > 0; {
		e.Spend(1)
		t := e.find(pending[len(pending)-1])
		pending = pending[:len(pending)-1]
		if t.seen == pass {
			continue
		}
		t.seen = pass
		for i, arg := range t.args {
			if t.kind != conKind || t.head == e.arrow && i == 1 || t.head != e.arrow && e.program.Covariant(t.name, i) {
				pending = append(pending, arg)
			} else {
				places = append(places, arg)
			}
		}
	}
	pass = e.newPass()
	for _, t := range places {
		e.leavesOf(t, pass, visit)
	}
}

// asType returns a variable as a type, which for a row is the record of its fields.
func (e *engine) asType(v *node) *node {
	if v.row {
		return e.con(e.record, e.noFields, v)
	}
	return v
}

// A weakSet has the weak variables of a program.
type weakSet struct {
	binders     map[*node]*binder
	names       map[*node]types.Type
	definitions []*Definition // those that may show one, in order
}

// showWeak gives the definitions their typings, once nothing more will be settled.
// That numbers the variables that are left in the order in which they are shown.
func (e *engine) showWeak() {
	e.weak.names = nil
	for _, d := range e.weak.definitions {
		if !d.scheme.has(weakVariable) {
			continue
		}
		// Any other error recurs when the typing is asked for.
		err := e.try(func() { d.settled = e.typing(d, e.nextTyping(d.scheme, nil)) })
		if err != nil && err.Cause != nil {
			budget.Abort(err)
		}
	}
}

// weakBinder returns the binder of a live variable that nothing has settled.
func (e *engine) weakBinder(v *node) *binder {
	w := e.weak
	if w.binders[v] == nil {
		put(&w.binders, v, &binder{kind: weakVariable, name: "'" + weakPrefix + strconv.Itoa(len(w.binders)), live: e.asType(v)})
	}
	e.usedWeak, e.pinned = true, true
	return w.binders[v]
}

const weakPrefix = "_weak"

// useWeak makes t stand for a weak variable, as far as that has been settled.
func (e *engine) useWeak(b *binder, t *node, at term.Node) {
	e.usedWeak, e.pinned = true, true
	copies := map[*node]*node{}
	e.require(weakUse, e.duplicate(b.live, copies), t, at, nil)
	var unsettled []*node
	e.unknowns(b.live, e.newPass(), func(v *node) { unsettled = append(unsettled, v) }, nil)
	for _, v := range unsettled {
		e.need(e.weakBinder(v), member{e.asType(copies[v]), at})
	}
}

// settle returns the scheme that later definitions see, given that of a top-level
// term and the type from which it was made. If dry is set it changes no live variable.
func (e *engine) settle(t core.Term, s *scheme, own *node, dry bool) *scheme {
	restricted := e.restricted(t)
	if !s.has(weakVariable) && (!restricted || e.isInert(s)) {
		return s
	}
	start, at := e.begin(), t.Base().Source
	start.lasting = true
	in := e.instantiate(s, e.nextTyping(s, nil), at)
	if restricted && e.notes != nil && own.simple && in.rigid == nil {
		e.flow(own, in.typ) // so that casts know what is settled later
	}
	var fixed []*node
	for i, b := range s.binders {
		for j := 0; b != nil && j < len(in.meets[i].fixed); j++ {
			m := in.meets[i].fixed[j]
			if b.kind != weakVariable {
				e.need(b, m)
			}
			if b.kind == weakVariable || restricted {
				fixed = append(fixed, m.typ)
			}
		}
	}
	if restricted {
		e.stored([]*node{in.typ}, func(v *node) { fixed = append(fixed, v) })
	}
	var weak []*node
	pass := e.newPass()
	for _, t := range fixed {
		e.unknowns(t, pass, func(v *node) { weak = append(weak, v) }, nil)
	}
	if slices.ContainsFunc(in.rigid, func(v *node) bool { return v.seen == pass }) {
		signed := t.(*written.Signed)
		budget.Abort(tooGeneral(signed.Term.Base().Source, signed.Type.Type, "shares a type variable with state, so it cannot be polymorphic in it"))
	}
	for _, v := range weak {
		e.need(e.weakBinder(v), member{e.asType(v), at})
	}
	settled := e.end(start, binding, at, in.typ)[0]
	for i, b := range s.binders {
		if !dry && b != nil && b.kind == weakVariable && len(in.meets[i].fixed) > 0 {
			e.identify(b.live, in.meets[i].fixed[0].typ)
		}
	}
	return settled
}

// identify binds a variable, as asType gives it, to t. Unlike bind it lets t have dyn.
func (e *engine) identify(v, t *node) {
	v, t = e.find(v), e.find(t)
	if v.kind == recordKind && t.kind == recordKind && v.args[0] == e.noFields {
		v = e.find(v.args[1])
		t = e.flat(t)
		if t.args[0] == e.noFields {
			t = e.find(t.args[1])
		}
	}
	if v.kind == varKind && v != t {
		e.edit(v).link = t
	}
}

// isInert reports whether every typing of s is of plain data. Such a value can have
// them all, although it is made only once.
func (e *engine) isInert(s *scheme) bool {
	for _, f := range s.factors {
		for _, solution := range f.solutions {
			e.Spend(len(solution.cells))
			if !f.complete || slices.ContainsFunc(solution.cells, func(c cell) bool {
				return c.kind == varKind || c.kind == rigidKind || c.kind == conKind && !e.isPlainData(c.name)
			}) {
				return false
			}
		}
	}
	return true
}

func (e *engine) isPlainData(name string) bool {
	if d := e.program.Types[name]; d != nil {
		return d.Builtin != "" && !d.Mutable && !d.Open
	}
	return name != arrowName && name != types.ArrayName
}

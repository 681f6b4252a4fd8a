// Figures 5 and 6, one constraint at a time. No variable is ever bound to a
// type with dyn in it, so solving on the fly gives the answer of running all
// the CS rules and then the EQ rules. The default to dyn waits for a boundary;
// until then a variable in G only carries a flag.

package infer

import (
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
)

// A site is a constraint got ≲ want, with why and where it arose.
type site struct {
	*reason
	got, want *node
	at        term.Node
	other     term.Node // what asks for want, or nil
}

// require solves a constraint, or puts off the parts that depend on a choice.
func (e *engine) require(why *reason, got, want *node, at, other term.Node) {
	if !e.attempt(site{why, got, want, at, other}) {
		budget.Abort(e.mismatch())
	}
}

func (e *engine) attempt(s site) bool {
	e.site = s
	if e.trace != nil {
		e.step(s.rule, s.got, s.want, "")
	}
	return e.flow(s.got, s.want)
}

// flow solves a ≲ b. Only b can be an intersection.
func (e *engine) flow(a, b *node) bool {
	a, b = e.find(a), e.find(b)
	e.Enter()
	ok := true
	switch {
	case a == b && (a.static || a.ground):
		e.solved("CS-Refl", a, b)
	case b.kind == meetKind:
		e.solved("CS-InstR", a, b)
		for i := 0; ok && i < len(b.meet.fixed); i++ {
			ok = e.flow(a, b.meet.fixed[i].typ)
		}
		if b.meet.bag != nil && e.searching == 0 {
			e.postpone(&spread{from: a, to: b.meet})
			break
		}
		for _, m := range b.meet.chosen() {
			ok = ok && e.flow(a, m.typ)
		}
	case e.awaitsChoice(a) || e.awaitsChoice(b):
		e.postpone(&constraint{a, b})
	case a.kind == dynKind:
		e.solved("CS-DynL", a, b)
		e.meetDyn(b)
	case b.kind == dynKind:
		e.solved("CS-DynR", a, b)
		e.meetDyn(a)
	case a.kind == varKind && (b.kind != varKind || a.stamp >= b.stamp):
		e.solved(variableRule(b, "R"), a, b)
		ok = e.bind(a, b) && (b.static || e.flow(a, b))
	case b.kind == varKind:
		e.solved(variableRule(a, "L"), a, b)
		ok = e.bind(b, a)
		e.clash.reversed = !ok
		ok = ok && (a.static || e.flow(a, b))
	case a.head != b.head:
		e.clash, ok = clash{a: a, b: b}, false
	default:
		ok = e.flowArguments(a, b)
	}
	e.Leave()
	return ok
}

// awaitsChoice reports whether t is a slot, or a record whose other fields are one.
func (e *engine) awaitsChoice(t *node) bool {
	return t.kind == slotKind || t.kind == recordKind && !t.static && e.find(e.flat(t).args[1]).kind == slotKind
}

// flowArguments is CS-Arrow, and its covariant likeness for other constructors.
func (e *engine) flowArguments(a, b *node) bool {
	ok := true
	switch a.head {
	case e.arrow:
		e.solved("CS-Arrow", a, b)
		if !e.flow(b.args[0], a.args[0]) {
			e.clash.reversed = !e.clash.reversed
			return false
		}
		ok = e.flow(a.args[1], b.args[1])
	case e.record:
		e.solved("CS-Record", a, b)
		ok = e.flowRecords(a, b)
	default:
		e.solved("CS-Con", a, b)
		for i := 0; ok && i < len(a.args); i++ {
			ok = e.flow(a.args[i], b.args[i])
		}
	}
	if !ok {
		return false
	}
	if a.static && b.static { // they are now equal, so a shared part is not visited again
		a, b = e.find(a), e.find(b)
		if a.lasting || a.ground && !b.lasting {
			a, b = b, a
		}
		if a != b {
			e.edit(a).link = b
		}
	}
	return true
}

// variableRule names the rule for a variable against t, which is on the given side.
func variableRule(t *node, side string) string {
	switch {
	case len(t.args) == 0:
		return "CS-Eq"
	case t.name == arrowName && side == "L":
		return "CS-ArrowL"
	case t.name == arrowName:
		return "CS-ArrowR"
	case side == "L":
		return "CS-ConL"
	}
	return "CS-ConR"
}

// bind is EQ-VarL. If t is not static, v takes only its outermost form.
func (e *engine) bind(v, t *node) bool {
	switch {
	case t.static:
	case t.kind == recordKind:
		t = e.staticRecord(t)
	default:
		t = e.general(t.head)
	}
	if e.occurs(v, t) {
		e.clash = clash{a: v, b: t}
		return false
	}
	if e.trace != nil {
		e.traceBinding(v, t)
	}
	e.edit(v).link = t
	if v.gradual {
		e.meetDyn(t)
	}
	return true
}

// general returns the most general type with the given head, or if that is a
// label, the most general record that has the field.
func (e *engine) general(h *head) *node {
	if h.kind == labelKind {
		return e.con(e.record, e.con(h, e.fresh(), e.noFields), e.freshRow())
	}
	args := make([]*node, h.arity)
	for i := range args {
		args[i] = e.fresh()
	}
	return e.con(h, args...)
}

// occurs reports whether v is in t. It leaves all of t newer than v.
func (e *engine) occurs(v, t *node) bool {
	t = e.find(t)
	if t == v || t.stamp > v.stamp {
		return t == v
	}
	e.Enter()
	found := false
	for i := 0; !found && i < len(t.args); i++ {
		found = e.occurs(v, t.args[i])
	}
	if !found {
		stamp := e.clock + 1
		for _, arg := range t.args {
			stamp = min(stamp, e.find(arg).stamp)
		}
		e.edit(t).stamp = max(stamp, t.stamp)
	}
	e.Leave()
	return found
}

// meetDyn adds t to G.
func (e *engine) meetDyn(t *node) {
	t = e.find(t)
	if t.ground || t.gradual {
		return
	}
	e.Enter()
	if t.static {
		e.edit(t).gradual = true
	}
	for _, arg := range t.args {
		if t.static {
			e.meetDyn(arg)
		} else {
			e.flow(e.dyn, arg)
		}
	}
	e.Leave()
}

// match is the pattern matching ▷, for any head: it returns the arguments that
// t has or must have, and false if t has another head. For a label the first is
// the type of that field.
func (e *engine) match(t *node, h *head) ([]*node, bool) {
	t = e.find(t)
	switch {
	case t.kind == dynKind:
		return slices.Repeat([]*node{t}, h.arity), true
	case e.awaitsChoice(t):
		args := make([]*node, h.arity)
		for i := range args {
			args[i] = e.slot()
		}
		e.postpone(&split{t, h, args})
		return args, true
	case h.kind == labelKind:
		return e.matchField(t, h)
	case t.kind == varKind:
		e.bind(t, e.general(h))
		return t.link.args, true
	case t.head != h:
		e.site.want = e.general(h)
		e.clash = clash{a: t, b: e.site.want}
	}
	return t.args, t.head == h
}

// expect is match for a type that has to have the head.
func (e *engine) expect(why *reason, t *node, h *head, at term.Node) []*node {
	e.site = site{reason: why, got: t, at: at}
	args, ok := e.match(t, h)
	if !ok {
		budget.Abort(e.mismatch())
	}
	return args
}

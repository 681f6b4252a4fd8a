// Figures 5 and 6, one constraint at a time. No variable is ever bound to a
// type with dyn in it, so solving on the fly gives the answer of running all
// the CS rules and then the EQ rules. The default to dyn waits for a boundary;
// until then a variable in G only carries a flag.

package infer

import (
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
	case a.kind == slotKind || b.kind == slotKind:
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
		ok = e.bind(b, a) && (a.static || e.flow(a, b))
	case a.head != b.head:
		e.clash, ok = clash{a, b}, false
	default:
		ok = e.flowArguments(a, b)
	}
	e.Leave()
	return ok
}

// flowArguments is CS-Arrow, and its covariant likeness for other constructors.
func (e *engine) flowArguments(a, b *node) bool {
	if a.head == e.arrow {
		e.solved("CS-Arrow", a, b)
	} else {
		e.solved("CS-Con", a, b)
	}
	for i := range a.args {
		from, to := a.args[i], b.args[i]
		if i == 0 && a.head == e.arrow {
			from, to = to, from
		}
		if !e.flow(from, to) {
			return false
		}
	}
	if a.static && b.static { // they are now equal, so a shared part is not visited again
		if a, b = e.find(a), e.find(b); a.ground {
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
	if !t.static {
		t = e.general(t.head)
	} else if e.occurs(v, t) {
		e.clash = clash{v, t}
		return false
	}
	if e.trace != nil {
		e.bound(v, t)
	}
	if e.edit(v).link = t; v.gradual {
		e.meetDyn(t)
	}
	return true
}

// general returns the most general type with the given head.
func (e *engine) general(h *head) *node {
	args := make([]*node, h.arity)
	for i := range args {
		args[i] = e.fresh()
	}
	return e.con(h, args...)
}

// occurs reports whether v is in t. It leaves all of t newer than v.
func (e *engine) occurs(v, t *node) bool {
	if t = e.find(t); t == v || t.stamp > v.stamp {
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
	if t = e.find(t); t.ground || t.gradual {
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
// t has or must have, and false if t has another head.
func (e *engine) match(t *node, h *head) ([]*node, bool) {
	switch t = e.find(t); t.kind {
	case varKind:
		e.bind(t, e.general(h))
		return t.link.args, true
	case dynKind, slotKind:
		args := make([]*node, h.arity)
		for i := range args {
			if args[i] = t; t.kind == slotKind {
				args[i] = e.slot()
			}
		}
		if t.kind == slotKind {
			e.postpone(&split{t, h, args})
		}
		return args, true
	}
	if t.head != h {
		e.site.want = e.general(h)
		e.clash = clash{t, e.site.want}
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

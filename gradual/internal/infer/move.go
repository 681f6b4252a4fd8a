// Moving a typing instead of copying it. In let x1 = f x0 in let x2 = f x1 in …
// each definition needs one more type of f than the last, so copying contexts
// would take quadratic time. A large typing whose name is used just once is
// therefore left as it is, and its uses are deferred. The use of the name
// logs one entry for them all, which is unpacked only when something looks at the context.

package infer

import (
	"github.com/meettypes/meet/internal/core"
)

// largeContext is the number of uses above which a typing is worth moving.
const largeContext = 2 * keptFixed

type deferred struct {
	uses  []use
	size  int // of the context, with that of the deferred uses in it
	typ   *node
	proof *proof
}

// define returns the binder of a let-bound name.
func (e *engine) define(b *core.Binding, value core.Term) *binder {
	name, start := e.newBinder(b.Binders[0], letBound), e.beginApart()
	t := e.infer(value)
	e.notePart(name.source, t)
	if name.source.Signatures != nil {
		e.confine(start, b.Binders)
	}
	size := 0
	for _, u := range e.log[start.log:] {
		if u.binder.kind == moved && !u.binder.closed {
			size += u.binder.deferred.size
		} else if !u.binder.closed {
			size++
		}
	}
	if size <= largeContext || len(e.goals) > start.goals || name.source.Uses != 1 || !e.needsNoBoundary(t) {
		name.scheme = e.end(start, binding, value.Base().Source, t)[0]
		return name
	}
	name.kind, name.deferred = moved, &deferred{size: size, typ: t, proof: e.proof}
	for _, u := range e.log[start.log:] {
		if !u.binder.closed {
			name.deferred.uses = append(name.deferred.uses, u)
		}
	}
	e.forget(start.log)
	e.proof = start.outer
	return name
}

// needsNoBoundary reports whether t has no members to drop and no variables to default.
func (e *engine) needsNoBoundary(t *node) bool {
	ok := e.find(t).simple
	if ok {
		e.unknowns(t, e.newPass(), func(v *node) { ok = ok && !v.gradual }, nil)
	}
	return ok
}

// send logs the deferred uses of a moved name. The entry's binder is its own, and is
// closed once they are unpacked.
func (e *engine) send(b *binder) {
	e.unopened = append(e.unopened, len(e.log))
	e.need(&binder{kind: moved, deferred: b.deferred}, member{})
}

// unpack logs the deferred uses that were sent from the given index on.
func (e *engine) unpack(from int) {
	var pending []use
	for n := len(e.unopened); n > 0 && e.unopened[n-1] >= from; n-- {
		pending, e.unopened = append(pending, e.log[e.unopened[n-1]]), e.unopened[:n-1]
	}
	for len(pending) > 0 {
		u := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if u.binder.kind != moved {
			e.need(u.binder, u.member)
			continue
		}
		u.binder.closed = true
		for i := len(u.binder.deferred.uses) - 1; i >= 0; i-- {
			pending = append(pending, u.binder.deferred.uses[i])
		}
	}
}

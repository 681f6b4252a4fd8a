// Moving a typing instead of copying it. In let x1 = f x0 in let x2 = f x1 in …
// each definition needs one more type of f than the last, so copying contexts
// would take quadratic time. A large typing whose name is used just once is
// therefore left as it is, and its uses wait in a parcel. The use of the name
// logs the parcel, which is unpacked only when something looks at the context.

package infer

import (
	"github.com/meettypes/meet/term"
)

// largeContext is the number of uses above which a typing is worth moving.
const largeContext = 2 * keptFixed

type parcel struct {
	uses  []use
	size  int // of the context, with that of the parcels in it
	typ   *node
	proof *proof
}

// define returns the binder of a let-bound name.
func (e *engine) define(name string, b *term.Binding, value term.Term) *binder {
	start := e.beginApart()
	t := e.infer(value)
	p := &parcel{typ: t, proof: e.proof}
	for _, u := range e.log[start.log:] {
		if u.binder.kind == moved && !u.binder.closed {
			p.size += u.binder.parcel.size
		} else if !u.binder.closed {
			p.size++
		}
	}
	if p.size <= largeContext || len(e.goals) > start.goals || !e.needsNoBoundary(t) || e.useCount(b) != 1 {
		return &binder{name: name, kind: letBound, scheme: e.end(start, binding, value, t)[0]}
	}
	for _, u := range e.log[start.log:] {
		if !u.binder.closed {
			p.uses = append(p.uses, u)
		}
	}
	e.forget(start.log)
	e.proof = start.outer
	return &binder{name: name, kind: moved, parcel: p}
}

// needsNoBoundary reports whether t has no members to drop and no variables to default.
func (e *engine) needsNoBoundary(t *node) bool {
	ok := e.find(t).simple
	if ok {
		e.unknowns(t, e.newPass(), func(v *node) { ok = ok && !v.gradual }, nil)
	}
	return ok
}

// send logs the parcel of a moved name. The entry's binder is its own, and is
// closed once the parcel is unpacked.
func (e *engine) send(b *binder) {
	e.parcels = append(e.parcels, len(e.log))
	e.need(&binder{kind: moved, parcel: b.parcel}, member{})
}

// unpack logs the uses in the parcels that were sent from the given index on.
func (e *engine) unpack(from int) {
	var pending []use
	for n := len(e.parcels); n > 0 && e.parcels[n-1] >= from; n-- {
		pending, e.parcels = append(pending, e.log[e.parcels[n-1]]), e.parcels[:n-1]
	}
	for len(pending) > 0 {
		u := pending[len(pending)-1]
		if pending = pending[:len(pending)-1]; u.binder.kind != moved {
			e.need(u.binder, u.member)
			continue
		}
		u.binder.closed = true
		for i := len(u.binder.parcel.uses) - 1; i >= 0; i-- {
			pending = append(pending, u.binder.parcel.uses[i])
		}
	}
}

// useCount returns how many times the name of a plain binding is used.
func (e *engine) useCount(b *term.Binding) int {
	if e.useCounts == nil {
		c := counter{engine: e, counts: map[*term.Binding]int{}, scope: map[string][]*term.Binding{}}
		c.node(e.whole)
		e.useCounts = c.counts
	}
	return e.useCounts[b]
}

type counter struct {
	*engine
	counts map[*term.Binding]int
	scope  map[string][]*term.Binding // innermost last
}

func (c counter) node(n term.Node) {
	term.Inspect(n, func(n term.Node) bool {
		switch c.Spend(1); n := n.(type) {
		case *term.Var:
			if bound := c.scope[n.Name]; len(bound) > 0 {
				c.counts[bound[len(bound)-1]]++
			}
		case *term.Lambda:
			c.under([]*term.Binding{{Pattern: n.Param}}, n.Body)
		case *term.Case:
			c.under([]*term.Binding{{Pattern: n.Pattern}}, n.Guard, n.Body)
		case *term.Let:
			inside := []term.Term{n.Body}
			for _, b := range n.Bindings {
				if n.Rec {
					inside = append(inside, b.Value)
				} else {
					c.node(b.Value)
				}
			}
			c.under(n.Bindings, inside...)
		default:
			return true
		}
		return false
	})
}

func (c counter) under(bindings []*term.Binding, terms ...term.Term) {
	var names []string
	for _, b := range bindings {
		for _, v := range term.BoundNames(b.Pattern) {
			names, c.scope[v.Name] = append(names, v.Name), append(c.scope[v.Name], b)
		}
	}
	for _, t := range terms {
		c.node(t)
	}
	for _, name := range names {
		c.scope[name] = c.scope[name][:len(c.scope[name])-1]
	}
}

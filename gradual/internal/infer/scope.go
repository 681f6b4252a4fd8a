// The engine's state, and its names. A typing's context is not carried from
// rule to rule: each use of a name is added to its binder and to one log, and a
// boundary takes the uses that were logged since it began.

package infer

import (
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

type engine struct {
	*budget.Budget
	env   *term.Env
	trace *tracer

	heads                       map[headKey]*head
	variable, hole, arrow, list *head
	dyn, boolean, unit          *node
	literals                    map[types.Type]*node

	clock     int32
	pass      uint32
	searching int // the number of searches and replays under way
	trail     []change
	site      site  // the constraint being solved
	clash     clash // why it failed
	freezer   freezer

	locals     map[string]*binder
	entered    []*binder // the locals in scope, innermost last
	globals    map[string]*Definition
	visible    int // only globals with a lower number are in scope
	outers     map[string]*binder
	primitives map[string]*binder
	log        []use
	parcels    []int // where in the log the unopened ones are
	goals      []*goal

	signatures map[*term.Annotated]bool    // the ascriptions that stand for signatures
	groups     map[*term.Binding][]*scheme // the top-level recursive group, if already inferred
	whole      term.Term                   // the top-level term
	useCounts  map[*term.Binding]int       // of its let-bound names, once they are needed
	leaned     bool                        // whether a failed definition was used
	proof      *proof                      // the sub-term being recorded, or nil
}

func newEngine(env *term.Env) *engine {
	e := &engine{
		env: env, heads: map[headKey]*head{}, literals: map[types.Type]*node{},
		locals: map[string]*binder{}, globals: map[string]*Definition{},
		outers: map[string]*binder{}, primitives: map[string]*binder{},
		signatures: map[*term.Annotated]bool{},
	}
	e.variable, e.hole = e.head(headKey{kind: varKind}), e.head(headKey{kind: slotKind})
	e.arrow, e.list = e.constructor(arrowName, 2), e.constructor(types.ListName, 1)
	e.dyn = e.head(headKey{kind: dynKind, unknown: 1}).leaf
	for _, t := range []types.Type{types.Int(), types.Bool(), types.String(), types.Unit()} {
		e.literals[t] = e.constructor(t.String(), 0).leaf
	}
	e.boolean, e.unit = e.literals[types.Bool()], e.literals[types.Unit()]
	return e
}

type binderKind uint8

const (
	parameter    binderKind = iota // bound by fun or let rec; has the types of its uses
	freeName                       // the same, but never closed
	typeVariable                   // a variable of the annotations
	annotated                      // has a member of its annotation
	component                      // names a part of a matched value
	letBound                       // has a copy of one of its definition's typings
	moved                          // is let-bound and used once, and has its definition's own typing
	constant                       // a primitive or an external
)

type binder struct {
	name     string
	kind     binderKind
	shadowed *binder

	uses   []member // a nil type stands for members that goals put in the bag
	bag    *bag
	since  int // the length of the log when it came into scope
	closed bool

	declared *declared   // if annotated or constant
	scheme   *scheme     // if let-bound
	copied   bool        // whether the scheme has been used
	parcel   *parcel     // if moved
	global   *Definition // if bound at top level
	part     *part       // if a component

	seen  uint32 // as in a node
	index int
}

type use struct {
	binder *binder
	member
}

func (e *engine) need(b *binder, m member) {
	// Until its boundary a context has its redundant members, so it gets some slack.
	if e.Spend(nodeCost); len(e.log)-contextSlack > e.Limits.TypeSize {
		budget.Abort(budget.Exceeded(e.At, "TypeSize", e.Limits.TypeSize))
	}
	b.uses = append(b.uses, m)
	e.log = append(e.log, use{b, m})
}

// needSome returns the bag in which a goal can put uses of b.
func (e *engine) needSome(b *binder) *bag {
	if b.bag == nil {
		b.bag = new(bag)
	}
	e.need(b, member{})
	return b.bag
}

// close returns all the uses of b, which then leaves the context.
func (e *engine) close(b *binder) meet {
	e.unpack(b.since)
	m := meet{fixed: b.uses[:0]}
	for _, u := range b.uses {
		if u.typ == nil {
			m.bag = b.bag
		} else {
			m.fixed = append(m.fixed, u)
		}
	}
	b.uses, b.closed = nil, true
	return m
}

// A demand is an intersection in a typing: what it needs of a name, or, if
// binder is nil, a domain of its type.
type demand struct {
	binder *binder
	meet
}

// context returns the uses of open binders that were logged from the given index.
func (e *engine) context(from int) []demand {
	var context []demand
	e.unpack(from)
	pass := e.newPass()
	e.Spend(len(e.log) - from)
	for _, u := range e.log[from:] {
		b := u.binder
		if b.closed {
			continue
		}
		if b.seen != pass {
			b.seen, b.index = pass, len(context)
			context = append(context, demand{binder: b})
		}
		if d := &context[b.index]; u.typ == nil {
			d.bag = b.bag
		} else {
			d.fixed = append(d.fixed, u.member)
		}
	}
	return context
}

// forget withdraws the uses that were logged from the given index.
func (e *engine) forget(from int) {
	for _, u := range e.log[from:] {
		if b := u.binder; !b.closed {
			b.uses = b.uses[:len(b.uses)-1]
		}
	}
	clear(e.log[from:])
	e.log = e.log[:from]
	for n := len(e.parcels); n > 0 && e.parcels[n-1] >= from; n-- {
		e.parcels = e.parcels[:n-1]
	}
}

// outer returns the binder of a name that no term binds.
func (e *engine) outer(name string, kind binderKind) *binder {
	b := e.outers[name]
	if b == nil {
		b = &binder{name: name, kind: kind}
		e.outers[name] = b
	}
	return b
}

func (e *engine) enter(binders ...*binder) {
	for _, b := range binders {
		b.shadowed, b.since, e.locals[b.name] = e.locals[b.name], len(e.log), b
		e.entered = append(e.entered, b)
	}
}

// leave takes the n innermost names out of scope.
func (e *engine) leave(n int) {
	for range n {
		last := len(e.entered) - 1
		b := e.entered[last]
		if e.entered[last], e.entered = nil, e.entered[:last]; b.shadowed == nil {
			delete(e.locals, b.name)
		} else {
			e.locals[b.name] = b.shadowed
		}
	}
}

// The engine's state, and its names. A typing's context is not carried from
// rule to rule: each use of a name is added to its binder and to one log, and a
// boundary takes the uses that were logged since it began.

package infer

import (
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

type engine struct {
	*budget.Budget
	*batch
	trace *tracer
	heads
	memory

	clock     int32
	pass      uint32
	searching int // the number of searches and replays under way
	trail     []change
	site      site  // the constraint being solved
	clash     clash // why it failed
	freezer   freezer
	outline   plan                      // of the scheme being made, if it has no goals
	cleaned   map[types.Type]types.Type // on a workbench, the schemes of overloaded names
	exported  map[*node]types.Type      // for each typing in turn

	bound         []*binder                // by the ID of the core's binder
	byBinder      map[*core.Binder]*binder // takes the place of bound in a workspace, whose IDs grow without end
	entered       []*binder                // the locals in scope, innermost last
	typeVariables map[string]*binder       // those of annotations
	log           []use
	unopened      []int // where in the log the deferred uses are
	goals         []*goal
	rigid         []*head // the variables of the signatures that have yet to be confined
	marks         int     // the number of inner signatures so far

	current    *Definition // the one being inferred
	usedFaulty bool        // whether it has used one that failed
	usedWeak   bool        // whether it has made or used a weak variable
	sawDyn     bool        // whether any type that has been used has dyn
	proof      *proof      // the sub-term being recorded, or nil
	notes      *notes      // not nil if the types are for casts
}

// A batch is what is inferred at a time: a program, or a declaration of a workspace.
type batch struct {
	program *core.Program
	weak    *weakSet
	// In a workspace, earlier has the definitions that the batch has made or used, and
	// summaries has any others.
	earlier, summaries map[*core.Binder]*Definition
}

type binderKind uint8

const (
	parameter    binderKind = iota // bound by fun or let rec; has the types of its uses
	freeName                       // the same, but never closed
	typeVariable                   // a variable of the annotations
	weakVariable                   // a variable that top-level definitions share
	annotated                      // has a member of its annotation
	component                      // names a part of a matched value
	letBound                       // has a copy of one of its definition's typings
	moved                          // is let-bound and used once, and has its definition's own typing
	constant                       // has an instance of a member of its scheme
)

type binder struct {
	name     string
	source   *core.Binder // nil for _, and for a variable
	shadowed *binder      // what source stands for outside this scope

	uses  []member // a nil type stands for members that goals put in the bag
	bag   *bag
	since int // the length of the log when it came into scope

	declared *declared   // if annotated or constant
	scheme   *scheme     // if let-bound
	deferred *deferred   // if moved
	global   *Definition // if bound at top level
	part     *part       // if a component
	live     *node       // if a weak variable

	index  int
	seen   uint32 // as in a node
	kind   binderKind
	closed bool
	copied bool // whether the scheme has been used
}

func (e *engine) newBinder(source *core.Binder, kind binderKind) *binder {
	b := e.binders.new()
	b.source, b.kind, b.uses = source, kind, e.members.take(2)[:0]
	if source != nil {
		b.name = source.Name
		if v, ok := source.At.(*term.VarPattern); ok {
			b.name = v.Name // without its modules
		}
	}
	return b
}

func (b *binder) overloaded() bool { return b.kind == constant && len(b.declared.written) > 1 }

type use struct {
	binder *binder
	member
}

func (e *engine) need(b *binder, m member) {
	// Until its boundary a context has its redundant members, so it gets some slack.
	e.Spend(nodeCost)
	if len(e.log)-contextSlack > e.Limits.TypeSize {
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
	e.unpack(from)
	if from == len(e.log) {
		return nil
	}
	context := e.demands.take(2)[:0]
	pass := e.newPass()
	e.Spend(len(e.log) - from)
	for _, u := range e.log[from:] {
		b := u.binder
		if b.closed {
			continue
		}
		if b.seen != pass {
			b.seen, b.index = pass, len(context)
			context = append(context, demand{b, meet{fixed: e.members.take(2)[:0]}})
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
	for n := len(e.unopened); n > 0 && e.unopened[n-1] >= from; n-- {
		e.unopened = e.unopened[:n-1]
	}
}

// typeVariable returns the binder of a named variable of the annotations.
func (e *engine) typeVariable(v types.Var) *binder {
	if e.typeVariables[v.Name] == nil {
		put(&e.typeVariables, v.Name, &binder{name: "'" + v.Name, kind: typeVariable})
	}
	return e.typeVariables[v.Name]
}

func (e *engine) binderOf(source *core.Binder) *binder {
	switch {
	case source == nil, e.byBinder == nil && int(source.ID) >= len(e.bound):
		return nil
	case e.byBinder == nil:
		return e.bound[source.ID]
	case e.byBinder[source] != nil || source.Kind != core.Global && source.Kind != core.External:
		return e.byBinder[source]
	case e.earlier[source] == nil && e.summaries[source] == nil:
		return nil
	case e.earlier[source] == nil:
		e.earlier[source] = e.summaries[source]
	}
	return &e.earlier[source].binder
}

func (e *engine) setBinder(source *core.Binder, b *binder) {
	switch {
	case source == nil:
	case e.byBinder == nil:
		for int(source.ID) >= len(e.bound) {
			e.bound = append(e.bound, nil)
		}
		e.bound[source.ID] = b
	case b == nil:
		delete(e.byBinder, source)
	case b.global != nil:
		delete(e.byBinder, source)
		e.earlier[source] = b.global
	default:
		e.byBinder[source] = b
	}
}

func (e *engine) enter(binders ...*binder) {
	for _, b := range binders {
		b.shadowed, b.since = e.binderOf(b.source), len(e.log)
		e.setBinder(b.source, b)
		e.entered = append(e.entered, b)
	}
}

// leave takes the n innermost names out of scope.
func (e *engine) leave(n int) {
	for range n {
		last := len(e.entered) - 1
		e.setBinder(e.entered[last].source, e.entered[last].shadowed)
		e.entered[last], e.entered = nil, e.entered[:last]
	}
}

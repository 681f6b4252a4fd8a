// Written types become graphs anew at each use, with fresh variables. A
// variable of an annotation is one type throughout its top-level definition, so
// each fresh copy is a use of a binder of that name, and the definition's end
// equates the uses. That keeps every typing closed, and so safe to copy.

package infer

import (
	"cmp"
	"slices"

	"github.com/meettypes/meet/gradual/internal/written"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A role says what the variables of a written type stand for.
type role uint8

const (
	quantified role = iota // any type, chosen at each use
	named                  // one type, to be inferred
	rigid                  // every type
)

// A declared is a clean written type.
type declared struct {
	role   role
	shared []types.Var // the variables that are named, whatever the role
	mark   int         // of an inner signature

	// members are the written ones, unless the types are for casts.
	written, members []types.Type
	alone            [1]types.Type
	order            []int   // the indices of the members, most static first
	tokens           []*node // one for each member, once there is a choice
	ground           []*node // the members, once it is known that they have no variables

	// The copies of a parameter's annotation must agree on each _ in it.
	sharesWildcards bool
	wildcards       []*binder
}

func (e *engine) declare(t types.Type, r role) *declared {
	d := &e.declareds.takeUnless(!e.onWorkbench(), 1)[0]
	d.role, d.alone[0] = r, t
	d.written = d.alone[:]
	if all, ok := t.(*types.Intersection); ok {
		d.written = all.Members
	}
	d.members = d.written
	if e.notes != nil {
		e.Spend(nodeCost * len(d.written))
		d.members = []types.Type{written.Blur(t)}
	}
	return d
}

// rank gives d its order and its tokens.
func (e *engine) rank(d *declared) {
	if d.order != nil {
		return
	}
	for i, m := range d.members {
		d.order = append(d.order, i)
		d.tokens = append(d.tokens, e.head(headKey{token: i + 1, unknown: unknownShare(m)}).leaf)
	}
	slices.SortStableFunc(d.order, func(i, j int) int { return cmp.Compare(d.tokens[i].unknown, d.tokens[j].unknown) })
}

// unknownShare returns how much of t is dyn, from 0 to 1. A constructor has the
// same weight as each of its arguments, so a less precise type has more.
func unknownShare(t types.Type) float64 {
	if written.IsDyn(t) {
		return 1
	}
	sum, parts := 0.0, written.Parts(t)
	for _, part := range parts {
		sum += unknownShare(part)
	}
	return sum / float64(len(parts)+1)
}

// options returns a fresh copy of each member.
func (e *engine) options(d *declared, at term.Node) []*node {
	if d.ground != nil {
		return d.ground
	}
	b := builder{engine: e, declared: d, at: at}
	options := b.all(d.members)
	if slices.ContainsFunc(options, func(n *node) bool { return !n.ground }) {
		return options
	}
	d.ground = e.lastingLists.take(len(options))
	for i, option := range options {
		d.ground[i] = e.lastingCopy(option)
	}
	return d.ground
}

// oneOf returns the type of a term that has any one of the options. If used is
// not nil, it gets the token of the one that is picked.
func (e *engine) oneOf(d *declared, options []*node, used *bag, at term.Node) *node {
	if len(options) == 1 {
		return options[0]
	}
	e.rank(d)
	slot := e.slot()
	e.site = site{reason: choice, got: slot, at: at}
	e.postpone(&pick{declared: d, options: options, slot: slot, used: used})
	return slot
}

// anyMember returns the type of a name that has any one member of d.
func (e *engine) anyMember(d *declared, used *bag, v *core.Var) *node {
	e.noteMembers(v, d)
	return e.oneOf(d, e.options(d, v.Source), used, v.Source)
}

// equateWildcards ends the scope of the _ in a parameter's annotation.
func (e *engine) equateWildcards(d *declared, since int) {
	for _, b := range d.wildcards {
		b.since = since
		e.flowToEach(sameVariable, e.fresh(), e.close(b))
	}
}

// A builder turns clean types that share their variables into graphs.
type builder struct {
	*engine
	declared *declared // if nil, the variables are quantified
	at       term.Node

	count int
	few   [4]variable
	more  []variable
	index map[string]int // of more
}

type variable struct {
	name string
	typ  *node
}

func (b *builder) all(ts []types.Type) []*node {
	nodes := b.lists.take(len(ts))
	for i, t := range ts {
		nodes[i] = b.build(t)
	}
	return nodes
}

func (b *builder) build(t types.Type) *node {
	switch t := t.(type) {
	case *types.Var:
		return b.variableFor(*t, false)
	case *types.Con:
		return b.con(b.constructor(t.Name, len(t.Args)), b.all(t.Args)...)
	case *types.Arrow:
		return b.con(b.arrow, b.build(t.Domain), b.build(t.Result))
	case *types.Record:
		fields, tail := b.noFields, b.noFields
		for _, f := range t.Fields {
			fields = b.union(fields, b.con(b.label(f.Label), b.build(f.Type), b.noFields), 0)
		}
		if t.Row != nil {
			tail = b.variableFor(*t.Row, true)
		}
		return b.con(b.record, fields, tail)
	case *types.Intersection:
		fixed := make([]member, len(t.Members))
		for i, m := range t.Members {
			fixed[i].typ = b.build(m)
		}
		return b.domain(meet{fixed: fixed})
	}
	b.sawDyn = true
	return b.dyn
}

func (b *builder) variableFor(v types.Var, row bool) *node {
	if n := b.known(v.Name); n != nil {
		if (n.kind == varKind || n.kind == rigidKind) && n.row != row {
			b.mixedUp(v)
		}
		return n
	}
	r, d, h := quantified, b.declared, b.variable
	switch {
	case d != nil && slices.Contains(d.shared, v):
		r = named
	case d != nil:
		r = d.role
	}
	if row {
		h = b.rowVariable
	}
	n := b.freshLike(h)
	if r == rigid {
		n = b.head(headKey{kind: rigidKind, name: v.Name, row: row, token: -d.mark}).leaf
	}
	b.define(variable{v.Name, n})
	switch {
	case r != named:
	case !core.Wildcard(v) || d.role != named:
		b.need(b.typeVariable(v), member{b.asType(n), b.at})
	case d.sharesWildcards:
		b.need(b.wildcard(v), member{b.asType(n), b.at})
	}
	return n
}

func (b *builder) mixedUp(v types.Var) {
	err := term.Errorf(term.TypeError, b.at.Location(), "the variable %s stands both for a type and for the fields of a record", &v)
	err.Code, err.Node, err.Name = term.Mismatch, b.at, v.String()
	budget.Abort(err)
}

func (b *builder) wildcard(v types.Var) *binder {
	d := b.declared
	b.Spend(len(d.wildcards))
	i := slices.IndexFunc(d.wildcards, func(w *binder) bool { return w.name == v.Name })
	if i < 0 {
		i, d.wildcards = len(d.wildcards), append(d.wildcards, &binder{name: v.Name})
	}
	return d.wildcards[i]
}

func (b *builder) known(name string) *node {
	for _, v := range b.few[:b.count] {
		if v.name == name {
			return v.typ
		}
	}
	if i, ok := b.index[name]; ok {
		return b.more[i].typ
	}
	return nil
}

func (b *builder) define(v variable) {
	if b.count < len(b.few) {
		b.few[b.count] = v
		b.count++
		return
	}
	put(&b.index, v.name, len(b.more))
	b.more = append(b.more, v)
}

func (b *builder) variables() []variable { return slices.Concat(b.few[:b.count], b.more) }

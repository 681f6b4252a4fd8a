// Written types become graphs anew at each use, with fresh variables. A
// variable of an annotation is one type throughout its top-level definition, so
// each fresh copy is a use of a binder of that name, and the definition's end
// equates the uses. That keeps every typing closed, and so safe to copy.

package infer

import (
	"cmp"
	"slices"

	"github.com/meettypes/meet/gradual/internal/form"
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
	role    role
	members []types.Type
	order   []int   // the indices of the members, most static first
	tokens  []*node // one for each member, if there are several
	ground  []*node // the members, once it is known that they have no variables
}

func (e *engine) declare(t types.Type, r role) *declared {
	d := &declared{role: r, members: types.Members(t)}
	if len(d.members) > 1 {
		for i, m := range d.members {
			d.order = append(d.order, i)
			d.tokens = append(d.tokens, e.head(headKey{token: i + 1, unknown: unknownShare(m)}).leaf)
		}
		slices.SortStableFunc(d.order, func(i, j int) int { return cmp.Compare(d.tokens[i].unknown, d.tokens[j].unknown) })
	}
	return d
}

// unknownShare returns how much of t is dyn, from 0 to 1. A constructor has the
// same weight as each of its arguments, so a less precise type has more.
func unknownShare(t types.Type) float64 {
	if t == (types.Dyn{}) {
		return 1
	}
	sum, parts := 0.0, form.Parts(t)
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
	b := builder{engine: e, role: d.role, at: at}
	options := b.all(d.members)
	if !slices.ContainsFunc(options, func(n *node) bool { return !n.ground }) {
		d.ground = options
	}
	return options
}

// oneOf returns the type of a term that has any one of the options. If used is
// not nil, it gets the token of the one that is picked.
func (e *engine) oneOf(d *declared, options []*node, used *bag, at term.Node) *node {
	if len(options) == 1 {
		return options[0]
	}
	slot := e.slot()
	e.site = site{reason: choice, got: slot, at: at}
	e.postpone(&pick{declared: d, options: options, slot: slot, used: used})
	return slot
}

// A builder turns written types that share their variables into graphs.
type builder struct {
	*engine
	role role
	at   term.Node
	vars []variable
	wide map[string]*node // replaces vars when there are many
}

type variable struct {
	name string
	typ  *node
}

func (b *builder) all(ts []types.Type) []*node {
	nodes := make([]*node, len(ts))
	for i, t := range ts {
		nodes[i] = b.build(t)
	}
	return nodes
}

func (b *builder) build(t types.Type) *node {
	switch t := t.(type) {
	case *types.Var:
		return b.variable(t.Name)
	case *types.Con:
		return b.con(b.constructor(t.Name, len(t.Args)), b.all(t.Args)...)
	case *types.Arrow:
		return b.con(b.arrow, b.build(t.Domain), b.build(t.Result))
	case *types.Intersection:
		fixed := make([]member, len(t.Members))
		for i, m := range t.Members {
			fixed[i].typ = b.build(m)
		}
		return b.domain(meet{fixed: fixed})
	}
	return b.dyn
}

func (b *builder) variable(name string) *node {
	if b.role == rigid {
		return b.head(headKey{kind: rigidKind, name: name}).leaf
	}
	if n := b.known(name); n != nil {
		return n
	}
	n := b.fresh()
	if b.define(name, n); b.role == named {
		b.need(b.outer("'"+name, typeVariable), member{n, b.at})
	}
	return n
}

func (b *builder) known(name string) *node {
	for _, v := range b.vars {
		if v.name == name {
			return v.typ
		}
	}
	return b.wide[name]
}

func (b *builder) define(name string, n *node) {
	const few = 8
	if len(b.vars) < few {
		b.vars = append(b.vars, variable{name, n})
		return
	}
	if b.wide == nil {
		b.wide = map[string]*node{}
	}
	b.wide[name] = n
}

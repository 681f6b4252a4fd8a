// Types are graphs under union-find. While a search is running every change
// goes on a trail, so that it can be undone.

package infer

import (
	"math"
	"slices"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

type kind uint8

const (
	conKind    kind = iota // a base type, a constructor or an arrow
	varKind                // stands for a static simple type
	dynKind                // the dynamic type
	slotKind               // stands for a simple type, dyn allowed, that a goal will supply
	meetKind               // an intersection, which is always an arrow's domain
	rigidKind              // a variable of a signature
	recordKind             // a structural record; row.go has it and the next three
	forkKind               // the fields of a record, in two halves
	labelKind              // one field
	emptyKind              // no fields
)

// A head is the outermost form of a type. Equal forms share one head, except
// that each intersection has its own.
type head struct {
	headKey
	id      int
	hash    uint64
	leaf    *node      // the type itself, if it has no arguments
	written types.Type // the same, once it has been exported
	meet    *meet
}

type headKey struct {
	kind  kind
	name  string
	arity int
	row   bool // a variable stands for fields
	// A token stands for the member of an annotation with this index plus one.
	// That of a rigid variable is negative if it belongs to an inner signature.
	token int
	// unknown is the share of a leaf that is dyn.
	unknown float64
}

const arrowName = "->"

type node struct {
	*head
	args []*node
	state
	// These describe the node as it was built, and ignore later links.
	static  bool // no dyn, slot or intersection is inside
	simple  bool // no intersection is inside
	ground  bool // no variable, slot or bag is inside
	lasting bool // it outlives its definition, and so may be linked only to one that does
	// A pass that has set seen to its own number keeps a result in index.
	seen  uint32
	index int32
}

// A state is the part of a node that solving changes.
type state struct {
	link *node
	// stamp is at most that of any variable inside, which lets the occurs check
	// skip whatever is newer than the variable that it looks for.
	stamp int32
	// gradual says that the type is in Figure 6's set G.
	gradual bool
}

// A member is a type at which a name is used, with the place of that use.
type member struct {
	typ *node
	at  term.Node
}

// A meet is the members of an intersection: some that every typing has, and a
// bag of those that depend on choices.
type meet struct {
	fixed []member
	bag   *bag
	// If options is not nil, the bag holds tokens that index it.
	options []*node
	place   int32 // of a domain, among the intersections of the snapshot being made
}

// A bag collects members during a search. It is empty outside one.
type bag struct {
	members []member
	served  int // how many of them have been given an argument
	tidied  int // how many there were when redundant ones were last dropped
}

// chosen returns the members that the choices so far have put in the bag.
func (m *meet) chosen() []member {
	if m.bag == nil {
		return nil
	}
	if m.options == nil {
		return m.bag.members
	}
	members := slices.Clone(m.bag.members)
	slices.SortFunc(members, func(a, b member) int { return a.typ.token - b.typ.token })
	for i := range members {
		members[i] = m.resolve(members[i])
	}
	return members
}

func (m *meet) resolve(inBag member) member {
	if m.options != nil {
		inBag.typ = m.options[inBag.typ.token-1]
	}
	return inBag
}

func (m *meet) members() []member { return append(slices.Clip(m.fixed), m.chosen()...) }

// nodeCost is the number of steps that a node counts for, which keeps the
// memory of a run within a small multiple of its steps.
const nodeCost = 6

// contextSlack is how many uses of names may be pending beyond the TypeSize limit.
const contextSlack = 100_000

// heads holds an engine's heads. The commonest need no table.
type heads struct {
	variable, rowVariable, hole, arrow, list, pair, record, forked *head
	dyn, integer, boolean, unit, noFields                          *node

	common   [13]leafHead
	others   map[headKey]*head
	headSlab slab[leafHead]
	count    int
}

type leafHead struct {
	head head
	leaf node
}

func (h *heads) init() {
	next := func(k kind, name string, arity int) *head {
		return h.fill(&h.common[h.count], headKey{kind: k, name: name, arity: arity})
	}
	h.variable, h.rowVariable, h.hole = next(varKind, "", 0), next(varKind, "..", 0), next(slotKind, "", 0)
	h.arrow, h.list, h.pair = next(conKind, arrowName, 2), next(conKind, types.ListName, 1), next(conKind, types.TupleName, 2)
	h.record, h.forked, h.noFields = next(recordKind, "", 2), next(forkKind, "", 2), next(emptyKind, "", 0).leaf
	h.integer, h.boolean, h.unit = next(conKind, "int", 0).leaf, next(conKind, "bool", 0).leaf, next(conKind, "unit", 0).leaf
	h.dyn = next(dynKind, "", 0).leaf
	h.rowVariable.row = true
	h.dyn.unknown, h.dyn.written = 1, types.Dyn{}
	h.integer.written, h.boolean.written, h.unit.written = types.Int(), types.Bool(), types.Unit()
}

func (h *heads) fill(place *leafHead, key headKey) *head {
	own, leaf := &place.head, &place.leaf
	own.headKey, own.id, own.hash, own.leaf = key, h.count, mix(uint64(key.kind), uint64(h.count)), leaf
	leaf.head, leaf.stamp, leaf.static, leaf.simple, leaf.ground = own, math.MaxInt32, key.kind != dynKind, true, true
	leaf.lasting = true
	h.count++
	return own
}

func (h *heads) head(key headKey) *head {
	known := h.others[key]
	if known == nil {
		known = h.fill(h.headSlab.new(), key)
		put(&h.others, key, known)
	}
	return known
}

func (h *heads) constructor(name string, arity int) *head {
	switch {
	case name == "int":
		return h.integer.head
	case name == "bool":
		return h.boolean.head
	case name == "unit":
		return h.unit.head
	case name == types.ListName:
		return h.list
	case name == types.TupleName && arity == 2:
		return h.pair
	}
	return h.head(headKey{name: name, arity: arity})
}

func (e *engine) newNode(h *head, stamp int32) *node {
	e.Spend(nodeCost)
	n := e.nodes.new()
	n.head, n.stamp, n.simple = h, stamp, true
	return n
}

func (e *engine) tuple(elems []*node) *node {
	return e.con(e.constructor(types.TupleName, len(elems)), elems...)
}

func (e *engine) fresh() *node { return e.freshLike(e.variable) }

// freshLike returns a new type variable or row variable, as h is.
func (e *engine) freshLike(h *head) *node {
	e.clock = min(e.clock+1, math.MaxInt32-2) // equal stamps only make the occurs check look further
	n := e.newNode(h, e.clock)
	n.static = true
	return n
}

func (e *engine) slot() *node { return e.newNode(e.hole, 0) }

func (e *engine) con(h *head, args ...*node) *node {
	if len(args) == 0 {
		return h.leaf
	}
	e.Spend(len(args))
	n := e.newNode(h, math.MaxInt32)
	n.args, n.static, n.ground = e.lists.take(len(args)), true, true
	for i, arg := range args {
		arg = e.find(arg)
		n.args[i], n.stamp = arg, min(n.stamp, arg.stamp)
		n.static, n.simple, n.ground = n.static && arg.static, n.simple && arg.simple, n.ground && arg.ground
	}
	return n
}

// domain returns the type of a parameter with the given members.
func (e *engine) domain(m meet) *node {
	if m.bag == nil && len(m.fixed) == 1 {
		return m.fixed[0].typ
	}
	e.Spend(4 * nodeCost)
	n, h := e.nodes.new(), e.meetHeads.new()
	n.head, h.kind, h.meet = h, meetKind, e.meets.new()
	*h.meet = m
	return n
}

// membersOf is the inverse of domain.
func membersOf(domain *node) meet {
	if domain.kind == meetKind {
		return *domain.meet
	}
	return meet{fixed: []member{{typ: domain}}}
}

func (e *engine) find(n *node) *node {
	root := n
	for root.link != nil {
		root = root.link
	}
	for n.link != nil && n.link != root {
		next := n.link
		e.edit(n).link = root
		n = next
	}
	return root
}

// A change is the earlier state of a node or of a bag.
type change struct {
	node     *node
	state    state
	bag      *bag
	contents *bag
}

// edit returns the state of n, to be changed.
func (e *engine) edit(n *node) *state {
	if e.searching > 0 {
		e.trail = append(e.trail, change{node: n, state: n.state})
	}
	return &n.state
}

func (e *engine) editBag(b *bag) *bag {
	e.Spend(nodeCost)
	e.trail = append(e.trail, change{bag: b, contents: new(*b)})
	return b
}

// put adds a member to a bag. An annotation's members count once each.
func (e *engine) put(b *bag, m member) {
	if m.typ.token > 0 {
		e.Spend(len(b.members) / 8)
		if slices.ContainsFunc(b.members, func(old member) bool { return old.typ == m.typ }) {
			return
		}
	}
	e.editBag(b).members = append(b.members, m)
}

func (e *engine) undo(length int) {
	for _, c := range slices.Backward(e.trail[length:]) {
		if c.bag != nil {
			*c.bag = *c.contents
		} else {
			c.node.state = c.state
		}
	}
	clear(e.trail[length:])
	e.trail = e.trail[:length]
}

// tentatively runs f and then undoes what it did, even if it aborts.
func (e *engine) tentatively(f func()) {
	length := len(e.trail)
	e.searching++
	defer func() {
		e.undo(length)
		e.searching--
	}()
	f()
}

// newPass returns a number that no node has seen.
func (e *engine) newPass() uint32 {
	e.pass++
	return e.pass
}

// unknowns visits each variable, slot and bag in n that the pass has not seen.
// It looks at all that an intersection may come to hold.
func (e *engine) unknowns(n *node, pass uint32, visit func(*node), visitBag func(*bag)) {
	n = e.find(n)
	if n.ground || n.seen == pass {
		return
	}
	n.seen = pass
	e.Enter()
	switch n.kind {
	case varKind, slotKind:
		visit(n)
	case meetKind:
		for _, m := range n.meet.fixed {
			e.unknowns(m.typ, pass, visit, visitBag)
		}
		for _, option := range n.meet.options {
			e.unknowns(option, pass, visit, visitBag)
		}
		if n.meet.bag != nil {
			visitBag(n.meet.bag)
		}
	}
	for _, arg := range n.args {
		e.unknowns(arg, pass, visit, visitBag)
	}
	e.Leave()
}

func mix(h, x uint64) uint64 {
	h = (h ^ x) * 0x9e3779b97f4a7c15
	return h ^ h>>29
}

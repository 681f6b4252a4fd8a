// Structural records. A record is its fields and a tail: a row variable, or
// noFields if it is closed. Binding the variable to a record adds more fields.
//
// The fields are a binary trie on the numbers of their labels, made of ordinary
// nodes, so every other pass goes through a record as through any type. A trie's
// form depends only on its labels, and taking one out of n builds log n nodes.
// A leaf has the field's type, and the leaf of the field that it hides.

package infer

import (
	"slices"
	"strings"

	"github.com/meettypes/meet/types"
)

func (e *engine) freshRow() *node { return e.freshLike(e.rowVariable) }

func (e *engine) label(name string) *head {
	return e.head(headKey{kind: labelKind, name: name, arity: 2})
}

// halves returns the parts of a trie whose labels have the given bit clear, and set.
func (e *engine) halves(trie *node, bit int) (clear, set *node) {
	switch {
	case trie.kind == forkKind:
		return trie.args[0], trie.args[1]
	case trie.id>>bit&1 == 0:
		return trie, e.noFields
	}
	return e.noFields, trie
}

// fork is the inverse of halves.
func (e *engine) fork(clear, set *node) *node {
	switch {
	case clear == e.noFields && set.kind != forkKind:
		return set
	case set == e.noFields && clear.kind != forkKind:
		return clear
	}
	return e.con(e.forked, clear, set)
}

// union returns the fields of two tries. Those of the first hide the others.
func (e *engine) union(a, b *node, bit int) *node {
	switch {
	case a == e.noFields:
		return b
	case b == e.noFields:
		return a
	}
	e.Enter()
	defer e.Leave()
	if a.kind == labelKind && a.head == b.head {
		return e.con(a.head, a.args[0], e.union(a.args[1], b, bit))
	}
	a0, a1 := e.halves(a, bit)
	b0, b1 := e.halves(b, bit)
	return e.fork(e.union(a0, b0, bit+1), e.union(a1, b1, bit+1))
}

// flat returns a record with all its fields in its own trie, and links r to it.
func (e *engine) flat(r *node) *node {
	fields, tail := r.args[0], e.find(r.args[1])
	if tail.kind != recordKind {
		return r
	}
	for ; tail.kind == recordKind; tail = e.find(tail.args[1]) {
		e.Spend(1)
		fields = e.union(fields, tail.args[0], 0)
	}
	whole := e.con(e.record, fields, tail)
	e.edit(r).link = whole
	return whole
}

// matchField is match for a label.
func (e *engine) matchField(t *node, label *head) ([]*node, bool) {
	if t.kind == recordKind {
		trie := e.flat(t).args[0]
		for bit := 0; trie.kind == forkKind; bit++ {
			trie = trie.args[label.id>>bit&1]
		}
		if trie.head == label {
			return trie.args, true
		}
	}
	want := e.general(label)
	e.site.want = want
	return want.args[0].args, e.flow(t, want)
}

// flowRecords is CS-Record. The fields that both have flow, and each tail takes
// those that only the other record has.
func (e *engine) flowRecords(a, b *node) bool {
	a, b = e.flat(a), e.flat(b)
	onlyA, onlyB, ok := e.flowFields(a.args[0], b.args[0], 0)
	tailA, tailB := e.find(a.args[1]), e.find(b.args[1])
	switch {
	case !ok:
		return false
	case tailA.kind == recordKind || tailB.kind == recordKind: // a field's type had the tail in it
		return e.flow(e.con(e.record, onlyA, tailA), e.con(e.record, onlyB, tailB))
	case onlyB != e.noFields && (tailA.kind != varKind || tailA == tailB):
		e.clash = clash{a: a, b: b, missing: onlyB}
		return false
	case onlyA != e.noFields && (tailB.kind != varKind || tailA == tailB):
		e.clash = clash{a: a, b: b, missing: onlyA}
		return false
	case onlyA == e.noFields && onlyB == e.noFields:
		ok = e.flow(tailA, tailB)
		if !ok {
			e.clash = clash{a: a, b: b}
		}
		return ok
	case onlyA == e.noFields:
		return e.flow(tailA, e.con(e.record, onlyB, tailB))
	case onlyB == e.noFields:
		return e.flow(e.con(e.record, onlyA, tailA), tailB)
	}
	rest := e.freshRow()
	return e.flow(tailA, e.con(e.record, onlyB, rest)) && e.flow(e.con(e.record, onlyA, rest), tailB)
}

// flowFields makes the common fields of two tries flow, and returns the others.
func (e *engine) flowFields(a, b *node, bit int) (onlyA, onlyB *node, ok bool) {
	for a.kind == labelKind && a.head == b.head {
		if !e.flow(a.args[0], b.args[0]) {
			return nil, nil, false
		}
		a, b = a.args[1], b.args[1]
	}
	switch {
	case a == b && (a.static || a.ground):
		return e.noFields, e.noFields, true
	case a == e.noFields || b == e.noFields || a.kind == labelKind && b.kind == labelKind:
		return a, b, true
	}
	a0, a1 := e.halves(a, bit)
	b0, b1 := e.halves(b, bit)
	a0, b0, ok = e.flowFields(a0, b0, bit+1)
	if ok {
		a1, b1, ok = e.flowFields(a1, b1, bit+1)
	}
	if !ok {
		return nil, nil, false
	}
	return e.fork(a0, a1), e.fork(b0, b1), true
}

// staticRecord returns a record, or a part of one, with a fresh variable for the
// type of each field that is not static.
func (e *engine) staticRecord(t *node) *node {
	t = e.find(t)
	if t.static {
		return t
	}
	e.Enter()
	defer e.Leave()
	if t.kind != labelKind {
		return e.con(t.head, e.staticRecord(t.args[0]), e.staticRecord(t.args[1]))
	}
	return e.con(t.head, e.fresh(), e.staticRecord(t.args[1]))
}

// leaves returns the fields of a trie in the order of their labels.
func (e *engine) leaves(trie *node) (all []*node) {
	for pending := []*node{trie}; len(pending) > 0; {
		e.Spend(1)
		n := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		switch n.kind {
		case forkKind:
			pending = append(pending, n.args...)
		case labelKind:
			all, pending = append(all, n), append(pending, n.args[1])
		}
	}
	slices.SortStableFunc(all, func(a, b *node) int { return strings.Compare(a.name, b.name) })
	return all
}

// writtenRecord returns the record with the given fields, and those that its
// tail stands for.
func writtenRecord(fields []types.Field, tail types.Type) *types.Record {
	more, ok := tail.(*types.Record)
	if !ok {
		return &types.Record{Fields: fields, Row: tail.(*types.Var)}
	}
	fields = append(fields, more.Fields...)
	slices.SortStableFunc(fields, func(a, b types.Field) int { return strings.Compare(a.Label, b.Label) })
	return &types.Record{Fields: fields, Row: more.Row}
}

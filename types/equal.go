// Equality numbers types from the leaves up, so that two get the same number
// exactly when they differ only in the order, nesting and repetition of members.

package types

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/meettypes/meet/smt"
)

// Equal reports whether a and b are the same type, up to the order and
// repetition of the members of intersections, and the order of different labels
// and of exceptions. Names must agree: those of variables and parameters, and
// predicates as they are written.
func Equal(a, b Type) bool {
	table := newTable(nil)
	return table.classOf(a) == table.classOf(b)
}

// Rank returns 0 for a simple type, and otherwise the least n for which no
// intersection or sequence variable stands to the left of n arrows. So
// int /\ bool has rank 1, and int /\ bool -> int has rank 2. An intersection
// whose members are all equal counts as its one member.
func Rank(t Type) int {
	table := newTable(nil)
	return table.entries[table.classOf(t)].rank
}

// A class is the number that equal types share. Class 0 is that of nil.
type class int32

type form byte

const (
	missingForm form = iota
	varForm
	sequenceForm
	conForm
	arrowForm
	intersectionForm
	refinedForm
	recordForm
	raisesForm
	dynForm
)

// An entry describes a class.
type entry struct {
	example Type
	form    form
	name    string
	parts   []class  // for an intersection, its distinct members in ascending order
	labels  []string // for a record, those of its first parts, in ascending order
	rank    int
	ground  bool // no variable is inside
	plain   bool // no nil part, refinement or raises clause is inside
}

type table struct {
	folder     folder[class]
	entries    []entry
	classes    map[string]class
	predicates map[uint64][]*smt.Term // by hash
	key        []byte
}

func newTable(stopped func() bool) *table {
	tb := &table{entries: make([]entry, 1, 8), classes: map[string]class{}}
	tb.folder = folder[class]{combine: tb.enter, stopped: stopped}
	return tb
}

func (tb *table) classOf(t Type) class { return tb.folder.fold(t) }

// members returns the members of an intersection, or else c alone.
func (tb *table) members(c class) []class {
	if e := &tb.entries[c]; e.form == intersectionForm {
		return e.parts
	}
	return []class{c}
}

func (tb *table) enter(t Type, parts []class) class {
	e := entry{example: t, form: dynForm, ground: true, plain: true}
	tb.key = tb.key[:0]
	switch t := t.(type) {
	case *Var:
		if e.form, e.name, e.ground = varForm, t.Name, false; t.Sequence {
			e.form, e.rank = sequenceForm, 1
		}
	case *Con:
		e.form, e.name = conForm, t.Name
	case *Arrow:
		e.form, e.name = arrowForm, t.Param
		if rank := tb.entries[parts[0]].rank; rank > 0 {
			e.rank = rank + 1
		}
	case *Refined:
		e.form, e.name, e.plain = refinedForm, t.Name, false
		tb.keyPredicate(t.Predicate)
	case *Raises:
		names := slices.Compact(slices.Sorted(slices.Values(t.Exceptions)))
		e.form, e.name, e.plain = raisesForm, strings.Join(names, "\x00"), false
	case *Record:
		e.form = recordForm
		e.labels, parts = t.sorted(parts)
		tb.key = binary.AppendUvarint(tb.key, uint64(len(e.labels)))
		for _, label := range e.labels {
			tb.key = append(binary.AppendUvarint(tb.key, uint64(len(label))), label...)
		}
	case *Intersection:
		var flat []class
		for _, p := range parts {
			flat = append(flat, tb.members(p)...)
		}
		slices.Sort(flat)
		if parts = slices.Compact(flat); len(parts) == 1 {
			return parts[0]
		}
		e.form, e.rank, e.plain = intersectionForm, 1, len(parts) > 0
	}
	for _, p := range parts {
		tb.key = binary.LittleEndian.AppendUint32(tb.key, uint32(p))
		inner := &tb.entries[p]
		e.rank, e.ground, e.plain = max(e.rank, inner.rank), e.ground && inner.ground, e.plain && inner.plain
	}
	tb.key = append(tb.key, e.name...)
	tb.key = append(binary.LittleEndian.AppendUint32(tb.key, uint32(len(e.name))), byte(e.form))
	c, ok := tb.classes[string(tb.key)]
	if !ok {
		c, e.parts = class(len(tb.entries)), slices.Clone(parts)
		tb.classes[string(tb.key)], tb.entries = c, append(tb.entries, e)
	}
	return c
}

// keyPredicate adds to the key some bytes that only equal predicates share.
func (tb *table) keyPredicate(p *smt.Term) {
	if p == nil {
		return
	}
	if tb.predicates == nil {
		tb.predicates = map[uint64][]*smt.Term{}
	}
	hash := p.Hash()
	i := slices.IndexFunc(tb.predicates[hash], func(q *smt.Term) bool { return smt.Equal(p, q) })
	if i < 0 {
		i = len(tb.predicates[hash])
		tb.predicates[hash] = append(tb.predicates[hash], p)
	}
	tb.key = binary.AppendUvarint(binary.LittleEndian.AppendUint64(tb.key, hash), uint64(i))
}

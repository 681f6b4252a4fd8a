// When steps are recorded, each term leaves a record after those of its parts.
// So the records of an argument lie side by side, and are copied along with its
// typing. The types in them are read only at the end, when all is solved.

package principal

import (
	"slices"
	"strconv"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

type record struct {
	rule    string // empty if the form of the term settles it
	term    core.Term
	name    core.Pattern // in place of a term: one that binds a name
	typ     unify.Node
	size    int          // the number of records of the term and all its parts
	needs   []unify.Need // what it adds to the context
	binders []int32      // whose uses it takes out
	used    bool         // it is a let's value, whose context comes in through its uses
}

// written returns the node of the user's that the record is about, or nil.
func (r *record) written() term.Node {
	switch {
	case r.term == nil:
		return r.name.Base().Source
	case r.term.Base().Implicit, isHole(r.term):
		return nil
	}
	return r.term.Base().Source
}

func isHole(t core.Term) bool {
	o, ok := t.(*core.Operation)
	return ok && o.Op.Kind == core.Hole
}

type recorder struct {
	records []record
	next    record // what is known so far of the next one
	// given lists the top-level names that have been used, in order.
	given      []*Definition
	isGiven    map[*Definition]bool
	parameters map[string]int32 // how many of each name are in scope
}

// recordCost is the number of steps that a record counts for, as a bound on memory.
const recordCost = 40

func (r *recorder) restart() {
	*r = recorder{isGiven: map[*Definition]bool{}, parameters: map[string]int32{}}
}

// recorded returns the number of records so far.
func (w *Walker) recorded() int {
	if w.recorder == nil {
		return 0
	}
	return len(w.records)
}

// note gives the next record its rule, and the uses from the given one on.
func (w *Walker) note(rule string, firstUse int) {
	w.next.rule = rule
	for _, u := range w.uses[firstUse:] {
		w.next.needs = append(w.next.needs, u.Need)
	}
}

func (w *Walker) noteBinders(rule string, binders ...int32) {
	if w.recorder != nil {
		w.next.rule, w.next.binders = rule, slices.Clone(binders)
	}
}

func (w *Walker) noteUsed(records []int) {
	for _, i := range records {
		w.records[i].used = true
	}
}

// lastRecord appends the number of the latest record, if there are records.
func (w *Walker) lastRecord(records []int) []int {
	if w.recorder == nil {
		return nil
	}
	return append(records, len(w.records)-1)
}

func (w *Walker) record(t core.Term, typ unify.Node, start int) {
	w.Spend(recordCost)
	w.next.term, w.next.typ, w.next.size = t, typ, len(w.records)-start+1
	w.records, w.next = append(w.records, w.next), record{}
}

// recordName records the type of a name, which is no step of a derivation.
func (w *Walker) recordName(p core.Pattern, typ unify.Node) {
	if w.recorder != nil && p.(*core.NamePattern).Binder != nil {
		w.Spend(recordCost)
		w.records = append(w.records, record{name: p, typ: typ, size: 1})
	}
}

// recordedTypes lists the types in some records.
func (w *Walker) recordedTypes(start, end int) (typs []unify.Node) {
	for i := start; i < end; i++ {
		typs = append(typs, w.typesOf(w.records[i].needs, w.records[i].typ)...)
	}
	return typs
}

// recordCopy repeats some records with copies of their types.
func (w *Walker) recordCopy(start, end int, typs []unify.Node) {
	for i := start; i < end; i++ {
		w.Spend(recordCost)
		r := w.records[i]
		r.needs = slices.Clone(r.needs)
		for j := range r.needs {
			r.needs[j].Type = typs[j]
		}
		r.typ, typs = typs[len(r.needs)], typs[len(r.needs)+1:]
		w.records = append(w.records, r)
	}
}

// key returns the name that a binder has in the contexts of a derivation. One
// that hides a parameter, or one of the free names, gets a number.
func (w *Walker) key(id int32, free map[string]types.Type) string {
	b := &w.binders[id]
	depth := int(b.depth)
	if free[b.name] != nil {
		depth++
	}
	if b.depth < 0 || depth == 0 {
		return b.name
	}
	return b.name + "#" + strconv.Itoa(depth+1)
}

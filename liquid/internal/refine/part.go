package refine

// The parts of tuples and records, as predicates name them: fst v and snd v for
// those of a pair, v.3 for those of any tuple, and v.label.

import (
	"slices"
	"strconv"
	"strings"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/types"
)

var pairParts = []string{"fst", "snd"}

// A Part is a value that is no tuple, with the term by which a predicate names it.
type Part struct {
	Value Value
	Path  *smt.Term
}

// PartsOf returns the parts of v that a predicate can name, if it calls v by name.
func PartsOf(v Value, name string) (parts []Part) {
	var visit func(v Value, function string, operand ...*smt.Term)
	visit = func(v Value, function string, operand ...*smt.Term) {
		t, ok := v.(*Tuple)
		switch {
		case ok:
			whole := smt.Apply(function, smt.IntSort, operand...)
			for i, elem := range t.Elems {
				if selector := t.Selector(i); selector != "" {
					visit(elem, selector, whole)
				}
			}
		case Leaf(v) != nil:
			parts = append(parts, Part{v, smt.Apply(function, Leaf(v).Sort(), operand...)})
		}
	}
	visit(v, name)
	return parts
}

// written returns what is written for one of the variables that the part binds.
func (p Part) written(binder *smt.Term) *smt.Term {
	if HasLength(p.Value) && smt.Equal(binder, Leaf(p.Value)) {
		return smt.Apply(types.Len, smt.IntSort, p.Path)
	}
	return p.Path
}

// Selector returns the function that takes the i-th element of t, or "" for a hidden
// field and for the rest of a record.
func (t *Tuple) Selector(i int) string {
	switch {
	case t.Record == nil && len(t.Elems) == len(pairParts):
		return pairParts[i]
	case t.Record == nil:
		return "." + strconv.Itoa(i+1)
	case i < len(t.Record.Labels) && t.Record.Index(t.Record.Labels[i]) == i:
		return "." + t.Record.Labels[i]
	}
	return ""
}

// IsSelector reports whether t takes a part of its operand, unless a name hides that.
func IsSelector(t *smt.Term) bool {
	return len(t.Args()) == 1 && t.Op() == smt.OpApply && (strings.HasPrefix(t.Name(), ".") || slices.Contains(pairParts, t.Name()))
}

// selected returns the element of v that a selector takes, or nil.
func selected(v Value, selector string) Value {
	t, ok := v.(*Tuple)
	if !ok {
		return nil
	}
	i := -1
	label, dotted := strings.CutPrefix(selector, ".")
	switch n, err := strconv.Atoi(label); {
	case t.Record != nil && dotted:
		i = t.Record.Index(label)
	case t.Record == nil && err == nil:
		i = n - 1
	case t.Record == nil && !dotted && len(t.Elems) == len(pairParts):
		i = slices.Index(pairParts, selector)
	}
	if i < 0 || i >= len(t.Elems) {
		return nil
	}
	return t.Elems[i]
}

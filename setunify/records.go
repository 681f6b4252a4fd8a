// S-Record, which the paper lacks. Two records are equal when the fields that both
// have are, and each one's row variable has the fields that only the other has. A
// row stands for fields of simple types, so there is no choice to make in it.

package setunify

import (
	"slices"

	"github.com/meettypes/meet/internal/unify"
)

// records equates two records.
func (s *solver) records(a, b unify.Node) bool {
	s.note("S-Record", a, b, "compare the fields, and give each row those that it lacks")
	if !s.Wide(a) && !s.Wide(b) {
		return s.Unify(a, b, nil)
	}
	these, thisRow := s.Fields(a)
	those, thatRow := s.Fields(b)
	var onlyA, onlyB []unify.Field
	var common []task
	for len(these) > 0 && len(those) > 0 {
		switch this, that := these[0], those[0]; {
		case this.Label < that.Label:
			onlyA, these = append(onlyA, this), these[1:]
		case this.Label > that.Label:
			onlyB, those = append(onlyB, that), those[1:]
		default:
			common, these, those = append(common, task{a: this.Type, b: that.Type}), these[1:], those[1:]
		}
	}
	for _, t := range slices.Backward(common) {
		s.push(t)
	}
	rests := []unify.Node{s.Record(append(onlyA, these...), thisRow), s.Record(append(onlyB, those...), thatRow)}
	s.push(task{a: rests[0], b: rests[1]})
	s.simplifyAll(rests)
	return true
}

package arms

// Figure 6 as it stands: every arm of Fresh is tried by inferring the body again.

import (
	"slices"

	"github.com/meettypes/meet/liquid/internal/fresh"
	"github.com/meettypes/meet/liquid/internal/generate"
	"github.com/meettypes/meet/liquid/internal/horn"
	"github.com/meettypes/meet/liquid/internal/prove"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
)

// paperOptions makes each unknown inside a body a conjunction of qualifiers.
var paperOptions = horn.Options{CandidatesOnly: true}

// paperArms gives each member the arms of Fresh that hold. Recursive calls assume
// all that are left. If a member has none, it returns why its last one failed.
func (d *declaration) paperArms() (*member, []prove.Failure) {
	for _, m := range d.members {
		d.chooseLiterals(&trial{declaration: d, member: m, assumed: d.hypothesis((*member).strongest)})
		m.arms = d.enumerate(m)
	}
	for stable := false; !stable; {
		stable = true
		var assumed []*refine.Scheme
		if d.recursive {
			assumed = d.current()
		}
		for _, m := range d.members {
			var failures []prove.Failure
			before := len(m.arms)
			m.arms = slices.DeleteFunc(m.arms, func(a arm) bool {
				schemes := make([]*refine.Scheme, len(d.names))
				schemes[m.index] = m.scheme([]arm{a})
				failures = d.Settle(paperOptions, func(banned map[*generate.Context]bool) []*generate.Constraints {
					return d.declare(schemes, assumed, banned)
				}).Failures
				d.trace(m, a, len(failures) == 0)
				return len(failures) > 0
			})
			if len(m.arms) == 0 {
				return m, failures
			}
			stable = stable && (!d.recursive || len(m.arms) == before)
		}
	}
	return nil, nil
}

// enumerate returns the arms of Fresh.
func (d *declaration) enumerate(m *member) []arm {
	choices, index := make([][]*smt.Term, len(m.Slots)), map[*smt.Term]int{}
	for i, l := range m.literals {
		token := smt.Int(int64(i)) // one qualifier may be in several slots
		choices[l.slot], index[token] = append(choices[l.slot], token), i
	}
	var arms []arm
	for _, filling := range fresh.Enumerate(d.g.Budget, choices) {
		var chosen []int
		for _, token := range filling {
			if token != nil {
				chosen = append(chosen, index[token])
			}
		}
		arms = append(arms, arm{domain: setOf(chosen...).and(m.assumptions), results: setOf(chosen...).and(m.goals)})
	}
	return arms
}

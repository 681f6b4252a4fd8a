package arms

// Results that the body does not show. What a loop or a recursion returns is no
// formula of the body, so the result slots are solved as Horn unknowns, and the
// short constraints of their polyhedra become literals.

import (
	"maps"
	"slices"

	"github.com/meettypes/meet/liquid/internal/generate"
	"github.com/meettypes/meet/liquid/internal/horn"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
)

// fit adds the bounds that hold of the results for all arguments, and the equations
// that hold on one side of the body's tests.
func (t *trial) fit(open func(slot int) bool) {
	var wanted []int
	for i, slot := range t.Slots {
		if !slot.Assumed && !slot.Passed && open(i) && t.numeric(i) {
			wanted = append(wanted, i)
		}
	}
	if len(wanted) == 0 {
		return
	}
	system := t.system(wanted)
	for _, split := range []horn.Split{horn.SplitNone, horn.SplitOwn} {
		solution := t.Solve(system, horn.Options{Split: split, Delay: 1})
		for _, i := range wanted {
			own := refine.Leaf(t.Slots[i].Value)
			for _, p := range atoms(solution[t.unknowns[i].Name].Body, 4*maxMined) {
				if brief(own, p) && (split == horn.SplitNone || p.Op() == smt.OpEq && len(smt.Vars(p)) > 1) {
					t.add(i, solveFor(own, p))
				}
			}
		}
		if t.plainest {
			return
		}
	}
}

// numeric reports whether a slot describes a number or a length.
func (m *member) numeric(slot int) bool {
	b, ok := m.Slots[slot].Value.(*refine.Base)
	return refine.HasLength(m.Slots[slot].Value) || ok && (b.Is(refine.IntName) || b.Is("char"))
}

// system returns the clauses of the body with an unknown in each wanted slot, also
// where the body calls itself, and true in all the other slots.
func (t *trial) system(wanted []int) *horn.System {
	schemes := make([]*refine.Scheme, len(t.names))
	schemes[t.index] = t.open()
	var assumed []*refine.Scheme
	if t.recursive {
		assumed = t.hypothesis((*member).open)
	}
	c := t.Walk(func() []*generate.Constraints { return t.declare(schemes, assumed, nil) })[0]
	system, plain := &horn.System{Unknowns: maps.Clone(c.System.Unknowns)}, horn.Solution{}
	for _, m := range t.members {
		for i, u := range m.unknowns {
			if m == t.member && slices.Contains(wanted, i) {
				system.Unknowns[u.Name] = &horn.Unknown{Name: u.Name, Params: u.Params, Own: 1, Wanted: true}
			} else {
				plain[u.Name] = horn.Definition{Params: u.Params, Body: smt.Bool(true)}
			}
		}
	}
	solved := &horn.Mapping{Formula: plain.Expander()}
	for _, clause := range c.System.Clauses {
		if system.Applied(clause.Head) != nil {
			system.Clauses = append(system.Clauses, horn.Clause{Body: solved.Facts(clause.Body), Head: clause.Head})
		}
	}
	return system
}

// brief reports whether the comparison p says of v what a person might: a bound,
// an order up to one, or an equation among a few values.
func brief(v, p *smt.Term) bool {
	if len(p.Args()) != 2 || p.Args()[0].Sort() != smt.IntSort {
		return false
	}
	sum, ok := logic.Difference(p.Args()[0], p.Args()[1])
	unit := func(m logic.Monomial) bool { return m.Coef == 1 || m.Coef == -1 }
	switch terms := sum.Monomials; {
	case !ok || !slices.ContainsFunc(terms, func(m logic.Monomial) bool { return smt.Equal(m.Atom, v) && unit(m) }):
		return false
	case p.Op() == smt.OpEq:
		return len(terms) <= 3
	case len(terms) == 2:
		return terms[0].Coef == -terms[1].Coef && -1 <= sum.Const && sum.Const <= 1
	default:
		return len(terms) == 1
	}
}

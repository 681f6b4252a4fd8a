package arms

// Leaving out what is implied: arms, given those with weaker domains, and
// literals, given the others in their slot.

import (
	"slices"

	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
)

// hypotheses returns the meanings of the literals, with what holds in every arm.
func (t *trial) hypotheses(literals set) []*smt.Term {
	var ps []*smt.Term
	for _, slot := range t.Slots {
		if known := logic.And(t.g.Invariant(slot.Value), t.Globals.Meaning(slot.Annotation)); !logic.IsTrue(known) {
			ps = append(ps, known)
		}
	}
	return append(ps, t.meanings(literals)...)
}

// follows returns those of the wanted literals that follow from the given ones.
func (t *trial) follows(given, wanted set) set {
	if wanted.within(given) {
		return wanted
	}
	key := [2]set{given, wanted}
	found, ok := t.implied[key]
	if !ok {
		open := slices.Collect(wanted.minus(given).all())
		var holding []int
		for _, k := range t.Session.Filter(t.hypotheses(given), t.meanings(wanted.minus(given)), nil) {
			holding = append(holding, open[k])
		}
		found = setOf(holding...).or(wanted.and(given))
		t.implied[key] = found
	}
	return found
}

// visible returns the literals of a domain that hold wherever a slot is stated.
func (t *trial) visible(domain set, slot int) set {
	seen := t.inSlot[slot]
	for _, i := range t.Slots[slot].Sees {
		seen = seen.or(t.inSlot[i])
	}
	return domain.and(seen)
}

// plain returns the literals that are about the arguments themselves.
func (m *member) plain(literals set) set {
	for i, slot := range m.Slots {
		if slot.Nested {
			literals = literals.minus(m.inSlot[i])
		}
	}
	return literals
}

// contradictory reports whether no arguments at all are in the domain. With our
// own qualifiers, it is enough that it wants a function which never returns, or a
// list without elements.
func (t *trial) contradictory(domain set) bool {
	plain := t.plain(domain)
	for i, slot := range t.Slots {
		if t.own && slot.Nested && domain.meets(t.inSlot[i]) && t.unsatisfiable(plain.or(t.visible(domain, i))) {
			return true
		}
	}
	return t.unsatisfiable(plain)
}

func (t *trial) unsatisfiable(literals set) bool {
	if literals == "" {
		return false
	}
	key := [2]set{literals, ""}
	if _, ok := t.implied[key]; !ok {
		t.implied[key] = ""
		if empty, _ := t.Session.Prove(t.hypotheses(literals), smt.Bool(false)); empty {
			t.implied[key] = literals
		}
	}
	return t.implied[key] != ""
}

// closure returns the assumptions that a domain implies. Unless whole is set, a
// later argument tells nothing of an earlier one, as in a partial application.
func (t *trial) closure(domain set, whole bool) (all set) {
	if whole {
		all = t.follows(t.plain(domain), t.plain(t.assumptions))
	}
	for i, slot := range t.Slots {
		if !slot.Assumed || whole && !slot.Nested {
			continue
		}
		given := t.visible(domain, i)
		if len(smt.Vars(t.meanings(t.inSlot[i])...)) <= 1 { // no other slot can matter
			given = given.and(t.inSlot[i])
		}
		all = all.or(t.follows(given, t.inSlot[i]))
	}
	return all
}

// simplify returns fewer and shorter arms that say the same. It may stop half way.
func (t *trial) simplify(arms *[]arm) {
	all := *arms
	*arms = slices.DeleteFunc(slices.Clone(all), func(a arm) bool { return t.contradictory(a.domain) || t.contrived(a, all) })
	for i := len(*arms) - 1; i >= 0; i-- {
		if others := slices.Delete(slices.Clone(*arms), i, i+1); t.redundant((*arms)[i], others) {
			*arms = others
		}
	}
	for i, a := range *arms {
		(*arms)[i] = arm{domain: t.shorten(a.domain, a.domain), results: t.shorten(a.results.minus(t.vacuous(a)), a.domain.or(a.results))}
	}
}

// contrived reports whether a has several literals in a slot that safety did not
// need, since an arm with a weaker domain does without.
func (t *trial) contrived(a arm, all []arm) bool {
	crowded := func(a arm) bool {
		return slices.ContainsFunc(t.inSlot, func(slot set) bool { return a.domain.and(slot).size() > 1 })
	}
	if !crowded(a) {
		return false
	}
	closure := t.closure(a.domain, true)
	return slices.ContainsFunc(all, func(b arm) bool { return b.domain.within(closure) && !crowded(b) })
}

// vacuous returns what a says of the elements of a list or variant that it says is empty.
func (t *trial) vacuous(a arm) (idle set) {
	for i, slot := range t.Slots {
		var inside set
		for _, j := range slot.Holds {
			inside = inside.or(a.results.and(t.inSlot[j]))
		}
		if inside != "" && !slot.Assumed {
			known := t.hypotheses(t.visible(a.domain, i).or(a.results.and(t.inSlot[i])))
			isEmpty := smt.Eq(refine.Leaf(slot.Value), smt.Int(0))
			if b, ok := slot.Value.(*refine.Base); ok && b.Variant {
				isEmpty = smt.Lt(refine.Tag(b.Term), smt.Int(int64(t.g.Datatype(b.Name).Constants)))
			}
			if empty, _ := t.Session.Prove(known, isEmpty); empty {
				idle = idle.or(inside)
			}
		}
	}
	return idle
}

// redundant reports whether a follows from those of the others that have weaker domains.
func (t *trial) redundant(a arm, others []arm) bool {
	if len(others) == 0 {
		return false
	}
	// gives reports whether results imply a's, in the slots that are passed or in the rest.
	gives := func(results set, passed bool) bool {
		for i, slot := range t.Slots {
			wanted := a.results.and(t.inSlot[i])
			if slot.Passed == passed && t.follows(t.visible(a.domain, i).or(results.and(t.inSlot[i])), wanted) != wanted {
				return false
			}
		}
		return true
	}
	closure := t.closure(a.domain, t.own)
	t.Session.Charge(len(others) / 4)
	// No person would write an arm only to say that a function is not called.
	idle := t.own && slices.ContainsFunc(t.meanings(a.results), logic.IsFalse)
	var covered bool
	var results set
	for _, b := range others {
		// An arm that asks a functional argument to accept more does not cover a.
		if b.domain.within(closure) && (idle || gives(b.results, true)) {
			covered, results = true, results.or(b.results)
		}
	}
	return covered && gives(results, false)
}

// shorten drops, from the last, each literal that the others in its slot imply.
// Where the qualifiers are not the user's, the domain may help.
func (t *trial) shorten(literals, domain set) set {
	for _, i := range slices.Backward(slices.Collect(literals.all())) {
		slot, one := t.literals[i].slot, setOf(i)
		given := literals.and(t.inSlot[slot])
		if t.own {
			given = given.or(t.visible(domain, slot).minus(t.inSlot[slot]))
		}
		if t.follows(given.minus(one), one) == one {
			literals = literals.minus(one)
		}
	}
	return literals
}

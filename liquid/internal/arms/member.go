package arms

// The space of types for one name.

import (
	"slices"

	"github.com/meettypes/meet/liquid/internal/fresh"
	"github.com/meettypes/meet/liquid/internal/horn"
	"github.com/meettypes/meet/liquid/internal/kernel"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
)

// A member is a name of the declaration at hand, whose type is to be inferred.
type member struct {
	kernel.Name
	*fresh.Skeleton
	Globals fresh.Globals
	index   int      // among the declaration's names
	vars    []string // its type variables

	// unknowns has one for each slot, and filling applies them.
	unknowns []*horn.Unknown
	filling  []*smt.Term
	slotOf   map[string]int

	literals []literal
	inSlot   []set
	// The literals of domains, those of them that are worth an arm of their own
	// even where the body is safe without them, and the literals of results.
	assumptions, splits, goals set
	floors                     set // the constant lower bounds of our own choosing, which are shown first
	implied                    map[[2]set]set

	// raises are the exceptions of the arms that raise, once they have so many
	// arguments. While raising is set, all arms do.
	raises    []refine.Raise
	arguments int
	raising   bool

	arms     []arm
	cutShort bool
}

// A literal is a qualifier in a slot.
type literal struct {
	slot           int
	shown, meaning *smt.Term
}

// An arm is a choice of literals.
type arm struct {
	domain, results set
	raises          bool
}

// add makes p a literal of the slot, and returns the set of it.
func (m *member) add(slot int, p *smt.Term) set {
	for i := range m.inSlot[slot].all() {
		if smt.Equal(m.literals[i].shown, p) {
			return setOf(i)
		}
	}
	added := setOf(len(m.literals))
	m.literals = append(m.literals, literal{slot, p, m.Globals.Meaning(p)})
	if m.inSlot[slot] = m.inSlot[slot].or(added); m.Slots[slot].Assumed {
		m.assumptions = m.assumptions.or(added)
	} else {
		m.goals = m.goals.or(added)
	}
	return added
}

func (m *member) meanings(s set) []*smt.Term {
	var ps []*smt.Term
	for i := range s.all() {
		ps = append(ps, m.literals[i].meaning)
	}
	return ps
}

// typeOf returns the intersection of the arms, as it is shown.
func (m *member) typeOf(arms []arm) refine.Type {
	fillings := make([][]*smt.Term, len(arms))
	for i, a := range arms {
		fillings[i] = slices.Repeat([]*smt.Term{smt.Bool(true)}, len(m.Slots))
		literals := a.domain.or(a.results)
		for _, j := range slices.Concat(slices.Collect(literals.and(m.floors).all()), slices.Collect(literals.minus(m.floors).all())) {
			l := m.literals[j]
			fillings[i][l.slot] = logic.And(fillings[i][l.slot], l.shown)
		}
	}
	t := m.Intersect(fillings)
	for i, a := range arms {
		if a.raises || m.raising {
			m.mayRaise(t, i)
		}
	}
	return t
}

// filled returns the scheme of one arm with the given refinements.
func (m *member) filled(filling []*smt.Term) *refine.Scheme {
	t := m.Intersect([][]*smt.Term{filling})
	if m.raising {
		m.mayRaise(t, 0)
	}
	return &refine.Scheme{Vars: m.vars, Type: m.meant(t)}
}

// open returns the type that has an unknown in each slot.
func (m *member) open() *refine.Scheme { return m.filled(m.filling) }

// meant returns t with the values of the top-level names that it shows.
func (m *member) meant(t refine.Type) refine.Type { return refine.Mapper(m.Globals.Meaning).Type(t) }

func (m *member) scheme(arms []arm) *refine.Scheme {
	return &refine.Scheme{Vars: m.vars, Type: m.meant(m.typeOf(arms))}
}

// strongest returns the type that promises everything and asks for nothing.
func (m *member) strongest() *refine.Scheme {
	filling := make([]*smt.Term, len(m.Slots))
	for i, slot := range m.Slots {
		filling[i] = smt.Bool(slot.Assumed)
	}
	return m.filled(filling)
}

// at states a formula of a slot of the arguments that its unknown is applied to.
func (m *member) at(application, p *smt.Term) *smt.Term {
	return horn.Definition{Params: m.unknowns[m.slotOf[application.Name()]].Params, Body: p}.Apply(application.Args())
}

package sat

// Tseitin's encoding, with two kinds of gate. Gates are simplified by what holds
// at the root, where the solver must be, and equal gates are built once.

import (
	"slices"

	"github.com/meettypes/meet/smt/builtin/internal/store"
)

type gate struct {
	output Lit
	// inputs are a disjunction's literals in order. For a choice they are the
	// negated condition, the condition, and the two branches.
	inputs []Lit
	choice bool
}

// gate returns the output for the given inputs, and whether it is new.
func (s *Solver) gate(inputs []Lit, choice bool) (gate, bool) {
	var hash uint64
	for _, l := range inputs {
		hash = store.Mix(hash, uint64(l))
	}
	if g := s.gates.Find(hash, func(g *gate) bool { return g.choice == choice && slices.Equal(g.inputs, inputs) }); g != nil {
		return *g, false
	}
	s.meter.Spend(6)
	g := gate{s.NewVar(), s.arena.Copy(inputs), choice}
	s.gates.Add(hash, g)
	s.vars[g.output.Var()].gate = int32(len(s.gates.Items))
	return g, true
}

// Or returns a literal for the disjunction of lits.
func (s *Solver) Or(lits ...Lit) Lit {
	switch inputs, valid := s.simplify(lits); {
	case valid:
		return True
	case len(inputs) == 0:
		return False
	case len(inputs) == 1:
		return inputs[0]
	default:
		slices.Sort(inputs)
		g, isNew := s.gate(inputs, false)
		if isNew {
			for _, l := range inputs {
				s.attach([]Lit{g.output, l.Not()})
			}
			s.scratch = append(inputs, g.output.Not())
			s.attach(s.scratch)
		}
		return g.output
	}
}

// And returns a literal for the conjunction of a and b.
func (s *Solver) And(a, b Lit) Lit { return s.Or(a.Not(), b.Not()).Not() }

// Ite returns a literal that is a where cond holds, and b elsewhere.
func (s *Solver) Ite(cond, a, b Lit) Lit {
	switch {
	case s.truth[cond] || a == b:
		return a
	case s.truth[cond.Not()]:
		return b
	case cond.Negated():
		return s.Ite(cond.Not(), b, a)
	case !s.IsFree(a) || !s.IsFree(b):
		return s.Or(s.And(cond, a), s.And(cond.Not(), b))
	}
	g, isNew := s.gate([]Lit{cond.Not(), cond, a, b}, true)
	if isNew {
		s.add(cond.Not(), a.Not(), g.output)
		s.add(cond.Not(), a, g.output.Not())
		s.add(cond, b.Not(), g.output)
		s.add(cond, b, g.output.Not())
	}
	return g.output
}

// needs returns literals of which one must be true to justify the true literal
// l, or nil if propagation sees to that.
func (s *Solver) needs(l Lit) []Lit {
	switch g := &s.gates.Items[s.vars[l.Var()].gate-1]; {
	case g.choice:
		return g.inputs[:2]
	case l == g.output:
		return g.inputs
	}
	return nil
}

// Package horn solves constrained Horn clauses by abstract interpretation, with
// an SMT solver as the interpreter.
//
// Every unknown starts as false. While some clause is not valid, the solver
// gives a model of its body that its head does not cover, and the head's unknown
// grows to cover it. An unknown's solution is a disjunction of cells, one for
// each outcome of the program's own tests on its arguments. A cell is a convex
// polyhedron conjoined with the candidate predicates that no model has refuted.
// A polyhedron that grows too complex becomes a box, whose directions are fixed.
package horn

import (
	"slices"

	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/relevant"
	"github.com/meettypes/meet/smt"
)

// An Unknown is a predicate to be found. It occurs in formulas as an
// application of its name, and only positively in a clause's body.
type Unknown struct {
	Name string
	// Params are the variables of the solution. The first Ghosts stand for
	// terms of the context, and the last Own for the values that the unknown
	// describes. Unknowns that share a parameter give it one name.
	Params      []*smt.Term
	Ghosts, Own int
	// Candidates are predicates over Params to try, besides those found here.
	Candidates []*smt.Term
	// Tags are the positions of integer parameters that have only a few values. Like
	// a boolean, each divides the solution into cells.
	Tags []int
	// Units, if not nil, says what each parameter measures. No order is guessed
	// between two that differ, such as a height and an element.
	Units []string
	// Wanted asks for a solution over all of Params, though no query depends on it.
	Wanted bool
}

// Facts is a conjunction. Clauses share their older facts.
type Facts = logic.Facts

// A Clause says that Body implies Head. Its head is an application of an
// unknown, or else it is a query, whose head has no unknown.
type Clause struct {
	Body *Facts
	Head *smt.Term
}

// A System is a set of clauses.
type System struct {
	Unknowns map[string]*Unknown
	Clauses  []Clause
}

// Applied returns the unknown that t applies, or nil.
func (s *System) Applied(t *smt.Term) *Unknown {
	if t.Op() != smt.OpApply && t.Op() != smt.OpVar {
		return nil
	}
	return s.Unknowns[t.Name()]
}

// Options says how fine a solution to look for.
type Options struct {
	// CandidatesOnly uses no polyhedra: it is classic predicate abstraction.
	CandidatesOnly bool
	// Split says what besides booleans divides an unknown into cells.
	Split Split
	// Carry is how many clauses away from an unknown its atoms may come from.
	Carry int
	// Delay is how many times a cell grows exactly before it is widened.
	Delay int
	// Congruences adds remainders of the arguments to the candidates.
	Congruences bool
	// AllParams keeps the parameters that no query seems to depend on.
	AllParams bool
	// Boxes keeps only equations, and bounds on the atoms, the parameters and their
	// differences. Unlike polyhedra, that takes polynomial time in the parameters.
	Boxes bool
	// Cells, if not zero, is the most cells that an unknown may have.
	Cells int
	// AllFacts keeps the facts of a long body that seem to have no bearing on its head.
	AllFacts bool
}

// A Split is a choice of tests.
type Split uint8

// The choices, coarsest first.
const (
	SplitNone Split = iota
	SplitOwn        // the tests on the way to the unknown's own clauses
	SplitAll        // every atom that can be stated of its parameters
)

// A Definition is the solution of one unknown.
type Definition struct {
	Params []*smt.Term
	Body   *smt.Term
}

// Apply returns the definition at the given arguments.
func (d Definition) Apply(args []*smt.Term) *smt.Term {
	if logic.IsConstant(d.Body) {
		return d.Body
	}
	at := make(map[string]*smt.Term, len(args))
	for i, p := range d.Params {
		at[p.Name()] = args[i]
	}
	return logic.Rewrite(d.Body, func(v *smt.Term) *smt.Term {
		if v.Op() != smt.OpVar {
			return nil
		}
		return at[v.Name()]
	})
}

// A Solution defines unknowns, by name.
type Solution map[string]Definition

// Expander returns a function that replaces the unknowns that s defines.
func (s Solution) Expander() func(*smt.Term) *smt.Term { return s.expander(func(Definition) {}) }

func (s Solution) expander(charge func(Definition)) func(*smt.Term) *smt.Term {
	if len(s) == 0 {
		return func(t *smt.Term) *smt.Term { return t }
	}
	r := &logic.Rewriter{Replace: func(t *smt.Term) *smt.Term {
		if d, ok := s[t.Name()]; ok {
			charge(d)
			return d.Apply(t.Args())
		}
		return nil
	}}
	return r.Rewrite
}

// A Mapping applies a function to facts, once for each however many clauses share it.
type Mapping struct {
	Formula func(*smt.Term) *smt.Term
	done    map[*Facts]*Facts
}

// Facts returns the image of f.
func (m *Mapping) Facts(f *Facts) *Facts {
	if m.done == nil {
		m.done = map[*Facts]*Facts{}
	}
	var todo []*Facts
	for g := f; g != nil && m.done[g] == nil; g = g.Older {
		todo = append(todo, g)
	}
	for _, g := range slices.Backward(todo) {
		image := *g
		image.Formula, image.Older = m.Formula(g.Formula), m.done[g.Older]
		m.done[g] = &image
	}
	return m.done[f]
}

// list returns the facts, oldest first.
func list(f *Facts) (all []*Facts) {
	for ; f != nil; f = f.Older {
		all = append(all, f)
	}
	slices.Reverse(all)
	return all
}

// Long reports whether there are so many facts that it pays to choose among them.
func Long(f *Facts) bool {
	for n := 0; f != nil && n < relevant.Many; n++ {
		f = f.Older
	}
	return f != nil
}

package sat

// Variables, clauses and scopes. Assertions hold at decision level 0, and a
// clause, given or learnt, belongs to the scope that was innermost when it came.

import (
	"slices"

	"github.com/meettypes/meet/smt/builtin/internal/store"
)

// A Lit is a variable or its negation.
type Lit int32

// The constant literals.
const (
	True Lit = iota
	False
)

// Not returns the negation of l.
func (l Lit) Not() Lit { return l ^ 1 }

// Var returns the number of l's variable.
func (l Lit) Var() int { return int(l >> 1) }

// Negated reports whether l is the negation of its variable.
func (l Lit) Negated() bool { return l&1 != 0 }

// A Conflict is a set of true literals that cannot all hold. Nil means that
// there is none. It is good only until the next call to whatever returned it.
type Conflict []Lit

// A Theory gives meaning to atoms.
type Theory interface {
	// Assign says that an atom's literal has become true. It may call [Solver.Imply].
	Assign(Lit) Conflict
	// Holds guesses whether an atom's literal is true in the theory's model.
	Holds(Lit) bool
	// Mark names the assignments so far, and Undo takes back those made since.
	Mark() int
	Undo(mark int)
}

// A Solver holds clauses and a partial assignment.
type Solver struct {
	theory Theory
	meter  *store.Meter

	vars    []variable
	truth   []bool    // by literal
	watches [][]watch // by literal: the clauses to visit when it becomes false
	clauses [][]Lit   // the first two literals of each are watched
	arena   store.Arena[Lit]
	gates   store.Table[gate]
	refuted bool

	trail      []Lit
	propagated int
	levels     []level
	agenda

	conflict, learnt, scratch []Lit
}

type variable struct {
	level  int32
	reason reason
	gate   int32 // one more than its index, if the variable is a gate's output
	atom   bool
	seen   bool
	phase  bool // whether it was last true
	// score is its activity in the conflicts of the search scoredIn.
	score    float64
	scoredIn int
}

// A reason is the index of the clause that forced a literal, or the complement
// of the single literal that did.
type reason int32

func because(l Lit) reason { return ^reason(l) }

type watch struct {
	clause  int32
	blocker Lit // another of its literals: if that is true, the clause needs no visit
}

// Init readies a zero Solver.
func (s *Solver) Init(theory Theory, meter *store.Meter) {
	s.theory, s.meter, s.search = theory, meter, 1
	s.assign(s.NewVar(), because(True))
}

// NewVar returns a new variable.
func (s *Solver) NewVar() Lit {
	l := Lit(len(s.truth))
	s.vars = append(store.Room(s.vars), variable{})
	for range 2 {
		s.truth, s.watches = append(store.Room(s.truth), false), store.Extend(s.watches)
	}
	return l
}

// NewAtom returns a new variable that the theory is told about.
func (s *Solver) NewAtom() Lit {
	l := s.NewVar()
	s.vars[l.Var()].atom = true
	return l
}

// IsTrue reports whether l is assigned true.
func (s *Solver) IsTrue(l Lit) bool { return s.truth[l] }

// IsFree reports whether l is not assigned.
func (s *Solver) IsFree(l Lit) bool { return !s.truth[l] && !s.truth[l.Not()] }

// IsRoot reports whether the assigned literal l depends on no decision.
func (s *Solver) IsRoot(l Lit) bool { return s.vars[l.Var()].level == 0 }

// AtRoot reports whether no decision is in force.
func (s *Solver) AtRoot() bool { return len(s.levels) == 0 }

// Size returns the number of variables and clauses.
func (s *Solver) Size() int { return len(s.vars) + len(s.clauses) }

// Refuted reports whether the clauses are known to have no model.
func (s *Solver) Refuted() bool { return s.refuted }

// Require adds a clause that every model must satisfy. The solver must be at the root.
func (s *Solver) Require(lits ...Lit) {
	if clause := s.add(lits...); clause != nil {
		s.roots = append(store.Room(s.roots), clause)
	}
}

// Settle makes every model assign l, one way or the other.
func (s *Solver) Settle(l Lit) {
	s.roots = append(store.Room(s.roots), s.arena.Copy([]Lit{l.Not(), l}))
}

// Link adds a clause that only propagates: it must hold of itself once the
// required clauses do. The solver must be at the root.
func (s *Solver) Link(lits ...Lit) { s.add(lits...) }

// add returns the clause that it has stored, if any.
func (s *Solver) add(lits ...Lit) []Lit {
	switch lits, valid := s.simplify(lits); {
	case valid:
	case len(lits) == 0:
		s.refuted = true
	case len(lits) == 1:
		s.assign(lits[0], because(True))
	default:
		return s.attach(lits)
	}
	return nil
}

// simplify returns, in scratch space and in the same order, the distinct free
// literals of a disjunction, or reports that it is true.
func (s *Solver) simplify(lits []Lit) (free []Lit, valid bool) {
	s.meter.Spend(2 + len(lits))
	free = s.scratch[:0]
	for _, l := range lits {
		// Assuming each literal false exposes both repeats and opposites.
		if valid = s.truth[l]; valid {
			break
		}
		if !s.truth[l.Not()] {
			s.truth[l.Not()], free = true, append(free, l)
		}
	}
	for _, l := range free {
		s.truth[l.Not()] = false
	}
	s.scratch = free
	return free, valid
}

func (s *Solver) attach(lits []Lit) []Lit {
	s.meter.Spend(4)
	clause, index := s.arena.Copy(lits), int32(len(s.clauses))
	s.clauses = append(store.Room(s.clauses), clause)
	s.watches[lits[0]] = append(s.watches[lits[0]], watch{index, lits[1]})
	s.watches[lits[1]] = append(s.watches[lits[1]], watch{index, lits[0]})
	return clause
}

// A Scope is the state that [Solver.Close] goes back to.
type Scope struct{ vars, clauses, arena, gates, trail, roots int }

// Open begins a scope. The solver must be at the root, not refuted, and have
// nothing left to propagate.
func (s *Solver) Open() Scope {
	return Scope{len(s.vars), len(s.clauses), s.arena.Mark(), len(s.gates.Items), len(s.trail), len(s.roots)}
}

// Close deletes all that came since the scope was opened. The solver must be at
// the root, and the theory is left to undo its own part.
func (s *Solver) Close(scope Scope) {
	s.unassign(scope.trail)
	for index := len(s.clauses) - 1; index >= scope.clauses; index-- {
		for _, l := range s.clauses[index][:2] {
			if l.Var() < scope.vars {
				s.unwatch(l, int32(index))
			}
		}
	}
	s.meter.Spend(len(s.vars) - scope.vars + len(s.clauses) - scope.clauses)
	for l := 2 * scope.vars; l < len(s.watches); l++ {
		s.watches[l] = s.watches[l][:0]
	}
	s.vars, s.truth, s.watches = s.vars[:scope.vars], s.truth[:2*scope.vars], s.watches[:2*scope.vars]
	s.clauses, s.roots, s.refuted = s.clauses[:scope.clauses], s.roots[:scope.roots], false
	s.arena.Release(scope.arena)
	s.gates.Truncate(scope.gates)
}

func (s *Solver) unwatch(l Lit, clause int32) {
	list := s.watches[l]
	for i, w := range slices.Backward(list) {
		if w.clause == clause {
			s.meter.Spend(1 + (len(list)-i)/8)
			list[i], s.watches[l] = list[len(list)-1], list[:len(list)-1]
			return
		}
	}
}

package sat

// The trail: unit propagation with two watched literals, learning at the first
// unique implication point, and backjumping.

import (
	"slices"

	"github.com/meettypes/meet/smt/builtin/internal/store"
)

// A level is the state just before a decision.
type level struct {
	trail, theory, goals int
	progress
}

func (s *Solver) assign(l Lit, why reason) {
	v := &s.vars[l.Var()]
	s.truth[l], v.level, v.reason = true, int32(len(s.levels)), why
	s.trail = append(store.Room(s.trail), l)
}

// Imply assigns l, if it is free, as a consequence of the true literal cause.
func (s *Solver) Imply(l, cause Lit) {
	if s.IsFree(l) {
		s.assign(l, because(cause))
	}
}

// Assume decides that the free literal l is true.
func (s *Solver) Assume(l Lit) {
	s.meter.Spend(3)
	s.levels = append(store.Room(s.levels), level{len(s.trail), s.theory.Mark(), len(s.goals), s.progress})
	s.assign(l, because(True))
}

// Propagate draws the consequences of the assignments so far.
func (s *Solver) Propagate() Conflict {
	for s.propagated < len(s.trail) {
		l := s.trail[s.propagated]
		s.propagated++
		if conflict := s.visit(l.Not()); conflict != nil {
			return conflict
		}
		if v := &s.vars[l.Var()]; v.atom {
			if conflict := s.theory.Assign(l); conflict != nil {
				return conflict
			}
		} else if v.gate != 0 {
			s.justify(l)
		}
	}
	return nil
}

// visit finds other watches for the clauses that watch a literal now false.
func (s *Solver) visit(falsified Lit) Conflict {
	list := s.watches[falsified]
	kept, work := 0, 2+len(list)
	for i, w := range list {
		if !s.truth[w.blocker] {
			clause := s.clauses[w.clause]
			other := clause[0] ^ clause[1] ^ falsified
			clause[0], clause[1], w.blocker = other, falsified, other
			if !s.truth[other] {
				next := s.replacement(clause, &work)
				if next < len(clause) {
					clause[1], clause[next] = clause[next], falsified
					s.watches[clause[1]] = append(s.watches[clause[1]], w)
					continue
				}
				if s.truth[other.Not()] {
					s.watches[falsified] = append(list[:kept], list[i:]...)
					s.conflict = negate(s.conflict[:0], clause)
					return s.conflict
				}
				s.assign(other, reason(w.clause))
			}
		}
		list[kept] = w
		kept++
	}
	s.watches[falsified] = list[:kept]
	s.meter.Spend(work)
	return nil
}

// longClause is the length from which a search for a watch does not always
// start at the front, where it would pass the same false literals every time.
const longClause = 64

// replacement returns the place of an unwatched literal that is not false, or
// the clause's length.
func (s *Solver) replacement(clause []Lit, work *int) int {
	start := 2
	if len(clause) >= longClause {
		start += int(store.Mix(1, uint64(clause[1])) % uint64(len(clause)-2))
	}
	for i, left := start, len(clause)-2; left > 0; left-- {
		if !s.truth[clause[i].Not()] {
			*work += 1 + (len(clause)-left)/4
			return i
		}
		if i++; i == len(clause) {
			i = 2
		}
	}
	*work += len(clause) / 4
	return len(clause)
}

func negate(dst, lits []Lit) []Lit {
	for _, l := range lits {
		dst = append(dst, l.Not())
	}
	return dst
}

func (s *Solver) unassign(length int) {
	s.meter.Spend(len(s.trail) - length)
	for _, l := range s.trail[length:] {
		v := &s.vars[l.Var()]
		if s.truth[l], v.phase = false, !l.Negated(); v.scoredIn == s.search {
			s.active.Set(int32(l.Var()), -v.score)
		}
	}
	s.trail, s.propagated = s.trail[:length], min(s.propagated, length)
}

func (s *Solver) backjump(to int) {
	if to < len(s.levels) {
		l := s.levels[to]
		s.unassign(l.trail)
		s.theory.Undo(l.theory)
		s.levels, s.goals, s.progress = s.levels[:to], s.goals[:l.goals], l.progress
	}
}

// Restart takes back every decision.
func (s *Solver) Restart() {
	s.backjump(0)
	s.progress = progress{}
}

// causes returns, in scratch space, the true literals that forced l.
func (s *Solver) causes(l Lit) []Lit {
	if why := s.vars[l.Var()].reason; why < 0 {
		s.scratch = append(s.scratch[:0], Lit(^why))
	} else {
		s.scratch = negate(s.scratch[:0], s.clauses[why][1:])
	}
	s.meter.Spend(2 + len(s.scratch))
	return s.scratch
}

// Learn adds a clause that rules the conflict out, and jumps back to where that
// clause propagates. A conflict at the root refutes the clauses.
func (s *Solver) Learn(conflict Conflict) {
	var top int32
	for _, l := range conflict {
		top = max(top, s.vars[l.Var()].level)
	}
	if top == 0 {
		s.refuted = true
		return
	}
	learnt := s.minimize(s.analyze(conflict, top))
	s.backjump(int(s.raiseSecond(learnt)))
	if len(learnt) == 1 {
		s.assign(learnt[0], because(True))
	} else {
		s.attach(learnt)
		s.assign(learnt[0], reason(len(s.clauses)-1))
	}
	s.countConflict()
}

// analyze resolves a conflict until one literal of the level top is left. It
// returns the clause with that literal first, and the others marked as seen.
func (s *Solver) analyze(lits []Lit, top int32) []Lit {
	learnt, open := append(s.learnt[:0], False), 0
	for at := len(s.trail) - 1; ; lits = s.causes(s.trail[at]) {
		for _, l := range lits {
			if v := &s.vars[l.Var()]; !v.seen && v.level > 0 {
				v.seen = true
				s.bump(v)
				if v.level == top {
					open++
				} else {
					learnt = append(learnt, l.Not())
				}
			}
		}
		for !s.vars[s.trail[at].Var()].seen {
			at--
		}
		s.vars[s.trail[at].Var()].seen = false
		if open--; open == 0 {
			learnt[0], s.learnt = s.trail[at].Not(), learnt
			return learnt
		}
	}
}

// minimize drops the literals that the others force, and clears the marks.
func (s *Solver) minimize(learnt []Lit) []Lit {
	outside := func(l Lit) bool { return !s.vars[l.Var()].seen && s.vars[l.Var()].level > 0 }
	kept := 1
	for i := 1; i < len(learnt); i++ {
		if l := learnt[i]; s.vars[l.Var()].reason == because(True) || slices.ContainsFunc(s.causes(l.Not()), outside) {
			learnt[kept], learnt[i] = l, learnt[kept]
			kept++
		}
	}
	for _, l := range learnt {
		s.vars[l.Var()].seen = false
	}
	return learnt[:kept]
}

// raiseSecond moves into second place the latest literal after the first, and
// returns its level.
func (s *Solver) raiseSecond(clause []Lit) (latest int32) {
	for i := 1; i < len(clause); i++ {
		if level := s.vars[clause[i].Var()].level; level > latest {
			latest, clause[1], clause[i] = level, clause[i], clause[1]
		}
	}
	return latest
}

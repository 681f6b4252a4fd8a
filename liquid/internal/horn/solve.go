package horn

// The fixed-point iteration. Unknowns are solved a strongly connected component
// at a time, so each is finished, and widened no further, before its users start.

import (
	"slices"

	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/smt"
)

type solver struct {
	*Session
	Options
	system   *System
	unknowns map[*Unknown]*unknown
	order    []*unknown
	facts    map[*Facts]*fact
	clauses  []*clause
	moduli   []int64
}

// An occurrence is an application of an unknown.
type occurrence struct {
	*unknown
	args []*smt.Term
}

// A fact is a conjunct of clause bodies, with the unknowns in it expanded.
type fact struct {
	*Facts
	uses     []occurrence
	expanded *smt.Term
	stamp    int // the sum of the versions that expanded was made from
	atoms    []atom
}

type clause struct {
	Clause
	body      []*fact
	head      occurrence // without an unknown in a query
	recursive bool       // its body depends on its head
	validAt   int        // the stamp of the body when it was last valid, plus one
}

// Solve returns a solution of the clauses whose heads are unknowns, which is as
// strong as the options can make it where any query depends on it. Whether it
// satisfies the queries is for the caller to check.
func Solve(session *Session, system *System, options Options) Solution {
	s := &solver{Session: session, Options: options, system: system, unknowns: map[*Unknown]*unknown{}, facts: map[*Facts]*fact{}}
	solution := Solution{}
	if len(system.Unknowns) == 0 {
		return solution
	}
	s.load()
	s.slice()
	if !s.CandidatesOnly {
		s.collectAtoms()
	}
	for _, component := range s.components() {
		s.iterate(component)
	}
	for name, u := range system.Unknowns {
		solution[name] = Definition{u.Params, smt.Bool(true)}
		if u := s.unknowns[u]; u != nil && u.live {
			solution[name] = u.definition
		}
	}
	return solution
}

func (s *solver) occurrence(t *smt.Term) occurrence {
	declared := s.system.Applied(t)
	if declared == nil {
		return occurrence{}
	}
	u := s.unknowns[declared]
	if u == nil {
		u = &unknown{Unknown: declared, definition: Definition{declared.Params, smt.Bool(false)}}
		s.unknowns[declared], s.order = u, append(s.order, u)
	}
	return occurrence{u, t.Args()}
}

func (s *solver) load() {
	var bodies Chooser
	for _, c := range s.system.Clauses {
		loaded := &clause{Clause: c, head: s.occurrence(c.Head)}
		for _, f := range slices.Backward(bodies.Body(c, s.AllFacts)) {
			if s.facts[f] == nil {
				s.facts[f] = &fact{Facts: f}
				logic.Walk(func(t *smt.Term) bool {
					if o := s.occurrence(t); o.unknown != nil {
						s.facts[f].uses = append(s.facts[f].uses, o)
					}
					s.Work++
					return t.Sort() == smt.BoolSort
				}, f.Formula)
			}
			loaded.body = append(loaded.body, s.facts[f])
		}
		s.Charge(len(loaded.body) + bodies.index.Work)
		bodies.index.Work = 0
		slices.Reverse(loaded.body)
		if s.clauses = append(s.clauses, loaded); loaded.head.unknown != nil {
			loaded.head.clauses = append(loaded.head.clauses, loaded)
		}
	}
}

// uses calls visit on each occurrence in the body.
func (c *clause) uses(visit func(occurrence)) {
	for _, f := range c.body {
		for _, o := range f.uses {
			visit(o)
		}
	}
}

// components returns the live unknowns by Tarjan's algorithm, each component
// after those that it depends on.
func (s *solver) components() [][]*unknown {
	var all [][]*unknown
	var stack []*unknown
	index, low := map[*unknown]int{}, map[*unknown]int{}
	var visit func(u *unknown)
	visit = func(u *unknown) {
		index[u] = len(index) + 1
		low[u], stack = index[u], append(stack, u)
		for _, c := range u.clauses {
			c.uses(func(o occurrence) {
				if index[o.unknown] == 0 {
					visit(o.unknown)
				}
				if o.component == 0 {
					low[u] = min(low[u], low[o.unknown])
				}
			})
		}
		if low[u] == index[u] {
			at := len(stack) - 1
			for stack[at] != u {
				at--
			}
			all, stack = append(all, slices.Clone(stack[at:])), stack[:at]
			for _, member := range all[len(all)-1] {
				member.component = len(all)
			}
		}
	}
	for _, u := range s.order {
		if u.live && index[u] == 0 {
			visit(u)
		}
	}
	return all
}

func (s *solver) iterate(component []*unknown) {
	var clauses []*clause
	for _, u := range component {
		for _, c := range u.clauses {
			c.uses(func(o occurrence) { c.recursive = c.recursive || o.component == u.component })
			u.recursive = u.recursive || c.recursive
			clauses = append(clauses, c)
		}
	}
	for _, c := range clauses {
		for !c.recursive && s.step(c) {
		}
	}
	for changed := true; changed; {
		changed = false
		for _, c := range clauses {
			changed = s.step(c) || changed
		}
	}
}

// step makes the head of c cover one more model of its body, and reports
// whether there was one.
func (s *solver) step(c *clause) bool {
	if logic.IsTrue(c.head.definition.Body) {
		return false
	}
	stamp := 1
	c.uses(func(o occurrence) { stamp += o.version })
	if c.validAt == stamp {
		return false
	}
	body := make([]*smt.Term, len(c.body))
	for i, f := range c.body {
		body[i] = s.expand(f)
	}
	proved, model := s.Prove(body, c.head.definition.Apply(c.head.args))
	switch {
	case proved:
		c.validAt = stamp
		return false
	case model == nil:
		s.retreat(c, body)
	default:
		s.cover(c, body, model)
	}
	c.head.define()
	s.Charge(c.head.size)
	return true
}

func (s *solver) expand(f *fact) *smt.Term {
	if len(f.uses) == 0 {
		return f.Formula
	}
	stamp := 1
	for _, o := range f.uses {
		stamp += o.version
	}
	if f.stamp != stamp {
		f.stamp, f.expanded = stamp, logic.Rewrite(f.Formula, func(t *smt.Term) *smt.Term {
			if o := s.occurrence(t); o.unknown != nil {
				s.Work += o.size
				return o.definition.Apply(o.args)
			}
			return nil
		})
	}
	return f.expanded
}

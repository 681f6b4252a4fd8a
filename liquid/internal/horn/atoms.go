package horn

// Finding candidates. Each comparison in a clause is restated, where it can be,
// in terms of the arguments of each unknown that occurs there. An unknown's
// atoms are in turn restated at its other occurrences, which carries a test or
// an assertion from function to function. The atoms become the thresholds at
// which widening stops, and the tests that divide an unknown into cells.

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/poly"
	"github.com/meettypes/meet/smt"
)

// An atom compares a sum with zero: by >=, or by = if equality is set.
type atom struct {
	sum      logic.Linear
	equality bool
	source   *smt.Term // the comparison, if it is not linear
}

// The most atoms that an unknown keeps, and the most that divide it.
const (
	maxAtoms    = 96
	maxOwnTests = 12
	maxAllTests = 20
)

// atomsOf returns the comparisons in the formulas, those in conditions and in
// the arguments of unknowns included.
func (s *solver) atomsOf(formulas ...*smt.Term) []atom {
	var atoms []atom
	logic.Walk(func(t *smt.Term) bool {
		s.Work++
		args := t.Args()
		if t.Op() == smt.OpMod || t.Op() == smt.OpDiv {
			if n, ok := args[1].Int64(); ok {
				s.addModulus(n)
			}
		}
		if t.Op() == smt.OpApply && t.Sort() == smt.BoolSort && s.system.Applied(t) == nil {
			atoms = append(atoms, atom{source: t})
		}
		if _, ok := logic.Opposite(t.Op()); !ok || args[0].Sort() != smt.IntSort {
			return true
		}
		a, b := args[0], args[1]
		if t.Op() == smt.OpLe || t.Op() == smt.OpGt {
			a, b = b, a
		}
		if sum, ok := logic.Difference(a, b); ok {
			for _, sum := range branches(sum, 3) {
				found := atom{sum: sum, equality: t.Op() == smt.OpEq || t.Op() == smt.OpNe}
				if slices.ContainsFunc(sum.Monomials, func(m logic.Monomial) bool { return len(m.Atom.Args()) > 0 }) {
					found.source = t
				}
				atoms = append(atoms, found)
			}
		}
		return true
	}, formulas...)
	return atoms
}

func (s *solver) addModulus(n int64) {
	if n = max(n, -n); n > 2 && !slices.Contains(s.moduli, n) {
		s.moduli = append(s.moduli, n)
	}
}

// addStrides makes a modulus of the common divisor of the steps that each argument takes.
func (s *solver) addStrides(u *unknown) {
	for _, d := range u.dims {
		stride := new(big.Int)
		for _, c := range u.clauses {
			for _, sum := range branches(logic.Linearize(c.head.args[d]), 3) {
				if len(sum.Monomials) == 1 && sum.Monomials[0].Atom.Op() == smt.OpVar {
					stride.GCD(nil, nil, stride, big.NewInt(sum.Const))
				}
			}
		}
		s.addModulus(stride.Int64())
	}
}

// branches returns sum, and sum with each way through the conditionals in it.
func branches(sum logic.Linear, depth int) []logic.Linear {
	all := []logic.Linear{sum}
	i := slices.IndexFunc(sum.Monomials, func(m logic.Monomial) bool { return m.Atom.Op() == smt.OpIte })
	if i < 0 || depth == 0 {
		return all
	}
	m := sum.Monomials[i]
	rest := logic.Linear{Const: sum.Const, Monomials: slices.Delete(slices.Clone(sum.Monomials), i, i+1)}
	for _, way := range m.Atom.Args()[1:] {
		if chosen, ok := rest.Plus(m.Coef, logic.Linearize(way)); ok {
			all = append(all, branches(chosen, depth-1)...)
		}
	}
	return all
}

// A view expresses terms of a clause by the parameters of one occurrence.
type view struct {
	*unknown
	terms  logic.Set
	values []poly.Vec
}

// views returns the ways to see a clause from o. A plain view uses only the
// arguments that are a bare term; the others also solve arguments like x + 1,
// and differ in which of two equal arguments they use.
func (o occurrence) views(plain bool) []*view {
	sums := make([]logic.Linear, len(o.dims))
	for i, d := range o.dims {
		sums[i] = logic.Linearize(logic.Number(o.args[d]))
	}
	build := func(order []int) *view {
		v := &view{unknown: o.unknown}
		for pass := range 3 {
			for _, i := range order {
				sum := sums[i]
				if pass > 0 && !plain || len(sum.Monomials) == 1 && sum.Const == 0 && sum.Monomials[0].Coef == 1 {
					v.solve(sum, i)
				}
			}
		}
		return v
	}
	order := make([]int, len(sums))
	for i := range order {
		order[i] = i
	}
	first := build(order)
	slices.Reverse(order)
	if last := build(order); len(last.values) < len(sums) {
		return []*view{last, first}
	}
	return []*view{first}
}

// solve learns from "parameter i is sum" the one term in sum that is not yet known.
func (v *view) solve(sum logic.Linear, i int) {
	isNew := func(m logic.Monomial) bool { return v.terms.Index(m.Atom) < 0 }
	at := slices.IndexFunc(sum.Monomials, isNew)
	if at < 0 || max(sum.Monomials[at].Coef, -sum.Monomials[at].Coef) != 1 {
		return
	}
	m := sum.Monomials[at]
	rest, ok := v.restate(logic.Linear{Const: sum.Const, Monomials: slices.Delete(slices.Clone(sum.Monomials), at, at+1)})
	if !ok {
		return
	}
	if rest[i+1]--; m.Coef > 0 {
		rest = rest.Negate()
	}
	v.terms.Add(m.Atom)
	v.values = append(v.values, rest)
}

func (v *view) restate(sum logic.Linear) (poly.Vec, bool) {
	if slices.ContainsFunc(sum.Monomials, func(m logic.Monomial) bool { return v.terms.Index(m.Atom) < 0 }) {
		return nil, false
	}
	vec := make(poly.Vec, len(v.dims)+1)
	vec[0] = sum.Const
	for _, m := range sum.Monomials {
		for i, x := range v.values[v.terms.Index(m.Atom)] {
			var ok bool
			if vec[i], ok = logic.MulAdd(vec[i], m.Coef, x); !ok {
				return nil, false
			}
		}
	}
	return vec, true
}

// offer gives the unknown each of the atoms that can be seen from o.
func (s *solver) offer(o occurrence, atoms []atom, plain, test bool) {
	if !o.live || len(atoms) == 0 {
		return
	}
	s.Charge(len(atoms) + 4*len(o.dims))
	for _, v := range o.views(plain) {
		for _, a := range atoms {
			if a.source != nil && !plain {
				v.offerNonlinear(a.source)
			}
			vec, ok := v.restate(a.sum)
			if !ok || vec.Constant() {
				continue
			}
			halves := []poly.Vec{vec}
			if a.equality {
				halves = append(halves, vec.Negate())
			}
			for _, half := range halves {
				half = orient(half.Tighten())
				o.atoms = addVec(o.atoms, half, maxAtoms)
				if test && s.Split == SplitOwn {
					o.tests = addVec(o.tests, half, maxOwnTests)
				} else if test {
					o.tests = addVec(o.tests, half, maxAllTests)
				}
			}
		}
	}
}

// offerNonlinear makes candidates of a comparison that no polyhedron can state.
func (v *view) offerNonlinear(source *smt.Term) {
	visible := true
	restated := logic.Rewrite(source, func(t *smt.Term) *smt.Term {
		if t.Op() != smt.OpVar {
			return nil
		}
		i := v.terms.Index(t)
		if visible = visible && i >= 0; !visible {
			return nil
		}
		return v.sum(v.values[i]).Term()
	})
	if visible && len(v.candidates) < len(v.Candidates)+maxAtoms &&
		!slices.ContainsFunc(v.candidates, func(c *smt.Term) bool { return smt.Equal(c, restated) }) {
		v.candidates = append(slices.Clip(v.candidates), restated, logic.Not(restated))
	}
}

// orient picks one of an inequality and its complement.
func orient(v poly.Vec) poly.Vec {
	if v[1+slices.IndexFunc(v[1:], func(x int64) bool { return x != 0 })] < 0 {
		return v.Complement()
	}
	return v
}

func addVec(vs []poly.Vec, v poly.Vec, most int) []poly.Vec {
	if len(vs) >= most || slices.ContainsFunc(vs, func(w poly.Vec) bool { return slices.Equal(v, w) }) {
		return vs
	}
	return append(vs, v)
}

// nearby is how many of a clause's newest facts are searched for atoms and
// occurrences, which keeps the search linear in a long function.
const nearby = 24

func (c *clause) near() []*fact {
	if len(c.body) <= nearby {
		return c.body
	}
	return append(c.body[:1:1], c.body[len(c.body)-nearby:]...)
}

func (c *clause) occurrences() []occurrence {
	var all []occurrence
	if c.head.unknown != nil {
		all = append(all, c.head)
	}
	for _, f := range c.near() {
		all = append(all, f.uses[:min(len(f.uses), nearby)]...)
	}
	return all
}

func (s *solver) collectAtoms() {
	clauses := slices.DeleteFunc(slices.Clone(s.clauses), func(c *clause) bool { return c.head.unknown != nil && !c.head.live })
	found := make([][]atom, len(clauses))
	for i, c := range clauses {
		var tests []atom
		found[i] = s.atomsOf(c.Head)
		if c.head.unknown != nil {
			tests = slices.Clone(found[i])
		}
		for _, f := range c.near() {
			if f.atoms == nil {
				f.atoms = append([]atom{}, s.atomsOf(f.Formula)...)
			}
			if found[i] = append(found[i], f.atoms...); !f.Proved {
				tests = append(tests, f.atoms...)
			}
		}
		if s.Split == SplitNone {
			continue
		}
		if c.head.unknown != nil {
			s.offer(c.head, tests, true, true)
		}
		if len(c.body) > 0 && len(c.body[0].uses) == 1 { // the precondition of the function that this is in
			s.offer(c.body[0].uses[0], tests, true, true)
		}
	}
	for _, plain := range []bool{true, false} {
		for i, c := range clauses {
			for _, o := range c.occurrences() {
				s.offer(o, found[i], plain, plain && s.Split == SplitAll)
			}
		}
	}
	for _, u := range s.order {
		if s.Congruences && u.live {
			s.addStrides(u)
		}
	}
	if s.Carry > 0 {
		s.offerExclusions(clauses)
	}
	for range s.Carry {
		for _, c := range clauses {
			s.carry(c.occurrences())
		}
	}
}

// maxExclusions is how many numbers a value may be guessed to differ from.
const maxExclusions = 2

// offerExclusions makes a candidate of each value's differing from a number that
// some query excludes, as a divisor's does zero. No polyhedron can say that.
func (s *solver) offerExclusions(clauses []*clause) {
	var excluded logic.Set
	for _, c := range clauses {
		if h := c.Head; h.Op() == smt.OpNe && h.Args()[1].Op() == smt.OpInt && len(excluded.Terms) < maxExclusions {
			excluded.Add(h.Args()[1])
		}
	}
	for _, u := range s.order {
		for _, d := range u.dims {
			for _, n := range excluded.Terms {
				if p := u.Params[d]; d >= len(u.Params)-u.Own && p.Sort() == smt.IntSort {
					u.candidates = append(slices.Clip(u.candidates), smt.Ne(p, n))
				}
			}
		}
	}
}

// carry offers each unknown in a clause the atoms of the others.
func (s *solver) carry(occurrences []occurrence) {
	for _, from := range occurrences {
		tests, atoms := from.instances(from.tests), from.instances(from.atoms)
		for _, to := range occurrences {
			if to.unknown != from.unknown {
				s.offer(to, tests, true, s.Split == SplitAll)
				s.offer(to, atoms, false, false)
			}
		}
	}
}

// instances states inequalities over an unknown's parameters of its arguments.
func (o occurrence) instances(vs []poly.Vec) []atom {
	var atoms []atom
	for _, v := range vs {
		sum, ok := logic.Linear{Const: v[0]}, true
		for i, d := range o.dims {
			if ok && v[i+1] != 0 {
				sum, ok = sum.Plus(v[i+1], logic.Linearize(logic.Number(o.args[d])))
			}
		}
		if ok {
			atoms = append(atoms, atom{sum: sum})
		}
	}
	return atoms
}

// thresholds returns the bounds at which widening stops, in lists of one
// direction, strongest first: the unknown's atoms, and the signs and the order
// of its parameters, each also off by one.
func (u *unknown) thresholds() [][]poly.Vec {
	if u.ladders != nil {
		return u.ladders
	}
	index := map[string]int{}
	add := func(v poly.Vec) {
		for _, v := range []poly.Vec{v, v.Negate()} {
			key := fmt.Sprint(v[1:])
			if _, ok := index[key]; !ok {
				index[key], u.ladders = len(u.ladders), append(u.ladders, nil)
			}
			u.ladders[index[key]] = append(u.ladders[index[key]], v.Shift(-1), v, v.Shift(1))
		}
	}
	for _, v := range slices.Concat(u.tests, u.atoms) {
		add(v)
	}
	for i := range u.dims {
		sign := make(poly.Vec, len(u.dims)+1)
		sign[i+1] = 1
		add(sign)
	}
	for i := range u.dims {
		for j := range i {
			a, b := u.dims[i], u.dims[j]
			if u.Units != nil && (u.Units[a] != u.Units[b] || u.Params[a].Sort() == smt.BoolSort) {
				continue
			}
			difference := make(poly.Vec, len(u.dims)+1)
			difference[i+1], difference[j+1] = 1, -1
			add(difference)
		}
	}
	for i, ladder := range u.ladders {
		slices.SortFunc(ladder, slices.Compare)
		u.ladders[i] = slices.CompactFunc(ladder, slices.Equal)
	}
	return u.ladders
}

// The two ways in which the search may add to a theory: a new measure, given case
// by case, and a fact about a measure, proved by induction on its subject.

package measure

import (
	"slices"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
)

// admit makes a measure known, once it has been seen to terminate. What it is on a
// constructor without fields becomes its first facts.
func (t *Theory) admit(m *Measure) {
	t.measures[m.Name] = m
	if m.Family = t.familyOf(m.Params[m.Subject], m.Body); m.Family == nil {
		if !logic.Contains(m.Body, func(x *smt.Term) bool { return x.Name() == m.Name }) {
			m.facts = append(m.facts, logic.Eq(m.Apply(m.Params...), m.Body))
		}
		return
	}
	const mostFacts = 8
	for _, c := range m.Family.Constructors {
		if len(c.Fields) == 0 && len(m.facts) < mostFacts {
			args := slices.Clone(m.Params)
			args[m.Subject] = c.Build()
			m.facts = append(m.facts, logic.Implies(t.Built(c, m.Params[m.Subject]), logic.Eq(m.Apply(m.Params...), t.Unfold(m.Apply(args...)))))
		}
	}
}

// familyOf returns the family of a key from which a term selects a field, or nil.
func (t *Theory) familyOf(key, in *smt.Term) (f *Family) {
	logic.Walk(func(x *smt.Term) bool {
		if c, _ := t.SelectorOf(x); c != nil && smt.Equal(x.Args()[0], key) {
			f = c.Family
		}
		return f == nil
	}, in)
	return f
}

// A Case is one constructor's part of an induction on the subject of a measure.
type Case struct {
	// Args are the measure's arguments, with the subject built from variables.
	Args []*smt.Term
	// Hypotheses are the recursive calls whose subjects are parts of that one.
	Hypotheses []Hypothesis
}

// A Hypothesis is the arguments of a call. Its subject is a part where Cond holds.
type Hypothesis struct {
	Cond *smt.Term
	Args []*smt.Term
}

// Cases returns those of an induction on m. There are none unless its type is
// closed, and some case needs no hypothesis: a type with no values would have any
// fact, and formulas speak of the fields that a value does not have.
func (t *Theory) Cases(m *Measure) (cases []Case) {
	if m.Family == nil || m.Family.Data != nil && m.Family.Data.Open {
		return nil
	}
	for _, c := range m.Family.Constructors {
		k, fields := Case{Args: slices.Clone(m.Params)}, variables(len(m.Params), len(c.Fields))
		k.Args[m.Subject] = c.Build(fields...)
		for _, call := range t.calls(t.Unfold(m.Apply(k.Args...))) {
			if t.MeasureOf(call) == m {
				k.Hypotheses = append(k.Hypotheses, t.hypotheses(call.Args(), m.Subject, fields)...)
			}
		}
		cases = append(cases, k)
	}
	if !slices.ContainsFunc(cases, func(k Case) bool { return k.Hypotheses == nil }) {
		return nil
	}
	return cases
}

// hypotheses returns the one for a call, if its subject is a part of some fields.
func (t *Theory) hypotheses(args []*smt.Term, subject int, fields []*smt.Term) []Hypothesis {
	cond := smt.Bool(true)
	for key := args[subject]; !slices.ContainsFunc(fields, func(f *smt.Term) bool { return smt.Equal(f, key) }); {
		c, _ := t.SelectorOf(key)
		if c == nil {
			return nil
		}
		key = key.Args()[0]
		cond = logic.And(t.Built(c, key), cond)
	}
	return []Hypothesis{{cond, args}}
}

// variables returns n parameters, from the given one on.
func variables(from, n int) []*smt.Term {
	vars := make([]*smt.Term, n)
	for i := range vars {
		vars[i] = parameter(from + i)
	}
	return vars
}

// closed reports whether a term has no variables but the given ones and constants.
func closed(t *smt.Term, vars []*smt.Term) bool {
	return t.WellSorted() && !slices.ContainsFunc(smt.Vars(t), func(v *smt.Term) bool {
		return !refine.IsConstant(v) && !slices.ContainsFunc(vars, func(w *smt.Term) bool { return smt.Equal(v, w) })
	})
}

// A Prover reports whether some hypotheses imply a goal, in the theory.
type Prover func(hypotheses []*smt.Term, goal *smt.Term) bool

// Induct adds a fact over the parameters of m, if each case of it is proved. It
// reports whether it did.
func (t *Theory) Induct(m *Measure, fact *smt.Term, prove Prover) bool {
	cases := t.Cases(m)
	if cases == nil || !closed(fact, m.Params) || fact.Sort() != smt.BoolSort {
		return false
	}
	for _, k := range cases {
		var hypotheses []*smt.Term
		for _, h := range k.Hypotheses {
			hypotheses = append(hypotheses, logic.Implies(h.Cond, t.Substitute(fact, m.Params, h.Args)))
		}
		if !prove(hypotheses, t.Substitute(fact, m.Params, k.Args)) {
			return false
		}
	}
	m.facts, t.log = append(m.facts, fact), append(t.log, addition{measure: m.Name, fact: fact})
	return true
}

// A fold is a measure of one parameter, with its result for each constructor. In
// those, the measure is self and the fields are the parameters from 1 on.
type fold struct {
	hint   string
	data   *core.Data // nil for lists
	bodies []*smt.Term
}

const self = refine.ConstantMark + "self"

// Fold adds an integer measure of one parameter. For each constructor, value gives
// its result from the keys of the fields. It may recur on the fields, and on the
// fields of those that are records or tuples. Fold returns nil if it does anything
// else, or has other variables.
func (t *Theory) Fold(hint string, f *Family, value func(recur func(*smt.Term) *smt.Term, c *Constructor, fields []*smt.Term) *smt.Term) *Measure {
	definition := &fold{hint: hint}
	if f.Data != nil {
		definition.data = f.Data.Data
	} else if f != t.Nil.Family {
		return nil
	}
	recur := func(key *smt.Term) *smt.Term { return smt.Apply(self, smt.IntSort, key) }
	for _, c := range f.Constructors {
		definition.bodies = append(definition.bodies, value(recur, c, variables(1, len(c.Fields))))
	}
	return t.addFold(definition)
}

func (t *Theory) addFold(f *fold) *Measure {
	t.log = append(t.log, addition{fold: f})
	m := t.newMeasure(f.hint, smt.IntSort, variables(0, 1))
	for i, c := range slices.Backward(t.family(f.data).Constructors) {
		fields, body := variables(1, len(c.Fields)), f.bodies[i]
		valid := closed(body, fields) && body.Sort() == smt.IntSort && !logic.Contains(body, func(x *smt.Term) bool { return x.Name() == m.Name })
		body = logic.Rewrite(body, func(x *smt.Term) *smt.Term {
			if x.Name() != self {
				return nil
			}
			h := t.hypotheses(x.Args(), 0, fields)
			valid = valid && h != nil && logic.IsTrue(h[0].Cond)
			return m.Apply(x.Args()...)
		})
		if !valid {
			return nil
		}
		if body = t.Substitute(body, fields, c.SelectAll(m.Params[0])); m.Body != nil {
			body = logic.Ite(t.Built(c, m.Params[0]), body, m.Body)
		}
		m.Body = body
	}
	if m.Body == nil {
		return nil
	}
	t.admit(m)
	return m
}

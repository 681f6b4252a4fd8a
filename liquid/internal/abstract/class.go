// Classes, by unification as in Steensgaard's analysis. Two terms are in one class
// if they are compared or added, or if one is passed for the other. A class of keys
// has a class for each field. A class of numbers is a unit, such as heights.

package abstract

import (
	"slices"

	"github.com/meettypes/meet/liquid/internal/horn"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/measure"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
)

type class struct {
	parent *class
	id     int
	family *measure.Family // nil for numbers
	fields []field
	traits
}

type field struct {
	constructor *measure.Constructor
	index       int
	class       *class
}

// traits say what is done with a class.
type traits uint8

const (
	added   traits = 1 << iota // it takes part in arithmetic
	counted                    // it is a length, or a measure adds to it
	tested                     // a measure compares it
	ranked                     // a measure compares two of the elements of its subject
)

func (c *class) find() *class {
	for c.parent != nil {
		if c.parent.parent != nil {
			c.parent = c.parent.parent
		}
		c = c.parent
	}
	return c
}

// ordered reports whether c holds elements, of which measures see only the order.
func (c *class) ordered() bool { return c.family == nil && c.traits&(tested|counted) == tested }

// A signature has the classes of a measure's parameters and result.
type signature struct {
	*measure.Measure
	params []*class
	result *class
}

type classes struct {
	*measure.Theory
	session  *horn.Session
	system   *horn.System
	count    int
	names    map[string]*class
	terms    map[*smt.Term]*class
	byType   map[*measure.Family]*class // for a type without parameters
	declared []*class                   // the same, in order
	// signatures has the measures that have been met, each after those that it calls.
	signatures []*signature
	begun      map[*measure.Measure]*signature
	within     *signature // whose body is being read
	// ghosts are the variables that the clauses give to measures, besides their subjects.
	ghosts []*smt.Term
}

func classify(session *horn.Session, theory *measure.Theory, system *horn.System) *classes {
	cs := &classes{
		Theory: theory, session: session, system: system, names: map[string]*class{}, terms: map[*smt.Term]*class{},
		byType: map[*measure.Family]*class{}, begun: map[*measure.Measure]*signature{},
	}
	seen := map[*horn.Facts]bool{}
	for _, c := range system.Clauses {
		cs.of(c.Head)
		for f := c.Body; f != nil && !seen[f]; f = f.Older {
			seen[f] = true
			cs.of(f.Formula)
		}
	}
	return cs
}

func (cs *classes) fresh(t traits) *class {
	cs.count++
	return &class{id: cs.count, traits: t}
}

func (cs *classes) union(a, b *class) *class {
	if a, b = a.find(), b.find(); a == b {
		return a
	}
	cs.session.Charge(1)
	a.parent, b.traits = b, b.traits|a.traits
	if b.family == nil {
		b.family = a.family
	}
	for _, f := range a.fields {
		cs.union(cs.field(b, f.constructor, f.index), f.class)
	}
	return b.find()
}

// built notes that a constructor builds values of a class.
func (cs *classes) built(of *class, c *measure.Constructor) *class {
	if of = of.find(); of.family == nil {
		of.family = c.Family
	}
	if d := c.Family.Data; d != nil && len(d.Params) == 0 {
		if cs.byType[c.Family] == nil {
			cs.byType[c.Family], cs.declared = of, append(cs.declared, of)
		}
		return cs.union(of, cs.byType[c.Family])
	}
	return of
}

// field returns the class of a field of the values in a class.
func (cs *classes) field(of *class, c *measure.Constructor, index int) *class {
	if of = cs.built(of, c); c.Fields[index].Recursive {
		return of
	}
	i := slices.IndexFunc(of.fields, func(f field) bool { return f.constructor == c && f.index == index })
	if i < 0 {
		i, of.fields = len(of.fields), append(of.fields, field{c, index, cs.fresh(0)})
	}
	return of.fields[i].class.find()
}

// of returns the class of a term. Formulas and constants have classes of their own.
func (cs *classes) of(t *smt.Term) *class {
	if len(t.Args()) == 0 {
		return cs.leaf(t)
	}
	if cs.terms[t] == nil {
		cs.session.Charge(2)
		cs.terms[t] = cs.compound(t)
	}
	return cs.terms[t].find()
}

func (cs *classes) leaf(t *smt.Term) *class {
	if c := cs.ConstructorOf(t); c != nil {
		return cs.built(cs.fresh(0), c)
	}
	if t.Op() != smt.OpVar {
		return cs.fresh(0)
	}
	if m := cs.within; m != nil {
		if i := slices.IndexFunc(m.Params, func(p *smt.Term) bool { return smt.Equal(p, t) }); i >= 0 {
			return m.params[i].find()
		}
	}
	if cs.names[t.Name()] == nil {
		cs.names[t.Name()] = cs.fresh(0)
	}
	return cs.names[t.Name()].find()
}

func (cs *classes) compound(t *smt.Term) *class {
	args := t.Args()
	join := func(with traits, terms ...*smt.Term) *class {
		whole := cs.fresh(with)
		for _, x := range terms {
			whole = cs.union(whole, cs.of(x))
		}
		return whole
	}
	compared, arithmetic := traits(0), added
	if cs.within != nil {
		compared, arithmetic = tested, added|counted
	}
	switch _, comparison := logic.Opposite(t.Op()); {
	case t.Op() == smt.OpApply:
		return cs.application(t)
	case t.Op() == smt.OpIte:
		cs.of(args[0])
		return join(0, args[1:]...)
	case t.Sort() == smt.IntSort:
		return join(arithmetic, args...)
	case comparison && args[0].Sort() == smt.IntSort:
		if cs.within != nil && !slices.ContainsFunc(args, func(x *smt.Term) bool { return x.Op() == smt.OpVar || logic.IsConstant(x) }) {
			compared |= ranked
		}
		join(compared, args...)
	default:
		for _, arg := range args {
			cs.of(arg)
		}
	}
	return cs.fresh(0)
}

func (cs *classes) application(t *smt.Term) *class {
	args := t.Args()
	if c := cs.ConstructorOf(t); c != nil {
		whole := cs.built(cs.fresh(0), c)
		for i, arg := range args {
			cs.union(cs.of(arg), cs.field(whole, c, i))
		}
		return whole
	}
	if c, i := cs.SelectorOf(t); c != nil {
		return cs.field(cs.of(args[0]), c, i)
	}
	if serial := refine.Serial(t); serial != nil {
		return cs.of(serial)
	}
	m, u := cs.MeasureOf(t), cs.system.Applied(t)
	for i, arg := range args {
		switch own := cs.of(arg); {
		case u != nil:
			cs.union(own, cs.of(u.Params[i]))
		case m != nil:
			cs.union(cs.signature(m).params[i], own)
			if i != m.Subject && cs.within == nil && arg.Op() == smt.OpVar && !slices.ContainsFunc(cs.ghosts, equalTo(arg)) {
				cs.ghosts = append(cs.ghosts, arg)
			}
		}
	}
	switch {
	case m != nil:
		return cs.signature(m).result
	case refine.IsLength(t):
		return cs.fresh(added | counted)
	}
	return cs.fresh(0)
}

func (cs *classes) signature(m *measure.Measure) *signature {
	if s := cs.begun[m]; s != nil {
		return s
	}
	s := &signature{Measure: m, result: cs.fresh(0)}
	for range m.Params {
		s.params = append(s.params, cs.fresh(0))
	}
	within, terms := cs.within, cs.terms
	cs.begun[m], cs.within, cs.terms = s, s, map[*smt.Term]*class{}
	cs.union(s.result, cs.of(m.Body))
	cs.signatures, cs.within, cs.terms = append(cs.signatures, s), within, terms
	return s
}

func equalTo(t *smt.Term) func(*smt.Term) bool {
	return func(u *smt.Term) bool { return smt.Equal(t, u) }
}

// What is done for a measure before any invariant is looked for: its companions are
// defined, and what holds of it on all arguments is found and proved.

package abstract

import (
	"slices"

	"github.com/meettypes/meet/liquid/internal/horn"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/measure"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
)

// A Search finds invariants for one program, and remembers what it has added to the theory.
type Search struct {
	Session *horn.Session
	Theory  *measure.Theory
	// Prove is the checker's way to decide an implication, to which a fact is put.
	Prove measure.Prover

	// Others are the measures of the program, whether or not a goal depends on them.
	Others []*measure.Measure

	companions map[*measure.Family][]*measure.Measure
	studied    map[study]bool
}

// A study is the search for facts about a measure, with or without companions.
type study struct {
	measure    *measure.Measure
	companions bool
}

func (s *Search) prepare(cs *classes, sight Sight) {
	if s.studied == nil {
		s.studied, s.companions = map[study]bool{}, map[*measure.Family][]*measure.Measure{}
	}
	if sight.Others {
		for _, m := range s.Others {
			cs.signature(m)
		}
	}
	own := slices.Clone(cs.signatures)
	if sight.Companions {
		s.accompany(cs)
	}
	var earlier []*signature
	for _, m := range slices.Concat(cs.signatures[len(own):], own) {
		if key := (study{m.Measure, sight.Companions}); !s.studied[key] {
			s.studied[key] = true
			s.induct(cs, m, earlier)
		}
		earlier = append(earlier, m)
	}
}

// accompany gives companions to each class of trees, and of lists that are measured.
func (s *Search) accompany(cs *classes) {
	var subjects []*class
	for _, m := range cs.signatures {
		subjects = append(subjects, m.params[m.Subject])
	}
	for _, c := range slices.Concat(subjects, cs.declared) {
		if c = c.find(); c.family == nil {
			continue
		}
		if _, done := s.companions[c.family]; !done {
			s.companions[c.family] = s.define(cs, c)
		}
		for _, m := range s.companions[c.family] {
			cs.union(cs.signature(m).params[0], c)
		}
	}
}

// define returns the size of a type's values, and their least and greatest element if
// the measures compare those.
func (s *Search) define(cs *classes, c *class) (companions []*measure.Measure) {
	// parts returns the children and the elements among some fields, and in the
	// records and tuples there.
	var parts func(k *measure.Constructor, of *class, fields []*smt.Term) (children, elements []*smt.Term)
	parts = func(k *measure.Constructor, of *class, fields []*smt.Term) (children, elements []*smt.Term) {
		for i, f := range fields {
			switch inner := cs.field(of, k, i); {
			case inner == c.find():
				children = append(children, f)
			case inner.ordered() && k.Fields[i].Choices == 0:
				elements = append(elements, f)
			case inner.family != nil && len(inner.family.Constructors) == 1 && of == c:
				product := inner.family.Constructors[0]
				moreChildren, moreElements := parts(product, inner, product.SelectAll(f))
				children, elements = append(children, moreChildren...), append(elements, moreElements...)
			}
		}
		return children, elements
	}
	var empty []*measure.Constructor
	recursive := false
	for _, k := range c.family.Constructors {
		children, elements := parts(k, c, k.SelectAll(smt.Int(0)))
		if recursive = recursive || children != nil; children == nil && elements == nil {
			empty = append(empty, k)
		}
	}
	if !recursive {
		return nil
	}
	if c.family != s.Theory.Nil.Family {
		companions = append(companions, s.Theory.Fold("size", c.family, func(recur func(*smt.Term) *smt.Term, k *measure.Constructor, fields []*smt.Term) *smt.Term {
			size := smt.Int(int64(min(len(fields), 1)))
			children, _ := parts(k, c, fields)
			for _, child := range children {
				size = logic.Add(size, recur(child))
			}
			return size
		}))
	}
	for _, extreme := range []struct {
		name   string
		better smt.Op
	}{{"least", smt.OpLt}, {"greatest", smt.OpGt}} {
		companions = append(companions, s.Theory.Fold(extreme.name, c.family, func(recur func(*smt.Term) *smt.Term, k *measure.Constructor, fields []*smt.Term) *smt.Term {
			children, elements := parts(k, c, fields)
			if elements == nil && children != nil {
				elements, children = []*smt.Term{recur(children[0])}, children[1:]
			} else if elements == nil {
				return smt.Int(0)
			}
			best := elements[0]
			offer := func(exists, x *smt.Term) {
				best = logic.Ite(logic.And(exists, logic.Compare(extreme.better, x, best)), x, best)
			}
			for _, x := range elements[1:] {
				offer(smt.Bool(true), x)
			}
			for _, child := range children {
				exists := smt.Bool(true)
				for _, e := range empty {
					exists = logic.And(exists, logic.Not(s.Theory.Built(e, child)))
				}
				offer(exists, recur(child))
			}
			return best
		}))
		if !slices.ContainsFunc(c.fields, func(f field) bool { return f.class.find().family != nil || f.class.find().ordered() }) {
			companions = companions[:len(companions)-1]
		}
	}
	return slices.DeleteFunc(companions, func(m *measure.Measure) bool { return m == nil })
}

// induct finds what relates a measure to its parameters and to earlier measures.
func (s *Search) induct(whole *classes, m *signature, earlier []*signature) {
	cases := s.Theory.Cases(m.Measure)
	subject := m.Params[m.Subject]
	v := &view{classes: whole}
	for i, p := range m.Params {
		if c := m.params[i].find(); c.family == nil {
			v.add(p, c)
		}
	}
	// An order on a list is related to the extremes of its elements.
	elements := m.result.find()
	if m.Sort == smt.BoolSort && len(m.Params) == 1 && m.Family == s.Theory.Nil.Family {
		if c := whole.field(m.params[0], s.Theory.Cons, 0); c.traits&ranked != 0 {
			elements = c
		}
	}
	related := func(c *class) bool {
		return c == elements || c.traits&counted != 0 && m.result.find().traits&counted != 0 || slices.ContainsFunc(m.params, func(p *class) bool { return p.find() == c })
	}
	for _, other := range earlier {
		if len(other.Params) == 1 && other.Sort == smt.IntSort && other.params[0].find() == m.params[m.Subject].find() && related(other.result.find()) {
			v.add(other.Apply(subject), other.result.find())
		}
	}
	if cases == nil || m.Sort == smt.BoolSort && len(v.axes) < len(m.Params) {
		return
	}
	if length := whole.fresh(counted); m.Family == s.Theory.Nil.Family && m.result.find().family == nil && related(length) {
		v.add(refine.LengthOf(subject), length)
	}
	if i := slices.IndexFunc(m.Family.Constructors, func(k *measure.Constructor) bool { return len(k.Fields) == 0 }); i >= 0 {
		v.add(s.Theory.Built(m.Family.Constructors[i], subject), nil)
	}
	if elements.ordered() && len(m.Params) == 1 {
		for _, k := range m.Family.Constructors[:min(len(m.Family.Constructors), mostRoots)] {
			for i, f := range k.SelectAll(subject) {
				if whole.field(m.params[0], k, i) == elements {
					v.where(s.Theory.Built(k, subject), f, elements)
				}
			}
		}
	}
	if result := m.result.find(); result.family == nil {
		v.add(m.Apply(m.Params...), result)
	} else if result.family == s.Theory.Nil.Family {
		v.add(refine.LengthOf(m.Apply(m.Params...)), whole.fresh(counted))
	}
	u := &horn.Unknown{Name: "lemma", Params: m.Params, Wanted: true}
	system := &horn.System{Unknowns: map[string]*horn.Unknown{u.Name: u}}
	for _, k := range cases {
		clause := horn.Clause{Head: smt.Apply(u.Name, smt.BoolSort, k.Args...)}
		for _, h := range k.Hypotheses {
			clause.Body = &horn.Facts{Formula: logic.Implies(h.Cond, smt.Apply(u.Name, smt.BoolSort, h.Args...)), Older: clause.Body}
		}
		system.Clauses = append(system.Clauses, clause)
	}
	a := classify(s.Session, s.Theory, system).abstraction()
	a.declare(u, [][]axis{v.axes})
	if fact := a.solve(horn.Options{Delay: 2})[u.Name].Body; !logic.IsTrue(fact) {
		s.Theory.Induct(m.Measure, fact, s.Prove)
	}
}

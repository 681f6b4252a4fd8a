// A function whose signature admits no argument is safe whatever it does. To find
// one, the predicates on an arm's arguments are given to the built-in solver, with
// every value taken for an integer and every function uninterpreted. That can only
// add solutions, so a domain that has none is empty indeed.

package survey

import (
	"maps"
	"slices"
	"strconv"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/monitor"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/builtin"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// annotations returns those of a pattern that have refinements.
func annotations(p core.Pattern) (all []*core.Annotation) {
	for pending := []core.Pattern{p}; len(pending) > 0; pending = pending[1:] {
		switch p := pending[0].(type) {
		case *core.NamePattern:
			pending = append(pending, p.Pattern)
		case *core.OrPattern:
			pending = append(pending, p.Left, p.Right)
		case *core.OpPattern:
			pending = append(pending, p.Args...)
		case *core.AnnotatedPattern:
			if pending = append(pending, p.Pattern); monitor.Refined(p.Type.Type) {
				all = append(all, p.Type)
			}
		}
	}
	return all
}

// header returns the refined annotations on a binding's name, parameters and result.
func header(b *core.Binding) []*core.Annotation {
	all := annotations(b.Pattern)
	for t := b.Value; ; {
		switch u := t.(type) {
		case *core.Annotated:
			if t = u.Term; monitor.Refined(u.Type.Type) {
				all = append(all, u.Type)
			}
		case *core.Lambda:
			for _, c := range u.Cases {
				all = append(all, annotations(c.Pattern)...)
			}
			if u.ByCases {
				return all
			}
			t = u.Cases[0].Body
		default:
			return all
		}
	}
}

// A domain is what some arguments must satisfy.
type domain struct {
	*surveyor
	facts []*smt.Term
	names map[string]*smt.Term // of the arguments so far
}

// emptyDomains warns of each type of a top-level binding that admits no argument.
func (s *surveyor) emptyDomains(g *core.Binding) {
	for _, b := range g.Binders {
		written := slices.Clip(b.Signatures)
		if b == named(g) {
			written = append(written, annotations(g.Pattern)...)
			if s.parameters(g.Value).empty() {
				s.warning(term.EmptySignature, b.At.Location(), b, "the annotations of %s admit no argument, so nothing is proved of it")
			}
		}
		for _, a := range written {
			switch arms, empty := (domain{surveyor: s}).arms(a.Type, a); {
			case empty == arms:
				s.warning(term.EmptySignature, a.Span, b, "the signature of %s admits no argument, so nothing is proved of it")
			case empty > 0:
				s.warning(term.EmptySignature, a.Span, b, "an arm of the signature of %s admits no argument, and so says nothing")
			}
		}
	}
}

// parameters returns the domain that the annotations on a function's parameters give it.
func (s *surveyor) parameters(t core.Term) domain {
	d := domain{surveyor: s}
	for f, ok := t.(*core.Lambda); ok && !f.ByCases; f, ok = f.Cases[0].Body.(*core.Lambda) {
		c, value := f.Cases[0], s.fresh()
		if a, ok := c.Pattern.(*core.AnnotatedPattern); ok {
			d = d.assume(value, a.Type.Type, a.Type)
		}
		whole, _ := core.Plain(core.Bare(c.Pattern))
		for _, b := range c.Binders {
			if b != whole {
				value = s.fresh()
			}
			if len(d.facts) > 0 { // until then, its name will do
				d = d.with(b.Name, value)
			}
		}
	}
	return d
}

// arms counts the ways through a function's type, and those that no arguments take.
func (d domain) arms(t types.Type, a *core.Annotation) (all, empty int) {
	switch t := t.(type) {
	case *types.Intersection:
		for _, member := range t.Members {
			n, e := d.arms(member, a)
			all, empty = all+n, empty+e
		}
		return all, empty
	case *types.Arrow:
		value := d.fresh()
		return d.assume(value, t.Domain, a).with(t.Param, value).arms(t.Result, a)
	}
	if d.empty() {
		return 1, 1
	}
	return 1, 0
}

func (s *surveyor) fresh() *smt.Term {
	s.variables++
	return smt.Var("#"+strconv.Itoa(s.variables), smt.IntSort)
}

func (d domain) with(name string, value *smt.Term) domain {
	d.Spend(len(d.names))
	names := map[string]*smt.Term{}
	maps.Copy(names, d.names)
	names[name], d.names = value, names
	return d
}

// assume adds that a value has the type t.
func (d domain) assume(value *smt.Term, t types.Type, a *core.Annotation) domain {
	switch t := t.(type) {
	case *types.Refined:
		if types.Equal(t.Base, types.Float()) { // a float may differ from itself
			return d
		}
		d = d.assume(value, t.Base, a)
		r := reading{d.with(t.Name, value), a, map[*smt.Term]*smt.Term{}, nil}
		fact := r.truth(t.Predicate)
		d.facts = slices.Concat(d.facts, r.lengths, []*smt.Term{fact})
		d.Spend(len(d.facts))
	case *types.Intersection:
		for _, member := range t.Members {
			d = d.assume(value, member, a)
		}
	case *types.Record:
		for _, f := range t.Fields {
			d = d.assume(d.fresh(), f.Type, a)
		}
	case *types.Con:
		for i := 0; t.Name == types.TupleName && i < len(t.Args); i++ {
			d = d.assume(d.fresh(), t.Args[i], a)
		}
	}
	return d
}

// A reading turns one predicate into a formula over integers, in which true is 1.
type reading struct {
	domain
	annotation *core.Annotation
	done       map[*smt.Term]*smt.Term
	lengths    []*smt.Term // that each is not negative
}

func (r *reading) truth(p *smt.Term) *smt.Term {
	if t := r.read(p); t.Sort() == smt.BoolSort {
		return t
	}
	return smt.Eq(r.read(p), smt.Int(1))
}

func (r *reading) integer(p *smt.Term) *smt.Term {
	if t := r.read(p); t.Sort() == smt.IntSort {
		return t
	}
	return smt.Ite(r.read(p), smt.Int(1), smt.Int(0))
}

func (r *reading) read(p *smt.Term) *smt.Term {
	if r.done[p] != nil {
		return r.done[p]
	}
	r.Spend(1)
	args := slices.Clone(p.Args())
	for i, arg := range args {
		if logical := []smt.Op{smt.OpNot, smt.OpAnd, smt.OpOr, smt.OpImplies, smt.OpIff}; slices.Contains(logical, p.Op()) || p.Op() == smt.OpIte && i == 0 {
			args[i] = r.truth(arg)
		} else {
			args[i] = r.integer(arg)
		}
	}
	t := p
	switch {
	case p.Op() == smt.OpVar:
		t = r.variable(p.Name())
	case p.Op() == smt.OpApply:
		t = smt.Apply(p.Name()+"/"+strconv.Itoa(len(args)), smt.IntSort, args...)
		if p.Name() == types.Len && r.annotation.Names[types.Len] == nil {
			r.lengths = append(r.lengths, smt.Ge(t, smt.Int(0)))
		}
	case len(args) > 0:
		t = p.WithArgs(args...)
	}
	r.done[p] = t
	return t
}

func (r *reading) variable(name string) *smt.Term {
	if t := r.names[name]; t != nil {
		return t
	}
	if o, ok := r.values[r.annotation.Names[name]].(*core.Operation); ok {
		if literal, ok := o.Source.(*term.Int); ok {
			return smt.BigInt(literal.Value)
		}
	}
	return smt.Var(name, smt.IntSort)
}

// emptyWork is the most that the solver spends on one domain.
const emptyWork = 20_000

func (d domain) empty() bool {
	if len(d.facts) == 0 {
		return false
	}
	solver, err := builtin.Config{MaxWork: emptyWork}.Start(d.Context())
	if err != nil {
		return false
	}
	defer solver.Close()
	solver.Assert(smt.And(d.facts...))
	status, err := solver.Check(d.Context())
	return err == nil && status == smt.Unsat
}

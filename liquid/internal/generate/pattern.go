package generate

// Patterns, and taking lists apart.

import (
	"slices"

	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
)

// cases is the rule Match, for the remaining cases of the term whole.
func (g *Generator) cases(whole term.Term, subject refine.Value, cases []*term.Case, in frame) refine.Value {
	if subject == never || len(cases) == 0 && !g.require(smt.Bool(false), in.site(whole).duty(Exhaustive)) {
		return never
	}
	g.Budget.Enter()
	defer g.Budget.Leave()
	first := cases[0]
	fits, scope := g.match(first.Pattern, subject, in, in.scope)
	run := func(t term.Term) func() refine.Value {
		return func() refine.Value { return g.synthesize(t, in.with(scope)) }
	}
	if first.Guard != nil {
		passes := g.branch(nil, fits, run(first.Guard), func() refine.Value { return refine.Scalar(smt.Bool(false)) })
		if passes == never {
			return never
		}
		fits = g.leaf(passes)
	}
	return g.branch(nil, fits, run(first.Body), func() refine.Value { return g.cases(whole, subject, cases[1:], in) })
}

// match returns the condition under which v fits p, and scope with p's names.
// Annotations are read in the frame outer.
func (g *Generator) match(p term.Pattern, v refine.Value, outer frame, scope *refine.Scope) (*smt.Term, *refine.Scope) {
	if v == never {
		return smt.Bool(false), scope
	}
	g.Budget.Enter()
	defer g.Budget.Leave()
	switch p := p.(type) {
	case *term.WildPattern:
		return smt.Bool(true), scope
	case *term.VarPattern:
		g.remember(v)
		return smt.Bool(true), scope.With(p.Name, v)
	case *term.AliasPattern:
		g.remember(v)
		return g.match(p.Pattern, v, outer, scope.With(p.Name, v))
	case *term.AnnotatedPattern:
		return g.match(p.Pattern, g.annotate(v, p.Type, p, outer), outer, scope)
	case *term.TuplePattern:
		return g.matchParts(smt.Bool(true), p.Elems, as[*refine.Tuple](g, v).Elems, outer, scope)
	case *term.ListPattern:
		fits := logic.Eq(g.leaf(v), smt.Int(int64(len(p.Elems))))
		var heads []refine.Value
		for range p.Elems {
			head, tail := g.expose(v)
			heads, v = append(heads, head), tail
		}
		return g.matchParts(fits, p.Elems, heads, outer, scope)
	case *term.ConstructPattern:
		fits, parts := g.destruct(p, v)
		if parts == nil && logic.IsFalse(fits) {
			return fits, scope
		}
		return g.matchParts(fits, p.Args, parts, outer, scope)
	case *term.OrPattern:
		return g.matchEither(p, v, outer, scope)
	}
	return logic.Eq(g.leaf(v), g.literal(p).Term), scope
}

func (g *Generator) matchEither(p *term.OrPattern, v refine.Value, outer frame, scope *refine.Scope) (*smt.Term, *refine.Scope) {
	left, joined := g.match(p.Left, v, outer, scope)
	right, other := g.match(p.Right, v, outer, scope)
	switch {
	case logic.IsFalse(left):
		return right, other
	case logic.IsFalse(right):
		return left, joined
	}
	for _, bound := range term.BoundNames(p) {
		joined = joined.With(bound.Name, refine.Join(left, joined.Lookup(bound.Name), other.Lookup(bound.Name)))
	}
	return logic.Or(left, right), joined
}

// matchParts matches the parts of a value, which exist only where fits holds.
func (g *Generator) matchParts(fits *smt.Term, ps []term.Pattern, vs []refine.Value, outer frame, scope *refine.Scope) (*smt.Term, *refine.Scope) {
	g.expect(len(ps) == len(vs))
	conditions := []*smt.Term{fits}
	var named *recent
	learnt := g.supposing(fits, func() {
		for i, last := 0, fits; i < len(ps) && !logic.IsFalse(last); i++ {
			last, scope = g.match(ps[i], vs[i], outer, scope)
			conditions = append(conditions, last)
		}
		named = g.here.recent
	})
	g.here.recent = named
	g.assume(logic.Implies(fits, conjoin(learnt)))
	return logic.And(conditions...), scope
}

// destruct returns the condition that p's constructor built v, and its arguments if so.
func (g *Generator) destruct(p *term.ConstructPattern, v refine.Value) (*smt.Term, []refine.Value) {
	if p.Name == term.Cons {
		head, tail := g.expose(v)
		return logic.Compare(smt.OpGt, g.leaf(v), smt.Int(0)), []refine.Value{head, tail}
	}
	variant := g.Variant(p.Name, p.Span)
	fields := g.resolve(v, func(v refine.Value) refine.Value {
		data := as[*refine.Base](g, v)
		t, ok := g.Instantiate(variant.Fields, refine.Instances(variant.Params, data.Args))
		g.expect(ok)
		fields, fact := g.inhabitWhere(variant.Built(data.Term), t)
		if g.assume(fact); fields != never {
			return fields
		}
		return &refine.Tuple{Elems: slices.Repeat([]refine.Value{never}, len(p.Args))}
	})
	if fields == never {
		return smt.Bool(false), nil
	}
	return variant.Built(g.leaf(v)), as[*refine.Tuple](g, fields).Elems
}

// inhabitWhere returns a value that has type t where cond holds, with the fact that says so.
func (g *Generator) inhabitWhere(cond *smt.Term, t refine.Type) (v refine.Value, fact *smt.Term) {
	learnt := g.supposing(cond, func() { v = g.inhabit(t) })
	if v == never {
		return never, logic.Not(cond)
	}
	return v, logic.Implies(cond, conjoin(learnt))
}

// An exposure names the head and tail of a list, once for all its uses.
type exposure struct {
	head, tail refine.Value
	fact       *smt.Term
}

// expose returns what the head and tail of a list are, if it has them.
func (g *Generator) expose(v refine.Value) (head, tail refine.Value) {
	switch list := v.(type) {
	case *refine.Cons:
		return list.Head, list.Tail
	case *refine.Choice:
		g.Budget.Enter()
		defer g.Budget.Leave()
		var otherHead, otherTail refine.Value
		then := g.supposing(list.Cond, func() { head, tail = g.expose(list.Then) })
		otherwise := g.supposing(logic.Not(list.Cond), func() { otherHead, otherTail = g.expose(list.Else) })
		g.assume(logic.Ite(list.Cond, conjoin(then), conjoin(otherwise)))
		return refine.Join(list.Cond, head, otherHead), refine.Join(list.Cond, tail, otherTail)
	case *refine.List:
		e, ok := g.exposed[list]
		if !ok {
			e, ok = g.out.exposed[list]
		}
		if !ok {
			e.tail = never
			if e.head, e.fact = g.inhabitWhere(logic.Compare(smt.OpGt, list.Len, smt.Int(0)), list.Elem); e.head != never {
				e.tail = &refine.List{Len: logic.Sub(list.Len, smt.Int(1)), Elem: list.Elem}
			}
			g.out.exposed[list] = e
		}
		g.assume(e.fact)
		return e.head, e.tail
	}
	g.expect(v == never)
	return never, never
}

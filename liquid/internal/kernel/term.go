package kernel

// The rules for terms and patterns.

import (
	"slices"

	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// synthesize returns the singleton type of t.
func (c *Checker) synthesize(t term.Term, scope *refine.Scope) refine.Value {
	c.Budget.At = t.Location()
	c.Budget.Enter()
	end := c.rule("", t, refine.Type{})
	if c.Root != nil {
		c.Root.Lookup = lookup(scope)
	}
	v := c.term(t, scope)
	end(v)
	c.Budget.Leave()
	return v
}

func (c *Checker) term(t term.Term, scope *refine.Scope) refine.Value {
	switch t := t.(type) {
	case *term.Var: // Var-B, Var, Const
		return c.variable(t, scope)
	case *term.Lambda, *term.Function:
		return &closure{fn: t, scope: scope}
	case *term.App:
		return c.operands(scope, []term.Term{t.Func, t.Arg}, func(vs []refine.Value) refine.Value { return c.apply(vs[0], vs[1]) })
	case *term.Let:
		if scope, returns := c.let(t.Rec, t.Bindings, scope, nil); returns {
			return c.synthesize(t.Body, scope)
		}
		return never
	case *term.If:
		return c.conditional(t.Cond, t.Then, t.Else, refine.Unit(), scope)
	case *term.And:
		return c.conditional(t.Left, t.Right, nil, refine.Scalar(smt.Bool(false)), scope)
	case *term.Or:
		return c.conditional(t.Left, nil, t.Right, refine.Scalar(smt.Bool(true)), scope)
	case *term.Match:
		return c.cases(c.synthesize(t.Subject, scope), t.Cases, scope)
	case *term.Tuple:
		return c.operands(scope, t.Elems, func(vs []refine.Value) refine.Value { return &refine.Tuple{Elems: vs} })
	case *term.List:
		return c.operands(scope, t.Elems, func(vs []refine.Value) refine.Value { return c.prepend(vs, refine.Nil()) })
	case *term.Construct:
		return c.operands(scope, t.Args, func(vs []refine.Value) refine.Value { return c.construct(t, vs) })
	case *term.Seq:
		if c.synthesize(t.First, scope) == never {
			return never
		}
		return c.synthesize(t.Second, scope)
	case *term.Assert:
		return c.assert(c.synthesize(t.Cond, scope))
	case *term.Annotated:
		return c.annotate(c.synthesize(t.Term, scope), t.Type, t.Span, scope)
	}
	return c.literal(t)
}

// literal is the rule Const.
func (c *Checker) literal(n term.Node) refine.Value {
	switch n := n.(type) {
	case *term.Int:
		return refine.Scalar(smt.BigInt(n.Value))
	case *term.Bool:
		return refine.Scalar(smt.Bool(n.Value))
	case *term.String:
		s, fact := refine.String(n.Value)
		c.assume(fact)
		return s
	}
	return refine.Unit()
}

func (c *Checker) scalar(v refine.Value, name string) *smt.Term {
	b := as[*refine.Base](c, v)
	c.require(b.Is(name), "a value has the wrong shape")
	return b.Term
}

func (c *Checker) assert(cond refine.Value) refine.Value {
	if cond == never {
		return never
	}
	p := c.scalar(cond, refine.BoolName)
	if c.oblige(p); logic.IsFalse(p) {
		return never
	}
	return refine.Unit()
}

// operands types ts and then passes them to use. They may run in any order, so
// none learns anything from another.
func (c *Checker) operands(scope *refine.Scope, ts []term.Term, use func([]refine.Value) refine.Value) refine.Value {
	vs, learnt := make([]refine.Value, len(ts)), make([]*smt.Term, len(ts))
	for i, t := range ts {
		learnt[i] = c.supposing(smt.Bool(true), func() { vs[i] = c.synthesize(t, scope) })
	}
	if slices.Contains(vs, never) {
		return never
	}
	c.assume(logic.And(learnt...))
	return use(vs)
}

// conditional is the rule If. A missing branch has the value absent.
func (c *Checker) conditional(cond, then, otherwise term.Term, absent refine.Value, scope *refine.Scope) refine.Value {
	way := func(t term.Term) func() refine.Value {
		return func() refine.Value {
			if t == nil {
				return absent
			}
			return c.synthesize(t, scope)
		}
	}
	if v := c.synthesize(cond, scope); v != never {
		return c.branch(c.scalar(v, refine.BoolName), way(then), way(otherwise))
	}
	return never
}

// annotate is Sub at a type that the user wrote.
func (c *Checker) annotate(v refine.Value, written types.Type, at term.Span, scope *refine.Scope) refine.Value {
	if v == never || !refine.HasRefinement(written) {
		return v
	}
	t := c.annotation(written, at, scope)
	c.subsume(v, t)
	return c.narrow(c.inhabit(t), v)
}

func (c *Checker) annotation(written types.Type, at term.Span, scope *refine.Scope) refine.Type {
	return c.instantiate(c.Scheme(written, at, lookup(scope)), nil, c.next(refine.RuleInst))
}

func (c *Checker) prepend(heads []refine.Value, list refine.Value) refine.Value {
	for _, head := range slices.Backward(heads) {
		list = &refine.Cons{Len: logic.Add(c.length(list), smt.Int(1)), Head: head, Tail: list}
	}
	return list
}

func (c *Checker) length(v refine.Value) *smt.Term {
	c.require(refine.HasLength(v), "a value has the wrong shape")
	return refine.Leaf(v)
}

func (c *Checker) construct(t *term.Construct, args []refine.Value) refine.Value {
	if t.Name == term.Cons {
		return c.prepend(args[:1], args[1])
	}
	variant := c.Variant(t.Name, t.Span)
	step := c.next(refine.RuleInst)
	c.subsume(&refine.Tuple{Elems: args}, c.instantiate(&refine.Scheme{Vars: variant.Params, Type: variant.Fields}, nil, step))
	v := &refine.Base{Name: variant.TypeName, Term: c.fresh(smt.IntSort)}
	for _, a := range step.Types {
		v.Args = append(v.Args, c.admit(a))
	}
	c.assume(variant.Built(v.Term))
	return v
}

// cases is the rule Match: each case knows that the earlier ones did not fit,
// and no value gets past the last.
func (c *Checker) cases(subject refine.Value, cases []*term.Case, scope *refine.Scope) refine.Value {
	if subject == never {
		return never
	}
	if len(cases) == 0 {
		return c.assert(refine.Scalar(smt.Bool(false)))
	}
	c.Budget.Enter()
	defer c.Budget.Leave()
	fits, inner := c.match(cases[0].Pattern, subject, scope, scope)
	if guard := cases[0].Guard; guard != nil {
		v := c.branch(fits,
			func() refine.Value { return c.synthesize(guard, inner) },
			func() refine.Value { return refine.Scalar(smt.Bool(false)) })
		if v == never {
			return never
		}
		fits = c.scalar(v, refine.BoolName)
	}
	return c.branch(fits,
		func() refine.Value { return c.synthesize(cases[0].Body, inner) },
		func() refine.Value { return c.cases(subject, cases[1:], scope) })
}

func (c *Checker) bindThen(p term.Pattern, v refine.Value, scope *refine.Scope, body term.Term) refine.Value {
	fits, scope := c.match(p, v, scope, scope)
	if c.assert(refine.Scalar(fits)) == never {
		return never
	}
	return c.synthesize(body, scope)
}

// match returns the condition under which v fits p, and scope with p's names.
// Annotations are read in the scope outer. Where the condition is plainly
// false, some names may be left unbound.
func (c *Checker) match(p term.Pattern, v refine.Value, outer, scope *refine.Scope) (*smt.Term, *refine.Scope) {
	c.Budget.Enter()
	defer c.Budget.Leave()
	if v == never {
		return smt.Bool(false), scope
	}
	switch p := p.(type) {
	case *term.WildPattern:
		return smt.Bool(true), scope
	case *term.VarPattern:
		return smt.Bool(true), scope.With(p.Name, v)
	case *term.AliasPattern:
		return c.match(p.Pattern, v, outer, scope.With(p.Name, v))
	case *term.AnnotatedPattern:
		return c.match(p.Pattern, c.annotate(v, p.Type, p.Span, outer), outer, scope)
	case *term.TuplePattern:
		return c.matchAll(smt.Bool(true), p.Elems, as[*refine.Tuple](c, v).Elems, outer, scope)
	case *term.ListPattern:
		size := logic.Eq(c.length(v), smt.Int(int64(len(p.Elems))))
		heads := make([]refine.Value, len(p.Elems))
		for i := range heads {
			heads[i], v = c.expose(v)
		}
		return c.matchAll(size, p.Elems, heads, outer, scope)
	case *term.ConstructPattern:
		if p.Name == term.Cons {
			head, tail := c.expose(v)
			return c.matchAll(logic.Compare(smt.OpGt, c.length(v), smt.Int(0)), p.Args, []refine.Value{head, tail}, outer, scope)
		}
		variant := c.Variant(p.Name, p.Span)
		fields := c.resolve(v, func(v refine.Value) refine.Value { return c.fields(variant, as[*refine.Base](c, v)) })
		if fields == never {
			return smt.Bool(false), scope
		}
		return c.matchAll(variant.Built(refine.Leaf(v)), p.Args, as[*refine.Tuple](c, fields).Elems, outer, scope)
	case *term.OrPattern:
		left, first := c.match(p.Left, v, outer, scope)
		right, second := c.match(p.Right, v, outer, scope)
		if logic.IsFalse(left) {
			return right, second
		}
		if !logic.IsFalse(right) {
			for _, name := range term.BoundNames(p) {
				first = first.With(name.Name, refine.Join(left, first.Lookup(name.Name), second.Lookup(name.Name)))
			}
		}
		return logic.Or(left, right), first
	}
	literal := c.literal(p).(*refine.Base)
	return logic.Eq(c.scalar(v, literal.Name), literal.Term), scope
}

// matchAll matches the parts of a value, which exist only where fits holds.
func (c *Checker) matchAll(fits *smt.Term, ps []term.Pattern, vs []refine.Value, outer, scope *refine.Scope) (*smt.Term, *refine.Scope) {
	c.require(len(ps) == len(vs), "a value has the wrong shape")
	all := []*smt.Term{fits}
	learnt := c.supposing(fits, func() {
		for i := 0; i < len(ps) && !logic.IsFalse(all[i]); i++ {
			all = append(all, nil)
			all[i+1], scope = c.match(ps[i], vs[i], outer, scope)
		}
	})
	c.assume(logic.Implies(fits, learnt))
	return logic.And(all...), scope
}

// fields returns the arguments of the constructor, supposing that it built v.
func (c *Checker) fields(variant refine.Variant, v *refine.Base) refine.Value {
	instances := refine.Instances(variant.Params, v.Args)
	c.require(v.Is(variant.TypeName) && instances != nil, "a value has the wrong shape")
	t, ok := c.Instantiate(variant.Fields, instances)
	c.require(ok, "an invariant type cannot be instantiated")
	fields, fact := c.inhabitWhere(variant.Built(v.Term), t)
	if c.assume(fact); fields == never {
		return &refine.Tuple{Elems: slices.Repeat([]refine.Value{never}, len(t.Value.(*refine.Tuple).Elems))}
	}
	return fields
}

// inhabitWhere returns a value that has type t where cond holds, with the fact that says so.
func (c *Checker) inhabitWhere(cond *smt.Term, t refine.Type) (v refine.Value, fact *smt.Term) {
	if fact = c.supposing(cond, func() { v = c.inhabit(t) }); v == never {
		fact = smt.Bool(false)
	}
	return v, logic.Implies(cond, fact)
}

// An exposure names the head and tail of a list, once for all its uses.
type exposure struct {
	head, tail refine.Value
	fact       *smt.Term
}

// expose returns what the head and tail of a list are, if it has them.
func (c *Checker) expose(list refine.Value) (head, tail refine.Value) {
	c.Budget.Enter()
	defer c.Budget.Leave()
	switch l := list.(type) {
	case refine.Never:
		return never, never
	case *refine.Cons:
		return l.Head, l.Tail
	case *refine.Choice:
		var h1, t1, h2, t2 refine.Value
		p := c.supposing(l.Cond, func() { h1, t1 = c.expose(l.Then) })
		q := c.supposing(logic.Not(l.Cond), func() { h2, t2 = c.expose(l.Else) })
		c.assume(logic.Ite(l.Cond, p, q))
		return refine.Join(l.Cond, h1, h2), refine.Join(l.Cond, t1, t2)
	}
	l := as[*refine.List](c, list)
	e, ok := c.exposed[l]
	if !ok {
		if e.head, e.fact = c.inhabitWhere(logic.Compare(smt.OpGt, l.Len, smt.Int(0)), l.Elem); e.head == never {
			e.tail = never
		} else {
			e.tail = &refine.List{Len: logic.Sub(l.Len, smt.Int(1)), Elem: l.Elem}
		}
		c.exposed[l] = e
	}
	c.assume(e.fact)
	return e.head, e.tail
}

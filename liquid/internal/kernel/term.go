package kernel

// The rules for terms and patterns, other than those for data (data.go).

import (
	"slices"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// synthesize returns the singleton type of t.
func (r *Rules) synthesize(t core.Term, in Frame) refine.Value {
	if !in.Library {
		r.Budget.At = t.Location()
	}
	r.Budget.Enter()
	end := r.rule("", t.Base().Source, refine.Type{})
	if r.Root != nil {
		r.Root.Core = t
	}
	v := r.term(t, in)
	end(v)
	if r.Valued != nil {
		r.Valued(in.At(t), v)
	}
	r.Budget.Leave()
	return v
}

func (r *Rules) term(t core.Term, in Frame) refine.Value {
	switch t := t.(type) {
	case *core.Var: // Var-B, Var, Const
		return r.variable(t, in)
	case *core.Lambda:
		return &Closure{Fn: t, Frame: in}
	case *core.App:
		if vs := r.operands(t, in, t.Func, t.Arg); vs != nil {
			return r.apply(in.At(t), vs[0], vs[1])
		}
	case *core.Let:
		if scope, returns := r.let(t, t.Rec, t.Bindings, in); returns {
			return r.synthesize(t.Body, in.with(scope))
		}
	case *core.Match:
		return r.exhaustive(in.At(t), r.synthesize(t.Subject, in), t.Cases, in)
	case *core.Handle:
		return r.handle(t, in)
	case *core.Annotated:
		if raises, ok := t.Type.Type.(*types.Raises); ok {
			return r.raisesOnly(t, raises, in)
		}
		return r.annotate(in.At(t), r.synthesize(t.Term, in), t.Type)
	case *core.Operation:
		return r.operation(t, in)
	default:
		refuse(t)
	}
	return never
}

func (r *Rules) operation(t *core.Operation, in Frame) refine.Value {
	if t.Op.Kind == core.Choose {
		return r.choose(t, in)
	}
	since := len(r.accesses)
	args := r.operands(t, in, t.Args...)
	if args == nil {
		return never
	}
	at := in.At(t)
	switch t.Op.Kind {
	case core.Literal:
		return r.literal(t.Op, t.Source)
	case core.Pass:
		return args[0]
	case core.Assert:
		if r.check(r.scalar(args[0], refine.BoolName), at.Duty(Assertion), "Assert_failure", "") {
			return refine.Unit()
		}
		return never
	case core.Tuple:
		return tuple(args...)
	case core.List:
		return r.prepend(args, refine.Nil())
	case core.Array:
		return r.newArray(at, smt.Int(int64(len(args))), args, false)
	case core.Construct:
		return r.construct(at, t.Op, args)
	case core.Record, core.Select, core.Assign, core.Update, core.Extend, core.Restrict:
		return r.record(at, t.Op, args, since)
	}
	refuse(t.Source)
	return nil
}

// literal is the rule Const. Where no formula states it, only its type is known.
func (r *Rules) literal(op *core.Op, source term.Node) refine.Value {
	if s, ok := source.(*term.String); ok {
		return r.text(s.Value)
	}
	if con, ok := op.Result.(*types.Con); ok && op.Formula != nil {
		return &refine.Base{Name: con.Name, Term: op.Formula(source)}
	}
	return r.inhabit(r.Unrefined(op.Result, ""))
}

func (r *Rules) text(s string) refine.Value {
	b := r.Literal(s)
	r.assume(refine.Shown(b.Term))
	return b
}

// choose is the rule If.
func (r *Rules) choose(t *core.Operation, in Frame) refine.Value {
	test := r.synthesize(t.Args[0], in)
	if test == never {
		return never
	}
	operand := func(i int) func() refine.Value {
		return func() refine.Value {
			if i == len(t.Args) {
				return r.literal(t.Op, t.Source)
			}
			return r.synthesize(t.Args[i], in)
		}
	}
	then, otherwise, shown := operand(1), operand(2), t.Args[0].Base().Source
	if t.Op.Run == core.IfNot {
		then, otherwise = otherwise, then
	}
	if in.Library {
		shown = nil
	}
	return r.branch(shown, r.scalar(test, refine.BoolName), then, otherwise)
}

// annotate is Sub at a type that the user wrote. The derivation may generalise the
// type variables of a function's.
func (r *Rules) annotate(at Site, v refine.Value, a *core.Annotation) refine.Value {
	if v == never || !refine.HasRefinement(a.Type) {
		return v
	}
	var s *refine.Scheme
	compared := r.comparedIn(func() { s = r.Annotation(at.Scope, a) })
	why := &Duty{Kind: Annotation, Site: at, Written: a.Type}
	s.Type = r.apart(at, s.Type, v)
	step, made := r.guide.Instances(at, s, v), r.made
	instances := r.instances(s, step)
	r.requireOrders(at, s.Vars, compared, instances)
	t := r.stated(r.Instantiate(s.Type, instances))
	r.rule("Inst", nil, t)(nil)
	subject := v
	if len(step.Names) > 0 {
		r.require(Arity(t.Value) > 0, "only a function is generalised at an annotation")
		subject = r.guide.Specialize(at, v, &Claim{Names: []Name{{Node: at.Core}}, Assumed: []*refine.Scheme{{Vars: step.Names, Type: t}}})
	}
	r.subsume(subject, r.stated(r.Demand(s.Type, instances)), why)
	if len(step.Names) == 0 {
		v = r.narrow(r.inhabit(t), v, r.made > made)
		if both, ok := v.(*Both); ok {
			both.written = written{a, s}
		}
		return v
	}
	known := &Derived{Compared: r.comparedAmong(step.Names), Allocates: r.made > made}
	return &Generic{Scheme: &refine.Scheme{Vars: step.Names, Type: t}, Derived: known, Exact: v, Signature: true, Node: at.Core, Instance: at.Instance, written: written{a, s}}
}

// exhaustive is the rule Match: no value gets past the last case.
func (r *Rules) exhaustive(at Site, subject refine.Value, cases []*core.Case, in Frame) refine.Value {
	return r.cases(subject, cases, in, nil, func() refine.Value {
		r.check(no, at.Duty(Exhaustive), "Match_failure", "")
		return never
	})
}

// cases takes the first case that fits, and otherwise goes on with none. Each
// knows that the earlier ones did not. Their guards have made some accesses, and a
// compiler may read a field for a pattern before those or after them.
func (r *Rules) cases(subject refine.Value, cases []*core.Case, in Frame, guards []access, none func() refine.Value) refine.Value {
	if subject == never {
		return never
	}
	if len(cases) == 0 {
		return none()
	}
	r.Budget.Enter()
	defer r.Budget.Leave()
	var fits *smt.Term
	var scope *refine.Scope
	r.around(in.At(cases[0].Pattern), guards, func() { fits, scope = r.match(cases[0].Pattern, subject, in, in.Scope) })
	run := func(t core.Term) func() refine.Value {
		return func() refine.Value { return r.synthesize(t, in.with(scope)) }
	}
	if guard := cases[0].Guard; guard != nil {
		since := len(r.accesses)
		passes := r.branch(nil, fits, run(guard), just(refine.Scalar(no)))
		guards = slices.Concat(guards, slices.DeleteFunc(slices.Clone(r.accesses[since:]), func(a access) bool { return !a.write }))
		if passes == never {
			return never
		}
		fits = r.scalar(passes, refine.BoolName)
	}
	return r.branch(nil, fits, run(cases[0].Body), func() refine.Value { return r.cases(subject, cases[1:], in, guards, none) })
}

// bind matches v with a pattern that must fit. It returns the scope with the
// pattern's names, and false if the program cannot go on.
func (r *Rules) bind(p core.Pattern, v refine.Value, in Frame) (*refine.Scope, bool) {
	if v == never {
		return nil, false
	}
	fits, scope := r.match(p, v, in, in.Scope)
	return scope, logic.IsTrue(fits) || r.check(fits, in.with(scope).At(p).Duty(Exhaustive), "Match_failure", "")
}

// match returns the condition under which v fits p, and scope with p's names.
// Annotations are read in the frame outer. Where the condition is plainly
// false, some names may be left unbound.
func (r *Rules) match(p core.Pattern, v refine.Value, outer Frame, scope *refine.Scope) (*smt.Term, *refine.Scope) {
	r.Budget.Enter()
	defer r.Budget.Leave()
	if v == never {
		return no, scope
	}
	switch p := p.(type) {
	case *core.NamePattern:
		if p.Binder != nil {
			r.remember(v)
			scope = scope.With(p.Binder, v)
		}
		if p.Binder != nil && r.Valued != nil {
			r.Valued(outer.At(p), v)
		}
		if p.Pattern != nil {
			return r.match(p.Pattern, v, outer, scope)
		}
	case *core.AnnotatedPattern:
		return r.match(p.Pattern, r.annotate(outer.At(p), v, p.Type), outer, scope)
	case *core.OrPattern:
		return r.matchEither(p, v, outer, scope)
	case *core.OpPattern:
		fits, parts := r.takeApart(outer.At(p), p, v)
		return r.matchAll(fits, p.Args, parts, outer, scope)
	default:
		refuse(p)
	}
	return yes, scope
}

func (r *Rules) matchEither(p *core.OrPattern, v refine.Value, outer Frame, scope *refine.Scope) (*smt.Term, *refine.Scope) {
	left, first := r.match(p.Left, v, outer, scope)
	right, second := r.match(p.Right, v, outer, scope)
	if logic.IsFalse(left) {
		return right, second
	}
	if !logic.IsFalse(right) {
		for _, name := range appendNames(nil, p, nil) {
			first = first.With(name.Binder, refine.Join(left, first.Lookup(name.Binder), second.Lookup(name.Binder)))
		}
	}
	return logic.Or(left, right), first
}

// matchAll matches the parts of a value, which exist only where fits holds.
func (r *Rules) matchAll(fits *smt.Term, ps []core.Pattern, parts func() []refine.Value, outer Frame, scope *refine.Scope) (*smt.Term, *refine.Scope) {
	if len(ps) == 0 || logic.IsFalse(fits) {
		return fits, scope
	}
	all, recent := []*smt.Term{fits}, r.Here.Recent
	r.branch(nil, fits, func() refine.Value {
		vs := parts()
		r.shaped(len(ps) == len(vs))
		for i := 0; i < len(ps) && !slices.ContainsFunc(all[i:], logic.IsFalse); i++ {
			all = append(all, nil)
			all[i+1], scope = r.match(ps[i], vs[i], outer, scope)
		}
		recent = r.Here.Recent
		return refine.Unit()
	}, just(refine.Unit()))
	r.Here.Recent = recent
	return logic.And(all...), scope
}

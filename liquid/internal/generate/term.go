package generate

// Terms.

import (
	"slices"

	"github.com/meettypes/meet/liquid/internal/horn"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// synthesize returns the value of t.
func (g *Generator) synthesize(t term.Term, in frame) refine.Value {
	g.Budget.At = t.Location()
	g.Budget.Enter()
	defer g.Budget.Leave()
	switch t := t.(type) {
	case *term.Var:
		return g.variable(t, in)
	case *term.Lambda, *term.Function:
		return &closure{fn: t, frame: in}
	case *term.App:
		if vs, ok := g.operands(in, t.Func, t.Arg); ok {
			return g.apply(in.site(t), vs[0], vs[1])
		}
	case *term.Let:
		if scope, ok := g.let(t.Rec, t.Bindings, in, nil); ok {
			return g.synthesize(t.Body, in.with(scope))
		}
	case *term.If:
		return g.conditional(t.Cond, t.Then, t.Else, refine.Unit(), in)
	case *term.And:
		return g.conditional(t.Left, t.Right, nil, refine.Scalar(smt.Bool(false)), in)
	case *term.Or:
		return g.conditional(t.Left, nil, t.Right, refine.Scalar(smt.Bool(true)), in)
	case *term.Match:
		return g.cases(t, g.synthesize(t.Subject, in), t.Cases, in)
	case *term.Tuple:
		if vs, ok := g.operands(in, t.Elems...); ok {
			return &refine.Tuple{Elems: vs}
		}
	case *term.List:
		if vs, ok := g.operands(in, t.Elems...); ok {
			return g.prepend(vs, refine.Nil())
		}
	case *term.Construct:
		if vs, ok := g.operands(in, t.Args...); ok {
			return g.construct(t, vs, in)
		}
	case *term.Seq:
		if g.synthesize(t.First, in) != never {
			return g.synthesize(t.Second, in)
		}
	case *term.Assert:
		if v := g.synthesize(t.Cond, in); v != never && g.require(g.leaf(v), in.site(t).duty(Assertion)) {
			return refine.Unit()
		}
	case *term.Annotated:
		return g.annotate(g.synthesize(t.Term, in), t.Type, t, in)
	default:
		return g.literal(t)
	}
	return never
}

func (g *Generator) literal(n term.Node) *refine.Base {
	switch n := n.(type) {
	case *term.String:
		key, distinct := refine.String(n.Value)
		g.assume(distinct)
		return key
	case *term.Bool:
		return refine.Scalar(smt.Bool(n.Value))
	case *term.Int:
		return refine.Scalar(smt.BigInt(n.Value))
	}
	return refine.Unit()
}

// leaf returns the formula of a base value, or the length of a list.
func (g *Generator) leaf(v refine.Value) *smt.Term {
	leaf := refine.Leaf(v)
	g.expect(leaf != nil)
	return leaf
}

// require obliges p, and reports whether the program can go on.
func (g *Generator) require(p *smt.Term, why *Duty) bool {
	g.oblige(p, why)
	return !logic.IsFalse(p)
}

// operands returns the values of ts, if all have one. They may run in any order,
// so none learns anything from another.
func (g *Generator) operands(in frame, ts ...term.Term) ([]refine.Value, bool) {
	vs := make([]refine.Value, len(ts))
	var learnt []*horn.Facts
	outer := g.here
	for i, t := range ts {
		vs[i] = g.synthesize(t, in)
		from := len(learnt)
		for f := g.here.facts; f != outer.facts; f = f.Older {
			learnt = append(learnt, f)
		}
		slices.Reverse(learnt[from:])
		g.here = outer
	}
	if slices.Contains(vs, never) {
		return nil, false
	}
	slices.Reverse(learnt)
	g.recall(learnt)
	return vs, true
}

// conditional is the rule If. A missing branch has the value absent.
func (g *Generator) conditional(test, then, otherwise term.Term, absent refine.Value, in frame) refine.Value {
	cond := g.synthesize(test, in)
	if cond == never {
		return never
	}
	way := func(t term.Term) func() refine.Value {
		if t == nil {
			return func() refine.Value { return absent }
		}
		return func() refine.Value { return g.synthesize(t, in) }
	}
	return g.branch(test, g.leaf(cond), way(then), way(otherwise))
}

// annotate is Sub at a type that the user wrote on the node.
func (g *Generator) annotate(v refine.Value, written types.Type, node term.Node, in frame) refine.Value {
	if v == never || !refine.HasRefinement(written) {
		return v
	}
	at := in.site(node)
	s := g.Scheme(written, node.Location(), at.Lookup)
	t := g.instantiate(at, refine.RuleInst, s, nil, g.instances(s, g.shapeOf(node, in.instance), node, false, v))
	g.subsume(v, t, &Duty{Kind: Annotation, Site: at, Written: written})
	return g.narrow(g.inhabit(t), v)
}

func (g *Generator) prepend(heads []refine.Value, tail refine.Value) refine.Value {
	for i := len(heads) - 1; i >= 0; i-- {
		tail = &refine.Cons{Len: logic.Add(g.leaf(tail), smt.Int(1)), Head: heads[i], Tail: tail}
	}
	return tail
}

func (g *Generator) construct(t *term.Construct, args []refine.Value, in frame) refine.Value {
	if t.Name == term.Cons {
		return g.prepend(args[:1], args[1])
	}
	variant, at := g.Variant(t.Name, t.Span), in.site(t)
	m := mold{Generator: g, node: t, ghosts: g.nearby(args...)}
	v := &refine.Base{Name: variant.TypeName}
	for i, shape := range g.shapeOf(t, in.instance).(*types.Con).Args {
		v.Args = append(v.Args, m.template(shape, nil, nil, stage(i)))
	}
	fields := g.instantiate(at, refine.RuleInst, &refine.Scheme{Vars: variant.Params, Type: variant.Fields}, nil, v.Args)
	g.subsume(&refine.Tuple{Elems: args}, fields, at.duty(Element))
	v.Term = g.fresh("", smt.IntSort)
	g.assume(variant.Built(v.Term))
	return v
}

// The rules for constants, data and annotations. All but the annotated function
// are constants with schemes, so they have simple goals and simple premises.

package termtest

import (
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/termtest/internal/deduce"
	"github.com/meettypes/meet/term/termtest/internal/plan"
	"github.com/meettypes/meet/term/termtest/internal/signature"
	"github.com/meettypes/meet/types"
)

func listOf(elem *deduce.Type) *deduce.Type { return deduce.Con(types.ListName, elem) }

func boolean() *deduce.Type { return deduce.Con("bool") }

// constant returns a small term of any goal, and never fails.
func (d *deriver) constant(n *plan.Node, goal *deduce.Type) term.Term {
	switch goal = goal.Head(); goal.Name {
	case "":
		if d.features.has(Literals) && !n.OneIn(3) {
			d.Unify(goal, deduce.Con(baseName(n, d.features)))
			return d.constant(n, goal)
		}
		a := deduce.Unknown()
		d.Unify(goal, deduce.Arrow(a, a))
		return at.Lambda("x", at.Var("x"))
	case deduce.ArrowName:
		return d.lambda(n.Leaf(), goal).Term
	case types.TupleName:
		return d.tuple(n.Leaf(), goal)
	case types.ListName:
		return &term.List{}
	}
	if t := literalOf(n, goal.Name); t != nil {
		return t
	}
	return d.built(n, goal)
}

func (d *deriver) primitive(n *plan.Node, goal *deduce.Type) term.Term {
	mark := d.Mark()
	names := primitives(d.features, max(1, len(n.Kids)))
	for i, first := 0, n.Pick(len(names)); i < len(names); i++ {
		name := names[(first+i)%len(names)]
		if domains, result := d.peel(deduce.Instance(signature.Scheme(name)), len(n.Kids)); d.Unify(result, goal) {
			return at.Call(name, d.checkAll(n.Kids, domains...)...)
		}
		d.Undo(mark)
	}
	return nil
}

func (d *deriver) checkAll(nodes []*plan.Node, goals ...*deduce.Type) []term.Term {
	var ts []term.Term
	for i, n := range nodes {
		ts = append(ts, d.check(n, goals[i]))
	}
	return ts
}

func (d *deriver) conditional(n *plan.Node, goal *deduce.Type) term.Term {
	if goal.Head().Name == "unit" && n.OneIn(2) {
		parts := d.checkAll(n.Kids, boolean(), goal)
		return at.If(parts[0], parts[1], nil)
	}
	parts := d.checkAll(n.Parts(3), goal, goal, boolean())
	return at.If(parts[2], parts[0], parts[1])
}

func (d *deriver) connective(n *plan.Node, goal *deduce.Type) term.Term {
	if !d.Unify(goal, boolean()) {
		return nil
	}
	parts := d.checkAll(n.Kids, goal, goal)
	return connective(n, parts[0], parts[1])
}

func (d *deriver) sequence(n *plan.Node, goal *deduce.Type) term.Term {
	parts := d.checkAll(n.Kids, deduce.Unknown(), goal)
	return &term.Seq{First: parts[0], Second: parts[1]}
}

func (d *deriver) assert(n *plan.Node, goal *deduce.Type) term.Term {
	if !d.Unify(goal, deduce.Con("unit")) {
		return nil
	}
	return &term.Assert{Cond: d.check(n.Kids[0], boolean())}
}

func (d *deriver) tuple(n *plan.Node, goal *deduce.Type) term.Term {
	width := len(goal.Head().Args)
	if width < 2 {
		width = plan.Among(n, 2, 2, 2, 3)
	}
	elems, ok := d.split(goal, types.TupleName, width)
	if !ok {
		return nil
	}
	return &term.Tuple{Elems: d.checkAll(n.Parts(width), elems...)}
}

func (d *deriver) list(n *plan.Node, goal *deduce.Type) term.Term {
	elem := deduce.Unknown()
	if !d.Unify(goal, listOf(elem)) {
		return nil
	}
	if len(n.Kids) == 2 && !n.OneIn(3) {
		parts := d.checkAll(n.Kids, elem, goal)
		return cons(parts[0], parts[1])
	}
	return &term.List{Elems: d.checkAll(n.Kids, elem, elem)}
}

func (d *deriver) function(n *plan.Node, goal *deduce.Type) term.Term {
	sides, ok := d.sides(goal)
	if !ok {
		return nil
	}
	cases := d.cases(n, n.Kids, sides[0], sides[1])
	if len(cases) == 1 && !n.OneIn(3) {
		return &term.Lambda{Param: cases[0].Pattern, Body: cases[0].Body}
	}
	return &term.Function{Cases: cases}
}

func (d *deriver) match(n *plan.Node, goal *deduce.Type) term.Term {
	parts, subject := n.Parts(3), deduce.Unknown()
	cases := d.cases(n, parts[1:], subject, goal)
	return &term.Match{Subject: d.check(parts[0], subject), Cases: cases}
}

func (d *deriver) destructure(n *plan.Node, goal *deduce.Type) term.Term {
	subject := deduce.Unknown()
	only := d.cases(n, n.Kids[1:], subject, goal)[0]
	return letIn(only.Pattern, d.check(n.Kids[0], subject), only.Body)
}

// cases returns a case for each body. The last fits every value.
func (d *deriver) cases(n *plan.Node, bodies []*plan.Node, subject, goal *deduce.Type) []*term.Case {
	var cases []*term.Case
	for i, body := range bodies {
		mark, total := d.Mark(), i == len(bodies)-1
		c := &term.Case{Pattern: d.pattern(n, subject, 2, total, new([]string))}
		if c.Body = d.check(body, goal); !total && n.OneIn(4) {
			c.Guard = d.check(n.Leaf(), boolean())
		}
		d.Leave(mark)
		cases = append(cases, c)
	}
	return cases
}

// fold defines f by cases on a list. It is applied only to the tail, so it ends.
func (d *deriver) fold(n *plan.Node, f *deduce.Name) term.Term {
	parts, elem, mark := n.Parts(2), deduce.Unknown(), d.Mark()
	domain, result := f.Type.Args[0], f.Type.Args[1]
	d.Unify(domain, listOf(elem))
	taken := []string{f.Text}
	head, tail := d.take(n, elem, &taken), d.take(n, domain, &taken)
	d.calls[f] = d.Lookup(tail)
	step := d.check(parts[0], result)
	d.Leave(mark)
	return &term.Function{Cases: []*term.Case{
		{Pattern: &term.ListPattern{}, Body: d.check(parts[1], result)},
		{Pattern: consPattern(named(head), named(tail)), Body: step},
	}}
}

// take binds a name that is not yet taken, and adds it.
func (d *deriver) take(n *plan.Node, t *deduce.Type, taken *[]string) string {
	name := binderName(n, len(d.Scope), *taken...)
	*taken = append(*taken, name)
	return d.Bind(&deduce.Name{Text: name, Type: t}).Text
}

// pattern returns a pattern of type t and binds its names. If total is set, it
// fits every value.
func (d *deriver) pattern(n *plan.Node, t *deduce.Type, depth int, total bool, taken *[]string) term.Pattern {
	part := func(t *deduce.Type) term.Pattern { return d.pattern(n, t, depth-1, total, taken) }
	a, b := deduce.Unknown(), deduce.Unknown()
	if d.features&Extensions != 0 && depth > 0 && n.OneIn(2) {
		if p := d.patternOperation(n, t, total, part); p != nil {
			return p
		}
	}
	switch choice := n.Pick(3 + 4*depth); {
	case choice == 1 && depth < 2:
		return &term.WildPattern{}
	case choice <= 2 && !total && (depth == 2 || choice == 2):
		if t.Head().Name == "" {
			d.Unify(t, deduce.Con(baseName(n, d.features)))
		}
		if p := literalOf(n, t.Head().Name); p != nil {
			return plan.Among[term.Pattern](n, p, &term.OrPattern{Left: p, Right: literalOf(n, t.Head().Name)})
		}
	case choice == 3:
		return &term.AliasPattern{Pattern: part(t), Name: d.take(n, t, taken)}
	case choice > 5 && !total && d.Unify(t, listOf(a)):
		if n.OneIn(2) {
			return consPattern(part(a), part(t))
		}
		if n.OneIn(2) {
			return &term.ListPattern{Elems: []term.Pattern{part(a)}}
		}
		return &term.ListPattern{}
	case choice > 3 && d.Unify(t, deduce.Con(types.TupleName, a, b)):
		return &term.TuplePattern{Elems: []term.Pattern{part(a), part(b)}}
	}
	return named(d.take(n, t, taken))
}

// stated returns a type without unknowns that meets the goal, for an annotation.
func (d *deriver) stated(n *plan.Node, goal *deduce.Type) *deduce.Type {
	if d.features.has(dynamic) && n.OneIn(3) {
		return deduce.Con(deduce.DynName)
	}
	if goal = goal.Head(); goal.Name == "" {
		guess := deduce.Con(baseName(n, d.features))
		if n.OneIn(3) {
			guess = deduce.Arrow(deduce.Unknown(), guess)
		}
		d.Unify(goal, guess)
		goal = guess
	}
	if goal.Name == deduce.RecordName {
		labels, fields, end := goal.Args[0].Fields()
		d.Unify(end, deduce.Con(deduce.EndName))
		for i, field := range fields {
			fields[i] = d.stated(n, field)
		}
		return deduce.Record(deduce.Row(labels, fields, end))
	}
	t := deduce.Con(goal.Name)
	for _, arg := range goal.Args {
		t.Args = append(t.Args, d.stated(n, arg))
	}
	return t
}

// Ann: the term is consistent with the annotation, which is its type from then on.
func (d *deriver) annotated(n *plan.Node, goal *deduce.Type) typed {
	t := d.stated(n, simple(goal))
	return typed{&term.Annotated{Term: d.check(n.Kids[0], t.Static()), Type: deduce.Names{}.Export(t)}, t}
}

// Abs with an annotation, which at rank 2 may be an intersection.
func (d *deriver) annotatedLambda(n *plan.Node, goal *deduce.Type) typed {
	sides, ok := d.sides(goal)
	if !ok {
		return typed{}
	}
	domain := d.stated(n, simple(sides[0]))
	if goal == nil && n.OneIn(2) {
		domain = deduce.Meet(domain, d.stated(n, deduce.Unknown()))
	}
	name, body := d.under(n, deduce.Name{Type: domain}, n.Parts(1)[0], sides[1])
	param := &term.AnnotatedPattern{Pattern: named(name), Type: deduce.Names{}.Export(domain)}
	return typed{&term.Lambda{Param: param, Body: body.Term}, deduce.Arrow(domain, body.typ)}
}

// An arbitrary term keeps track of the names in scope, and of nothing else.

package termtest

import (
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/termtest/internal/plan"
	"github.com/meettypes/meet/types"
)

func arbitraryTerm(features Feature, tape plan.Tape) term.Term {
	header, root := tape.Tree()
	return scribbler{features: features.varied(header)}.term(root)
}

// A scribbler is passed by value, so a name that it binds ends with the call.
type scribbler struct {
	features Feature
	scope    []string
}

type scribble func(scribbler, *plan.Node) term.Term

// scribbles returns the forms for a node with so many kids.
func scribbles(kids int) []form[scribble] {
	switch kids {
	case 0:
		return []form[scribble]{{6, 0, scribbler.name}, {1, 0, scribbler.name}, {3, Literals, scribbler.literal},
			{1, Primitives, scribbler.primitive}, {1, Data, scribbler.list}}
	case 1:
		return []form[scribble]{{6, 0, scribbler.lambda}, {2, 0, scribbler.apply}, {2, Annotations, scribbler.annotatedLambda},
			{1, Annotations, scribbler.annotated}, {1, Primitives, scribbler.primitive}, {1, Primitives, scribbler.assert},
			{1, Data, scribbler.list}, {1, Data, scribbler.function}}
	}
	return []form[scribble]{{5, 0, scribbler.apply}, {2, 0, scribbler.redex}, {3, Lets, scribbler.let}, {2, Data, scribbler.tuple},
		{2, Recursion, scribbler.letRec}, {2, Data, scribbler.match}, {2, Primitives, scribbler.primitive},
		{3, Primitives, scribbler.control}, {1, Data, scribbler.list}, {1, Data, scribbler.function}}
}

func (s scribbler) term(n *plan.Node) term.Term {
	return chosen(n, s.features, s.forms(len(n.Kids)))(s, n)
}

func (s scribbler) terms(nodes []*plan.Node) []term.Term {
	var ts []term.Term
	for _, n := range nodes {
		ts = append(ts, s.term(n))
	}
	return ts
}

// under returns s with the names of the patterns in scope.
func (s scribbler) under(patterns ...term.Pattern) scribbler {
	s.scope = s.scope[:len(s.scope):len(s.scope)]
	for _, p := range patterns {
		for _, v := range term.BoundNames(p) {
			s.scope = append(s.scope, v.Name)
		}
	}
	return s
}

func (s scribbler) name(n *plan.Node) term.Term {
	switch {
	case s.features.has(FreeNames) && (len(s.scope) == 0 || n.OneIn(4)):
		return at.Var(plan.Among(n, freeNames...))
	case len(s.scope) == 0:
		return at.Lambda("x", at.Var("x"))
	}
	return at.Var(nearby(n, s.scope)[0])
}

func (s scribbler) literal(n *plan.Node) term.Term { return literalOf(n, baseName(n, s.features)) }

func (s scribbler) primitive(n *plan.Node) term.Term {
	if names := primitives(s.features, 3); len(n.Kids) == 2 && names != nil && n.OneIn(8) {
		return at.Call(plan.Among(n, names...), s.terms(n.Parts(3))...)
	}
	arity := max(len(n.Kids), plan.Among(n, 1, 1, 2))
	return at.Call(plan.Among(n, primitives(s.features, arity)...), s.terms(n.Kids)...)
}

func (s scribbler) lambda(n *plan.Node) term.Term { return s.abstract(s.binder(n, new([]string)), n) }

func (s scribbler) abstract(param term.Pattern, n *plan.Node) term.Term {
	return &term.Lambda{Param: param, Body: s.under(param).term(n.Parts(1)[0])}
}

func (s scribbler) annotatedLambda(n *plan.Node) term.Term {
	return s.abstract(&term.AnnotatedPattern{Pattern: named(binderName(n, len(s.scope))), Type: s.annotation(n, 1)}, n)
}

func (s scribbler) annotated(n *plan.Node) term.Term {
	return &term.Annotated{Term: s.term(n.Kids[0]), Type: s.annotation(n, 0)}
}

// annotation returns a small type of at most the given rank.
func (s scribbler) annotation(n *plan.Node, rank int) types.Type {
	if !s.features.has(intersections) || !n.OneIn(3) {
		rank = 0
	}
	shape := n.Leaf()
	for range plan.Among(n, 0, 0, 0, 1, 2) {
		shape.Kids = append(shape.Kids, n.Leaf())
	}
	return typeBuilder{s.features, !s.features.has(dynamic) && n.OneIn(3)}.ranked(shape, rank)
}

func (s scribbler) apply(n *plan.Node) term.Term {
	parts := s.terms(n.Parts(2))
	if len(n.Kids) == 1 && !n.OneIn(3) {
		return at.Apply(parts[1], parts[0])
	}
	return at.Apply(parts[0], parts[1])
}

func (s scribbler) redex(n *plan.Node) term.Term {
	if s.features.has(Annotations) && n.OneIn(3) {
		return at.Apply(s.annotatedLambda(n), s.term(n.Kids[1]))
	}
	return at.Apply(s.lambda(n), s.term(n.Kids[1]))
}

func (s scribbler) let(n *plan.Node) term.Term { return s.group(n, false) }

func (s scribbler) letRec(n *plan.Node) term.Term { return s.group(n, true) }

func (s scribbler) group(n *plan.Node, rec bool) term.Term {
	count := groupSize(n, s.features, 5)
	parts, let, inner := n.Parts(count+1), &term.Let{Rec: rec}, s
	var taken []string
	for range count {
		b := &term.Binding{}
		if rec {
			b.Pattern = named(s.take(n, &taken))
		} else {
			b.Pattern = s.binder(n, &taken)
		}
		let.Bindings, inner = append(let.Bindings, b), inner.under(b.Pattern)
	}
	for i, b := range let.Bindings {
		if rec {
			param := named(binderName(n, len(inner.scope)))
			b.Value = &term.Lambda{Param: param, Body: inner.under(param).term(parts[i])}
		} else {
			b.Value = s.term(parts[i])
		}
	}
	let.Body = inner.term(parts[count])
	return let
}

func (s scribbler) assert(n *plan.Node) term.Term { return &term.Assert{Cond: s.term(n.Kids[0])} }

func (s scribbler) control(n *plan.Node) term.Term {
	if !n.OneIn(2) {
		parts := s.terms(n.Parts(3))
		return at.If(parts[2], parts[0], parts[1])
	}
	a, b := s.term(n.Kids[0]), s.term(n.Kids[1])
	return plan.Among[term.Term](n, &term.Seq{First: a, Second: b}, connective(n, a, b), at.If(a, b, nil))
}

func (s scribbler) tuple(n *plan.Node) term.Term {
	return &term.Tuple{Elems: s.terms(n.Parts(plan.Among(n, 2, 2, 2, 3)))}
}

func (s scribbler) list(n *plan.Node) term.Term {
	elems := s.terms(n.Kids)
	if len(elems) == 2 && n.OneIn(2) {
		return cons(elems[0], elems[1])
	}
	return &term.List{Elems: elems}
}

func (s scribbler) function(n *plan.Node) term.Term { return &term.Function{Cases: s.cases(n, n.Kids)} }

func (s scribbler) match(n *plan.Node) term.Term {
	parts := n.Parts(plan.Among(n, 2, 3))
	return &term.Match{Subject: s.term(parts[0]), Cases: s.cases(n, parts[1:])}
}

func (s scribbler) cases(n *plan.Node, bodies []*plan.Node) []*term.Case {
	var cases []*term.Case
	for _, body := range bodies {
		c := &term.Case{Pattern: s.pattern(n, 2, new([]string))}
		inner := s.under(c.Pattern)
		if c.Body = inner.term(body); n.OneIn(6) {
			c.Guard = inner.term(n.Leaf())
		}
		cases = append(cases, c)
	}
	return cases
}

// take returns a name that is not yet taken, and adds it.
func (s scribbler) take(n *plan.Node, taken *[]string) string {
	name := binderName(n, len(s.scope)+len(*taken), *taken...)
	*taken = append(*taken, name)
	return name
}

// binder returns a pattern that is usually a name.
func (s scribbler) binder(n *plan.Node, taken *[]string) term.Pattern {
	if s.features.has(Data) && n.OneIn(6) {
		return s.pattern(n, 2, taken)
	}
	return named(s.take(n, taken))
}

func (s scribbler) pattern(n *plan.Node, depth int, taken *[]string) term.Pattern {
	part := func() term.Pattern { return s.pattern(n, depth-1, taken) }
	if s.features&Extensions != 0 && depth > 0 && n.OneIn(3) {
		if p := s.patternOperation(n, part); p != nil {
			return p
		}
	}
	switch choice := n.Pick(4 + 4*depth); {
	case choice == 2:
		return &term.WildPattern{}
	case choice == 3:
		return plan.Among[term.Pattern](n, literalOf(n, baseName(n, s.features)), &term.ListPattern{})
	case choice == 4, choice == 8:
		return &term.TuplePattern{Elems: []term.Pattern{part(), part()}}
	case choice == 5:
		return consPattern(part(), part())
	case choice == 6:
		return &term.ListPattern{Elems: []term.Pattern{part()}}
	case choice == 7:
		return &term.AliasPattern{Pattern: part(), Name: s.take(n, taken)}
	case choice == 9:
		name := s.take(n, taken)
		return &term.OrPattern{
			Left:  &term.ListPattern{Elems: []term.Pattern{named(name)}},
			Right: consPattern(&term.WildPattern{}, plan.Among(n, consPattern(named(name), &term.WildPattern{}), term.Pattern(named(name)))),
		}
	case choice == 10 && s.features.has(Annotations):
		return &term.AnnotatedPattern{Pattern: part(), Type: s.annotation(n, 0)}
	}
	return named(s.take(n, taken))
}

// Arbitrary terms with the forms that [Language.With] adds.

package termtest

import (
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/termtest/internal/plan"
	"github.com/meettypes/meet/term/termtest/internal/signature"
	"github.com/meettypes/meet/types"
)

func (s scribbler) forms(kids int) []form[scribble] {
	switch forms := scribbles(kids); kids {
	case 0:
		return extended(s.features, forms, form[scribble]{2, 0, scribbler.operation})
	case 1:
		return extended(s.features, forms, []form[scribble]{{9, 0, scribbler.operation}, {3, 0, scribbler.operator}, {1, Modules, scribbler.open}}...)
	default:
		return extended(s.features, forms, []form[scribble]{{6, 0, scribbler.operation}, {2, 0, scribbler.operator},
			{2, Exceptions, scribbler.try}, {1, Loops, scribbler.count}, {1, Schemes, scribbler.scheme}}...)
	}
}

func (s scribbler) operation(n *plan.Node) term.Term {
	for t := range instances(n, s.features, operations) {
		if parts := signature.OfTerm(t).Parts; suits(n, len(parts)) {
			for i, part := range s.terms(n.Parts(len(parts))) {
				*parts[i] = part
			}
			return t
		}
	}
	return s.operator(n)
}

func (s scribbler) operator(n *plan.Node) term.Term {
	if names := operators(s.features, len(n.Kids)); names != nil {
		return at.Call(plan.Among(n, names...), s.terms(n.Kids)...)
	}
	return chosen(n, s.features, scribbles(len(n.Kids)))(s, n)
}

func (s scribbler) open(n *plan.Node) term.Term {
	return &term.LetOpen{Module: signature.Module, Body: s.term(n.Kids[0])}
}

func (s scribbler) try(n *plan.Node) term.Term {
	body, handlers := s.term(n.Kids[0]), s.cases(n, n.Kids[1:])
	if n.OneIn(3) {
		return handling(body, s.cases(n, []*plan.Node{n.Leaf()}), handlers)
	}
	return &term.Try{Body: body, Cases: handlers}
}

// handling returns match subject with cases | exception handlers.
func handling(subject term.Term, cases, handlers []*term.Case) term.Term {
	for _, c := range handlers {
		c.Pattern = &term.ExceptionPattern{Pattern: c.Pattern}
	}
	return &term.Match{Subject: subject, Cases: append(cases, handlers...)}
}

func (s scribbler) count(n *plan.Node) term.Term {
	index := named(binderName(n, len(s.scope)))
	return &term.For{Index: index, From: s.term(n.Leaf()), To: s.term(n.Kids[0]), Down: n.OneIn(3), Body: s.under(index).term(n.Kids[1])}
}

func (s scribbler) scheme(n *plan.Node) term.Term {
	f := named(binderName(n, len(s.scope)))
	inner := s.under(f)
	result := plan.Among[types.Type](n, quantified, types.Int())
	value := inner.abstract(named(binderName(n, len(inner.scope))), n)
	return polymorphic(f, result, value, inner.term(n.Kids[1]))
}

// quantified is the variable of a scheme. No annotation has its name.
var quantified = &types.Var{Name: "s"}

// polymorphic returns let rec f : 's. 's -> result = value in body.
func polymorphic(f *term.VarPattern, result types.Type, value, body term.Term) term.Term {
	scheme := types.Scheme{Vars: []string{quantified.Name}, Type: types.Func(quantified, result)}
	return &term.Let{Rec: true, Bindings: []*term.Binding{{Pattern: &term.SchemePattern{Name: f, Scheme: scheme}, Value: value}}, Body: body}
}

// patternOperation returns one whose parts come from part, or nil if the language has none.
func (s scribbler) patternOperation(n *plan.Node, part func() term.Pattern) term.Pattern {
	for t := range instances(n, s.features, patternOperations) {
		for _, hole := range signature.OfPattern(patternOf(t)).Parts {
			*hole = part()
		}
		return patternOf(t)
	}
	return nil
}

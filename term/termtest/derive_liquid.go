// A liquid sample is built together with its derivation. Each expression comes
// with a function that gives its sign from those of the names in scope, which is
// then called once for each arm.

package termtest

import (
	"slices"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/termtest/internal/plan"
	"github.com/meettypes/meet/types"
)

func signedSample(features Feature, tape plan.Tape) Sample {
	if sample, ok := (signer{features: features, asserts: true}).function(tape); ok {
		return sample
	}
	sample, _ := signer{features: features}.function(tape)
	return sample
}

// function returns a sample, unless its assertions leave it no arm.
func (s signer) function(tape plan.Tape) (Sample, bool) {
	header, root := tape.Tree()
	choices := [][]sign{nil}
	for _, name := range boundNames[:plan.Among(header, 1, 2)] {
		s = s.under(&slot{name: name})
		var longer [][]sign
		for _, c := range choices {
			for _, d := range domains {
				longer = append(longer, append(slices.Clone(c), d))
			}
		}
		choices = longer
	}
	body := s.term(root)
	var arms []arm
	var members []types.Type
	for _, choice := range choices {
		for i, param := range s.scope {
			param.sign = choice[i]
		}
		a := arm{choice, body.sign()}
		if a.result&mayFail != 0 || slices.ContainsFunc(arms, func(b arm) bool { return b.implies(a) }) {
			continue
		}
		t := a.result.refinement()
		for i, param := range slices.Backward(s.scope) {
			t = &types.Arrow{Param: param.name, Domain: choice[i].refinement(), Result: t}
		}
		arms, members = append(arms, a), append(members, t)
	}
	for _, param := range slices.Backward(s.scope) {
		body.Term = at.Lambda(param.name, body.Term)
	}
	return Sample{body.Term, types.Typing{Type: types.Intersect(members...)}}, arms != nil
}

// A signer is passed by value, so a name that it binds ends with the call.
type signer struct {
	features Feature
	asserts  bool
	scope    []*slot
}

type signRule func(signer, *plan.Node) signed

func signRules(kids int) []form[signRule] {
	switch kids {
	case 0:
		return []form[signRule]{{5, 0, signer.name}, {1, 0, signer.number}}
	case 1:
		return []form[signRule]{{3, 0, signer.call}, {4, 0, signer.unary}, {1, 0, signer.assert}}
	}
	return []form[signRule]{{3, 0, signer.binary}, {2, 0, signer.conditional}, {2, Lets, signer.helper},
		{1, Lets, signer.let}, {1, Recursion, signer.loop}, {1, Data, signer.data}}
}

func (s signer) term(n *plan.Node) signed {
	forms := signRules(len(n.Kids))
	if len(n.Kids) == 1 {
		forms = extended(s.features, forms, form[signRule]{6, 0, signer.carried})
	}
	return chosen(n, s.features, forms)(s, n)
}

// under returns s with x in scope, in place of any name that it hides.
func (s signer) under(x *slot) signer {
	hidden := func(y *slot) bool { return y.name == x.name || y.arg != nil && y.arg.name == x.name }
	s.scope = append(slices.DeleteFunc(slices.Clone(s.scope), hidden), x)
	return s
}

// fresh returns a slot for an integer. It may hide another name.
func (s signer) fresh(n *plan.Node, taken ...string) *slot {
	return &slot{name: binderName(n, len(s.scope), taken...)}
}

// freshFunction returns a slot that hides nothing, so some integer stays in scope.
func (s signer) freshFunction() *slot {
	name := "f"
	for slices.ContainsFunc(s.scope, func(x *slot) bool { return x.name == name }) {
		name += "'"
	}
	return &slot{name: name, arms: new([len(domains)]sign)}
}

// find returns a nearby slot that passes the test, or nil.
func (s signer) find(n *plan.Node, test func(*slot) bool) *slot {
	slots := nearby(n, s.scope)
	if i := slices.IndexFunc(slots, test); i >= 0 {
		return slots[i]
	}
	return nil
}

func (s signer) integer(n *plan.Node) *slot {
	return s.find(n, func(x *slot) bool { return x.arms == nil })
}

func (s signer) name(n *plan.Node) signed {
	x := s.find(n, func(x *slot) bool { return x.arms == nil || x.arg != nil })
	if x.arg != nil {
		return signed{at.Call(x.name, at.Call("-", at.Var(x.arg.name), at.Int(1))), func() sign { return x.result(positive) }}
	}
	return signed{at.Var(x.name), func() sign { return x.sign }}
}

func (s signer) number(n *plan.Node) signed { return number(plan.Among[int64](n, 0, 1, -1, 2, -3)) }

func number(value int64) signed {
	return signed{at.Int(value), func() (s sign) {
		if value > 0 {
			return positive
		} else if value < 0 {
			return negative
		}
		return 0
	}}
}

func (s signer) call(n *plan.Node) signed {
	f := s.find(n, func(x *slot) bool { return x.arms != nil && x.arg == nil })
	if f == nil {
		return s.unary(n)
	}
	arg := s.term(n.Kids[0])
	call := at.Call(f.name, arg.Term)
	if n.OneIn(5) {
		call = at.Apply(at.Lambda("k", at.Lambda("x", at.Call("k", at.Var("x")))), at.Var(f.name), arg.Term)
	}
	return signed{call, func() sign { return f.result(arg.sign()) }}
}

func (s signer) unary(n *plan.Node) signed {
	a := s.term(n.Kids[0])
	switch n.Pick(5) {
	case 2:
		return operate("*", number(plan.Among[int64](n, 2, -2)), a)
	case 3:
		return operate("/", a, number(plan.Among[int64](n, 2, -2)))
	case 4:
		return signed{at.Call("abs", a.Term), func() sign { return a.sign()&mayFail | positive }}
	}
	return signed{at.Call(term.Negate, a.Term), func() sign { return a.sign().negated() }}
}

func (s signer) binary(n *plan.Node) signed {
	a, b := s.term(n.Kids[0]), s.term(n.Kids[1])
	if s.features.has(Annotations) && n.OneIn(3) {
		// At any other shape, max and min have no sign to speak of.
		a.Term = &term.Annotated{Term: a.Term, Type: types.Int()}
		return operate(plan.Among(n, "max", "min"), a, b)
	}
	return operate(plan.Among(n, "+", "-", "+", "*"), a, b)
}

func operate(op string, a, b signed) signed {
	return signed{at.Call(op, a.Term, b.Term), func() sign {
		x, y := a.sign(), b.sign()
		switch op {
		case "-":
			return x | y.negated()
		case "*", "/":
			return x.times(y)
		case "max":
			return (x|y)&^negative | x&y
		case "min":
			return (x|y)&^positive | x&y
		}
		return x | y
	}}
}

// test returns x >= 0 or x <= 0, with the sign that it states.
func test(n *plan.Node, x *slot) (term.Term, sign) {
	if n.OneIn(2) {
		return at.Call("<=", at.Var(x.name), at.Int(0)), negative
	}
	return at.Call(">=", at.Var(x.name), at.Int(0)), positive
}

func (s signer) assert(n *plan.Node) signed {
	x, rest := s.integer(n), s.term(n.Kids[0])
	if !s.asserts {
		return rest
	}
	cond, stated := test(n, x)
	return signed{&term.Seq{First: &term.Assert{Cond: cond}, Second: rest.Term}, func() sign {
		if x.sign.within(stated) {
			return rest.sign()
		}
		return anySign | mayFail
	}}
}

func (s signer) conditional(n *plan.Node) signed {
	x, then, otherwise := s.integer(n), s.term(n.Kids[0]), s.term(n.Kids[1])
	cond, stated := test(n, x)
	return signed{at.If(cond, then.Term, otherwise.Term), func() sign { return x.branch(stated, then, otherwise) }}
}

// branch returns the sign of a conditional that tests whether x has a sign.
func (x *slot) branch(stated sign, then, otherwise signed) sign {
	if x.sign.within(stated) {
		return then.sign()
	}
	return x.assuming(x.sign&stated, then) | x.assuming(stated.negated(), otherwise)
}

func (s signer) let(n *plan.Node) signed {
	x, value := s.fresh(n), s.term(n.Kids[0])
	body := s.under(x).term(n.Kids[1])
	return signed{at.Let(x.name, value.Term, body.Term), func() sign { return x.assuming(value.sign(), body) }}
}

// helper binds a function, whose body is derived once for each arm.
func (s signer) helper(n *plan.Node) signed {
	f, x := s.freshFunction(), s.fresh(n)
	value := s.under(x).term(n.Kids[0])
	return s.define(n, f, x, value, n.Kids[1], at.Let)
}

// loop binds a function that counts down to zero.
func (s signer) loop(n *plan.Node) signed {
	parts, f := n.Parts(3), s.freshFunction()
	x := s.fresh(n, f.name)
	inner := s.under(x)
	base, step := inner.term(parts[2]), inner.under(&slot{name: f.name, arms: f.arms, arg: x}).term(parts[0])
	value := signed{
		at.If(at.Call("<=", at.Var(x.name), at.Int(0)), base.Term, step.Term),
		func() sign { return x.branch(negative, base, step) },
	}
	return s.define(n, f, x, value, parts[1], at.LetRec)
}

// define finds the arms of f as a greatest fixed point: it assumes the most of
// each, and gives up what the body does not bear out. A function with no arm
// has no type.
func (s signer) define(n *plan.Node, f, x *slot, value signed, rest *plan.Node, let func(string, term.Term, term.Term) *term.Let) signed {
	body := s.under(f).call(n.Over(rest))
	return signed{let(f.name, at.Lambda(x.name, value.Term), body.Term), func() sign {
		clear(f.arms[:])
		for changed := true; changed; {
			before := *f.arms
			for i, d := range domains {
				f.arms[i] |= x.assuming(d, value)
			}
			changed = before != *f.arms
		}
		return body.sign() | f.result(0)&mayFail
	}}
}

// data passes two integers through a pair or a list.
func (s signer) data(n *plan.Node) signed {
	a, b := s.term(n.Kids[0]), s.term(n.Kids[1])
	elems := []term.Term{a.Term, b.Term}
	if n.OneIn(2) {
		return signed{&term.Match{Subject: &term.List{Elems: elems}, Cases: []*term.Case{
			{Pattern: &term.ListPattern{}, Body: at.Int(0)},
			{Pattern: consPattern(named("h"), &term.WildPattern{}), Body: at.Var("h")},
		}}, func() sign { return a.sign() | b.sign() }}
	}
	return signed{at.Call("fst", &term.Tuple{Elems: elems}), func() sign { return a.sign() | b.sign()&mayFail }}
}

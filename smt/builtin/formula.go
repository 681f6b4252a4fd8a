package builtin

// The translation of formulas into literals. What is asserted outright needs no
// literal: a conjunction is split, a disjunction is a clause, a comparison is a
// bound, and an equation for a variable not yet seen is that variable's meaning.

import (
	"hash/maphash"
	"slices"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/builtin/internal/arith"
	"github.com/meettypes/meet/smt/builtin/internal/sat"
	"github.com/meettypes/meet/smt/builtin/internal/store"
)

// addresses seeds a hash that decides only where a translation is kept.
var addresses = maphash.MakeSeed()

func address(t *smt.Term) uint64 { return maphash.Comparable(addresses, t) }

// isLarge reports whether the translation of t is worth remembering. Any other
// term has so few nodes that it is as quick to translate again.
func isLarge(t *smt.Term) bool {
	return t.Depth() > 3 || len(t.Args()) > 3 || t.Depth() == 3 && slices.ContainsFunc(t.Args(), isLarge)
}

func (c *core) recall(t *smt.Term) *translation {
	c.meter.Spend(2)
	return c.translations.Find(address(t), func(e *translation) bool { return e.term == t })
}

func (c *core) remember(e translation) {
	c.meter.Spend(3)
	c.translations.Add(address(e.term), e)
}

func (c *core) variable(t *smt.Term) *translation {
	c.meter.Spend(2)
	return c.variables.Find(t.Hash(), func(e *translation) bool {
		return e.term == t || e.term.Name() == t.Name() && e.term.Sort() == t.Sort()
	})
}

func signed(l sat.Lit, positive bool) sat.Lit {
	if positive {
		return l
	}
	return l.Not()
}

// isDisjunction reports whether t, or its negation, is a disjunction of its operands.
func isDisjunction(t *smt.Term, positive bool) bool {
	return positive && (t.Op() == smt.OpOr || t.Op() == smt.OpImplies) || !positive && t.Op() == smt.OpAnd
}

// operandSign returns the sign that the ith operand of a connective with the given sign has.
func operandSign(t *smt.Term, i int, positive bool) bool {
	return positive != (t.Op() == smt.OpImplies && i == 0)
}

// assert asserts that t is true, or false.
func (c *core) assert(t *smt.Term, value bool) {
	for t.Op() == smt.OpNot {
		t, value = t.Args()[0], !value
	}
	if c.meter.Spend(3); c.bools.Refuted() {
		return
	}
	if isLarge(t) {
		if e := c.recall(t); e != nil {
			c.bools.Require(signed(e.lit, value))
			return
		}
	}
	switch args := t.Args(); {
	case isDisjunction(t, !value):
		for i, a := range args {
			c.assert(a, operandSign(t, i, value))
		}
	case isDisjunction(t, value):
		c.assertClause(t, value)
	case t.Op() == smt.OpIte:
		c.assertIte(c.formula(args[0]), args[1], args[2], value)
	case isOrder(t.Op()):
		c.require(c.order(t, value), arith.Upper)
	case (t.Op() == smt.OpEq && value || t.Op() == smt.OpNe && !value) && args[0].Sort() == smt.IntSort:
		c.equate(args[0], args[1])
	default:
		c.bools.Require(signed(c.formula(t), value))
	}
	if isLarge(t) {
		c.remember(translation{term: t, lit: constant(value)})
	}
}

func (c *core) assertClause(t *smt.Term, value bool) {
	args, start := t.Args(), len(c.lits)
	last := len(args) - 1
	switch c.disjuncts(t, args[:last], value); {
	case len(c.lits) == start:
		c.assert(args[last], value)
	case c.lits[len(c.lits)-1] != sat.True:
		l := signed(c.formula(args[last]), value)
		c.lits = append(c.lits, l)
		c.bools.Require(c.lits[start:]...)
	}
	c.lits = c.lits[:start]
}

func (c *core) assertIte(cond sat.Lit, then, otherwise *smt.Term, value bool) {
	switch {
	case c.bools.IsTrue(cond):
		c.assert(then, value)
	case c.bools.IsTrue(cond.Not()):
		c.assert(otherwise, value)
	default:
		c.bools.Require(cond.Not(), signed(c.formula(then), value))
		c.bools.Require(cond, signed(c.formula(otherwise), value))
	}
}

// equate asserts an equation between integers.
func (c *core) equate(a, b *smt.Term) {
	if a.Op() != smt.OpVar || c.variable(a) != nil {
		a, b = b, a
	}
	value := c.sum(b)
	if a.Op() == smt.OpVar && c.variable(a) == nil {
		c.variables.Add(a.Hash(), translation{term: a, sum: c.shorten(value)})
		return
	}
	c.require(c.minus(c.sum(a), value), arith.Lower, arith.Upper)
}

func isOrder(op smt.Op) bool {
	return op == smt.OpLt || op == smt.OpLe || op == smt.OpGt || op == smt.OpGe
}

// order returns a sum that is at most 0 exactly when the comparison t has the value.
func (c *core) order(t *smt.Term, value bool) arith.Sum {
	sign := arith.One
	if less := t.Op() == smt.OpLt || t.Op() == smt.OpLe; less != value {
		sign = arith.MinusOne
	}
	s := c.difference(sign, t.Args()[0], t.Args()[1])
	if strict := t.Op() == smt.OpLt || t.Op() == smt.OpGt; strict == value {
		return s.Plus(arith.One)
	}
	return s
}

// disjuncts pushes onto c.lits the literals of some operands of t that are not
// false. At one that is true it pushes True and stops.
func (c *core) disjuncts(t *smt.Term, operands []*smt.Term, positive bool) {
	for i, a := range operands {
		l := signed(c.formula(a), operandSign(t, i, positive))
		if c.bools.IsTrue(l) {
			c.lits = append(c.lits, sat.True)
			return
		}
		if c.bools.IsFree(l) {
			c.lits = append(store.Room(c.lits), l)
		}
	}
}

// formula returns the literal that t stands for.
func (c *core) formula(t *smt.Term) sat.Lit {
	switch t.Op() {
	case smt.OpTrue, smt.OpFalse:
		return constant(t.Op() == smt.OpTrue)
	case smt.OpNot:
		c.meter.Spend(1)
		if t.Args()[0].Op() != smt.OpNot {
			return c.formula(t.Args()[0]).Not()
		}
	case smt.OpVar:
		if e := c.variable(t); e != nil {
			return e.lit
		}
		l := c.bools.NewVar()
		c.variables.Add(t.Hash(), translation{term: t, lit: l})
		return l
	}
	if !isLarge(t) {
		return c.connective(t)
	}
	if e := c.recall(t); e != nil {
		return e.lit
	}
	l := c.connective(t)
	c.remember(translation{term: t, lit: l})
	return l
}

func (c *core) connective(t *smt.Term) sat.Lit {
	c.meter.Spend(3)
	switch args := t.Args(); t.Op() {
	case smt.OpNot:
		return c.formula(args[0]).Not()
	case smt.OpAnd, smt.OpOr, smt.OpImplies:
		start, positive := len(c.lits), t.Op() != smt.OpAnd
		c.disjuncts(t, args, positive)
		l := c.bools.Or(c.lits[start:]...)
		c.lits = c.lits[:start]
		return signed(l, positive)
	case smt.OpIte:
		cond := c.formula(args[0])
		if !c.bools.IsFree(cond) {
			return c.formula(c.branch(t, cond))
		}
		return c.bools.Ite(cond, c.formula(args[1]), c.formula(args[2]))
	case smt.OpIff, smt.OpEq, smt.OpNe:
		if args[0].Sort() == smt.IntSort {
			return signed(c.bools.And(c.zero(c.difference(arith.One, args[0], args[1]))), t.Op() != smt.OpNe)
		}
		a, b := c.formula(args[0]), c.formula(args[1])
		return signed(c.bools.Ite(a, b, b.Not()), t.Op() != smt.OpNe)
	case smt.OpApply:
		return c.atLeast(c.apply(t), arith.One)
	}
	return c.compare(c.order(t, true), arith.Upper)
}

// branch returns the branch of an if-then-else that its assigned condition takes.
func (c *core) branch(ite *smt.Term, cond sat.Lit) *smt.Term {
	if c.bools.IsTrue(cond) {
		return ite.Args()[1]
	}
	return ite.Args()[2]
}

package builtin

// The translation of integer terms into sums. What is not linear becomes a new
// variable, with clauses that tie it to its operands.

import (
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/builtin/internal/arith"
	"github.com/meettypes/meet/smt/builtin/internal/sat"
	"github.com/meettypes/meet/smt/builtin/internal/store"
)

const (
	// maxTerms is the longest sum that is copied into its users. A longer one gets
	// a variable of its own, so that a chain of additions takes linear space.
	maxTerms = 24
	// maxWords is the size of the largest product of constants that is computed.
	maxWords = 1 << 10
)

// sum returns the sum that t stands for.
func (c *core) sum(t *smt.Term) arith.Sum {
	switch t.Op() {
	case smt.OpInt:
		if n, ok := t.Int64(); ok {
			return arith.Sum{Const: arith.Of(n)}
		}
		return arith.Sum{Const: arith.OfBig(t.BigInt())}
	case smt.OpVar:
		if e := c.variable(t); e != nil {
			return e.sum
		}
		s := c.fresh()
		c.variables.Add(t.Hash(), translation{term: t, sum: s})
		return s
	}
	if !isLarge(t) {
		return c.operation(t)
	}
	if e := c.recall(t); e != nil {
		return e.sum
	}
	s := c.shorten(c.operation(t))
	c.remember(translation{term: t, sum: s})
	return s
}

// difference returns sign * (a - b).
func (c *core) difference(sign arith.Int, a, b *smt.Term) arith.Sum {
	x, y := c.sum(a), c.sum(b)
	if sign.IsOne() {
		return c.minus(x, y)
	}
	return c.minus(y, x)
}

func (c *core) operation(t *smt.Term) arith.Sum {
	c.meter.Spend(3)
	switch args := t.Args(); t.Op() {
	case smt.OpAdd:
		return c.total(args)
	case smt.OpSub:
		return c.difference(arith.One, args[0], args[1])
	case smt.OpNeg:
		return c.negate(c.sum(args[0]))
	case smt.OpMul:
		return c.multiply(c.sum(args[0]), c.sum(args[1]))
	case smt.OpDiv, smt.OpMod:
		return c.divide(t.Op(), c.sum(args[0]), c.sum(args[1]))
	case smt.OpIte:
		cond := c.formula(args[0])
		if !c.bools.IsFree(cond) {
			return c.sum(c.branch(t, cond))
		}
		if isChain(t) {
			return c.cases(t)
		}
		return c.choose(cond, c.sum(args[1]), c.sum(args[2]))
	}
	return c.apply(t)
}

func (c *core) total(operands []*smt.Term) (total arith.Sum) {
	if len(operands) == 2 {
		return c.plus(c.sum(operands[0]), arith.One, c.sum(operands[1]))
	}
	start := len(c.pending)
	for _, t := range operands {
		s := c.sum(t)
		c.meter.Spend(5*len(s.Form) + s.Const.Cost())
		total.Const, c.pending = total.Const.Add(s.Const), append(c.pending, s.Form...)
	}
	total.Form = c.collect(start)
	return total
}

// collect takes the terms from start on off c.pending, and returns their sum.
func (c *core) collect(start int) arith.Form {
	form := c.terms.Copy(arith.Collect(c.pending[start:]))
	c.pending = c.pending[:start]
	return form
}

// A key identifies a term that has been given a variable.
type key struct {
	op   smt.Op
	cond sat.Lit
	a, b arith.Sum
}

type derived struct {
	key
	value arith.Sum
}

// derive returns the variable for a key, and whether it is new.
func (c *core) derive(k key) (arith.Sum, bool) {
	c.meter.Spend(6 + k.a.Form.Cost() + k.b.Form.Cost())
	hash := store.Mix(store.Mix(k.a.Hash(), uint64(k.cond)<<8|uint64(k.op)), k.b.Hash())
	if d := c.derived.Find(hash, func(d *derived) bool {
		return d.op == k.op && d.cond == k.cond && d.a.Equal(k.a) && d.b.Equal(k.b)
	}); d != nil {
		return d.value, false
	}
	value := c.fresh()
	c.derived.Add(hash, derived{k, value})
	return value, true
}

// shorten returns a sum equal to s of at most maxTerms terms.
func (c *core) shorten(s arith.Sum) arith.Sum {
	if len(s.Form) <= maxTerms {
		return s
	}
	whole := arith.Sum{Form: s.Form}
	x, isNew := c.derive(key{op: smt.OpAdd, a: whole})
	if isNew {
		c.require(c.minus(whole, x), arith.Lower, arith.Upper)
	}
	return x.Plus(s.Const)
}

// indicator returns a sum that is 1 where l holds and 0 elsewhere.
func (c *core) indicator(l sat.Lit) arith.Sum {
	switch {
	case c.bools.IsTrue(l):
		return arith.Sum{Const: arith.One}
	case c.bools.IsTrue(l.Not()):
		return arith.Sum{}
	case l.Negated():
		return c.negate(c.indicator(l.Not())).Plus(arith.One)
	}
	x, isNew := c.derive(key{op: smt.OpTrue, cond: l})
	if isNew {
		c.requireBit(x)
		one := c.atLeast(x, arith.One)
		c.bools.Link(l.Not(), one)
		c.bools.Link(l, one.Not())
		c.bools.Settle(one)
	}
	return x
}

func (c *core) requireBit(x arith.Sum) {
	c.require(x, arith.Lower)
	c.require(x.Plus(arith.MinusOne), arith.Upper)
}

// choose returns a sum that is a where cond holds and b elsewhere.
func (c *core) choose(cond sat.Lit, a, b arith.Sum) arith.Sum {
	if a.Equal(b) {
		return a
	}
	if a.Form.Equal(b.Form) {
		return c.plus(b, a.Const.Sub(b.Const), c.indicator(cond))
	}
	if cond.Negated() {
		cond, a, b = cond.Not(), b, a
	}
	x, isNew := c.derive(key{smt.OpIte, cond, a, b})
	if isNew {
		c.requireZeroIf(cond, c.minus(x, a))
		c.requireZeroIf(cond.Not(), c.minus(x, b))
	}
	return x
}

// divide returns the quotient or the remainder of a by b, truncated toward zero.
// The quotient q is a variable, and the remainder is a - b*q.
func (c *core) divide(op smt.Op, a, b arith.Sum) arith.Sum {
	if b.IsConstant() && b.Const.Sign() < 0 {
		result := c.divide(op, a, c.negate(b))
		if op == smt.OpDiv {
			return c.negate(result)
		}
		return result
	}
	q, known := c.exactQuotient(a, b)
	isNew := false
	if !known {
		q, isNew = c.derive(key{op: smt.OpDiv, a: a, b: b})
	}
	if op == smt.OpDiv && !isNew {
		return q
	}
	r := c.minus(a, c.multiply(b, q))
	if isNew {
		c.requireDivision(a, b, q, r)
	}
	if op == smt.OpDiv {
		return q
	}
	return r
}

// exactQuotient returns a / b if that is a sum of a's own variables. A constant
// b is not negative.
func (c *core) exactQuotient(a, b arith.Sum) (q arith.Sum, ok bool) {
	switch d := b.Const; {
	case !b.IsConstant():
		return q, false
	case d.IsZero():
		return q, true
	case a.IsConstant():
		c.meter.Spend(a.Const.Cost())
		return arith.Sum{Const: a.Const.Abs().Floor(d).Mul(arith.Of(int64(a.Const.Sign())))}, true
	case d.Divides(a.Form.GCD(a.Const)):
		q = arith.Sum{Form: c.terms.Copy(a.Form), Const: a.Const.Floor(d)}
		q.Form.Divide(d)
		return q, true
	}
	return q, false
}

// requireDivision says that the remainder has the sign of a and is smaller than b.
func (c *core) requireDivision(a, b, q, r arith.Sum) {
	negative := c.atMost(a, arith.MinusOne)
	c.bools.Require(negative, c.atLeast(r, arith.Zero))
	c.bools.Require(negative.Not(), c.atMost(r, arith.Zero))
	below, above := c.minus(r, b).Plus(arith.One), c.plus(r, arith.One, b).Plus(arith.MinusOne)
	if b.IsConstant() {
		c.require(below, arith.Upper)
		c.require(above, arith.Lower)
		return
	}
	up, down := c.atLeast(b, arith.One), c.atMost(b, arith.MinusOne)
	c.bools.Require(up.Not(), c.atMost(below, arith.Zero))
	c.bools.Require(up.Not(), c.atLeast(above, arith.Zero))
	c.bools.Require(down.Not(), c.atLeast(below, arith.Of(2)))
	c.bools.Require(down.Not(), c.atMost(above, arith.Of(-2)))
	c.bools.Require(up, down, c.atLeast(q, arith.Zero))
	c.bools.Require(up, down, c.atMost(q, arith.Zero))
}

package builtin

// Atoms. A comparison is divided by the common divisor of its coefficients and
// becomes a bound on one variable: a slack, if it mentions several. The atoms of
// a variable form a ladder, so a new bound settles at once the rungs it passes.

import (
	"slices"

	"github.com/meettypes/meet/smt/builtin/internal/arith"
	"github.com/meettypes/meet/smt/builtin/internal/sat"
	"github.com/meettypes/meet/smt/builtin/internal/store"
)

// An atom says that x <= limit.
type atom struct {
	x     arith.Var
	limit arith.Int
}

type rung struct {
	limit arith.Int
	lit   sat.Lit
}

// A bound says that x is at least, or at most, a value.
type bound struct {
	x     arith.Var
	side  arith.Side
	value arith.Int
}

// name returns x and k such that the form, which is not empty, is k*x.
func (c *core) name(form arith.Form) (x arith.Var, k arith.Int) {
	if len(form) == 1 {
		return form[0].Var, form[0].Coef
	}
	c.meter.Spend(3 * form.Cost())
	c.scratch = append(c.scratch[:0], form...)
	k = c.scratch.Normalize()
	hash := c.scratch.Hash()
	if x := c.slacks.Find(hash, func(x *arith.Var) bool { return c.ints.Definition(*x).Equal(c.scratch) }); x != nil {
		return *x, k
	}
	x = c.newColumn(c.terms.Copy(c.scratch))
	c.slacks.Add(hash, x)
	return x, k
}

// boundOf returns the bound that puts s, which is not constant, on one side of 0.
func (c *core) boundOf(s arith.Sum, side arith.Side) bound {
	x, k := c.name(s.Form)
	side, value := side.Divide(s.Const.Neg(), k)
	return bound{x, side, value}
}

func constant(b bool) sat.Lit {
	if b {
		return sat.True
	}
	return sat.False
}

// compare returns the literal that 0 is a lower, or an upper, bound of s.
func (c *core) compare(s arith.Sum, side arith.Side) sat.Lit {
	if s.IsConstant() {
		return constant(!side.Beyond(s.Const, arith.Zero))
	}
	return c.literal(c.boundOf(s, side))
}

// atLeast returns the literal for s >= k.
func (c *core) atLeast(s arith.Sum, k arith.Int) sat.Lit {
	return c.compare(s.Plus(k.Neg()), arith.Lower)
}

// atMost returns the literal for s <= k.
func (c *core) atMost(s arith.Sum, k arith.Int) sat.Lit {
	return c.compare(s.Plus(k.Neg()), arith.Upper)
}

// zero returns two literals that together say s = 0.
func (c *core) zero(s arith.Sum) (sat.Lit, sat.Lit) {
	if s.IsConstant() {
		return constant(s.Const.IsZero()), sat.True
	}
	x, k := c.name(s.Form)
	if !k.Abs().Divides(s.Const) {
		return sat.False, sat.True
	}
	_, value := arith.Lower.Divide(s.Const.Neg(), k)
	return c.literal(bound{x, arith.Lower, value}), c.literal(bound{x, arith.Upper, value})
}

// rungAt returns the place of the first rung whose limit is at least the given one.
func rungAt(ladder []rung, limit arith.Int) int {
	low, high := 0, len(ladder)
	for low < high {
		if middle := (low + high) / 2; ladder[middle].limit.Less(limit) {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

func (c *core) literal(b bound) sat.Lit {
	if b.side == arith.Lower {
		return c.literal(bound{b.x, arith.Upper, b.value.Sub(arith.One)}).Not()
	}
	c.meter.Spend(4)
	if c.bools.AtRoot() {
		if upper := c.ints.Bound(b.x, arith.Upper); upper.Set && !b.value.Less(upper.Value) {
			return sat.True
		}
		if lower := c.ints.Bound(b.x, arith.Lower); lower.Set && b.value.Less(lower.Value) {
			return sat.False
		}
	}
	ladder := c.columns[b.x].ladder
	at := rungAt(ladder, b.value)
	if at < len(ladder) && ladder[at].limit.Equal(b.value) {
		return ladder[at].lit
	}
	c.meter.Spend(6 + (len(ladder)-at)/8)
	lit := c.bools.NewAtom()
	c.columns[b.x].ladder = slices.Insert(ladder, at, rung{b.value, lit})
	for len(c.atoms) <= lit.Var() {
		c.atoms = store.Extend(c.atoms)
	}
	c.atoms[lit.Var()], c.created = atom{b.x, b.value}, append(store.Room(c.created), int32(lit.Var()))
	return lit
}

// deleteAtoms takes all but the n oldest atoms off the ladders that remain.
func (c *core) deleteAtoms(n int) {
	for _, v := range slices.Backward(c.created[n:]) {
		if a := c.atoms[v]; int(a.x) < len(c.columns) {
			ladder := c.columns[a.x].ladder
			at := rungAt(ladder, a.limit)
			c.meter.Spend(3 + (len(ladder)-at)/8)
			c.columns[a.x].ladder = slices.Delete(ladder, at, at+1)
		}
	}
	c.created = c.created[:n]
}

// tighten asserts a bound, and with it the atoms that it settles.
func (c *core) tighten(b bound, reason sat.Lit) sat.Conflict {
	old := c.ints.Bound(b.x, b.side)
	if old.Set && !b.side.Beyond(old.Value, b.value) {
		return nil
	}
	if conflict := c.ints.Assert(b.x, b.side, b.value, reason); conflict != nil {
		return conflict
	}
	ladder := c.columns[b.x].ladder
	at := rungAt(ladder, b.value)
	if b.side == arith.Upper {
		for ; at < len(ladder) && (!old.Set || ladder[at].limit.Less(old.Value)); at++ {
			c.bools.Imply(ladder[at].lit, reason)
		}
		return nil
	}
	for at--; at >= 0 && (!old.Set || !ladder[at].limit.Less(old.Value)); at-- {
		c.bools.Imply(ladder[at].lit.Not(), reason)
	}
	return nil
}

// require asserts, at the root, that 0 is a bound of s on each of the sides. No
// atom is needed for that.
func (c *core) require(s arith.Sum, sides ...arith.Side) {
	for _, side := range sides {
		if s.IsConstant() {
			c.bools.Require(c.compare(s, side))
		} else if c.tighten(c.boundOf(s, side), sat.True) != nil {
			c.bools.Require(sat.False)
		}
	}
}

// requireZeroIf asserts, at the root, that s = 0 where cond holds.
func (c *core) requireZeroIf(cond sat.Lit, s arith.Sum) {
	lower, upper := c.zero(s)
	c.bools.Require(cond.Not(), lower)
	c.bools.Require(cond.Not(), upper)
}

// Assign, Holds, Mark and Undo make the core the theory of its SAT solver.

func (c *core) Assign(l sat.Lit) sat.Conflict {
	a := &c.atoms[l.Var()]
	if l.Negated() {
		return c.tighten(bound{a.x, arith.Lower, a.limit.Add(arith.One)}, l)
	}
	return c.tighten(bound{a.x, arith.Upper, a.limit}, l)
}

func (c *core) Holds(l sat.Lit) bool {
	a := &c.atoms[l.Var()]
	return a.limit.Less(c.ints.Value(a.x)) == l.Negated()
}

func (c *core) Mark() int { return c.ints.Mark() }

func (c *core) Undo(mark int) { c.ints.Undo(mark) }

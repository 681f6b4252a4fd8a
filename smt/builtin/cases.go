package builtin

// Long chains of if-then-else, such as a match on many constants. A variable for
// each link would put a chain of equations in the tableau, whose rows then fill
// up. The whole chain gets one variable instead, which equals the first case
// whose condition holds.

import (
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/builtin/internal/arith"
	"github.com/meettypes/meet/smt/builtin/internal/sat"
)

// minCases is the length from which a chain is translated as a whole.
const minCases = 6

// links returns the branch of an if-then-else in which its chain goes on, the
// other branch, and whether that one is taken where the condition holds.
func links(ite *smt.Term) (rest, value *smt.Term, positive bool) {
	then, otherwise := ite.Args()[1], ite.Args()[2]
	if then.Op() == smt.OpIte && (otherwise.Op() != smt.OpIte || then.Depth() > otherwise.Depth()) {
		return then, otherwise, false
	}
	return otherwise, then, true
}

func isChain(t *smt.Term) bool {
	for range minCases {
		if t.Op() != smt.OpIte {
			return false
		}
		t, _, _ = links(t)
	}
	return true
}

// absorbs reports whether t can be read as one more link of a chain. Each term
// is at most once, so that chains which share their ends take linear time.
func (c *core) absorbs(t *smt.Term) bool {
	if t.Op() != smt.OpIte || c.recall(t) != nil || c.absorbed.Find(address(t), func(u **smt.Term) bool { return *u == t }) != nil {
		return false
	}
	c.absorbed.Add(address(t), t)
	return true
}

// cases returns the variable for the chain that begins at t.
func (c *core) cases(t *smt.Term) arith.Sum {
	x, reached := c.fresh(), sat.True
	var values []arith.Sum
	take := func(where sat.Lit, value *smt.Term) {
		if !c.bools.IsTrue(where.Not()) {
			values = append(values, c.sum(value))
			c.requireZeroIf(where, c.minus(x, values[len(values)-1]))
		}
	}
	for more := true; more; more = c.absorbs(t) {
		rest, value, positive := links(t)
		taken := signed(c.formula(t.Args()[0]), positive)
		take(c.bools.And(reached, taken), value)
		reached, t = c.bools.And(reached, taken.Not()), rest
	}
	take(reached, t)
	c.requireAmong(x, values)
	return x
}

// requireAmong bounds x by the least and greatest of the values, if they differ
// only by constants.
func (c *core) requireAmong(x arith.Sum, values []arith.Sum) {
	least, greatest := values[0], values[0]
	for _, v := range values {
		switch {
		case !v.Form.Equal(least.Form):
			return
		case v.Const.Less(least.Const):
			least = v
		case greatest.Const.Less(v.Const):
			greatest = v
		}
	}
	c.require(c.minus(x, least), arith.Lower)
	c.require(c.minus(x, greatest), arith.Upper)
}

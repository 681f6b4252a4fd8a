package simplex

// The cheap steps from a rational solution toward an integer one: nudging a
// variable so that a row comes out whole, and the GCD test.

import (
	"github.com/meettypes/meet/smt/builtin/internal/arith"
	"github.com/meettypes/meet/smt/builtin/internal/sat"
)

// Fractional returns a variable, not a slack, whose value is no integer and
// cannot be made one by a nudge. It prefers one whose bounds are close. Or it
// returns a conflict, if some row has no solution in integers.
func (t *Tableau) Fractional() (x arith.Var, found bool, conflict sat.Conflict) {
	t.Meter.Spend(len(t.rows))
	var narrowest arith.Int
	for _, r := range t.rows {
		if !t.isFractional(r.basic) || t.nudge(r) {
			continue
		}
		if conflict := t.testGCD(r); conflict != nil {
			return 0, false, conflict
		}
	}
	for _, r := range t.rows {
		if !t.isFractional(r.basic) || t.columns[r.basic].definition != nil {
			continue
		}
		width := arith.Of(1 << 40)
		if b := &t.columns[r.basic].bounds; b[arith.Lower].Set && b[arith.Upper].Set {
			width = b[arith.Upper].Value.Sub(b[arith.Lower].Value)
		}
		if !found || width.Less(narrowest) {
			x, found, narrowest = r.basic, true, width
		}
	}
	return x, found, nil
}

func (t *Tableau) isFractional(x arith.Var) bool {
	return x != none && !t.columns[x].scale.Divides(t.columns[x].value)
}

// maxNudge is the furthest that a variable is moved to make a row whole.
const maxNudge = 8

func (t *Tableau) nudge(r row) bool {
	basic := &t.columns[r.basic]
	for _, term := range r.form {
		if t.Fixed(term.Var) || basic.scale.Divides(term.Coef) {
			continue
		}
		for step := int64(1); step <= maxNudge && arith.Of(step).Less(basic.scale); step++ {
			t.Meter.Spend(4 * basic.scale.Cost())
			for _, delta := range [...]arith.Int{arith.Of(step), arith.Of(-step)} {
				if basic.scale.Divides(basic.value.Add(delta.Mul(term.Coef))) && t.Shift(term.Var, t.columns[term.Var].value.Add(delta)) {
					return true
				}
			}
		}
	}
	return false
}

// testGCD checks that the fixed part of a row is a multiple of the greatest
// common divisor of the other coefficients.
func (t *Tableau) testGCD(r row) sat.Conflict {
	t.Meter.Spend(3 * r.form.Cost())
	divisor, fixed := t.columns[r.basic].scale, arith.Zero
	t.conflict = t.conflict[:0]
	for _, term := range r.form {
		if c := &t.columns[term.Var]; t.Fixed(term.Var) {
			fixed = fixed.Add(term.Coef.Mul(c.value))
			t.conflict = append(t.conflict, c.bounds[arith.Lower].Reason, c.bounds[arith.Upper].Reason)
		} else {
			divisor = divisor.GCD(term.Coef)
		}
	}
	if divisor.Divides(fixed) {
		return nil
	}
	return t.conflict
}

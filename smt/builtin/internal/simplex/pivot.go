package simplex

// Rows, and the search for values within all bounds. A basic variable that is
// out of bounds is mended by moving one other variable if that breaks nothing,
// which keeps the tableau sparse, and by a pivot otherwise. After a while the
// choices follow Bland's rule, newest variable first, so the search ends.

import (
	"slices"

	"github.com/meettypes/meet/smt/builtin/internal/arith"
	"github.com/meettypes/meet/smt/builtin/internal/sat"
	"github.com/meettypes/meet/smt/builtin/internal/store"
)

// addRow makes the dormant slack x basic.
func (t *Tableau) addRow(x arith.Var) {
	var r int32
	if n := len(t.spare); n > 0 {
		r, t.spare = t.spare[n-1], t.spare[:n-1]
	} else {
		r, t.rows = int32(len(t.rows)), append(store.Room(t.rows), row{})
	}
	c := &t.columns[x]
	scale, terms := arith.One, t.scratch[:0]
	for _, term := range c.definition {
		s := t.columns[term.Var].scale
		scale = scale.Mul(s.Floor(s.GCD(scale)))
	}
	for _, term := range c.definition {
		if y := &t.columns[term.Var]; y.row == none {
			terms = append(terms, arith.Term{Var: term.Var, Coef: term.Coef.Mul(scale)})
		} else {
			terms = terms.Scale(term.Coef.Mul(scale.Floor(y.scale)), t.rows[y.row].form)
		}
	}
	t.Meter.Spend(8 + 3*terms.Cost())
	t.scratch = terms
	t.rows[r].basic, c.row, c.dormant, c.savedIn = x, r, false, t.epoch
	t.setRow(r, scale, arith.Collect(terms))
}

// dropRow makes the slack x, which has no bounds, dormant.
func (t *Tableau) dropRow(x arith.Var) {
	c := &t.columns[x]
	if c.row == none {
		t.exchange(t.bestRow(x), x)
	}
	t.setRow(c.row, arith.One, nil)
	t.spare, t.rows[c.row].basic = append(t.spare, c.row), none
	c.row, c.dormant = none, true
}

// bestRow returns the row in which x is best made basic: a short one, whose
// basic variable is no slack.
func (t *Tableau) bestRow(x arith.Var) int32 {
	reluctance := func(r int32) int {
		if t.columns[t.rows[r].basic].definition == nil {
			return len(t.rows[r].form)
		}
		return len(t.columns) + len(t.rows[r].form)
	}
	return slices.MinFunc(t.columns[x].uses, func(a, b int32) int { return reluctance(a) - reluctance(b) })
}

// exchange makes x basic in row r, with as little change to the values as can be.
func (t *Tableau) exchange(r int32, x arith.Var) {
	leaving := t.rows[r].basic
	t.pivot(r, x, t.columns[leaving].clamp(t.Value(leaving)))
}

// setRow stores a copy of form as row r, in lowest terms, and brings the lists
// of uses and the basic variable's value up to date.
func (t *Tableau) setRow(r int32, scale arith.Int, form arith.Form) {
	if g := form.GCD(scale); !g.IsOne() {
		scale = scale.Floor(g)
		form.Divide(g)
	}
	row, value := &t.rows[r], arith.Zero
	old := row.form
	for _, term := range form {
		for ; len(old) > 0 && old[0].Var < term.Var; old = old[1:] {
			t.unuse(old[0].Var, r)
		}
		c := &t.columns[term.Var]
		if len(old) > 0 && old[0].Var == term.Var {
			old = old[1:]
		} else {
			c.uses = append(c.uses, r)
		}
		value = value.Add(term.Coef.Mul(c.value))
	}
	for _, term := range old {
		t.unuse(term.Var, r)
	}
	t.Meter.Spend(4 + 2*form.Cost() + value.Cost())
	row.form = append(row.form[:0], form...)
	t.save(row.basic)
	t.columns[row.basic].value, t.columns[row.basic].scale = value, scale
	t.suspect(row.basic)
}

func (t *Tableau) unuse(x arith.Var, r int32) {
	uses := t.columns[x].uses
	i := len(uses) - 1
	for uses[i] != r {
		i--
	}
	t.Meter.Spend(1 + (len(uses)-i)/16)
	uses[i], t.columns[x].uses = uses[len(uses)-1], uses[:len(uses)-1]
}

// pivot makes entering the basic variable of row r, and gives the one that
// leaves the value target.
func (t *Tableau) pivot(r int32, entering arith.Var, target arith.Int) {
	row := &t.rows[r]
	leaving, a := row.basic, row.form.Coef(entering)
	out, in := &t.columns[leaving], &t.columns[entering]
	sign := arith.Of(int64(a.Sign()))
	change := arith.Form{{Var: leaving, Coef: out.scale}, {Var: entering, Coef: a}}
	if entering < leaving {
		change[0], change[1] = change[1], change[0]
	}
	t.scratch = t.scratch[:0].Combine(sign, change, sign.Neg(), row.form)
	t.save(leaving)
	out.value, out.scale, out.row = target, arith.One, none
	row.basic, in.row = entering, r
	t.setRow(r, a.Abs(), t.scratch)

	for len(in.uses) > 0 {
		other := in.uses[len(in.uses)-1]
		form := t.rows[other].form
		b := form.Coef(entering)
		g := in.scale.GCD(b)
		factor := in.scale.Floor(g)
		t.scratch = t.scratch[:0].Combine(factor, form, b.Floor(g), row.form)
		at := t.scratch.Index(entering)
		t.setRow(other, t.columns[t.rows[other].basic].scale.Mul(factor), slices.Delete(t.scratch, at, at+1))
	}
}

// Check looks for values within all bounds. It gives up, and may be called
// again, once it has spent the given number of ticks.
func (t *Tableau) Check(ticks int64) (conflict sat.Conflict, finished bool) {
	deadline := t.Meter.Ticks + ticks
	for steps := 0; t.suspects.Len() > 0; {
		if t.Meter.Ticks > deadline {
			return nil, false
		}
		x := arith.Var(t.suspects.Pop())
		if int(x) >= len(t.columns) || t.columns[x].row == none {
			continue
		}
		c := &t.columns[x]
		side, broken := c.breaks(c.value)
		if !broken {
			continue
		}
		if !t.reachable(c, side) {
			t.suspect(x)
			return t.explain(c, side), true
		}
		steps++
		t.mend(c, side, steps > 50+2*len(t.active))
	}
	return nil, true
}

// reachable reports whether the bounds of the variables in its row let the basic
// variable c reach the bound that it breaks.
func (t *Tableau) reachable(c *column, side arith.Side) bool {
	var furthest arith.Int
	for _, term := range t.rows[c.row].form {
		b := &t.columns[term.Var].bounds[side.Opposite().Times(term.Coef)]
		if !b.Set {
			return true
		}
		furthest = furthest.Add(term.Coef.Mul(b.Value))
	}
	return !side.Beyond(furthest, c.bounds[side].Value.Mul(c.scale))
}

// mend brings the basic variable c within a bound that it breaks and can reach.
func (t *Tableau) mend(c *column, side arith.Side, bland bool) {
	target, form := c.bounds[side].Value, t.rows[c.row].form
	gap := target.Mul(c.scale).Sub(c.value)
	t.Meter.Spend(4 + 2*len(form))
	best, bestCost := arith.Var(none), 0
	for _, term := range slices.Backward(form) {
		y := &t.columns[term.Var]
		if b := &y.bounds[side.Opposite().Times(term.Coef)]; b.Set && b.Value.Equal(y.value) {
			continue
		}
		cost := 0
		if !bland {
			if _, delta := side.Divide(gap, term.Coef); len(y.uses) <= maxProbe && t.Shift(term.Var, y.value.Add(delta)) {
				return
			}
			if cost = len(y.uses); !term.Coef.IsUnit() {
				cost += 2
			}
		}
		if best == none || cost < bestCost {
			best, bestCost = term.Var, cost
		}
	}
	t.pivot(c.row, best, target)
}

// maxProbe is the most rows that are looked at to save a pivot.
const maxProbe = 16

// explain returns the bounds that keep c from the one that it breaks.
func (t *Tableau) explain(c *column, side arith.Side) sat.Conflict {
	t.conflict = append(t.conflict[:0], c.bounds[side].Reason)
	for _, term := range t.rows[c.row].form {
		t.conflict = append(t.conflict, t.columns[term.Var].bounds[side.Opposite().Times(term.Coef)].Reason)
	}
	return t.conflict
}

// Shift gives x a value, if x is not basic, and every variable that this changes
// ends within its bounds and, if it was an integer, an integer.
func (t *Tableau) Shift(x arith.Var, value arith.Int) bool {
	c := &t.columns[x]
	if _, broken := c.breaks(value); broken || c.row != none {
		return false
	}
	delta := value.Sub(c.value)
	for _, r := range c.uses {
		t.Meter.Spend(3 * delta.Cost())
		basic := &t.columns[t.rows[r].basic]
		next := basic.value.Add(delta.Mul(t.rows[r].form.Coef(x)))
		if _, broken := basic.breaks(next); broken || !basic.scale.Divides(next) && basic.scale.Divides(basic.value) {
			return false
		}
	}
	t.move(x, value)
	return true
}

// Reset makes every slack basic again, and gives the other variables the values
// within their bounds that are nearest to the given ones.
func (t *Tableau) Reset(values []arith.Int) {
	t.Meter.Spend(3 * len(t.columns))
	t.rows, t.spare = t.rows[:0], t.spare[:0]
	for x := range t.columns {
		t.save(arith.Var(x))
		c := &t.columns[x]
		c.value, c.scale, c.row, c.uses = c.clamp(values[x]), arith.One, none, c.uses[:0]
	}
	for _, x := range t.active {
		t.addRow(x)
	}
}

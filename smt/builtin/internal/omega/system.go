package omega

// A system of constraints, each a range for a normalised form, with the counts
// that say which variable is cheapest to eliminate.

import (
	"github.com/meettypes/meet/smt/builtin/internal/arith"
	"github.com/meettypes/meet/smt/builtin/internal/sat"
	"github.com/meettypes/meet/smt/builtin/internal/store"
)

// A proof is the set of given bounds that something follows from.
type proof struct {
	given       sat.Lit // True in a union
	left, right *proof
	visit       int
}

func union(a, b *proof) *proof {
	if a == nil || a == b {
		return b
	}
	if b == nil {
		return a
	}
	return &proof{left: a, right: b}
}

type bound struct {
	value arith.Int
	why   *proof
	set   bool
}

type constraint struct {
	form    arith.Form
	bounds  [2]bound
	retired bool
}

func (c *constraint) isEquation() bool {
	lower, upper := &c.bounds[arith.Lower], &c.bounds[arith.Upper]
	return lower.set && upper.set && lower.value.Equal(upper.value)
}

// reasons returns the proof of both bounds.
func (c *constraint) reasons() *proof {
	return union(c.bounds[arith.Lower].why, c.bounds[arith.Upper].why)
}

// usage describes the live constraints that mention a variable.
type usage struct {
	x                        arith.Var
	constraints              []*constraint // retired ones too
	terms                    int
	equations, unitEquations int
	bounds, steepBounds      [2]int // on each side; a steep one has a coefficient other than ±1
	stale                    bool
}

type system struct {
	*Problem
	constraints store.Table[*constraint]
	usages      []usage
	stale       []int32 // usages whose place in the queue is out of date
	queue       store.Heap
	refuted     bool
	refutation  *proof
}

// usage returns the record of x. A system owns the problem's index until it
// starts another system, after which it does not use it again.
func (s *system) usage(x arith.Var) (int32, *usage) {
	i := s.index[x]
	if int(i) >= len(s.usages) || s.usages[i].x != x {
		i, s.usages = int32(len(s.usages)), append(store.Room(s.usages), usage{x: x})
		s.index[x] = i
	}
	return i, &s.usages[i]
}

// count adds c to the usages of its variables, or with by = -1 takes it out.
func (s *system) count(c *constraint, by int) {
	s.meter.Spend(2 * len(c.form))
	equation := c.isEquation()
	for _, term := range c.form {
		i, u := s.usage(term.Var)
		if !u.stale {
			u.stale, s.stale = true, append(s.stale, i)
		}
		u.terms += by * len(c.form)
		if equation {
			if u.equations += by; term.Coef.IsUnit() {
				u.unitEquations += by
			}
			continue
		}
		for side := range c.bounds {
			if facing := arith.Side(side).Times(term.Coef); c.bounds[side].set {
				if u.bounds[facing] += by; !term.Coef.IsUnit() {
					u.steepBounds[facing] += by
				}
			}
		}
	}
}

func (s *system) refute(why *proof) {
	if !s.refuted {
		s.refuted, s.refutation = true, why
	}
}

// add adds bounds on a form, which it may modify but does not keep. Dividing by
// the coefficients' common divisor rounds the bounds inward: that is both the
// GCD test and a Chvátal–Gomory cut.
func (s *system) add(form arith.Form, bounds [2]bound) {
	s.meter.Spend(20 + 4*form.Cost())
	if len(form) == 0 {
		for side, b := range bounds {
			if b.set && arith.Side(side).Beyond(arith.Zero, b.value) {
				s.refute(b.why)
			}
		}
		return
	}
	divisor := form.Normalize()
	c := s.constraint(form)
	for side, b := range bounds {
		facing, value := arith.Side(side).Divide(b.value, divisor)
		if old := &c.bounds[facing]; b.set && (!old.set || facing.Beyond(old.value, value)) {
			*old = bound{value, b.why, true}
		}
	}
	s.count(c, 1)
	if lower, upper := &c.bounds[arith.Lower], &c.bounds[arith.Upper]; lower.set && upper.set && upper.value.Less(lower.value) {
		s.refute(c.reasons())
	}
}

// constraint returns the live constraint on a normalised form, not counted.
func (s *system) constraint(form arith.Form) *constraint {
	hash := form.Hash()
	if c := s.constraints.Find(hash, func(c **constraint) bool { return !(*c).retired && (*c).form.Equal(form) }); c != nil {
		s.count(*c, -1)
		return *c
	}
	c := &constraint{form: s.terms.Copy(form)}
	s.constraints.Add(hash, c)
	for _, term := range form {
		_, u := s.usage(term.Var)
		u.constraints = append(u.constraints, c)
	}
	return c
}

// mentioning returns the live constraints that mention x.
func (s *system) mentioning(x arith.Var) []*constraint {
	_, u := s.usage(x)
	live := u.constraints[:0]
	for _, c := range u.constraints {
		if !c.retired {
			live = append(live, c)
		}
	}
	u.constraints = live
	return live
}

// retire takes out the constraints that mention x, and returns them.
func (s *system) retire(x arith.Var) []*constraint {
	live := s.mentioning(x)
	for _, c := range live {
		c.retired = true
		s.count(c, -1)
	}
	_, u := s.usage(x)
	u.constraints = nil
	return live
}

// exact reports whether the rational shadow of x has only integer points that
// extend to x.
func (u *usage) exact() bool {
	return u.steepBounds[arith.Lower] == 0 || u.steepBounds[arith.Upper] == 0
}

// cost ranks a variable: first those whose elimination adds no constraint, by
// the number of terms to rewrite; then exact ones; then the rest.
func (u *usage) cost() float64 {
	const tier = 1e12
	lower, upper := float64(u.bounds[arith.Lower]), float64(u.bounds[arith.Upper])
	switch {
	case u.unitEquations > 0:
		return float64(u.terms)
	case u.equations > 0:
		return float64(4 * u.terms)
	case lower*upper == 0:
		return 0
	case !u.exact():
		return 2*tier + lower*upper
	case lower*upper > lower+upper:
		return tier + lower*upper
	}
	return float64(u.terms)
}

// cheapest returns the variable to eliminate next, or nil if none is left.
func (s *system) cheapest() *usage {
	s.meter.Spend(6 * len(s.stale))
	for _, i := range s.stale {
		s.usages[i].stale = false
		s.queue.Set(i, s.usages[i].cost())
	}
	s.stale = s.stale[:0]
	for s.queue.Len() > 0 {
		if u := &s.usages[s.queue.Pop()]; u.terms > 0 {
			return u
		}
	}
	return nil
}

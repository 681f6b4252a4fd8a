package omega

// A variable whose elimination is not exact. If its dark shadow has a solution,
// so has the system; if its real shadow has none, neither has the system. In
// between, any solution lies on one of a few planes close to a bound.

import (
	"slices"

	"github.com/meettypes/meet/smt/builtin/internal/arith"
)

// A family is the planes sign*form = value, value+1, …, value+count-1.
type family struct {
	half
	count arith.Int
}

func (s *system) split(x arith.Var) (Outcome, *proof) {
	near := s.mentioning(x)
	var live, far []*constraint
	for _, c := range s.constraints.Items {
		if c.retired {
			continue
		}
		if live = append(live, c); c.form.Coef(x).IsZero() {
			far = append(far, c)
		}
	}
	s.meter.Spend(len(s.constraints.Items))
	shadow := func(dark *proof) (Outcome, *proof) {
		sub := s.subsystem(far)
		sub.project(x, near, dark)
		return sub.solve()
	}

	dark := new(proof)
	outcome, why := shadow(dark)
	if outcome == Solved {
		s.choose(x, near)
	}
	if outcome != Refuted || !s.uses(why, dark) {
		return outcome, why
	}
	if outcome, why := shadow(nil); outcome != Solved {
		return outcome, why
	}

	families, count := splinters(halves(x, near))
	if c, width := narrowest(live); c != nil && !count.Less(width) {
		families = []family{{half{form: c.form, sign: arith.One, value: c.bounds[arith.Lower].value}, width}}
		why = c.reasons()
	}
	for _, f := range families {
		for i := arith.Zero; i.Less(f.count); i = i.Add(arith.One) {
			plane := bound{f.sign.Mul(f.value.Add(i)), new(proof), true}
			sub := s.subsystem(live)
			sub.addCopy(f.form, [2]bound{plane, plane})
			outcome, reason := sub.solve()
			if outcome != Refuted || !s.uses(reason, plane.why) {
				return outcome, reason
			}
			why = union(why, reason)
		}
	}
	return Refuted, why
}

func (p *Problem) subsystem(constraints []*constraint) *system {
	sub := &system{Problem: p}
	for _, c := range constraints {
		sub.addCopy(c.form, c.bounds)
	}
	return sub
}

func (p *Problem) uses(root, assumption *proof) bool {
	p.walk(root, func(*proof) {})
	return assumption.visit == p.visits
}

// splinters returns the planes, along the bounds of whichever side has fewer,
// that hold every solution outside the dark shadow, and how many there are.
func splinters(sides [2][]half) (best []family, fewest arith.Int) {
	for side, bounds := range sides {
		steepest := slices.MaxFunc(sides[1-side], func(a, b half) int { return a.size.Cmp(b.size) }).size
		var families []family
		var total arith.Int
		for _, h := range bounds {
			count := h.size.Sub(h.size.Ceil(steepest))
			families, total = append(families, family{h, count}), total.Add(count)
		}
		if side == 0 || total.Less(fewest) {
			best, fewest = families, total
		}
	}
	return best, fewest
}

// narrowest returns the constraint that allows the fewest values, and how many.
func narrowest(constraints []*constraint) (best *constraint, fewest arith.Int) {
	for _, c := range constraints {
		lower, upper := c.bounds[arith.Lower], c.bounds[arith.Upper]
		if width := upper.value.Sub(lower.value).Add(arith.One); lower.set && upper.set && (best == nil || width.Less(fewest)) {
			best, fewest = c, width
		}
	}
	return best, fewest
}

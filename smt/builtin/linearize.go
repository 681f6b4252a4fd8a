package builtin

// Incremental linearisation. Nearly every lemma about a product is one fact: if
// a is on a known side of α and b on a known side of β, the sign of (a-α)(b-β) is
// known, and that is linear in a, b and their product. At 0 it is the rule of
// signs, at ±1 monotonicity, at the factors' bounds McCormick's envelope, and at
// the solution itself a tangent plane. Each round adds the simplest kind that
// the solution breaks.

import (
	"slices"

	"github.com/meettypes/meet/smt/builtin/internal/arith"
	"github.com/meettypes/meet/smt/builtin/internal/sat"
)

type refinement struct {
	rounds, invented int
	asserted         int // the number of integer variables when the search began
	// hints are decided before anything else. They keep the factors small, and
	// hold one factor of each wrong product still, which makes it linear.
	hints []sat.Lit
}

const (
	maxRounds   = 120
	lateRound   = 80  // the rarer lemmas wait until then, so as not to crowd out the others
	maxLemmas   = 200 // in one round, from the products that are only implied
	maxInvented = 24  // monomials that occur in no assertion
	maxFactor   = 4   // words in a value at which a tangent is taken
)

func (c *core) followHint() bool {
	c.meter.Spend(len(c.hints) / 4)
	i := slices.IndexFunc(c.hints, c.bools.IsFree)
	if i >= 0 {
		c.bools.Assume(c.hints[i])
	}
	return i >= 0
}

// A sample is a product with the values that the solution gives its parts.
type sample struct {
	product
	x, y, z arith.Int
}

func (c *core) sample(p product) (s sample, right bool) {
	s = sample{p, c.ints.Eval(p.a), c.ints.Eval(p.b), c.ints.Eval(p.value)}
	c.meter.Spend(5 + s.x.Cost() + s.y.Cost())
	return s, s.x.Mul(s.y).Equal(s.z)
}

// refineProducts reports whether the solution gets every product right, perhaps
// after moving it. If not, it queues lemmas, unless it is time to give up.
func (c *core) refineProducts() bool {
	wrong := c.wrongProducts()
	if len(wrong) == 0 {
		return true
	}
	if c.rounds++; c.rounds > maxRounds {
		return false
	}
	c.hints = c.hints[:0]
	for _, s := range wrong {
		c.signLemmas(s)
	}
	if len(c.lemmas) == 0 {
		c.impliedLemmas(wrong)
	}
	if len(c.lemmas) == 0 || c.rounds%8 == 0 {
		for _, s := range wrong {
			c.boundLemmas(s)
			c.tangentLemmas(s)
		}
	}
	if c.rounds > lateRound {
		for _, s := range wrong {
			c.parityLemma(s)
		}
	}
	return false
}

// wrongProducts corrects the products that nothing else holds in place, and
// returns those that are still wrong.
func (c *core) wrongProducts() (wrong []sample) {
	for _, p := range c.products.Items {
		if s, right := c.sample(p); p.defining && !right && s.x.Words()+s.y.Words() <= maxWords {
			c.ints.Shift(p.value.Form[0].Var, s.x.Mul(s.y))
		}
	}
	for _, p := range c.products.Items {
		if s, right := c.sample(p); !right {
			wrong = append(wrong, s)
		}
	}
	return wrong
}

// corner queues the lemmas for (a-α)(b-β) that the sample breaks.
func (c *core) corner(s sample, α, β arith.Int) {
	c.meter.Spend(8 * s.z.Cost())
	dx, dy := s.x.Cmp(α), s.y.Cmp(β)
	have := s.z.Sub(β.Mul(s.x)).Sub(α.Mul(s.y)).Add(α.Mul(β)).Sign()
	if have == 0 || have == dx*dy {
		return
	}
	gap := c.plus(c.plus(s.value, β.Neg(), s.a), α.Neg(), s.b).Plus(α.Mul(β))
	for sideA := range arith.Upper + 1 {
		for sideB := range arith.Upper + 1 {
			if side := sideA ^ sideB; !sideA.Beyond(s.x, α) && !sideB.Beyond(s.y, β) && side.Beyond(arith.Of(int64(have)), arith.Zero) {
				c.lemma(c.compare(s.a.Plus(α.Neg()), sideA).Not(), c.compare(s.b.Plus(β.Neg()), sideB).Not(), c.compare(gap, side))
			}
		}
	}
}

// signLemmas queues the rule of signs and monotonicity, or for a square that it
// lies above the line through two neighbouring points, if the sample breaks them.
func (c *core) signLemmas(s sample) {
	before := len(c.lemmas)
	if s.a.Equal(s.b) && s.z.Less(s.x.Abs()) {
		c.secant(s, arith.Zero)
		c.secant(s, arith.MinusOne)
		return
	}
	if c.corner(s, arith.Zero, arith.Zero); len(c.lemmas) == before {
		c.corner(s, arith.Of(int64(s.x.Sign())), arith.Of(int64(s.y.Sign())))
	}
}

// secant queues (a-α)(a-α-1) >= 0 for the square of a.
func (c *core) secant(s sample, α arith.Int) {
	next := α.Add(arith.One)
	c.lemma(c.atLeast(c.plus(s.value, α.Add(next).Neg(), s.a), α.Mul(next).Neg()))
}

// parityLemma queues that a square is even just when its root is, if the sample
// breaks that.
func (c *core) parityLemma(s sample) {
	two := arith.Of(2)
	if s.a.Equal(s.b) && s.z.Sub(s.x).Mod(two).Sign() != 0 && c.invented < maxInvented {
		c.invented++
		above, below := c.zero(c.plus(c.minus(s.value, s.a), two, c.fresh()))
		c.lemma(above)
		c.lemma(below)
	}
}

// limits returns the asserted bounds of a sum that is not constant.
func (c *core) limits(s arith.Sum) (values []arith.Int) {
	x, k := c.name(s.Form)
	for side := range arith.Upper + 1 {
		if b := c.ints.Bound(x, side); b.Set {
			values = append(values, b.Value.Mul(k).Add(s.Const))
		}
	}
	return slices.CompactFunc(values, arith.Int.Equal)
}

func (c *core) boundLemmas(s sample) {
	for _, α := range c.limits(s.a) {
		for _, β := range c.limits(s.b) {
			c.corner(s, α, β)
		}
	}
}

func (c *core) tangentLemmas(s sample) {
	if s.x.Words() > maxFactor || s.y.Words() > maxFactor {
		return
	}
	if s.a.Equal(s.b) && s.z.Less(s.x.Mul(s.x)) {
		c.secant(s, s.x)
		c.secant(s, s.x.Sub(arith.One))
	}
	c.corner(s, s.x, s.y)
	if !s.defining {
		return
	}
	// Hold the smaller factor still, or every third round the larger.
	if s.y.Abs().Less(s.x.Abs()) != (c.rounds%3 == 0) {
		s.a, s.b, s.x, s.y = s.b, s.a, s.y, s.x
	}
	lower, upper := c.zero(s.a.Plus(s.x.Neg()))
	above, below := c.zero(c.plus(s.value, s.x.Neg(), s.b))
	c.lemma(lower.Not(), upper.Not(), above)
	c.lemma(lower.Not(), upper.Not(), below)
	box := arith.Of(2 << (c.rounds / 6))
	for _, factor := range [...]arith.Sum{s.a, s.b} {
		c.hints = slices.Insert(c.hints, 0, c.atMost(factor, box), c.atLeast(factor, box.Neg()))
	}
	c.hints = append(c.hints, lower, upper)
}

package builtin

// Products that no assertion mentions, but whose values are sums of known
// monomials: the difference of two products with a common factor, the
// difference of two squares, the square of a sum, and a constraint times a factor
// or another constraint. Their signs give the order between products, and congruence.

import (
	"slices"

	"github.com/meettypes/meet/smt/builtin/internal/arith"
)

// maxConstraints is how many constraints are tried as factors in one round.
const maxConstraints = 48

func (c *core) impliedLemmas(wrong []sample) {
	wrong = wrong[:min(len(wrong), maxConstraints)]
	for _, s := range wrong {
		for _, q := range c.products.Items {
			c.compareProducts(s.product, q)
		}
	}
	var factors []arith.Var
	for _, s := range wrong {
		for _, t := range slices.Concat(s.a.Form, s.b.Form) {
			factors = c.appendFactors(append(factors, t.Var), t.Var)
		}
	}
	slices.Sort(factors)
	factors = slices.Compact(factors)
	constraints, equations := c.constraintsOn(factors)
	for i, a := range constraints {
		for _, x := range factors {
			c.tryExpansion(a, c.single(x))
		}
		for _, b := range constraints[:i+1] {
			c.tryExpansion(a, b)
		}
	}
	for _, e := range equations {
		for _, x := range factors {
			if len(c.lemmas) == 0 {
				c.multiplyEquation(e, c.single(x))
			}
		}
	}
}

func (c *core) tryProduct(a, b, value arith.Sum) {
	if s, right := c.sample(product{a: a, b: b, value: value}); !right && len(c.lemmas) < maxLemmas {
		before := len(c.lemmas)
		if c.signLemmas(s); len(c.lemmas) == before && c.rounds > lateRound {
			// Two quotients by one divisor usually differ by little.
			c.corner(s, arith.Zero, nearZero(s.y))
		}
	}
}

// nearZero returns the number from -2 to 2 that is nearest to n.
func nearZero(n arith.Int) arith.Int {
	if arith.One.Less(n.Abs()) {
		return arith.Of(2 * int64(n.Sign()))
	}
	return n
}

func (c *core) tryExpansion(a, b arith.Sum) {
	mark := c.terms.Mark()
	before := len(c.lemmas)
	if value, ok := c.expand(a, b, false); ok {
		c.tryProduct(a, b, value)
	}
	if len(c.lemmas) == before {
		c.terms.Release(mark)
	}
}

func (c *core) compareProducts(p, q product) {
	c.meter.Spend(6)
	if p.a.Equal(p.b) && q.a.Equal(q.b) {
		c.tryProduct(c.minus(p.a, q.a), c.plus(p.a, arith.One, q.a), c.minus(p.value, q.value))
		if c.rounds > lateRound {
			for _, root := range [...]arith.Sum{c.minus(p.a, q.a), c.plus(p.a, arith.One, q.a)} {
				c.tryExpansion(root, root)
			}
		}
		return
	}
	for range 2 {
		for range 2 {
			if p.a.Equal(q.a) && !p.b.Equal(q.b) {
				c.tryProduct(p.a, c.minus(p.b, q.b), c.minus(p.value, q.value))
			}
			q.a, q.b = q.b, q.a
		}
		p.a, p.b = p.b, p.a
	}
	if c.equalNow(p.a, q.b) {
		q.a, q.b = q.b, q.a
	}
	if c.equalNow(p.a, q.a) && c.equalNow(p.b, q.b) && !c.equalNow(p.value, q.value) && len(c.lemmas) < maxLemmas {
		c.congruent([]arith.Sum{p.a, p.b}, []arith.Sum{q.a, q.b}, p.value, q.value)
	}
}

// constraintsOn returns the newest short constraints that mention one of the
// variables, each as a sum that is 0 at its bound, and those that are equations.
func (c *core) constraintsOn(variables []arith.Var) (all, equations []arith.Sum) {
	mentioned := func(t arith.Term) bool {
		_, found := slices.BinarySearch(variables, t.Var)
		return found || c.columns[t.Var].factors != nil
	}
	for _, x := range slices.Backward(slices.Collect(c.ints.Bounded())) {
		form := c.ints.Definition(x)
		if len(all) >= maxConstraints || len(form) > 6 || !slices.ContainsFunc(form, mentioned) || c.isLemmaSlack(x) {
			continue
		}
		for _, limit := range c.limits(arith.Sum{Form: form}) {
			all = append(all, arith.Sum{Form: form, Const: limit.Neg()})
		}
		if c.ints.Fixed(x) {
			equations = append(equations, all[len(all)-1])
		}
	}
	return all, equations
}

// isLemmaSlack reports whether x was made by this search, not by an assertion.
func (c *core) isLemmaSlack(x arith.Var) bool { return int(x) >= c.asserted }

// multiplyEquation queues that e = 0 gives e*x = 0, with new monomials if need
// be, provided that some monomial of e*x is known already.
func (c *core) multiplyEquation(e, x arith.Sum) {
	known := 0
	for _, t := range e.Form {
		if _, ok := c.expand(arith.Sum{Form: arith.Form{t}}, x, false); ok {
			known++
		}
	}
	if missing := len(e.Form) - known; known == 0 || missing == 0 || c.invented+missing > maxInvented {
		return
	}
	if value, ok := c.expand(e, x, true); ok {
		c.invented += len(e.Form) - known
		c.congruent([]arith.Sum{e}, []arith.Sum{{}}, value, arith.Sum{})
	}
}

package builtin

// Products. A product of sums is multiplied out, and each monomial is a
// variable, so polynomials that are equal get the same sum. The factors as they
// were written are kept too, since their signs are often what a proof needs.

import (
	"slices"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/builtin/internal/arith"
	"github.com/meettypes/meet/smt/builtin/internal/store"
)

// A product says that a * b = value.
type product struct {
	a, b, value arith.Sum
	// defining is set if value is a variable that nothing else gives a meaning.
	defining bool
}

// Products past these sizes are not multiplied out.
const (
	maxExpansion = 64
	maxDegree    = 8
)

func words(s arith.Sum) int {
	n := s.Const.Words()
	for _, t := range s.Form {
		n = max(n, t.Coef.Words())
	}
	return n
}

func (c *core) multiply(a, b arith.Sum) arith.Sum {
	if b.IsConstant() {
		a, b = b, a
	}
	if m, n := words(a), words(b); m > 0 && n > 0 && m+n > maxWords {
		c.lossy = true
		value, _ := c.derive(key{op: smt.OpMul, a: a, b: b})
		return value
	}
	if a.IsConstant() {
		c.meter.Spend(a.Const.Cost() + b.Const.Cost())
		return c.scale(a.Const, b)
	}
	if a.Hash() > b.Hash() {
		a, b = b, a
	}
	if p := c.findProduct(a, b); p != nil {
		return p.value
	}
	value, ok := c.expand(a, b, true)
	if !ok {
		value = c.fresh()
	}
	if c.findProduct(a, b) == nil {
		c.addProduct(product{a, b, value, !ok})
	}
	return value
}

func (c *core) addProduct(p product) { c.products.Add(p.a.Hash()+p.b.Hash(), p) }

func (c *core) findProduct(a, b arith.Sum) *product {
	c.meter.Spend(10)
	return c.products.Find(a.Hash()+b.Hash(), func(p *product) bool {
		return p.a.Equal(a) && p.b.Equal(b) || p.a.Equal(b) && p.b.Equal(a)
	})
}

// expand multiplies a and b out, unless the result would be too large or, if
// create is not set, would need a new monomial.
func (c *core) expand(a, b arith.Sum, create bool) (arith.Sum, bool) {
	if len(a.Form)*len(b.Form) > maxExpansion || c.degree(a)+c.degree(b) > maxDegree {
		return arith.Sum{}, false
	}
	start := len(c.pending)
	for _, s := range a.Form {
		for _, t := range b.Form {
			var buffer [maxDegree]arith.Var
			factors := c.appendFactors(c.appendFactors(buffer[:0], s.Var), t.Var)
			slices.Sort(factors)
			m, ok := c.monomial(factors, create)
			if !ok {
				c.pending = c.pending[:start]
				return arith.Sum{}, false
			}
			c.meter.Spend(s.Coef.Cost() + t.Coef.Cost())
			c.pending = append(c.pending, arith.Term{Var: m, Coef: s.Coef.Mul(t.Coef)})
		}
	}
	c.pending = arith.Form(c.pending).Scale(a.Const, b.Form).Scale(b.Const, a.Form)
	return arith.Sum{Form: c.collect(start), Const: a.Const.Mul(b.Const)}, true
}

func (c *core) degree(s arith.Sum) int {
	degree := 1
	for _, t := range s.Form {
		degree = max(degree, len(c.columns[t.Var].factors))
	}
	return degree
}

func (c *core) appendFactors(dst []arith.Var, x arith.Var) []arith.Var {
	if factors := c.columns[x].factors; factors != nil {
		return append(dst, factors...)
	}
	return append(dst, x)
}

// monomial returns the variable for a product of variables, given in order.
func (c *core) monomial(factors []arith.Var, create bool) (arith.Var, bool) {
	if len(factors) == 1 {
		return factors[0], true
	}
	c.meter.Spend(8)
	var hash uint64
	for _, x := range factors {
		hash = store.Mix(hash, uint64(x)+1)
	}
	if m := c.monomials.Find(hash, func(m *arith.Var) bool { return slices.Equal(c.columns[*m].factors, factors) }); m != nil {
		return *m, true
	}
	if !create {
		return 0, false
	}
	left, right := splitFactors(factors)
	a, _ := c.monomial(left, true)
	b, _ := c.monomial(right, true)
	m := c.newColumn(nil)
	c.columns[m].factors = slices.Clone(factors)
	c.monomials.Add(hash, m)
	c.addProduct(product{c.single(a), c.single(b), c.single(m), true})
	return m, true
}

// splitFactors divides factors in two so as to bring out squares: into equal
// halves, or else into one that occurs an odd number of times and the rest.
func splitFactors(factors []arith.Var) (left, right []arith.Var) {
	for i := 0; i < len(factors); i += 2 {
		if i+1 == len(factors) || factors[i] != factors[i+1] {
			return []arith.Var{factors[i]}, slices.Concat(factors[:i], factors[i+1:])
		}
		left = append(left, factors[i])
	}
	return left, left
}

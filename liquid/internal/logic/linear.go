package logic

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/meettypes/meet/smt"
)

// A Linear is Const plus a sum of monomials, which are sorted and have distinct atoms.
type Linear struct {
	Monomials []Monomial
	Const     int64
}

// A Monomial is a non-zero multiple of an atom: a variable, or any term that
// is not itself taken apart, such as a product or a very large constant.
type Monomial struct {
	Coef int64
	Atom *smt.Term
}

// maxMonomials bounds the sums that are taken apart, so that building a long
// sum one operand at a time takes linear time.
const maxMonomials = 32

// Linearize returns t as a sum. It is exact: where a coefficient would
// overflow, the term stays an atom.
func Linearize(t *smt.Term) Linear {
	visits := 8 * maxMonomials
	if l, ok := linearize(t, &visits); ok {
		return l
	}
	return Linear{Monomials: []Monomial{{1, t}}}
}

func linearize(t *smt.Term, visits *int) (sum Linear, ok bool) {
	if *visits--; *visits < 0 {
		return sum, false
	}
	if n, small := t.Int64(); small {
		return Linear{Const: n}, n != math.MinInt64
	}
	add := func(operand *smt.Term, k int64) bool {
		l, ok := linearize(operand, visits)
		if ok {
			sum, ok = sum.Plus(k, l)
		}
		return ok && len(sum.Monomials) <= maxMonomials
	}
	args := t.Args()
	switch t.Op() {
	case smt.OpNeg:
		ok = add(args[0], -1)
		return sum, ok
	case smt.OpSub:
		ok = add(args[0], 1) && add(args[1], -1)
		return sum, ok
	case smt.OpAdd:
		ok = !slices.ContainsFunc(args, func(a *smt.Term) bool { return !add(a, 1) })
		return sum, ok
	case smt.OpMul:
		for i, a := range args {
			if k, small := a.Int64(); small {
				ok = add(args[1-i], k)
				return sum, ok
			}
		}
	}
	return Linear{Monomials: []Monomial{{1, t}}}, true
}

// Plus returns l + k*m, and false if that overflows.
func (l Linear) Plus(k int64, m Linear) (Linear, bool) {
	c, ok := MulAdd(l.Const, k, m.Const)
	sum := Linear{Const: c, Monomials: make([]Monomial, 0, len(l.Monomials)+len(m.Monomials))}
	rest := l.Monomials
	for _, b := range m.Monomials {
		for len(rest) > 0 && compareAtoms(rest[0].Atom, b.Atom) < 0 {
			sum.Monomials, rest = append(sum.Monomials, rest[0]), rest[1:]
		}
		var have int64
		if len(rest) > 0 && smt.Equal(rest[0].Atom, b.Atom) {
			have, rest = rest[0].Coef, rest[1:]
		}
		coef, fits := MulAdd(have, k, b.Coef)
		if ok = ok && fits; coef != 0 {
			sum.Monomials = append(sum.Monomials, Monomial{coef, b.Atom})
		}
	}
	sum.Monomials = append(sum.Monomials, rest...)
	return sum, ok
}

// Difference returns a - b as a sum, and false if that overflows.
func Difference(a, b *smt.Term) (Linear, bool) { return Linearize(a).Plus(-1, Linearize(b)) }

func compareAtoms(a, b *smt.Term) int {
	return cmp.Or(cmp.Compare(a.Name(), b.Name()), cmp.Compare(a.Hash(), b.Hash()))
}

// Term returns l as a person would write it, with the positive parts first.
func (l Linear) Term() *smt.Term {
	scaled := func(k int64, atom *smt.Term) *smt.Term {
		if k == 1 {
			return atom
		}
		return smt.Mul(smt.Int(k), atom)
	}
	var parts []*smt.Term
	for _, m := range l.Monomials {
		if m.Coef > 0 {
			parts = append(parts, scaled(m.Coef, m.Atom))
		}
	}
	if l.Const > 0 {
		parts = append(parts, smt.Int(l.Const))
	}
	var sum *smt.Term
	if len(parts) > 0 {
		sum = smt.Add(parts...)
	}
	for _, m := range l.Monomials {
		switch {
		case m.Coef > 0:
		case sum != nil:
			sum = smt.Sub(sum, scaled(-m.Coef, m.Atom))
		case m.Coef == -1:
			sum = smt.Neg(m.Atom)
		default:
			sum = scaled(m.Coef, m.Atom)
		}
	}
	switch {
	case sum == nil:
		return smt.Int(l.Const)
	case l.Const < 0:
		return smt.Sub(sum, smt.Int(-l.Const))
	}
	return sum
}

// MulAdd returns a + k*b, and false unless it and its negation fit.
func MulAdd(a, k, b int64) (int64, bool) {
	const half = 1 << 31
	product := k * b
	if k <= -half || k >= half || b <= -half || b >= half {
		hi, lo := bits.Mul64(magnitude(k), magnitude(b))
		if hi != 0 || lo > math.MaxInt64 {
			return 0, false
		}
	}
	sum := a + product
	return sum, (sum > a) == (product > 0) && sum != math.MinInt64
}

func magnitude(n int64) uint64 {
	if n < 0 {
		return -uint64(n)
	}
	return uint64(n)
}

// Symbolic integers are linear sums of atoms, so a counter that has been through
// a loop a thousand times is still x - 1000. An atom is a variable of the input,
// or a product, quotient or remainder that is not linear. A comparison becomes a
// bound on a sum in lowest terms, and bounds on one sum merge into an interval.

package refute

import (
	"cmp"
	"math/big"
	"slices"
	"strconv"

	"github.com/meettypes/meet/smt"
)

type atom struct {
	term      *smt.Term
	variables []variable
}

func (v variable) term() *smt.Term {
	return smt.Var("x"+strconv.FormatUint(uint64(v), 36), smt.IntSort)
}

type monomial struct {
	atom   *atom
	factor *big.Int
}

// A linear is a constant plus monomials, which are ordered by their atoms' hashes.
// Neither it nor its integers are ever changed.
type linear struct {
	monomials []monomial
	constant  *big.Int
}

var zero, one, minusOne = big.NewInt(0), big.NewInt(1), big.NewInt(-1)

func constant(n *big.Int) linear { return linear{constant: n} }

func (a *atom) linear() linear { return linear{[]monomial{{a, one}}, zero} }

func product(a, b *big.Int) *big.Int {
	switch {
	case a == one || b == zero:
		return b
	case b == one || a == zero:
		return a
	}
	return new(big.Int).Mul(a, b)
}

func sum(a, b *big.Int) *big.Int { return new(big.Int).Add(a, b) }

// plus returns l + k*m.
func (l linear) plus(k *big.Int, m linear) linear {
	result := linear{l.monomials, sum(l.constant, product(k, m.constant))}
	if len(m.monomials) == 0 || k.Sign() == 0 {
		return result
	}
	rest := l.monomials
	result.monomials = make([]monomial, 0, len(rest)+len(m.monomials))
	for _, next := range m.monomials {
		next.factor = product(k, next.factor)
		before, same := slices.BinarySearchFunc(rest, next, func(a, b monomial) int { return cmp.Compare(a.atom.term.Hash(), b.atom.term.Hash()) })
		result.monomials, rest = append(result.monomials, rest[:before]...), rest[before:]
		if same {
			next.factor, rest = sum(next.factor, rest[0].factor), rest[1:]
		}
		if next.factor.Sign() != 0 {
			result.monomials = append(result.monomials, next)
		}
	}
	result.monomials = append(result.monomials, rest...)
	return result
}

func (l linear) times(k *big.Int) linear { return constant(zero).plus(k, l) }

func (l linear) term() *smt.Term {
	var terms []*smt.Term
	for _, m := range l.monomials {
		if m.factor.Cmp(one) == 0 {
			terms = append(terms, m.atom.term)
		} else {
			terms = append(terms, smt.Mul(smt.BigInt(m.factor), m.atom.term))
		}
	}
	if l.constant.Sign() != 0 {
		terms = append(terms, smt.BigInt(l.constant))
	}
	return smt.Add(terms...)
}

// variablesOf returns the variables of some sums, each once.
func variablesOf(sums ...linear) (all []variable) {
	for _, l := range sums {
		for _, m := range l.monomials {
			all = append(all, m.atom.variables...)
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// lowestTerms rewrites l = 0, or l <= 0, as a bound on a sum whose factors have
// no common divisor and begin with a positive one. The bound is nil if l is
// never 0, and the condition is the negation of the one given if reversed.
func (l linear) lowestTerms(equal bool) (monomials []monomial, bound *big.Int, reversed bool) {
	if l.monomials[0].factor.Cmp(one) == 0 {
		return l.monomials, new(big.Int).Neg(l.constant), false
	}
	divisor := new(big.Int)
	for _, m := range l.monomials {
		divisor.GCD(nil, nil, divisor, m.factor)
	}
	signed := product(divisor, big.NewInt(int64(l.monomials[0].factor.Sign())))
	for _, m := range l.monomials {
		monomials = append(monomials, monomial{m.atom, new(big.Int).Quo(m.factor, signed)})
	}
	bound = new(big.Int).Neg(l.constant)
	switch {
	case equal:
		if _, remainder := bound.QuoRem(bound, signed, new(big.Int)); remainder.Sign() != 0 {
			return nil, nil, false
		}
	case signed.Sign() > 0:
		bound.Div(bound, divisor)
	default:
		bound.Div(sum(l.constant, minusOne), divisor)
		reversed = true
	}
	return monomials, bound, reversed
}

// A form is a sum in lowest terms. There is one for each hash.
type form struct {
	atom
	hash uint64
	// known is what the run or query with this stamp has established.
	known interval
	stamp int
}

// at returns what is known of f under a stamp, which is nothing at first.
func (f *form) at(stamp int) *interval {
	if f.stamp != stamp {
		f.stamp, f.known = stamp, interval{holes: f.known.holes[:0]}
	}
	return &f.known
}

// A condition says whether form = bound, or whether form <= bound.
type condition struct {
	form         *form
	bound        *big.Int
	equal, holds bool
}

func (c condition) negated() condition {
	c.holds = !c.holds
	return c
}

func (c condition) hash() uint64 {
	var flags uint64
	if c.equal {
		flags |= 1
	}
	if c.holds {
		flags |= 2
	}
	return mix(mix(c.form.hash, hashBig(c.bound)), flags)
}

// An interval is the integers from low to high, apart from some holes, which are
// sorted. A nil end is infinite, and no end is a hole.
type interval struct {
	low, high *big.Int
	holes     []*big.Int
}

func (v *interval) hole(n *big.Int) (int, bool) {
	return slices.BinarySearchFunc(v.holes, n, (*big.Int).Cmp)
}

func (v *interval) contains(n *big.Int) bool {
	_, hole := v.hole(n)
	return !hole && (v.low == nil || v.low.Cmp(n) <= 0) && (v.high == nil || n.Cmp(v.high) <= 0)
}

// implies reports whether c is true throughout v.
func (v *interval) implies(c condition) bool {
	switch {
	case c.equal && c.holds:
		return v.low != nil && v.high != nil && v.low.Cmp(c.bound) == 0 && v.high.Cmp(c.bound) == 0
	case c.equal:
		return !v.contains(c.bound)
	case c.holds:
		return v.high != nil && v.high.Cmp(c.bound) <= 0
	}
	return v.low != nil && v.low.Cmp(c.bound) > 0
}

// restrict keeps the part of v where c is true, which must not be empty.
func (v *interval) restrict(c condition) {
	switch {
	case v.implies(c):
		return
	case c.equal && c.holds:
		v.low, v.high = c.bound, c.bound
	case c.equal:
		i, _ := v.hole(c.bound)
		v.holes = slices.Insert(v.holes, i, c.bound)
	case c.holds:
		v.high = c.bound
	default:
		v.low = sum(c.bound, one)
	}
	v.low, v.high = v.skipHoles(v.low, one), v.skipHoles(v.high, minusOne)
}

func (v *interval) skipHoles(n, direction *big.Int) *big.Int {
	for n != nil {
		if _, hole := v.hole(n); !hole {
			break
		}
		n = sum(n, direction)
	}
	return n
}

// least returns a member of v that is near to 0.
func (v *interval) least() *big.Int {
	switch {
	case v.low != nil && v.low.Sign() >= 0:
		return v.low
	case v.high != nil && v.high.Sign() <= 0:
		return v.high
	}
	up, down := v.skipHoles(zero, one), v.skipHoles(zero, minusOne)
	if up.CmpAbs(down) <= 0 {
		return up
	}
	return down
}

// formula says that t is in v.
func (v *interval) formula(t *smt.Term) *smt.Term {
	var all []*smt.Term
	if v.low != nil && v.high != nil && v.low.Cmp(v.high) == 0 {
		return smt.Eq(t, smt.BigInt(v.low))
	}
	if v.low != nil {
		all = append(all, smt.Ge(t, smt.BigInt(v.low)))
	}
	if v.high != nil {
		all = append(all, smt.Le(t, smt.BigInt(v.high)))
	}
	for _, n := range v.holes {
		if (v.low == nil || v.low.Cmp(n) < 0) && (v.high == nil || n.Cmp(v.high) < 0) {
			all = append(all, smt.Ne(t, smt.BigInt(n)))
		}
	}
	return smt.And(all...)
}

package arith

import (
	"cmp"
	"math/big"
	"math/bits"
)

// An Int is an immutable integer of any size. Its zero value is 0. Each number
// has one representation, so == is exact when either side is known to be small.
type Int struct {
	small int64    // the value if it is below wordLimit in size, else its sign times wordLimit
	large *big.Int // the value otherwise
}

// wordLimit leaves room for the sum of any two small numbers.
const wordLimit = 1 << 61

// The commonest constants. They are never assigned to.
var (
	Zero     = Int{}
	One      = Int{small: 1}
	MinusOne = Int{small: -1}
)

func isSmall(n int64) bool { return uint64(n+wordLimit-1) < 2*wordLimit-1 }

// Of returns n.
func Of(n int64) Int {
	if isSmall(n) {
		return Int{small: n}
	}
	return OfBig(big.NewInt(n))
}

// OfBig returns n, which must not be modified afterwards.
func OfBig(n *big.Int) Int {
	if n.IsInt64() && isSmall(n.Int64()) {
		return Int{small: n.Int64()}
	}
	return Int{int64(n.Sign()) * wordLimit, n}
}

// Int64 returns a, if it is held in a word.
func (a Int) Int64() (int64, bool) { return a.small, a.large == nil }

// Big returns a in a form that must not be modified.
func (a Int) Big() *big.Int {
	if a.large != nil {
		return a.large
	}
	return big.NewInt(a.small)
}

func (a Int) String() string { return a.Big().String() }

// IsZero reports whether a is 0.
func (a Int) IsZero() bool { return a.small == 0 }

// IsOne reports whether a is 1.
func (a Int) IsOne() bool { return a.small == 1 }

// IsUnit reports whether a is 1 or -1.
func (a Int) IsUnit() bool { return a.small == 1 || a.small == -1 }

// Sign returns -1, 0 or 1.
func (a Int) Sign() int { return int(a.small>>63) | int(uint64(-a.small)>>63) }

// Words returns the number of 64-bit words that a needs, or 0 if it is small.
func (a Int) Words() int {
	if a.large == nil {
		return 0
	}
	return (a.large.BitLen() + 63) / 64
}

// Cost returns the ticks that one operation on numbers like a takes.
func (a Int) Cost() int {
	if a.large == nil {
		return 1
	}
	n := min(a.Words(), 1<<12)
	return 20 + 4*n + n*n/8
}

// Hash returns a hash of a.
func (a Int) Hash() uint64 {
	if a.large == nil {
		return uint64(a.small)
	}
	return uint64(uint32(a.large.Bits()[0])) + uint64(a.large.BitLen())<<32
}

// Cmp returns the sign of a - b.
func (a Int) Cmp(b Int) int {
	if a.large == nil || b.large == nil {
		return cmp.Compare(a.small, b.small)
	}
	return a.large.Cmp(b.large)
}

// Less reports whether a < b.
func (a Int) Less(b Int) bool { return a.Cmp(b) < 0 }

// Equal reports whether a = b.
func (a Int) Equal(b Int) bool {
	return a.small == b.small && (a.large == nil || a.large.Cmp(b.large) == 0)
}

// Neg returns -a.
func (a Int) Neg() Int {
	if a.large == nil {
		return Int{small: -a.small}
	}
	return Zero.slowly((*big.Int).Sub, a)
}

// Abs returns the size of a.
func (a Int) Abs() Int {
	if a.small < 0 {
		return a.Neg()
	}
	return a
}

// Add returns a + b.
func (a Int) Add(b Int) Int {
	if sum := a.small + b.small; a.large == nil && b.large == nil && isSmall(sum) {
		return Int{small: sum}
	}
	return a.slowly((*big.Int).Add, b)
}

// Sub returns a - b.
func (a Int) Sub(b Int) Int {
	if difference := a.small - b.small; a.large == nil && b.large == nil && isSmall(difference) {
		return Int{small: difference}
	}
	return a.slowly((*big.Int).Sub, b)
}

func magnitude(n int64) uint64 { return uint64(max(n, -n)) }

// Mul returns a * b.
func (a Int) Mul(b Int) Int {
	// A large operand passes this test only when the other is 0.
	if high, low := bits.Mul64(magnitude(a.small), magnitude(b.small)); high == 0 && low < wordLimit {
		return Int{small: a.small * b.small}
	}
	return a.slowly((*big.Int).Mul, b)
}

// Floor returns a / b rounded down. b must be positive.
func (a Int) Floor(b Int) Int {
	switch {
	case b.small == 1:
		return a
	case a.large != nil || b.large != nil:
		return a.slowly((*big.Int).Div, b)
	case a.small < 0:
		return Int{small: (a.small - b.small + 1) / b.small}
	}
	return Int{small: a.small / b.small}
}

// Ceil returns a / b rounded up. b must be positive.
func (a Int) Ceil(b Int) Int { return a.Neg().Floor(b).Neg() }

// Mod returns what [Int.Floor] leaves over, which is not negative.
func (a Int) Mod(b Int) Int { return a.Sub(a.Floor(b).Mul(b)) }

// Divides reports whether b is a multiple of a, which must be positive.
func (a Int) Divides(b Int) bool { return a.IsOne() || b.Mod(a).IsZero() }

// GCD returns the greatest common divisor of a and b, which is not negative.
func (a Int) GCD(b Int) Int {
	if a.large != nil || b.large != nil {
		return OfBig(new(big.Int).GCD(nil, nil, a.Big(), b.Big()))
	}
	x, y := magnitude(b.small), magnitude(a.small)
	for y > 1 {
		x, y = y, x%y
	}
	if y == 1 {
		return One
	}
	return Int{small: int64(x)}
}

//go:noinline
func (a Int) slowly(op func(z, x, y *big.Int) *big.Int, b Int) Int {
	return OfBig(op(new(big.Int), a.Big(), b.Big()))
}

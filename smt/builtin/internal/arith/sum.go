package arith

import (
	"cmp"
	"slices"

	"github.com/meettypes/meet/smt/builtin/internal/store"
)

// A Var is an integer variable. They are numbered from 0.
type Var int32

// A Term is a multiple of a variable.
type Term struct {
	Var  Var
	Coef Int
}

// A Form is a sum of terms, in order of their variables, with no zero among them.
type Form []Term

// A Sum is a form plus a constant.
type Sum struct {
	Form  Form
	Const Int
}

// Combine appends a*x + b*y to f. Neither a nor b may be 0.
func (f Form) Combine(a Int, x Form, b Int, y Form) Form {
	for len(x) > 0 && len(y) > 0 {
		switch s, t := &x[0], &y[0]; {
		case s.Var < t.Var:
			f, x = append(f, Term{s.Var, a.Mul(s.Coef)}), x[1:]
		case s.Var > t.Var:
			f, y = append(f, Term{t.Var, b.Mul(t.Coef)}), y[1:]
		default:
			if c := a.Mul(s.Coef).Add(b.Mul(t.Coef)); !c.IsZero() {
				f = append(f, Term{s.Var, c})
			}
			x, y = x[1:], y[1:]
		}
	}
	return f.Scale(a, x).Scale(b, y)
}

// Scale appends the terms of a*x to f.
func (f Form) Scale(a Int, x Form) Form {
	if a.IsOne() {
		return append(f, x...)
	}
	for _, t := range x {
		f = append(f, Term{t.Var, a.Mul(t.Coef)})
	}
	return f
}

// Collect makes a form, in place, of terms in any order.
func Collect(terms []Term) Form {
	slices.SortFunc(terms, func(s, t Term) int { return cmp.Compare(s.Var, t.Var) })
	f := terms[:0]
	for _, t := range terms {
		if last := len(f) - 1; last >= 0 && f[last].Var == t.Var {
			t.Coef, f = t.Coef.Add(f[last].Coef), f[:last]
		}
		if !t.Coef.IsZero() {
			f = append(f, t)
		}
	}
	return f
}

// Index returns the place of x in f, or where it would go.
func (f Form) Index(x Var) int {
	low, high := 0, len(f)
	for low < high {
		if middle := (low + high) / 2; f[middle].Var < x {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// Coef returns the coefficient of x.
func (f Form) Coef(x Var) Int {
	if i := f.Index(x); i < len(f) && f[i].Var == x {
		return f[i].Coef
	}
	return Zero
}

// GCD returns the greatest common divisor of g and the coefficients.
func (f Form) GCD(g Int) Int {
	for i := 0; i < len(f) && !g.IsOne(); i++ {
		g = g.GCD(f[i].Coef)
	}
	return g
}

// Divide divides f in place by d, which must divide every coefficient.
func (f Form) Divide(d Int) {
	if d.IsOne() {
		return
	}
	size := d.Abs()
	for i := range f {
		if f[i].Coef = f[i].Coef.Floor(size); d.Sign() < 0 {
			f[i].Coef = f[i].Coef.Neg()
		}
	}
}

// Normalize divides f, which is not empty, in place so that its coefficients
// are coprime and the first is positive. It returns the divisor.
func (f Form) Normalize() Int {
	d := f.GCD(Zero)
	if f[0].Coef.Sign() < 0 {
		d = d.Neg()
	}
	f.Divide(d)
	return d
}

// Cost returns the ticks that one pass over f takes.
func (f Form) Cost() int {
	cost := 1
	for i := range f {
		cost += f[i].Coef.Cost()
	}
	return cost
}

// Hash returns a hash of f.
func (f Form) Hash() (hash uint64) {
	for _, t := range f {
		hash = store.Mix(hash+t.Coef.Hash()<<24, uint64(t.Var)+1)
	}
	return hash
}

// Equal reports whether f and g are the same form.
func (f Form) Equal(g Form) bool {
	return slices.EqualFunc(f, g, func(s, t Term) bool { return s.Var == t.Var && s.Coef.Equal(t.Coef) })
}

// Hash returns a hash of s.
func (s Sum) Hash() uint64 { return store.Mix(s.Form.Hash(), s.Const.Hash()) }

// Equal reports whether s and t are the same sum.
func (s Sum) Equal(t Sum) bool { return s.Const.Equal(t.Const) && s.Form.Equal(t.Form) }

// Plus returns s + k.
func (s Sum) Plus(k Int) Sum { return Sum{s.Form, s.Const.Add(k)} }

// IsConstant reports whether s has no variable.
func (s Sum) IsConstant() bool { return len(s.Form) == 0 }

// A Side says which way a bound faces.
type Side uint8

// The sides.
const (
	Lower Side = iota
	Upper
)

// Opposite returns the other side.
func (s Side) Opposite() Side { return s ^ 1 }

// Beyond reports whether a breaks the bound b on this side.
func (s Side) Beyond(a, b Int) bool {
	if s == Lower {
		return a.Less(b)
	}
	return b.Less(a)
}

// Times returns the side that a bound is on once it is multiplied by k.
func (s Side) Times(k Int) Side { return s ^ Side(uint64(k.small)>>63) }

// Divide turns a bound b on d*x into the tightest bound on the integer x.
func (s Side) Divide(b, d Int) (Side, Int) {
	if d.Sign() < 0 {
		s, b, d = s.Opposite(), b.Neg(), d.Neg()
	}
	if s == Lower {
		return s, b.Ceil(d)
	}
	return s, b.Floor(d)
}

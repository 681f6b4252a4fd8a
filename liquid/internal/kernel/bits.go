package kernel

// Bit operations, on integers in two's complement with no bound. They are exact on
// constants, for a mask of low bits and for a shift by a constant, and otherwise
// give bounds.

import (
	"math/big"

	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/smt"
)

// maxShift is the largest shift whose power of two is written out.
const maxShift = 256

func (r *Rules) bits(name string, x, y *smt.Term) *smt.Term {
	switch name {
	case "lsl", "lsr", "asr":
		return r.shift(name, x, y)
	}
	if x.Op() == smt.OpInt {
		x, y = y, x
	}
	if x.Op() == smt.OpInt {
		fold := map[string]func(z, x, y *big.Int) *big.Int{"land": (*big.Int).And, "lor": (*big.Int).Or, "lxor": (*big.Int).Xor}[name]
		return smt.BigInt(fold(new(big.Int), x.BigInt(), y.BigInt()))
	}
	if mask, ok := y.Int64(); ok && name == "land" && mask > 0 && mask&(mask+1) == 0 {
		size := logic.Add(y, smt.Int(1))
		return logic.Sub(x, logic.Mul(size, r.floor(x, size)))
	}
	// x + y = (x land y) + (x lor y), and x lxor y is their difference.
	and := smt.Apply("$land", smt.IntSort, x, y)
	or := logic.Sub(logic.Add(x, y), and)
	for _, operand := range []*smt.Term{x, y} {
		r.assume(logic.Implies(natural(operand), logic.And(natural(and), logic.Compare(smt.OpLe, and, operand))))
	}
	r.assume(logic.Implies(logic.Not(logic.And(natural(x), natural(y))), logic.Not(natural(or))))
	r.assume(logic.Or(natural(x), natural(y), logic.And(logic.Compare(smt.OpLe, and, x), logic.Compare(smt.OpLe, and, y))))
	return map[string]*smt.Term{"land": and, "lor": or, "lxor": logic.Sub(or, and)}[name]
}

func natural(t *smt.Term) *smt.Term { return logic.Compare(smt.OpGe, t, zero) }

// floor returns x / size rounded down, for a positive constant size.
func (r *Rules) floor(x, size *smt.Term) *smt.Term {
	if x.Op() == smt.OpInt {
		return smt.BigInt(new(big.Int).Div(x.BigInt(), size.BigInt()))
	}
	q := r.fresh(smt.IntSort)
	r.assume(between(zero, logic.Sub(x, logic.Mul(size, q)), size))
	return q
}

// shift moves x by n places. A negative number of places moves nothing.
func (r *Rules) shift(name string, x, n *smt.Term) *smt.Term {
	places, constant := n.Int64()
	if constant && places <= 0 {
		return x
	}
	var exact *smt.Term
	if constant && places <= maxShift {
		power := smt.BigInt(new(big.Int).Lsh(big.NewInt(1), uint(places)))
		if name == "lsl" {
			return logic.Mul(x, power)
		}
		if exact = r.floor(x, power); name == "asr" || logic.IsTrue(natural(x)) {
			return exact
		}
	}
	v := smt.Apply("$"+name, smt.IntSort, x, n)
	atMost := func(a, b *smt.Term) *smt.Term { return logic.Compare(smt.OpLe, a, b) }
	toward := logic.And(natural(v), atMost(v, x))
	switch name {
	case "lsl":
		r.assume(logic.And(logic.Implies(natural(x), atMost(x, v)), logic.Implies(atMost(x, zero), atMost(v, x))))
	case "asr":
		r.assume(logic.Ite(natural(x), toward, between(x, v, zero)))
	default:
		if exact != nil {
			toward = logic.Eq(v, exact)
		}
		r.assume(logic.Ite(natural(x), toward, logic.Or(atMost(n, zero), natural(v))))
	}
	return v
}

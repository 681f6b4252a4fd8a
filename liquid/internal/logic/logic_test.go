package logic_test

import (
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/smt"
)

func TestMain(m *testing.M) { testenv.RunSeeded(m, 5000) }

// numbers favours those at which machine words overflow.
var numbers = rapid.SampledFrom([]int64{0, 1, -1, 2, -2, 3, 7, 1 << 31, -1 << 31, 1 << 32, 1 << 62, -1 << 62, math.MaxInt64, -math.MaxInt64, math.MinInt64})

var (
	x, y = smt.Var("x", smt.IntSort), smt.Var("y", smt.IntSort)
	p, q = smt.Var("p", smt.BoolSort), smt.Var("q", smt.BoolSort)
)

type binary = func(a, b *smt.Term) *smt.Term

func draw(t *rapid.T, sort smt.Sort, depth int) *smt.Term {
	pick := func(operands smt.Sort, ops ...binary) *smt.Term {
		return rapid.SampledFrom(ops).Draw(t, "op")(draw(t, operands, depth-1), draw(t, operands, depth-1))
	}
	switch form := rapid.IntRange(0, 5).Draw(t, "form"); {
	case (depth == 0 || form == 5) && sort == smt.IntSort:
		return rapid.SampledFrom([]*smt.Term{smt.Int(numbers.Draw(t, "n")), x, y}).Draw(t, "leaf")
	case depth == 0 || form == 5:
		return rapid.SampledFrom([]*smt.Term{p, q, smt.Bool(true), smt.Bool(false)}).Draw(t, "leaf")
	case form == 4:
		return smt.Ite(draw(t, smt.BoolSort, depth-1), draw(t, sort, depth-1), draw(t, sort, depth-1))
	case sort == smt.IntSort:
		return pick(sort, smt.Sub, smt.Mul, smt.Div, smt.Mod,
			func(a, b *smt.Term) *smt.Term { return smt.Add(a, b) }, func(a, _ *smt.Term) *smt.Term { return smt.Neg(a) })
	case form < 2:
		return pick(smt.IntSort, smt.Eq, smt.Ne, smt.Lt, smt.Le, smt.Gt, smt.Ge)
	}
	return pick(sort, smt.Eq, smt.Ne, smt.Implies, smt.Iff, func(a, _ *smt.Term) *smt.Term { return smt.Not(a) },
		func(a, b *smt.Term) *smt.Term { return smt.And(a, b) }, func(a, b *smt.Term) *smt.Term { return smt.Or(a, b) })
}

// The liquid checker trusts this.
func TestSimplifyingKeepsTheValue(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		original := draw(t, rapid.SampledFrom([]smt.Sort{smt.IntSort, smt.BoolSort}).Draw(t, "sort"), 4)
		var model smt.Model
		images := map[string]*smt.Term{}
		for _, v := range []*smt.Term{x, y, p, q} {
			value := smt.Int(numbers.Draw(t, v.Name()))
			if v.Sort() == smt.BoolSort {
				value = smt.Bool(rapid.Bool().Draw(t, v.Name()))
			}
			if err := model.Set(v, value); err != nil {
				t.Fatal(err)
			}
			// Even a variable that stays is replaced, so that all above it is rebuilt.
			images[v.Name()] = rapid.SampledFrom([]*smt.Term{smt.Var(v.Name(), v.Sort()), value}).Draw(t, "image")
		}
		simplified := logic.Rewrite(original, func(v *smt.Term) *smt.Term { return images[v.Name()] })
		if want, got := model.Eval(original), model.Eval(simplified); !smt.Equal(got, want) {
			t.Fatalf("%v is %v, but %v is %v", original, want, simplified, got)
		}
	})
}

func TestMulAdd(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, k, b := numbers.Draw(t, "a"), numbers.Draw(t, "k"), numbers.Draw(t, "b")
		want := new(big.Int).Mul(big.NewInt(k), big.NewInt(b))
		want.Add(want, big.NewInt(a))
		if got, ok := logic.MulAdd(a, k, b); ok && want.Cmp(big.NewInt(got)) != 0 || !ok && want.BitLen() < 62 && max(a, -a) < 1<<62 && a != math.MinInt64 {
			t.Fatalf("got %d, %t; want %v", got, ok, want)
		}
	})
}

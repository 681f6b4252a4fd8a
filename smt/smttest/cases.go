package smttest

// Formulas whose answers follow from the documentation of package smt.

import (
	"fmt"
	"math"
	"math/big"

	"github.com/meettypes/meet/smt"
)

type known struct {
	name    string
	formula *smt.Term
	want    smt.Status
	hard    bool // Unknown is allowed
}

var (
	x, y, z = smt.Var("x", smt.IntSort), smt.Var("y", smt.IntSort), smt.Var("z", smt.IntSort)
	p, q    = smt.Var("p", smt.BoolSort), smt.Var("q", smt.BoolSort)
)

func n(value int64) *smt.Term                  { return smt.Int(value) }
func f(arg *smt.Term) *smt.Term                { return smt.Apply("f", smt.IntSort, arg) }
func times(k int64, t *smt.Term) *smt.Term     { return smt.Mul(n(k), t) }
func between(low, t, high *smt.Term) *smt.Term { return smt.And(smt.Le(low, t), smt.Le(t, high)) }

func satisfiable(name string, conjuncts ...*smt.Term) known {
	return known{name: name, formula: smt.And(conjuncts...), want: smt.Sat}
}

func contradictory(name string, conjuncts ...*smt.Term) known {
	return known{name: name, formula: smt.And(conjuncts...), want: smt.Unsat}
}

func hard(c known) known {
	c.hard = true
	return c
}

func cases() []known {
	huge := smt.BigInt(new(big.Int).Lsh(big.NewInt(1), 200))
	holds := func(arg *smt.Term) *smt.Term { return smt.Apply("holds", smt.BoolSort, arg) }
	tower := func(t *smt.Term) *smt.Term {
		for range 40 {
			t = smt.Apply("pair", smt.IntSort, t, t)
		}
		return t
	}
	all := []known{
		satisfiable("true", smt.Bool(true)),
		contradictory("false", smt.Bool(false)),
		contradictory("modus ponens", p, smt.Implies(p, q), smt.Not(q)),
		satisfiable("implication is one way", q, smt.Implies(p, q), smt.Not(p)),
		contradictory("equal booleans", smt.Iff(p, q), smt.Ne(p, q)),
		satisfiable("a boolean choice", smt.Ite(p, q, smt.Not(q)), smt.Not(q), smt.Eq(p, q)),
		contradictory("three pigeons in two holes", pigeons(2)),
		contradictory("a cycle", smt.Lt(x, y), smt.Le(y, z), smt.Ge(x, z)),
		satisfiable("negative values", smt.Lt(x, n(-5)), smt.Eq(smt.Neg(y), smt.Sub(n(3), x))),
		contradictory("no integer between neighbours", smt.Gt(x, y), smt.Lt(x, smt.Add(y, n(1)))),
		contradictory("odd is not even", smt.Eq(x, times(2, y)), smt.Eq(x, smt.Add(times(2, z), n(1)))),
		satisfiable("coins", smt.Eq(smt.Add(times(6, x), times(10, y), times(15, z)), n(31)), smt.Gt(x, n(0)), smt.Gt(y, n(0)), smt.Gt(z, n(0))),
		contradictory("a region with no integer point",
			between(n(27), smt.Add(times(11, x), times(13, y)), n(45)), between(n(-10), smt.Sub(times(7, x), times(9, y)), n(4))),
		contradictory("an integer choice", smt.Lt(smt.Ite(smt.Lt(x, n(0)), smt.Neg(x), x), n(0))),
		contradictory("no overflow", smt.Ge(x, n(math.MaxInt64)), smt.Le(smt.Add(x, x), n(math.MaxInt64))),
		satisfiable("below the least word", smt.Lt(x, n(math.MinInt64)), smt.Eq(y, smt.Neg(n(math.MinInt64)))),
		satisfiable("huge values", smt.Gt(x, huge), smt.Lt(y, smt.Mul(smt.Neg(huge), x))),
		contradictory("congruence", smt.Eq(x, y), smt.Ne(f(f(x)), f(f(y)))),
		contradictory("congruence from bounds", between(y, x, y), holds(x), smt.Not(holds(y))),
		satisfiable("a function need not be injective", smt.Ne(x, y), smt.Eq(f(x), f(y)), smt.Lt(f(n(-1)), n(-1))),
		contradictory("a boolean argument", smt.Ne(f(p), f(q)), smt.Ne(f(q), f(smt.Lt(x, y))), smt.Ne(f(p), f(smt.Lt(x, y)))),
		satisfiable("one name at several sorts", smt.Var("f", smt.BoolSort), smt.Lt(smt.Var("f", smt.IntSort), f(x)), smt.Lt(f(x), f(p))),
		satisfiable("names", awkwardNames()),
		contradictory("sharing", smt.Eq(x, y), smt.Ne(tower(x), tower(y))),
		hard(contradictory("a negative square", smt.Lt(smt.Mul(x, x), n(0)))),
		hard(satisfiable("factors", smt.Eq(smt.Mul(x, y), n(35)), smt.Gt(x, n(1)), smt.Gt(y, x))),
		hard(contradictory("a remainder is below its divisor", smt.Gt(y, n(0)), smt.Ge(smt.Mod(x, y), y))),
	}
	return append(all, divisions()...)
}

func divisions() (all []known) {
	for _, c := range [][4]int64{{7, 2, 3, 1}, {-7, 2, -3, -1}, {7, -2, -3, 1}, {-7, -2, 3, -1}, {-6, 3, -2, 0}, {5, 0, 0, 5}} {
		name := fmt.Sprint(c[0], " divided by ", c[1])
		dividend, divisor := between(n(c[0]), x, n(c[0])), between(n(c[1]), y, n(c[1]))
		right := func(by *smt.Term) *smt.Term {
			return smt.And(smt.Eq(smt.Div(x, by), n(c[2])), smt.Eq(smt.Mod(x, by), n(c[3])))
		}
		all = append(all,
			satisfiable(name, dividend, right(n(c[1]))),
			contradictory(name+" has one result", dividend, smt.Not(right(n(c[1])))),
			hard(satisfiable(name+" as a variable", dividend, divisor, right(y))),
			hard(contradictory(name+" as a variable has one result", dividend, divisor, smt.Not(right(y)))))
	}
	return all
}

// awkwardNames says that many names are all different variables, and functions.
func awkwardNames() *smt.Term {
	var conjuncts []*smt.Term
	for i, name := range []string{
		"", " ", "x", "X", "|x|", "x'", "x%27", "x!i", "t!0", "p!1", "k!0", "a|b", `a\b`, `"`, ";", "0", "-1", "#b1", ":named", "@0", ".x",
		"and", "true", "div", "let", "_", "!", "Int", "select", "ν", "a\nb", "a\x00b", "a\x00c", "\xff", "x) (assert false) (", "x|) (exit) (|",
	} {
		v := smt.Var(name, smt.IntSort)
		conjuncts = append(conjuncts, smt.Eq(v, n(int64(i))), smt.Eq(smt.Apply(name, smt.IntSort, n(0)), smt.Neg(v)))
	}
	return smt.And(conjuncts...)
}

package smt_test

import (
	"math"
	"math/big"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/meettypes/meet/smt"
)

var (
	x, y = smt.Var("x", smt.IntSort), smt.Var("y", smt.IntSort)
	p, q = smt.Var("p", smt.BoolSort), smt.Var("q", smt.BoolSort)
)

func f(args ...*smt.Term) *smt.Term { return smt.Apply("f", smt.IntSort, args...) }

func power(bits uint) *smt.Term { return smt.BigInt(new(big.Int).Lsh(big.NewInt(1), bits)) }

// repeat applies step to t that many times.
func repeat(times int, t *smt.Term, step func(*smt.Term) *smt.Term) *smt.Term {
	for range times {
		t = step(t)
	}
	return t
}

func double(t *smt.Term) *smt.Term { return smt.Add(t, t) }

func TestString(t *testing.T) {
	for want, term := range map[string]*smt.Term{
		"x - (y - 1)":              smt.Sub(x, smt.Sub(y, smt.Int(1))),
		"x - y - 1":                smt.Sub(smt.Sub(x, y), smt.Int(1)),
		"(x + y) * -2":             smt.Mul(smt.Add(x, y), smt.Int(-2)),
		"x / (y mod 2)":            smt.Div(x, smt.Mod(y, smt.Int(2))),
		"-(-x)":                    smt.Neg(smt.Neg(x)),
		"f (f x) (-1)":             f(f(x), smt.Int(-1)),
		"(p => q) => p => q":       smt.Implies(smt.Implies(p, q), smt.Implies(p, q)),
		"(p || q) && not (x <> y)": smt.And(smt.Or(p, q), smt.Not(smt.Ne(x, y))),
		"p <=> x >= y":             smt.Iff(p, smt.Ge(x, y)),
		"(if p then x else y) < 0": smt.Lt(smt.Ite(p, x, y), smt.Add()),
		"true = false":             smt.Eq(smt.And(), smt.Or()),
		"18446744073709551616":     power(64),
		"f (f x).a.b":              f(smt.Apply(".b", smt.IntSort, smt.Apply(".a", smt.IntSort, f(x)))),
		"<nil>":                    nil,
	} {
		if got := term.String(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	if text := repeat(100, x, double).String(); !strings.HasSuffix(text, "…") {
		t.Error("an exponentially long text is not cut short")
	}
}

func TestIllFormedFormulasAreRefused(t *testing.T) {
	for name, term := range map[string]*smt.Term{
		"nil":                  nil,
		"zero value":           new(smt.Term),
		"nil operand":          smt.And(p, smt.Not(nil)),
		"nil argument":         smt.Apply("r", smt.BoolSort, nil),
		"nil number":           smt.Eq(x, smt.BigInt(nil)),
		"integer":              x,
		"mixed equation":       smt.Eq(x, p),
		"mixed branches":       smt.Ite(p, q, x),
		"ordered booleans":     smt.Lt(p, q),
		"unknown sort":         smt.Apply("r", smt.BoolSort, smt.Var("z", 7)),
		"missing operand":      smt.Lt(x, y).WithArgs(x),
		"operand of a literal": smt.Bool(true).WithArgs(p),
		"too deep":             repeat(smt.MaxDepth, p, smt.Not),
	} {
		if smt.ValidateFormula(term) == nil {
			t.Errorf("%s: no error", name)
		}
	}
	if err := smt.ValidateFormula(repeat(smt.MaxDepth-1, p, smt.Not)); err != nil {
		t.Error(err)
	}
}

func TestEqual(t *testing.T) {
	terms := func() []*smt.Term {
		return []*smt.Term{
			nil, smt.Var("x", smt.IntSort), smt.Var("x", smt.BoolSort), smt.Int(0), smt.Bool(false), power(64), power(65),
			smt.Add(x, y), smt.Add(y, x), smt.Add(x, y, y), f(x), f(x, x), repeat(100, x, double), repeat(100, y, double),
		}
	}
	for i, a := range terms() {
		for j, b := range terms() {
			if smt.Equal(a, b) != (i == j) || i == j && a != nil && a.Hash() != b.Hash() {
				t.Errorf("terms %d and %d compare wrongly", i, j)
			}
		}
	}
}

func TestTermsDoNotAliasTheirInputs(t *testing.T) {
	n, args := new(big.Int).Lsh(big.NewInt(1), 64), []*smt.Term{x, y}
	term := smt.Lt(smt.Add(args...), smt.BigInt(n))
	n.SetInt64(0)
	term.Args()[1].BigInt().SetInt64(0)
	if args[0] = y; !smt.Equal(term, smt.Lt(smt.Add(x, y), power(64))) {
		t.Errorf("got %v", term)
	}
}

func TestSubstitute(t *testing.T) {
	swap := func(v *smt.Term) *smt.Term { return map[string]*smt.Term{"x": y, "y": x}[v.Name()] }
	kept := smt.Not(p)
	got := smt.Substitute(smt.And(smt.Lt(x, f(y)), kept), swap)
	if got.String() != "y < f x && not p" || got.Args()[1] != kept {
		t.Errorf("got %v", got)
	}
	// This term is deep, and exponentially large as a tree.
	if vars := smt.Vars(smt.Substitute(repeat(30_000, x, double), swap)); len(vars) != 1 || vars[0] != y {
		t.Errorf("got the variables %v", vars)
	}
}

func TestVars(t *testing.T) {
	got := smt.Vars(smt.Lt(y, f(x, smt.Var("y", smt.IntSort))), nil, smt.Var("x", smt.BoolSort))
	if diff := cmp.Diff([]*smt.Term{y, x, smt.Var("x", smt.BoolSort)}, got, cmp.Comparer(smt.Equal)); diff != "" {
		t.Error(diff)
	}
}

func TestEval(t *testing.T) {
	var model smt.Model
	for _, entry := range [][2]*smt.Term{{x, smt.Int(-7)}, {p, smt.Bool(true)}, {f(smt.Int(1)), smt.Int(5)}, {f(power(64)), smt.Int(6)}} {
		if err := model.Set(entry[0], entry[1]); err != nil {
			t.Fatal(err)
		}
	}
	least := smt.Int(math.MinInt64)
	for term, want := range map[*smt.Term]string{
		smt.Div(x, smt.Int(2)):          "-3",
		smt.Mod(x, smt.Int(2)):          "-1",
		smt.Div(x, y):                   "0",
		smt.Mod(x, y):                   "-7",
		smt.Div(least, smt.Int(-1)):     "9223372036854775808",
		smt.Neg(least):                  "9223372036854775808",
		smt.Mul(power(32), power(32)):   "18446744073709551616",
		f(smt.Add(x, smt.Int(8))):       "5",
		f(p):                            "0",
		f(double(power(63))):            "6",
		smt.Ite(smt.Iff(p, q), y, x):    "-7",
		smt.Implies(p, smt.Gt(x, y)):    "false",
		smt.Or(q, smt.Le(x, power(64))): "true",
		repeat(30_000, x, smt.Neg):      "-7",
	} {
		if got := model.Eval(term).String(); got != want {
			t.Errorf("%.80s: got %s, want %s", term, got, want)
		}
	}
	for _, term := range []*smt.Term{nil, smt.Add(x, p), repeat(40, x, func(t *smt.Term) *smt.Term { return smt.Mul(t, t) })} {
		if model.Eval(term).WellSorted() {
			t.Error("a term with no value that can be computed has one")
		}
	}
}

func TestSetRefusesWhatIsNoPointOrNoValue(t *testing.T) {
	one := smt.Int(1)
	for _, entry := range [][2]*smt.Term{{nil, one}, {x, nil}, {x, y}, {p, one}, {one, one}, {f(x), one}, {smt.Neg(one), one}} {
		if new(smt.Model).Set(entry[0], entry[1]) == nil {
			t.Errorf("%v can be set to %v", entry[0], entry[1])
		}
	}
}

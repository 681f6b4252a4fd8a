// Package logic builds formulas that are simplified as they are made: constants
// are folded, and sums are collected. Each function returns a term equivalent
// to the one that its namesake in package smt would build.
package logic

import (
	"math/big"
	"slices"

	"github.com/meettypes/meet/smt"
)

// IsTrue reports whether p is the constant true.
func IsTrue(p *smt.Term) bool { return p.Op() == smt.OpTrue }

// IsFalse reports whether p is the constant false.
func IsFalse(p *smt.Term) bool { return p.Op() == smt.OpFalse }

// IsConstant reports whether t is a number, true or false.
func IsConstant(t *smt.Term) bool { return t.Op() == smt.OpInt || IsTrue(t) || IsFalse(t) }

// Opposite returns the comparison that holds exactly where op does not.
func Opposite(op smt.Op) (smt.Op, bool) {
	switch op {
	case smt.OpEq:
		return smt.OpNe, true
	case smt.OpNe:
		return smt.OpEq, true
	case smt.OpLt:
		return smt.OpGe, true
	case smt.OpLe:
		return smt.OpGt, true
	case smt.OpGt:
		return smt.OpLe, true
	case smt.OpGe:
		return smt.OpLt, true
	}
	return op, false
}

// Not negates p.
func Not(p *smt.Term) *smt.Term {
	if op, ok := Opposite(p.Op()); ok {
		return comparison(op, p.Args()[0], p.Args()[1])
	}
	switch p.Op() {
	case smt.OpTrue, smt.OpFalse:
		return smt.Bool(IsFalse(p))
	case smt.OpNot:
		return p.Args()[0]
	}
	return smt.Not(p)
}

// And conjoins ps.
func And(ps ...*smt.Term) *smt.Term { return connect(smt.And, IsTrue, IsFalse, ps) }

// Or disjoins ps.
func Or(ps ...*smt.Term) *smt.Term { return connect(smt.Or, IsFalse, IsTrue, ps) }

func connect(build func(...*smt.Term) *smt.Term, neutral, decisive func(*smt.Term) bool, ps []*smt.Term) *smt.Term {
	if i := slices.IndexFunc(ps, decisive); i >= 0 {
		return ps[i]
	}
	if slices.ContainsFunc(ps, neutral) {
		ps = slices.DeleteFunc(slices.Clone(ps), neutral)
	}
	return build(ps...)
}

// Implies returns p => q.
func Implies(p, q *smt.Term) *smt.Term {
	if IsConstant(p) || IsConstant(q) {
		return Or(Not(p), q)
	}
	return smt.Implies(p, q)
}

// Ite returns a where cond holds and b elsewhere.
func Ite(cond, a, b *smt.Term) *smt.Term {
	switch {
	case IsTrue(cond) || smt.Equal(a, b):
		return a
	case IsFalse(cond):
		return b
	case IsTrue(a):
		return Or(cond, b)
	case IsFalse(a):
		return And(Not(cond), b)
	case IsTrue(b):
		return Or(Not(cond), a)
	case IsFalse(b):
		return And(cond, a)
	}
	return smt.Ite(cond, a, b)
}

// Number returns an integer as it is, and a boolean as 0 or 1.
func Number(t *smt.Term) *smt.Term {
	if t.Sort() == smt.BoolSort {
		return Ite(t, smt.Int(1), smt.Int(0))
	}
	return t
}

// Eq returns a = b.
func Eq(a, b *smt.Term) *smt.Term { return Compare(smt.OpEq, a, b) }

// Compare applies a comparison to two integers or two booleans, of which
// false is the less.
func Compare(op smt.Op, a, b *smt.Term) *smt.Term {
	if a.Sort() == smt.BoolSort {
		switch op {
		case smt.OpNe:
			return Not(Eq(a, b))
		case smt.OpEq:
			return iff(a, b)
		}
		a, b = Number(a), Number(b)
	}
	if a.Op() == smt.OpInt && b.Op() == smt.OpInt {
		return smt.Bool(holds(op, a.BigInt().Cmp(b.BigInt())))
	}
	d, ok := Difference(a, b)
	if ok && len(d.Monomials) == 0 {
		return smt.Bool(holds(op, big.NewInt(d.Const).Sign()))
	}
	if ok && len(d.Monomials) == 1 && d.Monomials[0].Atom.Op() == smt.OpIte {
		// A test on a choice between two numbers is a test on its condition.
		m := d.Monomials[0]
		if args := m.Atom.Args(); args[1].Op() == smt.OpInt && args[2].Op() == smt.OpInt {
			test := func(n *smt.Term) *smt.Term {
				return Compare(op, Add(Mul(smt.Int(m.Coef), n), smt.Int(d.Const)), smt.Int(0))
			}
			return Ite(args[0], test(args[1]), test(args[2]))
		}
	}
	return comparison(op, a, b)
}

// AtMost returns less || equal, as one comparison if they are a < b and a = b.
func AtMost(less, equal *smt.Term) *smt.Term {
	if less.Op() == smt.OpLt && equal.Op() == smt.OpEq && slices.EqualFunc(less.Args(), equal.Args(), smt.Equal) {
		return smt.Le(less.Args()[0], less.Args()[1])
	}
	return Or(less, equal)
}

func iff(p, q *smt.Term) *smt.Term {
	switch {
	case smt.Equal(p, q):
		return smt.Bool(true)
	case IsConstant(p):
		return Ite(p, q, Not(q))
	case IsConstant(q):
		return Ite(q, p, Not(p))
	}
	return smt.Eq(p, q)
}

func holds(op smt.Op, sign int) bool {
	switch op {
	case smt.OpEq:
		return sign == 0
	case smt.OpNe:
		return sign != 0
	case smt.OpLt:
		return sign < 0
	case smt.OpLe:
		return sign <= 0
	case smt.OpGt:
		return sign > 0
	}
	return sign >= 0
}

func comparison(op smt.Op, a, b *smt.Term) *smt.Term {
	switch op {
	case smt.OpEq:
		return smt.Eq(a, b)
	case smt.OpNe:
		return smt.Ne(a, b)
	case smt.OpLt:
		return smt.Lt(a, b)
	case smt.OpLe:
		return smt.Le(a, b)
	case smt.OpGt:
		return smt.Gt(a, b)
	}
	return smt.Ge(a, b)
}

// Add returns a + b.
func Add(a, b *smt.Term) *smt.Term { return arithmetic(smt.Add(a, b), (*big.Int).Add) }

// Sub returns a - b.
func Sub(a, b *smt.Term) *smt.Term { return arithmetic(smt.Sub(a, b), (*big.Int).Sub) }

// Neg returns -a.
func Neg(a *smt.Term) *smt.Term { return Sub(smt.Int(0), a) }

// Mul returns a * b.
func Mul(a, b *smt.Term) *smt.Term { return arithmetic(smt.Mul(a, b), (*big.Int).Mul) }

// Div returns a / b.
func Div(a, b *smt.Term) *smt.Term {
	if n, ok := b.Int64(); ok && -1 <= n && n <= 1 {
		return Mul(a, b)
	}
	return arithmetic(smt.Div(a, b), (*big.Int).Quo)
}

// Mod returns a mod b.
func Mod(a, b *smt.Term) *smt.Term {
	if n, ok := b.Int64(); ok && n == 0 {
		return a
	}
	return arithmetic(smt.Mod(a, b), (*big.Int).Rem)
}

// maxFoldedBits keeps repeated squaring from building an enormous constant.
const maxFoldedBits = 4096

func arithmetic(t *smt.Term, fold func(z, a, b *big.Int) *big.Int) *smt.Term {
	if args := t.Args(); args[0].Op() == smt.OpInt && args[1].Op() == smt.OpInt {
		if a, b := args[0].BigInt(), args[1].BigInt(); a.BitLen()+b.BitLen() <= maxFoldedBits {
			return smt.BigInt(fold(a, a, b))
		}
	}
	return Linearize(t).Term()
}

// Rewrite rebuilds t from the leaves up, simplifying as it goes. The function
// replace sees each variable, and each application after its arguments, and
// returns what stands for it, or nil to keep it.
func Rewrite(t *smt.Term, replace func(*smt.Term) *smt.Term) *smt.Term {
	r := Rewriter{Replace: replace}
	return r.Rewrite(t)
}

// A Rewriter is [Rewrite] for many terms that share parts.
type Rewriter struct {
	Replace func(*smt.Term) *smt.Term
	done    map[*smt.Term]*smt.Term
}

// Rewrite returns the image of t.
func (r *Rewriter) Rewrite(t *smt.Term) *smt.Term {
	remember := t.Depth() > 3
	if remember {
		if u, ok := r.done[t]; ok {
			return u
		}
	}
	u := t
	var args []*smt.Term
	for i, a := range t.Args() {
		if b := r.Rewrite(a); b != a {
			if args == nil {
				args = slices.Clone(t.Args())
			}
			args[i] = b
		}
	}
	if args != nil {
		u = rebuild(t, args)
	}
	if t.Op() == smt.OpVar || t.Op() == smt.OpApply {
		if image := r.Replace(u); image != nil {
			u = image
		}
	}
	if remember {
		if r.done == nil {
			r.done = map[*smt.Term]*smt.Term{}
		}
		r.done[t] = u
	}
	return u
}

func rebuild(t *smt.Term, args []*smt.Term) *smt.Term {
	switch t.Op() {
	case smt.OpNot:
		return Not(args[0])
	case smt.OpAnd:
		return And(args...)
	case smt.OpOr:
		return Or(args...)
	case smt.OpImplies:
		return Implies(args[0], args[1])
	case smt.OpIff:
		return iff(args[0], args[1])
	case smt.OpIte:
		return Ite(args[0], args[1], args[2])
	case smt.OpEq, smt.OpNe, smt.OpLt, smt.OpLe, smt.OpGt, smt.OpGe:
		return Compare(t.Op(), args[0], args[1])
	case smt.OpNeg:
		return Neg(args[0])
	case smt.OpAdd:
		return Linearize(smt.Add(args...)).Term()
	case smt.OpSub:
		return Sub(args[0], args[1])
	case smt.OpMul:
		return Mul(args[0], args[1])
	case smt.OpDiv:
		return Div(args[0], args[1])
	case smt.OpMod:
		return Mod(args[0], args[1])
	}
	return t.WithArgs(args...)
}

// Conjuncts returns the operands of p's outermost conjunctions, without true.
func Conjuncts(p *smt.Term) []*smt.Term {
	var all []*smt.Term
	Walk(func(t *smt.Term) bool {
		if t.Op() != smt.OpAnd && !IsTrue(t) {
			all = append(all, t)
		}
		return t.Op() == smt.OpAnd
	}, p)
	return all
}

// Walk calls visit on the nodes of ts, parents first, and skips the operands
// of those for which it returns false. A shared compound node is visited once.
func Walk(visit func(*smt.Term) bool, ts ...*smt.Term) {
	seen := map[*smt.Term]bool{}
	var walk func(t *smt.Term)
	walk = func(t *smt.Term) {
		if t.Depth() > 2 {
			if seen[t] {
				return
			}
			seen[t] = true
		}
		if visit(t) {
			for _, a := range t.Args() {
				walk(a)
			}
		}
	}
	for _, t := range ts {
		walk(t)
	}
}

// Contains reports whether some node of t satisfies test.
func Contains(t *smt.Term, test func(*smt.Term) bool) bool {
	found := false
	Walk(func(u *smt.Term) bool {
		found = found || test(u)
		return !found
	}, t)
	return found
}

// A Set holds terms, each once up to [smt.Equal], in the order of their arrival.
type Set struct {
	Terms []*smt.Term
	index map[uint64][]int
}

// Index returns the position of t, or -1.
func (s *Set) Index(t *smt.Term) int {
	for _, i := range s.index[t.Hash()] {
		if smt.Equal(s.Terms[i], t) {
			return i
		}
	}
	return -1
}

// Add returns the position of t, and whether it is new.
func (s *Set) Add(t *smt.Term) (int, bool) {
	if i := s.Index(t); i >= 0 {
		return i, false
	}
	if s.index == nil {
		s.index = map[uint64][]int{}
	}
	s.index[t.Hash()] = append(s.index[t.Hash()], len(s.Terms))
	s.Terms = append(s.Terms, t)
	return len(s.Terms) - 1, true
}

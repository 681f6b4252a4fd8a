package smt

import (
	"math/big"
	"slices"
)

// A Sort is the type of a term.
type Sort uint8

// The sorts. Values of any other kind are modelled as integers, with
// uninterpreted functions for their properties.
const (
	IntSort Sort = iota
	BoolSort
)

func (s Sort) String() string {
	if s == BoolSort {
		return "bool"
	}
	return "int"
}

// An Op is the outermost operator of a term.
type Op uint8

// The operators. Each is described at the function that builds it.
const (
	OpInt Op = iota
	OpTrue
	OpFalse
	OpVar
	OpApply
	OpNot
	OpAnd
	OpOr
	OpImplies
	OpIff
	OpIte
	OpEq
	OpNe
	OpLt
	OpLe
	OpGt
	OpGe
	OpNeg
	OpAdd
	OpSub
	OpMul
	OpDiv
	OpMod
)

// A Term is an immutable expression or formula. Terms may share operands, and
// everything that reads one takes time in the number of distinct nodes.
//
// The constructors keep a term as it was written, and never panic: a nil or
// ill-sorted operand gives a term that is not [Term.WellSorted], which a
// solver refuses.
type Term struct {
	op    Op
	sort  Sort
	ill   bool
	depth int32
	hash  uint64
	name  string
	small int64
	large *big.Int // set only when the constant does not fit small
	args  []*Term
}

// Op returns the outermost operator.
func (t *Term) Op() Op { return t.op }

// Sort returns the sort of the term's value.
func (t *Term) Sort() Sort { return t.sort }

// Name returns the name of a variable or an applied function.
func (t *Term) Name() string { return t.name }

// Args returns the operands. The caller must not modify the slice.
func (t *Term) Args() []*Term { return t.args }

// Hash returns a hash that is equal for [Equal] terms, and the same in every run.
func (t *Term) Hash() uint64 { return t.hash }

// Depth returns the height of the term, which is 1 for a constant or variable.
func (t *Term) Depth() int { return int(t.depth) }

// WellSorted reports whether every operator in t has operands of the right
// number and sorts.
func (t *Term) WellSorted() bool { return t != nil && !t.ill && t.depth > 0 }

// Int64 returns the value of an integer constant, if t is one and it fits.
func (t *Term) Int64() (int64, bool) { return t.small, t.op == OpInt && t.large == nil }

// BigInt returns a copy of the value of an integer constant, or nil for any other term.
func (t *Term) BigInt() *big.Int {
	switch {
	case t.op != OpInt:
		return nil
	case t.large != nil:
		return new(big.Int).Set(t.large)
	}
	return big.NewInt(t.small)
}

// Int returns the integer constant n.
func Int(n int64) *Term { return seal(&Term{op: OpInt, small: n}) }

// BigInt returns the integer constant n.
func BigInt(n *big.Int) *Term {
	switch {
	case n == nil:
		return seal(&Term{op: OpInt, ill: true})
	case n.IsInt64():
		return Int(n.Int64())
	}
	return seal(&Term{op: OpInt, large: new(big.Int).Set(n)})
}

var (
	trueTerm  = seal(&Term{op: OpTrue, sort: BoolSort})
	falseTerm = seal(&Term{op: OpFalse, sort: BoolSort})
)

// Bool returns the constant true or false.
func Bool(b bool) *Term {
	if b {
		return trueTerm
	}
	return falseTerm
}

// Var returns a variable. Any string is a valid name, and variables need no
// declaration: two are the same when their names and sorts are.
func Var(name string, sort Sort) *Term {
	return seal(&Term{op: OpVar, sort: sort, name: name, ill: sort > BoolSort})
}

// Apply applies an uninterpreted function. Two functions are the same when
// their names, result sorts and argument sorts are. With no arguments it is [Var].
func Apply(name string, result Sort, args ...*Term) *Term {
	if len(args) == 0 {
		return Var(name, result)
	}
	return seal(&Term{op: OpApply, sort: result, name: name, args: slices.Clone(args), ill: result > BoolSort})
}

// Not returns the negation of p.
func Not(p *Term) *Term { return node(OpNot, p) }

// And returns the conjunction of ps, which is true if there are none.
func And(ps ...*Term) *Term { return chain(OpAnd, trueTerm, ps) }

// Or returns the disjunction of ps, which is false if there are none.
func Or(ps ...*Term) *Term { return chain(OpOr, falseTerm, ps) }

// Implies returns p => q.
func Implies(p, q *Term) *Term { return node(OpImplies, p, q) }

// Iff returns p <=> q.
func Iff(p, q *Term) *Term { return node(OpIff, p, q) }

// Ite returns a where cond holds and b elsewhere. They have one sort.
func Ite(cond, a, b *Term) *Term { return node(OpIte, cond, a, b) }

// Eq returns a = b, for operands of one sort.
func Eq(a, b *Term) *Term { return node(OpEq, a, b) }

// Ne returns a <> b, for operands of one sort.
func Ne(a, b *Term) *Term { return node(OpNe, a, b) }

// Lt returns a < b.
func Lt(a, b *Term) *Term { return node(OpLt, a, b) }

// Le returns a <= b.
func Le(a, b *Term) *Term { return node(OpLe, a, b) }

// Gt returns a > b.
func Gt(a, b *Term) *Term { return node(OpGt, a, b) }

// Ge returns a >= b.
func Ge(a, b *Term) *Term { return node(OpGe, a, b) }

// Neg returns -a.
func Neg(a *Term) *Term { return node(OpNeg, a) }

// Add returns the sum of terms, which is 0 if there are none.
func Add(terms ...*Term) *Term {
	if len(terms) == 0 {
		return Int(0)
	}
	return chain(OpAdd, nil, terms)
}

// Sub returns a - b.
func Sub(a, b *Term) *Term { return node(OpSub, a, b) }

// Mul returns a * b. Neither needs to be a constant.
func Mul(a, b *Term) *Term { return node(OpMul, a, b) }

// Div returns a / b truncated toward zero, as in Go and OCaml and unlike
// SMT-LIB's div. So that every term has a value, a / 0 is 0.
func Div(a, b *Term) *Term { return node(OpDiv, a, b) }

// Mod returns a - b * Div(a, b), which has the sign of a. So a mod 0 is a.
func Mod(a, b *Term) *Term { return node(OpMod, a, b) }

// WithArgs returns a term with t's operator and the given operands.
func (t *Term) WithArgs(args ...*Term) *Term {
	switch {
	case len(t.args) == 0 && len(args) == 0:
		return t
	case t.op == OpApply:
		return Apply(t.name, t.sort, args...)
	}
	return node(t.op, slices.Clone(args)...)
}

func chain(op Op, empty *Term, args []*Term) *Term {
	switch len(args) {
	case 0:
		return empty
	case 1:
		return args[0]
	}
	return node(op, slices.Clone(args)...)
}

// node builds an interpreted operator, and takes ownership of args.
func node(op Op, args ...*Term) *Term {
	t := seal(&Term{op: op, args: args})
	all := func(sort Sort, args []*Term) bool {
		return !slices.ContainsFunc(args, func(a *Term) bool { return a.sort != sort })
	}
	n, ok := len(args), false
	switch op {
	case OpNot:
		t.sort, ok = BoolSort, n == 1 && all(BoolSort, args)
	case OpAnd, OpOr:
		t.sort, ok = BoolSort, n >= 2 && all(BoolSort, args)
	case OpImplies, OpIff:
		t.sort, ok = BoolSort, n == 2 && all(BoolSort, args)
	case OpIte:
		if n == 3 {
			t.sort, ok = args[1].sort, args[0].sort == BoolSort && args[1].sort == args[2].sort
		}
	case OpEq, OpNe:
		t.sort, ok = BoolSort, n == 2 && args[0].sort == args[1].sort
	case OpLt, OpLe, OpGt, OpGe:
		t.sort, ok = BoolSort, n == 2 && all(IntSort, args)
	case OpNeg:
		ok = n == 1 && all(IntSort, args)
	case OpAdd:
		ok = n >= 2 && all(IntSort, args)
	case OpSub, OpMul, OpDiv, OpMod:
		ok = n == 2 && all(IntSort, args)
	}
	t.ill = t.ill || !ok
	return t
}

// seal fills in the fields that summarise a term's operands.
func seal(t *Term) *Term {
	mix := func(h, x uint64) uint64 {
		h = (h ^ x) * 0x9e3779b97f4a7c15
		return h ^ h>>29
	}
	h := mix(mix(uint64(t.op)+1, uint64(t.sort)), uint64(t.small))
	text := t.name
	if t.large != nil {
		text = t.large.Text(32)
	}
	for i := range len(text) {
		h = mix(h, uint64(text[i]))
	}
	for i, a := range t.args {
		if a == nil {
			a = BigInt(nil)
			t.args[i] = a
		}
		h = mix(h, a.hash)
		t.ill = t.ill || !a.WellSorted()
		t.depth = max(t.depth, a.depth)
	}
	t.hash = h
	t.depth++
	return t
}

// Equal reports whether a and b are written the same way.
func Equal(a, b *Term) bool {
	var same map[[2]*Term]bool
	var equal func(a, b *Term) bool
	equal = func(a, b *Term) bool {
		if a == b {
			return true
		}
		if a == nil || b == nil || a.hash != b.hash || a.op != b.op || a.sort != b.sort || a.name != b.name ||
			a.small != b.small || (a.large == nil) != (b.large == nil) || a.large != nil && a.large.Cmp(b.large) != 0 {
			return false
		}
		if a.depth <= 4 {
			return slices.EqualFunc(a.args, b.args, equal)
		}
		if same == nil {
			same = map[[2]*Term]bool{}
		}
		pair := [2]*Term{a, b}
		same[pair] = same[pair] || slices.EqualFunc(a.args, b.args, equal)
		return same[pair]
	}
	return equal(a, b)
}

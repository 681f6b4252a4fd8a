// A symbolic run is an ordinary run of the evaluator whose inputs are proxies.
// Each carries its value and a sum that says how the value came from the input.
// Arithmetic makes more proxies, and a comparison, or a primitive's check of its
// operands, reports a branch. A sum that grows too large is dropped for its
// value, which loses paths but cannot mislead: every input is run to see its effect.

package refute

import (
	"cmp"
	"math/big"
	"math/bits"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
)

// The bounds on a sum.
const (
	maxMonomials = 64
	maxBits      = 512
	maxAtomDepth = 24
)

// operationCost is the work of one symbolic operation, beyond its monomials.
const operationCost = 3

// A tracer follows one run, and tells the explorer of its branches.
type tracer struct {
	*explorer
	// bound is the operand of the Random.int in progress, if that is symbolic.
	bound *integer
}

// approximate notes that the branches do not tell the whole story. A nil tracer
// belongs to an ordinary run.
func (tr *tracer) approximate() {
	if tr != nil {
		tr.inexact = true
	}
}

// A proxy leaves the prelude's primitives to its tracer.
type proxy struct{ *tracer }

type integer struct {
	proxy
	value eval.Value
	sum   linear
}

func (*integer) Kind() eval.Kind { return eval.IntKind }

// Resolve is called only by what the tracer does not model, such as a host's primitive.
func (n *integer) Resolve() eval.Value {
	n.approximate()
	return n.value
}

// A lazy is a value whose branches are reported when it is first looked at.
type lazy struct {
	proxy
	kind   eval.Kind
	decide func() eval.Value
	value  eval.Value
	length eval.Value // of a list
}

func (l *lazy) Kind() eval.Kind { return l.kind }

func (l *lazy) Resolve() eval.Value {
	if l.decide != nil {
		l.value, l.decide = l.decide(), nil
	}
	return l.value
}

// An array has a symbolic length.
type array struct {
	proxy
	value, length eval.Value
}

func (*array) Kind() eval.Kind { return eval.ArrayKind }

func (a *array) Resolve() eval.Value {
	a.approximate()
	return a.value
}

// concrete returns the value of an integer, array or string without losing exactness.
func concrete(v eval.Value) eval.Value {
	switch p := v.Data().(type) {
	case *integer:
		return p.value
	case *array:
		return p.value
	case *character:
		return p.value
	case *text:
		return p.value
	}
	return v
}

func sumOf(v eval.Value) linear {
	if n, ok := v.Data().(*integer); ok {
		return n.sum
	}
	return constant(v.BigInt())
}

func (tr *tracer) integer(value eval.Value, sum linear) eval.Value {
	tr.work += operationCost + len(sum.monomials)/2
	if len(sum.monomials) == 0 {
		return value
	}
	if len(sum.monomials) > maxMonomials || sum.constant.BitLen() > maxBits || sum.monomials[0].factor.BitLen() > maxBits {
		tr.approximate()
		return value
	}
	return eval.Host(&integer{proxy{tr}, value, sum})
}

// input returns a variable of the input, which is from 0 up to bound unless
// that is nil.
func (tr *tracer) input(v variable, value eval.Value, bound *big.Int) eval.Value {
	sum := (&atom{v.term(), []variable{v}}).linear()
	tr.work += operationCost
	if bound != nil {
		limit := constant(bound)
		if tr.bound != nil {
			limit = tr.bound.sum
		}
		tr.branch(sum.times(minusOne), assumed, true)
		tr.branch(limit.plus(minusOne, sum), assumed, false)
	}
	return tr.integer(value, sum)
}

// choice returns the value that an index has chosen, which branches on each index
// below the actual one.
func (tr *tracer) choice(index eval.Value, kind eval.Kind, value eval.Value) eval.Value {
	return eval.Host(&lazy{proxy: proxy{tr}, kind: kind, decide: func() eval.Value {
		for i := range small(index) + 1 {
			tr.branch(sumOf(index).plus(minusOne, constant(big.NewInt(int64(i)))), atMost, i == small(index))
		}
		return value
	}})
}

// list returns a list with a symbolic length, which branches on each cell.
func (tr *tracer) list(elems []eval.Value, length linear) eval.Value {
	rest := &lazy{proxy: proxy{tr}, kind: eval.ListKind, length: tr.integer(eval.Int(int64(len(elems))), length)}
	rest.decide = func() eval.Value {
		if tr.branch(length, atMost, len(elems) == 0); len(elems) == 0 {
			return eval.List()
		}
		return eval.Construct(term.Cons, elems[0], tr.list(elems[1:], length.plus(minusOne, constant(one))))
	}
	return eval.Host(rest)
}

func (tr *tracer) array(value, length eval.Value) eval.Value {
	if tr == nil {
		return value
	}
	return eval.Host(&array{proxy{tr}, value, length})
}

type primitive = func([]eval.Value) eval.Value

var integerOperands = map[string][]int{
	"Array.make": {0}, "Array.get": {1}, "Array.set": {1}, "Random.int": {0},
	"Char.unsafe_chr": {0}, "String.make": {0}, "String.get": {1}, "String.sub": {1, 2},
}

// Operate implements [eval.Proxy]. A check is reported before the primitive is
// run, since a primitive that fails does not return.
func (p proxy) Operate(name string, args []eval.Value, ordinary primitive) eval.Value {
	tr := p.tracer
	for _, i := range integerOperands[name] {
		if args[i].Kind() != eval.IntKind { // a predicate may give a measure a code for a character
			return ordinary(args)
		}
	}
	switch name {
	case "List.length":
		if l, ok := args[0].Data().(*lazy); ok {
			return l.length
		}
	case "Array.length":
		if a, ok := args[0].Data().(*array); ok {
			return a.length
		}
	case "Array.make":
		tr.test(args[0], "<", eval.Int(0))
		return tr.array(ordinary([]eval.Value{concrete(args[0]), args[1]}), args[0])
	case "Array.get", "Array.set":
		return tr.access(args, ordinary)
	case "Random.int":
		tr.test(args[0], "<=", eval.Int(0))
		tr.bound, _ = args[0].Data().(*integer)
		defer func() { tr.bound = nil }()
		return ordinary([]eval.Value{concrete(args[0])})
	case "print_int", "print_string", "prerr_string", "ignore":
		return eval.Unit()
	case "Char.code", "Char.unsafe_chr", "String.length", "String.get", "String.make", "String.sub", "^":
		return tr.onText(name, args, ordinary)
	default:
		switch kind := args[0].Kind(); {
		case kind != args[len(args)-1].Kind():
		case (kind == eval.CharKind || kind == eval.StringKind) && relations[name] != nil:
			return eval.Bool(tr.compareText(args[0], name, args[1]))
		case kind == eval.IntKind:
			return tr.arithmetic(name, args, ordinary)
		}
	}
	return ordinary(args)
}

// access checks an index. Which element it picks is not modelled.
func (tr *tracer) access(args []eval.Value, ordinary primitive) eval.Value {
	plain, index := append([]eval.Value{concrete(args[0]), concrete(args[1])}, args[2:]...), args[1]
	size := eval.Int(plain[0].Len())
	if a, ok := args[0].Data().(*array); ok {
		size = a.length
	}
	if !tr.test(index, "<", eval.Int(0)) {
		tr.test(index, ">=", size)
	}
	if index.Data() != nil {
		tr.approximate()
	}
	return ordinary(plain)
}

func (tr *tracer) arithmetic(name string, args []eval.Value, ordinary primitive) eval.Value {
	a, b := args[0], args[len(args)-1]
	x, y := sumOf(a), sumOf(b)
	var result linear
	switch name {
	case "+":
		result = x.plus(one, y)
	case "-":
		result = x.plus(minusOne, y)
	case "succ":
		result = x.plus(one, constant(one))
	case "pred":
		result = x.plus(minusOne, constant(one))
	case term.Negate:
		result = x.times(minusOne)
	case "abs":
		if result = x; tr.test(a, "<", eval.Int(0)) {
			result = x.times(minusOne)
		}
	case "*":
		result = tr.multiply(x, y)
	case "/":
		tr.test(b, "=", eval.Int(0))
		result = tr.opaque(smt.Div, x, y)
	case "mod":
		tr.test(b, "=", eval.Int(0))
		result = tr.opaque(smt.Mod, x, y)
	case "lsl", "asr", "lsr", "land":
		var modelled bool
		if result, modelled = tr.bitwise(name, a, b); !modelled {
			return ordinary(args)
		}
	case "min", "max":
		if tr.test(a, "<=", b) == (name == "min") {
			return a
		}
		return b
	default:
		if relations[name] == nil {
			return ordinary(args)
		}
		return eval.Bool(tr.test(a, name, b))
	}
	return tr.integer(ordinary([]eval.Value{concrete(a), concrete(b)}[:len(args)]), result)
}

// bitwise models a shift by a constant, and a mask of the lowest bits.
func (tr *tracer) bitwise(name string, a, b eval.Value) (result linear, modelled bool) {
	x := sumOf(a)
	n, small := concrete(b).Int64()
	if name == "land" {
		small, n = small && n > 0 && n&(n+1) == 0, int64(bits.Len64(uint64(n)))
	}
	if b.Data() != nil || !small || n < 0 || n > 64 {
		return result, false
	}
	power := new(big.Int).Lsh(one, uint(n))
	if name == "lsl" {
		return x.times(power), true
	}
	dividend := x
	if tr.test(a, "<", eval.Int(0)) { // the shift rounds down, and division toward zero
		if name == "lsr" {
			return result, false
		}
		dividend = x.plus(minusOne, constant(sum(power, minusOne)))
	}
	result = tr.opaque(smt.Div, dividend, constant(power))
	if name == "land" && len(result.monomials) > 0 {
		result = x.plus(minusOne, result.times(power))
	}
	return result, true
}

func (tr *tracer) multiply(x, y linear) linear {
	switch {
	case len(x.monomials) == 0:
		return y.times(x.constant)
	case len(y.monomials) == 0:
		return x.times(y.constant)
	}
	return tr.opaque(smt.Mul, x, y)
}

// opaque returns an operation as one atom, or a sum without atoms if it is too large.
func (tr *tracer) opaque(op func(a, b *smt.Term) *smt.Term, x, y linear) linear {
	a := &atom{op(x.term(), y.term()), variablesOf(x, y)}
	tr.work += 2 * (operationCost + len(x.monomials) + len(y.monomials))
	if a.term.Depth() > maxAtomDepth || len(a.variables) > maxMonomials {
		tr.approximate()
		return constant(zero)
	}
	return a.linear()
}

// relations says, for each comparison, whether it holds given its operands' order.
var relations = map[string]func(order int) bool{
	"=": func(o int) bool { return o == 0 }, "<>": func(o int) bool { return o != 0 },
	"==": func(o int) bool { return o == 0 }, "!=": func(o int) bool { return o != 0 },
	"<": func(o int) bool { return o < 0 }, "<=": func(o int) bool { return o <= 0 },
	">": func(o int) bool { return o > 0 }, ">=": func(o int) bool { return o >= 0 },
}

// order returns the sign of a - b, for two integers that are not proxies.
func order(a, b eval.Value) int {
	x, smallA := a.Int64()
	y, smallB := b.Int64()
	if smallA && smallB {
		return cmp.Compare(x, y)
	}
	return a.BigInt().Cmp(b.BigInt())
}

// test compares two integers, and reports the branch.
func (tr *tracer) test(a eval.Value, relation string, b eval.Value) bool {
	sign, difference := order(concrete(a), concrete(b)), sumOf(a).plus(minusOne, sumOf(b))
	switch relation {
	case "<", ">=":
		tr.branch(difference.plus(one, constant(one)), below, sign < 0)
	case "<=", ">":
		tr.branch(difference, atMost, sign <= 0)
	default:
		tr.branch(difference, equals, sign == 0)
	}
	return relations[relation](sign)
}

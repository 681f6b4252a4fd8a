// The prelude's primitives, whose types are in package term.

package eval

import (
	"io"
	"math"
	"math/big"

	"github.com/meettypes/meet/term"
)

// primitives has the prelude's and the library's. It is never changed after
// init, which breaks its cycle with the comparisons that refer to it.
var primitives = map[string]*primitive{}

func define(name string, arity int, op op, run func(m *Machine, args []Value) Value) {
	primitives[name] = &primitive{name: name, arity: arity, op: op, run: run, builtin: true}
}

func unary(name string, f func(m *Machine, a Value) Value) {
	define(name, 1, opPrimitive, func(m *Machine, args []Value) Value { return f(m, args[0]) })
}

func binary(name string, op op, f func(m *Machine, a, b Value) Value) {
	define(name, 2, op, func(m *Machine, args []Value) Value { return f(m, args[0], args[1]) })
}

// related reports whether a comparison, given by its instruction, holds.
func (m *Machine) related(op op, a, b Value, how comparison) bool {
	order := m.compare(a, b, how)
	if order == unordered {
		return op == opNotEqual
	}
	result, _ := smallOperation(op, int64(order), 0)
	return result.Bool()
}

func init() {
	relation := func(name string, op op, how comparison) {
		binary(name, op, func(m *Machine, a, b Value) Value { return Bool(m.related(op, a.resolve(), b.resolve(), how)) })
	}

	binary("+", opAdd, func(m *Machine, a, b Value) Value { return m.arithmetic(opAdd, a, b) })
	binary("-", opSubtract, func(m *Machine, a, b Value) Value { return m.arithmetic(opSubtract, a, b) })
	binary("*", opMultiply, func(m *Machine, a, b Value) Value { return m.arithmetic(opMultiply, a, b) })
	binary("/", opPrimitive, func(m *Machine, a, b Value) Value { q, _ := m.divide(a, b); return q })
	binary("mod", opPrimitive, func(m *Machine, a, b Value) Value { _, r := m.divide(a, b); return r })
	unary(term.Negate, func(m *Machine, a Value) Value { return m.arithmetic(opSubtract, Int(0), a) })
	unary("succ", func(m *Machine, a Value) Value { return m.arithmetic(opAdd, a, Int(1)) })
	unary("pred", func(m *Machine, a Value) Value { return m.arithmetic(opSubtract, a, Int(1)) })
	unary("abs", func(m *Machine, a Value) Value {
		a = need(a, IntKind)
		return m.arithmetic(opMultiply, a, Int(int64(sign(a))))
	})

	relation("=", opEqual, equality)
	relation("<>", opNotEqual, equality)
	relation("==", opEqual, identity)
	relation("!=", opNotEqual, identity)
	relation("<", opLess, ordering)
	relation("<=", opLessEqual, ordering)
	relation(">", opGreater, ordering)
	relation(">=", opGreaterEqual, ordering)
	binary("min", opPrimitive, func(m *Machine, a, b Value) Value { return choose(m.related(opLessEqual, a, b, ordering), a, b) })
	binary("max", opPrimitive, func(m *Machine, a, b Value) Value { return choose(m.related(opGreaterEqual, a, b, ordering), a, b) })

	unary("not", func(_ *Machine, a Value) Value { return Bool(!truth(a)) })
	binary("&&", opPrimitive, func(_ *Machine, a, b Value) Value { return choose(truth(a), need(b, BoolKind), Bool(false)) })
	binary("||", opPrimitive, func(_ *Machine, a, b Value) Value { return choose(truth(a), Bool(true), need(b, BoolKind)) })
	primitives["&"], primitives["or"] = primitives["&&"], primitives["||"] // the library's spellings
	unary("fst", func(_ *Machine, a Value) Value { return tupleOf(a, 2)[0] })
	unary("snd", func(_ *Machine, a Value) Value { return tupleOf(a, 2)[1] })
	unary("ignore", func(*Machine, Value) Value { return Unit() })
	unary("failwith", func(_ *Machine, a Value) Value {
		a = need(a, StringKind)
		raise(exception("Failure", a), "failwith %s", a.format(1000))
		return a
	})
	primitives["fix"] = &primitive{name: "fix", arity: 2, run: fix}

	unary("print_int", func(m *Machine, a Value) Value { return m.print(m.config.Output, need(a, IntKind).String()) })
	unary("print_string", func(m *Machine, a Value) Value { return m.print(m.config.Output, textOf(a)) })
	unary("print_newline", func(m *Machine, a Value) Value { need(a, UnitKind); return m.print(m.config.Output, "\n") })
	unary("read_int", func(m *Machine, a Value) Value { return m.read("read_int", need(a, UnitKind), IntKind) })
	unary("Random.bool", func(m *Machine, a Value) Value { return m.read("Random.bool", need(a, UnitKind), BoolKind) })
	unary("Random.int", (*Machine).randomInt)

	unary("List.length", (*Machine).listLength)
	unary("List.hd", func(_ *Machine, a Value) Value { return nonEmpty("hd", a).head })
	unary("List.tl", func(_ *Machine, a Value) Value { return nonEmpty("tl", a).tail })

	binary("Array.make", opPrimitive, (*Machine).makeArray)
	unary("Array.length", func(_ *Machine, a Value) Value { return Int(need(a, ArrayKind).Len()) })
	binary("Array.get", opPrimitive, func(m *Machine, a, i Value) Value { return m.part(locate(a, i)) })
	define("Array.set", 3, opPrimitive, func(m *Machine, args []Value) Value {
		a, i := locate(args[0], args[1])
		m.setPart(a, i, args[2])
		return Unit()
	})
}

func choose(first bool, a, b Value) Value {
	if first {
		return a
	}
	return b
}

func fix(_ *Machine, args []Value) Value {
	f, x := args[0], args[1]
	self := Value{ref: &closure{primitive: primitives["fix"], args: []Value{f}, missing: 1}}
	return Call(f, self, func(g Value) (Value, error) { return Call(g, x, nil), nil })
}

// maxBits bounds an integer, so that no one operation can outlast a deadline.
const maxBits = 1 << 20

func checkBits(bits int) {
	if bits > maxBits {
		stop(term.LimitError, "the limit of %d bits in an integer is exceeded", maxBits)
	}
}

// widen returns a resolved integer as a big one, which must not be changed.
func (m *Machine) widen(v Value) *big.Int {
	n, ok := v.ref.(*big.Int)
	if !ok {
		n = big.NewInt(v.word)
	}
	m.budget.Spend(allocation + len(n.Bits()))
	return n
}

// spendProduct charges for multiplying or dividing x and y.
func (m *Machine) spendProduct(x, y *big.Int) {
	checkBits((x.BitLen() + y.BitLen() + 1) / 2)
	m.budget.Spend(len(x.Bits()) * len(y.Bits()) / 32)
}

func (m *Machine) arithmetic(op op, a, b Value) Value {
	if a, b = need(a, IntKind), need(b, IntKind); a.ref == nil && b.ref == nil {
		if v, ok := smallOperation(op, a.word, b.word); ok {
			return v
		}
	}
	x, y, z := m.widen(a), m.widen(b), new(big.Int)
	switch op {
	case opAdd:
		z.Add(x, y)
	case opSubtract:
		z.Sub(x, y)
	default:
		m.spendProduct(x, y)
		z.Mul(x, y)
	}
	checkBits(z.BitLen())
	return ownInt(z)
}

func (m *Machine) divide(a, b Value) (quotient, remainder Value) {
	if a, b = need(a, IntKind), need(b, IntKind); sign(b) == 0 {
		raise(exception("Division_by_zero"), "division by zero")
	}
	if a.ref == nil && b.ref == nil && a.word != math.MinInt64 {
		return Int(a.word / b.word), Int(a.word % b.word)
	}
	x, y := m.widen(a), m.widen(b)
	m.spendProduct(x, y)
	q, r := new(big.Int).QuoRem(x, y, new(big.Int))
	return ownInt(q), ownInt(r)
}

func (m *Machine) print(out io.Writer, text string) Value {
	m.budget.Spend(len(text))
	if out != nil {
		if _, err := io.WriteString(out, text); err != nil {
			stopWith(term.IOError, err)
		}
		// A write may be slow, and costs few steps.
		m.budget.Poll()
	}
	return Unit()
}

func (m *Machine) read(name string, arg Value, kind Kind) Value {
	v, err := m.ask(name, arg)
	return checkInput(name, v, err, kind)
}

func (m *Machine) ask(name string, arg Value) (Value, error) {
	if m.config.Input == nil {
		m.config.Input = NewInput(nil, 0)
	}
	m.budget.Spend(allocation)
	v, err := m.config.Input(m.budget.Context(), name, arg)
	m.budget.Poll()
	return v, err
}

func checkInput(name string, v Value, err error, kind Kind) Value {
	if err != nil {
		stopWith(term.IOError, err)
	}
	if v.Kind() != kind {
		stop(term.IOError, "%s needs %s, but the input gives %s", name, kind, v.brief())
	}
	return v
}

func (m *Machine) randomInt(bound Value) Value {
	if bound = need(bound, IntKind); sign(bound) <= 0 {
		raise(invalidArgument("Random.int"), "Random.int needs a positive bound, but is given %s", bound)
	}
	v := m.read("Random.int", bound, IntKind)
	if v.proxy() == nil && (sign(v) < 0 || m.compare(v, bound, ordering) >= 0) {
		stop(term.IOError, "the input gives %s, which is out of range for Random.int %s", v.brief(), bound.brief())
	}
	return v
}

func nonEmpty(name string, list Value) *cell {
	c := cellOf(list)
	if c == nil {
		raise(exception("Failure", String(name)), "List.%s is given the empty list", name)
	}
	return c
}

func (m *Machine) listLength(list Value) Value {
	var cells int64
	for list = need(list, ListKind); list.word == unknownLength; cells++ {
		m.budget.Spend(1)
		list = list.ref.(*cell).tail
	}
	if list.proxy() == nil {
		return Int(cells + list.word)
	}
	// The proxy may know its length. One that does not calls back, and a long
	// chain of those must not fill Go's stack.
	m.budget.Enter()
	defer m.budget.Leave()
	return m.invoke(primitives["+"], []Value{m.invoke(primitives["List.length"], []Value{list}), Int(cells)})
}

func (m *Machine) makeArray(size, initial Value) Value {
	if size = need(size, IntKind); sign(size) < 0 {
		raise(invalidArgument("Array.make"), "Array.make is given the negative size %s", size)
	}
	if size.ref != nil {
		stop(term.LimitError, "the limit of %d elements in an array is exceeded", int64(math.MaxInt64))
	}
	m.budget.Spend(2 * allocation)
	a := &array{length: size.word, initial: initial}
	if a.length > denseLength {
		a.sparse = map[int64]Value{}
		return Value{ref: a}
	}
	m.budget.Spend(valueSize * int(a.length))
	a.dense = make([]Value, a.length)
	for i := range a.dense {
		a.dense[i] = initial
	}
	return Value{ref: a}
}

// locate checks that i is an index of the array a, and returns both resolved.
func locate(a, i Value) (Value, int64) {
	a, i = need(a, ArrayKind), need(i, IntKind)
	if length := a.Len(); i.ref != nil || i.word < 0 || i.word >= length {
		raise(invalidArgument("index out of bounds"), "the index %s is out of range for an array of length %d", i, length)
	}
	return a, i.word
}

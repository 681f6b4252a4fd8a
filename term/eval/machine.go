// The machine keeps its calls in a slice, so a program's recursion is never
// Go's. An error unwinds to Machine.guard, which reads its position and the
// calls that led there from that slice.

package eval

import (
	"math"
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
)

// A frame is a call in progress.
type frame struct {
	fn *function
	// record holds fn's slots if it is captured, and else is the closure's.
	record *record
	pc     int32
	base   int32 // where the callee lies on the stack, under its slots
	// site made the frame. Then came tail calls, the latest first in tails,
	// where a loop counts once.
	site  *instruction
	tails [3]*instruction
	// borrowed is set if the call had no node, so that site is the caller's.
	borrowed bool
}

const (
	// allocation is the steps charged for a small object, so that Limits.Steps
	// bounds memory too, at about eight bytes a step.
	allocation = 6
	valueSize  = 3
	// maxStack is the most values on the stack.
	maxStack = 1 << 24
)

// resumption is the code of a frame that serves a host's [Call].
var resumption = &function{code: []instruction{{op: opCall}, {op: opResume}, {op: opReturn}}}

func (m *Machine) push(v Value) { m.stack = append(m.stack, v) }

func (m *Machine) pop() Value {
	v := m.stack[len(m.stack)-1]
	m.stack = m.stack[:len(m.stack)-1]
	return v
}

// gather pops n values, which stay valid until the next push.
func (m *Machine) gather(n int) []Value {
	rest := len(m.stack) - n
	values := m.stack[rest:]
	m.stack = m.stack[:rest]
	return values
}

func (m *Machine) slots(f *frame) []Value {
	if f.fn.captured {
		return f.record.slots
	}
	return m.stack[f.base+1:]
}

// run executes until no call is in progress, and pops the result.
func (m *Machine) run() Value {
	for len(m.frames) > 0 {
		if r := catching(m.executeAll); r != nil {
			m.unwind(r)
		}
	}
	return m.pop()
}

func (m *Machine) executeAll() {
	for len(m.frames) > 0 {
		m.execute(&m.frames[len(m.frames)-1])
	}
}

// execute runs the innermost frame until the frames may have changed.
func (m *Machine) execute(f *frame) {
	fn, b := f.fn, m.budget
	for {
		in := &fn.code[f.pc]
		f.pc++
		b.Spend(1)
		switch in.op {
		case opAdd, opSubtract, opMultiply, opEqual, opNotEqual, opLess, opLessEqual, opGreater, opGreaterEqual:
			if args := m.stack[len(m.stack)-2:]; args[0].ref == nil && args[1].ref == nil {
				if v, ok := smallOperation(in.op, args[0].word, args[1].word); ok {
					args[0], m.stack = v, m.stack[:len(m.stack)-1]
					continue
				}
			}
			fallthrough
		case opPrimitive:
			p := fn.primitives[in.a]
			result := m.invoke(p, m.gather(p.arity))
			if _, calls := result.ref.(*request); calls {
				m.deliver(result, in, false)
				return
			}
			m.push(result)
		case opConstant:
			m.push(fn.constants[in.a])
		case opLocal:
			m.push(m.stack[f.base+1+in.a])
		case opOuter:
			r := f.record
			for range in.b {
				r = r.outer
			}
			b.Spend(int(in.b) / 4)
			m.push(r.slots[in.a])
		case opStore:
			v := m.pop()
			m.slots(f)[in.a] = v
		case opPop:
			m.pop()
		case opClosure:
			b.Spend(allocation)
			inner := fn.functions[in.a]
			m.push(Value{ref: &closure{function: inner, outer: f.record, missing: inner.arity}})
		case opTuple, opList, opArray, opConstruct:
			m.push(m.build(fn, in, m.gather(int(in.a))))
		case opJump:
			f.pc = in.a
		case opUnless:
			if !truth(m.pop()) {
				f.pc = in.a
			}
		case opAssert:
			if !truth(m.pop()) {
				m.raiseHere("Assert_failure", "this assertion fails")
			}
		case opMatch:
			if !m.fits(fn.patterns[in.b], m.stack[len(m.stack)-1], m.slots(f)) {
				f.pc = in.a
			}
		case opNoMatch:
			m.raiseHere("Match_failure", "no pattern fits the value %s", m.pop())
		case opTry:
			b.Spend(valueSize)
			m.handlers = append(m.handlers, handler{len(m.frames), len(m.stack), in.a})
		case opEndTry:
			m.handlers, f.pc = m.handlers[:len(m.handlers)-1], in.a
		case opRaiseAgain:
			m.unwind(m.pop().ref.(*raising))
			return
		case opFeed:
			count := m.takeArgument(in)
			if count == m.callee(count).missing {
				m.call(count, in, false)
				return
			}
			m.push(Int(int64(count)))
			f.pc++
		case opCount:
			m.push(Int(0))
		case opCall:
			m.call(m.takeArgument(in), in, in.a == 1)
			return
		case opResume:
			m.deliver(hostResult(m.stack[f.base].ref.(*request).then(m.pop())), in, true)
			return
		case opReturn:
			m.stack[f.base] = m.stack[len(m.stack)-1]
			m.stack, m.frames = m.stack[:f.base+1], m.frames[:len(m.frames)-1]
			return
		}
	}
}

// smallOperation reports false if the result might not fit a word.
func smallOperation(op op, x, y int64) (Value, bool) {
	switch op {
	case opAdd:
		return Int(x + y), (x+y > x) == (y > 0)
	case opSubtract:
		return Int(x - y), (x-y < x) == (y > 0)
	case opMultiply:
		return Int(x * y), max(x, y) <= math.MaxInt32 && min(x, y) >= math.MinInt32
	case opEqual:
		return Bool(x == y), true
	case opNotEqual:
		return Bool(x != y), true
	case opLess:
		return Bool(x < y), true
	case opLessEqual:
		return Bool(x <= y), true
	case opGreater:
		return Bool(x > y), true
	}
	return Bool(x >= y), true
}

func (m *Machine) build(fn *function, in *instruction, parts []Value) Value {
	m.budget.Spend(allocation + valueSize*len(parts))
	switch in.op {
	case opTuple:
		return Tuple(parts...)
	case opList:
		return List(parts...)
	case opArray:
		return Array(parts...)
	}
	k := fn.constructors[in.b]
	if k.Name != term.Cons {
		return k.Make(parts...)
	}
	if parts[1].Kind() != ListKind {
		mismatch(parts[1], ListKind.String())
	}
	return cons(parts[0], parts[1])
}

// takeArgument removes the count from under the new argument, if there is one,
// and returns the number of arguments now on the stack.
func (m *Machine) takeArgument(in *instruction) int {
	if in.b == 0 {
		return 1
	}
	arg := m.pop()
	top := &m.stack[len(m.stack)-1]
	count := int(top.word) + 1
	*top = arg
	return count
}

// callee returns the function that lies under count arguments.
func (m *Machine) callee(count int) *closure {
	v := &m.stack[len(m.stack)-count-1]
	if c, ok := v.ref.(*closure); ok {
		return c
	}
	*v = need(*v, FunctionKind)
	return v.ref.(*closure)
}

// call applies the function that lies under count arguments, which are no more
// than it is missing. It either enters a frame or leaves the result on the stack.
func (m *Machine) call(count int, site *instruction, tail bool) {
	for {
		c, base := m.callee(count), len(m.stack)-count-1
		if count < c.missing {
			m.budget.Spend(allocation + valueSize*(len(c.args)+count))
			partial := *c
			partial.args, partial.missing = slices.Concat(c.args, m.gather(count)), c.missing-count
			m.stack[base] = Value{ref: &partial}
			return
		}
		if len(c.args) > 0 {
			m.stack = slices.Insert(m.stack, base+1, c.args...)
		}
		if c.function != nil {
			m.enter(c.function, c.outer, base, site, tail)
			return
		}
		result := m.invoke(c.primitive, m.stack[base+1:])
		m.stack = m.stack[:base]
		if !m.schedule(result, site, tail) {
			return
		}
		count = 1
	}
}

// deliver makes a primitive's result the value of the current instruction.
func (m *Machine) deliver(result Value, site *instruction, tail bool) {
	if m.schedule(result, site, tail) {
		m.call(1, site, tail)
	}
}

// schedule pushes a primitive's result, or sets up the [Call] that it is. It
// reports whether a function and its argument are left for the caller to apply.
func (m *Machine) schedule(result Value, site *instruction, tail bool) bool {
	r, ok := result.ref.(*request)
	if !ok {
		m.push(result)
		return false
	}
	m.budget.Spend(2 * allocation)
	if r.then != nil {
		m.push(result)
		m.enter(resumption, nil, len(m.stack)-1, site, tail)
	}
	m.stack = append(m.stack, r.f, r.arg)
	return r.then == nil
}

// enter starts a call of fn, whose closure is at base with the arguments above it.
func (m *Machine) enter(fn *function, outer *record, base int, site *instruction, tail bool) {
	borrowed := site.at == nil && len(m.frames) > 0
	if borrowed {
		site = m.frames[len(m.frames)-1].latest()
	}
	if !tail {
		if len(m.frames) >= m.config.CallDepth {
			budget.Abort(budget.Exceeded(term.Span{}, "CallDepth", m.config.CallDepth))
		}
		if base+fn.slots > maxStack {
			stop(term.LimitError, "the stack's limit of %d values is exceeded", maxStack)
		}
		m.frames = append(roomy(m.frames, 1), frame{base: int32(base), site: site, borrowed: borrowed})
	}
	f := &m.frames[len(m.frames)-1]
	if tail {
		m.stack = m.stack[:int(f.base)+copy(m.stack[f.base:], m.stack[base:])]
		if !borrowed && site != f.tails[0] {
			i := slices.Index(f.tails[:], site)
			if i < 0 {
				i = len(f.tails) - 1
			}
			copy(f.tails[1:], f.tails[:i])
			f.tails[0] = site
		}
	}
	f.fn, f.record, f.pc = fn, outer, 0
	if fn.captured {
		m.budget.Spend(allocation + valueSize*fn.slots)
		f.record = &record{make([]Value, fn.slots), outer}
		copy(f.record.slots, m.gather(fn.arity))
	} else {
		m.stack = roomy(m.stack, fn.slots+16)[:int(f.base)+1+fn.slots]
	}
}

// roomy returns s with room for n more. It doubles where append would add a
// quarter, since deep recursion spends most of its time copying stacks.
func roomy[T any](s []T, n int) []T {
	if cap(s)-len(s) >= n {
		return s
	}
	return append(make([]T, 0, 2*len(s)+n+16), s...)
}

// latest returns the call that started the function now running in f.
func (f *frame) latest() *instruction {
	if f.tails[0] != nil {
		return f.tails[0]
	}
	return f.site
}

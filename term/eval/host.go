// What a host can add to the evaluator: functions, and values that stand for others.

package eval

import (
	"errors"
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
)

// A Primitive is a function written in Go.
type Primitive struct {
	// Arity is the number of arguments that Func takes. If it is 0, each use of
	// the primitive's name calls Func.
	Arity int
	// Func may keep args. An error that is a [*term.Error] keeps its kind, and
	// its span if it has one. Any other is a failure at the call. No try catches either.
	Func func(args []Value) (Value, error)
}

// Function returns a function value that takes arity arguments, at least one,
// and then calls f as [Primitive.Func] is called.
func Function(arity int, f func(args []Value) (Value, error)) Value {
	return hostPrimitive("a host function", Primitive{max(arity, 1), f}).value()
}

// Call is how a primitive applies a function value: it returns Call's result as
// its own. The evaluator then applies f to arg, and passes the result to then,
// whose result is the primitive's and may be another Call. If then is nil the
// application is a tail call. None of this uses Go's stack.
func Call(f, arg Value, then func(result Value) (Value, error)) Value {
	return Value{ref: &request{f, arg, then}}
}

type request struct {
	f, arg Value
	then   func(Value) (Value, error)
}

// A Proxy, once wrapped by [Host], stands for an ordinary value and sees how a
// program uses it. That serves to convert a host's data lazily, or to follow an
// input through a run.
type Proxy interface {
	// Kind returns the kind of the value that the proxy stands for.
	Kind() Kind
	// Resolve returns that value, whose parts may be proxies again. It is called
	// each time a pattern, a conditional or a method of [Value] looks inside.
	Resolve() Value
	// Operate gives the result of a primitive of the prelude or the library when
	// this is the first proxy among its arguments. Integers, characters and
	// strings are also compared through it, by "=" and "<", in patterns and inside
	// other values, and a for loop counts through it. The function ordinary
	// is the primitive itself, which resolves the proxies that it has to look
	// inside, and does not return if it fails. Operate must not keep args.
	Operate(name string, args []Value, ordinary func(args []Value) Value) Value
}

func (v Value) proxy() Proxy {
	if h, ok := v.ref.(*host); ok {
		return h.proxy
	}
	return nil
}

func (v Value) resolve() Value {
	for p := v.proxy(); p != nil; p = v.proxy() {
		v = p.Resolve()
	}
	return v
}

// A primitive is a function of the prelude, the library or the host, or an
// operation on records.
type primitive struct {
	name  string
	arity int
	run   func(m *Machine, args []Value) Value
	// builtin is set if proxies may intercept the primitive.
	builtin bool
	// op is the instruction that has a fast path for it, if there is one.
	op op
}

func (p *primitive) value() Value { return Value{ref: &closure{missing: p.arity, primitive: p}} }

func hostPrimitive(name string, p Primitive) *primitive {
	if p.Func == nil {
		return unimplemented(name, max(p.Arity, 0))
	}
	return &primitive{name: name, arity: max(p.Arity, 0), run: func(m *Machine, args []Value) Value {
		m.budget.Spend(allocation + len(args))
		return hostResult(p.Func(slices.Clone(args)))
	}}
}

func unimplemented(name string, arity int) *primitive {
	return &primitive{name: name, arity: arity, run: func(*Machine, []Value) Value {
		stop(term.UnsupportedError, "%s is declared, but has no implementation to run", name)
		return Value{}
	}}
}

func hostResult(v Value, err error) Value {
	if err != nil {
		stopWith(term.FailureError, err)
	}
	return v
}

// stopWith ends the run with a host's error, of the given kind unless it has its own.
func stopWith(kind term.ErrorKind, err error) {
	if own, ok := errors.AsType[*term.Error](err); ok && own != nil {
		clone := *own
		clone.Related = slices.Clone(own.Related)
		budget.Abort(&clone)
	}
	budget.Abort(&term.Error{Kind: kind, Message: err.Error(), Cause: err})
}

// invoke runs a primitive, or lets a proxy among the arguments do so.
func (m *Machine) invoke(p *primitive, args []Value) Value {
	if p.builtin {
		for _, a := range args {
			if proxy := a.proxy(); proxy != nil {
				m.budget.Spend(4 * allocation)
				return proxy.Operate(p.name, args, func(args []Value) Value {
					if len(args) != p.arity {
						stop(term.TypeError, "%s is given %d arguments instead of %d", p.name, len(args), p.arity)
					}
					return p.run(m, args)
				})
			}
		}
	}
	return p.run(m, args)
}

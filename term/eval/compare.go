// Comparison walks two values together from left to right, with a stack of its
// own, and stops at the first difference.

package eval

import (
	"cmp"
	"math/big"
	"reflect"
	"strings"

	"github.com/meettypes/meet/term"
)

type comparison uint8

const (
	ordering comparison = iota
	equality            // only whether the result is 0 matters
	identity            // as equality, with arrays and functions compared by address
)

// A pair is two values still to compare. For arrays, next is where to go on.
type pair struct {
	a, b Value
	next int64
}

// compare returns the sign of a's difference from b.
func (m *Machine) compare(a, b Value, how comparison) int {
	var todo []pair
	for p := (pair{a: a, b: b}); ; p, todo = todo[len(todo)-1], todo[:len(todo)-1] {
		m.budget.Spend(2)
		var order int
		if order, todo = m.compareHeads(p, how, todo); order != 0 || len(todo) == 0 {
			return order
		}
		if len(todo) > maxStack/2 {
			stop(term.LimitError, "the stack's limit of %d values is exceeded", maxStack)
		}
	}
}

// compareHeads compares the outermost forms, and adds their parts to todo.
func (m *Machine) compareHeads(p pair, how comparison, todo []pair) (int, []pair) {
	kind := p.a.Kind()
	if p.b.Kind() != kind {
		stop(term.TypeError, "%s cannot be compared with %s", p.a.brief(), p.b.brief())
	}
	if kind == IntKind {
		return m.compareIntegers(p.a, p.b, how), todo
	}
	a, b := need(p.a, kind), need(p.b, kind)
	parts := func(as, bs []Value) []pair {
		m.budget.Spend(len(as))
		for i := len(as) - 1; i >= 0; i-- {
			todo = append(todo, pair{a: as[i], b: bs[i]})
		}
		return todo
	}
	switch x := a.ref.(type) {
	case string:
		m.budget.Spend(len(x) / 64)
		return strings.Compare(x, b.ref.(string)), todo
	case *tuple:
		return 0, parts(x.elems, tupleOf(b, len(x.elems)))
	case *cell:
		if y := cellOf(b); y != nil {
			return 0, append(todo, pair{a: x.tail, b: y.tail}, pair{a: x.head, b: y.head})
		}
		return 1, todo
	case empty:
		return -differ(cellOf(b) != nil), todo
	case *data:
		y := b.ref.(*data)
		order := cmp.Or(differ(len(x.args) > 0)-differ(len(y.args) > 0), strings.Compare(x.name, y.name), cmp.Compare(len(x.args), len(y.args)))
		if order != 0 {
			return order, todo
		}
		return 0, parts(x.args, y.args)
	case *array:
		switch y := b.ref.(*array); {
		case how == identity:
			return differ(x != y), todo
		case x.length != y.length || p.next == x.length:
			return cmp.Compare(x.length, y.length), todo
		default:
			return 0, append(todo, pair{a, b, p.next + 1}, pair{a: x.get(p.next), b: y.get(p.next)})
		}
	case *closure:
		if how != identity {
			stop(term.FailureError, "functions cannot be compared")
		}
		return differ(x != b.ref), todo
	case boolean, unit:
		return cmp.Compare(a.word, b.word), todo
	}
	return compareHosts(a, b, how), todo
}

func differ(different bool) int {
	if different {
		return 1
	}
	return 0
}

func (m *Machine) compareIntegers(a, b Value, how comparison) int {
	if a.ref == nil && b.ref == nil {
		return cmp.Compare(a.word, b.word)
	}
	if a.proxy() == nil && b.proxy() == nil {
		x, y := m.widen(a), m.widen(b)
		return x.Cmp(y)
	}
	holds := func(name string) bool { return truth(m.invoke(prelude[name], []Value{a, b})) }
	switch {
	case holds("="):
		return 0
	case how == ordering && holds("<"):
		return -1
	}
	return 1
}

func compareHosts(a, b Value, how comparison) int {
	x, y := a.Data(), b.Data()
	comparable := func(v any) bool { return v == nil || reflect.ValueOf(v).Comparable() }
	switch {
	case how != ordering && comparable(x) && comparable(y):
		return differ(x != y)
	case how != identity:
		stop(term.FailureError, "the host's values %s and %s cannot be compared", a.brief(), b.brief())
	}
	return differ(a.ref != b.ref)
}

// sign returns the sign of a resolved integer.
func sign(v Value) int {
	if n, ok := v.ref.(*big.Int); ok {
		return n.Sign()
	}
	return cmp.Compare(v.word, 0)
}

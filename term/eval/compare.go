// Comparison walks two values together from left to right, with a stack of its
// own, and stops at the first difference.

package eval

import (
	"cmp"
	"math"
	"math/big"
	"reflect"
	"strings"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
)

type comparison uint8

const (
	ordering comparison = iota
	equality            // only whether the result is 0 matters
	identity            // as equality, with mutable values and functions compared by address
	total               // as ordering, but nan is the least float, and anything equals itself
)

func (how comparison) orders() bool { return how == ordering || how == total }

// unordered is the result of meeting nan, except in a total comparison.
const unordered = 2

// A pair is two values still to compare. For arrays and data, next is where to go on.
type pair struct {
	a, b Value
	next int64
}

// compare returns the sign of a's difference from b, or unordered.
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
		unlike(p.a, p.b)
	}
	if kind == IntKind || kind == CharKind || kind == StringKind {
		return m.compareScalars(p.a, p.b, how), todo
	}
	a, b := need(p.a, kind), need(p.b, kind)
	rootA, rootB := a.unviewed(), b.unviewed()
	if how == total && rootA == rootB {
		return 0, todo
	}
	// onward compares one part of two arrays or records, and then the rest.
	onward := func() []pair {
		if p.next+1 < a.Len() {
			todo = append(todo, pair{a, b, p.next + 1})
		}
		return append(todo, pair{a: m.part(a, p.next), b: m.part(b, p.next)})
	}
	parts := func(as, bs []Value) []pair {
		m.budget.Spend(len(as))
		for i := len(as) - 1; i >= 0; i-- {
			todo = append(todo, pair{a: as[i], b: bs[i]})
		}
		return todo
	}
	switch x := rootA.ref.(type) {
	case floating:
		u, v := a.Float(), b.Float()
		if (how == ordering || how == equality) && (math.IsNaN(u) || math.IsNaN(v)) {
			return unordered, todo
		}
		return cmp.Compare(u, v), todo
	case *tuple:
		y := b.ref.(*tuple)
		if len(x.elems) != len(y.elems) {
			unlike(a, b)
		}
		return 0, parts(x.elems, y.elems)
	case *cell:
		if y := cellOf(b); y != nil {
			return 0, append(todo, pair{a: x.tail, b: y.tail}, pair{a: x.head, b: y.head})
		}
		return 1, todo
	case empty:
		return -differ(cellOf(b) != nil), todo
	case *data:
		y := rootB.ref.(*data)
		if p.next > 0 {
			return 0, onward()
		}
		m.budget.Spend(len(x.Labels))
		if !akin(x.Constructor, y.Constructor) {
			unlike(a, b)
		}
		switch order := orderOf(x.Constructor, y.Constructor, len(x.parts), len(y.parts)); {
		case order != 0 || len(x.parts) == 0:
			return order, todo
		case how == identity && x.hasState():
			return differ(x != y), todo
		}
		return 0, onward()
	case *array:
		switch y := rootB.ref.(*array); {
		case x.length != y.length || x.length == 0:
			return cmp.Compare(x.length, y.length), todo
		case how == identity:
			return differ(x != y), todo
		}
		return 0, onward()
	case *closure:
		if how != identity {
			raise(invalidArgument("compare: functional value"), "functions cannot be compared")
		}
		return differ(x != b.ref), todo
	case boolean, unit:
		return cmp.Compare(a.word, b.word), todo
	}
	return compareHosts(a, b, how), todo
}

// unlike gets stuck at two values of different types. Only this has the code Mismatch.
func unlike(a, b Value) {
	err := term.Errorf(term.TypeError, term.Span{}, "%s cannot be compared with %s", a.brief(), b.brief())
	err.Code = term.Mismatch
	budget.Abort(err)
}

func differ(different bool) int {
	if different {
		return 1
	}
	return 0
}

// compareScalars compares two integers, characters or strings.
func (m *Machine) compareScalars(a, b Value, how comparison) int {
	if a.proxy() == nil && b.proxy() == nil {
		if s, ok := a.ref.(string); ok {
			m.budget.Spend(len(s) / 64)
			return strings.Compare(s, b.ref.(string))
		}
		if a.ref == b.ref {
			return cmp.Compare(a.word, b.word)
		}
		return m.widen(a).Cmp(m.widen(b))
	}
	holds := func(name string) bool { return truth(m.invoke(primitives[name], []Value{a, b})) }
	switch {
	case holds("="):
		return 0
	case how.orders() && holds("<"):
		return -1
	}
	return 1
}

func compareHosts(a, b Value, how comparison) int {
	x, y := a.Data(), b.Data()
	comparable := func(v any) bool { return v == nil || reflect.ValueOf(v).Comparable() }
	switch {
	case !how.orders() && comparable(x) && comparable(y):
		return differ(x != y)
	case how != identity:
		raise(invalidArgument("compare: abstract value"), "the host's values %s and %s cannot be compared", a, b)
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

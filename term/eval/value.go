// A value is a machine word and a reference. Small integers, booleans and ()
// need no allocation, and a list carries its length.

package eval

import (
	"iter"
	"math"
	"math/big"
	"slices"

	"github.com/meettypes/meet/term"
)

// A Value is the result of evaluating a term. The zero Value is the integer 0.
// Values are immutable, apart from the elements of arrays and mutable fields.
type Value struct {
	word int64
	ref  any // nil for an integer that fits the word, or else one of the types below
}

type (
	boolean   struct{} // the word is 0 or 1
	character struct{} // the word is its code
	floating  struct{} // the word is its bits
	unit      struct{}
	empty     struct{}
	// A cell's word is the list's length, or unknownLength if it ends in a proxy.
	cell  struct{ head, tail Value }
	tuple struct{ elems []Value }
	host  struct {
		data  any
		proxy Proxy // data again, if it is one
	}
)

const unknownLength = -1

// A Kind is the outermost form of a [Value].
type Kind uint8

// The kinds of value.
const (
	IntKind Kind = iota
	BoolKind
	UnitKind
	StringKind
	TupleKind
	ListKind
	ArrayKind
	FunctionKind
	ConstructKind
	HostKind
	CharKind
	FloatKind
	RecordKind
)

// String describes the kind as a message would: "an integer", "a list".
func (k Kind) String() string {
	names := [...]string{"an integer", "a boolean", "()", "a string", "a tuple", "a list", "an array", "a function",
		"a constructed value", "a host value", "a character", "a float", "a record"}
	if int(k) < len(names) {
		return names[k]
	}
	return "a host value"
}

// Int returns an integer.
func Int(n int64) Value { return Value{word: n} }

// BigInt returns an integer of any size. A nil n is 0.
func BigInt(n *big.Int) Value {
	if n == nil {
		return Value{}
	}
	return ownInt(new(big.Int).Set(n))
}

// ownInt takes ownership of n.
func ownInt(n *big.Int) Value {
	if n.IsInt64() {
		return Int(n.Int64())
	}
	return Value{ref: n}
}

// Bool returns true or false.
func Bool(b bool) Value {
	if b {
		return Value{1, boolean{}}
	}
	return Value{0, boolean{}}
}

// Unit returns ().
func Unit() Value { return Value{ref: unit{}} }

// String returns a string.
func String(s string) Value { return Value{ref: s} }

// Char returns a character.
func Char(c byte) Value { return Value{int64(c), character{}} }

// Float returns a float.
func Float(x float64) Value { return Value{int64(math.Float64bits(x)), floating{}} }

// Tuple returns a tuple.
func Tuple(elems ...Value) Value { return Value{ref: &tuple{slices.Clone(elems)}} }

// List returns a list.
func List(elems ...Value) Value {
	list := Value{ref: empty{}}
	for _, e := range slices.Backward(elems) {
		list = cons(e, list)
	}
	return list
}

func cons(head, tail Value) Value {
	length := tail.word + 1
	if tail.word == unknownLength || tail.proxy() != nil {
		length = unknownLength
	}
	return Value{length, &cell{head, tail}}
}

// Array returns a new array.
func Array(elems ...Value) Value {
	return Value{ref: &array{length: int64(len(elems)), dense: slices.Clone(elems)}}
}

// Construct applies one of the host's constructors, or [term.Cons]. Values of
// one type are ordered with constants first, then by name, then by arguments.
// Patterns take the result for any declared constructor of that name, but it
// is [Constructor.Make] that gives the declared order.
func Construct(name string, args ...Value) Value {
	if name == term.Cons && len(args) == 2 && args[1].Kind() == ListKind {
		return cons(args[0], args[1])
	}
	return (&Constructor{Name: name}).Make(args...)
}

// Host wraps a Go value, for the host's primitives to get back with
// [Value.Data]. Unless it is a [Proxy], a program can only pass it around and
// test it for equality, which is Go's ==.
func Host(data any) Value {
	proxy, _ := data.(Proxy)
	return Value{ref: &host{data, proxy}}
}

// Kind returns the outermost form of v.
func (v Value) Kind() Kind {
	switch r := v.ref.(type) {
	case nil, *big.Int:
		return IntKind
	case boolean:
		return BoolKind
	case unit:
		return UnitKind
	case string:
		return StringKind
	case *tuple:
		return TupleKind
	case empty, *cell:
		return ListKind
	case *array:
		return ArrayKind
	case *closure:
		return FunctionKind
	case character:
		return CharKind
	case floating:
		return FloatKind
	case *view:
		return r.root.Kind()
	case *data:
		if r.isRecord() {
			return RecordKind
		}
		return ConstructKind
	case *host:
		if r.proxy != nil {
			return r.proxy.Kind()
		}
	}
	return HostKind
}

// Int64 returns the value of an integer, if v is one and it fits.
func (v Value) Int64() (int64, bool) {
	if v = v.resolve(); v.ref != nil {
		return 0, false
	}
	return v.word, true
}

// BigInt returns a copy of the value of an integer, or nil for any other value.
func (v Value) BigInt() *big.Int {
	v = v.resolve()
	switch r := v.ref.(type) {
	case nil:
		return big.NewInt(v.word)
	case *big.Int:
		return new(big.Int).Set(r)
	}
	return nil
}

// Bool reports whether v is true.
func (v Value) Bool() bool {
	v = v.resolve()
	_, ok := v.ref.(boolean)
	return ok && v.word != 0
}

// Char returns the value of a character, and 0 for any other value.
func (v Value) Char() byte {
	if v = v.resolve(); v.Kind() != CharKind {
		return 0
	}
	return byte(v.word)
}

// Float returns the value of a float, and 0 for any other value.
func (v Value) Float() float64 {
	if v = v.resolve(); v.Kind() != FloatKind {
		return 0
	}
	return math.Float64frombits(uint64(v.word))
}

// Text returns the contents of a string or the name of a constructor, and ""
// for any other value.
func (v Value) Text() string {
	switch r := v.resolve().ref.(type) {
	case string:
		return r
	case *data:
		return r.Name
	}
	return ""
}

// Elems yields the elements of a tuple, list or array, the arguments of a
// constructor, or the fields of a record. Other values have none.
func (v Value) Elems() iter.Seq[Value] {
	return func(yield func(Value) bool) {
		switch r := v.resolve().ref.(type) {
		case *tuple:
			slices.Values(r.elems)(yield)
		case *data:
			slices.Values(r.parts)(yield)
		case *view:
			r.elems(yield)
		case *array:
			for i := int64(0); i < r.length && yield(r.get(i)); i++ {
			}
		case *cell:
			for r != nil && yield(r.head) {
				r, _ = r.tail.resolve().ref.(*cell)
			}
		}
	}
}

// Len returns the number of values that [Value.Elems] yields.
func (v Value) Len() (n int64) {
	v = v.unviewed()
	if a, ok := v.ref.(*array); ok {
		return a.length
	}
	if d, ok := v.ref.(*data); ok {
		return int64(len(d.parts))
	}
	if _, ok := v.ref.(*cell); ok && v.word != unknownLength {
		return v.word
	}
	for range v.Elems() {
		n++
	}
	return n
}

// Data returns what [Host] wrapped, or nil for any other value.
func (v Value) Data() any {
	if h, ok := v.ref.(*host); ok {
		return h.data
	}
	return nil
}

// An array longer than denseLength keeps only the elements that were set, so
// making one costs nothing.
type array struct {
	length  int64
	dense   []Value
	sparse  map[int64]Value
	initial Value
}

const denseLength = 1024

func (a *array) get(i int64) Value {
	if a.sparse == nil {
		return a.dense[i]
	}
	if v, ok := a.sparse[i]; ok {
		return v
	}
	return a.initial
}

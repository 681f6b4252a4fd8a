// Package refine represents refinement types as the liquid engine and its
// checker both need them: with binders made explicit, so that predicates are
// plain formulas. It holds data and substitution, and no typing rule.
//
// A [Value] is a symbolic value: a tree with formulas at its leaves. It is the
// singleton type of what a term evaluates to. A [Type] is a value whose leaves
// are bound variables, with one predicate over them all. So {v:int | v > 0} *
// int list is the tuple (v, list of length n) with the predicate v > 0.
package refine

import (
	"slices"
	"strings"

	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/types"
)

// A Value is a symbolic value. Values that stand for code are defined by the
// packages that run them, by embedding [Code].
type Value interface{ isValue() }

// A Base is a value with one leaf. For an int, bool or char, Term is the value.
// For an array it is the length, and for () and a cell it is 0. For any other
// type it is a key (key.go).
type Base struct {
	Name     string
	Variable bool // Name is a type variable
	Variant  bool // its constructors have fields
	Args     []Type
	// Cases refines the fields of some constructors, in all the nodes of a value.
	Cases []Case
	Term  *smt.Term
}

// A Tuple has its elements' leaves. If Record is not nil, it is a record that
// cannot contain itself, and the element for a mutable field is a cell.
type Tuple struct {
	Elems  []Value
	Record *Record
}

// A List has its length for a leaf, and a key. All its elements have the type Elem.
type List struct {
	Len, Key *smt.Term
	Elem     Type
}

// A Fun is a function known only by its type: the intersection of Arms, which
// all have the same number of parameters. Args is what it has been given so far.
type Fun struct {
	Arms []Arm
	Args []Value
}

// Never is the value of what does not return, and the type with no values.
type Never struct{}

// A Cons is a list whose head is known. It does not occur in types.
type Cons struct {
	Len, Key   *smt.Term
	Head, Tail Value
}

// A Choice is Then where Cond holds and Else elsewhere. It joins values that no
// formula can join, and does not occur in types.
type Choice struct {
	Cond       *smt.Term
	Then, Else Value
	leaf, key  *smt.Term
	Depth      int // of nested choices
}

// Code marks a value that stands for a function's code.
type Code struct{}

func (*Base) isValue()   {}
func (*Tuple) isValue()  {}
func (*List) isValue()   {}
func (*Fun) isValue()    {}
func (Never) isValue()   {}
func (*Cons) isValue()   {}
func (*Choice) isValue() {}
func (Code) isValue()    {}

// A Type is the set of instances of Value that satisfy Pred. The leaves of
// Value are bound in Pred and in all the types inside Value.
type Type struct {
	Value Value
	Pred  *smt.Term
}

// An Arm is one function type. The leaves of all Params are bound throughout
// it. Given fewer arguments than it has Params, the function does nothing.
type Arm struct {
	Params []Value
	Pre    *smt.Term
	Result Type
	Raises []Raise
	// Apart is set if the call may make state, to which another arm may give
	// another type. The functions in its result are then not intersected.
	Apart bool
	// Label tells the arm from the others of the type that it came from,
	// through any substitution. It has no logical meaning.
	Label int
}

// A Raise is an exception that a function may raise. Its Type is that of the
// tuple of the exception's fields. Where Exception is empty it stands for any,
// and the one field is the exception itself.
type Raise struct {
	Exception string
	Type      Type
}

// A Scheme quantifies type variables.
type Scheme struct {
	Vars []string
	Type Type
}

// The names of the base types that have a meaning in formulas.
const (
	IntName    = "int"
	BoolName   = "bool"
	UnitName   = "unit"
	StringName = "string"
	// CellName is the type of a mutable field, whose argument is what it holds.
	CellName = "mutable field"
)

// Scalar returns the int or bool that t denotes.
func Scalar(t *smt.Term) *Base {
	if t.Sort() == smt.BoolSort {
		return &Base{Name: BoolName, Term: t}
	}
	return &Base{Name: IntName, Term: t}
}

// Unit returns ().
func Unit() *Base { return &Base{Name: UnitName, Term: smt.Int(0)} }

// Nil returns the empty list.
func Nil() *List {
	return &List{Len: smt.Int(0), Key: Constant("[]", smt.IntSort), Elem: Plain(Never{})}
}

// Plain returns the type of all instances of v.
func Plain(v Value) Type { return Type{v, smt.Bool(true)} }

// Is reports whether b has the built-in type of that name.
func (b *Base) Is(name string) bool { return !b.Variable && b.Name == name }

// Join returns the value that is a where cond holds and b elsewhere.
func Join(cond *smt.Term, a, b Value) Value {
	switch {
	case logic.IsTrue(cond) || b == Never{}:
		return a
	case logic.IsFalse(cond) || a == Never{}:
		return b
	}
	switch a := a.(type) {
	case *List, *Location, *Array:
		if a == b {
			return a
		}
	case *Base:
		b, ok := b.(*Base)
		if a == b {
			return a
		}
		if ok && a.Name == b.Name && a.Variable == b.Variable && !a.Variant && len(a.Args)+len(b.Args) == 0 {
			return &Base{Name: a.Name, Variable: a.Variable, Term: logic.Ite(cond, a.Term, b.Term)}
		}
	case *Tuple:
		if b, ok := b.(*Tuple); ok && a.Like(b) {
			return &Tuple{joinAll(cond, a.Elems, b.Elems), a.Record}
		}
	case *Data:
		if b, ok := b.(*Data); ok && a.Constructor == b.Constructor && !a.Constructor.Of.Recursive {
			return &Data{a.Constructor, joinAll(cond, a.Fields, b.Fields), logic.Ite(cond, a.Key, b.Key)}
		}
	}
	c := &Choice{Cond: cond, Then: a, Else: b, Depth: max(ChoiceDepth(a), ChoiceDepth(b)) + 1}
	if m, n := Leaf(a), Leaf(b); m != nil && n != nil {
		c.leaf = logic.Ite(cond, m, n)
	}
	if m, n := Key(a), Key(b); m != nil && n != nil {
		c.key = logic.Ite(cond, m, n)
	}
	return c
}

func joinAll(cond *smt.Term, as, bs []Value) []Value {
	joined := make([]Value, len(as))
	for i := range joined {
		joined[i] = Join(cond, as[i], bs[i])
	}
	return joined
}

// Like reports whether two tuples have the same places.
func (t *Tuple) Like(u *Tuple) bool {
	a, b := t.Record, u.Record
	return len(t.Elems) == len(u.Elems) &&
		(a == b || a != nil && b != nil && a.Name == b.Name && slices.Equal(a.Labels, b.Labels))
}

// Example returns v, or if that is a choice, its first alternative.
func Example(v Value) Value {
	for c, ok := v.(*Choice); ok; c, ok = v.(*Choice) {
		v = c.Then
	}
	return v
}

// ChoiceDepth returns the number of nested choices at the top of v.
func ChoiceDepth(v Value) int {
	if c, ok := v.(*Choice); ok {
		return c.Depth
	}
	return 0
}

// Leaf returns the one leaf of a base value or list, and nil for anything else.
func Leaf(v Value) *smt.Term {
	switch v := v.(type) {
	case *Base:
		return v.Term
	case *List:
		return v.Len
	case *Cons:
		return v.Len
	case *Array:
		return v.Len
	case *Data:
		return v.Key
	case *Choice:
		return v.leaf
	}
	return nil
}

// HasLength reports whether v is a list or an array.
func HasLength(v Value) bool {
	switch v := Example(v).(type) {
	case *Base:
		return v.Is(types.ArrayName)
	case *List, *Cons, *Array:
		return true
	}
	return false
}

// Flatten returns vs with each tuple replaced by its elements.
func Flatten(vs ...Value) []Value {
	var flat []Value
	for _, v := range vs {
		if t, ok := v.(*Tuple); ok {
			flat = append(flat, Flatten(t.Elems...)...)
		} else {
			flat = append(flat, v)
		}
	}
	return flat
}

// Binders returns the variables that the values of a type have for leaves.
func Binders(vs ...Value) []*smt.Term {
	var binders []*smt.Term
	for _, v := range Flatten(vs...) {
		if leaf := Leaf(v); leaf != nil && leaf.Op() == smt.OpVar {
			binders = append(binders, leaf)
		}
	}
	return binders
}

// Bound returns all the variables that the values of a type bind: their
// [Binders], and the keys of lists.
func Bound(vs ...Value) []*smt.Term {
	bound := Binders(vs...)
	for _, v := range Flatten(vs...) {
		if l, ok := v.(*List); ok && l.Key.Op() == smt.OpVar {
			bound = append(bound, l.Key)
		}
	}
	return bound
}

// Empty reports whether a type with one of these values has no members.
func Empty(vs ...Value) bool { return slices.Contains(Flatten(vs...), Value(Never{})) }

// Parts returns the types directly inside the value of a type, other than a
// tuple or a function.
func Parts(v Value) []Type {
	switch v := v.(type) {
	case *Base:
		return slices.Concat(v.Args, each(v.Cases, func(c Case) Type { return c.Type }))
	case *List:
		return []Type{v.Elem}
	}
	return nil
}

// Outcomes returns the types of what an arm returns and raises.
func (a Arm) Outcomes() []Type {
	return append([]Type{a.Result}, each(a.Raises, func(r Raise) Type { return r.Type })...)
}

// A variable's name is the user's name for it, if any, then a mark and a
// number. Bound variables and those of the context have different marks, so
// that substituting a term of the context never captures.
const (
	BinderMark  = "@"
	ContextMark = "#"
)

// Hint returns the part of a variable's name that the user would recognise.
func Hint(name string) string {
	if i := strings.LastIndexAny(name, BinderMark+ContextMark); i >= 0 {
		return name[:i]
	}
	return name
}

// Marked reports whether a variable's name has the given mark.
func Marked(name, mark string) bool { return strings.HasPrefix(name[len(Hint(name)):], mark) }

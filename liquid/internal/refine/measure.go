package refine

// What package measure needs of keys, and how a predicate applies a function of
// the program.

import (
	"strconv"
	"strings"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/types"
)

const tupleName = ConstantMark + "tuple"

// TupleName returns the name of the function that gives the key of a tuple of n elements.
func TupleName(n int) string { return tupleName + strconv.Itoa(n) }

// IsTuple reports whether a key is that of a tuple, made from those of its elements.
func IsTuple(key *smt.Term) bool {
	return strings.HasPrefix(key.Name(), tupleName) && key.Name() == TupleName(len(key.Args())) && key.Sort() == smt.IntSort
}

// LengthOf returns the length of the list or string that has a key.
func LengthOf(key *smt.Term) *smt.Term { return read(lengthName, key, maxChoices) }

// IsTag reports whether t is the [Tag] of its argument.
func IsTag(t *smt.Term) bool { return t.Name() == tagName && readsKey(t) }

// IsLength reports whether t is [LengthOf] its argument.
func IsLength(t *smt.Term) bool { return t.Name() == lengthName && readsKey(t) }

func readsKey(t *smt.Term) bool {
	return len(t.Args()) == 1 && t.Sort() == smt.IntSort && t.Args()[0].Sort() == smt.IntSort
}

// Serial returns the number that tells a built key from the others that have its
// tag, and nil for any other term.
func Serial(key *smt.Term) *smt.Term {
	if key.Name() != taggedName || len(key.Args()) != 2 {
		return nil
	}
	return key.Args()[1]
}

// IsConstant reports whether a variable means the same everywhere.
func IsConstant(v *smt.Term) bool { return strings.HasPrefix(v.Name(), ConstantMark) }

// A Callee is what a [Lookup] gives for the name of a function that a predicate
// applies, when it is asked for that name with calleeMark after it.
type Callee struct {
	Code
	Binder *core.Binder
}

const calleeMark = " _"

// call returns the result of a function of the program, the prelude or the library
// that t applies. It is nil if t applies none.
func (r *predicateReader) call(t *smt.Term) Value {
	if t.Op() != smt.OpApply {
		return nil
	}
	f, ok := r.lookup(t.Name() + calleeMark).(*Callee)
	if !ok || r.Call == nil || r.Env != nil && r.Env.Functions[t.Name()] != nil {
		return nil
	}
	args := each(t.Args(), func(arg *smt.Term) Value {
		if arg.Op() == smt.OpVar && arg.Name() == "[]" {
			return Nil()
		}
		if v := r.value(arg); v != nil {
			return v
		}
		return r.read(arg)
	})
	if t.Name() == types.Len && Length(args[0]) != nil || r.err != nil {
		return nil
	}
	result, err := r.Call(r.Reader, f.Binder, args)
	if err != nil {
		return r.fail("%s cannot stand in a predicate: %v", Hint(t.Name()), err)
	}
	return result
}

// OfShape returns a value of which only the shape and the key are known. The
// function part gives the key of an element of a tuple.
func (r Reader) OfShape(shape types.Type, key *smt.Term, part func(key *smt.Term, i, n int) *smt.Term) Value {
	var keyed func(v Value, key *smt.Term) Value
	keyed = func(v Value, key *smt.Term) Value {
		r.Budget.Spend(1)
		switch v := v.(type) {
		case *Base:
			b := *v
			if b.Term = key; b.Is(BoolName) && key.Sort() != smt.BoolSort {
				b.Term = logic.Eq(key, smt.Int(1))
			}
			return &b
		case *List:
			return &List{LengthOf(key), key, v.Elem}
		case *Tuple:
			elems := make([]Value, len(v.Elems))
			for i, elem := range v.Elems {
				elems[i] = keyed(elem, part(key, i, len(elems)))
			}
			return &Tuple{elems, v.Record}
		}
		return &Base{Variable: true, Name: Shape(v).String()[1:], Term: key}
	}
	if v, ok := shape.(*types.Var); ok {
		return &Base{Variable: true, Name: v.Name, Term: key}
	}
	return keyed(r.Unrefined(shape, "").Value, key)
}

// KeyShape is [Shape] for a value that need not be that of a type.
func KeyShape(v Value) types.Type {
	switch v := Example(v).(type) {
	case *Cons:
		return types.List(KeyShape(v.Head))
	case *Data:
		unknown := func(string) types.Type { return &types.Var{} }
		return &types.Con{Name: v.Constructor.Of.Name, Args: each(v.Constructor.Of.Params, unknown)}
	case *Tuple:
		return v.Record.typ(each(v.Elems, KeyShape))
	default:
		return Shape(v)
	}
}

// WithCallee returns l, in which a predicate can apply a function of the program.
func (l Lookup) WithCallee(f *core.Binder) Lookup {
	return l.With(f.Name+calleeMark, &Callee{Binder: f})
}

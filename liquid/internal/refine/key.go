package refine

// Keys. Each string, float, list, value of a variant and value of an abstract type
// has an integer that identifies it among the values of its type, and that is
// ordered as they are where they can be compared. A run meets finitely many
// values, so there is such a numbering for each run. Two functions read a key:
// Tag, and the length of a string.

import (
	"encoding/hex"
	"strings"

	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/smt"
)

// ConstantMark begins the name of a variable that means the same everywhere.
const ConstantMark = "$"

const (
	tagName    = ConstantMark + "tag"
	lengthName = ConstantMark + "len"
	// A key that shows its tag is taggedName applied to the tag and to one more
	// number, which for a string is its length.
	taggedName = ConstantMark + "tagged"
	textName   = ConstantMark + "text"
)

// Constant returns the variable that stands for the named constant.
func Constant(name string, sort smt.Sort) *smt.Term {
	return smt.Var(ConstantMark+hex.EncodeToString([]byte(name)), sort)
}

// constantName returns the name of the constant that a variable stands for, if any.
func constantName(variable string) (string, bool) {
	digits, marked := strings.CutPrefix(variable, ConstantMark)
	name, err := hex.DecodeString(digits)
	return string(name), marked && err == nil
}

// Key returns the key of v, which for an int, bool or char is its value as a
// number. It is nil for a function, an array, a cell, a tuple that has one, and
// a record with a row variable.
func Key(v Value) *smt.Term {
	switch v := v.(type) {
	case *Base:
		if !HasLength(v) && !v.Is(CellName) {
			return logic.Number(v.Term)
		}
	case *List:
		return v.Key
	case *Cons:
		return v.Key
	case *Data:
		return v.Key
	case *Choice:
		return v.key
	case *Tuple:
		if v.Record != nil && len(v.Elems) > len(v.Record.Labels) { // where its fields go depends on the others
			return nil
		}
		keys := make([]*smt.Term, len(v.Elems))
		for i, elem := range v.Elems {
			if keys[i] = Key(elem); keys[i] == nil {
				return nil
			}
		}
		return smt.Apply(TupleName(len(keys)), smt.IntSort, keys...)
	}
	return nil
}

// Tag returns the [Constructor.Tag] of the value of a variant that has the given
// key. For a string it is the place among the program's literals: twice the
// number of those before it, less one if it is not among them.
func Tag(key *smt.Term) *smt.Term { return read(tagName, key, maxChoices) }

// Length returns the length of a list, array or string, and nil for anything else.
func Length(v Value) *smt.Term {
	if b, ok := Example(v).(*Base); ok && b.Is(StringName) && Leaf(v) != nil {
		return read(lengthName, Leaf(v), maxChoices)
	}
	if HasLength(v) {
		return Leaf(v)
	}
	return nil
}

// maxChoices is how many nested conditions in a key are looked through.
const maxChoices = 4

// read applies a function to a key, unless the key shows the result.
func read(function string, key *smt.Term, depth int) *smt.Term {
	switch args := key.Args(); {
	case function == tagName && (key.Name() == taggedName || key.Name() == textName):
		return args[0]
	case function == lengthName && key.Name() == textName:
		return args[1]
	case key.Op() == smt.OpIte && depth > 0:
		return logic.Ite(args[0], read(function, args[1], depth-1), read(function, args[2], depth-1))
	}
	return smt.Apply(function, smt.IntSort, key)
}

// foldKey simplifies t if it reads a key, and is otherwise nil.
func foldKey(t *smt.Term) *smt.Term {
	if (t.Name() == tagName || t.Name() == lengthName) && len(t.Args()) == 1 {
		return read(t.Name(), t.Args()[0], maxChoices)
	}
	return nil
}

// Shown returns the fact that tells a solver what a key shows.
func Shown(key *smt.Term) *smt.Term {
	says := func(function string, i int) *smt.Term {
		return smt.Eq(smt.Apply(function, smt.IntSort, key), key.Args()[i])
	}
	switch key.Name() {
	case taggedName:
		return says(tagName, 0)
	case textName:
		return smt.And(says(tagName, 0), says(lengthName, 1))
	}
	return smt.Bool(true)
}

// IsLiteral reports whether key is that of a string literal.
func IsLiteral(key *smt.Term) bool { return key.Name() == textName }

// Each option decides equality by itself, and turns values that differ into
// text, so that a diff is in the language's syntax and not a dump of structs.

package termtest

import (
	"strconv"

	"github.com/google/go-cmp/cmp"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/termtest/internal/renaming"
	"github.com/meettypes/meet/term/termtest/internal/rewrite"
	"github.com/meettypes/meet/types"
)

// EquateTerms makes two terms equal if they differ only in their spans, and in
// the names of their bound variables and of their annotations' type variables.
func EquateTerms() cmp.Option {
	canonical := func(t term.Term) string {
		count := 0
		fresh := func() string {
			count++
			return "#" + strconv.Itoa(count)
		}
		return term.Format(rewrite.Changes{Bound: fresh, TypeVariable: fresh}.Copy(t))
	}
	same := func(a, b term.Term) bool { return canonical(a) == canonical(b) }
	return equate("Term", same, func(t term.Term) string { return term.Format(t) })
}

// EquateTypes makes two types, or two typings, equal if they differ only in the
// names of their type variables and parameters, and in the order and repetition
// of members. One renaming serves a whole typing, but each type or typing in a
// larger value has its own.
//
// A member that others imply still counts, and so does the way in which a
// predicate is written. To overlook such members, use [types.Equivalent].
func EquateTypes() cmp.Option {
	same := func(a, b types.Type) bool { return renaming.Same(types.Typing{Type: a}, types.Typing{Type: b}) }
	return cmp.Options{
		equate("Type", same, func(t types.Type) string { return types.Typing{Type: t}.Tidy().String() }),
		equate("Typing", renaming.Same, func(t types.Typing) string { return t.Tidy().String() }),
	}
}

// equate takes values as any because cmp does so for two roots of different
// concrete types, such as a variable and an arrow.
func equate[T any](name string, same func(a, b T) bool, show func(T) string) cmp.Option {
	when := func(equal bool, option cmp.Option) cmp.Option {
		return cmp.FilterValues(func(x, y any) bool {
			a, isA := x.(T)
			b, isB := y.(T)
			// Values that differ and print alike are left to cmp to take apart.
			return isA && isB && same(a, b) == equal && (equal || show(a) != show(b))
		}, option)
	}
	return cmp.Options{
		when(true, cmp.Comparer(func(_, _ any) bool { return true })),
		when(false, cmp.Transformer(name, func(x any) text { return text{show(x.(T))} })),
	}
}

// A text is shown whole and as it is. A string would be quoted and cut up.
type text struct{ Text string }

func (t text) String() string { return t.Text }

func (t text) Equal(u text) bool { return t == u }

// The overloads by which CEL lets values of different types meet. Overloads are tried
// in order, so these come last.

package main

import (
	"slices"

	"cel.dev/cel-go/common/operators"
	"github.com/meettypes/meet/types"
)

// withMixtures lets null stand for a time, any two types be compared as values, and a
// literal hold anything.
func (e environment) withMixtures() environment {
	for name, t := range e.primitives {
		e.add(name, nullOverloads(types.Members(t))...)
	}
	for _, mix := range [][3]types.Type{ // two types, and that of a list of both
		{typeOf(a), typeOf(b), typeOf(b)},
		{timestamp, null, null}, {null, timestamp, timestamp},
		{duration, null, null}, {null, duration, duration},
	} {
		left, right, both := mix[0], mix[1], mix[2]
		e.add(join, fn(left, right, both))
		e.function(operators.Equals, fn(left, right, boolean))
		e.function(operators.NotEquals, fn(left, right, boolean))
		e.function(operators.In, fn(left, types.List(right), boolean))
		e.function(operators.Conditional, fn(boolean, right, left, both))
	}
	e.add(join, fn(a, b, dyn))
	return e
}

// nullOverloads returns the overloads with null in the place of some timestamps and
// durations. Two that then take the same arguments become one.
func nullOverloads(overloads []types.Type) (added []types.Type) {
	for _, overload := range overloads {
		for _, variant := range withNulls(overload)[1:] {
			params, result := signature(variant)
			i := slices.IndexFunc(added, func(t types.Type) bool {
				others, _ := signature(t)
				return slices.EqualFunc(params, others, types.Equal)
			})
			if i < 0 {
				added = append(added, variant)
			} else if _, other := signature(added[i]); !types.Equal(result, other) {
				added[i] = fn(params[0], append(params[1:], dyn)...)
			}
		}
	}
	return added
}

// withNulls returns t, and then each type that has null for some of its times.
func withNulls(t types.Type) (variants []types.Type) {
	arrow, ok := t.(*types.Arrow)
	if !ok {
		return []types.Type{t}
	}
	for _, rest := range withNulls(arrow.Result) {
		variants = append(variants, fn(arrow.Domain, rest))
		if arrow.Domain == timestamp || arrow.Domain == duration {
			variants = append(variants, fn(null, rest))
		}
	}
	return variants
}

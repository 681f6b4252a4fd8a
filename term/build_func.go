// This file encodes functions that take all their arguments at once, as most
// languages' do. A tuple of arguments would lose rank 2, since the parts of a
// tuple have simple types, and plain currying would take a call with too few for
// a partial application. So the function is curried, and first takes a marker
// whose type counts the arguments: () for none, and a tuple of n+1 units for n.

package term

import "github.com/meettypes/meet/types"

// Func returns a function that takes all its parameters in one call, which
// [At.Invoke] builds. Each parameter may be used at several types in the rank-2
// engines, and a call with too few or too many arguments is a type error, which
// [Error.Arity] tells from others.
//
// To an engine it is a curried function with one more parameter in front, a
// marker made of units. [FuncType] and [FuncParts] add and remove it in a type,
// and a primitive of such a type gets it as its first argument when it runs.
func (at At) Func(params []Pattern, body Term) *Lambda {
	for i := len(params) - 1; i >= 0; i-- {
		body = &Lambda{Span(at), params[i], body}
	}
	var marker Pattern = at.Unit()
	if len(params) > 0 {
		marker = &TuplePattern{Span(at), units(len(params), func() Pattern { return at.Unit() })}
	}
	return &Lambda{Span(at), marker, body}
}

// Params returns a pattern for each name, for [At.Func].
func (at At) Params(names ...string) []Pattern {
	params := make([]Pattern, len(names))
	for i, name := range names {
		params[i] = &VarPattern{Span(at), name}
	}
	return params
}

// Invoke returns a call of a function that [At.Func] built, or whose type [FuncType] did.
func (at At) Invoke(f Term, args ...Term) Term {
	var marker Term = at.Unit()
	if len(args) > 0 {
		marker = &Tuple{Span(at), units(len(args), func() Term { return at.Unit() })}
	}
	return at.Apply(at.Apply(f, marker), args...)
}

// FuncType returns the type of a function that [At.Invoke] can call.
func FuncType(params []types.Type, result types.Type) types.Type {
	marker := types.Unit()
	if len(params) > 0 {
		marker = &types.Con{Name: types.TupleName, Args: units(len(params), types.Unit)}
	}
	return types.Func(marker, append(params[:len(params):len(params)], result)...)
}

// FuncParts takes apart a type of the form that [FuncType] gives, so that a host
// can print it in its own way.
func FuncParts(t types.Type) (params []types.Type, result types.Type, ok bool) {
	arrow, _ := t.(*types.Arrow)
	if arrow == nil {
		return nil, nil, false
	}
	n, ok := markerCount(arrow.Domain)
	if !ok {
		return nil, nil, false
	}
	for range n {
		arrow, _ = arrow.Result.(*types.Arrow)
		if arrow == nil {
			return nil, nil, false
		}
		params = append(params, arrow.Domain)
	}
	return params, arrow.Result, true
}

// Arity reports whether e is a clash between two numbers of arguments, as
// [At.Func] and [At.Invoke] count them: how many a function takes, and how many it
// is given, by a call or by the place that it is passed to.
func (e *Error) Arity() (takes, given int, ok bool) {
	actual, actualOK := markerCount(e.ActualPart)
	expected, expectedOK := markerCount(e.ExpectedPart)
	if !actualOK || !expectedOK || actual == expected {
		return 0, 0, false
	}
	if _, inCall := markerCount(e.Actual); inCall { // the marker is at fault, not the function
		return expected, actual, true
	}
	return actual, expected, true
}

// units returns the elements of the marker for n arguments.
func units[T any](n int, unit func() T) []T {
	elems := make([]T, n+1)
	for i := range elems {
		elems[i] = unit()
	}
	return elems
}

// markerCount returns the number of arguments that the type of a marker stands for.
func markerCount(t types.Type) (n int, ok bool) {
	if isUnit(t) {
		return 0, true
	}
	tuple, _ := t.(*types.Con)
	if tuple == nil || tuple.Name != types.TupleName || len(tuple.Args) < 2 {
		return 0, false
	}
	for _, elem := range tuple.Args {
		if !isUnit(elem) {
			return 0, false
		}
	}
	return len(tuple.Args) - 1, true
}

func isUnit(t types.Type) bool {
	if refined, _ := t.(*types.Refined); refined != nil {
		t = refined.Base
	}
	return types.Equal(t, types.Unit())
}

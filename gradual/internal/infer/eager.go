// Eager calls. Many languages type a call from its arguments alone, and never go
// back on that. Under Env.Eager a call of a host's primitive does so, and leaves no goal.
//
// The members are tried in order, as they would be at run time. A variable of a member
// stands for the least precise of the types that the arguments give it. The first member
// that fits whatever each dyn turns out to be is the last that is tried, and the result
// is what the results of those that fit have in common.

package infer

import (
	"slices"
	"strings"

	"github.com/meettypes/meet/gradual/internal/written"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/typevar"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// isEager reports whether a call of v is settled at once. The types for casts need
// no choice, since they cover every member.
func (e *engine) isEager(v *core.Var) bool {
	return v.Binder.Kind == core.Host && e.program.Env.Eager && e.notes == nil
}

// eagerCall returns the type of a primitive for arguments that have been inferred.
func (e *engine) eagerCall(v *core.Var, members []types.Type, calls []call) *node {
	var params []*node
	var result *node
	for _, m := range members {
		if !e.mayTake(m, calls) || arity(m) != len(calls) {
			continue
		}
		in := instantiation{builder: builder{engine: e, at: v.Source}}
		ps, r := in.instantiate(m, calls)
		switch {
		case !(areGround(calls) && isExact(m)) && !e.takes(ps, calls):
			continue
		case result == nil:
			params, result = ps, r
		default:
			result = e.inCommon(result, r)
		}
		if !in.doubtful {
			break
		}
	}
	if result == nil {
		budget.Abort(e.noMember(v, calls))
	}
	for _, param := range slices.Backward(params) {
		result = e.con(e.arrow, param, result)
	}
	return result
}

func arity(t types.Type) (n int) {
	for arrow, ok := t.(*types.Arrow); ok; arrow, ok = arrow.Result.(*types.Arrow) {
		n++
	}
	return n
}

func areGround(calls []call) bool {
	return !slices.ContainsFunc(calls, func(c call) bool { return !c.arg.ground })
}

// takes reports whether the arguments fit, and leaves them as they were.
func (e *engine) takes(params []*node, calls []call) bool {
	ok := true
	e.tentatively(func() {
		for i := 0; ok && i < len(params); i++ {
			ok = e.flow(calls[i].arg, params[i])
		}
	})
	return ok
}

// An instantiation finds what the variables of one member stand for.
type instantiation struct {
	builder
	doubtful bool // a dyn stands where the member wants a certain form
}

func (in *instantiation) instantiate(member types.Type, calls []call) (params []*node, result *node) {
	given, t := make([]variable, 0, 4), member
	for _, c := range calls {
		arrow := t.(*types.Arrow)
		given, t = in.gather(given, c.arg, arrow.Domain), arrow.Result
	}
	for _, v := range given {
		if v.typ == nil {
			v.typ = in.dyn
		}
		in.define(v)
	}
	params, t = in.lists.take(len(calls)), member
	for i := range params {
		arrow := t.(*types.Arrow)
		params[i], t = in.build(arrow.Domain), arrow.Result
	}
	return params, in.build(t)
}

// gather adds what an argument says of the variables of its parameter. A nil type is
// that of a part of a dyn, which gives way to any other.
func (in *instantiation) gather(given []variable, arg *node, param types.Type) []variable {
	in.Spend(1 + len(given))
	if arg != nil {
		arg = in.find(arg)
	}
	if v, ok := param.(*types.Var); ok {
		i := slices.IndexFunc(given, func(old variable) bool { return old.name == v.Name })
		switch {
		case i < 0:
			return append(given, variable{v.Name, arg})
		case given[i].typ == nil:
			given[i].typ = arg
		case arg != nil:
			given[i].typ = in.leastPrecise(given[i].typ, arg)
		}
		return given
	}
	parts := written.Parts(param)
	switch {
	case arg == nil || arg.kind == dynKind:
		in.doubtful = in.doubtful || !written.IsDyn(param)
		for _, part := range parts {
			given = in.gather(given, nil, part)
		}
	case arg.kind == conKind && len(arg.args) == len(parts):
		for i, part := range parts {
			given = in.gather(given, arg.args[i], part)
		}
	}
	return given
}

// leastPrecise returns a with dyn wherever b has it, and b's part wherever it has a variable.
func (e *engine) leastPrecise(a, b *node) *node {
	a, b = e.find(a), e.find(b)
	switch {
	case b.kind == dynKind || a.kind == varKind:
		return b
	case b.static || a.head != b.head || a.kind != conKind:
		return a
	}
	return e.pairwise(a, b, e.leastPrecise)
}

// inCommon returns a with dyn wherever b differs.
func (e *engine) inCommon(a, b *node) *node {
	a, b = e.find(a), e.find(b)
	switch {
	case a == b:
		return a
	case a.head != b.head || a.kind != conKind:
		return e.dyn
	}
	return e.pairwise(a, b, e.inCommon)
}

func (e *engine) pairwise(a, b *node, combine func(a, b *node) *node) *node {
	e.Enter()
	args := e.lists.take(len(a.args))
	for i := range args {
		args[i] = combine(a.args[i], b.args[i])
	}
	e.Leave()
	return e.con(a.head, args...)
}

// noMember says that no member of a primitive takes the arguments.
func (e *engine) noMember(v *core.Var, calls []call) *term.Error {
	names := &namer{engine: e, name: typevar.Name}
	wanted, list := make([]types.Type, len(calls)+1), make([]string, len(calls))
	for i, c := range calls {
		wanted[i] = names.sketch(c.arg)
		list[i] = wanted[i].String()
	}
	wanted[len(calls)] = &types.Var{Name: "result"}
	return &term.Error{
		Kind: term.TypeError, Span: v.Source.Location(), Code: term.NoMember, Node: v.Source, Name: v.Binder.Name,
		Actual: v.Binder.Scheme.Type, Expected: types.Func(wanted[0], wanted[1:]...),
		Message: "no member of the type of `" + v.Binder.Name + "` takes the arguments (" + strings.Join(list, ", ") + ")",
	}
}

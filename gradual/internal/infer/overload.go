// Overloads. A name whose type is an intersection has any one member, which is in
// general a choice for the search. At a call, the arguments mostly leave none to make.

package infer

import (
	"slices"

	"github.com/meettypes/meet/gradual/internal/written"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/types"
)

// resolve returns the type of an overloaded name that is being called. It infers
// the arguments first, and leaves no choice of the members that they rule out. If
// they rule out all, a search says why.
func (e *engine) resolve(v *core.Var, calls []call) *node {
	b, own, goals, simple := e.lookUp(v), e.proof, len(e.goals), true
	for i, c := range calls {
		e.proof = c.proof
		calls[i].arg = e.infer(c.Arg)
		simple = simple && calls[i].arg.simple
	}
	if own != nil {
		own.binder = b
	}
	if e.isEager(v) && simple && len(e.goals) == goals && (b.overloaded() || written.Simple(b.declared.written[0])) {
		return e.eagerCall(v, b.declared.written, calls)
	}
	left := make([]types.Type, 0, 8)
	for _, m := range b.declared.written {
		if e.mayTake(m, calls) {
			left = append(left, m)
		}
	}
	if len(left) > 1 && e.notes == nil && !slices.ContainsFunc(calls, func(c call) bool { return !e.find(c.arg).ground }) {
		left = e.distinctResults(left, len(calls))
	}
	switch len(left) {
	case 0, len(b.declared.written):
		return e.anyMember(b.declared, nil, v)
	case 1:
		return (&builder{engine: e, at: v.Source}).build(left[0])
	}
	return e.anyMember(e.declare(&types.Intersection{Members: slices.Clone(left)}, quantified), nil, v)
}

// distinctResults drops each member that gives the same result as an earlier one
// that is sure to fit. The arguments have no variables, so nothing else tells them apart.
func (e *engine) distinctResults(members []types.Type, arguments int) []types.Type {
	sure := make([]types.Type, 0, 8)
	return slices.DeleteFunc(members, func(m types.Type) bool {
		result := m
		for range arguments {
			arrow, ok := result.(*types.Arrow)
			if !ok {
				return false
			}
			result = arrow.Result
		}
		e.Spend(len(sure))
		if slices.ContainsFunc(sure, func(t types.Type) bool { return written.Identical(t, result) }) {
			return true
		}
		if isExact(m) {
			sure = append(sure, result)
		}
		return false
	})
}

// isExact reports whether mayFit decides what fits t, and its parts.
func isExact(t types.Type) bool {
	switch t := t.(type) {
	case *types.Var, *types.Record:
		return false
	case *types.Arrow:
		return isExact(t.Domain) && isExact(t.Result)
	}
	return written.Every(written.Parts(t), isExact)
}

func (e *engine) mayTake(f types.Type, calls []call) bool {
	for _, c := range calls {
		arrow, ok := f.(*types.Arrow)
		if !ok {
			_, isCon := f.(*types.Con)
			return !isCon
		}
		if !e.mayFit(c.arg, arrow.Domain) {
			return false
		}
		f = arrow.Result
	}
	return true
}

// mayFit is false only if t has another form than want, at some place.
func (e *engine) mayFit(t *node, want types.Type) bool {
	e.Spend(1)
	t = e.find(t)
	if t.kind != conKind && t.kind != recordKind {
		return true
	}
	switch want := want.(type) {
	case *types.Con:
		return t.kind == conKind && t.name == want.Name && slices.EqualFunc(t.args, want.Args, e.mayFit)
	case *types.Arrow:
		return t.head == e.arrow && e.mayFit(t.args[0], want.Domain) && e.mayFit(t.args[1], want.Result)
	case *types.Record:
		return t.kind == recordKind
	}
	return true
}

package liquid

// The types in a proof. Those of recursive functions are written in the
// derivation. The others are read off the calls that the checker unfolds.

import (
	"cmp"
	"context"
	"slices"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/fresh"
	"github.com/meettypes/meet/liquid/internal/horn"
	"github.com/meettypes/meet/liquid/internal/kernel"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// Types returns the types that made the proof, in the order of the source: each
// signature, each arm of a recursive function, and the first few arms of the other
// top-level functions, which have one for each call.
//
// An arm holds in the context of its call. It may mention values that only the
// caller can name, and rely on what the caller knows of them. If a recursion
// passes the same function or list throughout, its arm leaves that parameter out
// and Name says so, as in "steps, with f = fun a -> a + 2".
func (p *Proof) Types(ctx context.Context) ([]*Result, error) {
	if p == nil {
		return nil, nil
	}
	var results []*Result
	add := func(name string, at term.Span, t types.Type) {
		results = append(results, &Result{Name: name, Span: at, Typing: types.Typing{Type: p.shown(t)}, proof: p, entry: -1})
	}
	calls := callTypes{calls: map[refine.Value][]call{}}
	var names []kernel.Name
	var values []refine.Value
	if err := p.config.replay(ctx, p, func(checker *kernel.Checker, entry int) {
		checker.Unfolded = calls.record
		if calls.Reader = checker.Reader; entry > 0 && p.source(entry-1) != nil {
			for _, name := range kernel.Names(p.entries[entry-1].Decl.Bindings) {
				names, values = append(names, name), append(values, checker.Top.Value(name.Binder))
			}
		}
	}, func(session *horn.Session) {
		exporter := refine.Exporter{Terse: true, Datatype: refine.NewReader(session.Budget, p.program).Datatype}
		calls.Budget = session.Budget
		for i := range p.entries {
			if s, ok := p.source(i).(*term.Signature); ok {
				add(s.Name, s.Span, s.Type)
			}
		}
		for i, name := range names {
			if t, ok := calls.typeOf(values[i], nil, name.Code, false); ok && len(calls.calls[values[i]]) > 0 && name.Name != "main" {
				add(name.Name, name.Node.Location(), exporter.Type(t))
			}
		}
		for _, arm := range p.arms {
			session.Budget.Poll()
			for _, static := range arm.Statics {
				if arm.Name += ", with " + cmp.Or(static.Name, "_"); static.Code != nil {
					arm.Name += " = " + term.Abbreviate(static.Code, 40)
				} else {
					arm.Name += " fixed"
				}
			}
			add(arm.Name, arm.Span, exporter.Type(arm.Type))
		}
	}); err != nil {
		return nil, err
	}
	slices.SortStableFunc(results, func(a, b *Result) int { return inOrder(a.Span, b.Span) })
	return slices.CompactFunc(results, func(a, b *Result) bool {
		return a.Name == b.Name && a.Span == b.Span && types.Equal(a.Typing.Type, b.Typing.Type)
	}), nil
}

// The most arms that are shown of one function, and the most parts of all types together.
const (
	maxShownArms  = 6
	maxShownParts = 20_000
)

type call struct{ arg, result refine.Value }

type callTypes struct {
	refine.Reader
	calls map[refine.Value][]call
	parts int
}

func (c *callTypes) record(closure, arg, result refine.Value) {
	c.calls[closure] = append(c.calls[closure], call{arg, result})
}

// typeOf returns the type of a value that p names or code gives, if one can be
// written. A function has an arm for each call. What is assumed must be exact,
// but what is promised may be left unsaid.
func (c *callTypes) typeOf(v refine.Value, p core.Pattern, code core.Term, assumed bool) (t refine.Type, ok bool) {
	c.Budget.Enter()
	defer c.Budget.Leave()
	if c.parts++; c.parts > maxShownParts {
		return t, false
	}
	if t, ok := kernel.TypeOf(v); ok {
		return c.Rename(t), true
	}
	switch v := v.(type) {
	case refine.Never:
		return refine.Plain(v), true
	case *refine.Tuple:
		elems := make([]refine.Type, len(v.Elems))
		for i, part := range fresh.Parts(p, len(elems)) {
			if elems[i], ok = c.typeOf(v.Elems[i], part, nil, assumed); !ok {
				return t, false
			}
		}
		t = c.Construct(types.TupleName, "", elems)
		t.Value.(*refine.Tuple).Record = v.Record
		return t, true
	case *refine.Base:
		if t = c.Construct(v.Name, fresh.Name(p), v.Args); v.Variable {
			t = c.Variable(v.Name, fresh.Name(p))
		}
	case *refine.List:
		t = c.Construct(types.ListName, fresh.Name(p), []refine.Type{v.Elem})
	default:
		return c.function(v, code, assumed)
	}
	leaf := refine.Leaf(v)
	vague := leaf.Depth() > maxShown || slices.ContainsFunc(smt.Vars(leaf), func(v *smt.Term) bool { return refine.Hint(v.Name()) == "" })
	if binders := refine.Binders(t.Value); len(binders) == 1 && (assumed || !vague) {
		t.Pred = logic.Eq(binders[0], leaf)
	}
	return t, leaf.Depth() <= 2*maxShown || !assumed
}

func (c *callTypes) function(f refine.Value, code core.Term, assumed bool) (refine.Type, bool) {
	param, body := fresh.Parameter(code)
	fun, calls := &refine.Fun{}, c.calls[f]
	for _, call := range calls[:min(len(calls), maxShownArms)] {
		domain, ok := c.typeOf(call.arg, param, nil, !assumed)
		result, ok2 := c.typeOf(call.result, nil, body, assumed)
		arm := refine.Arm{Params: []refine.Value{domain.Value}, Pre: domain.Pred, Result: result}
		alone := func(a refine.Arm) refine.Type { return refine.Plain(&refine.Fun{Arms: []refine.Arm{a}}) }
		switch {
		case !ok || !ok2:
			if assumed {
				return refine.Type{}, false
			}
		case !slices.ContainsFunc(fun.Arms, func(a refine.Arm) bool { return refine.Equal(alone(a), alone(arm)) }):
			fun.Arms = append(fun.Arms, arm)
		}
	}
	return refine.Plain(fun), len(fun.Arms) > 0 && (!assumed || len(calls) <= maxShownArms)
}

// A function is checked when it is called. With one arm, the argument must have
// the domain, and is itself wrapped if it is a function. With several, the argument
// is tried against each domain. Some arm must admit it, and the result must have
// the types of all that do. With state, a function in that result may keep only the
// arm that its user has kept to, so nothing is asked of what that one returns.

package monitor

import (
	"slices"

	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/types"
)

// A guarded is a function that checks its argument, and so needs to know who calls it.
type guarded struct {
	call  func(arg eval.Value, caller party, k then) (eval.Value, error)
	value eval.Value // for the calls that the program makes
}

func guard(usual party, call func(eval.Value, party, then) (eval.Value, error)) eval.Value {
	return eval.Host(&guarded{call, eval.Function(1, func(args []eval.Value) (eval.Value, error) { return call(args[0], usual, nil) })})
}

func (*guarded) Kind() eval.Kind { return eval.FunctionKind }

func (g *guarded) Resolve() eval.Value { return g.value }

func (*guarded) Operate(_ string, args []eval.Value, ordinary func([]eval.Value) eval.Value) eval.Value {
	return ordinary(args)
}

// guardLambda is given a function that first asks whether the outside is its caller.
func guardLambda(args []eval.Value) (eval.Value, error) {
	return guard(program, func(arg eval.Value, caller party, k then) (eval.Value, error) {
		return eval.Call(args[0], eval.Bool(bool(caller)), func(f eval.Value) (eval.Value, error) { return eval.Call(f, arg, k), nil }), nil
	}), nil
}

// function gives k the function f, wrapped to have the types of some arrows.
func (m *Monitor) function(f eval.Value, arrows []arm, b blame, k then) (eval.Value, error) {
	switch {
	case len(arrows) == 0:
		return k(f)
	case b.trial != nil && f.Kind() != eval.FunctionKind:
		return b.trial(refused)
	case b.trial != nil || b.fixed:
		return m.unsure(f, b, k)
	}
	return k(guard(b.taker, func(arg eval.Value, caller party, k then) (eval.Value, error) {
		given, returned := blame{site: b.site, giver: caller, taker: b.giver, role: argument}, b
		returned.role, returned.excused = result, b.excused || b.several
		if b.role == argument {
			given.role, returned.role = part, part
		}
		return m.admit(arg, arrows, given, func(arg eval.Value, live []arm) (eval.Value, error) {
			// The outside makes one call of each function, and so keeps to all the arms.
			returned.several = len(live) > 1 && m.core.UsesState && caller == program && b.giver == program
			results := make([]arm, len(live))
			for i, a := range live {
				arrow := a.typ.(*types.Arrow)
				results[i] = arm{arrow.Result, &scope{arrow.Param, arg, a.in}}
			}
			if !m.matters(results, returned) {
				return eval.Call(f, arg, k), nil
			}
			return eval.Call(f, arg, func(v eval.Value) (eval.Value, error) {
				if k == nil {
					return m.check(v, results, returned, done)
				}
				return m.check(v, results, returned, k)
			}), nil
		})
	}))
}

// A finding is the outcome of trying a value against a type.
type finding uint8

const (
	admitted finding = iota
	refused
	undecided
)

// admit gives k an argument, and those of the arrows that are sure to admit it.
func (m *Monitor) admit(arg eval.Value, arrows []arm, b blame, k func(eval.Value, []arm) (eval.Value, error)) (eval.Value, error) {
	domain := func(a arm) types.Type { return a.typ.(*types.Arrow).Domain }
	first := domain(arrows[0])
	differs := func(a arm) bool { return m.hasRefinement(first) || !types.Equal(domain(a), first) }
	if !slices.ContainsFunc(arrows[1:], differs) {
		return m.check(arg, []arm{{first, arrows[0].in}}, b, func(arg eval.Value) (eval.Value, error) { return k(arg, arrows) })
	}
	var live []arm
	doubt := false
	var try func(i int) (eval.Value, error)
	try = func(i int) (eval.Value, error) {
		switch {
		case i < len(arrows):
		case doubt && !b.site.implemented && (b.taker == outside || b.giver == outside && live == nil):
			return m.reject(b, "cannot be tested against its type")
		case live == nil && !doubt:
			return m.broken(b, arg, nil, nil)
		case doubt:
			// An arm in doubt might admit a later argument that the others refuse.
			return k(arg, slices.DeleteFunc(live, func(a arm) bool { return hasArrow(a.typ.(*types.Arrow).Result) && b.giver == program }))
		default:
			return k(arg, live)
		}
		trying := b
		trying.trial = func(f finding) (eval.Value, error) {
			if doubt = doubt || f == undecided; f == admitted {
				live = append(live, arrows[i])
			}
			return step(arg, func(eval.Value) (eval.Value, error) { return try(i + 1) })
		}
		return m.check(arg, []arm{{domain(arrows[i]), arrows[i].in}}, trying, func(eval.Value) (eval.Value, error) { return trying.trial(admitted) })
	}
	return try(0)
}

func hasArrow(t types.Type) bool {
	return someType(t, func(t types.Type) bool {
		_, ok := t.(*types.Arrow)
		return ok
	})
}

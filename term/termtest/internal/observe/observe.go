package observe

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/term/termtest/internal/signature"
	"github.com/meettypes/meet/types"
)

// A run that takes longer is taken not to end, which breaks no type.
var machine = eval.Config{Env: &term.Env{Library: signature.Library}, Limits: term.Limits{Steps: 20_000}}

// maxCalls bounds the calls spent on one arm of a term's type.
const maxCalls = 400

// Refute runs a closed term, and applies the functions in its value to arguments
// that their arms admit. It describes a run that fails or breaks the type, and
// returns "" if it finds none.
func Refute(ctx context.Context, t term.Term, typ types.Type) string {
	for _, member := range types.Members(typ) {
		r := refuter{ctx: ctx, calls: maxCalls}
		v, err := machine.Run(ctx, signature.Program(t, signature.Data, signature.State, signature.Modules))
		if problem := r.outcome(v, err, claim{typ: member}, nil); problem != "" {
			return problem
		}
	}
	return ""
}

type refuter struct {
	ctx   context.Context
	calls int
}

func applied(args []eval.Value) string {
	if args == nil {
		return "when run,"
	}
	shown := make([]string, len(args))
	for i, arg := range args {
		shown[i] = arg.String()
	}
	return "applied to " + strings.Join(shown, " and ") + ","
}

// outcome checks what came of applying the term to args.
func (r *refuter) outcome(v eval.Value, err error, c claim, args []eval.Value) string {
	if err != nil {
		if e := term.Errors(err)[0]; e.Kind != term.LimitError && !mayRaise(c.typ, e.Name) {
			return fmt.Sprintf("%s it fails: %s", applied(args), e.Message)
		}
		return ""
	}
	if admits(v, c) == no {
		return fmt.Sprintf("%s it gives %s, which is not of type %s", applied(args), v, c.typ)
	}
	return r.functions(v, c, args)
}

func mayRaise(t types.Type, exception string) bool {
	raises, ok := t.(*types.Raises)
	return ok && slices.Contains(raises.Exceptions, exception)
}

// functions calls the functions in v.
func (r *refuter) functions(v eval.Value, c claim, args []eval.Value) string {
	for _, member := range bare(c) {
		for i, elem := range slices.Collect(v.Elems()) {
			if problem := r.functions(elem, member.elemOf(v, i), args); problem != "" {
				return problem
			}
		}
	}
	for _, arm := range arms(c) {
		for _, arg := range examples(arm.domain()) {
			if r.calls--; r.calls < 0 {
				return ""
			}
			result, err := machine.Apply(r.ctx, v, arg)
			if problem := r.outcome(result, err, arm.result(arg), append(slices.Clip(args), arg)); problem != "" {
				return problem
			}
		}
	}
	return ""
}

// Gap describes something that the type known says of a function over integers
// and that does not follow from inferred, and returns "" if it finds nothing.
func Gap(inferred, known types.Type) string {
	for _, member := range types.Members(known) {
		if problem := gap([]claim{{typ: inferred}}, claim{typ: member}, nil, nil); problem != "" {
			return problem
		}
	}
	return ""
}

// A passed is an argument that was given where an inferred domain is a type
// variable. A result of that type can only be one of those.
type passed struct {
	variable types.Var
	value    int64
}

func gap(inferred []claim, known claim, args []eval.Value, sources []passed) string {
	if _, ok := known.typ.(*types.Arrow); !ok {
		for _, v := range integers(9) {
			if admits(v, known) == no && admits(v, inferred...) == yes && hasSource(v, inferred, sources) {
				return fmt.Sprintf("%s the inferred type lets it give %s", applied(args), v)
			}
		}
		return ""
	}
	functions := arms(inferred...)
	for _, arg := range examples(known.domain()) {
		more, results := slices.Clip(sources), applicable(functions, arg)
		for _, arm := range functions {
			more = append(more, passing(arg, arm.domain())...)
		}
		args := append(slices.Clip(args), arg)
		if results == nil {
			return applied(args) + " it has no inferred arm"
		}
		if problem := gap(results, known.result(arg), args, more); problem != "" {
			return problem
		}
	}
	return ""
}

func passing(v eval.Value, claims ...claim) (all []passed) {
	n, _ := v.Int64()
	for _, member := range bare(claims...) {
		if variable, ok := member.typ.(*types.Var); ok {
			all = append(all, passed{*variable, n})
		}
	}
	return all
}

func hasSource(v eval.Value, claims []claim, sources []passed) bool {
	return !slices.ContainsFunc(passing(v, claims...), func(p passed) bool { return !slices.Contains(sources, p) })
}

// Alike reports whether no small values tell apart two types of one shape.
func Alike(a, b types.Type) bool {
	calls := maxCalls
	return alike([]claim{{typ: a}}, []claim{{typ: b}}, &calls)
}

func alike(a, b []claim, calls *int) bool {
	if a == nil || b == nil {
		return len(a) == len(b)
	}
	shaped := func(c claim) []eval.Value { return examples(claim{typ: types.Erase(c.typ)}) }
	f, g := arms(a...), arms(b...)
	if len(f) == 0 {
		return !slices.ContainsFunc(shaped(a[0]), func(v eval.Value) bool {
			x, y := admits(v, a...), admits(v, b...)
			return x != y && x != unsure && y != unsure
		})
	}
	for _, arg := range shaped(f[0].domain()) {
		doubtful := slices.ContainsFunc(slices.Concat(f, g), func(arm claim) bool { return admits(arg, arm.domain()) == unsure })
		if *calls--; *calls >= 0 && !doubtful && !alike(applicable(f, arg), applicable(g, arg), calls) {
			return false
		}
	}
	return true
}

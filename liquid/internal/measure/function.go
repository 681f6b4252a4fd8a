package measure

// The functions of a program, as predicates and the checker apply them.

import (
	"errors"
	"fmt"
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/types"
)

// A Function is what a name of the program means in a formula.
type Function struct {
	// Refusal says why the name has no meaning there, and is otherwise empty.
	Refusal string
	// Scalar is set if its result is an integer or a boolean.
	Scalar bool
	// Refined is set if its code has refinements, so that a call may break one.
	Refined bool
	// Mentioned is set once a predicate has applied it.
	Mentioned bool

	params   []*smt.Term // the keys of its arguments
	body     *smt.Term   // a formula, or a key
	compares bool
	shape    types.Type
}

// Function returns the meaning of a top-level name, or of a primitive.
func (t *Theory) Function(b *budget.Budget, name *core.Binder) *Function {
	if f := t.functions[name]; f != nil {
		return f
	}
	t.log = append(t.log, addition{function: name})
	f := t.translate(b, name)
	if f.shape = t.shapes.TypeOfBinder(name); name.Scheme != nil {
		f.shape = types.Erase(name.Scheme.Type)
	}
	if f.Refusal == "" {
		_, result := split(f.shape, len(f.params))
		if types.Equal(result, types.Bool()) {
			f.body = truth(f.body)
		}
		f.Scalar = types.Equal(result, types.Bool()) || types.Equal(result, types.Int())
		if _, function := result.(*types.Arrow); function || result == nil {
			f.Refusal = name.Name + " has no type, or returns a function"
		}
	}
	t.functions[name] = f
	return f
}

// Measures returns those that the formula for f applies.
func (t *Theory) Measures(f *Function) (measures []*Measure) {
	for _, call := range t.calls(f.body) {
		measures = append(measures, t.MeasureOf(call))
	}
	return measures
}

// split returns the first n domains of a shape, and the rest. That is nil if it has fewer.
func split(shape types.Type, n int) (domains []types.Type, result types.Type) {
	for range n {
		arrow, ok := shape.(*types.Arrow)
		if !ok {
			return nil, nil
		}
		domains, shape = append(domains, arrow.Domain), arrow.Result
	}
	return domains, shape
}

// Keys returns those of the arguments of a call, or nil if the formula for f says
// nothing of that call. If f compares them, it also returns what they may hold, and
// each type variable there must stand for a type that its keys order.
func (f *Function) Keys(r refine.Reader, args []refine.Value) (keys []*smt.Term, holds refine.Contents) {
	if f.Refusal != "" || len(args) != len(f.params) {
		return nil, holds
	}
	for _, arg := range args {
		keys = append(keys, refine.Key(arg))
	}
	if f.compares {
		holds = r.Contents(args...)
	}
	if slices.Contains(keys, nil) || holds.Unordered() {
		return nil, holds
	}
	return keys, holds
}

// Apply returns the result of f, given the keys of its arguments.
func (t *Theory) Apply(f *Function, keys []*smt.Term) *smt.Term {
	return t.Substitute(f.body, f.params, keys)
}

// Call returns the result of a function that a predicate applies, or why it has none.
func (t *Theory) Call(r refine.Reader, name *core.Binder, args []refine.Value) (refine.Value, error) {
	f := t.Function(r.Budget, name)
	if f.Refusal != "" {
		return nil, fmt.Errorf("it is no measure, because %s", f.Refusal)
	}
	if len(args) != len(f.params) {
		return nil, fmt.Errorf("it takes %s, and is given %d", core.Arguments(len(f.params)), len(args))
	}
	keys, _ := f.Keys(r, args)
	if keys == nil {
		return nil, errors.New("it is given a function, a float, mutable state, or a record whose other fields are not known")
	}
	f.Mentioned = true
	if logic.Contains(f.body, func(x *smt.Term) bool { return t.subject(x) >= 0 }) {
		t.Idle = false
	}
	domains, result := split(f.shape, len(args))
	found, instance := map[string]types.Type{}, types.Substitution{}
	for i, domain := range domains {
		given := refine.KeyShape(args[i])
		if !r.Unfolding && clash(domain, given) {
			return nil, fmt.Errorf("it needs a value of type %s, and is given one of type %s", types.Tidy(domain), types.Tidy(given))
		}
		refine.MatchShape(r.Budget, domain, given, found)
	}
	for name, shape := range found {
		instance[types.Var{Name: name}] = shape
	}
	part := func(key *smt.Term, i, n int) *smt.Term { return t.Tuple(n).Select(i, key) }
	value := t.Apply(f, keys)
	if !types.Equal(instance.Apply(result), types.Bool()) {
		value = logic.Number(value)
	}
	return r.OfShape(instance.Apply(result), value, part), nil
}

// clash reports whether a shape that is given cannot be an instance of one that is wanted.
func clash(wanted, given types.Type) bool {
	w, ok := wanted.(*types.Con)
	if v, variable := given.(*types.Var); !ok || variable && v.Name == "" {
		return false
	}
	g, ok := given.(*types.Con)
	return !ok || g.Name != w.Name || !slices.EqualFunc(w.Args, g.Args, func(a, b types.Type) bool { return !clash(a, b) })
}

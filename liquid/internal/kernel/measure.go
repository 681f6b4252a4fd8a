package kernel

// The rules for measures. They apply only under a theory, whose solver then decides
// the obligations. All that they assume is true of any run.

import (
	"slices"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/measure"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
)

// Under gives predicates their meaning in a theory. Unless that is idle, the walk
// also follows the keys of data.
func (r *Rules) Under(t *measure.Theory) {
	r.Call = func(reader refine.Reader, f *core.Binder, args []refine.Value) (refine.Value, error) {
		_, holds := t.Function(r.Budget, f).Keys(reader, args)
		r.compared(holds)
		return t.Call(reader, f, args)
	}
	if !t.Idle {
		r.Theory = t
	}
}

// comparedIn runs read, which reads a written type. It returns the variables of that
// type whose values a measure in it compares.
func (r *Rules) comparedIn(read func()) map[string]bool {
	outer, own := r.Compared, map[string]bool{}
	r.Compared = own
	defer func() { r.Compared = outer }()
	read()
	for name := range own {
		if refine.Rigid(name) {
			outer[name] = true
		}
	}
	return own
}

// requireOrders requires the instances of compared variables to be ordered by their keys.
func (r *Rules) requireOrders(at Site, vars []string, compared map[string]bool, instances map[string]refine.Type) {
	for _, name := range vars {
		if compared[name] {
			r.requireOrder(instance{name, instances[name].Value, at})
		}
	}
}

// structure is the rule Keys: the key of a value is made from those of its fields.
// A nil c stands for the constructor of a list with a head.
func (r *Rules) structure(key *smt.Term, c *refine.Constructor, fields ...refine.Value) {
	if r.Theory == nil || slices.Contains(fields, never) {
		return
	}
	maker := r.Theory.Cons
	if c != nil {
		maker = r.Theory.Of(c)
	}
	keys := maker.SelectAll(key) // what has no key is known only as that field
	for i, field := range fields {
		if own := refine.Key(field); own != nil {
			keys[i] = own
		}
	}
	r.assume(smt.Eq(key, maker.Build(keys...)))
}

// keyedLength returns the fact that ties the length of a list to its key.
func (r *Rules) keyedLength(v refine.Value) *smt.Term {
	if list, ok := v.(*refine.List); ok && r.Theory != nil {
		return smt.Eq(refine.LengthOf(list.Key), list.Len)
	}
	return yes
}

// measured is the rules Measure and Equate, for a call from outside its group, which
// derive gives the result of otherwise. A call of a measure cannot fail and has no
// effect, and its result is the measure of its arguments.
func (r *Rules) measured(at Site, f *Recursive, derive func() refine.Value) refine.Value {
	name := f.Group.Members[f.Member].Binder
	if r.Theory == nil || f.Under != nil || name == nil || name.Kind != core.Global {
		return derive()
	}
	function := r.Theory.Function(r.Budget, name)
	keys, holds := function.Keys(r.Reader, f.Args)
	if keys == nil {
		return derive()
	}
	rule := r.guide.Measure(function)
	if rule == refine.RuleOpaque {
		return derive()
	}
	r.compared(holds)
	result := r.Theory.Apply(function, keys)
	if rule == refine.RuleMeasure {
		r.require(function.Scalar && !function.Refined, "a call is left to a measure that does not say all of it")
		return refine.Scalar(result)
	}
	v := derive()
	if key := refine.Key(v); key != nil {
		r.assume(logic.Eq(key, logic.Number(result)))
	}
	return v
}

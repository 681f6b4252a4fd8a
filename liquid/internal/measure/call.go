// Calls. A recursive function becomes a measure for each choice of the functions
// that it is given or can see. The values that those hold become more parameters,
// as in lambda lifting. When a translation is complete, each cycle of calls among
// its measures must be seen to pass on a part of one parameter.

package measure

import (
	"fmt"
	"slices"
	"strings"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
)

// A code is a function: a lambda in its scope, or a member of a group or a
// primitive with the arguments that it has so far.
type code struct {
	lambda *core.Lambda
	scope  *scope
	within string

	group     *group
	member    int
	primitive string
	args      []value
}

// A group is the functions of a let rec.
type group struct {
	bindings []*core.Binding
	scope    *scope
	within   string
}

// A draft is a measure that has yet to be seen to terminate.
type draft struct {
	*Measure
	key, within string
	complete    bool
	// calls are those that its code makes, whether or not its result depends on them.
	calls []*smt.Term
}

// open returns the scope of a group's code.
func (tr *translator) open(g *group) *scope {
	s := g.scope
	for i, b := range g.bindings {
		v := value{code: &code{group: g, member: i}}
		if arity, _ := innermost(b.Value); arity == 0 {
			v = tr.run(b.Value, g.scope) // it cannot use the group
		}
		_, s = tr.pattern(b.Pattern, v, s)
	}
	return s
}

// innermost returns how many parameters t has, and the bodies under them.
func innermost(t core.Term) (arity int, cases []*core.Case) {
	for {
		switch f := t.(type) {
		case *core.Annotated:
			t = f.Term
			continue
		case *core.Lambda:
			if arity, cases, t = arity+1, f.Cases, f.Cases[0].Body; len(cases) == 1 {
				continue
			}
		}
		return arity, cases
	}
}

func (tr *translator) apply(f, arg value) value {
	c := f.code
	if c == nil {
		tr.refuse("applies a function that it is given, or finds in data")
	}
	if c.lambda != nil {
		within := tr.within
		defer func() { tr.within = within }()
		tr.within = c.within
		return tr.match(arg, c.lambda.Cases, c.scope)
	}
	partial := *c
	partial.args = append(slices.Clip(c.args), arg)
	if c.group == nil && len(partial.args) == primitives[c.primitive].arity {
		return tr.compute(c.primitive, partial.args)
	}
	if c.group != nil {
		if arity, _ := innermost(c.group.bindings[c.member].Value); len(partial.args) == arity {
			return tr.call(&partial)
		}
	}
	return value{code: &partial}
}

// call returns the application of a measure, which it makes if need be.
func (tr *translator) call(c *code) value {
	l := &lifter{translator: tr}
	c = l.lift(value{code: c}).code
	key, binding := l.shape.String(), c.group.bindings[c.member]
	m := tr.instances[key]
	if i := slices.IndexFunc(tr.begun, func(in *draft) bool { return in.key == key }); i >= 0 {
		m = tr.begun[i].Measure
	}
	if m == nil {
		const mostDrafts = 64
		if len(tr.begun) == mostDrafts {
			tr.refuse("recurs on ever more functions")
		}
		sort := smt.IntSort
		if _, cases := innermost(binding.Value); slices.ContainsFunc(cases, func(c *core.Case) bool { return surelyBoolean(c.Body) }) {
			sort = smt.BoolSort
		}
		m = tr.newMeasure(binding.Binders[0].Name, sort, l.params)
		tr.define(&draft{Measure: m, key: key, within: c.group.within}, c)
	}
	tr.compares, tr.refined = tr.compares || m.compares, tr.refined || m.refined
	call := m.Apply(l.keys...)
	if tr.current != nil {
		tr.current.calls = append(tr.current.calls, call)
	}
	return value{term: call}
}

func (tr *translator) define(in *draft, c *code) {
	within, current := tr.within, tr.current
	tr.begun, tr.within, tr.current = append(tr.begun, in), in.within, in
	v := tr.run(c.group.bindings[c.member].Value, tr.open(c.group))
	for _, arg := range c.args {
		v = tr.apply(v, arg)
	}
	if in.Body = tr.key(v); in.Sort == smt.BoolSort {
		in.Body = truth(v.term)
	}
	tr.within, tr.current = within, current
}

// surelyBoolean reports whether one of the ways in which t ends shows that it is a boolean.
func surelyBoolean(t core.Term) (sure bool) {
	for pending := []core.Term{t}; len(pending) > 0 && !sure; pending = pending[1:] {
		switch t := pending[0].(type) {
		case *core.Let:
			pending = append(pending, t.Body)
		case *core.Annotated:
			pending = append(pending, t.Term)
		case *core.Match:
			for _, c := range t.Cases {
				pending = append(pending, c.Body)
			}
		case *core.Operation:
			if sure = t.Op.Result.String() == refine.BoolName; t.Op.Kind == core.Choose {
				pending = append(pending, t.Args[1:]...)
			}
		}
	}
	return sure
}

// A lifter replaces the keys that a function holds by parameters, and writes down
// all else about it.
type lifter struct {
	*translator
	shape        strings.Builder
	keys, params []*smt.Term
}

func (l *lifter) lift(v value) value {
	l.Enter()
	defer l.Leave()
	if v.code == nil {
		l.shape.WriteString("_")
		l.keys, l.params = append(l.keys, l.key(v)), append(l.params, parameter(len(l.params)))
		return value{term: l.params[len(l.params)-1]}
	}
	c := *v.code
	switch {
	case c.lambda != nil:
		fmt.Fprintf(&l.shape, "(fun %d ", c.lambda.ID)
		c.scope = l.captured(c.scope, c.lambda)
	case c.group != nil:
		var values []core.Term
		for _, b := range c.group.bindings {
			values = append(values, b.Value)
		}
		fmt.Fprintf(&l.shape, "(rec %d ", values[c.member].Base().ID)
		c.group = &group{c.group.bindings, l.captured(c.group.scope, values...), c.group.within}
	default:
		fmt.Fprintf(&l.shape, "(%q ", c.primitive)
	}
	c.args = nil
	for _, arg := range v.code.args {
		c.args = append(c.args, l.lift(arg))
	}
	l.shape.WriteString(")")
	return value{code: &c}
}

// captured returns the part of a scope that some terms use, lifted.
func (l *lifter) captured(s *scope, terms ...core.Term) (lifted *scope) {
	visible := map[*core.Binder]value{}
	for ; s != nil; s = s.outer {
		if _, hidden := visible[s.binder]; !hidden && s.binder.Kind == core.Local {
			visible[s.binder] = s.value
		}
		l.Spend(1)
	}
	for _, t := range terms {
		core.Inspect(t, func(t core.Term) bool {
			l.Spend(1)
			if use, ok := t.(*core.Var); ok {
				if v, ok := visible[use.Binder]; ok {
					delete(visible, use.Binder)
					lifted = &scope{use.Binder, l.lift(v), lifted}
				}
			}
			return true
		})
	}
	return lifted
}

// conclude finds a subject for each new measure, and adds them to the theory.
func (tr *translator) conclude() {
	calls := map[*Measure][]*smt.Term{}
	for _, in := range tr.begun {
		calls[in.Measure] = in.calls
	}
	reaches := func(from, to *Measure) bool {
		seen := []*Measure{from}
		for i := 0; i < len(seen); i++ {
			for _, call := range calls[seen[i]] {
				if tr.Spend(1); !slices.Contains(seen, tr.named[call.Name()]) {
					seen = append(seen, tr.named[call.Name()])
				}
			}
		}
		return slices.Contains(seen, to)
	}
	for _, in := range tr.begun {
		cycle := slices.DeleteFunc(slices.Clone(tr.begun), func(other *draft) bool {
			return other.complete || !reaches(in.Measure, other.Measure) || !reaches(other.Measure, in.Measure)
		})
		if !tr.findSubjects(cycle, 0, calls) {
			tr.within = in.within
			tr.refuse("is not structurally recursive: no parameter is replaced by a part of itself in every recursive call")
		}
		for _, member := range cycle {
			member.complete = true
		}
	}
	for _, in := range tr.begun {
		in.compares, in.refined = tr.compares, tr.refined
		tr.instances[in.key] = in.Measure
		tr.admit(in.Measure)
	}
}

// calls returns the applications of measures in a term.
func (t *Theory) calls(in *smt.Term) (calls []*smt.Term) {
	logic.Walk(func(x *smt.Term) bool {
		if t.named[x.Name()] != nil {
			calls = append(calls, x)
		}
		return true
	}, in)
	return calls
}

// findSubjects tries each parameter of each member from the given one on.
func (tr *translator) findSubjects(cycle []*draft, next int, calls map[*Measure][]*smt.Term) bool {
	for _, caller := range cycle[:next] {
		for _, call := range calls[caller.Measure] {
			i := slices.IndexFunc(cycle[:next], func(in *draft) bool { return in.Name == call.Name() })
			if tr.Spend(1); i >= 0 && !tr.partOf(call.Args()[cycle[i].Subject], caller.Params[caller.Subject]) {
				return false
			}
		}
	}
	if next == len(cycle) {
		return true
	}
	for cycle[next].Subject = range cycle[next].Params {
		if tr.findSubjects(cycle, next+1, calls) {
			return true
		}
	}
	return false
}

// partOf reports whether a key is a field of another, or of a part of it. In the code
// of a measure, a field is used only where its constructor built the value.
func (tr *translator) partOf(part, whole *smt.Term) bool {
	tr.Enter()
	defer tr.Leave()
	if part.Op() == smt.OpIte {
		return tr.partOf(part.Args()[1], whole) && tr.partOf(part.Args()[2], whole)
	}
	c, _ := tr.SelectorOf(part)
	return c != nil && (smt.Equal(part.Args()[0], whole) || tr.partOf(part.Args()[0], whole))
}

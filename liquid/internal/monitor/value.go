// A check may have to call the program's functions, which a primitive does by
// returning an [eval.Call]. So checks pass continuations. Each part of a value
// costs a call, and so is charged to the run and takes none of Go's stack.

package monitor

import (
	"slices"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/types"
)

// A then is the rest of a run, given a value.
type then = func(eval.Value) (eval.Value, error)

func done(v eval.Value) (eval.Value, error) { return v, nil }

var identity = eval.Function(1, func(args []eval.Value) (eval.Value, error) { return args[0], nil })

// step goes on by way of the evaluator.
func step(v eval.Value, k then) (eval.Value, error) { return eval.Call(identity, v, k), nil }

// An arm is a type, with the values of the names that its predicates may use.
type arm struct {
	typ types.Type
	in  *scope
}

// check gives k the value, wrapped if it has functions in it, once it has every one
// of the types. They go through it together, since a call needs to fit only one.
func (m *Monitor) check(v eval.Value, arms []arm, b blame, k then) (eval.Value, error) {
	if !m.matters(arms, b) {
		return k(v)
	}
	var arrows, data, refined []arm
	for pending := slices.Clone(arms); len(pending) > 0; pending = pending[1:] {
		switch a := pending[0]; t := a.typ.(type) {
		case *types.Intersection:
			for _, member := range t.Members {
				pending = append(pending, arm{member, a.in})
			}
		case *types.Raises:
			pending = append(pending, arm{t.Type, a.in})
		case *types.Refined:
			pending, refined = append(pending, arm{t.Base, a.in}), append(refined, a)
		case *types.Arrow:
			arrows = append(arrows, a)
		case *types.Con, *types.Record:
			data = append(data, a)
		}
	}
	return m.data(v, data, b, func(v eval.Value) (eval.Value, error) {
		return m.satisfies(v, refined, b, func(v eval.Value) (eval.Value, error) { return m.function(v, arrows, b, k) })
	})
}

// matters reports whether a value can be found not to have a type. What the program
// puts in a declared type is checked as it goes in, but not what the outside does.
func (m *Monitor) matters(arms []arm, b blame) bool {
	return b.trial != nil || m.invariant && b.giver == outside || slices.ContainsFunc(arms, func(a arm) bool { return m.hasRefinement(a.typ) })
}

// kinds has the kind of each type that is not declared.
var kinds = map[string]eval.Kind{
	"int": eval.IntKind, "bool": eval.BoolKind, "unit": eval.UnitKind, "string": eval.StringKind,
	types.TupleName: eval.TupleKind, types.ListName: eval.ListKind, types.ArrayName: eval.ArrayKind,
}

// maxParts is the most elements that are checked, since making an array costs nothing.
const maxParts = 1 << 20

// data checks the parts of a value that is no function.
func (m *Monitor) data(v eval.Value, arms []arm, b blame, k then) (eval.Value, error) {
	if !m.matters(arms, b) {
		return k(v)
	}
	var partArms []func(int) arm
	for _, a := range arms {
		partType, fits := m.partTypes(v, a.typ)
		switch {
		case !fits && b.trial != nil:
			return b.trial(refused)
		case !fits || v.Kind() == eval.ArrayKind && v.Len() > maxParts:
			return m.unsure(v, b, k)
		case partType != nil:
			partArms = append(partArms, func(i int) arm { return arm{partType(i), a.in} })
		}
	}
	if partArms == nil {
		return k(v)
	}
	if made := v.Constructor(); v.Kind() == eval.ArrayKind || made != nil && slices.Contains(made.Mutable, true) {
		// What it holds now does not say which type the program has given it.
		if b.trial != nil && b.giver == program && slices.ContainsFunc(arms, func(a arm) bool { return m.hasRefinement(a.typ) }) {
			return b.trial(undecided)
		}
		b.fixed = true
	}
	parts, changed := slices.Collect(v.Elems()), false
	var from func(i int) (eval.Value, error)
	from = func(i int) (eval.Value, error) {
		switch {
		case i < len(parts):
			wanted := make([]arm, len(partArms))
			for j, partArm := range partArms {
				wanted[j] = partArm(i)
			}
			return step(parts[i], func(part eval.Value) (eval.Value, error) {
				return m.check(part, wanted, b, func(checked eval.Value) (eval.Value, error) {
					changed, parts[i] = changed || checked != part, checked
					return from(i + 1)
				})
			})
		case !changed:
			return step(v, k)
		case v.Kind() == eval.ListKind:
			return step(eval.List(parts...), k)
		}
		return step(v.With(parts...), k)
	}
	return from(0)
}

// partTypes gives the type of each part of v, or nil if it has none. It reports
// whether v has the outermost form of t.
func (m *Monitor) partTypes(v eval.Value, t types.Type) (partType func(int) types.Type, fits bool) {
	list := func(ts []types.Type) (func(int) types.Type, bool) {
		return func(i int) types.Type { return ts[i] }, int64(len(ts)) == v.Len()
	}
	con, _ := t.(*types.Con)
	if con == nil {
		if v.Kind() != eval.RecordKind {
			return nil, false
		}
		labels, fields := v.Constructor().Labels, t.(*types.Record).Fields
		return func(i int) types.Type {
			j := slices.IndexFunc(fields, func(f types.Field) bool { return f.Label == labels[i] })
			if j < 0 || slices.Index(labels, labels[i]) < i {
				return types.Dyn{}
			}
			return fields[j].Type
		}, !slices.ContainsFunc(fields, func(f types.Field) bool { return !slices.Contains(labels, f.Label) })
	}
	d := m.core.Types[con.Name]
	switch kind := kinds[con.Name]; {
	case d != nil:
	case kind != v.Kind():
		return nil, false
	case kind == eval.TupleKind:
		return list(con.Args)
	case len(con.Args) > 0:
		return func(int) types.Type { return con.Args[0] }, true
	default:
		return nil, true
	}
	made := v.Constructor()
	switch {
	case d.Builtin == "char":
		return nil, v.Kind() == eval.CharKind
	case d.Builtin == "float":
		return nil, v.Kind() == eval.FloatKind
	case d.Constructors == nil && d.Fields == nil:
		return nil, !slices.ContainsFunc(con.Args, m.hasRefinement)
	case made == nil || made.Type != "" && made.Type != TypeName(d):
		return nil, false
	case d.Fields != nil:
		return list(Parts(d, nil, con))
	case made.Type != "" && made.Rank < len(d.Constructors):
		return list(Parts(d, d.Constructors[made.Rank], con))
	}
	if i := slices.IndexFunc(d.Constructors, func(op *core.Op) bool { return op.Name == made.Name }); i >= 0 {
		return list(Parts(d, d.Constructors[i], con))
	}
	return nil, false
}

// TypeName returns the name by which the evaluator knows a declared type.
func TypeName(d *core.Data) string {
	switch {
	case d.Host:
		return ""
	case d.Open:
		return "exn"
	}
	return d.Name
}

// Parts returns the types of a constructor's arguments, or of a record's fields if
// op is nil, in an instance t of the declared type.
func Parts(d *core.Data, op *core.Op, t *types.Con) (parts []types.Type) {
	general := d.Type()
	for _, f := range d.Fields {
		parts = append(parts, f.Type)
	}
	if op != nil {
		general = op.Result
		for _, o := range op.Operands {
			parts = append(parts, o.Type)
		}
	}
	if len(t.Args) == 0 {
		return parts
	}
	instance := types.Substitution{}
	for i, param := range general.(*types.Con).Args {
		if param, ok := param.(*types.Var); ok {
			instance[*param] = t.Args[i]
		}
	}
	for i, part := range parts {
		parts[i] = instance.Apply(part)
	}
	return parts
}

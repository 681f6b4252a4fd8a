// A claim is a type with values for the names in its predicates. This file asks
// whether a value bears out a claim, and finds values that do.

package observe

import (
	"maps"
	"slices"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/types"
)

type claim struct {
	typ    types.Type
	values map[string]eval.Value
}

func (c claim) part(t types.Type) claim { return claim{t, c.values} }

func (c claim) given(name string, v eval.Value) claim {
	values := map[string]eval.Value{}
	maps.Copy(values, c.values)
	values[name] = v
	return claim{c.typ, values}
}

// result returns what an arrow claims of its result for an argument.
func (c claim) result(arg eval.Value) claim {
	arrow := c.typ.(*types.Arrow)
	return c.given(arrow.Param, arg).part(arrow.Result)
}

func (c claim) domain() claim { return c.part(c.typ.(*types.Arrow).Domain) }

// bare returns the members of the claims, without their outermost refinements.
func bare(claims ...claim) (members []claim) {
	for _, c := range claims {
		switch t := c.typ.(type) {
		case *types.Refined:
			members = append(members, bare(c.part(t.Base))...)
		case *types.Raises:
			members = append(members, bare(c.part(t.Type))...)
		case *types.Intersection:
			for _, m := range t.Members {
				members = append(members, bare(c.part(m))...)
			}
		default:
			members = append(members, c)
		}
	}
	return members
}

// arms returns the members of the claims that are arrows.
func arms(claims ...claim) []claim {
	return slices.DeleteFunc(bare(claims...), func(c claim) bool {
		_, ok := c.typ.(*types.Arrow)
		return !ok
	})
}

// An answer is ordered so that the least of several is their conjunction.
type answer int

const (
	no answer = iota
	unsure
	yes
)

var kinds = map[string]eval.Kind{
	"int": eval.IntKind, "bool": eval.BoolKind, "unit": eval.UnitKind, "string": eval.StringKind,
	types.TupleName: eval.TupleKind, types.ListName: eval.ListKind, types.ArrayName: eval.ArrayKind,
	"char": eval.CharKind, "float": eval.FloatKind, "ref": eval.RecordKind, "cell": eval.RecordKind, "pair": eval.RecordKind,
	"option": eval.ConstructKind, "result": eval.ConstructKind, "tree": eval.ConstructKind, "exn": eval.ConstructKind,
}

// admits reports whether v bears out the claims, as far as that shows without
// calling any function.
func admits(v eval.Value, claims ...claim) answer {
	all := yes
	for _, c := range claims {
		switch t := c.typ.(type) {
		case *types.Refined:
			all = min(all, admits(v, c.part(t.Base)), c.given(t.Name, v).holds(t.Predicate))
		case *types.Intersection:
			for _, m := range t.Members {
				all = min(all, admits(v, c.part(m)))
			}
		case *types.Arrow:
			if all = min(all, unsure); v.Kind() != eval.FunctionKind {
				return no
			}
		case *types.Raises:
			all = min(all, admits(v, c.part(t.Type)))
		case *types.Record:
			if v.Kind() != eval.RecordKind {
				return no
			}
			for i, field := range slices.Collect(v.Elems()) {
				all = min(all, admits(field, c.elemOf(v, i)))
			}
		case *types.Con:
			elems := slices.Collect(v.Elems())
			if v.Kind() != kinds[t.Name] || t.Name == types.TupleName && len(elems) != len(t.Args) {
				return no
			}
			for i, elem := range elems {
				all = min(all, admits(elem, c.elemOf(v, i)))
			}
		}
	}
	return all
}

// elemOf returns what c claims of a part of v.
func (c claim) elemOf(v eval.Value, i int) claim {
	switch record, structural := c.typ.(*types.Record); {
	case structural:
		labels := v.Constructor().Labels
		j := slices.IndexFunc(record.Fields, func(f types.Field) bool { return f.Label == labels[i] })
		if j < 0 || slices.Index(labels, labels[i]) < i {
			return c.part(types.Dyn{})
		}
		return c.part(record.Fields[j].Type)
	case v.Kind() == eval.ConstructKind && v.Text() == "Node" && i == 0:
		return c
	case v.Kind() == eval.ConstructKind && v.Text() == "Error":
		return c.elem(1)
	}
	return c.elem(i)
}

// elem returns what a type claims by its argument i, or by its last.
func (c claim) elem(i int) claim {
	if t, ok := c.typ.(*types.Con); ok && len(t.Args) > 0 {
		return c.part(t.Args[min(i, len(t.Args)-1)])
	}
	return c.part(types.Dyn{})
}

func (c claim) holds(p *smt.Term) answer {
	if ground := c.ground(p); ground != nil && ground.WellSorted() {
		switch new(smt.Model).Eval(ground).Op() {
		case smt.OpTrue:
			return yes
		case smt.OpFalse:
			return no
		}
	}
	return unsure
}

// ground returns p with constants for its names and lengths. Where it has none
// for one of them, the result is nil or not well sorted.
func (c claim) ground(p *smt.Term) *smt.Term {
	switch p.Op() {
	case smt.OpVar:
		if v, ok := c.values[p.Name()]; ok && v.Kind() == eval.IntKind {
			return smt.BigInt(v.BigInt())
		} else if ok && v.Kind() == eval.BoolKind {
			return smt.Bool(v.Bool())
		}
		return nil
	case smt.OpApply:
		if v, ok := c.values[p.Args()[0].Name()]; ok && p.Name() == types.Len {
			return smt.Int(int64(len(slices.Collect(v.Elems()))))
		}
		return nil
	}
	if len(p.Args()) == 0 {
		return p
	}
	var args []*smt.Term
	for _, arg := range p.Args() {
		args = append(args, c.ground(arg))
	}
	return p.WithArgs(args...)
}

func integers(bound int64) []eval.Value {
	values := []eval.Value{eval.Int(0)}
	for n := range bound {
		values = append(values, eval.Int(n+1), eval.Int(-n-1))
	}
	return values
}

// examples returns a few values that surely bear out the claims, which have one
// shape. A type variable is taken to be int.
func examples(claims ...claim) []eval.Value {
	members := bare(claims...)
	if functions := arms(claims...); len(functions) > 0 {
		return []eval.Value{standIn(functions, 0), standIn(functions, 1), standIn(functions, 2)}
	}
	elems := func(i int) []eval.Value {
		var parts []claim
		for _, m := range members {
			parts = append(parts, m.elem(i))
		}
		return examples(parts...)
	}
	values := integers(3)
	if t, ok := members[0].typ.(*types.Record); ok {
		values = records(t, members)
	}
	if t, ok := members[0].typ.(*types.Con); ok {
		switch t.Name {
		case "char":
			values = []eval.Value{eval.Char('a'), eval.Char('0')}
		case "float":
			values = []eval.Value{eval.Float(0), eval.Float(1.5)}
		case "option":
			values = []eval.Value{eval.Construct("None")}
			for _, elem := range elems(0) {
				values = append(values, eval.Construct("Some", elem))
			}
		case "bool":
			values = []eval.Value{eval.Bool(false), eval.Bool(true)}
		case "unit":
			values = []eval.Value{eval.Unit()}
		case "string":
			values = []eval.Value{eval.String(""), eval.String("a")}
		case types.TupleName:
			values = tuples(len(t.Args), elems)
		case types.ListName:
			values = sequences(elems(0), eval.List)
		case types.ArrayName:
			values = sequences(elems(0), eval.Array)
		}
	}
	return slices.DeleteFunc(values, func(v eval.Value) bool { return admits(v, claims...) != yes })
}

func records(t *types.Record, members []claim) (values []eval.Value) {
	var labels []string
	for _, f := range t.Fields {
		labels = append(labels, f.Label)
	}
	// The claims do not say what a hidden field must be.
	if len(slices.Compact(slices.Sorted(slices.Values(labels)))) < len(labels) {
		return nil
	}
	blank := eval.Record(labels, nil)
	for _, fields := range tuples(len(labels), func(i int) []eval.Value { return examples(members[0].elemOf(blank, i)) }) {
		values = append(values, blank.With(slices.Collect(fields.Elems())...))
	}
	return values
}

func tuples(width int, elems func(int) []eval.Value) (values []eval.Value) {
	rows := make([][]eval.Value, 4)
	for i := range width {
		column := elems(i)
		if len(column) == 0 {
			return nil
		}
		for j := range rows {
			rows[j] = append(rows[j], column[j*(i+1)%len(column)])
		}
	}
	for _, row := range rows {
		values = append(values, eval.Tuple(row...))
	}
	return values
}

func sequences(elems []eval.Value, build func(...eval.Value) eval.Value) []eval.Value {
	values := []eval.Value{build()}
	if last := len(elems) - 1; last >= 0 {
		values = append(values, build(elems[0]), build(elems[last]), build(elems[last/2], elems[0]))
	}
	return values
}

var errInconclusive = term.Errorf(term.LimitError, term.Span{}, "no result is known")

// standIn returns a function that has the given arms, and fails on an argument
// that none admits. Its variant decides which of the possible results it gives.
func standIn(arms []claim, variant int) eval.Value {
	return eval.Function(1, func(args []eval.Value) (eval.Value, error) {
		// Meeting an arm that might apply does no harm if it does not.
		results := applicable(arms, args[0])
		if results == nil {
			return args[0], term.Errorf(term.FailureError, term.Span{}, "a function that it was given is applied to %s, which no arm admits", args[0])
		}
		values := examples(results...)
		if len(values) == 0 {
			return args[0], errInconclusive
		}
		return values[variant%len(values)], nil
	})
}

// applicable returns the results of the arms that may admit arg.
func applicable(arms []claim, arg eval.Value) (results []claim) {
	for _, arm := range arms {
		if admits(arg, arm.domain()) != no {
			results = append(results, arm.result(arg))
		}
	}
	return results
}

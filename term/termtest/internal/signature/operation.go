// An operation is typed as a constant is: each part must have a simple type, and
// the whole then has another. The parts are given by address, so that the same
// description serves to infer the type of a node and to fill an empty one.

package signature

import (
	"slices"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/termtest/internal/deduce"
	"github.com/meettypes/meet/types"
)

// An Operation has the parts of a term or pattern, with new types for them and for it.
type Operation[N term.Node] struct {
	Parts []*N
	Wants []*deduce.Type
	// Result is nil if the node can have no type.
	Result *deduce.Type
}

func (o *Operation[N]) want(part *N, t *deduce.Type) {
	o.Parts, o.Wants = append(o.Parts, part), append(o.Wants, t)
}

// OfTerm describes a term that is an operation.
func OfTerm(t term.Term) (o Operation[term.Term]) {
	switch t := t.(type) {
	case *term.Construct:
		args := t.Args
		if len(args) == 1 && arity(t.Name) > 1 {
			if tuple, ok := args[0].(*term.Tuple); ok {
				args = tuple.Elems
			}
		}
		o.construct(t.Name, args)
	case *term.Array:
		o.array(t.Elems)
	case *term.Record:
		labels := make([]string, len(t.Fields))
		for i, f := range t.Fields {
			labels[i] = f.Label
		}
		before, after, fields := update(labels, t.Base == nil)
		if t.Base != nil {
			o.want(&t.Base, before)
		}
		for i, f := range t.Fields {
			o.want(&f.Value, fields[i])
		}
		o.Result = after
	case *term.Field:
		_, record, fields := update([]string{t.Label}, false)
		o.want(&t.Record, record)
		o.Result = fields[0]
	case *term.SetField:
		_, record, fields := update([]string{t.Label}, false)
		o.want(&t.Record, record)
		o.want(&t.Value, fields[0])
		if IsMutable(t.Label) {
			o.Result = deduce.Con("unit")
		}
	case *term.AddField:
		field, rest := deduce.Unknown(), deduce.Unknown()
		o.want(&t.Record, deduce.Record(rest))
		o.want(&t.Value, field)
		o.Result = deduce.Record(deduce.Field(t.Label, field, rest))
	case *term.RemoveField:
		rest := deduce.Unknown()
		o.want(&t.Record, deduce.Record(deduce.Field(t.Label, deduce.Unknown(), rest)))
		o.Result = deduce.Record(rest)
	case *term.While:
		o.want(&t.Cond, deduce.Con("bool"))
		o.want(&t.Body, deduce.Con("unit"))
		o.Result = deduce.Con("unit")
	default:
		o.Result = Literal(t)
	}
	return o
}

// OfPattern describes a pattern that is an operation.
func OfPattern(p term.Pattern) (o Operation[term.Pattern]) {
	switch p := p.(type) {
	case *term.ConstructPattern:
		args := p.Args
		if len(args) == 1 && arity(p.Name) != 1 {
			switch arg := args[0].(type) {
			case *term.TuplePattern:
				args = arg.Elems
			case *term.WildPattern:
				args = slices.Repeat(args, arity(p.Name))
			}
		}
		o.construct(p.Name, args)
	case *term.ArrayPattern:
		o.array(p.Elems)
	case *term.RecordPattern:
		labels := make([]string, len(p.Fields))
		for i, f := range p.Fields {
			labels[i] = f.Label
		}
		_, record, fields := update(labels, false)
		for i, f := range p.Fields {
			o.want(&f.Pattern, fields[i])
		}
		o.Result = record
	default:
		o.Result = Literal(p)
	}
	return o
}

// Literal returns the type of a literal or a range, and nil for any other node.
func Literal(n term.Node) *deduce.Type {
	switch n.(type) {
	case *term.Int:
		return deduce.Con("int")
	case *term.Bool:
		return deduce.Con("bool")
	case *term.String:
		return deduce.Con("string")
	case *term.Unit:
		return deduce.Con("unit")
	case *term.Char, *term.RangePattern:
		return deduce.Con("char")
	case *term.Float:
		return deduce.Con("float")
	}
	return nil
}

func arity(constructor string) (n int) {
	for arrow, ok := constructors[constructor].(*types.Arrow); ok; arrow, ok = arrow.Result.(*types.Arrow) {
		n++
	}
	return n
}

func (o *Operation[N]) construct(name string, args []N) {
	if constructors[name] == nil || len(args) != arity(name) {
		return
	}
	o.Result = deduce.Instance(constructors[name])
	for i := range args {
		o.want(&args[i], o.Result.Args[0])
		o.Result = o.Result.Args[1]
	}
}

func (o *Operation[N]) array(elems []N) {
	elem := deduce.Unknown()
	for i := range elems {
		o.want(&elems[i], elem)
	}
	o.Result = deduce.Con(types.ArrayName, elem)
}

// update returns the types of a record before and after some of its fields are
// replaced, and the new types of those. If whole is set it has no others. The
// record's types are nil if the labels do not belong together.
func update(labels []string, whole bool) (before, after *deduce.Type, fields []*deduce.Type) {
	var declared *declaredRecord
	for _, label := range labels {
		fields = append(fields, deduce.Unknown())
		if r := owner(label); r != nil {
			declared = r
		}
	}
	if declared == nil {
		before = deduce.Unknown()
		if whole {
			before = deduce.Con(deduce.EndName)
		}
		after = before
		for i, label := range labels {
			before, after = deduce.Field(label, deduce.Unknown(), before), deduce.Field(label, fields[i], after)
		}
		return deduce.Record(before), deduce.Record(after), fields
	}
	before, after = deduce.Con(declared.name), deduce.Con(declared.name)
	found := 0
	for _, label := range declared.labels {
		old := deduce.Unknown()
		before.Args, after.Args = append(before.Args, old), append(after.Args, old)
		if i := slices.Index(labels, label); i >= 0 {
			after.Args[len(after.Args)-1] = fields[i]
			found++
		}
	}
	if found < len(labels) || whole && found < len(declared.labels) {
		return nil, nil, fields
	}
	return before, after, fields
}

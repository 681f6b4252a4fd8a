// The rows for records. That of a declared record has the types of the fields
// that it names, and that of a structural one has a variable for each, and a row
// variable for the rest. So the other fields cost an operation nothing.

package core

import (
	"cmp"
	"maps"
	"slices"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

var row = &types.Var{Name: "row"}

// ownerOf returns the declared record that the labels belong to, or nil if it is
// structural. As in OCaml, that is the latest that has them all, and no others if
// exact is set. If a label is at fault, it reports it and ok is false.
func (l *lowerer) ownerOf(written []string, exact bool, at term.Node) (d *Data, ok bool) {
	var candidates *owner
	for _, label := range written {
		l.Spend(len(l.scope.layers))
		found, outside := find(l.scope, label, labels, 0)
		if outside != "" && l.env.Library != nil {
			found = l.builtins().labels[withoutHome(outside)]
		}
		if module, _ := cutModule(label); module != "" && found == nil {
			l.unbound(term.UnboundField, at, label, "the field %s is not declared")
			return nil, false
		} else if module != "" || candidates == nil {
			candidates = found
		}
	}
	if candidates == nil {
		return nil, true
	}
	lacking := func(d *Data) int {
		l.Spend(len(written))
		return slices.IndexFunc(written, func(label string) bool { return d.FieldIndex(unqualified(label)) < 0 })
	}
	for c := candidates; c != nil; c = c.earlier {
		if lacking(c.data) < 0 && (!exact || len(c.data.Fields) == len(written)) {
			return c.data, true
		}
	}
	d = candidates.data
	if i := lacking(d); i >= 0 {
		l.unbound(term.UnboundField, at, written[i], "the field %s does not belong with the others, which are of the type "+d.Name, maps.Keys(d.index))
		return nil, false
	}
	given := mapSlice(written, unqualified)
	missing := d.Fields[slices.IndexFunc(d.Fields, func(f Field) bool { return !slices.Contains(given, f.Label) })].Label
	l.fault(term.MissingField, at, missing, "this record of type %s lacks the field %s", d.Name, missing)
	return nil, false
}

// structural returns the record type with the given fields.
func structural(labels []string, typs []types.Type, rest *types.Var) types.Type {
	fields := make([]types.Field, len(labels))
	for i, label := range labels {
		fields[i] = types.Field{Label: label, Type: typs[i]}
	}
	slices.SortStableFunc(fields, func(a, b types.Field) int { return cmp.Compare(a.Label, b.Label) })
	return &types.Record{Fields: fields, Row: rest}
}

// recordOp returns the row that builds a record from the labels, or as a pattern,
// one that may have other fields too. It is nil if a label is at fault.
func (l *lowerer) recordOp(written []string, complete bool, at term.Node) *Op {
	d, ok := l.ownerOf(written, complete, at)
	if !ok {
		return nil
	}
	op := &Op{Kind: Record, Rule: "T-Record", Data: d, Labels: mapSlice(written, unqualified), Value: true}
	if d == nil {
		var vars []types.Type
		op.Operands, vars = distinct(len(written), FieldValue)
		if op.Result = structural(written, vars, row); complete {
			op.Result.(*types.Record).Row = nil
		}
		return op
	}
	op.Result = d.Type()
	for _, label := range op.Labels {
		f := d.Fields[d.FieldIndex(label)]
		op.Operands, op.Value = append(op.Operands, Operand{f.Type, FieldValue}), op.Value && !f.Mutable
	}
	return op
}

func (l *lowerer) record(t *term.Record) Term {
	written, operands := make([]string, len(t.Fields)), make([]term.Term, len(t.Fields))
	for i, f := range t.Fields {
		written[i], operands[i] = f.Label, f.Value
	}
	if t.Base == nil {
		return l.operate(t, l.recordOp(written, true, t), operands...)
	}
	return l.operate(t, l.updateOp(l.recordOp(written, false, t)), append([]term.Term{t.Base}, operands...)...)
}

// updateOp turns the row for some fields into that for {r with those fields}. The
// fields that are replaced may have had other types.
func (l *lowerer) updateOp(op *Op) *Op {
	if op == nil {
		return nil
	}
	kept := map[types.Var]bool{*row: true}
	if d := op.Data; d != nil {
		replaced := map[string]bool{}
		for _, label := range op.Labels {
			replaced[label] = true
		}
		l.Spend(len(d.Fields))
		var others []types.Type
		for _, f := range d.Fields {
			if op.Value = op.Value && !f.Mutable; !replaced[f.Label] && len(d.Params) > 0 {
				others = append(others, f.Type)
			}
		}
		clear(kept)
		for _, v := range types.FreeVars(others...) {
			kept[v] = true
		}
	}
	before := types.Substitution{}
	for _, v := range types.FreeVars(op.Result) {
		if !kept[v] {
			before[v] = &types.Var{Name: "old " + v.Name}
		}
	}
	op.Kind, op.Rule = Update, "T-Update"
	op.Operands = slices.Insert(op.Operands, 0, Operand{before.Apply(op.Result), Subject})
	return op
}

func (l *lowerer) recordPattern(p *term.RecordPattern, b *binding) Pattern {
	written, parts := make([]string, len(p.Fields)), make([]term.Pattern, len(p.Fields))
	for i, f := range p.Fields {
		written[i], parts[i] = f.Label, f.Pattern
	}
	return l.shape(p, l.recordOp(written, false, p), parts, b)
}

// fieldOp returns the row for an operation on one field, or nil if its label is at fault.
func (l *lowerer) fieldOp(kind Kind, label string, at term.Node) *Op {
	var d *Data
	if kind == Select || kind == Assign {
		var ok bool
		if d, ok = l.ownerOf([]string{label}, false, at); !ok {
			return nil
		}
		label = unqualified(label)
	}
	if kind == Assign && (d == nil || !d.Fields[d.FieldIndex(label)].Mutable) {
		l.fault(term.ImmutableField, at, label, "the field %s is not mutable", label)
		return nil
	}
	return l.cached(opKey{kind: kind, data: d, label: label}, func() *Op {
		op := &Op{Kind: kind, Data: d, Labels: []string{label}, Value: kind != Assign}
		field, with, without := alpha, structural(op.Labels, []types.Type{alpha}, row), &types.Record{Row: row}
		if d != nil {
			field, with = d.Fields[d.FieldIndex(label)].Type, d.Type()
		}
		switch kind {
		case Select:
			op.Rule, op.Operands, op.Result = "T-Field", []Operand{{with, Subject}}, field
		case Assign:
			op.Rule, op.Operands, op.Result = "T-Assign", []Operand{{with, Subject}, {field, FieldValue}}, types.Unit()
		case Extend:
			op.Rule, op.Operands, op.Result = "T-Extend", []Operand{{without, Subject}, {field, FieldValue}}, with
		default:
			op.Rule, op.Operands, op.Result = "T-Restrict", []Operand{{with, Subject}}, without
		}
		return op
	})
}

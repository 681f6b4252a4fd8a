// The forms for records. Only a literal needs to know which record it means:
// every other form finds its label in the value that it is given.

package eval

import (
	"slices"

	"github.com/meettypes/meet/term"
)

// apply emits operands, and then an operation on their values.
func (c *compiler) apply(at term.Node, run func(m *Machine, args []Value) Value, operands ...term.Term) {
	c.terms(operands)
	c.operate(&primitive{arity: len(operands), run: run}, at)
}

// label returns a label without its qualifier, which must be a module that has it.
func (c *compiler) label(written string, at term.Node) string {
	label := unqualified(written)
	if label == written {
		return label
	}
	if found, outer := c.resolve(labelSpace, written); found == nil && c.builtins.find(labelSpace, outer) == nil {
		c.stuck(at, "the field %s is not declared", written)
	}
	return label
}

func (c *compiler) record(t *term.Record) {
	labels, values := make([]string, len(t.Fields)), make([]term.Term, len(t.Fields))
	for i, f := range t.Fields {
		labels[i], values[i] = c.label(f.Label, f), f.Value
	}
	c.Spend(allocation * len(labels))
	if t.Base != nil {
		update := func(m *Machine, args []Value) Value { return m.update(args[0], labels, args[1:]) }
		c.apply(t, update, append([]term.Term{t.Base}, values...)...)
		return
	}
	k, places := structural(labels)
	if declared := c.findRecord(t.Fields); declared != nil {
		sorted, declaredPlaces := structural(declared.Labels)
		if !slices.Equal(sorted.Labels, k.Labels) {
			c.stuck(t, "these are not the fields of the type %s", declared.Type)
			return
		}
		fromSorted := make([]int, len(labels))
		for i, place := range declaredPlaces {
			fromSorted[place] = i
		}
		for i, place := range places {
			places[i] = fromSorted[place]
		}
		k = declared
	}
	c.apply(t, func(m *Machine, args []Value) Value {
		d := m.newData(k, len(args))
		for i, field := range args {
			d.parts[places[i]] = field
		}
		return Value{ref: d}
	}, values...)
}

func (c *compiler) field(t *term.Field) {
	label := c.label(t.Label, t)
	c.apply(t, func(m *Machine, args []Value) Value { return m.field(args[0], label) }, t.Record)
}

func (c *compiler) setField(t *term.SetField) {
	label := c.label(t.Label, t)
	c.apply(t, func(m *Machine, args []Value) Value {
		r := need(args[0], RecordKind)
		i := m.place(r, label)
		if !r.Constructor().isMutable(i) {
			stuck("the field %s is not mutable", label)
		}
		m.setPart(r, int64(i), args[1])
		return Unit()
	}, t.Record, t.Value)
}

func (c *compiler) addField(t *term.AddField) {
	c.apply(t, func(m *Machine, args []Value) Value {
		d := m.reshaped(args[0])
		i, _ := slices.BinarySearch(d.Labels, t.Label)
		d.Labels, d.parts = slices.Insert(d.Labels, i, t.Label), slices.Insert(d.parts, i, args[1])
		return Value{ref: d}
	}, t.Record, t.Value)
}

func (c *compiler) removeField(t *term.RemoveField) {
	c.apply(t, func(m *Machine, args []Value) Value {
		d, i := m.reshaped(args[0]), m.place(args[0], t.Label)
		d.Labels, d.parts = slices.Delete(d.Labels, i, i+1), slices.Delete(d.parts, i, i+1)
		return Value{ref: d}
	}, t.Record)
}

func (m *Machine) newData(k *Constructor, size int) *data {
	m.budget.Spend(allocation + valueSize*size)
	return &data{k, make([]Value, size)}
}

// place returns the index of a record's field.
func (m *Machine) place(record Value, label string) int {
	k := need(record, RecordKind).Constructor()
	var i int
	if k.Type == "" {
		i, _ = slices.BinarySearch(k.Labels, label)
	} else {
		i = slices.Index(k.Labels, label)
		m.budget.Spend(i / 8)
	}
	if i < 0 || i == len(k.Labels) || k.Labels[i] != label {
		mismatch(record, "a record with the field "+label)
	}
	return i
}

func (m *Machine) field(record Value, label string) Value {
	record = record.resolve()
	return m.part(record, int64(m.place(record, label)))
}

// update returns a copy of a record with some fields replaced. It reads only the others.
func (m *Machine) update(record Value, labels []string, fields []Value) Value {
	record = need(record, RecordKind)
	k := record.Constructor()
	d, replaced := m.newData(k, len(k.Labels)), make([]bool, len(k.Labels))
	for i, label := range labels {
		place := m.place(record, label)
		d.parts[place], replaced[place] = fields[i], true
	}
	for i := range d.parts {
		if !replaced[i] {
			d.parts[i] = m.part(record, int64(i))
		}
	}
	return Value{ref: d}
}

// reshaped returns a copy of a structural record, whose labels may be changed.
func (m *Machine) reshaped(record Value) *data {
	d := m.update(record, nil, nil).ref.(*data)
	if d.Type != "" {
		mismatch(record, "a structural record")
	}
	m.budget.Spend(3*allocation + 2*valueSize*len(d.Labels))
	d.Constructor = &Constructor{Labels: slices.Clone(d.Labels)}
	return d
}

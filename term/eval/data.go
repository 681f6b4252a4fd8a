// Constructed values and records are alike: a [Constructor] and a slice of parts.
// A view stands before an array or a record, and sees what is read and written.

package eval

import (
	"cmp"
	"slices"
	"strings"
)

// A Constructor is what built a constructed value or a record. Two declared ones
// are the same if their Type and Rank are, so a value that one run or a host has
// made is good in any run of a program with the same declarations. It must not
// be changed once it has made a value.
type Constructor struct {
	// Type is the name by which the engines know the declared type: t, A.t, t/2
	// for a second t, or exn. It is empty for a structural record, and for a
	// host's constructor, which is known by its Name.
	Type string
	// Module is the qualifier with which Name, or the first label, is printed.
	Module string
	// Name is empty for a record.
	Name string
	// Rank is the constructor's place in its type, from 0. That of an exception
	// counts those of [term.Builtins] and then the program's.
	Rank int
	// Labels are those of a declared record in their declared order, and those
	// of a structural one sorted, each before any that it hides.
	Labels []string
	// Mutable says which fields can be assigned. If it is empty, none can.
	Mutable []bool
}

type data struct {
	*Constructor
	parts []Value
}

// Make returns the value that k builds from its arguments, or from a record's
// fields in the order of its labels. Fields that are not given are 0.
func (k *Constructor) Make(parts ...Value) Value {
	size := len(parts)
	if k.isRecord() {
		size = len(k.Labels)
	}
	d := &data{k, make([]Value, size)}
	copy(d.parts, parts)
	return Value{ref: d}
}

func (k *Constructor) isRecord() bool { return k.Name == "" && (k.Type != "" || k.Labels != nil) }

func (k *Constructor) isMutable(i int) bool { return i < len(k.Mutable) && k.Mutable[i] }

// hasState reports whether k's values have an identity.
func (k *Constructor) hasState() bool { return slices.Contains(k.Mutable, true) }

// Record returns a structural record. A label hides later ones of the same name.
func Record(labels []string, fields []Value) Value {
	k, places := structural(labels)
	d := &data{k, make([]Value, len(labels))}
	for i, field := range fields[:min(len(fields), len(labels))] {
		d.parts[places[i]] = field
	}
	return Value{ref: d}
}

// structural returns the constructor for a list of labels, and the place of each in it.
func structural(labels []string) (k *Constructor, places []int) {
	order := make([]int, len(labels))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return strings.Compare(labels[i], labels[j]) })
	k, places = &Constructor{Labels: make([]string, len(labels))}, make([]int, len(labels))
	for place, i := range order {
		k.Labels[place], places[i] = labels[i], place
	}
	return k, places
}

// Constructor returns what built a constructed value or a record, and nil for
// any other value.
func (v Value) Constructor() *Constructor {
	if d, ok := v.unviewed().ref.(*data); ok {
		return d.Constructor
	}
	return nil
}

// With returns a new tuple, constructed value or record that is like v but has
// other parts. It returns any other v as it is.
func (v Value) With(parts ...Value) Value {
	switch r := v.unviewed().ref.(type) {
	case *tuple:
		return Tuple(parts...)
	case *data:
		return r.Make(parts...)
	}
	return v
}

// akin reports whether two constructors may be of one type.
func akin(x, y *Constructor) bool {
	return x == y || (x.Type == y.Type || x.Type == "" || y.Type == "") && slices.Equal(x.Labels, y.Labels)
}

// orderOf compares two akin constructors, given how many parts each has. As in
// OCaml, constants come first.
func orderOf(x, y *Constructor, xParts, yParts int) int {
	order := cmp.Compare(x.Rank, y.Rank)
	if x.Type == "" || y.Type == "" {
		order = strings.Compare(x.Name, y.Name)
	}
	return cmp.Or(differ(xParts > 0)-differ(yParts > 0), order, cmp.Compare(xParts, yParts))
}

// A Lens sees the elements of an array, or the fields of a record, as they are
// read and written through a [View]. Each method is given the index and the
// value, and returns the value to use. An error ends the run as that of a
// [Primitive] does.
type Lens interface {
	Read(i int, v Value) (Value, error)
	Write(i int, v Value) (Value, error)
}

type view struct {
	base Value // perhaps a view again
	root Value // never one
	lens Lens
}

// View returns the same array or record as v, seen through a lens. Views nest. Any
// other v is returned as it is. [Value.Elems] and [Value.String] cannot fail, so
// they pass over a lens whose Read does.
func View(v Value, lens Lens) Value {
	if kind := v.Kind(); lens == nil || kind != ArrayKind && kind != RecordKind {
		return v
	}
	return Value{ref: &view{v.resolve(), v.unviewed(), lens}}
}

// Viewed undoes one [View]. If v is none, it returns v and nil.
func (v Value) Viewed() (base Value, lens Lens) {
	if w, ok := v.ref.(*view); ok {
		return w.base, w.lens
	}
	return v, nil
}

// unviewed returns v resolved, and without its views.
func (v Value) unviewed() Value {
	v = v.resolve()
	if w, ok := v.ref.(*view); ok {
		return w.root
	}
	return v
}

// lenses returns those before a resolved value, outermost first.
func (v Value) lenses() (all []Lens) {
	for w, ok := v.ref.(*view); ok; w, ok = w.base.ref.(*view) {
		all = append(all, w.lens)
	}
	return all
}

func (w *view) elems(yield func(Value) bool) {
	lenses, i := Value{ref: w}.lenses(), 0
	for x := range w.root.Elems() {
		for _, lens := range slices.Backward(lenses) {
			if seen, err := lens.Read(i, x); err == nil {
				x = seen
			}
		}
		if !yield(x) {
			return
		}
		i++
	}
}

// stored returns part i of an array, record or constructed value, as no lens has seen it.
func (v Value) stored(i int64) Value {
	root := v.unviewed()
	if a, ok := root.ref.(*array); ok {
		return a.get(i)
	}
	return root.ref.(*data).parts[i]
}

// part reads part i of a resolved array, record or constructed value.
func (m *Machine) part(v Value, i int64) Value {
	x := v.stored(i)
	for _, lens := range slices.Backward(v.lenses()) {
		m.budget.Spend(allocation)
		x = hostResult(lens.Read(int(i), x))
	}
	return x
}

// setPart writes part i of a resolved array or record.
func (m *Machine) setPart(v Value, i int64, x Value) {
	for _, lens := range v.lenses() {
		m.budget.Spend(allocation)
		x = hostResult(lens.Write(int(i), x))
	}
	switch r := v.unviewed().ref.(type) {
	case *data:
		r.parts[i] = x
	case *array:
		if r.sparse == nil {
			r.dense[i] = x
		} else {
			m.budget.Spend(2 * allocation)
			r.sparse[i] = x
		}
	}
}

// What a cast does to a value. A value of type dyn is an ordinary one whose parts
// are all dyn: a function in it checks its argument, and an opaque value is tagged
// with its type. A cast checks data at once, and wraps a function. Mutable state
// cannot be copied, so it is seen through a view, which casts what is read one way
// and what is written the other. The state itself thus keeps the type that it was
// made with.

package cast

import (
	"errors"
	"slices"

	"github.com/meettypes/meet/gradual/internal/written"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/types"
)

// A HostType is how a host's type is checked. Either function may be nil.
type HostType struct {
	Has func(eval.Value) bool
	// Convert gets a lens whose indices are those of the type's arguments.
	Convert func(eval.Value, eval.Lens) (eval.Value, error)
}

// An opaque is a dyn value that does not show its types.
type opaque struct {
	types []types.Type
	value eval.Value
}

func (o *opaque) Kind() eval.Kind     { return o.value.Kind() }
func (o *opaque) Resolve() eval.Value { return o.value }

func (*opaque) Operate(_ string, args []eval.Value, ordinary func([]eval.Value) eval.Value) eval.Value {
	return ordinary(args)
}

var kinds = map[string]eval.Kind{
	"int": eval.IntKind, "bool": eval.BoolKind, "unit": eval.UnitKind, "string": eval.StringKind, "char": eval.CharKind,
	"float": eval.FloatKind, types.TupleName: eval.TupleKind, types.ListName: eval.ListKind, types.ArrayName: eval.ArrayKind,
}

// kindOf returns the kind of all the values of a type that needs no declaration.
func (m *machine) kindOf(t types.Type) (kind eval.Kind, ok bool) {
	switch t := t.(type) {
	case *types.Arrow:
		return eval.FunctionKind, true
	case *types.Con:
		name := t.Name
		if d := m.program.Types[name]; d != nil {
			name = d.Builtin
		}
		kind, ok = kinds[name]
	}
	return kind, ok
}

// has reports whether the dyn value v shows the head of t.
func (m *machine) has(v eval.Value, t types.Type) bool {
	if _, tagged := v.Data().(*opaque); tagged {
		return false
	}
	if kind, builtin := m.kindOf(t); builtin {
		return v.Kind() == kind && (kind != eval.TupleKind || int(v.Len()) == len(written.Parts(t)))
	}
	con, ok := t.(*types.Con)
	if !ok {
		return v.Kind() == eval.RecordKind && v.Constructor().Type == ""
	}
	if has := m.hosts[con.Name].Has; has != nil && has(v) {
		return true
	}
	d := m.program.Types[con.Name]
	return constructorOf(v, d) != nil || d.Fields != nil && v.Kind() == eval.RecordKind && v.Constructor().Type == d.Name
}

// constructorOf returns the constructor of d that made v, or nil.
func constructorOf(v eval.Value, d *core.Data) *core.Op {
	if v.Kind() != eval.ConstructKind {
		return nil
	}
	k := v.Constructor()
	i := k.Rank
	if k.Type == "" {
		i = slices.IndexFunc(d.Constructors, func(op *core.Op) bool { return op.Name == k.Name })
	} else if k.Type != d.Name && !(d.Open && k.Type == "exn") {
		return nil
	}
	if i < 0 || i >= len(d.Constructors) || len(d.Constructors[i].Operands) != int(v.Len()) {
		return nil
	}
	return d.Constructors[i]
}

func (m *machine) cast(l label, v eval.Value, from, to types.Type) eval.Value {
	if m.isIdle(from, to) {
		return v
	}
	l.depth += 4 // a level takes that many frames of the stack
	if l.depth > m.limits.Depth {
		budget.Abort(budget.Exceeded(l.Source.Location(), "Depth", m.limits.Depth))
	}
	switch {
	case to == dyn && m.has(v, from):
		return m.cast(l, v, from, m.ground(from))
	case to == dyn:
		return eval.Host(&opaque{[]types.Type{from}, v})
	case from == dyn:
		return m.project(l, v, to)
	}
	if record, ok := to.(*types.Record); ok {
		if have, ok := from.(*types.Record); ok {
			return m.record(l, v, have, record)
		}
	}
	if !written.SameHead(from, to) {
		l.blame(v, to)
	}
	froms, tos := written.Parts(from), written.Parts(to)
	switch kind, builtin := m.kindOf(to); {
	case !builtin:
		return m.declared(l, v, from, to)
	case kind == eval.FunctionKind:
		return m.function(l, v, froms, tos)
	case kind == eval.TupleKind:
		return eval.Tuple(m.elements(l.within("a component of "), v, froms, tos)...)
	case kind == eval.ListKind:
		return eval.List(m.elements(l.within("an element of "), v, froms, tos)...)
	}
	return m.view(v, &lens{m, l.within("an element of "), from, to, froms, tos})
}

// project casts from dyn.
func (m *machine) project(l label, v eval.Value, to types.Type) eval.Value {
	if tagged, ok := v.Data().(*opaque); ok {
		if i := slices.IndexFunc(tagged.types, func(t types.Type) bool { return m.consistent(t, to) }); i >= 0 {
			return m.cast(l, tagged.value, tagged.types[i], to)
		}
	}
	if !m.has(v, to) {
		l.blame(v, to)
	}
	return m.cast(l, v, m.ground(to), to)
}

// consistent is false if two types have different forms at a place where neither has dyn.
func (m *machine) consistent(a, b types.Type) bool {
	_, aRecord := a.(*types.Record)
	_, bRecord := b.(*types.Record)
	return a == dyn || b == dyn || aRecord && bRecord || m.isIdle(a, b) ||
		written.SameHead(a, b) && slices.EqualFunc(written.Parts(a), written.Parts(b), m.consistent)
}

func (m *machine) elements(l label, v eval.Value, froms, tos []types.Type) (elems []eval.Value) {
	for elem := range v.Elems() {
		i := min(len(elems), len(tos)-1)
		elems = append(elems, m.cast(l, elem, froms[i], tos[i]))
	}
	return elems
}

// record casts a structural record.
func (m *machine) record(l label, v eval.Value, from, to *types.Record) eval.Value {
	have, want, labels := from.Fields, to.Fields, v.Constructor().Labels
	next := func(fields *[]types.Field, label string) types.Type {
		if len(*fields) == 0 || (*fields)[0].Label != label {
			return nil
		}
		t := (*fields)[0].Type
		*fields = (*fields)[1:]
		return t
	}
	var fields []eval.Value
	extra := -1
	for field := range v.Elems() {
		name := labels[len(fields)]
		a, b := next(&have, name), next(&want, name)
		if b == nil && to.Row == nil {
			extra = len(fields)
		}
		fields = append(fields, m.cast(l.within("the field "+name+" of "), field, orDyn(a), orDyn(b)))
	}
	switch {
	case len(want) > 0:
		l.fail(term.MissingField, want[0].Label, to, "has no field "+want[0].Label)
	case extra >= 0:
		l.fail(term.Mismatch, labels[extra], to, "has the field "+labels[extra]+" too")
	}
	return v.With(fields...)
}

func orDyn(t types.Type) types.Type {
	if t == nil {
		return dyn
	}
	return t
}

// declared casts between two instances of a type of the program or the host.
func (m *machine) declared(l label, v eval.Value, from, to types.Type) eval.Value {
	d := m.program.Types[to.(*types.Con).Name]
	constructor, convert := constructorOf(v, d), m.hosts[d.Name].Convert
	switch {
	case constructor == nil && d.Fields == nil && convert != nil:
		converted, err := convert(v, &lens{m, l.within("a part of "), from, to, written.Parts(from), written.Parts(to)})
		if own, ok := errors.AsType[*term.Error](err); ok {
			budget.Abort(own)
		} else if err != nil {
			l.fail(term.Mismatch, "", to, "does not: "+err.Error())
		}
		return converted
	case constructor == nil && d.Fields == nil: // the inside of an opaque value cannot be reached
		return v
	}
	l = l.within("a field of ")
	if constructor != nil {
		return m.constructed(l, v, d, from, to)
	}
	froms, tos := m.partTypes(d, nil, from, l.Source), m.partTypes(d, nil, to, l.Source)
	if slices.ContainsFunc(d.Fields, func(f core.Field) bool { return f.Mutable }) {
		return m.view(v, &lens{m, l, from, to, froms, tos})
	}
	return v.With(m.elements(l, v, froms, tos)...)
}

// constructed casts a value that a constructor of d made. It follows last arguments
// of the same type in a loop, so a program's own lists can be of any length.
func (m *machine) constructed(l label, v eval.Value, d *core.Data, from, to types.Type) eval.Value {
	type link struct {
		like  eval.Value
		parts []eval.Value
	}
	var chain []link
	for {
		constructor := constructorOf(v, d)
		froms, tos := m.partTypes(d, constructor, from, l.Source), m.partTypes(d, constructor, to, l.Source)
		parts, last := slices.Collect(v.Elems()), len(tos)-1
		goesOn := last >= 0 && !m.isIdle(froms[last], tos[last]) && froms[last] == from && tos[last] == to && constructorOf(parts[last], d) != nil
		for i := range parts {
			if i < last || !goesOn {
				parts[i] = m.cast(l, parts[i], froms[i], tos[i])
			}
		}
		if !goesOn {
			v = v.With(parts...)
			break
		}
		chain, v = append(chain, link{v, parts}), parts[last]
	}
	for _, link := range slices.Backward(chain) {
		link.parts[len(link.parts)-1] = v
		v = link.like.With(link.parts...)
	}
	return v
}

// A lens casts the parts of a value, or for an array, all of them alike.
type lens struct {
	*machine
	label
	from, to   types.Type
	froms, tos []types.Type
}

func (s *lens) Read(i int, v eval.Value) (eval.Value, error) {
	i = max(0, min(i, len(s.tos)-1))
	return s.guarded(func() eval.Value { return s.cast(s.label, v, s.froms[i], s.tos[i]) })
}

func (s *lens) Write(i int, v eval.Value) (eval.Value, error) {
	i = max(0, min(i, len(s.tos)-1))
	l := label{Cast: s.Cast, place: "a value stored in "}
	return s.guarded(func() eval.Value { return s.cast(l, v, s.tos[i], s.froms[i]) })
}

// view returns v behind a lens. A cast that undoes the last takes that one away, so
// views do not pile up on state that goes to and fro.
func (m *machine) view(v eval.Value, through *lens) eval.Value {
	base, last := v.Viewed()
	if last, ok := last.(*lens); ok && !last.mixed && last.from == through.to && last.to == through.from {
		return base
	}
	return eval.View(v, through)
}

// function wraps f. A call whose result needs no cast stays a tail call.
func (m *machine) function(l label, f eval.Value, from, to []types.Type) eval.Value {
	argument, result := label{Cast: l.Cast, place: "an argument of "}, label{Cast: l.Cast, place: "a result of "}
	if l.place == argument.place {
		argument.place, result.place = "a value given to an argument of ", "a result of an argument of "
	}
	var then func(eval.Value) (eval.Value, error)
	if !m.isIdle(from[1], to[1]) {
		then = func(v eval.Value) (eval.Value, error) {
			return m.guarded(func() eval.Value { return m.cast(result, v, from[1], to[1]) })
		}
	}
	return eval.Function(1, func(args []eval.Value) (eval.Value, error) {
		return m.guarded(func() eval.Value { return eval.Call(f, m.cast(argument, args[0], to[0], from[0]), then) })
	})
}

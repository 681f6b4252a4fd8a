package refine

// Declared types. A variant whose constructors have no fields is a number, and a
// record that cannot contain itself is a [Tuple]. Any other is a [Data] where it
// was built, and a [Base] in a type. The type of a field then comes from the
// type's arguments if it has a type variable, and otherwise from its [Case].

import (
	"cmp"
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A Data is a value whose constructor and fields are known. It does not occur in types.
type Data struct {
	Constructor *Constructor
	Fields      []Value
	Key         *smt.Term
}

func (*Data) isValue() {}

// A Case is the type of the tuple of a constructor's [Constructor.Own] fields.
type Case struct {
	Constructor int // an index in [Datatype.Constructors]
	Type        Type
}

// A Record says which record a [Tuple] is.
type Record struct {
	// Name is that of a declared record, and Labels are then in declared order.
	// Those of a structural one are sorted, and if it has one more element than
	// labels, that is the value of a row variable.
	Name   string
	Labels []string

	declared *Datatype
}

// Structural returns the record with the given fields, of which the first hides
// any others of its label. A last element that has no label is the rest.
func Structural(labels []string, elems []Value) *Tuple {
	if len(elems) > len(labels) {
		switch rest := elems[len(labels)].(type) {
		case Never:
			elems = elems[:len(labels)]
		case *Tuple:
			if rest.Record != nil {
				labels, elems = slices.Concat(labels, rest.Record.Labels), slices.Concat(elems[:len(labels)], rest.Elems)
			}
		}
	}
	order := make([]int, len(labels))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(labels[i], labels[j]) })
	sorted := append(each(order, func(i int) Value { return elems[i] }), elems[len(labels):]...)
	return &Tuple{sorted, &Record{Labels: each(order, func(i int) string { return labels[i] })}}
}

// Index returns the place of a label, or -1.
func (r *Record) Index(label string) int {
	if r.declared != nil {
		return r.declared.FieldIndex(label)
	}
	if i, found := slices.BinarySearch(r.Labels, label); found {
		return i
	}
	return -1
}

// typ returns the type of a record, or of a tuple if r is nil, from those of its elements.
func (r *Record) typ(elems []types.Type) types.Type {
	switch {
	case r == nil:
		return &types.Con{Name: types.TupleName, Args: elems}
	case r.declared != nil:
		found := map[string]types.Type{}
		for i, field := range r.declared.Constructors[0].Fields {
			matchShape(types.Erase(field), elems[i], found, func() {})
		}
		return &types.Con{Name: r.Name, Args: each(r.declared.Params, func(name string) types.Type {
			return cmp.Or[types.Type](found[name], &types.Var{})
		})}
	}
	t := &types.Record{}
	for i, elem := range elems {
		if i < len(r.Labels) {
			t.Fields = append(t.Fields, types.Field{Label: r.Labels[i], Type: elem})
		} else {
			t.Row, _ = types.Erase(elem).(*types.Var)
		}
	}
	return t
}

// A Datatype is a declared type.
type Datatype struct {
	*core.Data
	// Constructors are in the order of the declaration. A record has one.
	Constructors []*Constructor
	// Constants counts those that have no fields. They have the lowest tags.
	Constants int
	Recursive bool
	// Labels is not nil for a record, and Record is the same if its values are tuples.
	Labels, Record *Record

	contents Contents
	used     []bool // the parameters that some field mentions
}

// Enumeration reports whether the type's values are its constructors' tags.
func (d *Datatype) Enumeration() bool {
	return !d.Open && d.Constants > 0 && d.Constants == len(d.Constructors) && len(d.Params) == 0
}

// Knotted reports whether a value of the type may be stored inside another. Its
// cases are then invariant.
func (d *Datatype) Knotted() bool { return d.Recursive && d.contents.Mutable }

// Varies reports whether the type is covariant in its i-th argument.
func (d *Datatype) Varies(i int) bool { return d != nil && d.Covariant[i] && d.used[i] }

// A Constructor is one case of a [Datatype].
type Constructor struct {
	Name string
	Of   *Datatype
	// Tag is its place in the order of the type's values.
	Tag int
	// Fields are the declared types, in which a mutable field is a cell.
	Fields []types.Type
	// Own has the places of the fields that a [Case] speaks of: those with no type
	// variable and no refinement, which cannot contain the type itself.
	Own []int
	// Refined is set if a field's declared type has a refinement.
	Refined bool

	index int
}

// Index returns the place of c in [Datatype.Constructors].
func (c *Constructor) Index() int { return c.index }

// Built returns the formula that says that c built the value with the given key.
func (c *Constructor) Built(key *smt.Term) *smt.Term {
	switch {
	case c.Of.Enumeration():
		return logic.Eq(key, smt.Int(int64(c.Tag)))
	case len(c.Of.Constructors) == 1 && !c.Of.Open:
		return smt.Bool(true)
	}
	return logic.Eq(Tag(key), smt.Int(int64(c.Tag)))
}

// Build returns what c makes of its fields. The serial number sets it apart from
// the other values that c makes, and is not needed without fields.
func (c *Constructor) Build(fields []Value, serial func() *smt.Term) Value {
	tag := smt.Int(int64(c.Tag))
	switch {
	case c.Of.Enumeration():
		return &Base{Name: c.Of.Name, Term: tag}
	case c.Of.Record != nil:
		return &Tuple{fields, c.Of.Record}
	case len(fields) == 0 && c.Of.Open: // exceptions are not in the order of their tags
		return &Data{c, nil, smt.Apply(taggedName, smt.IntSort, tag, smt.Int(-1))}
	case len(fields) == 0:
		return &Data{c, nil, smt.Apply(taggedName, smt.IntSort, tag, smt.Int(0))}
	}
	return &Data{c, fields, smt.Apply(taggedName, smt.IntSort, tag, serial())}
}

// FieldShapes returns the shapes of c's fields in a value of the given shape.
func (c *Constructor) FieldShapes(shape *types.Con) []types.Type {
	shapes := make([]types.Type, len(c.Fields))
	for i := range shapes {
		shapes[i] = c.FieldShape(shape, i)
	}
	return shapes
}

// FieldShape returns one of them.
func (c *Constructor) FieldShape(shape *types.Con, field int) types.Type {
	s := types.Substitution{}
	for i, name := range c.Of.Params {
		s[types.Var{Name: name}] = shape.Args[i]
	}
	return s.Apply(types.Erase(c.Fields[field]))
}

// Case returns the type of the tuple of c's own fields in the values of b.
func (r Reader) Case(b *Base, c *Constructor) Type {
	if i := slices.IndexFunc(b.Cases, func(k Case) bool { return k.Constructor == c.index }); i >= 0 {
		return r.Rename(b.Cases[i].Type)
	}
	return r.declared(c.Of, each(c.Own, func(i int) types.Type { return c.Fields[i] }))
}

// declared reads the tuple of some fields of d.
func (r Reader) declared(d *Datatype, fields []types.Type) Type {
	written := &core.Annotation{Span: d.Span, Type: &types.Con{Name: types.TupleName, Args: fields}, Names: d.Names}
	return r.Annotation(r.Top, written).Type
}

// Fields returns the type of the tuple of c's fields in the values of b.
func (r Reader) Fields(b *Base, c *Constructor) Type {
	t := r.declared(c.Of, c.Fields)
	if len(b.Cases) > 0 {
		c.Of.inherit(r, t.Value, b.Cases)
	}
	t, ok := r.instantiate(t, Instances(c.Of.Params, b.Args), 0)
	if !ok {
		budget.Abort(term.Errorf(term.UnprovedError, r.Budget.At, "the refinements of the type %s cannot be stated of this instance", c.Of.Name))
	}
	if len(b.Cases) > 0 && len(c.Own) > 0 {
		own := r.Case(b, c)
		for i, elem := range own.Value.(*Tuple).Elems {
			t.Value.(*Tuple).Elems[c.Own[i]] = elem
		}
		t.Pred = logic.And(t.Pred, own.Pred)
	}
	return t
}

// inherit gives cases to each place where a field's type, just read, has the type
// d itself, other than inside a function.
func (d *Datatype) inherit(r Reader, v Value, cases []Case) {
	for _, v := range Flatten(v) {
		switch v := v.(type) {
		case *List:
			d.inherit(r, v.Elem.Value, cases)
		case *Base:
			if v.Is(d.Name) {
				v.Cases = cases
			}
			for i, a := range v.Args {
				if d.Knotted() || r.Datatype(v.Name).Varies(i) {
					d.inherit(r, a.Value, cases)
				}
			}
		}
	}
}

// Invariant returns what holds of every value of v's type.
func (r Reader) Invariant(v Value) *smt.Term {
	zero := smt.Int(0)
	below := func(t *smt.Term, n int) *smt.Term { return smt.And(smt.Ge(t, zero), smt.Lt(t, smt.Int(int64(n)))) }
	if length := Length(v); length != nil {
		return smt.Ge(length, zero)
	}
	if b, ok := v.(*Base); ok && !b.Variable {
		switch d := r.Datatype(b.Name); {
		case d == nil || d.Open:
		case d.Builtin == "char":
			return below(b.Term, 256)
		case d.Enumeration():
			return below(b.Term, len(d.Constructors))
		case len(d.Constructors) > 1:
			return below(Tag(b.Term), len(d.Constructors))
		}
	}
	return smt.Bool(true)
}

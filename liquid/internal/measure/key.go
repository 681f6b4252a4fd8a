// Keys are as package refine has them. Here each constructor also has a function
// that makes a key from those of its fields, and each field one that selects it. A
// field of a value that another constructor built is some value of the field's type.

package measure

import (
	"slices"
	"strconv"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/types"
)

// A Family is the constructors of one type. A tuple or record has one.
type Family struct {
	Constructors []*Constructor
	// Data is nil for lists, and for tuples and the records that are like them.
	Data *refine.Datatype
}

// A Constructor builds keys of its family.
type Constructor struct {
	Family *Family
	Fields []Field

	name     string
	declared *refine.Constructor
}

// A Field is what the declaration of a constructor says of one of its fields.
type Field struct {
	// Recursive is set if it has the constructor's own type.
	Recursive bool
	// Choices is how many values it has, if it is a boolean or an enumeration.
	Choices int

	name    string
	variant *refine.Datatype // its type, if that is a variant with fields
}

// A selector is the function for one field.
type selector struct {
	*Constructor
	index int
}

// Build returns the key of the value with the given fields.
func (c *Constructor) Build(fields ...*smt.Term) *smt.Term {
	switch {
	case c.declared != nil && c.declared.Of.Enumeration():
		return smt.Int(int64(c.declared.Tag))
	case len(fields) == 0:
		return smt.Var(c.name, smt.IntSort)
	}
	return smt.Apply(c.name, smt.IntSort, fields...)
}

// Select returns the key of the i-th field of a value that c built.
func (c *Constructor) Select(i int, key *smt.Term) *smt.Term {
	if key.Name() == c.name && len(key.Args()) == len(c.Fields) {
		return key.Args()[i]
	}
	return smt.Apply(c.Fields[i].name, smt.IntSort, key)
}

// SelectAll returns the keys of all the fields of a value that c built.
func (c *Constructor) SelectAll(key *smt.Term) []*smt.Term {
	fields := make([]*smt.Term, len(c.Fields))
	for i := range fields {
		fields[i] = c.Select(i, key)
	}
	return fields
}

// Built returns the formula that says that c built a value.
func (t *Theory) Built(c *Constructor, key *smt.Term) *smt.Term {
	switch other := t.ConstructorOf(key); {
	case other != nil && other.Family == c.Family:
		return smt.Bool(other == c)
	case c == t.Cons:
		return smt.Gt(refine.LengthOf(key), zero)
	case c == t.Nil:
		return smt.Le(refine.LengthOf(key), zero)
	case c.declared == nil:
		return smt.Bool(true)
	}
	return c.declared.Built(key)
}

// ConstructorOf returns the constructor that a key applies, or nil.
func (t *Theory) ConstructorOf(key *smt.Term) *Constructor {
	if refine.IsTuple(key) {
		return t.Tuple(len(key.Args()))
	}
	if c := t.constructors[key.Name()]; c != nil && len(key.Args()) == len(c.Fields) && key.Sort() == smt.IntSort {
		return c
	}
	return nil
}

// SelectorOf returns the constructor and the field that a key selects, or nil.
func (t *Theory) SelectorOf(key *smt.Term) (*Constructor, int) {
	if s, ok := t.selectors[key.Name()]; ok && len(key.Args()) == 1 && key.Sort() == smt.IntSort {
		return s.Constructor, s.index
	}
	return nil, 0
}

func (t *Theory) addConstructor(f *Family, name string, arity int) *Constructor {
	c := &Constructor{Family: f, name: name, Fields: make([]Field, arity)}
	for i := range c.Fields {
		c.Fields[i].name = name + "." + strconv.Itoa(i+1)
		t.selectors[c.Fields[i].name] = selector{c, i}
	}
	f.Constructors, t.constructors[name] = append(f.Constructors, c), c
	return c
}

// Tuple returns the constructor of tuples of n elements.
func (t *Theory) Tuple(n int) *Constructor {
	if c := t.constructors[refine.TupleName(n)]; c != nil {
		return c
	}
	return t.addConstructor(&Family{}, refine.TupleName(n), n)
}

// Of returns the function for a declared constructor, or for a declared record.
func (t *Theory) Of(c *refine.Constructor) *Constructor {
	if c.Of.Record != nil {
		return t.Tuple(len(c.Fields))
	}
	return t.family(c.Of.Data).Constructors[c.Index()]
}

// family returns that of a declared type, or for nil that of lists.
func (t *Theory) family(data *core.Data) *Family {
	if data == nil {
		return t.Nil.Family
	}
	d := t.reader.Datatype(data.Name)
	if t.families[data] == nil {
		t.families[data] = &Family{Data: d}
		for place, declared := range d.Constructors {
			c := t.addConstructor(t.families[data], refine.ConstantMark+"<"+d.Name+" "+strconv.Itoa(place)+">", len(declared.Fields))
			c.declared = declared
			for j, field := range declared.Fields {
				t.describe(&c.Fields[j], types.Erase(field), d)
			}
		}
	}
	return t.families[data]
}

func (t *Theory) describe(f *Field, typ types.Type, of *refine.Datatype) {
	con, ok := typ.(*types.Con)
	if !ok {
		return
	}
	f.Recursive = types.Equal(con, of.Type())
	switch d := t.reader.Datatype(con.Name); {
	case con.Name == refine.BoolName:
		f.Choices = 2
	case d != nil && d.Enumeration():
		f.Choices = len(d.Constructors)
	default:
		f.variant = d
	}
}

// invariant returns what holds of any value of the field's type.
func (f Field) invariant(key *smt.Term) *smt.Term {
	if f.Choices > 0 {
		return below(key, f.Choices)
	}
	return tagged(key, f.variant)
}

// tagged returns the formula that says that a key has one of the tags of d, which may be nil.
func tagged(key *smt.Term, d *refine.Datatype) *smt.Term {
	if d == nil || d.Open || len(d.Constructors) < 2 {
		return smt.Bool(true)
	}
	return below(refine.Tag(key), len(d.Constructors))
}

func below(t *smt.Term, n int) *smt.Term {
	return logic.And(logic.Compare(smt.OpGe, t, zero), logic.Compare(smt.OpLt, t, smt.Int(int64(n))))
}

// rebuild is Build, which sees that a value made of another's fields is that other.
// The fields must have been selected where c was known to have built it.
func (c *Constructor) rebuild(fields []*smt.Term) *smt.Term {
	if len(fields) > 0 && fields[0].Name() == c.Fields[0].name {
		if whole := fields[0].Args()[0]; slices.EqualFunc(fields, c.SelectAll(whole), smt.Equal) {
			return whole
		}
	}
	return c.Build(fields...)
}

// truth returns the formula for a boolean, which may be given as its key.
func truth(t *smt.Term) *smt.Term {
	if t.Sort() == smt.BoolSort {
		return t
	}
	return logic.Eq(t, smt.Int(1))
}

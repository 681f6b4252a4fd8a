package types

import "github.com/meettypes/meet/smt"

// A Type is one of [*Var], [*Con], [*Arrow], [*Intersection], [*Refined],
// [*Record], [*Raises] and [Dyn]. Types are immutable, and may share parts.
type Type interface {
	// String returns the type in the syntax that package syntax reads.
	String() string
	isType()
}

// A Var is a type variable, 'a, or a sequence variable, which stands for the
// members of an intersection and is written with two quotes.
type Var struct {
	Name     string // without quotes
	Sequence bool
}

// A Con is a base type, or a type constructor applied to its arguments.
type Con struct {
	Name string
	Args []Type
}

// The names of the built-in constructors that take arguments.
const (
	ListName  = "list"
	ArrayName = "array"
	TupleName = "*"
)

// An Arrow is a function type. If Param is not empty, refinements in Result
// may use it for the argument.
type Arrow struct {
	Param  string
	Domain Type
	Result Type
}

// An Intersection is the type of values that have all its member types. Order
// and repetition carry no meaning. [Intersect] builds one.
type Intersection struct {
	Members []Type
}

// A Refined is the type {Name:Base | Predicate} of those values of Base for
// which Predicate holds, with the variable Name standing for the value.
//
// The sorts of the variables in Predicate are hints: an engine gives each the
// sort of the name that it refers to.
type Refined struct {
	Name      string
	Base      Type
	Predicate *smt.Term
}

// A Record is a structural record type. It has exactly its Fields, or if Row is
// not nil, those and whatever other fields that variable stands for.
//
// The order of different labels carries no meaning. A label may repeat, when a
// field has been added to a record that had one of that name: the first hides
// the others until it is removed.
type Record struct {
	Fields []Field
	Row    *Var
}

// A Field is one field of a [Record].
type Field struct {
	Label string
	Type  Type
}

// A Raises is the result type T raises (E, F) of a function that returns a T, or
// raises one of the named exceptions. Like a refinement, it is no part of a shape.
type Raises struct {
	Type       Type
	Exceptions []string
}

// Len is the function that gives the length of a list or array in a predicate.
const Len = "len"

// Dyn is the dynamic type of gradual typing.
type Dyn struct{}

func (*Var) isType()          {}
func (*Con) isType()          {}
func (*Arrow) isType()        {}
func (*Intersection) isType() {}
func (*Refined) isType()      {}
func (*Record) isType()       {}
func (*Raises) isType()       {}
func (Dyn) isType()           {}

// A Scheme is a type with some of its variables quantified.
type Scheme struct {
	Vars []string
	Type Type
}

// A Typing is a type, with what a term requires of its free names to have it.
type Typing struct {
	Context map[string]Type
	Type    Type
}

var (
	intType    = &Con{Name: "int"}
	boolType   = &Con{Name: "bool"}
	unitType   = &Con{Name: "unit"}
	stringType = &Con{Name: "string"}
	charType   = &Con{Name: "char"}
	floatType  = &Con{Name: "float"}
	exnType    = &Con{Name: "exn"}
)

// Int returns the type of unbounded integers.
func Int() Type { return intType }

// Bool returns the type of booleans.
func Bool() Type { return boolType }

// Unit returns the type of ().
func Unit() Type { return unitType }

// String returns the type of strings.
func String() Type { return stringType }

// Char returns the type of characters.
func Char() Type { return charType }

// Float returns the type of floating-point numbers.
func Float() Type { return floatType }

// Exn returns the type of exceptions.
func Exn() Type { return exnType }

// List returns the type of lists of elem.
func List(elem Type) Type { return &Con{Name: ListName, Args: []Type{elem}} }

// Array returns the type of arrays of elem.
func Array(elem Type) Type { return &Con{Name: ArrayName, Args: []Type{elem}} }

// Tuple returns the product of two or more types.
func Tuple(first, second Type, rest ...Type) Type {
	return &Con{Name: TupleName, Args: append([]Type{first, second}, rest...)}
}

// Func returns the curried function type first -> rest[0] -> rest[1] -> ...,
// whose result is the last type given.
func Func(first Type, rest ...Type) Type {
	if len(rest) == 0 {
		return first
	}
	t := rest[len(rest)-1]
	for i := len(rest) - 2; i >= 0; i-- {
		t = &Arrow{Domain: rest[i], Result: t}
	}
	return &Arrow{Domain: first, Result: t}
}

// Intersect returns the intersection of members, with nested intersections
// flattened. A single member stands for itself.
func Intersect(members ...Type) Type {
	var flat []Type
	for _, m := range members {
		flat = append(flat, Members(m)...)
	}
	if len(flat) == 1 {
		return flat[0]
	}
	return &Intersection{Members: flat}
}

// Members returns the members of an intersection, or else t alone.
func Members(t Type) []Type {
	if i, ok := t.(*Intersection); ok && i != nil {
		return i.Members
	}
	return []Type{t}
}

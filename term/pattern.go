package term

import "github.com/meettypes/meet/types"

// A Pattern tests a value and names its parts. The literals [Int], [Bool],
// [String], [Char], [Float] and [Unit] are patterns, besides the types named for
// the purpose.
type Pattern interface {
	Node
	isPattern()
}

// A WildPattern is _, which fits anything.
type WildPattern struct {
	Span
}

// A VarPattern fits anything and names it.
type VarPattern struct {
	Span
	Name string
}

// A TuplePattern fits a tuple of two or more elements.
type TuplePattern struct {
	Span
	Elems []Pattern
}

// A ListPattern fits a list of exactly its length.
type ListPattern struct {
	Span
	Elems []Pattern
}

// An ArrayPattern fits an array of exactly its length.
type ArrayPattern struct {
	Span
	Elems []Pattern
}

// A RangePattern fits the characters from Low to High.
type RangePattern struct {
	Span
	Low, High byte
}

// A ConstructPattern fits what a [Construct] of the same name built. A single
// [TuplePattern] or [WildPattern] may stand for all the arguments.
type ConstructPattern struct {
	Span
	Name string
	Args []Pattern
}

// An OrPattern is Left | Right. Both bind the same names.
type OrPattern struct {
	Span
	Left, Right Pattern
}

// An AliasPattern is Pattern as Name.
type AliasPattern struct {
	Span
	Pattern Pattern
	Name    string
}

// An AnnotatedPattern is (Pattern : Type).
type AnnotatedPattern struct {
	Span
	Pattern Pattern
	Type    types.Type
}

// A SchemePattern is the f : 'a 'b. T of a [Binding], and may stand nowhere else.
// It gives the name a signature, which its recursive uses can instantiate.
// Variables that the scheme does not quantify are those of an annotation.
type SchemePattern struct {
	Span
	Name   *VarPattern
	Scheme types.Scheme
}

// An ExceptionPattern is exception Pattern. It may only be the whole pattern of
// a case of a [Match].
type ExceptionPattern struct {
	Span
	Pattern Pattern
}

func (*Char) isPattern()             {}
func (*Float) isPattern()            {}
func (*ArrayPattern) isPattern()     {}
func (*RangePattern) isPattern()     {}
func (*SchemePattern) isPattern()    {}
func (*ExceptionPattern) isPattern() {}
func (*Int) isPattern()              {}
func (*Bool) isPattern()             {}
func (*String) isPattern()           {}
func (*Unit) isPattern()             {}
func (*WildPattern) isPattern()      {}
func (*VarPattern) isPattern()       {}
func (*TuplePattern) isPattern()     {}
func (*ListPattern) isPattern()      {}
func (*ConstructPattern) isPattern() {}
func (*OrPattern) isPattern()        {}
func (*AliasPattern) isPattern()     {}
func (*AnnotatedPattern) isPattern() {}

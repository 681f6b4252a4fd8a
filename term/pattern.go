package term

import "github.com/meettypes/meet/types"

// A Pattern tests a value and names its parts. The literals [Int], [Bool],
// [String] and [Unit] are patterns, besides the types named for the purpose.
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

// A ConstructPattern fits what a [Construct] of the same name built.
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

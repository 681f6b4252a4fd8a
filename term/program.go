package term

import (
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/types"
)

// A Program is a sequence of declarations, each in the scope of the earlier ones.
type Program struct {
	Decls []Decl
}

// A Decl is one of [*Definition], [*Expression], [*Signature], [*External],
// [*Qualifiers], [*TypeDefinition], [*Exception], [*Module] and [*Open].
type Decl interface {
	Node
	isDecl()
}

// A Definition is a top-level let.
type Definition struct {
	Span
	Rec      bool
	Bindings []*Binding
}

// An Expression is a term at top level. Engines report it as [Anonymous].
type Expression struct {
	Span
	Term Term
}

// Anonymous is the name under which an [Expression] is reported.
const Anonymous = "-"

// A Signature states a type that the next definition of Name must have. All
// its type variables are quantified.
type Signature struct {
	Span
	Name string
	Type types.Type
}

// An External declares a primitive whose type is trusted. All its type
// variables are quantified.
type External struct {
	Span
	Name string
	Type types.Type
}

// Qualifiers lists predicates from which the liquid engine builds refinements.
// The other engines ignore it.
type Qualifiers struct {
	Span
	Predicates []*smt.Term
}

// The variables that have a meaning of their own in a qualifier.
const (
	ValueVar    = "v" // the value being described
	Placeholder = "_" // any variable in scope, chosen anew at each occurrence
)

// A Module is module Name = struct Decls end. If Alias is not empty it is
// module Name = Alias, and has no Decls.
type Module struct {
	Span
	Name  string
	Alias string
	Decls []Decl
}

// An Open brings the names of a module into scope.
type Open struct {
	Span
	Module string
}

func (*Module) isDecl()     {}
func (*Open) isDecl()       {}
func (*Definition) isDecl() {}
func (*Expression) isDecl() {}
func (*Signature) isDecl()  {}
func (*External) isDecl()   {}
func (*Qualifiers) isDecl() {}

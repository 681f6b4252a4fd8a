package core

import (
	"iter"
	"strings"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A Term is one of [*Var], [*Lambda], [*App], [*Let], [*Match], [*Handle],
// [*Annotated] and [*Operation].
type Term interface {
	term.Node
	Base() *Node
}

// A Node is what every term has.
type Node struct {
	// Source is the surface term that this one explains.
	Source term.Term
	// ID is below [Program.Nodes], and no other term or pattern has it.
	ID int32
	// Value is set for a syntactic value, in OCaml's sense: its result holds no
	// state that evaluating it made.
	Value bool
	// Implicit is set if the user did not write the term. Its Source is then made
	// up too, with the span of the form that it is a part of.
	Implicit bool
}

// Base returns n.
func (n *Node) Base() *Node { return n }

// Location returns the span of the source.
func (n *Node) Location() term.Span { return n.Source.Location() }

// A Var is a use of a name.
type Var struct {
	Node
	Binder *Binder
}

// A Lambda is a function. Unless ByCases is set it was written with fun, and
// has one case with no guard.
type Lambda struct {
	Node
	Cases   []*Case
	ByCases bool
}

// An App applies a function. The two parts may run in either order.
type App struct {
	Node
	Func, Arg Term
}

// A Let binds names for its body. Its values may run in any order. A let open
// has no bindings, and a; b is let _ = a in b, with Sequence set.
type Let struct {
	Node
	Rec, Sequence bool
	Bindings      []*Binding
	Body          Term
}

// A Binding is one pattern = value. In a let rec the pattern is a name, perhaps
// under annotations.
type Binding struct {
	Source  *term.Binding
	Pattern Pattern
	Value   Term
	Binders []*Binder // of the pattern, in source order
}

// A Match takes the first case that fits its subject.
type Match struct {
	Node
	Subject Term
	Cases   []*Case
}

// A Case is one pattern -> body. Guard may be nil.
type Case struct {
	Pattern     Pattern
	Guard, Body Term
	Binders     []*Binder // of the pattern, in source order
}

// A Handle runs Body. What that raises goes to the first of Handlers that fits,
// or is raised again. What it returns is matched by Returns, which the handlers
// do not cover, or if there are none is the result.
type Handle struct {
	Node
	Body              Term
	Returns, Handlers []*Case
	Exception         types.Type // what the handlers' patterns are matched against
}

// An Annotated is (Term : Type).
type Annotated struct {
	Node
	Term Term
	Type *Annotation
}

// An Operation gives a row of the table all its operands.
type Operation struct {
	Node
	Op   *Op
	Args []Term
}

// A Pattern is one of [*NamePattern], [*OrPattern], [*AnnotatedPattern] and
// [*OpPattern].
type Pattern interface {
	term.Node
	Base() *PatternNode
}

// A PatternNode is what every pattern has. Its fields are those of a [Node].
type PatternNode struct {
	Source term.Pattern
	ID     int32
}

// Base returns n.
func (n *PatternNode) Base() *PatternNode { return n }

// Location returns the span of the source.
func (n *PatternNode) Location() term.Span { return n.Source.Location() }

// A NamePattern is _ if Binder is nil, a name if Pattern is nil, and otherwise
// Pattern as a name.
type NamePattern struct {
	PatternNode
	Binder  *Binder
	Pattern Pattern
}

// An OrPattern is Left | Right. The two sides share their binders.
type OrPattern struct {
	PatternNode
	Left, Right Pattern
}

// An AnnotatedPattern is (Pattern : Type).
type AnnotatedPattern struct {
	PatternNode
	Pattern Pattern
	Type    *Annotation
}

// An OpPattern fits what Op could have built from values that fit Args.
type OpPattern struct {
	PatternNode
	Op   *Op
	Args []Pattern
}

// A BinderKind says where a name is defined.
type BinderKind uint8

// The kinds of binder. From External to Library, they have a Scheme.
const (
	Local    BinderKind = iota
	Global              // by a top-level definition
	External            // by an external declaration
	Host                // in Env.Primitives
	Prelude
	Library // in Env.Library; under [Options.Sources], only a true primitive
	Free    // nowhere
)

// A Binder is the identity of a name.
type Binder struct {
	// Name is qualified at the top level of a module. Binders may share one.
	Name string
	// At is the pattern or declaration that binds it, or else its first use.
	At term.Node
	// Scheme is the type of a name that has no definition.
	Scheme *Annotation
	// Signatures are the types that its definition must have, in source order.
	// A local name can have one too, from a [term.SchemePattern].
	Signatures []*Annotation
	// ID is below [Program.Binders], and no other binder has it.
	ID int32
	// Uses counts the Vars that refer to it.
	Uses int32
	Kind BinderKind

	layer  int32   // the number of layers of the scope that it hides
	hidden *Binder // the local that it hides in the scope's table
	format func(string) (*term.LibraryValue, error)
}

// Written returns the name as its pattern has it, without the modules around it.
func (b *Binder) Written() string {
	switch at := b.At.(type) {
	case *term.VarPattern:
		return at.Name
	case *term.AliasPattern:
		return at.Name
	}
	return b.Name
}

// An Annotation is a written type, resolved.
type Annotation struct {
	// Span is that of the node that has the type, and is zero outside the program.
	term.Span
	// Type has identities for names, and no abbreviations. It is the written
	// type itself where that is the same.
	Type types.Type
	// Names says what its predicates mean by each variable or function that the
	// type does not bind itself, and that is a name of the program, the host, the
	// prelude or the library.
	Names map[string]*Binder
	// Shared lists the variables of a signature that it does not quantify. They
	// are those of the annotations around it.
	Shared []types.Var
	// Declared is set for the type of a [term.Signature].
	Declared bool

	mutable bool
}

// Wildcard reports whether a variable of an annotation was written _. Unlike a
// named one it does not belong to the whole top-level definition, so a local let
// can generalise it.
func Wildcard(v types.Var) bool {
	return len(v.Name) > 1 && v.Name[0] == '_' && '0' <= v.Name[1] && v.Name[1] <= '9'
}

// WeakPrefix begins the name of a weak variable, which stands for one type that is
// not known yet.
const WeakPrefix = "_weak"

// Weak reports whether a variable of an inferred type is weak.
func Weak(v types.Var) bool { return strings.HasPrefix(v.Name, WeakPrefix) }

// A Decl is a declaration outside any module. Its Source says which fields are
// set. That of a type, an exception or an open is kept only for its Errs.
type Decl struct {
	Source term.Decl
	// Rec and Bindings are those of a definition. A bare expression is a
	// definition of [term.Anonymous], to which nothing refers.
	Rec      bool
	Bindings []*Binding
	// Binder is the name that an external declares.
	Binder *Binder
	// Annotation is a signature's, which is also among its binder's Signatures.
	// For qualifiers it has only Names.
	Annotation *Annotation
	// Library is set for a definition that the program takes from the library.
	Library bool
	// Tests is set if one of its patterns may fail, or if it has cases.
	Tests bool
	// FirstBinder is at most the ID of any binder that it binds.
	FirstBinder int32
	// Errs lists what could not be resolved. A declaration that has any must be
	// reported, and not as well typed.
	Errs term.ErrorList
}

// Names yields the binders of the names that d defines.
func (d *Decl) Names() iter.Seq[*Binder] {
	return func(yield func(*Binder) bool) {
		if d.Binder != nil && !yield(d.Binder) {
			return
		}
		for _, b := range d.Bindings {
			for _, name := range b.Binders {
				if !yield(name) {
					return
				}
			}
		}
	}
}

// A Program is a list of declarations, each in the scope of the earlier ones.
// Nothing changes it once it is lowered.
type Program struct {
	Source *term.Program
	Env    *term.Env
	Decls  []*Decl
	// Types has the declared types by identity: those of the program, and those of
	// the host and the built-in ones that it uses. Exceptions are the constructors
	// of exn.
	Types map[string]*Data
	// Nodes and Binders are the numbers of IDs.
	Nodes, Binders int
	// State is set if only syntactic values may be copied or generalised, and
	// UsesState if the program has arrays, references or mutable fields.
	State, UsesState bool

	top      *scope
	whole    func() *term.Program // in place of Source, for a [Piece]
	declares bool                 // it has a type, an exception, a module or an open
}

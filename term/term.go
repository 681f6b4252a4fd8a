package term

import (
	"math/big"

	"github.com/meettypes/meet/types"
)

// A Node is a term, pattern, declaration or one of their parts. Every node
// embeds a [Span], which may be zero.
type Node interface {
	Location() Span
}

// A Term is an expression. Terms are immutable once given to an engine, and
// are told apart by address, so each place in a tree needs its own node.
type Term interface {
	Node
	isTerm()
}

// A Var is a use of a name: one that is bound, a primitive of the [Env] or the
// prelude (operators among them), or a free name. Like the names of types,
// constructors, labels and modules, it may be qualified, as in A.B.x.
type Var struct {
	Span
	Name string
}

// An Int is an integer literal. It is a pattern too.
type Int struct {
	Span
	Value *big.Int
}

// A Bool is true or false. It is a pattern too.
type Bool struct {
	Span
	Value bool
}

// A String is a string literal. It is a pattern too.
type String struct {
	Span
	Value string
}

// A Char is a character literal, which is one byte. It is a pattern too.
type Char struct {
	Span
	Value byte
}

// A Float is a floating-point literal. It is a pattern too.
type Float struct {
	Span
	Value float64
}

// A Unit is (). It is a pattern too.
type Unit struct {
	Span
}

// A Lambda is a function of one parameter.
type Lambda struct {
	Span
	Param Pattern
	Body  Term
}

// A Function is a function defined by cases.
type Function struct {
	Span
	Cases []*Case
}

// An App applies a function to one argument. The term a + b is the name +
// applied to a, and that to b.
type App struct {
	Span
	Func, Arg Term
}

// A Let binds names for its body. If Rec is set, each binding's pattern is a
// name, perhaps annotated, which all the values can see.
type Let struct {
	Span
	Rec      bool
	Bindings []*Binding
	Body     Term
}

// A Binding is one pattern = value of a [Let] or [Definition].
type Binding struct {
	Span
	Pattern Pattern
	Value   Term
}

// An If is a conditional. A nil Else stands for ().
type If struct {
	Span
	Cond, Then, Else Term
}

// An And is Left && Right, which evaluates Right only if Left is true.
type And struct {
	Span
	Left, Right Term
}

// An Or is Left || Right, which evaluates Right only if Left is false.
type Or struct {
	Span
	Left, Right Term
}

// A Match takes the first case that fits its subject. A case whose pattern is an
// [ExceptionPattern] handles what the subject raises.
type Match struct {
	Span
	Subject Term
	Cases   []*Case
}

// A Case is one pattern -> body. Guard is its when clause, or nil.
type Case struct {
	Span
	Pattern Pattern
	Guard   Term
	Body    Term
}

// A Tuple has two or more elements.
type Tuple struct {
	Span
	Elems []Term
}

// A List is a list written out, [a; b], or the empty list.
type List struct {
	Span
	Elems []Term
}

// An Array is an array written out, [|a; b|].
type Array struct {
	Span
	Elems []Term
}

// A Construct applies a data constructor to all its arguments. The constructor
// is [Cons], a built-in one, or one that the program or the [Env] declares. One
// that takes several arguments may be given them as a single [Tuple], as OCaml
// writes them.
type Construct struct {
	Span
	Name string
	Args []Term
}

// Cons is the constructor that puts an element before a list.
const Cons = "::"

// A Seq is First; Second. As in OCaml, First may have any type.
type Seq struct {
	Span
	First, Second Term
}

// An Assert fails unless Cond holds. As in OCaml, it has any type when Cond is
// the literal false, and is () otherwise.
type Assert struct {
	Span
	Cond Term
}

// An Annotated is (Term : Type). As in OCaml, a type variable in an annotation
// stands for one type, to be inferred, throughout its top-level definition.
type Annotated struct {
	Span
	Term Term
	Type types.Type
}

// A Try is try Body with Cases. What no case fits is raised again.
type Try struct {
	Span
	Body  Term
	Cases []*Case
}

// A While is while Cond do Body done.
type While struct {
	Span
	Cond, Body Term
}

// A For is for Index = From to To do Body done, or downto if Down is set. Index
// is a [VarPattern] or a [WildPattern].
type For struct {
	Span
	Index    Pattern
	From, To Term
	Down     bool
	Body     Term
}

// A LetOpen is let open Module in Body, or Module.(Body).
type LetOpen struct {
	Span
	Module string
	Body   Term
}

func (*Char) isTerm()      {}
func (*Float) isTerm()     {}
func (*Array) isTerm()     {}
func (*Try) isTerm()       {}
func (*While) isTerm()     {}
func (*For) isTerm()       {}
func (*LetOpen) isTerm()   {}
func (*Var) isTerm()       {}
func (*Int) isTerm()       {}
func (*Bool) isTerm()      {}
func (*String) isTerm()    {}
func (*Unit) isTerm()      {}
func (*Lambda) isTerm()    {}
func (*Function) isTerm()  {}
func (*App) isTerm()       {}
func (*Let) isTerm()       {}
func (*If) isTerm()        {}
func (*And) isTerm()       {}
func (*Or) isTerm()        {}
func (*Match) isTerm()     {}
func (*Tuple) isTerm()     {}
func (*List) isTerm()      {}
func (*Construct) isTerm() {}
func (*Seq) isTerm()       {}
func (*Assert) isTerm()    {}
func (*Annotated) isTerm() {}

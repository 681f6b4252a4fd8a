// The code that terms compile to, for a machine with one stack of values.
//
// Each call has a slot for every name that its function binds. The slots are on
// the stack, unless the function makes closures: then they are a record on the
// heap, which those closures point to. A slot is written at most once before
// its scope begins, so closures can share the record, and recursion needs no
// patching.

package eval

import "github.com/meettypes/meet/term"

type op uint8

const (
	opPrimitive op = iota // apply primitives[a] to its arguments

	// Primitives with a fast path for small integers. Otherwise as opPrimitive.
	opAdd
	opSubtract
	opMultiply
	opEqual
	opNotEqual
	opLess
	opLessEqual
	opGreater
	opGreaterEqual

	opConstant // push constants[a]
	opLocal    // push slot a of the stack
	opOuter    // push slot a of the record b links away
	opStore    // pop into slot a
	opPop      // drop the top
	opClosure  // push a closure of functions[a]

	opTuple     // gather a values
	opList      // gather a values
	opArray     // gather a values
	opConstruct // gather a values for constructors[b]

	opJump    // go to a
	opUnless  // pop, and go to a if false
	opAssert  // pop, and fail if false
	opMatch   // go to a unless the top fits patterns[b], which fills slots
	opNoMatch // fail, the top being the subject

	opTry        // until opEndTry, an exception goes to a, with its raising above it
	opEndTry     // and go to a
	opRaiseAgain // pop a raising, and send it on

	// An application f a1 ... an leaves its arguments on the stack for as long
	// as f needs more, with their count on top. When f has enough it is called at
	// once, before the next argument is evaluated. In each of these instructions
	// b is 1 if a count lies under the new argument.
	opFeed  // take an argument; skip the next instruction unless that makes a call
	opCount // push a count of 0, after such a call
	opCall  // take the last argument; a is 1 for a tail call

	opResume // pass the top to the continuation of a host's Call
	opReturn
)

type instruction struct {
	op   op
	a, b int32
	at   term.Node // where an error here points, or nil for the enclosing call
}

// A function is the code of nested lambdas that take their arguments together.
type function struct {
	arity, slots int
	captured     bool // the slots are a record on the heap
	takesUnit    bool // the first parameter is ()
	library      bool // it is the library's

	code         []instruction
	constants    []Value
	primitives   []*primitive
	functions    []*function
	patterns     []*pattern
	constructors []*Constructor
}

type record struct {
	slots []Value
	outer *record
}

// A closure is a function or a primitive, with the arguments that it has so far.
type closure struct {
	function  *function
	outer     *record
	primitive *primitive
	args      []Value
	missing   int
}

// A pattern is a [term.Pattern] with slots for names.
type pattern struct {
	at          term.Pattern // never an annotated pattern
	slot        int
	literal     Value
	constructor *Constructor
	labels      []string
	parts       []*pattern
}

package term

import (
	"errors"
	"fmt"
	"strings"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/types"
)

// An ErrorKind classifies an [Error]. Its text is the command's JSON kind.
type ErrorKind string

// The kinds of error.
const (
	SyntaxError      ErrorKind = "syntax"      // malformed source, or a malformed tree
	UnsupportedError ErrorKind = "unsupported" // a construct outside the language, or the engine
	TypeError        ErrorKind = "type"        // the program is ill typed
	FailureError     ErrorKind = "failure"     // the program failed when run
	BlameError       ErrorKind = "blame"       // a cast failed
	UnprovedError    ErrorKind = "unproved"    // an obligation was neither proved nor refuted
	LimitError       ErrorKind = "limit"       // a limit was reached, or the context ended
	SolverError      ErrorKind = "solver"      // the SMT solver is missing or broken
	IOError          ErrorKind = "io"          // a file cannot be read, or is damaged
	Warning          ErrorKind = "warning"     // no error, but probably a mistake
)

// An Error is a diagnostic about a place in a program.
type Error struct {
	Kind    ErrorKind
	Span    Span
	Message string
	Related []Related
	Cause   error // the context's or the solver's error, or nil

	// The rest is the error as data, for a host that words it for itself. Each
	// [Code] says which fields it fills.

	// Code is empty if Kind says all that is known.
	Code Code
	// Node is the term, pattern or declaration at fault.
	Node Node
	// Name is the name, label, constructor, type or module in question, and
	// Suggestion is one in scope that it may be a misspelling of.
	Name, Suggestion string
	// Actual is the type that Node has, and Expected the one that its place wants.
	Actual, Expected types.Type
	// ActualPart and ExpectedPart are the parts of the two at which they disagree.
	ActualPart, ExpectedPart types.Type
	// Obligation is what could not be proved, and Counterexample has values for its
	// variables that nothing known rules out.
	Obligation     *smt.Term
	Counterexample map[string]*smt.Term
}

// A Related is another place, or a note, that helps to explain an [Error].
type Related struct {
	Span    Span
	Message string
}

// Errorf returns an error with a formatted message.
func Errorf(kind ErrorKind, at Span, format string, args ...any) *Error {
	return &Error{Kind: kind, Span: at, Message: fmt.Sprintf(format, args...)}
}

func (e *Error) Error() string {
	if at := e.Span.Position(); at != "" {
		return at + ": " + e.Message
	}
	return e.Message
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Cause }

// An ErrorList holds a program's errors in source order. [errors.As] finds the
// first [*Error] in it.
type ErrorList []*Error

func (l ErrorList) Error() string {
	lines := make([]string, len(l))
	for i, e := range l {
		lines[i] = e.Error()
	}
	return strings.Join(lines, "\n")
}

// Unwrap returns the errors in the list.
func (l ErrorList) Unwrap() []error {
	errs := make([]error, len(l))
	for i, e := range l {
		errs[i] = e
	}
	return errs
}

// Err returns l, or nil if it is empty.
func (l ErrorList) Err() error {
	if len(l) == 0 {
		return nil
	}
	return l
}

// Errors returns the diagnostics in an error from this module, whether it is
// one [*Error] or an [ErrorList]. Any other error becomes an [IOError].
func Errors(err error) ErrorList {
	if err == nil {
		return nil
	}
	if list, ok := errors.AsType[ErrorList](err); ok {
		return list
	}
	if one, ok := errors.AsType[*Error](err); ok {
		return ErrorList{one}
	}
	return ErrorList{{Kind: IOError, Message: err.Error(), Cause: err}}
}

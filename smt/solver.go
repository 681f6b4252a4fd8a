package smt

import "context"

// A Status is a solver's answer.
type Status uint8

// The answers. A solver may always say Unknown, and may never answer wrongly.
const (
	Unknown Status = iota
	Sat
	Unsat
)

func (s Status) String() string {
	switch s {
	case Sat:
		return "sat"
	case Unsat:
		return "unsat"
	}
	return "unknown"
}

// A Solver decides whether a stack of assertions can hold together. One
// goroutine uses it at a time.
//
// Push, Pop and Assert return nothing: a misuse (a Pop without its Push, a
// formula that is not a well-sorted boolean) or a fault of the solver is
// reported by every later Check.
type Solver interface {
	// Push opens a scope.
	Push()
	// Pop closes the innermost scope and forgets its assertions.
	Pop()
	// Assert adds a formula to the innermost scope.
	Assert(formula *Term)
	// Check decides the assertions. If ctx ends first it returns promptly with
	// an error that wraps ctx's, and the solver stays usable.
	Check(ctx context.Context) (Status, error)
	// Model returns values that satisfy the assertions. It may be called only
	// straight after a Check that said Sat. The model outlives the solver.
	Model(ctx context.Context) (*Model, error)
	// Close releases the solver's process or memory.
	Close() error
}

// A Factory starts a solver with no assertions. It is safe to call from many
// goroutines.
type Factory func(ctx context.Context) (Solver, error)

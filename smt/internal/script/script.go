// Package script keeps the stack of assertions for a solver that hears of them
// only when it is asked to check, and that may be restarted at any time.
package script

import (
	"errors"
	"slices"

	"github.com/meettypes/meet/smt"
)

// A Stack records calls to Push, Pop and Assert. Its zero value is empty.
type Stack struct {
	// Items holds the assertions in force, with nil where a scope opens.
	Items []*smt.Term
	// Told is the length of the prefix of Items that the solver holds, once it
	// has closed Stale scopes. The solver keeps both up to date.
	Told, Stale int
	// Sat is set by the solver when it says so, and cleared by any change.
	Sat bool
	// Err is the first misuse or fault.
	Err error

	opens []int // the places of the nils
}

// Errors of misuse.
var (
	ErrNoModel = errors.New("a model is asked for, but the last call was not a Check that said sat")
	ErrClosed  = errors.New("the solver is closed")
)

// Push opens a scope.
func (s *Stack) Push() {
	s.Sat, s.opens, s.Items = false, append(s.opens, len(s.Items)), append(s.Items, nil)
}

// Pop closes the innermost scope.
func (s *Stack) Pop() {
	if s.Sat = false; len(s.opens) == 0 {
		s.Fail(errors.New("Pop without Push"))
		return
	}
	open := s.opens[len(s.opens)-1]
	clear(s.Items[open:])
	s.opens, s.Items = s.opens[:len(s.opens)-1], s.Items[:open]
	if s.Told > open {
		s.Told = open
		s.Stale++
	}
}

// Assert adds a formula to the innermost scope.
func (s *Stack) Assert(formula *smt.Term) {
	s.Sat = false
	if err := smt.ValidateFormula(formula); err != nil {
		s.Fail(err)
		return
	}
	s.Items = append(s.Items, formula)
}

// Fail records an error, unless there is one already.
func (s *Stack) Fail(err error) {
	if s.Sat = false; s.Err == nil {
		s.Err = err
	}
}

// Restart notes that the solver holds nothing.
func (s *Stack) Restart() { s.Told, s.Stale, s.Sat = 0, 0, false }

// OpensInnermost reports whether the next item to tell opens the innermost scope.
func (s *Stack) OpensInnermost() bool { return len(s.opens) > 0 && s.Told == s.opens[len(s.opens)-1] }

// Verify checks that a model from another program falsifies no assertion.
func (s *Stack) Verify(model *smt.Model) error {
	formulas := slices.DeleteFunc(slices.Clone(s.Items), func(t *smt.Term) bool { return t == nil })
	if model.Eval(smt.And(formulas...)).Op() == smt.OpFalse {
		return errors.New("its model does not satisfy the assertions")
	}
	return nil
}

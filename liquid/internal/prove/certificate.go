package prove

import (
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/kernel"
	"github.com/meettypes/meet/liquid/internal/measure"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
)

// An Entry is the derivation of one declaration, or of a postulate, or else of a
// call of the function Called from outside the program.
type Entry struct {
	Decl      *core.Decl
	Called    kernel.Entry
	Postulate *Postulate
	Steps     []refine.Step
}

// A Postulate is the type assumed of a name whose definition is in error.
type Postulate struct {
	Name   *core.Binder
	Scheme *refine.Scheme
}

// NewChecker returns the kernel, at the start of a program.
func NewChecker(b *budget.Budget, p *core.Program, theory *measure.Theory, solver smt.Solver) (_ *kernel.Checker, release func()) {
	prover := &kernel.Prover{Budget: b, Solver: solver}
	checker := kernel.New(b, p, prover.Prove)
	checker.Under(theory)
	return checker, prover.Release
}

// Check has the kernel check the entry, after those that come before it.
func (e Entry) Check(checker *kernel.Checker) {
	switch {
	case e.Postulate != nil:
		checker.Postulate(e.Postulate.Name, e.Postulate.Scheme, e.Steps)
	case e.Decl != nil:
		checker.Declare(e.Decl, e.Steps)
	default:
		checker.Enter(e.Called, e.Steps)
	}
}

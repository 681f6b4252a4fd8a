package generate

// The top level.

import (
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/kernel"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
)

// A Plan makes the choices for one declaration.
type Plan struct {
	// Final says that the declaration is to be solved by itself, for good, and
	// that Schemes gives the type of each of its names that is to have one.
	Final   bool
	Schemes []*refine.Scheme
	// Assumed, if not nil, is what recursive uses assume in place of Schemes.
	// Such a walk is only a trial: its steps are no derivation.
	Assumed []*refine.Scheme
	// Quantified has the variables of the shapes that Schemes quantify.
	Quantified []string
	// Banned has the choices not to make.
	Banned map[*Context]bool
	// Rows, if not nil, is the length of each array that a new top-level array holds.
	Rows *smt.Term
	// Unfold, if not nil, says at which uses a function's code serves besides its type.
	Unfold func(use *Context) bool
}

// Declare walks the next declaration. It changes nothing until [Generator.Accept].
func (g *Generator) Declare(decl *core.Decl, plan Plan) *Constraints {
	return g.walk(plan, func() {
		g.out.decl = decl
		g.out.outcome = g.Rules.Declare(decl)
	})
}

// Postulate gives a name a scheme without proof, in place of a definition that
// has no derivation. It is accepted at once.
func (g *Generator) Postulate(name *core.Binder, s *refine.Scheme) []refine.Step {
	return g.walk(Plan{}, func() { g.Rules.Accept(g.Rules.Postulate(name, s)) }).Steps
}

// Enter walks a top-level function on any arguments that its annotations admit.
func (g *Generator) Enter(e kernel.Entry, plan Plan) *Constraints {
	return g.walk(plan, func() { g.Rules.Enter(e) })
}

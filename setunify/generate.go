// Constraint generation for applications: the set paper's Figure 2. Constraints
// wait in a queue, which the solver empties when a typing is to be generalised.
// Inference also empties it before an argument is duplicated, so that a copy
// has no constraints to carry. Generate duplicates them, as the paper does.

package setunify

import (
	"context"
	"slices"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/principal"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

const equals = "≐"

var engine = newEngine(func(w *principal.Walker) principal.Rules { return newGenerator(w) })

func newEngine(rules func(*principal.Walker) principal.Rules) *principal.Engine {
	return &principal.Engine{
		Rules:    rules,
		Unused:   unify.Sequence,
		Constant: "G-Con", Variable: "G-Var", UsedParameter: "G-AbsI", UnusedParameter: "G-AbsK",
		Prefix: "G-", Relation: equals,
	}
}

type generator struct {
	*principal.Walker
	solver  solver
	pending []principal.Constraint
	solved  int  // the number of constraints that have left the queue
	literal bool // duplicate an argument's constraints instead of solving them
}

func newGenerator(w *principal.Walker) *generator {
	g := &generator{Walker: w, solver: solver{Graph: w.Graph, positional: true}}
	if w.Tracing() {
		g.solver.observe = func(rule string, left, right unify.Node, outcome string) {
			w.Step(rule, g.pending[0].Span(), left, equals, right, outcome)
		}
		g.solver.show = w.Show
	}
	return g
}

func (g *generator) Apply(app *core.App, function unify.Node) unify.Node {
	if g.Kind(function) != unify.Arrow {
		// G-App: τ ≐ φ -> α and φ ≐ ρ.
		domain, result := g.Fresh(unify.Sequence), g.Fresh(unify.Var)
		g.Require("G-App", principal.Constraint{Actual: function, Wanted: g.Arrow(domain, result), Why: principal.Applied, At: app})
		g.pass("G-App", app, g.Copies(app.Arg, 1, nil), domain)
		return result
	}
	// G-App∧: τ1 ∧ … ∧ τn ≐ ρ1 ∧ … ∧ ρn. A sequence variable takes one copy.
	sides := g.Parts(function)
	var attached principal.Attachments
	if g.literal {
		attached = &duplication{generator: g, from: g.solved + len(g.pending)}
	} else if g.Kind(sides[0]) == unify.Set {
		g.Solve() // members may turn out to be equal, and then need one copy
	}
	members := g.Distinct(sides[0])
	g.pass(g.ruleFor(app), app, g.Copies(app.Arg, len(members), attached), g.Set(members))
	return sides[1]
}

// ruleFor returns G-Add for an operand of +, whose constraint is that rule's.
func (g *generator) ruleFor(app *core.App) string {
	function := app.Func
	if inner, ok := function.(*core.App); ok {
		function = inner.Func
	}
	if v, ok := function.(*core.Var); ok && v.Binder.Name == "+" {
		return "G-Add"
	}
	return "G-App∧"
}

func (g *generator) pass(rule string, app *core.App, copies []unify.Node, domain unify.Node) {
	for _, actual := range copies {
		g.Passed(app.Arg, actual)
	}
	g.Require(rule, principal.Constraint{Actual: g.Set(copies), Wanted: domain, Why: principal.Argument, At: app})
}

func (g *generator) Constrain(c principal.Constraint) {
	g.Spend(constraintCost)
	g.pending = append(unify.Room(g.pending, 1), c)
}

// constraintCost is the number of steps that a constraint counts for, so that
// the Steps limit bounds the queue's memory.
const constraintCost = 10

func (g *generator) Solve() {
	queue := g.pending
	for ; len(g.pending) > 0; g.pending = g.pending[1:] {
		c := g.pending[0]
		g.Commit()
		if !g.solver.first([][2]unify.Node{{c.Actual, c.Wanted}}) {
			g.Refute(g.atFault(c))
		}
	}
	g.pending, g.solved = queue[:0], g.solved+len(queue)
}

// atFault narrows a constraint between the copies of an argument and a domain to
// the pair of members at which the solver failed.
func (g *generator) atFault(c principal.Constraint) principal.Constraint {
	if g.Kind(c.Actual) == unify.Set && g.Kind(c.Wanted) == unify.Set {
		i := g.solver.problems[0].reached
		c.Actual, c.Wanted = g.Parts(c.Actual)[i], g.Parts(c.Wanted)[i]
	}
	return c
}

func (g *generator) Discard() { g.pending, g.solved = g.pending[:0], 0 }

// A duplication is the paper's Definition 13, for the constraints of an argument.
type duplication struct {
	*generator
	from      int // the number of constraints before the argument's
	originals []principal.Constraint
}

func (d *duplication) Types() []unify.Node {
	d.originals = slices.Clone(d.pending[max(d.from-d.solved, 0):])
	return sidesOf(d.originals)
}

func (d *duplication) Copied(sides []unify.Node) {
	for i, c := range d.originals {
		c.Wanted, c.Actual = sides[2*i], sides[2*i+1]
		if c.Why == principal.Applied {
			c.Wanted, c.Actual = c.Actual, c.Wanted
		}
		d.Constrain(c)
	}
}

// sidesOf lists the two sides of each constraint, in the paper's order.
func sidesOf(constraints []principal.Constraint) (sides []unify.Node) {
	for _, c := range constraints {
		if c.Why == principal.Applied {
			sides = append(sides, c.Actual, c.Wanted)
		} else {
			sides = append(sides, c.Wanted, c.Actual)
		}
	}
	return sides
}

// A Constraint says that two types are equal, up to the order and repetition of
// the members of their intersections.
type Constraint struct {
	Left, Right types.Type
}

// String returns the constraint as T ≐ U.
func (c Constraint) String() string {
	return types.Typing{Type: c.Left}.String() + " ≐ " + types.Typing{Type: c.Right}.String()
}

// Generate is the paper's first phase. It returns a typing and constraints such
// that each answer of [Config.Solve] turns the typing into one that t has, and
// the first into its principal typing.
//
// The paper has no let, match or annotations. Those must know the solution so
// far, so they solve the constraints before them, and may give a type error.
func (c Config) Generate(ctx context.Context, t term.Term) (types.Typing, []Constraint, error) {
	var g *generator
	config := c.principal()
	config.Engine = newEngine(func(w *principal.Walker) principal.Rules {
		g = newGenerator(w)
		g.literal = true
		return g
	})
	typing, sides, err := config.Unsolved(ctx, t, func() []unify.Node { return sidesOf(g.pending) })
	var constraints []Constraint
	for pair := range slices.Chunk(sides, 2) {
		constraints = append(constraints, Constraint{pair[0], pair[1]})
	}
	return typing, constraints, err
}

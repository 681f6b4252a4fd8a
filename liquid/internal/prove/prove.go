// Package prove finds derivations: it solves the clauses that package generate
// makes, and has the kernel check the result.
//
// [Prover.Settle] is the loop that both inference and verification use: walk,
// solve, ban the arms that turn out not to apply, and walk again. [Prover.Verify]
// runs it on a whole program, with finer and finer options.
package prove

import (
	"context"
	"maps"
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/liquid/internal/abstract"
	"github.com/meettypes/meet/liquid/internal/generate"
	"github.com/meettypes/meet/liquid/internal/horn"
	"github.com/meettypes/meet/liquid/internal/kernel"
	"github.com/meettypes/meet/liquid/internal/measure"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
)

// A Prover works on one program, which has shapes. Its methods abort a budget
// when a limit is reached or the solver fails.
type Prover struct {
	Program    *core.Program
	Info       *shape.Info
	Env        *term.Env
	Theory     *measure.Theory
	Qualifiers []*smt.Term
	// Entries names the functions that take the place of main, if any do.
	Entries []string
	// Annotated has those of them that are only checked against their annotations.
	Annotated []string
	// Session is the search's solver, and Trusted is the kernel's.
	Session *horn.Session
	Trusted smt.Solver
	Lessons *generate.Lessons
	// Modular looks for a proof that is made of a summary of each function.
	Modular func(*Prover, *Outcome)
	// Trace, if not nil, receives each clause and what became of it.
	Trace func(term.Step)

	measures *abstract.Search
	sight    abstract.Sight // of the attempt at hand, under a theory
	clauses  int            // in the last walk of the whole program
}

// Context returns the context that the prover watches.
func (p *Prover) Context() context.Context { return p.Session.Budget.Context() }

// Called returns the functions that are called from outside the program.
func (p *Prover) Called() (called []kernel.Entry) {
	names := p.Entries
	if len(names) == 0 {
		names = []string{"main"}
	}
	for _, name := range names {
		if b := p.Program.Lookup(name); b != nil && b.Kind == core.Global {
			called = append(called, kernel.Entry{Name: b, Shape: p.Info.TypeOfBinder(b), Raises: slices.Contains(p.Annotated, name)})
		}
	}
	return called
}

// NewBudget returns an unspent budget.
func (p *Prover) NewBudget() *budget.Budget { return budget.New(p.Context(), p.Session.Budget.Limits) }

// A walk keeps about a hundred bytes for each step, so it has only this share of
// the SolverWork limit, as a divisor, and some steps for each node of its code.
const (
	walkShare    = 64
	stepsPerNode = 200
)

// WalkBudget returns the budget for one walk of so many nodes.
func (p *Prover) WalkBudget(nodes int) *budget.Budget {
	return p.NewBudget().Ration(p.walkSteps(nodes))
}

func (p *Prover) walkSteps(nodes int) int {
	return p.Session.Budget.Limits.SolverWork/walkShare + stepsPerNode*nodes
}

// Size returns the number of nodes in the declarations.
func Size(decls ...*core.Decl) (nodes int) {
	for _, decl := range decls {
		if _, module := decl.Source.(*term.Module); !module { // its declarations are the program's too
			term.Inspect(decl.Source, func(term.Node) bool { nodes++; return true })
		}
	}
	return nodes
}

// Within runs f with at most the given solver work, and returns the error of a
// limit or a failed derivation that ended it. The end of the context and a
// fault of the solver go on unwinding.
func (p *Prover) Within(work int, f func()) *term.Error {
	outer := p.Session.Limit
	p.Session.Limit = min(outer, p.Session.Work+work)
	err := p.Session.Budget.Try(f)
	p.Session.Limit = outer
	switch {
	case err == nil:
	case err.Cause != nil || err.Kind == term.SolverError:
		budget.Abort(err)
	case err.Kind == term.LimitError:
		p.Session.Cuts++
	}
	return err
}

// An Attempt is the constraints of some declarations, and the solution found for them.
type Attempt struct {
	Parts    []*generate.Constraints
	Solution horn.Solution
	// Failures are some of the queries that the solution does not meet.
	Failures []Failure
}

// A Failure is a query that was not proved.
type Failure struct {
	*generate.Query
	// Model defeats the proof. It is nil if the solver could not tell.
	Model *smt.Model
	// CutShort says that the solver ran out of work.
	CutShort bool
	// Hypotheses is the query's body, with the solution in place.
	Hypotheses *horn.Facts
}

// maxFailures is how many failed queries an attempt keeps.
const maxFailures = 8

// Walk calls walk until it learns no new lesson, and returns the last outcome.
func (p *Prover) Walk(walk func() []*generate.Constraints) []*generate.Constraints {
	for {
		before := p.Lessons.Count()
		if parts := walk(); p.Lessons.Count() == before {
			return parts
		}
	}
}

// Join returns the clauses of all the parts.
func Join(parts []*generate.Constraints) *horn.System {
	system := &horn.System{Unknowns: map[string]*horn.Unknown{}}
	for _, c := range parts {
		maps.Copy(system.Unknowns, c.System.Unknowns)
		system.Clauses = append(system.Clauses, c.System.Clauses...)
	}
	return system
}

// Settle solves the constraints that walk gives, with as few bans as will do.
func (p *Prover) Settle(options horn.Options, walk func(banned map[*generate.Context]bool) []*generate.Constraints) *Attempt {
	banned := map[*generate.Context]bool{}
	for {
		a := &Attempt{Parts: p.Walk(func() []*generate.Constraints { return walk(banned) })}
		a.Solution = p.Solve(Join(a.Parts), options)
		// Those with long bodies come together, so that the solver keeps what they share.
		var queries, long []*generate.Query
		for _, c := range a.Parts {
			for _, q := range c.Queries {
				if horn.Long(q.Body) {
					long = append(long, q)
				} else {
					queries = append(queries, q)
				}
			}
		}
		queries = append(queries, long...)
		solved := &horn.Mapping{Formula: p.Session.Expander(a.Solution)}
		if !p.Ban(queries, solved, banned) {
			a.Failures = p.Failures(queries, solved, maxFailures)
			return a
		}
	}
}

// Ban adds to banned the choices that have a query that fails, and reports
// whether there were any.
func (p *Prover) Ban(queries []*generate.Query, solved *horn.Mapping, banned map[*generate.Context]bool) bool {
	before := len(banned)
	for _, q := range queries {
		if q.Choice != nil && !banned[q.Choice] {
			if ok, _ := p.Session.ProveUnder(solved.Facts(q.Body), solved.Formula(q.Head)); !ok {
				banned[q.Choice] = true
			}
		}
	}
	return len(banned) > before
}

// Failures returns the first queries that fail and depend on no choice, one for each place.
func (p *Prover) Failures(queries []*generate.Query, solved *horn.Mapping, most int) []Failure {
	var failures []Failure
	failed := map[term.Node]bool{}
	for _, q := range queries {
		if q.Choice != nil || failed[q.Node] || len(failures) == most {
			continue
		}
		p.Session.Budget.At = q.Node.Location()
		body, cuts := solved.Facts(q.Body), p.Session.Cuts
		if ok, model := p.Session.ProveUnder(body, solved.Formula(q.Head)); !ok {
			failed[q.Node], failures = true, append(failures, Failure{q, model, p.Session.Cuts > cuts, body})
		}
	}
	return failures
}

// Steps returns the derivation of a part, with the solution in place.
func (a *Attempt) Steps(session *horn.Session, part int) []refine.Step {
	steps := a.Parts[part].Steps
	if len(a.Solution) == 0 {
		return steps
	}
	solved, expand := make([]refine.Step, len(steps)), refine.Mapper(session.Expander(a.Solution))
	for i, step := range steps {
		solved[i] = expand.Step(step)
	}
	return solved
}

// Arms returns the arms that the attempt gave to functions, with the solution in place.
func (a *Attempt) Arms(session *horn.Session) (arms []generate.NamedArm) {
	expand := refine.Mapper(session.Expander(a.Solution))
	for _, c := range a.Parts {
		for _, arm := range c.Arms {
			arm.Type = expand.Type(arm.Type)
			arms = append(arms, arm)
		}
	}
	return arms
}

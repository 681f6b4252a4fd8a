package principal

import (
	"strconv"
	"sync"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
)

// A Config is an engine, with the options that its user chose.
type Config struct {
	Engine *Engine
	Env    *term.Env
	Limits term.Limits
	Trace  func(term.Step)
}

// An Engine describes one of the two algorithms.
type Engine struct {
	// Rules returns the engine's half of a walker.
	Rules func(*Walker) Rules
	// Unused is the kind of variable that is the domain of a function that
	// ignores its parameter.
	Unused unify.Kind
	// The rest is for traces: the paper's names for its rules, the prefix of
	// ours, and the sign between the sides of a constraint.
	Constant, Variable, UsedParameter, UnusedParameter, Prefix, Relation string

	workbenches sync.Pool
}

// Rules are what the two papers do differently.
type Rules interface {
	// Apply returns the type of an application, given that of its function.
	// It gets those of the argument from [Walker.Copies].
	Apply(app *core.App, function unify.Node) unify.Node
	// Constrain takes a constraint, to solve now or later. One that has no
	// solution goes to [Walker.Refute], with the graph committed before it.
	Constrain(Constraint)
	// Solve solves all the constraints that have been put off.
	Solve()
	// Discard forgets them.
	Discard()
}

// A Constraint says that something of the rank-2 type Actual must also have the
// type Wanted, which is simple or an intersection.
type Constraint struct {
	Actual, Wanted unify.Node
	Why            Reason
	At             term.Node // mostly of the core; for Argument and Applied, the application
}

// A Reason is the part that a constraint plays in its term.
type Reason uint8

// The reasons for a constraint.
const (
	Argument Reason = iota
	Applied
	condition
	branch
	missingElse
	element
	field
	owner
	fieldValue
	bound
	subject
	matched
	alternative
	recursiveUse
	annotated
	signed
	picked
	linked
)

// Span returns the place that a constraint is about.
func (c Constraint) Span() term.Span { return c.node().Location() }

// node returns what the user wrote at that place.
func (c Constraint) node() term.Node {
	switch c.Why {
	case Argument:
		return surface(c.At.(*core.App).Arg)
	case Applied:
		return surface(c.At.(*core.App).Func)
	}
	return surface(c.At)
}

// surface returns the node that one of the core explains, or else n.
func surface(n term.Node) term.Node {
	switch n := n.(type) {
	case core.Term:
		return n.Base().Source
	case core.Pattern:
		return n.Base().Source
	case *core.Annotation:
		return n.Span
	}
	return n
}

// Tracing reports whether anyone wants the steps.
func (w *Walker) Tracing() bool { return w.trace != nil }

// Show returns a type as a trace writes it.
func (w *Walker) Show(n unify.Node) string {
	numbered := func(v unify.Node) string { return "t" + strconv.Itoa(int(v)) }
	return (&unify.Printer{Graph: w.Graph, Name: numbered}).Show(n)
}

// Step adds to the trace a rule that is applied to left, relation, right.
func (w *Walker) Step(rule string, at term.Span, left unify.Node, relation string, right unify.Node, outcome string) {
	w.trace(term.Step{Rule: rule, Span: at, Constraint: w.Show(left) + " " + relation + " " + w.Show(right), Outcome: outcome})
}

// Require hands the engine a constraint that the named rule generates.
func (w *Walker) Require(rule string, c Constraint) {
	if w.Tracing() {
		w.Step(rule, c.Span(), c.Actual, w.config.Engine.Relation, c.Wanted, "")
	}
	w.rules.Constrain(c)
}

// require is Require for the rules that the papers do not have.
func (w *Walker) require(actual, wanted unify.Node, why Reason, at term.Node) {
	w.Require(w.ownRule(reasons[why].rule), Constraint{actual, wanted, why, at})
}

// ownRule returns the name that a trace has for one of those rules.
func (w *Walker) ownRule(name string) string {
	if !w.Tracing() {
		return ""
	}
	return w.config.Engine.Prefix + name
}

// judge adds to the trace a rule that gives a type without any constraint.
func (w *Walker) judge(rule string, t core.Term, typ unify.Node) unify.Node {
	if w.Tracing() {
		w.trace(term.Step{Rule: rule, Span: t.Location(), Constraint: abbreviate(t) + " : " + w.Show(typ)})
	}
	return typ
}

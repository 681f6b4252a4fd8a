package generate

// The generator's state, and what becomes of obligations.

import (
	"maps"
	"slices"
	"strconv"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/liquid/internal/horn"
	"github.com/meettypes/meet/liquid/internal/kernel"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
)

// Options says which derivation to attempt.
type Options struct {
	// Qualifiers give every unknown its candidates.
	Qualifiers []*smt.Term
	// Paper types local functions by Fresh, and applies an arm only where its
	// domain is valid, not where the domains together are.
	Paper bool
	// Transparent uses a function's code even where it has a type.
	Transparent bool
	// Inline and InlinePolymorphic do so only for functions of at most this
	// size, once unfolded, that are not recursive.
	Inline, InlinePolymorphic int
	// Share, if not zero, gives one arm for all its calls to a function that
	// would be larger than this once unfolded.
	Share int
	// KeepFacts lets the body of a recursive function see what its caller knows.
	KeepFacts bool
	// PerSite gives each recursive call its own arm.
	PerSite bool
	// Unroll is how many recursive calls may be unfolded in all. A call is, if at
	// most Peel tests on unknown values lie between it and the call from outside.
	Unroll, Peel int
	// Elements tracks arrays as well as cells, so that each element has a type of its own.
	Elements bool
	// Keys shows unknowns the keys of lists and trees, and leaves a call of a measure
	// to the theory. With Equate, such a call is derived too. With BareElements, the
	// unknown for their elements sees nothing else.
	Keys, Equate, BareElements bool
}

// A Generator walks a program, a declaration at a time.
type Generator struct {
	Options
	*kernel.Rules
	info    *shape.Info
	lessons *Lessons
	count   int // of the names made so far

	// What the accepted declarations have established.
	solved horn.Solution
	expand func(*smt.Term) *smt.Term

	unknowns map[string]*unknown
	ghostsOf map[code]captures
	formals  logic.Set // the ghosts so far
	formalOf []*smt.Term
	wholes   logic.Set // the terms so far that speak of a whole list or tree
	sizes    map[core.Term]int
	kinds    map[string]kernel.Measure
	cells    map[string]cell // by the name of the location
	sites    map[*Context][]string

	// The walk in progress.
	out       *Constraints
	plan      Plan
	facts     *horn.Mapping // puts the solved unknowns in place
	calls     *Context
	choice    *Context // the innermost choice that the obligations depend on
	use       *Context // the latest at which a type stood for code
	loops     *loop
	unrolled  int
	unrolling map[*kernel.Group]int
}

// A guide is the generator as the rules see it.
type guide struct{ *Generator }

// Constraints is the outcome of a walk.
type Constraints struct {
	Steps []refine.Step
	// System has the clauses, the queries among them.
	System  horn.System
	Queries []*Query
	// Chosen has the clauses whose heads are unknowns and that depend on a choice.
	Chosen []*Query
	// Uses has the places where a function's type stood for its code, if the plan may
	// unfold them. Results gives the latest of them when a variable was made.
	Uses    []*Context
	Results map[string]*Context
	// Abstracts is set if some function's type stood for its code.
	Abstracts bool
	// Arms are those that were given to functions by name.
	Arms []NamedArm
	// Compared has the type variables whose values were compared.
	Compared map[string]bool

	decl    *core.Decl
	outcome kernel.Outcome
	choices map[term.Node]bool     // the calls at which an arm is being chosen
	fresh   map[term.Node]*Context // where the arms of Fresh are derived for a name
}

// New returns a generator at the start of a program that has the given shapes.
func New(b *budget.Budget, p *core.Program, info *shape.Info, lessons *Lessons, options Options) *Generator {
	g := &Generator{
		Options:  options,
		info:     info,
		lessons:  lessons,
		solved:   horn.Solution{},
		expand:   horn.Solution(nil).Expander(),
		unknowns: map[string]*unknown{},
		ghostsOf: map[code]captures{},
		sizes:    map[core.Term]int{},
		kinds:    map[string]kernel.Measure{},
		cells:    map[string]cell{},
		sites:    map[*Context][]string{},
	}
	g.Rules = kernel.NewRules(b, p, guide{g})
	return g
}

// walk runs f from the state after the accepted declarations, which it leaves alone.
func (g *Generator) walk(plan Plan, f func()) *Constraints {
	g.out = &Constraints{System: horn.System{Unknowns: map[string]*horn.Unknown{}}, choices: map[term.Node]bool{}, fresh: map[term.Node]*Context{}}
	g.plan, g.calls, g.choice, g.use, g.loops = plan, nil, nil, nil, nil
	g.out.Results = map[string]*Context{}
	g.facts, g.unrolling = &horn.Mapping{Formula: g.expand}, map[*kernel.Group]int{}
	f()
	g.out.Compared = g.Compared
	return g.out
}

// Accept moves past the declaration that c came from. If solution is not nil,
// it fixes the declaration's unknowns for good.
func (g *Generator) Accept(c *Constraints, solution horn.Solution) {
	g.Rules.Accept(c.outcome)
	if len(solution) > 0 {
		maps.Copy(g.solved, solution)
		g.expand = g.solved.Expander()
	}
}

// Reject is reached, in a program with shapes, only where a type variable stands
// for no value and yet has one.
func (g guide) Reject(string) *term.Error {
	return term.Errorf(term.UnprovedError, g.Budget.At, "no liquid type fits the value here")
}

func (g *Generator) expect(ok bool) {
	if !ok {
		budget.Abort(guide{g}.Reject(""))
	}
}

func (g *Generator) step(s refine.Step) refine.Step {
	g.out.Steps = append(g.out.Steps, s)
	return s
}

// Name returns a name for a variable or type variable of the context.
func (g *Generator) Name(hint string) string {
	g.count++
	return hint + refine.ContextMark + strconv.Itoa(g.count)
}

func (g guide) Variable(hint string, kind kernel.Measure) string {
	name := g.Name(hint)
	if g.use != nil {
		g.out.Results[name] = g.use
	}
	if kind != kernel.Itself {
		g.kinds[name] = kind
	}
	return g.step(refine.Step{Rule: refine.RuleName, Name: name}).Name
}

// Oblige makes each unknown in goal the head of a clause, and the rest a query.
func (g guide) Oblige(goal *smt.Term, why *kernel.Duty) *smt.Term {
	if why.Exception != nil || why.Kind == kernel.Unreachable || why.Kind == kernel.Returns {
		g.uncaught(why.Exception)
	}
	facts := g.Here.Facts
	if len(g.solved) > 0 {
		facts = g.facts.Facts(facts)
	}
	return g.clauses(facts, goal, why)
}

// clauses returns the part of goal that is a query.
func (g *Generator) clauses(facts *logic.Facts, goal *smt.Term, why *kernel.Duty) *smt.Term {
	rest, heads := g.separate(goal)
	if facts.Absurd() {
		return rest
	}
	for _, head := range heads {
		if head.Op() == smt.OpImplies {
			g.clauses(facts.With(logic.Facts{Formula: head.Args()[0]}), head.Args()[1], why)
		} else {
			g.out.System.Clauses = append(g.out.System.Clauses, horn.Clause{Body: facts, Head: head})
			if g.choice != nil {
				g.out.Chosen = append(g.out.Chosen, &Query{Clause: horn.Clause{Body: facts, Head: head}, Choice: g.choice})
			}
		}
	}
	if !logic.IsTrue(rest) {
		q := &Query{Clause: horn.Clause{Body: facts, Head: rest}, Duty: *why, Calls: g.calls, Choice: g.choice, Use: g.use, Kinds: g.kinds}
		if why.Library && why.Caller != nil {
			q.Site, q.InLibrary = *why.Caller, true
		}
		g.out.Queries, g.out.System.Clauses = append(g.out.Queries, q), append(g.out.System.Clauses, q.Clause)
	}
	return rest
}

// separate returns the conjunction of p's conjuncts that have no unknown, and the others.
func (g *Generator) separate(p *smt.Term) (known *smt.Term, heads []*smt.Term) {
	if p = g.expand(p); logic.IsConstant(p) {
		return p, nil
	}
	var rest []*smt.Term
	for _, c := range logic.Conjuncts(p) {
		if g.isUnknown(c) || c.Op() == smt.OpImplies && slices.ContainsFunc(logic.Conjuncts(c.Args()[1]), g.isUnknown) {
			heads = append(heads, c)
		} else {
			rest = append(rest, c)
		}
	}
	return logic.And(rest...), heads
}

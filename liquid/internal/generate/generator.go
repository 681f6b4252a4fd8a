package generate

// The generator's state, and the context Γ: facts, obligations and branches.

import (
	"maps"
	"slices"
	"strconv"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/liquid/internal/horn"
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
}

// A Generator walks a program, a declaration at a time.
type Generator struct {
	Options
	refine.Reader
	info    *shape.Info
	lessons *Lessons
	count   int // of the names made so far

	// What the accepted declarations have established.
	top        *refine.Scope
	kept       *horn.Facts
	signatures map[string]*term.Signature
	exposed    map[*refine.List]exposure
	solved     horn.Solution
	expand     func(*smt.Term) *smt.Term

	unknowns map[string]*unknown
	ghostsOf map[code][]*smt.Term
	formals  logic.Set // the ghosts so far
	formalOf []*smt.Term
	sizes    map[term.Term]int
	kinds    map[string]Measure

	// The walk in progress.
	out       *Constraints
	plan      Plan
	here      point
	calls     *Context
	choice    *Context // the innermost choice that the obligations depend on
	arms      int      // how many derivations of an arm are in progress
	unrolled  int
	unrolling map[*group]int
}

// A point is what is known at a point of the walk.
type point struct {
	facts    *horn.Facts
	dead     bool    // false is among the facts
	branches int     // how many tests on unknown values lead here
	recent   *recent // the values most recently named
}

// Constraints is the outcome of a walk.
type Constraints struct {
	Steps []refine.Step
	// System has the clauses, the queries among them.
	System  horn.System
	Queries []*Query
	// Arms are those that were given to functions by name.
	Arms []NamedArm
	// Compared has the type variables whose values were compared.
	Compared map[string]bool
	// Signatures has the signatures that the declaration had to meet.
	Signatures map[string]*term.Signature

	decl    term.Decl
	top     *refine.Scope
	kept    *horn.Facts
	exposed map[*refine.List]exposure
}

// New returns a generator at the start of a program that has the given shapes.
func New(b *budget.Budget, env *term.Env, info *shape.Info, lessons *Lessons, options Options) *Generator {
	return &Generator{
		Options:    options,
		Reader:     refine.Reader{Namer: new(refine.Namer), Budget: b, Env: env},
		info:       info,
		lessons:    lessons,
		signatures: map[string]*term.Signature{},
		exposed:    map[*refine.List]exposure{},
		solved:     horn.Solution{},
		expand:     horn.Solution(nil).Expander(),
		unknowns:   map[string]*unknown{},
		ghostsOf:   map[code][]*smt.Term{},
		sizes:      map[term.Term]int{},
		kinds:      map[string]Measure{},
	}
}

// walk runs f from the state after the accepted declarations, which it leaves alone.
func (g *Generator) walk(plan Plan, f func()) *Constraints {
	g.out = &Constraints{
		System:   horn.System{Unknowns: map[string]*horn.Unknown{}},
		Compared: map[string]bool{}, exposed: map[*refine.List]exposure{}, top: g.top, kept: g.kept,
	}
	g.plan, g.here, g.calls, g.choice, g.arms = plan, point{facts: g.kept}, nil, nil, 0
	g.unrolling = map[*group]int{}
	f()
	return g.out
}

// Accept moves past the declaration that c came from. If solution is not nil,
// it fixes the declaration's unknowns for good.
func (g *Generator) Accept(c *Constraints, solution horn.Solution) {
	g.top, g.kept = c.top, c.kept
	maps.Copy(g.exposed, c.exposed)
	for name := range c.Signatures {
		delete(g.signatures, name)
	}
	if s, ok := c.decl.(*term.Signature); ok {
		g.signatures[s.Name] = refine.Conjoin(g.signatures[s.Name], s)
	}
	if len(solution) > 0 {
		maps.Copy(g.solved, solution)
		g.expand = g.solved.Expander()
	}
}

var never refine.Value = refine.Never{}

// as returns v as a T. In a program with shapes that fails only where a type
// variable stands for no value and yet has one.
func as[T refine.Value](g *Generator, v refine.Value) T {
	t, ok := v.(T)
	g.expect(ok)
	return t
}

func (g *Generator) expect(ok bool) {
	if !ok {
		budget.Abort(term.Errorf(term.UnprovedError, g.Budget.At, "no liquid type fits the value here"))
	}
}

func (g *Generator) step(s refine.Step) { g.out.Steps = append(g.out.Steps, s) }

// Name returns a name for a variable or type variable of the context.
func (g *Generator) Name(hint string) string {
	g.count++
	return hint + refine.ContextMark + strconv.Itoa(g.count)
}

func (g *Generator) fresh(hint string, sort smt.Sort) *smt.Term {
	name := g.Name(hint)
	g.step(refine.Step{Rule: refine.RuleName, Name: name})
	return smt.Var(name, sort)
}

func (g *Generator) assume(p *smt.Term) { g.know(horn.Facts{Formula: g.expand(p)}) }

func (g *Generator) know(fact horn.Facts) {
	if !logic.IsTrue(fact.Formula) {
		fact.Older = g.here.facts
		g.here.facts, g.here.dead = &fact, g.here.dead || logic.IsFalse(fact.Formula)
	}
}

// oblige requires goal to follow from the facts. Each unknown in it becomes the
// head of a clause, and the rest is a query.
func (g *Generator) oblige(goal *smt.Term, why *Duty) {
	rest, heads := g.separate(goal)
	for _, head := range heads {
		if head.Op() == smt.OpImplies {
			g.supposing(head.Args()[0], func() { g.oblige(head.Args()[1], why) })
		} else if !g.here.dead {
			g.out.System.Clauses = append(g.out.System.Clauses, horn.Clause{Body: g.here.facts, Head: head})
		}
	}
	if !logic.IsTrue(rest) && !g.here.dead {
		q := &Query{Clause: horn.Clause{Body: g.here.facts, Head: rest}, Duty: *why, Calls: g.calls, Choice: g.choice, Kinds: g.kinds}
		g.out.Queries, g.out.System.Clauses = append(g.out.Queries, q), append(g.out.System.Clauses, q.Clause)
	}
	g.know(horn.Facts{Formula: rest, Proved: true})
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

// supposing runs f where cond holds. It then withdraws all that f assumed, and
// returns those facts, newest first.
func (g *Generator) supposing(cond *smt.Term, f func()) []*horn.Facts {
	return g.testing(horn.Facts{Formula: g.expand(cond)}, f)
}

func (g *Generator) testing(cond horn.Facts, f func()) (learnt []*horn.Facts) {
	outer := g.here
	g.know(cond)
	start := g.here.facts
	f()
	for fact := g.here.facts; fact != start; fact = fact.Older {
		learnt = append(learnt, fact)
	}
	g.here = outer
	return learnt
}

func conjoin(facts []*horn.Facts) *smt.Term {
	formulas := make([]*smt.Term, len(facts))
	for i, f := range facts {
		formulas[len(facts)-1-i] = f.Formula
	}
	return logic.And(formulas...)
}

// recall assumes facts again. A few keep their marks; many become one, so that
// a deep term takes linear time.
func (g *Generator) recall(facts []*horn.Facts) {
	if len(facts) > 8 {
		g.know(horn.Facts{Formula: conjoin(facts)})
		return
	}
	for _, f := range slices.Backward(facts) {
		g.know(*f)
	}
}

// branch is the rule If. The program's test, if there is one, decides cond.
func (g *Generator) branch(test term.Term, cond *smt.Term, then, otherwise func() refine.Value) refine.Value {
	switch {
	case logic.IsTrue(cond):
		return then()
	case logic.IsFalse(cond):
		return otherwise()
	}
	var values [2]refine.Value
	var learnt [2]*smt.Term
	for i, taken := range []*smt.Term{cond, logic.Not(cond)} {
		learnt[i] = conjoin(g.testing(horn.Facts{Formula: taken, Test: test, Outcome: i == 0}, func() {
			g.here.branches++
			values[i] = []func() refine.Value{then, otherwise}[i]()
		}))
		if values[i] == never {
			learnt[i] = smt.Bool(false)
		}
	}
	g.know(horn.Facts{Formula: logic.Ite(cond, learnt[0], learnt[1])})
	return refine.Join(cond, values[0], values[1])
}

// resolve runs f on each alternative of v.
func (g *Generator) resolve(v refine.Value, f func(refine.Value) refine.Value) refine.Value {
	choice, ok := v.(*refine.Choice)
	if !ok {
		return f(v)
	}
	g.Budget.Enter()
	defer g.Budget.Leave()
	way := func(v refine.Value) func() refine.Value { return func() refine.Value { return g.resolve(v, f) } }
	return g.branch(nil, choice.Cond, way(choice.Then), way(choice.Else))
}

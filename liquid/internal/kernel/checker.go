// Package kernel checks derivations in the declarative rules for liquid
// intersection types: Figure 3 of the liquid paper, extended to the language.
// It is all that has to be trusted for a type or a verdict to be right, beside
// the representation of types and the SMT solver. It searches for nothing, and
// does not even rely on the program's shapes.
//
// The checker walks the program and gives each term its most exact type, a
// symbolic value. That is A-normal form without the temporaries: each operand
// is named by its formula. Where the rules leave a choice, it takes the next
// step of the derivation, and checks that the choice is allowed.
//
// A lambda's singleton type stands for the intersection of all its arms. An arm
// is derived when something needs it: by Fun and Intersect where the lambda
// meets a function type, or by Unfold, for one call alone.
package kernel

import (
	"slices"
	"strings"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
)

// A Checker checks one program, a declaration at a time. Its methods abort the
// budget, with an error of kind [term.UnprovedError], to reject a derivation.
type Checker struct {
	// Prove decides an obligation, given the facts that hold.
	Prove func(facts *Facts, goal *smt.Term) bool
	// Root, if not nil, collects the tree of the rules that were checked.
	Root *Node
	// Unfolded, if not nil, is told the argument and result of each call of a closure.
	Unfolded func(closure, arg, result refine.Value)

	refine.Reader
	steps      []refine.Step
	facts      *Facts
	kept       *Facts          // the facts between declarations
	named      map[string]bool // every variable and type variable so far
	compared   map[string]bool // the type variables whose values are compared
	exposed    map[*refine.List]exposure
	top        *refine.Scope
	signatures map[string]*term.Signature
}

// Facts is the paper's ⟦Γ⟧, newest first.
type Facts struct {
	Formula *smt.Term
	Older   *Facts
	Count   int
}

// A Node is a rule that gave Term the singleton type Value, or else Type.
type Node struct {
	Rule     string
	Term     term.Term
	Value    refine.Value
	Type     refine.Type
	Premises []*Node
	// Lookup and Facts are the context in which a term has its value.
	Lookup refine.Lookup
	Facts  *Facts
}

// New returns a checker at the start of a program.
func New(b *budget.Budget, env *term.Env, prove func(*Facts, *smt.Term) bool) *Checker {
	return &Checker{
		Prove:      prove,
		Reader:     refine.Reader{Namer: new(refine.Namer), Budget: b, Env: env},
		named:      map[string]bool{},
		compared:   map[string]bool{},
		exposed:    map[*refine.List]exposure{},
		signatures: map[string]*term.Signature{},
	}
}

func (c *Checker) require(ok bool, why string) {
	if !ok {
		budget.Abort(term.Errorf(term.UnprovedError, c.Budget.At, "the checker rejects the derivation: %s", why))
	}
}

// as returns v as a T, which the rule at hand needs it to be.
func as[T refine.Value](c *Checker, v refine.Value) T {
	t, ok := v.(T)
	c.require(ok, "a value has the wrong shape")
	return t
}

func (c *Checker) next(rules ...refine.Rule) refine.Step {
	c.require(len(c.steps) > 0 && slices.Contains(rules, c.steps[0].Rule), "a step is missing or out of place")
	step := c.steps[0]
	c.steps = c.steps[1:]
	return step
}

// rule records a node of the tree, and returns the function that ends it.
func (c *Checker) rule(name string, t term.Term, typ refine.Type) func(refine.Value) {
	parent := c.Root
	if parent == nil {
		return func(refine.Value) {}
	}
	node := &Node{Rule: name, Term: t, Type: typ}
	parent.Premises, c.Root = append(parent.Premises, node), node
	return func(v refine.Value) { node.Value, node.Facts, c.Root = v, c.facts, parent }
}

func (c *Checker) declare(name string) {
	c.require(!c.named[name] && strings.HasPrefix(name[len(refine.Hint(name)):], refine.ContextMark), "a name is not fresh")
	c.named[name] = true
}

// fresh extends the context with a variable about which nothing is known.
func (c *Checker) fresh(sort smt.Sort) *smt.Term {
	name := c.next(refine.RuleName).Name
	c.declare(name)
	return smt.Var(name, sort)
}

func (c *Checker) assume(p *smt.Term) {
	if !logic.IsTrue(p) {
		c.facts = &Facts{p, c.facts, c.facts.count() + 1}
	}
}

func (f *Facts) count() int {
	if f == nil {
		return 0
	}
	return f.Count
}

// oblige is the premise of ≺-Base: the facts must imply goal.
func (c *Checker) oblige(goal *smt.Term) {
	c.require(logic.IsTrue(goal) || c.Prove(c.facts, goal), "an obligation is not valid")
	c.assume(goal)
}

// supposing runs f where cond holds. It then withdraws all that f assumed, and
// returns that as a formula.
func (c *Checker) supposing(cond *smt.Term, f func()) *smt.Term {
	outer := c.facts
	c.assume(cond)
	start := c.facts
	f()
	var learnt []*smt.Term
	for ; c.facts != start; c.facts = c.facts.Older {
		learnt = append(learnt, c.facts.Formula)
	}
	c.facts = outer
	return logic.And(learnt...)
}

// branch is the rule If, for any two ways on: each knows which was taken.
func (c *Checker) branch(cond *smt.Term, then, otherwise func() refine.Value) refine.Value {
	if logic.IsTrue(cond) {
		return then()
	}
	if logic.IsFalse(cond) {
		return otherwise()
	}
	way := func(cond *smt.Term, f func() refine.Value) (v refine.Value, learnt *smt.Term) {
		if learnt = c.supposing(cond, func() { v = f() }); v == never {
			learnt = smt.Bool(false)
		}
		return v, learnt
	}
	a, p := way(cond, then)
	b, q := way(logic.Not(cond), otherwise)
	c.assume(logic.Ite(cond, p, q))
	return refine.Join(cond, a, b)
}

// resolve runs f on each alternative of v.
func (c *Checker) resolve(v refine.Value, f func(refine.Value) refine.Value) refine.Value {
	c.Budget.Enter()
	defer c.Budget.Leave()
	if choice, ok := v.(*refine.Choice); ok {
		return c.branch(choice.Cond,
			func() refine.Value { return c.resolve(choice.Then, f) },
			func() refine.Value { return c.resolve(choice.Else, f) })
	}
	return f(v)
}

var never refine.Value = refine.Never{}

// A Prover decides obligations with an SMT solver, whose stack of assertions it
// keeps in step with the facts. An answer of unknown is no proof.
type Prover struct {
	Budget   *budget.Budget
	Solver   smt.Solver
	asserted []*Facts
}

// Release empties the solver's stack.
func (p *Prover) Release() {
	for ; len(p.asserted) > 0; p.asserted = p.asserted[:len(p.asserted)-1] {
		p.Solver.Pop()
	}
}

// Prove reports whether the facts imply goal.
func (p *Prover) Prove(facts *Facts, goal *smt.Term) bool {
	var missing []*Facts
	for ; facts != nil && (facts.Count > len(p.asserted) || p.asserted[facts.Count-1] != facts); facts = facts.Older {
		missing = append(missing, facts)
	}
	for ; len(p.asserted) > facts.count(); p.asserted = p.asserted[:len(p.asserted)-1] {
		p.Solver.Pop()
	}
	if goal.Depth() >= smt.MaxDepth || slices.ContainsFunc(missing, func(f *Facts) bool { return f.Formula.Depth() > smt.MaxDepth }) {
		budget.Abort(budget.Exceeded(p.Budget.At, "Depth", smt.MaxDepth))
	}
	for _, f := range slices.Backward(missing) {
		p.Solver.Push()
		p.Solver.Assert(f.Formula)
		p.asserted = append(p.asserted, f)
	}
	p.Solver.Push()
	defer p.Solver.Pop()
	p.Solver.Assert(smt.Not(goal))
	status, err := p.Solver.Check(p.Budget.Context())
	if err != nil {
		p.Budget.Poll()
		budget.Abort(&term.Error{Kind: term.SolverError, Message: err.Error(), Cause: err})
	}
	return status == smt.Unsat
}

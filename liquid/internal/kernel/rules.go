package kernel

// The state of the walk, and the context Γ: facts, obligations and branches.

import (
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/measure"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
)

// Rules walks one program, a declaration at a time. Its methods abort the budget,
// with an error of kind [term.UnprovedError], where no rule applies.
type Rules struct {
	refine.Reader
	// Here is what is known at the point that the walk has reached, and Handler is
	// where an exception goes from there.
	Here    Point
	Handler *Handler
	// Compared has the type variables whose values the declaration compares.
	Compared map[string]bool
	// Root, if not nil, collects the tree of the rules that were applied.
	Root *Node
	// Unfolded, if not nil, is told the argument and result of each call of a closure.
	Unfolded func(closure, arg, result refine.Value)
	// Valued, if not nil, is told the value of each term, and of each name that a pattern binds.
	Valued func(at Site, v refine.Value)

	// Theory, if not nil, is the one that the walk is under.
	Theory *measure.Theory

	guide    Guide
	accepted Outcome
	settled  int               // the number of locations that accepted declarations made
	exposed  map[part]exposure // by the declaration at hand
	effects
}

// A Point is what is known at a point of the walk.
type Point struct {
	Facts *logic.Facts
	state
	// Branches counts the tests on unknown values that lead here, and Recent lists
	// the values most recently named. No rule depends on them.
	Branches int
	Recent   *Recent
}

// Recent is a list of values.
type Recent struct {
	Value refine.Value
	Older *Recent
}

// A Node is a rule that gave Term the singleton type Value, or else Type.
type Node struct {
	Rule     string
	Term     term.Term
	Core     core.Term // nil unless Rule is empty
	Value    refine.Value
	Type     refine.Type
	Premises []*Node
}

// NewRules returns the rules at the start of a program.
func NewRules(b *budget.Budget, p *core.Program, guide Guide) *Rules {
	r := &Rules{Reader: refine.NewReader(b, p), guide: guide, accepted: Outcome{exposed: map[part]exposure{}}}
	r.Unfolding, r.named = true, map[string]*refine.Location{}
	return r
}

var (
	never   refine.Value = refine.Never{}
	yes, no              = smt.Bool(true), smt.Bool(false)
	zero                 = smt.Int(0)
)

func (r *Rules) require(ok bool, why string) {
	if !ok {
		budget.Abort(r.guide.Reject(why))
	}
}

// shaped requires that a value has the shape that the rule at hand needs.
func (r *Rules) shaped(ok bool) { r.require(ok, "a value has the wrong shape") }

// as returns v as a T.
func as[T refine.Value](r *Rules, v refine.Value) T {
	t, ok := v.(T)
	r.shaped(ok)
	return t
}

// scalar returns the leaf of a value of the named base type.
func (r *Rules) scalar(v refine.Value, name string) *smt.Term {
	b := as[*refine.Base](r, v)
	r.shaped(b.Is(name))
	return b.Term
}

// refuse aborts at a node that has no rule.
func refuse(n term.Node) { budget.Abort(core.Unknown(n)) }

// rule records a node of the tree, and returns the function that ends it.
func (r *Rules) rule(name string, t term.Term, typ refine.Type) func(refine.Value) {
	parent := r.Root
	if parent == nil {
		return func(refine.Value) {}
	}
	node := &Node{Rule: name, Term: t, Type: typ}
	parent.Premises, r.Root = append(parent.Premises, node), node
	return func(v refine.Value) { node.Value, r.Root = v, parent }
}

// fresh extends the context with a variable about which nothing is known.
func (r *Rules) fresh(sort smt.Sort) *smt.Term { return smt.Var(r.guide.Variable("", Itself), sort) }

func (r *Rules) freshKey() *smt.Term { return smt.Var(r.guide.Variable("", Key), smt.IntSort) }

func (r *Rules) assume(p *smt.Term) { r.know(logic.Facts{Formula: p}) }

func (r *Rules) know(fact logic.Facts) { r.Here.Facts = r.Here.Facts.With(fact) }

// oblige is the premise of ≺-Base: the facts must imply goal.
func (r *Rules) oblige(goal *smt.Term, why *Duty) {
	if !logic.IsTrue(goal) {
		r.know(logic.Facts{Formula: r.guide.Oblige(goal, why), Proved: true})
	}
}

// supposing runs f where cond holds. It then withdraws all that f assumed and
// stored, and returns what it assumed.
func (r *Rules) supposing(cond *smt.Term, f func()) *smt.Term {
	return r.way(logic.Facts{Formula: cond}, func() refine.Value { f(); return nil }).fact
}

// A way is where one path through a term ends, and what was learnt on it.
type way struct {
	value refine.Value
	fact  *smt.Term
	state state
}

// way follows f where cond holds, and comes back.
func (r *Rules) way(cond logic.Facts, f func() refine.Value) way {
	outer := r.Here
	r.know(cond)
	start := r.Here.Facts
	r.Here.Branches++
	v := f()
	w := way{v, no, r.Here.state}
	if v != never {
		w.fact = r.Here.Facts.Since(start)
	}
	r.Here = outer
	return w
}

// either returns the way that is a where cond holds and b elsewhere. The two began
// when there had been so many accesses to the store.
func (r *Rules) either(cond *smt.Term, a, b way, since int) way {
	w := way{refine.Join(cond, a.value, b.value), logic.Ite(cond, a.fact, b.fact), a.state}
	switch {
	case a.value == never:
		w.state = b.state
	case b.value != never:
		w.state = r.joinStates(cond, a.state, b.state, since)
	}
	return w
}

// follow goes to the end of a way.
func (r *Rules) follow(w way) refine.Value {
	r.assume(w.fact)
	r.Here.state = w.state
	return w.value
}

// branch is the rule If, for any two ways on: each knows which was taken. The
// program's test, if there is one, decides cond.
func (r *Rules) branch(test term.Term, cond *smt.Term, then, otherwise func() refine.Value) refine.Value {
	switch {
	case logic.IsTrue(cond):
		return then()
	case logic.IsFalse(cond):
		return otherwise()
	}
	since := len(r.accesses)
	a := r.way(logic.Facts{Formula: cond, Test: test, Outcome: true}, then)
	b := r.way(logic.Facts{Formula: logic.Not(cond), Test: test}, otherwise)
	return r.follow(r.either(cond, a, b, since))
}

// just returns the way on that only gives v.
func just(v refine.Value) func() refine.Value { return func() refine.Value { return v } }

// resolve runs f on each alternative of v.
func (r *Rules) resolve(v refine.Value, f func(refine.Value) refine.Value) refine.Value {
	r.Budget.Enter()
	defer r.Budget.Leave()
	if choice, ok := v.(*refine.Choice); ok {
		return r.branch(nil, choice.Cond,
			func() refine.Value { return r.resolve(choice.Then, f) },
			func() refine.Value { return r.resolve(choice.Else, f) })
	}
	return f(v)
}

func (r *Rules) remember(v refine.Value) { r.Here.Recent = &Recent{v, r.Here.Recent} }

func tuple(elems ...refine.Value) *refine.Tuple { return &refine.Tuple{Elems: elems} }

func with(vs []refine.Value, v refine.Value) []refine.Value { return append(slices.Clip(vs), v) }

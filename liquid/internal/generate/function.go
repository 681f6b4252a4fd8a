package generate

// Using a function that has a type: at which instance, by which arms, and whether
// by its code too.

import (
	"math"
	"slices"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/kernel"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/types"
)

func (g guide) Use(at kernel.Site, f *kernel.Generic, near ...refine.Value) refine.Step {
	step := refine.Step{Rule: refine.RuleInst}
	switch {
	case !g.unfolds(f) && !g.unfoldsAt(at, f):
	case f.Signature:
		step.Rule = refine.RuleInstUnfold
	default:
		return g.step(refine.Step{Rule: refine.RuleUnfold})
	}
	if len(f.Scheme.Vars) > 0 {
		step.Types = g.instances(f.Scheme, g.shapeOf(f.Node, f.Instance), at.Core, f.Exact == nil, near...)
	}
	for i, name := range f.Scheme.Vars { // its type may rest on an order that the instance lacks
		if f.Compared[name] && f.Exact != nil && !f.Signature && g.Contents(step.Types[i].Value).Unordered() {
			return g.step(refine.Step{Rule: refine.RuleUnfold})
		}
	}
	return g.step(step)
}

// Instances generalises the variables that the shape of an annotated function
// leaves open. In any other type that holds functions they are opaque.
func (g guide) Instances(at kernel.Site, s *refine.Scheme, v refine.Value) refine.Step {
	step, shape := refine.Step{Rule: refine.RuleInst}, g.shapeOf(at.Core, at.Instance)
	if _, parameter := at.Core.(core.Pattern); kernel.Arity(s.Type.Value) > 0 && len(s.Vars) > 0 && !(parameter && g.deriving()) {
		rigid := types.Substitution{}
		for _, open := range types.FreeVars(shape) {
			if !refine.Rigid(open.Name) {
				step.Names = append(step.Names, g.Name("a"))
				rigid[open] = &types.Var{Name: step.Names[len(step.Names)-1]}
			}
		}
		shape = rigid.Apply(shape)
	}
	step.Types = g.instances(s, shape, at.Core, len(s.Vars) > 0 && g.Contents(s.Type.Value).Functions, v)
	for i, t := range step.Types { // an unknown here could be false, and leave nothing to check
		if kernel.Arity(s.Type.Value) > 0 && !g.Contents(t.Value).State() {
			step.Types[i] = g.Unrefined(refine.Shape(t.Value), "")
		}
	}
	return g.step(step)
}

// unfolds reports whether the code of f is to be used.
func (g *Generator) unfolds(f *kernel.Generic) bool {
	most := g.Inline
	if len(f.Scheme.Vars) > 0 {
		most = max(most, g.InlinePolymorphic)
	}
	_, simple := f.Exact.(*kernel.Closure)
	return f.Exact != nil && g.Transparent || simple && !f.Signature && most > 0 && g.size(f.Exact) <= most
}

// useLabel sets the context of a use apart from the others at its node.
const useLabel = math.MinInt

// unfoldsAt reports whether the plan asks for the code of f at one use.
func (g *Generator) unfoldsAt(at kernel.Site, f *kernel.Generic) bool {
	g.out.Abstracts = g.out.Abstracts || f.Exact != nil || f.Signature
	if g.plan.Unfold == nil || f.Exact == nil {
		return false
	}
	use := g.context(at, kernel.Using, useLabel)
	if g.plan.Unfold(use) {
		return true
	}
	g.use, g.out.Uses = use, append(g.out.Uses, use)
	return false
}

// Inlines reports whether the code of a top-level name is used wherever it is.
func (g *Generator) Inlines(name *core.Binder) bool {
	f, typed := g.Top.Value(name).(*kernel.Generic)
	return !typed || g.unfolds(f)
}

// size estimates how many nodes a call of v walks.
func (g *Generator) size(v refine.Value) (n int) {
	const huge = 1 << 30
	count := func(fn core.Term, scope *refine.Scope) int {
		n, ok := g.sizes[fn]
		if !ok && fn != nil {
			g.Budget.Enter()
			core.Inspect(fn, func(t core.Term) bool {
				g.Budget.Spend(1)
				switch t := t.(type) {
				case *core.Var:
					n = min(n+g.size(scope.Value(t.Binder)), huge)
				case *core.Lambda, *core.Let, *core.Match: // for their patterns
					n++
				}
				n++
				return true
			})
			g.sizes[fn] = n
			g.Budget.Leave()
		}
		return n
	}
	switch f := v.(type) {
	case *kernel.Closure:
		return count(f.Fn, f.Scope)
	case *kernel.Recursive:
		for _, m := range f.Group.Members {
			n = min(n+count(m.Fn, f.Group.Scope), huge)
		}
	case *kernel.Generic:
		if g.unfolds(f) {
			return g.size(f.Exact)
		}
	}
	return n
}

// Eliminate uses every arm that is not banned here. An arm's guard may hold in some
// runs and not in others, but what it asks of a list's elements or of a function
// must hold outright, and the arm is banned where it does not.
func (g guide) Eliminate(at kernel.Site, arms []refine.Arm, args []refine.Value) []kernel.Use {
	var uses, unfit []kernel.Use
	choosing := len(arms) > 1 && (g.Paper || slices.ContainsFunc(args, holdsTypes))
	for i, arm := range arms {
		guard, heads := g.separate(arm.Pre)
		u := kernel.Use{Index: i, Guard: guard, Rest: logic.And(heads...)}
		if logic.IsFalse(guard) || choosing && g.plan.Banned[g.context(at, kernel.Using, arm.Label)] {
			unfit = append(unfit, u)
		} else {
			uses = append(uses, u)
		}
	}
	if len(uses) == 0 { // the first arm is left to say what is wrong
		uses, choosing = unfit[:1], false
	}
	g.out.choices[at.Node] = choosing
	var picked []int
	for _, u := range uses {
		if picked = append(picked, u.Index); g.Paper && choosing {
			why := at.Duty(kernel.Precondition)
			leave := g.Descend(why, kernel.Using, arms[u.Index].Label)
			g.Oblige(u.Guard, why)
			leave()
		}
	}
	if len(arms) > 1 {
		g.step(refine.Step{Rule: refine.RuleElim, Indices: picked})
	}
	return uses
}

// holdsTypes reports whether there is more to a value's type than a formula.
func holdsTypes(v refine.Value) bool {
	return slices.ContainsFunc(refine.Flatten(v), func(v refine.Value) bool {
		b, ok := v.(*refine.Base)
		return !ok || len(refine.Parts(b)) > 0
	})
}

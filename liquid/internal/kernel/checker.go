package kernel

// The guide that follows a derivation. It checks each step as it takes it: names
// are fresh, types are well formed, and obligations are valid.

import (
	"slices"
	"strings"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/measure"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A Checker checks the derivation of one program, a declaration at a time. Its
// methods abort the budget, with an error of kind [term.UnprovedError], to reject it.
type Checker struct {
	*Rules
	replay *replay
}

type replay struct {
	*Rules
	prove func(facts *logic.Facts, goal *smt.Term) bool
	steps []refine.Step
	named map[string]bool // every variable and type variable so far
}

// New returns a checker at the start of a program, which decides obligations with prove.
func New(b *budget.Budget, p *core.Program, prove func(facts *logic.Facts, goal *smt.Term) bool) *Checker {
	guide := &replay{prove: prove, named: map[string]bool{}}
	guide.Rules = NewRules(b, p, guide)
	return &Checker{guide.Rules, guide}
}

// Declare checks a declaration against its derivation.
func (c *Checker) Declare(decl *core.Decl, steps []refine.Step) {
	c.replay.run(steps, func() { c.Accept(c.Rules.Declare(decl)) })
}

// Postulate is [Rules.Postulate]. What is checked later depends on it.
func (c *Checker) Postulate(name *core.Binder, s *refine.Scheme, steps []refine.Step) {
	c.replay.run(steps, func() {
		c.Accept(c.Rules.Postulate(name, &refine.Scheme{Vars: s.Vars, Type: c.Rename(s.Type)}))
	})
}

// Enter is [Rules.Enter].
func (c *Checker) Enter(e Entry, steps []refine.Step) {
	c.replay.run(steps, func() { c.Rules.Enter(e) })
}

func (c *replay) run(steps []refine.Step, walk func()) {
	c.steps = steps
	walk()
	c.require(len(c.steps) == 0, "steps are left over")
}

func (c *replay) next(rules ...refine.Rule) refine.Step {
	c.require(len(c.steps) > 0 && slices.Contains(rules, c.steps[0].Rule), "a step is missing or out of place")
	step := c.steps[0]
	c.steps = c.steps[1:]
	return step
}

func (c *replay) Reject(why string) *term.Error {
	return term.Errorf(term.UnprovedError, c.Budget.At, "the checker rejects the derivation: %s", why)
}

func (c *replay) Object(o Objection) { budget.Abort(c.Reject(string(o.Fault))) }

func (c *replay) Oblige(goal *smt.Term, _ *Duty) *smt.Term {
	c.require(c.Here.Facts.Absurd() || c.prove(c.Here.Facts, goal), "an obligation is not valid")
	return goal
}

func (c *replay) declare(name string) string {
	c.require(!c.named[name] && refine.Marked(name, refine.ContextMark), "a name is not fresh")
	c.named[name] = true
	return name
}

func (c *replay) Variable(string, Measure) string { return c.declare(c.next(refine.RuleName).Name) }

func (c *replay) Decide(_ Site, first, second refine.Rule) bool {
	return c.next(first, second).Rule == first
}

func (c *replay) Let([]Name, Frame, bool) Claim {
	schemes, declared := slices.Clone(c.next(refine.RuleLet).Schemes), map[string]bool{}
	for i, s := range schemes {
		if s == nil {
			continue
		}
		for _, name := range s.Vars { // Gen: α is not in Γ
			if !declared[name] {
				declared[c.declare(name)] = true
			}
		}
		schemes[i] = &refine.Scheme{Vars: s.Vars, Type: c.admit(s.Type)}
	}
	return Claim{Schemes: schemes}
}

// typed returns the next step, with its types admitted.
func (c *replay) typed(rules ...refine.Rule) refine.Step {
	step := c.next(rules...)
	for _, name := range step.Names {
		c.declare(name)
	}
	step.Types = slices.Clone(step.Types)
	for i, t := range step.Types {
		step.Types[i] = c.admit(t)
	}
	return step
}

func (c *replay) Use(Site, *Generic, ...refine.Value) refine.Step {
	return c.typed(refine.RuleInst, refine.RuleInstUnfold, refine.RuleUnfold)
}

func (c *replay) Instances(Site, *refine.Scheme, refine.Value) refine.Step {
	return c.typed(refine.RuleInst)
}

func (c *replay) Allocate(Site, int, ...refine.Value) refine.Step {
	step := c.typed(refine.RuleInst, refine.RuleTrack)
	if step.Rule == refine.RuleTrack {
		c.declare(step.Name)
	}
	return step
}

func (c *replay) Adopt(at Site, _ types.Type) refine.Step { return c.Allocate(at, 0) }

func (c *replay) Eliminate(_ Site, arms []refine.Arm, _ []refine.Value) (uses []Use) {
	indices := []int{0}
	if len(arms) > 1 {
		indices = c.indices(len(arms))
	}
	for _, i := range indices {
		uses = append(uses, Use{i, arms[i].Pre, yes})
	}
	return uses
}

// indices returns some arms of so many.
func (c *replay) indices(arms int) []int {
	indices := c.next(refine.RuleElim).Indices
	c.require(len(indices) > 0 && slices.Min(indices) >= 0 && slices.Max(indices) < arms, "there is no such arm")
	return indices
}

func (c *replay) Recur(_ Site, f *Recursive) (*Hypothesis, func()) {
	step := c.next(refine.RuleUnfold, refine.RuleFix)
	if step.Rule == refine.RuleUnfold {
		return nil, func() {}
	}
	under := &Hypothesis{Written: step.Names}
	for _, a := range step.Arms {
		c.require(0 <= a.Member && a.Member < len(f.Group.Members), "there is no such function")
		varying := slices.DeleteFunc(slices.Clone(a.Params), func(v refine.Value) bool {
			static, ok := v.(refine.Static)
			return ok && 0 <= static.Index && static.Index < len(f.Args)
		})
		c.wellFormed(varying, a.Pre, map[string]smt.Sort{}, a.Outcomes())
		under.Arms = append(under.Arms, refine.RecursiveArm{Member: a.Member, Arm: c.RenameArm(a.Arm)})
	}
	return under, func() {}
}

func (c *replay) Measure(*measure.Function) refine.Rule {
	return c.next(refine.RuleMeasure, refine.RuleEquate, refine.RuleOpaque).Rule
}

func (c *replay) Arm(_ Site, _ *Recursive, under *Hypothesis) int {
	return c.indices(len(under.Arms))[0]
}

func (*replay) Specialize(_ Site, v refine.Value, _ *Claim) refine.Value { return v }

func (*replay) Descend(*Duty, Role, int) func() { return func() {} }

// admit checks that a type from the derivation is well formed, and returns it
// with binders of the checker's own.
func (c *replay) admit(t refine.Type) refine.Type {
	c.wellFormed([]refine.Value{t.Value}, t.Pred, map[string]smt.Sort{}, nil)
	return c.Rename(t)
}

// wellFormed is WF-B, WF-Var, WF-Fun and WF-Intersect, for values that are bound
// together and some types in their scope. Their leaves are distinct variables, and
// their predicates mention only what is bound or is in the context.
func (c *replay) wellFormed(vs []refine.Value, pred *smt.Term, bound map[string]smt.Sort, inner []refine.Type) {
	c.Budget.Enter()
	defer c.Budget.Leave()
	for _, b := range refine.Bound(vs...) {
		_, hides := bound[b.Name()]
		c.require(!hides && refine.Marked(b.Name(), refine.BinderMark), "a binder is misnamed")
		bound[b.Name()] = b.Sort()
		defer delete(bound, b.Name())
	}
	c.require(pred.WellSorted() && pred.Sort() == smt.BoolSort, "a refinement is not a boolean")
	for _, v := range smt.Vars(pred) {
		sort, ok := bound[v.Name()]
		c.require(ok && sort == v.Sort() || c.named[v.Name()] || strings.HasPrefix(v.Name(), refine.ConstantMark),
			"a refinement mentions a variable that is not in scope")
	}
	isBinder := func(t *smt.Term, sort smt.Sort) bool { return t.Op() == smt.OpVar && t.Sort() == sort }
	for _, v := range refine.Flatten(vs...) {
		switch v := v.(type) {
		case *refine.Base:
			leaf := isBinder(v.Term, smt.IntSort)
			if v.Is(refine.BoolName) {
				leaf = isBinder(v.Term, smt.BoolSort)
			} else if v.Is(refine.UnitName) || v.Is(refine.CellName) {
				leaf = smt.Equal(v.Term, zero)
			}
			c.require(leaf, "a base type does not bind its value")
			c.require(!v.Variable || c.named[v.Name] || refine.Hint(v.Name) == v.Name, "a type variable is not in scope")
			c.require(c.fits(v), "a type has the wrong arguments or cases")
		case *refine.List:
			c.require(isBinder(v.Len, smt.IntSort) && isBinder(v.Key, smt.IntSort), "a list type does not bind its length and key")
		case *refine.Fun:
			c.require(len(v.Arms) > 0 && len(v.Args) == 0, "an intersection is empty")
			for _, a := range v.Arms {
				c.require(len(a.Params) > 0 && len(a.Params) == len(v.Arms[0].Params), "arms differ in their parameters")
				c.wellFormed(a.Params, a.Pre, bound, a.Outcomes())
			}
		default:
			c.require(v == never, "a type is malformed")
		}
		inner = slices.Concat(inner, refine.Parts(v))
	}
	for _, t := range inner {
		c.wellFormed([]refine.Value{t.Value}, t.Pred, bound, nil)
	}
}

// fits reports whether b has the arguments of its type, and cases of its constructors.
func (c *replay) fits(b *refine.Base) bool {
	d := c.Datatype(b.Name)
	if d == nil || b.Variable {
		holder := b.Is(types.ArrayName) || b.Is(refine.CellName)
		return len(b.Cases) == 0 && (holder && len(b.Args) == 1 || !holder && len(b.Args) == 0)
	}
	return len(b.Args) == len(d.Params) && d.Record == nil && !slices.ContainsFunc(b.Cases, func(k refine.Case) bool {
		own, ok := k.Type.Value.(*refine.Tuple)
		return !ok || k.Constructor < 0 || k.Constructor >= len(d.Constructors) || len(own.Elems) != len(d.Constructors[k.Constructor].Own)
	})
}

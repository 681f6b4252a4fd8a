package kernel

// The values that stand for code, and the rules that apply them.

import (
	"slices"

	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
)

// A closure is a Lambda or Function with the scope that it was written in.
type closure struct {
	refine.Code
	fn    term.Term
	scope *refine.Scope
}

// A group is the functions of a let rec, or the argument of fix.
type group struct {
	scope *refine.Scope
	names []string
	fns   []term.Term
	fix   refine.Value
	typed map[int]refine.Value // members that the others see only by a type
}

// A recursive is a member of a group with the arguments that it has so far.
// Inside a derivation by Fix, under is the arms that may be assumed.
type recursive struct {
	refine.Code
	group  *group
	member int
	args   []refine.Value
	under  *hypothesis
}

type hypothesis struct {
	arms  []refine.RecursiveArm
	entry []refine.Value
}

// A generic is a value with a scheme. Its code, if not nil, may be used too;
// but not instead, if the scheme is a signature, whose preconditions bind callers.
type generic struct {
	refine.Code
	scheme    *refine.Scheme
	compared  map[string]bool
	code      refine.Value
	signature bool
}

// A both is a function that has a type, and whose code is known too.
type both struct {
	refine.Code
	typed *refine.Fun
	exact refine.Value
}

// TypeOf returns the type by which the checker knows the function v, if it has one.
func TypeOf(v refine.Value) (refine.Type, bool) {
	switch v := v.(type) {
	case *generic:
		return v.scheme.Type, true
	case *both:
		return TypeOf(v.typed)
	case *refine.Fun:
		return refine.Plain(v), len(v.Args) == 0
	}
	return refine.Type{}, false
}

// arity returns how many arguments v takes before it does any work, and 0 if it
// is not a function.
func arity(v refine.Value) int {
	switch v := v.(type) {
	case *closure:
		return lambdaArity(v.fn)
	case *recursive:
		if v.group.fix != nil {
			return max(arity(v.group.fix)-1, 1) - len(v.args)
		}
		return lambdaArity(v.group.fns[v.member]) - len(v.args)
	case *primitive:
		return primitiveArity(v.name) - len(v.args)
	case *refine.Fun:
		return len(v.Arms[0].Params) - len(v.Args)
	case *generic:
		return arity(v.scheme.Type.Value)
	case *both:
		return min(arity(v.typed), arity(v.exact))
	case *refine.Choice:
		return min(arity(v.Then), 1)
	}
	return 0
}

func lambdaArity(t term.Term) int {
	for n := 0; ; n++ {
		for a, ok := t.(*term.Annotated); ok; a, ok = t.(*term.Annotated) {
			if refine.HasRefinement(a.Type) {
				return max(n, 1)
			}
			t = a.Term
		}
		switch fn := t.(type) {
		case *term.Lambda:
			if t = fn.Body; !inert(fn.Param) {
				return n + 1
			}
		case *term.Function:
			return n + 1
		default:
			return n
		}
	}
}

// inert reports whether p fits every value, and asks nothing of it.
func inert(p term.Pattern) bool {
	switch p := p.(type) {
	case *term.VarPattern, *term.WildPattern, *term.Unit:
		return true
	case *term.TuplePattern:
		return !slices.ContainsFunc(p.Elems, func(p term.Pattern) bool { return !inert(p) })
	case *term.AnnotatedPattern:
		return !refine.HasRefinement(p.Type) && inert(p.Pattern)
	}
	return false
}

func with(args []refine.Value, arg refine.Value) []refine.Value {
	return append(slices.Clip(args), arg)
}

// apply is the rule App.
func (c *Checker) apply(f, arg refine.Value) refine.Value {
	if f == never || arg == never {
		return never
	}
	return c.resolve(f, func(f refine.Value) (result refine.Value) {
		switch f := f.(type) {
		case *closure: // Unfold
			if c.Unfolded != nil {
				defer func() { c.Unfolded(f, arg, result) }()
			}
			if fn, ok := f.fn.(*term.Lambda); ok {
				return c.bindThen(fn.Param, arg, f.scope, fn.Body)
			}
			return c.cases(arg, f.fn.(*term.Function).Cases, f.scope)
		case *recursive:
			if arity(f) > 1 {
				return &recursive{group: f.group, member: f.member, args: with(f.args, arg), under: f.under}
			}
			return c.recur(f, with(f.args, arg))
		case *primitive:
			if arity(f) > 1 {
				return &primitive{name: f.name, args: with(f.args, arg)}
			}
			return c.primitive(f.name, with(f.args, arg))
		case *generic:
			return c.apply(c.use(f), arg)
		case *both:
			typed := c.apply(f.typed, arg)
			return c.narrow(typed, c.apply(f.exact, arg))
		}
		fun := as[*refine.Fun](c, f)
		if arity(fun) > 1 {
			return &refine.Fun{Arms: fun.Arms, Args: with(fun.Args, arg)}
		}
		return c.call(eliminate(c, fun.Arms), with(fun.Args, arg))
	})
}

// eliminate is ≺-Elim: it returns the arms that the derivation picks.
func eliminate[A any](c *Checker, arms []A) []A {
	if len(arms) == 1 {
		return arms
	}
	var picked []A
	for _, i := range c.next(refine.RuleElim).Indices {
		c.require(0 <= i && i < len(arms), "there is no such arm")
		picked = append(picked, arms[i])
	}
	return picked
}

// use is the rule Var for a name that has a scheme.
func (c *Checker) use(g *generic) refine.Value {
	step := c.next(refine.RuleInst, refine.RuleInstUnfold, refine.RuleUnfold)
	c.require(step.Rule == refine.RuleInst || g.code != nil, "a function without code is unfolded")
	if step.Rule == refine.RuleUnfold {
		c.require(!g.signature, "a signature is bypassed")
		return g.code
	}
	typed := c.inhabit(c.instantiate(g.scheme, g.compared, step))
	if step.Rule == refine.RuleInstUnfold {
		return c.narrow(typed, g.code)
	}
	return typed
}

// open returns the code of a member, in which the group's names are assumed to
// have the arms of under.
func (c *Checker) open(g *group, member int, under *hypothesis) refine.Value {
	self := func(i int) refine.Value {
		if g.typed[i] != nil {
			return g.typed[i]
		}
		return &recursive{group: g, member: i, under: under}
	}
	if g.fix != nil {
		return c.apply(g.fix, self(0))
	}
	scope := g.scope
	for i, name := range g.names {
		scope = scope.With(name, self(i))
	}
	return c.synthesize(g.fns[member], scope)
}

// recur applies a member of a recursive group to all its arguments.
func (c *Checker) recur(f *recursive, args []refine.Value) refine.Value {
	under := f.under
	if under == nil {
		step := c.next(refine.RuleUnfold, refine.RuleFix)
		if step.Rule == refine.RuleUnfold {
			v := c.open(f.group, f.member, nil)
			for _, arg := range args {
				v = c.apply(v, arg)
			}
			return v
		}
		under = c.fix(f.group, step.Arms, args)
	}
	index := c.next(refine.RuleElim).Indices
	c.require(len(index) == 1 && 0 <= index[0] && index[0] < len(under.arms), "there is no such arm")
	arm := under.arms[index[0]]
	c.require(arm.Member == f.member && len(arm.Params) == len(args), "the arm is of another function")
	for i, param := range arm.Params {
		static, ok := param.(refine.Static)
		c.require(!ok || args[i] == under.entry[static.Index], "a static argument changes")
	}
	return c.call([]refine.Arm{arm.Arm}, args)
}

// fix is the rule Fix: each arm holds of its member, assuming all the arms of
// the recursive calls. That is induction on the depth of those calls.
func (c *Checker) fix(g *group, arms []refine.RecursiveArm, entry []refine.Value) *hypothesis {
	defer c.rule("Fix", nil, refine.Type{})(nil)
	under := &hypothesis{entry: entry}
	for _, a := range arms {
		c.require(0 <= a.Member && a.Member < max(len(g.fns), 1), "there is no such function")
		varying := slices.DeleteFunc(slices.Clone(a.Params), func(v refine.Value) bool {
			static, ok := v.(refine.Static)
			return ok && 0 <= static.Index && static.Index < len(entry)
		})
		c.wellFormed(varying, a.Pre, map[string]smt.Sort{}, &a.Result)
		under.arms = append(under.arms, refine.RecursiveArm{Member: a.Member, Arm: c.RenameArm(a.Arm)})
	}
	for _, a := range under.arms {
		c.derive(a.Arm, entry, func() refine.Value { return c.open(g, a.Member, under) })
	}
	return under
}

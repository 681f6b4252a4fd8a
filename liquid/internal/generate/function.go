package generate

// The values that stand for code, and applying them.

import (
	"slices"

	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/term"
)

// A closure is a Lambda or Function with the frame that it was written in.
type closure struct {
	refine.Code
	fn term.Term
	frame
}

// A generic is a value with a scheme, and perhaps with code too.
type generic struct {
	refine.Code
	scheme    *refine.Scheme
	compared  map[string]bool
	code      refine.Value
	signature bool
	// The shape at which it is used is that of node in instance. An external
	// has no node until it is used.
	node     term.Node
	instance *instance
}

// A both is a function that has a type, and whose code is known too.
type both struct {
	refine.Code
	typed *refine.Fun
	exact refine.Value
}

// arity returns how many arguments v takes before it does any work, and 0 if it
// is not a function.
func arity(v refine.Value) int {
	switch f := v.(type) {
	case *closure:
		return parameters(f.fn)
	case *primitive:
		return max(primitiveArity[f.name], 1) - len(f.args)
	case *recursive:
		if f.group.fix == nil {
			return parameters(f.group.fns[f.member]) - len(f.args)
		}
		return max(arity(f.group.fix)-1, 1) - len(f.args)
	case *generic:
		return arity(f.scheme.Type.Value)
	case *both:
		return min(arity(f.typed), arity(f.exact))
	case *refine.Choice:
		return min(arity(f.Then), 1)
	case *refine.Fun:
		return len(f.Arms[0].Params) - len(f.Args)
	}
	return 0
}

// parameters counts the lambdas at the head of t, up to the first place that
// checks something.
func parameters(t term.Term) (n int) {
	for {
		switch fn := t.(type) {
		case *term.Annotated:
			if refine.HasRefinement(fn.Type) {
				return max(n, 1)
			}
			t = fn.Term
		case *term.Lambda:
			if n, t = n+1, fn.Body; checks(fn.Param) {
				return n
			}
		case *term.Function:
			return n + 1
		default:
			return n
		}
	}
}

// checks reports whether binding p can fail, or has an obligation.
func checks(p term.Pattern) bool {
	switch p := p.(type) {
	case *term.AnnotatedPattern:
		return refine.HasRefinement(p.Type) || checks(p.Pattern)
	case *term.TuplePattern:
		return slices.ContainsFunc(p.Elems, checks)
	case *term.VarPattern, *term.WildPattern, *term.Unit:
		return false
	}
	return true
}

// apply is the rule App.
func (g *Generator) apply(at Site, f, arg refine.Value) refine.Value {
	if f == never || arg == never {
		return never
	}
	return g.resolve(f, func(f refine.Value) refine.Value { return g.applyOne(at, f, arg) })
}

func (g *Generator) applyOne(at Site, f, arg refine.Value) refine.Value {
	plus := func(args []refine.Value) []refine.Value { return append(slices.Clip(args), arg) }
	switch f := f.(type) {
	case *closure: // Unfold
		defer g.enter(at.Node, Calling, 0)()
		if fn, ok := f.fn.(*term.Function); ok {
			return g.cases(fn, arg, fn.Cases, f.frame)
		}
		fn := f.fn.(*term.Lambda)
		fits, scope := g.match(fn.Param, arg, f.frame, f.scope)
		if !g.require(fits, Site{fn.Param, scope}.duty(Exhaustive)) {
			return never
		}
		return g.synthesize(fn.Body, f.with(scope))
	case *recursive:
		applied := *f
		if applied.args = plus(f.args); arity(&applied) > 0 {
			return &applied
		}
		return g.recur(at, &applied)
	case *primitive:
		applied := *f
		if applied.args = plus(f.args); arity(&applied) > 0 {
			return &applied
		}
		return g.primitive(at, &applied)
	case *generic:
		return g.apply(at, g.use(at, f, arg), arg)
	case *both:
		typed := g.apply(at, f.typed, arg)
		return g.narrow(typed, g.apply(at, f.exact, arg))
	}
	fun := as[*refine.Fun](g, f)
	if arity(fun) == 1 {
		return g.call(at, fun.Arms, plus(fun.Args))
	}
	return &refine.Fun{Arms: fun.Arms, Args: plus(fun.Args)}
}

// use is the rule Var for a name that has a scheme. The values near are those
// that its instances are likely to be about.
func (g *Generator) use(at Site, f *generic, near ...refine.Value) refine.Value {
	rule := refine.RuleInst
	switch {
	case !g.unfolds(f):
	case f.signature:
		rule = refine.RuleInstUnfold
	default:
		g.step(refine.Step{Rule: refine.RuleUnfold})
		return f.code
	}
	var ts []refine.Type
	if len(f.scheme.Vars) > 0 {
		ts = g.instances(f.scheme, g.shapeOf(f.node, f.instance), at.Node, f.code == nil, near...)
	}
	typed := g.inhabit(g.instantiate(at, rule, f.scheme, f.compared, ts))
	if rule == refine.RuleInstUnfold {
		return g.narrow(typed, f.code)
	}
	return typed
}

// unfolds reports whether the code of f is to be used.
func (g *Generator) unfolds(f *generic) bool {
	most := g.Inline
	if len(f.scheme.Vars) > 0 {
		most = max(most, g.InlinePolymorphic)
	}
	_, simple := f.code.(*closure)
	return f.code != nil && g.Transparent || simple && !f.signature && most > 0 && g.size(f.code) <= most
}

// size estimates how many nodes a call of v walks.
func (g *Generator) size(v refine.Value) (n int) {
	const huge = 1 << 30
	count := func(fn term.Term, scope *refine.Scope) int {
		n, ok := g.sizes[fn]
		if !ok {
			g.Budget.Enter()
			term.Inspect(fn, func(node term.Node) bool {
				g.Budget.Spend(1)
				if v, ok := node.(*term.Var); ok {
					n = min(n+g.size(scope.Lookup(v.Name)), huge)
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
	case *closure:
		return count(f.fn, f.scope)
	case *recursive:
		for _, fn := range f.group.fns {
			n = min(n+count(fn, f.group.scope), huge)
		}
	case *generic:
		if g.unfolds(f) {
			return g.size(f.code)
		}
	case *global:
		return g.size(f.value)
	}
	return n
}

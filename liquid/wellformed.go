package liquid

// Every refinement that the user wrote must be well formed, whether or not a
// derivation ever reaches it. Shapes are enough to tell. The same walk refuses
// the types that are too deep to refine.

import (
	"maps"
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

type formChecker struct {
	refine.Reader
	info  *shape.Info
	scope *refine.Scope
	depth map[types.Type]int
}

// A bound is a name whose shape has not been needed yet.
type bound struct {
	refine.Code
	shape types.Type
}

func wellFormed(b *budget.Budget, env *term.Env, p *term.Program, info *shape.Info) (errs term.ErrorList) {
	c := &formChecker{Reader: refine.Reader{Namer: new(refine.Namer), Budget: b, Env: env}, info: info, depth: map[types.Type]int{}}
	try := func(f func()) bool {
		err := b.Try(f)
		if err != nil {
			errs = append(errs, err)
		}
		return err == nil || err.Kind != term.LimitError
	}
	if env != nil {
		for _, name := range slices.Sorted(maps.Keys(env.Primitives)) {
			if !try(func() { c.written(env.Primitives[name], term.Span{File: name}) }) {
				return errs
			}
		}
	}
	signatures := map[string]*term.Signature{}
	for _, decl := range p.Decls {
		outer := c.scope
		if !try(func() {
			switch d := decl.(type) {
			case *term.Signature:
				signatures[d.Name] = refine.Conjoin(signatures[d.Name], d)
			case *term.External:
				outer = outer.With(d.Name, &bound{shape: types.Erase(d.Type)})
				c.written(d.Type, d.Span)
			case *term.Expression:
				c.term(d.Term)
			case *term.Definition:
				for _, binding := range d.Bindings {
					outer = c.with(outer, binding.Pattern)
					for _, name := range term.BoundNames(binding.Pattern) {
						if s := signatures[name.Name]; s != nil {
							delete(signatures, name.Name)
							c.written(s.Type, s.Span)
						}
					}
				}
				c.bindings(d.Rec, d.Bindings)
			}
		}) {
			break
		}
		c.scope = outer
	}
	return errs
}

// shallow requires that a type is not too deep to refine, and returns its depth.
// Each level's refinement is in the scope of all those above it, so the work on
// a type goes with the square of that.
func (c *formChecker) shallow(t types.Type, above int, at term.Span) int {
	depth, known := c.depth[t]
	if most := c.Budget.Limits.TypeSize; (above+depth)*(above+depth) > most {
		err := budget.Exceeded(at, "TypeSize", most)
		err.Message += ": the liquid engine counts the square of a type's depth"
		budget.Abort(err)
	}
	if known {
		return depth
	}
	var parts []types.Type
	switch t := t.(type) {
	case *types.Con:
		parts = t.Args
	case *types.Arrow:
		parts = []types.Type{t.Domain, t.Result}
	case *types.Intersection:
		parts = t.Members
	case *types.Refined:
		parts = []types.Type{t.Base}
	}
	for _, part := range parts {
		depth = max(depth, 1+c.shallow(part, above+1, at))
	}
	c.depth[t] = depth
	return depth
}

func (c *formChecker) written(t types.Type, at term.Span) {
	c.shallow(t, 0, at)
	if refine.HasRefinement(t) {
		c.Scheme(t, at, func(name string) refine.Value {
			b, ok := c.scope.Lookup(name).(*bound)
			if !ok {
				return nil
			}
			if v, ok := b.shape.(*types.Var); ok {
				return c.Variable(v.Name, name).Value
			}
			return c.Unrefined(b.shape, name).Value
		})
	}
}

// with returns scope with the names of p.
func (c *formChecker) with(scope *refine.Scope, p term.Pattern) *refine.Scope {
	term.Inspect(p, func(n term.Node) bool {
		switch n := n.(type) {
		case *term.VarPattern:
			scope = scope.With(n.Name, &bound{shape: c.info.TypeOf(n)})
		case *term.AliasPattern:
			scope = scope.With(n.Name, &bound{shape: c.info.TypeOf(n)})
		}
		return true
	})
	return scope
}

// bindings checks a let, and leaves its names in scope.
func (c *formChecker) bindings(rec bool, bindings []*term.Binding) {
	inner := c.scope
	for _, b := range bindings {
		inner = c.with(inner, b.Pattern)
	}
	if rec {
		c.scope = inner
	}
	for _, b := range bindings {
		c.term(b.Pattern)
		c.term(b.Value)
	}
	c.scope = inner
}

// term checks a term or any of its parts.
func (c *formChecker) term(root term.Node) {
	c.Budget.Enter()
	defer c.Budget.Leave()
	outer := c.scope
	term.Inspect(root, func(n term.Node) bool {
		c.Budget.Spend(1)
		c.shallow(c.info.TypeOf(n), 0, n.Location())
		switch n := n.(type) {
		case *term.Annotated:
			c.written(n.Type, n.Span)
		case *term.AnnotatedPattern:
			c.written(n.Type, n.Span)
		case *term.Let:
			c.bindings(n.Rec, n.Bindings)
			c.term(n.Body)
		case *term.Lambda:
			c.under(n.Param, n.Body)
		case *term.Case:
			c.under(n.Pattern, n.Guard, n.Body)
		default:
			return true
		}
		c.scope = outer
		_, annotated := n.(*term.Annotated)
		_, pattern := n.(*term.AnnotatedPattern)
		return annotated || pattern
	})
}

func (c *formChecker) under(p term.Pattern, ts ...term.Term) {
	c.term(p)
	c.scope = c.with(c.scope, p)
	for _, t := range ts {
		if t != nil {
			c.term(t)
		}
	}
}

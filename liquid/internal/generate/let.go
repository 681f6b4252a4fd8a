package generate

// The schemes that a let gives its names.

import (
	"slices"

	"github.com/meettypes/meet/liquid/internal/fresh"
	"github.com/meettypes/meet/liquid/internal/kernel"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/types"
)

func (g guide) Let(names []kernel.Name, in kernel.Frame, top bool) kernel.Claim {
	c := kernel.Claim{Kind: kernel.Inferred}
	switch {
	case top && g.plan.Final:
		c.Schemes, c.Assumed = g.plan.Schemes, g.plan.Assumed
	case g.Paper && !top && !in.Library:
		c.Schemes, c.Kind = g.enumerate(names, in), kernel.SomeArm
	default:
		c.Schemes = g.share(names, in, top)
	}
	g.step(refine.Step{Rule: refine.RuleLet, Schemes: c.Schemes})
	return c
}

// maxChoices is how many nested choices a name may stand for. Each use of a
// choice walks all its alternatives, so past this it gets a template instead.
const maxChoices = 5

// share returns templates for the names that would cost too much to use as they are.
func (g *Generator) share(names []kernel.Name, in kernel.Frame, top bool) []*refine.Scheme {
	var schemes []*refine.Scheme
	rigid, shapes := map[string]string{}, types.Substitution{}
	for i, name := range names {
		v, vars := in.Scope.Lookup(name.Binder), g.info.GeneralizedAt(name.Binding)
		_, typed := v.(*kernel.Generic)
		deep := len(vars) == 0 && (refine.ChoiceDepth(v) > maxChoices || g.Share > 0 && refine.ChoiceDepth(v) > 0)
		large := g.Share > 0 && kernel.Arity(v) > 0 && !typed && !(top && name.Name == "main") && g.size(v) > g.Share
		if !deep && !large && (typed || !g.polymorphic(name.Binder)) {
			continue
		}
		s := &refine.Scheme{}
		for _, old := range vars {
			if rigid[old] == "" {
				rigid[old] = g.Name("a")
				shapes[types.Var{Name: old}] = &types.Var{Name: rigid[old]}
			}
			s.Vars = append(s.Vars, rigid[old])
		}
		m := mold{Generator: g, node: name.Node, ghosts: g.nearby(v), hidden: s.Vars}
		s.Type = m.template(shapes.Apply(g.shapeOf(name.Node, in.Instance)), name.Code, nil, "=")
		if schemes == nil {
			schemes = make([]*refine.Scheme, len(names))
		}
		schemes[i] = s
		g.out.Arms = append(g.out.Arms, NamedArm{Name: name.Name, Span: name.Node.Location(), Type: s.Type})
	}
	return schemes
}

// enumerate gives each local function that is not polymorphic the arms of Fresh
// that are not banned.
func (g *Generator) enumerate(names []kernel.Name, in kernel.Frame) []*refine.Scheme {
	schemes := make([]*refine.Scheme, len(names))
	for i, name := range names {
		if name.Code == nil || kernel.Function(name.Code) == nil || name.Code.Base().Implicit || len(g.info.GeneralizedAt(name.Binding)) > 0 {
			continue
		}
		at := in.At(name.Node)
		g.out.fresh[at.Node] = g.calls
		skeleton := fresh.New(g.Reader, g.shapeOf(name.Node, in.Instance), name.Code, in.Scope.Named, false)
		literals := make([][]*smt.Term, len(skeleton.Slots))
		for j := range literals {
			literals[j] = skeleton.Literals(j, g.Qualifiers, fresh.FreeNames(name.Code.Base().Source))
		}
		all := skeleton.Intersect(fresh.Enumerate(g.Budget, literals)).Value.(*refine.Fun)
		left := slices.DeleteFunc(slices.Clone(all.Arms), func(arm refine.Arm) bool {
			return g.plan.Banned[g.context(at, kernel.Deriving, arm.Label)]
		})
		if len(left) == 0 {
			guide{g}.Oblige(smt.Bool(false), at.Duty(kernel.SomeArm))
			continue
		}
		schemes[i] = &refine.Scheme{Type: refine.Plain(&refine.Fun{Arms: left})}
	}
	return schemes
}

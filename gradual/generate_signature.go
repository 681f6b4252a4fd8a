// Inner signatures for the literal generator. A rigid variable is an ordinary one
// that solving must leave unbound, distinct from the others, and out of the context.

package gradual

import (
	"slices"

	"github.com/meettypes/meet/gradual/internal/written"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/types"
)

// A place is how many constraints, uses and rigid variables there are.
type place struct{ constraints, uses, rigid int }

func (g *generator) here() place { return place{len(g.constraints), len(g.uses), len(g.rigid)} }

// copyOfSignature returns one with fresh variables, and those that it quantifies.
func (g *generator) copyOfSignature(a *core.Annotation) (t types.Type, quantified []types.Type) {
	t = written.Clean(a.Type, a)
	s, rows := g.renaming(t), rowVars(g.Budget, t)
	for _, v := range types.FreeVars(t) {
		copied := asType(s[v].(*types.Var), rows[v])
		if slices.Contains(a.Shared, v) {
			g.uses = append(g.uses, use{g.free("'" + v.Name), copied})
		} else {
			quantified = append(quantified, copied)
		}
	}
	return s.Apply(t), quantified
}

func (g *generator) instanceOfSignature(a *core.Annotation) types.Type {
	t, _ := g.copyOfSignature(a)
	return g.oneOf(t)
}

// signed is C-Val.
func (g *generator) signed(t *written.Signed) types.Type {
	want, rigid := g.copyOfSignature(t.Type)
	g.ascribe(&t.Annotated, want)
	g.rigid = append(g.rigid, rigid...)
	if g.restricted(t) {
		kept := stored(g.Budget, g.program, want)
		g.stuck = g.stuck || slices.ContainsFunc(types.FreeVars(rigid...), func(v types.Var) bool { return kept[v] })
	}
	return g.instanceOfSignature(t.Type)
}

// confine checks the rigid variables that have arisen since a place.
func (g *generator) confine(since place) {
	if len(g.rigid) == since.rigid {
		return
	}
	resolve, _ := g.settle(since.constraints)
	taken := g.contextVars(since.uses, resolve)
	for _, v := range g.rigid[since.rigid:] {
		t := resolve(v)
		vars := types.FreeVars(t)
		_, wasRow := v.(*types.Record)
		_, isRow := t.(*types.Record)
		if len(vars) != 1 || len(written.Parts(t)) > 0 || wasRow != isRow || taken[vars[0]] {
			g.stuck = true
			break
		}
		taken[vars[0]] = true
	}
	g.rigid = g.rigid[:since.rigid]
}

// Signatures. A term is typed against its signature with the variables rigid. At
// the top level they become general when the typing is copied, context and all. An
// inner signature may be assumed by recursive uses, which copy no context, so its
// variables must stay out of the context.

package infer

import (
	"slices"

	"github.com/meettypes/meet/gradual/internal/written"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

func (e *engine) declareSignature(a *core.Annotation, r role) *declared {
	d := e.declare(written.Clean(a.Type, a), r)
	d.shared = a.Shared
	return d
}

// signed is C-Val. It adds the signature's variables to e.rigid.
func (e *engine) signed(t *written.Signed) *node {
	d := e.declareSignature(t.Type, rigid)
	if t.Inner {
		e.marks++
		d.mark = e.marks
	}
	b := builder{engine: e, declared: d, at: t.Source}
	options := b.all(d.members)
	e.conform(signature, &t.Annotated, d, options)
	var own []*head
	for _, v := range b.variables() {
		if v.typ.kind == rigidKind {
			own = append(own, v.typ.head)
		}
	}
	if e.restricted(t) {
		e.stored(options, func(v *node) {
			if slices.Contains(own, v.head) {
				budget.Abort(tooGeneral(t.Term.Base().Source, t.Type.Type, "is not a value, so it cannot be polymorphic in what it may store"))
			}
		})
	}
	e.rigid = append(e.rigid, own...)
	switch {
	case t.Inner:
		general := builder{engine: e, declared: e.declareSignature(t.Type, quantified), at: t.Source}
		for _, v := range b.variables() {
			if v.typ.kind != rigidKind {
				general.define(v)
			} else if e.proof != nil {
				e.proof.variables = append(e.proof.variables, variable{"'" + v.name, e.asType(v.typ)})
			}
		}
		return e.oneOf(d, general.all(d.members), nil, t.Source)
	case len(options) > 1:
		return e.unit // the name has the signature's type, so there is nothing to pick
	}
	return options[0]
}

func tooGeneral(at term.Node, signature types.Type, why string) *term.Error {
	err := term.Errorf(term.TypeError, at.Location(), "%s does not have its signature %s: it %s", quote(at), signature, why)
	err.Code, err.Node, err.Expected = term.Mismatch, at, signature
	return err
}

// confine requires the rigid variables that have arisen since start to stay out of
// the context, and returns them. A top-level definition owns the variables of its
// annotations, so it keeps them only out of those that its signatures share.
func (e *engine) confine(start boundary, names []*core.Binder) []*head {
	g := &confinement{rigid: slices.Clone(e.rigid[start.rigid:]), context: e.context(start.log)}
	e.rigid = e.rigid[:start.rigid]
	if names[0].Kind == core.Global {
		g.context = slices.DeleteFunc(g.context, func(d demand) bool {
			return d.binder.kind == typeVariable && !slices.ContainsFunc(names, func(b *core.Binder) bool {
				return slices.Contains(written.LastSignature(b).Shared, types.Var{Name: d.binder.name[1:]})
			})
		})
	}
	e.last(start, g, site{reason: escape, at: names[0].At})
	return g.rigid
}

// last runs a step after all the goals that have arisen since start.
func (e *engine) last(start boundary, g step, at site) {
	e.site = at
	if len(e.goals) > start.goals {
		after := slices.Clone(e.goals[start.goals:])
		e.postpone(g).after = after
	} else if !g.run(e) {
		e.abort()
	}
}

// A confinement fails if a context has one of some rigid variables.
type confinement struct {
	rigid   []*head
	context []demand
}

func (g *confinement) touch(p *planner) { p.context(g.context) }

func (g *confinement) run(e *engine) bool {
	pass := e.newPass()
	for _, d := range g.context {
		for _, m := range d.members() {
			var found *node
			e.leavesOf(m.typ, pass, func(v *node) {
				if slices.Contains(g.rigid, v.head) {
					found = v
				}
			})
			if found != nil {
				e.site.got, e.site.want, e.clash = found, m.typ, clash{a: found, b: m.typ}
				return false
			}
		}
	}
	return true
}

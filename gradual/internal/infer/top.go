// The last boundary. A top-level term equates the uses of the variables that it
// shares, defaults to dyn, and with state, settles its weak variables.

package infer

import (
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
)

// topScheme returns the scheme of a top-level definition.
func (e *engine) topScheme(d *Definition, dry bool) *scheme {
	e.pinned = e.pinned || e.notes != nil || e.trace != nil
	e.renew()
	s, own := e.top(d)
	if d.overloaded() && s.has(freeName) {
		budget.Abort(term.Errorf(term.UnsupportedError, d.Span,
			"the signature of %s is an intersection, so its definition cannot use undefined names", d.Name))
	}
	// Nothing can use a bare expression, so unless it settles anything it keeps all its typings.
	if !e.program.State || d.Name == term.Anonymous && len(s.factors) > 1 && !s.has(weakVariable) {
		return s
	}
	return e.settle(d.term, s, own, dry)
}

// top infers a top-level term, and equates the uses of each variable that it shares.
// It also returns the type from which the scheme was made.
func (e *engine) top(d *Definition) (*scheme, *node) {
	e.At, e.current = d.Span, d
	start := e.beginApart()
	start.lasting = true
	t := e.anchored(d.term, e.infer(d.term))
	if e.proof != nil && e.restricted(d.term) && e.find(t).simple && !d.overloaded() && d.scheme != nil && len(d.scheme.factors) == 1 {
		e.flow(t, e.copyOf(d.scheme, d.term.Base().Source)) // the derivation is of the type as it was settled
	}
	e.unpack(start.log)
	isVariable := func(b *binder) bool { return b.kind == typeVariable || b.kind == weakVariable }
	if slices.ContainsFunc(e.log, func(u use) bool { return isVariable(u.binder) }) {
		context := slices.DeleteFunc(e.context(start.log), func(d demand) bool { return !isVariable(d.binder) })
		e.log = slices.DeleteFunc(e.log, func(u use) bool { return isVariable(u.binder) })
		for _, d := range context {
			e.equate(d)
		}
	}
	rigid := slices.Clone(e.rigid)
	e.rigid = e.rigid[:0]
	s := e.end(start, reporting, d.term.Base().Source, t)[0]
	s.rigid = rigid
	return s, t
}

// equate makes all the uses of a variable one type. A weak one stays in the context.
func (e *engine) equate(d demand) {
	b, v, why := d.binder, e.fresh(), sameVariable
	b.uses = nil
	if b.kind == weakVariable {
		why = weakUse
	}
	e.flowToEach(why, v, d.meet)
	switch {
	case b.kind == weakVariable || isProbe(b):
		e.need(b, member{v, e.current.term.Base().Source})
	case e.proof != nil:
		e.proof.variables = append(e.proof.variables, variable{b.name, v})
	}
}

// anchored returns the type of t, which if t has an anchor is a simple one that fits it.
func (e *engine) anchored(t core.Term, typ *node) *node {
	a, at := e.current.anchor, t.Base().Source
	if a == nil || a.term != t {
		return typ
	}
	if !e.find(typ).simple {
		typ = e.subject(typ, at).shape
	}
	if a.scheme != nil {
		e.require(weakUse, typ, e.copyOf(a.scheme, at), at, nil)
	}
	return typ
}

// A plan is written out as the source without its annotations, and with a term for
// each cast.

package cast

import (
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
)

// Program returns the program with its casts. It gives wrap each of them, and the
// term that is cast.
func (p *Plan) Program(wrap func(Cast, term.Term) term.Term) *term.Program {
	cast := func(original, t term.Term) term.Term {
		for _, c := range p.casts[original] {
			t = wrap(c, t)
		}
		return t
	}
	call := func(app *core.App, left, right term.Term) term.Term {
		partial, at := app.Func.(*core.App), term.At(app.Location())
		operator := partial.Func.Base().Source
		return at.Apply(cast(partial.Source, at.Apply(cast(operator, operator), left)), right)
	}
	change := func(original, copied term.Node) term.Node {
		switch n := copied.(type) {
		case *term.AnnotatedPattern:
			return n.Pattern
		case *term.SchemePattern:
			return n.Name
		case *term.Module:
			n.Decls = slices.DeleteFunc(n.Decls, statesTypes)
		case *term.Annotated:
			copied = n.Term
		case *term.And:
			if app := p.calls[original.(term.Term)]; app != nil {
				copied = call(app, n.Left, n.Right)
			}
		case *term.Or:
			if app := p.calls[original.(term.Term)]; app != nil {
				copied = call(app, n.Left, n.Right)
			}
		}
		if t, ok := original.(term.Term); ok {
			return cast(t, copied.(term.Term))
		}
		return copied
	}
	whole, err := term.Rewrite(p.Context(), &term.Module{Decls: p.program.Source.Decls}, p.Limits, change)
	if err != nil {
		budget.Abort(term.Errors(err)[0])
	}
	return &term.Program{Decls: whole.Decls}
}

func statesTypes(d term.Decl) bool {
	switch d.(type) {
	case *term.Signature, *term.Qualifiers:
		return true
	}
	return false
}

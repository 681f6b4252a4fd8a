package liquid

// Rank-2 shapes. A program that ML refuses is proved by way of its expansion, but it
// is run as it is written, and its types are shown as its own.

import (
	"context"
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/expand"
	"github.com/meettypes/meet/liquid/internal/monitor"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// expansionShare is the share of Steps, as a divisor, that the search for an expansion has.
const expansionShare = 4

// expand puts an expansion in the place of a program that has the given errors of
// shape, if it finds one. It returns the errors that are left.
func (c Config) expand(ctx context.Context, s *shaped, errs term.ErrorList) term.ErrorList {
	if s.written.Errs() != nil || slices.ContainsFunc(errs, func(e *term.Error) bool { return e.Kind != term.TypeError }) {
		return errs
	}
	again, err := core.Lower(ctx, s.written.Source, c.lowering())
	if err != nil {
		return append(errs, term.Errors(err)...)
	}
	limits := c.Limits.WithDefaults()
	limits.Steps = max(limits.Steps/expansionShare, 1)
	b := budget.New(ctx, limits)
	if err := b.Try(func() { s.expansion = expand.Program(b, again) }); err != nil {
		note := term.Related{Span: errs[0].Span, Message: "the search for rank-2 shapes was cut short: " + err.Message}
		errs[0].Related = append(errs[0].Related, note)
	}
	if s.expansion == nil {
		return errs
	}
	s.program, s.info, s.mlErrors = s.expansion.Program, s.expansion.Info, errs
	return nil
}

// shown returns a type of s.program as one of the program as written.
func (s shaped) shown(t types.Type) types.Type {
	if s.expansion == nil {
		return t
	}
	return expand.Fold(t)
}

// shownFor is shown for a top-level name. It is nil if the name is only a copy.
func (s shaped) shownFor(b *core.Binder, t types.Type) types.Type {
	if s.expansion == nil {
		return t
	}
	return s.expansion.TypeOf(b, t)
}

// shapeOfName returns the shape of a name of the program as written.
func (s shaped) shapeOfName(b *core.Binder) types.Type { return s.shown(s.info.TypeOfBinder(b)) }

// takesSeveral reports whether an entry has a parameter of several shapes. No input
// can be made up for one.
func takesSeveral(e monitor.Entry) bool {
	return slices.ContainsFunc(e.Params, func(t types.Type) bool { return len(types.Members(t)) > 1 })
}

// takesNothing reports whether an entry that has no signature needs, say, an argument
// that is both an int and a bool. That is a mistake, which must not be called safe.
func takesNothing(e monitor.Entry) bool {
	return len(e.Binder.Signatures) == 0 && slices.ContainsFunc(e.Params, func(t types.Type) bool {
		members := types.Members(t)
		return len(members) > 1 && slices.ContainsFunc(members, func(m types.Type) bool {
			switch m.(type) {
			case *types.Arrow, *types.Var:
				return false
			}
			return true
		})
	})
}

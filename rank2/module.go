package rank2

import (
	"context"

	"github.com/meettypes/meet/internal/principal"
	"github.com/meettypes/meet/term"
)

// A Module holds the typings of one file's definitions, or of several files that
// have been linked. It is immutable.
type Module struct {
	unit principal.Unit
	env  *term.Env
	// errs is why some definitions are missing, if any are.
	errs error
}

func (c Config) module(unit *principal.Unit, err error) (*Module, error) {
	return &Module{*unit, c.Env, err}, err
}

// Compile is [Config.InferProgram], with what else [Config.Link] needs to know.
// If the error is not nil the module has the definitions that have a typing, and
// can be neither saved nor linked.
func (c Config) Compile(ctx context.Context, p *term.Program) (*Module, error) {
	return c.module(c.principal().InferProgram(ctx, p))
}

// Link resolves each module's free names against the definitions in the modules
// before it, as if their sources were joined in that order, but without them.
// Names that none defines stay in the contexts. The error is a [term.ErrorList],
// and the module then has the definitions that could be linked.
//
// A module uses a name that it does not define only at simple types. So where it
// needs the name's rank 2, linking gives an instance of the typing that the
// joined sources have, or an error.
//
// The types and exceptions that one module declares are never those of another,
// and get a number, as in t/2, if their names are taken. If Env.Closed is set, a
// name that no module defines must be one of the Env's. A module that was typed
// without the state switch is refused if another has state, or if Env.State is
// [term.Stateful].
func (c Config) Link(ctx context.Context, modules ...*Module) (*Module, error) {
	if err := term.ValidateProgram(ctx, &term.Program{}, c.Env, c.Limits); err != nil {
		return c.module(&principal.Unit{}, err)
	}
	units := make([]*principal.Unit, len(modules))
	for i, m := range modules {
		if err := m.complete(); err != nil {
			return c.module(&principal.Unit{}, term.ErrorList{err})
		}
		units[i] = &m.unit
	}
	return c.module(c.principal().Link(ctx, units))
}

func (m *Module) complete() *term.Error {
	switch {
	case m == nil:
		return term.Errorf(term.SyntaxError, term.Span{}, "a module is nil")
	case m.errs != nil:
		first := term.Errors(m.errs)[0]
		return term.Errorf(first.Kind, first.Span, "a module that has errors cannot be saved or linked: %s", first.Message)
	}
	return nil
}

// Results returns the typings of the module's definitions, in order. Those that
// were loaded or linked have no sub-terms and no derivations.
func (m *Module) Results() []*Result {
	if m == nil {
		return nil
	}
	return principal.Results(m.unit.Definitions, newResult)
}

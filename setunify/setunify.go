package setunify

import (
	"context"

	"github.com/meettypes/meet/internal/declarative"
	"github.com/meettypes/meet/internal/principal"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A Config holds the engine's options. The zero value works, and one Config may
// be used from many goroutines.
type Config struct {
	// Env declares a host's types, constructors and primitives.
	Env *term.Env
	// Limits bounds each call.
	Limits term.Limits
	// Trace, if it is not nil, is called with each constraint as it is generated,
	// and with each step in solving it, under the set paper's names for the rules.
	Trace func(term.Step)
}

func (c Config) principal() principal.Config {
	return principal.Config{Engine: engine, Env: c.Env, Limits: c.Limits, Trace: c.Trace}
}

// Infer returns the principal typing of a term, which may have free names. The
// error is a [*term.Error].
func (c Config) Infer(ctx context.Context, t term.Term) (*Result, error) {
	d, err := c.principal().Infer(ctx, t)
	if err != nil {
		return nil, err
	}
	return new(newResult(d)), nil
}

// InferProgram returns the principal typing of each top-level name and bare
// expression that has one, in order. The error is a [term.ErrorList] for the
// others. A binding without names is reported, as _, only if it has free names.
func (c Config) InferProgram(ctx context.Context, p *term.Program) ([]*Result, error) {
	unit, err := c.principal().InferProgram(ctx, p)
	return principal.Results(unit.Definitions, newResult), err
}

// Workspace returns an empty program, to which definitions can be added one at a
// time, and which says what it can of those that are ill typed.
func (c Config) Workspace() term.Workspace[*Result] {
	return principal.Workspace(c.principal(), newResult)
}

// Check reports the first step of a derivation that the declarative rules do not
// allow, as a [*term.Error]. It shares no typing rule with inference. Earlier top-level
// names are taken to have the typings that the derivation's T-Given leaves state.
func (c Config) Check(ctx context.Context, d *term.Derivation) error {
	return declarative.Check(ctx, d, c.Env, c.Limits)
}

// A Result is the principal typing of a term, or of a top-level name.
type Result struct {
	// Name is [term.Anonymous] for a term or a bare expression.
	Name string
	// Span is the place of the name, or else of the term.
	Span term.Span
	// Typing has its variables named 'a, 'b, ... in order of appearance.
	// Under the state switch, those that cannot be generalised are '_weak1, '_weak2, ...
	Typing types.Typing
	// Warnings says so if the typing depends on an arbitrary choice.
	Warnings term.ErrorList

	definition *principal.Definition
}

func newResult(d *principal.Definition) Result {
	return Result{d.Name, d.Span, d.Typing, d.Warnings, d}
}

// TypeOf returns the type of a sub-term, in the variables of r.Typing. Within an
// argument that is needed at several types, it is the intersection of them all.
// The first call infers the definition again, and the first for a whole program infers
// that again too; later ones are look-ups.
func (r *Result) TypeOf(ctx context.Context, sub term.Term) (types.Type, error) {
	return r.definition.TypeOf(ctx, sub)
}

// Derivation returns a derivation of r.Typing, which [Config.Check] accepts.
func (r *Result) Derivation(ctx context.Context) (*term.Derivation, error) {
	return r.definition.Derivation(ctx)
}

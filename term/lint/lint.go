// Package lint finds what is probably a mistake in a program, whichever engine
// types it: a match that misses a value, and a case that no value reaches.
package lint

import (
	"context"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/coverage"
	"github.com/meettypes/meet/term"
)

// Warnings returns a program's warnings in source order. Each has the kind
// [term.Warning]. They mean little for a definition that is ill typed.
//
// The error is a [term.ErrorList], for a malformed program or a limit.
func Warnings(ctx context.Context, p *term.Program, env *term.Env, limits term.Limits) (warnings term.ErrorList, _ error) {
	var stopped *term.Error
	b := budget.New(ctx, limits)
	lowered, err := core.Stream(ctx, p, core.Options{Env: env, Limits: limits, State: true}, func(_ *core.Program, d *core.Decl) bool {
		stopped = b.Try(func() { warnings = append(warnings, coverage.Warnings(b, d)...) })
		return stopped == nil
	})
	if lowered == nil {
		return nil, err
	} else if stopped != nil {
		return warnings, term.ErrorList{stopped}
	}
	return warnings, err
}

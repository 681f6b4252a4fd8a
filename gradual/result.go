// What one typing can tell on request. All of it is read off a derivation, which
// is made the first time that it is needed.

package gradual

import (
	"context"
	"sync/atomic"

	"github.com/meettypes/meet/gradual/internal/infer"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A Result is one typing of a term or of a top-level name.
type Result struct {
	Name   string
	Span   term.Span
	Typing types.Typing

	origin  *origin
	index   int // of its definition, among the origin's
	choice  infer.Choice
	reading atomic.Pointer[infer.Reading] // once TypeOf has needed it
}

// Derivation returns a derivation that [Config.Check] accepts. It stands as it
// does before the default to dyn, so it may have a variable where the typing has
// dyn, and it may have members that the typing leaves out as redundant.
//
// Only the root has the whole context, where a name such as 'a gives the type
// that a variable of the annotations stands for. For a name that a pattern or a
// let rec defines, the root's term is let … in name.
func (r *Result) Derivation(ctx context.Context) (*term.Derivation, error) {
	reading, err := r.read(ctx)
	if err != nil {
		return nil, err
	}
	return reading.Derivation, nil
}

func (r *Result) read(ctx context.Context) (*infer.Reading, error) {
	choice, err := r.readable(ctx)
	if err != nil {
		return nil, err
	}
	return choice.Read(choice.Definition.Budget(ctx))
}

// TypeOf returns the type of a sub-term under this typing, with the typing's
// names for its variables. A sub-term that is typed several times, as an
// argument may be, has the intersection of those types.
func (r *Result) TypeOf(ctx context.Context, sub term.Term) (types.Type, error) {
	if r == nil {
		return nil, notInferred("Result")
	}
	if err := ctx.Err(); err != nil {
		return nil, budget.Cancelled(r.Span, err)
	}
	reading := r.reading.Load()
	if reading == nil {
		var err error
		reading, err = r.read(ctx)
		if err != nil {
			return nil, err
		}
		reading.Derivation = nil
		r.reading.Store(reading)
	}
	if reading.Types[sub] == nil {
		return nil, term.Errorf(term.SyntaxError, r.Span, "the term is not part of the definition of %s", r.Name)
	}
	return reading.TypeOf(sub), nil
}

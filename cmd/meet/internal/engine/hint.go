// A program that has no ML shapes may still have rank-2 typings, and then the
// first error says so. An error about refinements gets no such hint: the rank-2
// engines would accept that program only by not looking at them.

package engine

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// hintSteps bounds the work that goes into a hint.
const hintSteps = 20_000_000

// withHint returns err, naming an engine that types p if it is one of shapes.
func withHint(ctx context.Context, o Options, p *term.Program, err error) error {
	errs := term.Errors(err)
	if errs == nil || errs[0].Kind != term.TypeError && errs[0].Kind != term.UnsupportedError {
		return err
	}
	// Another engine would only leave a misspelt name free, or one that lacks its rec.
	if first := errs[0]; first.Code == term.UnboundName && (first.Suggestion != "" || first.Related != nil) {
		return err
	}
	limits := o.Limits.WithDefaults()
	limits.Steps = min(limits.Steps, hintSteps)
	_, shapeErr := shape.Schemes(ctx, p, ClosedEnv(), limits)
	if !slices.ContainsFunc(term.Errors(shapeErr), func(e *term.Error) bool { return e.Span == errs[0].Span }) {
		return err
	}
	for _, e := range []*Engine{Rank2, Gradual} {
		if free, ok := e.types(ctx, limits, p); ok {
			first := *errs[0]
			first.Message += "; meet infer --engine " + e.Name + " types this program" + leavingFree(free)
			return append(term.ErrorList{&first}, errs[1:]...)
		}
	}
	return err
}

// types reports whether e types p, and which names it then leaves free.
func (e *Engine) types(ctx context.Context, limits term.Limits, p *term.Program) (free []string, ok bool) {
	bindings, err := e.Infer(ctx, Options{Limits: limits}, p)
	if err != nil {
		return nil, false
	}
	contexts := map[string]types.Type{}
	for _, b := range bindings {
		typings, _ := b.Typings(ctx)
		if len(typings) == 0 {
			return nil, false
		}
		maps.Copy(contexts, typings[0].Context)
	}
	return slices.Sorted(maps.Keys(contexts)), true
}

func leavingFree(names []string) string {
	const most = 3
	switch {
	case len(names) == 0:
		return ""
	case len(names) > most:
		names = append(names[:most], "others")
	}
	return ", leaving " + strings.Join(names, ", ") + " free"
}

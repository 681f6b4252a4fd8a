package engine

import (
	"context"

	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/term"
)

// A Question holds the options that only verification has.
type Question struct {
	ProveOnly bool
	Entries   []string
}

// Check asks whether p can fail.
func Check(ctx context.Context, o Options, q Question, p *term.Program) (*liquid.Report, error) {
	config := o.liquid()
	config.ProveOnly, config.Entries = q.ProveOnly, q.Entries
	report, err := config.Verify(ctx, p)
	return report, withHint(ctx, o, p, err)
}

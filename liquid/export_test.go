package liquid

import (
	"context"

	"github.com/meettypes/meet/liquid/internal/prove"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
)

// Proves is Verify without the search for a failure, which would hide a false
// proof. If mislead is not nil, it wraps the search's solver, and not the checker's.
func (c Config) Proves(ctx context.Context, p *term.Program, mislead func(smt.Solver) smt.Solver) bool {
	info, errs := c.shapes(ctx, p)
	var outcome prove.Outcome
	return len(errs) == 0 && c.prove(ctx, p, info, func(prover *prove.Prover) {
		if mislead != nil {
			prover.Session.Solver = mislead(prover.Session.Solver)
		}
		prover.Verify(&outcome, func(int) bool { return false })
	}) == nil && outcome.Proof != nil
}

// Edited returns a copy of the proof, with each declaration and its steps changed by edit.
func (p *Proof) Edited(edit func(entry int, decl term.Decl, steps []refine.Step) (term.Decl, []refine.Step)) *Proof {
	edited := *p
	edited.entries = nil
	for i, e := range p.entries {
		e.Decl, e.Steps = edit(i, e.Decl, append([]refine.Step(nil), e.Steps...))
		edited.entries = append(edited.entries, e)
	}
	return &edited
}

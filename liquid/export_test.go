package liquid

import (
	"context"
	"slices"

	"github.com/meettypes/meet/liquid/internal/prove"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/liquid/internal/refute"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
)

// Refutes is Verify without the search for a proof. It returns the failure that the
// evaluator has shown within some work, or nil.
func (c Config) Refutes(ctx context.Context, p *term.Program, work int) *term.Error {
	s, errs := c.survey(ctx, p)
	if len(errs) > 0 {
		return nil
	}
	search := refute.New(s.written, s.Entries, c.Limits, c.factory(searchWork), c.Primitives)
	defer search.Close()
	if found, _ := search.Run(ctx, work); found != nil {
		return found.Failure
	}
	return nil
}

// Proves is Verify without the search for a failure, which would hide a false
// proof. If mislead is not nil, it wraps the search's solver, and not the checker's.
func (c Config) Proves(ctx context.Context, p *term.Program, mislead func(smt.Solver) smt.Solver) bool {
	s, errs := c.survey(ctx, p)
	c.Entries = s.Called
	var outcome prove.Outcome
	return len(errs) == 0 && c.prove(ctx, s.shaped, func(prover *prove.Prover) {
		if mislead != nil {
			prover.Session.Solver = mislead(prover.Session.Solver)
		}
		prover.Verify(&outcome, func(int) bool { return false })
	}) == nil && outcome.Proof != nil
}

// Edited returns a copy of the proof, with the steps of each entry changed by edit.
func (p *Proof) Edited(edit func(steps []refine.Step) []refine.Step) *Proof {
	edited := *p
	edited.entries = slices.Clone(p.entries)
	for i, e := range p.entries {
		edited.entries[i].Steps = edit(slices.Clone(e.Steps))
	}
	return &edited
}

// For returns the proof's steps as those of another program, whose own declarations
// are in the same places.
func (p *Proof) For(ctx context.Context, other *term.Program) *Proof {
	moved := *p
	moved.shaped, _ = p.config.shapes(ctx, other)
	moved.entries = nil
	own := slices.DeleteFunc(slices.Clone(p.entries), func(e prove.Entry) bool { return e.Decl != nil && e.Decl.Library })
	for _, decl := range moved.program.Decls {
		e := prove.Entry{Decl: decl}
		if !decl.Library && len(own) > 0 {
			e.Steps, own = own[0].Steps, own[1:]
		}
		moved.entries = append(moved.entries, e)
	}
	for _, e := range own {
		if e.Called.Name != nil {
			e.Called.Name = moved.program.Lookup(e.Called.Name.Name)
			e.Called.Shape = moved.info.TypeOfBinder(e.Called.Name)
			moved.entries = append(moved.entries, e)
		}
	}
	return &moved
}

// Shapes returns the errors that keep a program from having shapes.
func (c Config) Shapes(ctx context.Context, p *term.Program) error {
	_, errs := c.shapes(ctx, p)
	return errs.Err()
}

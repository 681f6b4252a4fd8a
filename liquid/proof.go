package liquid

import (
	"context"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/liquid/internal/generate"
	"github.com/meettypes/meet/liquid/internal/horn"
	"github.com/meettypes/meet/liquid/internal/kernel"
	"github.com/meettypes/meet/liquid/internal/measure"
	"github.com/meettypes/meet/liquid/internal/prove"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
)

// A Proof is a derivation that the checker has accepted. It is safe for concurrent use.
type Proof struct {
	config Config
	shaped
	qualifiers []*smt.Term
	entries    []prove.Entry
	arms       []generate.NamedArm
	parts      *parts
}

// Proof returns the derivation of the result's program, up to its declaration.
func (r *Result) Proof() *Proof {
	if r == nil || r.proof == nil {
		return nil
	}
	proof := *r.proof
	if r.entry >= 0 {
		proof.entries = proof.entries[:r.entry+1]
	}
	return &proof
}

// source returns the declaration of an entry, or nil.
func (p *Proof) source(entry int) term.Decl {
	if d := p.entries[entry].Decl; d != nil && !d.Library {
		return d.Source
	}
	return nil
}

// Check has the checker go through a proof again, with c's solver. So a proof that
// the built-in solver found can be confirmed by another. The error is a
// [*term.Error], of kind [term.UnprovedError] if the proof is rejected.
func (c Config) Check(ctx context.Context, p *Proof) error {
	return c.replay(ctx, p, func(*kernel.Checker, int) {}, func(*horn.Session) {})
}

// trees checks a proof, and passes use the trees of its entries from the given one on.
func (c Config) trees(ctx context.Context, p *Proof, from int, use func(*horn.Session, []*kernel.Node)) error {
	var roots []*kernel.Node
	return c.replay(ctx, p, func(checker *kernel.Checker, entry int) {
		if entry >= from {
			checker.Root = new(kernel.Node)
			roots = append(roots, checker.Root)
		}
	}, func(session *horn.Session) { use(session, roots) })
}

// replay checks a proof. It calls before ahead of each entry and once after the
// last, and then passes the solver on to use.
func (c Config) replay(ctx context.Context, p *Proof, before func(*kernel.Checker, int), use func(*horn.Session)) (err error) {
	if p == nil || p.info == nil {
		return term.Errorf(term.UnprovedError, term.Span{}, "there is no proof")
	}
	defer budget.Catch(&err)
	solver := c.start(ctx, 0)
	defer solver.Close()
	b := budget.New(ctx, c.Limits)
	theory := p.theory.Again(refine.NewReader(b, p.program), func(t *measure.Theory) measure.Prover {
		solver = t.Solver(solver)
		return kernel.Implication(b, solver)
	})
	if theory == nil {
		return term.Errorf(term.UnprovedError, term.Span{}, "the checker rejects a fact about a measure")
	}
	checker, release := prove.NewChecker(b, p.program, theory, solver)
	for i, entry := range p.entries {
		*b = *budget.New(ctx, c.Limits)
		before(checker, i)
		entry.Check(checker)
	}
	before(checker, len(p.entries))
	release()
	b = budget.New(ctx, c.Limits)
	use(&horn.Session{Budget: b, Solver: solver, Limit: b.Limits.SolverWork})
	return nil
}

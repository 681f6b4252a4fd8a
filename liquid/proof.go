package liquid

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/refine"
	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/liquid/internal/generate"
	"github.com/meettypes/meet/liquid/internal/horn"
	"github.com/meettypes/meet/liquid/internal/kernel"
	"github.com/meettypes/meet/liquid/internal/prove"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A Proof is a derivation that the checker has accepted. It is safe for concurrent use.
type Proof struct {
	config     Config
	info       *shape.Info
	qualifiers []*smt.Term
	entries    []prove.Entry
	arms       []generate.NamedArm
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

// Check has the checker go through a proof again, with c's solver. So a proof that
// the built-in solver found can be confirmed by another. The error is a
// [*term.Error], of kind [term.UnprovedError] if the proof is rejected.
func (c Config) Check(ctx context.Context, p *Proof) error {
	return c.replay(ctx, p, math.MaxInt, func(*budget.Budget, *horn.Session, []*kernel.Node) {})
}

// replay checks a proof, and passes use the trees of its entries from the given one on.
func (c Config) replay(ctx context.Context, p *Proof, from int, use func(*budget.Budget, *horn.Session, []*kernel.Node)) (err error) {
	if p == nil || p.info == nil {
		return term.Errorf(term.UnprovedError, term.Span{}, "there is no proof")
	}
	defer budget.Catch(&err)
	solver := c.start(ctx)
	defer solver.Close()
	b := new(budget.Budget)
	checker, release := prove.NewChecker(b, p.config.Env, solver)
	var roots []*kernel.Node
	for i, entry := range p.entries {
		if *b = *budget.New(ctx, c.Limits); i >= from {
			checker.Root = new(kernel.Node)
			roots = append(roots, checker.Root)
		}
		entry.Check(checker)
	}
	release()
	b = budget.New(ctx, c.Limits)
	use(b, &horn.Session{Budget: b, Solver: solver, Limit: b.Limits.SolverWork}, roots)
	return nil
}

// Types returns the types that made the proof: each signature, and the arms that
// each recursive function was given, one Result for each. Other functions are
// typed at each call, by their bodies.
//
// An arm may mention values that only the caller can name. If every call passes
// the same function or list for some parameter, the arm leaves it out and Name
// says so, as in "steps, with f = fun a -> a + 2".
func (p *Proof) Types(ctx context.Context) (results []*Result, err error) {
	if p == nil {
		return nil, nil
	}
	defer budget.Catch(&err)
	b := budget.New(ctx, p.config.Limits)
	add := func(name string, at term.Span, t types.Type) {
		b.Poll()
		results = append(results, &Result{Name: name, Span: at, Typing: types.Typing{Type: t}, proof: p, entry: -1})
	}
	for _, entry := range p.entries {
		if s, ok := entry.Decl.(*term.Signature); ok {
			add(s.Name, s.Span, s.Type)
		}
	}
	var exporter refine.Exporter
	for _, arm := range p.arms {
		name := []string{arm.Name}
		for _, static := range arm.Statics {
			if static.Name = orBlank(static.Name); static.Code != nil {
				name = append(name, "with "+static.Name+" = "+term.Abbreviate(static.Code, 40))
			} else {
				name = append(name, "with "+static.Name+" fixed")
			}
		}
		add(strings.Join(name, ", "), arm.Span, exporter.Type(arm.Type))
	}
	return slices.CompactFunc(results, func(a, b *Result) bool {
		return a.Name == b.Name && a.Span == b.Span && types.Equal(a.Typing.Type, b.Typing.Type)
	}), nil
}

func orBlank(name string) string {
	if name == "" {
		return "_"
	}
	return name
}

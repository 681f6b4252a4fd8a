package liquid

import (
	"context"

	"github.com/meettypes/meet/liquid/internal/arms"
	"github.com/meettypes/meet/liquid/internal/prove"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A Result is the type of a term or of a top-level name. It is safe for concurrent use.
type Result struct {
	// Name is [term.Anonymous] for a bare term.
	Name string
	Span term.Span
	// Typing has an empty context. Its arms are the [types.Members] of its type,
	// whose refinements may mention earlier top-level names.
	Typing types.Typing
	// CutShort says that the search for arms ran out of work. The type is sound,
	// but there may be a stronger one.
	CutShort bool

	proof *Proof
	entry int // of the declaration, or -1 for all of them
}

// Infer returns the type of a closed term. The error is a [*term.Error].
func (c Config) Infer(ctx context.Context, t term.Term) (*Result, error) {
	if err := term.ValidateStructure(ctx, &term.Program{Decls: []term.Decl{&term.Expression{Term: t}}}, c.Limits); err != nil {
		return nil, term.Errors(err)[0]
	}
	results, err := c.InferProgram(ctx, &term.Program{Decls: []term.Decl{&term.Expression{Span: t.Location(), Term: t}}})
	if err != nil {
		return nil, term.Errors(err)[0]
	}
	return results[0], nil
}

// InferProgram returns the types of a program's names and bare expressions, in
// order. If some have none, it returns the others too, with a [term.ErrorList].
// Errors of shape come instead of all results and other errors.
func (c Config) InferProgram(ctx context.Context, p *term.Program) ([]*Result, error) {
	s, errs := c.shapes(ctx, p)
	if len(errs) > 0 {
		return nil, errs
	}
	var results []*Result
	proof := &Proof{config: c, shaped: s}
	if err := c.prove(ctx, s, func(prover *prove.Prover) {
		_, declared := c.qualifiers(s.program)
		inferrer := arms.New(prover, c.Paper, !declared)
		for i, decl := range s.program.Decls {
			typed, err := inferrer.Declare(decl, i < len(s.program.Decls)-1)
			if proof.entries = inferrer.Entries; err != nil {
				errs = append(errs, err)
			}
			for _, t := range typed {
				results = append(results, &Result{
					Name: t.Binder.Name, Span: t.Node.Location(), Typing: types.Typing{Type: t.Type}, CutShort: t.CutShort,
					proof: proof, entry: len(proof.entries) - 1,
				})
			}
		}
	}); err != nil {
		errs = append(errs, err)
	}
	proof.qualifiers, _ = c.qualifiers(s.program)
	return results, errs.Err()
}

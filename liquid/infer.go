package liquid

import (
	"cmp"
	"context"
	"slices"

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

	proof  *Proof
	entry  int  // of the declaration, or -1 for all of them
	opaque bool // see [arms.Typed]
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
// A definition that uses a name without an ML type has no type, and no error.
func (c Config) InferProgram(ctx context.Context, p *term.Program) ([]*Result, error) {
	inferred := c.infer(ctx, p, true)
	return inferred.results, inferred.errs.Err()
}

// An inference is what is found of a whole program.
type inference struct {
	*Proof
	results []*Result
	errs    term.ErrorList
	// unfolds is set if some function's code was tried where its type said too little.
	unfolds bool
	// matrices is set if the rows of some top-level array could be given a length.
	matrices bool
}

// infer types a program. If fair is set, no definition may take all the time that is left.
func (c Config) infer(ctx context.Context, p *term.Program, fair bool) inference {
	s, errs := c.shapes(ctx, p)
	in := c.inferShaped(ctx, s, errs, fair, false)
	if in.matrices && len(in.errs) > len(errs) && ctx.Err() == nil { // a later definition may store a row of another length
		if jagged := c.inferShaped(ctx, s, errs, fair, true); len(jagged.errs) < len(in.errs) && ctx.Err() == nil {
			jagged.matrices = true
			return jagged
		}
	}
	return in
}

func (c Config) inferShaped(ctx context.Context, s shaped, errs term.ErrorList, fair, jagged bool) inference {
	in := inference{Proof: &Proof{config: c, shaped: s, parts: new(parts)}, errs: slices.Clone(errs)}
	if s.faulty == nil {
		return in
	}
	var declared bool
	in.qualifiers, declared = c.qualifiers(s.program)
	if err := c.prove(ctx, s, func(prover *prove.Prover) {
		inferrer := arms.New(prover, c.Paper, !declared)
		inferrer.Jagged = jagged
		for i, decl := range s.program.Decls {
			if s.faulty[decl] {
				inferrer.Skip(decl)
				continue
			}
			typed, err := inferrer.Declare(decl, fair && i < len(s.program.Decls)-1)
			in.entries, in.unfolds, in.matrices = inferrer.Entries, inferrer.Unfolds, inferrer.Matrices
			if err != nil {
				in.errs, in.blamed[err] = append(in.errs, err), decl
			}
			for _, t := range typed {
				t.Type = s.shownFor(t.Binder, t.Type)
				if t.Type == nil {
					continue
				}
				in.results = append(in.results, &Result{
					Name: t.Binder.Name, Span: t.Node.Location(), Typing: types.Typing{Type: t.Type}, CutShort: t.CutShort,
					proof: in.Proof, entry: len(in.entries) - 1, opaque: t.Opaque,
				})
			}
		}
	}); err != nil {
		in.errs = append(in.errs, err)
	}
	if len(errs) > 0 { // they are of two passes
		slices.SortStableFunc(in.errs, func(a, b *term.Error) int { return inOrder(a.Span, b.Span) })
	}
	return in
}

func inOrder(a, b term.Span) int {
	return cmp.Or(cmp.Compare(a.Start.Line, b.Start.Line), cmp.Compare(a.Start.Column, b.Start.Column))
}

package liquid

import (
	"context"
	"math"
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/liquid/internal/prove"
	"github.com/meettypes/meet/liquid/internal/refute"
	"github.com/meettypes/meet/liquid/internal/survey"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
)

// A Verdict says whether a program can fail.
type Verdict uint8

// The verdicts.
const (
	Unknown Verdict = iota // neither a proof nor a failure was found
	Safe                   // the checker has accepted a proof
	Unsafe                 // the evaluator has replayed a failure
)

func (v Verdict) String() string {
	switch v {
	case Safe:
		return "safe"
	case Unsafe:
		return "unsafe"
	}
	return "unknown"
}

// A Report is the outcome of [Config.Verify].
type Report struct {
	Verdict Verdict
	// Entry is the function that an unsafe run calls, and Input has its arguments.
	// Both are empty if the definitions fail before that. Reads has, in order, the
	// results of read_int, read_line, Random and the externals that have no
	// implementation. [Config.Replay] repeats the run.
	Entry        string
	Input, Reads []eval.Value
	// Monitored is set if the evaluator alone cannot show the failure, because it is
	// a broken refinement or rests on an external. [Config.Run] can.
	Monitored bool
	// Diagnostics has the failure of an unsafe program. For an unknown one it has
	// the obligations that were not proved, or the limit that was reached.
	Diagnostics term.ErrorList
	// Proof is nil unless the program is safe.
	Proof *Proof
	// Warnings says what the verdict does not cover: a function that no run reaches,
	// a signature that admits no argument, or a program with nothing to check.
	Warnings term.ErrorList
}

// Verify asks whether a program can fail, by an uncaught exception or a broken
// refinement. The program runs its definitions in order, and then one entry, on
// any arguments that its signature and annotations admit. The entries are
// [Config.Entries], or else main if that is a function. Every signature must hold
// too, and so must the refinements written on a top-level function that nothing calls.
//
// The error is a [term.ErrorList] for a program that is malformed or has no shapes,
// for an entry that is no function, or for a solver that fails. A limit or the end
// of ctx gives [Unknown].
func (c Config) Verify(ctx context.Context, p *term.Program) (*Report, error) {
	s, errs := c.survey(ctx, p)
	if len(errs) == 1 && errs[0].Kind == term.LimitError {
		return &Report{Diagnostics: errs}, nil
	} else if len(errs) > 0 {
		return nil, errs
	}
	if slices.ContainsFunc(s.Entries, takesNothing) {
		return nil, s.mlErrors
	}
	c.Entries, s.Entries = s.Called, slices.DeleteFunc(s.Entries, takesSeveral)
	search := refute.New(s.written, s.Entries, c.Limits, c.factory(searchWork), c.Primitives)
	defer search.Close()
	var outcome prove.Outcome
	var found *refute.Counterexample
	err := c.prove(ctx, s.shaped, func(prover *prove.Prover) {
		prover.Annotated = s.Annotated
		prover.Session.Limit = math.MaxInt / 2 // each attempt has its own share
		prover.Verify(&outcome, func(work int) bool {
			if c.ProveOnly || search.Exhausted() {
				return false
			}
			if len(outcome.Failures) > 0 && len(s.Entries) > fewEntries {
				s.Entries = s.Around(s.written, places(outcome.Failures))
				search.Narrow(s.Entries)
			}
			var err error
			found, err = search.Run(ctx, work)
			if err != nil {
				budget.Abort(term.Errors(err)[0])
			}
			return found != nil
		})
	})
	report := &Report{Warnings: s.Warnings}
	switch {
	case err != nil && err.Kind != term.LimitError:
		return nil, term.ErrorList{err}
	case found != nil:
		report.Verdict, report.Diagnostics = Unsafe, term.ErrorList{found.Failure}
		report.Entry, report.Input, report.Reads, report.Monitored = found.Entry, found.Input, found.Reads, found.Monitored
	case outcome.Proof != nil:
		qualifiers, _ := c.qualifiers(s.program)
		report.Verdict = Safe
		report.Proof = &Proof{config: c, parts: new(parts), shaped: s.shaped, qualifiers: qualifiers, entries: outcome.Proof, arms: outcome.Arms}
	case err != nil:
		outcome.Limit = nil
		report.Diagnostics = append(term.ErrorList{err}, outcome.Diagnostics()...)
	default:
		report.Diagnostics = outcome.Diagnostics()
	}
	return report, nil
}

// With more entries than fewEntries, the search keeps to those at which a proof failed.
const fewEntries = 16

func places(failures []prove.Failure) (spans []term.Span) {
	for _, f := range failures {
		spans = append(spans, f.Error(term.UnprovedError).Span)
	}
	return spans
}

// A subject is a well-typed program, with its entries.
type subject struct {
	shaped
	survey.Survey
}

func (c Config) survey(ctx context.Context, p *term.Program) (s subject, errs term.ErrorList) {
	s.shaped, errs = c.shapes(ctx, p)
	if len(errs) > 0 {
		return s, errs
	}
	b := budget.New(ctx, c.Limits)
	if err := b.Try(func() { s.Survey = survey.Take(b, s.written, s.shapeOfName, c.Entries) }); err != nil {
		return s, term.ErrorList{err}
	}
	return s, nil
}

package liquid

import (
	"context"
	"math"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/liquid/internal/prove"
	"github.com/meettypes/meet/liquid/internal/refute"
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
	// Input holds main's arguments in an unsafe run, and Reads the results of
	// read_int and Random in order, for [eval.Replay].
	Input, Reads []eval.Value
	// Diagnostics has the failure of an unsafe program. For an unknown one it has
	// the obligations that were not proved, or the limit that was reached.
	Diagnostics term.ErrorList
	// Proof is nil unless the program is safe.
	Proof *Proof
}

// Verify asks whether a program can fail. The program runs its definitions in
// order, and then main, if that is a function, on any arguments that its
// signature admits. Every signature must hold, too.
//
// The error is a [term.ErrorList] for a program that is malformed or has no
// shapes, or for a solver that fails. A limit or the end of ctx gives [Unknown].
func (c Config) Verify(ctx context.Context, p *term.Program) (*Report, error) {
	info, errs := c.shapes(ctx, p)
	if len(errs) == 1 && errs[0].Kind == term.LimitError {
		return &Report{Diagnostics: errs}, nil
	} else if len(errs) > 0 {
		return nil, errs
	}
	search := refute.New(p, info, c.Env, c.Limits, c.factory(searchWork), c.Primitives)
	defer search.Close()
	var outcome prove.Outcome
	var found *refute.Counterexample
	err := c.prove(ctx, p, info, func(prover *prove.Prover) {
		prover.Session.Limit = math.MaxInt / 2 // each attempt has its own share
		prover.Verify(&outcome, func(work int) bool {
			if !c.ProveOnly && !search.Exhausted() {
				var err error
				if found, err = search.Run(ctx, work); err != nil {
					budget.Abort(term.Errors(err)[0])
				}
			}
			return found != nil
		})
	})
	switch {
	case err != nil && err.Kind != term.LimitError:
		return nil, term.ErrorList{err}
	case found != nil:
		return &Report{Verdict: Unsafe, Input: found.Input, Reads: found.Reads, Diagnostics: term.ErrorList{found.Failure}}, nil
	case outcome.Proof != nil:
		qualifiers, _ := c.qualifiers(p)
		return &Report{Verdict: Safe, Proof: &Proof{config: c, info: info, qualifiers: qualifiers, entries: outcome.Proof, arms: outcome.Arms}}, nil
	}
	report := &Report{}
	if err == nil && len(outcome.Failures) == 0 {
		err = outcome.Limit
	}
	if err != nil {
		report.Diagnostics = term.ErrorList{err}
	}
	for _, f := range outcome.Failures {
		report.Diagnostics = append(report.Diagnostics, f.Error(term.UnprovedError))
	}
	return report, nil
}

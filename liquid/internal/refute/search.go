// The search gives each turn to the strategy that has had the least of its
// share. Work is counted and never timed, and no choice depends on how the
// caller divides it between calls, so the result is the same under any load.

package refute

import (
	"context"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/monitor"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
)

// A Counterexample is an input on which the evaluator has seen a program fail.
type Counterexample struct {
	// Entry is given Input. Both are empty if the program fails before that.
	Entry string
	Input []eval.Value
	// Reads holds what was read, and what externals returned, for [eval.Replay].
	Reads []eval.Value
	// Monitored is set if only a run with the monitor shows the failure.
	Monitored bool
	// Failure has the position, and the calls that led there as related spans.
	Failure *term.Error
}

// A Search looks for a counterexample, a little at a time. One goroutine uses it.
type Search struct {
	program *core.Program
	entries []monitor.Entry
	config  eval.Config
	solver  lazySolver

	// These are nil until the first Run.
	runner   *runner
	paths    *explorer
	accounts []account

	granted int
	found   *Counterexample
}

// A strategy proposes inputs, and runs them.
type strategy interface {
	// ready reports whether there is a step to take.
	ready() bool
	// step runs the program at most once.
	step(ctx context.Context) error
}

// An account holds the work that a strategy has done.
type account struct {
	strategy
	share, spent int
}

// New returns a search of a well-typed program. It does no work, and starts a
// solver only when it first needs one. With a nil solver it does without. The
// primitives, which it calls many times, implement those of the Env and the
// program's externals. A run that reaches one of the Env's without an
// implementation shows nothing.
func New(p *core.Program, entries []monitor.Entry, limits term.Limits, solver smt.Factory, primitives map[string]eval.Primitive) *Search {
	config := eval.Config{Env: p.Env, Limits: limits.WithDefaults(), Primitives: primitives, CallDepth: maxCallDepth}
	return &Search{program: p, entries: entries, config: config, solver: lazySolver{start: solver}}
}

// Narrow begins the search again with fewer entries, unless they are as many.
func (s *Search) Narrow(entries []monitor.Entry) {
	if len(entries) < len(s.entries) {
		s.entries, s.runner, s.granted = entries, nil, 0
	}
}

// maxCallDepth keeps a runaway recursion to some tens of megabytes.
const maxCallDepth = 1 << 18

// Run goes on with the search for the given work, in units of about 100 ns, and
// returns nil if it finds nothing. It finishes the run of the program that it
// has begun, and takes the excess from the next call. An error is a
// [*term.Error], for the context's end, a broken solver or a malformed program.
func (s *Search) Run(ctx context.Context, work int) (*Counterexample, error) {
	if s.runner == nil {
		if err := s.start(ctx); err != nil {
			return nil, err
		}
	}
	const plenty = 1 << 30
	s.granted = max(s.granted, s.granted+min(work, plenty))
	for s.found == nil {
		var err error
		switch {
		case ctx.Err() != nil:
			return nil, budget.Cancelled(term.Span{}, ctx.Err())
		case s.runner.failing != nil:
			s.found, err = s.confirm(ctx)
		case s.runner.work >= s.granted || s.Exhausted():
			return nil, nil
		default:
			err = s.turn(ctx)
		}
		if err != nil && ctx.Err() == nil {
			return nil, err
		}
	}
	return s.found, nil
}

func (s *Search) start(ctx context.Context) error {
	r, err := newRunner(ctx, s.program, s.entries, s.config)
	if err != nil {
		return err
	}
	s.runner, s.paths = r, newExplorer(r, &s.solver)
	s.accounts = []account{
		{strategy: s.paths, share: 3},
		{strategy: &enumerator{runner: r}, share: 2},
		{strategy: newSampler(r), share: 2},
		{strategy: &bisector{runner: r}, share: 2},
		{strategy: &r.patience, share: 2},
	}
	return nil
}

func (s *Search) turn(ctx context.Context) error {
	var next *account
	for i := range s.accounts {
		if a := &s.accounts[i]; a.ready() && (next == nil || a.spent/a.share < next.spent/next.share) {
			next = a
		}
	}
	before := s.runner.work
	s.runner.work++
	err := next.step(ctx)
	next.spent += s.runner.work - before
	return err
}

// Exhausted reports whether more work is of no use: there is a counterexample,
// or every path that the search can reach has been run. It is no proof of safety.
func (s *Search) Exhausted() bool {
	if s.runner == nil {
		return false
	}
	r := s.runner
	return s.found != nil || r.failing == nil && (s.paths.complete() || r.closed && !r.patience.ready())
}

// Close releases the solver.
func (s *Search) Close() { s.solver.close() }

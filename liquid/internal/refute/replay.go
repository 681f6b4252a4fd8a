// A failure in the search is only a candidate. Its input is first made small, and
// is then run again without proxies or watchers. Unless the
// failure needs the monitor, it must also show in a fresh evaluator that has the
// program as it was written.

package refute

import (
	"context"
	"errors"

	"github.com/meettypes/meet/liquid/internal/monitor"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
)

// confirm returns the counterexample of the failing trial, or nil if the program
// does not fail on it after all, as when a host's primitive has a memory.
func (s *Search) confirm(ctx context.Context) (*Counterexample, error) {
	r, candidate := s.runner, s.runner.failing
	r.cuts = &cuts{dropped: map[variable]bool{}, hoisted: map[variable]variable{}}
	defer func() { r.cuts = nil }()
	r.failing = r.shrink(ctx, r.failing)
	steps := min(2*r.failing.steps+firstLevel, r.config.Limits.Steps)
	// A run may write to its arguments, so each use needs its own.
	fresh := func() *trial { return r.prepare(r.failing.changed(nil), nil) }
	reported, plain, monitored := fresh(), fresh(), fresh()
	monitored.recorded, r.monitor.Quiet = true, false
	_, err := r.monitor.Run(ctx, r.machine, steps, monitored.entry, monitored.args)
	r.monitor.Quiet = true
	failure, _ := errors.AsType[*term.Error](err)
	if r.monitor.Fails(failure) {
		c := &Counterexample{Reads: monitored.reads, Failure: failure, Monitored: true}
		if r.monitor.Entered() {
			c.Entry, c.Input = r.entries[reported.entry].Name, reported.args
		}
		if monitored.counts[answers] > 0 || s.replayPlainly(ctx, c, plain.args, steps) {
			return c, nil
		}
	}
	r.failing = nil
	if ctx.Err() != nil { // the next call goes on from here
		r.failing = candidate
	}
	return nil, nil
}

// replayPlainly runs a counterexample without the monitor, and reports whether it
// stands. If that run fails too, its failure is the one to show, since any
// evaluator can replay it.
func (s *Search) replayPlainly(ctx context.Context, c *Counterexample, args []eval.Value, steps int) bool {
	p, config, broken := s.program.Source, s.config, c.Failure.Code == term.BrokenRefinement
	if c.Entry == "" {
		args = nil
	}
	config.Input, config.Limits.Steps = eval.Replay(c.Reads...), steps
	_, err := config.Run(ctx, monitor.Entering(p, c.Entry), args...)
	failure, _ := errors.AsType[*term.Error](err)
	if !s.runner.monitor.Fails(failure) {
		return broken || failure != nil && failure.Kind == term.UnsupportedError // an external has no implementation
	}
	if broken {
		failure.Related = append(failure.Related, term.Related{Span: c.Failure.Span, Message: "before that, " + c.Failure.Message})
	}
	c.Failure, c.Monitored = failure, false
	return true
}

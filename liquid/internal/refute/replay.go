// A failure in the harness is only a candidate. Its input is first made small,
// one value at a time, and is then given to a fresh evaluator with the program as
// it was written.

package refute

import (
	"context"
	"errors"
	"math/big"

	"github.com/meettypes/meet/term"
)

// shrinkWork is the work allowed for shrinking, beyond a few runs of the candidate.
const shrinkWork = 10_000

// confirm returns the counterexample of the failing trial, or nil if the program
// does not fail on it after all, as when a host's primitive has a memory.
func (s *Search) confirm(ctx context.Context) (*Counterexample, error) {
	r := s.runner
	r.failing = r.shrink(ctx, r.failing)
	// A run may write to its arrays, so each use needs its own arguments.
	replayed, reported := r.prepare(r.failing.changed(nil), nil), r.prepare(r.failing.changed(nil), nil)
	if r.failing.phase == defining {
		replayed.args, reported.args = nil, nil
	}
	config := s.config
	config.Input = replayed.read
	machine, err := config.Load(ctx, s.program)
	if err != nil {
		return nil, err
	}
	_, err = machine.Run(ctx, min(2*r.failing.steps+firstLevel, config.Limits.Steps), replayed.args...)
	failure, ok := errors.AsType[*term.Error](err)
	if ok && failure.Kind == term.FailureError && r.admits(ctx, r.failing) {
		return &Counterexample{Input: reported.args, Reads: replayed.reads, Failure: failure}, nil
	}
	if ctx.Err() == nil {
		r.failing = nil
	}
	return nil, nil
}

// admits runs a failing trial again without proxies or watchers, so that the
// admission of its input rests on the plain evaluator too.
func (r *runner) admits(ctx context.Context, t *trial) bool {
	again := r.run(ctx, t.changed(nil), 2*t.steps+firstLevel)
	return again.outcome == failed && again.phase == t.phase
}

// shrink returns a failing trial whose values are no further from 0 than t's.
func (r *runner) shrink(ctx context.Context, t *trial) *trial {
	steps := 2*t.steps + firstLevel
	limit := r.work + shrinkWork + min(32*t.steps/stepsPerUnit, 100*shrinkWork)
	spare := func() bool { return r.work < limit && ctx.Err() == nil }
	fails := func(v variable, n *big.Int) bool {
		next := r.run(ctx, t.with(v, n), steps)
		if next.outcome != failed || len(next.slots) > len(t.slots) {
			return false
		}
		t = next
		return true
	}
	for again := true; again; {
		before := t
		for i := 0; i < len(t.slots) && spare(); i++ {
			v := t.slots[i].variable
			bad, good := t.values[v].BigInt(), zero
			if bad.Sign() == 0 || fails(v, zero) {
				continue
			}
			for spare() {
				middle := sum(good, bad)
				if middle.Quo(middle, big.NewInt(2)); middle.Cmp(good) == 0 {
					break
				}
				if fails(v, middle) {
					bad = middle
				} else {
					good = middle
				}
			}
		}
		again = t != before
	}
	return t
}

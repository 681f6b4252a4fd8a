// The runner makes every run of the harness, for whichever strategy asks, and
// keeps what they share: the work done, the inputs worth a second look, and the
// first failure.

package refute

import (
	"context"
	"errors"
	"math"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
)

// An outcome is how a run ended.
type outcome uint8

const (
	passed     outcome = iota // it ended well, or main did not admit the input
	failed                    // the program failed
	unfinished                // a limit was reached
	stuck                     // a primitive could not be run
)

// The costs of things, in units of work.
const (
	stepsPerUnit = 10
	runCost      = 6
	partCost     = 2
)

type runner struct {
	*harness
	config  eval.Config
	machine *eval.Machine
	current *trial

	work    int
	failing *trial
	// closed is set once a run has ended that used no input, as all others would.
	closed bool
	// notable holds the trials that were the first to take some branch.
	notable  []*trial
	patience patience
}

func newRunner(ctx context.Context, h *harness, config eval.Config) (r *runner, err error) {
	r = &runner{harness: h, config: config}
	r.patience.runner = r
	r.config.Primitives = h.primitives
	r.config.Input = func(ctx context.Context, primitive string, arg eval.Value) (eval.Value, error) {
		return r.current.read(ctx, primitive, arg)
	}
	// The harness is a little deeper than the program, which has been checked.
	r.config.Limits.Depth = 0
	r.machine, err = r.config.Load(ctx, h.program)
	return r, err
}

// prepare builds main's arguments. The trial has none if that cannot be done.
func (r *runner) prepare(from source, tr *tracer) *trial {
	t := &trial{source: from, tracer: tr, values: map[variable]eval.Value{}}
	r.current = t
	b := builder{trial: t, env: r.config.Env, strings: r.strings}
	if t.args = b.all(r.params, arguments, 0); b.failed {
		t.args, t.unmade = nil, true
	}
	r.work += runCost/2 + partCost*t.parts
	return t
}

// finish runs the trial last prepared for at most the given steps. One without
// arguments still runs the top-level definitions.
func (r *runner) finish(ctx context.Context, m *eval.Machine, t *trial, steps int) *trial {
	r.phase = defining
	_, err := m.Run(ctx, min(steps, r.config.Limits.Steps), t.args...)
	t.steps, t.phase = m.Spent(), r.phase
	r.work += runCost/2 + t.steps/stepsPerUnit + partCost*len(t.reads)
	switch e, _ := errors.AsType[*term.Error](err); {
	case e == nil || e.Message == errRejected.Message:
	case e.Kind == term.FailureError && r.phase != admitting:
		t.outcome = failed
		if r.failing == nil {
			r.failing = t
		}
	case e.Kind == term.LimitError:
		t.outcome = unfinished
	default:
		t.outcome = stuck
	}
	r.closed = r.closed || len(t.slots) == 0 && ctx.Err() == nil && (t.outcome != unfinished || t.steps <= steps)
	// A trial may be kept for its input, but not for what the run made of it.
	t.source, t.tracer, t.args, t.reads = nil, nil, nil, nil
	return t
}

// run runs an input in the ordinary way.
func (r *runner) run(ctx context.Context, from source, steps int) *trial {
	return r.finish(ctx, r.machine, r.prepare(from, nil), steps)
}

// maxNotable bounds the memory that notable trials take.
const maxNotable = 4096

func (r *runner) note(t *trial) {
	if len(r.notable) < maxNotable {
		r.notable = append(r.notable, t)
	}
}

// allowance returns the steps for an ordinary run. It grows as the root of the
// work done, so runs get both longer and more numerous, though none may end.
func (r *runner) allowance() int { return 1500 + 16*int(math.Sqrt(float64(r.work))) }

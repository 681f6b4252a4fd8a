// The runner makes every run of the program, for whichever strategy asks, and
// keeps what they share: the work done, the inputs worth a second look, and the
// first failure.

package refute

import (
	"context"
	"errors"
	"math"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/monitor"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
)

// An outcome is how a run ended.
type outcome uint8

const (
	passed     outcome = iota // it ended well, or the input was not admitted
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

// stepsPerDefinition is about what it takes to define a function.
const stepsPerDefinition = 16

type runner struct {
	*catalogue
	monitor *monitor.Monitor
	entries []monitor.Entry
	config  eval.Config
	machine *eval.Machine
	current *trial

	work    int
	failing *trial
	cuts    *cuts // that have been made in the failing input
	// closed is set once every input has been run, as when a run ends that used none.
	closed bool
	// notable holds the trials that were the first to take some branch.
	notable  []*trial
	patience patience
	// setup is the steps that the definitions are sure to take.
	setup int
}

func newRunner(ctx context.Context, p *core.Program, entries []monitor.Entry, config eval.Config) (r *runner, err error) {
	r = &runner{catalogue: newCatalogue(p, len(config.Primitives) > 0), entries: entries, config: config, setup: stepsPerDefinition * len(p.Decls)}
	r.patience.runner = r
	if r.monitor, err = monitor.New(ctx, p, entries, config); err != nil {
		return nil, err
	}
	r.monitor.Answer, r.monitor.Quiet = r.answer, true
	r.config.Input = r.read
	r.machine, err = r.monitor.Load(ctx, r.config)
	return r, err
}

// prepare chooses an entry, and builds its arguments. The trial calls none if that
// cannot be done.
func (r *runner) prepare(from source, tr *tracer) *trial {
	t := &trial{source: from, tracer: tr, cuts: r.cuts, values: map[variable]eval.Value{}, entry: -1}
	r.current = t
	if len(r.entries) > 0 {
		index := t.choose(slot{variable: entered, role: choice}, len(r.entries), eval.IntKind, func(i int) eval.Value { return eval.Int(int64(i)) })
		t.entry = small(index)
		b := builder{trial: t, catalogue: r.catalogue}
		if t.args = b.all(r.entries[t.entry].Params, arguments.part(t.entry), 0); b.failed {
			t.entry, t.args, t.unmade = -1, nil, true
		}
	}
	r.work += runCost/2 + partCost*t.parts
	return t
}

// finish runs the trial last prepared for at most the given steps. One without
// an entry still runs the top-level definitions.
func (r *runner) finish(ctx context.Context, m *eval.Machine, t *trial, steps int) *trial {
	before := t.parts
	_, err := r.monitor.Run(ctx, m, min(steps, r.config.Limits.Steps), t.entry, t.args)
	t.steps, t.entered = m.Spent(), r.monitor.Entered()
	r.work += runCost/2 + t.steps/stepsPerUnit + partCost*(t.parts-before)
	switch e, _ := errors.AsType[*term.Error](err); {
	case r.monitor.Fails(e):
		t.outcome = failed
		if r.failing == nil {
			r.failing = t
		}
	case e == nil || e.Kind == term.FailureError || errors.Is(e, monitor.ErrRejected):
	case e.Kind == term.LimitError:
		t.outcome = unfinished
	default:
		t.outcome = stuck
	}
	r.closed = r.closed || len(t.slots) == 0 && ctx.Err() == nil && (t.outcome != unfinished || t.steps <= steps)
	// A trial may be kept for its input, but not for what the run made of it.
	t.source, t.tracer, t.args = nil, nil, nil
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
func (r *runner) allowance() int { return r.setup + 1500 + 16*int(math.Sqrt(float64(r.work))) }

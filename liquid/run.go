package liquid

import (
	"context"
	"slices"

	"github.com/meettypes/meet/liquid/internal/monitor"
	"github.com/meettypes/meet/liquid/internal/survey"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/types"
)

// Run is [eval.Config.Run] with the program's refinements checked as it goes. The
// named entry takes the place of main, unless it is empty. The Env, the Limits and
// the Primitives are c's, and the rest is run's.
//
// A value that breaks a signature or an annotation is a [term.FailureError] with
// the code [term.BrokenRefinement], which no handler catches. An external that has
// no implementation takes each result from run.Input. An argument or such a result
// that its type does not admit is a [term.IOError], since the program is not at fault.
// A program without shapes is not run, and gives a [term.ErrorList].
func (c Config) Run(ctx context.Context, run eval.Config, p *term.Program, entry string, args ...eval.Value) (eval.Value, error) {
	c.Entries = nil
	if entry != "" {
		c.Entries = []string{entry}
	}
	s, errs := c.survey(ctx, p)
	if len(errs) > 0 {
		return eval.Value{}, errs
	}
	bare := slices.ContainsFunc(p.Decls, func(d term.Decl) bool {
		_, ok := d.(*term.Expression)
		return ok
	})
	var entries []monitor.Entry
	if entry != "" || len(s.Entries) > 0 && s.Entries[0].Name == survey.Main && (len(args) > 0 || !bare) {
		entries = s.Entries[:1]
		if len(args) == 0 && types.Equal(entries[0].Params[0], types.Unit()) {
			args = []eval.Value{eval.Unit()}
		}
	}
	return c.monitored(ctx, run, s, entries, args)
}

// monitored runs the definitions, and then the entry if there is one.
func (c Config) monitored(ctx context.Context, run eval.Config, s subject, entries []monitor.Entry, args []eval.Value) (eval.Value, error) {
	run.Env, run.Limits, run.Primitives = c.Env, c.Limits, c.Primitives
	if run.Input == nil {
		run.Input = eval.NewInput(nil, 0)
	}
	m, err := monitor.New(ctx, s.written, entries, run)
	if err != nil {
		return eval.Value{}, err
	}
	m.Answer = func(external string, _ types.Type) (eval.Value, error) {
		v, err := run.Input(ctx, external, eval.Unit())
		if err != nil {
			return v, &term.Error{Kind: term.IOError, Message: "the external " + external + " has no result: " + err.Error(), Cause: err}
		}
		return v, nil
	}
	machine, err := m.Load(ctx, run)
	if err != nil {
		return eval.Value{}, err
	}
	return m.Run(ctx, machine, 0, 0, args)
}

// Replay repeats the run that makes a report on p unsafe, and returns its failure.
// It leaves the report's values as they are, and discards what the program prints.
func (c Config) Replay(ctx context.Context, p *term.Program, r *Report) error {
	if r == nil || r.Verdict != Unsafe || p == nil {
		return term.Errorf(term.SyntaxError, term.Span{}, "only an unsafe report on a program has a run to replay")
	}
	run := eval.Config{Env: c.Env, Limits: c.Limits, Primitives: c.Primitives, Input: eval.Replay(copies(r.Reads)...)}
	var err error
	if r.Monitored {
		_, err = c.Run(ctx, run, p, r.Entry, copies(r.Input)...)
	} else {
		_, err = run.Run(ctx, monitor.Entering(p, r.Entry), copies(r.Input)...)
	}
	return err
}

// copies returns values that share no state with those of a counterexample, which are trees.
func copies(values []eval.Value) []eval.Value {
	values = slices.Clone(values)
	for i, v := range values {
		switch parts := copies(slices.Collect(v.Elems())); v.Kind() {
		case eval.ArrayKind:
			values[i] = eval.Array(parts...)
		case eval.ListKind:
			values[i] = eval.List(parts...)
		default:
			values[i] = v.With(parts...)
		}
	}
	return values
}

package cli

import (
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/meettypes/meet/cmd/meet/internal/engine"
	"github.com/meettypes/meet/cmd/meet/internal/render"
	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
)

const checkTimeout = 10 * time.Second

// A check says how to check a program, and how to show the verdict.
type check struct {
	engine.Options
	engine.Question
	types   bool
	labeled bool // with the input's name
}

func (a *app) checkCommand() *cobra.Command {
	var how check
	cmd := &cobra.Command{
		Use:   "check FILE... | - | -e TEXT",
		Short: "Prove that a program cannot fail, or find an input on which it does",
		Long: `Check asks whether the definitions, and then main on any arguments, can fail:
by a false assertion, failwith, a zero divisor, an index out of range, an
unmatched pattern or a broken signature.

  safe      an independent checker accepted the proof
  unsafe    the failure was replayed on the input shown
  unknown   neither; the obligation that was not proved is shown`,
		Example: `  meet check -e 'let main n = assert (abs n >= 0)'
  meet check --types examples/signs.ml
  meet check --solver builtin,z3 --timeout 1m *.ml`,
		RunE: func(cmd *cobra.Command, paths []string) error {
			inputs, err := a.inputs(cmd, paths)
			if err != nil {
				return err
			}
			if a.timeout == 0 {
				a.timeout = checkTimeout
			}
			how.Options, how.labeled = a.engineOptions(), len(inputs) > 1
			if !how.labeled {
				a.answerHere(func(r *report) { r.check(how, r.parse(inputs[0])) })
			} else {
				a.answerAll(inputs, func(r *report, in input) { r.check(how, r.parse(in)) })
			}
			return nil
		},
	}
	a.expressionFlag(cmd)
	a.solverFlag(cmd)
	cmd.Flags().BoolVar(&how.types, "types", false, "show the types that make the proof")
	cmd.Flags().BoolVar(&how.ProveOnly, "prove-only", false, "do not search for a failure, so the verdict is safe or unknown")
	a.answerFlags(cmd, "give up on a file after this long; 0 for never (default 10s)")
	return cmd
}

// check gives the verdict on p, which is nil if the input is no program.
func (r *report) check(how check, p *term.Program) {
	outcome := &liquid.Report{Verdict: liquid.Unknown}
	if p != nil {
		if got, err := engine.Check(r.ctx, how.Options, how.Question, p); r.ok(err) {
			outcome = got
			r.ok(outcome.Diagnostics.Err())
		}
	}
	if r.json != nil {
		r.verdictJSON(outcome)
	} else {
		r.verdictText(outcome, how.labeled)
	}
	if how.types && outcome.Proof != nil {
		bindings, err := engine.ProofTypes(r.ctx, outcome.Proof)
		r.ok(err)
		r.list("bindings", func() { r.bindings(bindings) })
	}
}

func written(values []eval.Value) []string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = v.String()
	}
	return texts
}

func (r *report) verdictJSON(outcome *liquid.Report) {
	r.field("file").Text(r.budget.At.File)
	if r.field("verdict").Text(outcome.Verdict.String()); outcome.Verdict == liquid.Unsafe {
		r.field("input").Texts(slices.Values(written(outcome.Input)))
		r.field("reads").Texts(slices.Values(written(outcome.Reads)))
	}
}

func (r *report) verdictText(outcome *liquid.Report, labeled bool) {
	verdict, colour := outcome.Verdict.String(), render.Yellow
	switch {
	case outcome.Verdict == liquid.Safe:
		colour = render.Green
	case outcome.Verdict == liquid.Unsafe:
		colour = render.Red
	case r.exit() != exitNoAnswer: // the question was never reached
		if !labeled {
			return
		}
		verdict, colour = "error", render.Red
	}
	if labeled {
		r.out.WriteString(render.Plain(r.budget.At.File) + ": ")
	}
	r.line(r.out.palette.Paint(colour, verdict))
	if args := written(outcome.Input); len(args) > 0 {
		for i, arg := range args {
			if arg[0] == '-' {
				args[i] = "(" + arg + ")"
			}
		}
		r.line("  input: main ", render.Plain(strings.Join(args, " ")))
	}
	if len(outcome.Reads) > 0 {
		r.line("  reads: ", strings.Join(written(outcome.Reads), ", "))
	}
}

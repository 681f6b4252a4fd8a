package cli

import (
	"cmp"
	"regexp"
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
by a broken refinement or an uncaught exception, such as that of a false
assertion, a zero divisor, an index out of range or an unmatched pattern.
It warns of the functions that no run reaches, since nothing is proved of them.

  safe      an independent checker accepted the proof
  unsafe    the failure was replayed on the input shown
  unknown   neither; the obligation that was not proved is shown`,
		Example: `  meet check -e 'let main n = assert (abs n >= 0)'
  meet check --types examples/signs.ml
  meet check --entry half -e 'let half n = assert (n / 2 <= n)'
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
	cmd.Flags().StringArrayVar(&how.Entries, "entry", nil, "check the function `NAME` in the place of main; repeat for more")
	cmd.Flags().BoolVar(&how.ProveOnly, "prove-only", false, "do not search for a failure, so the verdict is safe or unknown")
	a.answerFlags(cmd, "give up on a file after this long; 0 for never (default 10s)")
	return cmd
}

// check gives the verdict on p, which is nil if the input is no program.
func (r *report) check(how check, p *term.Program) {
	outcome := &liquid.Report{Verdict: liquid.Unknown}
	r.warn(nil)
	if p != nil {
		r.linting(p, func() {
			got, err := engine.Check(r.ctx, how.Options, how.Question, p)
			if r.ok(inFile(term.Errors(err), r.budget.At.File).Err()) {
				outcome = got
				r.ok(outcome.Diagnostics.Err())
				r.warn(inFile(outcome.Warnings, r.budget.At.File))
			}
		})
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

// inFile puts in a file the diagnostics that are about a whole program.
func inFile(errs term.ErrorList, file string) term.ErrorList {
	for _, e := range errs {
		e.Span.File = cmp.Or(e.Span.File, file)
	}
	return errs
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
	r.field("verdict").Text(outcome.Verdict.String())
	if outcome.Verdict == liquid.Unsafe {
		r.field("entry").Text(outcome.Entry)
		r.field("input").Texts(slices.Values(written(outcome.Input)))
		r.field("reads").Texts(slices.Values(written(outcome.Reads)))
		r.field("replay").Texts(slices.Values(replayArguments(outcome)))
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
	if len(outcome.Input) > 0 {
		r.line("  input: ", render.Plain(outcome.Call()))
	}
	if len(outcome.Reads) > 0 {
		r.line("  reads: ", render.Plain(strings.Join(written(outcome.Reads), ", ")))
	}
	if outcome.Monitored || otherEntry(outcome) {
		words := slices.Concat([]string{"meet", "run", r.budget.At.File}, replayArguments(outcome))
		if strings.HasPrefix(r.budget.At.File, "<") { // the program is in no file
			words[2] = "FILE"
		}
		for i, word := range words {
			words[i] = shellWord(word)
		}
		r.line("  replay: ", render.Plain(strings.Join(words, " ")))
	}
}

func otherEntry(outcome *liquid.Report) bool { return outcome.Entry != "" && outcome.Entry != "main" }

// replayArguments returns what meet run needs, after the program, to show a failure.
func replayArguments(outcome *liquid.Report) (args []string) {
	if outcome.Monitored {
		args = append(args, "--refinements")
	}
	if otherEntry(outcome) {
		args = append(args, "--entry="+outcome.Entry)
	}
	for _, read := range written(outcome.Reads) {
		args = append(args, "--read="+read)
	}
	if len(outcome.Input) > 0 {
		args = append(append(args, "--"), written(outcome.Input)...)
	}
	return args
}

var bareWord = regexp.MustCompile(`^[\w./=+-]+$`)

// shellWord quotes a word for a POSIX shell, if it needs that.
func shellWord(word string) string {
	if bareWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

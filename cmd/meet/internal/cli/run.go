package cli

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/meettypes/meet/cmd/meet/internal/engine"
	"github.com/meettypes/meet/cmd/meet/internal/render"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
)

// A run says how to run a program.
type run struct {
	engine.Running
	args  []string
	reads []string
	seed  uint64
	stdin io.Reader
}

func (a *app) runCommand() *cobra.Command {
	how := run{stdin: os.Stdin}
	cmd := &cobra.Command{
		Use:   "run FILE | - | -e TEXT [-- ARGS...]",
		Short: "Run a program",
		Long: `Run prints the value of the last bare expression, or of main applied to ARGS.
Each argument is an expression, such as -7, true or '[1; 2]', and may use the
program's constructors and labels.

Types are not checked unless --engine is given. The gradual engine also inserts
casts, and blames the one that fails. With --refinements, a value that breaks a
signature or an annotation is a failure, and each call of an external takes its
result from --read. That replays whatever meet check finds.`,
		Example: `  meet run -e 'let main a b = [a / b; a mod b]' -- -7 2
  meet run --engine gradual -e '(\f : dyn . f true) (\y : int . y + 1)'
  meet run --read 0 -e '10 / read_int ()'
  meet run --refinements --entry f -e 'val f : int -> {v > 0} let f x = x' -- 0`,
		RunE: func(cmd *cobra.Command, args []string) error {
			paths := min(len(args), 1)
			if cmd.Flags().Changed("expression") {
				paths = 0
			}
			how.args = args[paths:]
			return a.answerOne(cmd, args[:paths], func(r *report, in input) {
				if p := r.parse(in); p != nil {
					r.run(how, p)
				}
			})
		},
	}
	a.expressionFlag(cmd)
	engineFlag(cmd, &how.Engine, "type the program first with this engine")
	cmd.Flags().StringVar(&how.Entry, "entry", "", "call the function `NAME` in the place of main")
	cmd.Flags().BoolVar(&how.Refinements, "refinements", false, "check signatures and annotations as the program runs")
	cmd.MarkFlagsMutuallyExclusive("engine", "refinements")
	cmd.Flags().StringArrayVar(&how.reads, "read", nil, "the `VALUE` of the next read, Random or external; repeat for more")
	cmd.Flags().Uint64Var(&how.seed, "seed", 0, "the seed `n` of Random")
	a.answerFlags(cmd, timeoutUsage)
	return cmd
}

func (r *report) run(how run, p *term.Program) {
	output := &programOutput{report: r}
	config := eval.Config{Env: engine.ClosedEnv(), Limits: r.limits, Output: output, ErrorOutput: errorOutput(r.err)}
	reads, args := r.values(config, p, "read", how.reads), r.values(config, p, "argument", how.args)
	if len(r.errs) > 0 {
		return
	}
	config.Input = r.programInput(how, reads)
	how.Refinements = how.Refinements || how.Engine == nil && len(reads) > 0 && hasExternal(p)
	value, err := how.Run(r.ctx, config, p, args)
	output.close()
	if !r.ok(err) {
		return
	}
	text := value.String()
	switch {
	case strings.HasSuffix(text, "..."):
		r.ok(term.Errorf(term.LimitError, r.budget.At, "the value is too large to print; it starts %s", render.Shorten(text, 60)))
	case r.json != nil:
		r.field("value").Text(text)
	default:
		r.line(render.Plain(text))
	}
}

// hasExternal reports whether p has one. Only a run with refinements can answer for it.
func hasExternal(p *term.Program) (found bool) {
	term.Inspect(&term.Module{Decls: p.Decls}, func(n term.Node) bool {
		_, external := n.(*term.External)
		_, module := n.(*term.Module)
		found = found || external
		return module
	})
	return found
}

// programInput serves what the program reads.
func (r *report) programInput(how run, reads []eval.Value) eval.Input {
	if len(reads) > 0 {
		return eval.Replay(reads...)
	}
	input := eval.NewInput(how.stdin, how.seed)
	return func(ctx context.Context, primitive string, arg eval.Value) (eval.Value, error) {
		if strings.HasPrefix(primitive, "read_") && r.json == nil {
			r.out.Flush() // the prompt
		}
		return input(ctx, primitive, arg)
	}
}

// values evaluates expressions that are given on the command line, where the types
// and exceptions of p are declared.
func (r *report) values(config eval.Config, p *term.Program, what string, texts []string) (values []eval.Value) {
	at, scope := r.budget.At, withoutValues(p.Decls)
	defer func() { r.budget.At = at }()
	for i, text := range texts {
		name := fmt.Sprintf("<%s %d>", what, i+1)
		given := r.parse(textInput(name, text))
		if given == nil {
			continue
		}
		if soleExpression(given) == nil {
			r.ok(term.Errorf(term.SyntaxError, term.Span{File: name}, "one expression is needed here"))
			continue
		}
		value, err := config.Run(r.ctx, &term.Program{Decls: slices.Concat(scope, given.Decls)})
		r.ok(err)
		values = append(values, value)
	}
	return values
}

func withoutValues(decls []term.Decl) (kept []term.Decl) {
	for _, d := range decls {
		switch d := d.(type) {
		case *term.TypeDefinition, *term.Exception, *term.Open:
			kept = append(kept, d)
		case *term.Module:
			kept = append(kept, &term.Module{Span: d.Span, Name: d.Name, Alias: d.Alias, Decls: withoutValues(d.Decls)})
		}
	}
	return kept
}

func soleExpression(p *term.Program) term.Term {
	if len(p.Decls) == 1 {
		if e, ok := p.Decls[0].(*term.Expression); ok {
			return e.Term
		}
	}
	return nil
}

// maxKeptOutput bounds the field output of the JSON.
const maxKeptOutput = 16 << 20

// A programOutput takes what a running program prints.
type programOutput struct {
	*report
	kept    strings.Builder
	cut     bool
	midLine bool
}

func (o *programOutput) Write(text []byte) (int, error) {
	if len(text) > 0 {
		o.midLine = text[len(text)-1] != '\n'
	}
	if o.json == nil {
		return o.out.show(text)
	}
	room := min(len(text), maxKeptOutput-o.kept.Len())
	o.kept.Write(text[:room])
	o.cut = o.cut || room < len(text)
	return len(text), nil
}

// An errorOutput takes what a running program prints to standard error.
type errorOutput stream

func (o errorOutput) Write(text []byte) (int, error) { return stream(o).show(text) }

// show writes a program's text, at once and harmlessly if to a terminal.
func (s stream) show(text []byte) (int, error) {
	if !s.terminal {
		return s.Write(text)
	}
	writeHarmless(s.Writer, string(text))
	return len(text), s.Flush()
}

// writeHarmless escapes all control characters but newlines and tabs.
func writeHarmless(w *bufio.Writer, text string) {
	for text != "" {
		end := strings.IndexAny(text, "\n\t")
		if end < 0 {
			w.WriteString(render.Plain(text))
			return
		}
		w.WriteString(render.Plain(text[:end]) + text[end:end+1])
		text = text[end+1:]
	}
}

func (o *programOutput) close() {
	switch {
	case o.json == nil && o.midLine:
		o.line()
	case o.kept.Len() > 0:
		if o.field("output").Text(o.kept.String()); o.cut {
			o.field("outputCutShort").Bool(true)
		}
	}
}

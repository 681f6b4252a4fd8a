package cli

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/meettypes/meet/cmd/meet/internal/engine"
	"github.com/meettypes/meet/cmd/meet/internal/render"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
)

// A run says how to run a program.
type run struct {
	engine *engine.Engine // that types the program first, or nil
	args   []string
	reads  []string
	seed   uint64
	stdin  io.Reader
}

func (a *app) runCommand() *cobra.Command {
	how := run{stdin: os.Stdin}
	cmd := &cobra.Command{
		Use:   "run FILE | - | -e TEXT [-- ARGS...]",
		Short: "Run a program",
		Long: `Run prints the value of the last bare expression, or of main applied to ARGS.
Each argument is an expression, such as -7, true or '[1; 2]'.

Types are not checked unless --engine is given. The gradual engine also inserts
casts, and blames the one that fails.`,
		Example: `  meet run -e 'let main a b = [a / b; a mod b]' -- -7 2
  meet run --engine gradual -e '(\f : dyn . f true) (\y : int . y + 1)'
  meet run --read 0 -e '10 / read_int ()'`,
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
	engineFlag(cmd, &how.engine, "type the program first with this engine")
	cmd.Flags().StringArrayVar(&how.reads, "read", nil, "the `VALUE` of the next read_int or Random; repeat for more")
	cmd.Flags().Uint64Var(&how.seed, "seed", 0, "the seed `n` of Random")
	a.answerFlags(cmd, timeoutUsage)
	return cmd
}

func (r *report) run(how run, p *term.Program) {
	output := &programOutput{report: r}
	config := eval.Config{Env: engine.ClosedEnv(), Limits: r.limits, Output: output, Input: r.programInput(how)}
	args := r.arguments("argument", how.args)
	if len(r.errs) > 0 {
		return
	}
	value, err := engine.Run(r.ctx, how.engine, config, p, args)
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

// programInput serves read_int and Random.
func (r *report) programInput(how run) eval.Input {
	if len(how.reads) > 0 {
		var values []eval.Value
		for _, t := range r.arguments("read", how.reads) {
			value, err := eval.Config{Env: engine.ClosedEnv(), Limits: r.limits}.Eval(r.ctx, t)
			r.ok(err)
			values = append(values, value)
		}
		return eval.Replay(values...)
	}
	input := eval.NewInput(how.stdin, how.seed)
	return func(ctx context.Context, primitive string, arg eval.Value) (eval.Value, error) {
		if primitive == "read_int" && r.json == nil {
			r.out.Flush() // the prompt
		}
		return input(ctx, primitive, arg)
	}
}

// arguments parses values that are given on the command line.
func (r *report) arguments(what string, texts []string) []term.Term {
	var terms []term.Term
	at := r.budget.At
	for i, text := range texts {
		name := fmt.Sprintf("<%s %d>", what, i+1)
		p := r.parse(textInput(name, spellArrays(text)))
		if p == nil {
			continue
		}
		if t := soleExpression(p); t != nil {
			terms = append(terms, t)
		} else {
			r.ok(term.Errorf(term.SyntaxError, term.Span{File: name}, "one expression is needed here"))
		}
	}
	r.budget.At = at
	return terms
}

func soleExpression(p *term.Program) term.Term {
	if len(p.Decls) == 1 {
		if e, ok := p.Decls[0].(*term.Expression); ok {
			return e.Term
		}
	}
	return nil
}

// arrayOfList builds an array from a list, in the language itself.
const arrayOfList = `(function [] -> Array.make 0 0 | (x :: _) as l -> let a = Array.make (List.length l) x in ` +
	`let rec fill i = function [] -> a | x :: l -> a.(i) <- x; fill (i + 1) l in fill 0 l)`

// spellArrays rewrites [|a; b|], which check prints and the language lacks.
func spellArrays(text string) string {
	var out strings.Builder
	for quoted := false; text != ""; {
		n, spelled := 1, ""
		switch {
		case quoted && text[0] == '\\':
			n = min(2, len(text))
		case text[0] == '"':
			quoted = !quoted
		case !quoted && strings.HasPrefix(text, "[|"):
			n, spelled = 2, "("+arrayOfList+" ["
		case !quoted && strings.HasPrefix(text, "|]"):
			n, spelled = 2, "])"
		}
		if spelled == "" {
			spelled = text[:n]
		}
		out.WriteString(spelled)
		text = text[n:]
	}
	return out.String()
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
	switch {
	case o.json != nil:
		room := min(len(text), maxKeptOutput-o.kept.Len())
		o.kept.Write(text[:room])
		o.cut = o.cut || room < len(text)
		return len(text), nil
	case o.out.terminal:
		writeHarmless(o.out.Writer, string(text))
		return len(text), o.out.Flush()
	}
	return o.out.Write(text)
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

// The command: read, lower, infer with one of two engines, and print.

package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/meettypes/meet/gradual"
	"github.com/meettypes/meet/rank2"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

func main() { os.Exit(run(context.Background(), os.Args[1:], os.Stdout, os.Stderr)) }

func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	flags := flag.NewFlagSet("sexp", flag.ContinueOnError)
	flags.SetOutput(stderr)
	var at *term.Pos
	flags.Func("at", "show the type of the expression at `LINE:COLUMN`", func(text string) error {
		at = new(term.Pos)
		_, err := fmt.Sscanf(text, "%d:%d", &at.Line, &at.Column)
		return err
	})
	if flags.Parse(args) != nil || flags.NArg() != 1 {
		fmt.Fprintln(stderr, "usage: sexp [-at LINE:COLUMN] FILE")
		return 2
	}
	faults := term.Errors(show(ctx, stdout, flags.Arg(0), at))
	for _, fault := range faults {
		fmt.Fprintln(stderr, fault)
		for _, note := range fault.Related {
			fmt.Fprintf(stderr, "\t%s: %s\n", note.Span.Position(), note.Message)
		}
	}
	return min(len(faults), 1)
}

// A typed is one typing of a definition, from either engine.
type typed struct {
	name   string
	span   term.Span
	typing types.Typing
	typeOf func(context.Context, term.Term) (types.Type, error)
}

// infer returns the typings of the definitions that have one, and the others' errors.
func (l *lowered) infer(ctx context.Context) (all []typed, err error) {
	if !l.annotated {
		results, err := rank2.Config{Env: environment()}.InferProgram(ctx, &l.program)
		for _, r := range results {
			all = append(all, typed{r.Name, r.Span, r.Typing, r.TypeOf})
		}
		return all, err
	}
	bindings, err := gradual.Config{Env: environment()}.InferProgram(ctx, &l.program)
	for _, b := range bindings {
		for r, err := range b.Results(ctx) {
			if err != nil {
				return all, err
			}
			all = append(all, typed{r.Name, r.Span, r.Typing, r.TypeOf})
		}
	}
	return all, err
}

func show(ctx context.Context, w io.Writer, file string, at *term.Pos) error {
	text, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	forms, err := read(file, string(text))
	if err != nil {
		return err
	}
	l, err := lower(forms)
	if err != nil {
		return err
	}
	all, faults := l.infer(ctx)
	if at == nil {
		for _, t := range all {
			fmt.Fprintf(w, "%s : %s\n", t.name, writeTyping(t.typing))
		}
		return faults
	}
	for _, e := range slices.Backward(l.expressions) {
		if !contains(e.Span, *at) {
			continue
		}
		for _, t := range all {
			if contains(t.span, *at) {
				typ, err := t.typeOf(ctx, e.term)
				if err != nil {
					return err
				}
				fmt.Fprintf(w, "%s: %s, where %s : %s\n", e.Position(), writeType(typ), t.name, writeTyping(t.typing))
			}
		}
		return faults
	}
	return term.Errorf(term.SyntaxError, term.Span{File: file, Start: *at, End: *at}, "there is no expression here")
}

func contains(s term.Span, p term.Pos) bool {
	compare := func(a, b term.Pos) int { return cmp.Or(cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column)) }
	return compare(s.Start, p) <= 0 && compare(p, s.End) < 0
}

// The command: Go's own parser and type checker, then the engine on each
// function, and its answers put back into Go's terms.

package main

import (
	"context"
	"flag"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
)

func main() { os.Exit(run(context.Background(), os.Args[1:], os.Stdout, os.Stderr)) }

// The exit statuses.
const (
	allSafe = iota
	canPanic
	cannotStart
	undecided
)

func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	flags := flag.NewFlagSet("gocheck", flag.ContinueOnError)
	flags.SetOutput(stderr)
	timeout := flags.Duration("timeout", 10*time.Second, "the time allowed for each function")
	if flags.Parse(args) != nil || flags.NArg() == 0 {
		fmt.Fprintln(stderr, "usage: gocheck [-timeout 10s] FILE...")
		return cannotStart
	}
	p, err := load(flags.Args())
	if err != nil {
		fmt.Fprintln(stderr, err)
		return cannotStart
	}
	status := allSafe
	for _, f := range p.functions {
		limited, cancel := context.WithTimeout(ctx, *timeout)
		report, err := p.verify(limited, f)
		cancel()
		if s := p.print(stdout, f, report, err); s != allSafe && status != canPanic {
			status = s
		}
	}
	fmt.Fprintln(stdout, "Integers are treated as unbounded: overflow is not checked.")
	return status
}

// load reads and lowers the files of one package.
func load(paths []string) (*lowered, error) {
	positions := token.NewFileSet()
	var files []*ast.File
	for _, path := range paths {
		file, err := parser.ParseFile(positions, path, nil, parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	info := &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{},
		Defs:  map[*ast.Ident]types.Object{},
		Uses:  map[*ast.Ident]types.Object{},
	}
	config := types.Config{Importer: importer.Default()}
	if _, err := config.Check(files[0].Name.Name, positions, files, info); err != nil {
		return nil, err
	}
	return lower(positions, info, files), nil
}

func (p *lowered) verify(ctx context.Context, f *function) (*liquid.Report, error) {
	program, err := p.program(f)
	if err != nil {
		return nil, err
	}
	return liquid.Config{}.Verify(ctx, program)
}

// print reports on one function, and returns the exit status that it calls for.
func (p *lowered) print(w io.Writer, f *function, report *liquid.Report, err error) int {
	say := func(at term.Span, format string, args ...any) {
		if at == (term.Span{}) {
			at = p.span(f.decl.Name)
		}
		fmt.Fprintf(w, "%s: %s\n", at.Position(), fmt.Sprintf(format, args...))
	}
	name := f.decl.Name.Name
	switch {
	case err != nil:
		first := term.Errors(err)[0]
		say(first.Span, "%s is not checked: %s", name, first.Message)
	case report.Verdict == liquid.Safe:
		say(term.Span{}, "%s cannot panic", name)
		return allSafe
	case report.Verdict == liquid.Unsafe:
		failure := report.Diagnostics[0]
		say(failure.Span, "%s panics: %s", callText(f, report.Input), p.hazards[failure.Span])
		for _, call := range failure.Related {
			// The calls that stand for jumps have no position.
			if callee := p.calls[call.Span]; callee != "" {
				fmt.Fprintf(w, "\t%s: in this call of %s\n", call.Span.Position(), callee)
			}
		}
		return canPanic
	default:
		for _, d := range report.Diagnostics {
			why := d.Message
			if hazard := p.hazards[d.Span]; hazard != "" && d.Kind == term.UnprovedError {
				why = "cannot rule out " + hazard
			}
			say(d.Span, "%s is undecided: %s", name, why)
		}
	}
	return undecided
}

// callText writes the call of f on an input as Go.
func callText(f *function, input []eval.Value) string {
	var args []string
	for i, param := range slices.Collect(f.signature.Params().Variables()) {
		args = append(args, valueText(input[i], param.Type()))
	}
	return f.decl.Name.Name + "(" + strings.Join(args, ", ") + ")"
}

func valueText(v eval.Value, t types.Type) string {
	slice, ok := types.Unalias(t).(*types.Slice)
	if !ok {
		return v.String()
	}
	var elems []string
	for e := range v.Elems() {
		elems = append(elems, valueText(e, slice.Elem()))
	}
	return "[]" + types.Unalias(slice.Elem()).String() + "{" + strings.Join(elems, ", ") + "}"
}

// Cel checks expressions of Google's Common Expression Language with meet.
//
//	cel [-var name=type]... [-needs | -prove] expression
//	cel [-var name=type]... -json < expressions
//
// README.md has examples.
package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/meettypes/meet/liquid"
)

func main() { os.Exit(run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }

// errNotSafe ends a run that has printed its verdict already.
var errNotSafe = errors.New("not proved safe")

func run(args []string, stdin io.Reader, stdout, stderr io.Writer) (status int) {
	flags, declared := flag.NewFlagSet("cel", flag.ContinueOnError), declarations{}
	flags.SetOutput(stderr)
	flags.Var(declared, "var", "declare a variable, as in `xs=list(int)`")
	asJSON := flags.Bool("json", false, "read one JSON string a line, and write the type or the error of each")
	showNeeds := flags.Bool("needs", false, "say what the environment must provide")
	showProof := flags.Bool("prove", false, "prove that the expression cannot divide by zero or index out of range")
	timeout := flags.Duration("timeout", time.Minute, "give up on -needs or -prove after this long")
	if flags.Parse(args) != nil {
		return 2
	}
	ctx, cancel := context.WithTimeout(context.Background(), *timeout)
	defer cancel()

	var err error
	switch {
	case *asJSON && flags.NArg() == 0 && !*showNeeds && !*showProof:
		err = serve(context.Background(), newChecker(declared), stdin, stdout)
	case *asJSON || flags.NArg() != 1 || *showNeeds && *showProof:
		fmt.Fprintln(stderr, "usage: cel [-var name=type]... (-json | [-needs | -prove] expression)")
		return 2
	case *showNeeds:
		err = printNeeds(ctx, stdout, flags.Arg(0), declared)
	case *showProof:
		err = printProof(ctx, stdout, flags.Arg(0), declared)
	default:
		err = printType(ctx, stdout, flags.Arg(0), declared)
	}
	if err == nil {
		return 0
	}
	if err != errNotSafe {
		fmt.Fprintln(stderr, err)
	}
	return 1
}

// typeText returns the type of an expression, as CEL writes it.
func (c checker) typeText(ctx context.Context, source string) (string, error) {
	x, err := parse(source)
	if err != nil {
		return "", err
	}
	t, err := c.check(ctx, x)
	if err != nil {
		return "", err
	}
	return checked.Format(t), nil
}

// serve answers each line that is not blank, even one that is no JSON string.
func serve(ctx context.Context, c checker, in io.Reader, out io.Writer) error {
	lines, answers := bufio.NewScanner(in), json.NewEncoder(out)
	lines.Buffer(nil, 16<<20)
	answers.SetEscapeHTML(false)
	for lines.Scan() {
		if len(bytes.TrimSpace(lines.Bytes())) == 0 {
			continue
		}
		var source string
		var answer struct {
			Type  string `json:"type,omitempty"`
			Error string `json:"error,omitempty"`
		}
		err := json.Unmarshal(lines.Bytes(), &source)
		if err == nil {
			answer.Type, err = c.typeText(ctx, source)
		}
		if err != nil {
			answer.Error = err.Error()
		}
		if err := answers.Encode(answer); err != nil {
			return err
		}
	}
	return lines.Err()
}

func printType(ctx context.Context, out io.Writer, source string, declared declarations) error {
	t, err := newChecker(declared).typeText(ctx, source)
	if err == nil {
		fmt.Fprintln(out, t)
	}
	return err
}

func printNeeds(ctx context.Context, out io.Writer, source string, declared declarations) error {
	const most = 10
	x, err := parse(source)
	if err != nil {
		return err
	}
	count := 0
	for needed, err := range needs(ctx, x, declared) {
		switch {
		case err != nil:
			return err
		case len(needed) == 0:
			fmt.Fprintln(out, "nothing")
		case count == 0:
			fmt.Fprintln(out, needed)
		case count == most:
			fmt.Fprintln(out, "or more; -var narrows them down")
			return nil
		default:
			fmt.Fprintln(out, "or", needed)
		}
		count++
	}
	return nil
}

// printProof gives the undeclared variables the first types that will do, and says which.
func printProof(ctx context.Context, out io.Writer, source string, declared declarations) error {
	x, err := parse(source)
	if err != nil {
		return err
	}
	for needed, err := range needs(ctx, x, declared) {
		if err != nil {
			return err
		}
		if len(needed) > 0 {
			fmt.Fprintln(out, "with", needed)
		}
		declared = declared.and(needed)
		break
	}
	found, err := prove(ctx, x, declared)
	if err != nil {
		return err
	}
	fmt.Fprintln(out, found)
	if found.verdict != liquid.Safe {
		return errNotSafe
	}
	return nil
}

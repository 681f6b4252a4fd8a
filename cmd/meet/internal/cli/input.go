package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"

	"github.com/spf13/cobra"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
)

// An input is a file, standard input, or text given on the spot.
type input struct {
	name string // as diagnostics show it
	open func() (io.ReadCloser, error)
}

func fileInput(path string) input {
	if path == "-" {
		return input{"<stdin>", func() (io.ReadCloser, error) { return io.NopCloser(os.Stdin), nil }}
	}
	return input{path, func() (io.ReadCloser, error) { return os.Open(path) }}
}

func textInput(name, text string) input {
	return input{name, func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewBufferString(text)), nil }}
}

// inputs returns those that the command line names.
func (o *options) inputs(cmd *cobra.Command, paths []string) ([]input, error) {
	switch inline := cmd.Flags().Changed("expression"); {
	case inline && len(paths) > 0:
		return nil, fmt.Errorf("both -e and the file %s are given; if that is part of the program, quote all of it", paths[0])
	case inline:
		return []input{textInput("<text>", o.expression)}, nil
	case len(paths) == 0:
		return nil, errors.New("no program is given: name a file, or - for standard input, or use -e TEXT")
	}
	return fileInputs(paths)
}

func fileInputs(paths []string) ([]input, error) {
	var inputs []input
	stdin := false
	for _, path := range paths {
		if stdin && path == "-" {
			return nil, errors.New("standard input can be read only once")
		}
		stdin = stdin || path == "-"
		inputs = append(inputs, fileInput(path))
	}
	return inputs, nil
}

// answerOne answers the only input that a command takes.
func (a *app) answerOne(cmd *cobra.Command, paths []string, fill func(*report, input)) error {
	inputs, err := a.inputs(cmd, paths)
	if err != nil {
		return err
	}
	if len(inputs) > 1 {
		return fmt.Errorf("%s takes one program, and is given %d", cmd.Name(), len(inputs))
	}
	a.answerHere(func(r *report) { fill(r, inputs[0]) })
	return nil
}

// read returns the contents of in, unless they are over most bytes. A pipe can
// block for ever, so a goroutine reads, and is left behind if ctx ends first.
func (in input) read(ctx context.Context, most int) ([]byte, error) {
	var contents bytes.Buffer
	done := make(chan error, 1)
	go func() { done <- in.copy(&contents, int64(min(most, math.MaxInt-1))+1) }()
	at := term.Span{File: in.name}
	select {
	case <-ctx.Done():
		return nil, budget.Cancelled(at, ctx.Err())
	case err := <-done:
		if err != nil {
			return nil, ioError(in.name, "read", err)
		}
	}
	if contents.Len() > most {
		return nil, budget.Exceeded(at, "SourceSize", most)
	}
	heapTuned.Do(func() { tuneHeap(contents.Len()) })
	return contents.Bytes(), nil
}

func (in input) copy(to *bytes.Buffer, most int64) error {
	r, err := in.open()
	if err != nil {
		return err
	}
	defer r.Close()
	if f, ok := r.(*os.File); ok {
		if info, err := f.Stat(); err == nil {
			to.Grow(int(min(info.Size(), most)) + bytes.MinRead)
		}
	}
	_, err = to.ReadFrom(io.LimitReader(r, most))
	return err
}

func ioError(file, verb string, err error) *term.Error {
	return term.Errorf(term.IOError, term.Span{File: file}, "cannot %s the file: %v", verb, reason(err))
}

// reason returns an error of the file system without the path, which the message has.
func reason(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	return err
}

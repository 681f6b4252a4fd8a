package lsp

import (
	"context"
	"slices"

	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
)

// A Config says which engine a server runs.
type Config struct {
	// Syntax parses the files.
	Syntax syntax.Config
	// Workspace returns an empty one, for a file that is opened.
	Workspace func() Workspace
	// Verify gives the verdict on a program. It is nil for an engine that has none.
	Verify func(context.Context, *term.Program) (*liquid.Report, error)
	// Version is shown to the client.
	Version string
}

// A Workspace is a [term.Workspace] without the engine's own results; see [Adapt].
type Workspace interface {
	Add(d term.Decl) error
	Insert(d, next term.Decl) error
	Replace(old, d term.Decl) error
	Remove(d term.Decl) error
	Info(ctx context.Context, d term.Decl) (*term.Info, error)
	// findings calls found with the errors and warnings of each answer that is new.
	findings(ctx context.Context, found func(term.Decl, term.ErrorList)) error
}

// Adapt returns an engine's workspace as the server takes it.
func Adapt[R any](w term.Workspace[R]) Workspace { return adapted[R]{w} }

type adapted[R any] struct{ term.Workspace[R] }

func (w adapted[R]) findings(ctx context.Context, found func(term.Decl, term.ErrorList)) error {
	answers, err := w.Update(ctx)
	for _, a := range answers {
		found(a.Decl, slices.Concat(a.Errors, a.Warnings))
	}
	return err
}

package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/meettypes/meet/cmd/meet/internal/engine"
	"github.com/meettypes/meet/cmd/meet/internal/lsp"
	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
)

func (a *app) lspCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "lsp",
		Short: "Serve an editor, by the Language Server Protocol",
		Long: `Lsp is a language server on standard input and output, for an editor to start.
It gives errors and warnings as you type, hover, go to definition and inlay hints.
With the liquid engine it also gives the verdict of check.`,
		Example: `  meet lsp --engine rank2`,
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := a.checkEngineFlags(cmd); err != nil {
				return err
			}
			ctx, stop := interruptible()
			defer stop()
			err := lsp.Serve(ctx, a.lspConfig(cmd), os.Stdin, os.Stdout)
			if err != nil {
				fmt.Fprintln(a.err, "meet:", reason(err))
				a.exit = exitCannotStart
			}
			if errors.Is(err, lsp.ErrNoShutdown) {
				a.exit = exitFailed
			}
			return nil
		},
	}
	a.engineFlags(cmd)
	cmd.Flags().Bool("stdio", true, "changes nothing; some editors pass it")
	a.boundFlags(cmd, "give up on a verdict after this long; 0 for never (default 10s)")
	return cmd
}

// typingSolverWork is a definition's share while a person waits. A verdict has the full limit.
const typingSolverWork = 10_000_000

func (a *app) lspConfig(cmd *cobra.Command) lsp.Config {
	options, typing := a.engineOptions(), a.engineOptions()
	if !cmd.Flags().Changed("max-solver-work") {
		typing.Limits.SolverWork = typingSolverWork
	}
	config := lsp.Config{
		Syntax:    syntax.Config{Limits: a.limits},
		Workspace: func() lsp.Workspace { return lsp.Adapt(a.engine.Workspace(typing)) },
		Version:   version(),
	}
	if a.engine != engine.Liquid {
		return config
	}
	timeout := cmp.Or(a.timeout, checkTimeout)
	config.Verify = func(ctx context.Context, p *term.Program) (*liquid.Report, error) {
		if timeout != noTimeout {
			var cancel context.CancelFunc
			ctx, cancel = context.WithTimeout(ctx, timeout)
			defer cancel()
		}
		return engine.Check(ctx, options, engine.Question{}, p)
	}
	return config
}

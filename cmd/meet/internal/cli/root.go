package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	xterm "golang.org/x/term"

	"github.com/meettypes/meet/cmd/meet/internal/render"
)

// An app is one run of the command.
type app struct {
	console
	options
	exit exitCode
}

// A console is where answers go.
type console struct{ out, err stream }

// A stream is standard output or standard error, or a buffer on its way there.
type stream struct {
	*bufio.Writer
	terminal bool
	smart    bool // it is a terminal that obeys escape sequences
	palette  render.Palette
}

func newStream(f *os.File) stream {
	terminal := isTerminal(f)
	smart := terminal && os.Getenv("TERM") != "dumb" && obeysEscapes(f)
	coloured := smart && os.Getenv("NO_COLOR") == ""
	return stream{bufio.NewWriterSize(f, 64<<10), terminal, smart, render.Palette(coloured)}
}

func isTerminal(f *os.File) bool { return xterm.IsTerminal(int(f.Fd())) }

// flush sends results before diagnostics. A failure stays in the writer, where
// Main finds it.
func (c console) flush() {
	c.out.Flush()
	c.err.Flush()
}

// Main runs the command on the process's arguments, and returns its exit code.
func Main() int {
	a := &app{console: console{newStream(os.Stdout), newStream(os.Stderr)}}
	if cmd, err := a.rootCommand().ExecuteC(); err != nil {
		for line := range strings.SplitSeq("meet: "+strings.TrimSpace(err.Error()), "\n") {
			fmt.Fprintln(a.err, render.Plain(strings.ReplaceAll(line, "\t", "  ")))
		}
		fmt.Fprintf(a.err, "Run '%s --help' for usage.\n", cmd.CommandPath())
		a.exit = exitCannotStart
	}
	if err := a.out.Flush(); err != nil {
		fmt.Fprintln(a.err, "meet: cannot write the result:", reason(err))
		a.exit = exitCannotStart
	}
	a.flush()
	return int(a.exit)
}

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "meet",
		Short: "Infer intersection types, and prove that programs cannot fail",
		Long: `Meet infers intersection types for a subset of OCaml, proves that programs
cannot fail, and runs them.

Exit codes: 0 typed, safe or ran to a value; 1 ill typed, unsafe or failed;
2 could not start; 3 no answer.`,
		Example: `  meet infer --engine rank2 -e '\x. x x'
  meet check -e 'let main n = assert (abs n >= 0)'
  meet run -e 'let main a b = a * b' -- 6 -7`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetOut(a.out)
	root.SetErr(a.err)
	root.SetVersionTemplate("meet {{.Version}}\n")
	root.SetFlagErrorFunc(explainFlagError)
	root.AddCommand(a.inferCommand(), a.checkCommand(), a.runCommand(), a.linkCommand(), a.hornCommand(), a.explainCommand(), a.replCommand(), a.lspCommand())
	return root
}

func version() string {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return "(unknown)"
	}
	return info.Main.Version + " " + info.GoVersion
}

// explainFlagError helps whoever meant a negative number, and wrote a flag.
func explainFlagError(cmd *cobra.Command, err error) error {
	flag, unknown := strings.CutPrefix(err.Error(), "unknown shorthand flag: '")
	if unknown && cmd.Name() == "run" && '0' <= flag[0] && flag[0] <= '9' {
		return errors.New("a negative argument needs -- before it, as in: meet run FILE -- -7")
	}
	return err
}

// interruptible returns a context that ends at Ctrl-C, or when the terminal closes.
// A second signal then has its usual effect.
func interruptible() (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}

package cli

import (
	"cmp"
	"context"
	"errors"
	"os/exec"
	"strings"

	"github.com/spf13/cobra"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/builtin"
	"github.com/meettypes/meet/smt/smtlib"
	"github.com/meettypes/meet/smt/z3"
	"github.com/meettypes/meet/term"
)

func (o *options) solverFlag(cmd *cobra.Command) {
	cmd.Flags().Var(&checked{"names", "builtin", o.setSolver}, "solver",
		"builtin, z3, cvc5, libz3 or a command; several, with commas, are tried in turn")
	complete(cmd, "solver", []cobra.Completion{"builtin", "z3", "cvc5", "libz3"})
}

// setSolver looks for each solver at once. An engine starts one only when it
// needs it, so a misspelt name could otherwise go unnoticed.
func (o *options) setSolver(list string) error {
	var members []smt.Factory
	o.missingSolver = nil
	for name := range strings.SplitSeq(list, ",") {
		config := smtlib.Config{Command: strings.Fields(name)}
		switch strings.TrimSpace(name) {
		case "":
			return errors.New("a solver's name is empty")
		case "builtin":
			members = append(members, builtin.Config{}.Start)
			continue
		case "libz3":
			members = append(members, z3.Start)
			o.missingSolver = cmp.Or(o.missingSolver, absent(z3.Start))
			continue
		case "z3":
			config = smtlib.Z3()
		case "cvc5":
			config = smtlib.CVC5()
		}
		if _, err := exec.LookPath(config.Command[0]); err != nil && o.missingSolver == nil {
			o.missingSolver = term.Errorf(term.SolverError, term.Span{},
				"the solver %s is not installed, or not on PATH; --solver builtin needs nothing installed", config.Command[0])
		}
		members = append(members, config.Start)
	}
	if o.solver = members[0]; len(members) > 1 {
		o.solver = smt.Portfolio(members...)
	}
	return nil
}

// absent returns the reason why a solver in this process cannot start, if it cannot.
func absent(start smt.Factory) error {
	s, err := start(context.Background())
	if err != nil {
		return term.Errorf(term.SolverError, term.Span{}, "%v", err)
	}
	return s.Close()
}

package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/meettypes/meet/cmd/meet/internal/engine"
	"github.com/meettypes/meet/liquid"
)

func (a *app) hornCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "horn FILE | - | -e TEXT",
		Short: "Write a program's Horn clauses as SMT-LIB",
		Long: `Horn writes the clauses that check solves, in the SMT-LIB format of CHC-COMP. If
another solver answers sat, the program is safe; unsat does not show that it can fail.`,
		Example: `  meet horn examples/signs.ml | z3 -in`,
		RunE: func(cmd *cobra.Command, paths []string) error {
			return a.answerOne(cmd, paths, func(r *report, in input) {
				// Half a script could be taken for a whole one, so none is written.
				var script strings.Builder
				switch p := r.parse(in); {
				case p == nil || !r.ok(liquid.Config{Env: engine.ClosedEnv(), Limits: r.limits}.WriteHorn(r.ctx, &script, p)):
				case r.json != nil:
					r.field("script").Text(script.String())
				default:
					r.out.WriteString(script.String())
				}
			})
		},
	}
	a.expressionFlag(cmd)
	a.answerFlags(cmd, timeoutUsage)
	return cmd
}

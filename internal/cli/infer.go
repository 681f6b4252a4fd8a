package cli

import (
	"github.com/spf13/cobra"

	"github.com/meettypes/meet/internal/cli/engine"
)

func (a *app) inferCommand() *cobra.Command {
	chosen := engine.ML
	cmd := &cobra.Command{
		Use: "infer FILE | - | -e TEXT",
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.answerOne(cmd, args, func(r *report, in input) {
				r.list("bindings", func() {
					if p := r.parse(in); p != nil {
						bindings, err := chosen.Infer(r.ctx, engine.Options{Limits: r.limits}, p)
						r.ok(err)
						r.bindings(bindings)
					}
				})
			})
		},
	}
	a.expressionFlag(cmd)
	engineFlag(cmd, &chosen, "the engine")
	a.answerFlags(cmd, timeoutUsage)
	return cmd
}

package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/meettypes/meet/cmd/meet/internal/engine"
	"github.com/meettypes/meet/term"
)

func (a *app) inferCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "infer FILE | - | -e TEXT",
		Short: "Print the type of each definition",
		Long: `Infer prints the type of each top-level name, and of each bare expression as -.
A definition that is ill typed does not hide the others.

` + engineTable(),
		Example: `  meet infer examples/signs.ml
  meet infer --engine rank2 -e 'let twice f x = f (f x)'
  meet infer --engine gradual -e '\x : int /\ dyn . x x'
  meet infer --engine rank2 --save lib.json lib.ml`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if a.save != "" && a.engine != engine.Rank2 {
				return errors.New("--save needs --engine rank2, whose typings can be linked")
			}
			if err := a.checkEngineFlags(cmd); err != nil {
				return err
			}
			return a.answerOne(cmd, args, func(r *report, in input) {
				p := r.parse(in)
				infer := func() { r.inferProgram(p) }
				if r.engine == engine.Liquid {
					r.linting(p, infer)
				} else if usesState := r.watching(infer); usesState && r.json != nil && r.engine != engine.Rank2 {
					r.field("usesState").Bool(true) // or link would take the typings for those of a pure program
				}
			})
		},
	}
	a.expressionFlag(cmd)
	a.engineFlags(cmd)
	a.saveFlag(cmd, "save rank2's typings in this file, for meet link")
	a.answerFlags(cmd, timeoutUsage)
	return cmd
}

// inferProgram writes the types of p, which is nil if the input is no program.
func (r *report) inferProgram(p *term.Program) {
	if r.engine == engine.Rank2 {
		r.module(r.compile(p), r.save)
		return
	}
	r.list("bindings", func() {
		if p != nil {
			r.bindings(r.infer(r.engine, r.engineOptions(), p))
		}
	})
}

func engineTable() string {
	table := "Engines:"
	for _, e := range engine.All() {
		table += "\n  " + (e.Name + "          ")[:10] + e.Summary
	}
	return table
}

// infer returns the names that have a type, and reports the errors.
func (r *report) infer(e *engine.Engine, o engine.Options, p *term.Program) []engine.Binding {
	bindings, err := e.Infer(r.ctx, o, p)
	r.ok(err)
	return bindings
}

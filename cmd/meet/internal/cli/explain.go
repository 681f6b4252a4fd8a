package cli

import (
	"context"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/meettypes/meet/cmd/meet/internal/engine"
	"github.com/meettypes/meet/cmd/meet/internal/render"
	"github.com/meettypes/meet/term"
)

// An explanation says what to explain, and in which form.
type explanation struct {
	name  string // of the bindings to explain; empty for all
	steps bool
	latex bool
}

func (a *app) explainCommand() *cobra.Command {
	var how explanation
	cmd := &cobra.Command{
		Use:   "explain FILE | - | -e TEXT",
		Short: "Show how a type is derived, or the constraints and their solving",
		Long: `Explain draws the derivation of each typing, under the rule names of the
engine's paper. With --steps it lists the constraints and what the solver did
with each, for an ill-typed program too.`,
		Example: `  meet explain --engine rank2 -e '\x. x x'
  meet explain --engine setunify --steps -e '(\x. x x) (\y. y)'
  meet explain --latex --name neg examples/signs.ml > neg.tex`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := a.checkEngineFlags(cmd); err != nil {
				return err
			}
			if how.latex && a.wantJSON {
				return errors.New("--latex and --json are two forms of output; choose one")
			}
			if how.steps && how.name != "" {
				return errors.New("--name selects derivations, and --steps traces the whole program; choose one")
			}
			return a.answerOne(cmd, args, func(r *report, in input) {
				if p := r.parse(in); p != nil {
					r.explain(how, a.engine, a.engineOptions(), p)
				}
			})
		},
	}
	a.expressionFlag(cmd)
	a.engineFlags(cmd)
	cmd.Flags().BoolVar(&how.steps, "steps", false, "list the constraints and the solver's steps")
	cmd.Flags().BoolVar(&how.latex, "latex", false, "write a LaTeX document")
	cmd.Flags().StringVar(&how.name, "name", "", "explain only the definitions of `NAME`")
	a.answerFlags(cmd, timeoutUsage)
	return cmd
}

func (r *report) explain(how explanation, e *engine.Engine, o engine.Options, p *term.Program) {
	var document *render.LaTeX
	if how.latex {
		document = render.NewLaTeX(r.out)
		defer document.Close()
	}
	if how.steps {
		r.list("steps", func() { r.trace(document, e, o, p) })
		return
	}
	bindings := r.infer(e, o, p)
	if how.name != "" {
		bindings = slices.DeleteFunc(bindings, func(b engine.Binding) bool { return b.Name != how.name })
		if len(bindings) == 0 && len(r.errs) == 0 {
			r.ok(term.Errorf(term.IOError, r.budget.At, "the program does not define %s", how.name))
		}
	}
	r.list("derivations", func() { r.derivations(document, bindings) })
}

func (r *report) trace(document *render.LaTeX, e *engine.Engine, o engine.Options, p *term.Program) {
	// An engine cannot be unwound from inside its own trace, so it is cancelled.
	ctx, cancel := context.WithCancel(r.ctx)
	defer cancel()
	var stopped *term.Error
	o.Trace = func(s term.Step) {
		if stopped == nil {
			stopped = r.budget.Try(func() { r.budget.Spend(len(s.Rule) + len(s.Constraint) + len(s.Outcome)) })
		}
		switch {
		case stopped != nil:
			cancel()
		case document != nil:
			document.Step(s)
		case r.json != nil:
			r.json.Step(s)
		default:
			render.Step(r.out, r.out.palette, s)
		}
	}
	bindings, err := e.Infer(ctx, o, p)
	errs := term.Errors(err)
	for _, b := range bindings {
		_, err := b.Typings(ctx) // some of the solving may be left until now
		errs = append(errs, term.Errors(err)...)
	}
	if stopped != nil {
		errs = term.ErrorList{stopped}
	}
	r.ok(errs.Err())
}

func (r *report) derivations(document *render.LaTeX, bindings []engine.Binding) {
	first := true
	for b, typings := range r.typings(bindings) {
		for _, t := range typings {
			d, err := t.Derivation(r.ctx)
			switch {
			case !r.ok(err):
				r.budget.Poll()
			case document != nil:
				document.Derivation(r.budget, b.Name, d)
			case r.json != nil:
				r.json.Object(func() {
					r.json.Key("name").Text(b.Name)
					r.json.Key("rules").Derivation(r.budget, d)
				})
			default:
				if !first {
					r.line()
				}
				first = false
				r.bindingText(b.Name, []typing{r.writeOut(t)})
				render.Tree(r.out, r.out.palette, r.budget, d)
			}
		}
	}
}

// The flags. Each command declares the groups that mean something to it, so its
// help lists no others.

package cli

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/meettypes/meet/cmd/meet/internal/engine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
)

// options holds the flags that several commands have.
type options struct {
	expression    string
	wantJSON      bool
	timeout       time.Duration
	limits        term.Limits
	engine        *engine.Engine
	paper         bool
	closed, state bool
	save          string

	solver        smt.Factory
	missingSolver error
}

// A checked is a flag's value that is tested as it is read.
type checked struct {
	kind, text string
	set        func(string) error
}

func (c *checked) String() string { return c.text }
func (c *checked) Type() string   { return c.kind }

func (c *checked) Set(text string) error {
	c.text = text
	return c.set(text)
}

// A limitFlag sets the field of [term.Limits] that a limit error names.
type limitFlag struct {
	field, flag, counts string
	value               *int
}

func limitFlags(l *term.Limits) []limitFlag {
	return []limitFlag{
		{"SourceSize", "max-source-size", "bytes in a source", &l.SourceSize},
		{"Depth", "max-depth", "levels of nesting", &l.Depth},
		{"TypeSize", "max-type-size", "nodes in a type", &l.TypeSize},
		{"Typings", "max-typings", "typings of a definition", &l.Typings},
		{"Steps", "max-steps", "steps of work in a phase", &l.Steps},
		{"SolverWork", "max-solver-work", "units of SMT work on a type or verdict", &l.SolverWork},
	}
}

// deepest is the Depth that cannot be raised.
var deepest = term.Limits{}.WithDefaults().Depth

// boundFlags declares --timeout and the limits.
func (o *options) boundFlags(cmd *cobra.Command, timeoutUsage string) {
	cmd.Flags().Var(&checked{kind: "duration", set: o.setTimeout}, "timeout", timeoutUsage)
	o.limits = term.Limits{}.WithDefaults()
	for _, l := range limitFlags(&o.limits) {
		set := func(text string) (err error) {
			switch *l.value, err = strconv.Atoi(strings.ReplaceAll(text, "_", "")); {
			case err != nil || *l.value <= 0:
				return errors.New("a limit is a positive whole number")
			case l.value == &o.limits.Depth && *l.value > deepest:
				return fmt.Errorf("%d is the deepest that fits the stack", deepest)
			}
			return nil
		}
		cmd.Flags().Var(&checked{"n", strconv.Itoa(*l.value), set}, l.flag, "most "+l.counts)
	}
	cmd.Flags().SortFlags = false
}

const timeoutUsage = "give up after this long, such as 500ms or 2m"

// noTimeout stands for --timeout 0, which differs from a command's default.
const noTimeout time.Duration = -1

func (o *options) setTimeout(text string) (err error) {
	if strings.Trim(text, "0123456789.") == "" {
		text += "s"
	}
	if o.timeout, err = time.ParseDuration(text); err != nil || o.timeout < 0 {
		return errors.New("a timeout is a duration such as 500ms, 10s or 2m, or 0 for none")
	}
	if o.timeout == 0 {
		o.timeout = noTimeout
	}
	return nil
}

// answerFlags declares --json, --timeout and the limits.
func (o *options) answerFlags(cmd *cobra.Command, timeoutUsage string) {
	cmd.Flags().BoolVar(&o.wantJSON, "json", false, "write one JSON object for each input")
	o.boundFlags(cmd, timeoutUsage)
}

func (o *options) expressionFlag(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&o.expression, "expression", "e", "", "take the program from `TEXT` instead of a file")
}

// engineFlag declares --engine, which stores its choice in chosen.
func engineFlag(cmd *cobra.Command, chosen **engine.Engine, usage string) {
	value := &checked{kind: "name", set: func(name string) (err error) {
		*chosen, err = engine.Named(name)
		return err
	}}
	if *chosen != nil {
		value.text = (*chosen).Name
	}
	var choices []cobra.Completion
	for _, e := range engine.All() {
		choices = append(choices, cobra.CompletionWithDesc(e.Name, e.Summary))
	}
	cmd.Flags().Var(value, "engine", usage+": "+strings.Join(engine.Names(), ", "))
	complete(cmd, "engine", choices)
}

// engineFlags declares --engine and the options of the liquid engine.
func (o *options) engineFlags(cmd *cobra.Command) {
	o.engine = engine.Liquid
	engineFlag(cmd, &o.engine, "the engine")
	cmd.Flags().BoolVar(&o.paper, "paper", false, "keep the liquid paper's own arms, unsimplified")
	o.solverFlag(cmd)
	o.closedFlag(cmd)
	cmd.Flags().BoolVar(&o.state, "state", false, "at rank 2, copy and generalise only values, as a program with mutable state needs")
}

func (o *options) closedFlag(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&o.closed, "closed", false, "take free names from the library, and make any other an error")
}

// checkEngineFlags refuses an option that the chosen engine would ignore.
func (o *options) checkEngineFlags(cmd *cobra.Command) error {
	for _, flag := range []string{"paper", "solver"} {
		if cmd.Flags().Changed(flag) && o.engine != engine.Liquid {
			return fmt.Errorf("--%s is for the liquid engine, not for %s", flag, o.engine.Name)
		}
	}
	return nil
}

func (o *options) engineOptions() engine.Options {
	return engine.Options{Limits: o.limits, Solver: o.solver, Paper: o.paper, Closed: o.closed, State: o.state}
}

func complete(cmd *cobra.Command, flag string, choices []cobra.Completion) {
	// This fails only for a flag that is not declared, which the tests would show.
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

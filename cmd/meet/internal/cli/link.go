package cli

import (
	"bytes"
	"errors"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/meettypes/meet/cmd/meet/internal/engine"
	"github.com/meettypes/meet/rank2"
	"github.com/meettypes/meet/term"
)

func (a *app) linkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "link FILE.json...",
		Short: "Join saved rank-2 typings, without their sources",
		Long: `Link resolves the free names of each file against the definitions in the files
before it, and prints the typings that the sources would have if they were joined.`,
		Example: `  meet infer --engine rank2 --save lib.json lib.ml
  meet infer --engine rank2 --save app.json app.ml
  meet link lib.json app.json`,
		RunE: func(cmd *cobra.Command, paths []string) error {
			inputs, err := fileInputs(paths)
			if err != nil {
				return err
			}
			if len(inputs) == 0 {
				return errors.New("no files are given; meet infer --engine rank2 --save writes them")
			}
			a.answerHere(func(r *report) { r.module(r.link(inputs), a.save) })
			return nil
		},
	}
	a.saveFlag(cmd, "save the linked typings in this file, to link further")
	a.closedFlag(cmd)
	cmd.Flags().BoolVar(&a.state, "state", false, "refuse any file that was inferred without the value restriction")
	a.answerFlags(cmd, timeoutUsage)
	return cmd
}

func (o *options) saveFlag(cmd *cobra.Command, usage string) {
	cmd.Flags().Var(&checked{kind: "FILE", set: func(path string) error {
		o.save = path
		if path == "" || path == "-" || strings.HasSuffix(path, ".ml") {
			return errors.New("name the JSON file to write, as in --save lib.json")
		}
		return nil
	}}, "save", usage)
}

func (r *report) link(inputs []input) *rank2.Module {
	config := rank2.Config{Env: r.engineOptions().Env(), Limits: r.limits}
	modules := make([]*rank2.Module, len(inputs))
	for i, in := range inputs {
		if data, err := in.read(r.ctx, r.limits.SourceSize); r.ok(err) {
			modules[i], err = config.Load(r.ctx, in.name, data)
			r.ok(err)
		}
	}
	if len(r.errs) > 0 {
		return nil
	}
	linked, err := config.Link(r.ctx, modules...)
	r.ok(err)
	return linked
}

func (r *report) compile(p *term.Program) *rank2.Module {
	if p == nil {
		return nil
	}
	m, err := rank2.Config{Env: r.engineOptions().Env(), Limits: r.limits}.Compile(r.ctx, p)
	r.ok(err)
	return m
}

// module shows the typings in m, which may be nil, and saves them in the file
// at path unless that is empty. The saved form is also the command's JSON, so
// that whatever --json prints without an error can be linked.
func (r *report) module(m *rank2.Module, path string) {
	for _, result := range m.Results() {
		if result.Warnings != nil {
			r.warn(result.Warnings)
		}
	}
	var saved bytes.Buffer
	if len(r.errs) == 0 && (path != "" || r.json != nil) && r.ok(m.Save(r.ctx, &saved)) && path != "" {
		if err := os.WriteFile(path, saved.Bytes(), 0o666); err != nil {
			r.ok(ioError(path, "write", err))
		}
	}
	if r.json != nil && len(r.errs) == 0 {
		r.json.Reopen(saved.Bytes())
		r.begun, r.saved = true, true
		return
	}
	r.list("bindings", func() { r.bindings(engine.Rank2Bindings(m.Results())) })
}

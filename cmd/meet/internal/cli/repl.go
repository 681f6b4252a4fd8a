// The REPL answers phrases and commands. What it has accepted is kept by a session
// (session.go), and its lines are joined into phrases in phrase.go.

package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/meettypes/meet/cmd/meet/internal/engine"
	"github.com/meettypes/meet/cmd/meet/internal/render"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
)

type repl struct {
	*app
	session session
	sources map[string][]byte // of all phrases, for carets
	phrases int
	quit    bool
}

// A replCommand is a line that starts with a colon.
type replCommand struct {
	name, operand, summary string
	do                     func(s *repl, r *report, operand string)
}

func replCommands() []replCommand {
	return []replCommand{
		{"type", "TERM", "show a type, and keep no definition", (*repl).typeOf},
		{"all", "TERM", "show what every engine says of a term", (*repl).all},
		{"engine", "[NAME]", "show the engine, or change it", (*repl).setEngine},
		{"explain", "TERM", "draw a term's derivation", (*repl).explain},
		{"steps", "TERM", "list a term's constraints and their solving", (*repl).steps},
		{"run", "TERM", "run the definitions, then a term", (*repl).run},
		{"check", "TERM", "ask whether the definitions, a term or main can fail", (*repl).check},
		{"load", "FILE", "add a file's definitions", (*repl).load},
		{"list", "", "show the definitions", (*repl).list},
		{"reset", "", "forget the definitions", func(s *repl, _ *report, _ string) { s.session = newSession(s.engineOptions()) }},
		{"help", "", "show these commands", func(_ *repl, r *report, _ string) { r.line(replHelp()) }},
		{"quit", "", "leave, as Ctrl-D does", func(s *repl, _ *report, _ string) { s.quit = true }},
	}
}

func replHelp() string {
	help := "Enter a term or a definition to see its type. An unfinished one, or a match\nwith a case a line, goes on in the next line, until ;; or an empty line.\n"
	for _, c := range replCommands() {
		help += fmt.Sprintf("\n  %-16s%s", ":"+c.name+" "+c.operand, c.summary)
	}
	return help
}

func (a *app) replCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "repl [FILE...]",
		Short: "Type terms and definitions interactively",
		Long:  replHelp(),
		Example: `  meet repl --engine rank2
  meet repl examples/signs.ml`,
		RunE: func(cmd *cobra.Command, paths []string) error {
			s := &repl{app: a, session: newSession(a.engineOptions()), sources: map[string][]byte{}}
			for _, path := range paths {
				s.respond(func(r *report) { s.load(r, path) })
			}
			s.loop(s.newLineReader())
			return nil
		},
	}
	a.engineFlags(cmd)
	a.boundFlags(cmd, "give up on a phrase after this long, such as 500ms or 2m")
	return cmd
}

func (s *repl) loop(lines lineReader) {
	phrases := &phraseReader{lines: lines, syntax: syntax.Config{Limits: s.limits}}
	for !s.quit {
		phrase, err := phrases.read(s.engine.Name)
		switch {
		case errors.Is(err, errAbandoned):
			continue
		case strings.HasPrefix(strings.TrimSpace(phrase), ":"):
			s.respond(func(r *report) { s.command(r, strings.TrimSpace(phrase)[1:]) })
		case strings.TrimSpace(phrase) != "":
			s.respond(func(r *report) { s.enter(r, s.phrase(phrase)) })
		}
		if err != nil {
			if err != io.EOF {
				s.answerHere(func(r *report) { r.ok(ioError("<stdin>", "read", err)) })
			}
			return
		}
	}
}

// respond answers a phrase. Ctrl-C ends only that, and an error in it is no
// failure of the REPL.
func (s *repl) respond(fill func(*report)) {
	ctx, stop := interruptible()
	defer stop()
	s.answer(ctx, s.console, func(r *report) {
		r.sources = s.sources
		fill(r)
	})
}

func (s *repl) phrase(text string) input {
	s.phrases++
	return textInput(fmt.Sprintf("<phrase %d>", s.phrases), text)
}

// findCommand returns the first command that starts with the given word.
func findCommand(word string) (replCommand, bool) {
	for _, c := range replCommands() {
		if word != "" && strings.HasPrefix(c.name, word) {
			return c, true
		}
	}
	return replCommand{}, false
}

func (s *repl) command(r *report, line string) {
	word, operand := splitCommand(line)
	switch c, found := findCommand(word); {
	case !found:
		r.ok(fmt.Errorf("there is no command :%s; :help lists them", word))
	case !strings.HasPrefix(c.operand, "[") && (operand == "") != (c.operand == ""):
		r.ok(errors.New("usage: " + strings.TrimSpace(":"+c.name+" "+c.operand)))
	default:
		c.do(s, r, operand)
	}
}

// enter shows the types of an input, and keeps its definitions if all have one.
func (s *repl) enter(r *report, in input) {
	p := r.parse(in)
	if p == nil {
		return
	}
	s.session.try(r, s.engine, p, func(bindings []engine.Binding) (keep bool) {
		r.bindings(bindings)
		return len(r.errs) == 0
	})
}

// show passes the bindings of a phrase to f, and keeps nothing.
func (s *repl) show(r *report, e *engine.Engine, p *term.Program, f func([]engine.Binding)) {
	if p != nil {
		s.session.try(r, e, p, func(bindings []engine.Binding) (keep bool) {
			f(bindings)
			return false
		})
	}
}

func (s *repl) typeOf(r *report, text string) {
	s.show(r, s.engine, r.parse(s.phrase(text)), r.bindings)
}

func (s *repl) all(r *report, text string) {
	p := r.parse(s.phrase(text))
	if p == nil {
		return
	}
	at := r.budget.At
	for _, e := range engine.All() {
		r.budget.At = at
		label := fmt.Sprintf("%-8s", e.Name)
		s.show(r, e, p, func(bindings []engine.Binding) {
			for i, b := range bindings {
				bindings[i].Name = label + strings.TrimSuffix(" "+b.Name, " "+term.Anonymous)
			}
			r.bindings(bindings)
		})
		if r.ctx.Err() != nil {
			return
		}
		for _, err := range r.errs {
			message, _, _ := strings.Cut(err.Message, "\n")
			r.line(r.out.palette.Paint(render.Bold, label), r.out.palette.Paint(render.Red, " ! "), render.Plain(message))
		}
		r.errs, r.warnings = nil, nil
	}
}

func (s *repl) setEngine(r *report, name string) {
	if e, err := engine.Named(cmp.Or(name, s.engine.Name)); r.ok(err) {
		s.engine = e
		r.line(e.Name, ": ", e.Summary)
	}
}

// explain infers the whole session, since not every workspace gives derivations.
func (s *repl) explain(r *report, text string) {
	in := s.phrase(text)
	if whole, _ := s.session.before(r, s.engine, r.parse(in)); whole != nil {
		r.derivations(nil, slices.DeleteFunc(r.infer(s.engine, s.engineOptions(), whole), func(b engine.Binding) bool {
			return b.Span.File != in.name
		}))
	}
}

func (s *repl) steps(r *report, text string) {
	in := s.phrase(text)
	if whole, _ := s.session.before(r, s.engine, r.parse(in)); whole != nil {
		r.trace(nil, tracingOnly(s.engine, in.name), s.engineOptions(), whole)
	}
}

// tracingOnly returns e without the steps that lie in other files than the given one.
func tracingOnly(e *engine.Engine, file string) *engine.Engine {
	filtered := *e
	filtered.Infer = func(ctx context.Context, o engine.Options, p *term.Program) ([]engine.Binding, error) {
		trace := o.Trace
		o.Trace = func(step term.Step) {
			if step.Span.File == file || step.Span.File == "" {
				trace(step)
			}
		}
		return e.Infer(ctx, o, p)
	}
	return &filtered
}

func (s *repl) run(r *report, text string) {
	if whole, _ := s.session.before(r, s.engine, r.parse(s.phrase(text))); whole != nil {
		r.run(run{}, whole)
	}
}

func (s *repl) check(r *report, text string) {
	whole, leftOut := s.session.before(r, engine.Liquid, r.parse(s.phrase(text)))
	if whole == nil {
		return
	}
	r.check(check{Options: s.engineOptions()}, whole)
	for _, d := range leftOut {
		r.warn(term.ErrorList{term.Errorf(term.Warning, d.Location(), "this is not checked, since liquid has no type for it")})
	}
}

// load gives a file a new name each time, since the definitions from an earlier
// version of it still point into that version's text.
func (s *repl) load(r *report, path string) {
	in := fileInput(path)
	for name, n := in.name, 2; s.sources[in.name] != nil; n++ {
		in.name = fmt.Sprintf("%s (%d)", name, n)
	}
	s.enter(r, in)
}

func (s *repl) list(r *report, _ string) {
	for _, d := range s.session.decls {
		r.line(render.Plain(term.Format(d)))
	}
}

// completions returns the words that Tab can complete to.
func (s *repl) completions() []string {
	words := map[string]bool{}
	for _, c := range replCommands() {
		words[":"+c.name] = true
	}
	for _, d := range s.session.decls {
		for _, name := range definedBy(d) {
			words[name] = true
		}
	}
	return slices.Sorted(maps.Keys(words))
}

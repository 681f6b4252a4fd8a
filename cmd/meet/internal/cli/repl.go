// The REPL keeps the declarations that were accepted, and nothing that an engine
// made of them. A new phrase is typed together with the earlier declarations that
// it depends on, so the engine can be changed at any time, and a definition that
// the new engine rejects troubles only those who use it.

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
	decls   []term.Decl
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
		{"all", "TERM", "show what every engine says of a term", (*repl).all},
		{"engine", "[NAME]", "show the engine, or change it", (*repl).setEngine},
		{"explain", "TERM", "draw a term's derivation", (*repl).explain},
		{"steps", "TERM", "list a term's constraints and their solving", (*repl).steps},
		{"run", "TERM", "run the definitions, then a term", (*repl).run},
		{"check", "TERM", "ask whether the definitions, a term or main can fail", (*repl).check},
		{"load", "FILE", "add a file's definitions", (*repl).load},
		{"list", "", "show the definitions", (*repl).list},
		{"reset", "", "forget the definitions", func(s *repl, _ *report, _ string) { s.decls = nil }},
		{"help", "", "show these commands", func(_ *repl, r *report, _ string) { r.line(replHelp()) }},
		{"quit", "", "leave, as Ctrl-D does", func(s *repl, _ *report, _ string) { s.quit = true }},
	}
}

func replHelp() string {
	help := "Enter a term or a definition to see its type. An unfinished one goes on in\nthe next line, until an empty line.\n"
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
			s := &repl{app: a, sources: map[string][]byte{}}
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
	for !s.quit {
		phrase, err := s.readPhrase(lines)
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

func (s *repl) readPhrase(lines lineReader) (string, error) {
	phrase, err := lines.readLine(s.engine.Name + "> ")
	for err == nil && s.unfinished(phrase) {
		var more string
		if more, err = lines.readLine(strings.Repeat(" ", len(s.engine.Name)) + "| "); strings.TrimSpace(more) == "" {
			break
		}
		phrase += "\n" + more
	}
	return phrase, err
}

// unfinished reports whether more text could mend a phrase: it breaks off, or
// ends in a signature that awaits its definition.
func (s *repl) unfinished(phrase string) bool {
	p, err := syntax.Config{Limits: s.limits}.ParseProgram(context.Background(), "", []byte(phrase))
	if err != nil {
		message := term.Errors(err)[0].Message
		return strings.HasSuffix(message, "the end of the input") || strings.Contains(message, "is never closed")
	}
	if len(p.Decls) == 0 {
		return false
	}
	_, awaits := p.Decls[len(p.Decls)-1].(*term.Signature)
	return awaits
}

func (s *repl) phrase(text string) input {
	s.phrases++
	return textInput(fmt.Sprintf("<phrase %d>", s.phrases), text)
}

// command runs the first command that starts with the given word.
func (s *repl) command(r *report, line string) {
	word, operand, _ := strings.Cut(strings.ReplaceAll(line, "\t", " "), " ")
	operand = strings.TrimSpace(operand)
	for _, c := range replCommands() {
		if word == "" || !strings.HasPrefix(c.name, word) {
			continue
		}
		if !strings.HasPrefix(c.operand, "[") && (operand == "") != (c.operand == "") {
			r.ok(errors.New("usage: " + strings.TrimSpace(":"+c.name+" "+c.operand)))
		} else {
			c.do(s, r, operand)
		}
		return
	}
	r.ok(fmt.Errorf("there is no command :%s; :help lists them", word))
}

// enter shows the types of an input, and keeps its definitions if all have one.
func (s *repl) enter(r *report, in input) {
	p := r.parse(in)
	if p == nil {
		return
	}
	if r.bindings(s.infer(r, s.engine, p)); len(r.errs) == 0 {
		s.decls = append(s.decls, slices.DeleteFunc(p.Decls, func(d term.Decl) bool {
			_, bare := d.(*term.Expression)
			return bare
		})...)
	}
}

// infer returns the bindings of p, in the scope of the earlier declarations.
func (s *repl) infer(r *report, e *engine.Engine, p *term.Program) []engine.Binding {
	file := r.budget.At.File
	return slices.DeleteFunc(r.infer(e, s.engineOptions(), withDependencies(s.decls, p)), func(b engine.Binding) bool {
		return b.Span.File != file
	})
}

// withDependencies returns p after those of the earlier declarations that it
// depends on, which are found by going back through them.
func withDependencies(earlier []term.Decl, p *term.Program) *term.Program {
	all := slices.Concat(earlier, p.Decls)
	needed := map[string]bool{}
	signed := map[string]bool{} // the next definition of the name is kept
	var kept []term.Decl
	for i, d := range slices.Backward(all) {
		keep := i >= len(earlier)
		defines, uses := namesOf(d)
		switch d := d.(type) {
		case *term.Qualifiers:
			keep = true
		case *term.Signature:
			keep = keep || signed[d.Name]
		}
		keep = keep || slices.ContainsFunc(defines, func(name string) bool { return needed[name] })
		for _, name := range defines {
			needed[name], signed[name] = false, keep
		}
		if keep {
			kept = append(kept, d)
			for _, v := range uses {
				needed[v.Name] = true
			}
		}
	}
	slices.Reverse(kept)
	return &term.Program{Decls: kept}
}

func namesOf(d term.Decl) (defines []string, uses []*term.Var) {
	switch d := d.(type) {
	case *term.External:
		return []string{d.Name}, nil
	case *term.Expression:
		return nil, term.FreeNames(d.Term)
	case *term.Definition:
		for _, b := range d.Bindings {
			for _, v := range term.BoundNames(b.Pattern) {
				defines = append(defines, v.Name)
			}
		}
		return defines, term.FreeNames(&term.Let{Rec: d.Rec, Bindings: d.Bindings, Body: &term.Unit{}})
	}
	return nil, nil
}

func (s *repl) all(r *report, text string) {
	p := r.parse(s.phrase(text))
	if p == nil {
		return
	}
	at := r.budget.At
	for _, e := range engine.All() {
		r.budget.At = at
		bindings := s.infer(r, e, p)
		label := fmt.Sprintf("%-8s", e.Name)
		for i, b := range bindings {
			bindings[i].Name = label + strings.TrimSuffix(" "+b.Name, " "+term.Anonymous)
		}
		if r.bindings(bindings); r.ctx.Err() != nil {
			return
		}
		for _, err := range r.errs {
			message, _, _ := strings.Cut(err.Message, "\n")
			r.line(r.out.palette.Paint(render.Bold, label), r.out.palette.Paint(render.Red, " ! "), render.Plain(message))
		}
		r.errs = nil
	}
}

func (s *repl) setEngine(r *report, name string) {
	if e, err := engine.Named(cmp.Or(name, s.engine.Name)); r.ok(err) {
		s.engine = e
		r.line(e.Name, ": ", e.Summary)
	}
}

func (s *repl) explain(r *report, text string) {
	if p := r.parse(s.phrase(text)); p != nil {
		r.derivations(nil, s.infer(r, s.engine, p))
	}
}

func (s *repl) steps(r *report, text string) {
	if p := r.parse(s.phrase(text)); p != nil {
		r.trace(nil, s.engine, s.engineOptions(), withDependencies(s.decls, p))
	}
}

func (s *repl) run(r *report, text string) {
	if p := r.parse(s.phrase(text)); p != nil {
		r.run(run{}, &term.Program{Decls: slices.Concat(s.decls, p.Decls)})
	}
}

func (s *repl) check(r *report, text string) {
	if p := r.parse(s.phrase(text)); p != nil {
		r.check(check{Options: s.engineOptions()}, &term.Program{Decls: slices.Concat(s.decls, p.Decls)})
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
	for _, d := range s.decls {
		r.line(render.Plain(term.Format(d)))
	}
}

// completions returns the words that Tab can complete to.
func (s *repl) completions() []string {
	words := map[string]bool{}
	for _, c := range replCommands() {
		words[":"+c.name] = true
	}
	for _, d := range s.decls {
		defines, _ := namesOf(d)
		for _, name := range defines {
			words[name] = true
		}
	}
	return slices.Sorted(maps.Keys(words))
}

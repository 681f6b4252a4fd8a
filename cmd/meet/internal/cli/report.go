// A report is the answer to one input. Results are written as they come, as
// text or into an open JSON object. Diagnostics are gathered, and written last,
// so the object is whole whatever stops the work.

package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/meettypes/meet/cmd/meet/internal/render"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/coverage"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/lint"
	"github.com/meettypes/meet/term/syntax"
)

// An exitCode sums up an answer.
type exitCode int

const (
	exitOK exitCode = iota
	exitFailed
	exitCannotStart
	exitNoAnswer
)

func exitFor(kind term.ErrorKind) exitCode {
	switch kind {
	case term.TypeError, term.FailureError, term.BlameError:
		return exitFailed
	case term.UnprovedError, term.LimitError:
		return exitNoAnswer
	}
	return exitCannotStart
}

// worse returns the code for two outcomes together. A failure that is certain
// outweighs a missing answer.
func (c exitCode) worse(d exitCode) exitCode {
	order := []exitCode{exitOK, exitNoAnswer, exitFailed, exitCannotStart}
	return order[max(slices.Index(order, c), slices.Index(order, d))]
}

// jsonVersion changes only if a field changes its meaning.
const jsonVersion = 1

type report struct {
	console
	*options
	ctx     context.Context
	budget  *budget.Budget // of printing
	json    *render.JSON   // nil for text
	begun   bool           // the JSON object is open
	saved   bool           // it began as a saved module, which has its diagnostics
	sources map[string][]byte
	errs    term.ErrorList
	// warnings is not nil for a command that looks for them.
	warnings term.ErrorList
}

// answerHere answers on the process's own console, until Ctrl-C.
func (a *app) answerHere(fill func(*report)) {
	ctx, stop := interruptible()
	defer stop()
	a.exit = a.answer(ctx, a.console, fill)
}

// answer has fill make a report within the timeout, and completes it.
func (o *options) answer(ctx context.Context, c console, fill func(*report)) exitCode {
	if o.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, o.timeout)
		defer cancel()
	}
	r := &report{console: c, options: o, ctx: ctx, budget: budget.New(ctx, o.limits), sources: map[string][]byte{}}
	if o.wantJSON {
		r.json = render.NewJSON(c.out.Writer)
	}
	if err := r.budget.Try(func() { fill(r) }); err != nil {
		r.ok(err)
	}
	if r.json != nil {
		if !r.saved {
			r.field("diagnostics").Diagnostics(r.errs)
		}
		if r.warnings != nil {
			r.field("warnings").Diagnostics(r.warnings)
		}
		r.json.End()
	} else {
		c.out.Flush()
		r.showDiagnostics()
	}
	c.flush()
	return r.exit()
}

func (r *report) exit() exitCode {
	exit := exitOK
	for _, e := range r.errs {
		exit = exit.worse(exitFor(e.Kind))
	}
	return exit
}

// field starts a field of the JSON object, and the object if it is the first.
func (r *report) field(key string) *render.JSON {
	if !r.begun {
		r.begun = true
		r.json.Begin()
		r.json.Key("version").Int(jsonVersion)
	}
	return r.json.Key(key)
}

// ok reports whether err is nil, and otherwise takes its diagnostics.
func (r *report) ok(err error) bool {
	ended := func(e *term.Error) bool { return r.ctx.Err() != nil && errors.Is(e, r.ctx.Err()) }
	for _, e := range term.Errors(err) {
		if ended(e) && e.Kind != term.LimitError {
			e = budget.Cancelled(e.Span, r.ctx.Err())
		}
		if !ended(e) || !slices.ContainsFunc(r.errs, ended) {
			r.errs = append(r.errs, r.withAdvice(e))
		}
	}
	return err == nil
}

// warn takes warnings, which change no exit code.
func (r *report) warn(warnings term.ErrorList) {
	r.warnings = slices.Concat(r.warnings, warnings)
	if r.warnings == nil {
		r.warnings = term.ErrorList{}
	}
}

// linting runs f while another core looks for the warnings about p, which may be
// nil. They are reported unless f finds that the program is ill typed.
func (r *report) linting(p *term.Program, f func()) {
	r.warn(nil)
	found := make(chan term.ErrorList, 1)
	go func() {
		// Whatever stops this stops the engine too, which reports it.
		warnings, _ := lint.Warnings(r.ctx, p, r.engineOptions().Env(), r.limits)
		found <- warnings
	}()
	f()
	if !r.illTyped() {
		r.warn(<-found)
	}
}

// watching is linting for an engine that lowers one declaration at a time, so that
// the program is lowered only once. It reports whether that has mutable state.
func (r *report) watching(f func()) (usesState bool) {
	r.warn(nil)
	var found term.ErrorList
	var stopped *term.Error
	plain, b, warned := r.ctx, budget.New(r.ctx, r.limits), map[term.Decl]bool{}
	r.ctx = core.Watch(plain, func(p *core.Program, d *core.Decl) {
		usesState = usesState || p.UsesState
		if stopped != nil || warned[d.Source] {
			return
		}
		stopped = b.Try(func() {
			if warnings := coverage.Warnings(b, d); warnings != nil {
				found, warned[d.Source] = append(found, warnings...), true
			}
		})
	})
	defer func() { r.ctx = plain }()
	f()
	if !r.illTyped() {
		r.warn(found)
	}
	return usesState
}

func (r *report) illTyped() bool {
	return slices.ContainsFunc(r.errs, func(e *term.Error) bool { return e.Kind == term.TypeError && e.Code != term.Unproved })
}

// withAdvice adds to a limit error the flag that raises the limit.
func (r *report) withAdvice(e *term.Error) *term.Error {
	if e.Kind != term.LimitError {
		return e
	}
	advised := *e
	if errors.Is(e, context.DeadlineExceeded) {
		advised.Message += "; --timeout raises it"
	}
	for _, l := range limitFlags(&r.limits) {
		if strings.Contains(e.Message, "the "+l.field+" limit") && (l.value != &r.limits.Depth || *l.value < deepest) {
			advised.Message += fmt.Sprintf("; --%s raises it", l.flag)
		}
	}
	return &advised
}

func (r *report) showDiagnostics() {
	all := slices.Concat(r.errs, r.warnings)
	if len(all) == 0 {
		return
	}
	sources := map[string]*render.Source{}
	for name, src := range r.sources {
		// Not under r.ctx: a diagnostic about the timeout has a line to show too.
		if text, err := (syntax.Config{Limits: r.limits}).Decode(context.Background(), name, src); err == nil {
			sources[name] = render.NewSource(text)
		}
	}
	render.Diagnostics(r.err, r.err.palette, all, sources)
}

// parse returns the program in an input, or nil after reporting why not.
func (r *report) parse(in input) *term.Program {
	r.budget.At = term.Span{File: in.name}
	if !r.ok(r.missingSolver) {
		return nil
	}
	src, err := in.read(r.ctx, r.limits.SourceSize)
	if !r.ok(err) {
		return nil
	}
	r.sources[in.name] = src
	p, err := syntax.Config{Limits: r.limits}.ParseProgram(r.ctx, in.name, src)
	r.ok(err)
	return p
}

// list runs elems, inside an array under key if the report is in JSON.
func (r *report) list(key string, elems func()) {
	if r.json == nil {
		elems()
	} else {
		r.field(key).Array(elems)
	}
}

// line writes a line of the result.
func (r *report) line(parts ...string) {
	for _, part := range parts {
		r.out.WriteString(part)
	}
	r.out.WriteByte('\n')
}

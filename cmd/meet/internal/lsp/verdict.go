// A verdict is about a whole program and can take seconds, so it is sought on a
// goroutine of its own, from a parse of its own, once typing has paused. When it
// comes, the file's diagnostics are published again with it.

package lsp

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/term"
)

// pause is how long a text must stand before work on its verdict starts.
const pause = 150 * time.Millisecond

// A verdict is one that is being sought. Its lock keeps it from being published
// once it has been dropped.
type verdict struct {
	mu     sync.Mutex
	cancel context.CancelFunc
}

func (f *file) dropVerdict() {
	if v := f.verdict; v != nil {
		v.mu.Lock()
		v.cancel()
		v.mu.Unlock()
	}
	f.verdict = nil
}

// seekVerdict starts on the verdict of a file, whose diagnostics so far are known.
func (s *server) seekVerdict(ctx context.Context, f *file, known []diagnostic) {
	v, of := &verdict{}, f.snapshot
	ctx, v.cancel = context.WithCancel(ctx)
	f.verdict = v
	s.verdicts.Go(func() {
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
		}
		found := s.verify(ctx, of)
		v.mu.Lock()
		defer v.mu.Unlock()
		if ctx.Err() == nil && len(found) > 0 {
			s.publish(of, merge(known, found))
		}
	})
}

// merge adds a verdict's diagnostics to those known. Where both doubt one
// obligation, the verdict knows more. If it says safe and nothing else, it covers
// the whole program, and what inference could not prove is no news.
func merge(known, found []diagnostic) []diagnostic {
	allSafe := len(found) == 1 && found[0].Code == liquid.Safe.String()
	superseded := func(k diagnostic) bool {
		doubt := k.Code == string(term.Unproved) || k.Code == string(term.LimitError)
		return doubt && allSafe || slices.ContainsFunc(found, func(d diagnostic) bool {
			return d.Range == k.Range && (d.Message == k.Message || doubt)
		})
	}
	return append(slices.DeleteFunc(slices.Clone(known), superseded), found...)
}

// verify returns the diagnostics that give the verdict on a text.
func (s *server) verify(ctx context.Context, of snapshot) []diagnostic {
	p, err := s.Syntax.ParseProgram(ctx, of.name(), []byte(of.text.source))
	if err != nil {
		return nil
	}
	report, err := s.Verify(ctx, p)
	if err != nil { // those about the program have been published
		return of.diagnostics(of.placed(slices.DeleteFunc(slices.Clone(term.Errors(err)), func(e *term.Error) bool {
			return e.Kind != term.SolverError && e.Kind != term.LimitError
		})))
	}
	found := of.diagnostics(of.placed(report.Diagnostics))
	for i := range found {
		d := &found[i]
		d.Code, d.Severity = report.Verdict.String(), asWarning
		d.Message = d.Code + ": " + d.Message
		if report.Verdict == liquid.Unsafe {
			d.Severity, d.Message = asError, d.Message+counterexample(report)
		}
	}
	main := findMain(p)
	if main == nil { // nothing is called safe, so there is no need to say what that leaves out
		report.Warnings = slices.DeleteFunc(report.Warnings, func(e *term.Error) bool { return e.Code != term.EmptySignature })
	}
	found = append(found, of.diagnostics(of.placed(report.Warnings))...)
	if report.Verdict == liquid.Safe && main != nil {
		found = append(found, diagnostic{
			Range:    of.text.extent(main.Span),
			Severity: asInformation,
			Code:     report.Verdict.String(),
			Source:   "meet",
			Message:  "safe: main cannot fail",
		})
	}
	return found
}

// counterexample returns the lines that say how to make an unsafe program fail.
func counterexample(report *liquid.Report) (lines string) {
	if len(report.Input) > 0 {
		lines = "\ninput: " + report.Call()
	}
	separator := "\nreads: "
	for _, v := range report.Reads {
		lines += separator + v.String()
		separator = ", "
	}
	return lines
}

// findMain returns the last top-level binding of main, or nil.
func findMain(p *term.Program) (main *term.VarPattern) {
	for _, d := range p.Decls {
		definition, _ := d.(*term.Definition)
		if definition == nil {
			continue
		}
		for _, b := range definition.Bindings {
			for _, name := range term.BoundNames(b.Pattern) {
				if name.Name == "main" {
					main = name
				}
			}
		}
	}
	return main
}

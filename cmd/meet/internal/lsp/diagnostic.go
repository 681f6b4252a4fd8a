package lsp

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/meettypes/meet/term"
)

// maxDiagnostics bounds what is sent again at each key, for a file that is full of faults.
const maxDiagnostics = 200

// A finding is an error with its place in the text, and the means to place its notes.
type finding struct {
	*term.Error
	at     term.Span
	locate func(term.Span) (term.Span, bool)
}

// diagnose returns the diagnostics of the current text. The error is for a limit.
func (f *file) diagnose(ctx context.Context) ([]diagnostic, error) {
	if err := f.catchUp(ctx); err != nil {
		return nil, err
	}
	err := f.workspace.findings(ctx, func(d term.Decl, found term.ErrorList) {
		if len(found) > 0 {
			f.findings[d] = found
		} else {
			delete(f.findings, d)
		}
	})
	if err != nil {
		return nil, err
	}
	all := f.placed(f.parsed.Errors())
	unread := f.unreadWords()
	for d, found := range f.findings {
		whole, seen := f.parsed.Locate(d.Location())
		for _, e := range found {
			at, ok := f.parsed.Locate(e.Span)
			if !ok {
				at = whole
			}
			if seen && !unread.mayDeclare(e, at) {
				all = append(all, finding{e, at, f.parsed.Locate})
			}
		}
	}
	return f.diagnostics(all), nil
}

// placed returns errors whose spans are places in the text already.
func (s snapshot) placed(errs term.ErrorList) (all []finding) {
	locate := func(at term.Span) (term.Span, bool) { return at, at.File == s.name() && at.Start.Line > 0 }
	for _, e := range errs {
		at, ok := locate(e.Span)
		if !ok {
			at = term.Span{}
		}
		all = append(all, finding{e, at, locate})
	}
	return all
}

// failed returns the diagnostics for an error that ended all work on the text.
func (s snapshot) failed(err error) []diagnostic { return s.diagnostics(s.placed(term.Errors(err))) }

// diagnostics returns the first findings in the text, errors before warnings if
// not all can be shown.
func (s snapshot) diagnostics(all []finding) []diagnostic {
	slices.SortStableFunc(all, func(a, b finding) int {
		return cmp.Or(cmp.Compare(a.severity(), b.severity()),
			cmp.Compare(a.at.Start.Line, b.at.Start.Line), cmp.Compare(a.at.Start.Column, b.at.Start.Column))
	})
	shown := []diagnostic{}
	for i, e := range all {
		d := s.diagnostic(e)
		if i == maxDiagnostics {
			d.Message, d.Related = fmt.Sprintf("this and %d more are not shown", len(all)-i-1), nil
			return append(shown, d)
		}
		shown = append(shown, d)
	}
	return shown
}

func (e finding) severity() severity {
	if e.Kind == term.Warning || e.Kind == term.UnprovedError || e.Kind == term.LimitError {
		return asWarning
	}
	return asError
}

func (s snapshot) diagnostic(e finding) diagnostic {
	d := diagnostic{
		Range:    s.text.extent(e.at),
		Severity: e.severity(),
		Code:     cmp.Or(string(e.Code), string(e.Kind)),
		Source:   "meet",
		Message:  e.Message,
	}
	for _, note := range e.Related {
		if at, ok := e.locate(note.Span); ok {
			d.Related = append(d.Related, related{location{s.uri, s.text.extent(at)}, note.Message})
		} else {
			d.Message += "\n" + note.Message
		}
	}
	return d
}

// words has each word of the text that could not be read, with the first line
// from which it may be in scope.
type words map[string]int32

func (f *file) unreadWords() words {
	unread, decls := words{}, f.parsed.Program().Decls
	for _, i := range f.gaps() {
		from, start, end := term.Pos{}, 0, len(f.text.source)
		if i > 0 {
			from = f.place(decls[i-1]).End
			start = f.text.offset(f.text.position(from))
		}
		if i < len(decls) {
			end = f.text.offset(f.text.position(f.place(decls[i]).Start))
		}
		for word := range strings.FieldsFuncSeq(f.text.source[start:end], endsWord) {
			unread[word] = cmp.Or(unread[word], from.Line+1)
		}
	}
	return unread
}

func endsWord(r rune) bool {
	return r != '_' && r != '\'' && !unicode.IsLetter(r) && !unicode.IsDigit(r)
}

// mayDeclare reports whether e only says that a name is unknown, which the unread
// text before it mentions.
func (w words) mayDeclare(e *term.Error, at term.Span) bool {
	switch e.Code {
	case term.UnboundName, term.UnboundConstructor, term.UnboundField, term.UnboundType, term.UnboundModule:
		first, _, _ := strings.Cut(e.Name, ".")
		line, mentioned := w[first]
		return mentioned && line <= at.Start.Line
	}
	return false
}

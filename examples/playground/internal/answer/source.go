package answer

import (
	"unicode/utf16"

	"github.com/meettypes/meet/term"
)

// file tells the source's spans from the library's.
const file = "program"

// maxProblems bounds the list under each engine.
const maxProblems = 50

// A Problem is an error or a warning. Line is 0 if it has no place.
type Problem struct {
	Warning bool     `json:"warning,omitempty"`
	Message string   `json:"message"`
	Notes   []string `json:"notes,omitempty"`
	Line    int32    `json:"line"`
	Start   int      `json:"start"`
	End     int      `json:"end"`
}

// A source is a text whose lines end in LF, as those of a textarea do.
type source string

func (s source) problems(err error) (problems []Problem) {
	errs := term.Errors(err)
	for _, e := range errs[:min(len(errs), maxProblems)] {
		p := Problem{Warning: e.Kind == term.Warning || e.Kind == term.UnprovedError || e.Kind == term.LimitError, Message: e.Message}
		if e.Span.File == file {
			p.Line, p.Start, p.End = e.Span.Start.Line, s.offset(e.Span.Start), s.offset(e.Span.End)
		}
		for _, note := range e.Related {
			at := term.Span{Start: note.Span.Start}.Position()
			if note.Span.File == file && at != "" {
				note.Message = at + ": " + note.Message
			}
			p.Notes = append(p.Notes, note.Message)
		}
		problems = append(problems, p)
	}
	return problems
}

// walk goes through the text until stop accepts a place, and returns that place.
func (s source) walk(stop func(at term.Pos, offset int) bool) (term.Pos, int) {
	at, offset := term.Pos{Line: 1, Column: 1}, 0
	for _, r := range s {
		if stop(at, offset) {
			break
		}
		at.Column, offset = at.Column+1, offset+utf16.RuneLen(r)
		if r == '\n' {
			at = term.Pos{Line: at.Line + 1, Column: 1}
		}
	}
	return at, offset
}

func (s source) offset(wanted term.Pos) int {
	_, offset := s.walk(func(at term.Pos, _ int) bool { return at == wanted || at.Line > wanted.Line })
	return offset
}

func (s source) pos(wanted int) term.Pos {
	at, _ := s.walk(func(_ term.Pos, offset int) bool { return offset >= wanted })
	return at
}

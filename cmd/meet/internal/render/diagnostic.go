// A diagnostic is shown as its position and message, then the source line with
// carets under the span. A column counts characters, but a caret is placed by
// cells, so the line is laid out one character at a time: tabs are expanded,
// control characters escaped, and wide and combining characters measured. Of a
// long line only the part around the span is shown.

package render

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/meettypes/meet/term"
)

const (
	maxDiagnostics = 50   // shown for one input
	maxNotes       = 30   // shown for one diagnostic
	maxMessage     = 4000 // characters
	excerptWidth   = 120  // characters of a source line
	excerptLead    = 60   // those before the span, when the line is cut
	tabStop        = 4
)

// A Source is a file's decoded text, in which spans count lines and columns.
type Source struct {
	text string
	// The line found last, from which the next is usually near.
	line, offset int
}

// NewSource returns the source with the given text.
func NewSource(text string) *Source { return &Source{text: text, line: 1} }

func (s *Source) lineText(n int) (string, bool) {
	for ; s.line > n; s.line-- {
		s.offset = strings.LastIndexByte(s.text[:s.offset-1], '\n') + 1
	}
	for ; s.line < n; s.line++ {
		i := strings.IndexByte(s.text[s.offset:], '\n')
		if i < 0 {
			return "", false
		}
		s.offset += i + 1
	}
	line, _, _ := strings.Cut(s.text[s.offset:], "\n")
	return line, true
}

// Diagnostics writes errors for a reader. A span in a file that is not among
// the sources is shown without its line.
func Diagnostics(w io.Writer, p Palette, errs term.ErrorList, sources map[string]*Source) {
	show := func(at term.Span, message string, c Colour) {
		if position := at.Position(); position != "" {
			fmt.Fprint(w, p.Paint(Bold, Plain(position)+":"), " ")
		}
		lines := strings.Split(Shorten(message, maxMessage), "\n")
		for i, line := range lines {
			lines[i] = Plain(line)
		}
		fmt.Fprintln(w, strings.Join(lines, "\n  "))
		if source := sources[at.File]; source != nil && at.Start.Line > 0 {
			source.excerpt(w, p, at, c)
		}
	}
	for _, e := range errs[:min(len(errs), maxDiagnostics)] {
		if e.Kind == term.Warning {
			show(e.Span, "warning: "+e.Message, Yellow)
		} else {
			show(e.Span, e.Message, Red)
		}
		for _, r := range e.Related[:min(len(e.Related), maxNotes)] {
			if r.Span.Position() == "" {
				fmt.Fprint(w, "  ")
			}
			show(r.Span, "note: "+r.Message, Cyan)
		}
		if more := len(e.Related) - maxNotes; more > 0 {
			fmt.Fprintf(w, "  and %d more notes, which --json lists\n", more)
		}
	}
	if more := len(errs) - maxDiagnostics; more > 0 {
		fmt.Fprintf(w, "and %d more diagnostics, which --json lists\n", more)
	}
}

func (s *Source) excerpt(w io.Writer, p Palette, at term.Span, c Colour) {
	line, ok := s.lineText(int(at.Start.Line))
	if !ok {
		return
	}
	from, to := max(int(at.Start.Column), 1), int(at.End.Column)
	if at.End.Line > at.Start.Line {
		to = len(line) + 1
	}
	text, indent, carets := layOut(line, from, to)
	number := strconv.Itoa(int(at.Start.Line))
	fmt.Fprintln(w, p.Paint(Faint, "  "+number+" |"), text)
	fmt.Fprintln(w, p.Paint(Faint, strings.Repeat(" ", len(number))+"   |"),
		strings.Repeat(" ", indent)+p.Paint(c, strings.Repeat("^", max(carets, 1))))
}

// layOut returns a line as it is shown, with the number of cells before the
// column from, and from there up to the column to.
func layOut(line string, from, to int) (text string, before, within int) {
	var out strings.Builder
	column := 1
	if from > excerptWidth-excerptLead/2 {
		for ; column < from-excerptLead && line != ""; column++ {
			_, size := utf8.DecodeRuneInString(line)
			line = line[size:]
		}
		out.WriteString("…")
		before = 1
	}
	used := before
	for last := column + excerptWidth; line != "" && column < last; column++ {
		shown, size := glyph(line)
		if line[0] == '\t' {
			shown = strings.Repeat(" ", tabStop-used%tabStop)
		}
		n := cells(shown)
		if used += n; column < from {
			before += n
		} else if column < to {
			within += n
		}
		out.WriteString(shown)
		line = line[size:]
	}
	if line != "" {
		out.WriteString("…")
	}
	return strings.TrimRight(out.String(), " "), before, within
}

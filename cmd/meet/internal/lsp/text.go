package lsp

import (
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/meettypes/meet/term"
)

// An encoding says what the protocol's columns count. Ours count code points.
type encoding string

const (
	inBytes      encoding = "utf-8"
	inUTF16      encoding = "utf-16"
	inCodePoints encoding = "utf-32"
)

// chooseEncoding returns the first that the client offers and the server knows.
func chooseEncoding(offered []encoding) encoding {
	for _, e := range offered {
		if e == inBytes || e == inUTF16 || e == inCodePoints {
			return e
		}
	}
	return inUTF16
}

func (e encoding) width(r rune) int {
	switch e {
	case inBytes:
		return utf8.RuneLen(r)
	case inUTF16:
		return utf16.RuneLen(r)
	}
	return 1
}

// A text is one version of a file. It is valid UTF-8, since it came from JSON, and
// its lines end in LF alone, which changes no position.
type text struct {
	source   string
	lines    []int // the offset of each
	encoding encoding
}

func newText(source string, e encoding) text {
	source = unifyNewlines(source)
	t := text{source, make([]int, 1, strings.Count(source, "\n")+1), e}
	for offset := 0; len(t.lines) < cap(t.lines); {
		offset += strings.IndexByte(source[offset:], '\n') + 1
		t.lines = append(t.lines, offset)
	}
	return t
}

func unifyNewlines(s string) string {
	return strings.ReplaceAll(strings.ReplaceAll(s, "\r\n", "\n"), "\r", "\n")
}

func (t text) with(c change) text {
	if c.Range == nil {
		return newText(c.Text, t.encoding)
	}
	start, end := t.offset(c.Range.Start), t.offset(c.Range.End)
	return newText(t.source[:min(start, end)]+unifyNewlines(c.Text)+t.source[max(start, end):], t.encoding)
}

// line returns a line without its end.
func (t text) line(i int) string {
	if i+1 < len(t.lines) {
		return t.source[t.lines[i] : t.lines[i+1]-1]
	}
	return t.source[t.lines[i]:]
}

// offset returns the byte at a position. As the protocol says, one beyond the end
// of its line or of the text means that end.
func (t text) offset(p position) int {
	switch {
	case p.Line < 0:
		return 0
	case p.Line >= len(t.lines):
		return len(t.source)
	}
	line, units := t.line(p.Line), 0
	for i, r := range line {
		units += t.encoding.width(r)
		if units > p.Character {
			return t.lines[p.Line] + i
		}
	}
	return t.lines[p.Line] + len(line)
}

func (t text) pos(p position) term.Pos {
	line := min(max(p.Line, 0), len(t.lines)-1)
	column := utf8.RuneCountInString(t.source[t.lines[line]:t.offset(p)])
	return term.Pos{Line: int32(line) + 1, Column: int32(column) + 1}
}

func (t text) position(at term.Pos) position {
	p, column := position{Line: min(max(int(at.Line)-1, 0), len(t.lines)-1)}, int32(1)
	for _, r := range t.line(p.Line) {
		if column >= at.Column {
			break
		}
		p.Character += t.encoding.width(r)
		column++
	}
	return p
}

func (t text) extent(at term.Span) extent { return extent{t.position(at.Start), t.position(at.End)} }

func before(a, b term.Pos) bool { return a.Line < b.Line || a.Line == b.Line && a.Column < b.Column }

package term

import "fmt"

// A Pos is a place in a source. Lines and columns count from 1, and a column
// is one Unicode code point. The zero Pos is no place.
type Pos struct {
	Line, Column int32
}

// A Span is the stretch of a source from Start up to, but not including, End.
// A host that builds terms fills it with positions in its own files.
type Span struct {
	File       string
	Start, End Pos
}

// Location returns s. It makes a [Node] of whatever embeds a Span.
func (s Span) Location() Span { return s }

// Position returns file:line:column, without the parts that are not known.
func (s Span) Position() string {
	if s.Start.Line == 0 {
		return s.File
	}
	at := fmt.Sprintf("%d:%d", s.Start.Line, s.Start.Column)
	if s.File == "" {
		return at
	}
	return s.File + ":" + at
}

package render

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// Plain returns s with an escape in place of each character that a terminal
// would obey or hide, and of each byte that is not UTF-8.
func Plain(s string) string {
	clean := printableASCII(s)
	if clean == len(s) {
		return s
	}
	var out strings.Builder
	out.WriteString(s[:clean])
	for s = s[clean:]; s != ""; {
		shown, size := glyph(s)
		out.WriteString(shown)
		s = s[size:]
	}
	return out.String()
}

// printableASCII returns the length of the start of s that needs no escape.
func printableASCII(s string) int {
	for i := range len(s) {
		if s[i] < ' ' || s[i] > '~' {
			return i
		}
	}
	return len(s)
}

// glyph returns how the first character of s is shown, and its size in s.
func glyph(s string) (shown string, size int) {
	switch r, size := utf8.DecodeRuneInString(s); {
	case size == 1 && (r < ' ' || r > '~'):
		return fmt.Sprintf(`\x%02x`, s[0]), 1
	case !unicode.IsGraphic(r):
		return fmt.Sprintf(`\u{%x}`, r), size
	default:
		return s[:size], size
	}
}

// cells returns the number of a terminal's cells that plain text takes.
func cells(s string) int {
	n := 0
	for _, r := range s {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Me):
		case kind == width.EastAsianWide, kind == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}

// Shorten cuts s to at most the given number of characters, the last an ellipsis.
func Shorten(s string, most int) string {
	n, last := 0, 0
	for i := range s {
		if n++; n > most {
			return s[:last] + "…"
		}
		last = i
	}
	return s
}

// A Palette says whether text is coloured.
type Palette bool

// A Colour is a terminal's code for a way to show text.
type Colour string

// The colours in use.
const (
	Bold   Colour = "1"
	Faint  Colour = "2"
	Red    Colour = "1;31"
	Green  Colour = "1;32"
	Yellow Colour = "1;33"
	Cyan   Colour = "36"
)

// Paint returns s in the given colour, if the palette has colours.
func (p Palette) Paint(c Colour, s string) string {
	if !p {
		return s
	}
	return "\x1b[" + string(c) + "m" + s + "\x1b[0m"
}

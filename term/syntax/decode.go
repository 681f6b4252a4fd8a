// Decoding is the one place that knows how files are saved. A byte-order mark
// names the encoding. Without one, the places of the zero bytes tell UTF-16 and
// UTF-32 from UTF-8, since a program is mostly ASCII and holds no NUL.

package syntax

import (
	"context"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
)

// Decode returns the text that the parser sees in a file, and so the text that
// spans count lines and columns in. It reads UTF-8, UTF-16 and UTF-32, drops the
// byte-order mark, and turns CRLF and CR into LF. In UTF-8, a byte that is not
// valid stays as it is and counts as one column; the parser allows it in comments.
func (c Config) Decode(ctx context.Context, file string, src []byte) (string, error) {
	text, err := decode(budget.New(ctx, c.Limits), file, string(src))
	if err != nil {
		return "", err
	}
	return text, nil
}

func decode(b *budget.Budget, file, src string) (text string, err *term.Error) {
	b.At = term.Span{File: file}
	if len(src) > b.Limits.SourceSize {
		return "", budget.Exceeded(b.At, "SourceSize", b.Limits.SourceSize)
	}
	err = b.Try(func() {
		b.Poll()
		if e := detect(src); e.width > 1 {
			src = e.transcode(b, src)
		}
		src = strings.TrimPrefix(src, "\uFEFF")
		src = strings.TrimSuffix(src, "\x1a") // the end-of-file mark of DOS
		text = unifyNewlines(b, src)
	})
	return text, err
}

// pollBytes is how much text a loop reads between two looks at the context.
const pollBytes = 1 << 16

func unifyNewlines(b *budget.Budget, src string) string {
	if !strings.Contains(src, "\r") {
		return src
	}
	var out strings.Builder
	out.Grow(len(src))
	for i := range len(src) {
		if i%pollBytes == 0 {
			b.Poll()
		}
		if src[i] != '\r' {
			out.WriteByte(src[i])
		} else if !strings.HasPrefix(src[i+1:], "\n") {
			out.WriteByte('\n')
		}
	}
	return out.String()
}

type encoding struct {
	width     int // bytes in a code unit
	bigEndian bool
}

func detect(src string) encoding {
	switch {
	case strings.HasPrefix(src, "\xff\xfe\x00\x00"):
		return encoding{4, false}
	case strings.HasPrefix(src, "\x00\x00\xfe\xff"):
		return encoding{4, true}
	case strings.HasPrefix(src, "\xff\xfe"):
		return encoding{2, false}
	case strings.HasPrefix(src, "\xfe\xff"):
		return encoding{2, true}
	}
	sample := src[:min(len(src), 1024)]
	if strings.Contains(sample, "\x00") {
		for _, e := range []encoding{{4, false}, {4, true}, {2, false}, {2, true}} {
			if e.mostlyASCII(sample) {
				return e
			}
		}
	}
	return encoding{width: 1}
}

func (e encoding) mostlyASCII(sample string) bool {
	ascii := 0
	for i := 0; i+e.width <= len(sample); i += e.width {
		if r := e.unit(sample[i:]); r > 0 && r < utf8.RuneSelf {
			ascii++
		}
	}
	return ascii > 0 && 3*ascii >= len(sample)/e.width
}

func (e encoding) unit(src string) (r rune) {
	for i := range e.width {
		if e.bigEndian {
			r = r<<8 | rune(src[i])
		} else {
			r |= rune(src[i]) << (8 * i)
		}
	}
	return r
}

func (e encoding) transcode(b *budget.Budget, src string) string {
	if len(src)%e.width != 0 {
		budget.Abort(term.Errorf(term.IOError, b.At,
			"the file looks like UTF-%d, but ends in the middle of a character; save it as UTF-8", 8*e.width))
	}
	var out strings.Builder
	out.Grow(len(src) / e.width)
	for i, n := 0, 0; i < len(src); i, n = i+e.width, n+1 {
		if n%pollBytes == 0 {
			b.Poll()
		}
		r := e.unit(src[i:])
		if e.width == 2 && utf16.IsSurrogate(r) && i+4 <= len(src) {
			if pair := utf16.DecodeRune(r, e.unit(src[i+2:])); pair != utf8.RuneError {
				r, i = pair, i+2
			}
		}
		if !utf8.ValidRune(r) {
			budget.Abort(term.Errorf(term.IOError, b.At,
				"the file looks like UTF-%d, but byte %d starts no character; save it as UTF-8", 8*e.width, i))
		}
		out.WriteRune(r)
	}
	return out.String()
}

// Values print as OCaml's top level prints them, on one line.

package eval

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Printing ends in an ellipsis past these bounds, which keep a cyclic or
// exponentially shared value from exhausting the stack or memory.
const (
	maxPrintDepth = 250_000
	maxPrintBytes = 16 << 20
	maxBriefBytes = 80
)

// String returns v in OCaml's syntax. A function is <fun>, and a host's value
// is <abstr>. A host's value or a [Proxy] that is a [fmt.Stringer] prints itself.
func (v Value) String() string { return v.format(maxPrintBytes) }

// brief is String for use in a message.
func (v Value) brief() string { return v.format(maxBriefBytes) }

func (v Value) format(room int) string {
	p := printer{room: room}
	if !p.value(v, 0) {
		p.WriteString("...")
	}
	return p.String()
}

// A printer's methods report false once it is out of room.
type printer struct {
	strings.Builder
	room int
}

func (p *printer) value(v Value, depth int) bool {
	if depth > maxPrintDepth || p.Len() > p.room {
		return false
	}
	if s, ok := v.Data().(fmt.Stringer); ok {
		p.WriteString(s.String())
		return true
	}
	v = v.resolve()
	switch r := v.ref.(type) {
	case nil:
		p.WriteString(strconv.FormatInt(v.word, 10))
	case *big.Int:
		digits := r.String()
		p.WriteString(digits[:min(len(digits), p.room)])
		return len(digits) <= p.room
	case boolean:
		p.WriteString(strconv.FormatBool(v.word != 0))
	case unit:
		p.WriteString("()")
	case string:
		return p.quote(r)
	case *tuple:
		return p.elems(v, "(", ", ", ")", depth)
	case empty, *cell:
		return p.elems(v, "[", "; ", "]", depth)
	case *array:
		return p.elems(v, "[|", "; ", "|]", depth)
	case *closure:
		p.WriteString("<fun>")
	case *data:
		p.WriteString(r.name)
		switch {
		case len(r.args) == 1 && isAtom(r.args[0]):
			return p.elems(v, " ", "", "", depth)
		case len(r.args) > 0:
			return p.elems(v, " (", ", ", ")", depth)
		}
	default:
		p.WriteString("<abstr>")
	}
	return true
}

// isAtom reports whether v needs no parentheses as a constructor's argument.
func isAtom(v Value) bool {
	if d, ok := v.resolve().ref.(*data); ok {
		return len(d.args) == 0
	}
	return v.Kind() != IntKind || sign(v.resolve()) >= 0
}

func (p *printer) elems(v Value, open, separator, close string, depth int) bool {
	p.WriteString(open)
	before := ""
	for e := range v.Elems() {
		if p.WriteString(before); !p.value(e, depth+1) {
			return false
		}
		before = separator
	}
	p.WriteString(close)
	return true
}

func (p *printer) quote(s string) bool {
	p.WriteByte('"')
	for s != "" {
		if p.Len() > p.room {
			return false
		}
		r, size := utf8.DecodeRuneInString(s)
		if i := strings.IndexRune("\"\\\n\t\r\b", r); i >= 0 {
			p.Write([]byte{'\\', `"\ntrb`[i]})
		} else if unicode.IsPrint(r) && r != utf8.RuneError {
			p.WriteString(s[:size])
		} else {
			for _, b := range []byte(s[:size]) {
				fmt.Fprintf(p, `\%03d`, b)
			}
		}
		s = s[size:]
	}
	p.WriteByte('"')
	return true
}

// Values print as OCaml's top level prints them, on one line.

package eval

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Printing ends in an ellipsis past these bounds, which keep a very deep or
// exponentially shared value from exhausting the stack or memory.
const (
	maxPrintDepth = 250_000
	maxPrintBytes = 16 << 20
	maxBriefBytes = 80
)

// String returns v in OCaml's syntax. A function is <fun>, and a host's value
// is <abstr>. A mutable value inside itself is <cycle>. A host's value or a
// [Proxy] that is a [fmt.Stringer] prints itself.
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
	room   int
	inside map[Value]bool // the arrays and records that are being printed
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
	root := v.unviewed()
	if kind := root.Kind(); kind == ArrayKind || kind == RecordKind {
		if p.inside[root] {
			p.WriteString("<cycle>")
			return true
		}
		if p.inside == nil {
			p.inside = map[Value]bool{}
		}
		p.inside[root] = true
		defer delete(p.inside, root)
	}
	switch r := root.ref.(type) {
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
	case character:
		p.WriteString("'" + escape(v.Char(), '\'') + "'")
	case floating:
		p.WriteString(floatSource(v.Float(), 12, 15, 18))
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
		if r.isRecord() {
			return p.record(v, r.Constructor, depth)
		}
		p.WriteString(qualify(r.Module, r.Name))
		switch {
		case len(r.parts) == 1 && isAtom(r.parts[0]):
			return p.elems(v, " ", "", "", depth)
		case len(r.parts) > 0:
			return p.elems(v, " (", ", ", ")", depth)
		}
	default:
		p.WriteString("<abstr>")
	}
	return true
}

// isAtom reports whether v needs no parentheses as a constructor's argument.
func isAtom(v Value) bool {
	switch v.Kind() {
	case ConstructKind:
		return v.Len() == 0
	case IntKind:
		return sign(v.resolve()) >= 0
	case FloatKind:
		return !math.Signbit(v.Float()) || math.IsNaN(v.Float())
	}
	return true
}

func (p *printer) record(v Value, k *Constructor, depth int) bool {
	p.WriteString("{")
	i := 0
	for field := range v.Elems() {
		if i == 0 {
			p.WriteString(qualify(k.Module, k.Labels[i]) + " = ")
		} else {
			p.WriteString("; " + k.Labels[i] + " = ")
		}
		if !p.value(field, depth+1) {
			return false
		}
		i++
	}
	p.WriteString("}")
	return true
}

func (p *printer) elems(v Value, open, separator, close string, depth int) bool {
	p.WriteString(open)
	before := ""
	for e := range v.Elems() {
		p.WriteString(before)
		if !p.value(e, depth+1) {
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
		if size > 1 && unicode.IsPrint(r) && r != utf8.RuneError {
			p.WriteString(s[:size])
		} else {
			for _, b := range []byte(s[:size]) {
				p.WriteString(escape(b, '"'))
			}
		}
		s = s[size:]
	}
	p.WriteByte('"')
	return true
}

// escape returns a byte as it is written between the given quotes.
func escape(b, quote byte) string {
	switch i := strings.IndexByte("\\\n\t\r\b", b); {
	case i >= 0:
		return `\` + `\ntrb`[i:i+1]
	case b == quote:
		return string([]byte{'\\', b})
	case b < ' ' || b > '~':
		return fmt.Sprintf(`\%03d`, b)
	}
	return string(rune(b))
}

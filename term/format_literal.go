package term

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

func (p *printer) literal(node Node) {
	switch n := node.(type) {
	case *Int:
		if p.brief && n.Value != nil && n.Value.BitLen() > 1<<16 {
			p.cut = true
			return
		}
		p.text(n.Value.String())
	case *Bool:
		p.text(fmt.Sprint(n.Value))
	case *String:
		p.quote(n.Value)
	case *Char:
		p.text(quoteChar(n.Value))
	case *Float:
		p.text(formatFloat(n.Value))
	case *Unit:
		p.text("()")
	default:
		p.text(fmt.Sprintf("<%T>", node))
	}
}

// quote writes a string literal, with OCaml's escapes for all that is not printable.
func (p *printer) quote(s string) {
	p.text(`"`)
	for s != "" && !p.cut {
		r, size := utf8.DecodeRuneInString(s)
		if i := strings.IndexRune("\"\\\n\t\r", r); i >= 0 {
			p.text(`\`, `"\ntr`[i:i+1])
		} else if unicode.IsPrint(r) && r != utf8.RuneError {
			p.text(s[:size])
		} else {
			for _, b := range []byte(s[:size]) {
				p.text(fmt.Sprintf(`\%03d`, b))
			}
		}
		s = s[size:]
	}
	p.text(`"`)
}

func quoteChar(c byte) string {
	if i := strings.IndexByte("'\\\n\t\r", c); i >= 0 {
		return `'\` + `'\ntr`[i:i+1] + "'"
	}
	if c < ' ' || c > '~' {
		return fmt.Sprintf(`'\%03d'`, c)
	}
	return "'" + string(rune(c)) + "'"
}

// formatFloat returns the shortest literal for x. NaN has none, and is given by name.
func formatFloat(x float64) string {
	switch {
	case math.IsNaN(x):
		return "nan"
	case math.IsInf(x, 1):
		return "1e999"
	case math.IsInf(x, -1):
		return "-1e999"
	}
	text := strconv.FormatFloat(x, 'g', -1, 64)
	if !strings.ContainsAny(text, ".e") {
		text += "."
	}
	return text
}

// isNegative reports whether node is a number written with a sign.
func isNegative(node Node) bool {
	switch n := node.(type) {
	case *Int:
		return n.Value != nil && n.Value.Sign() < 0
	case *Float:
		return math.Signbit(n.Value)
	}
	return false
}

// Numbers to and from text, in OCaml's ways.

package eval

import (
	"errors"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// cutSign removes a leading - or +.
func cutSign(s string) (rest string, negative bool) {
	if rest, ok := strings.CutPrefix(s, "-"); ok {
		return rest, true
	}
	return strings.TrimPrefix(s, "+"), false
}

// parseInt reads what int_of_string does, but of any size.
func parseInt(s string) (*big.Int, bool) {
	s, negative := cutSign(s)
	base := 10
	if len(s) > 2 && s[0] == '0' {
		if i := strings.IndexByte("bBoOuUxX", s[1]); i >= 0 {
			base, s = [...]int{2, 8, 10, 16}[i/2], s[2:]
		}
	}
	if s == "" || s[0] == '_' || strings.ContainsAny(s, "+-") {
		return nil, false
	}
	n, ok := new(big.Int).SetString(strings.ReplaceAll(s, "_", ""), base)
	if ok && negative {
		n.Neg(n)
	}
	return n, ok
}

// parseFloat reads what float_of_string does.
func parseFloat(s string) (float64, bool) {
	s, negative := cutSign(strings.ToLower(strings.TrimLeft(strings.ReplaceAll(s, "_", ""), " \t\n\v\f\r")))
	if strings.HasPrefix(s, "0x") && !strings.Contains(s, "p") {
		s += "p0"
	}
	x, err := strconv.ParseFloat(s, 64)
	if negative {
		x = -x
	}
	return x, strings.IndexAny(s, "+-") != 0 && (err == nil || errors.Is(err, strconv.ErrRange))
}

// digits returns n in a base, and charges for that.
func (m *Machine) digits(n *big.Int, base int) string {
	m.spendProduct(n, n)
	m.reserve(int64(n.BitLen() / 3))
	return n.Text(base)
}

// withPoint makes sure that the text of a float is not that of an integer.
func withPoint(s string) string {
	if strings.Trim(s, "-0123456789") == "" {
		return s + "."
	}
	return s
}

// floatSource returns x as source, with the first of the precisions that reads
// back as x, or else with the last.
func floatSource(x float64, precisions ...int) (s string) {
	switch {
	case math.IsNaN(x):
		return "nan"
	case math.IsInf(x, 1):
		return "infinity"
	case math.IsInf(x, -1):
		return "neg_infinity"
	}
	for _, precision := range precisions {
		s = strconv.FormatFloat(x, 'g', precision, 64)
		if back, _ := strconv.ParseFloat(s, 64); back == x {
			break
		}
	}
	return withPoint(s)
}

// A conversion is one of Printf's, such as %-8.3f.
type conversion struct {
	flags            string
	width, precision int64 // the precision is negative if none is given
	verb             byte
}

// maxFloatDigits is about the most digits before the point of a float.
const maxFloatDigits = 320

// parseConversion makes what it can of any text.
func parseConversion(spec string) conversion {
	spec = strings.TrimPrefix(spec, "%")
	rest := strings.TrimLeft(spec, "-+ #0")
	c := conversion{flags: spec[:len(spec)-len(rest)], precision: -1}
	number := func() int64 {
		after := strings.TrimLeft(rest, "0123456789")
		n, _ := strconv.ParseInt(rest[:len(rest)-len(after)], 10, 32) // too large a one is clamped
		rest = after
		return n
	}
	c.width = number()
	if after, ok := strings.CutPrefix(rest, "."); ok {
		rest, _ = cutSign(after)
		c.precision = number()
	}
	if rest != "" {
		c.verb = rest[0]
	}
	return c
}

func (c conversion) has(flag string) bool { return strings.Contains(c.flags, flag) }

// sign returns what stands before a number.
func (c conversion) sign(negative bool) string {
	switch {
	case negative:
		return "-"
	case c.has("+"):
		return "+"
	case c.has(" "):
		return " "
	}
	return ""
}

// pad fills prefix and body out to the width, with zeros between them if that
// is both asked for and allowed.
func (c conversion) pad(prefix, body string, zeros bool) string {
	missing := max(int(c.width)-len(prefix)-len(body), 0)
	switch {
	case c.has("-"):
		return prefix + body + strings.Repeat(" ", missing)
	case zeros && c.has("0"):
		return prefix + strings.Repeat("0", missing) + body
	}
	return strings.Repeat(" ", missing) + prefix + body
}

func (c conversion) integer(m *Machine, n *big.Int) string {
	var prefix, body string
	switch c.verb {
	case 'u':
		body = m.digits(unsigned(n), 10)
	case 'o':
		body = m.digits(unsigned(n), 8)
	case 'x', 'X':
		body = m.digits(unsigned(n), 16)
	default:
		prefix, body = c.sign(n.Sign() < 0), strings.TrimPrefix(m.digits(n, 10), "-")
	}
	if c.precision == 0 && n.Sign() == 0 {
		body = ""
	}
	body = strings.Repeat("0", max(int(c.precision)-len(body), 0)) + body
	switch {
	case !c.has("#"):
	case c.verb == 'x' || c.verb == 'X':
		if n.Sign() != 0 {
			prefix = "0x"
		}
	case c.verb == 'o':
		if !strings.HasPrefix(body, "0") {
			prefix = "0"
		}
	default:
		body = inThrees(body)
	}
	return c.cased(c.pad(prefix, body, c.precision < 0))
}

// inThrees writes 1000 as 1_000.
func inThrees(digits string) string {
	var out strings.Builder
	for i := range len(digits) {
		if i > 0 && (len(digits)-i)%3 == 0 {
			out.WriteByte('_')
		}
		out.WriteByte(digits[i])
	}
	return out.String()
}

func (c conversion) float(x float64) string {
	precision := int(c.precision)
	if precision < 0 {
		precision = 6
	}
	finite := !math.IsNaN(x) && !math.IsInf(x, 0)
	prefix, body := c.sign(math.Signbit(x) && !math.IsNaN(x)), "inf"
	switch {
	case c.verb == 'F' && !finite:
		prefix, body = "", floatSource(x)
	case c.verb == 'F' && c.precision < 0:
		body = floatSource(math.Abs(x), 12)
	case c.verb == 'F':
		body = floatSource(math.Abs(x), max(precision, 1))
	case math.IsNaN(x):
		body = "nan"
	case !finite:
	case c.verb == 'e' || c.verb == 'E':
		body = strconv.FormatFloat(math.Abs(x), 'e', precision, 64)
	case c.verb == 'g' || c.verb == 'G':
		body = strconv.FormatFloat(math.Abs(x), 'g', max(precision, 1), 64)
	default:
		body = strconv.FormatFloat(math.Abs(x), 'f', precision, 64)
	}
	return c.cased(c.pad(prefix, body, finite))
}

func (c conversion) cased(s string) string {
	if c.verb == 'X' || c.verb == 'E' || c.verb == 'G' {
		return strings.ToUpper(s)
	}
	return s
}

// The true primitives of package stdlib, which has their types.

package eval

import (
	"errors"
	"io"
	"math"
	"math/big"
	"strings"

	"github.com/meettypes/meet/term"
)

// maxText bounds a string, so that no one operation can exhaust memory.
const maxText = 1 << 28

func init() {
	unary("raise", func(_ *Machine, e Value) Value {
		e = need(e, ConstructKind)
		if k := e.Constructor(); k.Type != exnName && k.Type != "" {
			mismatch(e, "an exception")
		}
		raise(e, "the exception %s is not caught", e)
		return e
	})
	binary("compare", opPrimitive, func(m *Machine, a, b Value) Value { return Int(int64(m.compare(a, b, total))) })
	unary("prerr_string", func(m *Machine, a Value) Value { return m.print(m.config.ErrorOutput, textOf(a)) })
	unary("read_line", (*Machine).readLine)

	defineBits()
	defineStrings()
	defineFloats()
}

func textOf(v Value) string   { return need(v, StringKind).ref.(string) }
func floatOf(v Value) float64 { return need(v, FloatKind).Float() }

func defineBits() {
	bitwise := func(name string, small func(x, y int64) int64, large func(z, x, y *big.Int) *big.Int) {
		binary(name, opPrimitive, func(m *Machine, a, b Value) Value {
			a, b = need(a, IntKind), need(b, IntKind)
			if a.ref == nil && b.ref == nil {
				return Int(small(a.word, b.word))
			}
			return ownInt(large(new(big.Int), m.widen(a), m.widen(b)))
		})
	}
	bitwise("land", func(x, y int64) int64 { return x & y }, (*big.Int).And)
	bitwise("lor", func(x, y int64) int64 { return x | y }, (*big.Int).Or)
	bitwise("lxor", func(x, y int64) int64 { return x ^ y }, (*big.Int).Xor)

	shift := func(name string, f func(m *Machine, x *big.Int, n uint) *big.Int) {
		binary(name, opPrimitive, func(m *Machine, a, b Value) Value {
			a, b = need(a, IntKind), need(b, IntKind)
			if sign(a) == 0 || sign(b) <= 0 {
				return a
			}
			x := m.widen(a)
			// Any longer shift has the same result, or passes the limit too.
			n := int64(x.BitLen() + maxBits)
			if b.ref == nil {
				n = min(n, b.word)
			}
			return ownInt(f(m, x, uint(n)))
		})
	}
	shift("lsl", func(m *Machine, x *big.Int, n uint) *big.Int {
		checkBits(x.BitLen() + int(n))
		m.budget.Spend(int(n) / 64)
		return new(big.Int).Lsh(x, n)
	})
	shift("asr", func(_ *Machine, x *big.Int, n uint) *big.Int { return new(big.Int).Rsh(x, n) })
	shift("lsr", func(_ *Machine, x *big.Int, n uint) *big.Int { return new(big.Int).Rsh(unsigned(x), n) })
}

// unsigned reads a negative integer as OCaml's 63 bits without a sign.
func unsigned(x *big.Int) *big.Int {
	if x.Sign() >= 0 {
		return x
	}
	return new(big.Int).And(x, big.NewInt(math.MaxInt64))
}

// reserve charges for a new string.
func (m *Machine) reserve(length int64) {
	if length > maxText {
		stop(term.LimitError, "the limit of %d bytes in a string is exceeded", maxText)
	}
	m.budget.Spend(allocation + int(length/8))
}

// clamped returns an integer, or if that is larger than any length, one that still is.
func clamped(v Value) int64 {
	const most = 1 << 60
	if v = need(v, IntKind); v.ref != nil {
		return int64(sign(v)) * most
	}
	return min(max(v.word, -most), most)
}

func defineStrings() {
	unary("Char.code", func(_ *Machine, c Value) Value { return Int(need(c, CharKind).word) })
	unary("Char.unsafe_chr", func(m *Machine, n Value) Value {
		return Char(byte(primitives["land"].run(m, []Value{n, Int(255)}).word))
	})
	unary("String.length", func(_ *Machine, s Value) Value { return Int(int64(len(textOf(s)))) })
	binary("String.get", opPrimitive, func(_ *Machine, a, index Value) Value {
		s, i := textOf(a), clamped(index)
		if i < 0 || i >= int64(len(s)) {
			raise(invalidArgument("index out of bounds"), "the index %s is out of range for a string of length %d", index, len(s))
		}
		return Char(s[i])
	})
	binary("^", opPrimitive, func(m *Machine, a, b Value) Value {
		front, back := textOf(a), textOf(b)
		m.reserve(int64(len(front) + len(back)))
		return String(front + back)
	})
	binary("String.make", opPrimitive, func(m *Machine, length, c Value) Value {
		n := clamped(length)
		if n < 0 {
			raise(invalidArgument("Bytes.create"), "String.make is given the negative length %s", length)
		}
		m.reserve(n)
		return String(strings.Repeat(string([]byte{need(c, CharKind).Char()}), int(n)))
	})
	define("String.sub", 3, opPrimitive, func(m *Machine, args []Value) Value {
		s, start, n := textOf(args[0]), clamped(args[1]), clamped(args[2])
		if start < 0 || n < 0 || start+n > int64(len(s)) {
			raise(invalidArgument("String.sub / Bytes.sub"), "a string of length %d has no part of length %s at %s", len(s), args[2], args[1])
		}
		m.reserve(0)
		return String(s[start : start+n])
	})

	unary("string_of_int", func(m *Machine, n Value) Value { return String(m.digits(m.widen(need(n, IntKind)), 10)) })
	unary("int_of_string_opt", func(m *Machine, a Value) Value {
		s := textOf(a)
		checkBits(len(s))
		m.budget.Spend(2*allocation + len(s) + len(s)/64*(len(s)/64))
		n, ok := parseInt(s)
		if !ok {
			return m.builtins.construct("None")
		}
		checkBits(n.BitLen())
		return m.builtins.construct("Some", ownInt(n))
	})
	formatter := func(name string, f func(m *Machine, c conversion, v Value) string) {
		binary(name, opPrimitive, func(m *Machine, spec, v Value) Value {
			c := parseConversion(textOf(spec))
			m.reserve(c.width + max(c.precision, 0) + 8*int64(len(textOf(spec))))
			return String(f(m, c, v))
		})
	}
	formatter("Printf.format_int", func(m *Machine, c conversion, n Value) string { return c.integer(m, m.widen(need(n, IntKind))) })
	formatter("Printf.format_float", func(m *Machine, c conversion, x Value) string {
		m.reserve(maxFloatDigits)
		return c.float(floatOf(x))
	})
	formatter("Printf.format_string", func(_ *Machine, c conversion, s Value) string { return c.pad("", textOf(s), false) })
}

func defineFloats() {
	for name, f := range map[string]func(x float64) float64{
		"~-.": func(x float64) float64 { return -x }, "abs_float": math.Abs, "ceil": math.Ceil, "floor": math.Floor,
		"sqrt": math.Sqrt, "exp": math.Exp, "expm1": math.Expm1, "log": math.Log, "log10": log10, "log1p": math.Log1p,
		"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "asin": math.Asin, "acos": math.Acos, "atan": math.Atan,
		"sinh": math.Sinh, "cosh": math.Cosh, "tanh": math.Tanh,
	} {
		unary(name, func(_ *Machine, x Value) Value { return Float(f(floatOf(x))) })
	}
	for name, f := range map[string]func(x, y float64) float64{
		"+.": func(x, y float64) float64 { return x + y }, "-.": func(x, y float64) float64 { return x - y },
		"*.": func(x, y float64) float64 { return x * y }, "/.": func(x, y float64) float64 { return x / y },
		"**": math.Pow, "atan2": math.Atan2, "hypot": math.Hypot, "copysign": math.Copysign, "mod_float": math.Mod,
	} {
		binary(name, opPrimitive, func(_ *Machine, x, y Value) Value { return Float(f(floatOf(x), floatOf(y))) })
	}
	unary("float_of_int", func(m *Machine, n Value) Value {
		if n = need(n, IntKind); n.ref == nil {
			return Float(float64(n.word))
		}
		x, _ := m.widen(n).Float64()
		return Float(x)
	})
	unary("int_of_float", func(m *Machine, a Value) Value {
		x := floatOf(a)
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return Int(0)
		}
		m.budget.Spend(2 * allocation)
		n, _ := big.NewFloat(x).Int(nil)
		return ownInt(n)
	})
	unary("string_of_float", func(m *Machine, x Value) Value {
		m.reserve(24)
		return String(withPoint(conversion{verb: 'g', precision: 12}.float(floatOf(x))))
	})
	unary("float_of_string_opt", func(m *Machine, s Value) Value {
		m.budget.Spend(2*allocation + len(textOf(s)))
		if x, ok := parseFloat(textOf(s)); ok {
			return m.builtins.construct("Some", Float(x))
		}
		return m.builtins.construct("None")
	})
}

// log10 is exact at the powers of ten, as C's is and Go's is not. Programs count
// digits with it.
func log10(x float64) float64 {
	y := math.Log10(x)
	if whole := math.Round(y); math.Abs(whole) < 400 && math.Pow10(int(whole)) == x {
		return whole
	}
	return y
}

func (m *Machine) readLine(arg Value) Value {
	v, err := m.ask("read_line", need(arg, UnitKind))
	if errors.Is(err, io.EOF) {
		raise(exception("End_of_file"), "read_line finds no more input")
	}
	v = checkInput("read_line", v, err, StringKind)
	if s, ok := v.ref.(string); ok {
		m.reserve(int64(len(s)))
	}
	return v
}

package syntax

import (
	"errors"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/meettypes/meet/term"
)

// number scans an integer or a float. The token's text is its digits with their
// base prefix, and without underscores.
func (s *scanner) number() {
	n := s.run(digit) - s.offset
	if after := s.at(n); !isLetter(after) && after != '.' {
		s.take(tInt, n)
		return
	}
	_, base := splitBase(s.src[s.offset:])
	exponent := byte('e')
	if base == 16 {
		exponent = 'p'
	}
	float, dotted := false, false
	for c := s.at(n); ; c = s.at(n) {
		if c == '.' && !dotted || c|0x20 == exponent {
			float, dotted = true, true
		} else if signed := (c == '+' || c == '-') && s.at(n-1)|0x20 == exponent; !signed && !isLetter(c) && !isDigit(c) {
			break
		}
		n++
	}
	s.take(tInt, n)
	s.text = strings.ReplaceAll(s.text, "_", "")
	digits, _ := splitBase(s.text)
	rest := strings.TrimLeft(strings.ToLower(digits), "0123456789abcdef"[:base])
	if float {
		s.tok = tFloat
		if _, ok := floatValue(s.text); ok {
			return
		}
	}
	switch {
	case rest == "l" || rest == "n":
		s.refuse("integers of a fixed width", 0)
	case rest != "" || digits == "":
		s.fail(term.SyntaxError, "%s is not a number", quoted(s.src[s.begin:s.offset]))
	}
}

// floatValue converts the text of a float. As in OCaml, one too large is infinite.
func floatValue(text string) (float64, bool) {
	if _, base := splitBase(text); base == 16 && !strings.ContainsAny(text, "pP") {
		text += "p0"
	}
	x, err := strconv.ParseFloat(text, 64)
	return x, !errors.Is(err, strconv.ErrSyntax)
}

func splitBase(number string) (digits string, base int) {
	if len(number) >= 2 && number[0] == '0' {
		switch number[1] {
		case 'x', 'X':
			return number[2:], 16
		case 'o', 'O':
			return number[2:], 8
		case 'b', 'B':
			return number[2:], 2
		}
	}
	return number, 10
}

// characterLength returns the length in bytes of the character literal at the
// offset, or 0 if there is none.
func (s *scanner) characterLength() int {
	switch c := s.at(1); {
	case c == '\\':
		for n := 3; n <= len(`'\o000`) && s.at(n-1) != '\n'; n++ {
			if s.at(n) == '\'' {
				return n + 1
			}
		}
	case c != '\'' && c != '\n' && c < utf8.RuneSelf && s.at(2) == '\'':
		return 3
	}
	return 0
}

// quote scans what starts with ': a character or a type variable.
func (s *scanner) quote() {
	n := s.characterLength()
	if n == 0 {
		s.typeVariable()
		return
	}
	end := s.offset + n
	s.offset++
	s.tok, s.text = tChar, s.src[s.offset:s.offset+1]
	if s.text == `\` {
		s.text = string(s.escape(nil))
	} else {
		s.offset++
	}
	whole := s.offset == end-1 && len(s.text) == 1
	s.skipTo(end)
	if !whole && s.tok != tFault {
		s.fail(term.SyntaxError, "%s is not a character", quoted(s.src[s.begin:s.offset]))
	}
}

// quotedStringEnd returns the |id} that closes the {id| at the offset, or "" if
// this brace opens no string.
func (s *scanner) quotedStringEnd() string {
	n := 1
	for c := s.at(n); n < 64 && ('a' <= c && c <= 'z' || c == '_'); c = s.at(n) {
		n++
	}
	if s.at(n) != '|' {
		return ""
	}
	return "|" + s.src[s.offset+1:s.offset+n] + "}"
}

// brace scans what starts with {: a quoted string, or the brace alone.
func (s *scanner) brace() {
	closing := s.quotedStringEnd()
	rest := s.src[s.offset+len(closing):]
	disjunction := len(closing) > 2 && strings.HasPrefix(rest, "|") && !strings.HasPrefix(rest, closing) // {v||p}
	if closing == "" || disjunction {
		s.take(tLBrace, 1)
		return
	}
	text, _, closed := strings.Cut(rest, closing)
	if !closed {
		s.skipTo(len(s.src))
		s.unclosed(s.start, int32(len(closing)), "this quoted string is never closed by "+closing)
		return
	}
	s.skipTo(s.offset + len(text) + 2*len(closing))
	s.tok, s.text = tString, text
	for i, r := range text {
		if r == utf8.RuneError && !strings.HasPrefix(text[i:], "\uFFFD") {
			s.notUTF8(text[i])
			return
		}
	}
}

func (s *scanner) skipTo(offset int) {
	for s.offset < offset {
		s.advance()
	}
}

// typeVariable leaves the variable's one or two quotes in the token's text.
func (s *scanner) typeVariable() {
	s.tok, s.text = tTypeVar, s.name()
	if name := strings.TrimLeft(s.text, "'"); name == "" || len(s.text)-len(name) > 2 {
		s.fail(term.SyntaxError, "%s is not a type variable, which is written 'a", quoted(s.text))
	}
}

// stringLiteral scans a string to its end even when it is faulty, so that the
// next token is a real one.
func (s *scanner) stringLiteral() {
	var value []byte
	var first *term.Error
	opening := s.start
	for s.offset++; s.offset < len(s.src); {
		begin := s.offset
		s.tok, s.start = tString, s.pos()
		switch r, size := s.rune(); {
		case r == '"':
			s.offset++
			if s.start, s.text, s.fault = opening, string(value), first; first != nil {
				s.tok = tFault
			}
			return
		case r == '\\':
			value = s.escape(value)
		default:
			s.advance()
			if value = append(value, s.src[begin:s.offset]...); r == utf8.RuneError && size == 1 && first == nil {
				s.notUTF8(s.src[begin])
			}
		}
		if s.tok == tFault && first == nil {
			first = s.fault
		}
	}
	s.unclosed(opening, 1, "this string is never closed")
}

func (s *scanner) unclosed(opening term.Pos, width int32, message string) {
	end := term.Pos{Line: opening.Line, Column: opening.Column + width}
	s.tok, s.start = tFault, opening
	s.fault = &term.Error{Kind: term.SyntaxError, Span: term.Span{File: s.file, Start: opening, End: end}, Message: message}
}

// escape appends the value of the escape at the offset. As in OCaml, a backslash
// that starts no escape stands for itself.
func (s *scanner) escape(value []byte) []byte {
	begin := s.offset
	s.advance()
	rest := s.src[s.offset:min(s.offset+len("u{10FFFF}"), len(s.src))]
	if rest == "" {
		return value
	}
	if i := strings.IndexByte(`\"' ntbr`, rest[0]); i >= 0 {
		s.offset++
		return append(value, "\\\"' \n\t\b\r"[i])
	}
	var digits string
	var base, length int
	switch c := rest[0]; {
	case c == '\n':
		for s.advance(); s.at(0) == ' ' || s.at(0) == '\t'; {
			s.advance()
		}
		return value
	case isDigit(c) && len(rest) >= 3:
		digits, base, length = rest[:3], 10, 3
	case c == 'x' && len(rest) >= 3:
		digits, base, length = rest[1:3], 16, 3
	case c == 'o' && len(rest) >= 4:
		digits, base, length = rest[1:4], 8, 4
	case strings.HasPrefix(rest, "u{") && strings.Contains(rest, "}"):
		length = strings.Index(rest, "}") + 1
		digits, base = rest[2:length-1], 16
	}
	code, err := strconv.ParseUint(digits, base, 31)
	if err != nil {
		return append(value, '\\')
	}
	s.offset += length
	switch {
	case rest[0] == 'u' && utf8.ValidRune(rune(code)):
		return utf8.AppendRune(value, rune(code))
	case rest[0] == 'u' || code > 255:
		s.fail(term.SyntaxError, "the escape %s is out of range", quoted(s.src[begin:s.offset]))
	}
	return append(value, byte(code))
}

// comment passes a comment, and reports whether it is closed. As in OCaml,
// comments nest, and a string or character inside one hides what it holds.
func (s *scanner) comment() bool {
	opening, depth := s.start, 0
	for s.offset < len(s.src) {
		switch c := s.src[s.offset]; {
		case c == '(' && s.at(1) == '*':
			s.skipTo(s.offset + 2)
			depth++
		case c == '*' && s.at(1) == ')':
			s.skipTo(s.offset + 2)
			if depth--; depth == 0 {
				return true
			}
		case c == '"' || c == '{':
			if at := s.pos(); !s.stringInComment() {
				s.unclosed(at, 1, "this string inside a comment is never closed; as in OCaml, quotes in a comment must pair")
				return false
			}
		case c == '\'' && !isWordByte(s.src[s.offset-1]):
			s.skipTo(s.offset + max(s.characterLength(), 1))
		default:
			s.advance()
		}
	}
	s.unclosed(opening, 2, "this comment is never closed; to multiply in prefix form, leave a space: ( * x y)")
	return false
}

// stringInComment passes "text", {id|text|id} or a lone brace, and reports
// whether it found the end.
func (s *scanner) stringInComment() bool {
	closing := `"`
	if s.at(0) == '{' {
		closing = s.quotedStringEnd()
	}
	if closing == "" {
		s.advance()
		return true
	}
	for s.skipTo(s.offset + len(closing)); s.offset < len(s.src); s.advance() {
		if strings.HasPrefix(s.src[s.offset:], closing) {
			s.offset += len(closing)
			return true
		}
		if closing == `"` && s.at(0) == '\\' && s.offset+1 < len(s.src) {
			s.advance()
		}
	}
	return false
}

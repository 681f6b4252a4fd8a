// The scanner holds one token at a time, and allocates nothing for ordinary
// text: a name is a slice of the source. It never aborts on bad text. That
// becomes a tFault token, which the parser reports when it gets there and can
// skip when it recovers from an earlier error.

package syntax

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
)

// stepsPerToken is high because each token leaves a node or two behind: the
// Steps limit is what bounds the memory of a tree.
const stepsPerToken = 16

// A scanner is copied to look ahead, so it changes nothing that it holds by reference.
type scanner struct {
	budget *budget.Budget
	file   string
	src    string

	// declared holds the few names that are read differently once the source has
	// declared them: operators that end in a minus, and the host's constructors.
	declared    map[string]bool
	inAttribute bool
	watch       *watch // for a Document, or nil

	offset int // of the next byte to read
	line   int32
	origin int // the offset of column 1, were each character before offset one byte

	tok     token
	text    string // the token's plain spelling, or a string's value
	begin   int    // the token's offset
	start   term.Pos
	lastEnd term.Pos    // of the token before
	fault   *term.Error // when tok is tFault
}

func (s *scanner) pos() term.Pos {
	return term.Pos{Line: s.line, Column: int32(s.offset-s.origin) + 1}
}

// here returns the span of the current token.
func (s *scanner) here() term.Span { return term.Span{File: s.file, Start: s.start, End: s.pos()} }

// from returns the span from start to the end of the last token taken.
func (s *scanner) from(start term.Pos) term.Span {
	return term.Span{File: s.file, Start: start, End: s.lastEnd}
}

// at returns the byte that is ahead bytes after the offset, or 0 past the end.
func (s *scanner) at(ahead int) byte {
	if i := s.offset + ahead; uint(i) < uint(len(s.src)) {
		return s.src[i]
	}
	return 0
}

func (s *scanner) rune() (rune, int) { return utf8.DecodeRuneInString(s.src[s.offset:]) }

// advance passes one character of any kind.
func (s *scanner) advance() {
	if s.offset%pollBytes < utf8.UTFMax {
		s.budget.Poll()
	}
	switch c := s.src[s.offset]; {
	case c == '\n':
		s.offset++
		s.line++
		s.origin = s.offset
	case c < utf8.RuneSelf:
		s.offset++
	default:
		_, size := s.rune()
		s.offset += size
		s.origin += size - 1
	}
}

// take makes a token of the next n bytes, which are ASCII.
func (s *scanner) take(tok token, n int) {
	s.offset += n
	s.tok, s.text = tok, s.src[s.begin:s.offset]
}

// fail makes a fault of the text from the token's start to the offset.
func (s *scanner) fail(kind term.ErrorKind, format string, args ...any) {
	s.tok, s.fault = tFault, term.Errorf(kind, s.here(), format, args...)
}

// refuse makes a fault of the token so far and n more bytes, which belong to a
// construct outside the language.
func (s *scanner) refuse(construct string, n int) {
	s.take(tFault, n)
	s.fault = unsupported(s.here(), construct, s.text)
}

func unsupported(at term.Span, construct, text string) *term.Error {
	return term.Errorf(term.UnsupportedError, at, "%s are not supported: %s", construct, quoted(text))
}

// quoted returns a piece of source as a message shows it: short, and printable.
func quoted(text string) string {
	const most = 40
	var out []rune
	for _, r := range text {
		if len(out) == most {
			out = append(out, '…')
			break
		}
		if !unicode.IsPrint(r) {
			r = utf8.RuneError
		}
		out = append(out, r)
	}
	return "`" + string(out) + "`"
}

// next moves to the next token.
func (s *scanner) next() {
	s.budget.Spend(stepsPerToken)
	s.lastEnd = s.pos()
	for {
		src, offset := s.src, s.offset
		if uint(offset) < uint(len(src)) && src[offset] == ' ' {
			offset++
		}
		s.offset = offset
		s.begin, s.start = offset, s.pos()
		if uint(offset) >= uint(len(src)) {
			s.tok, s.text = tEOF, ""
			break
		}
		switch c := src[offset]; {
		case isLetter(c):
			s.word()
		case c == ')':
			s.take(tRParen, 1)
		case c == '(' && s.at(1) != '*':
			s.take(tLParen, 1)
		case c == ' ', '\t' <= c && c <= '\f':
			s.advance()
			continue
		case isDigit(c):
			s.number()
		case c == '(':
			if s.comment() {
				continue
			}
		case c == '[' && s.at(1) == '@' && !s.inAttribute:
			if s.attribute() {
				continue
			}
		case c < utf8.RuneSelf:
			s.punctuation(c)
		case s.atWideSpace():
			s.advance()
			continue
		default:
			s.wide()
		}
		break
	}
	if s.watch != nil {
		s.watch.see(s)
	}
}

// attribute passes [@name …], and reports whether it is closed.
func (s *scanner) attribute() bool {
	opening, begin, lastEnd := s.start, s.begin, s.lastEnd
	s.offset++
	s.inAttribute = true
	for depth := 1; depth > 0 && s.inAttribute; {
		switch s.next(); s.tok {
		case tLBracket, tLArray:
			depth++
		case tRBracket, tRArray:
			depth--
		case tEOF:
			s.inAttribute = false
		}
	}
	closed := s.inAttribute
	if !closed {
		s.unclosed(opening, 2, "this attribute is never closed")
	}
	s.inAttribute, s.begin, s.lastEnd = false, begin, lastEnd
	return closed
}

// The classes of ASCII characters, as bits.
const (
	letter = 1 << iota
	digit
	apostrophe
	operatorSign
)

var classes = func() (table [256]uint8) {
	for class, members := range map[uint8]string{
		letter:       "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_",
		digit:        "0123456789",
		apostrophe:   "'",
		operatorSign: "!$%&*+-./:<=>?@^|~",
	} {
		for _, c := range members {
			table[c] = class
		}
	}
	return table
}()

func isLetter(c byte) bool       { return classes[c] == letter }
func isDigit(c byte) bool        { return classes[c] == digit }
func isWordByte(c byte) bool     { return classes[c]&(letter|digit|apostrophe) != 0 }
func isOperatorByte(c byte) bool { return classes[c] == operatorSign }

// run returns the offset at which the characters of the given classes end.
func (s *scanner) run(class uint8) int {
	src, end := s.src, s.offset
	for uint(end) < uint(len(src)) && classes[src[end]]&class != 0 {
		end++
	}
	return end
}

// isQuote reports whether r is what a word processor or a paper makes of '.
func isQuote(r rune) bool { return r == '’' || r == '‘' || r == '′' }

// isInvisible reports whether r is a zero-width or direction mark, a soft hyphen
// or a byte-order mark.
func isInvisible(r rune) bool { return unicode.Is(unicode.Cf, r) }

func isWideLetter(r rune) bool {
	t, _ := symbol(r)
	return t == tFault && unicode.IsLetter(r)
}

func (s *scanner) atWideSpace() bool {
	const latin1NoBreakSpace = 0xA0
	r, _ := s.rune()
	return unicode.IsSpace(r) || isInvisible(r) || s.at(0) == latin1NoBreakSpace
}

// name passes the characters of a name, and returns it as it looks: compatibility
// forms such as the ligature in "ﬁx" are replaced, and invisible marks dropped.
func (s *scanner) name() string {
	begin := s.offset
	s.offset = s.run(letter | digit | apostrophe)
	if s.at(0) < utf8.RuneSelf {
		return s.src[begin:s.offset]
	}
	return s.wideName(begin)
}

// wideName is the rest of name, for one whose ASCII start began at begin.
func (s *scanner) wideName(begin int) string {
	plain := []byte(s.src[begin:s.offset])
	for {
		switch r, _ := s.rune(); {
		case isQuote(r):
			plain = append(plain, '\'')
		case isWordByte(s.at(0)), isWideLetter(r), unicode.Is(unicode.Mn, r):
			plain = utf8.AppendRune(plain, r)
		case !isInvisible(r):
			return s.normalize(plain)
		}
		s.budget.Spend(stepsPerToken)
		s.advance()
	}
}

// normalize leaves alone the few letters whose compatibility form is no name.
func (s *scanner) normalize(name []byte) string {
	normal := string(norm.NFKC.Bytes(name))
	for i, r := range normal {
		inner := r == '\'' || r < utf8.RuneSelf && isDigit(byte(r)) || unicode.Is(unicode.Mn, r)
		if !isWideLetter(r) && r != '_' && (i == 0 || !inner) {
			return string(name)
		}
	}
	if normal == "ν" {
		return term.ValueVar
	}
	return normal
}

// word scans a name or a keyword.
func (s *scanner) word() {
	end := s.run(letter | digit | apostrophe)
	text := s.src[s.offset:end]
	s.offset = end
	if s.at(0) >= utf8.RuneSelf {
		text = s.wideName(s.begin)
	}
	s.text = text
	switch first := text[0]; {
	case 'A' <= first && first <= 'Z' && text != "Qualifiers":
		s.tok = tUpper
	case len(text) == 1 && first != '_', len(text) > 1 && classes[text[1]] != letter:
		s.tok = tName
	default:
		s.keyword()
	}
}

func (s *scanner) keyword() {
	var construct string
	s.tok, construct = keyword(s.text)
	switch {
	case s.tok == tName:
	case s.tok == tFault:
		s.fault = unsupported(s.here(), construct, s.text)
	case s.at(0) == '%':
		s.refuse("extensions", 1)
	case (s.tok == tLet || s.tok == tAnd) && isOperatorByte(s.at(0)):
		s.refuse("binding operators", 1)
	}
}

// wide scans a token that starts with a character outside ASCII.
func (s *scanner) wide() {
	r, size := s.rune()
	switch {
	case isWideLetter(r):
		s.word()
		return
	case isQuote(r):
		s.typeVariable()
		return
	}
	s.advance()
	switch s.tok, s.text = symbol(r); {
	case s.tok == tMinus && s.at(0) == '>':
		s.offset++
		s.tok, s.text = tArrow, "->"
	case s.tok != tFault:
	case size == 1:
		s.notUTF8(s.src[s.begin])
	case strings.ContainsRune("“”„«»", r):
		s.fail(term.SyntaxError, `%c is a typographic quote; a string is written between plain ones, "`, r)
	default:
		s.stray(r)
	}
}

func (s *scanner) notUTF8(b byte) {
	s.fail(term.SyntaxError, "the byte 0x%02X is not UTF-8: the file seems to be in a code page such as Latin-1, "+
		"which only comments may use; save it as UTF-8", b)
}

func (s *scanner) stray(r rune) {
	hint := ""
	if r == 0 {
		hint = "; the file is binary, or its encoding is mixed"
	}
	s.fail(term.SyntaxError, "the character %#U cannot be used here%s", r, hint)
}

package smtlib

// Replies are S-expressions, which may span lines and hold comments. The reader
// stops at the last byte of one, since more may never come, and limits depth and
// size, since the solver may be anything.

import (
	"bufio"
	"errors"
	"fmt"
	"math/big"
	"strings"

	"github.com/meettypes/meet/smt"
)

const (
	maxReplyDepth = 64
	maxDigits     = 1 << 17
	// A reply may be this much longer than a few times its question.
	spareReplyBytes = 1 << 22
	maxQuoted       = 200
)

// A reply is an atom or a list.
type reply struct {
	kind replyKind
	text string // without its quotes or bars
	list []reply
}

type replyKind uint8

const (
	wordReply   replyKind = iota // a numeral, keyword or simple symbol
	quotedReply                  // a symbol between bars
	stringReply
	listReply
)

type reader struct {
	*bufio.Reader
	left int // how many more bytes the reply may have
}

func (r *reader) next() (byte, error) {
	if r.left--; r.left < 0 {
		return 0, errors.New("its reply does not end")
	}
	return r.ReadByte()
}

func isSpace(b byte) bool { return b == ' ' || b == '\t' || b == '\n' || b == '\r' }

// token returns the next byte that is neither space nor in a comment.
func (r *reader) token() (byte, error) {
	for comment := false; ; {
		b, err := r.next()
		if comment = b == ';' || comment && b != '\n' && b != '\r'; err != nil || !comment && !isSpace(b) {
			return b, err
		}
	}
}

// answer reads the next reply that is not "success". An error reply is an error.
func (r *reader) answer() (reply, error) {
	for {
		first, err := r.token()
		if err != nil {
			return reply{}, err
		}
		switch answer, err := r.read(first, 0); {
		case err != nil:
			return reply{}, err
		case len(answer.list) == 2 && answer.list[0].is("error"):
			return reply{}, solverError(answer.list[1].text)
		case !answer.is("success"):
			return answer, nil
		}
	}
}

var errOutOfResources = errors.New("it ran out of resources")

// solverError returns the error for a message. Z3 reports a limit as an error
// when it strikes in a push or an assert, and not in the check itself.
func solverError(message string) error {
	if strings.HasSuffix(message, "canceled") || strings.HasSuffix(message, "resource limit exceeded") {
		return errOutOfResources
	}
	return fmt.Errorf("it reports the error %s", quote(message))
}

func (r *reader) read(first byte, depth int) (reply, error) {
	switch first {
	case ')':
		return reply{}, errors.New("its reply starts with a closing parenthesis")
	case '"':
		return r.delimited('"', stringReply)
	case '|':
		return r.delimited('|', quotedReply)
	case '(':
		return r.list(depth + 1)
	}
	for word := []byte{first}; ; {
		b, err := r.next()
		if err != nil {
			return reply{}, fmt.Errorf("after %s: %w", quote(string(word)), err)
		}
		if isSpace(b) || strings.IndexByte(`()"|;`, b) >= 0 {
			return reply{text: string(word)}, r.UnreadByte()
		}
		word = append(word, b)
	}
}

func (r *reader) list(depth int) (reply, error) {
	if depth > maxReplyDepth {
		return reply{}, errors.New("its reply is nested too deeply")
	}
	for list := (reply{kind: listReply}); ; {
		b, err := r.token()
		if err != nil || b == ')' {
			return list, err
		}
		item, err := r.read(b, depth)
		if err != nil {
			return reply{}, err
		}
		list.list = append(list.list, item)
	}
}

// delimited reads up to a closing quote or bar. In a string, two quotes are one.
func (r *reader) delimited(end byte, kind replyKind) (reply, error) {
	for text := []byte(nil); ; {
		b, err := r.next()
		if err != nil {
			return reply{}, fmt.Errorf("after %s: %w", quote(string(text)), err)
		}
		if b == end {
			if kind != stringReply || !r.skip('"') {
				return reply{kind: kind, text: string(text)}, nil
			}
		}
		text = append(text, b)
	}
}

func (r *reader) skip(b byte) bool {
	if next, _ := r.Peek(1); len(next) == 0 || next[0] != b {
		return false
	}
	_, err := r.next()
	return err == nil
}

// surplus returns an error if a further reply has already arrived, which would
// be taken for the answer to the next question.
func (r *reader) surplus() error {
	waiting, _ := r.Peek(r.Buffered())
	if text := strings.TrimSpace(string(waiting)); text != "" && text[0] != ';' {
		return fmt.Errorf("it printed %s unasked", quote(text))
	}
	return nil
}

// is reports whether r is the given symbol.
func (r reply) is(symbol string) bool { return r.kind <= quotedReply && r.text == symbol }

func (r reply) status() (smt.Status, error) {
	for _, status := range [...]smt.Status{smt.Sat, smt.Unsat, smt.Unknown} {
		if r.is(status.String()) {
			return status, nil
		}
	}
	return smt.Unknown, r.unexpected("sat, unsat or unknown")
}

// constant returns the boolean or integer that r is, or nil.
func (r reply) constant() *smt.Term {
	if r.is("true") || r.is("false") {
		return smt.Bool(r.is("true"))
	}
	sign := ""
	if len(r.list) == 2 && r.list[0].is("-") {
		sign, r = "-", r.list[1]
	}
	if r.kind != wordReply || len(r.text) > maxDigits || strings.Trim(r.text, "0123456789") != "" {
		return nil
	}
	if n, ok := new(big.Int).SetString(sign+r.text, 10); ok {
		return smt.BigInt(n)
	}
	return nil
}

func (r reply) unexpected(wanted string) error {
	return fmt.Errorf("it printed %s, where %s was expected", quote(string(r.append(nil))), wanted)
}

// append appends the start of r, for a message.
func (r reply) append(dst []byte) []byte {
	if r.kind != listReply {
		return append(dst, r.text...)
	}
	dst = append(dst, '(')
	for i := 0; i < len(r.list) && len(dst) <= maxQuoted; i++ {
		if i > 0 {
			dst = append(dst, ' ')
		}
		dst = r.list[i].append(dst)
	}
	return append(dst, ')')
}

// quote makes a solver's words short and safe to print.
func quote(text string) string {
	if len(text) > maxQuoted {
		return fmt.Sprintf("%q…", text[:maxQuoted])
	}
	return fmt.Sprintf("%q", text)
}

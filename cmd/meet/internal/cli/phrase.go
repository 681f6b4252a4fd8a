// A phrase ends with its line, unless more text could mend it, or it ends in a match
// that is being typed a case a line. Only the next line can tell whether such a match
// is over, so a line that turns out to start another phrase is kept for later.

package cli

import (
	"context"
	"strings"
	"unicode"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
)

type phraseReader struct {
	lines  lineReader
	syntax syntax.Config
	ahead  string // a line that has been read and not used, if it is not empty
}

// A progress says how far a phrase has come.
type progress uint8

const (
	finished progress = iota
	unfinished
	mayGoOn // it is whole, but a further case could follow
)

// read returns the next phrase, which may come with the error that ended the input.
func (r *phraseReader) read(prompt string) (phrase string, err error) {
	phrase, r.ahead = r.ahead, ""
	if phrase == "" {
		phrase, err = r.lines.readLine(prompt + "> ")
	}
	for state := r.progress(phrase); err == nil && state != finished; state = r.progress(phrase) {
		var more string
		more, err = r.lines.readLine(strings.Repeat(" ", len(prompt)) + "| ")
		if strings.TrimSpace(more) == "" {
			break
		}
		if state == mayGoOn && !continues(more) {
			r.ahead = more
			break
		}
		phrase += "\n" + more
	}
	return phrase, err
}

// continues reports whether a line belongs to the match before it: it is indented, or
// starts as no phrase can.
func continues(line string) bool {
	if unicode.IsSpace(rune(line[0])) || strings.HasPrefix(line, "|") || strings.HasPrefix(line, ";;") {
		return true
	}
	word := strings.Fields(line)[0]
	return word == "and" || word == "else" || word == "in"
}

func (r *phraseReader) progress(phrase string) progress {
	text := strings.TrimSpace(phrase)
	if command, isCommand := strings.CutPrefix(text, ":"); isCommand {
		word, operand := splitCommand(command)
		if c, _ := findCommand(word); c.operand != "TERM" {
			return finished
		}
		text = operand
	}
	p, err := r.syntax.ParseProgram(context.Background(), "", []byte(text))
	if err != nil {
		message := term.Errors(err)[0].Message
		if strings.HasSuffix(message, "the end of the input") || strings.Contains(message, "is never closed") {
			return unfinished
		}
		return finished
	}
	if len(p.Decls) == 0 {
		return finished
	}
	last := p.Decls[len(p.Decls)-1]
	if _, awaitsDefinition := last.(*term.Signature); awaitsDefinition {
		return unfinished
	}
	cases := lastCases(last)
	if cases == 0 || strings.HasSuffix(text, ";;") || cases > 1 && !strings.Contains(text, "\n") {
		return finished
	}
	if strings.HasSuffix(text, ";") {
		return unfinished
	}
	return mayGoOn
}

// lastCases counts the cases of the match that a further case after d would join, or the
// constructors of such a type. It is 0 if there is none.
func lastCases(d term.Decl) (count int) {
	term.Inspect(d, func(n term.Node) bool {
		if n.Location().End != d.Location().End {
			return false
		}
		switch n := n.(type) {
		case *term.Match:
			count = len(n.Cases)
		case *term.Function:
			count = len(n.Cases)
		case *term.Try:
			count = len(n.Cases)
		case *term.TypeDecl:
			count = len(n.Constructors)
		}
		return true
	})
	return count
}

// splitCommand cuts what follows a colon into its first word and the rest.
func splitCommand(line string) (word, operand string) {
	if i := strings.IndexFunc(line, unicode.IsSpace); i >= 0 {
		return line[:i], strings.TrimSpace(line[i:])
	}
	return line, ""
}

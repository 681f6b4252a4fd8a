// The reader turns text into S-expressions that know where they are.

package main

import (
	"strings"
	"unicode"

	"github.com/meettypes/meet/term"
)

// A form is an atom, or a list if atom is empty.
type form struct {
	term.Span
	atom  string
	items []form
}

// maxNesting keeps the lowering, which is recursive, within the stack.
const maxNesting = 10_000

func malformed(f form, format string, args ...any) error {
	return term.Errorf(term.SyntaxError, f.Span, format, args...)
}

// read returns the forms of a file.
func read(file, text string) ([]form, error) {
	open := []form{{}} // the file, and the lists that have not ended
	at, inAtom, inComment := term.Pos{Line: 1, Column: 1}, false, false
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimPrefix(text, "\ufeff"))
	for _, r := range text {
		here := form{Span: term.Span{File: file, Start: at, End: term.Pos{Line: at.Line, Column: at.Column + 1}}}
		list, wasInAtom := &open[len(open)-1], inAtom
		at, inAtom = here.End, false
		switch {
		case r == '\n':
			at, inComment = term.Pos{Line: at.Line + 1, Column: 1}, false
		case inComment || r == ';':
			inComment = true
		case unicode.IsSpace(r):
		case !unicode.IsGraphic(r) || r == unicode.ReplacementChar:
			return nil, malformed(here, "the character %U is not allowed", r)
		case r == '(' && len(open) > maxNesting:
			return nil, malformed(here, "lists are nested more than %d deep", maxNesting)
		case r == '(':
			open = append(open, here)
		case r == ')' && len(open) == 1:
			return nil, malformed(here, "this ) closes nothing")
		case r == ')':
			list.End, open = at, open[:len(open)-1]
			open[len(open)-1].items = append(open[len(open)-1].items, *list)
		default:
			if inAtom = true; !wasInAtom {
				list.items = append(list.items, here)
			}
			atom := &list.items[len(list.items)-1]
			atom.atom, atom.End = atom.atom+string(r), at
		}
	}
	if len(open) > 1 {
		return nil, malformed(open[len(open)-1], "this ( is never closed")
	}
	return open[0].items, nil
}

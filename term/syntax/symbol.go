package syntax

import "strings"

func (s *scanner) punctuation(c byte) {
	switch after := s.at(1); c {
	case '[':
		switch {
		case after == '|':
			s.take(tLArray, 2)
		case after == '%' && !s.inAttribute:
			s.refuse("extensions", 2)
		default:
			s.take(tLBracket, 1)
		}
	case ']':
		s.take(tRBracket, 1)
	case '{':
		s.brace()
	case '}':
		s.take(tRBrace, 1)
	case ',':
		s.take(tComma, 1)
	case '.':
		if after == '.' {
			s.take(tDotDot, 2)
		} else {
			s.take(tDot, 1)
		}
	case ';':
		if after == ';' {
			s.take(tSemiSemi, 2)
		} else {
			s.take(tSemi, 1)
		}
	case ':':
		switch after {
		case ':':
			s.take(tCons, 2)
		case '=':
			s.take(tColonEqual, 2)
		case '>':
			s.refuse("coercions", 2)
		default:
			s.take(tColon, 1)
		}
	case '\\':
		if after == '/' {
			s.offset += 2
			s.tok, s.text = tOrOr, "||"
		} else {
			s.take(tLambda, 1)
		}
	case '"':
		s.stringLiteral()
	case '\'':
		s.quote()
	case '`':
		s.refuse("polymorphic variants", 1)
	case '#':
		s.refuse("directives and objects", 1)
	default:
		s.operator(c)
	}
}

// operator takes the longest run of operator characters, as OCaml does.
func (s *scanner) operator(c byte) {
	switch after := s.at(1); {
	case c == '/' && after == '\\':
		s.take(tCap, 2)
		return
	case c == '|' && after == ']':
		s.take(tRArray, 2)
		return
	}
	n := s.run(operatorSign) - s.offset
	text := s.src[s.offset : s.offset+n]
	switch tok := basicOperator(text); {
	case tok != tFault:
		s.take(tok, n)
	case n == 0:
		s.offset++
		s.stray(rune(c))
	case text == "~" || text == "?":
		s.refuse("labelled and optional arguments", 1)
	case endsInSign(text) && s.at(n) > ' ' && s.at(n) != ')' && !s.declared[text]:
		s.take(basicOperator(text[:n-1]), n-1)
	default:
		s.take(otherOperator(text), n)
	}
}

// endsInSign reports whether an operator could be a basic one and the sign of
// its operand, as in v>=-1. That is how it is read if the operand follows at
// once, unless the source has defined it.
func endsInSign(operator string) bool {
	rest, found := strings.CutSuffix(operator, "-")
	return found && basicOperator(rest) != tFault
}

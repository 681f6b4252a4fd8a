package syntax

import "strings"

// modules parses the modules before a name, and returns them with their dots,
// as in "A.B.". It stops at the first token that is not a module and a dot.
func (p *parser) modules() string {
	var path strings.Builder
	for p.tok == tUpper && (p.at(0) == '.' && p.at(1) != '.' || p.peek() == tDot) {
		path.WriteString(p.text)
		path.WriteByte('.')
		p.next()
		p.next()
	}
	return path.String()
}

// path parses a name of the given kind, which may be qualified.
func (p *parser) path(last token, wanted string) string {
	name := p.modules()
	name += p.text
	p.expect(last, wanted)
	return name
}

func (p *parser) upperPath(wanted string) string { return p.path(tUpper, wanted) }

func (p *parser) label() string { return p.path(tName, "the name of a field") }

// identity parses the name of a type or an exception, which may end as t/2 does.
func (p *parser) identity(modules string) string {
	name := modules + p.text
	if p.at(0) == '/' && isDigit(p.at(1)) {
		begin := p.offset
		for p.offset++; isDigit(p.at(0)); {
			p.offset++
		}
		name += p.src[begin:p.offset]
	}
	p.next()
	return name
}

// unqualified returns the last part of a label.
func unqualified(label string) string { return label[strings.LastIndexByte(label, '.')+1:] }

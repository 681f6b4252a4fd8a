package term

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// The printer ends in an ellipsis past these bounds, which keep a cyclic or
// exponentially shared tree from exhausting the stack or memory.
const (
	maxPrintDepth = 300_000
	maxPrintBytes = 64 << 20
)

// Format returns a term, pattern, declaration or one of their parts on one line, with
// the fewest parentheses. Package syntax reads the text back as the same tree,
// provided that the tree is valid and its names are names of the language. A nil
// part is shown as <nil>, and a tree too large to write out ends in an ellipsis.
func Format(node Node) string {
	p := printer{room: maxPrintBytes}
	p.node(node)
	return p.result()
}

// Abbreviate is [Format] cut to at most width characters, for a message. It
// does not visit the part of the tree that it leaves out.
func Abbreviate(node Node, width int) string {
	width = min(max(width, 1), maxPrintBytes)
	p := printer{room: utf8.UTFMax * width, brief: true}
	p.node(node)
	text := []rune(p.result())
	if len(text) <= width {
		return string(text)
	}
	return strings.TrimRight(string(text[:width-1]), " ") + "…"
}

// String returns the program with each declaration on a line, as [Format] gives it.
func (prog *Program) String() string {
	if prog == nil {
		return "<nil>"
	}
	p := printer{room: maxPrintBytes}
	p.decls(prog.Decls, "\n")
	return p.result()
}

type printer struct {
	out   strings.Builder
	room  int
	depth int
	brief bool // the text is only for reading, and need not parse
	cut   bool
}

func (p *printer) result() string {
	if p.cut {
		p.out.WriteString("…")
	}
	return p.out.String()
}

func (p *printer) text(parts ...string) {
	for _, s := range parts {
		if p.cut {
			return
		}
		if left := p.room - p.out.Len(); len(s) > left {
			s, p.cut = strings.ToValidUTF8(s[:left], ""), true
		}
		p.out.WriteString(s)
	}
}

// enter reports whether part is to be printed; if so, the caller must leave.
func (p *printer) enter(part any) bool {
	if p.cut = p.cut || p.depth > maxPrintDepth; p.cut {
		return false
	}
	if isNil(part) {
		p.text("<nil>")
		return false
	}
	if p.brief && p.depth > p.room { // the start of a long chain that leans left
		p.text("…")
		return false
	}
	p.depth++
	return true
}

func (p *printer) leave() { p.depth-- }

func (p *printer) node(node Node) {
	if !p.enter(node) {
		return
	}
	defer p.leave()
	switch n := node.(type) {
	case Term:
		p.term(n, seqLevel, closer)
	case Pattern:
		p.pattern(n, aliasLevel)
	case *Binding:
		p.binding(n)
	case *Case:
		p.oneCase(n, closer)
	case *Definition:
		p.let(n.Rec, n.Bindings)
	case *Expression:
		p.term(n.Term, seqLevel, closer)
	case *FieldValue:
		p.fieldValue(n, closer)
	case *FieldPattern:
		p.fieldPattern(n)
	case *TypeDefinition:
		p.typeDefinition(n)
	case *TypeDecl:
		p.typeDecl(n)
	case *ConstructorDecl:
		p.constructorDecl(n.Name, n.Args)
	case *FieldDecl:
		p.fieldDecl(n)
	case *Exception:
		p.text("exception ")
		p.constructorDecl(n.Name, n.Args)
	case *Module:
		p.module(n)
	case *Open:
		p.text("open ", n.Module)
	case *Signature:
		p.text("val ", valueName(n.Name))
		p.annotation(n.Type)
	case *External:
		p.text("external ", valueName(n.Name))
		p.annotation(n.Type)
	case *Qualifiers:
		p.text("Qualifiers {")
		for i := 0; i < len(n.Predicates) && !p.cut; i++ {
			p.text(separator(i, ","), " ", n.Predicates[i].String())
		}
		p.text(" }")
	default:
		p.text(fmt.Sprintf("<%T>", node))
	}
}

func separator(i int, s string) string {
	if i == 0 {
		return ""
	}
	return s
}

func (p *printer) annotation(t fmt.Stringer) {
	if p.text(" : "); p.enter(t) {
		p.text(t.String())
		p.leave()
	}
}

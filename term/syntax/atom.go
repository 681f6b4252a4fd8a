package syntax

import (
	"strings"

	"github.com/meettypes/meet/term"
)

// atom parses an expression that can be an argument.
func (p *parser) atom() term.Term {
	start := p.start
	var t term.Term
	if p.tok == tName {
		t = p.variable()
	} else {
		t = p.primary()
	}
	p.place = nil
	for links := 1; p.tok == tDot; links++ {
		p.deepen(links)
		t = p.selection(start, t)
		p.place = t
	}
	return t
}

// primary parses an atom as far as its first .x, .(i) or .[i].
func (p *parser) primary() term.Term {
	switch p.tok {
	case tName:
		return p.variable()
	case tUpper:
		return p.capitalized()
	case tLParen:
		return p.parenthesized()
	case tLBracket, tLArray:
		return p.list()
	case tLBrace:
		return p.record()
	case tBegin:
		return p.block()
	case tPrefix:
		return p.prefixed()
	}
	return p.literal("an expression")
}

// prefixed parses !r and the like. As in OCaml !r.x is (!r).x, but ~-a.(i) negates
// the element, since the other reading has no type.
func (p *parser) prefixed() term.Term {
	p.budget.Enter()
	op := p.variable()
	var operand term.Term
	if op.Name == term.Negate {
		operand = p.atom()
	} else {
		operand = p.primary()
	}
	p.budget.Leave()
	return p.app(op.Start, op, operand)
}

// A constant is both a term and a pattern.
type constant interface {
	term.Term
	term.Pattern
}

func (p *parser) literal(wanted string) constant {
	at, tok, text := p.here(), p.tok, p.text
	switch tok {
	case tInt:
		n := p.ints.new()
		n.Span, n.Value = at, p.number()
		return n
	case tFloat:
		p.next()
		x, _ := floatValue(text)
		return &term.Float{Span: at, Value: x}
	case tChar:
		p.next()
		return &term.Char{Span: at, Value: text[0]}
	case tString:
		p.next()
		return &term.String{Span: at, Value: text}
	case tTrue, tFalse:
		p.next()
		return &term.Bool{Span: at, Value: tok == tTrue}
	}
	p.want(wanted)
	return nil
}

// selection parses the .x, .(i) or .[i] after t.
func (p *parser) selection(start term.Pos, t term.Term) term.Term {
	dot := p.here()
	p.next()
	switch {
	case p.tok == tLParen:
		return p.element(start, t, "Array.get", tRParen, "`)`")
	case p.tok == tLBracket:
		return p.element(start, t, "String.get", tRBracket, "`]`")
	case p.tok == tLBrace, p.tok.isOperatorValue() && p.start == dot.End && strings.IndexByte("([{", p.at(0)) >= 0:
		refuse(dot, "indexing operators other than .( ) and .[ ]", "."+p.text)
	}
	label := p.label()
	return &term.Field{Span: p.from(start), Record: t, Label: label}
}

// element parses an index in its brackets, and applies the function get.
func (p *parser) element(start term.Pos, t term.Term, get string, closer token, wanted string) term.Term {
	open, opener := p.start, p.text
	p.next()
	i := p.sequence()
	p.close(closer, wanted, opener, open)
	f := p.vars.new()
	f.Span, f.Name = p.from(start), get
	return p.app(start, p.app(start, f, t), i)
}

// capitalized parses a qualified name, M.(e), or a constructor without its arguments.
func (p *parser) capitalized() term.Term {
	start := p.start
	modules := p.modules()
	switch p.tok {
	case tName:
		v := p.variable()
		v.Start, v.Name = start, modules+v.Name
		return v
	case tLParen, tLBracket, tLArray, tLBrace:
		body := p.primary()
		return &term.LetOpen{Span: p.from(start), Module: strings.TrimSuffix(modules, "."), Body: body}
	}
	name := modules + p.text
	p.expect(tUpper, "a name after the module")
	return &term.Construct{Span: p.from(start), Name: name}
}

func (p *parser) parenthesized() term.Term {
	start := p.start
	p.next()
	if p.tok == tRParen || (p.tok.isOperatorValue() || p.tok == tCons) && p.peek() == tRParen {
		return p.unitOrOperator(start)
	}
	p.refusePackedModule()
	first := p.start
	t := p.expr(seqLevel)
	return p.closeParenthesis(start, first, t)
}

// refusePackedModule is called after an opening parenthesis.
func (p *parser) refusePackedModule() {
	if p.tok == tModule {
		refuse(p.here(), "first-class modules", p.text)
	}
}

func (p *parser) unitOrOperator(start term.Pos) term.Term {
	if p.accept(tRParen) {
		return &term.Unit{Span: p.from(start)}
	}
	op := p.variable()
	p.next()
	op.Span = p.from(start)
	if op.Name == term.Cons {
		return &term.Construct{Span: op.Span, Name: term.Cons}
	}
	return op
}

// closeParenthesis ends the parenthesis at start, whose contents t began at first.
func (p *parser) closeParenthesis(start, first term.Pos, t term.Term) term.Term {
	if p.accept(tColon) {
		annotation := p.typ()
		p.close(tRParen, "`)`", "(", start)
		return &term.Annotated{Span: p.from(start), Term: t, Type: annotation}
	}
	p.close(tRParen, "`)`", "(", start)
	if tuple, ok := t.(*term.Tuple); ok && tuple.Start == first {
		tuple.Span = p.from(start)
	}
	return t
}

func (p *parser) block() term.Term {
	start := p.start
	if p.next(); p.accept(tEnd) {
		return &term.Unit{Span: p.from(start)}
	}
	t := p.sequence()
	p.close(tEnd, "`end`", "begin", start)
	return t
}

// list parses [a; b] or [|a; b|].
func (p *parser) list() term.Term {
	start, mark, closer := p.start, p.termLists.mark(), p.tok.closer()
	for p.next(); p.tok != closer; {
		p.termLists.push(p.expr(assignLevel))
		if !p.accept(tSemi) {
			break
		}
	}
	p.closeList(closer, start)
	if closer == tRArray {
		return &term.Array{Span: p.from(start), Elems: p.termLists.pop(mark)}
	}
	return &term.List{Span: p.from(start), Elems: p.termLists.pop(mark)}
}

// closer returns the token that ends a list or an array.
func (t token) closer() token {
	if t == tLArray {
		return tRArray
	}
	return tRBracket
}

func (p *parser) closeList(closer token, start term.Pos) {
	if closer == tRArray {
		p.close(closer, "`;` or `|]`", "[|", start)
	} else {
		p.close(closer, "`;` or `]`", "[", start)
	}
}

package syntax

import (
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
)

// decl parses a top-level phrase. An expression must be separated from what is
// before it, or else start a line: anywhere else it is a missing "in" or ";".
func (p *parser) decl(separated bool) term.Decl {
	start := p.start
	separated = separated || start.Column == 1
	p.inExpression = false
	switch p.tok {
	case tLet:
		if p.atLocalDecl() {
			break
		}
		rec, bindings := p.letBindings()
		if p.tok != tIn {
			return p.definition(start, rec, bindings)
		}
		if p.inExpression = true; !separated {
			abort(p.here(), "this let … in is an expression, so it needs `;` or `;;` before it")
		}
		p.next()
		body := p.sequence()
		at := p.from(start)
		return &term.Expression{Span: at, Term: &term.Let{Span: at, Rec: rec, Bindings: bindings, Body: body}}
	case tVal:
		return p.val()
	case tExternal:
		p.next()
		name := p.valueName()
		p.expect(tColon, "`:`")
		p.quantifiers()
		t := p.typ()
		if p.accept(tEqual) { // OCaml's names for the C functions
			p.expect(tString, "a string")
			for p.accept(tString) {
			}
		}
		return &term.External{Span: p.from(start), Name: name, Type: t}
	case tQualifiers:
		return p.qualifiers()
	case tType:
		return p.typeDefinition()
	case tException:
		return p.exception()
	case tModule:
		return p.module()
	case tOpen:
		name := p.opened()
		return &term.Open{Span: p.from(start), Module: name}
	}
	if p.inExpression = true; !p.tok.startsTerm() {
		p.want("a definition or an expression")
	} else if !separated {
		p.want("`;`, `;;` or a definition")
	}
	t := p.sequence()
	return &term.Expression{Span: p.from(start), Term: t}
}

func (p *parser) definition(start term.Pos, rec bool, bindings []*term.Binding) *term.Definition {
	d := p.definitions.new()
	d.Span, d.Rec, d.Bindings = p.from(start), rec, bindings
	return d
}

// val parses a signature, or a definition in lisette's form.
func (p *parser) val() term.Decl {
	start, before := p.start, p.scanner
	if p.next(); p.tok == tName || p.tok == tLParen && p.peek().isOperatorValue() {
		if name := p.valueName(); p.accept(tColon) {
			p.quantifiers()
			if t := p.typ(); p.tok != tEqual {
				return &term.Signature{Span: p.from(start), Name: name, Type: t}
			}
		}
	}
	p.scanner = before
	rec, bindings := p.letBindings()
	return p.definition(start, rec, bindings)
}

// valueName parses a name that is being bound: a word, or an operator in parentheses.
func (p *parser) valueName() string {
	start, name := p.start, p.text
	if p.accept(tLParen) {
		if name = p.text; !p.tok.isOperatorValue() {
			p.want("an operator")
		}
		if endsInSign(name) {
			p.noteDeclared(name)
		}
		p.next()
		p.close(tRParen, "`)`", "(", start)
		return name
	}
	p.expect(tName, "a name")
	return name
}

func (p *parser) qualifiers() *term.Qualifiers {
	start := p.start
	p.next()
	brace := p.start
	p.expect(tLBrace, "`{`")
	var predicates []*smt.Term
	for p.tok != tRBrace {
		if predicates = append(predicates, p.qualifier()); !p.accept(tComma) && !p.accept(tSemi) {
			break
		}
	}
	p.close(tRBrace, "`,` or `}`", "{", brace)
	return &term.Qualifiers{Span: p.from(start), Predicates: predicates}
}

func (p *parser) module() *term.Module {
	p.budget.Enter()
	start := p.start
	p.next()
	switch p.tok {
	case tType:
		refuse(p.from(start), "module signatures", "module type")
	case tRec:
		refuse(p.from(start), "recursive modules", "module rec")
	}
	m := &term.Module{Name: p.text}
	p.expect(tUpper, "the name of a module")
	switch p.tok {
	case tLParen:
		refuse(p.here(), "functors", "module "+m.Name+" (…)")
	case tColon:
		refuse(p.here(), "module signatures", "module "+m.Name+" : …")
	}
	p.expect(tEqual, "`=`")
	if p.tok == tStruct {
		m.Decls = p.structure()
	} else {
		m.Alias = p.modulePath()
	}
	m.Span, p.inExpression = p.from(start), false
	p.budget.Leave()
	return m
}

// structure parses struct … end.
func (p *parser) structure() (decls []term.Decl) {
	start := p.start
	p.next()
	for separated := true; p.tok != tEnd && p.tok != tEOF; {
		if p.accept(tSemiSemi) {
			separated = true
			continue
		}
		decl := p.decl(separated)
		decls = append(decls, decl)
		separated = separates(decl)
	}
	p.close(tEnd, "`end`", "struct", start)
	return decls
}

// opened takes "open", and returns the module after it.
func (p *parser) opened() string {
	p.next()
	if p.tok == tPrefix && p.text == "!" {
		p.next()
	}
	return p.modulePath()
}

// modulePath parses A.B where OCaml takes any module expression.
func (p *parser) modulePath() string {
	start := p.start
	switch p.tok {
	case tStruct:
		refuse(p.here(), "modules without a name", p.text)
	case tLParen:
		refuse(p.here(), "module signatures and first-class modules", "(…)")
	}
	name := p.upperPath("the name of a module")
	if p.tok == tLParen {
		refuse(p.from(start), "functors", name+" (…)")
	}
	return name
}

package syntax

import (
	"strings"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

func (p *parser) typeDefinition() *term.TypeDefinition {
	start := p.start
	p.next()
	d := &term.TypeDefinition{NonRec: p.accept(tNonrec)}
	for more := true; more; more = p.accept(tAnd) {
		d.Types = append(d.Types, p.typeDecl())
	}
	d.Span = p.from(start)
	return d
}

func (p *parser) typeDecl() *term.TypeDecl {
	start := p.start
	d := &term.TypeDecl{Params: p.typeParameters()}
	d.Name = p.path(tName, "the name of a type")
	switch {
	case p.tok == tSumOp && p.text == "+=":
		refuse(p.here(), "extensible variants", p.text)
	case strings.Contains(d.Name, "."):
		p.want("`+=`")
	case p.accept(tEqual):
		p.typeBody(d)
	}
	d.Span = p.from(start)
	return d
}

func (p *parser) typeParameters() (params []string) {
	start := p.start
	if !p.accept(tLParen) {
		if p.tok == tName || p.tok == tUpper {
			return nil
		}
		return []string{p.typeParameter("the name of a type")}
	}
	for more := true; more; more = p.accept(tComma) {
		params = append(params, p.typeParameter("a type variable"))
	}
	p.close(tRParen, "`)`", "(", start)
	return params
}

// typeParameter ignores a mark of variance, since there is no subtyping to use it.
func (p *parser) typeParameter(wanted string) string {
	if p.tok == tPlus || p.tok == tMinus {
		p.next()
	}
	if p.tok == tUnderscore {
		return p.typeVar().Name
	}
	return p.plainTypeVar(wanted)
}

func (p *parser) typeBody(d *term.TypeDecl) {
	switch {
	case p.tok == tDotDot:
		refuse(p.here(), "extensible variants", p.text)
	case p.tok == tBar, p.tok == tUpper && p.peek() != tDot:
		d.Constructors = p.variant()
	case p.tok == tLBrace && p.atRecordDecl():
		d.Fields = p.fieldDecls()
	default:
		p.refuseListConstructor()
		d.Alias = p.typ()
		if p.tok == tEqual {
			refuse(p.here(), "types that repeat another's definition", p.text)
		}
	}
}

func (p *parser) refuseListConstructor() {
	if p.tok == tLBracket && p.peek() == tRBracket || p.tok == tLParen && p.peek() == tCons {
		refuse(p.here(), "new definitions of [] and ::", p.text)
	}
}

func (p *parser) variant() (constructors []*term.ConstructorDecl) {
	bar := p.here()
	if p.accept(tBar) && (p.tok == tEOF || p.tok == tSemiSemi || p.tok.startsDecl()) {
		refuse(bar, "empty variants", "|")
	}
	for more := true; more; more = p.accept(tBar) {
		constructors = append(constructors, p.constructorDecl())
	}
	return constructors
}

func (p *parser) constructorDecl() *term.ConstructorDecl {
	p.refuseListConstructor()
	start, c := p.start, &term.ConstructorDecl{Name: p.text}
	p.expect(tUpper, "a constructor, which starts with a capital")
	if p.arity(c.Name) > 1 {
		p.noteDeclared(c.Name)
	}
	if p.tok == tColon {
		refuse(p.here(), "GADTs", c.Name+" : …")
	}
	for more := p.accept(tOf); more; more = p.accept(tStar) {
		c.Args = append(c.Args, p.appliedType())
	}
	c.Span = p.from(start)
	return c
}

func (p *parser) exception() *term.Exception {
	start := p.start
	p.next()
	c := p.constructorDecl()
	if p.tok == tEqual {
		refuse(p.here(), "second names for exceptions", c.Name+" = …")
	}
	return &term.Exception{Span: p.from(start), Name: c.Name, Args: c.Args}
}

// atRecordDecl tells {x : int} from {x : int | x > 0}, at the brace.
func (p *parser) atRecordDecl() bool {
	if p.peek() == tMutable {
		return true
	}
	if p.peek() != tName || p.peekSecond() != tColon {
		return false
	}
	before, wildcards := p.scanner, p.wildcards
	for range 3 {
		p.next()
	}
	p.fieldType()
	record := p.tok != tBar
	p.scanner, p.wildcards = before, wildcards
	return record
}

func (p *parser) fieldDecls() (fields []*term.FieldDecl) {
	brace := p.start
	for p.next(); p.tok != tRBrace; {
		start := p.start
		f := &term.FieldDecl{Mutable: p.accept(tMutable)}
		f.Label = p.fieldHead()
		f.Type = p.fieldType()
		f.Span = p.from(start)
		fields = append(fields, f)
		if !p.accept(tSemi) {
			break
		}
	}
	p.close(tRBrace, "`;` or `}`", "{", brace)
	return fields
}

// fieldHead parses the "label :" in the type of a record.
func (p *parser) fieldHead() string {
	label := p.text
	p.expect(tName, "the name of a field")
	p.expect(tColon, "`:`")
	return label
}

func (p *parser) fieldType() types.Type {
	start := p.start
	if vars := p.quantifiers(); vars != nil {
		refuse(p.from(start), "polymorphic fields", "'"+vars[0]+".")
	}
	return p.typ()
}

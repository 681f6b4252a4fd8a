// The parser is recursive descent, with precedence climbing for operators. A
// fault unwinds to the enclosing declaration through the budget's abort.

package syntax

import (
	"context"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
)

type parser struct {
	scanner
	slabs
	env *term.Env

	// redefined holds the names of OCaml's library that the subset refuses, once
	// the source has bound them itself.
	redefined map[string]bool
	// paperParams counts the binders of each name among the enclosing \ lambdas.
	paperParams map[string]int
	// index is the last a.(i) read, while it can still be the target of <-.
	index *term.App
	// wildcards counts the _ in types, each of which is a variable of its own.
	wildcards int
	// inExpression says that the current top-level phrase is no declaration.
	inExpression bool

	predicateState
}

func (c Config) newParser(ctx context.Context, file, src string) (*parser, *term.Error) {
	b := budget.New(ctx, c.Limits)
	text, err := decode(b, file, src)
	return &parser{scanner: scanner{budget: b, file: file, src: text, line: 1}, env: c.Env}, err
}

// try runs f, and returns the fault that ended it, if any.
func (p *parser) try(f func()) *term.Error {
	err := p.budget.Try(f)
	if err != nil && err.Kind == term.LimitError {
		err.Span = p.here()
	}
	return err
}

func abort(at term.Span, format string, args ...any) {
	budget.Abort(term.Errorf(term.SyntaxError, at, format, args...))
}

func refuse(at term.Span, construct, text string) { budget.Abort(unsupported(at, construct, text)) }

// unexpected returns the error for a token that is not what was wanted.
func (p *parser) unexpected(wanted string) *term.Error {
	switch p.tok {
	case tFault:
		return p.fault
	case tLBrace:
		return unsupported(p.here(), "records", p.text)
	case tEOF:
		at := term.Span{File: p.file, Start: p.lastEnd, End: p.lastEnd}
		return term.Errorf(term.SyntaxError, at, "expected %s, found the end of the input", wanted)
	}
	return term.Errorf(term.SyntaxError, p.here(), "expected %s, found %s", wanted, quoted(p.src[p.begin:p.offset]))
}

func (p *parser) want(wanted string) { budget.Abort(p.unexpected(wanted)) }

func (p *parser) accept(t token) bool {
	if p.tok != t {
		return false
	}
	p.next()
	return true
}

func (p *parser) expect(t token, wanted string) {
	if !p.accept(t) {
		p.want(wanted)
	}
}

// close takes the token that ends what opener began at start.
func (p *parser) close(t token, wanted, opener string, start term.Pos) {
	if !p.accept(t) {
		p.unmatched(wanted, opener, start)
	}
}

func (p *parser) unmatched(wanted, opener string, start term.Pos) {
	err := p.unexpected(wanted)
	if p.tok != tFault && err.Kind == term.SyntaxError {
		end := term.Pos{Line: start.Line, Column: start.Column + int32(len(opener))}
		err.Related = []term.Related{{Span: term.Span{File: p.file, Start: start, End: end}, Message: "to go with this " + quoted(opener)}}
	}
	budget.Abort(err)
}

// peek returns the token after the current one.
func (p *parser) peek() token {
	ahead := p.scanner
	ahead.next()
	return ahead.tok
}

// deepen checks the length of a chain that a loop builds, each link of which
// makes the tree one level deeper.
func (p *parser) deepen(links int) {
	if links > p.budget.Limits.Depth {
		p.tooDeep()
	}
}

func (p *parser) tooDeep() { budget.Abort(budget.Exceeded(p.here(), "Depth", p.budget.Limits.Depth)) }

// maxErrors bounds the report on a file that is not a program at all.
const maxErrors = 20

func (p *parser) program() (*term.Program, error) {
	var errs term.ErrorList
	program := &term.Program{}
	resume, declBegin := p.next, -1
	// After a fault, an expression may be the rest of the faulty declaration, so
	// its own faults are not reported until the parser is sure of its place.
	lost := false
	for len(errs) < maxErrors {
		err := p.try(func() {
			resume()
			for separated := true; p.tok != tEOF; {
				if p.accept(tSemiSemi) {
					separated, lost = true, false
					continue
				}
				declBegin = p.begin
				decl := p.decl(separated)
				program.Decls = append(program.Decls, decl)
				_, separated = decl.(*term.Qualifiers)
				lost = lost && p.inExpression
			}
		})
		if err == nil {
			break
		}
		if !lost || !p.inExpression || err.Kind == term.LimitError {
			errs = append(errs, err)
		}
		if err.Kind == term.LimitError {
			break
		}
		lost, resume = true, func() { p.skipDecl(declBegin) }
	}
	if len(errs) > 0 {
		return nil, errs
	}
	return program, nil
}

// skipDecl moves past the faulty declaration that starts at the offset begin.
func (p *parser) skipDecl(begin int) {
	clear(p.paperParams)
	clear(p.sorts)
	for ; p.tok != tEOF && p.tok != tSemiSemi; p.next() {
		startsDecl := p.tok == tLet || p.tok == tVal || p.tok == tExternal || p.tok == tQualifiers
		if startsDecl && p.start.Column == 1 && p.begin > begin {
			return
		}
	}
}

// decl parses a top-level phrase. An expression must be separated from what is
// before it, or else start a line: anywhere else it is a missing "in" or ";".
func (p *parser) decl(separated bool) term.Decl {
	start := p.start
	separated = separated || start.Column == 1
	p.inExpression = false
	switch p.tok {
	case tLet:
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
		t := p.typ()
		if p.accept(tEqual) { // OCaml's names for the C functions
			p.expect(tString, "a string")
			for p.accept(tString) {
			}
		}
		return &term.External{Span: p.from(start), Name: name, Type: t}
	case tQualifiers:
		return p.qualifiers()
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
			if t := p.typ(); p.tok != tEqual {
				return &term.Signature{Span: p.from(start), Name: name, Type: t}
			}
		}
	}
	p.scanner = before
	rec, bindings := p.letBindings()
	return p.definition(start, rec, bindings)
}

func (t token) isOperatorValue() bool { return t.isOperator() || t == tTildeMinus }

// valueName parses a name that is being bound: a word, or an operator in parentheses.
func (p *parser) valueName() string {
	start, name := p.start, p.text
	if p.accept(tLParen) {
		if name = p.text; !p.tok.isOperatorValue() {
			p.want("an operator")
		}
		p.next()
		p.close(tRParen, "`)`", "(", start)
		return name
	}
	p.expect(tName, "a name")
	if libraryConstruct(name) != "" {
		if p.redefined == nil {
			p.redefined = map[string]bool{}
		}
		p.redefined[name] = true
	}
	return name
}

// libraryConstruct names the construct that a function of OCaml's library starts.
func libraryConstruct(name string) string {
	switch name {
	case "ref":
		return "references"
	case "raise":
		return "exceptions"
	}
	return ""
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

package syntax

import (
	"slices"
	"unicode/utf8"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// let parses a chain of let … in with a loop, since long ones are ordinary.
func (p *parser) let() term.Term {
	if p.atLocalDecl() {
		return p.letOpen()
	}
	first := p.letHead()
	last := first
	for links := 1; p.tok == tLet && !p.atLocalDecl(); links++ {
		p.deepen(links)
		inner := p.letHead()
		last.Body, last = inner, inner
	}
	last.Body = p.sequence()
	for t := first; t != last; t = t.Body.(*term.Let) {
		t.End = p.lastEnd
	}
	last.End = p.lastEnd
	return first
}

// atLocalDecl reports whether the "let" here is that of let open, let module or
// let exception. Two letters rule out most others without a look at the next token.
func (p *parser) atLocalDecl() bool {
	if p.at(0) == ' ' && isLetter(p.at(1)) && p.at(2) < utf8.RuneSelf {
		if two := p.src[p.offset+1 : min(p.offset+3, len(p.src))]; two != "op" && two != "mo" && two != "ex" {
			return false
		}
	}
	next := p.peek()
	return next == tOpen || next == tModule || next == tException
}

func (p *parser) letOpen() term.Term {
	start := p.start
	p.next()
	if p.tok != tOpen {
		refuse(term.Span{File: p.file, Start: start, End: p.pos()}, "local "+p.text+"s", "let "+p.text)
	}
	t := &term.LetOpen{Module: p.opened()}
	p.close(tIn, "`in`", "let", start)
	t.Body = p.sequence()
	t.Span = p.from(start)
	return t
}

// letHead parses a let as far as its "in".
func (p *parser) letHead() *term.Let {
	t := p.lets.new()
	t.Span = p.here()
	begin := p.begin
	t.Rec, t.Bindings = p.letBindings()
	if !p.accept(tIn) {
		p.missingIn(t.Start, begin)
	}
	return t
}

// letBindings takes "let" or "val", and parses the bindings after it.
func (p *parser) letBindings() (rec bool, bindings []*term.Binding) {
	p.next()
	rec = p.accept(tRec)
	mark := p.bindingLists.mark()
	for more := true; more; more = p.accept(tAnd) {
		p.bindingLists.push(p.binding())
	}
	return rec, p.bindingLists.pop(mark)
}

func (p *parser) binding() *term.Binding {
	start := p.start
	b := p.bindings.new()
	b.Pattern = p.pattern()
	if name, named := b.Pattern.(*term.VarPattern); named && !p.atScheme() {
		mark := p.parameters()
		b.Value = p.lambdasOver(mark, p.result())
	} else {
		if named {
			b.Pattern = p.schemePattern(name)
		} else {
			b.Pattern = p.annotatedPattern(start, b.Pattern)
		}
		p.expect(tEqual, "`=`")
		b.Value = p.sequence()
	}
	b.Span = p.from(start)
	return b
}

// atScheme reports whether the parser is at the colon of f : 'a. T.
func (p *parser) atScheme() bool {
	if p.tok != tColon {
		return false
	}
	before := p.scanner
	p.next()
	quantified := p.quantifiers() != nil
	p.scanner = before
	return quantified
}

func (p *parser) schemePattern(name *term.VarPattern) term.Pattern {
	p.next()
	scheme := types.Scheme{Vars: p.quantifiers()}
	scheme.Type = p.typ()
	return &term.SchemePattern{Span: p.from(name.Start), Name: name, Scheme: scheme}
}

// result parses "= e" or ": T = e".
func (p *parser) result() term.Term {
	if !p.accept(tColon) {
		p.expect(tEqual, "`=`")
		return p.sequence()
	}
	t := &term.Annotated{Type: p.typ()}
	p.expect(tEqual, "`=`")
	start := p.start
	t.Term = p.sequence()
	t.Span = p.from(start)
	return t
}

// parameters pushes any number of them, and returns the mark below them.
func (p *parser) parameters() int {
	mark := p.patternLists.mark()
	for p.tok.startsPattern() {
		p.deepen(p.patternLists.mark() - mark)
		p.patternLists.push(p.simplePattern())
	}
	return mark
}

// lambdasOver pops the parameters above mark, and abstracts body over them.
func (p *parser) lambdasOver(mark int, body term.Term) term.Term {
	for _, param := range slices.Backward(p.patternLists.items[mark:]) {
		t := p.lambdas.new()
		t.Span, t.Param, t.Body = p.from(param.Location().Start), param, body
		body = t
	}
	p.patternLists.items = p.patternLists.items[:mark]
	return body
}

// lambdaHead takes "fun" or "\", and pushes one or more parameters.
func (p *parser) lambdaHead() (mark int) {
	if p.next(); !p.tok.startsPattern() {
		p.want("a parameter")
	}
	return p.parameters()
}

// lambda is lambdasOver for a function whose keyword is at start.
func (p *parser) lambda(start term.Pos, mark int, body term.Term) term.Term {
	t := p.lambdasOver(mark, body)
	t.(*term.Lambda).Start = start
	return t
}

func (p *parser) fun() term.Term {
	start := p.start
	mark := p.lambdaHead()
	if !p.accept(tColon) {
		p.expect(tArrow, "`->`")
		return p.lambda(start, mark, p.sequence())
	}
	body := &term.Annotated{Type: p.intersection()}
	p.expect(tArrow, "`->`")
	first := p.start
	body.Term = p.sequence()
	body.Span = p.from(first)
	return p.lambda(start, mark, body)
}

// paperLambda parses \x. e, \x y. e and \x : T. e.
func (p *parser) paperLambda() term.Term {
	start := p.start
	p.dotEnds = true
	mark := p.lambdaHead()
	if p.tok == tColon {
		if p.patternLists.mark() > mark+1 {
			abort(p.here(), `a type after several parameters is ambiguous: write \x : T. \y : T. … or \(x : T) (y : T). …`)
		}
		param := p.patternLists.items[mark]
		p.patternLists.items[mark] = p.annotatedPattern(param.Location().Start, param)
	}
	p.dotEnds = false
	if !p.accept(tArrow) {
		p.expect(tDot, "`.`")
	}
	p.countPaperParams(mark, +1)
	body := p.sequence()
	p.countPaperParams(mark, -1)
	return p.lambda(start, mark, body)
}

func (p *parser) countPaperParams(mark, by int) {
	if p.paperParams == nil {
		p.paperParams = map[string]int{}
	}
	for _, param := range p.patternLists.items[mark:] {
		for _, v := range term.BoundNames(param) {
			p.paperParams[v.Name] += by
		}
	}
}

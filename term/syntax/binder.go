package syntax

import (
	"slices"

	"github.com/meettypes/meet/term"
)

// let parses a chain of let … in with a loop, since long ones are ordinary.
func (p *parser) let() term.Term {
	first := p.letHead()
	last := first
	for links := 1; p.tok == tLet; links++ {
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

// letHead parses a let as far as its "in".
func (p *parser) letHead() *term.Let {
	t := p.lets.new()
	t.Span = p.here()
	t.Rec, t.Bindings = p.letBindings()
	p.close(tIn, "`in`", "let", t.Start)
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
	if _, named := b.Pattern.(*term.VarPattern); named {
		mark := p.parameters()
		b.Value = p.lambdasOver(mark, p.result())
	} else {
		b.Pattern = p.annotatedPattern(start, b.Pattern)
		p.expect(tEqual, "`=`")
		b.Value = p.sequence()
	}
	b.Span = p.from(start)
	return b
}

// result parses "= e" or ": T = e".
func (p *parser) result() term.Term {
	if !p.accept(tColon) {
		p.expect(tEqual, "`=`")
		return p.sequence()
	}
	t := &term.Annotated{Type: p.typ()}
	if p.tok == tDot {
		refuse(p.here(), "explicit quantifiers", ".")
	}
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
	mark := p.lambdaHead()
	if p.tok == tColon {
		if p.patternLists.mark() > mark+1 {
			abort(p.here(), `a type after several parameters is ambiguous: write \x : T. \y : T. … or \(x : T) (y : T). …`)
		}
		param := p.patternLists.items[mark]
		p.patternLists.items[mark] = p.annotatedPattern(param.Location().Start, param)
	}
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

func (p *parser) conditional() term.Term {
	start, t := p.start, p.ifs.new()
	p.next()
	t.Cond = p.sequence()
	p.close(tThen, "`then`", "if", start)
	if t.Then = p.expr(tupleLevel); p.accept(tElse) {
		t.Else = p.expr(tupleLevel)
	}
	t.Span = p.from(start)
	return t
}

// match parses "match e with cases" and "function cases".
func (p *parser) match() term.Term {
	start := p.start
	if p.accept(tFunction) {
		cases := p.cases()
		return &term.Function{Span: p.from(start), Cases: cases}
	}
	p.next()
	subject := p.sequence()
	p.close(tWith, "`with`", "match", start)
	cases := p.cases()
	return &term.Match{Span: p.from(start), Subject: subject, Cases: cases}
}

func (p *parser) cases() []*term.Case {
	mark := p.caseLists.mark()
	p.accept(tBar)
	for more := true; more; more = p.accept(tBar) {
		start := p.start
		c := &term.Case{Pattern: p.pattern()}
		if p.accept(tWhen) {
			c.Guard = p.sequence()
		}
		p.expect(tArrow, "`->`")
		c.Body = p.sequence()
		c.Span = p.from(start)
		p.caseLists.push(c)
	}
	return p.caseLists.pop(mark)
}

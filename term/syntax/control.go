package syntax

import "github.com/meettypes/meet/term"

func (p *parser) conditional() term.Term {
	start, t := p.start, p.ifs.new()
	p.next()
	t.Cond = p.sequence()
	p.close(tThen, "`then`", "if", start)
	t.Then = p.expr(assignLevel)
	if p.accept(tElse) {
		t.Else = p.expr(assignLevel)
	}
	t.Span = p.from(start)
	return t
}

// match parses "match e with cases", "try e with cases" and "function cases".
func (p *parser) match() term.Term {
	start := p.start
	if p.accept(tFunction) {
		cases := p.cases()
		return &term.Function{Span: p.from(start), Cases: cases}
	}
	keyword := p.text
	p.next()
	subject := p.sequence()
	p.close(tWith, "`with`", keyword, start)
	cases := p.cases()
	if keyword == "try" {
		return &term.Try{Span: p.from(start), Body: subject, Cases: cases}
	}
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
		if p.tok == tDot {
			refuse(p.here(), "refutation cases", p.text)
		}
		c.Body = p.sequence()
		c.Span = p.from(start)
		p.caseLists.push(c)
	}
	return p.caseLists.pop(mark)
}

func (p *parser) whileLoop() term.Term {
	start := p.start
	p.next()
	t := &term.While{Cond: p.sequence()}
	t.Body = p.loopBody("while", start)
	t.Span = p.from(start)
	return t
}

func (p *parser) forLoop() term.Term {
	start := p.start
	p.next()
	if p.tok != tName && p.tok != tUnderscore {
		p.want("a name")
	}
	t := &term.For{Index: p.simplePattern()}
	p.expect(tEqual, "`=`")
	t.From = p.sequence()
	t.Down = p.accept(tDownto)
	if !t.Down {
		p.close(tTo, "`to` or `downto`", "for", start)
	}
	t.To = p.sequence()
	t.Body = p.loopBody("for", start)
	t.Span = p.from(start)
	return t
}

func (p *parser) loopBody(keyword string, start term.Pos) term.Term {
	p.close(tDo, "`do`", keyword, start)
	body := p.sequence()
	p.close(tDone, "`done`", keyword, start)
	return body
}

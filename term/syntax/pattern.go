package syntax

import "github.com/meettypes/meet/term"

// A patternLevel says how tightly an operator on patterns binds, loosest first.
type patternLevel uint8

const (
	noPatternLevel patternLevel = iota
	aliasLevel
	alternativeLevel
	commaLevel
	consPatternLevel
)

func (t token) patternLevel() patternLevel {
	switch t {
	case tAs:
		return aliasLevel
	case tBar:
		return alternativeLevel
	case tComma:
		return commaLevel
	case tCons:
		return consPatternLevel
	}
	return noPatternLevel
}

func (p *parser) pattern() term.Pattern { return p.patternAbove(aliasLevel) }

// patternAbove parses a pattern whose operators bind at least as tightly as least.
func (p *parser) patternAbove(least patternLevel) term.Pattern {
	p.budget.Enter()
	start := p.start
	pat := p.appliedPattern()
	for links := 1; p.tok.patternLevel() >= least; links++ {
		p.deepen(links)
		pat = p.infixPattern(start, pat)
	}
	p.budget.Leave()
	return pat
}

// appliedPattern parses what an operator on patterns can stand beside.
func (p *parser) appliedPattern() term.Pattern {
	start, constructor := p.start, p.tok == tUpper || p.tok == tLParen && p.atConsName()
	if p.accept(tException) {
		pat := p.patternAbove(consPatternLevel + 1)
		return &term.ExceptionPattern{Span: p.from(start), Pattern: pat}
	}
	pat := p.simplePattern()
	if constructor && (p.tok.startsPattern() || p.tok == tMinus || p.tok == tPlus) {
		p.constructorArguments(pat.(*term.ConstructPattern))
	}
	return pat
}

// either builds left | right. Two exception patterns become one.
func either(at term.Span, left, right term.Pattern) term.Pattern {
	l, _ := left.(*term.ExceptionPattern)
	r, _ := right.(*term.ExceptionPattern)
	switch {
	case l != nil && r != nil:
		return &term.ExceptionPattern{Span: at, Pattern: &term.OrPattern{Span: at, Left: l.Pattern, Right: r.Pattern}}
	case l != nil || r != nil:
		refuse(at, "cases for both a value and an exception", "… | exception …")
	}
	return &term.OrPattern{Span: at, Left: left, Right: right}
}

func (p *parser) infixPattern(start term.Pos, left term.Pattern) term.Pattern {
	op := p.tok
	switch p.next(); op {
	case tAs:
		name := p.valueName()
		return &term.AliasPattern{Span: p.from(start), Pattern: left, Name: name}
	case tBar:
		right := p.patternAbove(commaLevel)
		return either(p.from(start), left, right)
	case tCons:
		right := p.patternAbove(consPatternLevel)
		return &term.ConstructPattern{Span: p.from(start), Name: term.Cons, Args: []term.Pattern{left, right}}
	}
	mark := p.patternLists.mark()
	p.patternLists.push(left)
	for more := true; more; more = p.accept(tComma) {
		p.patternLists.push(p.patternAbove(consPatternLevel))
	}
	return &term.TuplePattern{Span: p.from(start), Elems: p.patternLists.pop(mark)}
}

func (p *parser) constructorArguments(c *term.ConstructPattern) {
	arg, arity := p.patternAbove(consPatternLevel+1), p.arity(c.Name)
	c.Span, c.Args = p.from(c.Start), []term.Pattern{arg}
	switch arg := arg.(type) {
	case *term.TuplePattern:
		if arity > 1 {
			c.Args = arg.Elems
		}
	case *term.WildPattern: // one _ stands for all the arguments
		for len(c.Args) < arity {
			c.Args = append(c.Args, &term.WildPattern{Span: arg.Span})
		}
	}
}

func (p *parser) simplePattern() term.Pattern {
	start := p.start
	switch p.tok {
	case tName:
		return p.varPattern()
	case tUnderscore:
		p.next()
		return &term.WildPattern{Span: p.from(start)}
	case tUpper:
		return p.constructorPattern()
	case tLParen:
		if p.peek().isOperatorValue() && p.peekSecond() == tRParen {
			return p.varPattern()
		}
		return p.parenthesizedPattern()
	case tLBracket, tLArray:
		return p.listPattern()
	case tLBrace:
		return p.recordPattern()
	case tMinus, tPlus:
		return p.signedPattern()
	case tChar:
		if p.peek() == tDotDot {
			return p.rangePattern()
		}
	}
	return p.literal("a pattern")
}

func (p *parser) constructorPattern() term.Pattern {
	start, name := p.start, ""
	if !p.dotEnds {
		name = p.modules()
	}
	if tLParen <= p.tok && p.tok <= tLBrace {
		refuse(p.from(start), "patterns that open a module", name+p.text)
	}
	name += p.text
	p.expect(tUpper, "a constructor")
	return &term.ConstructPattern{Span: p.from(start), Name: name}
}

func (p *parser) signedPattern() term.Pattern {
	start, negative := p.start, p.tok == tMinus
	p.next()
	if p.tok == tFloat {
		x := p.literal("a number").(*term.Float)
		if negative {
			x.Value = -x.Value
		}
		x.Start = start
		return x
	}
	if p.tok != tInt {
		p.want("a number")
	}
	n := p.number()
	if negative {
		n.Neg(n)
	}
	return &term.Int{Span: p.from(start), Value: n}
}

// rangePattern parses 'a' .. 'z'. As in OCaml, the ends may come in either order.
func (p *parser) rangePattern() term.Pattern {
	start, first := p.start, p.text
	p.next()
	p.next()
	last := p.text
	p.expect(tChar, "a character")
	return &term.RangePattern{Span: p.from(start), Low: min(first[0], last[0]), High: max(first[0], last[0])}
}

func (p *parser) varPattern() term.Pattern {
	start, v := p.start, p.varPatterns.new()
	v.Name = p.valueName()
	v.Span = p.from(start)
	return v
}

func (p *parser) parenthesizedPattern() term.Pattern {
	start := p.start
	if p.next(); p.accept(tRParen) {
		return &term.Unit{Span: p.from(start)}
	}
	if p.accept(tCons) {
		p.close(tRParen, "`)`", "(", start)
		return &term.ConstructPattern{Span: p.from(start), Name: term.Cons}
	}
	p.refusePackedModule()
	p.refuseAbstractType()
	dotEnds := p.dotEnds
	p.dotEnds = false
	pat := p.annotatedPattern(start, p.pattern())
	p.dotEnds = dotEnds
	p.close(tRParen, "`)`", "(", start)
	switch pat := pat.(type) {
	case *term.TuplePattern:
		pat.Span = p.from(start)
	case *term.AnnotatedPattern:
		pat.Span = p.from(start)
	}
	return pat
}

// annotatedPattern parses the ": T" after pat, if there is one.
func (p *parser) annotatedPattern(start term.Pos, pat term.Pattern) term.Pattern {
	if !p.accept(tColon) {
		return pat
	}
	t := p.typ()
	return &term.AnnotatedPattern{Span: p.from(start), Pattern: pat, Type: t}
}

// listPattern parses [a; b] or [|a; b|].
func (p *parser) listPattern() term.Pattern {
	start, mark, closer := p.start, p.patternLists.mark(), p.tok.closer()
	for p.next(); p.tok != closer; {
		p.patternLists.push(p.pattern())
		if !p.accept(tSemi) {
			break
		}
	}
	p.closeList(closer, start)
	if closer == tRArray {
		return &term.ArrayPattern{Span: p.from(start), Elems: p.patternLists.pop(mark)}
	}
	return &term.ListPattern{Span: p.from(start), Elems: p.patternLists.pop(mark)}
}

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
	start, constructor := p.start, p.tok == tUpper
	pat := p.simplePattern()
	if constructor && (p.tok.startsPattern() || p.tok == tMinus) {
		p.constructorArguments(pat.(*term.ConstructPattern))
	}
	for links := 1; p.tok.patternLevel() >= least; links++ {
		p.deepen(links)
		pat = p.infixPattern(start, pat)
	}
	p.budget.Leave()
	return pat
}

func (p *parser) infixPattern(start term.Pos, left term.Pattern) term.Pattern {
	op := p.tok
	switch p.next(); op {
	case tAs:
		name := p.valueName()
		return &term.AliasPattern{Span: p.from(start), Pattern: left, Name: name}
	case tBar:
		right := p.patternAbove(commaLevel)
		return &term.OrPattern{Span: p.from(start), Left: left, Right: right}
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
		name := p.constructor()
		return &term.ConstructPattern{Span: p.from(start), Name: name}
	case tLParen:
		if p.peek().isOperatorValue() && !p.negativePatternAhead() {
			return p.varPattern()
		}
		return p.parenthesizedPattern()
	case tLBracket:
		return p.listPattern()
	case tMinus:
		if p.next(); p.tok != tInt {
			p.want("a number")
		}
		n := p.number()
		return &term.Int{Span: p.from(start), Value: n.Neg(n)}
	}
	return p.literal("a pattern")
}

// negativePatternAhead tells (-1) from (-), at the parenthesis.
func (p *parser) negativePatternAhead() bool {
	ahead := p.scanner
	ahead.next()
	ahead.next()
	return ahead.tok == tInt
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
	pat := p.annotatedPattern(start, p.pattern())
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

func (p *parser) listPattern() term.Pattern {
	start, mark := p.start, p.patternLists.mark()
	for p.next(); p.tok != tRBracket; {
		if p.patternLists.push(p.pattern()); !p.accept(tSemi) {
			break
		}
	}
	p.close(tRBracket, "`;` or `]`", "[", start)
	return &term.ListPattern{Span: p.from(start), Elems: p.patternLists.pop(mark)}
}

package syntax

import (
	"strings"

	"github.com/meettypes/meet/term"
)

// A level says how tightly an operator binds. These are OCaml's, loosest first.
type level uint8

const (
	noLevel level = iota
	seqLevel
	tupleLevel
	orLevel
	andLevel
	compareLevel
	consLevel
	sumLevel
	productLevel
	negateLevel
)

func (t token) level() level {
	switch t {
	case tSemi:
		return seqLevel
	case tComma:
		return tupleLevel
	case tOrOr:
		return orLevel
	case tAndAnd, tWedge:
		return andLevel
	case tEqual, tCompare:
		return compareLevel
	case tCons:
		return consLevel
	case tPlus, tMinus:
		return sumLevel
	case tStar, tProduct:
		return productLevel
	}
	return noLevel
}

func (p *parser) sequence() term.Term { return p.expr(seqLevel) }

// expr parses an expression whose operators bind at least as tightly as least.
// Every cycle of calls passes here or through atom, so their frames are kept small.
func (p *parser) expr(least level) term.Term {
	p.budget.Enter()
	start := p.start
	t := p.operand()
	for links := 1; p.tok.level() >= least; links++ {
		p.deepen(links)
		t = p.infix(start, t)
	}
	p.budget.Leave()
	return t
}

// infix parses an operator and what follows it.
func (p *parser) infix(start term.Pos, left term.Term) term.Term {
	own := p.tok.level()
	switch own {
	case tupleLevel:
		mark := p.termLists.mark()
		for p.termLists.push(left); p.accept(tComma); {
			p.termLists.push(p.expr(orLevel))
		}
		t := p.tuples.new()
		t.Span, t.Elems = p.from(start), p.termLists.pop(mark)
		return t
	case compareLevel, sumLevel, productLevel:
		op := p.variable()
		partial := p.app(start, op, left)
		return p.app(start, partial, p.expr(own+1))
	}
	if p.next(); own == seqLevel && !p.tok.startsTerm() {
		return left // a final semicolon
	}
	return p.join(own, start, left, p.expr(own))
}

// join builds the node of an operator that associates to the right.
func (p *parser) join(op level, start term.Pos, left, right term.Term) term.Term {
	switch at := p.from(start); op {
	case seqLevel:
		return &term.Seq{Span: at, First: left, Second: right}
	case orLevel:
		return &term.Or{Span: at, Left: left, Right: right}
	case andLevel:
		return &term.And{Span: at, Left: left, Right: right}
	default:
		return &term.Construct{Span: at, Name: term.Cons, Args: []term.Term{left, right}}
	}
}

// variable makes a use of the current token's text, and takes the token.
func (p *parser) variable() *term.Var {
	v := p.vars.new()
	v.Span, v.Name = p.here(), p.text
	p.next()
	return v
}

func (p *parser) app(start term.Pos, f, arg term.Term) *term.App {
	t := p.apps.new()
	t.Span, t.Func, t.Arg = p.from(start), f, arg
	return t
}

// operand parses what an infix operator can stand beside.
func (p *parser) operand() term.Term {
	switch p.tok {
	case tLet:
		return p.let()
	case tFun:
		return p.fun()
	case tLambda:
		return p.paperLambda()
	case tFunction, tMatch:
		return p.match()
	case tIf:
		return p.conditional()
	case tAssert:
		return p.assertion()
	case tMinus:
		return p.negation()
	}
	if p.tok.isOperator() {
		return p.prefix()
	}
	start, constructor := p.start, p.tok == tUpper
	t := p.atom()
	if p.tok == tAssign {
		return p.assignment(start, t)
	}
	if c, ok := t.(*term.Construct); ok && constructor && p.tok.startsArgument() {
		return p.construction(c)
	}
	for links := 1; p.tok.startsArgument(); links++ {
		p.deepen(links)
		t = p.app(start, t, p.argument())
	}
	return t
}

// argument parses an atom, or a last argument written as in the papers: f \x. x.
func (p *parser) argument() term.Term {
	if p.tok == tLambda {
		return p.expr(negateLevel)
	}
	return p.atom()
}

func (p *parser) assignment(start term.Pos, target term.Term) term.Term {
	get := p.index
	if target != term.Term(get) {
		abort(p.here(), "only an array's element, a.(i), can be assigned; to compare with a negative number, write < -")
	}
	get.Func.(*term.App).Func.(*term.Var).Name = "Array.set"
	p.next()
	return p.app(start, get, p.expr(tupleLevel))
}

func (p *parser) construction(c *term.Construct) term.Term {
	arg := p.argument()
	c.Span, c.Args = p.from(c.Start), []term.Term{arg}
	if tuple, ok := arg.(*term.Tuple); ok && p.arity(c.Name) > 1 {
		c.Args = tuple.Elems
	}
	return c
}

func (p *parser) arity(constructor string) int {
	c, _ := p.env.Constructor(constructor)
	return len(c.Args)
}

func (p *parser) assertion() term.Term {
	start := p.start
	p.next()
	cond := p.atom()
	if p.tok.startsArgument() {
		p.want("the end of the assertion, whose condition needs parentheses")
	}
	return &term.Assert{Span: p.from(start), Cond: cond}
}

// negation parses a minus that has no left operand. It is always unary, so - f x
// is -(f x). The papers' prefix notation would read that as f - x, and it is
// refused where that is as likely: when f is a number, or a parameter of \.
func (p *parser) negation() term.Term {
	minus := p.variable()
	minus.Name = term.Negate
	first := p.start
	t := p.expr(negateLevel)
	switch t := t.(type) {
	case *term.Int:
		if t.Start == first && t.Value.Sign() >= 0 {
			t.Start = minus.Start
			t.Value.Neg(t.Value)
			return t
		}
	case *term.App:
		_, number := t.Func.(*term.Int)
		name, _ := t.Func.(*term.Var)
		if t.Start == first && (number || name != nil && p.paperParams[name.Name] > 0) {
			f, x := term.Abbreviate(t.Func, 20), term.Abbreviate(t.Arg, 20)
			abort(p.from(minus.Start), "a minus before two operands is ambiguous: write %s - %s to subtract, or -(%s) to negate",
				f, x, term.Abbreviate(t, 41))
		}
	}
	return p.app(minus.Start, minus, t)
}

// prefix parses an operator that stands before its two operands: * x x.
func (p *parser) prefix() term.Term {
	own, op := p.tok.level(), p.variable()
	var operands []term.Term
	for len(operands) < 3 && p.tok.startsArgument() {
		operands = append(operands, p.argument())
	}
	if len(operands) == 1 && op.Name == "+" {
		if n, ok := operands[0].(*term.Int); ok {
			return n
		}
	}
	switch {
	case len(operands) < 2 && p.tok == tFault:
		p.want("an operand")
	case len(operands) != 2:
		abort(op.Span, "%s has nothing on its left, so it needs exactly two operands after it; as a value it is written %s",
			quoted(op.Name), term.Format(op))
	case own == orLevel || own == andLevel:
		return p.join(own, op.Start, operands[0], operands[1])
	}
	return p.app(op.Start, p.app(op.Start, op, operands[0]), operands[1])
}

// atom parses an expression that can be an argument.
func (p *parser) atom() term.Term {
	start := p.start
	var t term.Term
	switch p.tok {
	case tName:
		if libraryConstruct(p.text) != "" {
			p.libraryName()
		}
		t = p.variable()
	case tUpper:
		t = p.capitalized()
	case tLParen:
		t = p.parenthesized()
	case tLBracket:
		t = p.list()
	case tBegin:
		t = p.block()
	case tTildeMinus:
		p.budget.Enter()
		minus := p.variable()
		t = p.app(start, minus, p.atom())
		p.budget.Leave()
	default:
		t = p.literal("an expression")
	}
	p.index = nil
	for links := 1; p.tok == tDot; links++ {
		p.deepen(links)
		t = p.element(start, t)
	}
	return t
}

func (p *parser) libraryName() {
	if !p.redefined[p.text] && p.env.Primitive(p.text) == nil {
		refuse(p.here(), libraryConstruct(p.text), p.text)
	}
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

// element parses the .(i) after an array.
func (p *parser) element(start term.Pos, array term.Term) term.Term {
	dot := p.here()
	switch p.next(); p.tok {
	case tLParen:
	case tLBracket:
		refuse(dot, "characters and string indexing", ".[")
	case tName, tUpper:
		refuse(dot, "records", "."+p.text)
	default:
		p.want("`(` after `.`")
	}
	open := p.start
	p.next()
	i := p.sequence()
	p.close(tRParen, "`)`", "(", open)
	get := p.vars.new()
	get.Span, get.Name = p.from(start), "Array.get"
	p.index = p.app(start, p.app(start, get, array), i)
	return p.index
}

// capitalized parses a qualified name, or a constructor without its arguments.
func (p *parser) capitalized() term.Term {
	if p.peek() != tDot {
		at := p.here()
		return &term.Construct{Span: at, Name: p.constructor()}
	}
	start := p.start
	name := p.qualifiedName()
	v := p.vars.new()
	v.Span, v.Name = p.from(start), name
	return v
}

func (p *parser) qualifiedName() string {
	start := p.start
	path := make([]string, 0, 2)
	for p.tok == tUpper {
		path = append(path, p.text)
		if p.next(); !p.accept(tDot) {
			break
		}
		if p.tok == tName {
			path = append(path, p.text)
			p.next()
			return strings.Join(path, ".")
		}
	}
	refuse(p.from(start), "modules", strings.Join(path, "."))
	return ""
}

// constructor takes the name of a constructor that the host has declared.
func (p *parser) constructor() string {
	name := p.text
	if _, declared := p.env.Constructor(name); !declared {
		refuse(p.here(), "variants and their constructors", name)
	}
	p.next()
	return name
}

func (p *parser) parenthesized() term.Term {
	start := p.start
	if p.next(); p.tok == tRParen || p.tok.isOperatorValue() && p.peek() == tRParen {
		return p.unitOrOperator(start)
	}
	first := p.start
	t := p.expr(seqLevel)
	return p.closeParenthesis(start, first, t)
}

func (p *parser) unitOrOperator(start term.Pos) term.Term {
	if p.accept(tRParen) {
		return &term.Unit{Span: p.from(start)}
	}
	op := p.variable()
	p.next()
	op.Span = p.from(start)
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

func (p *parser) list() term.Term {
	start, mark := p.start, p.termLists.mark()
	for p.next(); p.tok != tRBracket; {
		if p.termLists.push(p.expr(tupleLevel)); !p.accept(tSemi) {
			break
		}
	}
	p.close(tRBracket, "`;` or `]`", "[", start)
	return &term.List{Span: p.from(start), Elems: p.termLists.pop(mark)}
}

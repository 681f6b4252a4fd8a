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
	assignLevel
	tupleLevel
	orLevel
	andLevel
	compareLevel
	concatLevel
	consLevel
	sumLevel
	productLevel
	powerLevel
	negateLevel
)

var levels = [256]level{
	tSemi:       seqLevel,
	tColonEqual: assignLevel,
	tComma:      tupleLevel,
	tOrOr:       orLevel, tOr: orLevel,
	tAndAnd: andLevel, tWedge: andLevel, tAmpersand: andLevel,
	tEqual: compareLevel, tCompare: compareLevel, tCompareOp: compareLevel, tImplies: compareLevel, tIff: compareLevel,
	tConcatOp: concatLevel,
	tCons:     consLevel,
	tPlus:     sumLevel, tMinus: sumLevel, tPlusDot: sumLevel, tMinusDot: sumLevel, tSumOp: sumLevel,
	tStar: productLevel, tProduct: productLevel, tProductOp: productLevel,
	tPowerOp: powerLevel,
}

func (t token) level() level { return levels[t] }

// rightOperand returns the level of what stands after an operator of level l.
func (l level) rightOperand() level {
	if l == compareLevel || l == sumLevel || l == productLevel {
		return l + 1
	}
	return l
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
	switch p.tok {
	case tComma:
		mark := p.termLists.mark()
		for p.termLists.push(left); p.accept(tComma); {
			p.termLists.push(p.expr(orLevel))
		}
		t := p.tuples.new()
		t.Span, t.Elems = p.from(start), p.termLists.pop(mark)
		return t
	case tSemi, tOrOr, tAndAnd, tWedge, tCons:
		p.next()
		if own == seqLevel && !p.tok.startsTerm() {
			return left // a final semicolon
		}
		return p.join(own, start, left, p.expr(own))
	}
	op := p.variable()
	partial := p.app(start, op, left)
	return p.app(start, partial, p.expr(own.rightOperand()))
}

// join builds the node of an operator that is not a name.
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
	v.File, v.Start, v.End, v.Name = p.file, p.start, p.pos(), p.text
	p.next()
	return v
}

func (p *parser) app(start term.Pos, f, arg term.Term) *term.App {
	t := p.apps.new()
	t.File, t.Start, t.End, t.Func, t.Arg = p.file, start, p.lastEnd, f, arg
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
	case tFunction, tMatch, tTry:
		return p.match()
	case tIf:
		return p.conditional()
	case tAssert:
		return p.assertion()
	case tWhile:
		return p.whileLoop()
	case tFor:
		return p.forLoop()
	case tMinus, tMinusDot, tPlusDot:
		return p.signedTerm()
	case tPlus, tProduct, tStar, tEqual, tCompare, tAndAnd, tOrOr:
		return p.prefix()
	}
	start, constructor := p.start, p.tok == tUpper || p.tok == tLParen && p.atConsName()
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

// atConsName reports whether the parenthesis here is that of (::).
func (p *parser) atConsName() bool { return !isWordByte(p.at(0)) && p.peek() == tCons }

func (p *parser) assignment(start term.Pos, target term.Term) term.Term {
	if target != p.place {
		abort(p.here(), "only an array's element, a.(i), or a field, r.x, can be assigned with <-; "+
			"a reference takes :=, and to compare with a negative number, write < -")
	}
	p.next()
	value := p.expr(assignLevel)
	if field, ok := target.(*term.Field); ok {
		return &term.SetField{Span: p.from(start), Record: field.Record, Label: field.Label, Value: value}
	}
	get := target.(*term.App).Func.(*term.App).Func.(*term.Var)
	get.Name = strings.TrimSuffix(get.Name, "get") + "set"
	return p.app(start, target, value)
}

func (p *parser) construction(c *term.Construct) term.Term {
	arg := p.argument()
	c.Span, c.Args = p.from(c.Start), []term.Term{arg}
	if tuple, ok := arg.(*term.Tuple); ok && p.arity(c.Name) > 1 {
		c.Args = tuple.Elems
	}
	return c
}

// arity returns the number of arguments of :: or a host's constructor, and 0 for
// any other, whose arguments stay one tuple.
func (p *parser) arity(constructor string) int {
	if p.declared[constructor] {
		return 0
	}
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

// signedTerm parses -, -. or +. with no left operand. It is always unary, so - f x
// is -(f x). The papers' prefix notation would read that as f - x, and it is
// refused where that is as likely: when f is a number, or a parameter of \.
func (p *parser) signedTerm() term.Term {
	sign := p.tok
	minus := p.variable()
	minus.Name = unaryName(sign)
	first := p.start
	t := p.expr(negateLevel)
	switch t := t.(type) {
	case *term.Float:
		if sign != tPlusDot {
			t.Value = -t.Value
		}
		t.Span = p.from(minus.Start)
		return t
	case *term.Int:
		if sign == tMinus && t.Start == first && t.Value.Sign() >= 0 {
			t.Start = minus.Start
			t.Value.Neg(t.Value)
			return t
		}
	case *term.App:
		_, number := t.Func.(*term.Int)
		name, _ := t.Func.(*term.Var)
		if sign == tMinus && t.Start == first && (number || name != nil && p.paperParams[name.Name] > 0) {
			f, x := term.Abbreviate(t.Func, 20), term.Abbreviate(t.Arg, 20)
			abort(p.from(minus.Start), "a minus before two operands is ambiguous: write %s - %s to subtract, or -(%s) to negate",
				f, x, term.Abbreviate(t, 41))
		}
	}
	return p.app(minus.Start, minus, t)
}

func unaryName(sign token) string {
	switch sign {
	case tMinus:
		return term.Negate
	case tMinusDot:
		return "~-."
	case tPlusDot:
		return "~+."
	}
	return "~+"
}

// unaryPlus builds +x, which for a number is that number.
func (p *parser) unaryPlus(plus *term.Var, operand term.Term) term.Term {
	switch n := operand.(type) {
	case *term.Int:
		n.Span = p.from(plus.Start)
		return n
	case *term.Float:
		n.Span = p.from(plus.Start)
		return n
	}
	plus.Name = unaryName(tPlus)
	return p.app(plus.Start, plus, operand)
}

// prefix parses an operator that stands before its two operands, * x x, or +x.
func (p *parser) prefix() term.Term {
	own, op := p.tok.level(), p.variable()
	var operands []term.Term
	for len(operands) < 3 && p.tok.startsArgument() {
		operands = append(operands, p.argument())
	}
	switch {
	case op.Name == "+" && len(operands) == 1:
		return p.unaryPlus(op, operands[0])
	case op.Name == "+" && len(operands) == 0 && p.tok.startsTerm():
		return p.unaryPlus(op, p.expr(negateLevel))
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

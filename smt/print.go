package smt

import "strings"

// How tightly each form binds, loosest first.
const (
	iteLevel = iota
	iffLevel
	impliesLevel
	orLevel
	andLevel
	compareLevel
	sumLevel
	productLevel
	negLevel
	applyLevel
	atomLevel
)

// String ends in an ellipsis past these bounds, since a term that shares its
// operands can be exponentially long when written out.
const (
	maxPrintDepth = 500_000
	maxPrintBytes = 16 << 20
)

// infix gives each binary operator's text and level, and the levels that its
// first and later operands need.
var infix = [...]struct {
	text               string
	level, first, rest int
}{
	OpIff:     {" <=> ", iffLevel, impliesLevel, impliesLevel},
	OpImplies: {" => ", impliesLevel, orLevel, impliesLevel},
	OpOr:      {" || ", orLevel, andLevel, andLevel},
	OpAnd:     {" && ", andLevel, compareLevel, compareLevel},
	OpEq:      {" = ", compareLevel, sumLevel, sumLevel},
	OpNe:      {" <> ", compareLevel, sumLevel, sumLevel},
	OpLt:      {" < ", compareLevel, sumLevel, sumLevel},
	OpLe:      {" <= ", compareLevel, sumLevel, sumLevel},
	OpGt:      {" > ", compareLevel, sumLevel, sumLevel},
	OpGe:      {" >= ", compareLevel, sumLevel, sumLevel},
	OpAdd:     {" + ", sumLevel, sumLevel, productLevel},
	OpSub:     {" - ", sumLevel, sumLevel, productLevel},
	OpMul:     {" * ", productLevel, productLevel, negLevel},
	OpDiv:     {" / ", productLevel, productLevel, negLevel},
	OpMod:     {" mod ", productLevel, productLevel, negLevel},
}

// String returns t in the syntax of predicates, with OCaml's precedences.
func (t *Term) String() string {
	if t == nil {
		return "<nil>"
	}
	var p printer
	p.print(t, iteLevel, 0)
	if p.cut {
		p.WriteString("…")
	}
	return p.String()
}

type printer struct {
	strings.Builder
	cut bool
}

func (p *printer) text(s string) {
	if !p.cut {
		p.WriteString(s)
	}
}

// isField reports whether t applies a function such as ".label", which is written after its operand.
func (t *Term) isField() bool { return len(t.args) == 1 && strings.HasPrefix(t.name, ".") }

func (t *Term) level() int {
	switch t.op {
	case OpInt:
		if t.small < 0 || t.large != nil && t.large.Sign() < 0 {
			return negLevel
		}
		return atomLevel
	case OpTrue, OpFalse, OpVar:
		return atomLevel
	case OpApply, OpNot:
		if t.isField() {
			return atomLevel
		}
		return applyLevel
	case OpNeg:
		return negLevel
	case OpIte:
		return iteLevel
	}
	return infix[t.op].level
}

// print writes t, in parentheses if it binds less tightly than least.
func (p *printer) print(t *Term, least, depth int) {
	if p.cut = p.cut || depth > maxPrintDepth || p.Len() > maxPrintBytes; p.cut {
		return
	}
	wrap := t.level() < least
	if wrap {
		p.text("(")
	}
	operands := func(before string, least int) {
		for _, a := range t.args {
			p.text(before)
			p.print(a, least, depth+1)
		}
	}
	switch t.op {
	case OpInt:
		p.text(t.BigInt().String())
	case OpTrue:
		p.text("true")
	case OpFalse:
		p.text("false")
	case OpVar, OpApply:
		if t.isField() {
			operands("", atomLevel)
			p.text(t.name)
		} else {
			p.text(t.name)
			operands(" ", atomLevel)
		}
	case OpNot:
		operands("not ", atomLevel)
	case OpNeg:
		operands("-", applyLevel)
	case OpIte:
		for i, a := range t.args {
			p.text([]string{"if ", " then ", " else "}[min(i, 2)])
			p.print(a, iffLevel, depth+1)
		}
	default:
		form := infix[t.op]
		for i, a := range t.args {
			if i == 0 {
				p.print(a, form.first, depth+1)
				continue
			}
			p.text(form.text)
			p.print(a, form.rest, depth+1)
		}
	}
	if wrap {
		p.text(")")
	}
}

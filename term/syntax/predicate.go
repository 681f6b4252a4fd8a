// Predicates are kept as they were written. A name starts with the sort of its
// binder in the enclosing type, or else int, and is rebuilt with the other sort
// when the operator above it asks for that.

package syntax

import (
	"strings"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

type predicateState struct {
	sorts map[string]smt.Sort // of the names that the enclosing type binds

	// These are about the current or last predicate.
	inQualifier    bool
	valueIsBool    bool
	valueHasLength bool
}

// declare sets the sort of a name, and returns the one that it had.
func (p *parser) declare(name string, sort smt.Sort) smt.Sort {
	outer := p.sorts[name]
	if outer != sort {
		if p.sorts == nil {
			p.sorts = map[string]smt.Sort{}
		}
		p.sorts[name] = sort
	}
	return outer
}

// A formulaLevel says how tightly an operator of predicates binds, loosest first.
type formulaLevel uint8

const (
	noFormulaLevel formulaLevel = iota
	iffLevel
	impliesLevel
	disjunctionLevel
	conjunctionLevel
	relationLevel
	additiveLevel
	multiplicativeLevel
	signLevel
)

func (t token) formulaLevel() formulaLevel {
	switch t {
	case tIff:
		return iffLevel
	case tImplies:
		return impliesLevel
	case tOrOr:
		return disjunctionLevel
	case tAndAnd, tWedge, tCap:
		return conjunctionLevel
	case tEqual, tCompare, tAssign:
		return relationLevel
	case tPlus, tMinus:
		return additiveLevel
	case tStar, tProduct:
		return multiplicativeLevel
	}
	return noFormulaLevel
}

func (p *parser) qualifier() *smt.Term { return p.wholePredicate(true) }

func (p *parser) wholePredicate(inQualifier bool) *smt.Term {
	p.inQualifier, p.valueIsBool, p.valueHasLength = inQualifier, false, false
	return p.sorted(iffLevel, smt.BoolSort)
}

// sorted parses a formula that must have the given sort.
func (p *parser) sorted(least formulaLevel, sort smt.Sort) *smt.Term {
	start := p.start
	return p.coerce(p.formula(least), sort, start)
}

// coerce returns t, which was read from start on, with the given sort.
func (p *parser) coerce(t *smt.Term, sort smt.Sort, start term.Pos) *smt.Term {
	if t.Sort() == sort {
		return t
	}
	p.budget.Enter()
	switch args := t.Args(); t.Op() {
	case smt.OpVar, smt.OpApply:
		p.valueIsBool = p.valueIsBool || isValue(t) && sort == smt.BoolSort
		t = smt.Apply(t.Name(), sort, args...)
	case smt.OpIte:
		t = smt.Ite(args[0], p.coerce(args[1], sort, start), p.coerce(args[2], sort, start))
	default:
		if p.tok == tFault {
			budget.Abort(p.fault)
		}
		budget.Abort(term.Errorf(term.TypeError, p.from(start), "in this predicate, %s has type %s where %s is needed",
			quoted(t.String()), t.Sort(), sort))
	}
	p.budget.Leave()
	return t
}

func isValue(t *smt.Term) bool { return t.Op() == smt.OpVar && t.Name() == term.ValueVar }

// sameSort makes both booleans if either is.
func (p *parser) sameSort(a, b *smt.Term, start term.Pos) (*smt.Term, *smt.Term) {
	sort := max(a.Sort(), b.Sort())
	return p.coerce(a, sort, start), p.coerce(b, sort, start)
}

func (p *parser) formula(least formulaLevel) *smt.Term {
	p.budget.Enter()
	start := p.start
	t := p.signed()
	for p.tok.formulaLevel() >= least {
		t = p.infixFormula(start, t)
		p.deepen(t.Depth())
	}
	p.budget.Leave()
	return t
}

func (p *parser) infixFormula(start term.Pos, left *smt.Term) *smt.Term {
	own, op := p.tok.formulaLevel(), p.text
	if own == relationLevel {
		return p.relation(start, left)
	}
	sort := smt.IntSort
	if own < relationLevel {
		sort = smt.BoolSort
	}
	operands := []*smt.Term{p.coerce(left, sort, start)}
	if p.next(); own == impliesLevel {
		return smt.Implies(operands[0], p.sorted(own, sort))
	}
	operands = append(operands, p.sorted(own+1, sort))
	switch op {
	case "<=>":
		return smt.Iff(operands[0], operands[1])
	case "-":
		return smt.Sub(operands[0], operands[1])
	case "*":
		return smt.Mul(operands[0], operands[1])
	case "/":
		return smt.Div(operands[0], operands[1])
	case "mod":
		return smt.Mod(operands[0], operands[1])
	}
	for p.tok.formulaLevel() == own && p.tok != tMinus {
		p.next()
		operands = append(operands, p.sorted(own+1, sort))
	}
	switch own {
	case disjunctionLevel:
		return smt.Or(operands...)
	case conjunctionLevel:
		return smt.And(operands...)
	}
	return smt.Add(operands...)
}

func (p *parser) relation(start term.Pos, left *smt.Term) *smt.Term {
	op := p.text
	if p.tok == tAssign && p.src[p.begin] == '<' { // v<-1: nothing is assigned in a predicate
		op, p.tok, p.text = "<", tMinus, "-"
	} else if p.tok == tAssign {
		p.want("a comparison")
	} else {
		p.next()
	}
	right := p.formula(additiveLevel)
	if p.tok.formulaLevel() == relationLevel {
		abort(p.here(), "comparisons do not chain: join them with &&")
	}
	switch op {
	case "=", "==":
		return smt.Eq(p.sameSort(left, right, start))
	case "<>", "!=":
		return smt.Ne(p.sameSort(left, right, start))
	}
	left, right = p.coerce(left, smt.IntSort, start), p.coerce(right, smt.IntSort, start)
	switch op {
	case "<":
		return smt.Lt(left, right)
	case "<=":
		return smt.Le(left, right)
	case ">":
		return smt.Gt(left, right)
	}
	return smt.Ge(left, right)
}

// signed parses what an infix operator can stand beside.
func (p *parser) signed() *smt.Term {
	start := p.start
	switch {
	case p.accept(tMinus):
		if p.tok == tInt {
			n := p.number()
			return smt.BigInt(n.Neg(n))
		}
		return smt.Neg(p.sorted(signLevel, smt.IntSort))
	case p.accept(tIf):
		cond := p.sorted(iffLevel, smt.BoolSort)
		p.close(tThen, "`then`", "if", start)
		then := p.formula(iffLevel)
		p.close(tElse, "`else`", "if", start)
		then, otherwise := p.sameSort(then, p.formula(iffLevel), start)
		return smt.Ite(cond, then, otherwise)
	case p.tok == tName && p.text == "not":
		p.next()
		return smt.Not(p.sorted(signLevel, smt.BoolSort))
	case p.tok == tName || p.tok == tUpper:
		return p.application()
	}
	return p.formulaAtom()
}

func (t token) startsOperand() bool { return t.startsPattern() && t != tLBrace }

func (p *parser) application() *smt.Term {
	name := p.formulaName()
	if !p.tok.startsOperand() {
		return p.fieldsOf(p.formulaVariable(name))
	}
	if name == "List.length" || name == "Array.length" {
		name = types.Len
	}
	var declared types.Type
	if p.env != nil {
		declared = p.env.Functions[name]
	}
	var args []*smt.Term
	for p.tok.startsOperand() {
		start, arg := p.start, p.formulaAtom()
		if arrow, _ := declared.(*types.Arrow); arrow != nil {
			if declared = arrow.Result; sortOf(arrow.Domain) == smt.BoolSort {
				arg = p.coerce(arg, smt.BoolSort, start)
			}
		}
		p.valueHasLength = p.valueHasLength || name == types.Len && isValue(arg)
		args = append(args, arg)
	}
	return smt.Apply(name, sortOf(declared), args...)
}

func (p *parser) formulaName() string {
	name := p.modules()
	if p.tok != tName && p.tok != tUpper {
		p.want("a name after the module")
	}
	name += p.text
	p.next()
	return name
}

// fieldsOf parses each .label, or .2 for a part of a tuple, after t. It applies the
// function of that name, dot included.
func (p *parser) fieldsOf(t *smt.Term) *smt.Term {
	for p.tok == tDot {
		p.offset = p.run(digit) // taken here, or the 2.1 of v.2.1 would be a float
		name := strings.Clone(p.src[p.begin:p.offset])
		p.next()
		if name == "." {
			name += p.label()
		}
		t = smt.Apply(name, smt.IntSort, t)
		p.deepen(t.Depth())
	}
	return t
}

func (p *parser) formulaVariable(name string) *smt.Term { return smt.Var(name, p.sorts[name]) }

func (p *parser) formulaAtom() *smt.Term {
	start := p.start
	switch {
	case p.tok == tName && p.text != "not", p.tok == tUpper:
		return p.fieldsOf(p.formulaVariable(p.formulaName()))
	case p.tok == tChar:
		code := p.text[0]
		p.next()
		return smt.Int(int64(code))
	case p.accept(tLBracket):
		p.close(tRBracket, "`]`, since the only list that a predicate can write is []", "[", start)
		return smt.Var("[]", smt.IntSort)
	case p.tok == tInt:
		return smt.BigInt(p.number())
	case p.accept(tTrue):
		return smt.Bool(true)
	case p.accept(tFalse):
		return smt.Bool(false)
	case p.accept(tUnderscore):
		if !p.inQualifier {
			abort(p.from(start), "the placeholder _ can be used only in a qualifier")
		}
		return smt.Var(term.Placeholder, smt.IntSort)
	}
	p.expect(tLParen, "a predicate or a number")
	t := p.formula(iffLevel)
	p.close(tRParen, "`)`", "(", start)
	return p.fieldsOf(t)
}

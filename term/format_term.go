// The printer gives each form a level, and writes parentheses only where a part
// binds less tightly than its place needs. Forms that reach as far right as they
// can (let, fun, match, if) may stand unwrapped in most places; they are wrapped
// when the token that follows would be taken as part of them, so each call is
// told what follows.

package term

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A level says how tightly a form binds. These are loosest first.
type level uint8

const (
	seqLevel level = iota
	assignLevel
	orLevel
	andLevel
	compareLevel
	consLevel
	sumLevel
	productLevel
	negateLevel
	applyLevel
	atomLevel
)

// A follower is the kind of token that comes after a term.
type follower uint8

const (
	closer      follower = iota // one that no term can take in: ")", "in", the end
	barNext                     // "|"
	semiNext                    // ";"
	elseNext                    // "else"
	operandNext                 // an operator, a comma or an argument
)

// infixLevel returns the level of a left-associative operator, or atomLevel for
// any other name.
func infixLevel(name string) level {
	switch name {
	case "=", "<>", "==", "!=", "<", "<=", ">", ">=":
		return compareLevel
	case "+", "-":
		return sumLevel
	case "*", "/", "mod":
		return productLevel
	}
	return atomLevel
}

// valueName returns a name as it is written where it is not an operator.
func valueName(name string) string {
	switch {
	case name == "*":
		return "( * )"
	case infixLevel(name) != atomLevel, name == "&&", name == "||", name == Negate:
		return "(" + name + ")"
	}
	return name
}

// call returns the name that t applies and its arguments, last first, if t is a
// name applied to at most three.
func call(t *App) (name string, args [3]Term, n int) {
	for n < len(args) && t != nil {
		args[n] = t.Arg
		n++
		if f, _ := t.Func.(*Var); f != nil {
			return f.Name, args, n
		}
		t, _ = t.Func.(*App)
	}
	return "", args, 0
}

func appLevel(t *App) level {
	switch name, _, n := call(t); {
	case n == 2 && infixLevel(name) != atomLevel:
		return infixLevel(name)
	case n == 1 && name == Negate:
		return negateLevel
	case n == 2 && name == "Array.get":
		return atomLevel
	case n == 3 && name == "Array.set":
		return assignLevel
	}
	return applyLevel
}

// needsParentheses reports whether t must be wrapped in a place that needs the
// level least and comes before next.
func needsParentheses(t Term, least level, next follower) bool {
	open := least >= applyLevel || next == operandNext
	switch t := t.(type) {
	case *Let, *Lambda:
		return open || next == semiNext || next == elseNext
	case *Match, *Function:
		return open || next != closer
	case *If:
		return open || t.Else == nil && next == elseNext
	case *Seq:
		return least > seqLevel
	case *Or:
		return least > orLevel
	case *And:
		return least > andLevel
	case *App:
		return least > appLevel(t)
	case *Assert:
		return least >= applyLevel
	case *Construct:
		if isCons(t.Name, len(t.Args)) {
			return least > consLevel
		}
		return least > applyLevel && len(t.Args) > 0
	case *Int:
		return least > negateLevel && t.Value != nil && t.Value.Sign() < 0
	}
	return false
}

func isCons(name string, args int) bool { return name == Cons && args == 2 }

func (p *printer) term(t Term, least level, next follower) {
	if !p.enter(t) {
		return
	}
	wrap := needsParentheses(t, least, next)
	if wrap {
		p.text("(")
		next = closer
	}
	switch t := t.(type) {
	case *Var:
		p.text(valueName(t.Name))
	case *Lambda:
		p.text("fun")
		body := p.parameters(t)
		p.text(" -> ")
		p.term(body, seqLevel, next)
	case *Function:
		p.text("function ")
		p.cases(t.Cases, next)
	case *App:
		p.app(t, next)
	case *Let:
		p.let(t.Rec, t.Bindings)
		p.text(" in ")
		p.term(t.Body, seqLevel, next)
	case *If:
		p.conditional(t, next)
	case *And:
		p.infix(t.Left, andLevel+1, "&&", t.Right, andLevel, next)
	case *Or:
		p.infix(t.Left, orLevel+1, "||", t.Right, orLevel, next)
	case *Match:
		p.text("match ")
		p.term(t.Subject, seqLevel, closer)
		p.text(" with ")
		p.cases(t.Cases, next)
	case *Tuple:
		p.elements("(", t.Elems, ", ", ")", orLevel, operandNext)
	case *List:
		p.elements("[", t.Elems, "; ", "]", assignLevel, semiNext)
	case *Construct:
		p.construct(t, next)
	case *Seq:
		p.term(t.First, assignLevel, semiNext)
		p.text("; ")
		p.term(t.Second, seqLevel, next)
	case *Assert:
		p.text("assert ")
		p.term(t.Cond, atomLevel, next)
	case *Annotated:
		p.text("(")
		p.term(t.Term, seqLevel, closer)
		p.annotation(t.Type)
		p.text(")")
	default:
		p.literal(t)
	}
	if wrap {
		p.text(")")
	}
	p.leave()
}

func (p *printer) literal(node Node) {
	switch n := node.(type) {
	case *Int:
		if p.brief && n.Value != nil && n.Value.BitLen() > 1<<16 {
			p.cut = true
			return
		}
		p.text(n.Value.String())
	case *Bool:
		p.text(fmt.Sprint(n.Value))
	case *String:
		p.quote(n.Value)
	case *Unit:
		p.text("()")
	default:
		p.text(fmt.Sprintf("<%T>", node))
	}
}

// quote writes a string literal, with OCaml's escapes for all that is not printable.
func (p *printer) quote(s string) {
	p.text(`"`)
	for s != "" && !p.cut {
		r, size := utf8.DecodeRuneInString(s)
		if i := strings.IndexRune("\"\\\n\t\r", r); i >= 0 {
			p.text(`\`, `"\ntr`[i:i+1])
		} else if unicode.IsPrint(r) && r != utf8.RuneError {
			p.text(s[:size])
		} else {
			for _, b := range []byte(s[:size]) {
				p.text(fmt.Sprintf(`\%03d`, b))
			}
		}
		s = s[size:]
	}
	p.text(`"`)
}

func (p *printer) infix(left Term, leftLevel level, op string, right Term, rightLevel level, next follower) {
	p.term(left, leftLevel, operandNext)
	p.text(" ", op, " ")
	p.term(right, rightLevel, next)
}

func (p *printer) app(t *App, next follower) {
	name, args, _ := call(t)
	switch own := appLevel(t); own {
	case applyLevel:
		if _, constructed := t.Func.(*Construct); constructed {
			p.text("(") // or the constructor would take the argument
			p.term(t.Func, seqLevel, closer)
			p.text(")")
		} else {
			p.term(t.Func, applyLevel, operandNext)
		}
		p.text(" ")
		p.term(t.Arg, atomLevel, next)
	case negateLevel:
		if _, literal := t.Arg.(*Int); literal {
			p.text("(~-) ") // -1 would be read as a literal
			p.term(t.Arg, atomLevel, next)
			return
		}
		p.text("-")
		p.term(t.Arg, negateOperand(t.Arg), next)
	case atomLevel:
		p.index(args[1], args[0])
	case assignLevel:
		p.index(args[2], args[1])
		p.text(" <- ")
		p.term(args[0], assignLevel, next)
	default:
		p.infix(args[1], own, name, args[0], own+1, next)
	}
}

// negateOperand returns the level for the operand of a unary minus. An
// application is wrapped, since - f x could be meant as a prefix subtraction.
func negateOperand(t Term) level {
	if _, applied := t.(*App); applied {
		return atomLevel
	}
	return applyLevel
}

func (p *printer) index(array, index Term) {
	switch array.(type) {
	case *Int, *Construct: // 1.(i) would start with a float, and C.(i) with a module
		p.elements("(", []Term{array}, "", ")", seqLevel, closer)
	default:
		p.term(array, atomLevel, operandNext)
	}
	p.elements(".(", []Term{index}, "", ")", seqLevel, closer)
}

func (p *printer) construct(t *Construct, next follower) {
	switch {
	case isCons(t.Name, len(t.Args)):
		p.infix(t.Args[0], consLevel+1, Cons, t.Args[1], consLevel, next)
	case len(t.Args) == 0:
		p.text(t.Name)
	case len(t.Args) == 1:
		p.text(t.Name, " ")
		p.term(t.Args[0], atomLevel, next)
	default:
		p.elements(t.Name+" (", t.Args, ", ", ")", orLevel, operandNext)
	}
}

func (p *printer) elements(open string, elems []Term, between, end string, least level, next follower) {
	p.text(open)
	for i := 0; i < len(elems) && !p.cut; i++ {
		if i == len(elems)-1 {
			next = closer
		}
		p.text(separator(i, between))
		p.term(elems[i], least, next)
	}
	p.text(end)
}

func (p *printer) conditional(t *If, next follower) {
	p.text("if ")
	p.term(t.Cond, seqLevel, closer)
	p.text(" then ")
	if t.Else == nil {
		p.term(t.Then, assignLevel, next)
		return
	}
	p.term(t.Then, assignLevel, elseNext)
	p.text(" else ")
	p.term(t.Else, assignLevel, next)
}

func (p *printer) cases(cases []*Case, next follower) {
	for i := 0; i < len(cases) && !p.cut; i++ {
		if p.text(separator(i, " | ")); i < len(cases)-1 {
			p.oneCase(cases[i], barNext)
		} else {
			p.oneCase(cases[i], next)
		}
	}
}

func (p *printer) oneCase(c *Case, next follower) {
	if c == nil {
		p.text("<nil>")
		return
	}
	p.pattern(c.Pattern, aliasLevel)
	if c.Guard != nil {
		p.text(" when ")
		p.term(c.Guard, seqLevel, closer)
	}
	p.text(" -> ")
	p.term(c.Body, seqLevel, next)
}

// parameters writes those of the lambdas at the top of t, and returns the rest.
func (p *printer) parameters(t Term) Term {
	for n := 0; !p.cut; n++ {
		lambda, _ := t.(*Lambda)
		if lambda == nil {
			break
		}
		p.cut = n > maxPrintDepth
		p.text(" ")
		p.pattern(lambda.Param, simpleLevel)
		t = lambda.Body
	}
	return t
}

func (p *printer) let(rec bool, bindings []*Binding) {
	if p.text("let "); rec {
		p.text("rec ")
	}
	for i := 0; i < len(bindings) && !p.cut; i++ {
		p.text(separator(i, " and "))
		p.binding(bindings[i])
	}
}

func (p *printer) binding(b *Binding) {
	if b == nil {
		p.text("<nil>")
		return
	}
	value := b.Value
	p.pattern(b.Pattern, aliasLevel)
	if _, named := b.Pattern.(*VarPattern); named {
		value = p.parameters(value)
		if result, _ := value.(*Annotated); result != nil {
			p.annotation(result.Type)
			value = result.Term
		}
	}
	p.text(" = ")
	p.term(value, seqLevel, closer)
}

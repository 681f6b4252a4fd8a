package term

import "strings"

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
	case *Array:
		p.elements("[|", t.Elems, "; ", "|]", assignLevel, semiNext)
	case *Try:
		p.text("try ")
		p.term(t.Body, seqLevel, closer)
		p.text(" with ")
		p.cases(t.Cases, next)
	case *While:
		p.enclosed("while ", t.Cond, " do ")
		p.enclosed("", t.Body, " done")
	case *For:
		p.forLoop(t)
	case *LetOpen:
		p.text("let open ", t.Module, " in ")
		p.term(t.Body, seqLevel, next)
	case *Record:
		p.record(t)
	case *Field:
		p.beforeDot(t.Record, atomLevel)
		p.text(".", t.Label)
	case *SetField:
		p.beforeDot(t.Record, atomLevel)
		p.text(".", t.Label, " <- ")
		p.term(t.Value, assignLevel, next)
	case *AddField:
		p.recordBase(t.Record)
		p.text("+", t.Label, " = ")
		p.term(t.Value, assignLevel, closer)
		p.text("}")
	case *RemoveField:
		p.recordBase(t.Record)
		p.text("-", t.Label, "}")
	default:
		p.literal(t)
	}
	if wrap {
		p.text(")")
	}
	p.leave()
}

// enclosed writes t between two words or brackets.
func (p *printer) enclosed(before string, t Term, after string) {
	p.text(before)
	p.term(t, seqLevel, closer)
	p.text(after)
}

func (p *printer) forLoop(t *For) {
	p.text("for ")
	p.pattern(t.Index, simpleLevel)
	if t.Down {
		p.enclosed(" = ", t.From, " downto ")
	} else {
		p.enclosed(" = ", t.From, " to ")
	}
	p.enclosed("", t.To, " do ")
	p.enclosed("", t.Body, " done")
}

func (p *printer) record(t *Record) {
	if t.Base != nil {
		p.recordBase(t.Base)
	} else {
		p.text("{")
	}
	for i := 0; i < len(t.Fields) && !p.cut; i++ {
		p.text(separator(i, "; "))
		if i < len(t.Fields)-1 {
			p.fieldValue(t.Fields[i], semiNext)
		} else {
			p.fieldValue(t.Fields[i], closer)
		}
	}
	p.text("}")
}

func (p *printer) recordBase(base Term) {
	p.text("{")
	p.term(base, atomLevel, closer)
	p.text(" with ")
}

func (p *printer) fieldValue(f *FieldValue, next follower) {
	if f == nil {
		p.text("<nil>")
		return
	}
	p.text(f.Label, " = ")
	p.term(f.Value, assignLevel, next)
}

func (p *printer) infix(left Term, leftLevel level, op string, right Term, rightLevel level, next follower) {
	p.term(left, leftLevel, operandNext)
	p.text(" ", op, " ")
	p.term(right, rightLevel, next)
}

func (p *printer) app(t *App, next follower) {
	name, args, n := call(t)
	switch own := appLevel(t); {
	case own == applyLevel:
		if _, constructed := t.Func.(*Construct); constructed {
			p.enclosed("(", t.Func, ")") // or the constructor would take the argument
		} else {
			p.term(t.Func, applyLevel, operandNext)
		}
		p.text(" ")
		p.term(t.Arg, atomLevel, next)
	case own == negateLevel:
		p.negation(name, t.Arg, next)
	case n == 1:
		if written := p.out.String(); strings.HasSuffix(written, "-") || strings.HasSuffix(written, "-.") {
			p.text(" ") // or it would join the sign before it
		}
		p.text(name)
		p.beforeDot(t.Arg, primaryLevel)
	case name == "String.get":
		p.beforeDot(args[1], atomLevel)
		p.enclosed(".[", args[0], "]")
	case own == atomLevel:
		p.index(args[1], args[0])
	case n == 3:
		p.index(args[2], args[1])
		p.text(" <- ")
		p.term(args[0], assignLevel, next)
	case own == compareLevel || own == sumLevel || own == productLevel:
		p.infix(args[1], own, name, args[0], own+1, next)
	default:
		p.infix(args[1], own+1, name, args[0], own, next)
	}
}

// negation writes ~- or ~-. and its operand.
func (p *printer) negation(name string, operand Term, next follower) {
	switch operand.(type) {
	case *Int, *Float: // -1 would be read as a literal
		p.text("(", name, ") ")
		p.term(operand, atomLevel, next)
	case *App: // - f x could be meant as a prefix subtraction
		p.text(name[1:])
		p.term(operand, atomLevel, next)
	default:
		p.text(name[1:])
		p.term(operand, applyLevel, next)
	}
}

func (p *printer) index(array, index Term) {
	p.beforeDot(array, atomLevel)
	p.enclosed(".(", index, ")")
}

// beforeDot writes a term that a dot may follow.
func (p *printer) beforeDot(t Term, least level) {
	switch t.(type) {
	case *Int, *Float, *Construct: // 1.(i) would start with a float, and C.(i) with a module
		p.enclosed("(", t, ")")
	default:
		p.term(t, least, operandNext)
	}
}

func (p *printer) construct(t *Construct, next follower) {
	switch {
	case isCons(t.Name, len(t.Args)):
		p.infix(t.Args[0], consLevel+1, Cons, t.Args[1], consLevel, next)
	case len(t.Args) == 0:
		p.text(valueName(t.Name))
	case len(t.Args) == 1:
		p.text(valueName(t.Name), " ")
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

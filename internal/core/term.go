// Each surface term is explained here, or for records and loops in their own
// files. The same pass finds which terms are syntactic values.

package core

import (
	"github.com/meettypes/meet/term"
)

func (l *lowerer) node(source term.Term, value bool) (n Node) {
	l.fill(&n, source, value)
	return n
}

// fill is node without a copy, for the commonest terms.
func (l *lowerer) fill(n *Node, source term.Term, value bool) {
	n.Source, n.ID, n.Value = source, l.newID(), value
}

func (l *lowerer) term(t term.Term) Term {
	switch t := t.(type) {
	case *term.Var:
		return l.variable(t)
	case *term.App:
		return l.application(t)
	case *term.Lambda:
		cases := l.caseLists.take(1)
		cases[0] = l.oneCase(t.Param, nil, t.Body)
		return l.lambda(t, cases, false)
	case *term.Let:
		outer := len(l.scope.locals)
		let := l.let(t, t.Rec, l.bindings(t.Rec, t.Bindings, Local), l.term(t.Body))
		l.scope.unbind(outer)
		return let
	case *term.Seq:
		return l.sequence(t, l.term(t.First), l.term(t.Second))
	case *term.Construct:
		return l.construct(t)
	}
	return l.compound(t)
}

// compound lowers the forms that seldom nest deeply, and so keeps term's frame small.
func (l *lowerer) compound(t term.Term) Term {
	switch t := t.(type) {
	case *term.Function:
		return l.lambda(t, l.allCases(t.Cases), true)
	case *term.Match:
		return l.match(t)
	case *term.Try:
		return l.handle(t, l.term(t.Body), nil, l.allCases(t.Cases))
	case *term.Annotated:
		inner := l.term(t.Term)
		return &Annotated{l.node(t, inner.Base().Value), inner, l.annotation(t.Type, t)}
	case *term.LetOpen:
		layers := len(l.scope.layers)
		l.scope.layers = append(l.scope.layers, l.moduleNamed(t.Module, t))
		body := l.term(t.Body)
		l.scope.layers = l.scope.layers[:layers]
		return l.let(t, false, nil, body)
	case *term.If:
		if t.Else == nil {
			return l.operate(t, whenOp, t.Cond, t.Then)
		}
		return l.operate(t, ifOp, t.Cond, t.Then, t.Else)
	case *term.And:
		return l.connective(t, "&&", t.Left, t.Right)
	case *term.Or:
		return l.connective(t, "||", t.Left, t.Right)
	case *term.Assert:
		if literal, ok := t.Cond.(*term.Bool); ok && !literal.Value {
			return l.operate(t, absurdOp, t.Cond)
		}
		return l.operate(t, assertOp, t.Cond)
	case *term.Tuple:
		return l.operate(t, l.tuple(len(t.Elems)), t.Elems...)
	case *term.List:
		return l.operate(t, listOp, t.Elems...)
	case *term.Array:
		if l.useState(t); len(t.Elems) == 0 {
			return l.operate(t, emptyArrayOp)
		}
		return l.operate(t, arrayOp, t.Elems...)
	case *term.Record:
		return l.record(t)
	case *term.Field:
		return l.operate(t, l.fieldOp(Select, t.Label, t), t.Record)
	case *term.SetField:
		return l.operate(t, l.fieldOp(Assign, t.Label, t), t.Record, t.Value)
	case *term.AddField:
		return l.operate(t, l.fieldOp(Extend, t.Label, t), t.Record, t.Value)
	case *term.RemoveField:
		return l.operate(t, l.fieldOp(Restrict, t.Label, t), t.Record)
	case *term.While:
		return l.while(t)
	case *term.For:
		return l.count(t)
	}
	op := l.literal(t)
	if op == nil {
		l.refuse(t)
	}
	return l.operate(t, op)
}

func (l *lowerer) variable(v *term.Var) Term {
	b := l.value(v.Name, v)
	switch {
	case b == nil:
		b = l.freeBinder(v)
	case b.format != nil:
		l.formatted(b, nil, v)
		return l.operate(v, nil)
	}
	return l.use(v, b)
}

func (l *lowerer) use(source term.Term, b *Binder) *Var {
	if b.Uses++; b.Scheme != nil && b.Scheme.mutable {
		l.useState(source)
	}
	v := l.vars.new()
	l.fill(&v.Node, source, true)
	v.Binder = b
	return v
}

func (l *lowerer) application(t *term.App) Term {
	switch f := t.Func.(type) {
	case *term.Var:
		b := l.value(f.Name, f)
		if b == nil {
			break
		} else if b.format == nil {
			return l.apply(t, l.use(f, b), l.term(t.Arg))
		}
		if b = l.formatted(b, t.Arg, t); b == nil {
			return l.operate(t, nil)
		}
		return l.use(t, b)
	case *term.App:
		// As in OCaml, (&&) and (||) short-circuit when they are given both operands.
		if op := l.standardConnective(f.Func); op != nil {
			return l.operate(t, op, f.Arg, t.Arg)
		}
	}
	return l.apply(t, l.term(t.Func), l.term(t.Arg))
}

// standardConnective returns the row of the operator that t is, as (&&) or as
// M.(&&), if that short-circuits and the program has not defined it. Otherwise it is nil.
func (l *lowerer) standardConnective(t term.Term) *Op {
	opened, qualified := t.(*term.LetOpen)
	if qualified {
		t = opened.Body
	}
	v, ok := t.(*term.Var)
	if !ok || connective(v.Name) == nil {
		return nil
	}
	layers := len(l.scope.layers)
	if qualified {
		l.scope.layers = append(l.scope.layers, l.moduleNamed(opened.Module, opened))
	}
	b := l.value(v.Name, v)
	l.scope.layers = l.scope.layers[:layers]
	if b == nil || b.Kind != Prelude && b.Kind != Library {
		return nil
	}
	return connective(v.Name)
}

func (l *lowerer) apply(source term.Term, f, arg Term) *App {
	// To raise a value returns nothing, and so no state.
	v, _ := f.(*Var)
	raises := v != nil && v.Binder.Kind == Library && v.Binder.Name == "raise" && arg.Base().Value
	app := l.apps.new()
	l.fill(&app.Node, source, raises)
	app.Func, app.Arg = f, arg
	return app
}

// connective returns the row of an operator that short-circuits, or nil.
func connective(name string) *Op {
	switch name {
	case "&&", "&":
		return andOp
	case "||", "or":
		return orOp
	}
	return nil
}

// connective lowers && or ||, which is a plain call where the program has defined it.
func (l *lowerer) connective(t term.Term, name string, left, right term.Term) Term {
	b := l.value(name, t)
	if b == nil || b.Kind > External {
		return l.operate(t, connective(name), left, right)
	}
	in := implicit{l, term.At(t.Location())}
	return l.apply(t, in.apply(in.use(b), l.term(left)), l.term(right))
}

// operate lowers the operands of op, or of a hole if that is nil.
func (l *lowerer) operate(source term.Term, op *Op, operands ...term.Term) *Operation {
	args := l.termLists.take(len(operands))
	for i, operand := range operands {
		args[i] = l.term(operand)
	}
	return l.operation(source, op, args)
}

func (l *lowerer) operation(source term.Term, op *Op, args []Term) *Operation {
	op = l.used(op, len(args), source)
	value := op.Value
	for i, arg := range args {
		value = value && (arg.Base().Value || i == 0 && op.Kind == Choose)
	}
	o := l.operations.new()
	l.fill(&o.Node, source, value)
	o.Op, o.Args = op, args
	return o
}

// used notes the state that an operation involves. It returns op, or a hole for nil.
func (l *lowerer) used(op *Op, operands int, at term.Node) *Op {
	if op == nil {
		return HoleOp(operands)
	}
	if op.mutable || op.Data != nil && op.Data.Mutable {
		l.useState(at)
	}
	return op
}

func (l *lowerer) construct(t *term.Construct) Term {
	op, args := l.constructorNamed(t.Name, t), t.Args
	if op != nil && len(op.Operands) > 1 && len(args) == 1 {
		if tuple, ok := args[0].(*term.Tuple); ok {
			args = tuple.Elems
		}
	}
	return l.operate(t, l.saturated(op, len(args), t.Name, t), args...)
}

// saturated returns a constructor if it takes so many arguments, and otherwise nil.
func (l *lowerer) saturated(op *Op, given int, name string, at term.Node) *Op {
	if op != nil && len(op.Operands) != given {
		l.fault(term.WrongArity, at, name, "the constructor %s takes %s, and is given %d", name, Arguments(len(op.Operands)), given)
		return nil
	}
	return op
}

func (l *lowerer) lambda(source term.Term, cases []*Case, byCases bool) *Lambda {
	f := l.lambdas.new()
	f.Node, f.Cases, f.ByCases = l.node(source, true), cases, byCases
	return f
}

func (l *lowerer) oneCase(p term.Pattern, guard, body term.Term) *Case {
	c, outer := l.cases.new(), len(l.scope.locals)
	c.Pattern, c.Binders = l.wholePattern(p, Local)
	l.scope.bind(c.Binders...)
	if guard != nil {
		c.Guard = l.term(guard)
	}
	c.Body = l.term(body)
	l.scope.unbind(outer)
	return c
}

func (l *lowerer) allCases(sources []*term.Case) []*Case {
	l.decl.Tests = true
	cases := l.caseLists.take(len(sources))
	for i, c := range sources {
		cases[i] = l.oneCase(c.Pattern, c.Guard, c.Body)
	}
	return cases
}

func (l *lowerer) match(t *term.Match) Term {
	l.decl.Tests = true
	subject := l.term(t.Subject)
	returns, handlers, value := l.caseLists.take(len(t.Cases))[:0], []*Case(nil), subject.Base().Value
	for _, source := range t.Cases {
		if raised, ok := source.Pattern.(*term.ExceptionPattern); ok {
			handlers = append(handlers, l.oneCase(raised.Pattern, source.Guard, source.Body))
			continue
		}
		c := l.oneCase(source.Pattern, source.Guard, source.Body)
		returns, value = append(returns, c), value && c.Body.Base().Value && (c.Guard == nil || c.Guard.Base().Value)
	}
	if handlers != nil {
		return l.handle(t, subject, returns, handlers)
	}
	m := l.matches.new()
	m.Node, m.Subject, m.Cases = l.node(t, value), subject, returns
	return m
}

func (l *lowerer) handle(source term.Term, body Term, returns, handlers []*Case) Term {
	return &Handle{l.node(source, false), body, returns, handlers, l.builtins().types["exn"].data.Type()}
}

// bindings lowers those of a let, and leaves their names in scope.
func (l *lowerer) bindings(rec bool, sources []*term.Binding, kind BinderKind) []*Binding {
	bindings := l.pairLists.take(len(sources))
	for i, source := range sources {
		b := l.pairs.new()
		b.Source, bindings[i] = source, b
		b.Pattern, b.Binders = l.wholePattern(source.Pattern, kind)
	}
	for i := 0; rec && i < len(bindings); i++ {
		l.scope.bind(bindings[i].Binders...)
	}
	for _, b := range bindings {
		b.Value = l.term(b.Source.Value)
	}
	for i := 0; !rec && i < len(bindings); i++ {
		l.scope.bind(bindings[i].Binders...)
	}
	return bindings
}

func (l *lowerer) let(source term.Term, rec bool, bindings []*Binding, body Term) *Let {
	value := body.Base().Value
	for _, b := range bindings {
		value = value && b.Value.Base().Value
	}
	let := l.lets.new()
	let.Node, let.Rec, let.Bindings, let.Body = l.node(source, value), rec, bindings, body
	return let
}

// sequence returns first; second, whose result holds nothing that first made.
func (l *lowerer) sequence(source term.Term, first, second Term) *Let {
	in := implicit{l, term.At(first.Location())}
	let := l.let(source, false, []*Binding{in.binding(nil, first)}, second)
	let.Sequence, let.Value = true, second.Base().Value
	return let
}

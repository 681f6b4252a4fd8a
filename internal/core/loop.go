// A loop is a recursive function. The nodes that the user did not write are built
// with surface terms of their own, so that a derivation can show them. They refer
// to their names by binder, so nothing of the user's can capture one.

package core

import (
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// while returns let rec loop _ = if cond then (body; loop ()) in loop ().
func (l *lowerer) while(t *term.While) Term {
	in := implicit{l, term.At(t.Span)}
	loop := l.newBinder("while", Local, t)
	again := func() Term { return in.apply(in.use(loop), in.operation(in.at.Unit(), unitOp)) }
	param := l.shape(in.at.Unit(), unitOp, nil, nil)
	return in.explains(t, in.loop(loop, &Case{Pattern: param}, l.term(t.Cond), l.term(t.Body), again(), again()))
}

// count returns, for a loop that counts up,
//
//	let first = from and last = to in
//	let rec loop (i : int) = if i <= last then (body; loop (i + 1)) in loop first
func (l *lowerer) count(t *term.For) Term {
	in := implicit{l, term.At(t.Span)}
	loop, first, last := l.newBinder("for", Local, t), l.newBinder("first", Local, t), l.newBinder("last", Local, t)
	bounds := []*Binding{in.binding(first, in.bound(t.From)), in.binding(last, in.bound(t.To))}
	c := l.oneCase(t.Index, nil, t.Body)
	index := c.Pattern.(*NamePattern)
	if index.Binder == nil {
		index.Binder = l.newBinder("index", Local, t.Index)
		c.Binders = []*Binder{index.Binder}
	}
	annotated := &term.AnnotatedPattern{Span: t.Index.Location(), Pattern: t.Index, Type: types.Int()}
	c.Pattern = &AnnotatedPattern{l.patternNode(annotated), index, &Annotation{Span: annotated.Span, Type: types.Int()}}
	test, step := "<=", "+"
	if t.Down {
		test, step = ">=", "-"
	}
	infix := func(operator string, right Term) Term {
		return in.apply(in.apply(in.use(l.standardValue(operator, t)), in.use(index.Binder)), right)
	}
	next := in.apply(in.use(loop), infix(step, in.operation(in.at.Int(1), intOp)))
	whole := in.loop(loop, c, infix(test, in.use(last)), c.Body, next, in.apply(in.use(loop), in.use(first)))
	return in.explains(t, in.let(false, bounds, whole))
}

// implicit builds the nodes that the user did not write, all at one span.
type implicit struct {
	l  *lowerer
	at term.At
}

func hidden[T Term](t T) T {
	t.Base().Implicit = true
	return t
}

// explains makes t stand for a term that the user wrote.
func (implicit) explains(source term.Term, t Term) Term {
	t.Base().Source, t.Base().Implicit = source, false
	return t
}

// loop returns let rec name c.Pattern = if cond then (body; next) in start.
func (in implicit) loop(name *Binder, c *Case, cond, body, next, start Term) Term {
	span := term.Span(in.at)
	round := hidden(in.l.sequence(&term.Seq{Span: span, First: body.Base().Source, Second: next.Base().Source}, body, next))
	c.Body = in.operation(in.at.If(cond.Base().Source, round.Source, nil), whenOp, cond, round)
	source := &term.Lambda{Span: span, Param: c.Pattern.Base().Source, Body: c.Body.Base().Source}
	return in.let(true, []*Binding{in.binding(name, hidden(in.l.lambda(source, []*Case{c}, false)))}, start)
}

func (in implicit) bound(t term.Term) Term {
	return in.operation(&term.Annotated{Span: t.Location(), Term: t, Type: types.Int()}, boundOp, in.l.term(t))
}

func (in implicit) use(b *Binder) Term { return hidden(in.l.use(in.at.Var(b.Name), b)) }

func (in implicit) apply(f, arg Term) Term {
	return hidden(in.l.apply(in.at.Apply(f.Base().Source, arg.Base().Source), f, arg))
}

func (in implicit) operation(source term.Term, op *Op, args ...Term) Term {
	return hidden(in.l.operation(source, op, args))
}

// binding returns name = value, or _ = value if name is nil.
func (in implicit) binding(name *Binder, value Term) *Binding {
	span := term.Span(in.at)
	b := in.l.pairs.new()
	b.Source, b.Value = &term.Binding{Span: span, Pattern: &term.WildPattern{Span: span}, Value: value.Base().Source}, value
	if name != nil {
		b.Source.Pattern, b.Binders = &term.VarPattern{Span: span, Name: name.Name}, []*Binder{name}
	}
	b.Pattern = in.l.name(b.Source.Pattern, name, nil)
	return b
}

func (in implicit) let(rec bool, bindings []*Binding, body Term) Term {
	source := &term.Let{Span: term.Span(in.at), Rec: rec, Body: body.Base().Source}
	for _, b := range bindings {
		source.Bindings = append(source.Bindings, b.Source)
	}
	return hidden(in.l.let(source, rec, bindings, body))
}

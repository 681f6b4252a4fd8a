// Code for the forms that jump: conditionals, cases, handlers and loops. The body
// of a loop is a function, called once a turn, so that the closures of each turn
// have slots of their own.

package eval

import "github.com/meettypes/meet/term"

var (
	trueTerm  = &term.Bool{Value: true}
	falseTerm = &term.Bool{Value: false}
	unitTerm  = &term.Unit{}
)

func (c *compiler) conditional(cond, then, otherwise term.Term, tail bool) {
	if otherwise == nil {
		otherwise = unitTerm
	}
	c.term(cond, false)
	test := c.emit(opUnless, 0, 0, cond)
	c.term(then, tail)
	done := c.emit(opJump, 0, 0, cond)
	c.land(test)
	c.term(otherwise, tail)
	c.land(done)
}

// connective emits left && right or left || right, which is an ordinary call if
// the program has bound that name.
func (c *compiler) connective(name string, at term.Node, left, right term.Term, tail bool) {
	if own, _ := c.resolve(valueSpace, name); own != nil {
		c.term(term.At(at.Location()).Call(name, left, right), tail)
		return
	}
	c.shortCircuit(name, left, right, tail)
}

func (c *compiler) shortCircuit(name string, left, right term.Term, tail bool) {
	if name == "&&" {
		c.conditional(left, right, falseTerm, tail)
	} else {
		c.conditional(left, trueTerm, right, tail)
	}
}

// cases emits code that replaces the subject, on top, by the value of the
// first case that fits it, and else fails.
func (c *compiler) cases(at term.Node, cases []*term.Case, tail bool) {
	exits := c.alternatives(cases, tail)
	c.emit(opNoMatch, 0, 0, at)
	c.land(exits...)
}

// alternatives emits cases, and returns the jumps that end them. The code goes on
// with the subject if none fits.
func (c *compiler) alternatives(cases []*term.Case, tail bool) (exits []int) {
	for _, k := range cases {
		scope := len(c.bound)
		test, vars := c.match(k.Pattern)
		c.bind(vars...)
		guard := test
		if k.Guard != nil {
			c.term(k.Guard, false)
			guard = c.emit(opUnless, 0, 0, k.Guard)
		}
		c.emit(opPop, 0, 0, k)
		c.term(k.Body, tail)
		c.unbind(scope)
		exits = append(exits, c.emit(opJump, 0, 0, k))
		c.land(test, guard)
	}
	return exits
}

func (c *compiler) matchTerm(t *term.Match, tail bool) {
	var values, handlers []*term.Case
	for _, k := range t.Cases {
		if p, ok := k.Pattern.(*term.ExceptionPattern); ok {
			handlers = append(handlers, &term.Case{Span: k.Span, Pattern: p.Pattern, Guard: k.Guard, Body: k.Body})
		} else {
			values = append(values, k)
		}
	}
	exits := c.handle(t, t.Subject, handlers, tail)
	c.cases(t, values, tail)
	c.land(exits...)
}

// handle emits body under handlers. The code goes on with the value of body, and
// the jumps that it returns leave with the value of a handler.
func (c *compiler) handle(at term.Node, body term.Term, handlers []*term.Case, tail bool) (exits []int) {
	if len(handlers) == 0 {
		c.term(body, false)
		return nil
	}
	catch := c.emit(opTry, 0, 0, at)
	c.term(body, false)
	returned := c.emit(opEndTry, 0, 0, at)
	c.land(catch)
	caught := c.newVariable("")
	c.emit(opStore, caught.slot, 0, at)
	exits = c.alternatives(handlers, tail)
	c.emit(opLocal, caught.slot, 0, at)
	c.emit(opRaiseAgain, 0, 0, at)
	c.land(returned)
	return exits
}

// keep emits code that puts the value of t in a slot without a name.
func (c *compiler) keep(t term.Term) (slot int) {
	c.term(t, false)
	slot = c.newVariable("").slot
	c.emit(opStore, slot, 0, t)
	return slot
}

func (c *compiler) while(t *term.While) {
	at := term.At(t.Span)
	again := &term.Seq{Span: t.Span, First: t.Body, Second: trueTerm}
	turn := c.keep(&term.Lambda{Span: t.Span, Param: &term.WildPattern{Span: t.Span}, Body: at.If(t.Cond, again, falseTerm)})
	start := c.emit(opLocal, turn, 0, t)
	c.constant(Unit(), t)
	c.emit(opCall, 0, 0, t)
	done := c.emit(opUnless, 0, 0, t)
	c.emit(opJump, start, 0, t)
	c.land(done)
	c.constant(Unit(), t)
}

// count emits a for loop. It counts with the prelude's primitives, so a [Proxy]
// among the bounds sees that.
func (c *compiler) count(t *term.For) {
	within, step := "<=", "+"
	if t.Down {
		within, step = ">=", "-"
	}
	index := c.keep(t.From)
	last := c.keep(t.To)
	turn := c.keep(&term.Lambda{Span: t.Span, Param: t.Index, Body: t.Body})
	start := c.emit(opLocal, index, 0, t)
	c.emit(opLocal, last, 0, t)
	c.operate(primitives[within], t)
	done := c.emit(opUnless, 0, 0, t)
	c.emit(opLocal, turn, 0, t)
	c.emit(opLocal, index, 0, t)
	c.emit(opCall, 0, 0, t)
	c.emit(opPop, 0, 0, t)
	c.emit(opLocal, index, 0, t)
	c.constant(Int(1), t)
	c.operate(primitives[step], t)
	c.emit(opStore, index, 0, t)
	c.emit(opJump, start, 0, t)
	c.land(done)
	c.constant(Unit(), t)
}

// Each term is checked against the type that its context expects, in the order
// in which OCaml checks it. The last part of a let, a function, a conditional or a
// constructor is checked by a loop, so chains need no stack.

package shape

import (
	"github.com/meettypes/meet/internal/blame"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
)

// check gives t the type want.
func (c *checker) check(t core.Term, want node) {
	c.Enter()
	for t != nil {
		t, want = c.step(t, want)
	}
	c.Leave()
}

// step checks t, but perhaps for its last part, which it returns with its type.
func (c *checker) step(t core.Term, want node) (core.Term, node) {
	source := t.Base().Source
	c.record(t, want)
	switch t := t.(type) {
	case *core.Var:
		c.expect(source, c.variable(t), want, blame.WrongTerm)
	case *core.Lambda:
		domain, result := c.function(source, want)
		c.patterns(t.Cases, domain)
		return c.bodies(t.Cases, result), result
	case *core.App:
		c.application(t, want)
	case *core.Let:
		c.let(t.Rec, t.Bindings)
		return t.Body, want
	case *core.Match:
		c.patterns(t.Cases, c.subject(t.Subject))
		return c.bodies(t.Cases, want), want
	case *core.Handle:
		c.handle(t, want)
	case *core.Annotated:
		stated := c.annotation(t.Type, source)
		c.check(t.Term, stated)
		c.expect(source, stated, want, blame.WrongTerm)
	case *core.Operation:
		return c.operate(t, want)
	default:
		budget.Abort(core.Unknown(t))
	}
	return nil, 0
}

// operate checks an operation. What builds a value, or has any type, passes the
// expected type on to its operands; any other is checked after them.
func (c *checker) operate(t *core.Operation, want node) (last core.Term, typ node) {
	result, operands := c.operation(t.Op, t.Source)
	resultFirst := t.Op.Kind <= core.Record || t.Op.Kind == core.Choose && c.Kind(result) == unify.Var
	if resultFirst {
		c.expect(t.Source, result, want, blame.WrongTerm)
	}
	complaint := blame.WrongTerm
	for i, arg := range t.Args {
		typ = operands[min(i, len(operands)-1)]
		if resultFirst && i == len(t.Args)-1 {
			return arg, typ
		}
		if t.Op.Operand(i).Role == core.LoneBranch && !t.Implicit {
			complaint = blame.WrongBranch
		}
		c.check(arg, typ)
	}
	if !resultFirst {
		c.expect(t.Source, result, want, complaint)
	}
	return nil, 0
}

func (c *checker) variable(v *core.Var) node {
	c.At = v.Location()
	copies := c.instance(v.Binder, v.Source)
	if len(copies) > 1 {
		c.uses = append(c.uses, use{v, c.entry(v.Binder).quantified, copies[1:]})
	}
	return copies[0]
}

// instance returns a fresh instance of a name's scheme and then, if they are
// recorded, what it has for each quantified variable.
func (c *checker) instance(b *core.Binder, at term.Node) []node {
	e := c.entry(b)
	if b.Scheme != nil && !e.generic && !e.broken {
		e.scheme, e.generic = c.scheme(at, b.Scheme.Type), true
	}
	c.tainted = c.tainted || e.broken
	if e.generic {
		return c.Instantiate(e.scheme)
	}
	one := c.Nodes(1)
	if one[0] = e.typ; e.typ == 0 {
		one[0] = c.fresh() // what is not defined has every type
	}
	return one
}

// function returns the two sides of want, which must be an arrow.
func (c *checker) function(at term.Node, want node) (domain, result node) {
	if c.Kind(want) == unify.Arrow {
		return c.Parts(want)[0], c.Parts(want)[1]
	}
	domain, result = c.fresh(), c.fresh()
	c.expect(at, c.Arrow(domain, result), want, blame.WrongFunction)
	return domain, result
}

type application struct {
	app    *core.App
	domain node
}

// application checks f a1 ... an as a whole: the function must take n
// arguments before any of them is looked at.
func (c *checker) application(outer *core.App, want node) {
	base := len(c.spine)
	head := core.Term(outer)
	for app, ok := outer, true; ok; app, ok = head.(*core.App) {
		c.spine, head = append(c.spine, application{app: app}), app.Func
	}
	top := len(c.spine)
	var whole node
	if v, ok := head.(*core.Var); ok {
		whole = c.variable(v)
		c.record(v, whole)
	} else {
		whole = c.fresh()
		c.check(head, whole)
	}
	result := whole
	for i := top - 1; i >= base; i-- {
		if kind := c.Kind(result); kind != unify.Var && kind != unify.Arrow {
			budget.Abort(blame.Overapplied(head.Base().Source, c.printer().Sketch(whole), top-base))
		}
		c.spine[i].domain, result = c.function(head.Base().Source, result)
		if i > base {
			c.record(c.spine[i].app, result)
		}
	}
	for i := top - 1; i >= base; i-- {
		c.check(c.spine[i].app.Arg, c.spine[i].domain)
	}
	c.spine = c.spine[:base]
	c.expect(outer.Source, result, want, blame.WrongTerm)
}

// liberal reports whether a match generalises.
func (c *checker) liberal() bool { return c.Matches || !c.Detailed }

// subject returns the type of what is matched. OCaml generalises it as a let would.
func (c *checker) subject(t core.Term) node {
	outer := c.Level
	if c.liberal() {
		c.Level++
	}
	typ := c.fresh()
	c.check(t, typ)
	c.Level = outer
	if c.liberal() {
		c.restrict(t, typ, outer)
	}
	return typ
}

func (c *checker) handle(h *core.Handle, want node) {
	if len(h.Returns) > 0 {
		c.patterns(h.Returns, c.subject(h.Body))
	} else {
		c.check(h.Body, want)
	}
	c.patterns(h.Handlers, c.eraser(h.Source, nil).Import(h.Exception))
	c.check(c.bodies(h.Returns, want), want)
	c.check(c.bodies(h.Handlers, want), want)
}

// patterns checks those of some cases. OCaml generalises the names that they bind.
func (c *checker) patterns(cases []*core.Case, subject node) {
	c.Level++
	for _, k := range cases {
		c.pattern(k.Pattern, k.Binders, subject)
	}
	c.Level--
	for i := 0; i < len(cases) && c.liberal(); i++ {
		c.generalize(cases[i].Binders)
	}
}

// bodies checks the guards and bodies of cases, but for the last body, which it returns.
func (c *checker) bodies(cases []*core.Case, want node) (last core.Term) {
	for _, k := range cases {
		c.check(last, want)
		c.check(k.Guard, c.boolean)
		last = k.Body
	}
	return last
}

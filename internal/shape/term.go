// Each term is checked against the type that its context expects, in the order
// in which OCaml checks it. The same pass finds whether the term is a value in
// the sense of the value restriction. The last part of a let, a sequence, a
// conditional or a constructor is checked by a loop, so chains need no stack.

package shape

import (
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// check gives t the type want, and reports whether t is a value: a term whose
// result cannot hold state that evaluating it made.
func (c *checker) check(t term.Term, want *node) bool {
	scope, value := len(c.shadowed), true
	for t != nil {
		c.record(t, want)
		var next term.Term
		ok := true
		switch t := t.(type) {
		case *term.Var:
			c.expect(t, c.variable(t), want, wrongTerm)
		case *term.Int, *term.Bool, *term.String, *term.Unit:
			c.expect(t, c.literal(t), want, wrongTerm)
		case *term.Lambda:
			domain, result := c.function(t, want)
			from := len(c.names)
			c.pattern(t.Param, domain)
			c.bindNames(from)
			c.check(t.Body, result)
		case *term.Function:
			domain, result := c.function(t, want)
			c.cases(t.Cases, domain, result, false)
		case *term.App:
			c.application(t, want)
			ok = false
		case *term.Let:
			from := len(c.names)
			ok = c.let(t.Rec, t.Bindings, nil)
			c.bindNames(from)
			next = t.Body
		case *term.If:
			c.check(t.Cond, c.boolean)
			if next = t.Else; next == nil {
				ok = c.check(t.Then, c.unit)
				c.expect(t, c.unit, want, wrongBranch)
			} else {
				ok = c.check(t.Then, want)
			}
		case *term.And:
			ok = c.connective(t, t.Left, t.Right, want)
		case *term.Or:
			ok = c.connective(t, t.Left, t.Right, want)
		case *term.Match:
			ok = c.match(t, want)
		case *term.Tuple:
			for i, elem := range c.split(t, types.TupleName, len(t.Elems), want, wrongTerm) {
				ok = c.check(t.Elems[i], elem) && ok
			}
		case *term.List:
			elem := c.split(t, types.ListName, 1, want, wrongTerm)[0]
			for _, e := range t.Elems {
				ok = c.check(e, elem) && ok
			}
		case *term.Construct:
			for i, arg := range c.constructor(t, t.Name, len(t.Args), want, wrongTerm) {
				if i == len(t.Args)-1 {
					next, want = t.Args[i], arg
				} else {
					ok = c.check(t.Args[i], arg) && ok
				}
			}
		case *term.Seq:
			c.check(t.First, c.fresh())
			next = t.Second
		case *term.Assert:
			ok = c.check(t.Cond, c.boolean)
			if literal, is := t.Cond.(*term.Bool); !is || literal.Value {
				c.expect(t, c.unit, want, wrongTerm)
			}
		case *term.Annotated:
			stated := c.annotation(t.Type, t.Span)
			ok = c.check(t.Term, stated)
			c.expect(t, stated, want, wrongTerm)
		}
		t, value = next, value && ok
	}
	c.unbind(scope)
	return value
}

func (c *checker) literal(n term.Node) *node {
	switch n.(type) {
	case *term.Int:
		return c.integer
	case *term.Bool:
		return c.boolean
	case *term.String:
		return c.text
	}
	return c.unit
}

// variable returns a fresh instance of a name's scheme.
func (c *checker) variable(v *term.Var) *node {
	c.At = v.Span
	e, ok := c.scope[v.Name]
	if !ok {
		return c.instantiate(c.primitive(v), c.level, c.newWalk(), nil)
	}
	c.tainted = c.tainted || e.broken
	if !c.detailed || e.declared || c.find(e.scheme).level != generic {
		return c.instantiate(e.scheme, c.level, c.newWalk(), nil)
	}
	var chosen []replacement
	instance := c.instantiate(e.scheme, c.level, c.newWalk(), &chosen)
	c.uses = append(c.uses, use{v, chosen})
	return instance
}

func (c *checker) primitive(v *term.Var) *node {
	scheme := c.primitives[v.Name]
	if scheme == nil {
		t := c.env.Primitive(v.Name)
		if t == nil {
			c.fail(term.TypeError, v.Span, "the name %s is not defined", v.Name)
		}
		scheme = c.scheme(t, v.Span)
		c.primitives[v.Name] = scheme
	}
	return scheme
}

// function returns the two sides of want, which must be an arrow.
func (c *checker) function(at term.Node, want *node) (domain, result *node) {
	if want = c.find(want); want.kind == arrow {
		return want.args[0], want.args[1]
	}
	domain, result = c.fresh(), c.fresh()
	c.expect(at, c.arrow(domain, result), want, wrongFunction)
	return domain, result
}

// split returns the arguments of want, which must be the named constructor.
func (c *checker) split(at term.Node, name string, arity int, want *node, format complaint) []*node {
	if want = c.find(want); want.name == name && len(want.args) == arity {
		return want.args
	}
	args := c.newArgs(arity)
	for i := range args {
		args[i] = c.fresh()
	}
	c.expect(at, c.compound(constructed, name, args), want, format)
	return args
}

// constructor returns the argument types with which a constructor builds want.
func (c *checker) constructor(at term.Node, name string, arity int, want *node, format complaint) []*node {
	args := c.newArgs(arity)
	if name == term.Cons {
		args[0], args[1] = c.split(at, types.ListName, 1, want, format)[0], want
		return args
	}
	declared, _ := c.env.Constructor(name)
	e := eraser{c, at.Location(), c.level, map[string]*node{}}
	for i, a := range declared.Args {
		args[i] = e.erase(a)
	}
	c.expect(at, e.erase(declared.Result), want, format)
	return args
}

type application struct {
	app    *term.App
	domain *node
}

// application checks f a1 ... an as a whole: the function must take n
// arguments before any of them is looked at.
func (c *checker) application(outer *term.App, want *node) {
	base := len(c.spine)
	head := term.Term(outer)
	for app, ok := outer, true; ok; app, ok = head.(*term.App) {
		c.spine, head = append(c.spine, application{app: app}), app.Func
	}
	top := len(c.spine)
	var whole *node
	if v, ok := head.(*term.Var); ok {
		whole = c.variable(v)
		c.record(v, whole)
	} else {
		whole = c.fresh()
		c.check(head, whole)
	}
	result := whole
	for i := top - 1; i >= base; i-- {
		if c.find(result).kind == constructed {
			c.notFunction(head, whole, top-1-i, top-base)
		}
		c.spine[i].domain, result = c.function(head, result)
		if i > base {
			c.record(c.spine[i].app, result)
		}
	}
	for i := top - 1; i >= base; i-- {
		c.check(c.spine[i].app.Arg, c.spine[i].domain)
	}
	c.spine = c.spine[:base]
	c.expect(outer, result, want, wrongTerm)
}

func (c *checker) notFunction(head term.Term, typ *node, takes, given int) {
	shown := c.newDisplay()(typ)
	if takes == 0 {
		c.fail(term.TypeError, head.Location(), "this expression has type %s; it is not a function, so it cannot be applied", shown)
	}
	c.fail(term.TypeError, head.Location(), "this function has type %s; it takes %s, but is given %d", shown, arguments(takes), given)
}

// connective checks && or ||, which OCaml counts as applications, not values.
func (c *checker) connective(at, left, right term.Term, want *node) (value bool) {
	c.check(left, c.boolean)
	c.check(right, c.boolean)
	c.expect(at, c.boolean, want, wrongTerm)
	return false
}

// match checks a match. OCaml generalises the subject as a let would.
func (c *checker) match(m *term.Match, want *node) bool {
	polymorphic := !c.detailed
	if polymorphic {
		c.level++
	}
	subject := c.fresh()
	value := c.check(m.Subject, subject)
	if polymorphic && !value {
		c.restrict(subject, c.level-1, c.newWalk())
	}
	return c.cases(m.Cases, subject, want, polymorphic) && value
}

// cases checks all the patterns, and then the bodies. If polymorphic is set it
// leaves the current level between the two.
func (c *checker) cases(cases []*term.Case, subject, want *node, polymorphic bool) bool {
	starts := make([]int, len(cases)+1)
	starts[0] = len(c.names)
	for i, k := range cases {
		c.pattern(k.Pattern, subject)
		starts[i+1] = len(c.names)
	}
	if polymorphic {
		c.level--
		c.generalizeNames(starts[0])
	}
	value := true
	for i, k := range cases {
		scope := len(c.shadowed)
		for _, n := range c.names[starts[i]:starts[i+1]] {
			c.bind(n.name, entry{scheme: n.typ})
		}
		if k.Guard != nil {
			value = c.check(k.Guard, c.boolean) && value
		}
		value = c.check(k.Body, want) && value
		c.unbind(scope)
	}
	c.names = c.names[:starts[0]]
	return value
}

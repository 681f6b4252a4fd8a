// The compiler makes one pass over a term. It resolves names to slots, merges
// nested lambdas, and marks the calls in tail position.

package eval

import (
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

type compiler struct {
	*budget.Budget
	config Config

	fn       *function
	depth    int // of fn, among nested functions
	scope    map[string]*variable
	shadowed []*variable
}

// A variable is a slot of the function at some depth, or else an external.
type variable struct {
	name        string
	depth, slot int
	external    *primitive
	hidden      *variable
}

// maxArity bounds the merging of lambdas, since a partial application copies
// the arguments so far.
const maxArity = 64

func (c *compiler) emit(op op, a, b int, at term.Node) int {
	c.Spend(1)
	c.fn.code = append(c.fn.code, instruction{op, int32(a), int32(b), at})
	return len(c.fn.code) - 1
}

// land makes an earlier jump go to the next instruction.
func (c *compiler) land(jump int) { c.fn.code[jump].a = int32(len(c.fn.code)) }

func add[T any](table *[]T, item T) int {
	*table = append(*table, item)
	return len(*table) - 1
}

func (c *compiler) constant(v Value, at term.Node) {
	c.emit(opConstant, add(&c.fn.constants, v), 0, at)
}

func (c *compiler) newVariable(name string) *variable {
	c.fn.slots++
	return &variable{name: name, depth: c.depth, slot: c.fn.slots - 1}
}

func (c *compiler) bind(vars ...*variable) {
	for _, v := range vars {
		v.hidden, c.scope[v.name] = c.scope[v.name], v
		c.shadowed = append(c.shadowed, v)
	}
}

// unbind ends the scope that began when c.shadowed had the given length.
func (c *compiler) unbind(length int) {
	for i := len(c.shadowed) - 1; i >= length; i-- {
		c.scope[c.shadowed[i].name] = c.shadowed[i].hidden
	}
	c.shadowed = c.shadowed[:length]
}

// term emits code that pushes the value of t.
func (c *compiler) term(t term.Term, tail bool) {
	scope := len(c.shadowed)
	// Chains of lets, sequences and constructors are compiled by this loop.
	var constructs []*term.Construct
	for t != nil {
		var next term.Term
		switch t := t.(type) {
		case *term.Let:
			c.let(t.Rec, t.Bindings)
			next = t.Body
		case *term.Seq:
			c.term(t.First, false)
			c.emit(opPop, 0, 0, t)
			next = t.Second
		case *term.Annotated:
			next = t.Term
		case *term.Construct:
			constructs, tail = append(constructs, t), false
			if last := len(t.Args) - 1; last >= 0 {
				c.terms(t.Args[:last])
				next = t.Args[last]
			}
		default:
			c.form(t, tail)
		}
		t = next
	}
	for i := len(constructs) - 1; i >= 0; i-- {
		c.emit(opConstruct, len(constructs[i].Args), 0, constructs[i])
	}
	c.unbind(scope)
}

func (c *compiler) terms(ts []term.Term) {
	for _, t := range ts {
		c.term(t, false)
	}
}

var (
	trueTerm  = &term.Bool{Value: true}
	falseTerm = &term.Bool{Value: false}
	unitTerm  = &term.Unit{}
)

func (c *compiler) form(t term.Term, tail bool) {
	switch t := t.(type) {
	case *term.Var:
		c.variable(t)
	case *term.Lambda, *term.Function:
		c.function(t)
	case *term.App:
		c.application(t, tail)
	case *term.If:
		c.conditional(t.Cond, t.Then, t.Else, tail)
	case *term.And:
		c.conditional(t.Left, t.Right, falseTerm, tail)
	case *term.Or:
		c.conditional(t.Left, trueTerm, t.Right, tail)
	case *term.Match:
		c.term(t.Subject, false)
		c.cases(t, t.Cases, tail)
	case *term.Tuple:
		c.terms(t.Elems)
		c.emit(opTuple, len(t.Elems), 0, t)
	case *term.List:
		c.terms(t.Elems)
		c.emit(opList, len(t.Elems), 0, t)
	case *term.Assert:
		c.term(t.Cond, false)
		c.emit(opAssert, 0, 0, t)
		c.constant(Unit(), t)
	default:
		c.constant(literal(t), t)
	}
}

func literal(n term.Node) Value {
	switch n := n.(type) {
	case *term.Int:
		return BigInt(n.Value)
	case *term.Bool:
		return Bool(n.Value)
	case *term.String:
		return String(n.Value)
	}
	return Unit()
}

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

func (c *compiler) variable(use *term.Var) {
	v := c.scope[use.Name]
	switch p := c.primitive(use.Name); {
	case p != nil && p.arity == 0:
		c.emit(opPrimitive, add(&c.fn.primitives, p), 0, use)
	case p != nil:
		c.constant(p.value(), use)
	case v == nil:
		c.emit(opUnbound, 0, 0, use)
	case v.depth == c.depth:
		c.emit(opLocal, v.slot, 0, use)
	default:
		c.emit(opOuter, v.slot, c.depth-1-v.depth, use)
	}
}

// primitive returns the primitive that a name stands for here, if any.
func (c *compiler) primitive(name string) *primitive {
	if v := c.scope[name]; v != nil {
		return v.external
	}
	env := c.config.Env
	var declared types.Type
	if env != nil {
		declared = env.Primitives[name]
	}
	if _, implemented := c.config.Primitives[name]; implemented || declared != nil {
		return c.external(name, declared)
	}
	if env.Primitive(name) == nil {
		return nil
	}
	return prelude[name]
}

// external returns the host's implementation of a name, or else a primitive
// that says that there is none when it is called, or used if it is no function.
func (c *compiler) external(name string, declared types.Type) *primitive {
	if p, ok := c.config.Primitives[name]; ok {
		return hostPrimitive(name, p)
	}
	if members := types.Members(declared); len(members) > 0 {
		if _, ok := members[0].(*types.Arrow); ok {
			return unimplemented(name, 1)
		}
	}
	return unimplemented(name, 0)
}

func (c *compiler) application(outer *term.App, tail bool) {
	// The spine holds the outermost application first.
	var spine []*term.App
	head := term.Term(outer)
	for app, ok := outer, true; ok; app, ok = head.(*term.App) {
		spine, head = append(spine, app), app.Func
	}
	var p *primitive
	if v, ok := head.(*term.Var); ok {
		p = c.primitive(v.Name)
	}
	next := len(spine) - 1
	// A host's primitive and fix may end in a tail call, so they are called as
	// functions are.
	if p != nil && p.prelude && p.arity <= len(spine) {
		for ; next >= len(spine)-p.arity; next-- {
			c.term(spine[next].Arg, false)
		}
		c.emit(p.op, add(&c.fn.primitives, p), 0, spine[next+1])
	} else {
		c.term(head, false)
	}
	for counted := 0; next >= 0; next, counted = next-1, 1 {
		c.term(spine[next].Arg, false)
		switch {
		case next > 0:
			c.emit(opFeed, 0, counted, spine[next])
			c.emit(opCount, 0, 0, spine[next])
		case tail:
			c.emit(opCall, 1, counted, outer)
		default:
			c.emit(opCall, 0, counted, outer)
		}
	}
}

// function emits a closure for a lambda or a function by cases. It merges the
// lambdas under it for as long as no parameter can fail to match, so that
// waiting for the later arguments changes nothing.
func (c *compiler) function(at term.Term) {
	var params []term.Pattern
	body := at
	for len(params) < maxArity && (params == nil || c.irrefutable(params[len(params)-1])) {
		if lambda, ok := body.(*term.Lambda); ok {
			params, body = append(params, bare(lambda.Param)), lambda.Body
			continue
		}
		if _, ok := body.(*term.Function); ok {
			params = append(params, nil)
		}
		break
	}
	outer, scope := c.fn, len(c.shadowed)
	outer.captured = true
	c.fn = &function{arity: len(params), slots: len(params)}
	c.depth++
	_, c.fn.takesUnit = params[0].(*term.Unit)
	for slot, p := range params {
		switch p := p.(type) {
		case *term.VarPattern:
			c.bind(&variable{name: p.Name, depth: c.depth, slot: slot})
		case nil:
			c.emit(opLocal, slot, 0, body)
			c.cases(body, body.(*term.Function).Cases, true)
			body = nil
		default:
			c.emit(opLocal, slot, 0, p)
			c.bind(c.destructure(p)...)
		}
	}
	c.term(body, true)
	inner := c.finish(at)
	c.unbind(scope)
	c.fn = outer
	c.depth--
	c.emit(opClosure, add(&outer.functions, inner), 0, at)
}

// finish ends the current function, now that it is known where its slots are.
func (c *compiler) finish(at term.Node) *function {
	c.emit(opReturn, 0, 0, at)
	if c.fn.captured {
		for i := range c.fn.code {
			switch in := &c.fn.code[i]; in.op {
			case opOuter:
				in.b++
			case opLocal:
				in.op = opOuter
			}
		}
	}
	return c.fn
}

// let emits code that evaluates bindings, and brings their names into scope.
func (c *compiler) let(rec bool, bindings []*term.Binding) {
	var vars []*variable
	if !rec {
		for _, b := range bindings {
			c.term(b.Value, false)
			vars = append(vars, c.destructure(b.Pattern)...)
		}
		c.bind(vars...)
		return
	}
	// Only functions mention the group, so no slot is read before it is filled.
	for _, b := range bindings {
		vars = append(vars, c.newVariable(bare(b.Pattern).(*term.VarPattern).Name))
	}
	c.bind(vars...)
	for i, b := range bindings {
		c.term(b.Value, false)
		c.emit(opStore, vars[i].slot, 0, b)
	}
}

// destructure emits code that pops a value into a pattern, and returns the
// pattern's names.
func (c *compiler) destructure(p term.Pattern) []*variable {
	if name, ok := bare(p).(*term.VarPattern); ok {
		v := c.newVariable(name.Name)
		c.emit(opStore, v.slot, 0, p)
		return []*variable{v}
	}
	test, vars := c.match(p)
	done := c.emit(opJump, 0, 0, p)
	c.land(test)
	c.emit(opNoMatch, 0, 0, p)
	c.land(done)
	c.emit(opPop, 0, 0, p)
	return vars
}

// cases emits code that replaces the subject, on top, by the value of the
// first case that fits it.
func (c *compiler) cases(at term.Node, cases []*term.Case, tail bool) {
	var exits []int
	for _, k := range cases {
		scope := len(c.shadowed)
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
		c.land(test)
		c.land(guard)
	}
	c.emit(opNoMatch, 0, 0, at)
	for _, exit := range exits {
		c.land(exit)
	}
}

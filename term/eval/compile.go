// The compiler makes one pass over a term. It resolves names to slots, merges
// nested lambdas, and marks the calls in tail position.

package eval

import (
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
)

type compiler struct {
	*budget.Budget
	config Config
	place
	declarer
	builtins builtinNames

	library *function           // defines what the program uses of the library
	linked  map[string]*meaning // its slots
}

// A place is where code is going, and what names mean there.
type place struct {
	fn    *function
	depth int // of fn, among nested functions
	*scope
	// The library's code points to call, which is nil unless it is run in place.
	inLibrary bool
	call      term.Node
}

// maxArity bounds the merging of lambdas, since a partial application copies
// the arguments so far.
const maxArity = 64

func (c *compiler) emit(op op, a, b int, at term.Node) int {
	c.Spend(1)
	if c.inLibrary {
		at = c.call
	}
	c.fn.code = append(c.fn.code, instruction{op, int32(a), int32(b), at})
	return len(c.fn.code) - 1
}

// land makes earlier jumps go to the next instruction.
func (c *compiler) land(jumps ...int) {
	for _, jump := range jumps {
		c.fn.code[jump].a = int32(len(c.fn.code))
	}
}

func add[T any](table *[]T, item T) int {
	*table = append(*table, item)
	return len(*table) - 1
}

func (c *compiler) constant(v Value, at term.Node) {
	c.emit(opConstant, add(&c.fn.constants, v), 0, at)
}

// operate emits a primitive, whose arguments are on the stack.
func (c *compiler) operate(p *primitive, at term.Node) {
	c.emit(p.op, add(&c.fn.primitives, p), 0, at)
}

// fail emits code that ends the run with err, so a run that does not come here is not harmed.
func (c *compiler) fail(at term.Node, err *term.Error) {
	c.operate(&primitive{run: func(*Machine, []Value) Value {
		stopWith(err.Kind, err)
		return Value{}
	}}, at)
}

func (c *compiler) stuck(at term.Node, format string, args ...any) {
	c.fail(at, term.Errorf(term.TypeError, term.Span{}, format, args...))
}

// refuse ends the compilation at a node that it does not know.
func refuse(n term.Node) {
	budget.Abort(term.Errorf(term.UnsupportedError, n.Location(), "the evaluator does not know a %T here", n))
}

func (c *compiler) newVariable(name string) *meaning {
	c.fn.slots++
	return &meaning{key: key{valueSpace, name}, depth: c.depth, slot: c.fn.slots - 1}
}

// term emits code that pushes the value of t.
func (c *compiler) term(t term.Term, tail bool) {
	scope := len(c.bound)
	// Chains of lets, sequences and constructors are compiled by this loop.
	var constructs []construction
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
		case *term.LetOpen:
			c.open(t.Module, t)
			next = t.Body
		case *term.Construct:
			k, args := c.construction(t)
			constructs, tail = append(constructs, k), false
			if last := len(args) - 1; last >= 0 {
				c.terms(args[:last])
				next = args[last]
			}
		default:
			c.form(t, tail)
		}
		t = next
	}
	for _, k := range slices.Backward(constructs) {
		c.emit(opConstruct, k.arity, k.index, k.at)
	}
	c.unbind(scope)
}

// A construction is an opConstruct that waits for the code of its arguments.
type construction struct {
	at           *term.Construct
	arity, index int
}

// construction also returns one argument for each that the constructor takes.
func (c *compiler) construction(t *term.Construct) (construction, []term.Term) {
	k, arity := c.findConstructor(t.Name)
	args := t.Args
	if len(args) == 1 && arity > 1 {
		if tuple, ok := args[0].(*term.Tuple); ok {
			args = tuple.Elems
		}
	} else if len(args) > 1 && arity == 1 {
		args = []term.Term{&term.Tuple{Span: t.Span, Elems: args}}
	}
	c.checkConstructor(t, t.Name, k, arity, len(args))
	return construction{t, len(args), add(&c.fn.constructors, k)}, args
}

func (c *compiler) checkConstructor(at term.Node, name string, k *Constructor, arity, given int) {
	if k == nil && c.lacks(name) {
		c.fail(at, notInLibrary(name))
	} else if k == nil {
		c.stuck(at, "the constructor %s is not defined", name)
	} else if given != arity {
		c.stuck(at, "the constructor %s takes %d arguments, but is given %d", name, arity, given)
	}
}

func (c *compiler) terms(ts []term.Term) {
	for _, t := range ts {
		c.term(t, false)
	}
}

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
		c.connective("&&", t, t.Left, t.Right, tail)
	case *term.Or:
		c.connective("||", t, t.Left, t.Right, tail)
	case *term.Match:
		c.matchTerm(t, tail)
	case *term.Try:
		c.land(c.handle(t, t.Body, t.Cases, tail)...)
	case *term.While:
		c.while(t)
	case *term.For:
		c.count(t)
	case *term.Record:
		c.record(t)
	case *term.Field:
		c.field(t)
	case *term.SetField:
		c.setField(t)
	case *term.AddField:
		c.addField(t)
	case *term.RemoveField:
		c.removeField(t)
	case *term.Array:
		c.terms(t.Elems)
		c.emit(opArray, len(t.Elems), 0, t)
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
	case *term.Char:
		return Char(n.Value)
	case *term.Float:
		return Float(n.Value)
	case *term.Unit:
	default:
		refuse(n)
	}
	return Unit()
}

func (c *compiler) variable(use *term.Var) {
	r := c.findValue(use.Name)
	switch v, p := r.variable, r.primitive; {
	case p != nil && p.arity == 0:
		c.operate(p, use)
	case p != nil:
		c.constant(p.value(), use)
	case r.format != nil:
		c.fail(use, term.Errorf(term.UnsupportedError, term.Span{}, "%s is supported only before a string literal", use.Name))
	case r.lacked:
		c.fail(use, notInLibrary(use.Name))
	case v == nil:
		c.stuck(use, "the name %s is not defined", use.Name)
	case v.depth == c.depth:
		c.emit(opLocal, v.slot, 0, use)
	default:
		c.emit(opOuter, v.slot, c.depth-1-v.depth, use)
	}
}

// referentOf returns what the head of an application means, if it is a name. M.(&&)
// counts as one, since it short-circuits as (&&) does.
func (c *compiler) referentOf(head term.Term) referent {
	switch t := head.(type) {
	case *term.Var:
		return c.findValue(t.Name)
	case *term.LetOpen:
		if v, ok := t.Body.(*term.Var); ok && slices.Contains([]string{"&&", "||", "&", "or"}, v.Name) {
			defer c.unbind(len(c.bound))
			c.open(t.Module, t)
			return c.findValue(v.Name)
		}
	}
	return referent{}
}

func (c *compiler) application(outer *term.App, tail bool) {
	// The spine holds the outermost application first.
	var spine []*term.App
	head := term.Term(outer)
	for app, ok := outer, true; ok; app, ok = head.(*term.App) {
		spine, head = append(spine, app), app.Func
	}
	r, next := c.referentOf(head), len(spine)-1
	// A host's primitive and fix may end in a tail call, so they are called as
	// functions are.
	switch p := r.primitive; {
	case r.format != nil:
		c.formatted(r.format, spine[next])
		next--
	case p == nil || !p.builtin || p.arity > len(spine):
		c.term(head, false)
	case p.name == "&&" || p.name == "||":
		c.shortCircuit(p.name, spine[next].Arg, spine[next-1].Arg, tail && next == 1)
		next -= 2
	default:
		for ; next >= len(spine)-p.arity; next-- {
			c.term(spine[next].Arg, false)
		}
		c.operate(p, spine[next+1])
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
	outer, scope := c.fn, len(c.bound)
	outer.captured = true
	c.fn = &function{arity: len(params), slots: len(params), library: c.inLibrary}
	c.depth++
	_, c.fn.takesUnit = params[0].(*term.Unit)
	for slot, p := range params {
		switch p := p.(type) {
		case *term.VarPattern:
			c.bind(&meaning{key: key{valueSpace, p.Name}, depth: c.depth, slot: slot})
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
	var vars []*meaning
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
func (c *compiler) destructure(p term.Pattern) []*meaning {
	if name, ok := bare(p).(*term.VarPattern); ok {
		v := c.newVariable(name.Name)
		c.emit(opStore, v.slot, 0, p)
		return []*meaning{v}
	}
	test, vars := c.match(p)
	done := c.emit(opJump, 0, 0, p)
	c.land(test)
	c.emit(opNoMatch, 0, 0, p)
	c.land(done)
	c.emit(opPop, 0, 0, p)
	return vars
}

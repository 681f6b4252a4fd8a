// The entry points. A program compiles to one function, whose slots are its
// top-level names, inside another for what it uses of the library.

package eval

import (
	"context"
	"io"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
)

// A Config says how to evaluate. The zero value works.
type Config struct {
	Env *term.Env
	// Limits.Steps bounds a run. A step is about one visit to a node, or eight
	// bytes of memory.
	Limits term.Limits
	// CallDepth is the most calls that may be in progress, tail calls apart.
	// The default is 4,000,000.
	CallDepth int
	// Primitives implements the primitives of Env and a program's externals.
	// It hides the prelude.
	Primitives map[string]Primitive
	// Output receives what the program prints. If nil, that is discarded.
	Output io.Writer
	// ErrorOutput does the same for prerr_string and Printf.eprintf.
	ErrorOutput io.Writer
	// Input serves read_int, read_line and Random. If nil, it is NewInput(nil, 0).
	Input Input
}

// Eval returns the value of a term.
func (c Config) Eval(ctx context.Context, t term.Term) (Value, error) {
	return c.Run(ctx, &term.Program{Decls: []term.Decl{&term.Expression{Term: t}}})
}

// Run evaluates a program's definitions and bare expressions in order.
//
// With args it returns main applied to them, or, if there is no main, the last
// bare expression applied to them. Without args it returns the last bare
// expression. If there is none it returns main, applied to () if that is how
// its parameter is written; and failing that, ().
func (c Config) Run(ctx context.Context, p *term.Program, args ...Value) (Value, error) {
	m, err := c.Load(ctx, p)
	if err != nil {
		return Value{}, err
	}
	return m.Run(ctx, 0, args...)
}

// Apply applies a function, from an earlier run or from [Function], to args.
func (c Config) Apply(ctx context.Context, f Value, args ...Value) (Value, error) {
	m := c.newMachine()
	return m.guard(ctx, c.Limits.Steps, func() Value { return m.apply(f, args) })
}

// A Machine holds a compiled program, to run it many times. One goroutine uses
// it at a time, and its own primitives may only call [Machine.At].
type Machine struct {
	config   Config
	builtins builtinNames
	top      *function // returns a closure of the program's function
	// main is the program's last definition of that name, and last is its last
	// bare expression. The program's function returns the pair of their values.
	main, last term.Node

	budget   *budget.Budget
	stack    []Value
	frames   []frame
	handlers []handler
	uncaught *raising    // what ended the run, if an exception did
	entry    instruction // the site of calls that come from outside the program
}

func (c Config) newMachine() *Machine {
	if c.CallDepth <= 0 {
		c.CallDepth = 4_000_000
	}
	return &Machine{config: c, builtins: usualBuiltins}
}

// Load compiles a program.
func (c Config) Load(ctx context.Context, p *term.Program) (*Machine, error) {
	if err := term.ValidateProgram(ctx, p, c.Env, c.Limits); err != nil {
		return nil, err
	}
	m := c.newMachine()
	m.builtins = builtinsFor(p, c.Env)
	compiler := &compiler{
		Budget:   budget.New(ctx, c.Limits),
		config:   c,
		place:    place{fn: &function{}, depth: 1, scope: newScope()},
		declarer: declarer{typeNames: map[string]int{}, exceptions: builtinExceptions},
		builtins: m.builtins,
		library:  &function{captured: true},
		linked:   map[string]*meaning{},
	}
	if err := compiler.Try(func() { compiler.program(p, m) }); err != nil {
		return nil, err
	}
	return m, nil
}

func (c *compiler) program(p *term.Program, m *Machine) {
	main := key{valueSpace, "main"}
	last := c.newVariable(term.Anonymous)
	for _, d := range p.Decls {
		before := c.innermost[main]
		if e, ok := d.(*term.Expression); ok {
			c.At = e.Span
			c.term(e.Term, false)
			c.emit(opStore, last.slot, 0, e)
			m.last = e
		} else {
			c.declaration(d)
		}
		if c.innermost[main] != before {
			m.main = d
		}
	}
	c.shortenModules()
	if m.main != nil {
		c.variable(&term.Var{Span: m.main.Location(), Name: main.name})
	} else {
		c.constant(Unit(), nil)
	}
	c.emit(opLocal, last.slot, 0, nil)
	c.emit(opTuple, 2, 0, nil)
	program := c.finish(nil)
	c.fn = c.library
	c.emit(opClosure, add(&c.fn.functions, program), 0, nil)
	m.top = c.finish(nil)
}

// Run runs the program afresh, as [Config.Run] does, in at most the given
// number of steps. If that is 0, the Config's limit holds.
func (m *Machine) Run(ctx context.Context, steps int, args ...Value) (Value, error) {
	if steps <= 0 {
		steps = m.config.Limits.Steps
	}
	return m.guard(ctx, steps, func() Value {
		if m.top == nil {
			stop(term.SyntaxError, "the machine has no program")
		}
		program := m.start(m.top, nil).ref.(*closure)
		ends := tupleOf(m.start(program.function, program.outer), 2)
		if m.last != nil && (len(args) == 0 || m.main == nil) {
			m.entry.at = m.last
			return m.apply(ends[1], args)
		}
		if m.main == nil && len(args) > 0 {
			stop(term.TypeError, "the program has no main to take the arguments")
		}
		if c, ok := ends[0].ref.(*closure); ok && len(args) == 0 && c.function != nil && c.function.takesUnit && c.args == nil {
			args = []Value{Unit()}
		}
		m.entry.at = m.main
		return m.apply(ends[0], args)
	})
}

// start runs a function of no arguments on the empty machine.
func (m *Machine) start(fn *function, outer *record) Value {
	m.push(Unit())
	m.enter(fn, outer, 0, &m.entry, false)
	return m.run()
}

// Spent returns the number of steps that the latest run took.
func (m *Machine) Spent() int {
	if m.budget == nil {
		return 0
	}
	return m.budget.Spent()
}

func (m *Machine) apply(f Value, args []Value) Value {
	for i, arg := range args {
		if f.Kind() != FunctionKind {
			stop(term.TypeError, "there are too many arguments: after %d of the %d the value is %s, which is not a function", i, len(args), f.brief())
		}
		m.stack = append(m.stack, f, arg)
		if r := catching(func() { m.call(1, &m.entry, false) }); r != nil {
			m.unwind(r)
		}
		f = m.run()
	}
	return f
}

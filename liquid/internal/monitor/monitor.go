package monitor

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/types"
)

// ErrRejected is the cause of the error that ends a run whose input is not
// admitted. Its kind is [term.IOError].
var ErrRejected = errors.New("the input is not admitted")

// An Entry is a top-level function that the outside calls.
type Entry struct {
	// Name means it at the end of the program.
	Name   string
	Binder *core.Binder
	// Params has the shapes of its arguments, as far as they are known.
	Params []types.Type
}

// A Monitor holds a rewritten program, to run it many times. One goroutine uses it.
type Monitor struct {
	// Answer gives the result of an external that has no implementation.
	Answer func(external string, result types.Type) (eval.Value, error)
	// Quiet saves the work of wording the errors.
	Quiet bool

	program    *term.Program
	primitives map[string]eval.Primitive
	core       *core.Program
	entries    []Entry
	sites      []*site
	raises     map[*core.Binder][]string // what the types of a top-level name let it raise
	// declared has the names in the predicates of declared types.
	declared  map[string]*core.Binder
	invariant bool // some declared type has a refinement
	refined   map[types.Type]bool
	operators map[string]eval.Value

	// The state of a run.
	globals map[*core.Binder]eval.Value
	entry   int
	args    []eval.Value
	entered bool
}

// New rewrites a program that has no errors. It ends by calling one of the entries,
// unless there are none.
func New(ctx context.Context, p *core.Program, entries []Entry, config eval.Config) (_ *Monitor, err error) {
	defer budget.Catch(&err)
	m := &Monitor{
		core: p, entries: entries, primitives: map[string]eval.Primitive{}, raises: map[*core.Binder][]string{},
		declared: map[string]*core.Binder{}, refined: map[types.Type]bool{}, globals: map[*core.Binder]eval.Value{},
	}
	maps.Copy(m.primitives, config.Primitives)
	for _, d := range p.Types {
		maps.Copy(m.declared, d.Names)
		for _, c := range d.Constructors {
			m.invariant = m.invariant || slices.ContainsFunc(c.Operands, func(o core.Operand) bool { return m.hasRefinement(o.Type) })
		}
		m.invariant = m.invariant || slices.ContainsFunc(d.Fields, func(f core.Field) bool { return m.hasRefinement(f.Type) })
	}
	m.program = newPlan(budget.New(ctx, config.Limits), m).rewrite()
	m.primitives[checkName] = eval.Primitive{Arity: 4, Func: m.checkAt}
	m.primitives[guardName] = eval.Primitive{Arity: 1, Func: guardLambda}
	m.primitives[enterName] = eval.Primitive{Arity: 1, Func: m.enter}
	if len(m.sites) > 0 || m.invariant {
		m.operators, err = Prelude(ctx, slices.Sorted(maps.Values(operators))...)
	}
	return m, err
}

// Prelude returns the named functions of the prelude, which no program can hide.
func Prelude(ctx context.Context, names ...string) (map[string]eval.Value, error) {
	list := &term.List{}
	for _, name := range names {
		list.Elems = append(list.Elems, at.Var(name))
	}
	values, err := eval.Config{}.Eval(ctx, list)
	named := map[string]eval.Value{}
	for i, v := range slices.Collect(values.Elems()) {
		named[names[i]] = v
	}
	return named, err
}

// Load compiles the rewritten program. The primitives of config are added to the
// monitor's own, which are those that it was made with and a few more.
func (m *Monitor) Load(ctx context.Context, config eval.Config) (*eval.Machine, error) {
	added := config.Primitives
	config.Primitives = maps.Clone(m.primitives)
	maps.Copy(config.Primitives, added)
	// The rewritten program is a little deeper than the one that has been checked.
	config.Limits.Depth = 0
	return config.Load(ctx, m.program)
}

// Run runs a machine from [Monitor.Load], and gives args to the entry with
// that index. A negative index runs only the definitions. With no entries at all,
// args are as for [eval.Machine.Run].
func (m *Monitor) Run(ctx context.Context, machine *eval.Machine, steps, entry int, args []eval.Value) (eval.Value, error) {
	m.entry, m.args, m.entered = entry, args, false
	if len(m.entries) > 0 {
		args = nil
	}
	v, err := machine.Run(ctx, steps, args...)
	if e, ok := errors.AsType[*term.Error](err); ok && !m.Quiet {
		locate(e)
	}
	return v, err
}

// Entering returns p with an entry in the place of main, for a run without a monitor.
// With no entry it runs only the definitions.
func Entering(p *term.Program, entry string) *term.Program {
	var value term.Term = at.Unit()
	if entry != "" {
		value = at.Var(entry)
	}
	return &term.Program{Decls: append(slices.Clip(p.Decls), at.Define("main", value))}
}

// Entered reports whether the latest run got as far as its entry.
func (m *Monitor) Entered() bool { return m.entered }

// Fails reports whether an error of the latest run is the program's fault. An
// exception is not, if the entry's type names it.
func (m *Monitor) Fails(e *term.Error) bool {
	if e == nil || e.Kind != term.FailureError {
		return false
	}
	if e.Code == term.BrokenRefinement || !m.entered {
		return true
	}
	named := m.raises[m.entries[m.entry].Binder]
	return !slices.Contains(named, shortName(e.Name)) && !slices.Contains(named, core.AnyException)
}

// shortName returns an exception's name without its module or its number. Taking
// two exceptions for one can only lose a failure.
func shortName(identity string) string {
	name, _, _ := strings.Cut(identity[strings.LastIndex(identity, ".")+1:], "/")
	return name
}

// locate drops the calls that the rewriting added, which have no place.
func locate(e *term.Error) {
	e.Related = slices.DeleteFunc(e.Related, func(r term.Related) bool {
		return strings.HasPrefix(r.Message, "in this call") && (r.Span == term.Span{} || r.Span == e.Span && e.Code == term.BrokenRefinement)
	})
}

// enter is given the list of the entries' values.
func (m *Monitor) enter(args []eval.Value) (eval.Value, error) {
	if m.entry < 0 {
		return eval.Unit(), nil
	}
	m.entered = true
	return m.feed(slices.Collect(args[0].Elems())[m.entry], 0)
}

// feed applies f to the arguments from the i-th on, on behalf of the outside.
func (m *Monitor) feed(f eval.Value, i int) (eval.Value, error) {
	if i == len(m.args) {
		return f, nil
	}
	next := func(result eval.Value) (eval.Value, error) { return m.feed(result, i+1) }
	call := func(arg eval.Value) (eval.Value, error) {
		if g, ok := f.Data().(*guarded); ok {
			return g.call(arg, outside, next)
		}
		return eval.Call(f, arg, next), nil
	}
	if e := m.entries[m.entry]; m.invariant && i < len(e.Params) {
		blame := blame{site: &site{Annotation: &core.Annotation{}, name: e.Name}, giver: outside, role: argument}
		return m.check(m.args[i], []arm{{e.Params[i], nil}}, blame, call)
	}
	return call(m.args[i])
}

// external returns the value of an external that has no implementation, in which
// each call is answered from outside. It reports false if the members of its type
// differ in shape.
func (m *Monitor) external(b *core.Binder) (eval.Primitive, bool) {
	members := types.Members(b.Scheme.Type)
	result, arity := types.Erase(members[0]), 0
	if slices.ContainsFunc(members, func(t types.Type) bool { return !types.Equal(types.Erase(t), result) }) {
		return eval.Primitive{}, false
	}
	for {
		arrow, ok := types.Members(result)[0].(*types.Arrow)
		if !ok {
			break
		}
		result, arity = arrow.Result, arity+1
	}
	return eval.Primitive{Arity: arity, Func: func([]eval.Value) (eval.Value, error) {
		if types.Equal(result, types.Unit()) {
			return eval.Unit(), nil
		}
		return m.Answer(b.Name, result)
	}}, true
}

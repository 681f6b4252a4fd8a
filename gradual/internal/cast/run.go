// Running casts. Each becomes a call of one primitive, with its number. A value
// of type dyn is an ordinary value whose parts are all dyn: a function in it
// checks its argument, and a host's opaque value carries the name of its type.
// A cast checks data at once and wraps a function.

package cast

import (
	"context"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"sync"

	"github.com/meettypes/meet/gradual/internal/form"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/types"
)

// primitiveName is no identifier, so no parsed program can hide it.
const primitiveName = "#cast"

// A Runner is a program with casts, ready to run any number of times.
type Runner struct {
	env   *term.Env
	casts []Cast
	// In open, the entry point is cast to dyn, so that it checks its arguments.
	closed, open *term.Program
}

// Runner returns the declarations in a form that runs.
func (t *Table) Runner(decls []term.Decl, env *term.Env) *Runner {
	r := &Runner{env: env}
	p, in := t.insert(decls, env, func(c Cast) term.Term {
		r.casts = append(r.casts, c)
		at := term.At(c.At)
		return at.Call(primitiveName, &term.Int{Span: c.At, Value: big.NewInt(int64(len(r.casts) - 1))}, c.Term)
	})
	r.closed, r.open = p, &term.Program{Decls: slices.Clone(p.Decls)}
	last := func(decls []term.Decl, is func(term.Decl) bool) int {
		i := len(decls) - 1
		for i >= 0 && !is(decls[i]) {
			i--
		}
		return i
	}
	if typ := in.typeOf("main"); typ != nil {
		at := term.At(decls[last(decls, definesMain)].Location())
		r.open.Decls = append(r.open.Decls, at.Define("main", in.cast(at.Var("main"), typ, dyn, at.Var("main"))))
	} else if i := last(p.Decls, isExpression); i >= 0 {
		source, e := decls[last(decls, isExpression)].(*term.Expression), p.Decls[i].(*term.Expression)
		r.open.Decls[i] = &term.Expression{Span: e.Span, Term: in.cast(e.Term, t.terms[source.Term], dyn, source.Term)}
	}
	return r
}

func isExpression(d term.Decl) bool {
	_, is := d.(*term.Expression)
	return is
}

func definesMain(decl term.Decl) bool {
	d, ok := decl.(*term.Definition)
	return ok && slices.ContainsFunc(d.Bindings, func(b *term.Binding) bool {
		return slices.ContainsFunc(term.BoundNames(b.Pattern), func(v *term.VarPattern) bool { return v.Name == "main" })
	})
}

// Run runs the program under c.
func (r *Runner) Run(ctx context.Context, c eval.Config, args []eval.Value) (eval.Value, error) {
	m := &machine{universe: newUniverse(budget.New(ctx, c.Limits)), env: r.env, idle: map[[2]types.Type]bool{}}
	primitives := map[string]eval.Primitive{primitiveName: {Arity: 2, Func: func(args []eval.Value) (eval.Value, error) {
		number, _ := args[0].Int64()
		c := &r.casts[number]
		if c.Compares {
			return m.comparison(c, args[1]), nil
		}
		return m.guarded(func() eval.Value { return m.cast(label{Cast: c}, args[1], m.lower(c.From), m.lower(c.To)) })
	}}}
	maps.Copy(primitives, c.Primitives)
	c.Env, c.Primitives = r.env, primitives
	p := r.closed
	if len(args) > 0 {
		p = r.open
	}
	v, err := c.Run(ctx, p, args...)
	m.lock.Lock()
	defer m.lock.Unlock()
	m.over = true
	if tagged, ok := v.Data().(opaque); ok {
		v = tagged.value
	}
	return v, err
}

// A machine runs casts. Its methods may abort, so they are called through guarded.
type machine struct {
	*universe
	env  *term.Env
	idle map[[2]types.Type]bool

	// A wrapped function can outlive the run, and be called from any goroutine.
	lock sync.Mutex
	over bool
}

func (m *machine) guarded(f func() eval.Value) (v eval.Value, _ error) {
	m.lock.Lock()
	defer m.lock.Unlock()
	if m.over {
		m.Budget = budget.New(context.Background(), m.Limits)
	}
	if err := m.Try(func() { v = f() }); err != nil {
		return v, err
	}
	return v, nil
}

// A label is the cast to blame, and where in its value the check is.
type label struct {
	*Cast
	place string
}

func (l label) within(place string) label {
	if l.place == "" {
		l.place = place
	}
	return l
}

func (l label) blame(v eval.Value, want types.Type) {
	err := term.Errorf(term.BlameError, l.At, "%s`%s` should have type %s, but is %s", l.place, term.Abbreviate(l.Source, 40), want, describe(v))
	if l.place != "" {
		err.Related = []term.Related{{Span: l.At, Message: fmt.Sprintf("it is cast from %s to %s here", l.From, l.To)}}
	}
	budget.Abort(err)
}

func describe(v eval.Value) string {
	if tagged, ok := v.Data().(opaque); ok {
		return "a value of type " + tagged.typ
	}
	switch kind := v.Kind(); kind {
	case eval.IntKind:
		if n, small := v.Int64(); small {
			return fmt.Sprintf("the int %d", n)
		}
	case eval.BoolKind:
		return fmt.Sprintf("the bool %t", v.Bool())
	case eval.StringKind:
		return fmt.Sprintf("the string %.40q", v.Text())
	case eval.TupleKind:
		return fmt.Sprintf("a tuple of %d", v.Len())
	case eval.ConstructKind:
		return "a value made by " + v.Text()
	}
	return v.Kind().String()
}

// An opaque is a dyn value of a host's type that no constructor made.
type opaque struct {
	typ   string
	value eval.Value
}

func (o opaque) Kind() eval.Kind     { return o.value.Kind() }
func (o opaque) Resolve() eval.Value { return o.value }

func (opaque) Operate(_ string, args []eval.Value, ordinary func([]eval.Value) eval.Value) eval.Value {
	return ordinary(args)
}

var kinds = map[string]eval.Kind{
	"int": eval.IntKind, "bool": eval.BoolKind, "unit": eval.UnitKind, "string": eval.StringKind,
	types.TupleName: eval.TupleKind, types.ListName: eval.ListKind, arrowName: eval.FunctionKind,
}

// has reports whether the dyn value v shows the head of t.
func (m *machine) has(v eval.Value, t types.Type) bool {
	if _, tagged := v.Data().(opaque); tagged {
		return false
	}
	if kind, builtin := kinds[headOf(t)]; builtin {
		return v.Kind() == kind && (kind != eval.TupleKind || int(v.Len()) == len(form.Parts(t)))
	}
	c, ok := m.env.Constructor(v.Text())
	return ok && v.Kind() == eval.ConstructKind && headOf(c.Result) == headOf(t)
}

// isIdle reports whether a cast leaves every value as it is.
func (m *machine) isIdle(from, to types.Type) bool {
	if from == to || from == dyn {
		return from == to
	}
	key := [2]types.Type{from, to}
	idle, known := m.idle[key]
	if !known {
		m.Enter()
		if to == dyn {
			to = m.ground(from)
		}
		_, builtin := kinds[headOf(from)]
		idle = builtin && sameHead(from, to)
		for i, part := range form.Parts(from) {
			if i == 0 && headOf(from) == arrowName {
				idle = idle && m.isIdle(form.Parts(to)[0], part)
			} else {
				idle = idle && m.isIdle(part, form.Parts(to)[i])
			}
		}
		m.Leave()
		m.idle[key] = idle
	}
	return idle
}

func (m *machine) cast(l label, v eval.Value, from, to types.Type) eval.Value {
	if m.Spend(1); m.isIdle(from, to) {
		return v
	}
	m.Enter()
	defer m.Leave()
	switch {
	case to == dyn:
		if v = m.cast(l, v, from, m.ground(from)); !m.has(v, from) {
			return eval.Host(opaque{headOf(from), v})
		}
		return v
	case from == dyn:
		if tagged, ok := v.Data().(opaque); ok && tagged.typ == headOf(to) {
			v = tagged.value
		} else if !m.has(v, to) {
			l.blame(v, to)
		}
		if len(form.Parts(to)) == 0 {
			return v
		}
		return m.cast(l, v, m.ground(to), to)
	case !sameHead(from, to):
		l.blame(v, to)
	}
	froms, tos := form.Parts(from), form.Parts(to)
	switch headOf(to) {
	case arrowName:
		return m.function(l, v, froms, tos)
	case types.TupleName:
		return eval.Tuple(m.elements(l.within("a component of "), v, froms, tos)...)
	case types.ListName:
		return eval.List(m.elements(l.within("an element of "), v, froms, tos)...)
	}
	if !m.has(v, from) {
		return v // the inside of an opaque value cannot be reached
	}
	c := form.Constructor(m.env, v.Text(), l.At)
	return eval.Construct(v.Text(), m.elements(l.within("a field of "), v, m.fields(c, from), m.fields(c, to))...)
}

func (m *machine) elements(l label, v eval.Value, froms, tos []types.Type) (elems []eval.Value) {
	for elem := range v.Elems() {
		m.Spend(4)
		i := min(len(elems), len(tos)-1)
		elems = append(elems, m.cast(l, elem, froms[i], tos[i]))
	}
	return elems
}

// function wraps f. A call whose result needs no cast stays a tail call.
func (m *machine) function(l label, f eval.Value, from, to []types.Type) eval.Value {
	m.Spend(16)
	argument, result := l, l
	if argument.place, result.place = "an argument of ", "a result of "; l.place == argument.place {
		argument.place, result.place = "a value given to an argument of ", "a result of an argument of "
	}
	var then func(eval.Value) (eval.Value, error)
	if !m.isIdle(from[1], to[1]) {
		then = func(v eval.Value) (eval.Value, error) {
			return m.guarded(func() eval.Value { return m.cast(result, v, from[1], to[1]) })
		}
	}
	return eval.Function(1, func(args []eval.Value) (eval.Value, error) {
		return m.guarded(func() eval.Value { return eval.Call(f, m.cast(argument, args[0], to[0], from[0]), then) })
	})
}

// comparison wraps one of the prelude's comparisons.
func (m *machine) comparison(c *Cast, compare eval.Value) eval.Value {
	return eval.Function(2, func(args []eval.Value) (eval.Value, error) {
		return m.guarded(func() eval.Value {
			m.alike(c, args[0], args[1])
			return eval.Call(compare, args[0], func(rest eval.Value) (eval.Value, error) { return eval.Call(rest, args[1], nil), nil })
		})
	})
}

// alike blames the comparison unless a and b have the same form wherever both have a part.
func (m *machine) alike(c *Cast, a, b eval.Value) {
	for pending := [][2]eval.Value{{a, b}}; len(pending) > 0; {
		m.Spend(4)
		a, b, pending = pending[len(pending)-1][0], pending[len(pending)-1][1], pending[:len(pending)-1]
		if a.Kind() != b.Kind() || a.Kind() == eval.TupleKind && a.Len() != b.Len() {
			budget.Abort(term.Errorf(term.BlameError, c.At, "the operands of `%s` should have the same type, but one is %s and the other %s",
				term.Abbreviate(c.Source, 40), describe(a), describe(b)))
		}
		if a.Kind() == eval.StringKind || a.Text() != b.Text() {
			continue
		}
		first, count := len(pending), int(min(a.Len(), b.Len()))
		pending = append(pending, make([][2]eval.Value, count)...)
		for side, v := range [...]eval.Value{a, b} {
			i := first
			for elem := range v.Elems() {
				if i == len(pending) {
					break
				}
				pending[i][side], i = elem, i+1
			}
		}
	}
}

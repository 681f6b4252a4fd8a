package refine

// Reading the predicates that users write, which is where their sorts are checked.

import (
	"fmt"

	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// Predicate returns p, as it was written, over the leaves of the values that
// its names have. It fails unless p is a well-typed boolean in that scope.
func Predicate(p *smt.Term, env *term.Env, lookup Lookup) (*smt.Term, error) {
	return predicate(p, env, lookup, false)
}

func predicate(p *smt.Term, env *term.Env, lookup Lookup, instance bool) (*smt.Term, error) {
	r := predicateReader{env: env, lookup: lookup, instance: instance, done: map[*smt.Term]*Base{}}
	b := r.expect(p, BoolName)
	return b.Term, r.err
}

type predicateReader struct {
	env    *term.Env
	lookup Lookup
	// instance is set if the names have their values in one use of a polymorphic
	// function. The predicate is well typed in the function itself.
	instance bool
	done     map[*smt.Term]*Base
	err      error
}

func (r *predicateReader) fail(format string, args ...any) *Base {
	if r.err == nil {
		r.err = fmt.Errorf(format, args...)
	}
	return Scalar(smt.Int(0))
}

func describe(b *Base) string {
	if b.Variable {
		return "'" + Hint(b.Name)
	}
	return b.Name
}

func (r *predicateReader) expect(t *smt.Term, name string) *Base {
	b := r.read(t)
	if !b.Is(name) {
		r.fail("%s has type %s, but %s is needed", t, describe(b), name)
	}
	return b
}

func (r *predicateReader) read(t *smt.Term) *Base {
	if r.done[t] == nil {
		r.done[t] = r.node(t)
	}
	return r.done[t]
}

func (r *predicateReader) node(t *smt.Term) *Base {
	args := t.Args()
	all := func(name string) *Base {
		return Scalar(t.WithArgs(each(args, func(a *smt.Term) *smt.Term { return r.expect(a, name).Term })...))
	}
	alike := func(x, y *smt.Term) (a, b *Base) {
		a, b = r.read(x), r.read(y)
		switch {
		case a.Variable == b.Variable && a.Name == b.Name:
		case r.instance:
			number := func(b *Base) *Base { return Scalar(logic.Number(b.Term)) }
			return number(a), number(b)
		default:
			r.fail("%s has type %s, but %s has type %s", x, describe(a), y, describe(b))
		}
		return a, b
	}
	switch t.Op() {
	case smt.OpVar:
		v := r.lookup(t.Name())
		if v == nil {
			return r.fail("%s is not in scope", t)
		}
		if b := keyed(v); b != nil && b.Is("float") && !r.instance {
			return r.fail("%s is a float, which no predicate can speak of", t)
		} else if b != nil {
			return b
		}
		if r.instance && Key(v) != nil {
			return Scalar(Key(v))
		}
		return r.fail("%s cannot stand in a predicate, which sees only the len of a list or array, and no tuple or function", t)
	case smt.OpApply:
		return r.apply(t)
	case smt.OpNot, smt.OpAnd, smt.OpOr, smt.OpImplies, smt.OpIff:
		return all(BoolName)
	case smt.OpIte:
		a, b := alike(args[1], args[2])
		return &Base{Name: a.Name, Variable: a.Variable, Term: smt.Ite(r.expect(args[0], BoolName).Term, a.Term, b.Term)}
	case smt.OpEq, smt.OpNe:
		a, b := alike(args[0], args[1])
		return Scalar(t.WithArgs(a.Term, b.Term))
	case smt.OpLt, smt.OpLe, smt.OpGt, smt.OpGe:
		a, b := alike(args[0], args[1])
		return Scalar(t.WithArgs(logic.Number(a.Term), logic.Number(b.Term)))
	}
	return all(IntName)
}

// keyed returns v as a base value if its one leaf identifies it, and otherwise
// nil. A char is its code.
func keyed(v Value) *Base {
	if HasLength(v) || Key(v) == nil || Leaf(v) == nil {
		return nil
	}
	switch example := Example(v).(type) {
	case *Base:
		if example.Is("char") {
			return Scalar(Leaf(v))
		}
		return &Base{Name: example.Name, Variable: example.Variable, Term: Leaf(v)}
	case *Data:
		return &Base{Name: example.Constructor.Of.Name, Term: Leaf(v)}
	}
	return nil
}

func (r *predicateReader) apply(t *smt.Term) *Base {
	args := t.Args()
	if t.Name() == types.Len {
		if v := r.lookup(args[0].Name()); len(args) == 1 && args[0].Op() == smt.OpVar && Length(v) != nil {
			return Scalar(Length(v))
		}
		return r.fail("%s needs the name of a list, array or string that is in scope", t)
	}
	var signature types.Type
	if r.env != nil {
		signature = r.env.Functions[t.Name()]
	}
	keys := make([]*smt.Term, len(args))
	for i, a := range args {
		arrow, ok := signature.(*types.Arrow)
		if !ok {
			return r.fail("%s is not a function of %d arguments", t.Name(), len(args))
		}
		if con, ok := arrow.Domain.(*types.Con); ok {
			r.expect(a, con.Name)
		}
		keys[i], signature = logic.Number(r.read(a).Term), arrow.Result
	}
	result, ok := signature.(*types.Con)
	if !ok {
		return r.fail("%s is not of a base type", t)
	}
	if result.Name == BoolName {
		return Scalar(smt.Apply(t.Name(), smt.BoolSort, keys...))
	}
	return &Base{Name: result.Name, Term: smt.Apply(t.Name(), smt.IntSort, keys...)}
}

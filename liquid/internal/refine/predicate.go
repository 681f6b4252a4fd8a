package refine

// Reading the predicates that users write, which is where their sorts are checked.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/types"
)

// Predicate returns p, as it was written, over the leaves of the values that
// its names have. It fails unless p is a well-typed boolean in that scope.
func (reader Reader) Predicate(p *smt.Term, lookup Lookup) (*smt.Term, error) {
	r := predicateReader{Reader: reader, lookup: lookup, done: map[*smt.Term]*Base{}}
	b := r.expect(p, BoolName)
	return b.Term, r.err
}

type predicateReader struct {
	Reader
	lookup Lookup
	done   map[*smt.Term]*Base
	err    error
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
		case r.Unfolding:
			number := func(b *Base) *Base { return Scalar(logic.Number(b.Term)) }
			return number(a), number(b)
		default:
			r.fail("%s has type %s, but %s has type %s", x, describe(a), y, describe(b))
		}
		return a, b
	}
	if test := r.constantTest(t); test != nil {
		return test
	}
	switch t.Op() {
	case smt.OpVar, smt.OpApply:
		v := r.value(t)
		if v == nil && t.Op() == smt.OpApply && !r.selects(t) {
			return r.apply(t)
		}
		if v == nil {
			return r.fail("%s is not in scope", t)
		}
		if b := keyed(v); b != nil && b.Is("float") && !r.Unfolding {
			return r.fail("%s is a float, which no predicate can speak of", t)
		} else if b != nil {
			return b
		}
		if r.Unfolding && Key(v) != nil {
			return Scalar(Key(v))
		}
		if Key(v) != nil && !r.Contents(v).Unordered() {
			return &Base{Name: types.Tidy(KeyShape(v)).String(), Term: Key(v)}
		}
		return r.fail("%s cannot stand in a predicate, which sees the len of a list or array and the parts of a tuple or record, but no function or mutable field", t)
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

// selects reports whether t takes a part of a tuple or record.
func (r *predicateReader) selects(t *smt.Term) bool {
	return IsSelector(t) && r.lookup(t.Name()) == nil && (r.Env == nil || r.Env.Functions[t.Name()] == nil)
}

// value returns the value that t names, whole or as a part, or nil.
func (r *predicateReader) value(t *smt.Term) Value {
	if t.Op() == smt.OpVar {
		return r.lookup(t.Name())
	}
	if !r.selects(t) {
		return r.call(t)
	}
	whole := r.value(t.Args()[0])
	part := selected(whole, t.Name())
	if whole != nil && part == nil {
		r.fail("%s has no part %s", t.Args()[0], t)
	}
	return part
}

// constantTest returns the meaning of t if it compares a value with [] or with a
// constructor that has no fields, and otherwise nil.
func (r *predicateReader) constantTest(t *smt.Term) *Base {
	if t.Op() != smt.OpEq && t.Op() != smt.OpNe {
		return nil
	}
	for i, constant := range t.Args() {
		if constant.Op() != smt.OpVar || r.lookup(constant.Name()) != nil {
			continue
		}
		built := r.built(r.value(t.Args()[1-i]), constant.Name())
		if built != nil && t.Op() == smt.OpNe {
			return Scalar(logic.Not(built))
		} else if built != nil {
			return Scalar(built)
		}
	}
	return nil
}

// built returns the formula that says that v is the named constant, or nil if its
// type has none such. The type settles which module a constructor is of.
func (r *predicateReader) built(v Value, constant string) *smt.Term {
	switch Example(v).(type) {
	case *List, *Cons:
		if constant == "[]" {
			return logic.Eq(Leaf(v), smt.Int(0))
		}
	}
	b := keyed(v)
	if b == nil || b.Variable || r.Datatype(b.Name) == nil {
		return nil
	}
	d := r.Datatype(b.Name)
	bare := func(name string) string { return name[strings.LastIndex(name, ".")+1:] }
	i := slices.IndexFunc(d.Constructors, func(c *Constructor) bool { return len(c.Fields) == 0 && bare(c.Name) == bare(constant) })
	if i < 0 || d.Open { // two exceptions may have one name
		return nil
	}
	return d.Constructors[i].Built(b.Term)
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
		if v := r.value(args[0]); len(args) == 1 && Length(v) != nil {
			return Scalar(Length(v))
		}
		return r.fail("%s needs the name of a list, array or string that is in scope", t)
	}
	var signature types.Type
	if r.Env != nil {
		signature = r.Env.Functions[t.Name()]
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

package refine

// Reading the types and predicates that users write. This is where they are
// checked to be well formed (WF-B, WF-Fun and WF-Intersect) and well founded.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A Reader turns written types into a [Type]. It aborts its budget with a type
// error when one is ill formed.
type Reader struct {
	*Namer
	Budget *budget.Budget
	Env    *term.Env
}

// A Lookup gives the value of a name in scope, or nil.
type Lookup func(name string) Value

// With returns l with name bound to v.
func (l Lookup) With(name string, v Value) Lookup {
	return func(n string) Value {
		if n == name {
			return v
		}
		return l(n)
	}
}

// Scheme reads t, written at the given place, and quantifies its variables.
func (r Reader) Scheme(t types.Type, at term.Span, lookup Lookup) *Scheme {
	reading := reading{Reader: r, at: at}
	typ := reading.typ(t, "", lookup)
	return &Scheme{reading.vars, typ}
}

type reading struct {
	Reader
	at   term.Span
	vars []string
	arms int
}

func (r *reading) fail(kind term.ErrorKind, format string, args ...any) {
	budget.Abort(term.Errorf(kind, r.at, format, args...))
}

func (r *reading) typ(t types.Type, hint string, lookup Lookup) Type {
	r.Budget.Enter()
	defer r.Budget.Leave()
	switch t := t.(type) {
	case *types.Var:
		if !slices.Contains(r.vars, t.Name) {
			r.vars = append(r.vars, t.Name)
		}
		return r.Variable(t.Name, hint)
	case *types.Con:
		args := make([]Type, len(t.Args))
		for i, a := range t.Args {
			args[i] = r.typ(a, "", lookup)
		}
		return r.Construct(t.Name, hint, args)
	case *types.Arrow:
		domain := r.typ(t.Domain, t.Param, lookup)
		if t.Param != "" {
			lookup = lookup.With(t.Param, domain.Value)
		}
		result := r.typ(t.Result, "", lookup)
		r.arms++
		return Plain(&Fun{Arms: []Arm{{[]Value{domain.Value}, domain.Pred, result, r.arms}}})
	case *types.Intersection:
		members := make([]Type, len(t.Members))
		for i, m := range t.Members {
			members[i] = r.typ(m, hint, lookup)
		}
		meet, ok := Intersect(members, slices.Repeat([]*smt.Term{smt.Bool(true)}, len(members)))
		if !ok {
			r.fail(term.TypeError, "the members of %s must have one shape, and the same element type for each array", t)
		}
		return meet
	case *types.Refined:
		base := r.typ(t.Base, hint, lookup)
		pred, err := Predicate(t.Predicate, r.Env, lookup.With(t.Name, base.Value))
		if err != nil {
			r.fail(term.TypeError, "in the refinement %s: %v", t, err)
		}
		return Type{base.Value, logic.And(base.Pred, pred)}
	}
	r.fail(term.UnsupportedError, "the liquid engine does not support %s; try the gradual engine", t)
	return Type{}
}

// Construct applies the named type constructor to args.
func (n *Namer) Construct(name, hint string, args []Type) Type {
	switch name {
	case types.TupleName:
		tuple, preds := &Tuple{}, []*smt.Term{}
		for _, a := range args {
			tuple.Elems, preds = append(tuple.Elems, a.Value), append(preds, a.Pred)
		}
		return Type{tuple, logic.And(preds...)}
	case types.ListName:
		return Plain(&List{n.Binder(hint, smt.IntSort), args[0]})
	case UnitName:
		return Plain(Unit())
	case BoolName:
		return Plain(Scalar(n.Binder(hint, smt.BoolSort)))
	}
	return Plain(&Base{Name: name, Args: args, Term: n.Binder(hint, smt.IntSort)})
}

// Conjoin returns one signature that says what both do. The earlier may be nil.
func Conjoin(earlier, later *term.Signature) *term.Signature {
	if earlier == nil {
		return later
	}
	both := types.Intersect(types.Tidy(earlier.Type), types.Tidy(later.Type))
	return &term.Signature{Span: later.Span, Name: later.Name, Type: both}
}

// Shape returns the paper's Shape(t) for a type with the value v. Never has a
// variable without a name for its shape.
func Shape(v Value) types.Type {
	switch v := v.(type) {
	case *Base:
		if v.Variable {
			return &types.Var{Name: v.Name}
		}
		return &types.Con{Name: v.Name, Args: each(v.Args, func(t Type) types.Type { return Shape(t.Value) })}
	case *Tuple:
		return &types.Con{Name: types.TupleName, Args: each(v.Elems, Shape)}
	case *List:
		return types.List(Shape(v.Elem.Value))
	case *Fun:
		parts := append(each(v.Arms[0].Params, Shape), Shape(v.Arms[0].Result.Value))
		return types.Func(parts[0], parts[1:]...)
	}
	return &types.Var{}
}

// Opaque begins the name of a type variable that no scheme quantifies, and that
// stands for some type with values.
const Opaque = "some_"

// Rigid reports whether a type variable is one of the context, or opaque.
func Rigid(name string) bool {
	return strings.Contains(name, ContextMark) || strings.HasPrefix(name, Opaque)
}

// Unrefined returns the type of all the values of a shape. A variable stands for
// itself if it is [Rigid], and otherwise for no value.
func (r Reader) Unrefined(shape types.Type, hint string) Type {
	r.Budget.Enter()
	defer r.Budget.Leave()
	switch shape := shape.(type) {
	case *types.Var:
		if Rigid(shape.Name) {
			return r.Variable(shape.Name, hint)
		}
	case *types.Con:
		return r.Construct(shape.Name, hint, each(shape.Args, func(a types.Type) Type { return r.Unrefined(a, "") }))
	case *types.Arrow:
		domain := r.Unrefined(shape.Domain, "")
		return Plain(&Fun{Arms: []Arm{{Params: []Value{domain.Value}, Pre: domain.Pred, Result: r.Unrefined(shape.Result, "")}}})
	}
	return Plain(Never{})
}

// MatchShape extends found so that it turns the variables of general into the
// parts of specific in their places.
func MatchShape(b *budget.Budget, general, specific types.Type, found map[string]types.Type) {
	b.Enter()
	defer b.Leave()
	switch general := general.(type) {
	case *types.Var:
		if v, ok := specific.(*types.Var); found[general.Name] == nil && (!ok || v.Name != "") {
			found[general.Name] = specific
		}
	case *types.Con:
		if con, ok := specific.(*types.Con); ok && len(con.Args) == len(general.Args) {
			for i, a := range general.Args {
				MatchShape(b, a, con.Args[i], found)
			}
		}
	case *types.Arrow:
		if arrow, ok := specific.(*types.Arrow); ok {
			MatchShape(b, general.Domain, arrow.Domain, found)
			MatchShape(b, general.Result, arrow.Result, found)
		}
	}
}

// HasRefinement reports whether a written type says more than its shape.
func HasRefinement(t types.Type) bool {
	switch t := t.(type) {
	case *types.Con:
		return slices.ContainsFunc(t.Args, HasRefinement)
	case *types.Arrow:
		return HasRefinement(t.Domain) || HasRefinement(t.Result)
	case *types.Intersection:
		return slices.ContainsFunc(t.Members, HasRefinement)
	}
	_, refined := t.(*types.Refined)
	return refined
}

// Predicate returns p, as it was written, over the leaves of the values that
// its names have. It fails unless p is a well-typed boolean in that scope.
func Predicate(p *smt.Term, env *term.Env, lookup Lookup) (*smt.Term, error) {
	r := predicateReader{env: env, lookup: lookup, done: map[*smt.Term]*Base{}}
	b := r.expect(p, BoolName)
	return b.Term, r.err
}

type predicateReader struct {
	env    *term.Env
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
		if a, b = r.read(x), r.read(y); describe(a) != describe(b) || a.Name != b.Name {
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
		if b, ok := v.(*Base); ok && !HasLength(b) {
			return b
		}
		if c, ok := v.(*Choice); ok && !HasLength(c) && Leaf(c) != nil {
			for ok {
				v = c.Then
				c, ok = v.(*Choice)
			}
			return &Base{Name: v.(*Base).Name, Term: Leaf(r.lookup(t.Name()))}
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

func (r *predicateReader) apply(t *smt.Term) *Base {
	args := t.Args()
	if t.Name() == types.Len {
		if v := r.lookup(args[0].Name()); len(args) == 1 && args[0].Op() == smt.OpVar && HasLength(v) {
			return Scalar(Leaf(v))
		}
		return r.fail("%s needs the name of a list or array that is in scope", t)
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

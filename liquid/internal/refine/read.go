package refine

// Reading the types that users write. This is where they are checked to be well
// formed (WF-B, WF-Fun and WF-Intersect) and well founded.

import (
	"slices"
	"strings"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A Reader turns the types of a program into a [Type]. It aborts its budget with
// a type error when one is ill formed.
type Reader struct {
	*Namer
	*Catalog
	Budget *budget.Budget
	Env    *term.Env
	// Unfolding is set if names may have their values in one use of a polymorphic
	// function, whose annotations are known to be well formed.
	Unfolding bool
}

// NewReader returns a reader for a program.
func NewReader(b *budget.Budget, p *core.Program) Reader {
	return Reader{Namer: new(Namer), Catalog: &Catalog{Program: p}, Budget: b, Env: p.Env}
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

// Annotation is [Reader.Scheme] for the intersection of some written types.
func (r Reader) Annotation(scope *Scope, written ...*core.Annotation) *Scheme {
	reading := reading{Reader: r, at: written[len(written)-1].Span}
	members := each(written, func(a *core.Annotation) Type {
		if len(written) > 1 {
			return reading.typ(types.Tidy(a.Type), "", scope.Meaning(a))
		}
		return reading.typ(a.Type, "", scope.Meaning(a))
	})
	typ := reading.meet(members, Written(written))
	return &Scheme{reading.vars, typ}
}

// Written returns one type that says what all the signatures of a name do.
func Written(signatures []*core.Annotation) types.Type {
	if len(signatures) == 1 {
		return signatures[0].Type
	}
	return types.Intersect(each(signatures, func(a *core.Annotation) types.Type { return types.Tidy(a.Type) })...)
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
	part := func(t types.Type) Type { return r.typ(t, "", lookup) }
	switch t := t.(type) {
	case *types.Var:
		if !slices.Contains(r.vars, t.Name) {
			r.vars = append(r.vars, t.Name)
		}
		return r.Variable(t.Name, hint)
	case *types.Con:
		return r.Construct(t.Name, hint, each(t.Args, part))
	case *types.Record:
		return structural(t, each(WrittenParts(t), part))
	case *types.Arrow:
		return r.arrow(t, lookup)
	case *types.Intersection:
		return r.meet(each(t.Members, func(m types.Type) Type { return r.typ(m, hint, lookup) }), t)
	case *types.Refined:
		base := r.typ(t.Base, hint, lookup)
		pred, err := r.Predicate(t.Predicate, lookup.With(t.Name, base.Value))
		if err != nil {
			r.fail(term.TypeError, "in the refinement %s: %v", t, err)
		}
		return Type{base.Value, logic.And(base.Pred, pred)}
	case *types.Raises:
		r.fail(term.TypeError, "%s can only be the result of a function", t)
	}
	r.fail(term.UnsupportedError, "the liquid engine does not support %s; try the gradual engine", t)
	return Type{}
}

func (r *reading) arrow(t *types.Arrow, lookup Lookup) Type {
	domain, result := r.typ(t.Domain, t.Param, lookup), t.Result
	if t.Param != "" {
		lookup = lookup.With(t.Param, domain.Value)
	}
	arm := Arm{Params: []Value{domain.Value}, Pre: domain.Pred}
	for raises, ok := result.(*types.Raises); ok; raises, ok = result.(*types.Raises) {
		arm.Raises, result = append(arm.Raises, each(raises.Exceptions, r.Raise)...), raises.Type
	}
	arm.Result = r.typ(result, "", lookup)
	r.arms++
	arm.Label = r.arms
	return Plain(&Fun{Arms: []Arm{arm}})
}

// Raise says that a function may raise the named exception, with any fields.
func (r Reader) Raise(exception string) Raise {
	if exception == core.AnyException {
		exn := r.Datatype(r.Program.Builtin("exn").Name)
		return Raise{Type: r.declared(exn, []types.Type{&types.Con{Name: exn.Name}})}
	}
	c := r.Exception(exception)
	return Raise{exception, r.declared(c.Of, c.Fields)}
}

func (r *reading) meet(members []Type, written types.Type) Type {
	meet, ok := r.Intersect(members, slices.Repeat([]*smt.Term{smt.Bool(true)}, len(members)))
	if !ok {
		r.fail(term.TypeError, "the members of %s must have one shape, and the same element type for each array", written)
	}
	return meet
}

func tuple(elems []Type) Type {
	preds := each(elems, func(t Type) *smt.Term { return t.Pred })
	return Type{&Tuple{Elems: each(elems, func(t Type) Value { return t.Value })}, logic.And(preds...)}
}

// structural returns a record type, given the types of its [WrittenParts].
func structural(record *types.Record, parts []Type) Type {
	t := tuple(parts)
	t.Value = Structural(Labels(record), t.Value.(*Tuple).Elems)
	return t
}

// Labels returns those of a record type.
func Labels(t *types.Record) []string {
	return each(t.Fields, func(f types.Field) string { return f.Label })
}

// Construct applies the named type constructor to args.
func (r Reader) Construct(name, hint string, args []Type) Type {
	switch name {
	case types.TupleName:
		return tuple(args)
	case types.ListName:
		return Plain(&List{r.Binder(hint, smt.IntSort), r.Binder(hint, smt.IntSort), args[0]})
	case UnitName, CellName:
		return Plain(&Base{Name: name, Args: args, Term: smt.Int(0)})
	case BoolName:
		return Plain(Scalar(r.Binder(hint, smt.BoolSort)))
	}
	b := &Base{Name: name, Args: args, Term: r.Binder(hint, smt.IntSort)}
	switch d := r.Datatype(name); {
	case d == nil:
	case d.Record != nil:
		t := r.Fields(b, d.Constructors[0])
		t.Value.(*Tuple).Record = d.Record
		return t
	default:
		b.Variant = len(d.Constructors) > 0 && !d.Enumeration()
	}
	return Plain(b)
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
		return v.Record.typ(each(v.Elems, Shape))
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
// itself if it is [Rigid], and otherwise for no value, or as a row for no field.
func (r Reader) Unrefined(shape types.Type, hint string) Type {
	r.Budget.Enter()
	defer r.Budget.Leave()
	part := func(shape types.Type) Type { return r.Unrefined(shape, "") }
	switch shape := shape.(type) {
	case *types.Var:
		if Rigid(shape.Name) {
			return r.Variable(shape.Name, hint)
		}
	case *types.Con:
		return r.Construct(shape.Name, hint, each(shape.Args, part))
	case *types.Record:
		return structural(shape, each(WrittenParts(shape), part))
	case *types.Arrow:
		domain := part(shape.Domain)
		return Plain(&Fun{Arms: []Arm{{Params: []Value{domain.Value}, Pre: domain.Pred, Result: part(shape.Result)}}})
	}
	return Plain(Never{})
}

// MatchShape extends found so that it turns the variables of general into the
// parts of specific in their places.
func MatchShape(b *budget.Budget, general, specific types.Type, found map[string]types.Type) {
	matchShape(general, specific, found, func() { b.Spend(1) })
}

func matchShape(general, specific types.Type, found map[string]types.Type, spend func()) {
	spend()
	switch general := general.(type) {
	case *types.Var:
		if v, ok := specific.(*types.Var); found[general.Name] == nil && (!ok || v.Name != "") {
			found[general.Name] = specific
		}
	case *types.Con:
		if con, ok := specific.(*types.Con); ok && len(con.Args) == len(general.Args) {
			for i, a := range general.Args {
				matchShape(a, con.Args[i], found, spend)
			}
		}
	case *types.Arrow:
		if arrow, ok := specific.(*types.Arrow); ok {
			matchShape(general.Domain, arrow.Domain, found, spend)
			matchShape(general.Result, arrow.Result, found, spend)
		}
	case *types.Record:
		record, ok := specific.(*types.Record)
		if !ok {
			return
		}
		rest := &types.Record{Fields: slices.Clone(record.Fields), Row: record.Row}
		for _, f := range general.Fields {
			if i := slices.IndexFunc(rest.Fields, func(g types.Field) bool { spend(); return g.Label == f.Label }); i >= 0 {
				matchShape(f.Type, rest.Fields[i].Type, found, spend)
				rest.Fields = slices.Delete(rest.Fields, i, i+1)
			}
		}
		if general.Row != nil {
			matchShape(general.Row, rest, found, spend)
		}
	}
}

// WrittenParts returns the types directly inside t. A record's row comes last.
func WrittenParts(t types.Type) []types.Type {
	switch t := t.(type) {
	case *types.Con:
		return t.Args
	case *types.Arrow:
		return []types.Type{t.Domain, t.Result}
	case *types.Intersection:
		return t.Members
	case *types.Refined:
		return []types.Type{t.Base}
	case *types.Raises:
		return []types.Type{t.Type}
	case *types.Record:
		parts := each(t.Fields, func(f types.Field) types.Type { return f.Type })
		if t.Row != nil {
			parts = append(parts, t.Row)
		}
		return parts
	}
	return nil
}

// HasRefinement reports whether a written type says more than its shape.
func HasRefinement(t types.Type) bool {
	switch t.(type) {
	case *types.Refined, *types.Raises:
		return true
	}
	return slices.ContainsFunc(WrittenParts(t), HasRefinement)
}

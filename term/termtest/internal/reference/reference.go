// This is Jim's algorithm for rank 2, with one case for each form. ML is the
// same, except that a parameter has one type and recursion is monomorphic.

package reference

import (
	"errors"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/termtest/internal/deduce"
	"github.com/meettypes/meet/term/termtest/internal/signature"
	"github.com/meettypes/meet/types"
)

// Rules selects a system and a reading of it.
type Rules struct {
	ML bool
	// Generous generalises every let and the names that a pattern binds, and
	// at rank 2 gives each recursive use its own instance. It lets dyn agree
	// with anything, and a name annotated with an intersection have any members.
	Generous bool
	// Stateful imposes the value restriction. The generous reading then has OCaml's
	// values, and its relaxed rule unless Unrelaxed is set.
	Stateful, Unrelaxed bool
}

// The errors of [Rules.Infer].
var (
	ErrIllTyped = errors.New("the term has no type")
	ErrTooLarge = errors.New("the term's typing is too large")
)

// Infer returns the principal typing of a valid term. The strict reading gives
// none to a term with dyn or an intersection in an annotation.
func (r Rules) Infer(t term.Term) (typing types.Typing, err error) {
	in := &inferrer{Rules: r, written: deduce.Variables{}, annotations: deduce.Con(types.TupleName)}
	in.Bind(&deduce.Name{Type: in.annotations})
	err = ErrTooLarge
	deduce.Try(func() {
		if typ := in.term(t); in.failed {
			err = ErrIllTyped
		} else {
			typing, err = in.Typing(typ), nil
		}
	})
	return typing, err
}

type inferrer struct {
	Rules
	deduce.State
	written     deduce.Variables
	annotations *deduce.Type // is in scope, so that their variables are never generalised
	schemes     int          // how many have been checked
	failed      bool
}

func (in *inferrer) unify(a, b *deduce.Type) { in.failed = in.failed || !in.Unify(a, b) }

// expect gives each of ts the one simple type want, and returns that.
func (in *inferrer) expect(want *deduce.Type, ts ...term.Term) *deduce.Type {
	for _, t := range ts {
		in.unify(in.term(t), want)
	}
	return want
}

func (in *inferrer) term(t term.Term) *deduce.Type {
	if in.failed {
		return deduce.Unknown()
	}
	switch t := t.(type) {
	case *term.Var:
		return in.name(t.Name)
	case *term.Lambda:
		return in.lambda(t)
	case *term.App:
		return in.apply(in.term(t.Func), t.Arg)
	case *term.Let:
		return in.let(t)
	case *term.Function:
		domain := deduce.Unknown()
		return deduce.Arrow(domain, in.cases(t.Cases, func(c *term.Case) { in.bindAll(in.pattern(c.Pattern, domain)) }))
	case *term.Match:
		return in.match(t)
	case *term.If:
		if in.expect(deduce.Con("bool"), t.Cond); t.Else == nil {
			return in.expect(deduce.Con("unit"), t.Then)
		}
		return in.expect(deduce.Unknown(), t.Then, t.Else)
	case *term.And:
		return in.expect(deduce.Con("bool"), t.Left, t.Right)
	case *term.Or:
		return in.expect(deduce.Con("bool"), t.Left, t.Right)
	case *term.Tuple:
		tuple := deduce.Con(types.TupleName)
		for _, elem := range t.Elems {
			tuple.Args = append(tuple.Args, in.expect(deduce.Unknown(), elem))
		}
		return tuple
	case *term.List:
		return deduce.Con(types.ListName, in.expect(deduce.Unknown(), t.Elems...))
	case *term.Seq:
		in.discard(t.First)
		return in.term(t.Second)
	case *term.While:
		in.expect(deduce.Con("bool"), t.Cond)
		return in.turn(t.Body)
	case *term.For:
		defer in.Leave(in.Mark())
		in.bindAll(in.pattern(t.Index, in.expect(deduce.Con("int"), t.From, t.To)))
		return in.turn(t.Body)
	case *term.Try:
		return in.expect(in.cases(t.Cases, func(c *term.Case) { in.bindAll(in.pattern(c.Pattern, deduce.Con("exn"))) }), t.Body)
	case *term.LetOpen:
		defer in.Leave(in.Mark())
		in.Bind(&deduce.Name{Text: signature.Origin, Type: deduce.Con("int")})
		return in.term(t.Body)
	case *term.Assert:
		in.expect(deduce.Con("bool"), t.Cond)
		if b, ok := t.Cond.(*term.Bool); ok && !b.Value {
			return deduce.Unknown()
		}
		return deduce.Con("unit")
	case *term.Annotated:
		return in.expect(in.annotation(t.Type), t.Term)
	}
	o := signature.OfTerm(t)
	if o.Result == nil {
		in.failed = true
		return deduce.Unknown()
	}
	for i, part := range o.Parts {
		in.expect(o.Wants[i], *part)
	}
	return o.Result
}

// discard types a term whose value is not used.
func (in *inferrer) discard(t term.Term) {
	if typ := in.term(t); !in.Generous {
		in.simple(typ)
	}
}

// turn types the body of a loop, which only the generous reading lets be other than ().
func (in *inferrer) turn(body term.Term) *deduce.Type {
	if in.Generous {
		in.discard(body)
		return deduce.Con("unit")
	}
	return in.expect(deduce.Con("unit"), body)
}

func isDyn(t *deduce.Type) bool { return t.Head().Name == deduce.DynName }

func (in *inferrer) annotation(written types.Type) *deduce.Type {
	t := in.written.Import(written)
	in.annotations.Args = append(in.annotations.Args, t)
	if in.ML && t.Name == deduce.MeetName {
		in.unify(t, deduce.Unknown()) // the members are refinements of one shape
		return t.Args[0]
	}
	in.failed = in.failed || !in.Generous && (t.Name == deduce.MeetName || t.Has(isDyn))
	return t
}

// Var and Const.
func (in *inferrer) name(text string) *deduce.Type {
	if name := in.Lookup(text); name != nil {
		return in.Use(name)
	}
	if scheme := signature.Scheme(text); scheme != nil {
		return deduce.Instance(scheme)
	}
	in.failed = in.failed || in.ML
	return in.Use(in.Free(text))
}

// Abs: the domain is the intersection of the uses of a name, and the one simple
// type of any other pattern.
func (in *inferrer) lambda(t *term.Lambda) *deduce.Type {
	mark, param := in.Mark(), t.Param
	defer in.Leave(mark)
	domain := deduce.Unknown()
	if p, ok := param.(*term.AnnotatedPattern); ok {
		switch stated := in.annotation(p.Type); {
		case stated.Name != deduce.MeetName:
			domain = stated
		case stated.Has(isDyn):
			domain = deduce.Con(deduce.DynName)
		default:
			param = p.Pattern
		}
	}
	if p, ok := param.(*term.VarPattern); ok && !in.ML {
		name := in.Bind(&deduce.Name{Text: p.Name})
		result := in.term(t.Body)
		return deduce.Arrow(deduce.Meet(in.Uses(name, mark)...), result)
	}
	if p, ok := param.(*term.AnnotatedPattern); ok {
		param = p.Pattern
	}
	in.bindAll(in.pattern(param, domain))
	return deduce.Arrow(domain, in.term(t.Body))
}

// App: each member of the domain gets its own copy of the argument's typing.
func (in *inferrer) apply(f *deduce.Type, arg term.Term) *deduce.Type {
	if f = f.Head(); isDyn(f) {
		f = deduce.Arrow(f, f)
	} else if f.Name != deduce.ArrowName {
		arrow := deduce.Arrow(deduce.Unknown(), deduce.Unknown())
		in.unify(f, arrow)
		f = arrow
	}
	mark := in.Mark()
	defer in.Leave(mark)
	typ := in.term(arg)
	if in.restricted(arg) {
		mark = in.restrict(mark, typ)
	}
	scheme := in.Generalize(mark, typ)[0]
	for _, member := range f.Args[0].Members() {
		in.unify(in.Instantiate(scheme), member)
	}
	return f.Args[1]
}

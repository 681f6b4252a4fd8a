// The checker for Figure 1, and for the rules that docs/gradual.md adds to it. It
// goes down a derivation with the context in hand, and infers nothing: every
// type is in the derivation, and each rule only compares some of them.

package gradual

import (
	"context"
	"fmt"
	"slices"

	"github.com/meettypes/meet/gradual/internal/form"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// Check returns nil if d is a derivation in the paper's declarative rules, as
// [Result.Derivation] lays one out. Otherwise the error is a [term.TypeError]
// that names the rule that does not hold. A leaf named Assumed states the typing
// of an earlier top-level name, and is taken as given.
func (c Config) Check(ctx context.Context, d *term.Derivation) (err error) {
	if d == nil {
		return term.Errorf(term.SyntaxError, term.Span{}, "the derivation is nil")
	}
	if err := term.Validate(ctx, d.Term, c.Env, c.Limits); err != nil {
		return err
	}
	defer budget.Catch(&err)
	k := &checker{
		relation: relation{budget.New(ctx, c.Limits), true}, env: c.Env, root: d, current: d,
		facts: map[types.Type]*fact{}, byKey: map[string]*fact{}, scope: map[string][]*assumption{},
		free: map[string]*assumption{}, inContext: map[types.Var]int{}, written: types.Substitution{},
	}
	for _, name := range d.Typing.Names() {
		t := d.Typing.Context[name]
		if k.free[name] = k.assume(t); len(name) > 1 && name[0] == '\'' {
			k.require(k.fact(t).static && k.fact(t).simple, "%s stands for %s, which is not static and simple", name, t)
			k.written[types.Var{Name: name[1:]}], k.written[types.Var{Name: name[1:], Sequence: true}] = t, t
		}
		k.fix(t, +1)
	}
	if d.Rule == "T-Val" {
		k.signature(d)
	} else {
		k.check(d, d.Term)
	}
	return nil
}

type checker struct {
	relation
	env           *term.Env
	root, current *term.Derivation

	facts map[types.Type]*fact
	byKey map[string]*fact

	scope     map[string][]*assumption // Γ, innermost last
	free      map[string]*assumption
	inContext map[types.Var]int  // how many entries of Γ have each variable
	written   types.Substitution // what the variables of annotations stand for
}

func (k *checker) require(holds bool, format string, args ...any) {
	if !holds {
		budget.Abort(term.Errorf(term.TypeError, k.At, "rule %q does not hold: %s", k.current.Rule, fmt.Sprintf(format, args...)))
	}
}

func (k *checker) same(a, b types.Type) {
	k.require(k.fact(a) == k.fact(b), "%s is not %s", a, b)
}

func (k *checker) fits(a, b types.Type) bool { return k.fact(a) == k.fact(b) || k.holds(a, b) }

// expect checks a premise, whose type must be a consistent subtype of want.
func (k *checker) expect(d *term.Derivation, t term.Term, want types.Type) {
	got := k.check(d, t)
	k.require(k.fits(got, want), "%s is not a consistent subtype of %s", got, want)
}

// premises requires the current rule to be the given one, with n premises.
func (k *checker) premises(rule string, n int) []*term.Derivation {
	d := k.current
	k.require(d.Rule == rule, "the term needs %s", rule)
	k.require(len(d.Premises) == n && !slices.Contains(d.Premises, nil), "it needs %d premises", n)
	return d.Premises
}

// about makes d the current rule, and returns the function that goes back.
func (k *checker) about(d *term.Derivation, t term.Term) (done func()) {
	k.require(d != nil && d.Term == t, "a premise is missing, or is about another term")
	parent, at := k.current, k.At
	k.current, k.At = d, t.Location()
	k.Spend(8)
	k.require(d == k.root || d.Rule == "T-Var" || d.Rule == "T-Rec" || len(d.Typing.Context) == 0, "only the root states a context")
	return func() { k.current, k.At = parent, at }
}

// check returns the type that d gives to t, which has rank 2 and is no intersection.
func (k *checker) check(d *term.Derivation, t term.Term) types.Type {
	done := k.about(d, t)
	typ := d.Typing.Type
	k.require(k.fact(typ).rank2, "%s is not a type of rank 2", typ)
	switch t := t.(type) {
	case *term.Var:
		k.name(t, typ)
	case *term.Lambda:
		k.lambda(t, typ)
	case *term.App:
		ps := k.premises("T-App", 2)
		domain, result, ok := Match(k.check(ps[0], t.Func))
		k.require(ok, "the function's type matches no arrow")
		k.each(ps[1], t.Arg, domain)
		k.same(typ, result)
	case *term.Annotated:
		want := k.annotation(t.Type, t)
		k.each(k.premises("T-Ann", 1)[0], t.Term, want)
		k.require(k.among(typ, want), "%s is not a member of %s", typ, want)
	case *term.Let:
		k.let(t, typ)
	case *term.Seq:
		ps := k.premises("T-Seq", 2)
		k.check(ps[0], t.First)
		k.same(typ, k.check(ps[1], t.Second))
	default:
		k.require(k.fact(typ).static && k.fact(typ).simple, "%s is not static and simple", typ)
		k.constant(t, typ)
	}
	done()
	return typ
}

// constant checks the forms that are constants with schemes.
func (k *checker) constant(t term.Term, typ types.Type) {
	operands := func(rule string, result types.Type, wants []types.Type, terms ...term.Term) {
		k.same(typ, result)
		for i, d := range k.premises(rule, len(terms)) {
			k.expect(d, terms[i], wants[min(i, len(wants)-1)])
		}
	}
	boolean := []types.Type{types.Bool()}
	switch t := t.(type) {
	case *term.Function:
		arrow := k.parts(typ, anyArrow)
		k.fix(arrow[0], +1)
		k.cases("T-Function", 0, t.Cases, arrow[0], arrow[1])
		k.fix(arrow[0], -1)
	case *term.Match:
		k.require(len(k.current.Premises) > 0, "it has no premises")
		k.cases("T-Match", 1, t.Cases, k.check(k.current.Premises[0], t.Subject), typ)
	case *term.If:
		if t.Else == nil {
			operands("T-If", types.Unit(), append(boolean, typ), t.Cond, t.Then)
		} else {
			operands("T-If", typ, append(boolean, typ), t.Cond, t.Then, t.Else)
		}
	case *term.And:
		operands("T-Test", types.Bool(), boolean, t.Left, t.Right)
	case *term.Or:
		operands("T-Test", types.Bool(), boolean, t.Left, t.Right)
	case *term.Assert:
		if !form.Absurd(t) {
			k.same(typ, types.Unit())
		}
		operands("T-Test", typ, boolean, t.Cond)
	case *term.Tuple:
		operands("T-Con", typ, k.parts(typ, tupleOf(len(t.Elems))), t.Elems...)
	case *term.List:
		operands("T-Con", typ, k.parts(typ, types.List(nil)), t.Elems...)
	case *term.Construct:
		operands("T-Con", typ, k.fields(t.Name, typ, t), t.Args...)
	default:
		operands("T-Const", form.Literal(t), nil)
	}
}

func tupleOf(n int) types.Type { return &types.Con{Name: types.TupleName, Args: make([]types.Type, n)} }

// parts is ▷ for the head of any type.
func (k *checker) parts(t, like types.Type) []types.Type {
	if isDyn(t) {
		return form.Parts(mapParts(like, func(types.Type) types.Type { return t }))
	}
	k.require(sameHead(t, like), "%s has the wrong form", t)
	return form.Parts(t)
}

// each checks that t has a consistent subtype of every member of want, by T-Gen
// if it takes several derivations.
func (k *checker) each(d *term.Derivation, t term.Term, want types.Type) {
	var got []types.Type
	if d.Rule != "T-Gen" {
		got = append(got, k.check(d, t))
	} else {
		done := k.about(d, t)
		k.require(len(d.Premises) > 0, "it has no premises")
		for _, premise := range d.Premises {
			got = append(got, k.check(premise, t))
		}
		k.same(d.Typing.Type, types.Intersect(got...))
		done()
	}
	for i, member := range types.Members(want) {
		fits := func(t types.Type) bool { return k.fits(t, member) }
		k.require(fits(got[i%len(got)]) || slices.ContainsFunc(got, fits), "no type of the operand is a consistent subtype of %s", member)
	}
}

func (k *checker) annotation(t types.Type, at term.Node) types.Type {
	t = form.Clean(t, at)
	for _, v := range k.vars(t) {
		if k.written[v] == nil { // it occurs only in members that are never used
			k.written[v] = &types.Con{Name: v.String()}
		}
	}
	return k.written.Apply(t)
}

func (k *checker) among(t, all types.Type) bool {
	return slices.ContainsFunc(types.Members(all), func(m types.Type) bool { return k.fact(m) == k.fact(t) })
}

// signature is T-Ann with the variables of the annotation only renamed.
func (k *checker) signature(d *term.Derivation) {
	t, ok := d.Term.(*term.Annotated)
	k.require(ok, "the term has no signature")
	k.fact(d.Typing.Type)
	stated, given := types.Typing{Type: form.Clean(t.Type, t)}, types.Typing{Type: d.Typing.Type}
	k.require(k.follows(stated, given) && k.follows(given, stated), "%s is not %s", given, stated)
	k.each(k.premises("T-Val", 1)[0], t.Term, given.Type)
}

func (k *checker) lambda(t *term.Lambda, typ types.Type) {
	k.require(!isDyn(typ), "a function has an arrow type")
	arrow := k.parts(typ, anyArrow)
	domain, param, rule := arrow[0], t.Param, "T-Abs"
	annotation, isAnnotated := param.(*term.AnnotatedPattern)
	if isAnnotated {
		param, rule = annotation.Pattern, "T-Abs:"
	}
	name, isName := form.Name(param)
	k.fix(domain, +1)
	names := map[string]*assumption{name: k.assume(domain)}
	switch {
	case !isName:
		k.require(k.fact(domain).simple, "%s is not simple", domain)
		k.require(k.fact(domain).static || isAnnotated && k.among(domain, k.annotation(annotation.Type, t)), "%s is not static", domain)
		names, rule = k.patterns(t.Param, domain), "T-Function"
	case isAnnotated:
		declared := k.assume(k.annotation(annotation.Type, t))
		for _, member := range types.Members(domain) {
			k.require(declared.members[k.fact(member)], "%s is not a member of the annotation", member)
		}
	default:
		k.require(k.fact(domain).static, "%s is not static", domain)
	}
	body := k.premises(rule, 1)[0]
	k.with(names, func() { k.same(k.check(body, t.Body), arrow[1]) })
	k.fix(domain, -1)
}

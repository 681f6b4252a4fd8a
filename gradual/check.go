// The checker for Figure 1, and for the rules that docs/gradual.md adds to it. It
// goes down a derivation with the context in hand, and infers nothing: every
// type is in the derivation, and each rule only compares some of them.

package gradual

import (
	"context"
	"fmt"
	"slices"

	"github.com/meettypes/meet/gradual/internal/written"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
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
	defer budget.Catch(&err)
	k := &checker{
		relation: relation{budget.New(ctx, c.Limits), true}, root: d, current: d,
		facts: map[types.Type]*fact{}, byKey: map[string]*fact{}, scope: map[*core.Binder]*assumption{},
		free: map[string]*assumption{}, inContext: map[types.Var]int{}, inAnnotations: map[types.Var]int{},
		assumed: map[*term.Derivation]scheme{}, gradual: map[types.Var]bool{}, stands: types.Substitution{},
	}
	var t core.Term
	k.program, t, err = core.LowerDerivation(ctx, d, k.assumedNames(), c.options())
	if err != nil {
		return err
	}
	for _, name := range d.Typing.Names() {
		t := d.Typing.Context[name]
		k.free[name] = k.assume(t)
		k.fix(t, +1)
		if len(name) > 1 && name[0] == '\'' {
			k.requireStatic(t)
			t = types.Members(t)[0]
			k.stands[types.Var{Name: name[1:]}], k.stands[types.Var{Name: name[1:], Sequence: true}] = t, t
			for _, v := range k.vars(t) {
				k.inAnnotations[v]++
			}
		}
	}
	if d.Rule == "T-Val" {
		k.signature(d, t)
	} else {
		k.check(d, t)
	}
	return nil
}

type checker struct {
	relation
	program       *core.Program
	root, current *term.Derivation

	facts map[types.Type]*fact
	byKey map[string]*fact

	scope   map[*core.Binder]*assumption // Γ
	free    map[string]*assumption
	assumed map[*term.Derivation]scheme // the signatures of the recursive groups in Γ
	// inContext says how many entries of Γ have each variable, and inAnnotations how
	// many of those are only variables of annotations.
	inContext, inAnnotations map[types.Var]int
	gradual                  map[types.Var]bool // G
	stands                   types.Substitution // what the variables of annotations stand for
}

func (k *checker) assumedNames() (names []string) {
	for pending := []*term.Derivation{k.root}; len(pending) > 0; {
		d := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if d == nil {
			continue
		}
		k.Spend(8 * (1 + len(d.Premises)))
		pending = append(pending, d.Premises...)
		if v, ok := d.Term.(*term.Var); ok && v != nil && d.Rule == "Assumed" {
			names = append(names, v.Name)
		}
	}
	return names
}

func (k *checker) require(holds bool, format string, args ...any) {
	if !holds {
		budget.Abort(term.Errorf(term.TypeError, k.At, "rule %q does not hold: %s", k.current.Rule, fmt.Sprintf(format, args...)))
	}
}

func (k *checker) same(a, b types.Type) {
	k.require(k.fact(a) == k.fact(b), "%s is not %s", a, b)
}

func (k *checker) requireStatic(t types.Type) {
	k.require(k.fact(t).static && k.fact(t).simple, "%s is not static and simple", t)
}

// fits reports whether a ≲ b.
func (k *checker) fits(a, b types.Type) bool {
	ok := k.fact(a) == k.fact(b) || k.holds(a, b)
	if ok {
		k.noteGradual(a, b)
	}
	return ok
}

func (k *checker) requireFit(got, want types.Type) {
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
func (k *checker) about(d *term.Derivation, t core.Term) (done func()) {
	k.require(isAbout(d, t), "a premise is missing, or is about another term")
	parent, at := k.current, k.At
	k.current, k.At = d, t.Location()
	k.Spend(8)
	k.require(d == k.root || d.Rule == "T-Var" || d.Rule == "T-Rec" || d.Rule == "T-Val" || len(d.Typing.Context) == 0, "only the root states a context")
	return func() { k.current, k.At = parent, at }
}

// isAbout looks inside made-up annotations, which their spans may not tell apart.
func isAbout(d *term.Derivation, t core.Term) bool {
	if d == nil || !core.Explains(t, d.Term) {
		return false
	}
	given, own := d.Term, t.Base().Source
	for given != own {
		a, isAnnotated := own.(*term.Annotated)
		b, _ := given.(*term.Annotated)
		if !isAnnotated || b == nil {
			return own == t.Base().Source
		}
		given, own = b.Term, a.Term
	}
	return true
}

// check returns the type that d gives to t, which has rank 2 and is no intersection.
func (k *checker) check(d *term.Derivation, t core.Term) types.Type {
	done := k.about(d, t)
	typ := d.Typing.Type
	k.require(k.fact(typ).rank2, "%s is not a type of rank 2", typ)
	switch t := t.(type) {
	case *core.Var:
		k.name(t, typ)
	case *core.Lambda:
		k.lambda(t, typ)
	case *core.App:
		ps := k.premises("T-App", 2)
		domain, result, ok := Match(k.check(ps[0], t.Func))
		k.require(ok, "the function's type matches no arrow")
		k.each(ps[1], t.Arg, domain)
		k.same(typ, result)
	case *core.Annotated:
		want := k.annotation(t.Type)
		k.require(k.isMember(typ, want), "%s is not a member of %s", typ, want)
		k.each(k.premises("T-Ann", 1)[0], t.Term, types.Intersect(loosen(want), typ))
	case *written.Signed:
		k.innerSignature(t, typ)
	case *core.Let:
		k.let(t, typ)
	case *core.Match:
		k.requireStatic(typ)
		ps := k.premises("T-Match", 1+countPremises(t.Cases))
		k.cases(ps[1:], t.Cases, k.scrutinise(ps[0], t.Subject), typ)
	case *core.Handle:
		k.handle(t, typ)
	case *core.Operation:
		k.operation(t, typ)
	default:
		budget.Abort(core.Unknown(t))
	}
	done()
	return typ
}

// operation checks a constant that has all its operands. The conclusion gives the
// instance of its scheme, but for what only a record operand can tell.
func (k *checker) operation(t *core.Operation, typ types.Type) {
	s, result := types.Substitution{}, written.Result(t.Op, t.Source)
	k.read(s, result, typ)
	for _, v := range k.vars(result) {
		k.require(s[v] != nil, "%s is not an instance of %s", typ, result)
		k.requireStatic(s[v])
	}
	k.same(typ, s.Apply(result))
	for i, d := range k.premises(written.Rule(t), len(t.Args)) {
		got, want := k.check(d, t.Args[i]), written.Operand(t.Op.Operand(i).Type, t.Source)
		k.read(s, want, got)
		k.requireFit(got, s.Apply(want))
	}
}

// read gives each variable of a scheme that s lacks its first part in t.
func (k *checker) read(s types.Substitution, scheme, t types.Type) {
	written.Read(scheme, t, func(v types.Var, part types.Type) {
		k.Spend(1)
		if s[v] == nil {
			s[v] = part
		}
	})
}

func (k *checker) handle(t *core.Handle, typ types.Type) {
	k.requireStatic(typ)
	ps := k.premises("T-Handle", 1+countPremises(t.Returns)+countPremises(t.Handlers))
	body := k.scrutinise(ps[0], t.Body)
	if len(t.Returns) == 0 {
		k.requireFit(body.typ, typ)
	}
	k.cases(k.cases(ps[1:], t.Returns, body, typ), t.Handlers, matched{typ: t.Exception}, typ)
}

// restricted reports whether t may be typed only once.
func (k *checker) restricted(t core.Term) bool { return k.program.State && !t.Base().Value }

// each checks that t has a consistent subtype of every member of want, by T-Gen
// if it takes several derivations.
func (k *checker) each(d *term.Derivation, t core.Term, want types.Type) {
	var got []types.Type
	if d.Rule != "T-Gen" {
		got = append(got, k.check(d, t))
	} else {
		done := k.about(d, t)
		k.require(len(d.Premises) > 0, "it has no premises")
		k.require(!k.restricted(t), "with state, only a value can have several types")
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

func (k *checker) lambda(t *core.Lambda, typ types.Type) {
	arrow, ok := typ.(*types.Arrow)
	k.require(ok, "a function has an arrow type")
	domain, c := arrow.Domain, t.Cases[0]
	ps := k.premises(written.Rule(t), countPremises(t.Cases))
	k.fix(domain, +1)
	defer k.fix(domain, -1)
	if t.ByCases {
		k.requireStatic(typ)
		k.cases(ps, t.Cases, matched{typ: domain}, arrow.Result)
		return
	}
	name, annotation, isName := written.Parameterised(t)
	names := map[*core.Binder]*assumption{name: k.assume(domain)}
	switch {
	case !isName:
		k.require(k.fact(domain).simple, "%s is not simple", domain)
		k.require(k.fact(domain).static || annotation != nil && k.isMember(domain, k.annotation(annotation.Type)), "%s is not static", domain)
		names = k.patterns(c.Pattern, matched{typ: domain})
	case annotation != nil:
		stated := k.annotation(annotation.Type)
		for _, member := range types.Members(domain) {
			k.require(k.isMember(member, stated), "%s is not a member of the annotation", member)
		}
	default:
		k.require(k.fact(domain).static, "%s is not static", domain)
	}
	k.with(names, func() { k.same(k.check(ps[0], c.Body), arrow.Result) })
}

// The rules for the terms that bind no name.

package declarative

import (
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// check returns the conclusion of d, which must be a derivation for t.
func (c *checker) check(d *term.Derivation, t core.Term) judgement {
	s := c.begin(d, t)
	c.Enter()
	if _, annotated := t.(*core.Annotated); !annotated && core.Rule(t) != "" {
		s.by(core.Rule(t))
	}
	switch t := t.(type) {
	case *core.Var:
		s.variable(t.Binder)
	case *core.Lambda:
		s.lambda(t)
	case *core.App:
		s.application(t)
	case *core.Let:
		s.let(t)
	case *core.Match:
		s.match(t.Subject, t.Cases)
	case *core.Handle:
		s.handle(t)
	case *core.Annotated:
		s.annotated(t)
	case *core.Operation:
		s.operation(t)
	default:
		budget.Abort(core.Unknown(t))
	}
	c.Leave()
	return s.end()
}

// application is T-App: the argument has a premise for each member of the domain.
// One that is not a value has only one.
func (s *step) application(t *core.App) {
	function := s.premise(t.Func)
	s.require(function.form == arrow, "the function has the type %s", function)
	arguments := []*typ{s.premise(t.Arg)}
	for s.next() != nil {
		s.require(!s.expansive(t.Arg), "the argument is not a value, so it cannot have two types")
		arguments = append(arguments, s.premise(t.Arg))
	}
	s.equal(s.intersect(arguments), function.parts[0])
	s.equal(s.typ, function.parts[1])
}

// operation is the rule for each row of the core's table: the operands and the
// result have simple types, which are an instance of the row's scheme.
func (s *step) operation(t *core.Operation) {
	got, want := []*typ{s.typ}, []*typ{s.declared(t.Op.Result)}
	for i, arg := range t.Args {
		got, want = append(got, s.premise(arg)), append(want, s.declared(t.Op.Operand(i).Type))
	}
	s.instance(s.con("operation", got...), s.con("operation", want...))
}

func (c *checker) declared(t types.Type) *typ {
	if c.erased[t] == nil {
		c.erased[t] = c.intern(types.Erase(t))
	}
	return c.erased[t]
}

// instance returns the substitution that makes a simple type of a scheme.
func (c *checker) instance(t, scheme *typ) types.Substitution {
	c.require(t.simple && scheme.simple, "the types should be simple")
	if t == scheme {
		return nil
	}
	witness := c.follows(judgement{typ: t}, judgement{typ: scheme}, nil)
	c.require(witness != nil, "%s is no instance of %s", t, scheme)
	return witness
}

func (s *step) each(want *typ, t core.Term) { s.equal(s.premise(t), want) }

// annotated checks T-Ann: the premise's type becomes the stated one by adding
// members to its domains. A stated intersection takes a premise for each member, or
// one for all if the term is not a value. The conclusion then has them all (T-Gen),
// or one that T-Top checks (T-Pick).
func (s *step) annotated(t *core.Annotated) {
	written := types.Members(types.Erase(t.Type.Type))
	if len(written) == 1 {
		s.by("T-Ann")
		s.states(t.Type, s.typ)
		s.below(s.premise(t.Term), s.typ)
		return
	}
	var got *typ
	for i, member := range written {
		if i == 0 || !s.expansive(t.Term) {
			got = s.premise(t.Term)
		}
		want, _ := s.annotation(member, true)
		s.below(got, want)
	}
	stated, held := s.annotation(t.Type.Type, true)
	if s.node.Rule == "T-Gen" {
		s.equal(s.typ, stated)
	} else {
		s.pick(t.Type.Type.String(), meaning{judgement: judgement{typ: stated}, held: held})
	}
}

// below requires that got becomes want by adding members to its domains.
func (s *step) below(got, want *typ) {
	for ; got != want && got.form == arrow && want.form == arrow; got, want = got.parts[1], want.parts[1] {
		for _, m := range got.parts[0].members() {
			s.require(want.parts[0].has(m), "the annotation's domain lacks %s", m)
		}
	}
	s.equal(got, want)
}

// pick is T-Pick: an overloaded term is used like a parameter.
func (s *step) pick(name string, options meaning) {
	s.by("T-Pick")
	s.require(s.typ.simple, "the type should be simple")
	known, seen := s.picks[pickPrefix+name]
	s.require(!seen || known.typ == options.typ, "two overloaded terms are both called %s", name)
	s.picks[pickPrefix+name], s.joined[need{pickPrefix + name, s.typ}] = options, true
}

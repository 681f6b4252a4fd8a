// The rules for the terms that bind no name.

package declarative

import (
	"slices"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// check returns the conclusion of d, which must be a derivation for t.
func (c *checker) check(d *term.Derivation, t term.Term) judgement {
	s := c.begin(d, t)
	c.Enter()
	switch t := t.(type) {
	case *term.Var:
		s.variable(t.Name)
	case *term.Lambda:
		s.lambda(t)
	case *term.App:
		s.application(t)
	case *term.Let:
		s.let(t)
	case *term.Match:
		s.match(t)
	case *term.Function:
		// T-Function: the patterns fit a simple domain, and the bodies have the result type.
		s.by("T-Function")
		s.require(s.typ.simple && s.typ.form == arrow, "the type should be a simple arrow")
		s.cases(t.Cases, s.typ.parts[0], s.variables(s.typ.parts[0]), s.typ.parts[1])
	case *term.Seq:
		// T-Seq: the first term has any type, and the second gives the result.
		s.by("T-Seq")
		s.premise(t.First)
		s.equal(s.premise(t.Second), s.typ)
	case *term.Annotated:
		s.annotated(t)
	default:
		s.require(s.typ.simple, "the type should be simple")
		s.constant(t)
	}
	c.Leave()
	return s.end()
}

// application is T-App: the argument has a premise for each member of the domain.
func (s *step) application(t *term.App) {
	s.by("T-App")
	function := s.premise(t.Func)
	s.require(function.form == arrow, "the function has the type %s", function)
	arguments := []*typ{s.premise(t.Arg)}
	for s.next() != nil {
		arguments = append(arguments, s.premise(t.Arg))
	}
	s.equal(s.intersect(arguments), function.parts[0])
	s.equal(s.typ, function.parts[1])
}

// constant checks the forms that act as constants at simple types.
func (s *step) constant(t term.Term) {
	boolean, unit := s.con("bool"), s.con("unit")
	switch t := t.(type) {
	case *term.If:
		s.by("T-If")
		s.each(boolean, t.Cond)
		if s.each(s.typ, t.Then); t.Else != nil {
			s.each(s.typ, t.Else)
		} else {
			s.equal(s.typ, unit)
		}
	case *term.And:
		s.logic(t.Left, t.Right)
	case *term.Or:
		s.logic(t.Left, t.Right)
	case *term.Assert:
		s.by("T-Assert")
		s.each(boolean, t.Cond)
		if literal, ok := t.Cond.(*term.Bool); !ok || literal.Value {
			s.equal(s.typ, unit)
		}
	case *term.Tuple:
		s.data(t.Elems, s.arguments(s.typ, types.TupleName, len(t.Elems)))
	case *term.List:
		s.data(t.Elems, slices.Repeat(s.arguments(s.typ, types.ListName, 1), len(t.Elems)))
	case *term.Construct:
		s.data(t.Args, s.fields(s.typ, t.Name))
	default:
		s.by("T-Con")
		s.equal(s.typ, s.literal(t))
	}
}

func (s *step) each(want *typ, ts ...term.Term) {
	for _, t := range ts {
		s.equal(s.premise(t), want)
	}
}

func (s *step) logic(left, right term.Term) {
	s.by("T-Logic")
	s.equal(s.typ, s.con("bool"))
	s.each(s.typ, left, right)
}

func (s *step) data(parts []term.Term, typs []*typ) {
	s.by("T-Data")
	for i, part := range parts {
		s.each(typs[i], part)
	}
}

func (c *checker) literal(n term.Node) *typ {
	switch n.(type) {
	case *term.Int:
		return c.con("int")
	case *term.Bool:
		return c.con("bool")
	case *term.String:
		return c.con("string")
	}
	return c.con("unit")
}

// arguments returns those of t, which must be the named type constructor.
func (c *checker) arguments(t *typ, name string, count int) []*typ {
	c.require(t.form == constructed && t.name == name && len(t.parts) == count, "%s is the wrong kind of type for this data", t)
	return t.parts
}

// fields returns the types from which the named data constructor builds t.
func (c *checker) fields(t *typ, name string) []*typ {
	declared, _ := c.env.Constructor(name)
	witness := c.follows(judgement{typ: t}, judgement{typ: c.intern(types.Erase(declared.Result))}, nil)
	c.require(witness != nil, "the constructor %s cannot build %s", name, t)
	fields := make([]*typ, len(declared.Args))
	for i, arg := range declared.Args {
		fields[i] = c.intern(witness.Apply(c.intern(types.Erase(arg)).value))
		c.require(fields[i].simple, "the constructor %s takes a type that is not simple", name)
	}
	return fields
}

// annotated checks T-Ann: the premise's type becomes the stated one by adding
// members to its domains. A stated intersection takes a premise for each member.
// The conclusion then has them all (T-Gen), or one that T-Top checks (T-Pick).
func (s *step) annotated(t *term.Annotated) {
	stated, written := s.annotation(t.Type), types.Members(types.Erase(t.Type))
	for _, member := range written {
		got, want := s.premise(t.Term), s.annotation(member)
		for ; got != want && got.form == arrow && want.form == arrow; got, want = got.parts[1], want.parts[1] {
			for _, m := range got.parts[0].members() {
				s.require(want.parts[0].has(m), "the annotation's domain lacks %s", m)
			}
		}
		s.equal(got, want)
	}
	switch {
	case len(written) == 1:
		s.by("T-Ann")
		s.equal(s.typ, stated)
	case s.node.Rule == "T-Gen":
		s.equal(s.typ, stated)
	default:
		s.pick(t.Type.String(), meaning{judgement: judgement{typ: stated}, held: s.variables(stated)})
	}
}

// pick is T-Pick: an overloaded term is used like a parameter.
func (s *step) pick(name string, options meaning) {
	s.by("T-Pick")
	s.require(s.typ.simple, "the type should be simple")
	known, seen := s.picks[pickPrefix+name]
	s.require(!seen || known.typ == options.typ, "two overloaded terms are both called %s", name)
	s.picks[pickPrefix+name], s.joined[need{pickPrefix + name, s.typ}] = options, true
}

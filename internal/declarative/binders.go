// The rules for names, functions and patterns.

package declarative

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/types"
)

// A meaning says how a name in scope may be used.
type meaning struct {
	binder    *core.Binder // nil for _
	rule      string       // the one for a use
	judgement              // of which a use is an instance, unless it is a parameter
	held      []*typ       // the variables that such an instance leaves alone
	key       string       // a parameter's name in contexts
	used      *bool        // shared by the names of one value

	recursive bool   // it is a parameter of its own definition
	selfUses  []*typ // its uses there by T-Self
}

// meaningOf returns that of a name, the first time that one from outside is used.
func (s *step) meaningOf(b *core.Binder) *meaning {
	switch {
	case s.scope[b] != nil:
	case b.Kind == core.Free:
		s.require(s.free[b.Name] != nil, "%s is not in the root's context", b.Name)
		s.scope[b] = &meaning{rule: "T-Var", key: b.Name}
	case b.Kind > core.External:
		s.scope[b] = &meaning{rule: "T-Con", judgement: s.read(types.Typing{Type: types.Erase(b.Scheme.Type)})}
	default:
		s.require(len(s.given[b.Name]) > 0, "no T-Given has the typing of %s", b.Name)
		s.scope[b], s.given[b.Name] = s.given[b.Name][0], s.given[b.Name][1:]
	}
	return s.scope[b]
}

func (s *step) variable(b *core.Binder) {
	switch m := s.meaningOf(b); {
	case m.recursive && s.node.Rule == "T-Self":
		// T-Self: T-Rec checks this use, which needs nothing.
		m.selfUses = append(m.selfUses, s.typ)
	case m.rule == "T-Var":
		// T-Var: x : T |- x : T, for a simple T.
		s.by(m.rule)
		s.joined[need{m.key, s.typ}] = true
	case m.typ.form == intersection && m.used == nil:
		s.pick(b.Name, *m)
	default:
		// T-Con, T-Part, T-Use: an instance of a primitive's scheme, of the type of
		// a pattern's name, or of the whole typing of a definition.
		s.by(m.rule)
		s.require(s.typ.rank2 && s.follows(s.judgement, m.judgement, m.held) != nil, "this is no instance of the typing of %s", b.Name)
		if m.rule == "T-Use" {
			s.joined = s.needs
		}
		if m.used != nil {
			*m.used = true
		}
	}
}

// within checks something with names in scope. The variables that they hold are
// fixed for as long, so no let inside can rename them.
func (s *step) within(names []*meaning, check func()) {
	for _, m := range names {
		if m.rule == "T-Var" && m.binder != nil {
			s.nameParameter(m)
		}
		s.scope[m.binder] = m
		s.fix(m.held, +1)
	}
	check()
	for _, m := range names {
		if m.key != "" {
			s.parameters[m.binder.Written()]--
			delete(s.keys, m.key)
		}
		s.fix(m.held, -1)
	}
}

func (s *step) nameParameter(m *meaning) {
	m.key = m.binder.Written()
	s.parameters[m.key]++
	number := s.parameters[m.key]
	if s.free[m.key] != nil {
		number++
	}
	if number > 1 {
		m.key += "#" + strconv.Itoa(number)
	}
	s.require(!s.keys[m.key] && s.free[m.key] == nil && !strings.HasPrefix(m.key, pickPrefix), "two names are both written %s", m.key)
	s.keys[m.key] = true
}

// discharge takes a parameter out of a context, and returns its members.
func discharge(needs map[need]bool, parameter *meaning) (members []*typ) {
	for n := range needs {
		if n.name == parameter.key && parameter.binder != nil {
			members = append(members, n.typ)
			delete(needs, n)
		}
	}
	return members
}

// held returns the variables of ts that are fixed, or that occur in the context.
func (s *step) held(context []*typ, ts ...*typ) []*typ {
	inContext := s.variables(context...)
	s.fix(inContext, +1)
	defer s.fix(inContext, -1)
	return slices.DeleteFunc(s.variables(ts...), func(v *typ) bool { return s.fixed[v] == 0 })
}

func (s *step) lambda(t *core.Lambda) {
	s.require(s.typ.form == arrow, "the type should be an arrow")
	domain, c := s.typ.parts[0], t.Cases[0]
	if t.ByCases {
		// T-Function: the patterns fit a simple domain, and the bodies have the result type.
		s.cases(t.Cases, domain, s.variables(domain), s.typ.parts[1])
		return
	}
	var stated *typ
	param := c.Pattern
	if p, ok := param.(*core.AnnotatedPattern); ok && len(types.Members(types.Erase(p.Type.Type))) > 1 {
		stated, _ = s.annotation(p.Type.Type, true)
		param = p.Pattern
	}
	body := func() { s.each(s.typ.parts[1], c.Body) }
	name, plain := core.Plain(param)
	if !plain {
		// T-AbsP: the pattern fits a simple domain.
		s.by("T-AbsP")
		s.within(s.matching(c.Pattern, c.Binders, domain, s.variables(domain)), body)
		return
	}
	parameter := &meaning{rule: "T-Var", binder: name}
	s.within([]*meaning{parameter}, body)
	uses := discharge(s.joined, parameter)
	if uses != nil {
		s.equal(domain, s.intersect(uses))
	}
	switch {
	case stated != nil:
		// T-Abs: the domain has some members of the annotation.
		s.by("T-Abs:")
		for _, m := range domain.members() {
			s.require(stated.has(m), "the annotation lacks %s", m)
		}
	case uses != nil:
		// T-AbsI: the domain is what the body needs of the parameter.
		s.by("T-AbsI")
	default:
		// T-AbsK: the body needs nothing of it, so any domain will do.
		s.by("T-AbsK")
	}
}

// match is T-Match: the patterns fit the subject's simple type, and their names are
// generalised over its variables that are not fixed, in its context, or restricted.
func (s *step) match(t core.Term, cases []*core.Case) {
	subject := s.aside(t)
	maps.Copy(s.joined, subject.needs)
	s.cases(cases, subject.typ, s.held(append(subject.context(), s.restricted(t, subject)...), subject.typ), s.typ)
}

// handle is T-Handle: the body is matched, or else has the result's type, and the
// handlers are cases on an exception.
func (s *step) handle(t *core.Handle) {
	if len(t.Returns) == 0 {
		s.each(s.typ, t.Body)
	} else {
		s.match(t.Body, t.Returns)
	}
	s.cases(t.Handlers, s.intern(t.Exception), nil, s.typ)
}

func (s *step) cases(cases []*core.Case, subject *typ, held []*typ, result *typ) {
	s.require(result.simple, "the branches should have a simple type")
	for _, c := range cases {
		s.within(s.matching(c.Pattern, c.Binders, subject, held), func() {
			if c.Guard != nil {
				s.each(s.con("bool"), c.Guard)
			}
			s.each(result, c.Body)
		})
	}
}

// matching returns the names of a pattern that fits a simple type.
func (s *step) matching(p core.Pattern, binders []*core.Binder, t *typ, held []*typ) (names []*meaning) {
	s.require(t.simple, "a pattern is matched against %s, which is not simple", t)
	bound := map[*core.Binder]*typ{}
	s.pattern(p, t, bound)
	for _, b := range binders {
		s.Spend(len(held))
		names = append(names, &meaning{rule: "T-Part", binder: b, judgement: judgement{typ: bound[b]}, held: held})
	}
	return names
}

func (s *step) pattern(p core.Pattern, t *typ, bound map[*core.Binder]*typ) {
	s.Enter()
	switch p := p.(type) {
	case *core.NamePattern:
		if b := p.Binder; b != nil {
			s.require(bound[b] == nil || bound[b] == t, "the sides of a pattern give %s different types", b.Name)
			bound[b] = t
		}
		if p.Pattern != nil {
			s.pattern(p.Pattern, t, bound)
		}
	case *core.AnnotatedPattern:
		s.states(p.Type, t)
		s.pattern(p.Pattern, t, bound)
	case *core.OrPattern:
		s.pattern(p.Left, t, bound)
		s.pattern(p.Right, t, bound)
	case *core.OpPattern:
		witness := s.instance(t, s.declared(p.Op.Result))
		for i, part := range p.Args {
			operand := s.intern(witness.Apply(s.declared(p.Op.Operand(i).Type).value))
			s.require(operand.simple, "a part of the pattern has the type %s, which is not simple", operand)
			s.pattern(part, operand, bound)
		}
	default:
		budget.Abort(core.Unknown(p))
	}
	s.Leave()
}

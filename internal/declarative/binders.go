// The rules for names, and for the terms that bind them.

package declarative

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A meaning says how a name in scope may be used.
type meaning struct {
	rule      string // the one for a use
	judgement        // of which a use is an instance, unless it is a parameter
	held      []*typ // the variables that such an instance leaves alone
	key       string // a parameter's name in contexts
	used      *bool  // shared by the names of one value

	name       string
	hidden     *meaning
	parameters int // of this name, among it and those that it hides
}

func (s *step) variable(name string) {
	m := s.scope[name]
	if primitive := s.env.Primitive(name); m == nil && primitive != nil {
		m = &meaning{rule: "T-Con", judgement: s.read(types.Typing{Type: types.Erase(primitive)})}
	} else if m == nil {
		s.require(s.free[name] != nil, "%s is not in the root's context", name)
		m = &meaning{rule: "T-Var", key: name}
	}
	if m.rule == "T-Var" {
		// T-Var: x : T |- x : T, for a simple T.
		s.by(m.rule)
		s.joined[need{m.key, s.typ}] = true
		return
	}
	if m.typ.form == intersection && m.used == nil {
		s.pick(name, *m)
		return
	}
	// T-Con, T-Part, T-Use: an instance of a primitive's scheme, of the type of
	// a pattern's name, or of the whole typing of a definition.
	s.by(m.rule)
	s.require(s.typ.rank2 && s.follows(s.judgement, m.judgement, m.held) != nil, "this is no instance of the typing of %s", name)
	if m.rule == "T-Use" {
		s.joined = s.needs
	}
	if m.used != nil {
		*m.used = true
	}
}

// within checks something with names in scope. The variables that they hold are
// fixed for as long, so no let inside can rename them.
func (s *step) within(names []*meaning, check func()) {
	for _, m := range names {
		if m.hidden = s.scope[m.name]; m.hidden != nil {
			m.parameters = m.hidden.parameters
		}
		if m.rule == "T-Var" {
			s.nameParameter(m)
		}
		s.scope[m.name] = m
		s.fix(m.held, +1)
	}
	check()
	for _, m := range slices.Backward(names) {
		s.scope[m.name] = m.hidden
		s.fix(m.held, -1)
		delete(s.keys, m.key)
	}
}

func (s *step) nameParameter(m *meaning) {
	m.parameters++
	number := m.parameters
	if s.free[m.name] != nil {
		number++
	}
	if m.key = m.name; number > 1 {
		m.key += "#" + strconv.Itoa(number)
	}
	s.require(!s.keys[m.key] && s.free[m.key] == nil && !strings.HasPrefix(m.key, pickPrefix), "two names are both written %s", m.key)
	s.keys[m.key] = true
}

// discharge takes a parameter out of a context, and returns its members.
func discharge(needs map[need]bool, parameter *meaning) (members []*typ) {
	for n := range needs {
		if n.name == parameter.key {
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

// plain returns the name that p is, which for _ is empty.
func plain(p term.Pattern) (name string, ok bool) {
	switch p := p.(type) {
	case *term.VarPattern:
		return p.Name, true
	case *term.WildPattern:
		return "", true
	}
	return "", false
}

func (s *step) lambda(t *term.Lambda) {
	s.require(s.typ.form == arrow, "the type should be an arrow")
	domain, param := s.typ.parts[0], t.Param
	var stated *typ
	if p, ok := param.(*term.AnnotatedPattern); ok && len(types.Members(types.Erase(p.Type))) > 1 {
		stated, param = s.annotation(p.Type), p.Pattern
	}
	body := func() { s.each(s.typ.parts[1], t.Body) }
	name, isPlain := plain(param)
	if !isPlain {
		// T-AbsP: the pattern fits a simple domain.
		s.by("T-AbsP")
		s.within(s.matching(t.Param, domain, s.variables(domain)), body)
		return
	}
	parameter := &meaning{rule: "T-Var", name: name}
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

// match is T-Match: the patterns fit the subject's simple type, and their names
// are generalised over its variables that are neither fixed nor in its context.
func (s *step) match(t *term.Match) {
	s.by("T-Match")
	subject := s.aside(t.Subject)
	maps.Copy(s.joined, subject.needs)
	s.cases(t.Cases, subject.typ, s.held(subject.context(), subject.typ), s.typ)
}

func (s *step) cases(cases []*term.Case, subject *typ, held []*typ, result *typ) {
	s.require(result.simple, "the branches should have a simple type")
	for _, c := range cases {
		s.within(s.matching(c.Pattern, subject, held), func() {
			if c.Guard != nil {
				s.each(s.con("bool"), c.Guard)
			}
			s.each(result, c.Body)
		})
	}
}

// matching returns the names of a pattern that fits a simple type.
func (s *step) matching(p term.Pattern, t *typ, held []*typ) (names []*meaning) {
	s.require(t.simple, "a pattern is matched against %s, which is not simple", t)
	bound := map[string]*typ{}
	s.pattern(p, t, bound)
	for _, name := range slices.Sorted(maps.Keys(bound)) {
		s.Spend(len(held))
		names = append(names, &meaning{rule: "T-Part", name: name, judgement: judgement{typ: bound[name]}, held: held})
	}
	return names
}

func (s *step) pattern(p term.Pattern, t *typ, bound map[string]*typ) {
	var (
		parts []term.Pattern
		typs  []*typ
	)
	bind := func(name string) {
		s.require(bound[name] == nil || bound[name] == t, "the sides of a pattern give %s different types", name)
		bound[name] = t
	}
	switch p := p.(type) {
	case *term.WildPattern:
	case *term.VarPattern:
		bind(p.Name)
	case *term.AliasPattern:
		bind(p.Name)
		parts, typs = []term.Pattern{p.Pattern}, []*typ{t}
	case *term.AnnotatedPattern:
		s.equal(t, s.annotation(p.Type))
		parts, typs = []term.Pattern{p.Pattern}, []*typ{t}
	case *term.OrPattern:
		parts, typs = []term.Pattern{p.Left, p.Right}, []*typ{t, t}
	case *term.TuplePattern:
		parts, typs = p.Elems, s.arguments(t, types.TupleName, len(p.Elems))
	case *term.ListPattern:
		parts, typs = p.Elems, slices.Repeat(s.arguments(t, types.ListName, 1), len(p.Elems))
	case *term.ConstructPattern:
		parts, typs = p.Args, s.fields(t, p.Name)
	default:
		s.equal(t, s.literal(p))
	}
	s.Enter()
	for i, part := range parts {
		s.pattern(part, typs[i], bound)
	}
	s.Leave()
}

// A value is what a let gives one name, or a recursive group of them.
type value struct {
	needs map[need]bool
	used  bool
}

func (s *step) define(name string, v *value, t *typ) *meaning {
	j := judgement{v.needs, t}
	return &meaning{rule: "T-Use", name: name, judgement: j, held: s.held(nil, append(j.context(), t)...), used: &v.used}
}

// let is T-Let and T-Rec: a premise for each binding, and one for the body. The
// context of a name's value is joined only if no use has brought in an instance.
// A pattern is treated as T-Match does.
func (s *step) let(t *term.Let) {
	var (
		names  []*meaning
		values []*value
	)
	if t.Rec {
		s.by("T-Rec")
		values = []*value{{needs: map[need]bool{}}}
		names = s.recursive(t.Bindings, values[0])
	} else {
		s.by("T-Let")
		for _, b := range t.Bindings {
			j := s.aside(s.valueOf(b))
			v := &value{needs: j.needs}
			if name, isPlain := plain(bare(b.Pattern)); isPlain {
				names = append(names, s.define(name, v, j.typ))
			} else {
				names = append(names, s.matching(b.Pattern, j.typ, s.held(j.context(), j.typ))...)
			}
			values = append(values, v)
		}
	}
	s.within(names, func() { s.each(s.typ, t.Body) })
	for _, v := range values {
		if !v.used {
			maps.Copy(s.joined, v.needs)
		}
	}
}

// recursive is Jim's rule: the names are parameters of the values, and each of
// their uses is an instance of its value's type that leaves the context alone.
func (s *step) recursive(bindings []*term.Binding, group *value) (names []*meaning) {
	parameters, typs := make([]*meaning, len(bindings)), make([]*typ, len(bindings))
	for i, b := range bindings {
		name, _ := plain(bare(b.Pattern))
		parameters[i] = &meaning{rule: "T-Var", name: name}
	}
	s.within(parameters, func() {
		for i, b := range bindings {
			j := s.aside(s.valueOf(b))
			maps.Copy(group.needs, j.needs)
			typs[i] = j.typ
		}
	})
	context := judgement{needs: group.needs}.context()
	for i, p := range parameters {
		held := s.held(context, typs[i])
		for _, use := range discharge(group.needs, p) {
			s.require(s.follows(judgement{typ: use}, judgement{typ: typs[i]}, held) != nil, "a recursive use of %s is no instance of %s", p.name, typs[i])
		}
	}
	for i, p := range parameters {
		names = append(names, s.define(p.name, group, typs[i]))
	}
	return names
}

// bare returns p without the annotations around it.
func bare(p term.Pattern) term.Pattern {
	for a, ok := p.(*term.AnnotatedPattern); ok; a, ok = p.(*term.AnnotatedPattern) {
		p = a.Pattern
	}
	return p
}

// valueOf returns the term that the next premise must be about: the binding's
// value, under any annotations that its name has.
func (s *step) valueOf(b *term.Binding) term.Term {
	name := bare(b.Pattern)
	if _, isPlain := plain(name); !isPlain || name == b.Pattern || s.next() == nil {
		return b.Value
	}
	var annotations []types.Type
	for p := b.Pattern; p != name; p = p.(*term.AnnotatedPattern).Pattern {
		annotations = append(annotations, p.(*term.AnnotatedPattern).Type)
	}
	t := s.next().Term
	for _, want := range slices.Backward(annotations) {
		a, ok := t.(*term.Annotated)
		s.require(ok && a != nil && isNode(a.Type) && a.Type == want, "a value lacks the annotation of its name")
		t = a.Term
	}
	s.require(isNode(t) && t == b.Value, "a premise is about another term")
	return s.next().Term
}

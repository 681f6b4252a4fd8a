// The checker's rules for patterns: a name stands for its part of the subject's
// type, and every part of dyn is dyn.

package gradual

import (
	"github.com/meettypes/meet/gradual/internal/form"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// cases checks the guards and bodies, which are the premises from the given one on.
func (k *checker) cases(rule string, first int, cases []*term.Case, subject, result types.Type) {
	count := first + len(cases)
	for _, c := range cases {
		if c.Guard != nil {
			count++
		}
	}
	rest := k.premises(rule, count)[first:]
	for _, c := range cases {
		k.with(k.patterns(c.Pattern, subject), func() {
			if c.Guard != nil {
				k.expect(rest[0], c.Guard, types.Bool())
				rest = rest[1:]
			}
			k.expect(rest[0], c.Body, result)
			rest = rest[1:]
		})
	}
}

// patterns returns what p assumes of its names, given a value of type t.
func (k *checker) patterns(p term.Pattern, t types.Type) map[string]*assumption {
	m := &matching{checker: k, parts: map[string][]types.Type{}, annotated: map[string]bool{}}
	m.pattern(p, t)
	names := map[string]*assumption{}
	for name, parts := range m.parts {
		names[name] = &assumption{parts: new(k.generalise(&types.Con{Name: types.TupleName, Args: parts}))}
	}
	for _, v := range term.BoundNames(p) {
		if parts := m.parts[v.Name]; m.annotated[v.Name] && len(parts) == 1 {
			names[v.Name] = k.assume(parts[0])
		}
	}
	return names
}

type matching struct {
	*checker
	parts     map[string][]types.Type // one for each side of an or-pattern
	annotated map[string]bool
}

func (m *matching) pattern(p term.Pattern, t types.Type) {
	m.Spend(1)
	each := func(patterns []term.Pattern, parts []types.Type) {
		for i, p := range patterns {
			m.pattern(p, parts[min(i, len(parts)-1)])
		}
	}
	switch p := p.(type) {
	case *term.WildPattern:
	case *term.VarPattern:
		m.parts[p.Name] = append(m.parts[p.Name], t)
	case *term.AliasPattern:
		m.parts[p.Name] = append(m.parts[p.Name], t)
		m.pattern(p.Pattern, t)
	case *term.TuplePattern:
		each(p.Elems, m.checker.parts(t, tupleOf(len(p.Elems))))
	case *term.ListPattern:
		each(p.Elems, m.checker.parts(t, types.List(nil)))
	case *term.ConstructPattern:
		each(p.Args, m.fields(p.Name, t, p))
	case *term.OrPattern:
		each([]term.Pattern{p.Left, p.Right}, []types.Type{t})
	case *term.AnnotatedPattern:
		want := m.annotation(p.Type, p)
		m.require(m.fits(t, want), "%s is not a consistent subtype of %s", t, want)
		if form.Simple(form.Clean(p.Type, p)) {
			t = want
			if v, ok := p.Pattern.(*term.VarPattern); ok {
				m.annotated[v.Name] = true
			}
		}
		m.pattern(p.Pattern, t)
	default:
		m.require(m.fits(t, form.Literal(p)), "%s is not a consistent subtype of %s", t, form.Literal(p))
	}
}

// fields returns the types of a constructor's arguments when its result is t.
func (k *checker) fields(name string, t types.Type, at term.Node) []types.Type {
	c, s := form.Constructor(k.env, name, at), types.Substitution{}
	var read func(result, t types.Type)
	read = func(result, t types.Type) {
		v, isVar := result.(*types.Var)
		switch {
		case !isVar:
			for i, part := range k.parts(types.Members(t)[0], result) {
				read(form.Parts(result)[i], part)
			}
		case s[*v] == nil:
			s[*v] = types.Members(t)[0]
		}
	}
	read(c.Result, t)
	k.require(k.fits(t, s.Apply(c.Result)), "%s is not a type of %s", t, name)
	fields := make([]types.Type, len(c.Args))
	for i, arg := range c.Args {
		fields[i] = s.Apply(arg)
	}
	return fields
}

// The checker's rules for patterns: a name stands for its part of the subject's
// type, and every part of dyn is dyn.

package gradual

import (
	"github.com/meettypes/meet/gradual/internal/written"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A matched is the type of a value that patterns look at, with the variables that
// the value restriction keeps from being generalised.
type matched struct {
	typ  types.Type
	kept map[types.Var]bool
}

func (k *checker) scrutinise(d *term.Derivation, t core.Term) matched {
	m := matched{typ: k.check(d, t)}
	if k.restricted(t) {
		m.kept = stored(k.Budget, k.program, m.typ)
	}
	return m
}

// stored returns the variables of t that have a place that is not covariant.
func stored(b *budget.Budget, p *core.Program, t types.Type) map[types.Var]bool {
	var places []types.Type
	for pending := []types.Type{t}; len(pending) > 0; {
		t := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		con, isCon := t.(*types.Con)
		_, isArrow := t.(*types.Arrow)
		for i, part := range written.Parts(t) {
			b.Spend(1)
			if isArrow && i == 0 || isCon && !p.Covariant(con.Name, i) {
				places = append(places, part)
			} else {
				pending = append(pending, part)
			}
		}
	}
	vars := map[types.Var]bool{}
	for _, v := range types.FreeVars(places...) {
		vars[v] = true
	}
	return vars
}

func countPremises(cases []*core.Case) int {
	count := len(cases)
	for _, c := range cases {
		if c.Guard != nil {
			count++
		}
	}
	return count
}

// cases checks the guards and bodies, which are the first premises, and returns the others.
func (k *checker) cases(premises []*term.Derivation, cases []*core.Case, subject matched, result types.Type) []*term.Derivation {
	for _, c := range cases {
		k.with(k.patterns(c.Pattern, subject), func() {
			if c.Guard != nil {
				k.requireFit(k.check(premises[0], c.Guard), types.Bool())
				premises = premises[1:]
			}
			k.requireFit(k.check(premises[0], c.Body), result)
			premises = premises[1:]
		})
	}
	return premises
}

// patterns returns what p assumes of its names. A variable in G stands for dyn,
// whose uses casts check, so the value restriction does not keep it.
func (k *checker) patterns(p core.Pattern, subject matched) map[*core.Binder]*assumption {
	m := &matching{checker: k, parts: map[*core.Binder][]types.Type{}, annotated: map[*core.Binder]bool{}}
	m.pattern(p, subject.typ)
	names := map[*core.Binder]*assumption{}
	for name, parts := range m.parts {
		if m.annotated[name] && len(parts) == 1 {
			names[name] = k.assume(parts[0])
			continue
		}
		names[name] = &assumption{parts: new(k.quantify(&types.Con{Name: types.TupleName, Args: parts}, func(v types.Var) bool {
			return k.inContext[v] == 0 && (!subject.kept[v] || k.gradual[v])
		}))}
	}
	return names
}

type matching struct {
	*checker
	parts     map[*core.Binder][]types.Type // one for each side of an or-pattern
	annotated map[*core.Binder]bool
}

func (m *matching) pattern(p core.Pattern, t types.Type) {
	m.Spend(1)
	switch p := p.(type) {
	case *core.NamePattern:
		if p.Binder != nil {
			m.parts[p.Binder] = append(m.parts[p.Binder], t)
		}
		if p.Pattern != nil {
			m.pattern(p.Pattern, t)
		}
	case *core.OrPattern:
		m.pattern(p.Left, t)
		m.pattern(p.Right, t)
	case *core.AnnotatedPattern:
		m.annotatedPattern(p, t)
	case *core.OpPattern:
		s, result := types.Substitution{}, written.Result(p.Op, p.Source)
		m.read(s, result, t)
		m.requireFit(t, s.Apply(result))
		for i, arg := range p.Args {
			m.pattern(arg, s.Apply(written.Field(p, i)))
		}
	default:
		budget.Abort(core.Unknown(p))
	}
}

func (m *matching) annotatedPattern(p *core.AnnotatedPattern, t types.Type) {
	want := m.annotation(p.Type)
	m.requireFit(t, loosen(want))
	if !written.Simple(written.Clean(p.Type.Type, p.Source)) {
		m.pattern(p.Pattern, t)
		return
	}
	wildcards := types.Substitution{}
	written.Read(want, t, func(v types.Var, part types.Type) {
		if core.Wildcard(v) && wildcards[v] == nil {
			wildcards[v] = part
		}
	})
	if name, _ := core.Plain(p.Pattern); name != nil && !written.HasWildcard(want) {
		m.annotated[name] = true
	}
	want = wildcards.Apply(want)
	m.requireFit(t, want)
	m.pattern(p.Pattern, want)
}

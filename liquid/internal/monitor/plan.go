// The core knows what each written type means, but the evaluator runs the surface
// tree. So a walk over the core first plans the checks, by surface node.

package monitor

import (
	"maps"
	"slices"
	"strconv"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A site is a place where a value is checked against a written type.
type site struct {
	*core.Annotation
	index int
	name  string // of the top-level value, if it is one
	// locals are the names in the predicates whose values the program passes.
	locals []string
	// foreign is set for an external or a host's primitive, which the outside gives.
	// If it is implemented, its results are real, and what cannot be tested is trusted.
	foreign, implemented bool
	// untested is set where the value cannot be had, and fixed where it cannot be
	// replaced by a wrapped one.
	untested, fixed bool
	// variable holds the value, at a site that is checked after a pattern has matched.
	variable string
}

type plan struct {
	*budget.Budget
	*Monitor
	// terms has the checks of a term's value, and patterns those that follow the
	// match of a whole pattern. A pattern in aliases is given a name for them.
	terms, patterns map[term.Node][]*site
	aliases         map[term.Node]string
	// parameters are the whole patterns of the functions that are in guards.
	parameters, guards map[term.Node]bool
	// A checked function is no lambda, so in a let rec it is delayed, as the result
	// of one. The uses inside its group are forced.
	delayed map[term.Node]string
	forced  map[term.Node]bool
	// after has the definitions that follow a declaration, and replaced those that
	// stand for one.
	after    map[term.Decl][]term.Decl
	replaced map[term.Decl]bool
	hosts    map[*core.Binder]*site
	// mentioned has the top-level names that predicates use, in order.
	mentioned   []*core.Binder
	isMentioned map[*core.Binder]bool
}

func newPlan(b *budget.Budget, m *Monitor) *plan {
	p := &plan{
		Budget: b, Monitor: m, terms: map[term.Node][]*site{}, patterns: map[term.Node][]*site{}, aliases: map[term.Node]string{},
		parameters: map[term.Node]bool{}, guards: map[term.Node]bool{}, delayed: map[term.Node]string{}, forced: map[term.Node]bool{},
		after: map[term.Decl][]term.Decl{}, replaced: map[term.Decl]bool{}, hosts: map[*core.Binder]*site{}, isMentioned: map[*core.Binder]bool{},
	}
	p.mention(m.declared)
	var externals []*core.Decl
	owner := map[*core.Binder]term.Decl{}
	for _, d := range m.core.Decls {
		switch {
		case d.Library:
		case d.Binder != nil:
			externals, owner[d.Binder] = append(externals, d), d.Source
			p.mention(d.Binder.Scheme.Names)
		default:
			for _, b := range d.Bindings {
				p.walk(b.Value, b.Binders)
				for _, binder := range b.Binders {
					owner[binder] = d.Source
				}
			}
			p.bindings(d.Rec, d.Bindings)
		}
	}
	for _, d := range externals {
		p.external(d)
	}
	for _, b := range p.mentioned {
		p.store(b, owner[b])
	}
	return p
}

func (p *plan) mention(names map[string]*core.Binder) {
	for _, name := range slices.Sorted(maps.Keys(names)) {
		if b := names[name]; b.Kind != core.Local && !p.isMentioned[b] {
			p.isMentioned[b], p.mentioned = true, append(p.mentioned, b)
		}
	}
}

// site returns a new site. The names of bound are in scope there, though they are
// not where the type is written.
func (p *plan) site(a *core.Annotation, bound []*core.Binder) *site {
	s := &site{Annotation: a, index: len(p.sites)}
	p.sites = append(p.sites, s)
	p.mention(a.Names)
	p.Spend(len(a.Names) * (1 + len(bound)))
	for _, name := range slices.Sorted(maps.Keys(a.Names)) {
		if slices.ContainsFunc(bound, func(b *core.Binder) bool { return b.Name == name }) {
			s.untested = true
		} else if a.Names[name].Kind == core.Local {
			s.locals = append(s.locals, name)
		}
	}
	for _, b := range bound {
		if a.Names[b.Name] == nil {
			s.locals = append(s.locals, b.Name)
		}
	}
	return s
}

func (p *plan) checkTerm(t core.Term, a *core.Annotation, name string) {
	if p.hasRefinement(a.Type) {
		s := p.site(a, nil)
		s.name = name
		p.terms[t.Base().Source] = append(p.terms[t.Base().Source], s)
	}
}

// walk plans the checks in the value of some top-level names.
func (p *plan) walk(value core.Term, owners []*core.Binder) {
	whole := map[core.Term]bool{value: true} // the terms whose types are part of the owners'
	core.Inspect(value, func(t core.Term) bool {
		p.Spend(1)
		switch t := t.(type) {
		case *core.Var:
			p.host(t)
		case *core.App:
		case *core.Lambda:
			if whole[t] {
				whole[t.Cases[0].Body] = len(t.Cases) == 1
			}
			p.guards[t.Source] = p.cases(t.Cases, true)
		case *core.Let:
			p.bindings(t.Rec, t.Bindings)
		case *core.Match:
			p.cases(t.Cases, false)
		case *core.Handle:
			p.cases(slices.Concat(t.Returns, t.Handlers), false)
		case *core.Annotated:
			p.checkTerm(t, t.Type, "")
			if whole[t] {
				whole[t.Term] = true
				p.permit(owners, t.Type)
			}
		case *core.Operation:
			p.operands(t)
		default:
			budget.Abort(core.Unknown(t))
		}
		return true
	})
}

// permit notes the exceptions that a type of some top-level names has in it.
func (p *plan) permit(binders []*core.Binder, a *core.Annotation) {
	someType(a.Type, func(t types.Type) bool {
		if r, ok := t.(*types.Raises); ok {
			for _, b := range binders {
				for _, name := range r.Exceptions {
					p.raises[b] = append(p.raises[b], shortName(name))
				}
			}
		}
		return false
	})
}

func (p *plan) host(v *core.Var) {
	if b := v.Binder; b.Kind == core.Host && p.hasRefinement(b.Scheme.Type) {
		if p.hosts[b] == nil {
			p.hosts[b] = p.site(b.Scheme, nil)
			p.hosts[b].name, p.hosts[b].foreign, p.hosts[b].implemented = b.Name, true, true
		}
		p.terms[v.Source] = append(p.terms[v.Source], p.hosts[b])
	}
}

// operands plans the checks of what is put in a declared type.
func (p *plan) operands(o *core.Operation) {
	if o.Op.Kind != core.Construct && o.Op.Data == nil {
		return
	}
	for i, arg := range o.Args {
		p.checkTerm(arg, &core.Annotation{Span: arg.Location(), Type: o.Op.Operand(i).Type}, "")
	}
}

// cases reports whether any of them has a check.
func (p *plan) cases(cases []*core.Case, parameters bool) (checked bool) {
	for _, c := range cases {
		whole := c.Pattern.Base().Source
		p.pattern(whole, c.Pattern, c.Binders, false)
		if len(p.patterns[whole]) > 0 {
			checked, p.parameters[whole] = true, parameters
		}
	}
	return checked
}

// pattern plans the checks of the annotations in a part of a whole pattern.
func (p *plan) pattern(whole term.Node, part core.Pattern, bound []*core.Binder, alternative bool) {
	p.Enter()
	defer p.Leave()
	switch part := part.(type) {
	case *core.NamePattern:
		if part.Pattern != nil {
			p.pattern(whole, part.Pattern, bound, alternative)
		}
	case *core.OrPattern:
		p.pattern(whole, part.Left, bound, true)
		p.pattern(whole, part.Right, bound, true)
	case *core.OpPattern:
		for _, arg := range part.Args {
			p.pattern(whole, arg, bound, alternative)
		}
	case *core.AnnotatedPattern:
		p.pattern(whole, part.Pattern, bound, alternative)
		if !p.hasRefinement(part.Type.Type) {
			return
		}
		s := p.site(part.Type, bound)
		p.patterns[whole] = append(p.patterns[whole], s)
		switch b, _ := core.Plain(core.Bare(part)); {
		case alternative:
			s.untested = true
		case b != nil:
			s.variable = writtenName(b)
		default:
			s.variable, s.fixed = hidden+strconv.Itoa(s.index), true
			p.aliases[part.Source] = s.variable
		}
	default:
		budget.Abort(core.Unknown(part))
	}
}

// writtenName returns a binder's name without the module that it is in.
func writtenName(b *core.Binder) string {
	switch at := b.At.(type) {
	case *term.VarPattern:
		return at.Name
	case *term.AliasPattern:
		return at.Name
	case *term.External:
		return at.Name
	}
	return b.Name
}

// bindings plans the checks of a let or a definition, apart from those in its values.
func (p *plan) bindings(rec bool, bindings []*core.Binding) {
	delayed := map[*core.Binder]bool{}
	for _, b := range bindings {
		whole, pattern := b.Pattern.Base().Source, b.Pattern
		named, plain := core.Plain(core.Bare(pattern))
		name := ""
		if named != nil {
			name = named.Name
		}
		for a, ok := pattern.(*core.AnnotatedPattern); ok; a, ok = pattern.(*core.AnnotatedPattern) {
			p.checkTerm(b.Value, a.Type, name)
			p.permit(b.Binders, a.Type)
			pattern = a.Pattern
		}
		p.pattern(whole, pattern, nil, false)
		for _, binder := range b.Binders {
			if len(binder.Signatures) == 0 {
				continue
			}
			signature := joined(binder.Signatures)
			p.permit([]*core.Binder{binder}, signature)
			switch {
			case !p.hasRefinement(signature.Type):
			case plain:
				p.checkTerm(b.Value, signature, name)
			default:
				s := p.site(signature, nil)
				s.name, s.variable = binder.Name, writtenName(binder)
				p.patterns[whole] = append(p.patterns[whole], s)
			}
		}
		if rec && named != nil && p.isCheckedFunction(b.Value, false) {
			delayed[named], p.delayed[whole] = true, writtenName(named)
		}
	}
	for i := 0; len(delayed) > 0 && i < len(bindings); i++ {
		core.Inspect(bindings[i].Value, func(t core.Term) bool {
			p.Spend(1)
			if v, ok := t.(*core.Var); ok && delayed[v.Binder] {
				p.forced[v.Source] = true
			}
			return true
		})
	}
}

// joined returns the intersection of a name's signatures. A name that means different
// things in them is left with no meaning, so that its predicates cannot be tested.
func joined(signatures []*core.Annotation) *core.Annotation {
	whole := &core.Annotation{Span: signatures[0].Span, Names: map[string]*core.Binder{}}
	var members []types.Type
	for _, s := range signatures {
		members = append(members, s.Type)
		maps.Copy(whole.Names, s.Names)
	}
	for _, s := range signatures {
		for name, b := range s.Names {
			if whole.Names[name] != b {
				delete(whole.Names, name)
			}
		}
	}
	whole.Type = types.Intersect(members...)
	return whole
}

// isCheckedFunction reports whether t is a lambda that will be inside a check or a guard.
func (p *plan) isCheckedFunction(t core.Term, checked bool) bool {
	checked = checked || len(p.terms[t.Base().Source]) > 0
	switch t := t.(type) {
	case *core.Annotated:
		return p.isCheckedFunction(t.Term, checked || p.hasRefinement(t.Type.Type))
	case *core.Lambda:
		return checked || slices.ContainsFunc(t.Cases, func(c *core.Case) bool { return refinedPattern(c.Pattern) })
	}
	return false
}

// refinedPattern reports whether a pattern has a refinement anywhere.
func refinedPattern(p core.Pattern) bool {
	switch p := p.(type) {
	case *core.NamePattern:
		return refinedPattern(p.Pattern)
	case *core.OrPattern:
		return refinedPattern(p.Left) || refinedPattern(p.Right)
	case *core.OpPattern:
		return slices.ContainsFunc(p.Args, refinedPattern)
	case *core.AnnotatedPattern:
		return Refined(p.Type.Type) || refinedPattern(p.Pattern)
	}
	return false
}

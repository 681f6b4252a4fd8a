package generate

// The rules Let and Gen.

import (
	"maps"
	"slices"

	"github.com/meettypes/meet/liquid/internal/fresh"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A Binder is a name that a let binds.
type Binder struct {
	Name string
	// Node is what has the name's shape, and Code is its value if the pattern
	// takes nothing apart.
	Node term.Node
	Code term.Term
	// Binding is a [*term.Binding] or a [*term.Expression].
	Binding term.Node
}

func binders(bindings []*term.Binding) []Binder {
	var all []Binder
	for _, b := range bindings {
		aliases := map[string]term.Node{}
		term.Inspect(b.Pattern, func(n term.Node) bool {
			if alias, ok := n.(*term.AliasPattern); ok {
				aliases[alias.Name] = alias
			}
			return true
		})
		for _, name := range term.BoundNames(b.Pattern) {
			binder := Binder{Name: name.Name, Node: name, Binding: b}
			if alias := aliases[name.Name]; alias != nil {
				binder.Node = alias
			}
			if fresh.Name(b.Pattern) == name.Name {
				binder.Code = b.Value
			}
			all = append(all, binder)
		}
	}
	return all
}

// A claim is that the names of a let have schemes. A nil scheme claims nothing.
type claim struct {
	names   []Binder
	schemes []*refine.Scheme
	// assumed is what recursive uses may assume, if that is not the schemes.
	assumed []*refine.Scheme
	kind    Kind
	written []types.Type // the signatures
}

// A definition is what makes a let a top-level one.
type definition struct {
	names      []Binder
	signatures map[string]*term.Signature
}

// let returns the scope after the bindings, and false if they never get values.
func (g *Generator) let(rec bool, bindings []*term.Binding, in frame, top *definition) (*refine.Scope, bool) {
	var names []Binder
	if top != nil {
		names = top.names
	} else {
		names = binders(bindings)
	}
	functions := &group{}
	var patterns []term.Pattern
	var values []term.Term
	for _, b := range bindings {
		if !rec || !isFunction(b.Value) {
			patterns, values = append(patterns, b.Pattern), append(values, b.Value)
			continue
		}
		p, fn := b.Pattern, b.Value
		for a, ok := p.(*term.AnnotatedPattern); ok; a, ok = p.(*term.AnnotatedPattern) {
			p, fn = a.Pattern, g.lessons.annotated(a, fn)
		}
		functions.names = append(functions.names, fresh.Name(p))
		functions.fns, functions.nodes = append(functions.fns, fn), append(functions.nodes, p)
	}
	vs, ok := g.operands(in, values...)
	if !ok {
		return nil, false
	}
	fits, scope := g.matchParts(smt.Bool(true), patterns, vs, in, in.scope)
	if !g.require(fits, Site{bindings[0].Pattern, scope}.duty(Exhaustive)) {
		return nil, false
	}
	functions.scope = scope
	for i, name := range functions.names {
		scope = scope.With(name, &recursive{group: functions, member: i, instance: in.instance})
	}
	if top != nil && len(top.signatures) > 0 {
		scope = g.generalize(g.signed(top, in), in.with(scope))
	}
	c := claim{names: names, kind: Inferred}
	switch {
	case top != nil && g.plan.Final:
		c.schemes, c.assumed = g.plan.Schemes, g.plan.Assumed
	case g.Paper && top == nil:
		c.schemes, c.kind = g.enumerate(names, in.with(scope)), SomeArm
	default:
		c.schemes = g.share(names, in.with(scope), top != nil)
	}
	g.step(refine.Step{Rule: refine.RuleLet, Schemes: c.schemes})
	return g.generalize(c, in.with(scope)), true
}

func isFunction(t term.Term) bool {
	switch t := t.(type) {
	case *term.Annotated:
		return isFunction(t.Term)
	case *term.Lambda, *term.Function:
		return true
	}
	return false
}

// signed returns the claim that a definition meets its signatures.
func (g *Generator) signed(top *definition, in frame) claim {
	c := claim{names: top.names, kind: Signature, schemes: make([]*refine.Scheme, len(top.names)), written: make([]types.Type, len(top.names))}
	rigid := map[string]string{}
	for i, name := range top.names {
		if s := top.signatures[name.Name]; s != nil {
			c.written[i] = s.Type
			c.schemes[i] = g.RenameVars(g.Scheme(s.Type, s.Span, lookup(in.scope)), rigid, func(old string) string {
				return g.fresh(old, smt.IntSort).Name()
			})
		}
	}
	return c
}

// generalize is Sub and Gen for the names that have a scheme, and Fix for those
// that are recursive.
func (g *Generator) generalize(c claim, in frame) *refine.Scope {
	if len(c.schemes) == 0 {
		return in.scope
	}
	if c.assumed == nil {
		c.assumed = c.schemes
	}
	rigid := map[string]types.Type{}
	for i, s := range c.assumed {
		if s != nil && len(s.Vars) > 0 {
			refine.MatchShape(g.Budget, g.shapeOf(c.names[i].Node, in.instance), refine.Shape(s.Type.Value), rigid)
		}
	}
	scope, compared := in.scope, map[string]bool{}
	for i, s := range c.schemes {
		if s == nil {
			continue
		}
		name := c.names[i]
		v := in.scope.Lookup(name.Name)
		why := &Duty{Kind: c.kind, Site: in.site(name.Node), from: g.calls}
		if c.written != nil {
			why.Written = c.written[i]
		}
		g.supposing(smt.Bool(true), func() {
			subject := g.specialize(v, rigid, nil)
			if f, ok := c.member(subject, in.scope, func(j int) refine.Value { return c.assumed[j].Type.Value }); ok {
				subject = g.open(why.Site, f, f.member, nil)
			}
			g.subsume(subject, s.Type, why)
		})
		scope = scope.With(name.Name, g.ascribed(v, &generic{
			scheme: s, compared: compared, code: v, signature: c.kind == Signature, node: name.Node, instance: in.instance,
		}))
	}
	for i, s := range c.schemes {
		if s != nil {
			for _, name := range s.Vars {
				compared[name] = g.out.Compared[name]
			}
		} else if c.kind == Signature {
			v := in.scope.Lookup(c.names[i].Name)
			if f, ok := c.member(v, in.scope, func(j int) refine.Value { return scope.Lookup(c.names[j].Name) }); ok {
				scope = scope.With(c.names[i].Name, f)
			}
		}
	}
	return scope
}

// member returns v, if it is a member of a recursive group, as it is seen by one
// who knows the types of those in the group that have an assumed scheme.
func (c claim) member(v refine.Value, scope *refine.Scope, typed func(j int) refine.Value) (*recursive, bool) {
	whole := func(v refine.Value) (*recursive, bool) {
		f, ok := v.(*recursive)
		return f, ok && len(f.args) == 0 && f.under == nil
	}
	f, ok := whole(v)
	if !ok {
		return nil, false
	}
	seen := *f.group
	seen.typed = map[int]refine.Value{}
	maps.Copy(seen.typed, f.group.typed)
	for j, s := range c.assumed {
		if other, ok := whole(scope.Lookup(c.names[j].Name)); ok && s != nil && other.group == f.group {
			seen.typed[other.member] = typed(j)
		}
	}
	return &recursive{group: &seen, member: f.member, instance: f.instance}, true
}

// ascribed returns what a name stands for once its value v is shown to have a scheme.
func (g *Generator) ascribed(v refine.Value, typed *generic) refine.Value {
	s := typed.scheme
	switch {
	case arity(typed) > 0 || typed.signature && len(s.Vars) > 0:
		if signed, ok := v.(*generic); ok && signed.signature && !typed.signature {
			return v
		}
		return typed
	case typed.signature:
		return g.narrow(g.inhabit(s.Type), v)
	case len(s.Vars) == 0 && refine.ChoiceDepth(v) > 0:
		return g.inhabit(s.Type)
	}
	return v
}

// maxChoices is how many nested choices a name may stand for. Each use of a
// choice walks all its alternatives, so past this it gets a template instead.
const maxChoices = 5

// share returns templates for the names that would cost too much to use as they are.
func (g *Generator) share(names []Binder, in frame, top bool) []*refine.Scheme {
	var schemes []*refine.Scheme
	rigid, shapes := map[string]string{}, types.Substitution{}
	for i, name := range names {
		v, vars := in.scope.Lookup(name.Name), g.info.Generalized(name.Binding)
		_, typed := v.(*generic)
		deep := len(vars) == 0 && (refine.ChoiceDepth(v) > maxChoices || g.Share > 0 && refine.ChoiceDepth(v) > 0)
		large := g.Share > 0 && arity(v) > 0 && !typed && !(top && name.Name == "main") && g.size(v) > g.Share
		if !deep && !large {
			continue
		}
		s := &refine.Scheme{}
		for _, old := range vars {
			if rigid[old] == "" {
				rigid[old] = g.Name("a")
				shapes[types.Var{Name: old}] = &types.Var{Name: rigid[old]}
			}
			s.Vars = append(s.Vars, rigid[old])
		}
		m := mold{Generator: g, node: name.Node, ghosts: g.nearby(v), hidden: s.Vars}
		s.Type = m.template(shapes.Apply(g.shapeOf(name.Node, in.instance)), name.Code, nil, "=")
		if schemes == nil {
			schemes = make([]*refine.Scheme, len(names))
		}
		schemes[i] = s
		g.out.Arms = append(g.out.Arms, NamedArm{Name: name.Name, Span: name.Node.Location(), Type: s.Type})
	}
	return schemes
}

// enumerate gives each local function that is not polymorphic the arms of Fresh
// that are not banned.
func (g *Generator) enumerate(names []Binder, in frame) []*refine.Scheme {
	schemes := make([]*refine.Scheme, len(names))
	for i, name := range names {
		if name.Code == nil || !isFunction(name.Code) || len(g.info.Generalized(name.Binding)) > 0 {
			continue
		}
		skeleton := fresh.New(g.Reader, g.shapeOf(name.Node, in.instance), name.Code, lookup(in.scope))
		literals := make([][]*smt.Term, len(skeleton.Slots))
		for j := range literals {
			literals[j] = skeleton.Literals(j, g.Qualifiers, g.lessons.freeNames(name.Code))
		}
		all := skeleton.Intersect(fresh.Enumerate(g.Budget, literals)).Value.(*refine.Fun)
		left := slices.DeleteFunc(slices.Clone(all.Arms), func(arm refine.Arm) bool {
			return g.plan.Banned[g.context(name.Node, Deriving, arm.Label)]
		})
		if len(left) == 0 {
			g.oblige(smt.Bool(false), in.site(name.Node).duty(SomeArm))
			continue
		}
		schemes[i] = &refine.Scheme{Type: refine.Plain(&refine.Fun{Arms: left})}
	}
	return schemes
}

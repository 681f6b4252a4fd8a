package kernel

// The rules Let and Gen.

import (
	"maps"
	"slices"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/term"
)

// A Name is a name that a let binds.
type Name struct {
	*core.Binder
	// Node is the pattern that has the name's shape, and Code is its value if the
	// binding takes nothing apart.
	Node    term.Node
	Code    core.Term
	Binding *core.Binding
}

// Names returns those of some bindings, in order.
func Names(bindings []*core.Binding) (names []Name) {
	for _, b := range bindings {
		names = appendNames(names, b.Pattern, b)
		if whole, ok := core.Bare(b.Pattern).(*core.NamePattern); ok && whole.Binder != nil {
			names[len(names)-1].Code = b.Value
		}
	}
	return names
}

func appendNames(names []Name, p core.Pattern, b *core.Binding) []Name {
	switch p := core.Bare(p).(type) {
	case *core.NamePattern:
		if p.Pattern != nil {
			names = appendNames(names, p.Pattern, b)
		}
		if p.Binder != nil {
			names = append(names, Name{Binder: p.Binder, Node: p, Binding: b})
		}
	case *core.OrPattern:
		return appendNames(names, p.Left, b)
	case *core.OpPattern:
		for _, part := range p.Args {
			names = appendNames(names, part, b)
		}
	default:
		refuse(p)
	}
	return names
}

// Signatures returns the types that a name's definition must have. As an annotation
// with no refinement says nothing, neither does such a f : 'a. T.
func (n Name) Signatures() []*core.Annotation {
	all := n.Binder.Signatures
	if _, ok := n.Binding.Source.Pattern.(*term.SchemePattern); ok && !refine.HasRefinement(all[len(all)-1].Type) {
		return all[:len(all)-1]
	}
	return all
}

// A Claim is that the names of a let have schemes. A nil scheme claims nothing.
type Claim struct {
	Names   []Name
	Schemes []*refine.Scheme
	// Assumed, if not nil, is what recursive uses assume in place of Schemes. Such a
	// walk is only a trial, and no derivation.
	Assumed []*refine.Scheme
	Kind    Kind
}

// Function returns the function that t is, under any annotations, or nil.
func Function(t core.Term) *core.Lambda {
	for a, ok := t.(*core.Annotated); ok; a, ok = t.(*core.Annotated) {
		t = a.Term
	}
	fn, _ := t.(*core.Lambda)
	return fn
}

// let returns the scope after the bindings of a let or a declaration, and false if
// they never get values.
func (r *Rules) let(node term.Node, rec bool, bindings []*core.Binding, in Frame) (*refine.Scope, bool) {
	scope, returns := r.bindAll(node, rec, bindings, in)
	names := Names(bindings)
	if !returns || len(names) == 0 {
		return scope, returns
	}
	signed, rigid := Claim{Names: names, Kind: Signature}, map[string]string{}
	for i, name := range names {
		if signatures := name.Signatures(); len(signatures) > 0 {
			if signed.Schemes == nil {
				signed.Schemes = make([]*refine.Scheme, len(names))
			}
			signed.Schemes[i] = r.RenameVars(r.Annotation(in.Scope, signatures...), rigid, func(old string) string {
				renamed := r.guide.Variable(old, Key)
				r.Compared[renamed] = r.Compared[old] // by a measure in the signature
				return renamed
			})
		}
	}
	scope = r.generalize(signed, in.with(scope))
	_, local := node.(*core.Let)
	claim := r.guide.Let(names, in.with(scope), !local)
	r.require(len(claim.Schemes) == 0 || len(claim.Schemes) == len(names), "a let has the wrong number of types")
	claim.Names = names
	return r.generalize(claim, in.with(scope)), true
}

// bindAll gives names their values. Each value is matched as soon as it is known,
// whatever the others do.
func (r *Rules) bindAll(node term.Node, rec bool, bindings []*core.Binding, in Frame) (*refine.Scope, bool) {
	group, scope := &Group{}, in.Scope
	var others []*core.Binding
	for _, b := range bindings {
		name, ok := core.Bare(b.Pattern).(*core.NamePattern)
		if !rec || !ok || name.Binder == nil || Function(b.Value) == nil {
			others = append(others, b)
			continue
		}
		m := Member{Binder: name.Binder, Node: name, Fn: b.Value}
		for a, ok := b.Pattern.(*core.AnnotatedPattern); ok; a, ok = a.Pattern.(*core.AnnotatedPattern) {
			m.annotations = slices.Insert(m.annotations, 0, a)
		}
		group.Members = append(group.Members, m)
	}
	values := r.together(node, in, len(others), len(others), func(i int) refine.Value {
		bound, fits := r.bind(others[i].Pattern, r.synthesize(others[i].Value, in), in)
		if !fits {
			return never
		}
		vs := make([]refine.Value, len(others[i].Binders))
		for j, binder := range others[i].Binders {
			vs[j] = bound.Lookup(binder)
		}
		return tuple(vs...)
	})
	if values == nil {
		return nil, false
	}
	for i, b := range others {
		for j, v := range values[i].(*refine.Tuple).Elems {
			if scope = scope.With(b.Binders[j], v); len(others) > 1 {
				r.remember(v)
			}
		}
	}
	group.Frame = in.with(scope)
	for i, m := range group.Members {
		scope = scope.With(m.Binder, &Recursive{Group: group, Member: i, Instance: in.Instance})
	}
	return scope, true
}

// generalize is Sub and Gen for the names that have a scheme, and Fix for those
// that are recursive: they may assume their own types, or their own schemes.
func (r *Rules) generalize(c Claim, in Frame) *refine.Scope {
	if len(c.Schemes) == 0 {
		return in.Scope
	}
	c.Schemes = slices.Clone(c.Schemes)
	for i, s := range c.Schemes {
		if s != nil {
			c.Schemes[i] = &refine.Scheme{Vars: s.Vars, Type: r.apart(in.At(c.Names[i].Node), s.Type, in.Scope.Lookup(c.Names[i].Binder))}
		}
	}
	if c.Assumed == nil {
		c.Assumed = c.Schemes
	}
	scope, derived, made := in.Scope, &Derived{Allocates: true, deriving: true}, r.made
	assumed := make([]refine.Value, len(c.Names))
	for i, s := range c.Assumed {
		if s == nil {
			continue
		}
		_, recursive := in.Scope.Lookup(c.Names[i].Binder).(*Recursive)
		assumed[i] = s.Type.Value
		if recursive && len(s.Vars) > 0 && r.guide.Decide(in.At(c.Names[i].Node), refine.RulePolymorphic, refine.RuleMonomorphic) {
			assumed[i] = &Generic{Scheme: s, Derived: derived}
		}
	}
	var vars []string
	for i, s := range c.Schemes {
		if s != nil {
			r.establish(c, i, assumed, in)
			vars = append(vars, s.Vars...)
		}
	}
	r.settle(derived.early)
	*derived = Derived{Compared: r.comparedAmong(vars), Allocates: r.made > made}
	for i, s := range c.Schemes {
		if name := c.Names[i].Binder; s != nil {
			v := in.Scope.Lookup(name)
			typed := &Generic{Scheme: s, Derived: derived, Exact: v, Signature: c.Kind == Signature}
			if typed.Signature {
				typed.source = name.Signatures[0]
			}
			scope = scope.With(name, r.ascribe(v, typed))
		}
	}
	typed := scope
	for i, s := range c.Schemes {
		name := c.Names[i].Binder
		if f := c.member(in.Scope.Lookup(name), in.Scope, func(j int) refine.Value { return typed.Lookup(c.Names[j].Binder) }); f != nil && s == nil && c.Kind == Signature {
			scope = scope.With(name, f)
		}
	}
	return scope
}

// establish shows that the i-th name of a claim has its scheme, where
// recursive calls find the assumed values.
func (r *Rules) establish(c Claim, i int, assumed []refine.Value, in Frame) {
	name, t := c.Names[i], c.Schemes[i].Type
	why := in.At(name.Node).Duty(c.Kind)
	if c.Kind == Signature {
		why.Written = refine.Written(name.Signatures())
	}
	defer r.rule("Gen", &term.Var{Span: name.Node.Location(), Name: name.Name}, t)(nil)
	r.supposing(yes, func() {
		v := r.guide.Specialize(why.Site, in.Scope.Lookup(name.Binder), &c)
		if f := c.member(v, in.Scope, func(j int) refine.Value { return assumed[j] }); f != nil {
			as[*refine.Fun](r, t.Value)
			f.unfolds, v = true, f
		}
		r.subsume(v, t, why)
	})
}

// member returns v, if it is a member of a recursive group, as it is seen by one
// who knows the types of those in the group that have an assumed scheme.
func (c Claim) member(v refine.Value, scope *refine.Scope, typed func(j int) refine.Value) *Recursive {
	whole := func(v refine.Value) (*Recursive, bool) {
		f, ok := v.(*Recursive)
		return f, ok && len(f.Args) == 0 && f.Under == nil && !f.Group.Library
	}
	f, ok := whole(v)
	if !ok {
		return nil
	}
	seen := *f.Group
	seen.Typed = map[int]refine.Value{}
	maps.Copy(seen.Typed, f.Group.Typed)
	for j, s := range c.Assumed {
		if other, ok := whole(scope.Lookup(c.Names[j].Binder)); ok && s != nil && other.Group == f.Group {
			seen.Typed[other.Member] = typed(j)
		}
	}
	return &Recursive{Group: &seen, Member: f.Member, Instance: f.Instance}
}

// ascribe returns what a name stands for once its value v is shown to have a scheme.
func (r *Rules) ascribe(v refine.Value, typed *Generic) refine.Value {
	s := typed.Scheme
	switch {
	case Arity(typed) > 0 || typed.Signature && len(s.Vars) > 0:
		if signed, ok := v.(*Generic); ok && signed.Signature && !typed.Signature {
			return v
		}
		return typed
	case typed.Signature:
		return r.narrow(r.inhabit(s.Type), v, typed.Allocates)
	case len(s.Vars) == 0 && refine.ChoiceDepth(v) > 0:
		return r.inhabit(s.Type)
	}
	return v
}

package kernel

// The top level, and names.

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// An Outcome is what holds after a declaration.
type Outcome struct {
	Scope *refine.Scope

	kept      *logic.Facts
	store     *refine.Table[*stored]
	locations []*refine.Location // those that it made
	exposed   map[part]exposure
}

// An Inline is a definition of the library that is no function. It is run
// wherever it is used.
type Inline struct {
	refine.Code
	Term core.Term
	Frame
}

// begin starts a walk from the accepted declarations.
func (r *Rules) begin() {
	for _, l := range r.locations[r.settled:] {
		delete(r.named, l.Name)
	}
	r.effects = effects{locations: r.locations[:r.settled], named: r.named, region: &region{}}
	r.Here, r.Handler = Point{Facts: r.accepted.kept, state: state{store: r.accepted.store}}, nil
	r.Compared, r.exposed = map[string]bool{}, map[part]exposure{}
}

// outcome returns what holds at the point that the walk has reached.
func (r *Rules) outcome(scope *refine.Scope, kept *logic.Facts) Outcome {
	return Outcome{Scope: scope, kept: kept, store: r.Here.store, locations: slices.Clone(r.locations[r.settled:]), exposed: r.exposed}
}

// Accept moves past a declaration.
func (r *Rules) Accept(o Outcome) {
	maps.Copy(r.accepted.exposed, o.exposed)
	r.locations = append(r.locations[:r.settled], o.locations...)
	for _, l := range o.locations {
		r.named[l.Name] = l
	}
	o.exposed, r.settled, r.Top = r.accepted.exposed, len(r.locations), o.Scope
	r.accepted = o
}

// Lookup returns the value of a top-level name, or nil.
func (r *Rules) Lookup(name string) refine.Value { return r.Top.Named(name) }

// Declare walks the next declaration. It changes nothing until [Rules.Accept].
func (r *Rules) Declare(decl *core.Decl) Outcome {
	r.begin()
	top := r.Top
	if !decl.Library {
		r.Budget.At = decl.Source.Location()
	}
	r.require(len(decl.Errs) == 0, "a declaration is not resolved")
	switch decl.Source.(type) {
	case *term.Definition, *term.Expression:
		if !decl.Library {
			return r.define(decl)
		}
		top = r.library(decl)
	case *term.External:
		top = top.With(decl.Binder, r.trust(decl.Binder, top))
	case *term.Signature, *term.Qualifiers, *term.TypeDefinition, *term.Exception, *term.Module, *term.Open:
	default:
		refuse(decl.Source)
	}
	return r.outcome(top, r.accepted.kept)
}

// library returns the scope with a definition of the library, which does nothing
// until it is used.
func (r *Rules) library(decl *core.Decl) *refine.Scope {
	in, names := Frame{Scope: r.Top, Library: true}, Names(decl.Bindings)
	if len(names) != len(decl.Bindings) || slices.ContainsFunc(names, func(n Name) bool { return n.Code == nil || len(names) > 1 && Function(n.Code) == nil }) {
		refuse(decl.Source)
	}
	if len(names) == 1 && Function(names[0].Code) == nil {
		return r.Top.With(names[0].Binder, &Inline{Term: names[0].Code, Frame: in})
	}
	scope, _ := r.bindAll(decl.Source, decl.Rec, decl.Bindings, in)
	return scope
}

// define is the rule Let at the top level. What the definition established is
// assumed wherever one of its names is used, and by Keep in all that follows.
func (r *Rules) define(decl *core.Decl) Outcome {
	names, top := Names(decl.Bindings), r.Top
	for _, name := range names {
		if len(name.Signatures()) > 0 { // it must hold even if it is never reached
			r.Here.Facts = nil
		}
	}
	var scope *refine.Scope
	w := r.way(logic.Facts{Formula: yes}, func() refine.Value {
		var returns bool
		if scope, returns = r.let(decl.Source, decl.Rec, decl.Bindings, Frame{Scope: top}); returns {
			return refine.Unit()
		}
		return never
	})
	for _, name := range names {
		defined := &refine.Global{Value: never, Fact: yes}
		if w.value != never {
			defined.Value, defined.Fact = scope.Lookup(name.Binder), w.fact
		}
		top = top.With(name.Binder, defined)
	}
	r.Here.Facts = r.accepted.kept
	r.Here.state = w.state
	if r.guide.Decide(Frame{Scope: top}.At(decl.Source), refine.RuleKeep, refine.RuleForget) {
		r.assume(w.fact)
	}
	return r.outcome(top, r.Here.Facts)
}

// Writes reports whether the declaration at hand has written a location that an
// earlier one made.
func (r *Rules) Writes() bool {
	return slices.ContainsFunc(r.accesses, func(a access) bool { return a.write && a.location != shared && a.location.Serial < r.settled })
}

// Postulate gives a top-level name a scheme without proof, in place of a
// definition that has no derivation.
func (r *Rules) Postulate(name *core.Binder, s *refine.Scheme) Outcome {
	r.begin()
	defined := &refine.Global{Value: &Generic{Scheme: s, Derived: &Derived{Allocates: true}}, Fact: yes}
	if len(s.Vars) == 0 {
		defined.Fact = r.supposing(yes, func() { defined.Value = r.inhabit(s.Type) })
	}
	for _, l := range r.locations { // it may have written anything
		r.put(l, nil)
	}
	return r.outcome(r.Top.With(name, defined), r.accepted.kept)
}

func (r *Rules) variable(t *core.Var, in Frame) refine.Value {
	v, at := in.Scope.Lookup(t.Binder), in.At(t)
	switch t.Binder.Kind {
	case core.Host:
		v = r.trust(t.Binder, nil)
	case core.Prelude, core.Library:
		v = r.standard(at, t.Binder)
	}
	r.require(v != nil, "a name is unbound")
	if top, ok := v.(*refine.Global); ok {
		r.assume(top.Fact)
		v = top.Value
	}
	if inline, ok := v.(*Inline); ok {
		v = r.synthesize(inline.Term, inline.calledFrom(at))
	}
	v = r.guide.Specialize(at, v, nil)
	if g, ok := v.(*Generic); ok && Arity(g) == 0 {
		return r.use(at, g)
	}
	return v
}

// trust gives a name that has no definition its declared type. A constant of a base
// type is the same wherever it is used.
func (r *Rules) trust(name *core.Binder, scope *refine.Scope) refine.Value {
	var s *refine.Scheme
	compared := r.comparedIn(func() { s = r.Annotation(scope, name.Scheme) })
	b, ok := s.Type.Value.(*refine.Base)
	if !ok || len(s.Vars) > 0 || len(b.Args) > 0 {
		return &Generic{Scheme: s, Derived: &Derived{Compared: compared, Allocates: true}, Signature: true}
	}
	unique := name.Name
	if name.Kind == core.External {
		unique += refine.ContextMark + strconv.Itoa(int(name.ID))
	}
	t := refine.Subst{b.Term.Name(): refine.Constant(unique, b.Term.Sort())}.Mapper().Type(s.Type)
	return &refine.Global{Value: t.Value, Fact: logic.And(t.Pred, r.Invariant(t.Value))}
}

// An Entry is a top-level function that is called from outside the program.
type Entry struct {
	Name  *core.Binder
	Shape types.Type
	// Raises lets it raise the exceptions that its signature or annotations name.
	Raises bool
}

// Enter shows that an entry cannot fail, after the accepted declarations, on any
// arguments that its annotations admit. With a signature of its own, or an annotation
// on the whole, that was shown at its definition.
func (r *Rules) Enter(e Entry) {
	r.begin()
	name, shape := e.Name, e.Shape
	top, ok := r.Top.Lookup(name).(*refine.Global)
	if !ok || Arity(top.Value) == 0 {
		return
	}
	defer r.rule("Main", &term.Var{Span: name.At.Location(), Name: name.Name}, refine.Type{})(nil)
	// Whatever a type variable of the shape stands for, its values are opaque.
	opaque := &refine.Instance{Types: map[string]types.Type{}}
	for _, v := range types.FreeVars(shape) {
		opaque.Types[v.Name] = &types.Var{Name: refine.Opaque + v.Name}
	}
	at := Frame{Scope: r.Top}.At(name.At)
	shape = r.Substitute(shape, opaque)
	r.assume(top.Fact)
	f := r.guide.Specialize(at, top.Value, &Claim{Names: []Name{{Node: name.At}}, Assumed: []*refine.Scheme{{Type: r.Unrefined(shape, "")}}})
	own, stateful := r.header(name), 0
	for arrow, ok := shape.(*types.Arrow); ok; arrow, ok = arrow.Result.(*types.Arrow) {
		if r.Contents(r.Unrefined(arrow.Domain, "").Value).State() {
			stateful++
		}
	}
	foreign := r.Env != nil && len(r.Env.Primitives) > 0 || slices.ContainsFunc(r.Program.Decls, func(d *core.Decl) bool { return d.Binder != nil })
	for Arity(f) > 0 {
		if whole, ok := f.(*Recursive); ok && len(whole.Args) == 0 {
			f = r.open(at, whole, whole.Member, nil)
		}
		if w := writtenType(f); slices.Contains(own, w.source) {
			t, _ := TypeOf(f)
			r.oblige(smt.Bool(e.Raises || !raises(t.Value)), at.Duty(Returns))
			// What a type variable stands for here is for the shape to say, not the derivation.
			if w.read == nil {
				g := f.(*Generic)
				r.requireOrders(at, g.Scheme.Vars, g.Compared, r.instancesAt(g.Scheme, shape))
			} else if len(w.read.Vars) > 0 {
				r.subsume(f, r.stated(r.Demand(w.read.Type, r.instancesAt(w.read, shape))), at.Duty(Inferred))
			}
			return
		}
		if Arity(f) == 0 {
			return
		}
		arrow, ok := shape.(*types.Arrow)
		r.shaped(ok)
		if e.Raises {
			r.Handler = &Handler{arm: refine.Arm{Raises: r.resultRaises(f)}, why: at.Duty(Returns)}
		}
		arg := r.inhabit(r.input(f, arrow.Domain))
		if stateful == 1 && !foreign {
			arg = r.adopt(at, arg)
		}
		f, shape = r.apply(at, f, arg), arrow.Result
	}
}

// raises reports whether a function of a type may raise an exception, given enough arguments.
func raises(v refine.Value) bool {
	f, ok := v.(*refine.Fun)
	return ok && slices.ContainsFunc(f.Arms, func(a refine.Arm) bool { return len(a.Raises) > 0 || raises(a.Result.Value) })
}

// resultRaises returns the exceptions that the annotation on a function's body names.
func (r *Rules) resultRaises(f refine.Value) (all []refine.Raise) {
	if g, ok := f.(*Generic); ok {
		f = g.Exact
	}
	c, ok := f.(*Closure)
	if !ok {
		return nil
	}
	if body, ok := c.Fn.Cases[0].Body.(*core.Annotated); ok && !c.Fn.ByCases {
		if written, ok := body.Type.Type.(*types.Raises); ok {
			for _, exception := range written.Exceptions {
				all = append(all, r.Raise(exception))
			}
		}
	}
	return all
}

// input returns the type of all the arguments of a shape that the function f admits.
func (r *Rules) input(f refine.Value, shape types.Type) refine.Type {
	if g, ok := f.(*Generic); ok {
		f = g.Exact
	}
	c, ok := f.(*Closure)
	if !ok || c.Fn.ByCases {
		return r.Unrefined(shape, "")
	}
	param, hint := c.Fn.Cases[0].Pattern, ""
	if name, ok := core.Bare(param).(*core.NamePattern); ok && name.Binder != nil {
		hint = name.Binder.Name
	}
	a, ok := param.(*core.AnnotatedPattern)
	if !ok || !refine.HasRefinement(a.Type.Type) {
		return r.Unrefined(shape, hint)
	}
	s := r.Annotation(c.Scope, a.Type)
	return r.stated(r.Instantiate(s.Type, r.instancesAt(s, shape)))
}

// instancesAt returns the unrefined types that a scheme's variables have in a shape.
// One that the shape leaves open is opaque.
func (r *Rules) instancesAt(s *refine.Scheme, shape types.Type) map[string]refine.Type {
	found, instances := map[string]types.Type{}, map[string]refine.Type{}
	refine.MatchShape(r.Budget, refine.Shape(s.Type.Value), shape, found)
	for _, name := range s.Vars {
		instances[name] = r.Unrefined(cmp.Or[types.Type](found[name], &types.Var{Name: refine.Opaque}), "")
	}
	return instances
}

// header returns the types that are written for a top-level name, for its value,
// and for the results of the functions at the head of that.
func (r *Rules) header(name *core.Binder) []*core.Annotation {
	all := slices.Clone(name.Signatures)
	for _, d := range r.Program.Decls {
		for _, b := range d.Bindings {
			r.Budget.Spend(1)
			if !slices.Contains(b.Binders, name) {
				continue
			}
			for p, ok := b.Pattern.(*core.AnnotatedPattern); ok; p, ok = p.Pattern.(*core.AnnotatedPattern) {
				all = append(all, p.Type)
			}
			core.Inspect(b.Value, func(t core.Term) bool {
				a, annotated := t.(*core.Annotated)
				if annotated {
					all = append(all, a.Type)
				}
				_, function := t.(*core.Lambda)
				return annotated || function
			})
		}
	}
	return all
}

// writtenType returns the signature or annotation by which a function is known, if any.
func writtenType(f refine.Value) written {
	switch f := f.(type) {
	case *Generic:
		return f.written
	case *Both:
		return f.written
	}
	return written{}
}

package generate

// The top level.

import (
	"github.com/meettypes/meet/liquid/internal/fresh"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A Plan makes the choices for one declaration.
type Plan struct {
	// Final says that the declaration is to be solved by itself, for good, and
	// that Schemes gives the type of each of its [Binders] that is to have one.
	Final   bool
	Schemes []*refine.Scheme
	// Assumed, if not nil, is what recursive uses assume in place of Schemes.
	// Such a walk is only a trial: its steps are no derivation.
	Assumed []*refine.Scheme
	// Quantified has the variables of the shapes that Schemes quantify.
	Quantified []string
	// Banned has the choices not to make.
	Banned map[*Context]bool
}

// A global is a top-level value with what its definition established.
type global struct {
	refine.Code
	value  refine.Value
	fact   *smt.Term
	node   term.Node
	signed bool
}

func lookup(scope *refine.Scope) refine.Lookup {
	return func(name string) refine.Value {
		v := scope.Lookup(name)
		if top, ok := v.(*global); ok {
			return top.value
		}
		return v
	}
}

// Lookup returns the value of a top-level name, or nil.
func (g *Generator) Lookup(name string) refine.Value { return lookup(g.top)(name) }

// Signature returns the signature that the next definition of name must meet, or nil.
func (g *Generator) Signature(name string) *term.Signature { return g.signatures[name] }

// Lookup returns the value of a top-level name after the declaration, or nil.
func (c *Constraints) Lookup(name string) refine.Value { return lookup(c.top)(name) }

func (g *Generator) variable(t *term.Var, in frame) refine.Value {
	v := in.scope.Lookup(t.Name)
	switch {
	case v != nil:
	case g.Env != nil && g.Env.Primitives[t.Name] != nil:
		v = g.trust(t.Name, g.Env.Primitives[t.Name], t.Span, nil)
	default:
		return &primitive{name: t.Name, node: t, instance: in.instance}
	}
	if top, ok := v.(*global); ok {
		g.assume(top.fact)
		v = top.value
	}
	if f, ok := v.(*generic); ok && f.node == nil {
		used := *f
		used.node, used.instance = t, in.instance
		v = &used
	} else {
		v = g.specialize(v, g.info.Instance(t), in.instance)
	}
	if f, ok := v.(*generic); ok && arity(f) == 0 {
		return g.use(in.site(t), f)
	}
	return v
}

// trust gives a primitive or external its declared type.
func (g *Generator) trust(unique string, written types.Type, at term.Span, scope *refine.Scope) refine.Value {
	s := g.Scheme(written, at, lookup(scope))
	if b, ok := s.Type.Value.(*refine.Base); ok && len(s.Vars)+len(b.Args) == 0 {
		constant := refine.Subst{b.Term.Name(): refine.Constant(unique, b.Term.Sort())}.Mapper().Type(s.Type)
		return &global{value: constant.Value, fact: constant.Pred}
	}
	return &generic{scheme: s, signature: true}
}

// Binders returns the names that a declaration defines.
func Binders(decl term.Decl) []Binder {
	switch d := decl.(type) {
	case *term.Definition:
		return binders(d.Bindings)
	case *term.Expression:
		return []Binder{{Name: term.Anonymous, Node: d.Term, Code: d.Term, Binding: d}}
	}
	return nil
}

// Declare walks the next declaration. It changes nothing until [Generator.Accept].
func (g *Generator) Declare(decl term.Decl, plan Plan) *Constraints {
	return g.walk(plan, func() {
		g.Budget.At, g.out.decl = decl.Location(), decl
		switch d := decl.(type) {
		case *term.External:
			g.out.top = g.top.With(d.Name, g.trust(g.fresh(d.Name, smt.IntSort).Name(), d.Type, d.Span, g.top))
		case *term.Definition:
			g.define(d.Rec, d.Bindings, Binders(d))
		case *term.Expression:
			g.define(false, []*term.Binding{{Pattern: &term.VarPattern{Span: d.Span, Name: term.Anonymous}, Value: d.Term}}, Binders(d))
		}
	})
}

func (g *Generator) define(rec bool, bindings []*term.Binding, names []Binder) {
	top := &definition{names, map[string]*term.Signature{}}
	for _, name := range names {
		if s := g.signatures[name.Name]; s != nil {
			top.signatures[name.Name], g.here.facts = s, nil // it must hold even if it is never reached
		}
	}
	g.out.Signatures = top.signatures
	var scope *refine.Scope
	var returns bool
	fact := conjoin(g.supposing(smt.Bool(true), func() { scope, returns = g.let(rec, bindings, frame{scope: g.top}, top) }))
	for _, name := range names {
		defined := &global{value: never, fact: fact, node: name.Node, signed: top.signatures[name.Name] != nil}
		if returns {
			defined.value = scope.Lookup(name.Name)
		}
		g.out.top = g.out.top.With(name.Name, defined)
	}
	// What a definition established is assumed where its names are used. One
	// with no names, such as a test of the input, speaks for all that follows.
	if g.plan.Final || len(names) > 0 && names[0].Name != term.Anonymous {
		g.step(refine.Step{Rule: refine.RuleForget})
		return
	}
	g.step(refine.Step{Rule: refine.RuleKeep})
	g.here.facts = g.kept
	g.assume(logic.And(fact, smt.Bool(returns)))
	g.out.kept = g.here.facts
}

// Postulate gives a name a scheme without proof, in place of a definition that
// has no derivation. It is accepted at once.
func (g *Generator) Postulate(name string, s *refine.Scheme) []refine.Step {
	c := g.walk(Plan{}, func() {
		defined := &global{value: &generic{scheme: s}, fact: smt.Bool(true)}
		if len(s.Vars) == 0 {
			defined.fact = conjoin(g.supposing(defined.fact, func() { defined.value = g.inhabit(s.Type) }))
		}
		g.out.top = g.top.With(name, defined)
	})
	g.top = c.top
	delete(g.signatures, name)
	return c.Steps
}

// Main is [Generator.Enter] for main.
func (g *Generator) Main(plan Plan) *Constraints { return g.Enter("main", plan) }

// Enter walks the named function on any arguments that its annotations admit.
func (g *Generator) Enter(name string, plan Plan) *Constraints {
	return g.walk(plan, func() {
		main, ok := g.top.Lookup(name).(*global)
		if !ok || main.signed || arity(main.value) == 0 {
			return
		}
		// Whatever a type variable of main stands for, its values are opaque.
		shape, opaque := g.info.TypeOf(main.node), map[string]types.Type{}
		for _, v := range types.FreeVars(shape) {
			opaque[v.Name] = &types.Var{Name: refine.Opaque + v.Name}
		}
		shape = g.substitute(shape, &instance{types: opaque})
		at := Site{main.node, g.top}
		g.assume(main.fact)
		for f := g.specialize(main.value, opaque, nil); arity(f) > 0; {
			if r, ok := f.(*recursive); ok && len(r.args) == 0 {
				f = g.open(at, r, r.member, nil)
			}
			if arrow, ok := shape.(*types.Arrow); arity(f) > 0 {
				g.expect(ok)
				f, shape = g.apply(at, f, g.inhabit(g.input(f, arrow.Domain))), arrow.Result
			}
		}
	})
}

// input returns the type of all the arguments that main's function f admits.
func (g *Generator) input(f refine.Value, shape types.Type) refine.Type {
	var param term.Pattern
	c, _ := f.(*closure)
	if c != nil {
		if fn, ok := c.fn.(*term.Lambda); ok {
			param = fn.Param
		}
	}
	a, ok := param.(*term.AnnotatedPattern)
	if !ok || !refine.HasRefinement(a.Type) {
		t := g.Unrefined(shape, fresh.Name(param))
		g.step(refine.Step{Rule: refine.RuleInst, Types: []refine.Type{t}})
		return t
	}
	s, found := g.Scheme(a.Type, a.Span, lookup(c.scope)), map[string]types.Type{}
	refine.MatchShape(g.Budget, refine.Shape(s.Type.Value), shape, found)
	var ts []refine.Type
	for _, name := range s.Vars {
		ts = append(ts, g.Unrefined(found[name], ""))
	}
	return g.instantiate(c.site(a), refine.RuleInst, s, nil, ts)
}

package kernel

// The rules Let and Gen, and the top level.

import (
	"maps"
	"slices"

	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A global is a top-level value with what its definition established.
type global struct {
	refine.Code
	value refine.Value
	fact  *smt.Term
	// signed is whether the definition had a signature.
	signed bool
}

func lookup(scope *refine.Scope) refine.Lookup {
	return func(name string) refine.Value {
		if g, ok := scope.Lookup(name).(*global); ok {
			return g.value
		}
		return scope.Lookup(name)
	}
}

func (c *Checker) variable(t *term.Var, scope *refine.Scope) refine.Value {
	v := scope.Lookup(t.Name)
	if v == nil {
		if c.Env == nil || c.Env.Primitives[t.Name] == nil {
			c.require(c.Env.Primitive(t.Name) != nil, "a name is unbound")
			return &primitive{name: t.Name}
		}
		v = c.trust(t.Name, c.Env.Primitives[t.Name], t.Span, nil)
	}
	if g, ok := v.(*global); ok {
		c.assume(g.fact)
		v = g.value
	}
	if g, ok := v.(*generic); ok && arity(g) == 0 {
		return c.use(g)
	}
	return v
}

// trust gives a primitive or external its declared type. A constant of a base
// type is the same wherever its unique name is used.
func (c *Checker) trust(unique string, written types.Type, at term.Span, scope *refine.Scope) refine.Value {
	s := c.Scheme(written, at, lookup(scope))
	b, ok := s.Type.Value.(*refine.Base)
	if !ok || len(s.Vars) > 0 || len(b.Args) > 0 {
		return &generic{scheme: s, signature: true}
	}
	t := refine.Subst{b.Term.Name(): refine.Constant(unique, b.Term.Sort())}.Mapper().Type(s.Type)
	return &global{value: t.Value, fact: t.Pred}
}

// let returns scope with the names of the bindings, and false if they never get
// values. Each name with one of the signatures must meet it.
func (c *Checker) let(rec bool, bindings []*term.Binding, scope *refine.Scope, signatures map[string]*refine.Scheme) (*refine.Scope, bool) {
	functions := &group{}
	var patterns []term.Pattern
	var values []term.Term
	var names []string
	for _, b := range bindings {
		for _, name := range term.BoundNames(b.Pattern) {
			names = append(names, name.Name)
		}
		if fn := function(b.Value); rec && fn {
			p, value := b.Pattern, b.Value
			for a, ok := p.(*term.AnnotatedPattern); ok; a, ok = p.(*term.AnnotatedPattern) {
				p, value = a.Pattern, &term.Annotated{Span: a.Span, Term: value, Type: a.Type}
			}
			functions.names, functions.fns = append(functions.names, names[len(names)-1]), append(functions.fns, value)
		} else {
			patterns, values = append(patterns, b.Pattern), append(values, b.Value)
		}
	}
	outer := scope
	if c.operands(outer, values, func(vs []refine.Value) refine.Value {
		var fits *smt.Term
		fits, scope = c.matchAll(smt.Bool(true), patterns, vs, outer, outer)
		return c.assert(refine.Scalar(fits))
	}) == never {
		return nil, false
	}
	functions.scope = scope
	for i, name := range functions.names {
		scope = scope.With(name, &recursive{group: functions, member: i})
	}
	if len(signatures) > 0 {
		schemes, rigid := make([]*refine.Scheme, len(names)), map[string]string{}
		for i, name := range names {
			if s := signatures[name]; s != nil {
				schemes[i] = c.RenameVars(s, rigid, func(string) string { return c.fresh(smt.IntSort).Name() })
			}
		}
		scope = c.generalize(names, schemes, true, scope)
	}
	schemes := slices.Clone(c.next(refine.RuleLet).Schemes)
	c.require(len(schemes) == 0 || len(schemes) == len(names), "a let has the wrong number of types")
	declared := map[string]bool{}
	for i, s := range schemes {
		if s != nil {
			for _, name := range s.Vars { // Gen: α is not in Γ
				if !declared[name] {
					c.declare(name)
				}
				declared[name] = true
			}
			schemes[i] = &refine.Scheme{Vars: s.Vars, Type: c.admit(s.Type)}
		}
	}
	return c.generalize(names, schemes, false, scope), true
}

func function(t term.Term) bool {
	for a, ok := t.(*term.Annotated); ok; a, ok = t.(*term.Annotated) {
		t = a.Term
	}
	return lambdaArity(t) > 0
}

// generalize is Sub and Gen for the names that have a scheme, and Fix for those
// that are recursive: they may assume their own types, at their own variables.
func (c *Checker) generalize(names []string, schemes []*refine.Scheme, signature bool, scope *refine.Scope) *refine.Scope {
	if len(schemes) == 0 {
		return scope
	}
	outer, compared := scope, map[string]bool{}
	// member returns the value of names[i] as it is seen by one who knows the
	// types of its group's members.
	member := func(i int, typed func(j int) refine.Value) (*recursive, bool) {
		f, ok := outer.Lookup(names[i]).(*recursive)
		if !ok || len(f.args) > 0 || f.under != nil {
			return nil, false
		}
		g := *f.group
		g.typed = map[int]refine.Value{}
		maps.Copy(g.typed, f.group.typed)
		for j, s := range schemes {
			if h, ok := outer.Lookup(names[j]).(*recursive); ok && s != nil && h.group == f.group && len(h.args) == 0 && h.under == nil {
				g.typed[h.member] = typed(j)
			}
		}
		return &recursive{group: &g, member: f.member}, true
	}
	for i, s := range schemes {
		if s == nil {
			continue
		}
		v := outer.Lookup(names[i])
		end := c.rule("Gen", &term.Var{Name: names[i]}, s.Type)
		c.supposing(smt.Bool(true), func() {
			if f, ok := member(i, func(j int) refine.Value { return as[*refine.Fun](c, schemes[j].Type.Value) }); ok {
				c.require(arity(f) >= arity(s.Type.Value), "a partial application may do work")
				c.subsume(c.open(f.group, f.member, nil), s.Type)
			} else {
				c.subsume(v, s.Type)
			}
		})
		end(nil)
		switch {
		case arity(s.Type.Value) > 0 || signature && len(s.Vars) > 0:
			if g, ok := v.(*generic); !ok || signature || !g.signature {
				v = &generic{scheme: s, compared: compared, code: v, signature: signature}
			}
		case signature:
			v = c.narrow(c.inhabit(s.Type), v)
		case len(s.Vars) == 0 && refine.ChoiceDepth(v) > 0:
			v = c.inhabit(s.Type)
		}
		scope = scope.With(names[i], v)
	}
	for _, s := range schemes {
		for i := 0; s != nil && i < len(s.Vars); i++ {
			compared[s.Vars[i]] = compared[s.Vars[i]] || c.compared[s.Vars[i]]
			delete(c.compared, s.Vars[i])
		}
	}
	for i, s := range schemes {
		if f, ok := member(i, func(j int) refine.Value { return scope.Lookup(names[j]) }); ok && s == nil && signature {
			scope = scope.With(names[i], f)
		}
	}
	return scope
}

// Lookup returns the value of a top-level name, or nil.
func (c *Checker) Lookup(name string) refine.Value { return lookup(c.top)(name) }

// Declare checks a declaration against its derivation.
func (c *Checker) Declare(decl term.Decl, steps []refine.Step) {
	c.steps, c.facts = steps, c.kept
	switch d := decl.(type) {
	case *term.Signature:
		c.signatures[d.Name] = refine.Conjoin(c.signatures[d.Name], d)
	case *term.External:
		c.top = c.top.With(d.Name, c.trust(c.fresh(smt.IntSort).Name(), d.Type, d.Span, c.top))
	case *term.Definition:
		c.define(d.Rec, d.Bindings)
	case *term.Expression:
		c.define(false, []*term.Binding{{Pattern: &term.VarPattern{Name: term.Anonymous}, Value: d.Term}})
	}
	c.require(len(c.steps) == 0, "steps are left over")
}

func (c *Checker) define(rec bool, bindings []*term.Binding) {
	var names []string
	signatures := map[string]*refine.Scheme{}
	for _, b := range bindings {
		for _, name := range term.BoundNames(b.Pattern) {
			names = append(names, name.Name)
			if s := c.signatures[name.Name]; s != nil {
				signatures[name.Name] = c.Scheme(s.Type, s.Span, lookup(c.top))
				delete(c.signatures, name.Name)
			}
		}
	}
	if len(signatures) > 0 { // a signature must hold even if it is never reached
		c.facts = nil
	}
	var scope *refine.Scope
	var returns bool
	fact := c.supposing(smt.Bool(true), func() { scope, returns = c.let(rec, bindings, c.top, signatures) })
	c.facts = c.kept
	for _, name := range names {
		v := never
		if returns {
			v = scope.Lookup(name)
		}
		c.top = c.top.With(name, &global{value: v, fact: fact, signed: signatures[name] != nil})
	}
	if c.next(refine.RuleKeep, refine.RuleForget).Rule == refine.RuleKeep {
		c.assume(logic.And(fact, smt.Bool(returns)))
		c.kept = c.facts
	}
}

// Postulate gives a top-level name a scheme without proof, in place of a
// definition that has no derivation. What is checked later depends on it.
func (c *Checker) Postulate(name string, s *refine.Scheme, steps []refine.Step) {
	c.steps, c.facts = steps, nil
	delete(c.signatures, name)
	s = &refine.Scheme{Vars: s.Vars, Type: c.Rename(s.Type)}
	var v refine.Value = &generic{scheme: s}
	fact := smt.Bool(true)
	if len(s.Vars) == 0 {
		fact = c.supposing(fact, func() { v = c.inhabit(s.Type) })
	}
	c.top = c.top.With(name, &global{value: v, fact: fact})
}

// Main is [Checker.Enter] for main.
func (c *Checker) Main(steps []refine.Step) { c.Enter("main", steps) }

// Enter checks that the named function cannot fail on any arguments that its
// annotations admit. With a signature, that was checked at its definition.
func (c *Checker) Enter(name string, steps []refine.Step) {
	c.steps, c.facts = steps, c.kept
	if g, ok := c.top.Lookup(name).(*global); ok && !g.signed {
		defer c.rule("Main", &term.Var{Name: name}, refine.Type{})(nil)
		c.assume(g.fact)
		for f := g.value; arity(f) > 0; {
			if r, ok := f.(*recursive); ok && len(r.args) == 0 {
				f = c.open(r.group, r.member, nil)
			}
			if arity(f) > 0 {
				f = c.apply(f, c.inhabit(c.input(f)))
			}
		}
	}
	c.require(len(c.steps) == 0, "steps are left over")
}

// input returns the type of all the arguments that main's function f admits.
func (c *Checker) input(f refine.Value) refine.Type {
	if f, ok := f.(*closure); ok {
		if fn, ok := f.fn.(*term.Lambda); ok {
			if p, ok := fn.Param.(*term.AnnotatedPattern); ok && refine.HasRefinement(p.Type) {
				c.unrestricted(c.steps[:min(1, len(c.steps))])
				return c.annotation(p.Type, p.Span, f.scope)
			}
		}
	}
	step := c.next(refine.RuleInst)
	c.require(len(step.Types) == 1, "main needs one type for each argument")
	c.unrestricted([]refine.Step{step})
	return c.admit(step.Types[0])
}

// unrestricted requires the types in the steps to exclude no value of their shapes.
func (c *Checker) unrestricted(steps []refine.Step) {
	var visit func(t refine.Type)
	visit = func(t refine.Type) {
		c.require(logic.IsTrue(t.Pred) && !refine.Empty(t.Value), "an input of main is restricted")
		for _, v := range refine.Flatten(t.Value) {
			switch v := v.(type) {
			case *refine.Base:
				for _, a := range v.Args {
					visit(a)
				}
			case *refine.List:
				visit(v.Elem)
			case *refine.Fun:
				for _, a := range v.Arms {
					visit(refine.Type{Value: &refine.Tuple{Elems: a.Params}, Pred: a.Pre})
					visit(a.Result)
				}
			}
		}
	}
	for _, step := range steps {
		for _, t := range step.Types {
			visit(t)
		}
	}
}

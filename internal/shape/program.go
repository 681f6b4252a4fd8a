// Declarations are inferred in order. One that fails is undone, and its names
// are given their signatures' shapes or else every type, so that it causes no
// further error. Definitions that lean on such a name are checked, but their
// types are guesses, and are not reported.

package shape

import (
	"context"
	"fmt"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
)

// Infer returns the shapes of a program and of all its parts. If some
// definitions are ill typed or unsupported, it returns the others too, with a
// [term.ErrorList]. The Info is nil if p is malformed or a limit is reached.
//
// So that every type has its place in a Damas-Milner derivation, Infer does
// without two liberties that OCaml and [Schemes] take: it does not generalise
// the names that a match binds, and it gives x in (p as x) the type of p.
func Infer(ctx context.Context, p *term.Program, env *term.Env, limits term.Limits) (*Info, error) {
	return infer(ctx, p, env, limits, true, nil)
}

// Schemes is [Infer] for a caller who wants only the top-level names. It is
// faster, and gives them the types that OCaml does.
func Schemes(ctx context.Context, p *term.Program, env *term.Env, limits term.Limits) ([]Binding, error) {
	return Trace(ctx, p, env, limits, nil)
}

// Trace is [Schemes], and reports each unification to trace unless that is nil.
func Trace(ctx context.Context, p *term.Program, env *term.Env, limits term.Limits, trace func(term.Step)) ([]Binding, error) {
	info, err := infer(ctx, p, env, limits, false, trace)
	if info == nil {
		return nil, err
	}
	return info.Bindings, err
}

// A program is the state that lasts from one declaration to the next.
type program struct {
	checker
	pending map[string][]signature
	results []result
	errs    term.ErrorList
}

// A signature waits for the definition of its name.
type signature struct {
	decl   *term.Signature
	scheme *node
}

type result struct {
	boundName
	decl term.Decl
}

func infer(ctx context.Context, p *term.Program, env *term.Env, limits term.Limits, detailed bool, trace func(term.Step)) (*Info, error) {
	if err := term.ValidateProgram(ctx, p, env, limits); err != nil {
		return nil, err
	}
	c := &program{pending: map[string][]signature{}, checker: checker{
		graph: newGraph(budget.New(ctx, limits)), env: env, detailed: detailed, trace: trace,
		scope: map[string]entry{}, annotated: map[string]*node{}, primitives: map[string]*node{},
	}}
	for _, d := range p.Decls {
		c.At = d.Location()
		if err := c.declare(d); err != nil {
			if c.errs = append(c.errs, err); err.Kind == term.LimitError {
				return nil, c.errs
			}
		}
	}
	var info *Info
	if err := c.Try(func() { info = c.export() }); err != nil {
		c.errs = append(c.errs, err)
	}
	return info, c.errs.Err()
}

func (c *program) declare(d term.Decl) (err *term.Error) {
	var scheme *node
	switch d := d.(type) {
	case *term.Definition:
		return c.define(d)
	case *term.Expression:
		if err = c.try(func() { scheme = c.expression(d) }); err == nil && !c.tainted {
			c.results = append(c.results, result{boundName{term.Anonymous, d, scheme}, d})
		}
	case *term.Signature:
		if err = c.try(func() { scheme = c.scheme(d.Type, d.Span) }); err == nil {
			c.pending[d.Name] = append(c.pending[d.Name], signature{d, scheme})
		}
	case *term.External:
		if err = c.try(func() { scheme = c.scheme(d.Type, d.Span) }); err == nil {
			c.scope[d.Name] = entry{scheme: scheme, declared: true}
		} else {
			c.scope[d.Name] = c.unknown()
		}
	}
	return err
}

// unknown is the entry of a name whose declaration failed.
func (c *program) unknown() entry {
	return entry{scheme: c.newVariable(generic), declared: true, broken: true}
}

func (c *program) expression(d *term.Expression) *node {
	c.level = definition
	typ := c.fresh()
	if !c.check(d.Term, typ) {
		c.restrict(typ, weak, c.newWalk())
	}
	c.generalize(typ, weak, c.newWalk())
	if c.detailed {
		c.recordGeneralization([]term.Node{d}, typ)
	}
	return typ
}

func (c *program) define(d *term.Definition) *term.Error {
	err := c.try(func() { c.let(d.Rec, d.Bindings, c.meetSignatures) })
	names := c.names
	if err != nil {
		names = nil
		for _, b := range d.Bindings {
			for _, v := range term.BoundNames(b.Pattern) {
				names = append(names, boundName{name: v.Name})
			}
		}
	}
	for _, n := range names {
		signatures := c.pending[n.name]
		delete(c.pending, n.name)
		switch {
		case err == nil && (!c.tainted || signatures != nil):
			c.scope[n.name] = entry{scheme: n.typ}
			c.results = append(c.results, result{n, d})
		case err == nil:
			c.scope[n.name] = entry{scheme: n.typ, broken: true}
		case signatures != nil:
			c.scope[n.name] = entry{scheme: signatures[0].scheme, declared: true}
		default:
			c.scope[n.name] = c.unknown()
		}
	}
	return err
}

// meetSignatures narrows each name to the shape of its signature. The
// signature's variables are rigid, so afterwards they must still be distinct
// variables that can be generalised. They are checked then, not kept from being
// bound, since the signatures of one recursive group may have to share them.
func (c *program) meetSignatures(names []boundName) {
	type claim struct {
		boundName
		decl           *term.Signature
		actual, stated fmt.Stringer
		chosen         []replacement
	}
	var claims []claim
	refute := func(k claim, why string) {
		err := term.Errorf(term.TypeError, k.at.Location(), "%s has the shape %s, but its signature has the shape %s%s", k.name, k.actual, k.stated, why)
		err.Related = []term.Related{{Span: k.decl.Span, Message: "the signature is here"}}
		budget.Abort(err)
	}
	for _, n := range names {
		for _, s := range c.pending[n.name] {
			k := claim{boundName: n, decl: s.decl, actual: c.newDisplay()(n.typ), stated: c.newDisplay()(s.scheme)}
			if !c.unify(c.instantiate(s.scheme, definition, c.newWalk(), &k.chosen), n.typ) {
				refute(k, "")
			}
			claims = append(claims, k)
		}
	}
	for _, k := range claims {
		walk := c.newWalk()
		for _, r := range k.chosen {
			v := c.find(r.instance)
			if v.kind != variable || v.mark == walk {
				refute(k, ", which asks for more")
			}
			if v.level == weak {
				refute(k, ", and the value restriction keeps it from being polymorphic")
			}
			v.mark = walk
		}
	}
}

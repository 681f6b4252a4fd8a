// Declarations are inferred in order, each in an empty graph. What remains of
// one is a template for each name. A name whose definition fails gets its
// signature or else every type, so that it causes no further error; definitions
// that lean on it are checked, but their typings are guesses and are not reported.

package principal

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// Unnamed is the name under which a binding without names reports its context.
const Unnamed = "_"

// A Definition is a top-level name with its principal typing.
type Definition struct {
	Name   string
	Span   term.Span
	Typing types.Typing
	// Uses has one entry for each member of the context, in the order in which
	// the typing is printed.
	Uses []Use
	// Signed is set if the type is a signature's, and External if it is trusted.
	Signed, External bool
	// Nameless is set for a bare expression or a binding without names, to
	// which later declarations cannot refer.
	Nameless bool

	template   unify.Template // for the types of Uses, and then the type
	primitive  bool
	overloaded bool
	broken     bool
	number     int         // that of its declaration
	earlier    *Definition // the one that it shadows

	// The source, which a linked definition lacks.
	program  *program
	rec      bool
	bindings []*term.Binding
	subterms atomic.Pointer[subterms]
}

// A Use is a place where a free name is needed.
type Use struct {
	Name string
	term.Span
}

// A Unit is what a program offers to the linker.
type Unit struct {
	// Definitions lists what has a typing, externals included, in order.
	Definitions []*Definition
	// Primitives lists the primitives that it relies on, sorted.
	Primitives []string
}

// A program is what lasts from one declaration to the next. Once it has been
// inferred it is only read, so its definitions can be inferred again concurrently.
type program struct {
	engine       *Engine
	env          *term.Env
	limits       term.Limits
	symbols      unify.Symbols
	globals      map[string]*Definition
	constructors map[string]unify.Template
	signatures   map[string][]*term.Signature
	closed       map[string]*Definition // one for each closed typing so far, by its key
	result       Unit
	errs         term.ErrorList

	integer, boolean, unit, text, list, tuple unify.Symbol
}

func (c Config) newWalker(ctx context.Context, declarations int) *Walker {
	p := &program{
		engine: c.Engine, env: c.Env, limits: c.Limits, globals: make(map[string]*Definition, declarations),
		constructors: map[string]unify.Template{}, signatures: map[string][]*term.Signature{},
		closed: map[string]*Definition{},
	}
	of := p.symbols.Of
	p.integer, p.boolean, p.unit, p.text = of("int"), of("bool"), of("unit"), of("string")
	p.list, p.tuple = of(types.ListName), of(types.TupleName)
	return p.newWalker(ctx, c.Trace)
}

// Infer returns the principal typing of a term.
func (c Config) Infer(ctx context.Context, t term.Term) (*Definition, error) {
	if err := term.Validate(ctx, t, c.Env, c.Limits); err != nil {
		return nil, err
	}
	w := c.newWalker(ctx, 0)
	if w.declaration(&term.Expression{Span: t.Location(), Term: t}); w.errs != nil {
		return nil, w.errs[0]
	}
	return w.result.Definitions[0], nil
}

// InferProgram returns the definitions that have a typing, and a [term.ErrorList]
// for the others.
func (c Config) InferProgram(ctx context.Context, p *term.Program) (*Unit, error) {
	if err := term.ValidateProgram(ctx, p, c.Env, c.Limits); err != nil {
		return &Unit{}, err
	}
	w := c.newWalker(ctx, len(p.Decls))
	w.result.Definitions = make([]*Definition, 0, len(p.Decls))
	for _, d := range p.Decls {
		if w.declaration(d); w.exhausted() {
			break
		}
	}
	slices.Sort(w.result.Primitives)
	return &w.result, w.errs.Err()
}

// exhausted reports whether the last error leaves no budget for what follows.
func (w *Walker) exhausted() bool {
	if len(w.errs) == 0 || w.errs[len(w.errs)-1].Kind != term.LimitError {
		return false
	}
	return w.errs[len(w.errs)-1].Cause != nil || w.Spent() > w.Limits.Steps
}

func (w *Walker) declaration(decl term.Decl) {
	w.At = decl.Location()
	w.horizon++
	switch d := decl.(type) {
	case *term.Definition:
		w.define(d.Rec, d.Bindings, true)
	case *term.Expression:
		w.define(false, binding(term.Anonymous, d.Span, d.Term), false)
	case *term.Signature:
		if err := w.attempt(func() { w.usable(d.Type, anyType, d) }); err != nil {
			w.errs = append(w.errs, err)
		} else {
			w.signatures[d.Name] = append(w.signatures[d.Name], d)
		}
	case *term.External:
		if external := w.assume(d.Name, d.Type, d); external != nil {
			external.External = true
			w.result.Definitions = append(w.result.Definitions, external)
		}
	}
}

func binding(name string, at term.Span, value term.Term) []*term.Binding {
	return []*term.Binding{{Span: at, Pattern: &term.VarPattern{Span: at, Name: name}, Value: value}}
}

// assume gives a name a type that is taken on trust.
func (w *Walker) assume(name string, t types.Type, at term.Node) (d *Definition) {
	if err := w.attempt(func() { d = w.scheme(name, t, at) }); err != nil {
		w.errs = append(w.errs, err)
		w.publish(&Definition{Name: name, broken: true})
		return nil
	}
	w.publish(d)
	return d
}

// scheme returns a definition whose typing is t, with an empty context.
func (w *Walker) scheme(name string, t types.Type, at term.Node) *Definition {
	d := &Definition{Name: name, Span: at.Location(), Typing: types.Typing{Type: w.usable(t, anyType, at)}}
	importer := unify.Importer{Graph: w.Graph}
	typ := importer.Import(d.Typing.Type)
	w.Scheme(typ)
	d.template, d.overloaded = w.Frozen(), w.Kind(typ) == unify.Set
	return d
}

func (w *Walker) publish(d *Definition) {
	d.number, d.earlier = w.horizon, w.globals[d.Name]
	w.globals[d.Name], *w.recentSlot(d.Name) = d, nil
}

func (w *Walker) recentSlot(name string) **Definition {
	return &w.recent[(len(name)*31+int(name[len(name)-1]))%len(w.recent)]
}

// visible returns the latest definition of a name before the one at hand.
func (w *Walker) visible(name string) *Definition {
	d := w.globals[name]
	for ; d != nil && d.number >= w.horizon; d = d.earlier {
		w.Spend(1)
	}
	return d
}

// lookUp returns the top-level definition or the primitive that v names, if any.
func (w *Walker) lookUp(v *term.Var) *Definition {
	slot := w.recentSlot(v.Name)
	if d := *slot; d != nil && d.Name == v.Name {
		return d
	}
	if d := w.visible(v.Name); d != nil {
		if d.primitive { // these are used again and again
			*slot = d
		}
		return d
	}
	t := w.env.Primitive(v.Name)
	if t == nil {
		return nil
	}
	d := w.scheme(v.Name, t, v)
	d.primitive, w.globals[v.Name] = true, d
	w.result.Primitives = append(w.result.Primitives, v.Name)
	return d
}

// global returns the type of a use of a top-level name or a primitive, and the
// rule that gives it.
func (w *Walker) global(d *Definition) (rule string, typ unify.Node) {
	if w.recorder != nil && !d.primitive {
		w.assumed[d.Name] = d
	}
	switch {
	case d.broken:
		w.tainted = true
		return "T-Use", w.Fresh(unify.Var)
	case d.overloaded:
		return "T-Pick", w.use(w.overload(overload{definition: d}, d.Name))
	case d.primitive:
		return "T-Con", w.instance(d)
	}
	return "T-Use", w.instance(d)
}

// instance adds a copy of d's context to the current one, and returns its type.
func (w *Walker) instance(d *Definition) unify.Node {
	copies, origin := w.Instantiate(d.template), w.Origin
	for i := range d.Uses {
		u := &d.Uses[i]
		w.need(unify.Need{Name: w.freeBinder(u.Name), Type: copies[i], At: w.place(u)})
	}
	w.Origin = origin
	return copies[len(d.Uses)]
}

// Results returns an engine's view of each definition that is not an external.
func Results[R any](u *Unit, view func(*Definition) R) []*R {
	all, results := make([]R, len(u.Definitions)), make([]*R, 0, len(u.Definitions))
	for i, d := range u.Definitions {
		if !d.External {
			all[i], results = view(d), append(results, &all[i])
		}
	}
	return results
}

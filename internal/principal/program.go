// Declarations are inferred in order, each in an empty graph. What remains of
// one is a template for each name. A name whose definition fails gets its
// signature or else every type, so that it causes no further error; definitions
// that lean on it are checked, but their typings are guesses and are not reported.

package principal

import (
	"context"
	"iter"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/meettypes/meet/internal/core"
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
	Uses     []Use
	Warnings term.ErrorList
	// Signed is set if the type is a signature's, and External if it is trusted.
	Signed, External bool
	// Nameless is set for a bare expression or a binding without names, to
	// which later declarations cannot refer.
	Nameless bool

	primitive  bool
	overloaded bool
	broken     bool
	entangled  bool         // it has had weak variables
	scheme                  // for the types of Uses, and then the type
	binder     *core.Binder // nil, if it has no name
	*source                 // nil if it is linked, or of a fleeting program
	origin     *origin      // of a fleeting program
	ordinal    int32        // among the definitions of its program
	subterms   atomic.Pointer[subterms]
}

// A source is what it takes to infer a definition again.
type source struct {
	program  *program
	decl     *core.Decl
	binding  int32 // its index, unless decl is recursive
	assuming bool
}

// A Use is a place where a free name is needed.
type Use struct {
	Name string
	term.Span
}

// needs yields each member of the context, with its use.
func (d *Definition) needs() iter.Seq2[*Use, types.Type] {
	return func(yield func(*Use, types.Type) bool) {
		uses := d.Uses
		for _, name := range d.Typing.Names() {
			for _, member := range types.Members(d.Typing.Context[name]) {
				if !yield(&uses[0], member) {
					return
				}
				uses = uses[1:]
			}
		}
	}
}

// A program is what lasts from one declaration to the next. Once it has been
// inferred it is only read, so its definitions can be inferred again concurrently.
type program struct {
	config      Config
	core        *core.Program
	symbols     *unify.Symbols
	definitions map[*core.Binder]*Definition
	earlier     map[*core.Binder]*Definition // in a workspace, where the others are found
	linked      map[string]*Definition       // in place of those, for the linker
	fleeting    bool                         // its core is gone once it has been inferred
	once        bool                         // it is one term, to which nothing can refer
}

// output is what a walker has found.
type output struct {
	result Unit
	errs   term.ErrorList
}

func (c Config) options() core.Options { return core.Options{Env: c.Env, Limits: c.Limits} }

func (c Config) newWalker(ctx context.Context, lowered *core.Program, size int) *Walker {
	p := &program{config: c, core: lowered, symbols: &unify.Symbols{}, definitions: make(map[*core.Binder]*Definition, size)}
	w := p.newWalker(ctx, c.Trace)
	w.result.Definitions = make([]*Definition, 0, size)
	return w
}

// InferProgram returns the definitions that have a typing, and a [term.ErrorList]
// for the others.
func (c Config) InferProgram(ctx context.Context, p *term.Program) (*Unit, error) {
	options := c.options()
	if c.Trace != nil && c.Env != nil && c.Env.State == term.StatefulIfUsed { // a trace must not start again
		lowered, err := core.Lower(ctx, p, options)
		options.State = err == nil && lowered.State
	}
	for {
		var w *Walker
		restart, switched := false, options.State || c.Env != nil && c.Env.State == term.Stateful
		lowered, err := core.Stream(ctx, p, options, func(lowered *core.Program, d *core.Decl) bool {
			if w == nil {
				w = c.newWalker(ctx, lowered, len(p.Decls))
				w.fleeting = true
			}
			restart = lowered.State && !switched
			if !restart {
				w.declaration(d)
			}
			return !restart && !w.exhausted()
		})
		switch {
		case err != nil && (w == nil || lowered == nil):
			return &Unit{}, err
		case err != nil:
			w.errs = append(w.errs, term.Errors(err)...)
		case restart: // what came before was inferred without the switch
			options.State = true
			continue
		case w == nil:
			return &Unit{State: lowered.State}, nil
		}
		errs := w.wrapUp()
		unit := w.result
		unit.describe(lowered)
		whole := &origin{config: c, program: p}
		for _, d := range unit.Definitions {
			d.origin = whole
		}
		return &unit, errs.Err()
	}
}

func (w *Walker) inferAll() term.ErrorList {
	for _, d := range w.core.Decls {
		w.declaration(d)
		if w.exhausted() {
			break
		}
	}
	return w.wrapUp()
}

// wrapUp completes the result, and returns the errors.
func (w *Walker) wrapUp() term.ErrorList {
	for i, d := range w.result.Definitions {
		d.ordinal = int32(i)
	}
	if w.unsettled != nil {
		if err := w.settleAll(); err != nil && !w.exhausted() {
			w.errs = append(w.errs, err)
		}
		w.result.Definitions = slices.DeleteFunc(w.result.Definitions, func(d *Definition) bool { return d.broken })
	}
	slices.Sort(w.result.Primitives)
	w.result.Primitives = slices.Compact(w.result.Primitives)
	return w.errs
}

// exhausted reports whether the last error leaves no budget for what follows.
func (w *Walker) exhausted() bool {
	if len(w.errs) == 0 || w.errs[len(w.errs)-1].Kind != term.LimitError {
		return false
	}
	return w.errs[len(w.errs)-1].Cause != nil || w.Spent() > w.Limits.Steps
}

// declaration infers d. If d defines names, it returns the part of it that has types.
func (w *Walker) declaration(d *core.Decl) (typable *core.Decl) {
	w.At = d.Source.Location()
	if d.Bindings != nil {
		return w.define(d)
	}
	w.errs = append(w.errs, d.Errs...)
	w.giveUp(d)
	var err *term.Error
	switch {
	case d.Errs != nil:
	case d.Binder != nil:
		err = w.attempt(func() {
			external := w.trusted(d.Binder.Name, d.Binder.Scheme.Type, d.Source)
			external.External, w.definitions[d.Binder] = true, external
			w.result.Definitions = append(w.result.Definitions, external)
		})
	case d.Annotation != nil && d.Annotation.Declared:
		err = w.attempt(func() { w.usable(d.Annotation.Type, anyType, d.Source) })
	}
	if err != nil {
		w.errs = append(w.errs, err)
	}
	return nil
}

// trusted returns a definition whose typing is t, with an empty context.
func (w *Walker) trusted(name string, t types.Type, at term.Node) *Definition {
	d := &Definition{Name: name, Span: at.Location(), Typing: types.Typing{Type: w.usable(t, anyType, at)}}
	importer := unify.Importer{Graph: w.Graph}
	typ := importer.Import(d.Typing.Type)
	w.Scheme(typ)
	d.template, d.overloaded = w.Frozen(), w.Kind(typ) == unify.Set
	return d
}

// lookUp returns the definition of a top-level name.
func (w *Walker) lookUp(name *core.Binder) *Definition {
	d := w.definitions[name]
	if d == nil {
		d = w.earlier[name]
		w.definitions[name] = d
	}
	if w.recorder != nil && !w.isGiven[d] {
		w.isGiven[d], w.given = true, append(w.given, d)
	}
	return d
}

// primitive returns the type of a use of a primitive, and the rule that gives it.
func (w *Walker) primitive(v *core.Var) (rule string, typ unify.Node) {
	b := v.Binder
	if w.once && !w.worthKeeping() && w.extras(b.Scheme.Type) == noExtras {
		w.importer.Forget()
		return "T-Con", w.importer.Import(b.Scheme.Type)
	}
	d := w.primitives[b]
	if d == nil {
		d = w.trusted(b.Name, b.Scheme.Type, v)
		name, _, _ := strings.Cut(b.Name, ` "`) // a function such as printf is named with its format
		d.primitive, w.primitives[b], w.result.Primitives = true, d, append(w.result.Primitives, name)
	}
	return w.global(d)
}

// global returns the type of a use of a top-level name or a primitive, and the
// rule that gives it.
func (w *Walker) global(d *Definition) (rule string, typ unify.Node) {
	w.entangled = w.entangled || d.entangled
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
	copies, origin := w.revive(&d.scheme), w.Origin
	for i := range d.Uses {
		u := &d.Uses[i]
		w.need(unify.Need{Name: w.freeBinder(u.Name), Type: copies[i], At: w.place(u)})
	}
	w.Origin = origin
	return copies[len(d.Uses)]
}

// Results returns an engine's view of each definition that is not an external.
func Results[R any](definitions []*Definition, view func(*Definition) R) []*R {
	all, results := make([]R, len(definitions)), make([]*R, 0, len(definitions))
	for i, d := range definitions {
		if !d.External && !d.broken {
			all[i], results = view(d), append(results, &all[i])
		}
	}
	return results
}

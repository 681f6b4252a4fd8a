// Declarations are inferred in order. One that fails is undone, and its names
// are given their signatures' shapes or else every type, so that it causes no
// further error. Definitions that lean on such a name are checked, but their
// types are guesses, and are not reported.

package shape

import (
	"context"
	"iter"

	"github.com/meettypes/meet/internal/blame"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A Config says what to infer.
type Config struct {
	Limits term.Limits
	// Detailed keeps the type of every node. So that each has its place in a
	// Damas-Milner derivation, it does without two liberties that OCaml takes: the
	// names that a match binds are not generalised, and x in (p as x) has the type
	// of p. Recursion is monomorphic wherever that types.
	Detailed bool
	// Matches generalises the names that a match binds, even if Detailed is set.
	Matches bool
	// Pure does without the value restriction, for a program that has no state.
	Pure bool
	// Predicates lets refinements settle the shapes that the code leaves open.
	Predicates bool
	// Trace, unless it is nil, is told of each unification.
	Trace func(term.Step)
}

// Check returns the shapes that the liquid engine refines: see [Config.Check].
func Check(ctx context.Context, p *core.Program, limits term.Limits) (*Info, error) {
	return Config{Limits: limits, Detailed: true, Predicates: true}.Check(ctx, p)
}

// Infer is [Check] for a program that has not been lowered.
func Infer(ctx context.Context, p *term.Program, env *term.Env, limits term.Limits) (*Info, error) {
	lowered, err := Lower(ctx, p, env, limits)
	if err != nil {
		return nil, err
	}
	return Check(ctx, lowered, limits)
}

// Schemes gives the top-level names the types that OCaml does, and keeps no others.
func Schemes(ctx context.Context, p *term.Program, env *term.Env, limits term.Limits) ([]Binding, error) {
	_, bindings, err := Config{Limits: limits}.Stream(ctx, p, env)
	return bindings, err
}

// Lower returns the core of a program as ML has it: closed, and with mutable state.
func Lower(ctx context.Context, p *term.Program, env *term.Env, limits term.Limits) (*core.Program, error) {
	return core.Lower(ctx, p, options(env, limits))
}

func options(env *term.Env, limits term.Limits) core.Options {
	return core.Options{Env: env, Limits: limits, Closed: true, State: true}
}

// Check returns the shapes of a program. If some declarations are at fault, in
// their Errs or otherwise, it returns the others too, with a [term.ErrorList]. The
// Info is nil if the work is cancelled, or a limit leaves no room for it.
func (config Config) Check(ctx context.Context, p *core.Program) (*Info, error) {
	c := newChecker(ctx, config, p)
	c.entries = make([]entry, p.Binders)
	e := newExporter(c)
	errs, complete := c.declareAll(e)
	if !complete {
		return nil, errs
	}
	info, found := e.finish()
	return info, append(errs, found...).Err()
}

// Faults yields the declarations that have no shapes, without asking why. It charges
// the work to b.
func (config Config) Faults(b *budget.Budget, p *core.Program) iter.Seq[*core.Decl] {
	return func(yield func(*core.Decl) bool) {
		c := newChecker(b.Context(), config, p)
		c.entries, c.recording = make([]entry, p.Binders), false
		defer func() { b.Spend(c.Spent() + p.Binders/8) }()
		for _, d := range p.Decls {
			if d.Bindings == nil && c.state(d) == nil || d.Bindings != nil && c.infer(d, false) == nil {
				continue
			}
			if !yield(d) {
				return
			}
			for name := range d.Names() {
				c.assume(name)
			}
		}
	}
}

// declareAll infers the declarations, or as many as the budget allows.
func (c *checker) declareAll(e *exporter) (errs term.ErrorList, complete bool) {
	for _, d := range c.program.Decls {
		c.At = d.Source.Location()
		found := c.declare(d, e)
		errs = append(errs, found...)
		if len(found) > 0 && c.exhausted(found[len(found)-1]) {
			return errs, false
		}
	}
	return errs, true
}

// exhausted reports whether an error leaves no budget for what follows.
func (c *checker) exhausted(err *term.Error) bool {
	return err.Kind == term.LimitError && (err.Cause != nil || c.Spent() > c.Budget.Limits.Steps)
}

func (c *checker) declare(d *core.Decl, e *exporter) (errs term.ErrorList) {
	if d.Bindings != nil {
		return c.define(d, e)
	}
	errs = c.state(d)
	e.setTyped(d, errs == nil)
	return errs
}

// state checks a declaration that defines nothing.
func (c *checker) state(d *core.Decl) (errs term.ErrorList) {
	written := d.Annotation
	if d.Binder != nil {
		written = d.Binder.Scheme
	}
	errs = d.Errs
	if errs == nil && written != nil && written.Type != nil {
		if err := c.try(false, func() { c.scheme(d.Source, written.Type) }); err != nil {
			errs, c.refused[written] = term.ErrorList{err}, true
		}
	}
	if d.Binder != nil {
		c.entry(d.Binder).broken = errs != nil
	}
	return errs
}

func (c *checker) define(d *core.Decl, e *exporter) term.ErrorList {
	err := c.infer(d, true)
	if err == nil && d.Errs == nil {
		for _, b := range d.Bindings {
			for _, binder := range b.Binders {
				c.entry(binder).broken = c.tainted && c.signatures(binder) == nil
			}
		}
		e.keep(d)
		return nil
	}
	c.Undo(0)
	repaired, errs := blame.Explain(c.Budget, d, err, c.probe)
	e.repaired[d] = repaired
	if repaired != nil && c.Detailed && c.infer(repaired, false) == nil {
		e.keepParts()
		c.Undo(0)
	}
	for _, b := range d.Bindings {
		for _, binder := range b.Binders {
			c.assume(binder)
		}
	}
	return errs
}

// infer makes an attempt at a definition.
func (c *checker) infer(d *core.Decl, traced bool) *term.Error {
	let := func() { c.let(d.Rec, d.Bindings) }
	c.polymorphic = !c.Detailed
	err := c.try(traced, let)
	if err != nil && c.signedRec && !c.polymorphic {
		c.polymorphic = true
		err = c.try(traced, let)
	}
	return err
}

// probe is the checker as a [blame.Infer].
func (c *checker) probe(d *core.Decl) (t types.Type, err *term.Error) {
	extent, schemes := c.Extent(), c.schemes
	err = c.infer(d, false)
	if n := c.annotated[blame.Probe]; err == nil && n != 0 {
		err = c.Try(func() {
			var out unify.Exporter
			out.Begin(c.Graph)
			t = out.Export(n)
		})
	}
	c.Undo(0)
	if c.schemes == schemes {
		c.Truncate(extent)
	}
	return t, err
}

// assume gives a name whose definition failed its signature's shape, or else every type.
func (c *checker) assume(b *core.Binder) {
	e := c.entry(b)
	*e = entry{broken: true}
	if signatures := c.signatures(b); signatures != nil && signatures[0].Shared == nil {
		c.try(false, func() { *e = entry{scheme: c.scheme(b.At, signatures[0].Type), generic: true} })
	}
}

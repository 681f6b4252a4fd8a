// Top-level declarations. Each name is inferred as one term: its value, or for a
// pattern or a recursive group, let … in name. Its signature goes around that term.

package infer

import (
	"cmp"
	"context"
	"slices"

	"github.com/meettypes/meet/gradual/internal/written"
	"github.com/meettypes/meet/internal/blame"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A Definition is a top-level name or expression.
type Definition struct {
	Name string // "" if it binds none
	Span term.Span
	Decl *core.Decl

	session *Session
	batch   *batch
	binding *core.Binding
	term    core.Term
	binder  binder
	scheme  *scheme
	stated  types.Type   // the clean type of an external, or of the signature around term
	faulty  bool         // it failed, or uses a name that did
	weak    bool         // in a workspace, its declaration has made or used a weak variable
	settled types.Typing // its one typing, if that has had weak variables
	group   *recursiveGroup
	anchor  *anchor
}

// A recursiveGroup is inferred once for all its names.
type recursiveGroup struct {
	first   *core.Binding
	schemes []*scheme
	assumes bool // whether recursive uses take the signatures that val gives
}

// An anchor gives the one type of a term that runs once, to each inference of it.
type anchor struct {
	term   core.Term
	scheme *scheme
}

// A trial is one inference of a declaration.
type trial struct {
	*Session
	decl    *core.Decl
	assumes bool // as in a recursiveGroup
	dry     bool // it settles no weak variable

	all      []*Definition
	errs     term.ErrorList
	repaired *core.Decl // if it is ill typed: with holes in the places at fault, or nil
}

// Program infers all of p. The session has whatever could be typed.
func Program(ctx context.Context, p *core.Program, limits term.Limits, trace func(term.Step)) (*Session, term.ErrorList) {
	s := start(ctx, p, limits, len(p.Decls))
	if trace != nil {
		s.engine.trace = newTracer(&s.engine, trace)
	}
	for i := 0; i < len(p.Decls) && s.next(p.Decls[i]); i++ {
	}
	return s.finish()
}

// Stream is [Program] for a source that it lowers as it goes, keeping none of the
// core. So its definitions have typings, but cannot be read.
func Stream(ctx context.Context, source *term.Program, options core.Options) (*Session, term.ErrorList) {
	var s *Session
	switched := options.State || options.Env != nil && options.Env.State == term.Stateful
	p, err := core.Stream(ctx, source, options, func(p *core.Program, decl *core.Decl) bool {
		if s == nil {
			s = start(ctx, p, options.Limits, len(source.Decls))
		}
		return p.State == switched && s.next(decl)
	})
	switch {
	case s == nil || err != nil:
		return &Session{}, term.Errors(err)
	case p.State != switched: // what came before was inferred without the switch
		options.State = true
		return Stream(ctx, source, options)
	}
	return s.finish()
}

func start(ctx context.Context, p *core.Program, limits term.Limits, size int) *Session {
	s := newSession(p, limits)
	s.engine.Budget, s.Definitions = budget.New(ctx, limits), make([]*Definition, 0, size)
	return s
}

// next infers one more declaration, unless the budget has run out.
func (s *Session) next(decl *core.Decl) bool {
	e := &s.engine
	e.At = decl.Source.Location()
	if err := e.Try(e.Poll); err != nil {
		if n := len(s.errs); n == 0 || s.errs[n-1].Message != err.Message {
			s.errs = append(s.errs, err)
		}
		return false
	}
	t := s.declare(decl)
	s.Definitions, s.errs = t.appendTyped(s.Definitions), append(s.errs, t.errs...)
	return true
}

func (s *Session) finish() (*Session, term.ErrorList) {
	e := &s.engine
	e.trace = nil
	if s.weak.binders != nil {
		s.weak.definitions = s.Definitions
		e.Try(e.showWeak) // if the context has ended, asking for a typing says so
	}
	return s, s.errs
}

func (t trial) appendTyped(all []*Definition) []*Definition {
	for _, d := range t.all {
		if d.Typed() {
			all = append(all, d)
		}
	}
	return all
}

// declare infers a declaration, and brings its names into scope.
func (s *Session) declare(decl *core.Decl) trial {
	if signature, ok := decl.Source.(*term.Signature); ok {
		put(&s.signatures, decl.Annotation, signature.Type)
	}
	t := s.infer(decl, decl.Errs != nil)
	if t.errs != nil || decl.Errs != nil {
		t.repaired, t.errs = s.explain(t)
	}
	for _, d := range t.all {
		d.faulty = d.faulty || decl.Errs != nil
		s.publish(d)
	}
	return t
}

// infer tries Jim's rule for a recursive group, and then its signatures.
func (s *Session) infer(decl *core.Decl, dry bool) trial {
	t := trial{Session: s, decl: decl, dry: dry}
	t.run()
	if t.errs == nil || !decl.Rec || !slices.ContainsFunc(t.all, func(d *Definition) bool { return d.stated != nil }) {
		return t
	}
	again := trial{Session: s, decl: decl, dry: dry, assumes: true}
	again.run()
	if again.errs == nil {
		return again
	}
	return t
}

// explain returns all the errors of a trial, each at its likeliest place, and if it
// finds one, the declaration with holes in those places.
func (s *Session) explain(t trial) (repaired *core.Decl, errs term.ErrorList) {
	e := &s.engine
	if t.decl.Bindings == nil || t.errs != nil && t.errs[0].Kind != term.TypeError {
		return nil, slices.Concat(t.decl.Errs, t.errs)
	}
	var first *term.Error
	if t.errs != nil {
		first = t.errs[0]
	}
	trace := e.trace
	e.trace = nil
	repaired, errs = blame.Explain(e.Budget, t.decl, first, s.probe)
	e.trace = trace
	if repaired == nil && len(t.errs) > 1 {
		errs = append(errs, t.errs[1:]...)
	}
	return repaired, errs
}

// probe is a [blame.Infer].
func (s *Session) probe(decl *core.Decl) (probe types.Type, err *term.Error) {
	t, e := s.infer(decl, true), &s.engine
	if t.errs != nil {
		return nil, t.errs[0]
	}
	for _, d := range t.all {
		if probe == nil && slices.ContainsFunc(d.scheme.binders, isProbe) {
			err = e.try(func() { probe = e.typing(d, e.nextTyping(d.scheme, nil)).Context[blame.Probe.String()] })
		}
	}
	return probe, err
}

func isProbe(b *binder) bool {
	return b != nil && b.kind == typeVariable && b.name[1:] == blame.Probe.Name
}

func (t *trial) run() {
	decl := t.decl
	if b := decl.Binder; b != nil {
		d := &Definition{Decl: decl, binder: binder{source: b}}
		d.faulty = !t.try(func() { d.stated = written.Clean(b.Scheme.Type, decl.Source) })
		t.all = append(t.all, d)
	}
	plain, recursive := written.Split(decl.Rec, decl.Bindings, t.engine.program.State)
	for i := range plain {
		t.binding(plain[i : i+1])
	}
	if recursive == nil {
		return
	}
	for _, d := range t.all {
		t.publish(d)
	}
	group, failed := &recursiveGroup{first: recursive[0], assumes: t.assumes}, false
	for i, b := range recursive {
		d := t.definition(b, b.Binders[0], (&core.Decl{Rec: true, Bindings: recursive}).AsTerm(i, b.Binders[0]))
		d.group = group
		d.faulty = !t.sign(d, b) || failed // the rest of a group would only repeat its error
		if !d.faulty {
			t.define(d)
			failed = d.scheme == nil && d.stated == nil
		}
	}
}

// binding infers the names of one plain binding.
func (t *trial) binding(alone []*core.Binding) {
	b, e := alone[0], &t.engine
	if len(b.Binders) == 0 {
		t.define(t.definition(b, nil, written.Nameless(b)))
		return
	}
	var shared *anchor
	if len(b.Binders) > 1 && e.restricted(b.Value) {
		whole := &Definition{Span: b.Source.Span, term: b.Value, anchor: &anchor{term: b.Value}}
		if t.try(func() { whole.anchor.scheme = e.topScheme(whole, t.dry) }) {
			shared = whole.anchor
		}
	}
	for _, name := range b.Binders {
		d := t.definition(b, name, (&core.Decl{Bindings: alone}).AsTerm(0, name))
		d.anchor = shared
		d.faulty = !t.sign(d, b)
		if !d.faulty {
			t.define(d)
		}
	}
}

func (t *trial) definition(b *core.Binding, name *core.Binder, whole core.Term) *Definition {
	d := &t.engine.definitions.takeUnless(!t.engine.onWorkbench(), 1)[0]
	d.Decl, d.session, d.batch, d.binding, d.term, d.binder.source = t.decl, t.Session, t.engine.batch, b, whole, name
	if name == nil {
		d.Span = core.Bare(b.Pattern).Location()
	} else {
		d.Name, d.Span = name.Name, name.At.Location()
	}
	t.all = append(t.all, d)
	return d
}

// try runs f, and notes its error unless the one before is the same.
func (t *trial) try(f func()) bool {
	err := t.engine.try(f)
	if n := len(t.errs); err != nil && (n == 0 || t.errs[n-1].Error() != err.Error()) {
		t.errs = append(t.errs, err)
	}
	return err == nil
}

// sign puts d's term under its last signature, and checks any others. That which a
// let rec gives to its own name is a part of the term.
func (t *trial) sign(d *Definition, b *core.Binding) bool {
	value, signatures, ok := d.term, d.binder.source.Signatures, true
	if d.group != nil && written.OwnSignature(b) != nil {
		signatures = signatures[:len(signatures)-1]
	}
	for i, signature := range signatures {
		shown := cmp.Or(t.signatures[signature], signature.Type) // as it is written, since a checker resolves it again
		if p, ok := b.Source.Pattern.(*term.SchemePattern); ok && signature == written.OwnSignature(b) {
			shown = p.Scheme.Type
		}
		d.term, d.stated = written.Sign(value, signature, shown, false), nil
		ok = t.try(func() {
			d.stated = written.Clean(signature.Type, signature)
			if i < len(signatures)-1 {
				t.engine.topScheme(d, true)
			}
		}) && ok
	}
	return ok
}

func (t *trial) define(d *Definition) {
	e := &t.engine
	e.usedFaulty = false
	ok := t.try(func() { d.scheme = e.topScheme(d, t.dry) })
	d.faulty = !ok || e.usedFaulty
}

// publish brings d into scope. If it failed, it has its signature or any type.
func (s *Session) publish(d *Definition) {
	b := &d.binder
	if b.source == nil {
		return
	}
	b.name, b.kind, b.scheme, b.global = b.source.Name, letBound, d.scheme, d
	if d.scheme == nil || d.overloaded() || d.Decl.Errs != nil {
		if d.stated == nil {
			d.stated = &types.Var{Name: "a"}
		}
		b.kind, b.declared = constant, s.engine.declare(d.stated, quantified)
	}
	s.engine.setBinder(b.source, b)
}

// Typed reports whether d is a definition that has a type, and uses none that failed.
func (d *Definition) Typed() bool { return d.scheme != nil && !d.faulty }

// overloaded reports whether d's signature is an intersection.
func (d *Definition) overloaded() bool {
	_, is := d.stated.(*types.Intersection)
	return is
}

// Open reports whether d uses a free name.
func (d *Definition) Open() bool { return d.scheme.has(freeName) }

func (s *scheme) has(kind binderKind) bool {
	return slices.ContainsFunc(s.binders, func(b *binder) bool { return b != nil && b.kind == kind })
}

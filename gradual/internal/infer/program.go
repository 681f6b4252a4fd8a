// Top-level definitions. Each name is inferred as one term: its value, or for a
// pattern or a recursive group, let … in name. A signature is an ascription
// around that term whose variables are rigid.

package infer

import (
	"context"
	"slices"

	"github.com/meettypes/meet/gradual/internal/form"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A Session holds the definitions of one program. Their schemes grow on demand,
// so each later call takes the session's lock.
type Session struct {
	// Definitions are those that have a type, in order.
	Definitions []*Definition
	// Sound is the number of declarations before the first error.
	Sound int

	engine *engine
	limits term.Limits
	lock   chan struct{}
	count  int // of the names so far
	decl   int
	errs   term.ErrorList
}

// A Definition is a top-level name or expression.
type Definition struct {
	Name string // "" if it binds none
	Span term.Span
	// Term is what was inferred.
	Term term.Term
	// Decl is the index of its declaration.
	Decl int

	session      *Session
	number, sees int // its own among the names, and how many it can see
	binder       binder
	scheme       *scheme
	signature    types.Type // the clean type of an external or a signature
	shadowed     *Definition
	doubtful     bool // it failed, or uses a name that did
}

// Program infers a valid program. The session has whatever could be typed.
func Program(ctx context.Context, p *term.Program, env *term.Env, limits term.Limits, trace func(term.Step)) (*Session, term.ErrorList) {
	e := newEngine(env)
	if e.Budget = budget.New(ctx, limits); trace != nil {
		e.trace = newTracer(e, trace)
	}
	s := &Session{engine: e, limits: limits, lock: make(chan struct{}, 1)}
	signatures := map[string][]*term.Signature{}
	for i, decl := range p.Decls {
		e.At, e.visible, s.decl = decl.Location(), s.count, i
		if err := e.Try(e.Poll); err != nil {
			if n := len(s.errs); n == 0 || s.errs[n-1].Message != err.Message {
				s.errs = append(s.errs, err)
			}
			break
		}
		switch decl := decl.(type) {
		case *term.Signature:
			signatures[decl.Name] = append(signatures[decl.Name], decl)
		case *term.External:
			d := &Definition{Name: decl.Name}
			d.doubtful = !s.try(func() { d.signature = form.Clean(decl.Type, decl) })
			s.publish(d)
		case *term.Expression:
			s.infer(&Definition{Name: term.Anonymous, Span: decl.Span, Term: decl.Term})
		case *term.Definition:
			s.define(decl, signatures)
		}
		if s.errs == nil {
			s.Sound = i + 1
		}
	}
	e.trace, e.groups = nil, nil
	return s, s.errs
}

// try runs f, and notes its error unless the one before is the same.
func (s *Session) try(f func()) bool {
	err := s.engine.try(f)
	if n := len(s.errs); err != nil && (n == 0 || s.errs[n-1].Error() != err.Error()) {
		s.errs = append(s.errs, err)
	}
	return err == nil
}

// try runs f, and if it aborts, clears what it left half done.
func (e *engine) try(f func()) *term.Error {
	err := e.Try(f)
	if err != nil {
		e.leave(len(e.entered))
		for _, u := range e.log {
			u.binder.uses = nil
		}
		e.log, e.parcels, e.goals, e.proof = nil, nil, nil, nil
	}
	return err
}

func (s *Session) define(decl *term.Definition, signatures map[string][]*term.Signature) {
	var all []*Definition
	for _, b := range decl.Bindings {
		all = append(all, definitions(decl, b)...)
	}
	if decl.Rec && len(all) > 1 {
		s.engine.groups = map[*term.Binding][]*scheme{decl.Bindings[0]: nil}
	}
	failed := false // after that, the rest of a group would only repeat the error
	for _, d := range all {
		if d.doubtful = !s.sign(d, signatures[d.Name]) || failed; !d.doubtful {
			s.infer(d)
			failed = decl.Rec && d.scheme == nil && d.signature == nil
		}
		delete(signatures, d.Name)
	}
	for _, d := range all {
		if d.Name != "" {
			s.publish(d)
		}
	}
}

// definitions returns one for each name of a binding, or else one without a name.
func definitions(decl *term.Definition, b *term.Binding) []*Definition {
	if name, value, ok := form.Named(b); ok && !decl.Rec {
		return []*Definition{{Name: name, Span: form.Bare(b.Pattern).Location(), Term: value}}
	}
	bindings := decl.Bindings
	if !decl.Rec {
		bindings = []*term.Binding{b}
	}
	var all []*Definition
	add := func(name string, at term.Span, body term.Term) {
		all = append(all, &Definition{Name: name, Span: at, Term: &term.Let{Span: b.Span, Rec: decl.Rec, Bindings: bindings, Body: body}})
	}
	for _, v := range term.BoundNames(b.Pattern) {
		add(v.Name, v.Span, &term.Var{Span: v.Span, Name: v.Name})
	}
	if all == nil {
		add("", b.Pattern.Location(), &term.Unit{Span: b.Pattern.Location()})
	}
	return all
}

// sign wraps d's term in its last signature, and checks any others.
func (s *Session) sign(d *Definition, signatures []*term.Signature) bool {
	value, ok := d.Term, true
	for i, sig := range signatures {
		ascription := &term.Annotated{Span: sig.Span, Term: value, Type: sig.Type}
		d.Term, d.signature, s.engine.signatures[ascription] = ascription, nil, true
		ok = s.try(func() {
			if d.signature = form.Clean(sig.Type, sig); i < len(signatures)-1 {
				s.engine.top(d)
			}
		}) && ok
	}
	return ok
}

func (s *Session) infer(d *Definition) {
	e := s.engine
	d.session, d.sees, d.Decl, e.leaned = s, s.count, s.decl, false
	ok := s.try(func() { d.scheme = e.top(d) })
	if d.doubtful = !ok || e.leaned; !d.doubtful {
		s.Definitions = append(s.Definitions, d)
	}
}

// publish brings d into scope. If it failed, it has its signature or any type.
func (s *Session) publish(d *Definition) {
	e := s.engine
	d.binder = binder{name: d.Name, kind: letBound, scheme: d.scheme, global: d}
	if d.scheme == nil || d.overloaded() {
		if d.signature == nil {
			d.signature = &types.Var{Name: "a"}
		}
		d.binder.kind, d.binder.declared = constant, e.declare(d.signature, quantified)
	}
	d.shadowed, e.globals[d.Name], d.number = e.globals[d.Name], d, s.count
	s.count++
}

// overloaded reports whether d's signature is an intersection.
func (d *Definition) overloaded() bool { return len(types.Members(d.signature)) > 1 }

// top infers a top-level term, and equates the uses of each variable of its annotations.
func (e *engine) top(d *Definition) *scheme {
	e.At, e.whole, e.useCounts = d.Span, d.Term, nil
	start := e.beginApart()
	t := e.infer(d.Term)
	e.unpack(start.log)
	isVariable := func(u use) bool { return u.binder.kind == typeVariable }
	if slices.ContainsFunc(e.log, isVariable) {
		for _, d := range e.context(start.log) {
			if d.binder.kind != typeVariable {
				continue
			}
			d.binder.uses = nil
			v := e.fresh()
			if e.flowToEach(sameVariable, v, d.meet); e.proof != nil {
				e.proof.variables = append(e.proof.variables, variable{d.binder.name, v})
			}
		}
		e.log = slices.DeleteFunc(e.log, isVariable)
	}
	s := e.end(start, reporting, d.Term, t)[0]
	if d.signature != nil {
		s.rigid = map[*head]int{}
		for i, v := range types.FreeVars(d.signature) {
			s.rigid[e.head(headKey{kind: rigidKind, name: v.Name})] = i
		}
	}
	if d.overloaded() && s.open() {
		budget.Abort(term.Errorf(term.UnsupportedError, d.Span,
			"the signature of %s is an intersection, so its definition cannot use undefined names", d.Name))
	}
	return s
}

func (s *scheme) open() bool {
	return slices.ContainsFunc(s.binders, func(b *binder) bool { return b != nil })
}

// Open reports whether d uses a free name.
func (d *Definition) Open() bool { return d.scheme.open() }

// Budget returns a new budget with the session's limits.
func (d *Definition) Budget(ctx context.Context) *budget.Budget {
	b := budget.New(ctx, d.session.limits)
	b.At = d.Span
	return b
}

// with runs f under the lock.
func (s *Session) with(b *budget.Budget, f func(e *engine)) error {
	select {
	case s.lock <- struct{}{}:
		defer func() { <-s.lock }()
	case <-b.Context().Done():
		return budget.Cancelled(b.At, b.Context().Err())
	}
	s.engine.Budget = b
	if err := s.engine.try(func() { b.Poll(); f(s.engine) }); err != nil {
		return err
	}
	return nil
}

// A Choice names one typing of a definition.
type Choice struct {
	Definition *Definition
	digits     []int
	count      int // of the typings up to this one
}

// Next returns the typing after c, or the first if c has only its Definition.
// After the last, its Type is nil.
func (c Choice) Next(b *budget.Budget) (next Choice, typing types.Typing, err error) {
	d := c.Definition
	err = d.session.with(b, func(e *engine) {
		if next = (Choice{d, e.nextTyping(d.scheme, c.digits), c.count + 1}); next.digits == nil {
			return
		}
		if next.count > e.Limits.Typings {
			budget.Abort(budget.Exceeded(d.Span, "Typings", e.Limits.Typings))
		}
		typing = newExporter(e).typing(d, e.instantiate(d.scheme, next.digits, d.Term))
	})
	return next, typing, err
}

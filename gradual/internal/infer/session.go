// What can be asked after inference. A scheme grows on demand, so each question
// takes the session's lock, and brings its own budget.

package infer

import (
	"context"
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A Session holds the definitions of one program.
type Session struct {
	// Definitions are those that have a type, in order.
	Definitions []*Definition

	engine     engine
	signatures map[*core.Annotation]types.Type // as they are written
	whole      batch
	errs       term.ErrorList
	weak       weakSet
	limits     term.Limits
	lock       chan struct{}
}

func newSession(p *core.Program, limits term.Limits) *Session {
	s := &Session{lock: make(chan struct{}, 1)}
	s.init(p, limits)
	return s
}

func (s *Session) init(p *core.Program, limits term.Limits) {
	e := &s.engine
	s.limits, s.whole = limits, batch{program: p, weak: &s.weak}
	e.batch, e.bound = &s.whole, slices.Grow(e.bound, p.Binders)[:p.Binders]
	e.init()
}

// UsesDyn reports whether dyn plays any part in the program.
func (s *Session) UsesDyn() bool { return s.engine.sawDyn }

// try runs f, and if it aborts, clears what it left half done.
func (e *engine) try(f func()) *term.Error {
	err := e.Try(f)
	if err != nil {
		e.leave(len(e.entered))
		for _, u := range e.log {
			u.binder.uses = nil
		}
		e.log, e.unopened, e.goals, e.rigid, e.proof = nil, nil, nil, nil, nil
	}
	return err
}

// Budget returns a new budget with the session's limits.
func (d *Definition) Budget(ctx context.Context) *budget.Budget {
	b := budget.New(ctx, d.session.limits)
	b.At = d.Span
	return b
}

// with runs f under the lock.
func (s *Session) with(b *budget.Budget, u *batch, f func(e *engine)) error {
	select {
	case s.lock <- struct{}{}:
	default:
		select {
		case s.lock <- struct{}{}:
		case <-b.Context().Done():
			return budget.Cancelled(b.At, b.Context().Err())
		}
	}
	defer func() { <-s.lock }()
	s.engine.Budget, s.engine.batch = b, u
	if err := s.engine.try(func() { b.Poll(); f(&s.engine) }); err != nil {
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

// Of returns the same typing of d, which is c's definition inferred again.
func (c Choice) Of(d *Definition) Choice { return Choice{d, c.digits, c.count} }

// Next returns the typing after c, or the first if c has only its Definition.
// After the last, its Type is nil.
func (c Choice) Next(b *budget.Budget) (next Choice, typing types.Typing, err error) {
	d := c.Definition
	if c.count > 0 && len(d.scheme.factors) == 1 {
		return next, typing, nil
	}
	if d.settled.Type != nil {
		return Choice{d, []int{0}, 1}, d.settled, nil
	}
	err = d.session.with(b, d.batch, func(e *engine) {
		e.renew()
		next = Choice{d, e.nextTyping(d.scheme, c.digits), c.count + 1}
		if next.digits == nil {
			return
		}
		if next.count > e.Limits.Typings {
			budget.Abort(budget.Exceeded(d.Span, "Typings", e.Limits.Typings))
		}
		typing = e.typing(d, next.digits)
	})
	return next, typing, err
}

// Package budget enforces [term.Limits] and cancellation inside recursive passes.
//
// A pass calls Spend and Enter as it goes. When a limit is reached they unwind
// the stack with a private panic, which the exported entry point turns back
// into an error by deferring [Catch]. Other panics are not caught.
package budget

import (
	"context"
	"errors"

	"github.com/meettypes/meet/term"
)

// A Budget counts the work of one call. One goroutine uses it.
type Budget struct {
	// Limits has every field set.
	Limits term.Limits
	// At is the place that a limit error points to. A pass keeps it roughly current.
	At term.Span

	ctx      context.Context
	spent    int
	nextPoll int
	depth    int
	ration   int // the steps that SolverWork allows, if it is not 0
}

// pollEvery is the number of steps between two looks at the context.
const pollEvery = 1024

// New returns an unspent budget.
func New(ctx context.Context, limits term.Limits) *Budget {
	return &Budget{Limits: limits.WithDefaults(), ctx: ctx}
}

// Ration also ends the work after the given steps, which are its share of the
// SolverWork limit. It returns b.
func (b *Budget) Ration(steps int) *Budget {
	b.ration = max(steps, 1)
	return b
}

// Context returns the context that the budget watches.
func (b *Budget) Context() context.Context { return b.ctx }

// Spent returns the number of steps so far.
func (b *Budget) Spent() int { return b.spent }

// Spend counts n steps.
func (b *Budget) Spend(n int) {
	if b.spent += n; b.spent >= b.nextPoll {
		b.Poll()
	}
}

// Poll aborts if the context has ended or the steps are used up.
func (b *Budget) Poll() {
	if err := b.ctx.Err(); err != nil {
		Abort(Cancelled(b.At, err))
	}
	if b.spent > b.Limits.Steps {
		Abort(Exceeded(b.At, "Steps", b.Limits.Steps))
	}
	if b.ration > 0 && b.spent > b.ration {
		Abort(Exceeded(b.At, "SolverWork", b.Limits.SolverWork))
	}
	b.nextPoll = min(b.spent+pollEvery-1, b.Limits.Steps) + 1
}

// Enter counts one step and one level of recursion, which Leave ends.
func (b *Budget) Enter() {
	if b.depth++; b.depth > b.Limits.Depth {
		Abort(Exceeded(b.At, "Depth", b.Limits.Depth))
	}
	b.Spend(1)
}

// Leave ends the level that Enter began.
func (b *Budget) Leave() { b.depth-- }

// Try runs f and returns the error that aborted it, if any. The budget is then
// back at the depth that it had, so the caller can go on to other work.
func (b *Budget) Try(f func()) (err *term.Error) {
	depth := b.depth
	defer func() {
		if err = aborted(recover()); err != nil {
			b.depth = depth
		}
	}()
	f()
	return nil
}

// Exceeded returns the error for going past the named field of [term.Limits].
func Exceeded(at term.Span, field string, limit int) *term.Error {
	return term.Errorf(term.LimitError, at, "the %s limit of %d is exceeded", field, limit)
}

// Cancelled returns the error for a context that ended with cause.
func Cancelled(at term.Span, cause error) *term.Error {
	message := "cancelled"
	if errors.Is(cause, context.DeadlineExceeded) {
		message = "the time limit is exceeded"
	}
	return &term.Error{Kind: term.LimitError, Span: at, Message: message, Cause: cause}
}

type abort struct{ err *term.Error }

// Abort unwinds to the nearest [Catch] or [Budget.Try], which gives err.
func Abort(err *term.Error) { panic(abort{err}) }

// Catch, when deferred, stores in *err the error of an [Abort].
func Catch(err *error) {
	if e := aborted(recover()); e != nil {
		*err = e
	}
}

func aborted(recovered any) *term.Error {
	if recovered == nil {
		return nil
	}
	a, ok := recovered.(abort)
	if !ok {
		panic(recovered)
	}
	return a.err
}

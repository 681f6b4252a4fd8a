package store

import (
	"context"
	"errors"
)

// ErrExhausted is why a [Meter] stops a run that has passed its limit.
var ErrExhausted = errors.New("the work limit is exceeded")

// A Meter counts work in ticks of about 10 ns, and stops a run that must end.
type Meter struct {
	Ticks int64

	ctx             context.Context
	limit, nextPoll int64
}

const pollEvery = 20_000

type stop struct{ cause error }

// Run calls f, and unwinds it if ctx ends or the limit is passed. Whatever f was
// changing is then in no state to be used.
func (m *Meter) Run(ctx context.Context, f func()) (err error) {
	m.ctx = ctx
	defer func() {
		m.ctx = nil
		if r := recover(); r != nil {
			s, ok := r.(stop)
			if !ok {
				panic(r)
			}
			err = s.cause
		}
	}()
	f()
	return nil
}

// Allow sets the limit to that many ticks from now.
func (m *Meter) Allow(ticks int64) {
	m.limit = m.Ticks + ticks
	m.nextPoll = min(m.Ticks+pollEvery, m.limit)
}

// Spend counts ticks. Outside [Meter.Run] that is all it does.
func (m *Meter) Spend(ticks int) {
	if m.Ticks += int64(ticks); m.Ticks > m.nextPoll {
		m.poll()
	}
}

func (m *Meter) poll() {
	switch {
	case m.ctx == nil:
	case m.ctx.Err() != nil:
		panic(stop{m.ctx.Err()})
	case m.Ticks > m.limit:
		panic(stop{ErrExhausted})
	}
	m.nextPoll = min(m.Ticks+pollEvery, m.limit)
}

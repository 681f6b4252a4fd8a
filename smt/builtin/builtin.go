package builtin

// The solver's face. Push, Pop and Assert only edit a stack; Check brings the
// core into step with it. A core that is interrupted is thrown away and rebuilt
// by the next Check, so no part of it has to be safe to interrupt.

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/builtin/internal/store"
	"github.com/meettypes/meet/smt/internal/script"
)

// A Config configures solvers. Its zero value works.
type Config struct {
	// MaxWork is the most [Solver.Work] that one Check may spend on search before
	// it says Unknown, beyond an allowance in proportion to the size of the
	// assertions. Zero or less means 10,000,000, which is about a second.
	MaxWork int
}

const (
	defaultMaxWork = 10_000_000
	ticksPerWork   = 10
	unlimited      = math.MaxInt64 / 4
)

// A Solver is an [smt.Solver]. Make one with [New] or [Config.New].
type Solver struct {
	config Config
	meter  store.Meter
	core   *core
	stack  script.Stack
}

// New returns a solver with the default configuration and no assertions.
func New() *Solver { return Config{}.New() }

// New returns a solver with no assertions.
func (c Config) New() *Solver { return &Solver{config: c} }

// Start is [Config.New] as an [smt.Factory]. It never fails.
func (c Config) Start(context.Context) (smt.Solver, error) { return c.New(), nil }

// Work returns the work done so far, in units of about 100 ns. Unlike time, it
// is the same in every run.
func (s *Solver) Work() int { return int(min(s.meter.Ticks/ticksPerWork, math.MaxInt)) }

// Push opens a scope.
func (s *Solver) Push() { s.stack.Push() }

// Pop closes the innermost scope and forgets its assertions.
func (s *Solver) Pop() { s.stack.Pop() }

// Assert adds a formula to the innermost scope.
func (s *Solver) Assert(formula *smt.Term) { s.stack.Assert(formula) }

func named(err error) error { return fmt.Errorf("builtin: %w", err) }

// Check decides the assertions.
func (s *Solver) Check(ctx context.Context) (status smt.Status, err error) {
	if s.stack.Sat = false; s.stack.Err != nil {
		return smt.Unknown, named(s.stack.Err)
	}
	if err = ctx.Err(); err == nil {
		if err = s.meter.Run(ctx, func() { status = s.check() }); err != nil {
			s.core = nil
		}
	}
	if err != nil && !errors.Is(err, store.ErrExhausted) {
		return smt.Unknown, named(err)
	}
	s.stack.Sat = status == smt.Sat
	return status, nil
}

func (s *Solver) check() smt.Status {
	// Reading takes time in the size of the formulas, so only search is limited.
	s.meter.Allow(unlimited)
	stack := &s.stack
	// Closing the scopes of a large tableau can cost more than starting again.
	if s.core == nil || stack.Stale > 0 && s.core.mostlyIn(stack.Stale) {
		s.core = newCore(&s.meter)
		stack.Restart()
	}
	c := s.core
	c.bools.Restart()
	c.close(stack.Stale)
	for stack.Stale = 0; stack.Told < len(stack.Items) && !c.bools.Refuted(); stack.Told++ {
		if formula := stack.Items[stack.Told]; formula != nil {
			c.assert(formula, true)
		} else if !c.open(stack.OpensInnermost()) {
			break
		}
	}
	maxWork := int64(defaultMaxWork)
	if s.config.MaxWork > 0 {
		maxWork = min(int64(s.config.MaxWork), unlimited/ticksPerWork)
	}
	s.meter.Allow(maxWork*ticksPerWork + c.allowance())
	return c.search()
}

// Model returns values that satisfy the assertions, after a Check that said Sat.
func (s *Solver) Model(ctx context.Context) (model *smt.Model, err error) {
	if !s.stack.Sat {
		return nil, named(script.ErrNoModel)
	}
	s.meter.Allow(unlimited)
	// Building a model changes nothing in the core, so the core survives a stop.
	if stopped := s.meter.Run(ctx, func() { model, err = s.core.model() }); stopped != nil {
		return nil, named(stopped)
	}
	return model, err
}

// Close releases the solver's memory.
func (s *Solver) Close() error {
	s.core, s.stack = nil, script.Stack{Err: script.ErrClosed}
	return nil
}

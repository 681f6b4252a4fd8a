package smt

import (
	"context"
	"errors"
	"fmt"
	"slices"
)

// Portfolio returns a factory of solvers that put each query to the given ones
// in order, until one says Sat or Unsat.
//
// A member is started, and told the assertions, only when those before it have
// no answer. One that fails is closed and left out from then on. Check returns
// the failures only once every member has failed.
func Portfolio(factories ...Factory) Factory {
	factories = slices.Clone(factories)
	return func(context.Context) (Solver, error) {
		if len(factories) == 0 || slices.ContainsFunc(factories, func(f Factory) bool { return f == nil }) {
			return nil, errors.New("portfolio: a solver is missing from the list")
		}
		p := &portfolio{members: make([]member, len(factories))}
		for i, start := range factories {
			p.members[i].start = start
		}
		return p, nil
	}
}

type portfolio struct {
	members []member
	// stack holds the assertions in force, with nil where a scope opens.
	stack  []*Term
	winner Solver // the member that has just said Sat
	err    error
}

type member struct {
	start  Factory
	solver Solver
	told   int // the length of the prefix of the stack that solver holds
	err    error
}

func (p *portfolio) Push() { p.stack, p.winner = append(p.stack, nil), nil }

func (p *portfolio) Pop() {
	p.winner = nil
	open := len(p.stack) - 1
	for open >= 0 && p.stack[open] != nil {
		open--
	}
	if open < 0 {
		p.fail(errors.New("Pop without Push"))
		return
	}
	p.stack = slices.Delete(p.stack, open, len(p.stack))
	for i := range p.members {
		if m := &p.members[i]; m.solver != nil && m.told > open {
			m.solver.Pop()
			m.told = open
		}
	}
}

func (p *portfolio) Assert(formula *Term) {
	p.winner = nil
	if err := ValidateFormula(formula); err != nil {
		p.fail(err)
		return
	}
	p.stack = append(p.stack, formula)
}

func (p *portfolio) fail(err error) {
	if p.err == nil {
		p.err = fmt.Errorf("portfolio: %w", err)
	}
}

func (p *portfolio) Check(ctx context.Context) (Status, error) {
	if p.winner = nil; p.err != nil {
		return Unknown, p.err
	}
	var failures []error
	for i := range p.members {
		m := &p.members[i]
		if m.err == nil {
			status, err := m.check(ctx, p.stack)
			switch {
			case err != nil && ctx.Err() != nil:
				return Unknown, fmt.Errorf("portfolio: %w", ctx.Err())
			case err != nil:
				m.err = errors.Join(err, m.close())
			case status == Sat:
				p.winner = m.solver
				return Sat, nil
			case status == Unsat:
				return Unsat, nil
			}
		}
		if m.err != nil {
			failures = append(failures, m.err)
		}
	}
	if len(failures) == len(p.members) {
		return Unknown, errors.Join(failures...)
	}
	return Unknown, nil
}

func (m *member) check(ctx context.Context, stack []*Term) (Status, error) {
	if m.solver == nil {
		solver, err := m.start(ctx)
		if err != nil {
			return Unknown, err
		}
		m.solver = solver
	}
	for _, formula := range stack[m.told:] {
		if formula == nil {
			m.solver.Push()
		} else {
			m.solver.Assert(formula)
		}
	}
	m.told = len(stack)
	return m.solver.Check(ctx)
}

func (m *member) close() error {
	solver := m.solver
	if m.solver = nil; solver == nil {
		return nil
	}
	return solver.Close()
}

func (p *portfolio) Model(ctx context.Context) (*Model, error) {
	if p.winner == nil {
		return nil, errors.New("portfolio: Model does not follow a Check that said sat")
	}
	return p.winner.Model(ctx)
}

func (p *portfolio) Close() (err error) {
	p.winner = nil
	p.fail(errors.New("the solver is closed"))
	for i := range p.members {
		err = errors.Join(err, p.members[i].close())
	}
	return err
}

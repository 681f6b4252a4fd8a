package smt

// This file holds the traversals of a term. Each takes time in the number of
// distinct nodes, and none needs a deep stack.

import (
	"errors"
	"fmt"
)

// MaxDepth is the greatest [Term.Depth] of a formula that a solver accepts.
const MaxDepth = 250_000

// ValidateFormula returns the error that a solver reports when t is asserted,
// or nil if t is a well-sorted boolean no deeper than [MaxDepth].
func ValidateFormula(t *Term) error {
	switch {
	case !t.WellSorted():
		return errors.New("a formula has a missing or ill-sorted part")
	case t.sort != BoolSort:
		return errors.New("an integer is asserted as a formula")
	case t.depth > MaxDepth:
		return fmt.Errorf("a formula is nested more than %d deep", MaxDepth)
	}
	return nil
}

const (
	// freeVisits is how many nodes a pass visits before it starts to remember
	// them, so that small terms need no map.
	freeVisits = 128
	// safeDepth is the deepest term that a pass simply recurses into.
	safeDepth = 10_000
)

// A memo remembers the result of a recursive pass at each node.
type memo[T any] struct {
	visits  int
	results map[*Term]T
}

func (m *memo[T]) get(t *Term) (result T, ok bool) {
	if m.results != nil {
		result, ok = m.results[t]
	}
	return result, ok
}

func (m *memo[T]) put(t *Term, result T) T {
	if m.visits++; m.visits > freeVisits {
		if m.results == nil {
			m.results = map[*Term]T{}
		}
		m.results[t] = result
	}
	return result
}

// run applies pass, which consults m, to t. It takes a deep term from the
// leaves up, so that the pass finds every deep operand remembered.
func (m *memo[T]) run(t *Term, pass func(*Term) T) T {
	if t.depth <= safeDepth {
		return pass(t)
	}
	m.visits = freeVisits
	type frame struct {
		term *Term
		next int
	}
	for stack := []frame{{term: t}}; len(stack) > 0; {
		top := &stack[len(stack)-1]
		if _, done := m.get(top.term); done || top.term.depth <= safeDepth || top.next == len(top.term.args) {
			pass(top.term)
			stack = stack[:len(stack)-1]
			continue
		}
		top.next++
		stack = append(stack, frame{term: top.term.args[top.next-1]})
	}
	return pass(t)
}

// Substitute returns t with each variable replaced by what replace returns for
// it, or kept where that is nil. The replacements are not themselves searched.
// Parts that do not change are shared with t, and may be t itself. replace may
// be called more than once for one variable.
func Substitute(t *Term, replace func(variable *Term) *Term) *Term {
	if t == nil {
		return nil
	}
	var done memo[*Term]
	var substitute func(t *Term) *Term
	substitute = func(t *Term) *Term {
		if len(t.args) == 0 {
			if t.op == OpVar {
				if r := replace(t); r != nil {
					return r
				}
			}
			return t
		}
		if r, ok := done.get(t); ok {
			return r
		}
		var args []*Term
		for i, a := range t.args {
			if r := substitute(a); r != a {
				if args == nil {
					args = append(args, t.args...)
				}
				args[i] = r
			}
		}
		switch {
		case args == nil:
			return done.put(t, t)
		case t.op == OpApply:
			return done.put(t, Apply(t.name, t.sort, args...))
		}
		return done.put(t, node(t.op, args...))
	}
	return done.run(t, substitute)
}

// Vars returns the variables of ts, each once, in order of first appearance.
func Vars(ts ...*Term) []*Term {
	var (
		vars    []*Term
		seen    = map[symbol]bool{}
		visited memo[struct{}]
		visit   func(t *Term) struct{}
	)
	visit = func(t *Term) (_ struct{}) {
		if len(t.args) == 0 {
			if name := (symbol{t.name, t.sort}); t.op == OpVar && !seen[name] {
				seen[name] = true
				vars = append(vars, t)
			}
		} else if _, ok := visited.get(t); !ok {
			for _, a := range t.args {
				visit(a)
			}
			visited.put(t, struct{}{})
		}
		return
	}
	for _, t := range ts {
		if t != nil {
			visited.run(t, visit)
		}
	}
	return vars
}

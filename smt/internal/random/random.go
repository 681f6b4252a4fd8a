// Package random makes incremental scripts for testing solvers.
package random

import (
	"fmt"
	"math/big"
	"strings"

	"github.com/meettypes/meet/smt"
)

// A Step is one call to a solver.
type Step struct {
	Op      Op
	Formula *smt.Term // to assert
}

// An Op is a method of a solver.
type Op uint8

// The methods.
const (
	Push Op = iota
	Pop
	Assert
	Check
)

// A Script is a sequence of calls that closes every scope that it opens, and
// asserts nothing outside one.
type Script []Step

// GoString writes one call a line.
func (s Script) GoString() string {
	var text strings.Builder
	for _, step := range s {
		if text.WriteString([...]string{"\npush", "\npop", "\nassert ", "\ncheck"}[step.Op]); step.Op == Assert {
			text.WriteString(step.Formula.String())
		}
	}
	return text.String()
}

// Play makes the calls on each solver, except that for a Check it calls check
// with the conjunction of the assertions in force. It stops at the first error.
func (s Script) Play(check func(assertions *smt.Term) error, solvers ...smt.Solver) error {
	var stack []*smt.Term
	var opens []int
	for i, step := range s {
		call := func(solver smt.Solver) { solver.Assert(step.Formula) }
		switch step.Op {
		case Push:
			call, opens = smt.Solver.Push, append(opens, len(stack))
		case Pop:
			call, stack, opens = smt.Solver.Pop, stack[:opens[len(opens)-1]], opens[:len(opens)-1]
		case Assert:
			stack = append(stack, step.Formula)
		case Check:
			if err := check(smt.And(stack...)); err != nil {
				return fmt.Errorf("%w, at the end of%#v", err, s[:i+1])
			}
			continue
		}
		for _, solver := range solvers {
			call(solver)
		}
	}
	return nil
}

// A Generator makes scripts.
type Generator struct {
	// Choose returns a number from 0 to n-1. Smaller numbers give simpler scripts.
	Choose func(n int) int
	// Products allows products of variables and division by them.
	Products bool
	// Small keeps to three integer variables and small numbers.
	Small bool

	// Each script has a style of its own, so that some are dense systems of
	// inequalities, some all functions, and so on.
	variables, coefficients, depth   int
	functions, divisions, ites, huge bool
	made                             [2][]*smt.Term // by sort, for sharing
}

// Script returns a script in a new style.
func (g *Generator) Script() Script {
	g.variables, g.coefficients, g.depth = 2+g.Choose(6), []int{1, 2, 3, 5, 12}[g.Choose(5)], g.Choose(4)
	g.functions, g.divisions, g.ites, g.huge = g.oneIn(3), g.oneIn(3), g.oneIn(2), g.oneIn(10)
	if g.made = [2][]*smt.Term{}; g.Small {
		g.variables, g.coefficients, g.huge = min(g.variables, 3), min(g.coefficients, 3), false
	}
	script, open := Script{{Op: Push}}, 1
	for range 1 + g.Choose(40) {
		switch n := g.Choose(10); {
		case n < 3 && open > 1:
			script, open = append(script, Step{Op: Pop}), open-1
		case n < 8:
			script, open = append(script, Step{Op: Push}), open+1
			fallthrough
		default:
			if script = append(script, Step{Assert, g.formula(g.Choose(g.depth + 1))}); !g.oneIn(3) {
				script = append(script, Step{Op: Check})
			}
		}
		if open > 8 {
			script, open = append(script, Step{Op: Pop}, Step{Op: Pop}, Step{Op: Pop}), open-3
		}
	}
	for script = append(script, Step{Op: Check}); open > 0; open-- {
		script = append(script, Step{Op: Pop})
	}
	return script
}

func (g *Generator) oneIn(n int) bool { return g.Choose(n) == n-1 }

// share returns an earlier term of that sort now and then, and otherwise a new one.
func (g *Generator) share(sort smt.Sort, create func() *smt.Term) *smt.Term {
	if made := g.made[sort]; len(made) > 0 && g.oneIn(5) {
		return made[g.Choose(len(made))]
	}
	t := create()
	if t.Depth() < 7 {
		g.made[sort] = append(g.made[sort], t)
	}
	return t
}

func (g *Generator) formula(depth int) *smt.Term {
	return g.share(smt.BoolSort, func() *smt.Term {
		if depth == 0 {
			return g.atom()
		}
		a, b := g.formula(g.Choose(depth)), g.formula(depth-1)
		switch g.Choose(9) {
		case 0:
			return smt.And(a, b)
		case 1:
			return smt.Or(a, b)
		case 2:
			return smt.Implies(a, b)
		case 3:
			return smt.Not(b)
		case 4:
			return smt.Iff(a, b)
		case 5:
			return smt.Ne(a, b)
		case 6:
			return smt.And(a, b, g.formula(depth-1))
		case 7:
			return smt.Or(a, b, g.formula(depth-1))
		}
		return smt.Ite(a, b, g.formula(depth-1))
	})
}

func (g *Generator) atom() *smt.Term {
	switch {
	case g.depth > 0 && g.oneIn(6):
		return g.boolean()
	case g.functions && g.oneIn(8):
		return smt.Apply("r", smt.BoolSort, g.integer(1))
	}
	compare := []func(a, b *smt.Term) *smt.Term{smt.Le, smt.Lt, smt.Ge, smt.Gt, smt.Eq, smt.Ne}[g.Choose(6)]
	return compare(g.integer(g.Choose(3)), g.integer(g.Choose(2)))
}

func (g *Generator) boolean() *smt.Term {
	if g.oneIn(10) {
		return smt.Bool(g.oneIn(2))
	}
	return smt.Var([]string{"p", "q"}[g.Choose(2)], smt.BoolSort)
}

func (g *Generator) number(size int) *smt.Term {
	n := big.NewInt(int64(g.Choose(size + 1)))
	if g.huge && g.oneIn(6) {
		n.Add(n, new(big.Int).Lsh(big.NewInt(1), []uint{31, 32, 61, 62, 63, 64, 100}[g.Choose(7)]))
		n.Sub(n, big.NewInt(1))
	}
	if g.oneIn(2) {
		n.Neg(n)
	}
	return smt.BigInt(n)
}

func (g *Generator) integer(depth int) *smt.Term {
	if depth == 0 {
		if g.oneIn(4) {
			return g.number(4 * g.coefficients)
		}
		return smt.Var(string(rune('a'+g.Choose(g.variables))), smt.IntSort)
	}
	return g.share(smt.IntSort, func() *smt.Term { return g.operation(depth) })
}

func (g *Generator) operation(depth int) *smt.Term {
	a := g.integer(depth - 1)
	divide := []func(a, b *smt.Term) *smt.Term{smt.Div, smt.Mod}
	switch {
	case g.Products && g.oneIn(4):
		return smt.Mul(a, g.integer(g.Choose(depth)))
	case g.Products && g.divisions && g.oneIn(6):
		return divide[g.Choose(2)](a, g.integer(g.Choose(depth)))
	case g.divisions && g.oneIn(3):
		return divide[g.Choose(2)](a, g.number(3+g.coefficients))
	case g.functions && g.oneIn(3):
		return smt.Apply("f", smt.IntSort, a)
	case g.functions && g.oneIn(6):
		return smt.Apply("g", smt.IntSort, a, g.integer(0), g.boolean())
	case g.ites && g.oneIn(5):
		return smt.Ite(smt.Lt(g.integer(0), g.integer(depth-1)), a, g.integer(depth-1))
	case g.oneIn(10):
		return smt.Neg(a)
	case g.oneIn(4):
		return smt.Sub(a, g.integer(g.Choose(depth)))
	}
	terms := []*smt.Term{smt.Mul(g.number(g.coefficients), a)}
	for range g.Choose(4) {
		terms = append(terms, smt.Mul(g.number(g.coefficients), g.integer(0)))
	}
	return smt.Add(terms...)
}

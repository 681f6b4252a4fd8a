package kernel

// The paper's ty(c), for the prelude.

import (
	"slices"

	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A primitive is a function of the prelude with the arguments that it has so far.
type primitive struct {
	refine.Code
	name string
	args []refine.Value
}

func primitiveArity(name string) int {
	switch name {
	case "Array.set":
		return 3
	case "+", "-", "*", "/", "mod", "=", "<>", "==", "!=", "<", "<=", ">", ">=", "&&", "||", "min", "max", "Array.make", "Array.get":
		return 2
	}
	return 1
}

func (c *Checker) primitive(name string, args []refine.Value) refine.Value {
	number := func(i int) *smt.Term { return c.scalar(args[i], refine.IntName) }
	truth := func(i int) *smt.Term { return c.scalar(args[i], refine.BoolName) }
	zero, one := smt.Int(0), smt.Int(1)
	var result *smt.Term
	switch name {
	case "+":
		result = logic.Add(number(0), number(1))
	case "-":
		result = logic.Sub(number(0), number(1))
	case "*":
		result = logic.Mul(number(0), number(1))
	case "/", "mod":
		c.oblige(logic.Compare(smt.OpNe, number(1), zero))
		if result = logic.Div(number(0), number(1)); name == "mod" {
			result = logic.Mod(number(0), number(1))
		}
	case term.Negate:
		result = logic.Neg(number(0))
	case "succ":
		result = logic.Add(number(0), one)
	case "pred":
		result = logic.Sub(number(0), one)
	case "abs":
		result = logic.Ite(logic.Compare(smt.OpGe, number(0), zero), number(0), logic.Neg(number(0)))
	case "not":
		result = logic.Not(truth(0))
	case "&&":
		result = logic.And(truth(0), truth(1))
	case "||":
		result = logic.Or(truth(0), truth(1))
	case "read_int":
		result = c.fresh(smt.IntSort)
	case "Random.bool":
		result = c.fresh(smt.BoolSort)
	case "Random.int":
		c.oblige(logic.Compare(smt.OpGt, number(0), zero))
		result = c.fresh(smt.IntSort)
		c.assume(smt.And(smt.Le(zero, result), smt.Lt(result, number(0))))
	case "List.length", "Array.length":
		result = c.length(args[0])
	case "=", "<>", "==", "!=", "<", "<=", ">", ">=":
		result = c.comparison(name, args[0], args[1])
	default:
		return c.structural(name, args)
	}
	return refine.Scalar(result)
}

// structural types the primitives whose result is not just a formula.
func (c *Checker) structural(name string, args []refine.Value) refine.Value {
	switch name {
	case "min":
		return refine.Join(c.comparison("<=", args[0], args[1]), args[0], args[1])
	case "max":
		return refine.Join(c.comparison(">=", args[0], args[1]), args[0], args[1])
	case "fst", "snd":
		pair := as[*refine.Tuple](c, args[0])
		c.require(len(pair.Elems) == 2, "a value has the wrong shape")
		return pair.Elems[slices.Index([]string{"fst", "snd"}, name)]
	case "ignore", "print_int", "print_string", "print_newline":
		return refine.Unit()
	case "failwith":
		return c.assert(refine.Scalar(smt.Bool(false)))
	case "fix":
		return &recursive{group: &group{fix: args[0]}}
	case "List.hd", "List.tl":
		c.oblige(logic.Compare(smt.OpGt, c.length(args[0]), smt.Int(0)))
		head, tail := c.expose(args[0])
		if name == "List.hd" {
			return head
		}
		return tail
	case "Array.make":
		size, step := c.scalar(args[0], refine.IntName), c.next(refine.RuleInst)
		c.require(len(step.Types) == 1, "an array needs one element type")
		elem := c.admit(step.Types[0])
		c.oblige(logic.Compare(smt.OpGe, size, smt.Int(0)))
		c.subsume(args[1], elem)
		return &refine.Base{Name: types.ArrayName, Args: []refine.Type{elem}, Term: size}
	}
	c.require(name == "Array.get" || name == "Array.set", "a primitive is unknown")
	index := c.scalar(args[1], refine.IntName)
	c.oblige(logic.And(logic.Compare(smt.OpLe, smt.Int(0), index), logic.Compare(smt.OpLt, index, c.length(args[0]))))
	return c.resolve(args[0], func(v refine.Value) refine.Value {
		array := as[*refine.Base](c, v)
		c.require(len(array.Args) == 1, "a value has the wrong shape")
		if name == "Array.get" {
			return c.inhabit(array.Args[0])
		}
		c.subsume(args[2], array.Args[0])
		return refine.Unit()
	})
}

func (c *Checker) comparison(name string, a, b refine.Value) *smt.Term {
	if x, ok := a.(*refine.Base); name == "==" || name == "!=" {
		// Only immediate values are physically equal whenever they are equal.
		if !ok || !x.Is(refine.IntName) && !x.Is(refine.BoolName) && !x.Is(refine.UnitName) {
			return c.fresh(smt.BoolSort)
		}
	}
	less, equal := c.order(a, b)
	switch name {
	case "=", "==":
		return equal
	case "<>", "!=":
		return logic.Not(equal)
	case "<":
		return less
	case ">=":
		return logic.Not(less)
	case "<=":
		return logic.AtMost(less, equal)
	}
	return logic.Not(logic.AtMost(less, equal))
}

// order returns formulas for a < b and a = b.
func (c *Checker) order(a, b refine.Value) (less, equal *smt.Term) {
	c.Budget.Enter()
	defer c.Budget.Leave()
	if x, ok := a.(*refine.Tuple); ok {
		y := as[*refine.Tuple](c, b)
		c.require(len(x.Elems) == len(y.Elems), "a value has the wrong shape")
		less, equal = smt.Bool(false), smt.Bool(true)
		for i := range x.Elems {
			l, e := c.order(x.Elems[i], y.Elems[i])
			less, equal = logic.Or(less, logic.And(equal, l)), logic.And(equal, e)
		}
		return less, equal
	}
	x, y, zero := refine.Leaf(a), refine.Leaf(b), smt.Int(0)
	sized := refine.HasLength(a) && refine.HasLength(b)
	if !sized || !smt.Equal(x, zero) && !smt.Equal(y, zero) { // what is empty has no elements to compare
		if holds := c.comparable(a, b); holds.Functions || holds.Arrays || sized {
			less, equal = c.fresh(smt.BoolSort), c.fresh(smt.BoolSort)
			if sized {
				c.assume(smt.And(smt.Implies(equal, smt.Eq(x, y)), smt.Implies(smt.Eq(smt.Add(x, y), zero), equal)))
			}
			return logic.And(less, logic.Not(equal)), equal
		}
	}
	c.require(x != nil && y != nil && x.Sort() == y.Sort(), "a value has the wrong shape")
	return logic.Compare(smt.OpLt, x, y), logic.Eq(x, y)
}

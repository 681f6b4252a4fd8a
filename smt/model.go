package smt

import (
	"fmt"
	"math/big"
	"strconv"
)

// A Model gives a value to every variable, and to every uninterpreted function
// at every point. Whatever has not been [Model.Set] is 0 or false, so the zero
// Model is ready to use. Once built, it is safe to read from many goroutines.
type Model struct {
	vars   [2]map[string]value // by sort
	points map[point]value
}

// A symbol identifies a variable.
type symbol struct {
	name string
	sort Sort
}

// A point is a function together with the sorts and values of its arguments.
type point struct {
	function symbol
	args     string
}

// A value is an integer, or a boolean as 0 or 1.
type value struct {
	small int64
	large *big.Int // set only when the value does not fit small; never modified
}

// Set gives the constant c as the value of at, which is a variable or a function
// applied to constants. It is how a [Solver] builds its model.
func (m *Model) Set(at, c *Term) error {
	if !at.WellSorted() || !c.isConstant() || at.sort != c.sort {
		return fmt.Errorf("smt: %v cannot be the value of %v", c, at)
	}
	var e evaluator
	if at.op == OpVar {
		if m.vars[at.sort] == nil {
			m.vars[at.sort] = map[string]value{}
		}
		m.vars[at.sort][at.name] = e.eval(c)
		return nil
	}
	ok := at.op == OpApply
	for _, a := range at.args {
		ok = ok && a.isConstant()
	}
	if !ok {
		return fmt.Errorf("smt: %v is neither a variable nor a function applied to constants", at)
	}
	if m.points == nil {
		m.points = map[point]value{}
	}
	m.points[e.point(at)] = e.eval(c)
	return nil
}

func (t *Term) isConstant() bool {
	return t.WellSorted() && (t.op == OpInt || t.op == OpTrue || t.op == OpFalse)
}

// Eval returns the value of t as a constant. The result is not
// [Term.WellSorted] if t is not, or if a product in t has over a million bits.
func (m *Model) Eval(t *Term) *Term {
	if !t.WellSorted() {
		return BigInt(nil)
	}
	var e evaluator
	if m != nil {
		e.model = *m
	}
	switch v := e.done.run(t, e.eval); {
	case e.tooLarge:
		return BigInt(nil)
	case t.sort == BoolSort:
		return Bool(v.small != 0)
	case v.large != nil:
		return BigInt(v.large)
	default:
		return Int(v.small)
	}
}

// maxProductBits stops repeated squaring from filling the memory.
const maxProductBits = 1 << 20

type evaluator struct {
	model    Model
	done     memo[value]
	tooLarge bool
}

func (e *evaluator) eval(t *Term) value {
	switch t.op {
	case OpInt:
		return value{t.small, t.large}
	case OpTrue, OpFalse:
		return truth(t.op == OpTrue)
	case OpVar:
		return e.model.vars[t.sort][t.name]
	}
	if v, ok := e.done.get(t); ok {
		return v
	}
	return e.done.put(t, e.operate(t))
}

func (e *evaluator) holds(t *Term) bool { return e.eval(t).small != 0 }

func (e *evaluator) operate(t *Term) value {
	switch t.op {
	case OpApply:
		return e.model.points[e.point(t)]
	case OpNot:
		return truth(!e.holds(t.args[0]))
	case OpAnd, OpOr:
		decisive := t.op == OpOr
		for _, a := range t.args {
			if e.holds(a) == decisive {
				return truth(decisive)
			}
		}
		return truth(!decisive)
	case OpImplies:
		return truth(!e.holds(t.args[0]) || e.holds(t.args[1]))
	case OpIte:
		if e.holds(t.args[0]) {
			return e.eval(t.args[1])
		}
		return e.eval(t.args[2])
	case OpNeg:
		return e.arithmetic(OpSub, value{}, e.eval(t.args[0]))
	case OpAdd, OpSub, OpMul, OpDiv, OpMod:
		v := e.eval(t.args[0])
		for _, a := range t.args[1:] {
			v = e.arithmetic(t.op, v, e.eval(a))
		}
		return v
	}
	switch order := e.eval(t.args[0]).compare(e.eval(t.args[1])); t.op {
	case OpNe:
		return truth(order != 0)
	case OpLt:
		return truth(order < 0)
	case OpLe:
		return truth(order <= 0)
	case OpGt:
		return truth(order > 0)
	case OpGe:
		return truth(order >= 0)
	default: // OpEq, OpIff
		return truth(order == 0)
	}
}

func (e *evaluator) point(t *Term) point {
	var args []byte
	for _, a := range t.args {
		args = append(args, byte(a.sort))
		if v := e.eval(a); v.large != nil {
			args = v.large.Append(args, 16)
		} else {
			args = strconv.AppendInt(args, v.small, 16)
		}
	}
	return point{symbol{t.name, t.sort}, string(args)}
}

func (e *evaluator) arithmetic(op Op, a, b value) value {
	if b == (value{}) && op == OpDiv {
		return value{}
	}
	if b == (value{}) && op == OpMod {
		return a
	}
	if a.isHalfWord() && b.isHalfWord() {
		switch op {
		case OpAdd:
			return value{small: a.small + b.small}
		case OpSub:
			return value{small: a.small - b.small}
		case OpMul:
			return value{small: a.small * b.small}
		case OpDiv:
			return value{small: a.small / b.small}
		}
		return value{small: a.small % b.small}
	}
	x, y, z := a.big(), b.big(), new(big.Int)
	switch op {
	case OpAdd:
		z.Add(x, y)
	case OpSub:
		z.Sub(x, y)
	case OpMul:
		if e.tooLarge = e.tooLarge || x.BitLen()+y.BitLen() > maxProductBits; !e.tooLarge {
			z.Mul(x, y)
		}
	case OpDiv:
		z.Quo(x, y)
	default:
		z.Rem(x, y)
	}
	if z.IsInt64() {
		return value{small: z.Int64()}
	}
	return value{large: z}
}

func truth(b bool) value {
	if b {
		return value{small: 1}
	}
	return value{}
}

// isHalfWord reports whether v is so small that no operation on two such overflows.
func (v value) isHalfWord() bool { return v.large == nil && v.small == int64(int32(v.small)) }

func (v value) big() *big.Int {
	if v.large != nil {
		return v.large
	}
	return big.NewInt(v.small)
}

func (v value) compare(w value) int {
	switch {
	case v.large != nil || w.large != nil:
		return v.big().Cmp(w.big())
	case v.small < w.small:
		return -1
	case v.small > w.small:
		return 1
	}
	return 0
}

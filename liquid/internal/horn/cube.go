package horn

// From a model to a region. The model takes one path through the body of a
// clause, along which the body is a conjunction of linear constraints. What is
// not linear becomes a variable, bounded by what its operands' signs imply.

import (
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/poly"
	"github.com/meettypes/meet/smt"
)

type cube struct {
	model   *smt.Model
	columns logic.Set
	rows    []atom
	seen    map[*smt.Term]bool
	truths  map[*smt.Term]bool
	sums    map[*smt.Term]logic.Linear
	work    int
	failed  bool // a number does not fit
}

// project returns the arguments that reach head along the model's path through
// body, and lie on the given sides of the tests.
func (s *solver) project(head occurrence, body []*smt.Term, sides []poly.Vec, model *smt.Model) (*poly.Poly, bool) {
	c := &cube{model: model, seen: map[*smt.Term]bool{}, truths: map[*smt.Term]bool{}, sums: map[*smt.Term]logic.Linear{}}
	for _, f := range body {
		c.explain(f, true)
	}
	args := make([]logic.Linear, len(head.dims))
	for i, d := range head.dims {
		args[i] = c.linear(logic.Number(head.args[d]))
	}
	width := 1 + len(args) + len(c.columns.Terms)
	s.Charge(c.work + len(c.rows)*width/16)
	dense := func(sum logic.Linear) poly.Vec {
		v := make(poly.Vec, width)
		v[0] = sum.Const
		for _, m := range sum.Monomials {
			v[1+len(args)+c.columns.Index(m.Atom)] = m.Coef
		}
		return v
	}
	point := poly.Vec{1}
	var equalities, inequalities []poly.Vec
	for i, arg := range args {
		equalities = append(equalities, dense(arg))
		equalities[i][i+1] = -1
		point = append(point, c.value(arg.Term()))
	}
	for _, t := range c.columns.Terms {
		point = append(point, c.value(t))
	}
	for _, row := range c.rows {
		if row.equality {
			equalities = append(equalities, dense(row.sum))
		} else {
			inequalities = append(inequalities, dense(row.sum))
		}
	}
	for _, side := range sides {
		inequalities = append(inequalities, append(make(poly.Vec, 0, width), side...)[:width])
	}
	if c.failed {
		return nil, false
	}
	return head.space.Project(equalities, inequalities, point)
}

func (c *cube) value(t *smt.Term) int64 {
	n, ok := c.model.Eval(t).Int64()
	c.failed = c.failed || !ok || n != 0 && n == -n
	return n
}

// truth evaluates p, remembering its parts, so that a path takes linear time.
func (c *cube) truth(p *smt.Term) bool {
	b, ok := c.truths[p]
	if ok {
		return b
	}
	c.work += 4
	switch args := p.Args(); p.Op() {
	case smt.OpNot:
		b = !c.truth(args[0])
	case smt.OpImplies:
		b = !c.truth(args[0]) || c.truth(args[1])
	case smt.OpAnd, smt.OpOr:
		b = p.Op() == smt.OpAnd
		for i := 0; i < len(args) && b == (p.Op() == smt.OpAnd); i++ {
			b = c.truth(args[i])
		}
	case smt.OpIte:
		b = c.truth(c.chosen(p))
	default:
		b = logic.IsTrue(c.model.Eval(p))
	}
	c.truths[p] = b
	return b
}

func (c *cube) chosen(ite *smt.Term) *smt.Term {
	if c.truth(ite.Args()[0]) {
		return ite.Args()[1]
	}
	return ite.Args()[2]
}

// explain adds constraints that give p the value that it has in the model.
func (c *cube) explain(p *smt.Term, value bool) {
	if c.seen[p] {
		return
	}
	c.seen[p] = true
	args := p.Args()
	all := func(ps ...*smt.Term) {
		for _, q := range ps {
			c.explain(q, c.truth(q))
		}
	}
	op, comparison := logic.Opposite(p.Op())
	switch {
	case p.Op() == smt.OpOr && value, p.Op() == smt.OpAnd && !value:
		for _, q := range args {
			if c.truth(q) == value {
				c.explain(q, value)
				return
			}
		}
	case p.Op() == smt.OpImplies && value && c.truth(args[0]):
		all(args[1])
	case p.Op() == smt.OpImplies && value:
		all(args[0])
	case p.Op() == smt.OpIte:
		all(args[0], c.chosen(p))
	case comparison && args[0].Sort() == smt.IntSort:
		if value {
			op = p.Op()
		}
		c.compare(op, args[0], args[1])
	case p.Op() != smt.OpApply:
		all(args...)
	}
}

// compare adds a constraint that is true in the model.
func (c *cube) compare(op smt.Op, a, b *smt.Term) {
	if op == smt.OpNe {
		if op = smt.OpGt; c.value(a) < c.value(b) {
			op = smt.OpLt
		}
	}
	if op == smt.OpLt || op == smt.OpLe {
		a, b = b, a
	}
	sum := c.plus(c.linear(a), -1, c.linear(b))
	if op == smt.OpLt || op == smt.OpGt {
		sum = c.plus(sum, -1, logic.Linear{Const: 1})
	}
	if len(sum.Monomials) > 0 {
		c.rows = append(c.rows, atom{sum: sum, equality: op == smt.OpEq})
	}
}

func (c *cube) plus(a logic.Linear, k int64, b logic.Linear) logic.Linear {
	sum, ok := a.Plus(k, b)
	c.failed = c.failed || !ok
	return sum
}

// linear returns t as a sum of columns.
func (c *cube) linear(t *smt.Term) logic.Linear {
	if sum, ok := c.sums[t]; ok {
		return sum
	}
	c.work += 6
	whole := logic.Linearize(t)
	sum := logic.Linear{Const: whole.Const}
	for _, m := range whole.Monomials {
		part := logic.Linear{Monomials: []logic.Monomial{{Coef: 1, Atom: m.Atom}}}
		if m.Atom.Op() == smt.OpIte {
			cond := m.Atom.Args()[0]
			c.explain(cond, c.truth(cond))
			part = c.linear(c.chosen(m.Atom))
		} else if args := m.Atom.Args(); m.Atom.Op() == smt.OpApply && len(args) == 1 && args[0].Op() == smt.OpIte {
			// A host's function of a choice is a choice of its results.
			ways := args[0].Args()
			part = c.linear(smt.Ite(ways[0], m.Atom.WithArgs(ways[1]), m.Atom.WithArgs(ways[2])))
		} else if _, isNew := c.columns.Add(m.Atom); isNew {
			c.bound(m.Atom)
		}
		sum = c.plus(sum, m.Coef, part)
	}
	c.sums[t] = sum
	return sum
}

// magnitude fixes the sign of t, and returns that sign and the absolute value.
func (c *cube) magnitude(t *smt.Term, zeroApart bool) (sign, abs *smt.Term) {
	n, zero := c.value(t), smt.Int(0)
	switch {
	case n < 0:
		c.compare(smt.OpLt, t, zero)
		return smt.Int(-1), smt.Neg(t)
	case !zeroApart:
		c.compare(smt.OpGe, t, zero)
	case n == 0:
		c.compare(smt.OpEq, t, zero)
		return zero, zero
	default:
		c.compare(smt.OpGt, t, zero)
	}
	return smt.Int(1), t
}

// bound relates a product, quotient or remainder to its operands.
func (c *cube) bound(t *smt.Term) {
	if t.Op() != smt.OpMul && t.Op() != smt.OpDiv && t.Op() != smt.OpMod {
		return
	}
	a, b, zero := t.Args()[0], t.Args()[1], smt.Int(0)
	signA, absA := c.magnitude(a, t.Op() == smt.OpMul)
	signB, absB := c.magnitude(b, true)
	sign := logic.Mul(signA, signB)
	switch {
	case smt.Equal(sign, zero):
		if t.Op() != smt.OpMod {
			c.compare(smt.OpEq, t, zero)
		}
	case t.Op() == smt.OpMul: // (|a| - 1) * (|b| - 1) >= 0
		c.compare(smt.OpGe, smt.Mul(sign, t), smt.Add(absA, absB, smt.Int(-1)))
	case t.Op() == smt.OpMod:
		c.compare(smt.OpGe, smt.Mul(signA, t), zero)
		c.compare(smt.OpLt, smt.Mul(signA, t), absB)
		c.compare(smt.OpLe, smt.Mul(signA, t), absA)
		if b.Op() == smt.OpInt {
			c.compare(smt.OpEq, a, smt.Add(smt.Mul(b, smt.Div(a, b)), t))
		}
	case b.Op() == smt.OpInt:
		remainder := smt.Mul(signA, smt.Sub(a, smt.Mul(b, t)))
		c.compare(smt.OpGe, remainder, zero)
		c.compare(smt.OpLt, remainder, absB)
	default:
		c.compare(smt.OpGe, smt.Mul(sign, t), zero)
		c.compare(smt.OpLe, smt.Mul(sign, t), absA)
	}
}

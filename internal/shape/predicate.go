// A predicate says something of the shapes of the names in it: s + 1 makes s an
// integer, and a measure gives its arguments the types of its parameters. These
// equations wait until the nearest let is about to generalise, and one that does
// not hold then is dropped. So they only settle what the code has left open, and
// it is the liquid engine that reports an ill-sorted predicate.

package shape

import (
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/types"
)

// An implier gathers the equations of one annotation.
type implier struct {
	*checker
	names  map[string]*core.Binder
	eraser *unify.Importer
	bound  map[string]types.Type // the names that the annotation itself binds
}

func (m *implier) within(t types.Type) {
	m.Enter()
	switch t := t.(type) {
	case *types.Refined:
		m.within(t.Base)
		m.binding(t.Name, t.Base, func() { m.equate(m.shapeOf(t.Predicate, map[*smt.Term]node{}), m.boolean) })
	case *types.Arrow:
		m.within(t.Domain)
		m.binding(t.Param, t.Domain, func() { m.within(t.Result) })
	case *types.Raises:
		m.within(t.Type)
	case *types.Con:
		for _, arg := range t.Args {
			m.within(arg)
		}
	case *types.Intersection:
		for _, member := range t.Members {
			m.within(member)
		}
	case *types.Record:
		for _, f := range t.Fields {
			m.within(f.Type)
		}
	}
	m.Leave()
}

func (m *implier) binding(name string, t types.Type, inScope func()) {
	hidden := m.bound[name]
	m.bound[name] = t
	inScope()
	m.bound[name] = hidden
}

func (m *implier) equate(a, b node) { m.implied = append(m.implied, [2]node{a, b}) }

func (m *implier) shapeOf(p *smt.Term, done map[*smt.Term]node) node {
	if done[p] != 0 {
		return done[p]
	}
	m.Enter()
	args := make([]node, len(p.Args()))
	for i, arg := range p.Args() {
		args[i] = m.shapeOf(arg, done)
	}
	m.Leave()
	all := func(shape node) node {
		for _, arg := range args {
			m.equate(arg, shape)
		}
		return shape
	}
	shape := m.boolean
	switch p.Op() {
	case smt.OpVar, smt.OpApply:
		shape = m.named(p)
		for _, arg := range args {
			result := m.fresh()
			m.equate(shape, m.Arrow(arg, result))
			shape = result
		}
	case smt.OpInt, smt.OpNeg, smt.OpAdd, smt.OpSub, smt.OpMul, smt.OpDiv, smt.OpMod:
		shape = all(m.eraser.Import(types.Int()))
	case smt.OpEq, smt.OpNe, smt.OpLt, smt.OpLe, smt.OpGt, smt.OpGe:
		all(m.fresh())
	case smt.OpIte:
		shape = args[1]
		m.equate(args[0], m.boolean)
		m.equate(args[2], shape)
	default:
		all(m.boolean)
	}
	done[p] = shape
	return shape
}

// named returns the shape of a variable, or of a function that is applied.
func (m *implier) named(p *smt.Term) node {
	name, applied := p.Name(), p.Op() == smt.OpApply
	switch env := m.program.Env; {
	case !applied && m.bound[name] != nil:
		return m.eraser.Import(m.bound[name])
	case applied && env != nil && env.Functions[name] != nil:
		return m.checker.eraser(m.At, nil).Import(env.Functions[name])
	case m.names[name] != nil:
		return m.instance(m.names[name], m.At)[0]
	case applied && name == types.Len:
		return m.Arrow(m.fresh(), m.eraser.Import(types.Int()))
	}
	return m.fresh()
}

// settle makes those of the equations from the given one on that can hold.
func (c *checker) settle(from int) {
	exact := c.Exact
	c.Exact = true
	for _, pair := range c.implied[from:] {
		if mark := c.Mark(); !c.Unify(pair[0], pair[1], nil) {
			c.Undo(mark)
		}
	}
	c.Exact, c.implied = exact, c.implied[:from]
}

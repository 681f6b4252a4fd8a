package generate

// The prelude.

import (
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A primitive is a use of a function of the prelude, with the arguments that it has so far.
type primitive struct {
	refine.Code
	name     string
	node     *term.Var
	instance *instance
	args     []refine.Value
}

// primitiveArity has the primitives that take more than one argument.
var primitiveArity = map[string]int{
	"+": 2, "-": 2, "*": 2, "/": 2, "mod": 2, "&&": 2, "||": 2, "min": 2, "max": 2,
	"=": 2, "<>": 2, "==": 2, "!=": 2, "<": 2, "<=": 2, ">": 2, ">=": 2,
	"Array.make": 2, "Array.get": 2, "Array.set": 3,
}

func (g *Generator) primitive(at Site, p *primitive) refine.Value {
	first, last := p.args[0], p.args[len(p.args)-1]
	switch p.name {
	case "ignore", "print_int", "print_string", "print_newline":
		return refine.Unit()
	case "failwith":
		g.oblige(smt.Bool(false), at.duty(Unreachable))
		return never
	case "fix":
		return &recursive{group: &group{fix: first, nodes: []term.Node{p.node}}, instance: p.instance}
	case "fst":
		return as[*refine.Tuple](g, first).Elems[0]
	case "snd":
		return as[*refine.Tuple](g, first).Elems[1]
	case "min":
		return refine.Join(g.compare(at, "<=", first, last), first, last)
	case "max":
		return refine.Join(g.compare(at, ">=", first, last), first, last)
	case "=", "<>", "==", "!=", "<", "<=", ">", ">=":
		return refine.Scalar(g.compare(at, p.name, first, last))
	case "List.hd", "List.tl":
		g.oblige(logic.Compare(smt.OpGt, g.leaf(first), smt.Int(0)), at.duty(NonEmpty))
		head, tail := g.expose(first)
		return map[string]refine.Value{"List.hd": head, "List.tl": tail}[p.name]
	case "Array.make":
		return g.makeArray(at, p)
	case "Array.get", "Array.set":
		return g.index(at, p)
	}
	return refine.Scalar(g.formula(at, p.name, g.leaf(first), g.leaf(last)))
}

// formula returns the result of a primitive whose first and last arguments have
// the leaves a and b.
func (g *Generator) formula(at Site, name string, a, b *smt.Term) *smt.Term {
	zero := smt.Int(0)
	if name == "/" || name == "mod" {
		g.oblige(logic.Compare(smt.OpNe, b, zero), at.duty(Divisor))
	}
	switch name {
	case "+":
		return logic.Add(a, b)
	case "-":
		return logic.Sub(a, b)
	case "*":
		return logic.Mul(a, b)
	case "/":
		return logic.Div(a, b)
	case "mod":
		return logic.Mod(a, b)
	case "&&":
		return logic.And(a, b)
	case "||":
		return logic.Or(a, b)
	case "not":
		return logic.Not(a)
	case term.Negate:
		return logic.Neg(a)
	case "succ":
		return logic.Add(a, smt.Int(1))
	case "pred":
		return logic.Sub(a, smt.Int(1))
	case "abs":
		return logic.Ite(logic.Compare(smt.OpGe, a, zero), a, logic.Neg(a))
	case "read_int":
		return g.fresh("", smt.IntSort)
	case "Random.bool":
		return g.fresh("", smt.BoolSort)
	case "Random.int":
		g.oblige(logic.Compare(smt.OpGt, a, zero), at.duty(Bound))
		n := g.fresh("", smt.IntSort)
		g.assume(smt.And(smt.Ge(n, zero), smt.Lt(n, a)))
		return n
	}
	g.expect(name == "List.length" || name == "Array.length")
	return a
}

// makeArray fixes the array's element type. One that outlives a declaration
// whose types are final is left unrefined, since later writes are not yet known.
func (g *Generator) makeArray(at Site, p *primitive) refine.Value {
	size := g.leaf(p.args[0])
	shape := g.shapeOf(p.node, p.instance).(*types.Arrow).Result.(*types.Arrow).Domain
	var elem refine.Type
	if g.plan.Final && g.arms == 0 {
		elem = g.Unrefined(shape, "")
	} else {
		elem = mold{Generator: g, node: p.node, ghosts: g.nearby(p.args...)}.template(shape, nil, nil, "")
	}
	g.step(refine.Step{Rule: refine.RuleInst, Types: []refine.Type{elem}})
	g.oblige(logic.Compare(smt.OpGe, size, smt.Int(0)), at.duty(Size))
	g.subsume(p.args[1], elem, at.duty(Element))
	return &refine.Base{Name: types.ArrayName, Args: []refine.Type{elem}, Term: size}
}

func (g *Generator) index(at Site, p *primitive) refine.Value {
	i, size := g.leaf(p.args[1]), g.leaf(p.args[0])
	g.oblige(logic.And(logic.Compare(smt.OpGe, i, smt.Int(0)), logic.Compare(smt.OpLt, i, size)), at.duty(Index))
	return g.resolve(p.args[0], func(array refine.Value) refine.Value {
		elem := as[*refine.Base](g, array).Args[0]
		if p.name == "Array.set" {
			g.subsume(p.args[2], elem, at.duty(Element))
			return refine.Unit()
		}
		return g.inhabit(elem)
	})
}

// compare returns the formula of a comparison. Where values are compared as a
// whole, it is built as the kernel builds it, so that both fold the same tests.
func (g *Generator) compare(at Site, name string, a, b refine.Value) *smt.Term {
	base, _ := a.(*refine.Base)
	immediate := base != nil && (base.Is(refine.IntName) || base.Is(refine.BoolName) || base.Is(refine.UnitName))
	if (name == "==" || name == "!=") && !immediate {
		return g.fresh("", smt.BoolSort)
	}
	less, equal := g.order(at, a, b)
	var holds *smt.Term
	switch name {
	case "=", "==", "<>", "!=":
		holds = equal
	case "<", ">=":
		holds = less
	default:
		holds = logic.AtMost(less, equal)
	}
	if name == "<>" || name == "!=" || name == ">=" || name == ">" {
		return logic.Not(holds)
	}
	return holds
}

// order returns formulas for a < b and a = b.
func (g *Generator) order(at Site, a, b refine.Value) (less, equal *smt.Term) {
	if tuple, ok := a.(*refine.Tuple); ok {
		g.Budget.Enter()
		defer g.Budget.Leave()
		less, equal = smt.Bool(false), smt.Bool(true)
		for i, other := range as[*refine.Tuple](g, b).Elems {
			partLess, partEqual := g.order(at, tuple.Elems[i], other)
			less = logic.Or(less, logic.And(equal, partLess))
			equal = logic.And(equal, partEqual)
		}
		return less, equal
	}
	lists := refine.HasLength(a) && refine.HasLength(b)
	empty := func(v refine.Value) bool { return smt.Equal(refine.Leaf(v), smt.Int(0)) }
	if !lists || !empty(a) && !empty(b) {
		if contents := g.comparable(at, a, b); lists || contents.Functions || contents.Arrays {
			less = g.fresh("", smt.BoolSort)
			equal = g.fresh("", smt.BoolSort)
			if m, n := refine.Leaf(a), refine.Leaf(b); lists {
				g.assume(smt.Ite(equal, smt.Eq(m, n), smt.Ne(smt.Add(m, n), smt.Int(0))))
			}
			return logic.And(less, logic.Not(equal)), equal
		}
	}
	return logic.Compare(smt.OpLt, g.leaf(a), g.leaf(b)), logic.Eq(g.leaf(a), g.leaf(b))
}

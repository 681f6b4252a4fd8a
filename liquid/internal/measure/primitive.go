package measure

// The primitives that are pure and total.

import (
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
)

// A primitive gives its result from the keys of its one or two arguments.
type primitive struct {
	arity    int
	compares bool
	result   func(tr *translator, a, b *smt.Term) *smt.Term
}

var zero, one = smt.Int(0), smt.Int(1)

func unary(f func(a *smt.Term) *smt.Term) primitive {
	return primitive{arity: 1, result: func(_ *translator, a, _ *smt.Term) *smt.Term { return f(a) }}
}

func binary(f func(a, b *smt.Term) *smt.Term) primitive {
	return primitive{arity: 2, result: func(_ *translator, a, b *smt.Term) *smt.Term { return f(a, b) }}
}

func comparing(f func(a, b *smt.Term) *smt.Term) primitive {
	p := binary(f)
	p.compares = true
	return p
}

func comparison(op smt.Op) primitive {
	return comparing(func(a, b *smt.Term) *smt.Term { return logic.Compare(op, a, b) })
}

func division(f func(a, b *smt.Term) *smt.Term) primitive {
	return primitive{arity: 2, result: func(tr *translator, a, b *smt.Term) *smt.Term {
		if b.Op() != smt.OpInt || smt.Equal(b, zero) {
			tr.refuse("may fail, since it divides by what is not a constant other than 0")
		}
		return f(a, b)
	}}
}

func projection(i int) primitive {
	return primitive{arity: 1, result: func(tr *translator, a, _ *smt.Term) *smt.Term { return tr.Tuple(2).Select(i, a) }}
}

func less(a, b *smt.Term) *smt.Term { return logic.Compare(smt.OpLt, a, b) }

var primitives = map[string]primitive{
	"+": binary(logic.Add), "-": binary(logic.Sub), "*": binary(logic.Mul), "/": division(logic.Div), "mod": division(logic.Mod),
	"=": comparison(smt.OpEq), "<>": comparison(smt.OpNe),
	"<": comparison(smt.OpLt), "<=": comparison(smt.OpLe), ">": comparison(smt.OpGt), ">=": comparison(smt.OpGe),
	"fst": projection(0), "snd": projection(1),

	term.Negate:   unary(logic.Neg),
	"succ":        unary(func(a *smt.Term) *smt.Term { return logic.Add(a, one) }),
	"pred":        unary(func(a *smt.Term) *smt.Term { return logic.Sub(a, one) }),
	"abs":         unary(func(a *smt.Term) *smt.Term { return logic.Ite(less(a, zero), logic.Neg(a), a) }),
	"not":         unary(func(a *smt.Term) *smt.Term { return logic.Not(truth(a)) }),
	"&&":          binary(func(a, b *smt.Term) *smt.Term { return logic.And(truth(a), truth(b)) }),
	"||":          binary(func(a, b *smt.Term) *smt.Term { return logic.Or(truth(a), truth(b)) }),
	"min":         comparing(func(a, b *smt.Term) *smt.Term { return logic.Ite(less(b, a), b, a) }),
	"max":         comparing(func(a, b *smt.Term) *smt.Term { return logic.Ite(less(a, b), b, a) }),
	"compare":     comparing(func(a, b *smt.Term) *smt.Term { return logic.Ite(less(a, b), smt.Int(-1), logic.Number(less(b, a))) }),
	"List.length": unary(refine.LengthOf),
	"Char.code":   unary(func(a *smt.Term) *smt.Term { return a }),
}

func (tr *translator) primitive(b *core.Binder) value {
	switch _, known := primitives[b.Name]; {
	case b.Kind == core.Local:
		tr.refuse("is not defined at the top level")
	case b.Kind != core.Prelude && b.Kind != core.Library:
		tr.refuse("uses %s, whose value is not known", b.Name)
	case b.Name == "failwith" || b.Name == "raise" || b.Name == "List.hd" || b.Name == "List.tl":
		tr.refuse("may fail, since it uses %s", b.Name)
	case !known:
		tr.refuse("uses %s, which may fail, has an effect, or has no formula", b.Name)
	}
	return value{code: &code{primitive: b.Name}}
}

func (tr *translator) compute(name string, args []value) value {
	p := primitives[name]
	tr.compares = tr.compares || p.compares
	return value{term: p.result(tr, tr.key(args[0]), tr.key(args[len(args)-1]))}
}

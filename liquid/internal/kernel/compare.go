package kernel

// Comparison. Values that hold no function, float or mutable state are ordered as
// their keys are, and each comparison adds what their lengths, tags and known
// fields say of that order. Of any others a comparison tells next to nothing.

import (
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
)

// comparable requires that comparing the values cannot meet a function.
func (r *Rules) comparable(at Site, vs ...refine.Value) refine.Contents {
	holds := r.Contents(vs...)
	for _, l := range holds.Locations {
		r.escapes(l, at.Duty(Comparable))
	}
	r.compared(holds)
	r.oblige(smt.Bool(!holds.Functions), at.Duty(Comparable))
	return holds
}

// compared notes the type variables in values that are compared.
func (r *Rules) compared(holds refine.Contents) {
	for _, name := range holds.Vars {
		r.Compared[name] = true
	}
}

// bare reports whether v has no parts, so that comparing it looks at none.
func bare(v refine.Value) bool {
	data, ok := v.(*refine.Data)
	return ok && len(data.Fields) == 0 || refine.HasLength(v) && smt.Equal(refine.Leaf(v), zero)
}

func (r *Rules) ordered(at Site, a, b refine.Value) bool {
	return bare(a) || bare(b) || !r.comparable(at, a, b).Unordered()
}

func (r *Rules) equal(at Site, a, b refine.Value) *smt.Term { return r.comparison(at, "=", a, b) }

func (r *Rules) comparison(at Site, name string, a, b refine.Value) *smt.Term {
	if physical := name == "==" || name == "!="; physical && !r.immediate(a) && !r.immediate(b) || !physical && !r.ordered(at, a, b) {
		holds := r.fresh(smt.BoolSort)
		if equal := map[string]*smt.Term{"=": holds, "<>": logic.Not(holds)}[name]; equal != nil && refine.HasLength(a) {
			m, n := r.length(a), r.length(b)
			r.assume(logic.Ite(equal, logic.Eq(m, n), logic.Compare(smt.OpNe, logic.Add(m, n), zero)))
		}
		return holds
	}
	less, equal := r.order(a, b)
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

// immediate reports whether a value is physically equal to v whenever it is equal.
func (r *Rules) immediate(v refine.Value) bool {
	switch v := v.(type) {
	case *refine.Base:
		d := r.Datatype(v.Name)
		return v.Is(refine.IntName) || v.Is(refine.BoolName) || v.Is(refine.UnitName) ||
			!v.Variable && d != nil && (d.Builtin == "char" || d.Enumeration())
	case *refine.List:
		return bare(v)
	case *refine.Data:
		return bare(v) && !v.Constructor.Of.Open
	}
	return false
}

// sign returns compare a b.
func (r *Rules) sign(at Site, a, b refine.Value) *smt.Term {
	var less, equal *smt.Term
	if r.ordered(at, a, b) {
		less, equal = r.order(a, b)
	} else {
		less, equal = r.fresh(smt.BoolSort), r.fresh(smt.BoolSort)
	}
	return logic.Ite(equal, zero, logic.Ite(less, smt.Int(-1), smt.Int(1)))
}

// order returns formulas for a < b and a = b.
func (r *Rules) order(a, b refine.Value) (less, equal *smt.Term) {
	r.Budget.Enter()
	defer r.Budget.Leave()
	if x, ok := a.(*refine.Tuple); ok {
		y := as[*refine.Tuple](r, b)
		r.shaped(x.Like(y))
		less, equal = no, yes
		for i := range x.Elems {
			l, e := r.order(x.Elems[i], y.Elems[i])
			less, equal = logic.Or(less, logic.And(equal, l)), logic.And(equal, e)
		}
		if x.Record != nil && x.Record.Name == "" { // the fields of a structural record have no order
			less = logic.And(logic.Not(equal), r.fresh(smt.BoolSort))
		}
		return less, equal
	}
	by := func(x, y *smt.Term) (less, equal *smt.Term) {
		r.shaped(x != nil && y != nil && x.Sort() == y.Sort())
		return logic.Compare(smt.OpLt, x, y), logic.Eq(x, y)
	}
	if refine.HasLength(a) && (bare(a) || bare(b)) {
		return by(r.length(a), r.length(b))
	}
	if refine.HasLength(a) {
		less, equal = by(refine.Key(a), refine.Key(b))
		r.orderLists(a, b, less, equal)
		return less, equal
	}
	x, y := refine.Leaf(a), refine.Leaf(b)
	less, equal = by(x, y)
	var d *refine.Datatype
	switch v := refine.Example(a).(type) {
	case *refine.Data:
		d = v.Constructor.Of
	case *refine.Base:
		if v.Is(refine.StringName) {
			return r.orderStrings(a, b, less, equal)
		}
		if d = r.Datatype(v.Name); v.Variable || d == nil || len(d.Constructors) == 0 || d.Enumeration() {
			return less, equal
		}
	}
	r.shaped(d != nil)
	return r.orderData(d, a, b, less, equal)
}

// agree assumes that where cond holds, two orders are the same.
func (r *Rules) agree(cond, less, equal *smt.Term, other func() (less, equal *smt.Term)) {
	r.assume(logic.Implies(cond, r.supposing(cond, func() {
		l, e := other()
		r.assume(logic.And(logic.Eq(less, l), logic.Eq(equal, e)))
	})))
}

// orderParts relates the order of two values that c built to that of their fields.
func (r *Rules) orderParts(both *smt.Term, a, b refine.Value, c *refine.Constructor, less, equal *smt.Term) {
	if logic.IsFalse(both) || logic.IsTrue(equal) {
		return
	}
	r.agree(both, less, equal, func() (_, _ *smt.Term) {
		x, y := r.expose(a, c), r.expose(b, c)
		if x == never || y == never {
			return less, equal
		}
		return r.order(x, y)
	})
}

func (r *Rules) orderLists(a, b refine.Value, less, equal *smt.Term) {
	m, n := r.length(a), r.length(b)
	filled := logic.And(logic.Compare(smt.OpGt, m, zero), logic.Compare(smt.OpGt, n, zero))
	r.assume(logic.Implies(equal, logic.Eq(m, n)))
	r.agree(logic.Not(filled), less, equal, func() (_, _ *smt.Term) { return logic.Compare(smt.OpLt, m, n), logic.Eq(m, n) })
	_, first := a.(*refine.Cons)
	if _, second := b.(*refine.Cons); first || second {
		r.orderParts(filled, a, b, nil, less, equal)
	}
}

// orderStrings decides a comparison with a literal by the tags.
func (r *Rules) orderStrings(a, b refine.Value, less, equal *smt.Term) (_, _ *smt.Term) {
	x, y := refine.Leaf(a), refine.Leaf(b)
	m, n := r.length(a), r.length(b)
	r.agree(logic.Or(logic.Eq(m, zero), logic.Eq(n, zero)), less, equal, func() (_, _ *smt.Term) {
		return logic.Compare(smt.OpLt, m, n), logic.Eq(m, n)
	})
	if !refine.IsLiteral(x) && !refine.IsLiteral(y) {
		return less, equal
	}
	r.assume(logic.And(refine.Shown(x), refine.Shown(y)))
	l, e := logic.Compare(smt.OpLt, refine.Tag(x), refine.Tag(y)), logic.Eq(refine.Tag(x), refine.Tag(y))
	r.assume(logic.And(logic.Eq(less, l), logic.Eq(equal, e)))
	return l, e
}

// orderData is the order of a variant. That of two exceptions is not known.
func (r *Rules) orderData(d *refine.Datatype, a, b refine.Value, less, equal *smt.Term) (_, _ *smt.Term) {
	s, t := refine.Tag(refine.Leaf(a)), refine.Tag(refine.Leaf(b))
	if len(d.Constructors) == 1 && !d.Open {
		s, t = zero, zero
	}
	l, e := logic.Compare(smt.OpLt, s, t), logic.Eq(s, t)
	if d.Open {
		l = logic.And(less, logic.Not(e))
	}
	decided := logic.Or(logic.Not(e), logic.Compare(smt.OpLt, s, smt.Int(int64(d.Constants))))
	if bare(a) || bare(b) {
		r.assume(logic.Eq(equal, e))
		return l, e
	}
	r.agree(decided, less, equal, func() (_, _ *smt.Term) { return l, e })
	for _, v := range []refine.Value{a, b} {
		if data, ok := v.(*refine.Data); ok {
			c := data.Constructor
			r.orderParts(logic.And(r.built(a, c), r.built(b, c)), a, b, c, less, equal)
			break
		}
	}
	return less, equal
}

package builtin

// Models. A variable that the search left alone is 0 or false, as a model has it
// by default, so only the others are set.

import (
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/builtin/internal/arith"
)

// smallConstants saves allocating the values that most models have.
var smallConstants = func() (terms [256]*smt.Term) {
	for i := range terms {
		terms[i] = smt.Int(int64(int8(i)))
	}
	return terms
}()

func constantTerm(value arith.Int, sort smt.Sort) *smt.Term {
	switch n, small := value.Int64(); {
	case sort == smt.BoolSort:
		return smt.Bool(!value.IsZero())
	case !small:
		return smt.BigInt(value.Big())
	case n == int64(int8(n)):
		return smallConstants[uint8(n)]
	default:
		return smt.Int(n)
	}
}

func (c *core) model() (model *smt.Model, err error) {
	model = new(smt.Model)
	set := func(at *smt.Term, value arith.Int) {
		if c.meter.Spend(3); err == nil && !value.IsZero() {
			c.meter.Spend(10)
			err = model.Set(at, constantTerm(value, at.Sort()))
		}
	}
	for _, v := range c.variables.Items {
		if v.term.Sort() == smt.IntSort {
			set(v.term, c.ints.Eval(v.sum))
		} else if c.bools.IsTrue(v.lit) {
			set(v.term, arith.One)
		}
	}
	var args []*smt.Term
	for _, a := range c.applications.Items {
		if value := c.ints.Value(a.result); !value.IsZero() {
			args = args[:0]
			for i, arg := range a.args {
				args = append(args, constantTerm(c.ints.Eval(arg), a.term.Args()[i].Sort()))
			}
			c.meter.Spend(30)
			set(a.term.WithArgs(args...), value)
		}
	}
	return model, err
}

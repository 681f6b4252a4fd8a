package builtin

// Uninterpreted functions. Each application is a variable, with booleans as 0
// and 1. Two applications clash when the solution gives them equal arguments and
// different results. If no argument can simply be moved away, they get
// Ackermann's lemma: equal arguments give equal results. Congruence closure of
// the asserted equations finds the lemmas of a whole chain in one round.

import (
	"slices"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/builtin/internal/arith"
	"github.com/meettypes/meet/smt/builtin/internal/sat"
	"github.com/meettypes/meet/smt/builtin/internal/store"
)

type application struct {
	term     *smt.Term // gives the function's name and sorts
	function uint64    // their hash
	args     []arith.Sum
	result   arith.Var
}

func (a *application) sameFunction(b *application) bool {
	return a.function == b.function && a.term.Name() == b.term.Name() && a.term.Sort() == b.term.Sort() &&
		slices.EqualFunc(a.term.Args(), b.term.Args(), func(s, t *smt.Term) bool { return s.Sort() == t.Sort() })
}

// apply returns the variable for an application.
func (c *core) apply(t *smt.Term) arith.Sum {
	a := application{term: t, args: make([]arith.Sum, len(t.Args()))}
	for _, b := range []byte(t.Name()) {
		a.function = store.Mix(a.function, uint64(b))
	}
	hash := a.function
	for i, arg := range t.Args() {
		if arg.Sort() == smt.BoolSort {
			a.args[i] = c.indicator(c.formula(arg))
		} else {
			a.args[i] = c.sum(arg)
		}
		hash = store.Mix(hash, a.args[i].Hash())
	}
	c.meter.Spend(10 + 3*len(a.args))
	if same := c.applications.Find(hash, func(b *application) bool {
		return a.sameFunction(b) && slices.EqualFunc(a.args, b.args, arith.Sum.Equal)
	}); same != nil {
		return c.single(same.result)
	}
	a.result = c.newColumn(nil)
	c.applications.Add(hash, a)
	result := c.single(a.result)
	if t.Sort() == smt.BoolSort {
		c.requireBit(result)
	}
	return result
}

// refineFunctions reports whether the solution gives each function one value at
// each point, perhaps after moving it. If not, it queues lemmas.
func (c *core) refineFunctions() bool {
	if len(c.applications.Items) < 2 {
		return true
	}
	clashes := c.clashes()
	for range 2 {
		if len(clashes) > 0 && c.separate(clashes) {
			clashes = c.clashes()
		}
	}
	if len(clashes) == 0 {
		return true
	}
	before := len(c.lemmas)
	if c.closeCongruences(); len(c.lemmas) == before {
		for _, pair := range clashes {
			c.ackermann(pair[0], pair[1])
		}
	}
	return false
}

// clashes returns pairs of applications that clash, each with the newer second.
func (c *core) clashes() (pairs [][2]*application) {
	c.points.Truncate(0)
	for i := range c.applications.Items {
		a := &c.applications.Items[i]
		hash := a.function
		for _, arg := range a.args {
			hash = store.Mix(hash, c.ints.Eval(arg).Hash())
		}
		c.meter.Spend(8)
		first := c.points.Find(hash, func(b **application) bool {
			return a.sameFunction(*b) && slices.EqualFunc(a.args, (*b).args, c.equalNow)
		})
		if first == nil {
			c.points.Add(hash, a)
		} else if !c.ints.Value(a.result).Equal(c.ints.Value((*first).result)) {
			pairs = append(pairs, [2]*application{*first, a})
		}
	}
	return pairs
}

func (c *core) equalNow(a, b arith.Sum) bool { return c.ints.Eval(a).Equal(c.ints.Eval(b)) }

// separate tries to end each clash by moving a variable of an argument beyond
// all the arguments, and reports whether it moved any.
func (c *core) separate(clashes [][2]*application) (moved bool) {
	if len(c.products.Items) > 0 {
		return false // the products agree with the values as they are
	}
	var beyond arith.Int
	for _, a := range c.applications.Items {
		for _, arg := range a.args {
			if size := c.ints.Eval(arg).Abs(); beyond.Less(size) {
				beyond = size
			}
		}
	}
	try := func(a, b *application) bool {
		for i, arg := range a.args {
			for _, t := range arg.Form {
				next := beyond.Add(arith.One)
				if !t.Coef.Equal(b.args[i].Form.Coef(t.Var)) && (c.ints.Shift(t.Var, next) || c.ints.Shift(t.Var, next.Neg())) {
					beyond = next
					return true
				}
			}
		}
		return false
	}
	for _, pair := range clashes {
		moved = try(pair[1], pair[0]) || try(pair[0], pair[1]) || moved
	}
	return moved
}

// ackermann queues the lemma for two applications of one function.
func (c *core) ackermann(a, b *application) {
	c.congruent(a.args, b.args, c.single(a.result), c.single(b.result))
}

// congruent queues the lemma that if xs and ys are equal, so are x and y.
func (c *core) congruent(xs, ys []arith.Sum, x, y arith.Sum) {
	var differ []sat.Lit
	for i := range xs {
		lower, upper := c.zero(c.minus(xs[i], ys[i]))
		differ = append(differ, lower.Not(), upper.Not())
	}
	lower, upper := c.zero(c.minus(x, y))
	c.lemma(append([]sat.Lit{lower}, differ...)...)
	c.lemma(append([]sat.Lit{upper}, differ...)...)
}

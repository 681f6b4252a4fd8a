package builtin

// The core holds the translated assertions: clauses in a SAT solver, bounds in a
// simplex tableau, and tables that make equal terms share their translation.
// Everything in it is a stack, and a scope is a record of the stacks' heights.

import (
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/builtin/internal/arith"
	"github.com/meettypes/meet/smt/builtin/internal/sat"
	"github.com/meettypes/meet/smt/builtin/internal/simplex"
	"github.com/meettypes/meet/smt/builtin/internal/store"
)

type core struct {
	meter  *store.Meter
	bools  sat.Solver
	ints   simplex.Tableau
	scopes []scope

	variables    store.Table[translation]
	translations store.Table[translation] // of the larger terms, by address
	absorbed     store.Table[*smt.Term]   // the inner links of chains of cases
	slacks       store.Table[arith.Var]
	derived      store.Table[derived]
	applications store.Table[application]
	monomials    store.Table[arith.Var]
	products     store.Table[product]

	atoms   []atom   // by boolean variable
	created []int32  // the boolean variables that are atoms
	columns []column // by integer variable
	terms   store.Arena[arith.Term]
	// lossy is set when a product too large to compute is left unconstrained.
	lossy bool

	searchState
	points  store.Table[*application] // scratch space for finding clashes
	scratch arith.Form
	pending []arith.Term // the terms of the sums being read, innermost last
	lits    []sat.Lit    // likewise for disjunctions
}

// A translation is what a term stands for: a literal or a sum, by its sort.
type translation struct {
	term *smt.Term
	lit  sat.Lit
	sum  arith.Sum
}

// A column is what the core knows of an integer variable.
type column struct {
	ladder  []rung      // its atoms, in increasing order
	factors []arith.Var // in order, if it stands for their product
}

type scope struct {
	bools                                    sat.Scope
	ints                                     simplex.Scope
	variables, translations, slacks, derived int
	applications, monomials, products        int
	absorbed                                 int
	created, terms, size                     int
	lossy                                    bool
}

func newCore(meter *store.Meter) *core {
	c := &core{meter: meter}
	c.ints.Meter = meter
	c.bools.Init(c, meter)
	return c
}

// open opens a scope, unless the assertions turn out to be contradictory. Before
// the last scope, which is likely to be replaced by others, it also solves the
// bounds, so that those start from a solution of what they share.
func (c *core) open(last bool) bool {
	conflict := c.bools.Propagate()
	if conflict == nil && last {
		conflict, _ = c.ints.Check(c.patience())
	}
	if conflict != nil {
		c.bools.Learn(conflict)
		return false
	}
	c.meter.Spend(8)
	c.scopes = append(store.Room(c.scopes), scope{
		c.bools.Open(), c.ints.Open(),
		len(c.variables.Items), len(c.translations.Items), len(c.slacks.Items), len(c.derived.Items),
		len(c.applications.Items), len(c.monomials.Items), len(c.products.Items),
		len(c.absorbed.Items), len(c.created), c.terms.Mark(), c.ints.Size(), c.lossy,
	})
	return true
}

// mostlyIn reports whether the tableau is large and the n innermost scopes hold most of it.
func (c *core) mostlyIn(n int) bool { return c.ints.Size() > 1000+2*c.scopes[len(c.scopes)-n].size }

// close closes the n innermost scopes.
func (c *core) close(n int) {
	if n == 0 {
		return
	}
	s := c.scopes[len(c.scopes)-n]
	c.scopes = c.scopes[:len(c.scopes)-n]
	c.meter.Spend(10 + 2*(c.ints.Size()-s.size))
	c.bools.Close(s.bools)
	c.ints.Close(s.ints)
	c.columns = c.columns[:c.ints.Len()]
	c.deleteAtoms(s.created)
	c.variables.Truncate(s.variables)
	c.translations.Truncate(s.translations)
	c.absorbed.Truncate(s.absorbed)
	c.slacks.Truncate(s.slacks)
	c.derived.Truncate(s.derived)
	c.applications.Truncate(s.applications)
	c.monomials.Truncate(s.monomials)
	c.products.Truncate(s.products)
	c.terms.Release(s.terms)
	c.lossy = s.lossy
}

func (c *core) newColumn(definition arith.Form) arith.Var {
	c.columns = store.Extend(c.columns)
	last := &c.columns[len(c.columns)-1]
	*last = column{ladder: last.ladder[:0]}
	return c.ints.NewVar(definition)
}

// fresh returns a new integer variable.
func (c *core) fresh() arith.Sum { return c.single(c.newColumn(nil)) }

func (c *core) single(x arith.Var) arith.Sum {
	return arith.Sum{Form: c.terms.Copy([]arith.Term{{Var: x, Coef: arith.One}})}
}

// plus returns a + k*b.
func (c *core) plus(a arith.Sum, k arith.Int, b arith.Sum) arith.Sum {
	if a = a.Plus(k.Mul(b.Const)); k.IsZero() || b.IsConstant() {
		return a
	}
	c.scratch = c.scratch[:0].Combine(arith.One, a.Form, k, b.Form)
	c.meter.Spend(2 * c.scratch.Cost())
	return arith.Sum{Form: c.terms.Copy(c.scratch), Const: a.Const}
}

func (c *core) minus(a, b arith.Sum) arith.Sum { return c.plus(a, arith.MinusOne, b) }

func (c *core) scale(k arith.Int, a arith.Sum) arith.Sum { return c.plus(arith.Sum{}, k, a) }

func (c *core) negate(a arith.Sum) arith.Sum { return c.scale(arith.MinusOne, a) }

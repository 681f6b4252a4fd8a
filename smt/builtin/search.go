package builtin

// The CDCL(T) loop. Propagation and the simplex method run before every
// decision. Once the assignment justifies the assertions, the rational solution
// has to become an integer one; then products and functions, which so far were
// plain variables, have to agree with it, or lemmas are added that say why not.

import (
	"slices"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/builtin/internal/arith"
	"github.com/meettypes/meet/smt/builtin/internal/omega"
	"github.com/meettypes/meet/smt/builtin/internal/sat"
)

type searchState struct {
	// Branch and bound may not end, so after so many branches the Omega test has
	// a turn. Each time that it runs out of ticks, both get twice as many.
	branches, failures int
	lemmas             [][]sat.Lit
	refinement
}

const (
	firstBranches = 8
	firstTicks    = 200_000
)

// patience is how long the simplex method runs before elimination is tried.
func (c *core) patience() int64 { return 30_000 + 20*int64(c.ints.Size()) }

// allowance is the work that assertions of this size may take even if they are easy.
func (c *core) allowance() int64 { return 2000 * int64(c.ints.Size()+c.bools.Size()) }

func (c *core) search() smt.Status {
	c.searchState = searchState{refinement: refinement{asserted: c.ints.Len()}}
	c.bools.Begin()
	for !c.bools.Refuted() {
		conflict := c.bools.Propagate()
		if conflict == nil {
			conflict = c.solveBounds()
		}
		if conflict == nil {
			if c.followHint() || c.bools.Decide() {
				continue
			}
			var integral bool
			if integral, conflict = c.solveIntegers(); integral {
				if status, over := c.refine(); over {
					return status
				}
			}
		}
		if conflict != nil {
			c.bools.Learn(conflict)
		}
	}
	return smt.Unsat
}

// solveBounds finds values within the bounds. A long chain of constraints fills
// the tableau, so if the simplex method is slow it takes turns with elimination.
func (c *core) solveBounds() sat.Conflict {
	for ticks := c.patience(); ; ticks *= 4 {
		if conflict, finished := c.ints.Check(ticks); finished {
			return conflict
		}
		if outcome, conflict := c.eliminate(16 * ticks); outcome == omega.Refuted {
			return conflict
		}
	}
}

// eliminate puts the bounds to the Omega test, and adopts its solution if it has one.
func (c *core) eliminate(ticks int64) (omega.Outcome, sat.Conflict) {
	values := make([]arith.Int, c.ints.Len())
	for x := range values {
		if c.ints.Definition(arith.Var(x)) == nil {
			values[x] = c.ints.Value(arith.Var(x))
		}
	}
	problem := omega.New(c.meter, values)
	for x := range c.ints.Bounded() {
		form := c.expansion(x)
		for side := range arith.Upper + 1 {
			if b := c.ints.Bound(x, side); b.Set {
				problem.Add(form, side, b.Value, b.Reason)
			}
		}
	}
	outcome, conflict := problem.Solve(ticks)
	if outcome == omega.Solved {
		c.ints.Reset(values)
	}
	return outcome, conflict
}

// expansion returns x as a form of variables that are not slacks.
func (c *core) expansion(x arith.Var) arith.Form {
	if form := c.ints.Definition(x); form != nil {
		return form
	}
	return arith.Form{{Var: x, Coef: arith.One}}
}

// solveIntegers reports whether all values are integers. If not, it returns a
// conflict or has made a decision.
func (c *core) solveIntegers() (bool, sat.Conflict) {
	x, found, conflict := c.ints.Fractional()
	if !found {
		return conflict == nil, conflict
	}
	if c.branches >= firstBranches<<c.failures {
		if outcome, conflict := c.eliminate((firstTicks + c.patience()) << c.failures); outcome != omega.GaveUp {
			return outcome == omega.Solved, conflict
		}
		c.failures++
	}
	c.branches++
	floor := c.ints.Value(x)
	c.bools.Assume(signed(c.literal(bound{x, arith.Upper, floor}), floor.Sign() >= 0))
	return false, nil
}

// refine checks an integer solution against products and functions. It either
// ends the search or adds lemmas that the solution breaks.
func (c *core) refine() (status smt.Status, over bool) {
	c.lemmas = c.lemmas[:0]
	switch products, functions := c.refineProducts(), c.refineFunctions(); {
	case products && functions && !c.lossy:
		return smt.Sat, true
	case len(c.lemmas) == 0:
		return smt.Unknown, true
	}
	c.bools.Restart()
	for _, lemma := range slices.Backward(c.lemmas) { // the newest clause is decided first
		c.bools.Require(lemma...)
	}
	return smt.Unknown, false
}

// lemma queues a clause that is valid for products and functions.
func (c *core) lemma(lits ...sat.Lit) {
	c.meter.Spend(10)
	c.lemmas = append(c.lemmas, lits)
}

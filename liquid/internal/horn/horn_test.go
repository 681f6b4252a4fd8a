package horn_test

import (
	"strconv"
	"testing"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/liquid/internal/horn"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/builtin"
	"github.com/meettypes/meet/term"
)

var zero, one = smt.Int(0), smt.Int(1)

func variables(name string, n int) (xs []*smt.Term) {
	for i := range n {
		xs = append(xs, smt.Var(name+strconv.Itoa(i), smt.IntSort))
	}
	return xs
}

func loop(args ...*smt.Term) *smt.Term { return smt.Apply("loop", smt.BoolSort, args...) }

// solves reports whether the loop that goes from start to next has an invariant that
// implies the goal. The solution must hold of the loop in any case.
func solves(t *testing.T, u *horn.Unknown, options horn.Options, start, next []*smt.Term, goal *smt.Term) bool {
	u.Name, u.Own = "loop", len(u.Params)
	inside := &horn.Facts{Formula: loop(u.Params...)}
	clauses := []horn.Clause{{Head: loop(start...)}, {Body: inside, Head: loop(next...)}, {Body: inside, Head: goal}}
	session := &horn.Session{Budget: budget.New(t.Context(), term.Limits{}), Solver: builtin.New(), Limit: 4_000_000}
	var valid bool
	if err := session.Budget.Try(func() {
		expand := session.Expander(horn.Solve(session, &horn.System{Unknowns: map[string]*horn.Unknown{u.Name: u}, Clauses: clauses}, options))
		solved := &horn.Mapping{Formula: expand}
		for i, c := range clauses {
			if valid, _ = session.ProveUnder(solved.Facts(c.Body), expand(c.Head)); !valid && i < 2 {
				t.Errorf("the solution breaks clause %d", i)
			}
		}
	}); err != nil {
		t.Error(err)
	}
	return valid
}

// The first counter goes up in every round, and each of the others in some.
func TestManyCounters(t *testing.T) {
	for _, n := range []int{3, 8, 12} {
		xs, coins := variables("x", n), variables("coin", n)
		start, next, goals := []*smt.Term{zero}, []*smt.Term{smt.Add(xs[0], one)}, []*smt.Term{}
		for i, x := range xs[1:] {
			start, next = append(start, zero), append(next, smt.Ite(smt.Gt(coins[i], zero), smt.Add(x, one), x))
			goals = append(goals, smt.Ge(x, zero), smt.Le(x, xs[0]))
		}
		for _, boxes := range []bool{false, true} {
			if !solves(t, &horn.Unknown{Params: xs}, horn.Options{Boxes: boxes, Delay: 1}, start, next, smt.And(goals...)) {
				t.Errorf("%d counters are not solved with Boxes %t", n, boxes)
			}
		}
	}
}

// Forty parameters are too many to order each against each.
func TestUnitsKeepParametersApart(t *testing.T) {
	xs, coins := variables("x", 40), variables("coin", 40)
	var start, next, goals []*smt.Term
	var units []string
	for i := 0; i < len(xs); i += 2 {
		fast, slow, unit := xs[i], xs[i+1], strconv.Itoa(i)
		step := smt.Ite(smt.Gt(coins[i], zero), one, zero)
		start, units = append(start, zero, zero), append(units, unit, unit)
		next = append(next, smt.Add(fast, step), smt.Add(slow, smt.Ite(smt.Gt(coins[i+1], zero), step, zero)))
		goals = append(goals, smt.Le(slow, fast))
	}
	if !solves(t, &horn.Unknown{Params: xs, Units: units}, horn.Options{Boxes: true}, start, next, smt.And(goals...)) {
		t.Error("the pairs are not solved")
	}
}

// The tag goes round 0, 1, 2, and the value is 7 only at 1.
func TestTagsDivideAnUnknown(t *testing.T) {
	xs := variables("x", 2)
	next := []*smt.Term{smt.Ite(smt.Eq(xs[0], smt.Int(2)), zero, smt.Add(xs[0], one)), smt.Ite(smt.Eq(xs[0], zero), smt.Int(7), zero)}
	goal := smt.Eq(smt.Eq(xs[0], one), smt.Eq(xs[1], smt.Int(7)))
	for _, tags := range [][]int{nil, {0}} {
		if got := solves(t, &horn.Unknown{Params: xs, Tags: tags}, horn.Options{Delay: 1}, []*smt.Term{zero, zero}, next, goal); got != (tags != nil) {
			t.Errorf("with the tags %v, solved is %t", tags, got)
		}
	}
}

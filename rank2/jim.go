// Jim's algorithm, as the gradual paper's Figures 2 and 5 give it once dyn is
// left out. Each constraint is solved as soon as it is generated: the CS rules
// take a rank-2 type apart until only equalities between simple types are left,
// and those are the EQ rules, which are unification.

package rank2

import (
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/principal"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
)

const below = "≲"

var engine = &principal.Engine{
	Rules:    newJim,
	Unused:   unify.Var,
	Constant: "C-Const", Variable: "C-Var2", UsedParameter: "C-Abs1", UnusedParameter: "C-Abs2",
	Prefix: "C-", Relation: below,
}

type jim struct {
	*principal.Walker
	at      term.Span      // of the constraint being solved, if there is a trace
	observe unify.Observer // nil, unless there is a trace
}

func newJim(w *principal.Walker) principal.Rules {
	j := &jim{Walker: w}
	if w.Tracing() {
		j.observe = j.traceEquality
	}
	return j
}

func (j *jim) Apply(app *core.App, function unify.Node) unify.Node {
	rule := "C-App∩"
	if j.Kind(function) != unify.Arrow {
		// C-App: the function's domain and codomain are yet to be found.
		rule = "C-App"
		arrow := j.Arrow(j.Fresh(unify.Var), j.Fresh(unify.Var))
		j.Require(rule, principal.Constraint{Actual: function, Wanted: arrow, Why: principal.Applied, At: app})
	}
	// C-App∩: the argument must have each member of the domain.
	sides := j.Parts(function)
	members := j.Distinct(sides[0])
	for i, actual := range j.Copies(app.Arg, len(members), nil) {
		j.Passed(app.Arg, actual)
		j.Require(rule, principal.Constraint{Actual: actual, Wanted: members[i], Why: principal.Argument, At: app})
	}
	return sides[1]
}

func (j *jim) Constrain(c principal.Constraint) {
	j.Commit()
	if j.observe != nil {
		j.at = c.Span()
	}
	if !j.subtype(c.Actual, c.Wanted) {
		j.Refute(c)
	}
}

// Solve and Discard have nothing to do, since no constraint is put off.
func (*jim) Solve()   {}
func (*jim) Discard() {}

// subtype solves actual ≲ wanted, for a rank-2 type and a simple one.
func (j *jim) subtype(actual, wanted unify.Node) bool {
	for ; j.Wide(actual) && j.Kind(actual) == unify.Arrow; actual, wanted = j.Parts(actual)[1], j.Parts(wanted)[1] {
		j.Spend(1)
		if j.Kind(wanted) == unify.Var {
			// CS-ArrowL: the variable stands for an arrow.
			j.traceSubtyping("CS-ArrowL", actual, wanted, "the right side is an arrow")
			j.Origin = j.OriginOf(actual)
			j.Unify(wanted, j.Arrow(j.Fresh(unify.Var), j.Fresh(unify.Var)), j.observe)
		} else if j.Kind(wanted) != unify.Arrow {
			break
		}
		// CS-Arrow, and then CS-InstR: the one simple domain is each of the members.
		j.traceSubtyping("CS-Arrow", actual, wanted, "compare the domains, and the results")
		domain, members := j.Parts(wanted)[0], j.Members(j.Parts(actual)[0])
		if len(members) > 1 {
			j.traceSubtyping("CS-InstR", domain, j.Parts(actual)[0], "compare with each member")
		}
		for _, member := range members {
			if !j.equal(domain, member) {
				return false
			}
		}
	}
	return j.equal(actual, wanted)
}

// equal is CS-Eq: between simple types, subtyping is equality.
func (j *jim) equal(a, b unify.Node) bool {
	j.traceSubtyping("CS-Eq", a, b, "the sides must be equal")
	return j.Unify(a, b, j.observe)
}

func (j *jim) traceSubtyping(rule string, left, right unify.Node, outcome string) {
	if j.observe != nil {
		j.Step(rule, j.at, left, below, right, outcome)
	}
}

func (j *jim) traceEquality(rule string, left, right unify.Node) {
	outcome := "compare the parts"
	switch rule {
	case "EQ-Refl":
		outcome = "holds"
	case "EQ-VarR":
		outcome = "swap the sides"
	case "EQ-VarL":
		outcome = j.Show(left) + " := " + j.Show(right)
	}
	j.Step(rule, j.at, left, "≐", right, outcome)
}

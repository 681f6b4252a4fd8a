package prove

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/meettypes/meet/liquid/internal/horn"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
)

// Report passes an attempt to Trace: the subtyping constraints between base
// types, as implications, and then the solution of each unknown.
func (p *Prover) Report(a *Attempt) {
	if p.Trace == nil {
		return
	}
	var names refine.Exporter
	var order []string
	numbers := map[string]string{}
	show := func(t *smt.Term) string {
		return names.Formula(logic.Rewrite(t, func(u *smt.Term) *smt.Term {
			name := u.Name()
			if _, ok := a.Solution[name]; !ok {
				if hint, number, bound := strings.Cut(name, refine.BinderMark); bound {
					return smt.Var(hint+refine.ContextMark+"bound"+number, u.Sort())
				}
				return nil
			}
			if numbers[name] == "" {
				order = append(order, name)
				numbers[name] = "k" + strconv.Itoa(len(order))
			}
			return smt.Apply(numbers[name], smt.BoolSort, u.Args()...)
		})).String()
	}
	clause := func(c horn.Clause) string {
		p.Session.Budget.Poll()
		var body []string
		for _, f := range c.Body.Formulas() {
			body = append(body, show(f))
		}
		return strings.TrimSpace(strings.Join(body, ", ") + " |- " + show(c.Head))
	}
	for _, part := range a.Parts {
		for _, c := range part.System.Clauses {
			if _, ok := a.Solution[c.Head.Name()]; ok {
				p.Trace(term.Step{Rule: "Sub", Constraint: clause(c)})
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(numbers)) {
		d := a.Solution[name]
		p.Trace(term.Step{Rule: "Solve", Constraint: show(smt.Apply(name, smt.BoolSort, d.Params...)), Outcome: show(d.Body)})
	}
	for _, part := range a.Parts {
		for _, q := range part.Queries {
			outcome := "valid"
			if i := slices.IndexFunc(a.Failures, func(f Failure) bool { return f.Node == q.Node }); i >= 0 && a.Failures[i].Query == q {
				outcome = "not proved"
			} else if i >= 0 || len(a.Failures) == maxFailures {
				outcome = "" // it may not have been tried
			}
			p.Trace(term.Step{Rule: "≺-Base", Span: q.Node.Location(), Constraint: clause(q.Clause), Outcome: outcome})
		}
	}
}

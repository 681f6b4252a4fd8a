package prove

// Which calls need more than their functions' summaries. A query that fails blames
// the last call before it, whose precondition it may be, and the calls that made the
// variables of the facts that bear on it. An unknown among those facts leads on to
// its own clauses.

import (
	"github.com/meettypes/meet/liquid/internal/generate"
	"github.com/meettypes/meet/liquid/internal/horn"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/smt"
)

// Blamed returns the uses of summaries that the failures of an attempt at one
// declaration may be due to.
func (p *Prover) Blamed(a *Attempt) (uses []*generate.Context) {
	c := a.Parts[0]
	if len(a.Failures) == 0 || len(c.Uses) == 0 {
		return nil
	}
	blamed, defining := map[*generate.Context]bool{}, map[string][]horn.Clause{}
	for _, clause := range c.System.Clauses {
		if c.System.Applied(clause.Head) != nil {
			defining[clause.Head.Name()] = append(defining[clause.Head.Name()], clause)
		}
	}
	var todo []horn.Clause
	for _, f := range p.Failures(c.Queries, &horn.Mapping{Formula: p.Session.Expander(a.Solution)}, len(c.Queries)) {
		blamed[f.Use], todo = true, append(todo, f.Clause)
	}
	var bodies horn.Chooser
	for ; len(todo) > 0; todo = todo[1:] {
		formulas := []*smt.Term{todo[0].Head}
		for _, f := range bodies.Body(todo[0], false) {
			formulas = append(formulas, f.Formula)
		}
		logic.Walk(func(t *smt.Term) bool {
			p.Session.Charge(1)
			blamed[c.Results[t.Name()]], todo = true, append(todo, defining[t.Name()]...)
			delete(defining, t.Name())
			return true
		}, formulas...)
	}
	for _, use := range c.Uses {
		if blamed[use] {
			uses = append(uses, use)
		}
	}
	return uses
}

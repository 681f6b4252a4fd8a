// An input for a new path is the old input with as few changes as possible. Only
// the conditions that share variables with the last one, at any remove, need
// solving again. Often they all bound one variable, and no solver is needed.

package refute

import (
	"cmp"
	"context"
	"errors"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
)

// maxForms is the most sums in one query.
const maxForms = 256

// solve returns the changes to from's input that lead down a path, or nil.
func (e *explorer) solve(ctx context.Context, goal node, from *trial) (map[variable]eval.Value, error) {
	forms, variables := e.relevant(goal)
	if len(forms) == 1 && forms[0].term.Op() == smt.OpVar {
		return map[variable]eval.Value{variables[0]: eval.BigInt(forms[0].known.least())}, nil
	}
	if len(forms) > maxForms {
		e.inexact = true
		return nil, nil
	}
	query := make([]*smt.Term, len(forms))
	for i, f := range forms {
		query[i] = f.known.formula(f.term)
	}
	status, model, err := e.solver.check(ctx, query, &e.work)
	if status == smt.Unknown && err == nil {
		e.inexact = true
	}
	if status == smt.Unknown && (err == nil || errors.Is(err, errRation)) && len(variables) > 1 {
		// A product that defeats the solver may be linear in one of its variables.
		e.guesses++
		for i, v := range variables {
			if i != e.guesses%len(variables) {
				query = append(query, smt.Eq(v.term(), smt.BigInt(from.values[v].BigInt())))
			}
		}
		var second error
		_, model, second = e.solver.check(ctx, query, &e.work)
		err = cmp.Or(second, err)
	}
	if model == nil {
		return nil, err
	}
	changes := make(map[variable]eval.Value, len(variables))
	for _, v := range variables {
		changes[v] = eval.BigInt(model.Eval(v.term()).BigInt())
	}
	return changes, nil
}

// relevant returns the sums that bear on a path's last condition, each knowing
// its interval on that path, and their variables.
func (e *explorer) relevant(goal node) (forms []*form, variables []variable) {
	e.stamp++
	users := map[variable][]*form{}
	for n := &goal; n != nil; n = n.parent {
		if n.form.stamp != e.stamp {
			for _, v := range n.form.variables {
				users[v] = append(users[v], n.form)
			}
			e.work += len(n.form.variables)
		}
		n.form.at(e.stamp).restrict(n.condition)
		e.work++
	}
	seen := map[*form]bool{goal.form: true}
	forms = append(forms, goal.form)
	for i := 0; i < len(forms); i++ {
		for _, v := range forms[i].variables {
			for _, f := range users[v] {
				if !seen[f] {
					seen[f], forms = true, append(forms, f)
				}
			}
			if users[v] != nil {
				variables = append(variables, v)
				delete(users, v)
			}
		}
	}
	return forms, variables
}

// A lazySolver starts a solver at its first query.
type lazySolver struct {
	start   smt.Factory
	solver  smt.Solver
	queries int
}

const (
	// The work of a query to a solver that counts its own, and to one that does not.
	queryCost, foreignQueryCost = 100, 3000
	formulaCost                 = 20
	// minRation is the least work that one query may take.
	minRation = 4000
	// queriesPerSolver bounds what a solver remembers of formulas long popped.
	queriesPerSolver = 4096
)

// A counter is a solver that counts its work.
type counter interface{ Work() int }

// A rationed context ends when a solver that polls it has done some work. It keeps
// one hard query from outlasting a short search, and does not depend on time.
type rationed struct {
	context.Context
	cancel context.CancelCauseFunc
	solver counter
	limit  int
}

var errRation = errors.New("the query has used its share of the work")

func (r rationed) Err() error {
	if r.solver.Work() > r.limit {
		r.cancel(errRation)
	}
	return r.Context.Err()
}

// check decides a conjunction, with a model if it is satisfiable, and adds the
// cost to work. After errRation, the query may be asked again with a larger share.
func (l *lazySolver) check(ctx context.Context, query []*smt.Term, work *int) (status smt.Status, model *smt.Model, err error) {
	if l.start == nil {
		return smt.Unknown, nil, nil
	}
	if l.queries++; l.queries%queriesPerSolver == 0 {
		l.close()
	}
	if l.solver == nil {
		started, err := l.start(ctx)
		if err != nil {
			return smt.Unknown, nil, solverError(err)
		}
		l.solver = started
	}
	if c, ok := l.solver.(counter); ok {
		before := c.Work()
		defer func() { *work += queryCost + formulaCost*len(query) + c.Work() - before }()
		inner, cancel := context.WithCancelCause(ctx)
		defer cancel(nil)
		ctx = rationed{inner, cancel, c, before + minRation + *work/8}
	} else {
		*work += foreignQueryCost + 10*formulaCost*len(query)
	}
	l.solver.Push()
	defer l.solver.Pop()
	for _, formula := range query {
		l.solver.Assert(formula)
	}
	if status, err = l.solver.Check(ctx); err == nil && status == smt.Sat {
		model, err = l.solver.Model(ctx)
	}
	switch {
	case err == nil:
		return status, model, nil
	case errors.Is(context.Cause(ctx), errRation):
		return smt.Unknown, nil, errRation
	}
	return smt.Unknown, nil, solverError(err)
}

func solverError(err error) error {
	return &term.Error{Kind: term.SolverError, Message: err.Error(), Cause: err}
}

func (l *lazySolver) close() {
	if l.solver != nil {
		// Every answer has been tested by a run, so a fault in closing changes nothing.
		_ = l.solver.Close()
		l.solver = nil
	}
}

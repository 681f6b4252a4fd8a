package liquid

// The clauses in CHC-COMP's format. A body is a conjunction of predicates and one
// constraint, so a part of a body that has a predicate under a disjunction gets a
// predicate of its own. Predicates are applied to variables alone, and all the
// queries lead to one predicate, which the last clause denies. Horn solvers lack
// uninterpreted functions and division by a variable, which become variables:
// that is sound for sat.

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strconv"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/smttext"
	"github.com/meettypes/meet/liquid/internal/horn"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/prove"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
)

// WriteHorn writes the constrained Horn clauses that [Config.Verify] solves, as an
// SMT-LIB script in the format of CHC-COMP. If they are satisfiable, the program is
// safe. If not, it has no proof with these arms, and may or may not be unsafe.
func (c Config) WriteHorn(ctx context.Context, w io.Writer, p *term.Program) error {
	s, errs := c.shapes(ctx, p)
	if len(errs) > 0 {
		return errs
	}
	if err := c.prove(ctx, s, func(prover *prove.Prover) {
		out := &hornWriter{Budget: prover.NewBudget(), System: prover.Clauses(), declared: map[string]bool{}}
		if _, err := w.Write(out.script()); err != nil {
			budget.Abort(&term.Error{Kind: term.IOError, Message: err.Error(), Cause: err})
		}
	}); err != nil {
		return term.ErrorList{err}
	}
	return nil
}

type hornWriter struct {
	*budget.Budget
	*horn.System
	declarations, clauses []byte
	declared              map[string]bool
	opaque                logic.Set
	count                 int
}

func (w *hornWriter) script() []byte {
	plain := &horn.Mapping{Formula: w.interpreted}
	fails := w.predicate("fails", nil)
	for _, c := range w.Clauses {
		body, head := plain.Facts(c.Body).Formulas(), w.interpreted(c.Head)
		if !w.isPredicate(head) {
			body, head = append(body, logic.Not(head)), fails
		}
		w.clause(body, head)
	}
	w.clause([]*smt.Term{fails}, nil)
	return slices.Concat([]byte("(set-logic HORN)\n"), w.declarations, w.clauses, []byte("(check-sat)\n(exit)\n"))
}

// predicate returns a new predicate, applied to its parameters.
func (w *hornWriter) predicate(hint string, params []*smt.Term) *smt.Term {
	w.count++
	u := &horn.Unknown{Name: refine.ConstantMark + hint + strconv.Itoa(w.count), Params: params}
	w.Unknowns[u.Name] = u
	return smt.Apply(u.Name, smt.BoolSort, params...)
}

func (w *hornWriter) isPredicate(t *smt.Term) bool { return w.Applied(t) != nil }

// interpreted returns p with a variable for each term that Horn solvers lack. A
// quotient or remainder is tied to its operands by [hornWriter.clause].
func (w *hornWriter) interpreted(p *smt.Term) *smt.Term {
	done := map[*smt.Term]*smt.Term{}
	var visit func(t *smt.Term) *smt.Term
	visit = func(t *smt.Term) *smt.Term {
		if done[t] != nil || len(t.Args()) == 0 {
			return cmp.Or(done[t], t)
		}
		w.Enter()
		defer w.Leave()
		args := slices.Clone(t.Args())
		for i, a := range args {
			args[i] = visit(a)
		}
		u := t.WithArgs(args...)
		switch divides := t.Op() == smt.OpDiv || t.Op() == smt.OpMod; {
		case divides && args[1].Op() != smt.OpInt:
			if u = w.variableFor(smt.Div(args[0], args[1])); t.Op() == smt.OpMod {
				u = smt.Sub(args[0], smt.Mul(args[1], u))
			}
		case t.Op() == smt.OpApply && !w.isPredicate(t):
			u = w.variableFor(u)
		}
		done[t] = u
		return u
	}
	return visit(p)
}

func (w *hornWriter) variableFor(t *smt.Term) *smt.Term {
	i, _ := w.opaque.Add(t)
	return smt.Var(refine.ConstantMark+"term"+strconv.Itoa(i), t.Sort())
}

// quotients returns what is known of the variables for quotients in the formulas.
func (w *hornWriter) quotients(formulas []*smt.Term) (facts []*smt.Term) {
	abs := func(t *smt.Term) *smt.Term { return smt.Ite(smt.Ge(t, smt.Int(0)), t, smt.Neg(t)) }
	for _, t := range slices.Backward(w.opaque.Terms) { // so that those inside a quotient follow it
		q := w.variableFor(t)
		if t.Op() != smt.OpDiv || !slices.ContainsFunc(smt.Vars(slices.Concat(formulas, facts)...), func(v *smt.Term) bool { return smt.Equal(v, q) }) {
			continue
		}
		a, b := t.Args()[0], t.Args()[1]
		remainder := smt.Sub(a, smt.Mul(b, q))
		signed := smt.Ite(smt.Ge(a, smt.Int(0)), remainder, smt.Neg(remainder))
		facts = append(facts, smt.Or(smt.Eq(b, smt.Int(0)), smt.And(smt.Ge(signed, smt.Int(0)), smt.Lt(signed, abs(b)))))
	}
	return facts
}

// conjuncts returns formulas that are each a predicate or have none, and that together imply p.
func (w *hornWriter) conjuncts(p *smt.Term) (all []*smt.Term) {
	w.Enter()
	defer w.Leave()
	for _, c := range logic.Conjuncts(p) {
		if w.isPredicate(c) || !logic.Contains(c, w.isPredicate) {
			all = append(all, c)
			continue
		}
		ways := c.Args()
		switch c.Op() {
		case smt.OpImplies:
			ways = []*smt.Term{logic.Not(ways[0]), ways[1]}
		case smt.OpIte:
			ways = []*smt.Term{smt.And(ways[0], ways[1]), smt.And(logic.Not(ways[0]), ways[2])}
		}
		head := w.predicate("either", slices.DeleteFunc(smt.Vars(c), w.isPredicate))
		for _, way := range ways {
			w.clause([]*smt.Term{way}, head)
		}
		all = append(all, head)
	}
	return all
}

// clause writes that the body implies the head, or false if that is nil.
func (w *hornWriter) clause(body []*smt.Term, head *smt.Term) {
	body = w.conjuncts(logic.And(body...))
	constraints := w.quotients(append(slices.Clip(body), cmp.Or(head, smt.Bool(false))))
	// flat returns a predicate with a distinct variable for each argument.
	flat := func(p *smt.Term) *smt.Term {
		if !w.declared[p.Name()] {
			w.declared[p.Name()], w.declarations = true, smttext.AppendDeclaration(w.declarations, p)
		}
		var args logic.Set
		for _, arg := range p.Args() {
			if arg.Op() != smt.OpVar || args.Index(arg) >= 0 {
				name := smt.Var(refine.ConstantMark+"arg"+strconv.Itoa(len(constraints)), arg.Sort())
				constraints, arg = append(constraints, smt.Eq(name, arg)), name
			}
			args.Add(arg)
		}
		return smt.Apply(p.Name(), smt.BoolSort, args.Terms...)
	}
	var clause smttext.Clause
	for _, p := range body {
		if w.isPredicate(p) {
			clause.Body = append(clause.Body, flat(p))
		} else {
			constraints = append(constraints, p)
		}
	}
	if head != nil {
		clause.Head = flat(head)
	}
	clause.Constraint = smt.And(constraints...)
	text, err := clause.Append(w.Context(), w.clauses)
	if err != nil {
		w.Poll()
		budget.Abort(&term.Error{Kind: term.SolverError, Message: err.Error(), Cause: err})
	}
	w.Spend(len(text) - len(w.clauses))
	w.clauses = text
}

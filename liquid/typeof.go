package liquid

// The type of a part of a declaration: what is true of it in every place where the
// derivation reaches it, said with the names that are in scope there. The proof is
// replayed once, and a declaration's parts are all described together, each from a
// bounded number of facts and names. So asking for every part takes linear time.

import (
	"context"
	"slices"
	"sync"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/liquid/internal/fresh"
	"github.com/meettypes/meet/liquid/internal/horn"
	"github.com/meettypes/meet/liquid/internal/kernel"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/liquid/internal/relevant"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// TypeOf returns the type of a part of the result's declaration, under all of its
// arms at once. An integer, boolean, list or array is refined by its value, where
// the names in it can say that, and by the qualifiers or signs that hold of it.
// A function that is known by a type has that. Anything else has its ML shape.
func (r *Result) TypeOf(ctx context.Context, sub term.Term) (types.Type, error) {
	if r == nil || r.proof == nil || r.proof.info.TypeOf(sub) == nil {
		return nil, term.Errorf(term.TypeError, term.Span{}, "the term is not a part of what was typed")
	}
	if name, ok := r.name(); ok && name.Code != nil && name.Code.Base().Source == sub {
		return r.Typing.Type, nil
	}
	refined, err := r.proof.refined(ctx, r.entry)
	if err != nil {
		return nil, err
	}
	if t := refined[sub]; t != nil {
		return r.proof.shown(t), nil
	}
	return types.Tidy(r.proof.shown(r.proof.info.TypeOf(sub))), nil
}

// name returns the name that r is the type of, unless r is a part of a verdict's proof.
func (r *Result) name() (kernel.Name, bool) {
	if r.entry >= 0 {
		for _, name := range kernel.Names(r.proof.entries[r.entry].Decl.Bindings) {
			if name.Name == r.Name {
				return name, true
			}
		}
	}
	return kernel.Name{}, false
}

// parts has what has been worked out of the parts of a proof's declarations.
type parts struct {
	sync.Mutex
	visits  [][]visit // by entry
	refined map[int]map[term.Node]types.Type
}

// A visit is a place where the derivation gives a term or a pattern's name a value.
type visit struct {
	at     term.Node
	value  refine.Value
	lookup refine.Lookup
	facts  *logic.Facts
}

// refined returns the types that say more than shapes, of the parts that an entry
// reaches, or for -1 that any does.
func (p *Proof) refined(ctx context.Context, entry int) (_ map[term.Node]types.Type, err error) {
	p.parts.Lock()
	defer p.parts.Unlock()
	if found := p.parts.refined[entry]; found != nil {
		return found, nil
	}
	if p.parts.visits == nil {
		if p.parts.visits, err = p.visits(ctx); err != nil {
			return nil, err
		}
		p.parts.refined = map[int]map[term.Node]types.Type{}
	}
	defer budget.Catch(&err)
	solver := p.config.start(ctx, searchWork)
	defer solver.Close()
	b := budget.New(ctx, p.config.Limits)
	d := &refiner{Proof: p, Reader: refine.NewReader(b, p.program), session: &horn.Session{Budget: b, Solver: solver}}
	if entry < 0 {
		p.parts.refined[entry] = d.describeAll(slices.Concat(p.parts.visits...))
	} else {
		p.parts.refined[entry] = d.describeAll(p.parts.visits[entry])
	}
	return p.parts.refined[entry], nil
}

// visits replays the proof, and returns the visits of each entry in the order of the walk.
func (p *Proof) visits(ctx context.Context) ([][]visit, error) {
	all := make([][]visit, len(p.entries))
	if err := p.config.replay(ctx, p, func(checker *kernel.Checker, entry int) {
		checker.Valued = func(at kernel.Site, v refine.Value) {
			if !at.Library && v != (refine.Never{}) {
				checker.Budget.Spend(8) // it is held for good
				all[entry] = append(all[entry], visit{at.Node, v, at.Scope.Named, checker.Here.Facts})
			}
		}
	}, func(*horn.Session) {}); err != nil {
		return nil, err
	}
	return all, nil
}

type refiner struct {
	*Proof
	refine.Reader
	session *horn.Session
}

// A description is what has held of a part at all its visits so far.
type description struct {
	function  *refine.Type
	qualities []*smt.Term
}

// partShare is the share of SolverWork, as a divisor, that one visit may take.
const partShare = 100

func (d *refiner) describeAll(visits []visit) map[term.Node]types.Type {
	found, order := map[term.Node]*description{}, []term.Node{}
	within := func(f func()) bool {
		d.session.Limit = d.session.Work + d.Budget.Limits.SolverWork/partShare
		err := d.Budget.Try(f)
		if err != nil && (err.Cause != nil || d.Budget.Spent() > d.Budget.Limits.Steps) {
			budget.Abort(err)
		}
		return err == nil
	}
	var bodies horn.Chooser
	for _, v := range visits {
		t, typed := kernel.TypeOf(v.value)
		it := found[v.at]
		switch {
		case it == nil && typed:
			it = &description{function: &t}
		case it == nil:
			it = &description{qualities: d.candidates(v)}
		case it.function != nil && (!typed || !refine.Equal(t, *it.function)):
			it.function = nil
		}
		if found[v.at] == nil {
			found[v.at], order = it, append(order, v.at)
		}
		if !within(func() { it.qualities = d.holding(it.qualities, v, &bodies) }) {
			it.qualities = nil
		}
	}
	refined := map[term.Node]types.Type{}
	for _, at := range order {
		if it := found[at]; it.function != nil {
			refined[at] = (&refine.Exporter{Datatype: d.Datatype}).Type(*it.function)
		} else if len(it.qualities) > 0 {
			within(func() { refined[at] = d.refine(at, it.qualities) })
		}
	}
	return refined
}

// The most nodes of a term that are searched for names, the most names, and the
// greatest depth of a value or fact that is looked into.
const maxSearched, maxNames, maxLooked = 64, 8, 16

// candidates returns what may be worth saying of the value at a visit.
func (d *refiner) candidates(v visit) []*smt.Term {
	if _, ok := d.info.TypeOf(v.at).(*types.Con); !ok || refine.Leaf(v.value) == nil {
		return nil
	}
	var names []string
	searched := 0
	term.Inspect(v.at, func(n term.Node) bool {
		if x, ok := n.(*term.Var); ok && x.Name != term.ValueVar && len(names) < maxNames && !slices.Contains(names, x.Name) && v.lookup(x.Name) != nil {
			names = append(names, x.Name)
		}
		searched++
		return searched < maxSearched
	})
	candidates, qualifiers := exactly(v, names), d.qualifiers
	if v, zero := smt.Var(term.ValueVar, smt.IntSort), smt.Int(0); len(qualifiers) == 0 {
		qualifiers = []*smt.Term{smt.Gt(v, zero), smt.Lt(v, zero), smt.Ge(v, zero), smt.Le(v, zero), smt.Ne(v, zero), smt.Gt(smt.Apply(types.Len, smt.IntSort, v), zero)}
	}
	for _, q := range qualifiers {
		candidates = append(candidates, fresh.Expand(d.Budget, q, names)...)
	}
	return candidates
}

// holding returns the qualities that hold at a visit.
func (d *refiner) holding(qualities []*smt.Term, v visit, bodies *horn.Chooser) (held []*smt.Term) {
	var stated, goals, hypotheses []*smt.Term
	for _, q := range qualities {
		if goal, err := d.Predicate(q, v.lookup.With(term.ValueVar, v.value)); err == nil && goal.Depth() <= maxLooked {
			stated, goals = append(stated, q), append(goals, goal)
		}
	}
	if len(goals) == 0 {
		return nil
	}
	facts := bodies.Body(horn.Clause{Body: v.facts, Head: logic.And(goals...)}, false)
	for _, f := range facts[max(0, len(facts)-relevant.Many):] {
		if f.Formula.Depth() <= maxLooked {
			hypotheses = append(hypotheses, f.Formula)
		}
	}
	for _, i := range d.session.Filter(hypotheses, goals, nil) {
		held = append(held, stated[i])
	}
	return held
}

// refine returns the shape of a part, with the qualities that those before them do not imply.
func (d *refiner) refine(at term.Node, qualities []*smt.Term) types.Type {
	kept := qualities[:1:1]
	for _, q := range qualities[1:] {
		if implied, _ := d.session.Prove(kept, q); !implied {
			kept = append(kept, q)
		}
	}
	return &types.Refined{Name: term.ValueVar, Base: types.Tidy(d.info.TypeOf(at)), Predicate: smt.And(kept...)}
}

// exactly returns the equation for the value at a visit, if the names can state it.
func exactly(n visit, names []string) []*smt.Term {
	written := func(name string, v refine.Value) *smt.Term {
		variable := smt.Var(name, refine.Leaf(v).Sort())
		if refine.HasLength(v) {
			return smt.Apply(types.Len, smt.IntSort, variable)
		}
		return variable
	}
	named := refine.Subst{}
	for _, name := range names {
		if leaf := refine.Leaf(n.lookup(name)); leaf != nil && leaf.Op() == smt.OpVar {
			named[leaf.Name()] = written(name, n.lookup(name))
		}
	}
	leaf := refine.Leaf(n.value)
	b, isBase := n.value.(*refine.Base)
	if isBase && !b.Is(refine.IntName) && !b.Is(refine.BoolName) && !refine.HasLength(b) || leaf.Depth() > maxShown ||
		logic.Contains(leaf, func(t *smt.Term) bool { return t.Op() == smt.OpIte || t.Op() == smt.OpVar && named[t.Name()] == nil }) {
		return nil
	}
	v, value := written(term.ValueVar, n.value), named.Mapper()(leaf)
	if leaf.Sort() == smt.BoolSort && !logic.IsConstant(leaf) {
		return []*smt.Term{smt.Iff(v, value)}
	}
	return []*smt.Term{smt.Eq(v, value)}
}

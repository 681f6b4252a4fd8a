package liquid

// The type of a sub-term: what is true of it in every place where the derivation
// reaches it, said with the names that are in scope there.

import (
	"context"
	"slices"

	"github.com/meettypes/meet/liquid/internal/fresh"
	"github.com/meettypes/meet/liquid/internal/horn"
	"github.com/meettypes/meet/liquid/internal/kernel"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// TypeOf returns the type of a part of the result's declaration, under all of its
// arms at once. An integer, boolean, list or array is refined by its value, where
// the names in it can say that, and by the qualifiers or signs that hold of it.
// A function that is known by a type has that. Anything else has its ML shape.
func (r *Result) TypeOf(ctx context.Context, sub term.Term) (types.Type, error) {
	proof := r.Proof()
	if proof == nil || proof.info.TypeOf(sub) == nil {
		return nil, term.Errorf(term.TypeError, term.Span{}, "the term is not a part of what was typed")
	}
	if r.entry >= 0 && proof.entries[r.entry].Decl != nil {
		for _, name := range kernel.Names(proof.entries[r.entry].Decl.Bindings) {
			if name.Code != nil && name.Code.Base().Source == sub && name.Name == r.Name {
				return r.Typing.Type, nil
			}
		}
	}
	var typ types.Type
	err := proof.config.trees(ctx, proof, max(r.entry, 0), func(session *horn.Session, todo []*kernel.Node) {
		var visits []*kernel.Node
		for len(todo) > 0 {
			session.Budget.Spend(1)
			n := todo[len(todo)-1]
			if todo = append(todo[:len(todo)-1], n.Premises...); n.Term == sub && n.Value != (refine.Never{}) {
				visits = append(visits, n)
			}
		}
		typ = proof.describe(session, sub, visits)
	})
	return typ, err
}

func (p *Proof) describe(session *horn.Session, sub term.Term, visits []*kernel.Node) types.Type {
	shape := types.Tidy(p.info.TypeOf(sub))
	if len(visits) == 0 {
		return shape
	}
	if t, ok := kernel.TypeOf(visits[0].Value); ok && !slices.ContainsFunc(visits, func(n *kernel.Node) bool {
		u, ok := kernel.TypeOf(n.Value)
		return !ok || !refine.Equal(t, u)
	}) {
		return new(refine.Exporter).Type(t)
	}
	if _, ok := shape.(*types.Con); !ok || refine.Leaf(visits[0].Value) == nil {
		return shape
	}
	names := slices.DeleteFunc(fresh.FreeNames(sub), func(name string) bool { return name == term.ValueVar })
	candidates := exactly(visits[0], names)
	qualifiers := p.qualifiers
	if v, zero := smt.Var(term.ValueVar, smt.IntSort), smt.Int(0); len(qualifiers) == 0 {
		qualifiers = []*smt.Term{smt.Gt(v, zero), smt.Lt(v, zero), smt.Ge(v, zero), smt.Le(v, zero), smt.Gt(smt.Apply(types.Len, smt.IntSort, v), zero)}
	}
	for _, q := range qualifiers {
		candidates = append(candidates, fresh.Expand(session.Budget, q, names)...)
	}
	var kept []*smt.Term
	for _, q := range candidates {
		informative := false
		if !slices.ContainsFunc(visits, func(n *kernel.Node) bool {
			goal, err := refine.NewReader(session.Budget, p.program).Predicate(q, n.Lookup.With(term.ValueVar, n.Value))
			if err != nil {
				return true
			}
			var facts []*smt.Term
			for f := n.Facts; f != nil; f = f.Older {
				facts = append(facts, f.Formula)
			}
			slices.Reverse(facts)
			holds, _ := session.Prove(facts, goal)
			return !holds
		}) {
			implied, _ := session.Prove(kept, q)
			informative = !implied
		}
		if informative {
			kept = append(kept, q)
		}
	}
	if len(kept) == 0 {
		return shape
	}
	return &types.Refined{Name: term.ValueVar, Base: shape, Predicate: smt.And(kept...)}
}

// exactly returns the equation for a node's value, if the names can state it.
func exactly(n *kernel.Node, names []string) []*smt.Term {
	written := func(name string, v refine.Value) *smt.Term {
		variable := smt.Var(name, refine.Leaf(v).Sort())
		if refine.HasLength(v) {
			return smt.Apply(types.Len, smt.IntSort, variable)
		}
		return variable
	}
	named := refine.Subst{}
	for _, name := range names {
		if leaf := refine.Leaf(n.Lookup(name)); leaf != nil && leaf.Op() == smt.OpVar {
			named[leaf.Name()] = written(name, n.Lookup(name))
		}
	}
	leaf := refine.Leaf(n.Value)
	b, isBase := n.Value.(*refine.Base)
	if isBase && !b.Is(refine.IntName) && !b.Is(refine.BoolName) && !refine.HasLength(b) || leaf.Depth() > maxShown ||
		logic.Contains(leaf, func(t *smt.Term) bool { return t.Op() == smt.OpIte || t.Op() == smt.OpVar && named[t.Name()] == nil }) {
		return nil
	}
	v, value := written(term.ValueVar, n.Value), named.Mapper()(leaf)
	if leaf.Sort() == smt.BoolSort && !logic.IsConstant(leaf) {
		return []*smt.Term{smt.Iff(v, value)}
	}
	return []*smt.Term{smt.Eq(v, value)}
}

// A derivation is read off the records, parts first. Contexts are worked out
// afresh, by joining those of the premises. The rules are stated in package
// declarative, which checks them.

package principal

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// Derivation returns a derivation of the definition's typing.
func (d *Definition) Derivation(ctx context.Context) (*term.Derivation, error) {
	d, err := d.withSource(ctx)
	if err != nil {
		return nil, err
	}
	whole := d.decl.AsTerm(int(d.binding), d.binder)
	binding := &core.Binding{Pattern: &core.NamePattern{}, Value: whole}
	root := &term.Derivation{Rule: "T-Inst", Term: whole.Base().Source}
	err = d.replay(ctx, false, []*core.Binding{binding}, func(w *Walker, found types.Typing, _ []types.Substitution) {
		premise := w.derivation(d.Typing.Context)
		if assumptions := w.assumptions(); assumptions != nil || !maps.EqualFunc(premise.Typing.Context, found.Context, types.Equal) {
			premise = &term.Derivation{Rule: "T-Top", Term: root.Term, Typing: found, Premises: append(assumptions, premise)}
		}
		root.Premises = append(root.Premises, premise)
		if found.Equal(d.Typing) {
			root = premise
		}
	})
	if err != nil {
		return nil, err
	}
	root.Typing, root.Program = d.Typing, d.program.core.Around(d.decl, root.Term)
	return root, nil
}

// assumptions returns a leaf for each top-level name that has been used, and for
// each variable of an annotation.
func (w *Walker) assumptions() (leaves []*term.Derivation) {
	slices.SortStableFunc(w.given, func(a, b *Definition) int { return strings.Compare(a.Name, b.Name) })
	for _, d := range w.given {
		leaves = append(leaves, &term.Derivation{Rule: "T-Given", Term: &term.Var{Span: d.Span, Name: d.Name}, Typing: d.Typing})
	}
	byName := func(a, b types.Var) int { return strings.Compare(a.String(), b.String()) }
	for _, v := range slices.SortedFunc(maps.Keys(w.stated.Vars), byName) {
		typing := types.Typing{Type: w.exporter.Export(w.stated.Vars[v])}
		leaves = append(leaves, &term.Derivation{Rule: "T-Where", Term: &term.Var{Name: v.String()}, Typing: typing})
	}
	return leaves
}

func (w *Walker) derivation(free map[string]types.Type) *term.Derivation {
	built := make([]*term.Derivation, len(w.records))
	for i, r := range w.records {
		w.Spend(recordCost)
		if r.term == nil {
			continue
		}
		d := &term.Derivation{Rule: cmp.Or(r.rule, core.Rule(r.term)), Term: r.term.Base().Source}
		var contexts []map[string]types.Type
		for j := i - 1; j > i-r.size; j -= w.records[j].size {
			if built[j] == nil {
				continue
			}
			d.Premises = append(d.Premises, built[j])
			if !w.records[j].used && len(built[j].Typing.Context) > 0 {
				contexts = append(contexts, built[j].Typing.Context)
			}
		}
		slices.Reverse(d.Premises)
		slices.Reverse(contexts)
		for _, n := range r.needs {
			contexts = append(contexts, map[string]types.Type{w.key(n.Name, free): w.exporter.Export(n.Type)})
		}
		d.Typing = types.Typing{Context: w.joined(contexts), Type: w.exporter.Export(r.typ)}
		if r.binders != nil {
			w.Spend(recordCost * len(d.Typing.Context))
			d.Typing.Context = maps.Clone(d.Typing.Context)
		}
		for _, id := range r.binders {
			delete(d.Typing.Context, w.key(id, free))
		}
		built[i] = d
	}
	return built[len(built)-1]
}

// joined is the set paper's Definition 6. The exporter has made equal members
// the same value.
func (w *Walker) joined(contexts []map[string]types.Type) map[string]types.Type {
	switch len(contexts) {
	case 0:
		return nil
	case 1:
		return contexts[0]
	}
	type entry struct {
		name   string
		member types.Type
	}
	members, seen := map[string][]types.Type{}, map[entry]bool{}
	for _, context := range contexts {
		for name, t := range context {
			w.Spend(recordCost)
			for _, m := range types.Members(t) {
				w.Spend(recordCost / 4)
				if !seen[entry{name, m}] {
					seen[entry{name, m}], members[name] = true, append(members[name], m)
				}
			}
		}
	}
	joined := make(map[string]types.Type, len(members))
	for name, ms := range members {
		joined[name] = types.Intersect(ms...)
	}
	return joined
}

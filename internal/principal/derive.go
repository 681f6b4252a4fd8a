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

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// Derivation returns a derivation of the definition's typing.
func (d *Definition) Derivation(ctx context.Context) (root *term.Derivation, err error) {
	if err := d.needSource(); err != nil {
		return nil, err
	}
	err = d.replay(ctx, false, d.asOneBinding(), func(w *Walker, found types.Typing) {
		root = w.derivation(d.Typing.Context)
		if assumptions := w.assumptions(); assumptions != nil || !maps.EqualFunc(root.Typing.Context, found.Context, types.Equal) {
			root = &term.Derivation{Rule: "T-Top", Term: root.Term, Typing: found, Premises: append(assumptions, root)}
		}
		if !found.Equal(d.Typing) {
			root = &term.Derivation{Rule: "T-Inst", Term: root.Term, Premises: []*term.Derivation{root}}
		}
		root.Typing = d.Typing
	})
	return root, err
}

// asOneBinding returns a binding of d's name to a term that has d's typing.
func (d *Definition) asOneBinding() []*term.Binding {
	p, value := unannotated(d.bindings[0])
	if _, plain := plainName(p); d.rec || !plain && !d.Nameless {
		value = &term.Let{Span: d.bindings[0].Span, Rec: d.rec, Bindings: d.bindings, Body: &term.Var{Span: d.Span, Name: d.Name}}
	}
	return binding(d.Name, d.Span, value)
}

// assumptions returns a leaf for each top-level name that has been used, and for
// each variable of an annotation.
func (w *Walker) assumptions() (leaves []*term.Derivation) {
	for _, name := range slices.Sorted(maps.Keys(w.assumed)) {
		d := w.assumed[name]
		leaves = append(leaves, &term.Derivation{Rule: "T-Given", Term: &term.Var{Span: d.Span, Name: name}, Typing: d.Typing})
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
		d := &term.Derivation{Rule: cmp.Or(r.rule, ruleOf(r.term)), Term: r.term}
		var contexts []map[string]types.Type
		for j := i - 1; j > i-r.size; j -= w.records[j].size {
			if d.Premises = append(d.Premises, built[j]); !w.records[j].used && len(built[j].Typing.Context) > 0 {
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
				if w.Spend(recordCost / 4); !seen[entry{name, m}] {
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

// ruleOf returns the rule for a term that can have only one.
func ruleOf(t term.Term) string {
	switch t.(type) {
	case *term.App:
		return "T-App"
	case *term.Let:
		return "T-Let"
	case *term.Function:
		return "T-Function"
	case *term.Match:
		return "T-Match"
	case *term.If:
		return "T-If"
	case *term.And, *term.Or:
		return "T-Logic"
	case *term.Assert:
		return "T-Assert"
	case *term.Tuple, *term.List, *term.Construct:
		return "T-Data"
	case *term.Seq:
		return "T-Seq"
	case *term.Annotated:
		return "T-Ann"
	}
	return "T-Con"
}

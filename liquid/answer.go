package liquid

// What a workspace keeps of each declaration.

import (
	"context"
	"slices"
	"strings"

	"github.com/meettypes/meet/internal/typevar"
	"github.com/meettypes/meet/liquid/internal/kernel"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// An answer is what an inference found of one declaration.
type answer struct {
	proof   *Proof
	decl    term.Decl
	results []*Result
	errs    term.ErrorList
	weak    bool
	// standIns, if not nil, can take the declaration's place for those that use it.
	// unfolded is set once one of those has wanted its code all the same.
	standIns []term.Decl
	unfolded bool
}

// answers returns what was found of some of the program's declarations.
func (in inference) answers(decls ...term.Decl) map[term.Decl]*answer {
	all, owners := map[term.Decl]*answer{}, map[term.Node]*answer{}
	for _, d := range decls {
		all[d] = &answer{proof: in.Proof, decl: d}
		if in.program != nil { // or else it may be malformed
			term.Inspect(d, func(n term.Node) bool { owners[n] = all[d]; return true })
		}
	}
	for _, r := range in.results {
		if a := owners[in.entries[r.entry].Decl.Source]; a != nil {
			a.results = append(a.results, r)
		}
	}
	for _, err := range in.errs {
		node := err.Node
		if decl := in.blamed[err]; decl != nil {
			node = decl.Source
		}
		for _, d := range decls {
			if owners[node] == all[d] || err.Cause != nil || in.faulty == nil || node == nil && within(err.Span, d.Location()) {
				all[d].errs = append(all[d].errs, err)
			}
		}
	}
	for i := 0; in.info != nil && i < len(in.info.Bindings); i++ {
		b := in.info.Bindings[i]
		if a := owners[b.Decl]; a != nil {
			a.weak = a.weak || slices.ContainsFunc(types.FreeVars(b.Scheme.Type), func(v types.Var) bool { return strings.HasPrefix(v.Name, "_weak") })
		}
	}
	for _, a := range all {
		a.standIns = a.abridged()
	}
	return all
}

func within(inner, outer term.Span) bool {
	return inOrder(outer, inner) <= 0 && inOrder(inner, term.Span{Start: outer.End}) <= 0
}

// abridged returns declarations that mean to later ones what a's does, or nil.
func (a *answer) abridged() (decls []term.Decl) {
	d, ok := a.decl.(*term.Definition)
	if !ok || len(a.errs) > 0 || len(a.results) != len(d.Bindings) {
		return nil
	}
	for i, r := range a.results {
		name, isName := d.Bindings[i].Pattern.(*term.VarPattern)
		t, _ := r.Typing.Type.(*types.Refined)
		switch {
		case !isName:
			return nil
		case r.opaque && closed(r.Typing.Type, nil):
			decls = append(decls, &term.External{Span: r.Span, Name: r.Name, Type: r.Typing.Type})
		case len(d.Bindings) == 1 && t != nil && types.Equal(t.Base, types.Int()) && t.Predicate.Op() == smt.OpEq &&
			t.Predicate.Args()[0].Op() == smt.OpVar && t.Predicate.Args()[1].Op() == smt.OpInt:
			number := &term.Int{Span: r.Span, Value: t.Predicate.Args()[1].BigInt()}
			decls = append(decls, &term.Definition{Span: d.Span, Bindings: []*term.Binding{{Span: d.Span, Pattern: name, Value: number}}})
		default:
			return nil
		}
	}
	return decls
}

// closed reports whether a type's predicates mention only what it binds, or is given.
func closed(t types.Type, bound []string) bool {
	switch t := t.(type) {
	case *types.Arrow:
		return closed(t.Domain, bound) && closed(t.Result, append(slices.Clip(bound), t.Param))
	case *types.Refined:
		return closed(t.Base, bound) && !logic.Contains(t.Predicate, func(p *smt.Term) bool {
			named := p.Op() == smt.OpVar || p.Op() == smt.OpApply && p.Name() != types.Len && !refine.IsSelector(p)
			return named && p.Name() != t.Name && !slices.Contains(bound, p.Name())
		})
	}
	return !slices.ContainsFunc(refine.WrittenParts(t), func(t types.Type) bool { return !closed(t, bound) })
}

// types gives [term.Info.Types]. Their variables are named in order, for the whole declaration.
func (a *answer) types(ctx context.Context) (map[term.Node]types.Type, error) {
	all := map[term.Node]types.Type{}
	if a.proof.info == nil {
		return all, nil
	}
	names := types.Substitution{}
	term.Inspect(a.decl, func(n term.Node) bool {
		switch n.(type) {
		case term.Term, *term.VarPattern, *term.AliasPattern:
			if shape := a.proof.shown(a.proof.info.TypeOf(n)); shape != nil {
				for _, v := range types.FreeVars(shape) {
					if names[v] == nil {
						names[v] = &types.Var{Name: typevar.Name(len(names))}
					}
				}
				all[n] = names.Apply(shape)
			}
		}
		return true
	})
	for i, r := range a.results {
		if i > 0 && r.entry == a.results[i-1].entry {
			continue
		}
		refined, err := a.proof.refined(ctx, r.entry)
		if err != nil && ctx.Err() != nil {
			return nil, err
		}
		term.Inspect(a.proof.entries[r.entry].Decl.Source, func(n term.Node) bool {
			if t, ok := refined[n].(*types.Refined); ok && all[n] != nil {
				all[n] = &types.Refined{Name: t.Name, Base: all[n], Predicate: t.Predicate}
			} else if refined[n] != nil && all[n] != nil {
				all[n] = a.proof.shown(refined[n])
			}
			return true
		})
	}
	for _, r := range a.results {
		name, _ := r.name()
		for _, n := range []term.Node{name.Node, name.Code} {
			if at := (kernel.Frame{}).At(n).Node; all[at] != nil {
				all[at] = r.Typing.Type
			}
		}
	}
	return all, nil
}

// A signature's variables stand for every type, so a value is checked against it
// with rigid ones, which equal only themselves. A rigid variable must not come down
// to a level at which it could not be generalised.

package principal

import (
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// signatures returns those of a top-level name, less any that was refused where
// it was declared.
func (w *Walker) signatures(name *core.Binder) []*core.Annotation {
	if name == nil || name.Signatures == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(name.Signatures), func(s *core.Annotation) bool {
		_, why := w.examine(s.Type, anyType)
		return s.Declared && why != ""
	})
}

// assumption returns the signature that the recursive uses of a name take, or nil.
func (w *Walker) assumption(name *core.Binder) *core.Annotation {
	if name.Signatures == nil {
		return nil
	} else if name.Kind == core.Local {
		return name.Signatures[0]
	}
	all := w.signatures(name)
	if !w.assuming || len(all) == 0 || len(types.Members(types.Erase(all[0].Type))) > 1 {
		return nil
	}
	return all[0]
}

// signature returns the type that s states, and adds its rigid variables to a list.
func (w *Walker) signature(s *core.Annotation, form typeForm, rigids *[]unify.Node) unify.Node {
	w.place(s)
	importer := unify.Importer{Graph: w.Graph, Variable: func(v types.Var) unify.Node {
		w.Spend(len(s.Shared))
		if slices.Contains(s.Shared, v) {
			shared := w.stated.Import(&v)
			w.Lower(shared, definitionLevel) // even a _, which the recursive uses must agree on
			return shared
		}
		*rigids = append(*rigids, w.Fresh(unify.Rigid))
		return (*rigids)[len(*rigids)-1]
	}}
	return importer.Import(w.usable(s.Type, form, s))
}

// checkRigid aborts if one of the rigid variables is no higher than level, or, if
// apart is set, is in the context.
func (w *Walker) checkRigid(rigids []unify.Node, level int32, apart bool, context needList, name term.Node) {
	mark := w.Mark()
	if apart {
		w.anchor(context, level)
	}
	escaped := slices.ContainsFunc(rigids, func(v unify.Node) bool { return w.LevelOf(v) <= level })
	w.Undo(mark)
	if escaped {
		err := term.Errorf(term.TypeError, name.Location(),
			"%s is less general than its signature: a variable there stands for every type, but here it is tied to a name from outside, or to state",
			abbreviate(name))
		err.Code, err.Node = term.Mismatch, surface(name)
		budget.Abort(err)
	}
}

// loosen turns rigid variables, which have been checked, into ordinary ones.
func (w *Walker) loosen(rigids []unify.Node) {
	level := w.Level
	for _, rigid := range rigids {
		w.Origin, w.Level = w.OriginOf(rigid), w.LevelOf(rigid)
		w.Link(rigid, w.Fresh(unify.Var))
	}
	w.Level = level
}

// sign returns a copy of a top-level name's typing, narrowed to its first
// signature, after checking it against them all.
func (w *Walker) sign(t typing, n boundName, signatures []*core.Annotation) (needs []unify.Need, typ unify.Node) {
	if len(signatures) == 0 {
		typ, _ = w.thaw(t)
	}
	var rigids []unify.Node
	for _, s := range slices.Backward(signatures) {
		typ = w.signature(s, anyType, &rigids)
		for _, member := range w.Members(typ) {
			actual, _ := w.thaw(t)
			w.subsume(actual, member, signed, n.at)
		}
	}
	w.rules.Solve()
	w.resolveOverloads()
	w.CheckCycles()
	w.checkRigid(rigids, weakLevel, false, w.context, n.at)
	needs, w.context = w.take(w.context), needList{}
	return needs, typ
}

// A top-level value may leave a choice among the members of an overloaded name, as
// let double x = add x x does. A local let puts the choice off until each use. A
// top-level one must have a typing of its own, so it is inferred with each choice
// in turn, and its type is the intersection of them all. Where no typing can say
// that, it keeps the first choice, with a warning.

package principal

import (
	"maps"
	"slices"

	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// mostChoices bounds the combinations of members that one declaration is inferred with.
const mostChoices = 64

// widen adds to the definitions what the other choices of members give them. The
// attempt at hand, made by infer, has succeeded with the first choice.
func (w *Walker) widen(first []*Definition, infer func()) *term.Error {
	open := slices.IndexFunc(w.choices[:w.made], func(c choice) bool { return c.name != "" })
	if open < 0 || !slices.ContainsFunc(first, func(d *Definition) bool { return !d.Signed }) {
		return nil
	}
	name := w.choices[open].name
	others, complete := make([][]types.Typing, len(first)), !w.restricted && len(w.weak) == 0
	for tries := 1; complete && w.nextChoice(true); tries++ {
		w.restart()
		w.Exact = true
		switch err := w.Try(infer); {
		case err != nil && err.Kind != term.TypeError:
			return err
		case tries >= mostChoices, err == nil && len(w.found) != len(first):
			complete = false
		case err == nil:
			for i, d := range w.found {
				others[i] = append(others[i], d.Typing)
			}
		}
	}
	for i, d := range first {
		if d.Signed {
			continue
		}
		members, all := joinable(d.Typing, others[i])
		if !complete || !all {
			d.Warnings = append(d.Warnings, ambiguous(d, name))
		} else if len(members) > 1 {
			d.Typing.Type = types.Intersect(members...)
			if err := w.attempt(func() { w.reimport(d) }); err != nil {
				return err
			}
		}
	}
	return nil
}

// joinable returns the distinct types of some typings, and whether their
// intersection makes a typing: they must be simple, and have the same context.
func joinable(first types.Typing, others []types.Typing) (members []types.Type, ok bool) {
	members = []types.Type{first.Type}
	for _, t := range others {
		if !maps.EqualFunc(t.Context, first.Context, types.Equal) {
			return nil, false
		}
		if !slices.ContainsFunc(members, func(m types.Type) bool { return types.Equal(m, t.Type) }) {
			members = append(members, t.Type)
		}
	}
	return members, len(members) == 1 || hasForm(types.Intersect(members...), domainType)
}

// reimport makes a definition's template agree with its typing.
func (w *Walker) reimport(d *Definition) {
	importer := unify.Importer{Graph: w.Graph}
	for u, member := range d.needs() {
		w.need(unify.Need{Name: w.freeBinder(u.Name), At: w.place(u), Type: importer.Import(member)})
	}
	w.finish(d, w.take(w.context), importer.Import(d.Typing.Type))
}

func ambiguous(d *Definition, name string) *term.Error {
	err := term.Errorf(term.Warning, d.Span,
		"several members of the type of %s fit here, and no one typing covers them all, so the first is taken; a signature can choose another", name)
	err.Code, err.Name = term.AmbiguousOverload, name
	if d.binder != nil {
		err.Node = d.binder.At
	}
	return err
}

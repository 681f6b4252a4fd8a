// A written type must be of rank 2, once its refinements are erased. A term
// meets one if its own type becomes that one by a substitution, and by adding
// members to domains. A variable in an annotation stands for one simple type
// throughout its top-level definition, so it has the outermost level.

package principal

import (
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A typeForm says where a written type may have intersections.
type typeForm uint8

const (
	simpleType typeForm = iota // nowhere
	domainType                 // at the top
	rank2Type                  // in the domains along its chain of results
	anyType                    // at the top, or in those domains
)

// usable returns t without its refinements, or aborts if the engine cannot
// take it at this place.
func (w *Walker) usable(t types.Type, form typeForm, at term.Node) types.Type {
	if w.plain(t, at) {
		return t
	}
	if t = types.Erase(t); !hasForm(t, form) {
		why := "is not of rank 2: an intersection may be the whole type or the type of a parameter, and its members must be simple"
		if hasForm(t, anyType) && form == domainType {
			why = "has rank 2, so a function that takes it would need rank 3"
		} else if hasForm(t, anyType) {
			why = "has an intersection, and only a simple type can stand here"
		}
		w.refuse(at, "the type "+describeType(t)+" "+why)
	}
	return t
}

// refuse aborts at something that rank 2 does not support, unless a constraint that
// was put off fails first. So both engines report the same fault of two.
func (w *Walker) refuse(at term.Node, message string) {
	w.rules.Solve()
	budget.Abort(term.Errorf(term.UnsupportedError, at.Location(), "%s", message))
}

// plain reports whether t is simple as it is written, and refuses dyn and arrays.
func (w *Walker) plain(t types.Type, at term.Node) bool {
	var parts []types.Type
	plain := true
	switch t := t.(type) {
	case types.Dyn:
		w.refuse(at, "the type dyn needs the gradual engine")
	case *types.Con:
		if parts = t.Args; t.Name == types.ArrayName {
			w.refuse(at, "arrays are not supported by the rank-2 engines, since intersections over mutable state are unsound; the liquid and ml engines take them")
		}
	case *types.Arrow:
		parts, plain = []types.Type{t.Domain, t.Result}, t.Param == ""
	case *types.Intersection:
		parts, plain = t.Members, false
	case *types.Refined:
		parts, plain = []types.Type{t.Base}, false
	}
	w.Enter()
	for _, part := range parts {
		plain = w.plain(part, at) && plain
	}
	w.Leave()
	return plain
}

func hasForm(t types.Type, form typeForm) bool {
	switch t := t.(type) {
	case *types.Con:
		return allSimple(t.Args)
	case *types.Intersection:
		return (form == domainType || form == anyType) && allSimple(t.Members)
	case *types.Arrow:
		if form >= rank2Type {
			return hasForm(t.Domain, domainType) && hasForm(t.Result, rank2Type)
		}
		return hasForm(t.Domain, simpleType) && hasForm(t.Result, simpleType)
	}
	return true
}

// WellFormed reports whether a typing without refinements is one that a
// definition can have.
func WellFormed(t types.Typing) bool {
	for _, need := range t.Context {
		if !hasForm(need, domainType) {
			return false
		}
	}
	return hasForm(t.Type, anyType)
}

func allSimple(ts []types.Type) bool {
	return !slices.ContainsFunc(ts, func(t types.Type) bool { return !hasForm(t, simpleType) })
}

func (w *Walker) annotation(t types.Type, form typeForm, at term.Node) unify.Node {
	w.place(at)
	return w.stated.Import(w.usable(t, form, at))
}

func (w *Walker) annotationVariable(types.Var) unify.Node {
	v := w.Fresh(unify.Var)
	w.Lower(v, unify.Outermost)
	return v
}

func (w *Walker) annotated(t *term.Annotated) unify.Node {
	stated := w.annotation(t.Type, anyType, t)
	members := w.Members(stated)
	for i, actual := range w.Copies(t.Term, len(members), nil) {
		w.subsume(actual, members[i], annotated, t.Term)
	}
	if len(members) == 1 {
		return stated
	}
	if term.Term(t) == w.overloadedValue {
		w.noteBinders("T-Gen")
		return stated
	}
	w.place(t)
	firstUse := len(w.uses)
	typ := w.use(w.overload(overload{members: stated}, t.Type.String()))
	if w.recorder != nil {
		w.note("T-Pick", firstUse)
	}
	return typ
}

// subsume requires that what has the type actual also has the rank-2 type stated.
func (w *Walker) subsume(actual, stated unify.Node, why Reason, at term.Node) {
	if !w.Wide(stated) && w.Kind(actual) != unify.Set {
		w.require(actual, stated, why, at)
		return
	}
	w.rules.Solve()
	w.whole = [2]unify.Node{actual, stated}
	if w.Kind(actual) == unify.Set {
		members := w.Parts(actual)
		actual = members[w.choose(len(members))]
	}
	var goals []goal
	for w.Wide(stated) {
		if w.Kind(actual) != unify.Arrow {
			arrow := w.Arrow(w.Fresh(unify.Var), w.Fresh(unify.Var))
			w.require(actual, arrow, why, at)
			w.rules.Solve()
		}
		for _, m := range w.Members(w.Parts(actual)[0]) {
			goals = append(goals, goal{m, w.Parts(stated)[0], why, at})
		}
		actual, stated = w.Parts(actual)[1], w.Parts(stated)[1]
	}
	w.require(actual, stated, why, at)
	w.pick(goals)
	w.whole = [2]unify.Node{}
}

// intersectionLambda is C-Abs:1 and C-Abs:2: each use of the parameter picks a
// member of its annotation, and the domain has those that are picked.
func (w *Walker) intersectionLambda(t *term.Lambda, name string, stated unify.Node) unify.Node {
	id, result := w.body(name, t.Body)
	uses := w.discharge(id)
	domain := w.typesOf(uses)
	if len(uses) == 0 {
		members := w.Parts(stated)
		domain = members[w.choose(len(members)):][:1]
	}
	goals := make([]goal, len(uses))
	for i, u := range uses {
		goals[i] = goal{u.Type, stated, picked, w.places[u.At]}
	}
	w.pick(goals)
	w.place(t)
	w.noteBinders("T-Abs:", id)
	return w.judge(w.engine.Prefix+"Abs:", t, w.Arrow(w.Set(w.Distinct(w.Set(domain))), result))
}

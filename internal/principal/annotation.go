// A written type must be of rank 2, once its refinements are erased. A term
// meets one if its own type becomes that one by a substitution, and by adding
// members to domains. A variable in an annotation stands for one simple type
// throughout its top-level definition, so it has that level. A _ has the level
// of its own place, so a local let can generalise it.

package principal

import (
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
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

// usable returns t without its refinements, or aborts if the engine cannot take it
// at this place. A constraint that was put off may fail first, so that both engines
// report the same fault of two.
func (w *Walker) usable(t types.Type, form typeForm, at term.Node) types.Type {
	t, why := w.examine(t, form)
	if why != "" {
		w.rules.Solve()
		err := term.Errorf(term.UnsupportedError, at.Location(), "%s", why)
		err.Node = surface(at)
		budget.Abort(err)
	}
	return t
}

// examine returns t without its refinements, and why it cannot be used, if so.
func (w *Walker) examine(t types.Type, form typeForm) (erased types.Type, why string) {
	switch w.extras(t) {
	case noExtras:
		return t, ""
	case dynamic:
		return t, "the type dyn needs the gradual engine"
	}
	t = types.Erase(t)
	switch {
	case hasForm(t, form):
		return t, ""
	case !hasForm(t, anyType):
		why = "is not of rank 2: an intersection may be the whole type or the type of a parameter, and its members must be simple"
	case form == domainType:
		why = "has rank 2, so a function that takes it would need rank 3"
	default:
		why = "has an intersection, and only a simple type can stand here"
	}
	return t, "the type " + describeType(t) + " " + why
}

// An extra is something that a simple type lacks. The greater is the more trouble.
type extra uint8

const (
	noExtras extra = iota
	erasable       // an intersection, or what erasure drops
	dynamic
)

// extras returns the greatest extra in t.
func (w *Walker) extras(t types.Type) (most extra) {
	var parts []types.Type
	switch t := t.(type) {
	case *types.Var:
		return noExtras
	case *types.Con:
		parts = t.Args
	case *types.Record:
		parts = fieldTypes(t)
	case *types.Arrow:
		parts = []types.Type{t.Domain, t.Result}
		if t.Param != "" {
			most = erasable
		}
	case *types.Intersection:
		parts, most = t.Members, erasable
	case *types.Refined:
		parts, most = []types.Type{t.Base}, erasable
	case *types.Raises:
		parts, most = []types.Type{t.Type}, erasable
	default:
		return dynamic
	}
	w.Enter()
	for _, part := range parts {
		most = max(most, w.extras(part))
	}
	w.Leave()
	return most
}

func fieldTypes(r *types.Record) []types.Type {
	ts := make([]types.Type, len(r.Fields))
	for i, f := range r.Fields {
		ts[i] = f.Type
	}
	return ts
}

func hasForm(t types.Type, form typeForm) bool {
	switch t := t.(type) {
	case *types.Con:
		return allSimple(t.Args)
	case *types.Record:
		return allSimple(fieldTypes(t))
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

// A wildcard is a _ of the annotation at hand.
type wildcard struct {
	name types.Var
	node unify.Node
}

func (w *Walker) annotation(a *core.Annotation, form typeForm, at term.Node) unify.Node {
	w.place(at)
	w.wildcards = w.wildcards[:0]
	stated := w.stated.Import(w.usable(a.Type, form, at))
	for _, v := range w.wildcards {
		if w.Kind(stated) == unify.Set { // its members are picked from outside any let
			w.Lower(v.node, definitionLevel)
		} else {
			delete(w.stated.Vars, v.name)
		}
	}
	return stated
}

func (w *Walker) annotationVariable(name types.Var) unify.Node {
	v := w.Fresh(unify.Var)
	if core.Wildcard(name) {
		w.wildcards = append(w.wildcards, wildcard{name, v})
	} else {
		w.Lower(v, definitionLevel)
	}
	return v
}

func (w *Walker) annotated(t *core.Annotated) unify.Node {
	stated := w.annotation(t.Type, anyType, t)
	members := w.Members(stated)
	for i, actual := range w.Copies(t.Term, len(members), nil) {
		w.subsume(actual, members[i], annotated, t.Term)
	}
	if len(members) == 1 {
		return stated
	}
	if core.Term(t) == w.overloadedValue {
		w.noteBinders("T-Gen")
		return stated
	}
	w.place(t)
	firstUse := len(w.uses)
	typ := w.use(w.overload(overload{members: stated}, t.Type.Type.String()))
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
		actual = members[w.choose(len(members), "")]
	}
	var goals []goal
	for w.Wide(stated) {
		if w.Kind(actual) != unify.Arrow {
			arrow := w.Arrow(w.Fresh(unify.Var), w.Fresh(unify.Var))
			w.require(actual, arrow, why, at)
			w.rules.Solve()
		}
		for _, m := range w.Members(w.Parts(actual)[0]) {
			goals = append(goals, goal{actual: m, members: w.Parts(stated)[0], why: why, at: at})
		}
		actual, stated = w.Parts(actual)[1], w.Parts(stated)[1]
	}
	w.require(actual, stated, why, at)
	w.pick(goals)
	w.whole = [2]unify.Node{}
}

// intersectionLambda is C-Abs:1 and C-Abs:2: each use of the parameter picks a
// member of its annotation, and the domain has those that are picked.
func (w *Walker) intersectionLambda(t *core.Lambda, param core.Pattern, stated unify.Node) unify.Node {
	name, _ := core.Plain(param)
	id, result := w.body(name, t.Cases[0].Body)
	uses := w.discharge(id)
	domain := w.typesOf(uses)
	if len(uses) == 0 {
		members := w.Parts(stated)
		domain = members[w.choose(len(members), ""):][:1]
	}
	goals := make([]goal, len(uses))
	for i, u := range uses {
		goals[i] = goal{actual: u.Type, members: stated, why: picked, at: w.places[u.At]}
	}
	w.pick(goals)
	w.place(t)
	w.noteBinders("T-Abs:", id)
	picks := w.Set(w.Distinct(w.Set(domain)))
	w.recordName(param, picks)
	return w.judge(w.ownRule("Abs:"), t, w.Arrow(picks, result))
}

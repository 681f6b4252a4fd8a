// An intersection that the user wrote offers members to pick from. A goal that
// only one member fits takes that one. Where several fit there may be no
// principal typing, so the first is taken, and if the definition then turns out
// to be ill typed it is inferred again with the next.

package principal

import (
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
)

// A goal asks that a simple type equal one of the members of an intersection.
type goal struct {
	actual, members unify.Node
	why             Reason
	at              term.Node
	name            string // of the overloaded name that has the members, if one does
}

// An overload is a term that has each member of an intersection. Its uses go to
// the context, where they are copied like any others, and pick their members
// when the top-level definition is complete.
type overload struct {
	binder     int32
	members    unify.Node  // those of an annotation
	definition *Definition // or else the name's typing
}

type choice struct {
	taken, among int
	name         string // as in a goal
}

type picker struct {
	overloads []overload
	// The top-level binding at hand, and its whole value, which may keep an
	// intersection as its type.
	overloadedBinding *core.Binding
	overloadedValue   core.Term
	// choices lasts from one attempt to the next, and made of them are used.
	choices []choice
	made    int
}

// overload returns a binder for the uses of o, named as a derivation shows it.
func (w *Walker) overload(o overload, name string) int32 {
	o.binder = w.newBinder(binder{name: "any of " + name, depth: -1})
	w.overloads = append(w.overloads, o)
	return o.binder
}

// resolveOverloads picks a member for each use of an overloaded term so far.
func (w *Walker) resolveOverloads() {
	if len(w.overloads) == 0 {
		return
	}
	var goals []goal
	for _, o := range w.overloads {
		for _, u := range w.discharge(o.binder) {
			g := goal{actual: u.Type, members: o.members, why: picked, at: w.places[u.At]}
			w.Origin = u.At
			if o.definition != nil {
				g.members, g.name = w.instance(o.definition), o.definition.Name
			}
			goals = append(goals, g)
		}
	}
	w.overloads = w.overloads[:0]
	w.pick(goals)
}

// pick meets the goals, those that leave no choice first.
func (w *Walker) pick(goals []goal) {
	w.rules.Solve()
	var open []goal
	for _, g := range goals {
		if fitting := w.fitting(g); len(fitting) > 1 {
			open = append(open, g)
		} else {
			w.meet(g, fitting[0])
		}
	}
	for _, g := range open {
		fitting := w.fitting(g)
		w.meet(g, fitting[w.choose(len(fitting), g.name)])
	}
}

// fitting returns the members that can meet a goal, and aborts if there is none.
func (w *Walker) fitting(g goal) (fitting []unify.Node) {
	members := w.Members(g.members)
	if len(members) == 1 {
		return members
	}
	for _, m := range members {
		if w.Same(g.actual, m) {
			return []unify.Node{m}
		}
		if w.Fits(g.actual, m) {
			fitting = append(fitting, m)
		}
	}
	if fitting == nil {
		w.refutePick(g)
	}
	return fitting
}

func (w *Walker) meet(g goal, member unify.Node) {
	w.require(member, g.actual, g.why, g.at)
	w.rules.Solve()
}

// choose returns which of n alternatives this attempt takes.
func (w *Walker) choose(n int, name string) int {
	if n == 1 {
		return 0
	}
	if w.made == len(w.choices) {
		w.choices = append(w.choices, choice{among: n, name: name})
	}
	w.made++
	return w.choices[w.made-1].taken
}

// nextChoice moves on to the next combination of choices, if there is one. If
// named is set, it changes only those among the members of an overloaded name.
func (w *Walker) nextChoice(named bool) bool {
	for i := w.made - 1; i >= 0; i-- {
		if c := &w.choices[i]; c.taken+1 < c.among && (!named || c.name != "") {
			c.taken++
			w.choices = w.choices[:i+1]
			return true
		}
	}
	return false
}

// attempt runs infer, which works on one declaration, until it succeeds or has
// failed with every combination of choices. The error is the first attempt's.
func (w *Walker) attempt(infer func()) (first *term.Error) {
	w.choices, w.Exact = w.choices[:0], false
	for tries := 1; ; tries++ {
		w.restart()
		err := w.Try(infer)
		if err == nil {
			return nil
		}
		cyclic := false
		if limit := w.Try(func() { cyclic = w.Cyclic() }); limit != nil {
			return limit
		}
		switch {
		case cyclic: // again, and this time stop at the unification at fault
			w.choices, w.Exact, first = w.choices[:0], true, nil
			continue
		case err.Kind != term.TypeError:
			return err
		case first == nil:
			first = err
		}
		if !w.nextChoice(false) {
			return first
		}
		if tries >= w.Limits.Typings {
			return budget.Exceeded(w.At, "Typings", w.Limits.Typings)
		}
	}
}

// CheckCycles aborts the attempt if an occurs check that was put off fails.
func (w *Walker) CheckCycles() {
	if w.Cyclic() {
		err := term.Errorf(term.TypeError, w.At, "a type would contain itself")
		err.Code = term.CyclicType
		budget.Abort(err)
	}
}

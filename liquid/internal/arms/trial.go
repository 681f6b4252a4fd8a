package arms

// Trying a domain. The body is walked with an unknown in each slot, so one walk
// serves every domain that uses the same arms of the functions that it calls.

import (
	"maps"
	"slices"

	"github.com/meettypes/meet/liquid/internal/generate"
	"github.com/meettypes/meet/liquid/internal/horn"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/prove"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/liquid/internal/relevant"
	"github.com/meettypes/meet/smt"
)

// A trial tries domains for one member, under one hypothesis about recursive calls.
type trial struct {
	*declaration
	*member
	assumed []*refine.Scheme
	walks   []*walk
	// witnesses are the counterexamples so far. They carry over from one domain to
	// another only if the trial is exact.
	witnesses []witness
}

// A walk is the constraints of the body, sorted by their heads.
type walk struct {
	*generate.Constraints
	banned map[*generate.Context]bool
	inner  []horn.Clause     // whose heads are the body's own unknowns
	kept   []horn.Clause     // whose heads are invariant slots
	passed []*generate.Query // what the arms that were chosen pass to a functional parameter
	places []*place
	exact  bool // there are no such unknowns, and no arms to choose
}

// A place is a point of the body at which something must hold.
type place struct {
	facts     *horn.Facts
	assumes   []*smt.Term // the applications of domain slots among the facts
	queries   []*smt.Term
	results   []*smt.Term // the applications of result slots that hold here
	goals     map[int]*smt.Term
	breakable []instance
}

// A witness is a run of the body.
type witness struct {
	excludes set  // the assumptions that it breaks
	refutes  set  // the goals that it breaks
	fails    bool // whether it breaks a query
}

// A verdict is what is known of one domain.
type verdict struct {
	safe      bool
	proved    set
	witnesses []witness
}

// walkWith returns the body's constraints under the given bans.
func (t *trial) walkWith(banned map[*generate.Context]bool) *walk {
	if i := slices.IndexFunc(t.walks, func(w *walk) bool { return maps.Equal(w.banned, banned) }); i >= 0 {
		return t.walks[i]
	}
	schemes := make([]*refine.Scheme, len(t.names))
	schemes[t.index] = t.open()
	w := &walk{banned: maps.Clone(banned)}
	w.Constraints = t.Walk(func() []*generate.Constraints { return t.declare(schemes, t.assumed, banned) })[0]
	t.walks, w.exact = append(t.walks, w), len(w.System.Unknowns) == 0
	places := map[*horn.Facts]*place{}
	placeOf := func(facts *horn.Facts) *place {
		if places[facts] == nil {
			places[facts] = &place{facts: facts, goals: map[int]*smt.Term{}}
			w.places = append(w.places, places[facts])
		}
		return places[facts]
	}
	for _, q := range w.Queries {
		if q.Choice == nil {
			p := placeOf(q.Body)
			p.queries = append(p.queries, q.Head)
		}
		w.exact = w.exact && q.Choice == nil
	}
	for _, c := range w.System.Clauses {
		switch slot, own := t.slotOf[c.Head.Name()]; {
		case own && t.Slots[slot].Invariant: // what is assumed there must be kept up
			p := placeOf(c.Body)
			p.queries, w.kept, w.exact = append(p.queries, c.Head), append(w.kept, c), false
		case own:
			p := placeOf(c.Body)
			p.results = append(p.results, c.Head)
		case w.System.Applied(c.Head) != nil:
			w.inner = append(w.inner, c)
		}
	}
	for _, q := range w.Chosen {
		if slot, own := t.slotOf[q.Head.Name()]; own && t.Slots[slot].Passed && !t.own {
			w.passed, w.exact = append(w.passed, q), false
		}
	}
	assumes := map[*horn.Facts][]*smt.Term{nil: nil} // in a fact and those before it
	for _, p := range w.places {
		var newer []*horn.Facts
		for f := p.facts; ; f = f.Older {
			if _, ok := assumes[f]; ok {
				break
			}
			newer = append(newer, f)
		}
		for _, f := range slices.Backward(newer) {
			assumes[f] = assumes[f.Older]
			if own := t.applications(f.Formula); own != nil {
				assumes[f] = append(own, assumes[f.Older]...)
				t.Session.Charge(len(assumes[f]))
			}
		}
		p.assumes = assumes[p.facts]
	}
	return w
}

// applications returns those of the slots' unknowns in p.
func (t *trial) applications(p *smt.Term) (found []*smt.Term) {
	t.Session.Charge(1)
	logic.Walk(func(u *smt.Term) bool {
		t.Session.Work += 2
		if _, ok := t.slotOf[u.Name()]; ok {
			found = append(found, u)
		}
		return u.Sort() == smt.BoolSort
	}, p)
	return found
}

// maxGoal bounds the depth and width of a goal. One larger query could cost more
// than the whole search may.
const maxGoal = 2000

// goal returns what must hold at p for literal i to be true of its slot.
func (t *trial) goal(p *place, i int) *smt.Term {
	if p.goals[i] == nil {
		var instances []*smt.Term
		for _, result := range p.results {
			if l := t.literals[i]; t.slotOf[result.Name()] == l.slot {
				instances = append(instances, t.at(result, l.meaning))
			}
		}
		t.Session.Work += 4 * len(instances)
		if p.goals[i] = logic.And(instances...); p.goals[i].Depth()+len(p.goals[i].Args()) > maxGoal {
			p.goals[i], t.cutShort = smt.Bool(false), true
		}
	}
	return p.goals[i]
}

// innerOptions is how finely the unknowns inside a body are solved.
var innerOptions = horn.Options{Split: horn.SplitOwn, Delay: 2}

// solve returns the walk that fits a domain, and what gives all its unknowns their
// meanings. Besides assumptions, the domain may have literals of what is passed to a
// functional parameter: the walk then uses no arm that passes anything else.
func (t *trial) solve(domain, goals set) (*walk, *horn.Mapping) {
	given := horn.Solution{}
	for i, u := range t.unknowns {
		given[u.Name] = horn.Definition{Params: u.Params, Body: logic.And(t.meanings(domain.and(t.inSlot[i]))...)}
	}
	for banned := map[*generate.Context]bool{}; ; {
		w, solved := t.walkWith(banned), &horn.Mapping{Formula: given.Expander()}
		if len(w.System.Unknowns) > 0 {
			system := &horn.System{Unknowns: w.System.Unknowns}
			add := func(body *horn.Facts, head *smt.Term) {
				system.Clauses = append(system.Clauses, horn.Clause{Body: solved.Facts(body), Head: head})
			}
			for _, c := range w.inner {
				add(c.Body, c.Head)
			}
			for _, q := range w.Queries {
				add(q.Body, q.Head)
			}
			for _, c := range w.kept {
				add(c.Body, solved.Formula(c.Head))
			}
			for _, p := range w.places {
				var all []*smt.Term
				for i := range goals.all() {
					all = append(all, t.goal(p, i))
				}
				if head := logic.And(slices.DeleteFunc(all, logic.IsFalse)...); len(p.results) > 0 {
					add(p.facts, head)
				}
			}
			solution := t.Solve(system, innerOptions)
			maps.Copy(solution, given)
			solved = &horn.Mapping{Formula: t.Session.Expander(solution)}
		}
		if !t.Ban(slices.Concat(w.Queries, w.passed), solved, banned) {
			return w, solved
		}
	}
}

// try finds out whether the body is safe under a domain, unless that is known,
// and which of the goals then hold.
func (t *trial) try(domain set, safe bool, goals set) verdict {
	v := t.attempt(domain, safe, goals)
	if !v.safe || len(t.walks[0].passed) == 0 {
		return v
	}
	// A promise about what is passed may hold once some arms of the calls are left out.
	var promised set
	for i := range goals.minus(v.proved).all() {
		if t.Slots[t.literals[i].slot].Passed {
			more := promised.or(setOf(i))
			if w := t.attempt(domain.or(more), false, t.goals); w.safe && v.proved.or(more).within(w.proved) {
				promised, v.proved = more, w.proved.and(goals)
			}
		}
	}
	return v
}

func (t *trial) attempt(domain set, safe bool, goals set) verdict {
	w, solved := t.solve(domain, goals)
	v := verdict{safe: true, proved: goals}
	hypotheses := func(p *place) []*smt.Term {
		// The domain comes last, so that the solver keeps the rest from one domain to the next.
		var fixed, varying []*smt.Term
		for f, image := p.facts, solved.Facts(p.facts); f != nil; f, image = f.Older, image.Older {
			if f.Formula == image.Formula {
				fixed = append(fixed, f.Formula)
			} else {
				varying = append(varying, image.Formula)
			}
		}
		slices.Reverse(fixed)
		return append(fixed, varying...)
	}
	holds := func(p *place, goal *smt.Term) (bool, *smt.Model) {
		if len(w.places) > relevant.Many { // more is shared among the places than among the domains
			return t.Session.ProveUnder(solved.Facts(p.facts), goal)
		}
		return t.Session.Prove(hypotheses(p), goal)
	}
	for _, p := range w.places {
		if safe || len(p.queries) == 0 {
			continue
		}
		if ok, model := holds(p, solved.Formula(logic.And(p.queries...))); !ok {
			return verdict{witnesses: []witness{{excludes: t.excludes(p, model), fails: true}}}
		}
	}
	for _, p := range w.places {
		if len(p.results) == 0 || v.proved == "" {
			continue
		}
		open := slices.Collect(v.proved.all())
		formulas := make([]*smt.Term, len(open))
		for k, i := range open {
			formulas[k] = t.goal(p, i)
		}
		var holding []int
		var explained set
		for _, k := range t.Session.Filter(hypotheses(p), formulas, func(model *smt.Model) {
			var refuted []int
			for i := range t.goals.all() {
				if logic.IsFalse(model.Eval(t.goal(p, i))) {
					refuted = append(refuted, i)
				}
			}
			v.witnesses = append(v.witnesses, witness{excludes: t.excludes(p, model), refutes: setOf(refuted...)})
			explained = explained.or(setOf(refuted...))
		}) {
			holding = append(holding, open[k])
		}
		if undecided := v.proved.minus(setOf(holding...)).minus(explained); undecided != "" {
			v.witnesses = append(v.witnesses, witness{excludes: t.assumptions.minus(domain), refutes: undecided})
		}
		v.proved = setOf(holding...)
	}
	return v
}

// excludes returns the assumptions that a model of the facts at p breaks.
// Without a model, any of them might help.
func (t *trial) excludes(p *place, model *smt.Model) set {
	if model == nil {
		return t.assumptions
	}
	if p.breakable == nil {
		p.breakable = t.breakable(p)
	}
	var broken []int
	for _, b := range p.breakable {
		if t.Session.Work += 2; !logic.IsTrue(model.Eval(b.formula)) {
			broken = append(broken, b.literal)
		}
	}
	return setOf(broken...)
}

// An instance is an assumption, as it is stated at some place.
type instance struct {
	literal int
	formula *smt.Term
}

// breakable returns the assumptions at p. Of the engine's own, it leaves out those
// about values that nothing else at p mentions, which only help by roundabout ways.
func (t *trial) breakable(p *place) []instance {
	mentioned := map[string]bool{}
	if t.own {
		formulas := slices.Concat(p.facts.Formulas(), p.queries)
		for _, result := range p.results {
			formulas = append(formulas, result.Args()[len(result.Args())-1])
		}
		logic.Walk(func(u *smt.Term) bool {
			t.Session.Work++
			_, isSlot := t.slotOf[u.Name()]
			mentioned[u.Name()] = true
			return !isSlot
		}, formulas...)
	}
	instances := []instance{}
	for _, application := range p.assumes {
		for i := range t.inSlot[t.slotOf[application.Name()]].all() {
			formula := t.at(application, t.literals[i].meaning)
			if t.Session.Work += 6; !t.own || !slices.ContainsFunc(smt.Vars(formula), func(v *smt.Term) bool { return !mentioned[v.Name()] }) {
				instances = append(instances, instance{i, formula})
			}
		}
	}
	return instances
}

// failures says why the body is not safe under a domain.
func (t *trial) failures(domain set) []prove.Failure {
	w, solved := t.solve(domain, "")
	return t.Failures(w.Queries, solved, 1)
}

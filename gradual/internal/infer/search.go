// The search for the solutions of one plan: depth first, most static
// alternative first. What remains to be found from a goal depends only on the
// open unknowns, so a path that brings a known state to a choice is dropped. The
// first path to reach each choice is not recorded, which at most doubles the
// work and makes the first solution cost no keys at all.
//
// A search keeps nothing but its solutions. When more are wanted it starts again
// with four times the target.

package infer

import (
	"cmp"
	"slices"
	"sort"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
)

type plan struct {
	purpose purpose
	at      term.Node
	keep    bool // whether a derivation will follow it again

	// The outcome: what a solution is a snapshot of.
	roots          []*node
	demands        []demand
	holes, domains []*node
	named          int

	goals    []*goal
	causes   []int      // for each goal, the position of the nearest choice that it waits for
	unknowns []*unknown // in the order in which they open
	closing  []int      // a tree of the maxima of their last positions

	keys         map[string]bool // of the solutions so far
	fingerprints map[uint64][]*snapshot
}

func (p *plan) append(v *vertex) {
	cause := v.position
	if _, chooses := v.task.(chooser); !chooses {
		cause = -1
		for _, earlier := range v.before {
			cause = max(cause, p.causes[earlier.position])
		}
	}
	p.goals, p.causes = append(p.goals, v.goal), append(p.causes, cause)
}

func (p *plan) indexUnknowns() {
	width := 1
	for width < len(p.unknowns) {
		width *= 2
	}
	p.closing = resized(nil, 2*width, -1)
	for i, u := range p.unknowns {
		p.closing[width+i] = u.last
		u.latest, u.writers, u.group = nil, nil, nil
	}
	for i := width - 1; i > 0; i-- {
		p.closing[i] = max(p.closing[2*i], p.closing[2*i+1])
	}
}

// state returns what is open before the goal at a position, and the bags in it.
func (p *plan) state(position int) (v view, bags []*bag) {
	begun := position
	if _, repeats := p.goals[position].task.(repeater); repeats {
		begun++ // it may have run for some members already
	}
	opened := sort.Search(len(p.unknowns), func(i int) bool { return p.unknowns[i].first >= begun })
	var descend func(tree, first, width int)
	descend = func(tree, first, width int) {
		switch {
		case first >= opened || p.closing[tree] < position:
		case width > 1:
			descend(2*tree, first, width/2)
			descend(2*tree+1, first+width/2, width/2)
		case p.unknowns[first].bag == nil:
			v.roots = append(v.roots, p.unknowns[first].node)
		default:
			u := p.unknowns[first]
			l := listing{members: u.bag.members[u.bag.served:], kept: keptChosen}
			if u.last == forever && p.purpose != copying {
				l.kept = 0
			}
			v.meets, bags = append(v.meets, l), append(bags, u.bag)
		}
	}
	descend(1, 0, len(p.closing)/2)
	return v, bags
}

func (p *plan) outcome() view {
	v := view{roots: p.roots, holes: p.holes, domains: p.domains, named: p.named, meets: make([]listing, len(p.demands))}
	for i, d := range p.demands {
		v.meets[i] = listing{members: d.members(), inContext: d.binder != nil}
		if p.purpose == copying {
			v.meets[i].kept = keptFixed
		}
	}
	return v
}

// A walk is one run through a plan.
type walk struct {
	*engine
	*plan
	position int
	frames   []frame
	work     int

	reached []bool // by position
	states  map[string]bool
	speller speller
	// failed is called, if it is not nil, when the goal at position has failed.
	failed func()
}

// A frame is a choice that a path has made.
type frame struct {
	position, trail int
	digits          []int
}

// start begins a walk. The bags of the context may be in use by an outer one.
func (e *engine) start(p *plan) *walk {
	for _, d := range p.demands {
		if d.bag != nil {
			*e.editBag(d.bag) = bag{}
		}
	}
	return &walk{engine: e, plan: p}
}

// advance runs goals up to the next choice or the end, unless one fails.
func (w *walk) advance() bool {
	for ; w.position < len(w.plan.goals); w.position++ {
		g := w.plan.goals[w.position]
		w.site = g.site
		w.work++
		w.Spend(nodeCost)
		switch t := g.task.(type) {
		case step:
			if !t.run(w.engine) {
				return w.fail()
			}
		case repeater:
			if !t.done() {
				w.tidy()
				return true
			}
		default:
			w.tidy()
			return true
		}
	}
	return true
}

func (w *walk) fail() bool {
	if w.failed != nil {
		w.failed()
	}
	return false
}

// tidy drops redundant members from the bags, if one has doubled in size. That
// keeps a state small however long the path to it.
func (w *walk) tidy() {
	crowded := false
	if n := len(w.frames); n > 0 {
		for _, c := range w.trail[w.frames[n-1].trail:] {
			crowded = crowded || c.bag != nil && len(c.bag.members) > 2*c.bag.tidied+keptChosen
		}
	}
	if !crowded {
		return
	}
	v, bags := w.state(w.position)
	f := w.freeze(v, copying)
	f.retract(int32(len(f.cells)))
	for i, b := range bags {
		members := slices.Clone(b.members[:b.served])
		for _, m := range f.meets[i] {
			members = append(members, member{f.origins[m.cell], m.at})
		}
		*w.editBag(b) = bag{members, b.served, len(members)}
	}
}

// take makes the choice at the current position.
func (w *walk) take(digits []int) bool {
	g := w.plan.goals[w.position]
	w.frames = append(w.frames, frame{w.position, len(w.trail), digits})
	w.site = g.site
	if !g.task.(chooser).take(w.engine, digits) {
		return w.fail()
	}
	if w.trace != nil && g.site.reason == choice {
		w.chose()
	}
	if _, repeats := g.task.(repeater); !repeats {
		w.position++
	}
	return true
}

// follow makes the given choices, and runs up to the next one.
func (w *walk) follow(path [][]int) bool {
	ok := w.advance()
	for i := 0; ok && i < len(path); i++ {
		ok = w.take(path[i]) && w.advance()
	}
	return ok
}

func (w *walk) path() [][]int {
	path := make([][]int, len(w.frames))
	for i, f := range w.frames {
		path[i] = f.digits
	}
	return path
}

// isNew reports whether the search has yet to go on from the current state.
func (w *walk) isNew() bool {
	if !w.reached[w.position] {
		w.reached[w.position] = true
		return true
	}
	v, _ := w.state(w.position)
	key, _ := w.speller.key(&w.freeze(v, copying).snapshot, w.position)
	w.Spend(16*nodeCost + len(key))
	if w.states[string(key)] {
		return false
	}
	w.states[string(key)] = true
	return true
}

// explore tries every way to go on from a choice. It calls found at the end of
// each, and stops when more returns false. It reports whether it finished.
func (w *walk) explore(found func(), more func() bool) bool {
	w.reached, w.states = make([]bool, len(w.plan.goals)), map[string]bool{}
	floor := len(w.frames)
	for ok := true; ; {
		var digits []int
		if ok && w.position == len(w.plan.goals) {
			found()
		} else if ok && w.isNew() {
			digits = w.plan.goals[w.position].task.(chooser).next(w.engine, nil)
		}
		for digits == nil {
			if len(w.frames) == floor {
				return true
			}
			if !more() {
				return false
			}
			f := w.frames[len(w.frames)-1]
			w.undo(f.trail)
			w.frames, w.position = w.frames[:len(w.frames)-1], f.position
			digits = w.plan.goals[f.position].task.(chooser).next(w.engine, f.digits)
		}
		ok = w.take(digits) && w.advance()
	}
}

// sortedSolutions is the most that the first search of a plan looks for. Those
// it finds are sorted; any others stay in the order of the search.
const sortedSolutions = 32

// has reports whether f has a solution with the given index, and finds it.
func (e *engine) has(f *factor, index int) bool {
	if index >= len(f.solutions) && !f.complete {
		e.extend(f, index)
	}
	if index >= e.Limits.Typings && index < len(f.solutions) {
		budget.Abort(budget.Exceeded(e.At, "Typings", e.Limits.Typings))
	}
	return index < len(f.solutions)
}

func (e *engine) extend(f *factor, index int) {
	p, first := f.plan, len(f.solutions) == 0
	target, patience := min(4*index, e.Limits.Typings+1), forever
	if first {
		target, p.keys, p.fingerprints = sortedSolutions, map[string]bool{}, map[uint64][]*snapshot{}
	}
	silent := len(p.roots) == 0 && len(p.demands) == 0
	e.Enter()
	e.tentatively(func() {
		w := e.start(p)
		found := func() {
			w.record(f)
			if first && patience == forever {
				patience = 32*w.work + 4096
			}
		}
		more := func() bool {
			return len(f.solutions) < target && w.work < patience && !(silent && len(f.solutions) > 0)
		}
		f.complete = !w.advance() || w.explore(found, more) || silent
	})
	e.Leave()
	if first && len(f.solutions) > 1 {
		shares := map[*snapshot]float64{}
		for _, s := range f.solutions {
			shares[s.snapshot] = s.unknownShare()
		}
		slices.SortStableFunc(f.solutions, func(a, b solution) int { return cmp.Compare(shares[a.snapshot], shares[b.snapshot]) })
	}
	if f.complete && len(f.solutions) > 0 && !p.keep {
		f.plan = nil
	}
}

// record adds the outcome of the current path to f, unless it is there.
func (w *walk) record(f *factor) {
	frozen := w.freeze(w.outcome(), w.purpose)
	key, fingerprint := w.speller.key(&frozen.snapshot, 0)
	w.Spend(len(key))
	if w.keys[string(key)] {
		return
	}
	s := solution{snapshot: frozen.keep(new(snapshot), true)}
	if w.purpose == reporting && slices.ContainsFunc(w.fingerprints[fingerprint], func(old *snapshot) bool { return w.equivalent(old, s.snapshot) }) {
		w.keys[string(key)] = true
		return
	}
	if w.keep {
		w.Spend(len(w.frames))
		s.path = w.path()
	}
	w.keys[string(key)] = true
	w.fingerprints[fingerprint] = append(w.fingerprints[fingerprint], s.snapshot)
	f.solutions = append(f.solutions, s)
}

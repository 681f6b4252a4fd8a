// The paths that symbolic runs have taken form a tree, and each branch whose
// other side is not in it is an opening. Openings are grouped by their place in
// the program, and the groups get equal work, so a loop that offers a thousand
// cannot starve an assertion that offers one. A group that no run has ever
// taken gets more.

package refute

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
)

// A test is the kind of a branch on a sum.
type test uint8

const (
	atMost  test = iota // sum <= 0
	below               // the same, from a strict comparison
	equals              // sum = 0
	assumed             // sum <= 0, where the other side is no input
)

const (
	// maxVisits is the most branches that one run records at one site, and the first
	// ownVisits of them have places of their own.
	maxVisits, ownVisits = 192, 8
	// maxNodes is the size at which the tree is forgotten and begun again.
	maxNodes = 1 << 18
)

// A node is a path: that of its parent, and one more condition.
type node struct {
	condition
	parent *node
	hash   uint64
}

// An opening is a path that no run has taken, and a run that nearly did.
type opening struct {
	sibling *node
	from    *trial
}

// A site is one test in the program.
type site struct {
	at   term.Node
	test test
}

// A place is one side of a site, on one of a run's first visits or on any later one.
// That tells apart the cells of a pattern, the tests inside one call of the library,
// and the first rounds of a loop.
type place struct {
	site
	visit int
	holds bool
}

// A count is that of the visits to a site in the run with this stamp.
type count struct{ visits, stamp int }

type group struct {
	openings []opening
	taken    bool
	// spent is the work on the oldest openings, which are shallow, and on the newest.
	spent [2]int
}

type explorer struct {
	*runner
	solver *lazySolver

	nodes  map[uint64]*node
	forms  map[uint64]*form
	groups map[place]*group
	counts map[site]*count
	open   []*group // those with openings
	// inexact is set once the tree may lack a path that has no opening.
	inexact bool
	started bool
	guesses int // how many queries the solver could not answer
	seeds   int // how many notable trials have been looked at
	// The work on notable trials, and on openings.
	seeding, opening int

	// The state of the current run.
	stamp int
	tip   *node
	novel bool
}

func newExplorer(r *runner, solver *lazySolver) *explorer {
	return &explorer{runner: r, solver: solver, nodes: map[uint64]*node{}, forms: map[uint64]*form{}, groups: map[place]*group{}, counts: map[site]*count{}}
}

// complete reports whether every path has been run.
func (e *explorer) complete() bool { return e.started && !e.inexact && len(e.open) == 0 }

func (e *explorer) ready() bool {
	return !e.closed && (!e.started || len(e.open) > 0 || e.seeds < len(e.notable))
}

func (e *explorer) step(ctx context.Context) (err error) {
	before := e.work
	switch {
	case !e.started:
		e.started = true
		e.trace(ctx, new(trial), nil)
	case len(e.nodes) > maxNodes || len(e.forms) > maxNodes:
		e.forget()
	case e.seeds < len(e.notable) && (len(e.open) == 0 || 4*e.seeding <= e.opening):
		e.seeds++
		if seed := e.notable[e.seeds-1]; !seed.traced && e.affords(seed) {
			e.trace(ctx, seed, nil)
		}
		e.seeding += e.work - before
	default:
		err = e.explore(ctx)
		e.opening += e.work - before
	}
	return err
}

// affords reports whether a seed is small enough for the work done so far, since all
// that is tried from it is as large. The first notable trial has the least input.
func (e *explorer) affords(seed *trial) bool {
	return len(seed.slots) <= 2*len(e.notable[0].slots)+10+int(math.Sqrt(float64(e.work)))/16
}

// forget drops the tree. The notable trials will grow another.
func (e *explorer) forget() {
	clear(e.nodes)
	clear(e.forms)
	for _, g := range e.open {
		g.openings = nil
	}
	e.open, e.inexact = nil, true
	e.seeds = 0
	for _, t := range e.notable {
		t.traced = false
	}
}

// explore tries one opening.
func (e *explorer) explore(ctx context.Context) error {
	before := e.work
	g, end, o := e.nextOpening()
	defer func() { g.spent[end] += 1 + e.work - before }()
	goal := extend(o.sibling.parent, o.sibling.negated())
	if e.nodes[goal.hash] != nil {
		return nil
	}
	changes, err := e.solve(ctx, goal, o.from)
	if errors.Is(err, errRation) || ctx.Err() != nil {
		e.add(g, o)
		return nil
	}
	if changes != nil {
		e.trace(ctx, o.from, changes)
		e.inexact = e.inexact || e.nodes[goal.hash] == nil
	}
	return err
}

func (e *explorer) nextOpening() (g *group, end int, o opening) {
	cost := func(g *group) int {
		if g.taken {
			return 4 * (1 + g.spent[0] + g.spent[1])
		}
		return g.spent[0] + g.spent[1]
	}
	best := 0
	for i, g := range e.open {
		if cost(g) < cost(e.open[best]) {
			best = i
		}
	}
	e.work += len(e.open) / 32
	g = e.open[best]
	if last := len(g.openings) - 1; 2*g.spent[1] < g.spent[0] {
		end, o, g.openings = 1, g.openings[last], g.openings[:last]
	} else {
		o, g.openings = g.openings[0], g.openings[1:]
	}
	if len(g.openings) == 0 {
		e.open = slices.Delete(e.open, best, best+1)
	}
	return g, end, o
}

// trace runs a trial's input, with some changes, and adds its path to the tree.
func (e *explorer) trace(ctx context.Context, from *trial, changes map[variable]eval.Value) {
	e.stamp++
	e.tip, e.novel = nil, false
	steps := 2 * e.allowance()
	if from.outcome != unfinished {
		// A proxy takes several times the steps of a plain value.
		factor := 8
		if from.traced {
			factor = 2
		}
		steps = max(steps, min(factor*from.steps, 64*steps))
	}
	t := e.finish(ctx, e.machine, e.prepare(from.changed(changes), &tracer{explorer: e}), steps)
	t.traced = true
	e.inexact = e.inexact || t.outcome == unfinished || t.unmade
	e.patience.add(t, steps)
	if e.novel || len(e.notable) == 0 {
		e.note(t)
	}
}

func extend(parent *node, c condition) node {
	n := node{c, parent, c.hash()}
	if parent != nil {
		n.hash = mix(parent.hash, n.hash)
	}
	return n
}

// branch records the result of a test in the current run, unless its earlier
// branches imply it.
func (e *explorer) branch(sum linear, kind test, holds bool) {
	e.work += operationCost + len(sum.monomials)/2
	if len(sum.monomials) == 0 {
		return
	}
	monomials, bound, reversed := sum.lowestTerms(kind == equals)
	if bound == nil {
		return
	}
	c := condition{e.form(monomials), bound, kind == equals, holds != reversed}
	known := c.form.at(e.stamp)
	if known.implies(c) {
		return
	}
	var other *group
	if kind != assumed {
		at := site{e.machine.At(), kind}
		visit := e.visit(at)
		if visit > maxVisits {
			e.inexact = true
			return
		}
		visit = min(visit, ownVisits)
		g := e.group(place{at, visit, holds})
		e.novel, g.taken = e.novel || !g.taken, true
		other = e.group(place{at, visit, !holds})
	}
	known.restrict(c)
	e.work += operationCost
	next := extend(e.tip, c)
	if e.tip = e.nodes[next.hash]; e.tip != nil {
		return
	}
	e.tip = new(next)
	e.nodes[next.hash] = e.tip
	if other != nil && e.nodes[extend(next.parent, c.negated()).hash] == nil {
		e.add(other, opening{e.tip, e.current})
	}
}

// visit counts a visit of the current run to a site, and returns the count.
func (e *explorer) visit(at site) int {
	c := e.counts[at]
	if c == nil {
		c = &count{}
		e.counts[at] = c
	}
	if c.stamp != e.stamp {
		*c = count{stamp: e.stamp}
	}
	c.visits++
	return c.visits
}

func (e *explorer) add(g *group, o opening) {
	if len(g.openings) == 0 {
		e.open = append(e.open, g)
	}
	g.openings = append(g.openings, o)
}

func (e *explorer) group(p place) *group {
	g := e.groups[p]
	if g == nil {
		g = &group{}
		e.groups[p] = g
	}
	return g
}

func (e *explorer) form(monomials []monomial) *form {
	var hash uint64
	for _, m := range monomials {
		hash = mix(mix(hash, m.atom.term.Hash()), hashBig(m.factor))
	}
	f := e.forms[hash]
	if f == nil {
		sum := linear{monomials, zero}
		f = &form{atom: atom{sum.term(), variablesOf(sum)}, hash: hash}
		e.forms[hash] = f
		e.work += operationCost * len(monomials)
	}
	return f
}

// Planning. Goals that share an unknown, directly or through an intersection of
// the typing, go into one plan; different plans are independent. An unknown is
// open from the first goal that touches it to the last, and the state of a
// search is the values of the open ones, so a plan is ordered to keep them few.
// As in register allocation, the deepest of a goal's prerequisites runs first,
// and whatever a goal makes ready runs straight after it.

package infer

import (
	"cmp"
	"math"
	"slices"

	"github.com/meettypes/meet/term"
)

// An unknown is a variable, a slot or a bag.
type unknown struct {
	node *node
	bag  *bag
	// The slots that one goal fills are ordered as one unknown, the leader.
	leader  *unknown
	latest  *vertex   // the last goal to touch it, or for a bag to read it
	writers []*vertex // the goals that have added to the bag since then
	group   *group
	// first and last are positions in the plan. The outcome looks at it forever.
	first, last int
	placed      bool
}

const forever = math.MaxInt

// A vertex is a goal in the graph of prerequisites.
type vertex struct {
	*goal
	group         *group
	unknowns      []*unknown
	before, later []*vertex
	height        int
	waiting       int // the number of prerequisites that are not yet placed
	position      int // in the plan, or -1
}

// A group is a union-find class of things that depend on each other.
type group struct {
	parent *group
	factor *factor // nil if it has no goals
}

func (g *group) root() *group {
	for g.parent != nil {
		if g.parent.parent != nil {
			g.parent = g.parent.parent
		}
		g = g.parent
	}
	return g
}

func (g *group) join(other *group) {
	g, other = g.root(), other.root()
	if g != other {
		g.parent = other
	}
}

type planner struct {
	*engine
	byNode   map[*node]*unknown
	byBag    map[*bag]*unknown
	vertices []*vertex
	number   uint32   // of the pass over the current goal
	current  *vertex  // the goal being looked at
	leader   *unknown // the first slot that it fills
}

// plans returns a factor for each group of goals, and gives the base factor the
// intersections that no goal affects.
func (e *engine) plans(base *factor, demands []demand, goals []*goal, at term.Node) []*factor {
	p := &planner{engine: e, byNode: map[*node]*unknown{}, byBag: map[*bag]*unknown{}}
	for _, g := range goals {
		p.add(g)
	}
	groups, demands := make([]*group, len(demands)), slices.Clone(demands)
	for i := range demands {
		groups[i] = p.gather(&demands[i])
	}
	var factors []*factor
	for _, v := range p.vertices {
		if g := v.group.root(); g.factor == nil {
			g.factor = &factor{plan: &plan{purpose: base.plan.purpose, at: at}}
			factors = append(factors, g.factor)
		}
	}
	for i, d := range demands {
		f := cmp.Or(groups[i].root().factor, base)
		f.demands, f.plan.demands = append(f.demands, i), append(f.plan.demands, d)
	}
	p.findHoles(base.plan, factors)
	p.order()
	for _, f := range factors {
		f.plan.indexUnknowns()
	}
	return factors
}

func (p *planner) add(g *goal) *vertex {
	p.Spend(8*nodeCost + len(g.after))
	v := &vertex{goal: g, group: new(group), position: -1}
	g.index, p.vertices = len(p.vertices), append(p.vertices, v)
	p.current, p.leader, p.number = v, nil, p.newPass()
	for _, earlier := range g.after {
		p.follow(p.vertices[earlier.index])
		v.group.join(p.vertices[earlier.index].group)
	}
	g.touch(p)
	return v
}

// follow makes the current goal wait for another.
func (p *planner) follow(earlier *vertex) {
	v := p.current
	if earlier == nil || earlier == v || len(earlier.later) > 0 && earlier.later[len(earlier.later)-1] == v {
		return
	}
	v.before, earlier.later = append(v.before, earlier), append(earlier.later, v)
	v.waiting, v.height = v.waiting+1, max(v.height, earlier.height+1)
}

func (p *planner) ofNode(n *node) *unknown {
	u := p.byNode[n]
	p.Spend(nodeCost)
	if u == nil {
		u = &unknown{node: n, group: new(group)}
		u.leader = u
		if n.kind == slotKind {
			p.leader = cmp.Or(p.leader, u)
			u.leader = p.leader
		}
		p.byNode[n] = u
	}
	return u
}

func (p *planner) ofBag(b *bag) *unknown {
	u := p.byBag[b]
	if u == nil {
		u = &unknown{bag: b, group: new(group)}
		p.byBag[b] = u
	}
	return u
}

func (p *planner) involve(u *unknown) {
	p.current.unknowns = append(p.current.unknowns, u)
	p.current.group.join(u.group)
}

func (p *planner) types(ts ...*node) {
	for _, t := range ts {
		p.unknowns(t, p.number, func(n *node) {
			u := p.ofNode(n)
			p.involve(u)
			p.follow(u.leader.latest)
			u.leader.latest = p.current
		}, p.reads)
	}
}

func (p *planner) reads(b *bag) {
	u := p.ofBag(b)
	p.involve(u)
	p.follow(u.latest)
	for _, writer := range u.writers {
		p.follow(writer)
	}
	u.latest, u.writers = p.current, nil
}

// writes needs no order, since members can be added in any.
func (p *planner) writes(bags ...*bag) {
	for _, b := range bags {
		if b != nil {
			u := p.ofBag(b)
			p.involve(u)
			u.writers = append(u.writers, p.current)
		}
	}
}

func (p *planner) chosen(m *meet) {
	p.types(m.options...)
	if m.bag != nil {
		p.reads(m.bag)
	}
}

func (p *planner) members(m *meet) {
	for _, fixed := range m.fixed {
		p.types(fixed.typ)
	}
	p.chosen(m)
}

func (p *planner) context(context []demand) {
	for _, d := range context {
		if d.binder.kind != annotated { // tokens have no variables
			p.members(&d.meet)
		}
	}
}

// gather returns the group of an intersection of the typing. A member that goals
// affect moves to the bag once they are done with it, where it can merge with
// the members like it.
func (p *planner) gather(d *demand) *group {
	g := new(group)
	report := func(u *unknown) {
		u.last = forever
		g.join(u.group)
	}
	var stay []member
	for _, m := range d.fixed {
		var inside []*unknown
		p.unknowns(m.typ, p.newPass(), func(n *node) { inside = append(inside, p.ofNode(n)) }, nil)
		if !slices.ContainsFunc(inside, func(u *unknown) bool { return u.leader.latest != nil }) {
			stay = append(stay, m)
			for _, u := range inside {
				report(u)
			}
			continue
		}
		if d.bag == nil {
			d.bag = new(bag)
		}
		p.add(&goal{task: &addition{d.bag, m}})
	}
	for _, option := range d.options {
		p.unknowns(option, p.newPass(), func(n *node) { report(p.ofNode(n)) }, nil)
	}
	d.fixed = stay
	if d.bag != nil {
		report(p.ofBag(d.bag))
	}
	return g
}

// findHoles gives each factor its unknowns in the type, apart from the intersections.
func (p *planner) findHoles(base *plan, factors []*factor) {
	pass := p.newPass()
	for _, domain := range base.domains {
		domain.seen = pass
	}
	p.unknowns(base.roots[0], pass, func(n *node) {
		if u := p.byNode[n]; u != nil && u.group.root().factor != nil {
			plan := u.group.root().factor.plan
			u.last, plan.roots = forever, append(plan.roots, n)
		}
	}, nil)
	for _, f := range factors {
		f.firstHole, f.holes = len(base.holes), len(f.plan.roots)
		base.holes = append(base.holes, f.plan.roots...)
	}
}

// order places every goal in its plan.
func (p *planner) order() {
	type visit struct {
		v    *vertex
		next int
	}
	var stack []visit
	push := func(v *vertex) {
		if v.position < 0 {
			slices.SortStableFunc(v.before, func(a, b *vertex) int { return b.height - a.height })
			stack = append(stack, visit{v, 0})
		}
	}
	for _, v := range p.vertices {
		if len(v.later) == 0 || v.early {
			push(v)
		}
		for len(stack) > 0 {
			p.Spend(1)
			switch top := &stack[len(stack)-1]; {
			case top.v.position >= 0:
				stack = stack[:len(stack)-1]
			case top.next < len(top.v.before):
				top.next++
				push(top.v.before[top.next-1])
			default:
				p.place(top.v)
			}
		}
	}
}

// place appends a goal to its plan, and then each that has become ready, unless
// that would open a new choice.
func (p *planner) place(first *vertex) {
	for ready := []*vertex{first}; len(ready) > 0; {
		v := ready[0]
		plan := v.group.root().factor.plan
		ready, v.position = ready[1:], len(plan.goals)
		p.Spend(1 + len(v.unknowns) + len(v.later))
		plan.append(v)
		for _, u := range v.unknowns {
			u.last = max(u.last, v.position)
			if !u.placed {
				u.placed, u.first = true, v.position
				plan.unknowns = append(plan.unknowns, u)
			}
		}
		for _, next := range v.later {
			_, chooses := next.task.(chooser)
			_, repeats := next.task.(repeater)
			next.waiting--
			if next.waiting == 0 && (!chooses || repeats) {
				ready = append(ready, next)
			}
		}
	}
}

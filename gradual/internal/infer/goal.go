// Goals: the work that has to wait for a choice, and the choices themselves.
// A search runs them in an order in which every slot and bag that one looks at
// has been filled.

package infer

import "github.com/meettypes/meet/term"

type goal struct {
	task
	site  site
	after []*goal // those that must run first, besides the ones it shares unknowns with
	early bool    // many later goals wait for it
	index int     // its number in the plan being made
}

// A task is either a step or a chooser.
type task interface {
	// touch tells p every unknown that the task may read or change.
	touch(p *planner)
}

type step interface {
	task
	run(e *engine) bool
}

// A chooser has alternatives, each named by some digits, most static first.
type chooser interface {
	// next returns the alternative after the given one, the first if that is
	// nil, and nil after the last.
	next(e *engine, after []int) []int
	take(e *engine, digits []int) bool
}

// A repeater is a chooser that runs once for each member of a bag.
type repeater interface {
	done() bool
}

func (e *engine) postpone(t task) *goal {
	e.Spend(8 * nodeCost)
	e.pinned = true
	g := &goal{task: t, site: e.site}
	e.goals = append(e.goals, g)
	return g
}

// A constraint is from ≲ to, with a slot on one side.
type constraint struct{ from, to *node }

func (g *constraint) touch(p *planner)   { p.types(g.from, g.to) }
func (g *constraint) run(e *engine) bool { return e.flow(g.from, g.to) }

// A spread is from ≲ each member in a bag.
type spread struct {
	from  *node
	to    *meet
	byUse bool // whether a failure is the fault of the member's use
}

func (g *spread) touch(p *planner) {
	p.types(g.from)
	p.chosen(g.to)
}

func (g *spread) run(e *engine) bool {
	for _, m := range g.to.chosen() {
		if g.byUse {
			e.site = site{e.site.reason, g.from, m.typ, m.at, nil}
		}
		if !e.flow(g.from, m.typ) {
			return false
		}
	}
	return true
}

// A split matches a slot with a head, and fills a slot for each argument.
type split struct {
	whole *node
	head  *head
	parts []*node
}

func (g *split) touch(p *planner) {
	p.types(g.whole)
	p.types(g.parts...)
}

func (g *split) run(e *engine) bool {
	args, ok := e.match(g.whole, g.head)
	for i := 0; ok && i < len(args); i++ {
		e.edit(g.parts[i]).link = args[i]
	}
	return ok
}

// An addition puts a member in a bag.
type addition struct {
	bag *bag
	member
}

func (g *addition) touch(p *planner) {
	p.types(g.typ)
	p.writes(g.bag)
}

func (g *addition) run(e *engine) bool {
	e.put(g.bag, g.member)
	return true
}

// An instances gives each use of a name its own instance of the name's type,
// generalised over the variables that are not in the context.
type instances struct {
	context []demand
	types   []*node
	uses    []meet // for each of the types
	once    *node  // as for variables
}

func (g *instances) touch(p *planner) {
	p.types(g.types...)
	if g.once != nil {
		p.types(g.once)
	}
	p.context(g.context)
	for i := range g.uses {
		p.members(&g.uses[i])
	}
}

func (g *instances) run(e *engine) bool {
	shared, _ := e.variables(g.context, g.types, g.once)
	copies := make(map[*node]*node, len(shared))
	var pending []site // every instance is taken before any is constrained
	for i, t := range g.types {
		for _, m := range g.uses[i].members() {
			e.Spend(len(shared))
			clear(copies)
			for _, v := range shared {
				copies[v] = v
			}
			pending = append(pending, site{e.site.reason, e.duplicate(t, copies), m.typ, m.at, nil})
		}
	}
	for _, s := range pending {
		if !e.attempt(s) {
			return false
		}
	}
	return true
}

// following counts from 0 up to n.
func following(after []int, n int) []int {
	if after == nil {
		return []int{0}
	}
	if after[0]+1 < n {
		return []int{after[0] + 1}
	}
	return nil
}

// A pick fills a slot with one member of a written intersection.
type pick struct {
	*declared
	options []*node
	slot    *node
	used    *bag // gets the member's token, unless it is nil
}

func (g *pick) touch(p *planner) {
	if g.ground == nil {
		p.types(g.options...)
	}
	p.types(g.slot)
	p.writes(g.used)
}

func (g *pick) next(_ *engine, after []int) []int { return following(after, len(g.options)) }

func (g *pick) take(e *engine, digits []int) bool {
	i := g.order[digits[0]]
	e.edit(g.slot).link = g.options[i]
	if g.used != nil {
		e.put(g.used, member{g.tokens[i], e.site.at})
	}
	return true
}

// serve returns the next member in a bag that has had no argument.
func (e *engine) serve(m *meet) member {
	e.editBag(m.bag).served++
	return m.resolve(m.bag.members[m.bag.served-1])
}

// An offer picks a member of a written intersection for each member in a bag.
type offer struct {
	to *meet
	*declared
	options []*node
}

func (g *offer) touch(p *planner) {
	p.types(g.options...)
	p.chosen(g.to)
}

func (g *offer) done() bool                        { return g.to.bag.served == len(g.to.bag.members) }
func (g *offer) next(_ *engine, after []int) []int { return following(after, len(g.options)) }

func (g *offer) take(e *engine, digits []int) bool {
	option := g.options[0]
	if len(g.options) > 1 {
		option = g.options[g.order[digits[0]]]
	}
	m := e.serve(g.to)
	return e.attempt(site{e.site.reason, option, m.typ, e.site.at, m.at})
}

// A supply is C-App∩ for the members in a bag: each takes a typing of the argument.
type supply struct {
	to     *meet
	scheme *scheme
	bags   []*bag      // where each intersection of the argument's context goes
	copies []*instance // those of the latest path, by member
}

func (g *supply) touch(p *planner) {
	p.chosen(g.to)
	p.writes(g.bags...)
}

func (g *supply) done() bool                        { return g.to.bag.served == len(g.to.bag.members) }
func (g *supply) next(e *engine, after []int) []int { return e.nextTyping(g.scheme, after) }

func (g *supply) take(e *engine, digits []int) bool {
	in := e.instantiate(g.scheme, digits, e.site.at)
	for i, b := range g.bags {
		for j := 0; b != nil && j < len(in.meets[i].fixed); j++ {
			e.put(b, in.meets[i].fixed[j])
		}
	}
	g.copies = append(g.copies[:g.to.bag.served], in)
	m := e.serve(g.to)
	return e.attempt(site{e.site.reason, in.typ, m.typ, e.site.at, m.at})
}

// A selection picks a solution for one factor of a scheme that is being copied.
type selection struct {
	in     *instance
	factor int
	slots  []*node // for each of the factor's intersections, a slot if it always has one member
}

func (g *selection) touch(p *planner) {
	f := g.in.factors[g.factor]
	p.types(g.in.holes[f.firstHole:][:f.holes]...)
	p.types(g.in.rigid...)
	for i, index := range f.demands {
		if g.slots[i] != nil {
			p.types(g.slots[i])
		}
		p.writes(g.in.meets[index].bag)
	}
}

func (g *selection) next(e *engine, after []int) []int {
	digits := []int{0}
	if after != nil {
		digits[0] = after[0] + 1
	}
	if !e.has(g.in.factors[g.factor], digits[0]) {
		return nil
	}
	return digits
}

func (g *selection) take(e *engine, digits []int) bool {
	f := g.in.factors[g.factor]
	t := e.thaw(g.in, g.factor, digits[0])
	for i, root := range t.roots {
		e.edit(g.in.holes[f.firstHole+i]).link = t.node(root)
	}
	for i, index := range f.demands {
		for _, m := range t.members(i) {
			if g.slots[i] != nil {
				e.edit(g.slots[i]).link = m.typ
			} else {
				e.put(g.in.meets[index].bag, m)
			}
		}
	}
	return true
}

// place returns where a goal arose, as far as it is known before it runs.
func (g *goal) place(fallback term.Node) term.Node {
	if g.site.at != nil {
		return g.site.at
	}
	return fallback
}

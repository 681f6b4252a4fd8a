// The search behind Instance: see instance.go for the method.

package types

// narrow is the most members that are tried one by one, without an index.
const narrow = 8

// targets are the members of one intersection of the specific typing.
type targets struct {
	members []class
	holding map[class][]class // from each part to the members that hold it
}

func (m *matcher) solve() bool {
	var open []*goal
	for i := range m.goals {
		if g := &m.goals[i]; len(g.patterns)*len(g.targets.members) > 1 {
			open = append(open, g)
		} else if !m.match(g.patterns[0], g.targets.members[0]) {
			return false
		}
	}
	sharing := map[class][]*goal{} // by unbound variable
	var anchored []*goal
	for _, g := range open {
		isAnchored := false
		m.eachPart(g.patterns, func(c class) {
			if e := &m.entries[c]; e.form != varForm && e.form != sequenceForm {
				return
			}
			if g.vars = append(g.vars, c); m.image[c] == 0 {
				sharing[c] = append(sharing[c], g)
			} else {
				isAnchored = true
			}
		})
		if isAnchored {
			anchored = append(anchored, g)
		}
	}
	grouped := map[*goal]bool{}
	for _, first := range append(anchored, open...) {
		if grouped[first] {
			continue
		}
		grouped[first] = true
		group := []*goal{first}
		for i := 0; i < len(group); i++ {
			for _, v := range group[i].vars {
				for _, g := range sharing[v] {
					if !grouped[g] {
						grouped[g], group = true, append(group, g)
					}
				}
				delete(sharing, v)
			}
		}
		if !m.search(group) {
			return false
		}
	}
	return m.err == nil
}

// search meets the goals in order, and backtracks.
func (m *matcher) search(goals []*goal) bool {
	type choice struct {
		candidates  []class
		tried, mark int
	}
	choices := []choice{{m.candidates(goals[0]), 0, len(m.trail)}}
	for len(choices) > 0 && !m.stopped() {
		g, c := goals[len(choices)-1], &choices[len(choices)-1]
		m.undo(c.mark)
		if c.tried == len(g.patterns)*len(c.candidates) {
			choices = choices[:len(choices)-1]
			continue
		}
		i := g.hint + c.tried
		if c.tried++; !m.match(g.patterns[i%len(g.patterns)], c.candidates[i%len(c.candidates)]) {
			continue
		}
		if len(choices) == len(goals) {
			return true
		}
		choices = append(choices, choice{m.candidates(goals[len(choices)]), 0, len(m.trail)})
	}
	return false
}

// candidates returns the targets of g, less some that cannot match any more.
func (m *matcher) candidates(g *goal) []class {
	best := g.targets.members
	if len(best) <= narrow {
		return best
	}
	if g.targets.holding == nil {
		g.targets.holding = map[class][]class{}
		for i, member := range best {
			m.eachPart(best[i:i+1], func(c class) {
				g.targets.holding[c] = append(g.targets.holding[c], member)
			})
		}
	}
	if len(g.vars) == 0 {
		return g.targets.holding[g.patterns[0]]
	}
	for _, v := range g.vars {
		if holders := g.targets.holding[m.image[v]]; m.image[v] != 0 && len(holders) < len(best) {
			best = holders
		}
	}
	return best
}

// eachPart calls visit once on each of the roots and of the classes inside them.
func (m *matcher) eachPart(roots []class, visit func(class)) {
	seen := map[class]bool{}
	for pending := append([]class(nil), roots...); len(pending) > 0 && !m.stopped(); {
		c := pending[len(pending)-1]
		if pending = pending[:len(pending)-1]; !seen[c] {
			seen[c] = true
			visit(c)
			pending = append(pending, m.entries[c].parts...)
		}
	}
}

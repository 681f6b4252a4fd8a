// The search behind Instance: see instance.go for the method.

package types

import "slices"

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
	var anchored []*goal
	for _, g := range open {
		m.eachPart(g.patterns, func(c class) {
			if e := &m.entries[c]; e.form == varForm || e.form == sequenceForm {
				g.vars = append(g.vars, c)
			}
		})
		if slices.ContainsFunc(g.vars, func(v class) bool { return m.image[v] != 0 }) {
			anchored = append(anchored, g)
		}
	}
	for _, group := range m.connected(append(anchored, open...)) {
		if !m.search(group) {
			return false
		}
	}
	return m.err == nil
}

// connected groups goals by the unbound variables that they share. Each group
// goes outward from the first of its goals, and has each once.
func (m *matcher) connected(goals []*goal) (groups [][]*goal) {
	sharing := map[class][]*goal{}
	for _, g := range goals {
		for _, v := range g.vars {
			if m.image[v] == 0 && !m.stopped() {
				sharing[v] = append(sharing[v], g)
			}
		}
	}
	grouped := map[*goal]bool{}
	for _, first := range goals {
		if grouped[first] {
			continue
		}
		grouped[first] = true
		group := []*goal{first}
		for i := 0; i < len(group) && !m.stopped(); i++ {
			for _, v := range group[i].vars {
				for _, g := range sharing[v] {
					if !grouped[g] {
						grouped[g], group = true, append(group, g)
					}
				}
				delete(sharing, v)
			}
		}
		groups = append(groups, group)
	}
	return groups
}

// patience is how many times search may try each target of each goal, on average.
const patience = 4

// search meets the goals in order, and backtracks.
func (m *matcher) search(goals []*goal) bool {
	type choice struct {
		candidates  []class
		tried, mark int
	}
	var tries int64
	for _, g := range goals {
		tries += patience * int64(len(g.patterns)) * int64(len(g.targets.members))
	}
	choices := []choice{{m.candidates(goals[0]), 0, len(m.trail)}}
	for len(choices) > 0 && !m.stopped() {
		if tries--; tries < 0 {
			m.undo(choices[0].mark)
			return m.lookAhead(m.puzzles(goals))
		}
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
		image := m.image[v]
		if image == 0 || m.entries[image].form == recordForm { // the rest of a record is no part of it
			continue
		}
		if holders := g.targets.holding[image]; len(holders) < len(best) {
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

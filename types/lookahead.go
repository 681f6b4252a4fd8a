// The search of last resort behind Instance. Before each guess it strikes out the
// choices that no longer match, and takes those that are forced. The goals that
// remain fall into groups that share no unbound variable, so a failure in one
// never reopens another. In each it guesses at the goal with the fewest choices.

package types

import "slices"

// A puzzle is a goal, with the pairs of a pattern and a target that may meet it.
type puzzle struct {
	*goal
	choices [][2]class
}

func (m *matcher) puzzles(goals []*goal) []puzzle {
	puzzles := make([]puzzle, len(goals))
	for i, g := range goals {
		puzzles[i].goal = g
		for _, target := range m.candidates(g) {
			for _, pattern := range g.patterns {
				if choice := [2]class{pattern, target}; m.fits(choice) {
					puzzles[i].choices = append(puzzles[i].choices, choice)
				}
			}
			if m.err != nil {
				return puzzles[:i+1]
			}
		}
	}
	return puzzles
}

func (m *matcher) fits(choice [2]class) bool {
	defer m.undo(len(m.trail))
	return m.match(choice[0], choice[1])
}

// lookAhead meets all the puzzles. If it cannot, it may leave images for undo.
func (m *matcher) lookAhead(puzzles []puzzle) bool {
	puzzles, ok := m.propagate(puzzles)
	return ok && !slices.ContainsFunc(m.split(puzzles), func(group []puzzle) bool { return !m.guess(group) })
}

// propagate returns the puzzles that still have several choices, after meeting
// those that have one. It fails if any has none.
func (m *matcher) propagate(puzzles []puzzle) (open []puzzle, ok bool) {
	for ; ; puzzles, open = open, nil {
		for _, p := range puzzles {
			p.choices = slices.DeleteFunc(slices.Clone(p.choices), func(choice [2]class) bool { return !m.fits(choice) })
			if len(p.choices) > 1 {
				open = append(open, p)
			} else if len(p.choices) == 0 || !m.match(p.choices[0][0], p.choices[0][1]) {
				return nil, false
			}
		}
		if len(open) == len(puzzles) {
			return open, true
		}
	}
}

// split groups the puzzles by the unbound variables that they share.
func (m *matcher) split(puzzles []puzzle) (groups [][]puzzle) {
	goals, of := make([]*goal, len(puzzles)), map[*goal]puzzle{}
	for i, p := range puzzles {
		goals[i], of[p.goal] = p.goal, p
	}
	for _, connected := range m.connected(goals) {
		var group []puzzle
		for _, g := range connected {
			group = append(group, of[g])
		}
		groups = append(groups, group)
	}
	return groups
}

func (m *matcher) guess(group []puzzle) bool {
	best := 0
	for i, p := range group {
		if len(p.choices) < len(group[best].choices) {
			best = i
		}
	}
	rest, mark := slices.Delete(slices.Clone(group), best, best+1), len(m.trail)
	for _, choice := range group[best].choices {
		if m.match(choice[0], choice[1]) && m.lookAhead(rest) {
			return true
		}
		m.undo(mark)
	}
	return false
}

package arms

// The search for domains. It goes breadth first from true. A counterexample to a
// domain is one to every stronger domain that it satisfies, so the only literals
// worth adding are those that it breaks. Every weakest domain under which the
// body is safe, or under which a goal holds, is reached that way.
//
// A slot may take several literals where safety needs them. For the sake of a
// result, only a slot that is still unrefined takes one, as in Fresh.

// A node is a domain to try, for the sake of the wanted goals.
type node struct {
	domain, wanted set
	splits         int // how many of its literals are there for a result
}

const (
	// maxConjuncts is how many literals safety may put in one slot.
	maxConjuncts = 4
	// When the qualifiers are not the user's, the search for safe domains ends with
	// the first level that has one. A recursive function goes on to ownLevels
	// literals, since its weakest domains may not be kept up by its own calls.
	ownLevels = 3
)

type search struct {
	*trial
	found     []arm
	next      []*node
	queued    map[set]*node
	tried     map[set]verdict // kept when witnesses do not carry over
	inhabited bool            // some domain that was found admits some argument
	guided    bool
}

// search returns the arms that it finds within the given work, and whether it finished.
func (t *trial) search(work int) (_ []arm, complete bool) {
	s := &search{trial: t, tried: map[set]verdict{}}
	complete = t.Within(work, func() {
		s.guided = true
		s.run()
		// A counterexample may be an artefact of the unknowns inside the body, which
		// any literal can change. So what the guide passed over is tried as well.
		if s.guided = false; !t.own && !t.walks[0].exact {
			s.run()
		}
	}) == nil
	return s.found, complete
}

func (s *search) run() {
	s.next, s.queued = []*node{{wanted: s.goals}}, map[set]*node{}
	for size := 0; len(s.next) > 0; size++ {
		level, settled := s.next, s.own && s.inhabited && (!s.recursive || size > ownLevels)
		s.next = nil
		for _, n := range level {
			if !settled || n.splits > 0 {
				s.visit(n)
			}
		}
	}
}

func (s *search) visit(n *node) {
	s.Session.Charge(4 + (len(s.found)+len(s.witnesses))/8)
	var safe bool
	var known set
	for _, a := range s.found {
		if a.domain.within(n.domain) {
			if safe = true; !a.results.within(known) {
				known = known.or(a.results)
			}
		}
	}
	if safe && n.wanted.within(known) {
		return
	}
	v := s.verdict(n, safe, s.goals.minus(known))
	s.trace(s.member, arm{domain: n.domain, results: known.or(v.proved)}, v.safe)
	if !v.safe {
		s.extend(n, s.guide(v, func(w witness) bool { return w.fails }), maxConjuncts, s.goals, 0)
		return
	}
	if !safe || !v.proved.within(known) {
		if known = known.or(v.proved); s.contradictory(n.domain) {
			known = s.goals
		} else {
			s.inhabited = true
		}
		s.found = append(s.found, arm{domain: n.domain, results: known})
	}
	if s.plainest || s.own && n.splits > 0 {
		return
	}
	for goal := range n.wanted.minus(known).all() {
		if s.own && s.Slots[s.literals[goal].slot].Passed {
			continue
		}
		useful := s.guide(v, func(w witness) bool { return w.refutes.has(goal) })
		s.extend(n, useful.and(s.splits), 1, setOf(goal), 1)
	}
}

// verdict tries a node's domain, unless the witnesses so far defeat all that it is for.
func (s *search) verdict(n *node, safe bool, goals set) verdict {
	if v, ok := s.tried[n.domain]; ok {
		return v
	}
	old := verdict{safe: true}
	for _, w := range s.witnesses {
		if !w.excludes.meets(n.domain) {
			if old.witnesses = append(old.witnesses, w); w.refutes.meets(goals) {
				goals = goals.minus(w.refutes)
			}
			old.safe = old.safe && !w.fails
		}
	}
	if !old.safe || safe && !goals.meets(n.wanted) {
		return old
	}
	v := s.try(n.domain, safe, goals)
	if s.walks[0].exact {
		s.witnesses = append(s.witnesses, v.witnesses...)
		v.witnesses = append(v.witnesses, old.witnesses...)
	} else {
		s.tried[n.domain] = v
	}
	return v
}

// guide returns the fewest literals that one of the chosen witnesses breaks.
func (s *search) guide(v verdict, chosen func(witness) bool) set {
	best := s.assumptions
	for _, w := range v.witnesses {
		if s.guided && chosen(w) && w.excludes.size() < best.size() {
			best = w.excludes
		}
	}
	if !s.walks[0].exact { // what is asked of elements and functions acts by the choice of arms
		for i, slot := range s.Slots {
			if slot.Assumed && slot.Nested {
				best = best.or(s.inSlot[i])
			}
		}
	}
	return best
}

// extend queues n with each one more of the literals, in slots that have fewer than most.
func (s *search) extend(n *node, literals set, most int, wanted set, splits int) {
	for i := range literals.minus(n.domain).all() {
		if s.Session.Work += 2; n.domain.and(s.inSlot[s.literals[i].slot]).size() >= most {
			continue
		}
		domain := n.domain.or(setOf(i))
		if s.queued[domain] == nil {
			s.queued[domain] = &node{domain: domain}
			s.next = append(s.next, s.queued[domain])
		}
		child := s.queued[domain]
		child.wanted, child.splits = child.wanted.or(wanted), max(child.splits, n.splits+splits)
	}
}

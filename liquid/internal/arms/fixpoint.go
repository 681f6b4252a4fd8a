package arms

// The arms of a declaration's members. Recursive calls are first assumed to
// promise everything. Each round then searches for the arms that hold under the
// last round's, which can only be weaker, until they are the same.

import (
	"slices"

	"github.com/meettypes/meet/liquid/internal/refine"
)

// maxRounds is how many searches there may be. After that, arms are only dropped.
const maxRounds = 12

// hypothesis returns what scheme gives each member, in the places of their names.
func (d *declaration) hypothesis(scheme func(*member) *refine.Scheme) []*refine.Scheme {
	schemes := make([]*refine.Scheme, len(d.names))
	for _, m := range d.members {
		schemes[m.index] = scheme(m)
	}
	return schemes
}

func (d *declaration) current() []*refine.Scheme {
	return d.hypothesis(func(m *member) *refine.Scheme {
		if len(m.arms) == 0 {
			return nil
		}
		return m.scheme(m.arms)
	})
}

// findArms gives each member its arms within the given work. If one has none, it
// returns the trial in which that came out.
func (d *declaration) findArms(work int) *trial {
	end := d.Session.Work + work
	var assumed []*refine.Scheme
	if d.recursive {
		assumed = d.hypothesis((*member).strongest)
	}
	for round := 1; ; round++ {
		stable, complete := true, true
		for _, m := range d.members {
			t := &trial{declaration: d, member: m, assumed: assumed}
			if round == 1 && d.Within(work+d.Session.Budget.Limits.SolverWork/givenShare, func() { d.chooseLiterals(t) }) != nil {
				d.giveUp()
				return nil
			}
			share := (end - d.Session.Work) / (len(d.members) - slices.Index(d.members, m))
			if d.recursive {
				share /= 2
			}
			arms, finished := t.search(share)
			if !finished && len(arms) == 0 { // the plainest type is worth more than its share
				var v verdict
				if d.Within(2*work, func() { v = t.try("", false, m.goals) }) != nil {
					v = t.try("", false, "")
				}
				if v.safe {
					arms = []arm{{results: v.proved}}
				}
			}
			finished = d.Within(work, func() { t.simplify(&arms) }) == nil && finished
			stable, complete = stable && slices.Equal(arms, m.arms), complete && finished
			if m.arms, m.cutShort = arms, m.cutShort || !finished; len(arms) == 0 {
				return t
			}
		}
		if !d.recursive || stable {
			d.trim()
			return nil
		}
		if assumed = d.current(); !complete || round == maxRounds {
			return d.dropArms()
		}
	}
}

// giveUp leaves each member its shape, for a body too large even to search.
func (d *declaration) giveUp() {
	for _, m := range d.members {
		m.arms, m.cutShort = []arm{{}}, true
	}
	d.unsearched = true
}

// maxOwnArms is how many arms a type has when the qualifiers are not the user's.
const maxOwnArms = 4

// trim keeps the first few arms of each member, unless its calls need the others.
func (d *declaration) trim() {
	if !d.own || !slices.ContainsFunc(d.members, func(m *member) bool { return len(m.arms) > maxOwnArms }) {
		return
	}
	var whole [][]arm
	for _, m := range d.members {
		whole, m.arms = append(whole, m.arms), m.arms[:min(len(m.arms), maxOwnArms)]
	}
	if d.recursive && len(d.derive(d.current()).Failures) > 0 {
		for i, m := range d.members {
			m.arms = whole[i]
		}
	}
}

// dropArms weakens the members' arms until they hold under themselves.
func (d *declaration) dropArms() *trial {
	for stable := false; !stable; {
		stable = true
		assumed := d.current()
		for _, m := range d.members {
			t := &trial{declaration: d, member: m, assumed: assumed}
			var kept []arm
			for _, a := range m.arms {
				if v := t.try(a.domain, false, a.results); v.safe {
					kept = append(kept, arm{domain: a.domain, results: v.proved})
				}
			}
			if !slices.Equal(kept, m.arms) {
				stable, m.cutShort = false, true
			}
			if m.arms = kept; len(kept) == 0 {
				return t
			}
		}
	}
	return nil
}

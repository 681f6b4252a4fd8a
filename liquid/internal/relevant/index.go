// Package relevant keeps a question about a long function from costing as much
// as the function. Most facts that precede an obligation have no bearing on it,
// and a proof from some of the facts is a proof from all of them.
//
// A fact bears on a goal if a chain of shared variables leads to it. A variable
// that many facts mention, such as a parameter, would join everything, so it
// leads only to the first and last few that mention nothing newer.
package relevant

import (
	"slices"

	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/smt"
)

const (
	// Many is the number of facts from which it pays to choose among them.
	Many = 64
	// rare is the most facts that a variable may be in and still lead to them all.
	rare = 8
	// latest is how many of the newest facts bear on any goal, since they may
	// contradict each other.
	latest = 3
	// maxFacts and maxNodes bound a choice. Past them, a solver that already has
	// all the facts is faster.
	maxFacts, maxNodes = 48, 2000
)

// An Index follows a stack of facts. Its zero value is empty.
type Index struct {
	// Work counts the nodes and variables visited.
	Work int

	facts     []fact
	variables map[string]*variable
}

type fact struct {
	mentions []*variable
	nodes    int
}

// A variable has the positions of the facts that mention it, and of those that
// mention nothing newer.
type variable struct{ in, newestIn []int }

// Len returns the number of facts.
func (x *Index) Len() int { return len(x.facts) }

func (x *Index) read(p *smt.Term) (f fact) {
	if x.variables == nil {
		x.variables = map[string]*variable{}
	}
	logic.Walk(func(*smt.Term) bool { f.nodes++; return true }, p)
	for _, v := range smt.Vars(p) {
		if x.variables[v.Name()] == nil {
			x.variables[v.Name()] = new(variable)
		}
		f.mentions = append(f.mentions, x.variables[v.Name()])
	}
	x.Work += f.nodes
	return f
}

// Push adds a fact.
func (x *Index) Push(p *smt.Term) {
	f, at, newest := x.read(p), len(x.facts), 0
	for _, v := range f.mentions {
		v.in = append(v.in, at)
		newest = max(newest, v.in[0])
	}
	for _, v := range f.mentions {
		if v.in[0] == newest {
			v.newestIn = append(v.newestIn, at)
		}
	}
	x.facts = append(x.facts, f)
}

// Truncate keeps at most the n oldest facts.
func (x *Index) Truncate(n int) {
	for at := len(x.facts) - 1; at >= n; at-- {
		for _, v := range x.facts[at].mentions {
			v.in = v.in[:len(v.in)-1]
			if last := len(v.newestIn) - 1; last >= 0 && v.newestIn[last] == at {
				v.newestIn = v.newestIn[:last]
			}
		}
		x.facts = x.facts[:at]
	}
}

// Choose returns the positions, in order, of the facts that bear on the goal and
// on the newest facts. It returns nil if there are too many.
func (x *Index) Choose(goal *smt.Term) []int {
	var chosen []int
	queue, nodes := []fact{x.read(goal)}, 0
	choose := func(at int) {
		if !slices.Contains(chosen, at) {
			chosen, queue = append(chosen, at), append(queue, x.facts[at])
		}
	}
	for at := max(0, len(x.facts)-latest); at < len(x.facts); at++ {
		choose(at)
	}
	for i := 0; i < len(queue); i++ {
		if nodes += queue[i].nodes; nodes > maxNodes {
			return nil
		}
		for _, v := range queue[i].mentions {
			leads := v.in
			if len(leads) > rare {
				leads = v.newestIn
			}
			if len(leads) > rare {
				leads = slices.Concat(leads[:rare/2], leads[len(leads)-rare/2:])
			}
			x.Work++
			for _, at := range leads {
				if choose(at); len(chosen) > maxFacts {
					return nil
				}
			}
		}
	}
	slices.Sort(chosen)
	return chosen
}

package horn

// Slicing. An unknown is live if a query depends on it. A parameter matters if
// the value that it stands for reaches a test or a query, which is reachability
// in a graph whose nodes are the names of variables and parameters.

import (
	"slices"

	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/relevant"
	"github.com/meettypes/meet/smt"
)

// A Chooser cuts long bodies down to the facts that bear on their heads, so that
// the independent parts of a long function are solved apart. A solution of the
// shorter clauses is one of the whole.
type Chooser struct {
	stack []*Facts
	depth map[*Facts]int // of those on the stack, from 1
	index relevant.Index // of the stack's first facts
}

// Body returns the facts of c, oldest first. They are good until the next call.
func (ch *Chooser) Body(c Clause, all bool) []*Facts {
	if !Long(c.Body) { // the stack is kept for the next long one
		return list(c.Body)
	}
	if ch.depth == nil {
		ch.depth = map[*Facts]int{}
	}
	var newer []*Facts
	shared := c.Body
	for ; shared != nil && ch.depth[shared] == 0; shared = shared.Older {
		newer = append(newer, shared)
	}
	kept := ch.depth[shared]
	for _, f := range ch.stack[kept:] {
		delete(ch.depth, f)
	}
	ch.stack = ch.stack[:kept]
	ch.index.Truncate(kept)
	for _, f := range slices.Backward(newer) {
		ch.stack = append(ch.stack, f)
		ch.depth[f] = len(ch.stack)
	}
	if all {
		return ch.stack
	}
	for _, f := range ch.stack[ch.index.Len():] {
		ch.index.Push(f.Formula)
	}
	var chosen []*Facts
	for _, at := range ch.index.Choose(c.Head) {
		chosen = append(chosen, ch.stack[at])
	}
	if chosen == nil {
		return ch.stack
	}
	return chosen
}

func (s *solver) slice() {
	edges, matters := map[string][]string{}, map[string]bool{}
	var reached []string
	reach := func(name string) {
		if !matters[name] {
			matters[name], reached = true, append(reached, name)
		}
	}
	link := func(o occurrence, inBody bool) {
		s.Charge(len(o.args))
		for i, arg := range o.args {
			param := o.Params[i].Name()
			for _, v := range smt.Vars(arg) {
				edges[param] = append(edges[param], v.Name())
				if i < o.Ghosts || inBody && i >= len(o.args)-o.Own {
					edges[v.Name()] = append(edges[v.Name()], param)
				}
			}
		}
	}
	var todo []*clause
	constrain := func(formula *smt.Term) {
		logic.Walk(func(t *smt.Term) bool {
			o := s.occurrence(t)
			switch s.Work++; {
			case o.unknown != nil:
				if link(o, true); !o.live {
					o.live, todo = true, append(todo, o.clauses...)
				}
			case t.Op() == smt.OpVar:
				reach(t.Name())
			}
			return o.unknown == nil
		}, formula)
	}
	for _, c := range s.clauses {
		if c.head.unknown == nil {
			todo = append(todo, c)
		}
	}
	for _, u := range s.order {
		if u.Wanted {
			u.live, todo = true, append(todo, u.clauses...)
			for _, p := range u.Params {
				reach(p.Name())
			}
		}
	}
	seen := map[*fact]bool{}
	for len(todo) > 0 {
		c := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if c.head.unknown == nil {
			constrain(c.Head)
		} else {
			link(c.head, false)
		}
		for _, f := range c.body {
			if !seen[f] {
				seen[f] = true
				constrain(f.Formula)
			}
		}
	}
	for i := 0; i < len(reached); i++ {
		for _, name := range edges[reached[i]] {
			reach(name)
		}
	}
	for _, u := range s.order {
		for i, p := range u.Params {
			if s.AllParams || matters[p.Name()] {
				u.dims = append(u.dims, i)
			}
		}
		u.space.Dim = len(u.dims)
		u.candidates = u.Candidates
	}
}

package horn

// Slicing. An unknown is live if a query depends on it. A parameter matters if
// the value that it stands for reaches a test or a query, which is reachability
// in a graph whose nodes are the names of variables and parameters.

import (
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/smt"
)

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

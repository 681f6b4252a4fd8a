// The choices of an expansion, none of which can make it unsound: which names are
// wide, and which member each use takes.

package expand

import "github.com/meettypes/meet/internal/core"

type names = map[*core.Binder]bool

// A plan has the choices that the search has made.
type plan struct {
	// Wide has the names that are copied for each use, and Relaxed those whose uses
	// become holes.
	Wide, Relaxed names
	// merged has the member for each use of a wide parameter, if some share one.
	merged map[*core.Binder][]int
	// widths has those of the wide parameters of recursive functions, which are
	// needed before their uses are counted.
	widths map[*core.Binder]int
	// picks has the members that uses take where a written type fixes them, in order.
	picks map[*core.Decl][]int
}

// A guide follows a plan through one expansion, and notes what the search needs.
type guide struct {
	*plan
	decl   *core.Decl
	picked int // in decl
	// open has the number of options of the first pick that each declaration lacks.
	open    map[*core.Decl]int
	picking bool

	candidates []*core.Binder // the names that it may help to widen, perhaps repeated
	bundles    map[*core.Binder][]*core.Binder
	// shared has the wide parameters of the recursive functions being expanded.
	shared map[*core.Binder]*table
	needed map[*core.Binder]int // by the tables' first parameters
	// unsettled is set if the width of such a parameter was not what it needed.
	unsettled bool
}

// A table numbers the members of the parameters that a recursive group may pass
// round: the n-th wide one of each function.
type table struct {
	first   *core.Binder
	group   names
	uses    int
	passing int // the copy of a recursive call's argument that is being made, or -1
}

// pick returns one of n options, or -1 if the plan does not say which.
func (g *guide) pick(n int) int {
	if n == 1 {
		return 0
	}
	g.picking = true
	g.picked++
	if picks := g.picks[g.decl]; g.picked <= len(picks) && picks[g.picked-1] < n {
		return picks[g.picked-1]
	}
	if g.open[g.decl] == 0 {
		g.open[g.decl] = n
	}
	return -1
}

// counted is the meaning of a name that stands for itself, and that is a candidate
// once it has enough uses.
func (g *guide) counted(b *core.Binder, w widths, enough int) meaning {
	return func(*core.Var) (*core.Binder, widths) {
		if enough--; enough == 0 && !g.Wide[b] {
			g.candidates = append(g.candidates, b)
		}
		return b, w
	}
}

// members returns a function that gives the member for the next use of a parameter.
// Its width is fixed, unless that is 1.
func (g *guide) members(b *core.Binder, width int) func() int {
	t := g.shared[b]
	if t == nil && width > 1 {
		return func() int { return g.pick(width) }
	}
	if t == nil {
		t, width = &table{first: b, passing: -1}, 0
	}
	if g.merged[t.first] != nil {
		g.candidates = append(g.candidates, t.first)
	}
	return func() int {
		member := t.passing
		if member < 0 {
			if member = t.uses; member < len(g.merged[t.first]) {
				member = g.merged[t.first][member]
			}
			t.uses++
			g.needed[t.first] = max(g.needed[t.first], member+1)
		}
		if width > 0 {
			return min(member, width-1)
		}
		return member
	}
}

// planned returns the width of a recursive function's parameter.
func (g *guide) planned(b *core.Binder) int {
	if t := g.shared[b]; t != nil {
		return max(g.widths[t.first], 1)
	}
	return 1
}

// recursing gives tables to the wide parameters of a group, until done is called.
func (g *guide) recursing(bindings []*core.Binding) (done func()) {
	var tables []*table
	var params []*core.Binder
	group := names{}
	for _, b := range bindings {
		group[named(b)] = true
		functions, _ := spine(b.Value)
		n := 0
		for _, f := range functions {
			name, _ := core.Plain(f.Cases[0].Pattern)
			if !g.Wide[name] {
				continue
			}
			if n == len(tables) {
				tables = append(tables, &table{first: name, group: group, passing: -1})
			}
			g.shared[name], params = tables[n], append(params, name)
			n++
		}
	}
	return func() {
		for _, t := range tables {
			if g.widths[t.first] != g.needed[t.first] {
				g.widths[t.first], g.unsettled = g.needed[t.first], true
			}
		}
		for _, name := range params {
			delete(g.shared, name)
		}
	}
}

// copying says that the i-th copy of an argument is being made, until done is
// called. In a recursive call, that copy takes the i-th members.
func (g *guide) copying(app *core.App, i int) (done func()) {
	head := app.Func
	for inner, ok := head.(*core.App); ok; inner, ok = head.(*core.App) {
		head = inner.Func
	}
	before := map[*table]int{}
	for _, t := range g.shared {
		_, seen := before[t]
		if v, ok := head.(*core.Var); ok && t.group[v.Binder] && !seen {
			before[t], t.passing = t.passing, i
		}
	}
	return func() {
		for t, passing := range before {
			t.passing = passing
		}
	}
}

// The search for a plan. It starts with no name wide, and mends each declaration
// that has no shapes, looking only at those that it depends on. To find the names at
// fault it makes holes of the uses of all that could be widened, and puts back as
// many as ML allows. It widens the rest, and goes on until no hole is needed. So an
// expansion grows only where it must, and a plain mistake ends the search early.

package expand

import (
	"maps"
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// An Expansion is a program that has shapes, in place of one that has none.
type Expansion struct {
	Program *core.Program
	Info    *shape.Info

	written int // the number of binders that the program has as written
	stated  map[*core.Binder][]*core.Annotation
}

// TypeOf returns the type of a top-level name, given its type in the expansion. It
// is nil for a copy, which the program as written does not have.
func (e *Expansion) TypeOf(b *core.Binder, t types.Type) types.Type {
	switch written := e.stated[b]; {
	case int(b.ID) >= e.written:
		return nil
	case written != nil:
		return refine.Readable(refine.Written(written))
	}
	return Fold(t)
}

type searcher struct {
	source
	plan
	config  shape.Config
	index   map[*core.Decl]int
	defines map[*core.Binder]*core.Decl
	last    *guide // of the latest expansion
}

// Program returns an expansion of p, or nil if it finds none. It aborts b if that
// runs out. The binders of p keep their IDs, but are changed, so p is of no more use.
func Program(b *budget.Budget, p *core.Program) (e *Expansion) {
	s := &searcher{
		source: source{
			Budget: b, program: p, stateful: stateful(p), binders: p.Binders, ops: map[int]*core.Op{}, holeOp: core.HoleOp(0),
			varied: map[*core.Binder][]variant{}, stated: map[*core.Binder][]*core.Annotation{},
		},
		plan:  plan{Wide: names{}, merged: map[*core.Binder][]int{}, widths: map[*core.Binder]int{}, picks: map[*core.Decl][]int{}},
		index: map[*core.Decl]int{}, defines: map[*core.Binder]*core.Decl{},
	}
	s.config = shape.Config{Limits: b.Limits, Detailed: true, Predicates: true, Matches: true, Pure: !s.stateful}
	if err := b.Try(func() { e = s.search() }); err != nil && err.Kind == term.LimitError {
		budget.Abort(err)
	}
	return e
}

func (s *searcher) search() *Expansion {
	s.prepare()
	// Mending one declaration may break another, and so on in a circle.
	const mostMends = 4
	for mends := map[*core.Decl]int{}; ; {
		out, faults := s.check(s.program.Decls)
		if len(faults) == 0 {
			info, err := s.config.Check(s.Context(), out)
			if err != nil {
				budget.Abort(term.Errors(err)[0])
			}
			return &Expansion{Program: out, Info: info, written: s.program.Binders, stated: s.stated}
		}
		for _, d := range faults {
			if mends[d]++; mends[d] > mostMends || !s.mend(s.slice(d)) {
				return nil
			}
		}
	}
}

// prepare indexes the program, and gives each name its variants.
func (s *searcher) prepare() {
	for i, d := range s.program.Decls {
		s.index[d] = i
		for b := range d.Names() {
			s.defines[b] = d
		}
		if d.Library {
			continue
		}
		for b := range d.Names() {
			s.vary(b)
		}
		mentions(d, s.vary)
	}
}

// slice returns d after the declarations that it depends on.
func (s *searcher) slice(d *core.Decl) []*core.Decl {
	decls, seen := []*core.Decl{d}, map[*core.Decl]bool{d: true, nil: true}
	for i := 0; i < len(decls); i++ {
		mentions(decls[i], func(b *core.Binder) {
			if other := s.defines[b]; !seen[other] {
				decls, seen[other] = append(decls, other), true
			}
		})
	}
	slices.SortFunc(decls, func(a, b *core.Decl) int { return s.index[a] - s.index[b] })
	return decls
}

// expand returns the expansion of some declarations, and the one that each comes from.
func (s *searcher) expand(decls []*core.Decl) (*core.Program, map[*core.Decl]*core.Decl) {
	const mostRounds = 4
	for round := 1; ; round++ {
		out, origins := *s.program, map[*core.Decl]*core.Decl{}
		out.Decls, out.Binders = nil, s.binders
		s.last = &guide{
			plan: &s.plan, open: map[*core.Decl]int{}, bundles: map[*core.Binder][]*core.Binder{},
			shared: map[*core.Binder]*table{}, needed: map[*core.Binder]int{},
		}
		x := &expander{source: &s.source, guide: s.last, out: &out, meanings: map[*core.Binder]meaning{}}
		for _, d := range decls {
			x.decl, x.picked = d, 0
			for _, expanded := range x.declaration(d) {
				out.Decls, origins[expanded] = append(out.Decls, expanded), d
			}
		}
		if !x.unsettled || round == mostRounds {
			return &out, origins
		}
	}
}

// check returns the expansion of some declarations, and those that have no shapes
// in it or that lack a pick.
func (s *searcher) check(decls []*core.Decl) (out *core.Program, faults []*core.Decl) {
	out, origins := s.expand(decls)
	faulty := map[*core.Decl]bool{}
	for d := range s.config.Faults(s.Budget, out) {
		faulty[origins[d]] = true
	}
	return out, slices.DeleteFunc(slices.Clone(decls), func(d *core.Decl) bool { return !faulty[d] && s.last.open[d] == 0 })
}

// fits reports whether some declarations have shapes, with holes for missing picks.
func (s *searcher) fits(decls []*core.Decl) bool {
	out, _ := s.expand(decls)
	for range s.config.Faults(s.Budget, out) {
		return false
	}
	return true
}

// typable reports whether some declarations have shapes under some picks, and keeps those.
func (s *searcher) typable(decls []*core.Decl) bool {
	if fits := s.fits(decls); !s.last.picking || fits && len(s.last.open) == 0 {
		return fits
	}
	for _, d := range decls {
		delete(s.picks, d)
	}
	return s.pickAll(decls)
}

func (s *searcher) pickAll(decls []*core.Decl) bool {
	s.Enter()
	defer s.Leave()
	if !s.fits(decls) {
		return false
	}
	i := slices.IndexFunc(decls, func(d *core.Decl) bool { return s.last.open[d] > 0 })
	if i < 0 {
		return true
	}
	d, made := decls[i], s.picks[decls[i]]
	options := s.last.open[d]
	for option := range options {
		// Copies of an argument mostly take the members in turn.
		s.picks[d] = append(slices.Clip(made), (len(made)+option)%options)
		if s.pickAll(decls) {
			return true
		}
	}
	s.picks[d] = made
	return false
}

// mend widens names until some declarations have shapes, and reports whether they do.
func (s *searcher) mend(decls []*core.Decl) bool {
	var added []*core.Binder
	for !s.typable(decls) {
		relaxed := func(some []*core.Binder) bool {
			s.Relaxed = setOf(some)
			defer clear(s.Relaxed)
			return s.typable(decls)
		}
		candidates := slices.SortedFunc(maps.Keys(setOf(s.last.candidates)), func(a, b *core.Binder) int { return int(b.ID - a.ID) })
		if len(candidates) == 0 || !relaxed(candidates) {
			return false
		}
		for _, b := range fewest(candidates, relaxed) {
			if !s.Wide[b] {
				s.Wide[b], added = true, append(added, b)
			}
			delete(s.merged, b)
		}
	}
	wide := func(some []*core.Binder) bool {
		for _, b := range added {
			s.Wide[b] = slices.Contains(some, b)
		}
		return s.typable(decls)
	}
	wide(fewest(added, wide))
	s.merge(decls)
	return true
}

func setOf(binders []*core.Binder) names {
	set := names{}
	for _, b := range binders {
		set[b] = true
	}
	return set
}

// fewest drops from all, which are enough, as many as it can, the first ones first.
func fewest(all []*core.Binder, enough func([]*core.Binder) bool) (kept []*core.Binder) {
	var drop func(from, to int)
	drop = func(from, to int) {
		switch middle := (from + to) / 2; {
		case from == to || to-from < len(all) && enough(slices.Concat(kept, all[to:])):
		case to-from == 1:
			kept = append(kept, all[from])
		default:
			drop(from, middle)
			drop(middle, to)
		}
	}
	drop(0, len(all))
	return kept
}

// merge makes one member of those that have one shape, a parameter at a time, since
// that changes how often its arguments are copied.
func (s *searcher) merge(decls []*core.Decl) {
	for tried := (names{}); ; {
		out, _ := s.expand(decls)
		if !slices.ContainsFunc(slices.Collect(maps.Keys(s.last.needed)), func(b *core.Binder) bool { return !tried[b] && s.merged[b] == nil }) {
			return
		}
		info, _ := s.config.Check(s.Context(), out)
		if info == nil {
			return
		}
		s.Spend(out.Nodes)
		for _, b := range slices.SortedFunc(maps.Keys(s.last.needed), func(a, b *core.Binder) int { return int(a.ID - b.ID) }) {
			if tried[b] || s.merged[b] != nil {
				continue
			}
			tried[b] = true
			members := s.last.bundles[b]
			if classes, n := s.classes(members, info); n < len(members) {
				if s.merged[b] = classes; !s.typable(decls) {
					delete(s.merged, b)
					s.typable(decls)
				}
				break
			}
		}
	}
}

// classes numbers the n distinct shapes of some names.
func (s *searcher) classes(members []*core.Binder, info *shape.Info) (classes []int, n int) {
	var distinct []types.Type
	for _, m := range members {
		s.Spend(len(distinct))
		shape := info.TypeOfBinder(m)
		class := slices.IndexFunc(distinct, func(t types.Type) bool { return types.Equal(t, shape) })
		if class < 0 {
			class, distinct = len(distinct), append(distinct, shape)
		}
		classes = append(classes, class)
	}
	return classes, len(distinct)
}

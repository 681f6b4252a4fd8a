package arms

// Functions that raise on purpose. Where no arm without an exception takes all
// arguments, the search is made again for arms that may raise what the body does.
// A false assertion, a zero divisor and the like stay failures.

import (
	"slices"

	"github.com/meettypes/meet/liquid/internal/fresh"
	"github.com/meettypes/meet/liquid/internal/kernel"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/types"
)

// addRaising gives the members arms that raise, and reports whether it could. They
// come after the arms that the members have, if found is set, and else instead.
func (d *declaration) addRaising(work int, found bool) bool {
	if d.Program.Builtin("exn") == nil || !d.functions() {
		return false
	}
	var raises []refine.Raise
	if d.Within(work, func() { raises = d.purposes(found) }) != nil || len(raises) == 0 {
		return false
	}
	plain := make([]member, len(d.members))
	for i, m := range d.members {
		plain[i] = *m
	}
	search := func(early bool) bool {
		for _, m := range d.members {
			m.raises, m.arguments, m.raising, m.arms, m.cutShort = raises, m.parameters(early), true, nil, m.Partial
		}
		return d.trying(work, func() { d.plainest = true }, func() bool { return d.findArms(work/2) == nil && !d.unsearched })
	}
	worksEarly := slices.ContainsFunc(d.members, func(m *member) bool { return m.parameters(true) != m.parameters(false) })
	raising := search(false) || worksEarly && search(true)
	// An arm that avoids the exception only for special elements or functions is no use.
	keep := found && (!raising || len(raises) > 0 && raises[0].Exception != "" && !slices.ContainsFunc(plain, func(m member) bool {
		return slices.ContainsFunc(m.arms, func(a arm) bool { return m.plain(a.domain) != a.domain })
	}))
	for i, m := range d.members {
		var arms []arm
		if keep {
			arms = plain[i].arms
		}
		t, known := &trial{declaration: d, member: m}, arms
		for _, a := range m.arms {
			covers := func(b arm) bool { return b.domain.within(t.closure(a.domain, true)) }
			if a.raises = true; raising && (d.recursive && len(d.members) > 1 || !slices.ContainsFunc(known, covers)) {
				arms = append(slices.Clip(arms), a)
			}
		}
		m.arms, m.raising, m.cutShort = arms, false, plain[i].cutShort || raising && m.cutShort
	}
	return raising
}

// purposes returns the exceptions that the declaration raises on purpose and does not
// catch. If it has arms, those of the library count only as preconditions.
func (d *declaration) purposes(found bool) (raises []refine.Raise) {
	var assumed []*refine.Scheme
	if d.recursive {
		assumed = d.hypothesis((*member).strongest)
	}
	var names []string
	own := !found
	for _, m := range d.members {
		t := &trial{declaration: d, member: m, assumed: assumed}
		w, solved := t.solve("", "")
		for _, q := range w.Queries {
			if q.Kind != kernel.Unreachable && q.Kind != kernel.Returns {
				continue
			}
			if never, _ := d.Session.ProveUnder(solved.Facts(q.Body), solved.Formula(q.Head)); never {
				continue
			}
			if own = own || !q.InLibrary; q.Exception == nil {
				exn := d.g.Unrefined(&types.Con{Name: types.TupleName, Args: []types.Type{d.Program.Builtin("exn").Type()}}, "")
				return []refine.Raise{{Type: exn}}
			}
			names = append(names, q.Exception.Name)
		}
	}
	slices.Sort(names)
	for _, name := range slices.Compact(names) {
		if own {
			raises = append(raises, d.g.Raise(name))
		}
	}
	return raises
}

// parameters returns how many arguments the member takes before it may raise: all
// that it can, or if early is set, only those that its code names at the start.
func (m *member) parameters(early bool) (n int) {
	v, code := m.Fill(nil).Value, m.Code
	for f, ok := v.(*refine.Fun); ok; f, ok = f.Arms[0].Result.Value.(*refine.Fun) {
		if early && n > 0 && kernel.Function(code) == nil {
			break
		}
		_, code = fresh.Parameter(code)
		n++
	}
	return n
}

// mayRaise gives the member's exceptions to the i-th arm of a type that is new.
func (m *member) mayRaise(t refine.Type, i int) {
	a := &t.Value.(*refine.Fun).Arms[i]
	for range m.arguments - 1 {
		a = &a.Result.Value.(*refine.Fun).Arms[0]
	}
	a.Raises = m.raises
}

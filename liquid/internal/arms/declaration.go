package arms

// Typing one declaration. The search is first made as cheaply as it can be, and only
// if that leaves a name without an arm is it made again, in finer and finer ways.

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/typevar"
	"github.com/meettypes/meet/liquid/internal/fresh"
	"github.com/meettypes/meet/liquid/internal/generate"
	"github.com/meettypes/meet/liquid/internal/horn"
	"github.com/meettypes/meet/liquid/internal/kernel"
	"github.com/meettypes/meet/liquid/internal/prove"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

func (d *declaration) infer() []Typed {
	if len(d.decl.Bindings) == 0 || d.decl.Library {
		d.accept(&prove.Attempt{Parts: d.declare(nil, nil, nil)})
		return nil
	}
	d.prepare()
	// What must hold whatever the types are is checked first, and has the plainest message.
	if len(d.members) > 0 && !d.functions() || len(d.members) < len(d.names) && !d.recursive {
		if a := d.derive(nil); len(a.Failures) > 0 {
			d.reject(nil, a.Failures)
		}
	}
	work := d.share(givenShare)
	if d.own {
		work = d.share(ownShare)
	}
	d.fixRows(work)
	if d.Paper && d.functions() {
		if m, failures := d.paperArms(); m != nil {
			d.reject(m, failures)
		}
	} else {
		d.searchArms(work)
	}
	a := d.derive(d.current())
	if len(a.Failures) > 0 && d.unsearched {
		d.reject(d.members[0], nil)
	}
	if len(a.Failures) > 0 && len(d.members) > 0 { // the unknowns inside came out weaker than in the trials
		for _, m := range d.members {
			weakest := m.arms[0]
			if last := m.arms[len(m.arms)-1]; last.raises {
				weakest = last
			}
			m.arms, m.cutShort = []arm{{domain: weakest.domain, raises: weakest.raises}}, true
		}
		a = d.derive(d.current())
	}
	if len(a.Failures) > 0 {
		d.reject(nil, a.Failures)
	}
	typed := d.types()
	d.accept(a)
	return typed
}

// prepare makes a member of each name that has no signature.
func (d *declaration) prepare() {
	rigid := types.Substitution{}
	d.members, d.quantified = nil, nil
	outer := refine.Lookup(d.globals.Lookup)
	for _, f := range d.callees {
		outer = outer.WithCallee(f)
	}
	for i, name := range d.names {
		if d.decl.Rec && name.Code != nil {
			core.Inspect(name.Code, func(t core.Term) bool {
				v, ok := t.(*core.Var)
				d.recursive = d.recursive || ok && slices.ContainsFunc(d.names, func(n kernel.Name) bool { return n.Binder == v.Binder })
				return !d.recursive
			})
		}
		if len(name.Signatures()) > 0 {
			continue
		}
		m := &member{Name: name, index: i, slotOf: map[string]int{}, implied: map[[2]set]set{}}
		shape := d.Info.TypeOf(name.Node)
		for _, v := range types.FreeVars(shape) {
			if opaque := d.g.Weak()[v]; opaque != nil {
				d.showWeak(*opaque.(*types.Var), len(rigid))
				rigid[v] = opaque
				continue
			}
			if rigid[v] == nil {
				rigid[v], d.quantified = &types.Var{Name: d.g.Name(typevar.Name(len(rigid)))}, append(d.quantified, v.Name)
			}
			m.vars = append(m.vars, rigid[v].(*types.Var).Name)
		}
		m.Globals, m.Skeleton = d.globals, fresh.New(d.g.Reader, rigid.Apply(shape), name.Code, outer, d.state)
		if d.rows != nil {
			m.FixRows(d.rows)
		}
		m.cutShort = m.Partial
		filling := make([]*smt.Term, len(m.Slots))
		for j, slot := range m.Slots {
			var params []*smt.Term
			for _, k := range append(slices.Clip(slot.Sees), j) {
				if l, ok := m.Slots[k].Value.(*refine.List); ok && len(d.callees) > 0 {
					params = append(params, l.Key)
				}
				params = append(params, refine.Leaf(m.Slots[k].Value))
			}
			d.g.Budget.Spend(len(params))
			var u *horn.Unknown
			u, filling[j] = d.g.Unknown(params)
			m.unknowns, m.slotOf[u.Name] = append(m.unknowns, u), j
		}
		m.filling = filling
		m.inSlot, d.members = make([]set, len(m.Slots)), append(d.members, m)
	}
}

// showWeak names a variable that is not generalised, the n-th of its declaration.
// Nothing can use a bare expression, so there it looks like any other.
func (d *declaration) showWeak(v types.Var, n int) {
	_, bare := d.decl.Source.(*term.Expression)
	switch {
	case d.shown[v] != nil:
	case bare && !d.Program.UsesState:
		d.shown[v] = &types.Var{Name: typevar.Name(n)}
	default:
		d.weak++
		d.shown[v] = &types.Var{Name: "_weak" + strconv.Itoa(d.weak)}
	}
}

// searchArms gives each member its arms, or rejects the declaration. The types of
// the functions that it calls are short, and may say too little. So if it has no
// arm, or none without a precondition, their code is tried too.
func (d *declaration) searchArms(work int) {
	failed := d.findArms(work)
	again := func() bool {
		d.prepare()
		return d.findArms(work/2) == nil && !d.unsearched
	}
	unfold := func() { d.options.Transparent, d.Unfolds = true, true }
	found := failed == nil
	switch {
	case !d.own:
	case !found:
		found = d.abstracts && d.trying(work, unfold, again) ||
			d.Program.UsesState && d.trying(work, func() { d.options.Elements = true }, again) ||
			d.Program.UsesState && d.trying(work, func() { d.state = true }, again)
	case d.abstracts && d.conditional() && !d.recursive && len(d.members) == 1:
		d.trying(work/2, unfold, d.findTotalArm)
	}
	if !found && d.own && !d.Theory.Idle && !d.recursive && len(d.members) == 1 {
		found = d.trying(d.share(measuredShare), func() { d.measured = true }, func() bool {
			d.members[0].arms = []arm{{}}
			return len(d.derive(d.current()).Failures) == 0
		})
	}
	if !found || d.conditional() {
		found = d.addRaising(work, found) || found
	}
	if !found {
		d.reject(failed.member, failed.failures(""))
	}
}

// trying changes how the declaration is walked, and keeps to that if a search then succeeds.
func (d *declaration) trying(work int, change func(), search func() bool) (found bool) {
	plain := *d
	change()
	d.Within(work, func() { found = search() })
	if !found {
		*d = plain
	}
	return found
}

// functions reports whether all the members are functions.
func (d *declaration) functions() bool {
	return !slices.ContainsFunc(d.members, func(m *member) bool {
		_, ok := m.open().Type.Value.(*refine.Fun)
		return !ok
	})
}

// conditional reports whether some member lacks an arm with no precondition.
func (d *declaration) conditional() bool {
	return slices.ContainsFunc(d.members, func(m *member) bool { return len(m.arms) == 0 || m.arms[0].domain != "" })
}

// findTotalArm gives the one member an arm with no precondition, if it has one.
func (d *declaration) findTotalArm() bool {
	t := &trial{declaration: d, member: d.members[0]}
	v := t.try("", false, t.goals)
	if v.safe {
		arms := []arm{{results: v.proved}}
		t.simplify(&arms)
		t.arms = arms
	}
	return v.safe
}

// finalOptions are tried in turn on the derivation that is to be checked.
var finalOptions = []horn.Options{innerOptions, {Split: horn.SplitAll, Carry: 1, Delay: 4, Congruences: true}}

// derive solves the declaration with the given types for its names.
func (d *declaration) derive(schemes []*refine.Scheme) (a *prove.Attempt) {
	var left []*generate.Context
	walk := func(banned map[*generate.Context]bool) []*generate.Constraints {
		for _, choice := range left {
			banned[choice] = true
		}
		return d.declare(schemes, nil, banned)
	}
	if d.Paper {
		return d.Settle(paperOptions, walk)
	}
	a = d.Settle(finalOptions[0], walk)
	try := func(options horn.Options) {
		d.Within(d.Session.Budget.Limits.SolverWork/givenShare, func() {
			if better := d.Settle(options, walk); len(better.Failures) == 0 {
				a = better
			}
		})
	}
	if len(a.Failures) > 0 && len(a.Solution) > 0 {
		try(finalOptions[1])
	}
	// An arm that passes a function anything weakens the unknowns of its result, so
	// each of the arms that do is also tried without the others.
	chosen := a.Parts[0].Chosen
	for _, label := range labels(chosen) {
		if len(a.Failures) == 0 {
			break
		}
		left = nil
		for _, q := range chosen {
			if q.Choice.Label != label {
				left = append(left, q.Choice)
			}
		}
		try(finalOptions[0])
	}
	left = nil
	plain := d.options
	if len(a.Failures) > 0 && d.own && d.abstracts && !plain.Transparent {
		d.options.Transparent, d.Unfolds = true, true
		try(finalOptions[0])
	}
	if len(a.Failures) > 0 && d.own && d.Program.UsesState && !plain.Elements {
		d.options.Elements = true
		try(finalOptions[0])
	}
	if len(a.Failures) > 0 && d.own && (d.measured || len(d.members) < len(d.names)) { // a signature may apply measures
		a = cmp.Or(d.ClimbMeasured(d.size, func(options generate.Options, banned map[*generate.Context]bool) []*generate.Constraints {
			options.Qualifiers, options.Keys, options.Transparent = d.Qualifiers, true, true
			d.options, d.Unfolds = options, true
			return walk(banned)
		}), a)
	}
	if len(a.Failures) > 0 {
		d.options = plain
	}
	return a
}

// maxAlone is the most arms that are tried alone.
const maxAlone = 8

// labels returns those of the first few arms that the clauses depend on, if there are several.
func labels(chosen []*generate.Query) (all []int) {
	for _, q := range chosen {
		if len(all) < maxAlone && !slices.Contains(all, q.Choice.Label) {
			all = append(all, q.Choice.Label)
		}
	}
	if len(all) == 1 {
		return nil
	}
	return all
}

// The clauses over numbers. Each unknown becomes the conjunction of its packs, and
// each body gets the instances that it calls for. Those say all that is needed of
// congruence, so an application or an equation between keys is then just a variable.

package abstract

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/meettypes/meet/liquid/internal/horn"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
)

// A pack is an unknown over some axes of another.
type pack struct {
	*horn.Unknown
	axes []*smt.Term
}

type abstraction struct {
	*classes
	numeric   horn.System
	packs     map[*horn.Unknown][]pack
	variables logic.Set // the terms that variables stand for
	flat      map[*smt.Term]*smt.Term
}

// Solve is [horn.Solve] for clauses about data.
func (s *Search) Solve(system *horn.System, sight Sight, options horn.Options) horn.Solution {
	cs := classify(s.Session, s.Theory, system)
	s.prepare(cs, sight)
	if len(system.Unknowns) == 0 {
		return horn.Solution{}
	}
	a := cs.abstraction()
	for _, name := range slices.Sorted(maps.Keys(system.Unknowns)) {
		u := system.Unknowns[name]
		a.declare(u, cs.look(sight, u.Params, u.Own, cs.inScope(name)).packs())
	}
	return a.solve(options)
}

func (cs *classes) abstraction() *abstraction {
	return &abstraction{
		classes: cs, numeric: horn.System{Unknowns: map[string]*horn.Unknown{}},
		packs: map[*horn.Unknown][]pack{}, flat: map[*smt.Term]*smt.Term{},
	}
}

func (a *abstraction) declare(u *horn.Unknown, packs [][]axis) {
	for i, axes := range packs {
		p := pack{Unknown: &horn.Unknown{Name: u.Name + "." + strconv.Itoa(i), Wanted: u.Wanted}}
		for _, x := range axes {
			p.axes, p.Params, p.Units = append(p.axes, x.term), append(p.Params, a.variable(x.term)), append(p.Units, x.unit())
			if x.own {
				p.Own++
			}
		}
		p.Ghosts = len(axes) - p.Own // so that slicing keeps whatever an axis is connected to
		p.Candidates = between(axes, p.Params)
		for _, candidate := range u.Candidates {
			if flat := a.flatten(candidate); !slices.ContainsFunc(smt.Vars(flat), func(x *smt.Term) bool { return !slices.ContainsFunc(p.Params, equalTo(x)) }) {
				p.Candidates = append(p.Candidates, flat)
			}
		}
		a.numeric.Unknowns[p.Name], a.packs[u] = p.Unknown, append(a.packs[u], p)
	}
}

func (a *abstraction) solve(options horn.Options) horn.Solution {
	a.translate()
	idle := a.Idle
	a.Idle = true // the clauses have their instances
	defer func() { a.Idle = idle }()
	numeric, solution := horn.Solve(a.session, &a.numeric, options), horn.Solution{}
	for name, u := range a.system.Unknowns {
		var parts []*smt.Term
		for _, p := range a.packs[u] {
			parts = append(parts, numeric[p.Name].Apply(p.axes))
		}
		solution[name] = horn.Definition{Params: u.Params, Body: logic.And(parts...)}
	}
	return solution
}

// spread replaces an unknown by its packs, and returns nil for any other term.
func (a *abstraction) spread(t *smt.Term) *smt.Term {
	u := a.system.Applied(t)
	if u == nil {
		return nil
	}
	var parts []*smt.Term
	for _, p := range a.packs[u] {
		args := make([]*smt.Term, len(p.axes))
		for i, x := range p.axes {
			args[i] = a.Substitute(x, u.Params, t.Args())
		}
		parts = append(parts, smt.Apply(p.Name, smt.BoolSort, args...))
	}
	return logic.And(parts...)
}

// A frame is a fact whose instances the instantiator holds.
type frame struct {
	image *horn.Facts
	mark  int
}

func (a *abstraction) translate() {
	instantiator, spreader := a.NewInstantiator(), &logic.Rewriter{Replace: a.spread}
	extend := func(older *horn.Facts, formula *smt.Term) *horn.Facts {
		for _, instance := range instantiator.Add(formula) {
			older = &horn.Facts{Formula: a.flatten(instance), Older: older, Proved: true}
		}
		a.session.Charge(instantiator.Work)
		instantiator.Work = 0
		return older
	}
	stack, depths := []frame{{}}, map[*horn.Facts]int{}
	var path []*horn.Facts
	for _, c := range a.system.Clauses {
		var newer []*horn.Facts
		shared := c.Body
		for ; shared != nil && depths[shared] == 0; shared = shared.Older {
			newer = append(newer, shared)
		}
		for _, f := range path[depths[shared]:] {
			delete(depths, f)
		}
		stack, path = stack[:depths[shared]+1], path[:depths[shared]]
		instantiator.Undo(stack[len(stack)-1].mark)
		for _, f := range slices.Backward(newer) {
			formula, image := spreader.Rewrite(f.Formula), *f
			image.Formula, image.Older = a.flatten(formula), stack[len(stack)-1].image
			stack, path = append(stack, frame{extend(&image, formula), instantiator.Mark()}), append(path, f)
			depths[f] = len(path)
		}
		heads := []*smt.Term{spreader.Rewrite(c.Head)}
		if a.system.Applied(c.Head) != nil {
			heads = logic.Conjuncts(heads[0])
		}
		for _, head := range heads {
			top := stack[len(stack)-1]
			a.numeric.Clauses = append(a.numeric.Clauses, horn.Clause{Body: extend(top.image, head), Head: a.flatten(head)})
			instantiator.Undo(top.mark)
		}
	}
}

// variable returns the one that stands for a term.
func (a *abstraction) variable(t *smt.Term) *smt.Term {
	if t.Op() == smt.OpVar {
		return t
	}
	i, _ := a.variables.Add(t)
	return smt.Var(refine.ConstantMark+"x"+strconv.Itoa(i), t.Sort())
}

// flatten puts variables in the place of what is not arithmetic.
func (a *abstraction) flatten(t *smt.Term) *smt.Term {
	args := t.Args()
	if len(args) == 0 || a.flat[t] != nil {
		return cmp.Or(a.flat[t], t)
	}
	a.session.Work += 2
	isKey := func(x *smt.Term) bool { return a.of(x).family != nil }
	switch {
	case t.Op() == smt.OpApply && a.numeric.Applied(t) == nil:
		a.flat[t] = a.variable(t)
	case (t.Op() == smt.OpEq || t.Op() == smt.OpNe) && args[0].Sort() == smt.IntSort && slices.ContainsFunc(args, isKey):
		if a.flat[t] = a.variable(smt.Eq(args[0], args[1])); t.Op() == smt.OpNe {
			a.flat[t] = smt.Not(a.flat[t])
		}
	default:
		flat := make([]*smt.Term, len(args))
		for i, arg := range args {
			flat[i] = a.flatten(arg)
		}
		a.flat[t] = t.WithArgs(flat...)
	}
	return a.flat[t]
}

package generate

// Recursive functions. Each call from outside a group gets arms of its own, made
// as the bodies call for them. A parameter starts out static: it keeps the very
// value that the outside call passed, so a function given to a loop is unfolded
// inside the loop, with an arm for each use. It gets a template once some
// recursive call is seen to change it.

import (
	"slices"
	"strconv"

	"github.com/meettypes/meet/liquid/internal/fresh"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A group is the functions of a let rec, or the argument of fix.
type group struct {
	scope *refine.Scope
	names []string
	fns   []term.Term
	nodes []term.Node // the name of each member, or the use of fix
	fix   refine.Value
	typed map[int]refine.Value // members that the others see only by a type
}

// A recursive is a member of a group with the arguments that it has so far.
type recursive struct {
	refine.Code
	group    *group
	member   int
	args     []refine.Value
	under    *hypothesis
	instance *instance
}

// A hypothesis is the arms that the bodies of a group may assume.
type hypothesis struct {
	arms   []refine.RecursiveArm
	index  map[armKey]int
	entry  []refine.Value
	ghosts []*smt.Term
}

type armKey struct {
	member int
	site   term.Node // nil unless each call has its own arm
}

// open returns the code of f, in which the group's names have the arms of under.
func (g *Generator) open(at Site, f *recursive, member int, under *hypothesis) refine.Value {
	self := func(i int) refine.Value {
		switch typed := f.group.typed[i].(type) {
		case nil:
			return &recursive{group: f.group, member: i, under: under, instance: f.instance}
		case *generic:
			here := *typed
			here.instance = f.instance
			return &here
		default:
			return typed
		}
	}
	if f.group.fix != nil {
		return g.apply(at, f.group.fix, self(0))
	}
	scope := f.group.scope
	for i, name := range f.group.names {
		scope = scope.With(name, self(i))
	}
	return g.synthesize(f.group.fns[member], frame{scope, f.instance})
}

// recur applies a member of a group to all its arguments.
func (g *Generator) recur(at Site, f *recursive) refine.Value {
	under := f.under
	if under == nil {
		if depth, nested := g.unrolling[f.group]; !g.recurs(f) || g.unrolled < g.Unroll && (!nested || g.here.branches <= depth+g.Peel) {
			if !nested {
				g.unrolling[f.group] = g.here.branches
				defer delete(g.unrolling, f.group)
			}
			g.unrolled++
			g.step(refine.Step{Rule: refine.RuleUnfold})
			v := g.open(at, f, f.member, nil)
			for _, arg := range f.args {
				v = g.apply(at, v, arg)
			}
			return v
		}
		under = g.fix(at, f)
	}
	index := 0
	if f.under != nil {
		index = g.armFor(at, f, under)
	}
	arm := under.arms[index].Arm
	for i, param := range arm.Params {
		if static, ok := param.(refine.Static); ok && f.args[i] != under.entry[static.Index] {
			g.lessons.marks[varying(f, i)] = true
		}
	}
	g.step(refine.Step{Rule: refine.RuleElim, Indices: []int{index}})
	return g.call(at, []refine.Arm{arm}, f.args)
}

// recurs reports whether f may call a member of its group that has no type.
func (g *Generator) recurs(f *recursive) bool {
	return f.group.fix != nil || slices.ContainsFunc(g.lessons.freeNames(f.group.fns[f.member]), func(name string) bool {
		i := slices.Index(f.group.names, name)
		return i >= 0 && f.group.typed[i] == nil
	})
}

// varying is the mark of a parameter that is not static.
func varying(f *recursive, i int) mark { return mark{f.group.nodes[f.member], "!" + strconv.Itoa(i)} }

// fix is the rule Fix, for the call f from outside its group.
func (g *Generator) fix(at Site, f *recursive) *hypothesis {
	under := &hypothesis{index: map[armKey]int{}, entry: f.args, ghosts: g.ghosts(f)}
	g.armFor(at, f, under)
	step, outer := len(g.out.Steps), g.here
	g.step(refine.Step{Rule: refine.RuleFix})
	// The precondition carries what the body needs of the caller's facts.
	if !g.KeepFacts {
		g.here.facts = nil
	}
	g.here.recent = &recent{value: &recursive{under: under}}
	for i := 0; i < len(under.arms); i++ {
		arm := under.arms[i]
		g.derive(arm.Arm, f.args, at.duty(Inferred), func() refine.Value { return g.open(at, f, arm.Member, under) })
	}
	g.here, g.out.Steps[step].Arms = outer, under.arms
	return under
}

// ghosts returns what the arms for the outside call f may depend on. The first
// value of a parameter that varies is needed only to describe a function, which
// may have been made from it several calls ago.
func (g *Generator) ghosts(f *recursive) []*smt.Term {
	c := &gatherer{Generator: g, most: maxGhosts}
	c.group(f)
	all := g.KeepFacts || len(f.group.fns) > 1
	for i, arg := range f.args {
		all = all || g.lessons.marks[varying(f, i)] && slices.ContainsFunc(refine.Flatten(arg), func(v refine.Value) bool { return arity(v) > 0 })
	}
	var inside func(v refine.Value)
	inside = func(v refine.Value) { c.inside(v, inside) }
	for i, arg := range f.args {
		if c.visits = 0; all || !g.lessons.marks[varying(f, i)] {
			c.value(arg)
		} else {
			inside(arg)
		}
	}
	return c.Terms
}

// armFor returns the index of the arm for the call f, which it makes if need be.
func (g *Generator) armFor(at Site, f *recursive, under *hypothesis) int {
	key := armKey{member: f.member}
	if g.PerSite {
		key.site = at.Node
	}
	if i, ok := under.index[key]; ok {
		return i
	}
	node := f.group.nodes[f.member]
	shape := g.shapeOf(node, f.instance)
	var code term.Term
	if f.group.fix == nil {
		code = f.group.fns[f.member]
	} else {
		shape = shape.(*types.Arrow).Result
	}
	shapes, names, statics := make([]types.Type, len(f.args)), make([]term.Pattern, len(f.args)), make([]int, len(f.args))
	for i, arg := range f.args {
		arrow, ok := shape.(*types.Arrow)
		g.expect(ok)
		if statics[i] = slices.Index(under.entry, arg); i < len(under.entry) && under.entry[i] == arg {
			statics[i] = i
		}
		if statics[i] < 0 || g.lessons.marks[varying(f, i)] {
			shapes[i] = arrow.Domain
		}
		names[i], code = fresh.Parameter(code)
		shape = arrow.Result
	}
	m := mold{Generator: g, node: node, ghosts: under.ghosts}
	params, pre, bound := m.bind(shapes, names, nil, nil, "")
	for i := range params {
		if shapes[i] == nil {
			params[i] = refine.Static{Index: statics[i]}
		}
	}
	arm := refine.Arm{Params: params, Pre: pre, Result: m.template(shape, code, bound, ">"), Label: len(under.arms)}
	under.index[key], under.arms = len(under.arms), append(under.arms, refine.RecursiveArm{Member: f.member, Arm: arm})
	g.out.Arms = append(g.out.Arms, g.named(f, arm, names))
	return under.index[key]
}

// named describes the arm for the call f. A static scalar gets its singleton type.
func (g *Generator) named(f *recursive, arm refine.Arm, names []term.Pattern) NamedArm {
	described := NamedArm{Name: "fix", Span: f.group.nodes[f.member].Location()}
	if f.group.fix == nil {
		described.Name = f.group.names[f.member]
	}
	var params []refine.Value
	for i, param := range arm.Params {
		if _, static := param.(refine.Static); static {
			b, ok := f.args[i].(*refine.Base)
			if !ok {
				fixed := Static{Name: fresh.Name(names[i])}
				if c, ok := f.args[i].(*closure); ok {
					fixed.Code = c.fn
				} else if p, ok := f.args[i].(*primitive); ok && len(p.args) == 0 {
					fixed.Code = &term.Var{Name: p.name}
				}
				described.Statics = append(described.Statics, fixed)
				continue
			}
			if param = b; !b.Is(refine.UnitName) {
				binder := g.Binder(fresh.Name(names[i]), b.Term.Sort())
				param, arm.Pre = &refine.Base{Name: b.Name, Variable: b.Variable, Args: b.Args, Term: binder}, logic.And(smt.Eq(binder, b.Term), arm.Pre)
			}
		}
		params = append(params, param)
	}
	if arm.Params = params; len(params) == 0 {
		arm.Params = []refine.Value{refine.Unit()}
	}
	described.Type = refine.Plain(&refine.Fun{Arms: []refine.Arm{arm}})
	return described
}

package generate

// Recursive functions. Each call from outside a group gets arms of its own, made
// as the bodies call for them. A parameter starts out static: it keeps the very
// value that the outside call passed, so a function given to a loop is unfolded
// inside the loop, with an arm for each use. It gets a template once some
// recursive call is seen to change it. So does a location once it is seen to be
// written, and an exception once a handler is seen to wait for it.

import (
	"slices"
	"strconv"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/fresh"
	"github.com/meettypes/meet/liquid/internal/kernel"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/measure"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A loop is a hypothesis whose arms are being derived.
type loop struct {
	*kernel.Hypothesis
	outer  *loop
	call   *Context
	born   int // the number of locations before it
	index  map[armKey]int
	ghosts []*smt.Term
	// handlers are those around its calls, and raised has what nothing in its bodies catches.
	handlers []*kernel.Handler
	raised   []raised
}

type armKey struct {
	member int
	site   term.Node // nil unless each call has its own arm
}

// A raised is an exception, which may not be known, with the calls of loops that it leaves.
type raised struct {
	exception *refine.Constructor
	leaves    []*Context
}

// of returns the loop, among l and those around it, that has a hypothesis. It is
// empty if that has been derived.
func (l *loop) of(under *kernel.Hypothesis) *loop {
	for ; l != nil; l = l.outer {
		if l.Hypothesis == under {
			return l
		}
	}
	return &loop{}
}

func (g guide) Recur(at kernel.Site, f *kernel.Recursive) (*kernel.Hypothesis, func()) {
	depth, nested := g.unrolling[f.Group]
	if !g.recurs(f) || g.unrolled < g.Unroll && (!nested || g.Here.Branches <= depth+g.Peel) {
		g.unrolled++
		g.step(refine.Step{Rule: refine.RuleUnfold})
		if nested {
			return nil, func() {}
		}
		g.unrolling[f.Group] = g.Here.Branches
		return nil, func() { delete(g.unrolling, f.Group) }
	}
	l := &loop{
		Hypothesis: &kernel.Hypothesis{Entry: f.Args}, outer: g.loops, call: g.context(at, kernel.Calling, -1),
		born: g.Locations(), index: map[armKey]int{}, handlers: []*kernel.Handler{g.Handler},
	}
	for _, n := range g.lessons.notes[l.call] {
		for _, name := range g.sites[n.written] {
			if location := g.Location(name); location != nil && g.Holds(location) != nil {
				l.Written = append(l.Written, name)
			}
		}
	}
	l.ghosts, g.loops = g.ghosts(f, l.Written), l
	g.armFor(at, f, l)
	step := len(g.out.Steps)
	g.step(refine.Step{Rule: refine.RuleFix, Names: l.Written})
	// The precondition carries what the body needs of the caller's facts.
	if !g.KeepFacts {
		g.Here.Facts = nil
	}
	g.Here.Recent = &kernel.Recent{Value: &kernel.Recursive{Under: l.Hypothesis}}
	return l.Hypothesis, func() {
		g.out.Steps[step].Arms, g.loops = l.Arms, l.outer
		g.passOn(l)
	}
}

// Measure equates the result of a function that builds data only if a predicate
// applies it, or the options ask for that.
func (g guide) Measure(function *measure.Function) refine.Rule {
	step := refine.Step{Rule: refine.RuleEquate}
	switch {
	case function.Scalar && !function.Refined && g.Keys && !g.Equate:
		step.Rule = refine.RuleMeasure
	case !function.Scalar && !function.Mentioned && !g.Equate:
		step.Rule = refine.RuleOpaque
	}
	return g.step(step).Rule
}

func (g guide) Arm(at kernel.Site, f *kernel.Recursive, under *kernel.Hypothesis) int {
	index := 0
	if f.Under != nil {
		l := g.loops.of(under)
		g.expect(l.Hypothesis != nil)
		index, l.handlers = g.armFor(at, f, l), append(l.handlers, g.Handler)
	}
	g.step(refine.Step{Rule: refine.RuleElim, Indices: []int{index}})
	return index
}

// uncaught notes that an exception leaves the bodies of the innermost loop, or a
// function that has a template. That may raise it if any handler may catch it.
func (g *Generator) uncaught(exception *refine.Constructor) {
	if arm := g.Handler.Arm(); arm.Pre != nil && g.isUnknown(arm.Pre) && g.unknowns[arm.Pre.Name()].arm.path != "" {
		g.survey()
		template, name := g.unknowns[arm.Pre.Name()].arm, nameOf(exception)
		raises := mark{template.node, template.path + "!" + name}
		if !g.lessons.marks[raises] && kernel.MayCatch(g.lessons.handlers, exception) {
			g.lessons.marks[raises], g.lessons.raises[template] = true, append(g.lessons.raises[template], name)
		}
		return
	}
	if l := g.loops; l != nil && !slices.ContainsFunc(l.raised, func(r raised) bool { return r.exception == exception && r.leaves == nil }) {
		l.raised = append(l.raised, raised{exception: exception})
	}
}

func nameOf(exception *refine.Constructor) string {
	if exception == nil {
		return ""
	}
	return exception.Name
}

// raise returns a template for an exception, and for what some locations hold at it.
func (m mold) raise(exception string, held []types.Type, bound []*smt.Term, path string) refine.Raise {
	fields := []types.Type{m.Program.Builtin("exn").Type()}
	if c := m.Exception(exception); c != nil {
		fields = c.FieldShapes(&types.Con{})
	}
	shape := &types.Con{Name: types.TupleName, Args: slices.Concat(fields, held)}
	return refine.Raise{Exception: exception, Type: m.template(shape, nil, bound, path+"!"+exception)}
}

// passOn has the arms of a loop name each exception that a handler around one of its
// calls may catch. Any other leaves the loop around it too.
func (g *Generator) passOn(l *loop) {
	for _, r := range l.raised {
		g.Budget.Spend(len(l.handlers) + len(r.leaves))
		r.leaves = append(slices.Clip(r.leaves), l.call)
		if !slices.ContainsFunc(l.handlers, func(h *kernel.Handler) bool { return h.Catches(r.exception) }) {
			if l.outer != nil {
				l.outer.raised = append(l.outer.raised, r)
			}
			continue
		}
		for _, call := range r.leaves {
			g.lessons.note(note{at: call, says: nameOf(r.exception)})
		}
	}
}

// recurs reports whether f may call a member of its group that has no type.
func (g *Generator) recurs(f *kernel.Recursive) bool {
	return f.Group.Fix != nil || slices.ContainsFunc(g.lessons.uses(f.Group.Members[f.Member].Fn), func(name *core.Binder) bool {
		i := slices.IndexFunc(f.Group.Members, func(m kernel.Member) bool { return m.Binder == name })
		return i >= 0 && f.Group.Typed[i] == nil
	})
}

// varying is the mark of a parameter that is not static.
func varying(f *kernel.Recursive, i int) mark {
	return mark{f.Group.Members[f.Member].Node, "!" + strconv.Itoa(i)}
}

// ghosts returns what the arms for the outside call f may depend on. The first
// value of a parameter or location that varies is needed only to describe a
// function, which may have been made from it several calls ago.
func (g *Generator) ghosts(f *kernel.Recursive, written []string) []*smt.Term {
	c := &gatherer{Generator: g, most: maxGhosts}
	c.group(f)
	values := slices.Clone(f.Args)
	for _, name := range written {
		values = append(values, g.Holds(g.Location(name)))
	}
	varies := func(i int) bool { return i >= len(f.Args) || g.lessons.marks[varying(f, i)] }
	all := g.KeepFacts || len(f.Group.Members) > 1
	for i, v := range values {
		all = all || varies(i) && slices.ContainsFunc(refine.Flatten(v), func(v refine.Value) bool { return kernel.Arity(v) > 0 })
	}
	var inside func(v refine.Value)
	inside = func(v refine.Value) { c.inside(v, inside) }
	for i, v := range values {
		if c.visits = 0; all || !varies(i) {
			c.value(v)
		} else {
			inside(v)
		}
	}
	c.stored(written)
	return c.Terms
}

// armFor returns the index of the arm for the call f, which it makes if need be.
func (g *Generator) armFor(at kernel.Site, f *kernel.Recursive, l *loop) int {
	key := armKey{member: f.Member}
	if g.PerSite {
		key.site = at.Node
	}
	if i, ok := l.index[key]; ok {
		return i
	}
	node, code := f.Group.Members[f.Member].Node, f.Group.Members[f.Member].Fn
	shape := g.shapeOf(node, f.Instance)
	if f.Group.Fix != nil {
		shape = shape.(*types.Arrow).Result
	}
	shapes, names, statics := make([]types.Type, len(f.Args)), make([]core.Pattern, len(f.Args)), make([]int, len(f.Args))
	for i, arg := range f.Args {
		arrow, ok := shape.(*types.Arrow)
		g.expect(ok)
		if statics[i] = slices.Index(l.Entry, arg); i < len(l.Entry) && l.Entry[i] == arg {
			statics[i] = i
		}
		if statics[i] < 0 || g.lessons.marks[varying(f, i)] {
			shapes[i] = arrow.Domain
		}
		names[i], code = fresh.Parameter(code)
		shape = arrow.Result
	}
	var held []types.Type
	for _, name := range l.Written {
		held, names = append(held, g.cells[name].shape), append(names, nil)
	}
	m := mold{Generator: g, node: node, ghosts: l.ghosts}
	params, pre, bound := m.bind(slices.Concat(shapes, held), names, nil, nil, "")
	for i := range shapes {
		if shapes[i] == nil {
			params[i] = refine.Static{Index: statics[i]}
		}
	}
	if len(held) > 0 {
		shape = &types.Con{Name: types.TupleName, Args: append([]types.Type{shape}, held...)}
	}
	arm := refine.Arm{Params: params, Pre: pre, Result: m.template(shape, code, bound, ">"), Label: len(l.Arms)}
	for _, n := range g.lessons.notes[l.call] {
		if n.written == nil {
			arm.Raises = append(arm.Raises, m.raise(n.says, held, bound, ""))
		}
	}
	l.index[key], l.Arms = len(l.Arms), append(l.Arms, refine.RecursiveArm{Member: f.Member, Arm: arm})
	if !f.Group.Library {
		g.out.Arms = append(g.out.Arms, g.named(f, arm, names))
	}
	return l.index[key]
}

// named describes the arm for the call f. A static scalar gets its singleton type.
func (g *Generator) named(f *kernel.Recursive, arm refine.Arm, names []core.Pattern) NamedArm {
	described := NamedArm{Name: "fix", Span: f.Group.Members[f.Member].Node.Location()}
	if f.Group.Fix == nil {
		described.Name = f.Group.Members[f.Member].Binder.Name
	}
	var params []refine.Value
	for i, param := range arm.Params {
		if _, static := param.(refine.Static); static {
			b, ok := f.Args[i].(*refine.Base)
			if !ok {
				fixed := Static{Name: fresh.Name(names[i])}
				if c, ok := f.Args[i].(*kernel.Closure); ok {
					fixed.Code = c.Fn.Source
				} else if p, ok := f.Args[i].(*kernel.Primitive); ok && len(p.Args) == 0 {
					fixed.Code = p.Var.Source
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

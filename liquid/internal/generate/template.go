package generate

// Templates: types whose refinements are unknowns. An unknown's parameters are
// the values that its place in the type can name, and before them some ghosts:
// terms of the context, which only the caller can name.

import (
	"slices"
	"strconv"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/fresh"
	"github.com/meettypes/meet/liquid/internal/horn"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// An unknown remembers the template that it is the precondition of.
type unknown struct {
	*horn.Unknown
	arm mark
}

func (g *Generator) isUnknown(t *smt.Term) bool {
	return (t.Op() == smt.OpApply || t.Op() == smt.OpVar) && g.unknowns[t.Name()] != nil
}

// Unknown returns a new unknown, which the caller will define, applied to its parameters.
func (g *Generator) Unknown(params []*smt.Term) (*horn.Unknown, *smt.Term) {
	g.count++
	u := &horn.Unknown{Name: refine.ConstantMark + "k" + strconv.Itoa(g.count), Params: params}
	g.unknowns[u.Name] = &unknown{Unknown: u}
	return u, smt.Apply(u.Name, smt.BoolSort, params...)
}

// A mold makes the templates of one node.
type mold struct {
	*Generator
	node   term.Node
	ghosts []*smt.Term
	// hidden has the type variables whose values no unknown may mention.
	hidden []string
}

// template returns a type of the given shape. Its unknowns may mention bound.
func (m mold) template(shape types.Type, code core.Term, bound []*smt.Term, path string) refine.Type {
	vs, pred, _ := m.bind([]types.Type{shape}, []core.Pattern{nil}, code, bound, path)
	return refine.Type{Value: vs[0], Pred: pred}
}

// bind returns values of the given shapes that are bound together, an unknown
// over them all, and what is bound inside them. A nil shape gets no value.
func (m mold) bind(shapes []types.Type, names []core.Pattern, code core.Term, outer []*smt.Term, path string) ([]refine.Value, *smt.Term, []*smt.Term) {
	m.Budget.Enter()
	defer m.Budget.Leave()
	bound := slices.Clip(outer)
	var insides []func(path string) // to be filled when all the leaves are bound
	var leaves func(shape types.Type, name core.Pattern) refine.Value
	all := func(shapes []types.Type, name core.Pattern) (elems []refine.Value) {
		for i, part := range fresh.Parts(name, len(shapes)) {
			elems = append(elems, leaves(shapes[i], part))
		}
		return elems
	}
	leaves = func(shape types.Type, name core.Pattern) refine.Value {
		m.Budget.Enter()
		defer m.Budget.Leave()
		var v refine.Value
		switch shape := shape.(type) {
		case *types.Arrow:
			f := &refine.Fun{}
			insides = append(insides, func(path string) { f.Arms = []refine.Arm{m.arm(shape, code, bound, path)} })
			return f
		case *types.Record:
			return refine.Structural(refine.Labels(shape), all(refine.WrittenParts(shape), nil))
		case *types.Con:
			if shape.Name == types.TupleName {
				return &refine.Tuple{Elems: all(shape.Args, name)}
			}
			if d := m.Datatype(shape.Name); d != nil && d.Record != nil {
				return &refine.Tuple{Elems: all(d.Constructors[0].FieldShapes(shape), nil), Record: d.Record}
			}
			v = m.Construct(shape.Name, fresh.Name(name), make([]refine.Type, len(shape.Args))).Value
			insides = append(insides, func(path string) { m.fill(v, shape, bound, path) })
		case *types.Var:
			if v = m.Unrefined(shape, fresh.Name(name)).Value; slices.Contains(m.hidden, shape.Name) {
				return v
			}
		default:
			return refine.Never{}
		}
		bound = append(bound, m.terms(v)...)
		return v
	}
	vs := make([]refine.Value, len(shapes))
	for i, shape := range shapes {
		if shape != nil {
			vs[i] = leaves(shape, names[i])
		}
	}
	for i, fill := range insides {
		fill(path + "." + strconv.Itoa(i))
	}
	return vs, m.unknown(bound, len(bound)-len(outer), path), bound
}

// arm returns one arm that takes as many arguments at once as the lessons allow.
func (m mold) arm(shape *types.Arrow, code core.Term, outer []*smt.Term, path string) refine.Arm {
	var shapes []types.Type
	var names []core.Pattern
	var rest types.Type = shape
	for ok := true; ok && !m.lessons.marks[mark{m.node, path + stage(len(shapes))}]; shape, ok = rest.(*types.Arrow) {
		var name core.Pattern
		name, code = fresh.Parameter(code)
		shapes, names, rest = append(shapes, shape.Domain), append(names, name), shape.Result
	}
	params, pre, bound := m.bind(shapes, names, nil, outer, path)
	arm := refine.Arm{Params: params, Pre: pre, Result: m.template(rest, code, bound, path+">")}
	for _, exception := range m.lessons.raises[mark{m.node, path}] {
		arm.Raises = append(arm.Raises, m.raise(exception, nil, bound, path))
	}
	return arm
}

// stage is the mark of a function that does work after n arguments.
func stage(n int) string { return "/" + strconv.Itoa(n) }

// restage notes that the template which arm came from takes only n arguments at once.
func (g *Generator) restage(arm refine.Arm, n int) {
	for _, c := range logic.Conjuncts(arm.Pre) {
		if g.isUnknown(c) {
			at := g.unknowns[c.Name()].arm
			g.lessons.marks[mark{at.node, at.path + stage(n)}] = true
		}
	}
}

// unknown returns a new unknown applied to the ghosts and to what is bound. It
// describes the last own of those.
func (m mold) unknown(bound []*smt.Term, own int, path string) *smt.Term {
	args := slices.Concat(m.ghosts, bound)
	params := slices.Clone(args)
	for k, arg := range args {
		if k < len(m.ghosts) || arg.Op() != smt.OpVar {
			i, isNew := m.formals.Add(arg)
			if isNew {
				m.formalOf = append(m.formalOf, m.Binder(refine.Hint(arg.Name()), arg.Sort()))
			}
			params[k] = m.formalOf[i]
		}
	}
	m.Budget.Spend(len(params))
	u, _ := m.Unknown(params)
	u.Ghosts, u.Own = len(m.ghosts), own
	u.Candidates = m.candidates(u)
	m.unknowns[u.Name].arm, m.out.System.Unknowns[u.Name] = mark{m.node, path}, u
	return smt.Apply(u.Name, smt.BoolSort, args...)
}

// maxCandidates bounds the instances of qualifiers that one unknown tries.
const maxCandidates = 400

// candidates states each qualifier of each value that u describes.
func (g *Generator) candidates(u *horn.Unknown) []*smt.Term {
	var found logic.Set
	for i := len(u.Params) - u.Own; i < len(u.Params) && len(g.Qualifiers) > 0; i++ {
		var names []string
		named := map[string]*smt.Term{}
		for j, p := range u.Params {
			if named[p.Name()] = p; j != i {
				names, named[refine.Hint(p.Name())] = append(names, p.Name()), p
			}
		}
		named[term.ValueVar] = u.Params[i]
		var state func(t *smt.Term) *smt.Term
		state = func(t *smt.Term) *smt.Term {
			g.Budget.Enter()
			defer g.Budget.Leave()
			args := slices.Clone(t.Args())
			for k, a := range args {
				args[k] = state(a)
			}
			switch {
			case t.Op() == smt.OpVar && named[t.Name()] == nil:
				return smt.BigInt(nil) // which is ill sorted
			case t.Op() == smt.OpVar:
				return named[t.Name()]
			case t.Op() == smt.OpApply && t.Name() == types.Len:
				return args[0]
			}
			return t.WithArgs(args...)
		}
		for _, q := range g.Qualifiers {
			for _, q := range fresh.Expand(g.Budget, q, names) {
				if p := state(q); p.WellSorted() && p.Sort() == smt.BoolSort && len(found.Terms) < maxCandidates {
					found.Add(p)
				}
			}
		}
	}
	return found.Terms
}

// instances returns a type for each variable of a scheme that is used at shape.
// If opaque, a variable that the use leaves open has values all the same.
func (g *Generator) instances(s *refine.Scheme, shape types.Type, node term.Node, opaque bool, near ...refine.Value) []refine.Type {
	if len(s.Vars) == 0 {
		return nil
	}
	found := map[string]types.Type{}
	refine.MatchShape(g.Budget, refine.Shape(s.Type.Value), shape, found)
	m := mold{Generator: g, node: node, ghosts: g.nearby(near...)}
	ts := make([]refine.Type, len(s.Vars))
	for i, name := range s.Vars {
		if v, ok := found[name].(*types.Var); opaque && ok && g.open(v) {
			ts[i] = g.Namer.Variable(refine.Opaque+v.Name, "")
		} else {
			ts[i] = m.template(found[name], nil, nil, strconv.Itoa(i))
		}
	}
	return ts
}

// open reports whether nothing has settled what a variable of a shape stands for.
func (g *Generator) open(v *types.Var) bool {
	return !refine.Rigid(v.Name) && !slices.Contains(g.plan.Quantified, v.Name)
}

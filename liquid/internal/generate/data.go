package generate

// Templates for data, and the choices for new cells and arrays.

import (
	"maps"
	"slices"
	"strconv"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/kernel"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/types"
)

// maxCases is the most constructors of one type whose fields get unknowns.
const maxCases = 32

// fill gives templates to the types inside v, a new value of the given shape.
func (m mold) fill(v refine.Value, shape *types.Con, bound []*smt.Term, path string) {
	d := m.Datatype(shape.Name)
	if m.Keys && (d == nil || d.Recursive) { // the measures speak for the whole
		apart := func(t *smt.Term) bool { return m.BareElements || m.wholes.Index(t) >= 0 }
		m.ghosts, bound = slices.DeleteFunc(slices.Clone(m.ghosts), apart), slices.DeleteFunc(slices.Clone(bound), apart)
	}
	if list, ok := v.(*refine.List); ok {
		list.Elem = m.template(shape.Args[0], nil, bound, path)
		return
	}
	b := v.(*refine.Base)
	for i, arg := range shape.Args {
		b.Args[i] = m.template(arg, nil, bound, path+"."+strconv.Itoa(i))
	}
	for i := 0; d != nil && i < len(d.Constructors) && len(b.Cases) < maxCases; i++ {
		m.Budget.Spend(1)
		c, own := d.Constructors[i], &types.Con{Name: types.TupleName}
		for _, place := range c.Own {
			own.Args = append(own.Args, c.Fields[place])
		}
		if len(own.Args) > 0 {
			b.Cases = append(b.Cases, refine.Case{Constructor: i, Type: m.template(own, nil, bound, path+"|"+strconv.Itoa(i))})
		}
	}
}

// terms returns those by which an unknown knows a value, other than a tuple. A key
// says little by itself, so what can be read of it stands for it.
func (g *Generator) terms(v refine.Value) []*smt.Term {
	leaf := refine.Leaf(v)
	if leaf == nil {
		return nil
	}
	name := ""
	switch v := refine.Example(v).(type) {
	case *refine.Data:
		name = v.Constructor.Of.Name
	case *refine.Base:
		if !v.Variable {
			name = v.Name
		}
	}
	var terms []*smt.Term
	switch d := g.Datatype(name); {
	case g.Keys && refine.HasLength(v) && refine.Key(v) != nil:
		terms = g.whole(leaf, refine.Key(v))
	case g.Keys && d != nil && d.Recursive && !d.Host:
		terms = g.whole(leaf)
	case name == refine.UnitName || name == refine.CellName:
	case name == refine.StringName:
		terms = []*smt.Term{refine.Length(v), refine.Tag(leaf)}
	case d == nil || d.Builtin == "char" || d.Enumeration() && !d.Host:
		terms = []*smt.Term{leaf}
	default:
		if d.Host {
			terms = append([]*smt.Term{leaf}, g.measures(name, leaf)...)
		}
		if len(d.Constructors) > 1 && !d.Enumeration() {
			terms = append(terms, refine.Tag(leaf))
		}
	}
	return terms
}

// whole returns the terms for a list or tree as a whole, but for those that are constant.
func (g *Generator) whole(terms ...*smt.Term) []*smt.Term {
	return slices.DeleteFunc(terms, func(t *smt.Term) bool {
		g.wholes.Add(t)
		return smt.Equal(t, refine.Nil().Key) || refine.Serial(t) != nil && logic.IsConstant(refine.Serial(t))
	})
}

// measures applies to a key each of the host's functions from the named type to int
// or bool. They are to it what the length is to a list.
func (g *Generator) measures(typeName string, key *smt.Term) (terms []*smt.Term) {
	named := func(t types.Type, name string) bool { con, ok := t.(*types.Con); return ok && con.Name == name }
	for _, name := range slices.Sorted(maps.Keys(g.Env.Functions)) {
		switch f, ok := g.Env.Functions[name].(*types.Arrow); {
		case !ok || !named(f.Domain, typeName):
		case named(f.Result, refine.IntName):
			terms = append(terms, smt.Apply(name, smt.IntSort, key))
		case named(f.Result, refine.BoolName):
			terms = append(terms, smt.Apply(name, smt.BoolSort, key))
		}
	}
	return terms
}

// A cell is where a location was made, and the shape of what it holds.
type cell struct {
	site  *Context
	shape types.Type
}

// Allocate tracks a new cell or array unless that has been found to fail. A shared
// one that may outlive a declaration whose types are final is left unrefined,
// since later writes are not yet known.
func (g guide) Allocate(at kernel.Site, field int, near ...refine.Value) refine.Step {
	shape := g.shapeOf(at.Core, at.Instance)
	for arrow, ok := shape.(*types.Arrow); ok; arrow, ok = shape.(*types.Arrow) { // Array.make
		shape = arrow.Result
	}
	con, ok := shape.(*types.Con)
	g.expect(ok)
	array, site := con.Name == types.ArrayName, g.context(at, kernel.Using, -1-field)
	if !array {
		con = g.Constructor(at.Core.(*core.Operation).Op).FieldShape(con, field).(*types.Con)
	}
	if step, ok := g.track(site, con.Args[0], array); ok {
		return step
	}
	var one refine.Type
	if g.plan.Final && !g.deriving() {
		one = g.Unrefined(con.Args[0], "")
		if row, ok := one.Value.(*refine.Base); ok && array && row.Is(types.ArrayName) && g.plan.Rows != nil {
			one.Pred = smt.Eq(row.Term, g.plan.Rows)
		}
	} else {
		one = mold{Generator: g.Generator, node: at.Core, ghosts: g.nearby(near...)}.template(con.Args[0], nil, nil, strconv.Itoa(field))
	}
	return g.step(refine.Step{Rule: refine.RuleInst, Types: []refine.Type{one}})
}

func (g guide) Adopt(at kernel.Site, element types.Type) refine.Step {
	if step, ok := g.track(g.context(at, kernel.Using, -1), element, true); ok {
		return step
	}
	return g.step(refine.Step{Rule: refine.RuleInst})
}

// track makes the step for a new location, if there is to be one.
func (g *Generator) track(site *Context, held types.Type, array bool) (_ refine.Step, ok bool) {
	if g.lessons.noted[note{at: site, says: escapes}] || array && !g.Elements {
		return refine.Step{}, false
	}
	if array {
		held = types.Func(types.Int(), held)
	}
	name := g.Name("")
	g.cells[name], g.sites[site] = cell{site, held}, append(g.sites[site], name)
	return g.step(refine.Step{Rule: refine.RuleTrack, Name: name}), true
}

// deriving reports whether the walk is inside the derivation of an arm.
func (g *Generator) deriving() bool {
	c := g.calls
	for c != nil && c.Role != kernel.Deriving {
		c = c.Outer
	}
	return c != nil
}

package arms

// Choosing literals. With given qualifiers they are the instances of those, and
// of the definition's own annotations. Otherwise they are what the body tests,
// requires and returns, stated of the parameters, and the comparisons that
// people write in types: signs, and orders among values and lengths.

import (
	"maps"
	"math/big"
	"slices"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/fresh"
	"github.com/meettypes/meet/liquid/internal/horn"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// stock returns the comparisons to try in a domain or a result, best first. A
// recursive function's results also try sums, which its body cannot show whole.
func stock(domain, recursive bool) []*smt.Term {
	v, other, zero := smt.Var(term.ValueVar, smt.IntSort), smt.Var(term.Placeholder, smt.IntSort), smt.Int(0)
	length := func(t *smt.Term) *smt.Term { return smt.Apply(types.Len, smt.IntSort, t) }
	size, otherSize := length(v), length(other)
	if domain {
		return []*smt.Term{
			smt.Ge(v, zero), smt.Gt(v, zero), smt.Ne(v, zero), smt.Gt(size, zero),
			smt.Le(v, other), smt.Lt(v, other), smt.Ge(v, other), smt.Lt(v, otherSize), smt.Le(v, otherSize),
			smt.Ge(size, other), smt.Gt(size, other), smt.Ge(size, otherSize), smt.Eq(size, otherSize),
		}
	}
	qualifiers := []*smt.Term{smt.Eq(v, other), smt.Eq(v, otherSize), smt.Eq(size, other), smt.Eq(size, otherSize)}
	if recursive {
		qualifiers = append(qualifiers, smt.Eq(v, smt.Add(other, other)), smt.Eq(v, smt.Sub(other, other)),
			smt.Eq(v, smt.Add(other, otherSize)), smt.Eq(size, smt.Add(otherSize, otherSize)), smt.Eq(size, smt.Add(otherSize, smt.Int(1))))
	}
	return append(qualifiers,
		smt.Gt(v, zero), smt.Ge(v, zero), smt.Lt(v, zero), smt.Le(v, zero), smt.Gt(size, zero),
		smt.Gt(v, other), smt.Ge(v, other), smt.Lt(v, other), smt.Le(v, other), smt.Lt(v, otherSize), smt.Le(v, otherSize),
		smt.Le(size, otherSize), smt.Ge(size, otherSize))
}

// chooseLiterals gives a trial's member its literals.
func (d *declaration) chooseLiterals(t *trial) {
	m, w := t.member, t.walkWith(nil)
	qualifiers, outer := d.Qualifiers, []string(nil)
	if !d.own {
		outer = d.outerNames(m)
	}
	if !d.Paper {
		qualifiers = slices.Concat(qualifiers, annotated(m.Binding.Source))
	}
	// Only the order of a type variable's values can be told, and only if the body looks at it.
	open := func(slot int) bool {
		b, ok := m.Slots[slot].Value.(*refine.Base)
		return !ok || !b.Variable && !d.isFloat(b) || w.Compared[b.Name]
	}
	addAll := func(slot int, qualifiers []*smt.Term, outer ...string) (added set) {
		if open(slot) {
			for _, p := range m.Literals(slot, qualifiers, outer) {
				if !d.own || !m.ordersKeys(slot, p) {
					added = added.or(m.add(slot, p))
				}
			}
		}
		return added
	}
	if constant := literalValue(m.Code); constant != nil && !d.own {
		m.add(0, equation(refine.Leaf(m.Slots[0].Value), constant))
	}
	for i := range m.Slots {
		m.splits = m.splits.or(addAll(i, qualifiers, outer...))
	}
	if !d.own {
		return
	}
	for i, slot := range m.Slots {
		if slot.Passed { // the function may never be called
			m.add(i, smt.Bool(false))
		}
	}
	outer = d.usedNames(m, w)
	for i, slot := range m.Slots { // an index is better bounded by a name than by its value
		if slot.Assumed && len(outer) > 0 {
			addAll(i, d.belowLengths(outer), outer...)
		}
	}
	t.mine(w, open)
	for i, slot := range m.Slots {
		qualifiers := append(d.withMeasures(stock(slot.Assumed, d.recursive)), d.constants(slot)...)
		if d.recursive && slot.Assumed && !slot.Nested { // a count that goes down to zero
			m.splits = m.splits.or(addAll(i, qualifiers[:1]))
		}
		addAll(i, qualifiers)
		if slot.Assumed && !slot.Nested && len(w.System.Unknowns) > 0 { // a loop hides what it needs
			addAll(i, bounds(m.Binding.Source))
		}
	}
	if d.recursive || len(w.System.Unknowns) > 0 {
		d.Within(d.share(fitShare), func() { t.fit(open) })
	}
	for i, l := range m.literals {
		if op := l.shown.Op(); (op == smt.OpGe || op == smt.OpGt) && logic.IsConstant(l.shown.Args()[1]) {
			m.floors = m.floors.or(setOf(i))
		}
	}
}

func (d *declaration) isFloat(b *refine.Base) bool {
	data := d.g.Datatype(b.Name)
	return data != nil && data.Builtin == "float"
}

// ordersKeys reports whether p orders a slot's value, which is a string or data, among others.
func (m *member) ordersKeys(slot int, p *smt.Term) bool {
	b, ok := m.Slots[slot].Value.(*refine.Base)
	_, comparison := logic.Opposite(p.Op())
	return ok && !b.Variable && !m.numeric(slot) && comparison && p.Op() != smt.OpEq && p.Op() != smt.OpNe && smt.Equal(p.Args()[0], b.Term)
}

// maxConstants is the most constructors without fields that a slot is compared with.
const maxConstants = 8

// constants returns that a slot's value is, or is not, each constructor without fields.
func (d *declaration) constants(slot *fresh.Slot) (qualifiers []*smt.Term) {
	b, ok := slot.Value.(*refine.Base)
	if !ok || b.Variable || d.g.Datatype(b.Name) == nil || d.g.Datatype(b.Name).Constants > maxConstants {
		return nil
	}
	for _, compare := range []func(a, b *smt.Term) *smt.Term{smt.Eq, smt.Ne} {
		for _, c := range d.g.Datatype(b.Name).Constructors {
			if len(c.Fields) == 0 && len(c.Of.Constructors) > 1 {
				qualifiers = append(qualifiers, compare(smt.Var(term.ValueVar, smt.IntSort), smt.Var(c.Name, smt.IntSort)))
			}
		}
	}
	return qualifiers
}

// maxBounds is the most numbers of a definition that become bounds.
const maxBounds = 3

// bounds returns that a value is below, or a length above, each of the first few positive numbers in n.
func bounds(n term.Node) (qualifiers []*smt.Term) {
	v := smt.Var(term.ValueVar, smt.IntSort)
	term.Inspect(n, func(n term.Node) bool {
		if n, ok := n.(*term.Int); ok && n.Value.Cmp(big.NewInt(1)) > 0 && len(qualifiers) < 4*maxBounds {
			bound, size := smt.BigInt(n.Value), smt.Apply(types.Len, smt.IntSort, v)
			qualifiers = append(qualifiers, smt.Le(v, bound), smt.Lt(v, bound), smt.Ge(size, bound), smt.Gt(size, bound))
		}
		return true
	})
	return qualifiers
}

// belowLengths returns that a value is less than each of the names, or than its length.
func (d *declaration) belowLengths(names []string) (qualifiers []*smt.Term) {
	for _, name := range names {
		size := smt.Apply(types.Len, smt.IntSort, smt.Var(name, smt.IntSort))
		v := smt.Var(term.ValueVar, smt.IntSort)
		qualifiers = append(qualifiers, smt.Lt(v, size), smt.Lt(v, size.Args()[0]))
	}
	return qualifiers
}

// withMeasures returns the qualifiers, and each that has len with a measure in
// its place. A measure that is a test is a qualifier itself.
func (d *declaration) withMeasures(qualifiers []*smt.Term) []*smt.Term {
	all := slices.Clip(qualifiers)
	for _, measure := range d.measures {
		if measure.Sort() == smt.BoolSort {
			all = append(all, measure, smt.Not(measure))
			continue
		}
		for _, q := range qualifiers {
			measured := logic.Rewrite(q, func(t *smt.Term) *smt.Term {
				if t.Op() == smt.OpApply && t.Name() == types.Len {
					return measure.WithArgs(t.Args()...)
				}
				return nil
			})
			if measured != q {
				all = append(all, measured)
			}
		}
	}
	return all
}

// measuresOf applies to v each of the host's functions from one value to int or bool.
func measuresOf(env *term.Env) (measures []*smt.Term) {
	if env == nil {
		return nil
	}
	for _, name := range slices.Sorted(maps.Keys(env.Functions)) {
		if f, ok := env.Functions[name].(*types.Arrow); ok && measureOf(name, f) != nil {
			measures = append(measures, measureOf(name, f))
		}
	}
	return measures
}

// measureOf applies a function to v, or is nil unless it takes data to int or bool.
func measureOf(name string, f *types.Arrow) *smt.Term {
	switch v := smt.Var(term.ValueVar, smt.IntSort); {
	case types.Equal(f.Domain, types.Int()) || types.Equal(f.Domain, types.Bool()):
	case types.Equal(f.Result, types.Int()):
		return smt.Apply(name, smt.IntSort, v)
	case types.Equal(f.Result, types.Bool()):
		return smt.Apply(name, smt.BoolSort, v)
	}
	return nil
}

// usedNames returns the first few top-level values that the code names, or that its
// obligations are about.
func (d *declaration) usedNames(m *member, w *walk) []string {
	var names []string
	if m.Code != nil {
		names = fresh.FreeNames(m.Code.Base().Source)
	}
	for _, q := range w.Queries[:min(len(w.Queries), maxMined)] {
		about := []*smt.Term{q.Head}
		for f := q.Body; f != nil && len(about) < maxConjuncts; f = f.Older {
			about = append(about, f.Formula)
		}
		for _, v := range smt.Vars(about...) {
			names = append(names, d.holders[v.Name()]...)
		}
	}
	names = slices.DeleteFunc(names, func(name string) bool { return name == term.ValueVar || d.globals.Lookup(name) == nil })
	var distinct []string
	for _, name := range names {
		if len(distinct) < maxOuter && !slices.Contains(distinct, name) {
			distinct = append(distinct, name)
		}
	}
	return distinct
}

func literalValue(code core.Term) *smt.Term {
	if code == nil {
		return nil
	}
	switch t := code.Base().Source.(type) {
	case *term.Int:
		return smt.BigInt(t.Value)
	case *term.Bool:
		return smt.Bool(t.Value)
	}
	return nil
}

func equation(v, value *smt.Term) *smt.Term {
	switch {
	case v.Sort() == smt.IntSort:
		return smt.Eq(v, value)
	case logic.IsConstant(value):
		return logic.Eq(v, value)
	}
	return smt.Iff(v, value)
}

// maxOuter is how many of the latest top-level values a placeholder stands for,
// besides those that the definition uses.
const maxOuter = 8

func (d *declaration) outerNames(m *member) []string {
	var names []string
	if m.Code != nil {
		names = fresh.FreeNames(m.Code.Base().Source)
	}
	for _, name := range d.values[max(0, len(d.values)-maxOuter):] {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == term.ValueVar || d.globals.Lookup(name) == nil })
}

// annotated returns the conjuncts of the refinements that are written in n.
func annotated(n term.Node) (qualifiers []*smt.Term) {
	var visit func(t types.Type)
	visit = func(t types.Type) {
		switch t := t.(type) {
		case *types.Con:
			for _, a := range t.Args {
				visit(a)
			}
		case *types.Intersection:
			for _, member := range t.Members {
				visit(member)
			}
		case *types.Arrow:
			visit(t.Domain)
			visit(t.Result)
		case *types.Refined:
			visit(t.Base)
			qualifiers = append(qualifiers, logic.Conjuncts(smt.Substitute(t.Predicate, func(v *smt.Term) *smt.Term {
				if v.Name() == t.Name {
					return smt.Var(term.ValueVar, v.Sort())
				}
				return nil
			}))...)
		}
	}
	term.Inspect(n, func(n term.Node) bool {
		switch n := n.(type) {
		case *term.Annotated:
			visit(n.Type)
		case *term.AnnotatedPattern:
			visit(n.Type)
		}
		return true
	})
	return qualifiers
}

// The most literals that one slot takes from the body, and the most nodes in each.
const (
	maxMined     = 10
	maxMinedSize = 14
)

// A miner states formulas of the body in terms of the skeleton.
type miner struct {
	*trial
	open   func(slot int) bool
	params map[string]int // the slot of each parameter, by its variable in the body
}

func (t *trial) mine(w *walk, open func(slot int) bool) {
	m := miner{t, open, map[string]int{}}
	own := func(application *smt.Term) (int, *smt.Term) {
		return t.slotOf[application.Name()], application.Args()[len(application.Args())-1]
	}
	for _, p := range w.places {
		for _, application := range p.assumes {
			if slot, v := own(application); v.Op() == smt.OpVar {
				m.params[v.Name()] = slot
			}
		}
	}
	var tests []*smt.Term
	seen := map[*horn.Facts]bool{}
	for _, p := range w.places {
		for _, q := range p.queries {
			for _, c := range logic.Conjuncts(m.eliminate(q, p.facts)) {
				if m.assume(c) == "" {
					for _, a := range atoms(c, maxMined) {
						m.assume(a)
					}
				}
			}
		}
		for f := p.facts; f != nil && !seen[f]; f = f.Older {
			if seen[f] = true; !f.Proved && len(t.applications(f.Formula)) == 0 && (f.Test != nil || len(p.queries) > 0) {
				tests = append(tests, atoms(f.Formula, maxMined)...)
			}
		}
		for _, application := range p.results {
			slot, value := own(application)
			tests = append(tests, m.results(slot, value, 3)...)
			m.extremes(slot, value)
			m.measured(slot, value, p.facts)
			if w.exact && !t.Slots[0].Assumed && !t.Slots[slot].Nested { // it may be a constant
				if _, model := t.Session.Prove(p.facts.Formulas(), smt.Bool(false)); model != nil && model.Eval(value).WellSorted() {
					m.results(slot, model.Eval(value), 0)
				}
			}
		}
	}
	for _, test := range tests {
		for i := range m.assume(test).or(m.assume(logic.Not(test))).all() {
			if !t.narrow(t.literals[i]) {
				t.splits = t.splits.or(setOf(i))
			}
		}
	}
}

// narrow reports whether a literal admits only one number or length, or is about
// all the elements of a list. Nobody wants an arm for that case alone.
func (t *trial) narrow(l literal) bool {
	slot, p := t.Slots[l.slot], l.meaning
	if slot.Nested || !t.numeric(l.slot) || len(smt.Vars(p)) != 1 || len(p.Args()) != 2 || !smt.Equal(p.Args()[0], refine.Leaf(slot.Value)) {
		return slot.Nested
	}
	n, constant := p.Args()[1].Int64()
	empty := refine.HasLength(slot.Value) && (p.Op() == smt.OpLe && n <= 0 || p.Op() == smt.OpLt && n <= 1)
	return constant && (p.Op() == smt.OpEq || empty)
}

// atoms returns about the first so many comparisons and boolean variables in p.
func atoms(p *smt.Term, most int) (found []*smt.Term) {
	logic.Walk(func(t *smt.Term) bool {
		_, comparison := logic.Opposite(t.Op())
		if comparison || t.Op() == smt.OpVar && t.Sort() == smt.BoolSort {
			found = append(found, t)
		}
		return !comparison && t.Sort() == smt.BoolSort && len(found) < most
	}, p)
	return found
}

// state returns p over the skeleton's binders, or nil if the slot cannot say it briefly.
func (m miner) state(p *smt.Term, slot int) *smt.Term {
	size, ok := 0, m.open(slot) && m.inSlot[slot].size() < maxMined && p.Depth() < maxMinedSize
	stated := refine.Subst{}
	logic.Walk(func(t *smt.Term) bool {
		size++
		if t.Op() == smt.OpApply && refine.Marked(t.Name(), refine.ContextMark) {
			ok = ok && slices.ContainsFunc(m.callees, func(f *core.Binder) bool { return f.Name == refine.Hint(t.Name()) })
		}
		if t.Op() == smt.OpVar {
			stated[t.Name()] = m.visibleAs(t, slot)
		}
		ok = ok && size <= maxMinedSize && t.Op() != smt.OpIte && (t.Op() != smt.OpVar || stated[t.Name()] != nil)
		return ok
	}, p)
	if !ok {
		return nil
	}
	p = smt.Substitute(p, func(v *smt.Term) *smt.Term { return stated[v.Name()] })
	values := []refine.Value{m.Slots[slot].Value}
	for _, i := range m.Slots[slot].Sees {
		values = append(values, m.Slots[i].Value)
	}
	if !m.exporter().CanState(p, values...) {
		return nil
	}
	return p
}

// visibleAs returns what a slot calls a variable of the body: a parameter that it
// sees, or a top-level value. It returns nil for any other.
func (m miner) visibleAs(v *smt.Term, slot int) *smt.Term {
	if at, ok := m.params[v.Name()]; ok && m.open(at) && (at == slot || slices.Contains(m.Slots[slot].Sees, at)) {
		return refine.Leaf(m.Slots[at].Value)
	}
	for _, name := range m.holders[v.Name()] {
		if shown := refine.Leaf(m.globals.Lookup(name)); shown != nil && name != term.ValueVar && smt.Equal(m.globals.Meaning(shown), v) {
			return shown
		}
	}
	return nil
}

// assume makes p a literal of the last parameter that it mentions.
func (m miner) assume(p *smt.Term) set {
	slot := -1
	for _, v := range smt.Vars(p) {
		if at, ok := m.params[v.Name()]; ok {
			slot = max(slot, at)
		}
	}
	if slot < 0 {
		return ""
	}
	if p = m.state(p, slot); p == nil {
		return ""
	}
	return m.add(slot, solveFor(refine.Leaf(m.Slots[slot].Value), p))
}

// results adds that a slot's value is each of the ways through value, and returns
// the tests that choose among them.
func (m miner) results(slot int, value *smt.Term, depth int) []*smt.Term {
	if args := value.Args(); value.Op() == smt.OpIte && depth > 0 {
		return slices.Concat(atoms(args[0], maxMined), m.results(slot, args[1], depth-1), m.results(slot, args[2], depth-1))
	}
	b, isBase := m.Slots[slot].Value.(*refine.Base)
	if stated := m.state(value, slot); stated != nil && (!isBase || b.Variable || m.numeric(slot) || b.Is(refine.BoolName)) {
		m.add(slot, equation(refine.Leaf(m.Slots[slot].Value), stated))
	}
	return nil
}

// eliminate returns t without the results of calls, where one of the latest facts
// gives such a result by an equation.
func (m miner) eliminate(t *smt.Term, facts *horn.Facts) *smt.Term {
	isLocal := func(v *smt.Term) bool {
		_, isParam := m.params[v.Name()]
		return v.Op() == smt.OpVar && !isParam && m.holders[v.Name()] == nil
	}
	for n := 0; facts != nil && n < maxMined && t.Depth() < maxMinedSize && logic.Contains(t, isLocal); facts, n = facts.Older, n+1 {
		for _, c := range logic.Conjuncts(facts.Formula) {
			m.Session.Work += 4
			if c.Op() != smt.OpEq || facts.Test != nil || !logic.Contains(c.Args()[0], isLocal) {
				continue
			}
			t = logic.Rewrite(t, func(u *smt.Term) *smt.Term {
				if smt.Equal(u, c.Args()[0]) {
					return c.Args()[1]
				}
				return nil
			})
		}
	}
	return t
}

// measured adds what a slot's value, and each measure of it, is in terms of the parameters.
func (m miner) measured(slot int, value *smt.Term, facts *horn.Facts) {
	m.results(slot, m.eliminate(value, facts), 0)
	var measures []*smt.Term
	if length := refine.Length(m.Slots[slot].Value); length != nil && !refine.HasLength(m.Slots[slot].Value) {
		measures = append(measures, length)
	}
	for _, measure := range m.measures {
		for _, p := range m.Literals(slot, []*smt.Term{smt.Eq(measure, measure)}, nil) { // none if it is of another type
			measures = append(measures, p.Args()[0])
		}
	}
	of := refine.Subst{refine.Leaf(m.Slots[slot].Value).Name(): value}.Mapper()
	for _, measure := range measures {
		if stated := m.state(m.eliminate(of(measure), facts), slot); stated != nil {
			m.add(slot, equation(measure, stated))
		}
	}
}

// extremes adds that a slot's value is between the constants that it chooses among.
func (m miner) extremes(slot int, value *smt.Term) {
	var constants []int64
	for todo := []*smt.Term{value}; len(todo) > 0 && len(todo)+len(constants) <= m.size; m.Session.Work++ {
		t := todo[0]
		todo = todo[1:]
		if n, ok := t.Int64(); ok {
			constants = append(constants, n)
		} else if t.Op() == smt.OpIte {
			todo = append(todo, t.Args()[1:]...)
		}
	}
	if len(constants) == 0 || value.Op() != smt.OpIte || !m.numeric(slot) {
		return
	}
	v := refine.Leaf(m.Slots[slot].Value)
	if least := slices.Min(constants); least != 0 && least != 1 { // the stock has those
		m.add(slot, smt.Ge(v, smt.Int(least)))
	}
	if greatest := slices.Max(constants); greatest != 0 && greatest != -1 {
		m.add(slot, smt.Le(v, smt.Int(greatest)))
	}
}

// solveFor returns the comparison p with v, or a measure of it, alone on its left, if it can be had.
func solveFor(v, p *smt.Term) *smt.Term {
	if _, ok := logic.Opposite(p.Op()); !ok || p.Args()[0].Sort() != smt.IntSort {
		return p
	}
	difference, ok := logic.Difference(p.Args()[0], p.Args()[1])
	i := slices.IndexFunc(difference.Monomials, func(m logic.Monomial) bool {
		return smt.Equal(m.Atom, v) || m.Atom.Op() == smt.OpApply && smt.Equal(m.Atom.Args()[len(m.Atom.Args())-1], v)
	})
	if !ok || i < 0 || max(difference.Monomials[i].Coef, -difference.Monomials[i].Coef) != 1 {
		return p
	}
	v = difference.Monomials[i].Atom
	coef, op := difference.Monomials[i].Coef, p.Op()
	rest, ok := logic.Linearize(v).Plus(-coef, difference)
	if mirror, ordered := map[smt.Op]smt.Op{smt.OpLt: smt.OpGt, smt.OpLe: smt.OpGe, smt.OpGt: smt.OpLt, smt.OpGe: smt.OpLe}[op]; ordered && coef < 0 {
		op = mirror
	}
	if !ok {
		return p
	}
	return logic.Compare(op, v, rest.Term())
}

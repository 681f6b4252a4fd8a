package horn

// The solution of one unknown, and how it grows.

import (
	"cmp"
	"math"
	"slices"

	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/poly"
	"github.com/meettypes/meet/smt"
)

type unknown struct {
	*Unknown
	clauses   []*clause // of which it is the head
	live      bool
	component int
	recursive bool

	dims       []int // the parameters that matter, which are the axes of space
	space      poly.Space
	atoms      []poly.Vec
	tests      []poly.Vec
	ladders    [][]poly.Vec
	candidates []*smt.Term

	cells      []*cell
	definition Definition
	version    int // how many times the definition has changed
	size       int // of the definition, in units of work
}

// A cell is one disjunct of a solution. Its key is the outcome of each test.
type cell struct {
	key string
	// At most one of region and box is set. With neither, the predicates say all.
	region     *poly.Poly
	box        *poly.Box
	predicates []*smt.Term
	growths    int       // that kept the region's dimension
	formula    *smt.Term // nil since the cell last changed
}

const (
	// maxExact is how many disjuncts an unknown that is not recursive may have
	// before they are joined.
	maxExact = 8
	// maxCells is how many cells there may be, besides one for all the rest, unless
	// the options say otherwise.
	maxCells = 40
	// maxWidenings is how often a region may be widened before it becomes a box.
	maxWidenings = 16
	// maxProjected is the most dimensions in which a box grows by all that takes the
	// model's path. In more, that has too many vertices, and it grows by the model.
	maxProjected = 7
)

// sum states v of the parameters.
func (u *unknown) sum(v poly.Vec) logic.Linear {
	sum := logic.Linear{Const: v[0]}
	for i, d := range u.dims {
		if v[i+1] != 0 {
			sum, _ = sum.Plus(v[i+1], logic.Linearize(logic.Number(u.Params[d])))
		}
	}
	return sum
}

// constraint compares v with zero, in a form solved for its last parameter.
func (u *unknown) constraint(v poly.Vec, op smt.Op) *smt.Term {
	last := len(v) - 1
	for last > 0 && v[last] == 0 {
		last--
	}
	if v[last] < 0 && last > 0 {
		if v = v.Negate(); op == smt.OpGe {
			op = smt.OpLe
		}
	}
	left, right := make(poly.Vec, len(v)), v.Negate()
	left[last], right[last] = v[last], 0
	return logic.Compare(op, u.sum(left).Term(), u.sum(right).Term())
}

func (u *unknown) conjuncts(c *cell) []*smt.Term {
	return append(u.linear(c), c.predicates...)
}

// linear returns the constraints of a cell's region or box.
func (u *unknown) linear(c *cell) (all []*smt.Term) {
	var equalities, inequalities []poly.Vec
	if c.region != nil {
		equalities, inequalities = c.region.Equalities, c.region.Inequalities
	} else if c.box != nil {
		equalities, inequalities = u.space.Constraints(c.box)
	}
	for _, v := range slices.Backward(equalities) {
		all = append(all, u.constraint(v, smt.OpEq))
	}
	for _, v := range inequalities {
		all = append(all, u.constraint(v.Tighten(), smt.OpGe))
	}
	return all
}

func (u *unknown) define() {
	disjuncts := make([]*smt.Term, len(u.cells))
	u.size = 0
	for i, c := range u.cells {
		if c.formula == nil {
			c.formula = logic.And(u.conjuncts(c)...)
		}
		disjuncts[i], u.size = c.formula, u.size+20*len(c.formula.Args())
	}
	u.definition.Body = logic.Or(disjuncts...)
	u.version++
}

// cover grows the head of c to include its arguments in the model, and as many
// others as reach it along the same path through the body.
func (s *solver) cover(c *clause, body []*smt.Term, model *smt.Model) {
	u := c.head.unknown
	values := make([]*smt.Term, len(c.head.args))
	for i, arg := range c.head.args {
		if values[i] = model.Eval(arg); !values[i].WellSorted() {
			s.retreat(c, body)
			return
		}
	}
	holds := func(p *smt.Term) bool {
		s.Work += 10
		return logic.IsTrue(model.Eval(Definition{u.Params, p}.Apply(values)))
	}
	target, sides, isNew := s.locate(u, values, holds)
	if isNew {
		target.predicates = slices.Clone(u.candidates)
		if s.Congruences {
			target.predicates = append(target.predicates, s.congruences(u, values, model)...)
		}
	}
	if isNew && !s.CandidatesOnly || target.region != nil || target.box != nil {
		if !(s.Boxes || target.box != nil) || len(u.dims) <= maxProjected {
			if region, ok := s.project(c.head, body, sides, model); ok {
				s.grow(u, target, region, c.recursive)
			}
		}
		if target.region == nil || target.growths > s.Delay+maxWidenings || !holds(logic.And(u.linear(target)...)) {
			u.enclose(target, values)
		}
		s.Charge(u.space.Work)
		u.space.Work = 0
	}
	target.predicates = slices.DeleteFunc(target.predicates, func(p *smt.Term) bool { return !holds(p) })
	target.formula = nil
}

// locate returns the cell for the given arguments, and the sides of the tests
// that bound it.
func (s *solver) locate(u *unknown, values []*smt.Term, holds func(*smt.Term) bool) (_ *cell, sides []poly.Vec, isNew bool) {
	var key []byte
	outcome := func(b bool) {
		if key = append(key, '0'); b {
			key[len(key)-1] = '1'
		}
	}
	exact := !u.recursive && len(u.cells) < maxExact && !s.CandidatesOnly
	if !exact && !s.CandidatesOnly {
		for i, d := range u.dims {
			if values[d].Sort() == smt.BoolSort {
				outcome(logic.IsTrue(values[d]))
			} else if slices.Contains(u.Tags, d) {
				key = append(key, "("+values[d].String()+")"...)
				sides = append(sides, u.pin(i, values[d])...)
			}
		}
		for _, test := range u.tests {
			side := holds(u.constraint(test, smt.OpGe))
			if outcome(side); !side {
				test = test.Complement()
			}
			sides = append(sides, test)
		}
	}
	if exact {
		key = []byte{'#', byte(len(u.cells))}
	}
	find := func() int { return slices.IndexFunc(u.cells, func(c *cell) bool { return c.key == string(key) }) }
	if find() < 0 && len(u.cells) >= cmp.Or(s.Cells, maxCells) {
		key, sides = []byte("rest"), nil
	}
	if i := find(); i >= 0 {
		return u.cells[i], sides, false
	}
	u.cells = append(u.cells, &cell{key: string(key)})
	return u.cells[len(u.cells)-1], sides, true
}

// pin returns the inequalities that give an axis a value.
func (u *unknown) pin(axis int, value *smt.Term) []poly.Vec {
	n, ok := value.Int64()
	if !ok {
		return nil
	}
	v := make(poly.Vec, len(u.dims)+1)
	v[0], v[axis+1] = -n, 1
	return []poly.Vec{v, v.Negate()}
}

// grow joins a region to a cell, if the numbers allow.
func (s *solver) grow(u *unknown, c *cell, region *poly.Poly, recursive bool) {
	switch {
	case c.box != nil:
		if box, ok := u.space.Join(c.box, region); ok {
			c.box = box
		}
		return
	case c.region == nil:
		c.region = region
		return
	case s.Boxes:
		u.freeze(c)
		if c.box != nil {
			s.grow(u, c, region, recursive)
		}
		return
	}
	next, ok := u.space.Hull(c.region, region)
	if !ok {
		return
	}
	if len(next.Equalities) == len(c.region.Equalities) {
		if c.growths++; c.growths > s.Delay && (recursive || c.growths > s.Delay+maxExact) {
			if wide, ok := u.space.Widen(c.region, next, u.thresholds()); ok {
				next = wide
			} else if next, ok = u.space.Widen(c.region, next, nil); !ok {
				return
			}
		}
	}
	c.region = next
}

// freeze turns a cell's region into a box. The region's own inequalities are kept
// for as long as they hold.
func (u *unknown) freeze(c *cell) {
	if c.region == nil {
		return
	}
	ladders := slices.Clip(u.thresholds())
	for _, v := range c.region.Inequalities {
		ladders = append(ladders, []poly.Vec{v.Tighten(), v})
	}
	c.box, _ = u.space.Box(c.region, ladders)
	c.region, c.growths = nil, 0
}

// enclose makes a cell a box that has the given arguments in it. If the numbers are
// too large for that, the cell's constraints become predicates.
func (u *unknown) enclose(c *cell, values []*smt.Term) {
	old := *c
	u.freeze(c)
	point, ok := poly.Vec{1}, true
	for _, d := range u.dims {
		n, fits := logic.Number(values[d]).Int64()
		point, ok = append(point, n), ok && fits && n != math.MinInt64
	}
	var region *poly.Poly
	if ok {
		region, ok = u.space.Point(point)
	}
	switch {
	case ok && old.region == nil && old.box == nil:
		c.box, ok = u.space.Box(region, u.thresholds())
	case ok && c.box != nil:
		c.box, ok = u.space.Join(c.box, region)
	}
	if !ok || c.box == nil {
		c.box, c.predicates = nil, append(c.predicates, u.linear(&old)...)
	}
}

// retreat weakens the head of a clause that the solver cannot decide, to those
// of its conjuncts that can be proved one by one.
func (s *solver) retreat(c *clause, body []*smt.Term) {
	u := c.head.unknown
	predicates := u.candidates
	if len(u.cells) > 0 {
		predicates = u.conjuncts(u.cells[0])
	}
	all := Definition{u.Params, u.definition.Body}.Apply(u.Params)
	stuck := len(u.cells) == 1 && u.cells[0].key == "retreat"
	kept := &cell{key: "retreat"}
	for _, p := range predicates {
		general, _ := s.Prove([]*smt.Term{all}, p)
		if here, _ := s.Prove(body, Definition{u.Params, p}.Apply(c.head.args)); general && here {
			kept.predicates = append(kept.predicates, p)
		}
	}
	if stuck && len(kept.predicates) == len(predicates) {
		kept.predicates = nil
	}
	u.cells = []*cell{kept}
}

// congruences returns the remainders that the values have: each by itself, and
// the sums and differences of pairs, by 2 and by the program's divisors and strides.
func (s *solver) congruences(u *unknown, values []*smt.Term, model *smt.Model) []*smt.Term {
	var forms, all []*smt.Term
	for i, d := range u.dims {
		if x := u.Params[d]; x.Sort() == smt.IntSort {
			forms = append(forms, x)
			for _, e := range u.dims[:i] {
				if y := u.Params[e]; y.Sort() == smt.IntSort && len(u.dims) <= 5 {
					forms = append(forms, smt.Sub(x, y), smt.Add(x, y))
				}
			}
		}
	}
	moduli := append([]int64{2}, s.moduli[:min(len(s.moduli), 3)]...)
	slices.Sort(moduli)
	for _, modulus := range slices.Compact(moduli) {
		m := smt.Int(modulus)
		for _, form := range forms {
			if modulus > 2 || form.Op() != smt.OpAdd {
				remainder := model.Eval(smt.Mod(Definition{u.Params, form}.Apply(values), m))
				all = append(all, smt.Eq(smt.Mod(logic.Sub(form, remainder), m), smt.Int(0)))
			}
		}
	}
	return all
}

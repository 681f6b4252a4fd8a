package omega

// Elimination. An equation is solved for a variable, after changes of variable
// in the manner of Euclid's algorithm have given one a unit coefficient. A
// variable in inequalities alone is projected out by Fourier and Motzkin's
// method, where that is exact. Values are then found in the opposite order.

import (
	"slices"

	"github.com/meettypes/meet/smt/builtin/internal/arith"
	"github.com/meettypes/meet/smt/builtin/internal/sat"
	"github.com/meettypes/meet/smt/builtin/internal/store"
)

// An Outcome is the answer to a problem.
type Outcome uint8

// The outcomes.
const (
	GaveUp Outcome = iota
	Solved
	Refuted
)

// A Problem is a conjunction of bounds on forms.
type Problem struct {
	meter    *store.Meter
	values   []arith.Int
	root     system
	deadline int64
	index    []int32 // of each variable's usage in the newest system
	visits   int
	terms    store.Arena[arith.Term]
	scratch  arith.Form
}

// New returns a problem with no constraints, over as many variables as there are
// values. Solve overwrites these with a solution that tends to stay near them.
func New(meter *store.Meter, values []arith.Int) *Problem {
	p := &Problem{meter: meter, values: values, index: make([]int32, len(values))}
	p.root.Problem = p
	return p
}

// Add bounds a form on one side, for the given reason.
func (p *Problem) Add(form arith.Form, side arith.Side, value arith.Int, reason sat.Lit) {
	var bounds [2]bound
	if bounds[side] = (bound{value: value, set: true}); reason != sat.True {
		bounds[side].why = &proof{given: reason}
	}
	p.root.addCopy(form, bounds)
}

func (s *system) addCopy(form arith.Form, bounds [2]bound) {
	s.scratch = append(s.scratch[:0], form...)
	s.add(s.scratch, bounds)
}

// Solve decides the problem, unless that takes more than the given ticks. With
// Refuted it returns the reasons of bounds that have no integer solution.
func (p *Problem) Solve(ticks int64) (Outcome, sat.Conflict) {
	p.deadline = p.meter.Ticks + ticks
	outcome, why := p.root.solve()
	if outcome != Refuted {
		return outcome, nil
	}
	conflict := sat.Conflict{sat.True}
	p.walk(why, func(step *proof) {
		if step.given != sat.True {
			conflict = append(conflict, step.given)
		}
	})
	return Refuted, conflict
}

// walk visits each step of a proof once.
func (p *Problem) walk(root *proof, visit func(*proof)) {
	p.visits++
	for stack := []*proof{root}; len(stack) > 0; {
		p.meter.Spend(1)
		step := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; step != nil && step.visit != p.visits {
			step.visit = p.visits
			visit(step)
			stack = append(stack, step.left, step.right)
		}
	}
}

func (p *Problem) late() bool { return p.meter.Ticks > p.deadline }

// A step says how to find the value of x from those of later steps: choose one
// that meets the constraints, or else add the value of shift.
type step struct {
	x           arith.Var
	constraints []*constraint
	shift       arith.Form
}

func (s *system) solve() (Outcome, *proof) {
	var steps []step
	for done := false; !done; {
		if s.refuted {
			return Refuted, s.refutation
		}
		if s.late() {
			return GaveUp, nil
		}
		switch u := s.cheapest(); {
		case u == nil:
			done = true
		case u.equations > 0:
			steps = s.solveEquation(u.x, steps)
		case u.exact():
			x := u.x
			steps = append(steps, step{x: x, constraints: s.retire(x)})
			s.project(x, steps[len(steps)-1].constraints, nil)
		default:
			if outcome, why := s.split(u.x); outcome != Solved {
				return outcome, why
			}
			done = true
		}
	}
	for _, st := range slices.Backward(steps) {
		if st.shift != nil {
			s.values[st.x] = s.values[st.x].Add(s.eval(st.shift))
		} else {
			s.choose(st.x, st.constraints)
		}
	}
	return Solved, nil
}

func (p *Problem) eval(form arith.Form) (total arith.Int) {
	for _, term := range form {
		total = total.Add(term.Coef.Mul(p.values[term.Var]))
	}
	p.meter.Spend(2 * len(form) * total.Cost())
	return total
}

// choose moves x as little as it can to meet the constraints.
func (p *Problem) choose(x arith.Var, constraints []*constraint) {
	for _, c := range constraints {
		a := c.form.Coef(x)
		rest := p.eval(c.form).Sub(a.Mul(p.values[x]))
		for side, b := range c.bounds {
			if facing, limit := arith.Side(side).Divide(b.value.Sub(rest), a); b.set && facing.Beyond(p.values[x], limit) {
				p.values[x] = limit
			}
		}
	}
}

// solveEquation works on the simplest equation that mentions x, until it has
// eliminated one of that equation's variables.
func (s *system) solveEquation(x arith.Var, steps []step) []step {
	var equation *constraint
	for _, c := range s.mentioning(x) {
		if !c.isEquation() {
			continue
		}
		if equation == nil {
			equation = c
		} else if order := c.form.Coef(x).Abs().Cmp(equation.form.Coef(x).Abs()); order < 0 || order == 0 && len(c.form) < len(equation.form) {
			equation = c
		}
	}
	// The queue has let x go, but it may be another variable that is eliminated.
	s.count(equation, -1)
	s.count(equation, 1)
	form, value, why := equation.form, equation.bounds[arith.Lower].value, equation.reasons()
	for !form.Coef(x).IsUnit() {
		least := slices.MinFunc(form, func(a, b arith.Term) int { return a.Coef.Abs().Cmp(b.Coef.Abs()) })
		if x = least.Var; !least.Coef.IsUnit() {
			shift := reduction(form, least)
			steps = append(steps, step{x: x, shift: shift})
			s.values[x] = s.values[x].Sub(s.eval(shift))
			s.rewrite(x, shift, arith.Zero, nil)
			form = arith.Form(nil).Combine(arith.One, form, least.Coef, shift)
		}
	}
	a := form.Coef(x).Neg()
	s.rewrite(x, arith.Form(nil).Scale(a, form), a.Mul(value), why)
	solved := &constraint{form: form, bounds: [2]bound{{value: value, set: true}, {value: value, set: true}}}
	return append(steps, step{x: x, constraints: []*constraint{solved}})
}

// reduction returns what to add to the variable of least so that every other
// coefficient of form is at most half of least's in size.
func reduction(form arith.Form, least arith.Term) (shift arith.Form) {
	size := least.Coef.Abs()
	for _, term := range form {
		quotient := term.Coef.Add(size.Floor(arith.Of(2))).Floor(size)
		if term.Var != least.Var && !quotient.IsZero() {
			shift = append(shift, arith.Term{Var: term.Var, Coef: quotient.Mul(arith.Of(int64(-least.Coef.Sign())))})
		}
	}
	return shift
}

// rewrite replaces x by x + form - value in every constraint.
func (s *system) rewrite(x arith.Var, form arith.Form, value arith.Int, why *proof) {
	for _, c := range s.retire(x) {
		a, bounds := c.form.Coef(x), c.bounds
		for side, b := range bounds {
			if b.set {
				bounds[side] = bound{b.value.Add(a.Mul(value)), union(b.why, why), true}
			}
		}
		s.scratch = s.scratch[:0].Combine(arith.One, c.form, a, form)
		s.add(s.scratch, bounds)
	}
}

// A half is one bound of a constraint, read as sign*form >= value.
type half struct {
	form        arith.Form
	sign, value arith.Int
	size        arith.Int // of the coefficient of the variable at hand
	why         *proof
}

// halves returns the lower and the upper bounds that the constraints put on x.
func halves(x arith.Var, constraints []*constraint) (sides [2][]half) {
	for _, c := range constraints {
		a := c.form.Coef(x)
		for side, sign := range [...]arith.Int{arith.Lower: arith.One, arith.Upper: arith.MinusOne} {
			if b, facing := c.bounds[side], arith.Side(side).Times(a); b.set {
				sides[facing] = append(sides[facing], half{c.form, sign, sign.Mul(b.value), a.Abs(), b.why})
			}
		}
	}
	return sides
}

// project adds the shadow of the constraints on x: what each lower bound says
// together with each upper one. If dark is not nil it adds the dark shadow, which
// leaves room for an integer between them, and marks with dark what that assumes.
func (s *system) project(x arith.Var, constraints []*constraint, dark *proof) {
	sides := halves(x, constraints)
	for _, l := range sides[arith.Lower] {
		for _, u := range sides[arith.Upper] {
			if s.refuted || s.late() {
				return
			}
			b := bound{u.size.Mul(l.value).Add(l.size.Mul(u.value)), union(l.why, u.why), true}
			if margin := l.size.Sub(arith.One).Mul(u.size.Sub(arith.One)); dark != nil && !margin.IsZero() {
				b.value, b.why = b.value.Add(margin), union(b.why, dark)
			}
			s.scratch = s.scratch[:0].Combine(u.size.Mul(l.sign), l.form, l.size.Mul(u.sign), u.form)
			s.add(s.scratch, [2]bound{arith.Lower: b})
		}
	}
}

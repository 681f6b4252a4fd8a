// Figures 5 and 6 as the paper gives them: all the CS rules, which leave
// equations and the set G; then the EQ rules; then the default to dyn. Inference
// does not come this way, so the two can be tested against each other.

package gradual

import (
	"context"
	"slices"
	"strconv"

	"github.com/meettypes/meet/gradual/internal/form"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A Constraint asks that Left be a consistent subtype of Right, or, if Equal is
// set, the same type.
type Constraint struct {
	Left, Right types.Type
	Equal       bool
	Span        term.Span
}

// String returns the constraint as Left ≲ Right or Left ≐ Right.
func (c Constraint) String() string {
	sign := " ≲ "
	if c.Equal {
		sign = " ≐ "
	}
	return types.Typing{Type: c.Left}.String() + sign + types.Typing{Type: c.Right}.String()
}

// Solve returns the most general substitution of static simple types that
// satisfies the constraints, followed by the default: each variable that is left
// in a type that met dyn becomes dyn. If there is none, the error is a
// [term.TypeError]. The variables that solving makes up are 's1, 's2 and so on,
// apart from any that the constraints have; those of [Config.Generate] are 'x1, 'x2.
//
// An intersection on the left that neither CS-Inst nor CS-Assoc settles takes
// the first of its members that leads to a solution.
func (c Config) Solve(ctx context.Context, constraints []Constraint) (_ types.Substitution, err error) {
	defer budget.Catch(&err)
	b := budget.New(ctx, c.Limits)
	b.Poll()
	constraints = slices.Clone(constraints)
	var all []types.Type
	for i := range constraints {
		k := &constraints[i]
		b.At = k.Span
		k.Left, k.Right = admit(b, k.Left), admit(b, k.Right)
		all = append(all, k.Left, k.Right)
	}
	given := types.FreeVars(all...)
	names := &supply{prefix: "s", taken: map[string]bool{}}
	for _, v := range given {
		names.taken[v.Name] = true
	}
	s := &solver{Budget: b, supply: names, trace: c.Trace}
	if !s.solve(constraints) {
		return nil, term.Errorf(term.TypeError, s.failed.Span, "no substitution of static types satisfies %s", s.failed)
	}
	for _, v := range s.gradualVars() {
		s.note("Em", Constraint{Left: &v, Right: types.Dyn{}, Equal: true}, "the default")
		s.bound[v] = types.Dyn{}
	}
	solution := types.Substitution{}
	for _, v := range given {
		if s.bound[v] != nil {
			solution[v] = s.resolve(&v)
		}
	}
	return solution, nil
}

// A supply makes fresh variables.
type supply struct {
	prefix string
	count  int
	taken  map[string]bool
}

func (s *supply) fresh() *types.Var {
	for {
		s.count++
		if name := s.prefix + strconv.Itoa(s.count); !s.taken[name] {
			return &types.Var{Name: name}
		}
	}
}

// general returns the most general type with the head of t.
func (s *supply) general(t types.Type) types.Type {
	return mapParts(t, func(types.Type) types.Type { return s.fresh() })
}

// mapParts returns t with f applied to each type directly inside it.
func mapParts(t types.Type, f func(types.Type) types.Type) types.Type {
	parts := slices.Clone(form.Parts(t))
	for i := range parts {
		parts[i] = f(parts[i])
	}
	switch t := t.(type) {
	case *types.Con:
		return &types.Con{Name: t.Name, Args: parts}
	case *types.Arrow:
		return &types.Arrow{Domain: parts[0], Result: parts[1]}
	case *types.Intersection:
		return &types.Intersection{Members: parts}
	}
	return t
}

type solver struct {
	*budget.Budget
	*supply
	trace     func(term.Step)
	equations []Constraint
	gradual   []types.Type // G
	bound     types.Substitution
	failed    Constraint
}

func (s *solver) note(rule string, c Constraint, outcome string) {
	if s.trace != nil {
		text := c.String()
		s.Spend(len(text))
		s.trace(term.Step{Rule: rule, Span: c.Span, Constraint: text, Outcome: outcome})
	}
}

// solve is everything but the default.
func (s *solver) solve(constraints []Constraint) bool {
	pending := slices.Clone(constraints)
	slices.Reverse(pending)
	return s.reduce(pending)
}

// reduce applies the CS rules to a stack of constraints, and then the EQ rules.
func (s *solver) reduce(pending []Constraint) bool {
	for len(pending) > 0 {
		s.Spend(16)
		c := pending[len(pending)-1]
		if pending = pending[:len(pending)-1]; c.Equal {
			s.equations = append(s.equations, c)
			continue
		}
		rule, rest := s.rule(c)
		if rule == "" {
			return s.tryMembers(c, pending)
		}
		s.note(rule, c, "reduced")
		for _, next := range slices.Backward(rest) {
			next.Span = c.Span
			pending = append(pending, next)
		}
	}
	s.bound = types.Substitution{}
	return !slices.ContainsFunc(s.equations, func(c Constraint) bool { return !s.unify(c.Left, c.Right, c.Span) })
}

// rule returns the CS rule for a constraint, if there is one, and what it leaves.
func (s *solver) rule(c Constraint) (name string, rest []Constraint) {
	left, right := c.Left, c.Right
	_, leftVar := left.(*types.Var)
	_, rightVar := right.(*types.Var)
	_, leftMeet := left.(*types.Intersection)
	_, rightMeet := right.(*types.Intersection)
	leftLeaf, rightLeaf := len(form.Parts(left)) == 0, len(form.Parts(right)) == 0
	switch {
	case isDyn(left):
		s.gradual = append(s.gradual, right)
		return "CS-DynL", nil
	case isDyn(right):
		s.gradual = append(s.gradual, left)
		return "CS-DynR", nil
	case leftLeaf && sameHead(left, right):
		return "CS-Refl", nil
	case leftMeet && types.Equal(left, types.Intersect(left, right)):
		return "CS-Inst", nil
	case leftMeet && types.Equal(left, types.Intersect(left, distribute(right))):
		return "CS-Assoc", nil
	case rightMeet:
		for _, member := range types.Members(right) {
			rest = append(rest, Constraint{Left: left, Right: member})
		}
		return "CS-InstR", rest
	case leftMeet:
		if spread := distribute(right); spread != right {
			return "CS-Assoc", []Constraint{{Left: left, Right: spread}}
		}
		return "", nil
	case leftLeaf && rightLeaf:
		return "CS-Eq", []Constraint{{Left: left, Right: right, Equal: true}}
	case sameHead(left, right):
		return ruleFor(left), decompose(left, right)
	case rightVar:
		general := s.general(left)
		return ruleFor(left) + "L", append(decompose(left, general), Constraint{Left: right, Right: general, Equal: true})
	case leftVar:
		general := s.general(right)
		return ruleFor(right) + "R", append(decompose(general, right), Constraint{Left: left, Right: general, Equal: true})
	}
	return "", nil
}

func ruleFor(t types.Type) string {
	if _, ok := t.(*types.Arrow); ok {
		return "CS-Arrow"
	}
	return "CS-Con"
}

// decompose relates the parts of two types with the same head.
func decompose(left, right types.Type) []Constraint {
	var rest []Constraint
	for i, part := range form.Parts(left) {
		rest = append(rest, Constraint{Left: part, Right: form.Parts(right)[i]})
	}
	if _, ok := left.(*types.Arrow); ok {
		rest[0].Left, rest[0].Right = rest[0].Right, rest[0].Left
	}
	return rest
}

// distribute turns T -> A /\ B into (T -> A) /\ (T -> B), and leaves other types alone.
func distribute(t types.Type) types.Type {
	arrow, ok := t.(*types.Arrow)
	if !ok || len(types.Members(arrow.Result)) == 1 {
		return t
	}
	return mapParts(arrow.Result, func(result types.Type) types.Type { return types.Func(arrow.Domain, result) })
}

// tryMembers handles a constraint that has no rule.
func (s *solver) tryMembers(c Constraint, pending []Constraint) bool {
	s.Enter()
	defer s.Leave()
	s.failed = c
	equations, gradual := len(s.equations), len(s.gradual)
	members := types.Members(c.Left)
	for i := 0; len(members) > 1 && i < len(members); i++ {
		s.Spend(16 * len(pending))
		s.equations, s.gradual = s.equations[:equations], s.gradual[:gradual]
		s.note("CS-Inst", c, "trying "+members[i].String())
		if s.reduce(append(slices.Clone(pending), Constraint{Left: members[i], Right: c.Right, Span: c.Span})) {
			return true
		}
	}
	return false
}

// head follows a variable to what it is bound to.
func (s *solver) head(t types.Type) types.Type {
	for v, ok := t.(*types.Var); ok && s.bound[*v] != nil; v, ok = t.(*types.Var) {
		s.Spend(1)
		t = s.bound[*v]
	}
	return t
}

func (s *solver) resolve(t types.Type) types.Type {
	s.Enter()
	defer s.Leave()
	s.Spend(8)
	return mapParts(s.head(t), s.resolve)
}

func (s *solver) unify(a, b types.Type, at term.Span) bool {
	s.Enter()
	defer s.Leave()
	a, b = s.head(a), s.head(b)
	c := Constraint{a, b, true, at}
	v, leftVar := a.(*types.Var)
	_, rightVar := b.(*types.Var)
	switch {
	case sameHead(a, b) && len(form.Parts(a)) == 0:
		s.note("EQ-Refl", c, "holds")
		return true
	case sameHead(a, b):
		s.note("EQ"+ruleFor(a)[len("CS"):], c, "reduced")
		for i, part := range form.Parts(a) {
			if !s.unify(part, form.Parts(b)[i], at) {
				return false
			}
		}
		return true
	case leftVar && s.admits(v, b):
		s.note("EQ-VarL", c, "bound")
		s.bound[*v] = b
		return true
	case rightVar && !leftVar:
		s.note("EQ-VarR", c, "turned round")
		return s.unify(b, a, at)
	case len(types.Members(a)) > 1 && types.Equal(s.resolve(a), s.resolve(b)):
		s.note("EQ-Refl", c, "holds")
		return true
	}
	s.failed = c
	return false
}

// admits reports whether t is static, simple and free of v.
func (s *solver) admits(v *types.Var, t types.Type) bool {
	s.Enter()
	defer s.Leave()
	t = s.head(t)
	return !sameHead(v, t) && !isDyn(t) && len(types.Members(t)) == 1 &&
		!slices.ContainsFunc(form.Parts(t), func(part types.Type) bool { return !s.admits(v, part) })
}

// gradualVars is Vars(G).
func (s *solver) gradualVars() []types.Var {
	var resolved []types.Type
	for _, t := range s.gradual {
		resolved = append(resolved, s.resolve(t))
	}
	return types.FreeVars(resolved...)
}

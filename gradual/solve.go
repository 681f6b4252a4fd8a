// Figures 5 and 6 as the paper gives them: all the CS rules, which leave
// equations and the set G; then the EQ rules; then the default to dyn. Inference
// does not come this way, so the two can be tested against each other.

package gradual

import (
	"context"
	"slices"
	"strconv"

	"github.com/meettypes/meet/gradual/internal/written"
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
	gradual, rows := s.gradualVars()
	for _, v := range gradual {
		if rows[v] { // it has no default
			continue
		}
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

func mapParts(t types.Type, f func(types.Type) types.Type) types.Type {
	return written.MapParts(t, func(_ int, part types.Type) types.Type { return f(part) })
}

// rowVars returns the variables of t that stand for fields.
func rowVars(b *budget.Budget, t types.Type) map[types.Var]bool {
	rows, seen := map[types.Var]bool{}, map[types.Type]bool{}
	for pending := []types.Type{t}; len(pending) > 0; {
		b.Spend(1)
		t := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if r, ok := t.(*types.Record); ok && r.Row != nil {
			rows[*r.Row] = true
		}
		if !seen[t] {
			seen[t], pending = true, append(pending, written.Parts(t)...)
		}
	}
	return rows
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
		pending = pending[:len(pending)-1]
		if c.Equal {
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
	leftLeaf, rightLeaf := len(written.Parts(left)) == 0, len(written.Parts(right)) == 0
	leftRecord, _ := left.(*types.Record)
	rightRecord, _ := right.(*types.Record)
	switch {
	case written.IsDyn(left):
		s.gradual = append(s.gradual, right)
		return "CS-DynL", nil
	case written.IsDyn(right):
		s.gradual = append(s.gradual, left)
		return "CS-DynR", nil
	case leftLeaf && written.SameHead(left, right):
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
	case leftRecord != nil && rightRecord != nil:
		return "CS-Record", s.decomposeRecords(leftRecord, rightRecord)
	case leftLeaf && rightLeaf:
		return "CS-Eq", []Constraint{{Left: left, Right: right, Equal: true}}
	case written.SameHead(left, right):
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
	rights := written.Parts(right)
	for i, part := range written.Parts(left) {
		rest = append(rest, Constraint{Left: part, Right: rights[i]})
	}
	if _, ok := left.(*types.Arrow); ok {
		rest[0].Left, rest[0].Right = rest[0].Right, rest[0].Left
	}
	return rest
}

// decomposeRecords relates the common fields. The others go to static types, which
// an equation gives to the rows.
func (s *solver) decomposeRecords(left, right *types.Record) (rest []Constraint) {
	pairs, onlyLeft, onlyRight := written.Pair(left, right)
	for _, pair := range pairs {
		rest = append(rest, Constraint{Left: pair[0], Right: pair[1]})
	}
	staticLeft, staticRight := s.general(onlyLeft), s.general(onlyRight)
	return slices.Concat(rest, decompose(onlyLeft, staticLeft), decompose(staticRight, onlyRight),
		[]Constraint{{Left: staticLeft, Right: staticRight, Equal: true}})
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

// head follows a variable, or a record's row, to what it is bound to.
func (s *solver) head(t types.Type) types.Type {
	for v, ok := t.(*types.Var); ok && s.bound[*v] != nil; v, ok = t.(*types.Var) {
		s.Spend(1)
		t = s.bound[*v]
	}
	r, ok := t.(*types.Record)
	if !ok || r.Row == nil || s.bound[*r.Row] == nil {
		return t
	}
	s.Enter()
	defer s.Leave()
	s.Spend(len(r.Fields))
	switch rest := s.head(r.Row).(type) {
	case *types.Record:
		return &types.Record{Fields: slices.Concat(r.Fields, rest.Fields), Row: rest.Row}
	case *types.Var:
		return &types.Record{Fields: r.Fields, Row: rest}
	}
	budget.Abort(term.Errorf(term.TypeError, s.At, "%s stands both for a type and for the fields of a record", r.Row))
	return nil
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
	leftRecord, _ := a.(*types.Record)
	rightRecord, _ := b.(*types.Record)
	switch {
	case leftRecord != nil && rightRecord != nil:
		s.note("EQ-Record", c, "reduced")
		if s.unifyRecords(leftRecord, rightRecord, at) {
			return true
		}
	case written.SameHead(a, b) && len(written.Parts(a)) == 0:
		s.note("EQ-Refl", c, "holds")
		return true
	case written.SameHead(a, b):
		s.note("EQ"+ruleFor(a)[len("CS"):], c, "reduced")
		for i, part := range written.Parts(a) {
			if !s.unify(part, written.Parts(b)[i], at) {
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

func (s *solver) unifyRecords(a, b *types.Record, at term.Span) bool {
	pairs, onlyA, onlyB := written.Pair(a, b)
	s.Spend(len(a.Fields) + len(b.Fields))
	if len(pairs) > 0 {
		return !slices.ContainsFunc(pairs, func(p [2]types.Type) bool { return !s.unify(p[0], p[1], at) }) && s.unify(onlyA, onlyB, at)
	}
	switch {
	case written.SameHead(a.Row, b.Row):
		return len(a.Fields) == 0 && len(b.Fields) == 0
	case len(a.Fields) == 0 && a.Row != nil:
		return s.unify(a.Row, b, at)
	case len(b.Fields) == 0 && b.Row != nil:
		return s.unify(b.Row, a, at)
	case a.Row == nil || b.Row == nil:
		return false
	}
	rest := s.fresh()
	return s.unify(a.Row, &types.Record{Fields: b.Fields, Row: rest}, at) && s.unify(a, b, at)
}

// admits reports whether t is static, simple and free of v.
func (s *solver) admits(v *types.Var, t types.Type) bool {
	s.Enter()
	defer s.Leave()
	t = s.head(t)
	if r, ok := t.(*types.Record); ok && written.SameHead(v, r.Row) {
		return false
	}
	return !written.SameHead(v, t) && !written.IsDyn(t) && len(types.Members(t)) == 1 &&
		!slices.ContainsFunc(written.Parts(t), func(part types.Type) bool { return !s.admits(v, part) })
}

// gradualVars is Vars(G). It also says which of them are rows.
func (s *solver) gradualVars() (all []types.Var, rows map[types.Var]bool) {
	var resolved []types.Type
	for _, t := range s.gradual {
		resolved = append(resolved, s.resolve(t))
	}
	return types.FreeVars(resolved...), rowVars(s.Budget, &types.Con{Args: resolved})
}

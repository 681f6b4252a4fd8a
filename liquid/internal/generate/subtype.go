package generate

// Subtyping, reduced to clauses, and the application of a function that is known
// by its type.

import (
	"slices"

	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
)

// introduce extends the context with values that have the given binders.
func (g *Generator) introduce(vs ...refine.Value) (_ refine.Mapper, lengths []*smt.Term) {
	s := refine.Subst{}
	for _, v := range refine.Flatten(vs...) {
		for _, b := range refine.Binders(v) {
			name := g.fresh(refine.Hint(b.Name()), b.Sort())
			if s[b.Name()] = name; refine.HasLength(v) {
				g.kinds[name.Name()], lengths = Length, append(lengths, smt.Ge(name, smt.Int(0)))
			} else if base := v.(*refine.Base); !base.Is(refine.IntName) && !base.Is(refine.BoolName) {
				g.kinds[name.Name()] = Key
			}
		}
	}
	return s.Mapper(), lengths
}

// inhabit extends the context with a value of type t.
func (g *Generator) inhabit(t refine.Type) refine.Value {
	if refine.Empty(t.Value) {
		return never
	}
	named, lengths := g.introduce(t.Value)
	t = named.Type(t)
	g.assume(t.Pred)
	g.assume(logic.And(lengths...))
	return t.Value
}

// subsume is the rule Sub: v must have type t.
func (g *Generator) subsume(v refine.Value, t refine.Type, why *Duty) {
	s := refine.Subst{}
	switch {
	case v == never:
	case s.Bind(t.Value, v):
		t = s.Mapper().Type(t)
		g.oblige(t.Pred, why)
		g.conform(v, t.Value, why)
	default:
		g.oblige(smt.Bool(false), why)
	}
}

// conform is the rest of Sub, once the leaves of want are those of v.
func (g *Generator) conform(v, want refine.Value, why *Duty) {
	g.Budget.Enter()
	defer g.Budget.Leave()
	fits := v == never
	switch have := v.(type) {
	case refine.Never:
	case *refine.Choice:
		g.supposing(have.Cond, func() { g.conform(have.Then, want, why) })
		g.supposing(logic.Not(have.Cond), func() { g.conform(have.Else, want, why) })
		return
	case *refine.Base:
		base, ok := want.(*refine.Base)
		fits = ok && have.Name == base.Name && have.Variable == base.Variable && len(have.Args) == len(base.Args)
		for i := 0; fits && i < len(have.Args); i++ { // invariance
			g.subtype(smt.Bool(true), have.Args[i], base.Args[i], why)
			g.subtype(smt.Bool(true), base.Args[i], have.Args[i], why)
		}
	case *refine.Tuple:
		tuple, ok := want.(*refine.Tuple)
		fits = ok && len(have.Elems) == len(tuple.Elems)
		for i := 0; fits && i < len(have.Elems); i++ {
			g.conform(have.Elems[i], tuple.Elems[i], why)
		}
	case *refine.List, *refine.Cons:
		if list, ok := want.(*refine.List); ok {
			fits = g.conformList(v, list, why)
		}
	default:
		f, ok := want.(*refine.Fun)
		fits = ok && arity(v) > 0
		for i := 0; fits && i < len(f.Arms); i++ {
			g.derive(f.Arms[i], nil, why, func() refine.Value { return v })
		}
	}
	if !fits {
		g.oblige(smt.Bool(false), why)
	}
}

func (g *Generator) conformList(v refine.Value, want *refine.List, why *Duty) bool {
	for {
		switch list := v.(type) {
		case *refine.Cons:
			g.supposing(smt.Bool(true), func() { g.subsume(list.Head, want.Elem, why) })
			v = list.Tail
		case *refine.List:
			g.subtype(logic.Compare(smt.OpGt, list.Len, smt.Int(0)), list.Elem, want.Elem, why)
			return true
		case *refine.Choice:
			g.conform(list, want, why)
			return true
		default:
			return false
		}
	}
}

func (g *Generator) subtype(where *smt.Term, sub, super refine.Type, why *Duty) {
	g.supposing(where, func() { g.subsume(g.inhabit(sub), super, why) })
}

// derive is the rules Fun and ≺-Fun, for one arm. Static parameters take their
// values from entry.
func (g *Generator) derive(arm refine.Arm, entry []refine.Value, why *Duty, function func() refine.Value) {
	staged := func(f refine.Value) {
		if n := arity(f); entry == nil && n > 0 && n < len(arm.Params) {
			g.restage(arm, n)
		}
	}
	if refine.Empty(arm.Params...) {
		if entry == nil && len(arm.Params) > 1 {
			staged(function())
		}
		return
	}
	defer g.enter(why.Node, Deriving, arm.Label)()
	var choice *Context
	if why.Kind == SomeArm && g.calls.Outer == why.from { // an arm of Fresh, not one inside it
		choice = g.calls
	}
	g.arms++
	g.choosing(choice, func() {
		g.supposing(smt.Bool(true), func() {
			named, lengths := g.introduce(arm.Params...)
			at := named.Arm(arm)
			g.assume(at.Pre)
			g.assume(logic.And(lengths...))
			f := function()
			staged(f)
			for _, param := range at.Params {
				if static, ok := param.(refine.Static); ok {
					param = entry[static.Index]
				}
				f = g.apply(why.Site, f, param)
			}
			g.subsume(f, at.Result, why)
		})
	})
	g.arms--
}

// A use is an arm at the arguments of a call.
type use struct {
	refine.Arm
	guard  *smt.Term   // the conjuncts of Pre that have no unknown
	heads  []*smt.Term // the others
	choice *Context
}

// call is the rule App with ≺-Elim and Intersect. It uses every arm that is not
// banned here. An arm's guard may hold in some runs and not in others, but what
// it asks of a list's elements or of a function must hold outright, and the arm
// is banned where it does not.
func (g *Generator) call(at Site, arms []refine.Arm, args []refine.Value) refine.Value {
	var uses, unfit []use
	var picked, unpicked []int
	for i, arm := range arms {
		s := refine.Subst{}
		g.expect(slices.EqualFunc(arm.Params, args, s.Bind))
		u := use{Arm: s.Mapper().Arm(arm)}
		g.Budget.Spend(16)
		if u.guard, u.heads = g.separate(u.Pre); len(arms) > 1 && (g.Paper || slices.ContainsFunc(args, holdsTypes)) {
			u.choice = g.context(at.Node, Using, arm.Label)
		}
		if logic.IsFalse(u.guard) || g.plan.Banned[u.choice] {
			u.choice = nil
			unfit, unpicked = append(unfit, u), append(unpicked, i)
		} else {
			uses, picked = append(uses, u), append(picked, i)
		}
	}
	why := at.duty(Precondition)
	if len(uses) == 0 { // the first arm is left to say what is wrong
		uses, picked = unfit[:1], unpicked[:1]
	}
	if len(arms) > 1 {
		g.step(refine.Step{Rule: refine.RuleElim, Indices: picked})
	}
	guards, results := make([]*smt.Term, len(uses)), make([]refine.Type, len(uses))
	for i, u := range uses {
		if guards[i], results[i] = u.guard, u.Result; g.Paper && u.choice != nil {
			g.choosing(u.choice, func() { g.supposing(smt.Bool(true), func() { g.oblige(u.guard, why) }) })
		}
	}
	g.oblige(logic.Or(guards...), why)
	for _, u := range uses {
		g.choosing(u.choice, func() {
			g.supposing(u.guard, func() {
				g.oblige(logic.And(u.heads...), why)
				for i, param := range u.Params {
					if _, static := param.(refine.Static); !static {
						g.conform(args[i], param, why)
					}
				}
			})
		})
	}
	result, ok := refine.Intersect(results, guards)
	g.expect(ok)
	return g.inhabit(result)
}

// holdsTypes reports whether there is more to a value's type than a formula.
func holdsTypes(v refine.Value) bool {
	return slices.ContainsFunc(refine.Flatten(v), func(v refine.Value) bool {
		b, ok := v.(*refine.Base)
		return !ok || len(b.Args) > 0
	})
}

// narrow returns a value with all that is known of both typed and exact, which
// describe one result.
func (g *Generator) narrow(typed, exact refine.Value) refine.Value {
	if typed == never || exact == never {
		return never
	}
	if f, ok := typed.(*refine.Fun); ok {
		return &both{typed: f, exact: exact}
	}
	if tuple, ok := typed.(*refine.Tuple); ok {
		narrowed := &refine.Tuple{}
		for i, elem := range as[*refine.Tuple](g, exact).Elems {
			narrowed.Elems = append(narrowed.Elems, g.narrow(tuple.Elems[i], elem))
		}
		return narrowed
	}
	g.expect(refine.Leaf(typed) != nil && refine.Leaf(exact) != nil)
	g.assume(logic.Eq(refine.Leaf(typed), refine.Leaf(exact)))
	if contents := refine.ContentsOf(g.Budget, g.Env, typed); !contents.Functions && !contents.Arrays {
		return exact
	}
	return typed
}

// instantiate records the rule Inst, or InstUnfold, and returns the instance.
func (g *Generator) instantiate(at Site, rule refine.Rule, s *refine.Scheme, compared map[string]bool, ts []refine.Type) refine.Type {
	g.step(refine.Step{Rule: rule, Types: ts})
	if len(ts) == 0 {
		return s.Type
	}
	for i, name := range s.Vars {
		if compared[name] {
			g.oblige(smt.Bool(!g.comparable(at, ts[i].Value).Arrays), at.duty(Comparable))
		}
	}
	t, ok := g.Instantiate(s.Type, refine.Instances(s.Vars, ts))
	g.expect(ok)
	return t
}

// comparable requires that comparing the values cannot meet a function.
func (g *Generator) comparable(at Site, vs ...refine.Value) refine.Contents {
	contents := refine.ContentsOf(g.Budget, g.Env, vs...)
	for _, name := range contents.Vars {
		g.out.Compared[name] = true
	}
	g.oblige(smt.Bool(!contents.Functions), at.duty(Comparable))
	return contents
}

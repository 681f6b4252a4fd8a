package kernel

// Well-formedness and subtyping. A type enters the context through inhabit, and
// a value meets a type through subsume.

import (
	"slices"
	"strings"

	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
)

// admit checks that a type from the derivation is well formed, and returns it
// with binders of the checker's own.
func (c *Checker) admit(t refine.Type) refine.Type {
	c.wellFormed([]refine.Value{t.Value}, t.Pred, map[string]smt.Sort{}, nil)
	return c.Rename(t)
}

// wellFormed is WF-B, WF-Var, WF-Fun and WF-Intersect, for values that are
// bound together. Their leaves are distinct variables, and their predicates
// mention only what is bound or is in the context.
func (c *Checker) wellFormed(vs []refine.Value, pred *smt.Term, bound map[string]smt.Sort, result *refine.Type) {
	c.Budget.Enter()
	defer c.Budget.Leave()
	for _, b := range refine.Binders(vs...) {
		_, hides := bound[b.Name()]
		c.require(!hides && strings.HasPrefix(b.Name()[len(refine.Hint(b.Name())):], refine.BinderMark), "a binder is misnamed")
		bound[b.Name()] = b.Sort()
		defer delete(bound, b.Name())
	}
	c.require(pred.WellSorted() && pred.Sort() == smt.BoolSort, "a refinement is not a boolean")
	for _, v := range smt.Vars(pred) {
		sort, ok := bound[v.Name()]
		c.require(ok && sort == v.Sort() || c.named[v.Name()] || strings.HasPrefix(v.Name(), refine.ConstantMark),
			"a refinement mentions a variable that is not in scope")
	}
	inner := func(t refine.Type) { c.wellFormed([]refine.Value{t.Value}, t.Pred, bound, nil) }
	for _, v := range refine.Flatten(vs...) {
		switch v := v.(type) {
		case *refine.Base:
			leaf := v.Term.Op() == smt.OpVar && (v.Term.Sort() == smt.BoolSort) == v.Is(refine.BoolName)
			if v.Is(refine.UnitName) {
				leaf = smt.Equal(v.Term, refine.Unit().Term)
			}
			c.require(leaf, "a base type does not bind its value")
			c.require(!v.Variable || c.named[v.Name] || refine.Hint(v.Name) == v.Name, "a type variable is not in scope")
			for _, a := range v.Args {
				inner(a)
			}
		case *refine.List:
			c.require(v.Len.Op() == smt.OpVar && v.Len.Sort() == smt.IntSort, "a list type does not bind its length")
			inner(v.Elem)
		case *refine.Fun:
			c.require(len(v.Arms) > 0 && len(v.Args) == 0, "an intersection is empty")
			for _, a := range v.Arms {
				c.require(len(a.Params) > 0 && len(a.Params) == len(v.Arms[0].Params), "arms differ in their parameters")
				c.wellFormed(a.Params, a.Pre, bound, &a.Result)
			}
		default:
			c.require(v == never, "a type is malformed")
		}
	}
	if result != nil {
		inner(*result)
	}
}

// introduce extends the context with values that have the given binders, and
// returns the substitution for them.
func (c *Checker) introduce(vs ...refine.Value) refine.Mapper {
	s := refine.Subst{}
	for _, v := range refine.Flatten(vs...) {
		for _, b := range refine.Binders(v) {
			if s[b.Name()] = c.fresh(b.Sort()); refine.HasLength(v) {
				c.assume(smt.Ge(s[b.Name()], smt.Int(0)))
			}
		}
	}
	return s.Mapper()
}

// inhabit extends the context with a value of type t.
func (c *Checker) inhabit(t refine.Type) refine.Value {
	if refine.Empty(t.Value) {
		return never
	}
	t = c.introduce(t.Value).Type(t)
	c.assume(t.Pred)
	return t.Value
}

// subsume is the rule Sub: v has type t.
func (c *Checker) subsume(v refine.Value, t refine.Type) {
	if v == never {
		return
	}
	defer c.rule("Sub", nil, t)(nil)
	s := refine.Subst{}
	if !s.Bind(t.Value, v) {
		c.oblige(smt.Bool(false))
		return
	}
	t = s.Mapper().Type(t)
	c.oblige(t.Pred) // ≺-Base
	c.conform(v, t.Value)
}

// conform is the rest of Sub, once the leaves of want are those of v. Values of
// different shapes conform only where the context is contradictory.
func (c *Checker) conform(v, want refine.Value) {
	c.Budget.Enter()
	defer c.Budget.Leave()
	if choice, ok := v.(*refine.Choice); ok {
		c.supposing(choice.Cond, func() { c.conform(choice.Then, want) })
		c.supposing(logic.Not(choice.Cond), func() { c.conform(choice.Else, want) })
		return
	}
	if v != never && !c.conformShape(v, want) {
		c.oblige(smt.Bool(false))
	}
}

func (c *Checker) conformShape(v, want refine.Value) bool {
	switch want := want.(type) {
	case *refine.Base: // ≺-Var, and invariance
		b, ok := v.(*refine.Base)
		if !ok || b.Name != want.Name || b.Variable != want.Variable || len(b.Args) != len(want.Args) {
			return false
		}
		for i, a := range b.Args {
			c.subtype(smt.Bool(true), a, want.Args[i])
			c.subtype(smt.Bool(true), want.Args[i], a)
		}
	case *refine.Tuple:
		t, ok := v.(*refine.Tuple)
		if !ok || len(t.Elems) != len(want.Elems) {
			return false
		}
		for i, elem := range t.Elems {
			c.conform(elem, want.Elems[i])
		}
	case *refine.List:
		for cons, ok := v.(*refine.Cons); ok; cons, ok = v.(*refine.Cons) {
			c.supposing(smt.Bool(true), func() { c.subsume(cons.Head, want.Elem) })
			v = cons.Tail
		}
		switch l := v.(type) {
		case *refine.List:
			c.subtype(logic.Compare(smt.OpGt, l.Len, smt.Int(0)), l.Elem, want.Elem)
		case *refine.Choice:
			c.conform(l, want)
		default:
			return false
		}
	case *refine.Fun:
		if arity(v) == 0 {
			return false
		}
		defer c.rule("Intersect", nil, refine.Plain(want))(nil)
		for _, arm := range want.Arms {
			c.derive(arm, nil, func() refine.Value { return v })
		}
	default:
		return false
	}
	return true
}

func (c *Checker) subtype(where *smt.Term, sub, super refine.Type) {
	c.supposing(where, func() { c.subsume(c.inhabit(sub), super) })
}

// derive is the rules Fun and ≺-Fun: the function gives the arm's result on any
// arguments that the arm admits. Static parameters take their values from entry.
func (c *Checker) derive(arm refine.Arm, entry []refine.Value, function func() refine.Value) {
	defer c.rule("Fun", nil, refine.Plain(&refine.Fun{Arms: []refine.Arm{arm}}))(nil)
	if refine.Empty(arm.Params...) {
		c.require(len(arm.Params) == 1 || entry != nil || arity(function()) >= len(arm.Params), "a partial application may do work")
		return
	}
	c.supposing(smt.Bool(true), func() {
		arm = c.introduce(arm.Params...).Arm(arm)
		c.assume(arm.Pre)
		f := function()
		c.require(f == never || entry != nil || arity(f) >= len(arm.Params), "a partial application may do work")
		for _, param := range arm.Params {
			if static, ok := param.(refine.Static); ok {
				param = entry[static.Index]
			}
			f = c.apply(f, param)
		}
		c.subsume(f, arm.Result)
	})
}

// call is the rule App with ≺-Elim and Intersect. Some arm must admit the
// arguments, and the result has the type of every arm that does.
func (c *Checker) call(arms []refine.Arm, args []refine.Value) refine.Value {
	var guards []*smt.Term
	var results []refine.Type
	var applied []refine.Arm
	for _, arm := range arms {
		s := refine.Subst{}
		if !slices.EqualFunc(arm.Params, args, s.Bind) {
			continue
		}
		arm = s.Mapper().Arm(arm)
		guards, results, applied = append(guards, arm.Pre), append(results, arm.Result), append(applied, arm)
	}
	c.oblige(logic.Or(guards...))
	for _, arm := range applied {
		c.supposing(arm.Pre, func() {
			for i, param := range arm.Params {
				if _, static := param.(refine.Static); !static {
					c.conform(args[i], param)
				}
			}
		})
	}
	result, ok := refine.Intersect(results, guards)
	c.require(ok, "the results of the arms cannot be intersected")
	return c.inhabit(result)
}

// narrow returns a value with all that is known of both typed and exact, which
// describe one result. The preconditions of typed stay in force.
func (c *Checker) narrow(typed, exact refine.Value) refine.Value {
	if typed == never || exact == never {
		return never
	}
	switch t := typed.(type) {
	case *refine.Tuple:
		e := as[*refine.Tuple](c, exact)
		c.require(len(e.Elems) == len(t.Elems), "a value has the wrong shape")
		elems := make([]refine.Value, len(t.Elems))
		for i := range elems {
			elems[i] = c.narrow(t.Elems[i], e.Elems[i])
		}
		return &refine.Tuple{Elems: elems}
	case *refine.Fun:
		return &both{typed: t, exact: exact}
	}
	a, b := refine.Leaf(typed), refine.Leaf(exact)
	c.require(a != nil && b != nil && a.Sort() == b.Sort(), "a value has the wrong shape")
	c.assume(logic.Eq(a, b))
	if holds := refine.ContentsOf(c.Budget, c.Env, typed); holds.Functions || holds.Arrays {
		return typed
	}
	return exact
}

// instantiate is the rule Inst. Where the definition compares values of a type
// variable, the instance must be fit to compare.
func (c *Checker) instantiate(s *refine.Scheme, compared map[string]bool, step refine.Step) refine.Type {
	instances := refine.Instances(s.Vars, step.Types)
	c.require(instances != nil, "a scheme has the wrong number of instances")
	for _, name := range s.Vars {
		if instances[name] = c.admit(instances[name]); compared[name] {
			holds := c.comparable(instances[name].Value)
			c.oblige(smt.Bool(!holds.Arrays))
		}
	}
	t, ok := c.Instantiate(s.Type, instances)
	c.require(ok, "an invariant type cannot be instantiated")
	c.rule("Inst", nil, t)(nil)
	return t
}

// comparable requires that comparing the values cannot meet a function.
func (c *Checker) comparable(vs ...refine.Value) refine.Contents {
	holds := refine.ContentsOf(c.Budget, c.Env, vs...)
	c.oblige(smt.Bool(!holds.Functions))
	for _, name := range holds.Vars {
		c.compared[name] = true
	}
	return holds
}

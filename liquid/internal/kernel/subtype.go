package kernel

// Subtyping. A type enters the context through inhabit, and a value meets a type
// through subsume.

import (
	"slices"

	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
)

// introduce extends the context with values that have the given binders. It returns
// the substitution for them, and what holds of all the values of their types.
func (r *Rules) introduce(vs ...refine.Value) (refine.Mapper, *smt.Term) {
	s, invariants := refine.Subst{}, []*smt.Term{}
	for _, v := range refine.Flatten(vs...) {
		for i, b := range refine.Bound(v) {
			kind := Key
			if base, ok := v.(*refine.Base); ok && (base.Is(refine.IntName) || base.Is(refine.BoolName)) {
				kind = Itself
			} else if refine.HasLength(v) && i == 0 {
				kind = Length
			}
			s[b.Name()] = smt.Var(r.guide.Variable(refine.Hint(b.Name()), kind), b.Sort())
		}
		invariants = append(invariants, r.Invariant(v), r.keyedLength(v))
	}
	named := s.Mapper()
	return named, named(logic.And(invariants...))
}

// inhabit extends the context with a value of type t.
func (r *Rules) inhabit(t refine.Type) refine.Value {
	if refine.Empty(t.Value) {
		return never
	}
	named, invariant := r.introduce(t.Value)
	t = named.Type(t)
	r.assume(t.Pred)
	r.assume(invariant)
	return t.Value
}

// subsume is the rule Sub: v has type t.
func (r *Rules) subsume(v refine.Value, t refine.Type, why *Duty) {
	if v == never {
		return
	}
	defer r.rule("Sub", nil, t)(nil)
	s := refine.Subst{}
	if !s.Bind(t.Value, v) {
		r.oblige(no, why)
		return
	}
	t = s.Mapper().Type(t)
	r.oblige(t.Pred, why) // ≺-Base
	r.conform(v, t.Value, why)
}

// conform is the rest of Sub, once the leaves of want are those of v. Values of
// different shapes conform only where the context is contradictory.
func (r *Rules) conform(v, want refine.Value, why *Duty) {
	r.Budget.Enter()
	defer r.Budget.Leave()
	switch v := v.(type) {
	case refine.Never:
	case *refine.Choice:
		r.supposing(v.Cond, func() { r.conform(v.Then, want, why) })
		r.supposing(logic.Not(v.Cond), func() { r.conform(v.Else, want, why) })
	case *refine.Location:
		r.escapes(v, why)
	case *refine.Array:
		r.escapes(v.Elements, why)
	default:
		if !r.conformShape(v, want, why) {
			r.oblige(no, why)
		}
	}
}

func (r *Rules) conformShape(v, want refine.Value, why *Duty) bool {
	switch want := want.(type) {
	case *refine.Base: // ≺-Var, and variance
		if data, ok := v.(*refine.Data); ok && want.Is(data.Constructor.Of.Name) {
			r.supposing(yes, func() { r.subsume(tuple(data.Fields...), r.Fields(want, data.Constructor), why) })
			return true
		}
		b, ok := v.(*refine.Base)
		if !ok || b.Name != want.Name || b.Variable != want.Variable || len(b.Args) != len(want.Args) {
			return false
		}
		r.conformData(b, want, why)
	case *refine.Tuple:
		t, ok := v.(*refine.Tuple)
		if !ok || !t.Like(want) {
			return false
		}
		for i, elem := range t.Elems {
			r.conform(elem, want.Elems[i], why)
		}
	case *refine.List:
		for cons, ok := v.(*refine.Cons); ok; cons, ok = v.(*refine.Cons) {
			r.supposing(yes, func() { r.subsume(cons.Head, want.Elem, why) })
			v = cons.Tail
		}
		switch l := v.(type) {
		case *refine.List:
			r.subtype(logic.Compare(smt.OpGt, l.Len, zero), l.Elem, want.Elem, why)
		case *refine.Choice:
			r.conform(l, want, why)
		default:
			return false
		}
	case *refine.Fun:
		if Arity(v) == 0 {
			return false
		}
		defer r.rule("Intersect", nil, refine.Plain(want))(nil)
		meeting := r.meeting
		for _, arm := range want.Arms {
			r.meeting = meeting || len(want.Arms) > 1
			r.deriveArm(arm, v, why)
		}
		r.meeting = meeting
	default:
		return false
	}
	return true
}

func (r *Rules) subtype(where *smt.Term, sub, super refine.Type, why *Duty) {
	r.supposing(where, func() { r.subsume(r.inhabit(sub), super, why) })
}

// deriveArm shows that f has an arm. It may be called at any time, so it touches
// no location that there is now.
func (r *Rules) deriveArm(arm refine.Arm, f refine.Value, why *Duty) {
	if n := Arity(f); n < len(arm.Params) {
		r.guide.Object(Objection{Fault: WorksEarly, Duty: why, Arm: arm, Arguments: n})
	}
	since, born := len(r.accesses), len(r.locations)
	r.derive(arm, nil, region{born: born, sealed: born, under: r.region.under, depth: r.region.depth + 1}, why, just(f))
	r.accesses = r.accesses[:since]
}

// derive is the rules Fun and ≺-Fun: on any arguments that the arm admits, the
// function gives its result or raises its exceptions. For an arm of a hypothesis,
// static parameters have the values of the first call, and the last parameters
// are what the written locations hold.
func (r *Rules) derive(arm refine.Arm, under *Hypothesis, inside region, why *Duty, function func() refine.Value) {
	defer r.rule("Fun", nil, refine.Plain(&refine.Fun{Arms: []refine.Arm{arm}}))(nil)
	if refine.Empty(arm.Params...) {
		return
	}
	defer r.guide.Descend(why, Deriving, arm.Label)()
	outer, handler, meeting, made := r.region, r.Handler, r.meeting, r.made
	r.supposing(yes, func() {
		named, invariant := r.introduce(arm.Params...)
		arm = named.Arm(arm)
		r.assume(arm.Pre)
		r.assume(invariant)
		r.region, r.meeting, r.Here.known = &inside, false, nil
		r.Handler = &Handler{arm: arm, written: inside.written, why: why}
		params := r.saveStored(why.Site, tuple(arm.Params...), inside.written)
		result := function()
		for _, param := range params {
			if static, ok := param.(refine.Static); ok {
				param = under.Entry[static.Index]
			}
			result = r.apply(why.Site, result, param)
		}
		if meeting && r.made > made && !arm.Apart && r.Contents(arm.Result.Value).Functions {
			r.guide.Object(Objection{Fault: TwoTypes, Duty: why})
		}
		if len(inside.written) > 0 && result != never {
			result = tuple(r.withStored(why.Site, []refine.Value{result}, inside.written)...)
		}
		r.meeting = meeting
		r.subsume(result, arm.Result, why)
	})
	r.region, r.Handler = outer, handler
}

// call is the rule App with ≺-Elim and Intersect. Some arm must admit the
// arguments, and the call has the outcomes of every arm that does. After the
// result, each outcome has what the written locations hold.
func (r *Rules) call(at Site, arms []refine.Arm, args []refine.Value, written []*refine.Location) refine.Value {
	applied := make([]refine.Arm, len(arms))
	for i, arm := range arms {
		s := refine.Subst{}
		r.Budget.Spend(16)
		r.shaped(slices.EqualFunc(arm.Params, args, s.Bind))
		applied[i] = s.Mapper().Arm(arm)
	}
	uses, why, made, meeting := r.guide.Eliminate(at, applied, args), at.Duty(Precondition), r.made, r.meeting
	used, guards, results := make([]refine.Arm, len(uses)), make([]*smt.Term, len(uses)), make([]refine.Type, len(uses))
	for i, u := range uses {
		used[i], guards[i], results[i] = applied[u.Index], u.Guard, applied[u.Index].Result
	}
	r.oblige(logic.Or(guards...), why)
	r.meeting = false
	for i, arm := range used {
		leave := r.guide.Descend(why, Using, arm.Label)
		r.supposing(guards[i], func() {
			r.oblige(uses[i].Rest, why)
			for i, param := range arm.Params {
				if _, static := param.(refine.Static); !static {
					r.conform(args[i], param, why)
				}
			}
		})
		leave()
		if arm.Apart {
			r.made++
		}
	}
	r.meeting = meeting
	intersect := r.Intersect
	if r.made > made {
		intersect = r.First
	}
	r.raiseAll(at, used, guards, written)
	return r.inhabit(r.met(intersect(results, guards)))
}

// raiseAll follows each exception that all the arms whose guards hold may raise.
func (r *Rules) raiseAll(at Site, arms []refine.Arm, guards []*smt.Term, written []*refine.Location) {
	var done []string
	for _, arm := range arms {
		for _, raise := range arm.Raises {
			if slices.Contains(done, raise.Exception) {
				continue
			}
			done = append(done, raise.Exception)
			var ts []refine.Type
			var where []*smt.Term
			for i, other := range arms {
				switch own := (&Handler{arm: other}).raise(r.Exception(raise.Exception)); {
				case own == nil:
					ts, where = append(ts, refine.Plain(never)), append(where, guards[i])
				case own.Exception == raise.Exception:
					ts, where = append(ts, own.Type), append(where, guards[i])
				}
			}
			if len(ts) < len(arms) { // some arm may raise anything, which covers this
				r.require(len(arms) == 1, "an arm of an intersection may raise any exception")
				continue
			}
			r.mayRaise(at, raise.Exception, r.met(r.First(ts, where)), written)
		}
	}
}

func (r *Rules) met(t refine.Type, ok bool) refine.Type {
	r.require(ok, "the results of the arms cannot be intersected")
	return t
}

// narrow returns a value with all that is known of both typed and exact, which are
// two accounts of one result. The preconditions of typed stay in force. If either
// may have made state, to which they may give different types, then whatever gives
// access to state comes from typed alone.
func (r *Rules) narrow(typed, exact refine.Value, allocates bool) refine.Value {
	if typed == never || exact == never {
		return never
	}
	switch t := typed.(type) {
	case *refine.Tuple:
		e := as[*refine.Tuple](r, exact)
		r.shaped(t.Like(e))
		elems := make([]refine.Value, len(t.Elems))
		for i := range elems {
			elems[i] = r.narrow(t.Elems[i], e.Elems[i], allocates)
		}
		return &refine.Tuple{Elems: elems, Record: t.Record}
	case *refine.Fun:
		return &Both{Typed: t, Exact: exact, allocates: allocates}
	}
	r.assume(sameLeaves(typed, exact))
	if r.Contents(typed).State() {
		return typed
	}
	return exact
}

// sameLeaves returns what follows from a and b being one value.
func sameLeaves(a, b refine.Value) *smt.Term {
	as, bs := refine.Flatten(a), refine.Flatten(b)
	var all []*smt.Term
	for i := range min(len(as), len(bs)) {
		if x, y := refine.Leaf(as[i]), refine.Leaf(bs[i]); x != nil && y != nil && x.Sort() == y.Sort() {
			all = append(all, logic.Eq(x, y))
		}
		if x, y := refine.Key(as[i]), refine.Key(bs[i]); refine.HasLength(as[i]) && x != nil && y != nil {
			all = append(all, logic.Eq(x, y))
		}
	}
	return logic.And(all...)
}

// instances returns the types that a step gives the variables of a scheme.
func (r *Rules) instances(s *refine.Scheme, step refine.Step) map[string]refine.Type {
	instances := refine.Instances(s.Vars, step.Types)
	r.require(instances != nil, "a scheme has the wrong number of instances")
	return instances
}

func (r *Rules) stated(t refine.Type, ok bool) refine.Type {
	r.require(ok, "an invariant type cannot be instantiated")
	return t
}

// apart returns the type that v is to be shown to have, in which the derivation may
// say that the calls that do work may make state.
func (r *Rules) apart(at Site, t refine.Type, v refine.Value) refine.Type {
	if refine.Intersects(t.Value) && r.guide.Decide(at, refine.RuleApart, refine.RuleDistribute) {
		return refine.Apart(t, Arity(v))
	}
	return t
}

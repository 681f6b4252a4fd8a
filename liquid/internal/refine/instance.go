package refine

// Instances of schemes, and intersections.

import (
	"slices"

	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/types"
)

// Instances pairs a scheme's variables with their instances. It returns nil
// unless there are as many of each.
func Instances(vars []string, ts []Type) map[string]Type {
	if len(vars) != len(ts) {
		return nil
	}
	instances := map[string]Type{}
	for i, name := range vars {
		instances[name] = ts[i]
	}
	return instances
}

// Instantiate puts types for type variables in a type that a value has: the rule
// Inst's [τ/α]σ.
//
// A predicate may compare values of a type variable, by their keys. Where the
// instance has no key, as a function has none, such a predicate is weakened in
// what t promises and strengthened in what it requires. Inside an invariant
// type neither is sound, and ok is false.
func (r Reader) Instantiate(t Type, instances map[string]Type) (_ Type, ok bool) {
	return r.instantiate(t, instances, +1)
}

// Demand is [Reader.Instantiate] for a type that a value is to be shown to have.
func (r Reader) Demand(t Type, instances map[string]Type) (_ Type, ok bool) {
	return r.instantiate(t, instances, -1)
}

func (r Reader) instantiate(t Type, instances map[string]Type, polarity int) (_ Type, ok bool) {
	in := instantiation{Reader: r, instances: instances, keys: Subst{}, keyless: map[string]bool{}, ok: true}
	t = in.typ(t, polarity)
	return t, in.ok
}

// Variable returns the type that is just the named type variable.
func (n *Namer) Variable(name, hint string) Type {
	return Plain(&Base{Name: name, Variable: true, Term: n.Binder(hint, smt.IntSort)})
}

// RenameVars returns s with the names that renamed gives its variables. Those
// that it lacks are made by fresh, and added to it.
func (r Reader) RenameVars(s *Scheme, renamed map[string]string, fresh func(old string) string) *Scheme {
	var vars []string
	instances := map[string]Type{}
	for _, old := range s.Vars {
		if renamed[old] == "" {
			renamed[old] = fresh(old)
		}
		vars, instances[old] = append(vars, renamed[old]), r.Variable(renamed[old], "")
	}
	t, _ := r.Instantiate(s.Type, instances) // a variable has a key, so this succeeds
	return &Scheme{vars, t}
}

type instantiation struct {
	Reader
	instances map[string]Type
	keys      Subst
	keyless   map[string]bool
	ok        bool
}

func (in *instantiation) typ(t Type, polarity int) Type {
	vs, pred := in.scope([]Value{t.Value}, t.Pred, polarity)
	return Type{vs[0], pred}
}

// scope instantiates values that are bound together, and their predicate. The
// leaves come first, since the types inside any of the values may mention them.
func (in *instantiation) scope(vs []Value, pred *smt.Term, polarity int) ([]Value, *smt.Term) {
	in.Budget.Spend(1)
	var preds []*smt.Term
	images := map[*Base]Value{}
	for _, v := range Flatten(vs...) {
		b, ok := v.(*Base)
		if !ok || !b.Variable || in.instances[b.Name].Value == nil {
			continue
		}
		t := in.Rename(in.instances[b.Name])
		images[b], preds = t.Value, append(preds, t.Pred)
		in.keys[b.Term.Name()] = Key(t.Value)
		in.keyless[b.Term.Name()] = in.keys[b.Term.Name()] == nil
	}
	for _, p := range logic.Conjuncts(pred) {
		if logic.Contains(p, func(v *smt.Term) bool { return v.Op() == smt.OpVar && in.keyless[v.Name()] }) {
			p, in.ok = smt.Bool(polarity > 0), in.ok && polarity != 0
		}
		preds = append(preds, in.keys.Mapper()(p))
	}
	return each(vs, func(v Value) Value { return in.value(v, images, polarity) }), logic.And(preds...)
}

func (in *instantiation) value(v Value, images map[*Base]Value, polarity int) Value {
	inside := func(t Type) Type { return in.typ(t, polarity) }
	switch v := v.(type) {
	case *Base:
		if image := images[v]; image != nil {
			return image
		}
		b := *v
		b.Args, b.Cases = slices.Clone(v.Args), each(v.Cases, func(c Case) Case { return Case{c.Constructor, in.typ(c.Type, 0)} })
		for i, a := range v.Args {
			if in.Datatype(v.Name).Varies(i) {
				b.Args[i] = inside(a)
			} else {
				b.Args[i] = in.typ(a, 0)
			}
		}
		return &b
	case *Tuple:
		elems := each(v.Elems, func(v Value) Value { return in.value(v, images, polarity) })
		if v.Record != nil && len(elems) > len(v.Record.Labels) {
			return Structural(v.Record.Labels, elems)
		}
		return &Tuple{elems, v.Record}
	}
	return rebuild(v, func(leaf *smt.Term) *smt.Term { return leaf }, inside, func(a Arm) Arm {
		params, pre := in.scope(a.Params, a.Pre, -polarity)
		return a.with(params, pre, inside)
	})
}

// Intersect returns one type for the values that have each of ts wherever its
// guard holds, given that some guard does. It fails unless the types have one
// shape (the paper's well-foundedness) and agree in their invariant parts.
func (r Reader) Intersect(ts []Type, guards []*smt.Term) (Type, bool) {
	return r.intersect(ts, guards, guards)
}

// First is [Reader.Intersect], but the functions in a value have only the type
// that the first of ts whose guard holds gives them.
func (r Reader) First(ts []Type, guards []*smt.Term) (Type, bool) {
	first, none := make([]*smt.Term, len(guards)), smt.Bool(true)
	for i, guard := range guards {
		first[i], none = logic.And(none, guard), logic.And(none, logic.Not(guard))
	}
	return r.intersect(ts, guards, first)
}

// intersect uses the guards for predicates, and those for code for the arms of functions.
func (r Reader) intersect(ts []Type, guards, code []*smt.Term) (Type, bool) {
	if len(ts) == 1 {
		return ts[0], true
	}
	var values []Value
	var preds, inhabited, inhabitedCode []*smt.Term
	for i, t := range ts {
		if Empty(t.Value) {
			preds = append(preds, logic.Not(guards[i]))
			continue
		}
		if len(values) > 0 {
			s := Subst{}
			if !s.Bind(t.Value, values[0]) {
				return Type{}, false
			}
			t = Mapper(s.verbatim).Type(t)
		}
		values, inhabited, inhabitedCode = append(values, t.Value), append(inhabited, guards[i]), append(inhabitedCode, code[i])
		preds = append(preds, logic.Implies(guards[i], t.Pred))
	}
	if len(values) == 0 {
		return Plain(Never{}), true
	}
	v, ok := r.intersectValues(values, inhabited, inhabitedCode)
	return Type{v, logic.And(preds...)}, ok
}

// alike returns vs if each is a T that is like the first, and otherwise nil.
func alike[T Value](vs []Value, like func(a, b T) bool) []T {
	all := make([]T, len(vs))
	for i, v := range vs {
		var ok bool
		if all[i], ok = v.(T); !ok || !like(all[0], all[i]) {
			return nil
		}
	}
	return all
}

func (r Reader) intersectValues(vs []Value, guards, code []*smt.Term) (_ Value, ok bool) {
	switch first := vs[0].(type) {
	case *Tuple:
		tuples, elems := alike(vs, (*Tuple).Like), make([]Value, len(first.Elems))
		ok = tuples != nil
		for i := 0; ok && i < len(elems); i++ {
			elems[i], ok = r.intersectValues(each(tuples, func(t *Tuple) Value { return t.Elems[i] }), guards, code)
		}
		return &Tuple{elems, first.Record}, ok
	case *List:
		lists := alike(vs, func(_, _ *List) bool { return true })
		elem, ok := r.intersect(each(lists, func(l *List) Type { return l.Elem }), guards, code)
		return &List{first.Len, first.Key, elem}, ok && lists != nil
	case *Fun:
		funs, all := alike(vs, func(f, g *Fun) bool { return len(f.Arms[0].Params) == len(g.Arms[0].Params) }), &Fun{}
		for i, f := range funs {
			for _, a := range f.Arms {
				a.Pre = logic.And(code[i], a.Pre)
				all.Arms = append(all.Arms, a)
			}
		}
		return all, funs != nil
	case *Base:
		bases, b := alike(vs, func(a, b *Base) bool {
			bare := func(b Base) Type { b.Args = nil; return Plain(&b) }
			return len(a.Args) == len(b.Args) && Equal(bare(*a), bare(*b))
		}), *first
		ok, b.Args = bases != nil, slices.Clone(first.Args)
		for i := 0; ok && i < len(b.Args); i++ {
			args := each(bases, func(b *Base) Type { return b.Args[i] })
			if r.Datatype(b.Name).Varies(i) {
				b.Args[i], ok = r.intersect(args, guards, code)
			} else {
				ok = !slices.ContainsFunc(args[1:], func(a Type) bool { return !Equal(a, args[0]) })
			}
		}
		return &b, ok
	}
	return nil, false
}

// Intersects reports whether a function in the value of a type has several arms.
func Intersects(v Value) bool {
	return slices.ContainsFunc(Flatten(v), func(v Value) bool {
		if f, ok := v.(*Fun); ok {
			return len(f.Arms) > 1 || Intersects(f.Arms[0].Result.Value)
		}
		return slices.ContainsFunc(Parts(v), func(t Type) bool { return Intersects(t.Value) })
	})
}

// Apart returns t with [Arm.Apart] set in the arms of its functions and of their
// results, other than those that take fewer than the first n arguments.
func Apart(t Type, n int) Type {
	same := func(leaf *smt.Term) *smt.Term { return leaf }
	t.Value = rebuild(t.Value, same, func(t Type) Type { return Apart(t, 0) }, func(a Arm) Arm {
		a.Apart, a.Result = a.Apart || n <= len(a.Params), Apart(a.Result, n-len(a.Params))
		return a
	})
	return t
}

// An Instance says at which shapes a polymorphic function is being unfolded. No
// rule depends on it. It replaces type variables, after the inner instances have.
// Its own types are those of a use, and so are subject to the instances at that use.
type Instance struct {
	Inner *Instance
	Types map[string]types.Type
	At    *Instance
	whole types.Substitution // all of that at once, when first needed
}

// Substitute returns a shape in an instance, which may be nil.
func (r Reader) Substitute(shape types.Type, in *Instance) types.Type {
	if in == nil {
		return shape
	}
	if in.whole == nil {
		r.Budget.Enter()
		own := types.Substitution{}
		for name, t := range in.Types {
			own[types.Var{Name: name}] = r.Substitute(t, in.At)
		}
		r.Substitute(types.Unit(), in.Inner)
		in.whole = types.Substitution{}
		for v, t := range own {
			in.whole[v] = t
		}
		if in.Inner != nil {
			r.Budget.Spend(len(in.Inner.whole))
			for v, t := range in.Inner.whole {
				in.whole[v] = own.Apply(t)
			}
		}
		r.Budget.Leave()
	}
	return in.whole.Apply(shape)
}

package refine

// Substitution in types. No binder hides another that is in scope: Rename
// establishes that for any type, and the other functions preserve it.

import (
	"slices"
	"strconv"

	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/smt"
)

// A Mapper changes the formulas of a type, leaves and predicates alike.
type Mapper func(*smt.Term) *smt.Term

// Type maps t.
func (f Mapper) Type(t Type) Type { return Type{f.Value(t.Value), f(t.Pred)} }

// Arm maps a.
func (f Mapper) Arm(a Arm) Arm {
	return Arm{each(a.Params, f.Value), f(a.Pre), f.Type(a.Result), a.Label}
}

// Value maps the value of a type.
func (f Mapper) Value(v Value) Value {
	switch v := v.(type) {
	case *Base:
		return &Base{v.Name, v.Variable, each(v.Args, f.Type), f(v.Term)}
	case *Tuple:
		return &Tuple{each(v.Elems, f.Value)}
	case *List:
		return &List{f(v.Len), f.Type(v.Elem)}
	case *Fun:
		return &Fun{Arms: each(v.Arms, f.Arm)}
	}
	return v
}

func each[T, U any](xs []T, f func(T) U) []U {
	if len(xs) == 0 {
		return nil
	}
	ys := make([]U, len(xs))
	for i, x := range xs {
		ys[i] = f(x)
	}
	return ys
}

// A Subst gives terms for variables, by name.
type Subst map[string]*smt.Term

// Mapper returns the mapper that applies s and simplifies.
func (s Subst) Mapper() Mapper {
	r := &logic.Rewriter{Replace: func(v *smt.Term) *smt.Term {
		if v.Op() != smt.OpVar {
			return nil
		}
		return s[v.Name()]
	}}
	return r.Rewrite
}

// Bind extends s to give each leaf of pattern the leaf of v in its place. It
// reports whether v has the leaves that pattern needs.
func (s Subst) Bind(pattern, v Value) bool {
	if p, ok := pattern.(*Tuple); ok {
		t, ok := v.(*Tuple)
		return ok && slices.EqualFunc(p.Elems, t.Elems, s.Bind)
	}
	binder, leaf := Leaf(pattern), Leaf(v)
	if binder == nil || binder.Op() != smt.OpVar {
		return true
	}
	if leaf == nil || leaf.Sort() != binder.Sort() {
		return false
	}
	s[binder.Name()] = leaf
	return true
}

// A Namer makes bound variables that it has not made before.
type Namer struct{ count int }

// Binder returns a new bound variable.
func (n *Namer) Binder(hint string, sort smt.Sort) *smt.Term {
	n.count++
	return smt.Var(hint+BinderMark+strconv.Itoa(n.count), sort)
}

// Rename returns t with a new variable for each of its binders.
func (n *Namer) Rename(t Type) Type { return n.rename(t, Subst{}) }

// RenameArm is Rename for an arm.
func (n *Namer) RenameArm(a Arm) Arm { return n.renameArm(a, Subst{}) }

// extend gives the binders of vs new variables in s, and returns what undoes that.
func (n *Namer) extend(s Subst, vs ...Value) (undo func()) {
	binders := Binders(vs...)
	hidden := each(binders, func(b *smt.Term) *smt.Term { return s[b.Name()] })
	for _, b := range binders {
		s[b.Name()] = n.Binder(Hint(b.Name()), b.Sort())
	}
	return func() {
		for i, b := range binders {
			s[b.Name()] = hidden[i]
		}
	}
}

func (s Subst) verbatim(t *smt.Term) *smt.Term {
	return smt.Substitute(t, func(v *smt.Term) *smt.Term { return s[v.Name()] })
}

func (n *Namer) rename(t Type, s Subst) Type {
	defer n.extend(s, t.Value)()
	return Type{n.renameValue(t.Value, s), s.verbatim(t.Pred)}
}

func (n *Namer) renameArm(a Arm, s Subst) Arm {
	defer n.extend(s, a.Params...)()
	params := each(a.Params, func(v Value) Value { return n.renameValue(v, s) })
	return Arm{params, s.verbatim(a.Pre), n.rename(a.Result, s), a.Label}
}

func (n *Namer) renameValue(v Value, s Subst) Value {
	switch v := v.(type) {
	case *Base:
		return &Base{v.Name, v.Variable, each(v.Args, func(t Type) Type { return n.rename(t, s) }), s.verbatim(v.Term)}
	case *Tuple:
		return &Tuple{each(v.Elems, func(v Value) Value { return n.renameValue(v, s) })}
	case *List:
		return &List{s.verbatim(v.Len), n.rename(v.Elem, s)}
	case *Fun:
		return &Fun{Arms: each(v.Arms, func(a Arm) Arm { return n.renameArm(a, s) })}
	}
	return v
}

// Equal reports whether a and b differ only in the names of their binders.
func Equal(a, b Type) bool {
	var rigid Namer // the two copies get the same names, which no other type has
	canonical := func(t Type) Type {
		rigid.count = -1 << 30
		return rigid.rename(t, Subst{})
	}
	return sameType(canonical(a), canonical(b))
}

func sameType(a, b Type) bool { return sameValue(a.Value, b.Value) && sameFormula(a.Pred, b.Pred) }

// sameFormula compares formulas, but not the hints in their binders' names.
func sameFormula(a, b *smt.Term) bool {
	bare := func(v *smt.Term) *smt.Term {
		if rest := v.Name()[len(Hint(v.Name())):]; rest != "" && rest[:1] == BinderMark {
			return smt.Var(rest, v.Sort())
		}
		return nil
	}
	return smt.Equal(smt.Substitute(a, bare), smt.Substitute(b, bare))
}

func sameValue(a, b Value) bool {
	switch a := a.(type) {
	case *Base:
		b, ok := b.(*Base)
		return ok && a.Name == b.Name && a.Variable == b.Variable && slices.EqualFunc(a.Args, b.Args, sameType)
	case *Tuple:
		b, ok := b.(*Tuple)
		return ok && slices.EqualFunc(a.Elems, b.Elems, sameValue)
	case *List:
		b, ok := b.(*List)
		return ok && sameType(a.Elem, b.Elem)
	case *Fun:
		b, ok := b.(*Fun)
		return ok && slices.EqualFunc(a.Arms, b.Arms, func(a, b Arm) bool {
			return slices.EqualFunc(a.Params, b.Params, sameValue) && sameFormula(a.Pre, b.Pre) && sameType(a.Result, b.Result)
		})
	}
	return a == b
}

// Instantiate puts types for type variables in t: the rule Inst's [τ/α]σ.
//
// A predicate may compare values of a type variable, by their keys. Where the
// instance has no key, as a list has none, such a predicate is weakened in
// what t promises and strengthened in what it requires. Inside an invariant
// type neither is sound, and ok is false.
func (n *Namer) Instantiate(t Type, instances map[string]Type) (_ Type, ok bool) {
	in := instantiation{namer: n, instances: instances, keys: Subst{}, keyless: map[string]bool{}, ok: true}
	t = in.typ(t, +1)
	return t, in.ok
}

// Variable returns the type that is just the named type variable.
func (n *Namer) Variable(name, hint string) Type {
	return Plain(&Base{Name: name, Variable: true, Term: n.Binder(hint, smt.IntSort)})
}

// RenameVars returns s with the names that renamed gives its variables. Those
// that it lacks are made by fresh, and added to it.
func (n *Namer) RenameVars(s *Scheme, renamed map[string]string, fresh func(old string) string) *Scheme {
	var vars []string
	instances := map[string]Type{}
	for _, old := range s.Vars {
		if renamed[old] == "" {
			renamed[old] = fresh(old)
		}
		vars, instances[old] = append(vars, renamed[old]), n.Variable(renamed[old], "")
	}
	t, _ := n.Instantiate(s.Type, instances) // a variable has a key, so this succeeds
	return &Scheme{vars, t}
}

type instantiation struct {
	namer     *Namer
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
	var preds []*smt.Term
	instance := map[*Base]Value{}
	for _, v := range Flatten(vs...) {
		b, ok := v.(*Base)
		if !ok || !b.Variable || in.instances[b.Name].Value == nil {
			continue
		}
		t := in.namer.Rename(in.instances[b.Name])
		instance[b], preds = t.Value, append(preds, t.Pred)
		key, ok := t.Value.(*Base)
		if in.keyless[b.Term.Name()] = !ok || HasLength(key); !in.keyless[b.Term.Name()] {
			in.keys[b.Term.Name()] = logic.Number(key.Term)
		}
	}
	for _, p := range logic.Conjuncts(pred) {
		if logic.Contains(p, func(v *smt.Term) bool { return v.Op() == smt.OpVar && in.keyless[v.Name()] }) {
			p, in.ok = smt.Bool(polarity > 0), in.ok && polarity != 0
		}
		preds = append(preds, in.keys.Mapper()(p))
	}
	var value func(Value) Value
	value = func(v Value) Value {
		switch v := v.(type) {
		case *Base:
			if image := instance[v]; image != nil {
				return image
			}
			return &Base{v.Name, v.Variable, each(v.Args, func(t Type) Type { return in.typ(t, 0) }), v.Term}
		case *Tuple:
			return &Tuple{each(v.Elems, value)}
		case *List:
			return &List{v.Len, in.typ(v.Elem, polarity)}
		case *Fun:
			return &Fun{Arms: each(v.Arms, func(a Arm) Arm {
				params, pre := in.scope(a.Params, a.Pre, -polarity)
				return Arm{params, pre, in.typ(a.Result, polarity), a.Label}
			})}
		}
		return v
	}
	return each(vs, value), logic.And(preds...)
}

// Intersect returns one type for the values that have each of ts wherever its
// guard holds, given that some guard does. It fails unless the types have one
// shape (the paper's well-foundedness) and agree in their invariant parts.
func Intersect(ts []Type, guards []*smt.Term) (Type, bool) {
	if len(ts) == 1 {
		return ts[0], true
	}
	var values []Value
	var preds, inhabited []*smt.Term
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
		values, inhabited = append(values, t.Value), append(inhabited, guards[i])
		preds = append(preds, logic.Implies(guards[i], t.Pred))
	}
	if len(values) == 0 {
		return Plain(Never{}), true
	}
	v, ok := intersectValues(values, inhabited)
	return Type{v, logic.And(preds...)}, ok
}

func intersectValues(vs []Value, guards []*smt.Term) (Value, bool) {
	switch first := vs[0].(type) {
	case *Tuple:
		unlike := func(v Value) bool { t, ok := v.(*Tuple); return !ok || len(t.Elems) != len(first.Elems) }
		if slices.ContainsFunc(vs, unlike) {
			return nil, false
		}
		elems := make([]Value, len(first.Elems))
		for i := range elems {
			var ok bool
			if elems[i], ok = intersectValues(each(vs, func(v Value) Value { return v.(*Tuple).Elems[i] }), guards); !ok {
				return nil, false
			}
		}
		return &Tuple{elems}, true
	case *List:
		var elems []Type
		for _, v := range vs {
			l, ok := v.(*List)
			if !ok {
				return nil, false
			}
			elems = append(elems, l.Elem)
		}
		elem, ok := Intersect(elems, guards)
		return &List{first.Len, elem}, ok
	case *Fun:
		all := &Fun{}
		for i, v := range vs {
			f, ok := v.(*Fun)
			if !ok || len(f.Arms[0].Params) != len(first.Arms[0].Params) {
				return nil, false
			}
			for _, a := range f.Arms {
				all.Arms = append(all.Arms, Arm{a.Params, logic.And(guards[i], a.Pre), a.Result, a.Label})
			}
		}
		return all, true
	}
	return vs[0], !slices.ContainsFunc(vs[1:], func(v Value) bool { return !Equal(Plain(v), Plain(vs[0])) })
}

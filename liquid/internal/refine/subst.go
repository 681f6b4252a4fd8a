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
func (f Mapper) Arm(a Arm) Arm { return a.with(each(a.Params, f.Value), f(a.Pre), f.Type) }

// Value maps the value of a type.
func (f Mapper) Value(v Value) Value { return rebuild(v, f, f.Type, f.Arm) }

// with returns a with another domain, and with typ applied to its outcomes.
func (a Arm) with(params []Value, pre *smt.Term, typ func(Type) Type) Arm {
	a.Params, a.Pre, a.Result = params, pre, typ(a.Result)
	a.Raises = each(a.Raises, func(r Raise) Raise { return Raise{r.Exception, typ(r.Type)} })
	return a
}

// rebuild returns the value of a type with a function applied to each of its
// leaves, and to each type and arm directly inside it.
func rebuild(v Value, leaf func(*smt.Term) *smt.Term, typ func(Type) Type, arm func(Arm) Arm) Value {
	switch v := v.(type) {
	case *Base:
		b := *v
		b.Args, b.Term = each(v.Args, typ), leaf(v.Term)
		b.Cases = each(v.Cases, func(c Case) Case { return Case{c.Constructor, typ(c.Type)} })
		return &b
	case *Tuple:
		return &Tuple{each(v.Elems, func(v Value) Value { return rebuild(v, leaf, typ, arm) }), v.Record}
	case *List:
		return &List{leaf(v.Len), leaf(v.Key), typ(v.Elem)}
	case *Fun:
		return &Fun{Arms: each(v.Arms, arm)}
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
			return foldKey(v)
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
		return ok && p.Like(t) && slices.EqualFunc(p.Elems, t.Elems, s.Bind)
	}
	binder, leaf := Leaf(pattern), Leaf(v)
	if binder == nil || binder.Op() != smt.OpVar {
		return true
	}
	if leaf == nil || leaf.Sort() != binder.Sort() {
		return false
	}
	s[binder.Name()] = leaf
	if l, ok := pattern.(*List); ok && l.Key.Op() == smt.OpVar {
		s[l.Key.Name()] = Key(v)
		return Key(v) != nil
	}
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
	binders := Bound(vs...)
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
	return a.with(params, s.verbatim(a.Pre), func(t Type) Type { return n.rename(t, s) })
}

func (n *Namer) renameValue(v Value, s Subst) Value {
	return rebuild(v, s.verbatim, func(t Type) Type { return n.rename(t, s) }, func(a Arm) Arm { return n.renameArm(a, s) })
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
		return ok && a.Name == b.Name && a.Variable == b.Variable && slices.EqualFunc(Parts(a), Parts(b), sameType) &&
			slices.EqualFunc(a.Cases, b.Cases, func(a, b Case) bool { return a.Constructor == b.Constructor })
	case *Tuple:
		b, ok := b.(*Tuple)
		return ok && a.Like(b) && slices.EqualFunc(a.Elems, b.Elems, sameValue)
	case *List:
		b, ok := b.(*List)
		return ok && sameType(a.Elem, b.Elem)
	case *Fun:
		b, ok := b.(*Fun)
		return ok && slices.EqualFunc(a.Arms, b.Arms, func(a, b Arm) bool {
			return slices.EqualFunc(a.Params, b.Params, sameValue) && sameFormula(a.Pre, b.Pre) &&
				slices.EqualFunc(a.Outcomes(), b.Outcomes(), sameType) &&
				slices.EqualFunc(a.Raises, b.Raises, func(a, b Raise) bool { return a.Exception == b.Exception })
		})
	}
	return a == b
}

package refine

// Turning a Type back into the syntax that users read. Each conjunct of a
// predicate goes to the last leaf that it mentions.

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// An Exporter names the variables of the types that it exports. A variable of
// the context keeps its name from one type to the next.
type Exporter struct {
	// Static gives the type to show for a [Static] parameter.
	Static func(Static) types.Type
	// Terse leaves out that a length is not negative.
	Terse bool

	free  map[string]string
	taken map[string]bool
}

// Fork returns an exporter that has e's names, and whose new names e will not have.
func (e *Exporter) Fork() *Exporter {
	return &Exporter{Static: e.Static, Terse: e.Terse, free: maps.Clone(e.free), taken: maps.Clone(e.taken)}
}

// shown is how the binders in scope are written. No binder hides another, so only
// the names have to be taken back when a scope ends.
type shown struct {
	terms Subst
	names map[string]bool
}

// Type returns t in the user's syntax.
func (e *Exporter) Type(t Type) types.Type {
	Mapper(func(p *smt.Term) *smt.Term { return e.Formula(p) }).Type(t) // reserves the free names
	return e.typ(t, shown{Subst{}, map[string]bool{}})
}

// Formula returns p with the context's variables under readable names.
func (e *Exporter) Formula(p *smt.Term) *smt.Term {
	return smt.Substitute(showLengths(p), func(v *smt.Term) *smt.Term {
		if Marked(v.Name(), BinderMark) {
			return nil
		}
		if e.free == nil {
			e.free, e.taken = map[string]string{}, map[string]bool{}
		}
		if e.free[v.Name()] == "" {
			name := e.unused(Hint(v.Name()), nil)
			e.free[v.Name()], e.taken[name] = name, true
		}
		return smt.Var(e.free[v.Name()], v.Sort())
	})
}

// showLengths returns p with the lengths of strings as they are written.
func showLengths(p *smt.Term) *smt.Term {
	return logic.Rewrite(p, func(t *smt.Term) *smt.Term {
		if t.Name() == lengthName {
			return smt.Apply(types.Len, smt.IntSort, t.Args()...)
		}
		return nil
	})
}

func (e *Exporter) unused(hint string, bound map[string]bool) string {
	plain := func(r rune) bool {
		return r == '_' || r == '\'' || r > '~' || r >= '0' && r <= '9' || r|32 >= 'a' && r|32 <= 'z'
	}
	if hint == "" || strings.ContainsFunc(hint, func(r rune) bool { return !plain(r) }) {
		hint = "x"
	}
	name, first := hint, 1
	if used := len(e.taken) + len(bound); used > 100 { // counting up each time would be quadratic
		first = used
	}
	for i := first; e.taken[name] || bound[name] || name == term.ValueVar || name == types.Len; i++ {
		name = hint + strconv.Itoa(i)
	}
	return name
}

func written(v Value, name string) *smt.Term {
	variable := smt.Var(name, Leaf(v).Sort())
	if HasLength(v) {
		return smt.Apply(types.Len, smt.IntSort, variable)
	}
	return variable
}

func (e *Exporter) typ(t Type, outer shown) types.Type {
	ts, _, end := e.scope([]Value{t.Value}, t.Pred, outer, false)
	end()
	return ts[0]
}

// scope exports values that are bound together, and adds them to inner. It also
// returns the names that they go by, and the function that ends their scope.
func (e *Exporter) scope(vs []Value, pred *smt.Term, inner shown, params bool) (_ []types.Type, _ []string, end func()) {
	leaves := Flatten(vs...)
	names, places := map[Value]string{}, map[string]int{}
	for i, v := range leaves {
		if b := Binders(v); len(b) == 1 {
			for _, b := range Bound(v) {
				places[b.Name()] = i
			}
			if params || len(leaves) > 1 {
				hint := Hint(b[0].Name())
				if hint == "" && len(leaves) > len(vs) {
					hint = "part" + strconv.Itoa(i+1)
				}
				names[v] = e.unused(hint, inner.names)
				inner.names[names[v]], inner.terms[b[0].Name()] = true, written(v, names[v])
			} else {
				inner.terms[b[0].Name()] = written(v, e.unused("whole", inner.names))
			}
		}
	}
	conjuncts := make([][]*smt.Term, len(leaves))
	for _, p := range logic.Conjuncts(pred) {
		place := -1
		for _, v := range smt.Vars(p) {
			if i, ok := places[v.Name()]; ok {
				place = max(place, i)
			}
		}
		if place < 0 {
			place = len(leaves) - 1
		}
		if v := leaves[place]; !e.Terse || !HasLength(v) || !smt.Equal(p, smt.Ge(Leaf(v), smt.Int(0))) {
			conjuncts[place] = append(conjuncts[place], p)
		}
	}
	next := 0
	var export func(v Value) types.Type
	export = func(v Value) types.Type {
		if t, ok := v.(*Tuple); ok {
			return t.Record.typ(each(t.Elems, export))
		}
		next++
		base, own := e.value(v, inner), Subst{}
		if len(conjuncts[next-1]) == 0 {
			return base
		}
		for _, b := range Binders(v) {
			own[b.Name()] = written(v, term.ValueVar)
		}
		p := inner.terms.verbatim(own.verbatim(e.Formula(smt.And(conjuncts[next-1]...))))
		return &types.Refined{Name: term.ValueVar, Base: base, Predicate: p}
	}
	ts, paramNames := make([]types.Type, len(vs)), make([]string, len(vs))
	for i, v := range vs {
		ts[i], paramNames[i] = export(v), names[v]
	}
	return ts, paramNames, func() {
		for _, name := range names {
			delete(inner.names, name)
		}
	}
}

func (e *Exporter) value(v Value, in shown) types.Type {
	switch v := v.(type) {
	case *Base:
		if v.Variable {
			return &types.Var{Name: Hint(v.Name)}
		}
		con := &types.Con{Name: v.Name}
		for _, a := range v.Args {
			con.Args = append(con.Args, e.typ(a, in))
		}
		return con
	case *List:
		return types.List(e.typ(v.Elem, in))
	case *Fun:
		var arms []types.Type
		for _, a := range v.Arms {
			arms = append(arms, e.arm(a, in))
		}
		return types.Intersect(arms...)
	case Static:
		return e.Static(v)
	}
	return &types.Var{Name: "_none"}
}

// arm names a parameter if the user did, or if a later refinement needs it.
func (e *Exporter) arm(a Arm, in shown) types.Type {
	domains, names, end := e.scope(a.Params, a.Pre, in, true)
	t := e.typ(a.Result, in)
	end()
	if len(a.Raises) > 0 {
		t = &types.Raises{Type: t, Exceptions: each(a.Raises, func(r Raise) string { return cmp.Or(r.Exception, "_") })}
	}
	for i, domain := range slices.Backward(domains) {
		arrow := &types.Arrow{Domain: domain, Result: t}
		if names[i] != "" && (Hint(Leaf(a.Params[i]).Name()) != "" || mentions(t, names[i])) {
			arrow.Param = names[i]
		}
		t = arrow
	}
	return t
}

func mentions(t types.Type, name string) bool {
	in := func(t types.Type) bool { return mentions(t, name) }
	switch t := t.(type) {
	case *types.Con:
		return slices.ContainsFunc(t.Args, in)
	case *types.Arrow:
		return in(t.Domain) || in(t.Result)
	case *types.Intersection:
		return slices.ContainsFunc(t.Members, in)
	case *types.Record:
		return slices.ContainsFunc(t.Fields, func(f types.Field) bool { return in(f.Type) })
	case *types.Raises:
		return in(t.Type)
	case *types.Refined:
		return in(t.Base) || logic.Contains(t.Predicate, func(v *smt.Term) bool { return v.Op() == smt.OpVar && v.Name() == name })
	}
	return false
}

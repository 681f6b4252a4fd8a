package fresh

// From qualifiers to the refinements of one slot, and Fresh itself.

import (
	"slices"
	"strings"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/liquid/internal/kernel"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// Expand returns q with one of the names at each placeholder, in every way.
func Expand(b *budget.Budget, q *smt.Term, names []string) []*smt.Term {
	isPlaceholder := func(t *smt.Term) bool { return t.Op() == smt.OpVar && t.Name() == term.Placeholder }
	if !logic.Contains(q, isPlaceholder) {
		return []*smt.Term{q}
	}
	b.Enter()
	defer b.Leave()
	var all []*smt.Term
	if isPlaceholder(q) {
		for _, name := range names {
			all = append(all, smt.Var(name, q.Sort()))
		}
		return all
	}
	lists := [][]*smt.Term{nil}
	for _, arg := range q.Args() {
		var longer [][]*smt.Term
		choices := Expand(b, arg, names)
		for _, list := range lists {
			b.Spend(200 * len(choices)) // each will be held, and tried
			for _, choice := range choices {
				longer = append(longer, append(slices.Clip(list), choice))
			}
		}
		lists = longer
	}
	for _, args := range lists {
		all = append(all, q.WithArgs(args...))
	}
	return all
}

// Literals returns the qualifiers that are well formed in slot i, in order and
// as they were written. A placeholder ranges over the parameters that the slot
// sees, and over the given names of the outer scope.
func (s *Skeleton) Literals(i int, qualifiers []*smt.Term, outer []string) []*smt.Term {
	lookup, names := s.outer, slices.Clone(outer)
	for _, j := range s.Slots[i].Sees {
		v := s.Slots[j].Value
		binder := refine.Leaf(v).Name()
		names = append(slices.DeleteFunc(names, func(name string) bool { return name == refine.Hint(binder) }), binder)
		lookup = lookup.With(binder, v).With(refine.Hint(binder), v)
	}
	lookup = lookup.With(term.ValueVar, s.Slots[i].Value)
	isChoice := func(t *smt.Term) bool { return t.Op() == smt.OpIte }
	var literals logic.Set
	reader := s.reader
	reader.Unfolding = false // the sorts of a qualifier are yet to be checked
	for _, q := range qualifiers {
		for _, q := range Expand(s.reader.Budget, q, names) {
			s.reader.Budget.Spend(8)
			// A new conditional comes from ordering booleans, which is no use.
			if p, err := reader.Predicate(q, lookup); err == nil && logic.Contains(p, isChoice) == logic.Contains(q, isChoice) {
				literals.Add(p)
			}
		}
	}
	return literals.Terms
}

// Enumerate is Fresh: every way to put one of its literals in each slot, and
// true in a slot that has none.
func Enumerate(b *budget.Budget, literals [][]*smt.Term) [][]*smt.Term {
	fillings := [][]*smt.Term{nil}
	for _, choices := range literals {
		if len(choices) == 0 {
			choices = []*smt.Term{nil}
		}
		if len(fillings)*len(choices) > 10*b.Limits.Typings {
			budget.Abort(term.Errorf(term.LimitError, b.At,
				"Fresh has more than ten times as many arms as the Typings limit of %d", b.Limits.Typings))
		}
		var longer [][]*smt.Term
		for _, filling := range fillings {
			b.Spend(len(choices) * len(literals))
			for _, choice := range choices {
				longer = append(longer, append(slices.Clip(filling), choice))
			}
		}
		fillings = longer
	}
	return fillings
}

// Globals lets qualifiers mention top-level names. A type shows such a name as
// itself, and means the value that the name has.
type Globals struct {
	// Values gives the values of the names.
	Values refine.Lookup
	// Hidden are the names being defined. A type that showed one would seem to speak of itself.
	Hidden []kernel.Name
}

// Lookup returns a value that stands for the name.
func (g Globals) Lookup(name string) refine.Value {
	v := g.Values(name)
	leaf := refine.Leaf(v)
	if leaf == nil || slices.ContainsFunc(g.Hidden, func(n kernel.Name) bool { return n.Name == name }) {
		return nil
	}
	alias := smt.Var(name+refine.TopMark, leaf.Sort())
	if b, ok := v.(*refine.Base); ok && !refine.HasLength(v) {
		return &refine.Base{Name: b.Name, Variable: b.Variable, Args: b.Args, Term: alias}
	}
	if !refine.HasLength(v) {
		return nil
	}
	return &refine.List{Len: smt.Apply(types.Len, smt.IntSort, alias), Key: alias, Elem: refine.Plain(refine.Never{})}
}

// Meaning returns p with the values of the names that it shows.
func (g Globals) Meaning(p *smt.Term) *smt.Term {
	return logic.Rewrite(p, func(t *smt.Term) *smt.Term {
		if t.Op() == smt.OpApply && t.Name() == types.Len {
			return t.Args()[0]
		}
		if name, ok := strings.CutSuffix(t.Name(), refine.TopMark); ok && t.Op() == smt.OpVar {
			return refine.Leaf(g.Values(name))
		}
		return nil
	})
}

// FreeNames returns the names that t uses, each once.
func FreeNames(t term.Term) []string {
	var names []string
	seen := map[string]bool{}
	for _, v := range term.FreeNames(t) {
		if !seen[v.Name] {
			seen[v.Name], names = true, append(names, v.Name)
		}
	}
	return names
}

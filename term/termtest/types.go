// A type of rank n is built along one spine: an intersection, put to the left
// of n-1 arrows. Everything off the spine is simple, except that a result may
// have the rank of its arrow.

package termtest

import (
	"fmt"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/termtest/internal/plan"
	"github.com/meettypes/meet/types"
	"pgregory.net/rapid"
)

const (
	typeSize = 6
	maxRank  = 100
)

var typeVariables = []string{"a", "b", "c", "d"}

// Types generates types whose [types.Rank] is exactly rank, from 0 to 100, over
// the variables 'a to 'd, and the rows 'q and 'r. Those of [Gradual] have dyn in them, and those of
// [Liquid] have refinements, with one shape for the members of an intersection.
func (l Language) Types(rank int) *rapid.Generator[types.Type] {
	if rank < 0 || rank > maxRank {
		return failing[types.Type](fmt.Errorf("termtest: the rank is %d, and must be from 0 to %d", rank, maxRank))
	}
	if err := l.validate(); err != nil {
		return failing[types.Type](err)
	}
	return rapid.Map(plan.Tapes(typeSize), func(tape plan.Tape) types.Type {
		_, root := tape.Tree()
		return typeBuilder{l.features(), true}.ranked(root, rank)
	})
}

// Substitutions generates substitutions of simple types, without dyn or
// refinements, for some of vars. With no vars it takes those of [Language.Types].
func (l Language) Substitutions(vars ...types.Var) *rapid.Generator[types.Substitution] {
	if err := l.validate(); err != nil {
		return failing[types.Substitution](err)
	}
	if len(vars) == 0 {
		for _, name := range typeVariables {
			vars = append(vars, types.Var{Name: name})
		}
	}
	images := Language{System: ML, Without: l.Without, With: l.With}.Types(0)
	entries := rapid.MapOf(rapid.SampledFrom(vars), images)
	return rapid.Map(entries, func(m map[types.Var]types.Type) types.Substitution { return m })
}

type typeBuilder struct {
	features  Feature
	variables bool
}

func (b typeBuilder) ranked(n *plan.Node, rank int) types.Type {
	switch rank {
	case 0:
		return b.refine(n, b.simple(n))
	case 1:
		return b.intersection(n)
	}
	parts := n.Parts(2)
	if len(n.Kids) == 2 && n.OneIn(3) {
		return types.Func(b.ranked(parts[0], plan.Among(n, 0, rank-1)), b.ranked(parts[1], rank))
	}
	return types.Func(b.ranked(parts[0], rank-1), b.ranked(parts[1], 0))
}

func (b typeBuilder) intersection(n *plan.Node) types.Type {
	if b.features.has(refinements) {
		result, domain := b.simple(n), b.refine(n, types.Int())
		other := refined(smt.Ne(value, smt.Int(0)))
		return types.Intersect(types.Func(domain, b.refine(n, result)), types.Func(other, b.refine(n, result)))
	}
	var members []types.Type
	for _, part := range n.Parts(plan.Among(n, 2, 2, 3)) {
		members = append(members, b.simple(part))
	}
	if types.Equal(members[0], members[1]) {
		members[1] = types.Func(members[0], members[0])
	}
	return types.Intersect(members...)
}

func (b typeBuilder) simple(n *plan.Node) types.Type {
	if len(n.Kids) == 0 {
		return b.atom(n)
	}
	if b.features&(Records|Variants|References) != 0 && n.OneIn(2) {
		if t := b.extension(n); t != nil {
			return t
		}
	}
	data := b.features.has(Data) && n.Form(2) == 1
	switch {
	case data && len(n.Kids) == 2:
		return types.Tuple(b.simple(n.Kids[0]), b.simple(n.Kids[1]))
	case data && b.features.has(arrays) && n.OneIn(3):
		return types.Array(b.simple(n.Kids[0]))
	case data:
		return types.List(b.simple(n.Kids[0]))
	}
	parts := n.Parts(2)
	return types.Func(b.simple(parts[0]), b.simple(parts[1]))
}

// extension returns a type that only an extension has, or nil.
func (b typeBuilder) extension(n *plan.Node) types.Type {
	parts := make([]types.Type, len(n.Kids))
	for i, kid := range n.Kids {
		parts[i] = b.simple(kid)
	}
	switch f := plan.Among(n, Records, Variants, References); {
	case !b.features.has(f):
		return nil
	case f == References:
		return &types.Con{Name: "ref", Args: parts[:1]}
	case f == Variants:
		return &types.Con{Name: []string{"option", "result"}[len(parts)-1], Args: parts}
	}
	record := &types.Record{}
	for i, part := range parts {
		record.Fields = append(record.Fields, types.Field{Label: []string{"a", "b"}[i], Type: part})
	}
	if b.variables && n.OneIn(2) {
		record.Row = &types.Var{Name: plan.Among(n, "r", "q")}
	}
	return record
}

func (b typeBuilder) atom(n *plan.Node) types.Type {
	var atoms []types.Type
	if b.variables {
		v := &types.Var{Name: plan.Among(n, typeVariables...)}
		atoms = append(atoms, v, v)
	}
	if b.features.has(Literals) {
		atoms = append(atoms, types.Int(), types.Bool())
	}
	if b.features.has(dynamic) {
		atoms = append(atoms, types.Dyn{}, types.Dyn{})
	}
	if b.features.has(Primitives) {
		atoms = append(atoms, plan.Among(n, types.Int(), types.Unit(), types.String()))
	}
	return atoms[n.Form(len(atoms))]
}

// refine gives some of the integers in t a qualifier, if the language has them.
func (b typeBuilder) refine(n *plan.Node, t types.Type) types.Type {
	if !b.features.has(refinements) {
		return t
	}
	switch t := t.(type) {
	case *types.Arrow:
		return types.Func(b.refine(n, t.Domain), b.refine(n, t.Result))
	case *types.Con:
		if types.Equal(t, types.Int()) && !n.OneIn(3) {
			return refined(plan.Among(n, Qualifiers()...))
		}
		c := &types.Con{Name: t.Name}
		for _, arg := range t.Args {
			c.Args = append(c.Args, b.refine(n, arg))
		}
		return c
	}
	return t
}

var value = smt.Var(term.ValueVar, smt.IntSort)

func refined(p *smt.Term) types.Type {
	return &types.Refined{Name: term.ValueVar, Base: types.Int(), Predicate: p}
}

// Qualifiers returns v >= 0 and v <= 0, from which the refinements of [Liquid]
// samples are made. An engine that is to find those typings must be given them.
func Qualifiers() []*smt.Term {
	return []*smt.Term{smt.Ge(value, smt.Int(0)), smt.Le(value, smt.Int(0))}
}

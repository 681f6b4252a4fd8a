// Written types. Members of an intersection that have one shape stay together. Where
// several shapes are left, a domain becomes a bundle, and a name gets a variant for
// each. Anywhere else they are left for ML to refuse. Fold goes the other way.

package expand

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/types"
)

// A source is the program being expanded, with what no plan changes.
type source struct {
	*budget.Budget
	program  *core.Program
	stateful bool
	binders  int // the IDs that the program and the variants take
	ops      map[int]*core.Op
	holeOp   *core.Op
	varied   map[*core.Binder][]variant
	// stated has the signatures of each name whose variants have others.
	stated map[*core.Binder][]*core.Annotation
}

// A variant is a name at one of its shapes.
type variant struct {
	*core.Binder
	widths widths
}

func (s *source) variants(b *core.Binder) []variant {
	if all := s.varied[b]; all != nil {
		return all
	}
	return []variant{{Binder: b}}
}

// vary finds the variants of a name. The last is b itself, which it changes, so that
// the program's scope and its predicates still find it.
func (s *source) vary(b *core.Binder) {
	written := b.Signatures
	if b.Scheme != nil {
		written = []*core.Annotation{b.Scheme}
	}
	if s.varied[b] != nil || len(written) == 0 || b.Kind > core.Host {
		return
	}
	var members []*core.Annotation
	widthsOf := map[*core.Annotation]widths{}
	for _, a := range written {
		for _, m := range flatten(a.Type) {
			member, w := s.annotation(retyped(a, m))
			members, widthsOf[member] = append(members, member), w
		}
	}
	groups := byShape(members, func(a *core.Annotation) types.Type { return types.Tidy(a.Type) })
	if s.varied[b] = []variant{{Binder: b}}; len(groups) == 1 && widthsOf[members[0]] == nil {
		return
	}
	// The checker asks of b alone whether an entry may raise.
	slices.SortStableFunc(groups, func(a, b []*core.Annotation) int { return cmp.Compare(raising(a), raising(b)) })
	s.stated[b], s.varied[b] = written, nil
	for i, group := range groups {
		v := variant{b, widthsOf[group[0]]}
		if i < len(groups)-1 {
			other := *b
			v.Binder, other.ID = &other, int32(s.binders)
			s.binders++
		}
		if b.Scheme == nil {
			v.Signatures = group
		} else if v.Scheme = retyped(group[0], refine.Written(group)); !isFunction(v.Scheme.Type) {
			refuse(b.At) // a constant is one value, of one sort
		}
		s.varied[b] = append(s.varied[b], v)
	}
}

// raising counts the exceptions that some functions' types name.
func raising(written []*core.Annotation) (n int) {
	for todo := []types.Type{refine.Written(written)}; len(todo) > 0; todo = todo[1:] {
		switch t := todo[0].(type) {
		case *types.Raises:
			n, todo = n+len(t.Exceptions), append(todo, t.Type)
		case *types.Arrow:
			todo = append(todo, t.Result)
		case *types.Refined:
			todo = append(todo, t.Base)
		case *types.Intersection:
			todo = append(todo, t.Members...)
		}
	}
	return n
}

func retyped(a *core.Annotation, t types.Type) *core.Annotation {
	other := *a
	other.Type = t
	return &other
}

func flatten(t types.Type) []types.Type { return types.Members(types.Intersect(t)) }

func isFunction(t types.Type) bool {
	_, ok := types.Members(types.Erase(t))[0].(*types.Arrow)
	return ok
}

// byShape groups some things by the shapes of their types, in an order that depends
// on those shapes alone.
func byShape[T any](all []T, typeOf func(T) types.Type) (groups [][]T) {
	table := map[string][]T{}
	for _, one := range all {
		shape := types.Erase(typeOf(one)).String()
		table[shape] = append(table[shape], one)
	}
	for _, shape := range slices.Sorted(maps.Keys(table)) {
		groups = append(groups, table[shape])
	}
	return groups
}

// shapes returns the part of an intersection that has each of its shapes.
func shapes(t types.Type) (parts []types.Type) {
	if _, ok := t.(*types.Intersection); !ok {
		return []types.Type{t}
	}
	for _, group := range byShape(flatten(t), func(t types.Type) types.Type { return t }) {
		parts = append(parts, types.Intersect(group...))
	}
	return parts
}

func (s *source) annotation(a *core.Annotation) (*core.Annotation, widths) {
	t, w := s.bundled(a.Type)
	return retyped(a, t), w
}

// bundled returns t with bundles in the domains along its chain of results.
func (s *source) bundled(t types.Type) (types.Type, widths) {
	s.Enter()
	defer s.Leave()
	s.Spend(nodeCost)
	switch t := t.(type) {
	case *types.Raises:
		result, w := s.bundled(t.Type)
		return &types.Raises{Type: result, Exceptions: t.Exceptions}, w
	case *types.Intersection:
		members, w := make([]types.Type, len(t.Members)), widths(nil)
		for i, m := range t.Members {
			members[i], w = s.bundled(m) // ML requires that they agree
		}
		return &types.Intersection{Members: members}, w
	case *types.Arrow:
		result, w := s.bundled(t.Result)
		refined, _ := t.Domain.(*types.Refined)
		parts := shapes(t.Domain)
		if refined != nil {
			parts = shapes(refined.Base)
		}
		if len(parts) == 1 {
			return &types.Arrow{Param: t.Param, Domain: t.Domain, Result: result}, w.after(1)
		}
		var domain types.Type = bundleType(parts)
		if refined != nil {
			domain = &types.Refined{Name: refined.Name, Base: domain, Predicate: selecting(refined.Name, parts)(refined.Predicate)}
		}
		if t.Param != "" {
			result = rewrite(result, t.Param, selecting(t.Param, parts), nil)
		}
		return &types.Arrow{Param: t.Param, Domain: domain, Result: result}, w.after(len(parts))
	}
	return t, nil
}

// selecting returns a function that makes a predicate on a name speak of a member of
// its bundle. Any would do, so it takes the first that looks well sorted.
func selecting(name string, members []types.Type) func(*smt.Term) *smt.Term {
	return func(p *smt.Term) *smt.Term {
		return smt.Substitute(p, func(v *smt.Term) *smt.Term {
			if v.Name() != name {
				return nil
			}
			i := slices.IndexFunc(members, func(m types.Type) bool {
				return !isFunction(m) && types.Equal(types.Erase(m), types.Bool()) == (v.Sort() == smt.BoolSort)
			})
			if i < 0 {
				i = max(0, slices.IndexFunc(members, func(m types.Type) bool { return !isFunction(m) }))
			}
			return smt.Apply("."+label(i), v.Sort(), smt.Var(name, smt.IntSort))
		})
	}
}

// Fold returns a type of an expansion as it is for the program: a bundle is the
// intersection of its members, each of which is the value itself.
func Fold(t types.Type) types.Type {
	done := map[*smt.Term]*smt.Term{}
	var whole func(p *smt.Term) *smt.Term
	whole = func(p *smt.Term) *smt.Term {
		switch args := slices.Clone(p.Args()); {
		case done[p] != nil:
		case p.Op() == smt.OpApply && strings.HasPrefix(p.Name(), "."+memberPrefix):
			done[p] = smt.Var(args[0].Name(), p.Sort())
		case len(args) == 0:
			return p
		default:
			for i, arg := range args {
				args[i] = whole(arg)
			}
			done[p] = p.WithArgs(args...)
		}
		return done[p]
	}
	return rewrite(t, "", whole, func(members []types.Type) types.Type {
		var distinct []types.Type
		for _, m := range members {
			if !slices.ContainsFunc(distinct, func(other types.Type) bool { return types.Equal(m, other) }) {
				distinct = append(distinct, m)
			}
		}
		return types.Intersect(distinct...)
	})
}

// rewrite changes the predicates in t, but for those under a binder of the given
// name, and its bundles unless that function is nil.
func rewrite(t types.Type, name string, predicate func(*smt.Term) *smt.Term, bundle func([]types.Type) types.Type) types.Type {
	done := map[types.Type]types.Type{}
	var part func(types.Type) types.Type
	parts := func(ts []types.Type) []types.Type {
		ts = slices.Clone(ts)
		for i, t := range ts {
			ts[i] = part(t)
		}
		return ts
	}
	part = func(t types.Type) (out types.Type) {
		if out = done[t]; out != nil {
			return out
		}
		switch out = t; t := t.(type) {
		case *types.Con:
			out = &types.Con{Name: t.Name, Args: parts(t.Args)}
		case *types.Intersection:
			out = &types.Intersection{Members: parts(t.Members)}
		case *types.Raises:
			out = &types.Raises{Type: part(t.Type), Exceptions: t.Exceptions}
		case *types.Arrow:
			arrow := &types.Arrow{Param: t.Param, Domain: part(t.Domain), Result: t.Result}
			if out = arrow; name == "" || t.Param != name {
				arrow.Result = part(t.Result)
			}
		case *types.Refined:
			refined := &types.Refined{Name: t.Name, Base: part(t.Base), Predicate: t.Predicate}
			if out = refined; t.Name != name {
				refined.Predicate = predicate(t.Predicate)
			}
		case *types.Record:
			record, members := &types.Record{Row: t.Row}, []types.Type{}
			for _, f := range t.Fields {
				f.Type = part(f.Type)
				record.Fields, members = append(record.Fields, f), append(members, f.Type)
			}
			if out = record; bundle != nil && isBundle(t) {
				out = bundle(members)
			}
		}
		done[t] = out
		return out
	}
	return part(t)
}

package written

import (
	"slices"
	"strings"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// Clean returns a written type without refinements or repeated members. It aborts
// unless that is an intersection of simple types, or has rank 2.
func Clean(t types.Type, at term.Node) types.Type {
	if all, ok := t.(*types.Intersection); plain(t) || ok && len(all.Members) > 1 && Every(all.Members, plain) && !mayRepeat(all.Members) {
		return t
	}
	t = types.Erase(t)
	rest := t
	for arrow, ok := rest.(*types.Arrow); ok && Rank1(arrow.Domain); arrow, ok = rest.(*types.Arrow) {
		rest = arrow.Result
	}
	if !Simple(rest) && !Rank1(t) {
		refuse(at, t, "the type %s is beyond rank 2: an intersection may only be the whole type, or a parameter's")
	}
	return t
}

// Parameter is Clean for the annotation of a parameter, which has rank 1 at most.
func Parameter(t types.Type, at term.Node) types.Type {
	t = Clean(t, at)
	if !Rank1(t) {
		refuse(at, t, "a parameter of type %s would give its function rank 3")
	}
	return t
}

// Operand is Clean for a type in the scheme of an operation, which must be simple.
func Operand(t types.Type, at term.Node) types.Type {
	if plain(t) {
		return t
	}
	t = types.Erase(t)
	if !Simple(t) {
		refuse(at, t, "a constructor or field cannot have an intersection in its type, as this one has in %s")
	}
	return t
}

func refuse(at term.Node, t types.Type, format string) {
	err := term.Errorf(term.UnsupportedError, at.Location(), format, t)
	err.Code, err.Actual = term.RankTooHigh, t
	switch at := at.(type) {
	case *core.Annotation:
	case core.Term:
		err.Node = at.Base().Source
	case core.Pattern:
		err.Node = at.Base().Source
	default:
		err.Node = at
	}
	budget.Abort(err)
}

// plain reports whether t is simple, and has nothing to erase.
func plain(t types.Type) bool {
	switch t := t.(type) {
	case *types.Refined, *types.Raises, *types.Intersection:
		return false
	case *types.Arrow:
		return t.Param == "" && plain(t.Domain) && plain(t.Result)
	}
	return Every(Parts(t), plain)
}

// mayRepeat reports whether two of some plain types are equal, or they are too many to tell.
func mayRepeat(ts []types.Type) bool {
	const most = 64
	for i, t := range ts {
		if i == most || slices.ContainsFunc(ts[:i], func(u types.Type) bool { return Identical(t, u) }) {
			return true
		}
	}
	return false
}

// Identical reports whether two simple clean types are equal.
func Identical(a, b types.Type) bool {
	if a, ok := a.(*types.Arrow); ok {
		b, ok := b.(*types.Arrow)
		return ok && Identical(a.Domain, b.Domain) && Identical(a.Result, b.Result)
	}
	return a == b || SameHead(a, b) && slices.EqualFunc(Parts(a), Parts(b), Identical)
}

// Fields returns those of a record in the order of their labels.
func Fields(r *types.Record) []types.Field {
	byLabel := func(a, b types.Field) int { return strings.Compare(a.Label, b.Label) }
	if slices.IsSortedFunc(r.Fields, byLabel) {
		return r.Fields
	}
	return slices.SortedStableFunc(slices.Values(r.Fields), byLabel)
}

// Parts returns the types directly inside t. A record's are those of its [Fields].
func Parts(t types.Type) []types.Type {
	switch t := t.(type) {
	case *types.Con:
		return t.Args
	case *types.Arrow:
		return []types.Type{t.Domain, t.Result}
	case *types.Intersection:
		return t.Members
	case *types.Refined:
		return []types.Type{t.Base}
	case *types.Raises:
		return []types.Type{t.Type}
	case *types.Record:
		parts := make([]types.Type, len(t.Fields))
		for i, f := range Fields(t) {
			parts[i] = f.Type
		}
		return parts
	}
	return nil
}

// MapParts returns a clean type with f applied to each of its [Parts].
func MapParts(t types.Type, f func(i int, part types.Type) types.Type) types.Type {
	parts := slices.Clone(Parts(t))
	for i := range parts {
		parts[i] = f(i, parts[i])
	}
	switch t := t.(type) {
	case *types.Con:
		return &types.Con{Name: t.Name, Args: parts}
	case *types.Arrow:
		return &types.Arrow{Domain: parts[0], Result: parts[1]}
	case *types.Intersection:
		return &types.Intersection{Members: parts}
	case *types.Record:
		fields := slices.Clone(Fields(t))
		for i := range fields {
			fields[i].Type = parts[i]
		}
		return &types.Record{Fields: fields, Row: t.Row}
	}
	return t
}

// SameHead reports whether a and b differ at most in their [Parts], and are no intersections.
func SameHead(a, b types.Type) bool {
	switch a := a.(type) {
	case *types.Var:
		b, ok := b.(*types.Var)
		return ok && (a == b || a != nil && b != nil && *a == *b)
	case *types.Con:
		b, ok := b.(*types.Con)
		return ok && a.Name == b.Name && len(a.Args) == len(b.Args)
	case *types.Arrow:
		_, ok := b.(*types.Arrow)
		return ok
	case *types.Record:
		b, ok := b.(*types.Record)
		return ok && SameHead(a.Row, b.Row) && slices.EqualFunc(Fields(a), Fields(b), func(f, g types.Field) bool { return f.Label == g.Label })
	}
	return IsDyn(a) && IsDyn(b)
}

// Pair pairs the fields of two records by label, and returns what is left of each.
func Pair(a, b *types.Record) (pairs [][2]types.Type, restA, restB *types.Record) {
	restA, restB = &types.Record{Row: a.Row}, &types.Record{Row: b.Row}
	as, bs := Fields(a), Fields(b)
	for len(as) > 0 || len(bs) > 0 {
		switch {
		case len(bs) == 0 || len(as) > 0 && as[0].Label < bs[0].Label:
			restA.Fields, as = append(restA.Fields, as[0]), as[1:]
		case len(as) == 0 || bs[0].Label < as[0].Label:
			restB.Fields, bs = append(restB.Fields, bs[0]), bs[1:]
		default:
			pairs, as, bs = append(pairs, [2]types.Type{as[0].Type, bs[0].Type}), as[1:], bs[1:]
		}
	}
	return pairs, restA, restB
}

// Read calls found with each variable of a simple scheme and what stands in its
// place in t. Every part of dyn is dyn. What t has no place for is passed over.
func Read(scheme, t types.Type, found func(v types.Var, part types.Type)) {
	t = types.Members(t)[0]
	record, isRecord := t.(*types.Record)
	switch scheme := scheme.(type) {
	case *types.Var:
		found(*scheme, t)
		return
	case *types.Record:
		if isRecord {
			pairs, _, rest := Pair(scheme, record)
			for _, pair := range pairs {
				Read(pair[0], pair[1], found)
			}
			if scheme.Row != nil {
				found(*scheme.Row, rest)
			}
			return
		}
	}
	same, parts := SameHead(scheme, t), Parts(t)
	for i, part := range Parts(scheme) {
		if same {
			Read(part, parts[i], found)
		} else if IsDyn(t) {
			Read(part, t, found)
		}
	}
}

// Blur returns a clean type with each intersection replaced by what its members
// have in common, and dyn where they differ.
func Blur(t types.Type) types.Type {
	if Simple(t) {
		return t
	}
	return blur(0, t)
}

func blur(_ int, t types.Type) types.Type {
	t = MapParts(t, blur)
	members := types.Members(t)
	for _, m := range members[1:] {
		members[0] = common(members[0], m)
	}
	return members[0]
}

func common(a, b types.Type) types.Type {
	if !SameHead(a, b) {
		return types.Dyn{}
	}
	others := Parts(b)
	return MapParts(a, func(i int, part types.Type) types.Type { return common(part, others[i]) })
}

// HasWildcard reports whether t has a variable that was written _.
func HasWildcard(t types.Type) bool {
	v, ok := t.(*types.Var)
	return ok && core.Wildcard(*v) || slices.ContainsFunc(Parts(t), HasWildcard)
}

// IsDyn reports whether t is dyn.
func IsDyn(t types.Type) bool { return t == types.Dyn{} }

// Simple reports whether t has no intersection.
func Simple(t types.Type) bool {
	_, is := t.(*types.Intersection)
	return !is && Every(Parts(t), Simple)
}

// Rank1 reports whether t is an intersection of simple types.
func Rank1(t types.Type) bool { return Every(types.Members(t), Simple) }

// Static reports whether t has no dyn.
func Static(t types.Type) bool { return !IsDyn(t) && Every(Parts(t), Static) }

// Every reports whether something holds of all the types.
func Every(ts []types.Type, holds func(types.Type) bool) bool {
	return !slices.ContainsFunc(ts, func(t types.Type) bool { return !holds(t) })
}

// Every pass over a type is a fold from the leaves up. It keeps its own stack
// and remembers each node's result, so depth and sharing cost nothing extra.

package types

import "slices"

// wellMade reports whether t is a node of this package that is not nil.
func wellMade(t Type) bool {
	switch t.(type) {
	case *Var, *Con, *Arrow, *Intersection, *Refined, *Record, *Raises, Dyn:
		return !isNil(t)
	}
	return false
}

// part returns the i-th type directly inside t, if there are that many. The
// parts of a record are the types of its fields, and then its row variable.
func part(t Type, i int) (Type, bool) {
	var parts []Type
	switch t := t.(type) {
	case *Con:
		parts = t.Args
	case *Intersection:
		parts = t.Members
	case *Arrow:
		parts = []Type{t.Domain, t.Result}
	case *Refined:
		parts = []Type{t.Base}
	case *Raises:
		parts = []Type{t.Type}
	case *Record:
		if i < len(t.Fields) {
			return t.Fields[i].Type, true
		}
		return t.Row, i == len(t.Fields) && t.Row != nil
	}
	if i >= len(parts) {
		return nil, false
	}
	return parts[i], true
}

// A folder computes a result for each node from those of its parts, left to
// right. A nil part, or one that contains itself, has the zero result.
type folder[R any] struct {
	combine func(t Type, parts []R) R // must not keep parts
	stopped func() bool               // optional; once true, results are meaningless
	known   map[Type]R
}

func (f *folder[R]) fold(root Type) R {
	type frame struct {
		t     Type
		first int // where the results of its parts begin
	}
	var (
		open    []frame
		results []R
		zero    R
	)
	if f.known == nil {
		f.known = map[Type]R{}
	}
	visit := func(t Type) {
		if !wellMade(t) {
			results = append(results, zero)
		} else if r, ok := f.known[t]; ok {
			results = append(results, r)
		} else {
			f.known[t] = zero
			open = append(open, frame{t, len(results)})
		}
	}
	for visit(root); len(open) > 0; {
		if f.stopped != nil && f.stopped() {
			return zero
		}
		top := open[len(open)-1]
		if next, ok := part(top.t, len(results)-top.first); ok {
			visit(next)
			continue
		}
		r := f.combine(top.t, results[top.first:])
		f.known[top.t] = r
		open, results = open[:len(open)-1], append(results[:top.first], r)
	}
	return results[0]
}

// rebuild returns t with the given parts, and t itself if they are its own.
func rebuild(t Type, parts []Type) Type {
	same := true
	for i := 0; same && i < len(parts); i++ {
		old, _ := part(t, i)
		same = wellMade(old) && old == parts[i]
	}
	if same {
		return t
	}
	switch t := t.(type) {
	case *Con:
		return &Con{Name: t.Name, Args: slices.Clone(parts)}
	case *Arrow:
		return &Arrow{Param: t.Param, Domain: parts[0], Result: parts[1]}
	case *Refined:
		return &Refined{Name: t.Name, Base: parts[0], Predicate: t.Predicate}
	case *Raises:
		return &Raises{Type: parts[0], Exceptions: t.Exceptions}
	case *Record:
		return t.rebuild(parts)
	}
	return Intersect(once(parts)...)
}

// once returns the members of ts, flattened, with each node only once. Without
// it, flattening shared intersections could double their width at each level.
func once(ts []Type) []Type {
	var members []Type
	seen := map[Type]bool{}
	for _, t := range ts {
		for _, m := range Members(t) {
			if !wellMade(m) {
				members = append(members, nil)
			} else if !seen[m] {
				seen[m] = true
				members = append(members, m)
			}
		}
	}
	return members
}

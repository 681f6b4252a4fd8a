package types

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/meettypes/meet/internal/typevar"
)

// A Substitution replaces variables by types, all at once. A variable that it
// does not mention stays as it is. A row variable is replaced by a [*Var], or by
// a [*Record], whose fields and row take its place; any other type leaves it be.
type Substitution map[Var]Type

// Apply returns t with the variables of s replaced.
func (s Substitution) Apply(t Type) Type { return s.applier().fold(t) }

// ApplyTyping returns t with the variables of s replaced in its context and type.
func (s Substitution) ApplyTyping(t Typing) Typing {
	f := s.applier()
	applied := Typing{Context: maps.Clone(t.Context), Type: f.fold(t.Type)}
	for name, need := range t.Context {
		applied.Context[name] = f.fold(need)
	}
	return applied
}

func (s Substitution) applier() *folder[Type] {
	return &folder[Type]{combine: func(t Type, parts []Type) Type {
		if v, ok := t.(*Var); ok && wellMade(s[*v]) {
			return s[*v]
		}
		return rebuild(t, parts)
	}}
}

// String returns s as ['a := int, 'b := bool], in the order of the names.
func (s Substitution) String() string {
	var entries []string
	byName := func(a, b Var) int {
		return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.String(), b.String()))
	}
	for _, v := range slices.SortedFunc(maps.Keys(s), byName) {
		entries = append(entries, v.String()+" := "+format(s[v]))
	}
	return "[" + strings.Join(entries, ", ") + "]"
}

// FreeVars returns the variables in ts, each once, in order of appearance.
func FreeVars(ts ...Type) []Var {
	var vars []Var
	seen := map[Var]bool{}
	f := folder[struct{}]{combine: func(t Type, _ []struct{}) (none struct{}) {
		if v, ok := t.(*Var); ok && !seen[*v] {
			seen[*v] = true
			vars = append(vars, *v)
		}
		return none
	}}
	for _, t := range ts {
		f.fold(t)
	}
	return vars
}

// Tidy renames the variables of t to 'a, 'b, ... in order of appearance.
func Tidy(t Type) Type { return tidying(FreeVars(t)).Apply(t) }

func tidying(vars []Var) Substitution {
	s := make(Substitution, len(vars))
	for i, v := range vars {
		s[v] = &Var{Name: typevar.Name(i), Sequence: v.Sequence}
	}
	return s
}

// Erase returns t without its refinements, its raises clauses and the names of its
// parameters. Members of an intersection that are then equal are kept once.
func Erase(t Type) Type {
	table := newTable(nil)
	f := folder[Type]{combine: func(t Type, parts []Type) Type {
		switch t := t.(type) {
		case *Refined, *Raises:
			return parts[0]
		case *Arrow:
			if t.Param != "" {
				return &Arrow{Domain: parts[0], Result: parts[1]}
			}
		case *Intersection:
			seen := map[class]bool{}
			return Intersect(slices.DeleteFunc(once(parts), func(m Type) bool {
				c := table.classOf(m)
				repeated := seen[c]
				seen[c] = true
				return repeated
			})...)
		}
		return rebuild(t, parts)
	}}
	return f.fold(t)
}

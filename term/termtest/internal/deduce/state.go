// A name that may have an intersection gets a new member at each use, recorded
// as a need. The needs that arise while a let-bound value is typed go into its
// scheme, and are copied with it, so that a let keeps a whole typing.

package deduce

import (
	"slices"
	"strings"

	"github.com/meettypes/meet/types"
)

// A Name is one binding of a name. If it has neither a type nor a scheme, each
// use adds a member to its intersection.
type Name struct {
	Text   string
	Type   *Type
	Scheme *Scheme
}

type need struct {
	name *Name
	typ  *Type // nil for a use of a scheme
}

// A Scheme is a typing whose unknowns, but for the fixed ones, are new at each use.
type Scheme struct {
	typ   *Type
	needs []need
	fixed map[*Type]bool
}

// A State is a derivation in progress.
type State struct {
	// Scope holds the bound names, innermost last.
	Scope []*Name
	free  []*Name
	needs []need
	trail []*Type
	fuel  fuel
}

// A Mark is a moment in a derivation.
type Mark struct{ scope, needs, trail int }

// Mark returns the present moment.
func (s *State) Mark() Mark { return Mark{len(s.Scope), len(s.needs), len(s.trail)} }

// Undo goes back to a mark.
func (s *State) Undo(m Mark) {
	for _, t := range s.trail[m.trail:] {
		t.link = nil
	}
	s.Scope, s.needs, s.trail = s.Scope[:m.scope], s.needs[:m.needs], s.trail[:m.trail]
}

// Bind brings a name into scope.
func (s *State) Bind(name *Name) *Name {
	s.Scope = append(s.Scope, name)
	return name
}

// Lookup returns the innermost binding of a name, or nil.
func (s *State) Lookup(text string) *Name {
	for _, name := range slices.Backward(s.Scope) {
		if name.Text == text {
			return name
		}
	}
	return nil
}

// Free returns the free name with this text.
func (s *State) Free(text string) *Name {
	i := slices.IndexFunc(s.free, func(name *Name) bool { return name.Text == text })
	if i < 0 {
		i, s.free = len(s.free), append(s.free, &Name{Text: text})
	}
	return s.free[i]
}

// Use returns the type of one more use of a name.
func (s *State) Use(name *Name) *Type {
	if name.Type != nil {
		return name.Type
	}
	if name.Scheme != nil {
		s.needs = append(s.needs, need{name: name})
		return s.Instantiate(name.Scheme)
	}
	t := Unknown()
	s.needs = append(s.needs, need{name, t})
	return t
}

// Uses returns the types of a name's uses since a mark.
func (s *State) Uses(name *Name, since Mark) []*Type {
	var uses []*Type
	for _, n := range s.needs[since.needs:] {
		if n.name == name {
			uses = append(uses, n.typ)
		}
	}
	return uses
}

// Needed returns a type made of all that has been needed since a mark.
func (s *State) Needed(since Mark) *Type {
	all := Con(types.TupleName)
	for _, n := range s.needs[since.needs:] {
		if n.typ != nil {
			all.Args = append(all.Args, n.typ)
		}
	}
	return all
}

// Leave ends the scope of the names bound since a mark. A value that was never
// used must still have a type, so its scheme is instantiated once.
func (s *State) Leave(since Mark) {
	for _, name := range slices.Backward(s.Scope[since.scope:]) {
		if name.Scheme != nil && len(s.Uses(name, since)) == 0 {
			s.Instantiate(name.Scheme)
		}
		kept := slices.DeleteFunc(s.needs[since.needs:], func(n need) bool { return n.name == name })
		s.needs = s.needs[:since.needs+len(kept)]
	}
	s.Scope = s.Scope[:since.scope]
}

// Generalize returns a scheme for each of ts, which takes over the needs since a
// mark. It fixes the unknowns in the types of the names in scope.
func (s *State) Generalize(since Mark, ts ...*Type) []*Scheme {
	fixed := map[*Type]bool{}
	for _, name := range s.Scope {
		if name.Type != nil {
			name.Type.Has(func(t *Type) bool {
				fixed[t] = true
				return false
			})
		}
	}
	needs := slices.Clone(s.needs[since.needs:])
	s.needs = s.needs[:since.needs]
	schemes := make([]*Scheme, len(ts))
	for i, t := range ts {
		schemes[i] = &Scheme{t, needs, fixed}
	}
	return schemes
}

// Instantiate returns a copy of a scheme's type, and adds a copy of its needs.
func (s *State) Instantiate(scheme *Scheme) *Type {
	copies := map[*Type]*Type{}
	var duplicate func(*Type) *Type
	duplicate = func(t *Type) *Type {
		switch s.fuel.spend(); {
		case t == nil || scheme.fixed[t]:
			return t
		case t.link != nil:
			return duplicate(t.link)
		case copies[t] == nil:
			c := &Type{Name: t.Name}
			for _, a := range t.Args {
				c.Args = append(c.Args, duplicate(a))
			}
			copies[t] = c
		}
		return copies[t]
	}
	for _, n := range scheme.needs {
		s.needs = append(s.needs, need{n.name, duplicate(n.typ)})
	}
	return duplicate(scheme.typ)
}

// Typing returns t with what has been needed of the free names.
func (s *State) Typing(t *Type) types.Typing {
	names := Names{}
	typing := types.Typing{Context: map[string]types.Type{}, Type: names.Export(t)}
	for _, name := range s.free {
		if uses := s.Uses(name, Mark{}); uses != nil {
			typing.Context[name.Text] = names.Export(Meet(uses...))
		}
	}
	return typing.Tidy()
}

// Unify makes a and b one simple type, which means making the members of each
// intersection in them equal. Anything agrees with dyn. If Unify fails, it
// leaves its work for [State.Undo].
func (s *State) Unify(a, b *Type) bool {
	if a, b = a.Head(), b.Head(); b.Name == MeetName || b.Name == "" && a.Name != MeetName {
		a, b = b, a
	}
	switch s.fuel.spend(); {
	case a.Name == MeetName:
		return !slices.ContainsFunc(a.Args, func(m *Type) bool { return !s.Unify(m, b) })
	case a.Name == "":
		return a == b || s.solve(a, b)
	case a.Name == DynName || b.Name == DynName:
		return true
	case strings.HasPrefix(a.Name, ".") && strings.HasPrefix(b.Name, "."):
		return s.unifyRows(a, b)
	case a.Name != b.Name || len(a.Args) != len(b.Args):
		return false
	}
	for i := range a.Args {
		if !s.Unify(a.Args[i], b.Args[i]) {
			return false
		}
	}
	return true
}

func (s *State) solve(unknown, t *Type) bool {
	if t.Has(func(part *Type) bool { return part == unknown }) {
		return false
	}
	s.trail = append(s.trail, unknown)
	if !t.Has(func(part *Type) bool { return part.Name == MeetName }) {
		unknown.link = t
		return true
	}
	// The unknown takes the outermost constructor alone, so that each
	// intersection inside comes to meet an unknown of its own.
	unknown.link = Con(t.Name)
	for range t.Args {
		unknown.link.Args = append(unknown.link.Args, Unknown())
	}
	return s.Unify(unknown, t)
}

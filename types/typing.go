package types

import (
	"maps"
	"slices"
	"strings"
)

// String returns the scheme as 'a 'b. T, or as T if it quantifies nothing.
func (s Scheme) String() string {
	if len(s.Vars) == 0 {
		return format(s.Type)
	}
	return "'" + strings.Join(s.Vars, " '") + ". " + format(s.Type)
}

// Names returns the names in the context, sorted.
func (t Typing) Names() []string { return slices.Sorted(maps.Keys(t.Context)) }

// String returns the typing as x : T, y : U |- V, or as V if its context is empty.
func (t Typing) String() string {
	if len(t.Context) == 0 {
		return format(t.Type)
	}
	var needs []string
	for _, name := range t.Names() {
		needs = append(needs, name+" : "+format(t.Context[name]))
	}
	return strings.Join(needs, ", ") + " |- " + format(t.Type)
}

// FreeVars returns the variables in t, each once, in the order in which
// [Typing.String] shows them.
func (t Typing) FreeVars() []Var {
	var all []Type
	for _, name := range t.Names() {
		all = append(all, t.Context[name])
	}
	return FreeVars(append(all, t.Type)...)
}

// Tidy renames the variables of t to 'a, 'b, ... in order of appearance.
func (t Typing) Tidy() Typing { return tidying(t.FreeVars()).ApplyTyping(t) }

// Equal reports whether t and u have the same names in their contexts, and
// [Equal] types throughout.
func (t Typing) Equal(u Typing) bool {
	table := newTable(nil)
	same := func(a, b Type) bool { return table.classOf(a) == table.classOf(b) }
	return same(t.Type, u.Type) && maps.EqualFunc(t.Context, u.Context, same)
}

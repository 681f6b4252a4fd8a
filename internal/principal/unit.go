// A unit names its types by the identities that they had in its own program. Two
// units never share a declared type or exception, so the linker gives a new identity
// to each whose own is taken, as the joined sources would. The built-in ones are
// shared, under their long names if any unit has taken the usual ones.

package principal

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A Unit is what a program offers to the linker.
type Unit struct {
	// Definitions lists what has a typing, externals included, in order.
	Definitions []*Definition
	// Primitives lists the primitives that it relies on, sorted.
	Primitives []string
	// Types and Exceptions are those that it declares.
	Types      []Declared
	Exceptions []Member
	// State is set if it was typed under the state switch, and UsesState if it has
	// arrays, references or mutable fields.
	State, UsesState bool
}

// A Declared is a variant, a record or an abstract type.
type Declared struct {
	Name string
	term.Span
	Params               []string
	Constructors, Fields []Member
}

// A Member is a constructor or an exception with its arguments, or a field with its type.
type Member struct {
	Name    string
	Types   []types.Type
	Mutable bool
}

// describe fills in what the program declares.
func (u *Unit) describe(p *core.Program) {
	u.State, u.UsesState = p.State, p.UsesState
	for _, name := range slices.Sorted(maps.Keys(p.Types)) {
		data := p.Types[name]
		if data.Host || data.Builtin != "" {
			continue
		}
		d := Declared{Name: name, Span: data.Span, Params: data.Params, Constructors: members(data.Constructors)}
		for _, f := range data.Fields {
			d.Fields = append(d.Fields, Member{f.Label, []types.Type{types.Erase(f.Type)}, f.Mutable})
		}
		u.Types = append(u.Types, d)
	}
	u.Exceptions = members(p.Exceptions())
}

func members(constructors []*core.Op) (all []Member) {
	for _, op := range constructors {
		m := Member{Name: op.Name}
		for _, operand := range op.Operands {
			m.Types = append(m.Types, types.Erase(operand.Type))
		}
		all = append(all, m)
	}
	return all
}

// identities hands out those of a linked unit.
type identities struct {
	taken  map[string]bool
	count  map[string]int    // the last number that was put after each name
	hidden map[string]string // the long name of each built-in type whose own some unit has
}

func newIdentities(units []*Unit) *identities {
	ids := &identities{taken: map[string]bool{}, count: map[string]int{}, hidden: map[string]string{}}
	for _, u := range units {
		for _, d := range u.Types {
			if long, ok := core.LongName(d.Name); ok {
				ids.hidden[d.Name] = long
			}
		}
	}
	return ids
}

// claim returns name if that is free, and otherwise the next of its series that is.
func (ids *identities) claim(name string) string {
	for base, _, _ := strings.Cut(name, "/"); ids.taken[name]; {
		ids.count[base] = max(ids.count[base], 1) + 1
		name = base + "/" + strconv.Itoa(ids.count[base])
	}
	ids.taken[name] = true
	return name
}

// adopt adds the declarations of u to those of the linked unit. It returns the
// new names of the types in u.
func (ids *identities) adopt(linked, u *Unit) (renaming map[string]string) {
	// An abbreviation hides a built-in type only in its own unit.
	renaming = core.UsualNames()
	for usual, long := range ids.hidden {
		renaming[usual], renaming[long] = long, long
	}
	inOrder := func(a, b Declared) int { return cmp.Or(len(a.Name)-len(b.Name), cmp.Compare(a.Name, b.Name)) }
	for _, d := range slices.SortedFunc(slices.Values(u.Types), inOrder) {
		renaming[d.Name] = ids.claim(d.Name)
	}
	renamed := func(old []Member) []Member {
		members := slices.Clone(old)
		for i, m := range members {
			members[i].Types = core.RenameTypes(&types.Con{Args: m.Types}, renaming).(*types.Con).Args
		}
		return members
	}
	for _, d := range u.Types {
		d.Name, d.Constructors, d.Fields = renaming[d.Name], renamed(d.Constructors), renamed(d.Fields)
		linked.Types = append(linked.Types, d)
	}
	for _, e := range renamed(u.Exceptions) {
		e.Name = ids.claim(e.Name)
		linked.Exceptions = append(linked.Exceptions, e)
	}
	return renaming
}

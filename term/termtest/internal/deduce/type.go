package deduce

import (
	"slices"

	"github.com/meettypes/meet/internal/typevar"
	"github.com/meettypes/meet/types"
)

// A Type is an unknown, which has no name, or a constructor with its arguments.
// An unknown stands only for a type without intersections.
type Type struct {
	Name string
	Args []*Type
	link *Type // what an unknown has been found to be
}

// The constructors that are not [types.Con].
const (
	ArrowName = "->"
	MeetName  = `/\`
	DynName   = "dyn"
)

// Unknown returns a new unknown.
func Unknown() *Type { return &Type{} }

// Con applies a constructor.
func Con(name string, args ...*Type) *Type { return &Type{Name: name, Args: args} }

// Arrow returns a function type.
func Arrow(domain, result *Type) *Type { return Con(ArrowName, domain, result) }

// Meet returns the intersection of members, or a new unknown if there are none.
func Meet(members ...*Type) *Type {
	switch len(members) {
	case 0:
		return Unknown()
	case 1:
		return members[0]
	}
	return Con(MeetName, members...)
}

// Head returns t, or what it has been found to be.
func (t *Type) Head() *Type {
	for t.link != nil {
		t = t.link
	}
	return t
}

// Members returns the members of an intersection, or else t alone.
func (t *Type) Members() []*Type {
	if t = t.Head(); t.Name == MeetName {
		return t.Args
	}
	return []*Type{t}
}

// Map returns a copy of t in which each part that has no arguments, unknown or
// not, is replaced by what leaf returns for it.
func (t *Type) Map(leaf func(*Type) *Type) *Type { return t.mapped(leaf, new(fuel)) }

func (t *Type) mapped(leaf func(*Type) *Type, f *fuel) *Type {
	f.spend()
	if t = t.Head(); len(t.Args) == 0 {
		return leaf(t)
	}
	args := make([]*Type, len(t.Args))
	for i, a := range t.Args {
		args[i] = a.mapped(leaf, f)
	}
	return Con(t.Name, args...)
}

// Has reports whether t or any of its parts passes the test.
func (t *Type) Has(test func(*Type) bool) bool { return t.has(test, new(fuel)) }

func (t *Type) has(test func(*Type) bool, f *fuel) bool {
	f.spend()
	t = t.Head()
	return test(t) || slices.ContainsFunc(t.Args, func(a *Type) bool { return a.has(test, f) })
}

// Static returns t with a new unknown for each dyn.
func (t *Type) Static() *Type {
	return t.Map(func(leaf *Type) *Type {
		if leaf.Name == DynName {
			return Unknown()
		}
		return leaf
	})
}

// Variables gives each written type variable its unknown.
type Variables map[types.Var]*Type

// Import returns t without its refinements.
func (vars Variables) Import(t types.Type) *Type {
	all := func(name string, parts ...types.Type) *Type {
		args := make([]*Type, len(parts))
		for i, p := range parts {
			args[i] = vars.Import(p)
		}
		return Con(name, args...)
	}
	switch t := t.(type) {
	case *types.Var:
		if vars[*t] == nil {
			vars[*t] = Unknown()
		}
		return vars[*t]
	case *types.Con:
		return all(t.Name, t.Args...)
	case *types.Arrow:
		return all(ArrowName, t.Domain, t.Result)
	case *types.Intersection:
		return all(MeetName, t.Members...)
	case *types.Refined:
		return vars.Import(t.Base)
	case *types.Raises:
		return vars.Import(t.Type)
	case *types.Record:
		return vars.importRecord(t)
	}
	return Con(DynName)
}

// Instance returns t with a new unknown for each of its variables.
func Instance(t types.Type) *Type { return Variables{}.Import(t) }

// Names gives each unknown its type variable.
type Names map[*Type]types.Type

// Export returns t as it stands, with each member of an intersection once.
func (names Names) Export(t *Type) types.Type { return names.export(t, new(fuel)) }

func (names Names) export(t *Type, f *fuel) types.Type {
	f.spend()
	t = t.Head()
	if t.Name == RecordName {
		return names.exportRecord(t.Args[0], f)
	}
	var args []types.Type
	for _, a := range t.Args {
		args = append(args, names.export(a, f))
	}
	switch t.Name {
	case "":
		if names[t] == nil {
			names[t] = &types.Var{Name: typevar.Name(len(names))}
		}
		return names[t]
	case ArrowName:
		return types.Func(args[0], args[1])
	case MeetName:
		return types.Erase(types.Intersect(args...))
	case DynName:
		return types.Dyn{}
	}
	return &types.Con{Name: t.Name, Args: args}
}

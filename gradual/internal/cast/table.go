// Run-time types. Equal ones are one value, so == compares them.

package cast

import (
	"encoding/binary"

	"github.com/meettypes/meet/gradual/internal/form"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

var dyn types.Type = types.Dyn{}

// A Table holds the run-time types of a program's terms and patterns.
type Table struct {
	*universe
	terms  map[term.Term]types.Type
	shapes map[term.Node]types.Type
}

// NewTable returns an empty table whose methods spend b, and may abort.
func NewTable(b *budget.Budget) *Table {
	return &Table{universe: newUniverse(b), terms: map[term.Term]types.Type{}, shapes: map[term.Node]types.Type{}}
}

// Add notes one of the types of a term.
func (t *Table) Add(of term.Term, typ types.Type) { t.terms[of] = t.join(t.terms[of], t.lower(typ)) }

// AddShapes notes static types of the patterns of matches, functions and bindings.
func (t *Table) AddShapes(shapes map[term.Node][]types.Type) {
	for of, all := range shapes {
		for _, shape := range all {
			t.shapes[of] = t.join(t.shapes[of], t.lower(shape))
		}
	}
}

// A universe makes run-time types.
type universe struct {
	*budget.Budget
	byKey   map[string]types.Type
	numbers map[types.Type]int
	lowered map[types.Type]types.Type
	joins   map[[2]types.Type]types.Type
	inexact map[types.Type]bool // those with dyn in them
	sawDyn  bool                // some type really had dyn in it, before it was lowered
}

func newUniverse(b *budget.Budget) *universe {
	return &universe{
		Budget: b, byKey: map[string]types.Type{}, numbers: map[types.Type]int{dyn: 0},
		lowered: map[types.Type]types.Type{}, joins: map[[2]types.Type]types.Type{}, inexact: map[types.Type]bool{dyn: true},
	}
}

const arrowName = "->"

// headOf returns the name of t's constructor, and "" for dyn.
func headOf(t types.Type) string {
	switch t := t.(type) {
	case *types.Con:
		return t.Name
	case *types.Arrow:
		return arrowName
	}
	return ""
}

func sameHead(a, b types.Type) bool {
	return headOf(a) == headOf(b) && len(form.Parts(a)) == len(form.Parts(b))
}

// build returns the type with the head of like and the parts that f gives.
func (u *universe) build(like types.Type, f func(i int, part types.Type) types.Type) types.Type {
	u.Enter()
	defer u.Leave()
	var parts []types.Type
	key, inexact := binary.AppendUvarint(nil, uint64(len(form.Parts(like)))), false
	for i, part := range form.Parts(like) {
		parts = append(parts, f(i, part))
		key, inexact = binary.AppendUvarint(key, uint64(u.numbers[parts[i]])), inexact || u.inexact[parts[i]]
	}
	key = append(key, headOf(like)...)
	t := u.byKey[string(key)]
	if u.Spend(len(key)); t == nil {
		if t = (&types.Con{Name: headOf(like), Args: parts}); headOf(like) == arrowName {
			t = types.Func(parts[0], parts[1])
		}
		u.byKey[string(key)], u.numbers[t], u.inexact[t] = t, len(u.numbers), inexact
	}
	return t
}

func (u *universe) arrow(domain, result types.Type) types.Type {
	return u.build(types.Func(domain, result), func(_ int, part types.Type) types.Type { return part })
}

// ground returns the head of t applied to dyn.
func (u *universe) ground(t types.Type) types.Type {
	return u.build(t, func(int, types.Type) types.Type { return dyn })
}

// lower returns the run-time type of a clean type.
func (u *universe) lower(t types.Type) types.Type {
	low := u.lowered[t]
	if u.Spend(1); low != nil {
		return low
	}
	switch t := t.(type) {
	case *types.Intersection:
		for _, member := range t.Members {
			low = u.join(low, u.lower(member))
		}
	case *types.Con, *types.Arrow:
		low = u.build(t, func(_ int, part types.Type) types.Type { return u.lower(part) })
	default:
		low, u.sawDyn = dyn, u.sawDyn || t == dyn
	}
	u.lowered[t] = low
	return low
}

// join returns the most precise type that is no more precise than either. A nil
// a stands for no type yet.
func (u *universe) join(a, b types.Type) types.Type {
	if a == nil || a == b {
		return b
	}
	if !sameHead(a, b) {
		return dyn
	}
	key := [2]types.Type{a, b}
	if u.joins[key] == nil {
		u.joins[key] = u.build(a, func(i int, part types.Type) types.Type { return u.join(part, form.Parts(b)[i]) })
	}
	return u.joins[key]
}

// fields returns the run-time types of a constructor's arguments in a value of type t.
func (u *universe) fields(c term.Constructor, t types.Type) []types.Type {
	values := map[string]types.Type{}
	var read func(result, t types.Type)
	read = func(result, t types.Type) {
		if v, ok := result.(*types.Var); ok {
			values[v.Name] = u.join(values[v.Name], t)
		}
		for i, part := range form.Parts(result) {
			if sameHead(result, t) {
				read(part, form.Parts(t)[i])
			} else {
				read(part, dyn)
			}
		}
	}
	read(c.Result, t)
	var field func(int, types.Type) types.Type
	field = func(_ int, declared types.Type) types.Type {
		if v, ok := declared.(*types.Var); ok {
			return values[v.Name]
		}
		if declared == dyn {
			return u.lower(dyn)
		}
		return u.build(declared, field)
	}
	fields := make([]types.Type, len(c.Args))
	for i, arg := range c.Args {
		fields[i] = field(i, arg)
	}
	return fields
}

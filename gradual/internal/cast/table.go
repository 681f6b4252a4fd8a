// Run-time types. Equal ones are one value, so == compares them. The fields that
// an open record does not list are dyn.

package cast

import (
	"encoding/binary"

	"github.com/meettypes/meet/gradual/internal/written"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/types"
)

var (
	dyn  types.Type = types.Dyn{}
	open            = &types.Var{Name: "r"}
)

// A universe makes run-time types.
type universe struct {
	*budget.Budget
	byKey   map[string]types.Type
	numbers map[types.Type]int
	lowered map[types.Type]types.Type
	joins   map[[2]types.Type]types.Type
	inexact map[types.Type]bool // those with dyn in them
}

func newUniverse(b *budget.Budget) *universe {
	return &universe{
		Budget: b, byKey: map[string]types.Type{}, numbers: map[types.Type]int{dyn: 0},
		lowered: map[types.Type]types.Type{}, joins: map[[2]types.Type]types.Type{}, inexact: map[types.Type]bool{dyn: true},
	}
}

// build returns the type with the head of like and the parts that f gives.
func (u *universe) build(like types.Type, f func(i int, part types.Type) types.Type) types.Type {
	u.Enter()
	defer u.Leave()
	t := written.MapParts(like, f)
	parts := written.Parts(t)
	key, inexact := binary.AppendUvarint(nil, uint64(len(parts))), false
	for _, part := range parts {
		key, inexact = binary.AppendUvarint(key, uint64(u.numbers[part])), inexact || u.inexact[part]
	}
	switch t := t.(type) {
	case *types.Con:
		key = append(append(key, 'c'), t.Name...)
	case *types.Record:
		key = append(key, 'r')
		for _, f := range t.Fields {
			key = append(binary.AppendUvarint(key, uint64(len(f.Label))), f.Label...)
		}
		if t.Row != nil {
			t.Row, key, inexact = open, append(key, '.'), true
		}
	}
	u.Spend(len(key))
	if u.byKey[string(key)] == nil {
		u.byKey[string(key)], u.numbers[t], u.inexact[t] = t, len(u.numbers), inexact
	}
	return u.byKey[string(key)]
}

// own returns the type that is equal to t, whose parts are run-time types.
func (u *universe) own(t types.Type) types.Type {
	return u.build(t, func(_ int, part types.Type) types.Type { return part })
}

// ground returns the type that a value with the head of t has as a dyn.
func (u *universe) ground(t types.Type) types.Type {
	if _, ok := t.(*types.Record); ok {
		t = &types.Record{Row: open}
	}
	return u.build(t, func(int, types.Type) types.Type { return dyn })
}

// lower returns the run-time type of a clean type.
func (u *universe) lower(t types.Type) types.Type {
	u.Spend(1)
	low := u.lowered[t]
	if low != nil {
		return low
	}
	switch t := t.(type) {
	case *types.Intersection:
		for _, member := range t.Members {
			low = u.join(low, u.lower(member))
		}
	case *types.Var, types.Dyn:
		low = dyn
	default:
		low = u.build(t, func(_ int, part types.Type) types.Type { return u.lower(part) })
	}
	u.lowered[t] = low
	return low
}

// join returns a type that is no more precise than either. A nil a stands for no type yet.
func (u *universe) join(a, b types.Type) types.Type {
	if a == nil || a == b {
		return b
	}
	if !written.SameHead(a, b) {
		return dyn
	}
	key, others := [2]types.Type{a, b}, written.Parts(b)
	if u.joins[key] == nil {
		u.joins[key] = u.build(a, func(i int, part types.Type) types.Type { return u.join(part, others[i]) })
	}
	return u.joins[key]
}

// An instance gives run-time types to variables of a scheme. The others are dyn.
type instance map[types.Var]types.Type

// read adds the variables of a scheme that in lacks, as they are in t.
func (u *universe) read(in instance, scheme, t types.Type) {
	written.Read(scheme, t, func(v types.Var, part types.Type) {
		u.Spend(1)
		if in[v] == nil {
			in[v] = part
		}
	})
}

func (u *universe) instantiate(in instance, scheme types.Type) types.Type {
	switch t := scheme.(type) {
	case *types.Var:
		if in[*t] != nil {
			return in[*t]
		}
		return dyn
	case types.Dyn:
		return dyn
	}
	t := u.build(scheme, func(_ int, part types.Type) types.Type { return u.instantiate(in, part) })
	if r, ok := scheme.(*types.Record); ok && r.Row != nil {
		if rest, ok := in[*r.Row].(*types.Record); ok {
			own := t.(*types.Record).Fields
			return u.own(&types.Record{Fields: append(own[:len(own):len(own)], rest.Fields...), Row: rest.Row})
		}
	}
	return t
}

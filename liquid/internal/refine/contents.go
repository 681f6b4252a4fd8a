package refine

// Mutable values that the rules follow, and what any value may hold.

import (
	"slices"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/types"
)

// A Location is a cell whose aliases are all known. What it holds is in the
// store, and it does not occur in types.
type Location struct {
	Name string
	// Serial counts the locations that were made before it.
	Serial int
}

// An Array is an array whose aliases are all known. Its location holds a function
// from indices to elements.
type Array struct {
	Len      *smt.Term
	Elements *Location
}

func (*Location) isValue() {}
func (*Array) isValue()    {}

// Contents is what a value may hold.
type Contents struct {
	Functions bool     // comparing them fails
	Mutable   bool     // comparing them twice can give two answers
	Floats    bool     // one of them is not equal to itself
	Abstract  bool     // an abstract type with arguments, which may be mutable
	Vars      []string // type variables, which may stand for any of those
	Locations []*Location
}

func (c *Contents) include(d Contents) {
	c.Functions, c.Mutable = c.Functions || d.Functions, c.Mutable || d.Mutable
	c.Floats, c.Abstract = c.Floats || d.Floats, c.Abstract || d.Abstract
}

// Unordered reports whether the keys of such values say nothing of how they compare.
func (c Contents) Unordered() bool { return c.Functions || c.Mutable || c.Floats }

// State reports whether such a value may give access to mutable state.
func (c Contents) State() bool { return c.Functions || c.Mutable || c.Abstract }

// Contents returns what the values may hold.
func (r Reader) Contents(vs ...Value) (c Contents) {
	seen := map[Value]bool{}
	for todo := slices.Clone(vs); len(todo) > 0; {
		r.Budget.Spend(1)
		v := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if seen[v] {
			continue
		}
		seen[v] = true
		for _, part := range Parts(v) {
			todo = append(todo, part.Value)
		}
		switch v := v.(type) {
		case *Base:
			c.Mutable = c.Mutable || v.Is(types.ArrayName) || v.Is(CellName)
			if v.Variable {
				c.Vars = append(c.Vars, v.Name)
			} else if d := r.Datatype(v.Name); d != nil {
				c.include(d.contents)
			}
		case *Tuple:
			todo = append(todo, v.Elems...)
		case *Data:
			todo = append(todo, v.Fields...)
		case *Cons:
			todo = append(todo, v.Head, v.Tail)
		case *Choice:
			todo = append(todo, v.Then, v.Else)
		case *Location:
			c.Mutable, c.Locations = true, append(c.Locations, v)
		case *Array:
			todo = append(todo, v.Elements)
		case *List, Never:
		default:
			c.Functions = true
		}
	}
	return c
}

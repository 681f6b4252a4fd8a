// Erasure turns a written type into its shape.

package shape

import (
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// An eraser erases types that share their variables.
type eraser struct {
	*checker
	at        term.Span
	level     int32
	variables map[string]*node
}

// annotation returns the shape of an annotation, whose variables belong to the
// whole top-level definition.
func (c *checker) annotation(t types.Type, at term.Span) *node {
	return eraser{c, at, definition, c.annotated}.erase(t)
}

// scheme returns the shape of t with all its variables quantified.
func (c *checker) scheme(t types.Type, at term.Span) *node {
	return eraser{c, at, generic, map[string]*node{}}.erase(t)
}

func (e eraser) erase(t types.Type) *node {
	e.Enter()
	defer e.Leave()
	switch t := t.(type) {
	case *types.Var:
		if t.Sequence {
			e.fail(term.UnsupportedError, e.at,
				"the sequence variable %s has no ML shape; it belongs to the setunify engine, as dyn does to the gradual engine", t)
		}
		if e.variables[t.Name] == nil {
			e.variables[t.Name] = e.newVariable(e.level)
		}
		return e.variables[t.Name]
	case *types.Con:
		args := e.newArgs(len(t.Args))
		for i, a := range t.Args {
			args[i] = e.erase(a)
		}
		return e.compound(constructed, t.Name, args)
	case *types.Arrow:
		return e.arrow(e.erase(t.Domain), e.erase(t.Result))
	case *types.Refined:
		return e.erase(t.Base)
	case *types.Intersection:
		return e.intersection(t)
	}
	budget.Abort(term.Errorf(term.UnsupportedError, e.at, "the type dyn needs the gradual engine"))
	return nil
}

func (e eraser) intersection(t *types.Intersection) *node {
	first := e.erase(t.Members[0])
	for _, m := range t.Members[1:] {
		if other := e.erase(m); !e.same(first, other) {
			show := e.newDisplay()
			e.fail(term.TypeError, e.at,
				"the members of an intersection must have one shape, but %s and %s differ; the rank2 engine allows that",
				show(first), show(other))
		}
	}
	return first
}

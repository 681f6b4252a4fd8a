// Erasure turns a written type into its shape.

package shape

import (
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// eraser returns an importer of shapes that share their variables, for types that
// a surface node has or uses. Its variables are fresh, but for those that known
// gives a node other than 0.
func (c *checker) eraser(at term.Node, known func(types.Var) node) *unify.Importer {
	c.At = at.Location()
	refuse := func(format string, args ...any) {
		err := term.Errorf(term.UnsupportedError, at.Location(), format, args...)
		err.Node = at
		budget.Abort(err)
	}
	im := &unify.Importer{Graph: c.Graph}
	im.Variable = func(v types.Var) (n node) {
		if v.Sequence {
			refuse("the sequence variable %s has no ML shape; it belongs to the setunify engine, as dyn does to the gradual engine", &v)
		}
		if known != nil {
			n = known(v)
		}
		if n == 0 {
			n = c.fresh()
		}
		return n
	}
	im.Other = func(t types.Type) node {
		switch t := t.(type) {
		case *types.Refined:
			return im.Import(t.Base)
		case *types.Raises:
			return im.Import(t.Type)
		case *types.Intersection:
			first := im.Import(t.Members[0])
			for _, m := range t.Members[1:] {
				c.oneShape(at, first, im.Import(m))
			}
			return first
		}
		refuse("the type dyn needs the gradual engine")
		return 0
	}
	return im
}

func (c *checker) oneShape(at term.Node, first, other node) {
	if c.Same(first, other) {
		return
	}
	p := c.printer()
	one, another := p.Sketch(first), p.Sketch(other)
	err := term.Errorf(term.TypeError, at.Location(),
		"the members of an intersection must have one shape, but %s and %s differ; the rank2 engine allows that", one, another)
	err.Code, err.Node, err.Actual = term.RankTooHigh, at, types.Intersect(one, another)
	budget.Abort(err)
}

// shared returns the node of an annotation's variable, which belongs to the whole
// top-level definition, or 0 for a wildcard.
func (c *checker) shared(v types.Var) node {
	if core.Wildcard(v) {
		return 0
	}
	if c.annotated[v] == 0 {
		c.annotated[v] = c.freshAt(definition)
	}
	return c.annotated[v]
}

// annotation returns the shape of the annotation that a surface node has.
func (c *checker) annotation(a *core.Annotation, at term.Node) node {
	im := c.eraser(at, c.shared)
	shape := im.Import(a.Type)
	if c.Predicates {
		(&implier{checker: c, names: a.Names, eraser: im, bound: map[string]types.Type{}}).within(a.Type)
	}
	return shape
}

// scheme returns a template for the shapes of types whose variables are all quantified.
func (c *checker) scheme(at term.Node, written ...types.Type) unify.Template {
	im, shapes := c.eraser(at, nil), c.Nodes(len(written))
	for i, t := range written {
		shapes[i] = im.Import(t)
	}
	c.schemes++
	return c.Freeze(unify.Ground, shapes[:1], shapes[1:]...)
}

// operation returns fresh shapes for the result of op, and for its operands.
func (c *checker) operation(op *core.Op, at term.Node) (result node, operands []node) {
	template, ok := c.ops[op]
	if !ok {
		written := []types.Type{op.Result}
		for _, operand := range op.Operands {
			written = append(written, operand.Type)
		}
		template = c.scheme(at, written...)
		c.ops[op] = template
	}
	shapes := c.Instantiate(template)
	return shapes[0], shapes[1:]
}

// A pattern is checked against the type of the value that it will meet.

package shape

import (
	"slices"

	"github.com/meettypes/meet/internal/blame"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
)

// pattern gives p the type want, and each of its binders a type.
func (c *checker) pattern(p core.Pattern, binders []*core.Binder, want node) {
	for _, b := range binders {
		*c.entry(b) = entry{}
	}
	c.narrow(p, want, false)
	if c.Detailed {
		c.binders = append(c.binders, binders...)
	}
}

// narrow checks a part of a pattern. If aliased is set it also returns the type
// that OCaml gives to x in (p as x): that of a term rebuilt from p, which for []
// is any list at all. Otherwise it returns want.
func (c *checker) narrow(p core.Pattern, want node, aliased bool) node {
	c.Enter()
	c.record(p, want)
	source, rebuilt := p.Base().Source, want
	switch p := p.(type) {
	case *core.NamePattern:
		if p.Pattern != nil {
			rebuilt = c.narrow(p.Pattern, want, !c.Detailed)
		}
		c.name(p, rebuilt)
	case *core.OrPattern:
		rebuilt = c.narrow(p.Left, want, aliased)
		c.expect(source, c.narrow(p.Right, want, aliased), rebuilt, blame.WrongPattern)
	case *core.AnnotatedPattern:
		stated := c.annotation(p.Type, source)
		c.expect(source, stated, want, blame.WrongPattern)
		c.narrow(p.Pattern, stated, false)
	case *core.OpPattern:
		rebuilt = c.parts(p, want, aliased)
	default:
		budget.Abort(core.Unknown(p))
	}
	c.Leave()
	if !aliased {
		return want
	}
	return rebuilt
}

// name gives a binder its type. The two sides of an or-pattern must agree on it.
func (c *checker) name(p *core.NamePattern, typ node) {
	if p.Binder == nil {
		return
	}
	if e := c.entry(p.Binder); e.typ == 0 {
		e.typ = typ
	} else {
		c.expect(p.Source, typ, e.typ, blame.WrongOrSide)
	}
}

// keepFields gives a rebuilt record the old types of the fields that are mutable, or
// that its pattern does not name.
func (c *checker) keepFields(p *core.OpPattern, old, rebuilt node) {
	d := p.Op.Data
	if p.Op.Kind != core.Record || len(d.Params) == 0 {
		return
	}
	before, after := c.eraser(p.Source, nil), c.eraser(p.Source, nil)
	c.expect(p.Source, before.Import(d.Type()), old, blame.WrongPattern)
	c.expect(p.Source, after.Import(d.Type()), rebuilt, blame.WrongPattern)
	for _, f := range d.Fields {
		c.Spend(len(p.Op.Labels))
		if f.Mutable || !slices.Contains(p.Op.Labels, f.Label) {
			c.expect(p.Source, after.Import(f.Type), before.Import(f.Type), blame.WrongPattern)
		}
	}
}

func (c *checker) parts(p *core.OpPattern, want node, aliased bool) (rebuilt node) {
	result, operands := c.operation(p.Op, p.Source)
	c.expect(p.Source, result, want, blame.WrongPattern)
	// An array may be written, and a structural record is never rebuilt.
	aliased = aliased && p.Op.Kind != core.Array && (p.Op.Kind != core.Record || p.Op.Data != nil)
	rebuilt, again := want, operands
	if aliased {
		rebuilt, again = c.operation(p.Op, p.Source)
		c.keepFields(p, want, rebuilt)
	}
	for i, arg := range p.Args {
		i = min(i, len(operands)-1)
		c.expect(arg.Base().Source, c.narrow(arg, operands[i], aliased), again[i], blame.WrongPattern)
	}
	return rebuilt
}

// Patterns compile to trees whose names are slots, and are matched from left to right.

package eval

import (
	"slices"

	"github.com/meettypes/meet/term"
)

// bare returns p without the annotations around it.
func bare(p term.Pattern) term.Pattern {
	for {
		switch annotated := p.(type) {
		case *term.AnnotatedPattern:
			p = annotated.Pattern
		case *term.SchemePattern:
			return annotated.Name
		default:
			return p
		}
	}
}

// irrefutable reports whether p fits every value of its type.
func (c *compiler) irrefutable(p term.Pattern) bool {
	c.Spend(1)
	switch p := bare(p).(type) {
	case *term.VarPattern, *term.WildPattern, *term.Unit:
		return true
	case *term.TuplePattern:
		return !slices.ContainsFunc(p.Elems, func(e term.Pattern) bool { return !c.irrefutable(e) })
	}
	return false
}

// match emits a test of the top against p, and returns it with p's names.
func (c *compiler) match(p term.Pattern) (test int, vars []*meaning) {
	// The two sides of an or-pattern fill the same slots.
	slots := map[string]int{}
	slot := func(name string) int {
		if _, ok := slots[name]; !ok {
			vars = append(vars, c.newVariable(name))
			slots[name] = vars[len(vars)-1].slot
		}
		return slots[name]
	}
	var compile func(p term.Pattern) *pattern
	compile = func(p term.Pattern) *pattern {
		c.Spend(1)
		compiled := &pattern{at: bare(p)}
		var parts []term.Pattern
		switch p := compiled.at.(type) {
		case *term.VarPattern:
			compiled.slot = slot(p.Name)
		case *term.AliasPattern:
			compiled.slot, parts = slot(p.Name), []term.Pattern{p.Pattern}
		case *term.OrPattern:
			parts = []term.Pattern{p.Left, p.Right}
		case *term.TuplePattern:
			parts = p.Elems
		case *term.ListPattern:
			parts = p.Elems
		case *term.ArrayPattern:
			parts = p.Elems
		case *term.ConstructPattern:
			compiled.constructor, parts = c.constructPattern(p)
		case *term.RecordPattern:
			for _, f := range p.Fields {
				compiled.labels, parts = append(compiled.labels, c.label(f.Label, f)), append(parts, f.Pattern)
			}
		case *term.WildPattern, *term.RangePattern:
		default:
			compiled.literal = literal(p)
		}
		for _, part := range parts {
			compiled.parts = append(compiled.parts, compile(part))
		}
		return compiled
	}
	test = c.emit(opMatch, 0, add(&c.fn.patterns, compile(p)), p)
	return test, vars
}

// constructPattern returns p's constructor, and one pattern for each of its arguments.
func (c *compiler) constructPattern(p *term.ConstructPattern) (*Constructor, []term.Pattern) {
	k, arity := c.findConstructor(p.Name)
	args := p.Args
	if len(args) == 1 && arity != 1 {
		switch arg := args[0].(type) {
		case *term.TuplePattern:
			args = arg.Elems
		case *term.WildPattern:
			args = slices.Repeat(args, arity)
		}
	} else if len(args) > 1 && arity == 1 {
		args = []term.Pattern{&term.TuplePattern{Span: p.Span, Elems: args}}
	}
	c.checkConstructor(p, p.Name, k, arity, len(args))
	return k, args
}

// fits matches v against p, filling slots as it goes.
func (m *Machine) fits(p *pattern, v Value, slots []Value) bool {
	m.budget.Spend(1)
	switch at := p.at.(type) {
	case *term.WildPattern:
		return true
	case *term.VarPattern:
		slots[p.slot] = v
		return true
	case *term.AliasPattern:
		slots[p.slot] = v
		return m.fits(p.parts[0], v, slots)
	case *term.OrPattern:
		return m.fits(p.parts[0], v, slots) || m.fits(p.parts[1], v, slots)
	case *term.TuplePattern:
		return m.allFit(p.parts, tupleOf(v, len(p.parts)), slots)
	case *term.ListPattern:
		for _, part := range p.parts {
			c := cellOf(v)
			if c == nil || !m.fits(part, c.head, slots) {
				return false
			}
			v = c.tail
		}
		return cellOf(v) == nil
	case *term.ConstructPattern:
		if p.constructor.Name == term.Cons {
			c := cellOf(v)
			return c != nil && m.fits(p.parts[0], c.head, slots) && m.fits(p.parts[1], c.tail, slots)
		}
		d := need(v, ConstructKind).ref.(*data)
		if !akin(d.Constructor, p.constructor) {
			mismatch(v, "a value of type "+p.constructor.Type)
		}
		return orderOf(d.Constructor, p.constructor, len(d.parts), len(p.parts)) == 0 && m.allFit(p.parts, d.parts, slots)
	case *term.ArrayPattern:
		length := m.invoke(primitives["Array.length"], []Value{v})
		if m.compare(length, Int(int64(len(p.parts))), equality) != 0 {
			return false
		}
		v = need(v, ArrayKind)
		for i, part := range p.parts {
			if !m.fits(part, m.part(v, int64(i)), slots) {
				return false
			}
		}
		return true
	case *term.RecordPattern:
		v = need(v, RecordKind)
		for i, part := range p.parts {
			if !m.fits(part, m.field(v, p.labels[i]), slots) {
				return false
			}
		}
		return true
	case *term.RangePattern:
		low, high := min(at.Low, at.High), max(at.Low, at.High)
		return m.compare(v, Char(low), ordering) >= 0 && m.compare(v, Char(high), ordering) <= 0
	}
	if kind := p.literal.Kind(); v.Kind() != kind {
		mismatch(v, kind.String())
	}
	return m.compare(v, p.literal, equality) == 0
}

func (m *Machine) allFit(ps []*pattern, vs, slots []Value) bool {
	for i, p := range ps {
		if !m.fits(p, vs[i], slots) {
			return false
		}
	}
	return true
}

package kernel

// Building data and taking it apart: lists, variants and records. What is built
// keeps its fields. What is known only by a type has its parts named when it is
// first matched, once for all its uses.

import (
	"slices"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

func (r *Rules) prepend(heads []refine.Value, list refine.Value) refine.Value {
	for _, head := range slices.Backward(heads) {
		cons := &refine.Cons{Len: logic.Add(r.length(list), smt.Int(1)), Key: r.freshKey(), Head: head, Tail: list}
		r.structure(cons.Key, nil, head, list)
		list = cons
	}
	return list
}

func (r *Rules) length(v refine.Value) *smt.Term {
	length := refine.Length(v)
	r.shaped(length != nil)
	return length
}

// build returns what a constructor makes of its fields.
func (r *Rules) build(c *refine.Constructor, fields []refine.Value) refine.Value {
	v := c.Build(fields, r.freshKey)
	if data, ok := v.(*refine.Data); ok {
		r.assume(refine.Shown(data.Key))
		r.structure(data.Key, c, fields...)
	}
	return v
}

func (r *Rules) construct(at Site, op *core.Op, args []refine.Value) refine.Value {
	if op.Name == term.Cons {
		return r.prepend(args[:1], args[1])
	}
	return r.fill(at, r.Constructor(op), args)
}

// fill is the rule Construct, for a variant or a declared record. The fields must
// meet the refinements in their declaration. A mutable one gets a new cell.
func (r *Rules) fill(at Site, c *refine.Constructor, fields []refine.Value) refine.Value {
	var declared refine.Type
	made := r.made
	if c.Refined {
		s := r.Scheme(c.Of.Type(), at.Node.Location(), nil)
		step := r.guide.Instances(at, s, tuple(fields...))
		instances := r.instances(s, step)
		args := make([]refine.Type, len(s.Vars))
		for i, name := range s.Vars {
			args[slices.Index(c.Of.Params, name)] = step.Types[i]
		}
		compared := r.comparedIn(func() { declared = r.Fields(&refine.Base{Name: c.Of.Name, Args: args}, c) })
		r.requireOrders(at, s.Vars, compared, instances)
	}
	fields = slices.Clone(fields)
	for i, f := range c.Of.Fields {
		switch {
		case !f.Mutable:
		case c.Refined:
			cell := *declared.Value.(*refine.Tuple).Elems[i].(*refine.Base)
			r.subsume(fields[i], cell.Args[0], at.Duty(Element))
			fields[i], r.made = &cell, r.made+1
		default:
			fields[i] = r.newCell(at, i, fields[i])
		}
	}
	if c.Refined {
		r.subsume(tuple(fields...), declared, at.Duty(Element))
		if r.Contents(declared.Value).Functions { // their declared preconditions bind those who call them
			narrowed, ok := r.narrow(r.inhabit(declared), tuple(fields...), r.made > made).(*refine.Tuple)
			if !ok {
				return never
			}
			fields = narrowed.Elems
		}
	}
	return r.build(c, fields)
}

// record is the rules for the operations on records. The operands began when
// there had been so many accesses to the store.
func (r *Rules) record(at Site, op *core.Op, args []refine.Value, since int) refine.Value {
	if op.Kind == core.Record && op.Data == nil {
		return refine.Structural(op.Labels, args)
	}
	if op.Kind == core.Record {
		fields := make([]refine.Value, len(args))
		for i, label := range op.Labels {
			fields[op.Data.FieldIndex(label)] = args[i]
		}
		return r.fill(at, r.Constructor(op), fields)
	}
	whole := r.fieldsOf(op, args[0])
	if whole == nil {
		return never
	}
	labels, fields := whole.Record.Labels, whole.Elems
	switch op.Kind {
	case core.Select:
		return r.field(at, op, whole, op.Labels[0])
	case core.Assign:
		return r.write(at, fields[r.place(whole, op.Labels[0])], zero, args[1])
	case core.Extend:
		return refine.Structural(slices.Concat(op.Labels, labels), slices.Concat(args[1:], fields))
	case core.Restrict:
		i := r.place(whole, op.Labels[0])
		return refine.Structural(slices.Delete(slices.Clone(labels), i, i+1), slices.Delete(slices.Clone(fields), i, i+1))
	}
	return r.update(at, op, whole, args[1:], since)
}

// update copies a record. A mutable field may be read before or after any operand runs.
func (r *Rules) update(at Site, op *core.Op, whole *refine.Tuple, given []refine.Value, since int) refine.Value {
	r.Budget.Spend(len(whole.Elems))
	fields := make([]refine.Value, len(whole.Elems))
	for i, label := range op.Labels {
		fields[r.place(whole, label)] = given[i]
	}
	r.around(at, r.accesses[since:], func() {
		for i, kept := range whole.Elems {
			switch {
			case fields[i] != nil:
			case op.Data != nil && op.Data.Fields[i].Mutable:
				fields[i] = r.read(at, kept, zero)
			default:
				fields[i] = kept
			}
		}
	})
	if slices.Contains(fields, never) {
		return never
	}
	if op.Data == nil {
		return &refine.Tuple{Elems: fields, Record: whole.Record}
	}
	return r.fill(at, r.Constructor(op), fields)
}

// fieldsOf returns the record v as a tuple, or nil if there is no such value.
func (r *Rules) fieldsOf(op *core.Op, v refine.Value) *refine.Tuple {
	if op.Data != nil && r.Datatype(op.Data.Name).Recursive {
		fields, ok := r.expose(v, r.Constructor(op)).(*refine.Tuple)
		if !ok {
			return nil
		}
		return &refine.Tuple{Elems: fields.Elems, Record: r.Datatype(op.Data.Name).Labels}
	}
	t := as[*refine.Tuple](r, v)
	r.shaped(t.Record != nil && (op.Data == nil && t.Record.Name == "" || op.Data != nil && op.Data.Name == t.Record.Name))
	return t
}

func (r *Rules) place(record *refine.Tuple, label string) int {
	i := record.Record.Index(label)
	r.shaped(0 <= i && i < len(record.Elems))
	return i
}

func (r *Rules) field(at Site, op *core.Op, record *refine.Tuple, label string) refine.Value {
	i := r.place(record, label)
	if op.Data != nil && op.Data.Fields[i].Mutable {
		return r.read(at, record.Elems[i], zero)
	}
	return record.Elems[i]
}

// takeApart returns the condition under which p's operation could have built v,
// and a function that gives the operands where it did.
func (r *Rules) takeApart(at Site, p *core.OpPattern, v refine.Value) (*smt.Term, func() []refine.Value) {
	parts := func(part func(i int) refine.Value) func() []refine.Value {
		return func() []refine.Value {
			vs := make([]refine.Value, len(p.Args))
			for i := range vs {
				vs[i] = part(i)
			}
			return vs
		}
	}
	switch p.Op.Kind {
	case core.Literal:
		return r.equal(at, v, r.literal(p.Op, p.Source)), nil
	case core.Range:
		span, code := p.Source.(*term.RangePattern), as[*refine.Base](r, v).Term
		low, high := smt.Int(int64(min(span.Low, span.High))), smt.Int(int64(max(span.Low, span.High)))
		return logic.And(logic.Compare(smt.OpGe, code, low), logic.Compare(smt.OpLe, code, high)), nil
	case core.Tuple:
		return yes, func() []refine.Value { return as[*refine.Tuple](r, v).Elems }
	case core.List:
		return logic.Eq(r.length(v), smt.Int(int64(len(p.Args)))), parts(func(int) (head refine.Value) {
			head, v = r.uncons(v)
			return head
		})
	case core.Array:
		return logic.Eq(r.length(v), smt.Int(int64(len(p.Args)))), parts(func(i int) refine.Value { return r.read(at, v, smt.Int(int64(i))) })
	case core.Record:
		whole := r.fieldsOf(p.Op, v)
		return smt.Bool(whole != nil), parts(func(i int) refine.Value { return r.field(at, p.Op, whole, p.Op.Labels[i]) })
	case core.Construct:
		if p.Op.Name == term.Cons {
			return logic.Compare(smt.OpGt, r.length(v), zero), func() []refine.Value {
				head, tail := r.uncons(v)
				return []refine.Value{head, tail}
			}
		}
		c := r.Constructor(p.Op)
		return r.built(v, c), func() []refine.Value { return r.parts(v, c, len(c.Fields)) }
	}
	refuse(p.Source)
	return nil, nil
}

// built returns the condition under which c built v.
func (r *Rules) built(v refine.Value, c *refine.Constructor) *smt.Term {
	r.Budget.Enter()
	defer r.Budget.Leave()
	switch v := v.(type) {
	case *refine.Data:
		r.shaped(v.Constructor.Of == c.Of)
		return smt.Bool(v.Constructor == c)
	case *refine.Choice:
		return logic.Ite(v.Cond, r.built(v.Then, c), r.built(v.Else, c))
	}
	return c.Built(r.scalar(v, c.Of.Name))
}

func (r *Rules) uncons(list refine.Value) (head, tail refine.Value) {
	parts := r.parts(list, nil, 2)
	return parts[0], parts[1]
}

// parts returns the n elements of what expose gives.
func (r *Rules) parts(v refine.Value, c *refine.Constructor, n int) []refine.Value {
	if fields, ok := r.expose(v, c).(*refine.Tuple); ok {
		return fields.Elems
	}
	return slices.Repeat([]refine.Value{never}, n)
}

// A part is the fields of a value that is known by a type, for one constructor.
type part struct {
	value       refine.Value
	constructor *refine.Constructor
}

// An exposure names a part, and says what its type does.
type exposure struct {
	fields refine.Value
	fact   *smt.Term
}

// expose returns the tuple of the fields that v has if c built it, or with no c,
// of the head and tail that a list has if it is not empty. It is never if that
// cannot be.
func (r *Rules) expose(v refine.Value, c *refine.Constructor) refine.Value {
	r.Budget.Enter()
	defer r.Budget.Leave()
	switch v := v.(type) {
	case refine.Never:
		return never
	case *refine.Cons:
		return tuple(v.Head, v.Tail)
	case *refine.Data:
		if v.Constructor != c {
			return never
		}
		return tuple(v.Fields...)
	case *refine.Choice:
		var a, b refine.Value
		p := r.supposing(v.Cond, func() { a = r.expose(v.Then, c) })
		q := r.supposing(logic.Not(v.Cond), func() { b = r.expose(v.Else, c) })
		r.assume(logic.Ite(v.Cond, p, q))
		return refine.Join(v.Cond, a, b)
	}
	e, ok := r.accepted.exposed[part{v, c}]
	if !ok {
		e, ok = r.exposed[part{v, c}]
	}
	if !ok {
		e = r.name(v, c)
		r.exposed[part{v, c}] = e
	}
	r.assume(e.fact)
	return e.fields
}

// name makes the exposure of a part.
func (r *Rules) name(v refine.Value, c *refine.Constructor) exposure {
	var cond *smt.Term
	var fields func() refine.Value
	if c == nil {
		list := as[*refine.List](r, v)
		cond, fields = logic.Compare(smt.OpGt, list.Len, zero), func() refine.Value {
			if head := r.inhabit(list.Elem); head != never {
				return tuple(head, &refine.List{Len: logic.Sub(list.Len, smt.Int(1)), Key: r.freshKey(), Elem: list.Elem})
			}
			return never
		}
	} else {
		cond, fields = r.built(v, c), func() refine.Value { return r.inhabit(r.Fields(v.(*refine.Base), c)) }
	}
	w := r.way(logic.Facts{Formula: cond}, func() refine.Value {
		parts := fields()
		if t, ok := parts.(*refine.Tuple); ok {
			r.structure(refine.Key(v), c, t.Elems...)
		}
		return parts
	})
	return exposure{w.value, logic.Implies(cond, w.fact)}
}

// conformData is the rest of Sub for a value that is known by a type like want.
func (r *Rules) conformData(have, want *refine.Base, why *Duty) {
	d := r.Datatype(have.Name)
	// where returns a condition without which have holds none of the chosen fields.
	where := func(chosen func(*refine.Constructor) bool) *smt.Term {
		if d.Recursive {
			return yes
		}
		var built []*smt.Term
		for _, c := range d.Constructors {
			if r.Budget.Spend(1); chosen(c) {
				built = append(built, c.Built(have.Term))
			}
		}
		return logic.Or(built...)
	}
	for i, arg := range have.Args {
		if !d.Varies(i) {
			r.subtype(yes, arg, want.Args[i], why)
			r.subtype(yes, want.Args[i], arg, why)
			continue
		}
		r.subtype(where(func(c *refine.Constructor) bool {
			return slices.Contains(types.FreeVars(c.Fields...), types.Var{Name: d.Params[i]})
		}), arg, want.Args[i], why)
	}
	done := map[int]bool{}
	for _, k := range slices.Concat(want.Cases, have.Cases) {
		if c := d.Constructors[k.Constructor]; !done[k.Constructor] {
			done[k.Constructor] = true
			r.subtype(where(func(other *refine.Constructor) bool { return other == c }), r.Case(have, c), r.Case(want, c), why)
			if d.Knotted() {
				r.subtype(yes, r.Case(want, c), r.Case(have, c), why)
			}
		}
	}
}

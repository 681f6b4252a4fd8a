// The rules for the forms that [Language.With] adds.

package termtest

import (
	"slices"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/termtest/internal/deduce"
	"github.com/meettypes/meet/term/termtest/internal/plan"
	"github.com/meettypes/meet/term/termtest/internal/reference"
	"github.com/meettypes/meet/term/termtest/internal/rewrite"
	"github.com/meettypes/meet/term/termtest/internal/signature"
)

func (d *deriver) forms(kids int) []form[rule] {
	type r = *deriver
	switch forms := rules(kids); kids {
	case 0:
		return extended(d.features, forms, []form[rule]{{2, 0, simply(r.operation)}, {1, Modules, simply(r.operator)}}...)
	case 1:
		return extended(d.features, forms, []form[rule]{{10, 0, simply(r.operation)}, {5, 0, simply(r.operator)}, {1, Modules, r.open}}...)
	default:
		return extended(d.features, forms, []form[rule]{{8, 0, simply(r.operation)}, {3, 0, simply(r.operator)}, {3, Exceptions, simply(r.try)},
			{2, Loops, simply(r.count)}, {1, Schemes, r.scheme}, {4, References | Lets, simply(r.allocate)}}...)
	}
}

// copies reports whether the uses of t may each take an instance of its type.
func (d *deriver) copies(t term.Term) bool {
	return !d.features.stateful() || d.features.has(unrestricted) || reference.IsValue(t)
}

func (d *deriver) operation(n *plan.Node, goal *deduce.Type) term.Term {
	mark := d.Mark()
	for t := range instances(n, d.features, operations) {
		if o := signature.OfTerm(t); suits(n, len(o.Parts)) && d.Unify(o.Result, goal) {
			for i, part := range d.checkAll(n.Parts(len(o.Parts)), o.Wants...) {
				*o.Parts[i] = part
			}
			return t
		}
		d.Undo(mark)
	}
	return nil
}

// built returns a small term of a type that only an extension has.
func (d *deriver) built(n *plan.Node, goal *deduce.Type) term.Term {
	if goal.Name == deduce.RecordName {
		labels, fields, end := goal.Args[0].Fields()
		d.Unify(end, deduce.Con(deduce.EndName))
		literal := &term.Record{}
		var t term.Term = literal
		for i := len(labels) - 1; i >= 0; i-- {
			value := d.constant(n, fields[i])
			if t != term.Term(literal) || slices.Contains(labels[i+1:], labels[i]) {
				t = &term.AddField{Record: t, Label: labels[i], Value: value}
			} else {
				literal.Fields = append(literal.Fields, &term.FieldValue{Label: labels[i], Value: value})
			}
		}
		return t
	}
	for t := range instances(&plan.Node{}, d.features, operations) {
		if o := signature.OfTerm(t); o.Result.Name == goal.Name {
			d.Unify(o.Result, goal)
			for i, part := range o.Parts {
				*part = d.constant(n, o.Wants[i])
			}
			return t
		}
	}
	panic("termtest: no operation builds a " + goal.Name)
}

func (d *deriver) operator(n *plan.Node, goal *deduce.Type) term.Term {
	names, mark := operators(d.features, len(n.Kids)), d.Mark()
	for i, first := 0, n.Pick(max(len(names), 1)); i < len(names); i++ {
		name, args := names[(first+i)%len(names)], n.Kids
		scheme := deduce.Instance(signature.Scheme(name))
		if opened := d.Lookup(name); opened != nil {
			scheme = opened.Type
		} else if name == "Array.set" {
			args = n.Parts(3)
		}
		if domains, result := d.peel(scheme, len(args)); d.Unify(result, goal) {
			return at.Call(name, d.checkAll(args, domains...)...)
		}
		d.Undo(mark)
	}
	return nil
}

// Let, of a reference that is at once written and then read. Left to chance, a
// name is seldom one, and then seldom used twice.
func (d *deriver) allocate(n *plan.Node, goal *deduce.Type) term.Term {
	mark, elem := d.Mark(), deduce.Unknown()
	defer d.Leave(mark)
	value, bound := at.Call("ref", d.check(n.Leaf(), elem)), deduce.Name{Type: deduce.Con("ref", elem)}
	if d.copies(value) {
		bound = deduce.Name{Scheme: d.Generalize(mark, bound.Type)[0]}
	}
	r := d.bind(n, bound)
	write := at.Call(":=", at.Var(r.Text), d.check(n.Kids[0], d.Use(r).Head().Args[0]))
	f := d.check(n.Kids[1], deduce.Arrow(d.Use(r).Head().Args[0], goal))
	return at.Let(r.Text, value, &term.Seq{First: write, Second: at.Apply(f, at.Call("!", at.Var(r.Text)))})
}

func (d *deriver) open(n *plan.Node, goal *deduce.Type) typed {
	defer d.Leave(d.Mark())
	d.Bind(&deduce.Name{Text: signature.Origin, Type: deduce.Con("int")})
	body := d.term(n.Kids[0], goal)
	return typed{&term.LetOpen{Module: signature.Module, Body: body.Term}, body.typ}
}

func (d *deriver) try(n *plan.Node, goal *deduce.Type) term.Term {
	handlers := d.cases(n, []*plan.Node{n.Kids[1], n.Leaf()}, deduce.Con("exn"), goal)[:plan.Among(n, 1, 2)]
	if n.OneIn(3) {
		subject := deduce.Unknown()
		cases := d.cases(n, []*plan.Node{n.Leaf()}, subject, goal)
		return handling(d.check(n.Kids[0], subject), cases, handlers)
	}
	return &term.Try{Body: d.check(n.Kids[0], goal), Cases: handlers}
}

func (d *deriver) count(n *plan.Node, goal *deduce.Type) term.Term {
	integer := deduce.Con("int")
	if !d.Unify(goal, deduce.Con("unit")) {
		return nil
	}
	from, to := d.check(n.Leaf(), integer), d.check(n.Kids[0], integer)
	index, body := d.under(n, deduce.Name{Type: integer}, n.Kids[1], goal)
	return &term.For{Index: named(index), From: from, To: to, Down: n.OneIn(3), Body: body.Term}
}

// Rec with a scheme, of which each recursive use takes an instance. The parameter
// has no name, so that no goal comes to have the rigid variable.
func (d *deriver) scheme(n *plan.Node, goal *deduce.Type) typed {
	defer d.Leave(d.Mark())
	result := deduce.Con(baseName(n, d.features))
	f := d.bind(n, deduce.Name{Scheme: d.Generalize(d.Mark(), deduce.Arrow(deduce.Unknown(), result))[0]})
	value := &term.Lambda{Param: &term.WildPattern{}, Body: d.check(n.Kids[0], result)}
	body := d.term(n.Kids[1], goal)
	return typed{polymorphic(named(f.Text), deduce.Names{}.Export(result), value, body.Term), body.typ}
}

// patternOperation returns one of type t whose parts come from part, or nil. If
// total is set, the operation itself fits every value.
func (d *deriver) patternOperation(n *plan.Node, t *deduce.Type, total bool, part func(*deduce.Type) term.Pattern) term.Pattern {
	mark := d.Mark()
	for f := range instances(n, d.features, patternOperations) {
		p := patternOf(f)
		_, isRecord := p.(*term.RecordPattern)
		if o := signature.OfPattern(p); (isRecord || !total) && d.Unify(o.Result, t) {
			for i, hole := range o.Parts {
				*hole = part(o.Wants[i])
			}
			return p
		}
		d.Undo(mark)
	}
	return nil
}

// carriers each give back the integer that stands for hole, and so keep its sign.
var carriers = slices.Concat(
	templates(Scalars, "if 'a' < 'b' && 0.5 < 1. || true then hole else 0"),
	templates(Variants, "match Some hole with Some h -> h | None -> 0"),
	templates(Records, "{a = hole; b = ()}.a", "{{a = (); b = hole} with a = true}.b"),
	templates(Declarations, "{left = (); right = hole}.right", "match Node (Leaf, hole) with Node (_, h) -> h | Leaf -> 0"),
	templates(References, "!(ref hole)", "(fun h -> let k = ref 0 in k := h; !k) hole"),
	templates(References|Declarations, "{item = hole}.item"),
	templates(Arrays, "[|hole|].(0)"),
	templates(Exceptions, "(fun h -> try raise Not_found with Not_found -> h) hole"),
	templates(Exceptions|Declarations, "(fun h -> try raise (Carry h) with Carry k -> k) hole"),
	templates(Loops|References, "(fun h -> let k = ref 0 in for m = 0 to h do k := h done; !k) hole"),
	templates(Modules, "M.N.same hole"),
)

// carried passes an integer of a liquid sample through one of the extensions.
func (s signer) carried(n *plan.Node) signed {
	a := s.term(n.Kids[0])
	for t := range instances(n, s.features, carriers) {
		for _, use := range term.FreeNames(t) {
			if use.Name == "hole" {
				a.Term = rewrite.Changes{Old: use, New: a.Term}.Copy(t)
			}
		}
		break
	}
	return a
}

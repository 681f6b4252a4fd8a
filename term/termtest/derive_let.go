// The rules for let and let rec.

package termtest

import (
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/termtest/internal/deduce"
	"github.com/meettypes/meet/term/termtest/internal/plan"
	"github.com/meettypes/meet/term/termtest/internal/reference"
	"github.com/meettypes/meet/types"
)

// Let: the name keeps the value's typing. ML generalises only a value, and so does
// rank 2 if there is state. Any other must have a simple type.
func (d *deriver) let(n *plan.Node, goal *deduce.Type) typed {
	mark := d.Mark()
	if len(n.Kids[0].Kids) == 1 && !n.OneIn(3) {
		d.params++
	}
	value := d.term(n.Kids[0], nil)
	bound := deduce.Name{Type: value.typ}
	if d.features&(intersections|unrestricted) != 0 && d.copies(value.Term) || reference.IsValue(value.Term) {
		bound = deduce.Name{Scheme: d.Generalize(mark, value.typ)[0]}
	} else if value.typ.Has(func(t *deduce.Type) bool { return t.Name == deduce.MeetName }) {
		return typed{}
	}
	name, body := d.under(n, bound, n.Kids[1], goal)
	return typed{at.Let(name, value.Term, body.Term), body.typ}
}

// Let, of a function that is at once applied to two arguments. Left to chance, a
// name is seldom used at two types.
func (d *deriver) reuse(n *plan.Node, goal *deduce.Type) term.Term {
	goals, ok := d.split(goal, types.TupleName, 2)
	if !ok {
		return nil
	}
	parts, mark := n.Parts(3), d.Mark()
	d.params++
	value := d.term(n.Over(parts[0]), nil)
	f, pair := d.bind(n, deduce.Name{Scheme: d.Generalize(mark, value.typ)[0]}), &term.Tuple{}
	for i, goal := range goals {
		domains, result := d.peel(d.Use(f), 1)
		if !d.meets(result, goal) {
			return nil
		}
		use := d.supply(at.Var(f.Text), parts[i+1:], domains)
		if use == nil {
			return nil
		}
		pair.Elems = append(pair.Elems, use)
	}
	d.Leave(mark)
	return at.Let(f.Text, value.Term, pair)
}

// Rec: the names have one simple type each in their definitions, and are
// generalised for the body.
func (d *deriver) letRec(n *plan.Node, goal *deduce.Type) typed {
	count := groupSize(n, d.features, 4)
	parts, let, mark := n.Parts(count+1), &term.Let{Rec: true}, d.Mark()
	var names []string
	var typs []*deduce.Type
	for range count {
		name, typ := binderName(n, len(d.Scope), names...), deduce.Arrow(deduce.Unknown(), deduce.Unknown())
		names, typs = append(names, name), append(typs, typ)
		d.Bind(&deduce.Name{Text: name, Type: typ})
	}
	for i, name := range names {
		b := &term.Binding{Pattern: named(name)}
		if count == 1 && d.features.has(Data) && !n.OneIn(3) {
			b.Value = d.fold(parts[i], d.Lookup(name))
		} else {
			b.Value = d.lambda(n.Over(parts[i]), typs[i]).Term
		}
		let.Bindings = append(let.Bindings, b)
	}
	d.Leave(mark)
	for i, scheme := range d.Generalize(mark, typs...) {
		d.Bind(&deduce.Name{Text: names[i], Scheme: scheme})
	}
	body := d.term(parts[count], goal)
	d.Leave(mark)
	let.Body = body.Term
	return typed{let, body.typ}
}

// The forms that bind names other than a parameter. This is where the strict and
// the generous reading differ.

package reference

import (
	"fmt"
	"slices"
	"strings"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/termtest/internal/deduce"
	"github.com/meettypes/meet/term/termtest/internal/signature"
	"github.com/meettypes/meet/types"
)

func (in *inferrer) bindAll(names []*deduce.Name) {
	for _, name := range names {
		in.Bind(name)
	}
}

// generalize gives the names schemes in place of their types. If there are none
// it makes one that cannot be used, to keep the needs since the mark.
func (in *inferrer) generalize(since deduce.Mark, names []*deduce.Name) []*deduce.Name {
	if names == nil {
		names = []*deduce.Name{{Type: deduce.Unknown()}}
	}
	var ts []*deduce.Type
	for _, name := range names {
		ts = append(ts, name.Type)
	}
	general := make([]*deduce.Name, len(names))
	for i, scheme := range in.Generalize(since, ts...) {
		general[i] = &deduce.Name{Text: names[i].Text, Scheme: scheme}
	}
	return general
}

func (in *inferrer) let(t *term.Let) *deduce.Type {
	defer in.Leave(in.Mark())
	if p, ok := t.Bindings[0].Pattern.(*term.SchemePattern); ok && t.Rec && len(t.Bindings) == 1 {
		in.polymorphic(p, t.Bindings[0].Value)
		return in.term(t.Body)
	}
	if t.Rec {
		in.bindAll(in.recursive(t.Bindings))
		return in.term(t.Body)
	}
	var names []*deduce.Name
	for _, b := range t.Bindings {
		names = append(names, in.binding(b)...)
	}
	in.bindAll(names)
	return in.term(t.Body)
}

// Let: a name keeps the whole typing of its value.
func (in *inferrer) binding(b *term.Binding) []*deduce.Name {
	mark := in.Mark()
	value, general := in.term(b.Value), in.Generous
	var names []*deduce.Name
	switch p := b.Pattern.(type) {
	case *term.SchemePattern:
		in.failed = true // the kit makes only recursive ones
	case *term.VarPattern:
		names, general = []*deduce.Name{{Text: p.Name, Type: value}}, general || !in.ML || IsValue(b.Value)
	case *term.WildPattern:
		if !in.Generous {
			in.unify(value, deduce.Unknown())
		}
	default:
		names = in.pattern(p, value)
	}
	if in.restricted(b.Value) {
		mark = in.restrict(mark, value)
	}
	if general {
		return in.generalize(mark, names)
	}
	return names
}

// Rec with a scheme: every use takes an instance. The value must have the scheme's
// type with a new constant for each variable, which nothing outside it may come to have.
func (in *inferrer) polymorphic(p *term.SchemePattern, value term.Term) {
	mark, rigid := in.Mark(), deduce.Variables{}
	in.Bind(&deduce.Name{Text: p.Name.Name, Scheme: in.Generalize(mark, deduce.Instance(p.Scheme.Type))[0]})
	in.schemes++
	prefix := fmt.Sprint("'", in.schemes, " ")
	for _, name := range p.Scheme.Vars {
		rigid[types.Var{Name: name}] = deduce.Con(prefix + name)
	}
	in.expect(rigid.Import(p.Scheme.Type), value)
	outside := in.Needed(deduce.Mark{})
	for _, name := range in.Scope {
		if name.Type != nil {
			outside.Args = append(outside.Args, name.Type)
		}
	}
	in.failed = in.failed || outside.Has(func(t *deduce.Type) bool { return strings.HasPrefix(t.Name, prefix) })
}

// Rec: by Jim's rule, each recursive use is an instance of its definition's type,
// generalised over the variables that are not in the group's context.
func (in *inferrer) recursive(bindings []*term.Binding) []*deduce.Name {
	mark, byJim := in.Mark(), in.Generous && !in.ML
	var inner, defined []*deduce.Name
	for _, b := range bindings {
		name := &deduce.Name{Text: term.BoundNames(b.Pattern)[0].Name}
		if !byJim {
			name.Type = deduce.Unknown()
		}
		inner = append(inner, in.Bind(name))
	}
	for i, b := range bindings {
		defined = append(defined, &deduce.Name{Text: inner[i].Text, Type: in.term(b.Value)})
		if !byJim {
			in.unify(defined[i].Type, inner[i].Type)
		}
	}
	if byJim {
		in.Bind(&deduce.Name{Type: in.Needed(mark)})
		for i, name := range in.generalize(in.Mark(), defined) {
			for _, use := range in.Uses(inner[i], mark) {
				in.unify(in.Instantiate(name.Scheme), use)
			}
		}
	}
	in.Leave(mark)
	return in.generalize(mark, defined)
}

func (in *inferrer) match(t *term.Match) *deduce.Type {
	mark := in.Mark()
	defer in.Leave(mark)
	subject := in.expect(deduce.Unknown(), t.Subject)
	bound := map[*term.Case][]*deduce.Name{}
	var all []*deduce.Name
	for _, c := range t.Cases {
		if raised, ok := c.Pattern.(*term.ExceptionPattern); ok {
			bound[c] = in.pattern(raised.Pattern, deduce.Con("exn"))
			continue
		}
		bound[c] = in.pattern(c.Pattern, subject)
		all = append(all, bound[c]...)
	}
	if in.Generous && all != nil {
		if in.restricted(t.Subject) {
			mark = in.restrict(mark, subject)
		}
		for i, name := range in.generalize(mark, all) {
			*all[i] = *name
		}
	}
	return in.cases(t.Cases, func(c *term.Case) { in.bindAll(bound[c]) })
}

func (in *inferrer) cases(cases []*term.Case, bind func(*term.Case)) *deduce.Type {
	result := deduce.Unknown()
	for _, c := range cases {
		mark := in.Mark()
		if bind(c); c.Guard != nil {
			in.expect(deduce.Con("bool"), c.Guard)
		}
		in.expect(result, c.Body)
		in.Leave(mark)
	}
	return result
}

// pattern makes t simple and the type of p, and returns the names that p binds.
func (in *inferrer) pattern(p term.Pattern, t *deduce.Type) (names []*deduce.Name) {
	// part returns a type for a part of the value. The parts of dyn are dyn.
	part := func() *deduce.Type {
		if isDyn(t) {
			return t
		}
		return deduce.Unknown()
	}
	switch p := p.(type) {
	case *term.WildPattern:
	case *term.VarPattern:
		return []*deduce.Name{{Text: p.Name, Type: in.simple(t)}}
	case *term.AliasPattern:
		return append(in.pattern(p.Pattern, t), &deduce.Name{Text: p.Name, Type: in.simple(t)})
	case *term.AnnotatedPattern:
		stated := in.annotation(p.Type)
		in.unify(t, stated)
		return in.pattern(p.Pattern, stated)
	case *term.OrPattern:
		names = in.pattern(p.Left, t)
		for _, right := range in.pattern(p.Right, t) {
			left := slices.IndexFunc(names, func(name *deduce.Name) bool { return name.Text == right.Text })
			if left >= 0 { // or else a part has already failed
				in.unify(names[left].Type, right.Type)
			}
		}
	case *term.TuplePattern:
		tuple := deduce.Con(types.TupleName)
		for range p.Elems {
			tuple.Args = append(tuple.Args, part())
		}
		in.unify(t, tuple)
		for i, elem := range p.Elems {
			names = append(names, in.pattern(elem, tuple.Args[i])...)
		}
	case *term.ListPattern:
		elem := part()
		in.unify(t, deduce.Con(types.ListName, elem))
		for _, e := range p.Elems {
			names = append(names, in.pattern(e, elem)...)
		}
	default:
		o := signature.OfPattern(p)
		if o.Result == nil {
			in.failed, o.Result = true, deduce.Unknown()
		}
		in.unify(t, o.Result)
		for i, inner := range o.Parts {
			if isDyn(t) {
				o.Wants[i] = t
			}
			names = append(names, in.pattern(*inner, o.Wants[i])...)
		}
	}
	return names
}

func (in *inferrer) simple(t *deduce.Type) *deduce.Type {
	u := deduce.Unknown()
	in.unify(t, u)
	return u
}

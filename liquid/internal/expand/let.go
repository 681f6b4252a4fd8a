// The expansion of definitions. A name is defined once for each shape of its
// signatures. If the plan makes it wide, it is also defined again for each use, as
// the rank-2 engines copy its typing for each.

package expand

import (
	"slices"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// declaration returns what d becomes.
func (x *expander) declaration(d *core.Decl) (decls []*core.Decl) {
	out := *d
	switch {
	case d.Library:
	case d.Binder != nil:
		for _, v := range x.variants(d.Binder) {
			external := *d
			external.Binder = v.Binder
			decls = append(decls, &external)
		}
		return decls
	case d.Bindings != nil:
		out.Bindings = x.group(d.Rec, d.Bindings)
	case d.Annotation != nil && d.Annotation.Type != nil && types.Rank(d.Annotation.Type) > 0:
		out.Annotation = nil // its binder has what it becomes
	}
	return []*core.Decl{&out}
}

func (x *expander) let(n core.Node, t *core.Let, hint widths) (core.Term, widths) {
	out := &core.Let{Node: n, Rec: t.Rec, Sequence: t.Sequence, Bindings: x.group(t.Rec, t.Bindings)}
	type again struct {
		of *core.Binding
		as variant
	}
	var copies []again
	for _, b := range t.Bindings {
		name, values := named(b), []*core.Binding{b}
		if t.Rec {
			values = t.Bindings
		}
		if name == nil || len(x.variants(name)) > 1 || slices.ContainsFunc(values, func(b *core.Binding) bool { return !x.copyable(b.Value) }) {
			continue
		}
		first, w := x.meanings[name](nil)
		if x.meanings[name] = x.counted(first, w, 2); !x.Wide[name] {
			continue
		}
		uses := 0
		x.meanings[name] = func(*core.Var) (*core.Binder, widths) {
			if uses++; uses == 1 {
				return first, w
			}
			copies = append(copies, again{b, variant{x.another(first), w}})
			return copies[len(copies)-1].as.Binder, w
		}
	}
	body, w := x.term(t.Body, hint)
	out.Body = body
	var whole core.Term = out
	for _, c := range copies {
		if !t.Rec {
			own := c.as
			b := x.binding(c.of, &own, own.Signatures != nil)
			b.Value = x.adapt(b.Value, own.widths, c.as.widths)
			out.Bindings = append(out.Bindings, b)
			continue
		}
		// The copy goes first, since it shares the group's binders.
		group := x.group(true, t.Bindings)
		name, have := x.meanings[named(c.of)](nil)
		c.as.Signatures = nil
		whole = x.letIn(c.as.Binder, x.adapt(x.groupIn(true, group, x.variable(name)), have, c.as.widths), whole)
	}
	return whole, w
}

// group expands the bindings of a let, and gives their names meanings.
func (x *expander) group(rec bool, bindings []*core.Binding) (out []*core.Binding) {
	type pending struct {
		of *core.Binding
		as *variant
	}
	var todo []pending
	outside := map[*core.Binder]meaning{}
	if rec {
		defer x.recursing(bindings)()
	}
	for _, b := range bindings {
		name := named(b)
		if name == nil {
			todo = append(todo, pending{b, nil})
			continue
		}
		all := slices.Clone(x.variants(name))
		if len(all) > 1 && !x.copyable(b.Value) {
			refuse(b.Value)
		}
		for i := range all {
			todo = append(todo, pending{b, &all[i]})
		}
		outside[name] = func(*core.Var) (*core.Binder, widths) { return x.pickVariant(all) }
		if x.meanings[name] = outside[name]; !rec || name.Signatures != nil {
			continue
		}
		own, clones := &all[0], map[*core.Var]*core.Binder{}
		if own.widths = x.assumed(b); !x.copyable(b.Value) {
			continue
		}
		if x.meanings[name] = x.counted(name, own.widths, 1); !x.Wide[name] {
			continue
		}
		// Jim's rule: each recursive use, in whichever copy, calls a copy of its own.
		x.meanings[name] = func(use *core.Var) (*core.Binder, widths) {
			if clones[use] == nil {
				clones[use] = x.another(name)
				todo = append(todo, pending{b, &variant{clones[use], own.widths}})
			}
			return clones[use], own.widths
		}
	}
	own := len(todo)
	for i := 0; i < len(todo); i++ {
		p := todo[i]
		if p.as != nil {
			out = append(out, x.binding(p.of, p.as, rec || p.as.Signatures != nil))
			continue
		}
		for _, b := range p.of.Binders {
			if all := x.variants(b); len(all) > 1 || all[0].widths != nil {
				refuse(b.At)
			}
		}
		value, w := x.term(p.of.Value, nil)
		if _, ignored := core.Plain(p.of.Pattern); !ignored {
			value = x.adapt(value, w, nil)
		}
		out = append(out, &core.Binding{Source: p.of.Source, Pattern: x.pattern(p.of.Pattern), Value: value, Binders: p.of.Binders})
	}
	for name, m := range outside {
		x.meanings[name] = m
	}
	return slices.Concat(out[own:], out[:own]) // the name as written hides its copies
}

// binding defines a variant of the name that b binds. Unless its widths are
// settled, it gets those of the value.
func (x *expander) binding(b *core.Binding, as *variant, settled bool) *core.Binding {
	out := &core.Binding{Source: b.Source, Pattern: x.pattern(b.Pattern), Binders: []*core.Binder{as.Binder}}
	p := out.Pattern
	for a, ok := p.(*core.AnnotatedPattern); ok; a, ok = p.(*core.AnnotatedPattern) {
		stated, w := x.annotation(a.Type)
		if settled && !slices.Equal(w, as.widths) {
			refuse(a)
		}
		p, a.Type, as.widths, settled = a.Pattern, stated, w, true
	}
	p.(*core.NamePattern).Binder = as.Binder
	if settled {
		out.Value = x.as(b.Value, as.widths)
	} else {
		out.Value, as.widths = x.term(b.Value, nil)
	}
	return out
}

// assumed returns the widths that a recursive name without a signature is to have.
func (x *expander) assumed(b *core.Binding) widths {
	if a, ok := b.Pattern.(*core.AnnotatedPattern); ok {
		_, w := x.annotation(a.Type)
		return w
	}
	var w widths
	functions, result := spine(b.Value)
	if a, ok := result.(*core.Annotated); ok {
		_, w = x.annotation(a.Type)
	}
	for _, f := range slices.Backward(functions) {
		name, stated := x.parameter(f)
		if stated != nil {
			w = w.after(len(stated))
		} else {
			w = w.after(x.planned(name))
		}
	}
	return w
}

// spine returns the functions at the head of t, and what follows them.
func spine(t core.Term) (functions []*core.Lambda, result core.Term) {
	for f, ok := t.(*core.Lambda); ok && len(f.Cases) == 1; f, ok = t.(*core.Lambda) {
		functions, t = append(functions, f), f.Cases[0].Body
	}
	return functions, t
}

// plain reports whether a binding takes nothing apart.
func plain(b *core.Binding) bool {
	_, ok := core.Plain(core.Bare(b.Pattern))
	return ok
}

// named returns the name of a plain binding, or nil.
func named(b *core.Binding) *core.Binder {
	name, _ := core.Plain(core.Bare(b.Pattern))
	return name
}

// stateful reports whether running a term twice may make two cells where there was
// one. A polymorphic name with no definition may hide such a cell.
func stateful(p *core.Program) bool {
	found := p.UsesState || p.Env != nil && p.Env.State == term.Stateful
	for _, d := range p.Decls {
		mentions(d, func(b *core.Binder) {
			found = found || (b.Kind == core.Host || b.Kind == core.External) && len(types.FreeVars(b.Scheme.Type)) > 0
		})
	}
	return found
}

// mentions visits the binder of each name that d uses.
func mentions(d *core.Decl, visit func(*core.Binder)) {
	for _, b := range d.Bindings {
		core.Inspect(b.Value, func(t core.Term) bool {
			if v, ok := t.(*core.Var); ok {
				visit(v.Binder)
			}
			return true
		})
	}
}

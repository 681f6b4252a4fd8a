// The expansion of terms. Each has widths, which say where it takes bundles. They
// follow from the text and the plan, and wherever two sides disagree on them an
// adapter goes between. So a bundle is only ever met by a bundle's pattern.

package expand

import (
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// widths has the number of copies that a function takes of each of its curried
// arguments. Past its end that is 1, and it does not end in 1.
type widths []int

func (w widths) split() (first int, rest widths) {
	if len(w) == 0 {
		return 1, nil
	}
	return w[0], w[1:]
}

func (w widths) after(first int) widths {
	if first == 1 && len(w) == 0 {
		return nil
	}
	return append(widths{first}, w...)
}

// An expander makes one expansion. Copies of a term share the binders inside it,
// since none is in the scope of another.
type expander struct {
	*source
	*guide
	out *core.Program
	// meanings has the names in scope that do not just stand for themselves.
	meanings map[*core.Binder]meaning
}

// A meaning gives the binder that a use of a name becomes, or nil for a hole.
type meaning func(use *core.Var) (*core.Binder, widths)

// as expands t to a term that has the given widths.
func (x *expander) as(t core.Term, want widths) core.Term {
	out, have := x.term(t, want)
	return x.adapt(out, have, want)
}

// term expands t, with the widths of the hint where that is easy.
func (x *expander) term(t core.Term, hint widths) (core.Term, widths) {
	x.Enter()
	defer x.Leave()
	x.Spend(nodeCost)
	n := *t.Base()
	n.ID = x.id()
	switch t := t.(type) {
	case *core.Var:
		b, w := x.use(t)
		if b == nil {
			return x.hole(t), w
		}
		return &core.Var{Node: n, Binder: b}, w
	case *core.Lambda:
		return x.lambda(n, t, hint)
	case *core.App:
		f, w := x.term(t.Func, nil)
		width, rest := w.split()
		return &core.App{Node: n, Func: f, Arg: x.argument(t, width)}, rest
	case *core.Let:
		return x.let(n, t, hint)
	case *core.Match:
		subject := x.as(t.Subject, nil)
		cases, w := x.cases(t.Cases, len(t.Cases) == 1, hint)
		return &core.Match{Node: n, Subject: subject, Cases: cases}, w
	case *core.Handle:
		h := &core.Handle{Node: n, Body: x.as(t.Body, nil), Exception: t.Exception}
		h.Returns, _ = x.cases(t.Returns, false, nil)
		h.Handlers, _ = x.cases(t.Handlers, false, nil)
		return h, nil
	case *core.Annotated:
		stated, w := x.annotation(t.Type)
		return &core.Annotated{Node: n, Term: x.as(t.Term, w), Type: stated}, w
	case *core.Operation:
		args := make([]core.Term, len(t.Args))
		for i, arg := range t.Args {
			args[i] = x.as(arg, nil)
		}
		return &core.Operation{Node: n, Op: t.Op, Args: args}, nil
	}
	budget.Abort(core.Unknown(t))
	return nil, nil
}

// nodeCost is the number of steps that a node of the expansion counts for.
const nodeCost = 10

func (x *expander) use(v *core.Var) (b *core.Binder, w widths) {
	if m := x.meanings[v.Binder]; m != nil {
		b, w = m(v)
	} else if b = v.Binder; b.Scheme != nil {
		b, w = x.pickVariant(x.variants(b))
	}
	if x.Relaxed[v.Binder] {
		return nil, w
	}
	return b, w
}

func (x *expander) pickVariant(all []variant) (*core.Binder, widths) {
	i := x.pick(len(all))
	if i < 0 {
		return nil, nil
	}
	return all[i].Binder, all[i].widths
}

// cases expands some cases. Unless there is one alone, their bodies take no bundle.
func (x *expander) cases(cases []*core.Case, alone bool, hint widths) (out []*core.Case, w widths) {
	for _, c := range cases {
		k := &core.Case{Pattern: x.pattern(c.Pattern), Binders: c.Binders}
		if c.Guard != nil {
			k.Guard = x.as(c.Guard, nil)
		}
		if alone {
			k.Body, w = x.term(c.Body, hint)
		} else {
			k.Body = x.as(c.Body, nil)
		}
		out = append(out, k)
	}
	return out, w
}

// lambda makes a bundle of a parameter if its annotation, the hint or the plan asks
// for one. Each use then takes any one member.
func (x *expander) lambda(n core.Node, t *core.Lambda, hint widths) (core.Term, widths) {
	width, rest := hint.split()
	c := t.Cases[0]
	name, stated := x.parameter(t)
	if stated != nil {
		width = len(stated)
	}
	if name == nil || width == 1 && !x.Wide[name] {
		if name != nil {
			x.meanings[name] = x.counted(name, nil, 2)
		}
		cases, w := x.cases(t.Cases, len(t.Cases) == 1, rest)
		return &core.Lambda{Node: n, Cases: cases, ByCases: t.ByCases}, w.after(1)
	}
	members := []*core.Binder{name}
	grow := func(width int) {
		for len(members) < width {
			members = append(members, x.another(name))
		}
	}
	grow(width)
	member := x.members(name, width)
	x.meanings[name] = func(*core.Var) (*core.Binder, widths) {
		i := member()
		if i < 0 {
			return nil, nil
		}
		grow(i + 1)
		return members[i], nil
	}
	body, w := x.term(c.Body, rest)
	x.bundles[name] = members
	k := &core.Case{Pattern: x.unbundle(c.Pattern.Base().Source, members), Binders: members, Body: body}
	if a, ok := c.Pattern.(*core.AnnotatedPattern); ok {
		// It stays on the whole parameter, where it says what an entry admits.
		node := core.PatternNode{Source: a.Source, ID: x.id()}
		k.Pattern = &core.AnnotatedPattern{PatternNode: node, Pattern: k.Pattern, Type: retyped(a.Type, bundleType(stated))}
	}
	return &core.Lambda{Node: n, Cases: []*core.Case{k}}, w.after(len(members))
}

// parameter returns the name that t takes, if that can become a bundle, with the
// type of each member if it has an annotation.
func (x *expander) parameter(t *core.Lambda) (name *core.Binder, stated []types.Type) {
	p := t.Cases[0].Pattern
	if len(t.Cases) > 1 || t.Cases[0].Guard != nil {
		return nil, nil
	}
	if a, ok := p.(*core.AnnotatedPattern); ok {
		if p, stated = a.Pattern, shapes(a.Type.Type); len(stated) == 1 {
			return nil, nil
		}
	}
	name, _ = core.Plain(p)
	return name, stated
}

// argument returns the bundle for an application. What cannot be copied runs once.
func (x *expander) argument(app *core.App, width int) core.Term {
	if width == 1 {
		return x.as(app.Arg, nil)
	}
	copies := make([]core.Term, width)
	if x.copyable(app.Arg) {
		for i := range copies {
			done := x.copying(app, i)
			copies[i] = x.as(app.Arg, nil)
			done()
		}
		return x.bundle(copies)
	}
	return x.naming(x.as(app.Arg, nil), func(use func() core.Term) core.Term {
		for i := range copies {
			copies[i] = use()
		}
		return x.bundle(copies)
	})
}

// adapt returns let g = f in fun a -> g a, where a has the width that is wanted,
// and g's argument is made of its members.
func (x *expander) adapt(f core.Term, have, want widths) core.Term {
	if slices.Equal(have, want) {
		return f
	}
	x.Enter()
	defer x.Leave()
	return x.naming(f, func(g func() core.Term) core.Term {
		taken, haveRest := have.split()
		given, wantRest := want.split()
		members, copies := make([]*core.Binder, given), make([]core.Term, taken)
		for i := range members {
			members[i] = x.temporary(f)
		}
		for i := range copies {
			if j := x.pick(given); j < 0 {
				copies[i] = x.hole(f)
			} else {
				copies[i] = x.variable(members[j])
			}
		}
		body := x.adapt(x.application(g(), x.bundle(copies)), haveRest, wantRest)
		return x.function(members, body)
	})
}

// copyable reports whether two runs of t can stand for one.
func (x *expander) copyable(t core.Term) bool {
	inert := true
	core.Inspect(t, func(t core.Term) bool {
		if !x.stateful || !inert {
			return false
		}
		x.Spend(1)
		switch t := t.(type) {
		case *core.Lambda:
			return false
		case *core.Var, *core.Annotated:
		case *core.Let:
			inert = !slices.ContainsFunc(t.Bindings, func(b *core.Binding) bool { return !plain(b) })
		case *core.Operation:
			inert = t.Op.Value && (t.Op.Kind <= core.Record || t.Op.Kind == core.Choose)
		default:
			inert = false
		}
		return inert
	})
	return inert
}

func (x *expander) pattern(p core.Pattern) core.Pattern {
	x.Enter()
	defer x.Leave()
	x.Spend(nodeCost)
	n := core.PatternNode{Source: p.Base().Source, ID: x.id()}
	switch p := p.(type) {
	case *core.NamePattern:
		out := &core.NamePattern{PatternNode: n, Binder: p.Binder}
		if p.Pattern != nil {
			out.Pattern = x.pattern(p.Pattern)
		}
		return out
	case *core.OrPattern:
		return &core.OrPattern{PatternNode: n, Left: x.pattern(p.Left), Right: x.pattern(p.Right)}
	case *core.AnnotatedPattern:
		return &core.AnnotatedPattern{PatternNode: n, Pattern: x.pattern(p.Pattern), Type: p.Type}
	case *core.OpPattern:
		args := make([]core.Pattern, len(p.Args))
		for i, arg := range p.Args {
			args[i] = x.pattern(arg)
		}
		return &core.OpPattern{PatternNode: n, Op: p.Op, Args: args}
	}
	budget.Abort(core.Unknown(p))
	return nil
}

// refuse gives up on a plan that the rules do not allow.
func refuse(at term.Node) {
	budget.Abort(term.Errorf(term.TypeError, at.Location(), "this cannot be copied"))
}

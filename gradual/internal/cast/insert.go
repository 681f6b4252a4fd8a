// Cast insertion. Each term is rebuilt to have exactly its run-time type, and is
// cast wherever another is needed. Since every value that is taken apart is
// first cast to the form that is expected, the result cannot get stuck.

package cast

import (
	"github.com/meettypes/meet/gradual/internal/form"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A Cast is one conversion, at a place in the source.
type Cast struct {
	Term     term.Term
	From, To types.Type
	Compares bool
	At       term.Span
	Source   term.Node
}

// Insert returns the declarations with casts, which wrap makes into terms.
func (t *Table) Insert(decls []term.Decl, env *term.Env, wrap func(Cast) term.Term) *term.Program {
	p, _ := t.insert(decls, env, wrap)
	return p
}

func (t *Table) insert(decls []term.Decl, env *term.Env, wrap func(Cast) term.Term) (*term.Program, *inserter) {
	for {
		in := &inserter{Table: t, env: env, wrap: wrap, scope: map[string][]types.Type{}, casting: t.sawDyn}
		if p := in.program(decls); in.casting == t.sawDyn { // or else a pattern or a constructor has shown a dyn
			return p, in
		}
	}
}

type inserter struct {
	*Table
	env     *term.Env
	wrap    func(Cast) term.Term
	casting bool
	scope   map[string][]types.Type // innermost last; nil for an external
	bound   []string
}

func (in *inserter) bind(name string, t types.Type) {
	in.scope[name], in.bound = append(in.scope[name], t), append(in.bound, name)
}

// unbind leaves the first n names in scope.
func (in *inserter) unbind(n int) {
	for _, name := range in.bound[n:] {
		in.scope[name] = in.scope[name][:len(in.scope[name])-1]
	}
	in.bound = in.bound[:n]
}

func (in *inserter) program(decls []term.Decl) *term.Program {
	p, signatures := new(term.Program), map[string][]*term.Signature{}
	for _, decl := range decls {
		switch in.At = decl.Location(); decl := decl.(type) {
		case *term.Signature:
			signatures[decl.Name] = append(signatures[decl.Name], decl)
		case *term.External:
			in.bind(decl.Name, nil)
			p.Decls = append(p.Decls, decl)
		case *term.Expression:
			p.Decls = append(p.Decls, &term.Expression{Span: decl.Span, Term: in.term(decl.Term)})
		case *term.Definition:
			first := len(in.bound)
			p.Decls = append(p.Decls, &term.Definition{Span: decl.Span, Rec: decl.Rec, Bindings: in.bindings(decl.Rec, decl.Bindings)})
			for _, name := range in.bound[first:] {
				for _, s := range signatures[name] {
					p.Decls = append(p.Decls, in.signature(s)...)
				}
				delete(signatures, name)
			}
		}
	}
	return p
}

// signature checks a name against its signature at once. Its uses have casts of their own.
func (in *inserter) signature(s *term.Signature) []term.Decl {
	name, to := &term.Var{Span: s.Span, Name: s.Name}, in.written(s.Type, s)
	if headOf(to) == arrowName {
		return nil
	}
	checked := in.cast(name, in.typeOf(s.Name), to, name)
	if checked == term.Term(name) {
		return nil
	}
	binding := &term.Binding{Span: s.Span, Pattern: &term.WildPattern{Span: s.Span}, Value: checked}
	return []term.Decl{&term.Definition{Span: s.Span, Bindings: []*term.Binding{binding}}}
}

func (in *inserter) written(t types.Type, at term.Node) types.Type {
	return in.lower(form.Clean(t, at))
}

func (in *inserter) typeOf(name string) types.Type {
	if all := in.scope[name]; len(all) > 0 {
		return all[len(all)-1]
	}
	return nil
}

func (in *inserter) cast(t term.Term, from, to types.Type, source term.Node) term.Term {
	if from == to || !in.casting {
		return t
	}
	return in.wrap(Cast{Term: t, From: from, To: to, At: source.Location(), Source: source})
}

// as returns t with the given run-time type.
func (in *inserter) as(t term.Term, want types.Type) term.Term {
	return in.cast(in.term(t), in.terms[t], want, t)
}

func (in *inserter) each(ts []term.Term, wants []types.Type) []term.Term {
	all := make([]term.Term, len(ts))
	for i, t := range ts {
		all[i] = in.as(t, wants[min(i, len(wants)-1)])
	}
	return all
}

func (in *inserter) test(t term.Term) term.Term { return in.as(t, in.lower(types.Bool())) }

// term returns t with its own run-time type.
func (in *inserter) term(t term.Term) term.Term {
	in.Spend(8)
	typ := in.terms[t]
	switch t := t.(type) {
	case *term.Var:
		return in.name(t, typ)
	case *term.Lambda:
		return in.cast(in.lambda(t), in.own(t), typ, t)
	case *term.Function:
		return &term.Function{Span: t.Span, Cases: in.cases(t.Cases, form.Parts(typ)[0], form.Parts(typ)[1])}
	case *term.App:
		arrow := in.terms[t.Func]
		if arrow == dyn {
			arrow = in.arrow(dyn, dyn)
		}
		parts := form.Parts(arrow)
		return in.cast(&term.App{Span: t.Span, Func: in.as(t.Func, arrow), Arg: in.as(t.Arg, parts[0])}, parts[1], typ, t)
	case *term.Let:
		outer := len(in.bound)
		let := &term.Let{Span: t.Span, Rec: t.Rec, Bindings: in.bindings(t.Rec, t.Bindings), Body: in.as(t.Body, typ)}
		in.unbind(outer)
		return let
	case *term.Match:
		return &term.Match{Span: t.Span, Subject: in.as(t.Subject, in.shapes[t]), Cases: in.cases(t.Cases, in.shapes[t], typ)}
	case *term.If:
		conditional := &term.If{Span: t.Span, Cond: in.test(t.Cond), Then: in.as(t.Then, typ)}
		if t.Else != nil {
			conditional.Else = in.as(t.Else, typ)
		}
		return conditional
	case *term.And:
		return &term.And{Span: t.Span, Left: in.test(t.Left), Right: in.test(t.Right)}
	case *term.Or:
		return &term.Or{Span: t.Span, Left: in.test(t.Left), Right: in.test(t.Right)}
	case *term.Assert:
		return &term.Assert{Span: t.Span, Cond: in.test(t.Cond)}
	case *term.Tuple:
		return &term.Tuple{Span: t.Span, Elems: in.each(t.Elems, form.Parts(typ))}
	case *term.List:
		return &term.List{Span: t.Span, Elems: in.each(t.Elems, form.Parts(typ))}
	case *term.Construct:
		return &term.Construct{Span: t.Span, Name: t.Name, Args: in.each(t.Args, in.fields(form.Constructor(in.env, t.Name, t), typ))}
	case *term.Seq:
		return &term.Seq{Span: t.Span, First: in.term(t.First), Second: in.as(t.Second, typ)}
	case *term.Annotated:
		return in.as(t.Term, typ)
	}
	return t
}

var comparisons = map[string]bool{
	"=": true, "<>": true, "==": true, "!=": true, "<": true, "<=": true, ">": true, ">=": true, "min": true, "max": true,
}

func (in *inserter) name(v *term.Var, typ types.Type) term.Term {
	if own := in.typeOf(v.Name); own != nil {
		return in.cast(v, own, typ, v)
	}
	prelude := len(in.scope[v.Name]) == 0 && in.env.Primitive(v.Name) == (*term.Env)(nil).Primitive(v.Name)
	if in.casting && prelude && comparisons[v.Name] && in.inexact[typ] {
		return in.wrap(Cast{Term: v, From: typ, To: typ, Compares: true, At: v.Span, Source: v})
	}
	return v
}

// own returns the type of a function before any cast around it.
func (in *inserter) own(t term.Term) types.Type {
	if _, ok := t.(*term.Lambda); ok && in.shapes[t] != nil {
		return in.arrow(in.shapes[t], form.Parts(in.terms[t])[1])
	}
	return in.terms[t]
}

func (in *inserter) lambda(t *term.Lambda) term.Term {
	outer, arrow := len(in.bound), form.Parts(in.own(t))
	lambda := &term.Lambda{Span: t.Span, Param: in.pattern(t.Param, arrow[0], in.bind), Body: in.as(t.Body, arrow[1])}
	in.unbind(outer)
	return lambda
}

func (in *inserter) cases(cases []*term.Case, subject, result types.Type) []*term.Case {
	all, outer := make([]*term.Case, len(cases)), len(in.bound)
	for i, c := range cases {
		if all[i] = (&term.Case{Span: c.Span, Pattern: in.pattern(c.Pattern, subject, in.bind)}); c.Guard != nil {
			all[i].Guard = in.test(c.Guard)
		}
		all[i].Body = in.as(c.Body, result)
		in.unbind(outer)
	}
	return all
}

// bindings brings their names into scope.
func (in *inserter) bindings(rec bool, bindings []*term.Binding) []*term.Binding {
	all := make([]*term.Binding, len(bindings))
	var later []func()
	for i, b := range bindings {
		all[i] = &term.Binding{Span: b.Span}
		typ, value := in.value(b, rec)
		bind := func() { all[i].Pattern = in.pattern(b.Pattern, typ, in.bind) }
		fill := func() { all[i].Value = value() }
		if rec {
			bind, fill = fill, bind
		}
		fill()
		later = append(later, bind)
	}
	for _, f := range later {
		f()
	}
	return all
}

// value returns the run-time type of a binding's value, and a way to rebuild it.
// A recursive function must stay a function, so it takes no cast: its uses have
// the types that its annotations give, and their casts do the checking.
func (in *inserter) value(b *term.Binding, rec bool) (types.Type, func() term.Term) {
	inner := b.Value
	for a, ok := inner.(*term.Annotated); ok; a, ok = inner.(*term.Annotated) {
		inner = a.Term
	}
	switch f := inner.(type) {
	case *term.Lambda:
		if rec {
			return in.own(f), func() term.Term { return in.lambda(f) }
		}
	case *term.Function:
		if rec {
			return in.own(f), func() term.Term { return in.term(f) }
		}
	}
	if _, isName := form.Name(form.Bare(b.Pattern)); !isName {
		return in.shapes[b], func() term.Term { return in.as(b.Value, in.shapes[b]) }
	}
	steps := []types.Type{in.terms[b.Value]}
	for p, ok := b.Pattern.(*term.AnnotatedPattern); ok; p, ok = p.Pattern.(*term.AnnotatedPattern) {
		steps = append(steps, in.written(p.Type, p))
	}
	return steps[len(steps)-1], func() term.Term {
		value := in.term(b.Value)
		for i := 1; i < len(steps); i++ {
			value = in.cast(value, steps[i-1], steps[i], b.Value)
		}
		return value
	}
}

// pattern returns p without annotations, and tells bind the type of each name.
func (in *inserter) pattern(p term.Pattern, t types.Type, bind func(string, types.Type)) term.Pattern {
	in.Spend(8)
	each := func(ps []term.Pattern, ts []types.Type) []term.Pattern {
		all := make([]term.Pattern, len(ps))
		for i, p := range ps {
			all[i] = in.pattern(p, ts[min(i, len(ts)-1)], bind)
		}
		return all
	}
	switch p := p.(type) {
	case *term.VarPattern:
		bind(p.Name, t)
	case *term.AliasPattern:
		bind(p.Name, t)
		return &term.AliasPattern{Span: p.Span, Pattern: in.pattern(p.Pattern, t, bind), Name: p.Name}
	case *term.TuplePattern:
		return &term.TuplePattern{Span: p.Span, Elems: each(p.Elems, form.Parts(t))}
	case *term.ListPattern:
		return &term.ListPattern{Span: p.Span, Elems: each(p.Elems, form.Parts(t))}
	case *term.ConstructPattern:
		return &term.ConstructPattern{Span: p.Span, Name: p.Name, Args: each(p.Args, in.fields(form.Constructor(in.env, p.Name, p), t))}
	case *term.OrPattern:
		right := map[string]types.Type{}
		or := &term.OrPattern{Span: p.Span, Right: in.pattern(p.Right, t, func(name string, t types.Type) { right[name] = t })}
		or.Left = in.pattern(p.Left, t, func(name string, t types.Type) { bind(name, in.join(t, right[name])) })
		return or
	case *term.AnnotatedPattern:
		in.written(p.Type, p) // notes any dyn
		return in.pattern(p.Pattern, t, bind)
	}
	return p
}

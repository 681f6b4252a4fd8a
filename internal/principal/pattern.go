// A pattern is matched against a simple type, and the names in it have parts of
// that type. Where the value is in sight, as in a match or a let, each name is
// generalised as ML would, over the variables that the value's context lacks.

package principal

import (
	"slices"

	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
)

// A boundName is a name of a pattern or of a let.
type boundName struct {
	name   string
	at     term.Node
	typ    unify.Node
	frozen bool
	// template, once the name is frozen, is for its scheme or its whole typing.
	template unify.Template
}

// pattern gives p the type wanted, and pushes the names that it binds on w.names.
func (w *Walker) pattern(p term.Pattern, wanted unify.Node) {
	w.Enter()
	switch p := p.(type) {
	case *term.WildPattern:
	case *term.VarPattern:
		w.names = append(w.names, boundName{name: p.Name, at: p, typ: wanted})
	case *term.TuplePattern:
		w.place(p)
		elems := w.Nodes(len(p.Elems))
		for i := range elems {
			elems[i] = w.Fresh(unify.Var)
		}
		w.parts(p, w.Con(w.tuple, elems...), wanted, p.Elems, elems)
	case *term.ListPattern:
		w.place(p)
		elem := w.Fresh(unify.Var)
		w.parts(p, w.Con(w.list, elem), wanted, p.Elems, slices.Repeat([]unify.Node{elem}, len(p.Elems)))
	case *term.ConstructPattern:
		fields, result := w.constructor(p, p.Name)
		w.parts(p, result, wanted, p.Args, fields)
	case *term.OrPattern:
		w.alternatives(p, wanted)
	case *term.AliasPattern:
		w.pattern(p.Pattern, wanted)
		w.names = append(w.names, boundName{name: p.Name, at: p, typ: wanted})
	case *term.AnnotatedPattern:
		stated := w.annotation(p.Type, simpleType, p)
		w.require(stated, wanted, matched, p)
		w.pattern(p.Pattern, stated)
	default:
		w.require(w.literal(p), wanted, matched, p)
	}
	w.Leave()
}

func (w *Walker) parts(p term.Pattern, whole, wanted unify.Node, parts []term.Pattern, typs []unify.Node) {
	w.require(whole, wanted, matched, p)
	for i, part := range parts {
		w.pattern(part, typs[i])
	}
}

func (w *Walker) alternatives(p *term.OrPattern, wanted unify.Node) {
	from := len(w.names)
	w.pattern(p.Left, wanted)
	middle := len(w.names)
	w.pattern(p.Right, wanted)
	left := make(map[string]unify.Node, middle-from)
	for _, n := range w.names[from:middle] {
		left[n.name] = n.typ
	}
	w.Spend(len(left))
	for _, n := range w.names[middle:] {
		w.require(n.typ, left[n.name], alternative, n.at)
	}
	w.names = w.names[:middle]
}

// matching returns a value that has the names that p binds in a subject.
func (w *Walker) matching(p term.Pattern, subject unify.Node) value {
	from := len(w.names)
	w.pattern(p, subject)
	v := value{names: w.nameLists.take(len(w.names) - from), kind: monomorphic}
	copy(v.names, w.names[from:])
	w.names = w.names[:from]
	return v
}

func (w *Walker) patterns(cases []*term.Case, subject unify.Node) []value {
	values := w.values.take(len(cases))
	for i, c := range cases {
		values[i] = w.matching(c.Pattern, subject)
	}
	return values
}

// generalise makes schemes for the names of a pattern that has been matched
// against a term one level up, once that term's context has been anchored.
func (w *Walker) generalise(v *value) {
	for i := range v.names {
		n := &v.names[i]
		n.template = w.Freeze(w.Level, []unify.Node{n.typ})
		n.frozen = n.template.Nodes() > 0
	}
}

// declare brings the names of a value into scope.
func (w *Walker) declare(v *value) {
	for i, n := range v.names {
		b := binder{name: n.name, kind: v.kind, typ: n.typ, value: v, index: int32(i)}
		if v.kind == monomorphic && n.frozen {
			b.kind = generalised
		}
		w.bind(b)
	}
}

func (w *Walker) match(t *term.Match) unify.Node {
	outer := w.open()
	values := w.patterns(t.Cases, w.agree(0, t.Subject, subject))
	w.rules.Solve()
	context := w.close(outer)
	w.anchor(context)
	w.join(context)
	for i := range values {
		w.generalise(&values[i])
	}
	return w.cases(t.Cases, values)
}

// cases returns the one type of all the bodies.
func (w *Walker) cases(cases []*term.Case, values []value) (result unify.Node) {
	for i, c := range cases {
		scope := len(w.bound)
		if w.declare(&values[i]); c.Guard != nil {
			w.conditions(c, w.boolean, c.Guard)
		}
		result = w.agree(result, c.Body, branch)
		w.unbind(scope)
	}
	return result
}

// patternLambda infers a lambda whose parameter is more than a name.
func (w *Walker) patternLambda(t *term.Lambda) unify.Node {
	var domain unify.Node
	param := t.Param
	if p, ok := param.(*term.AnnotatedPattern); ok {
		name, plain := plainName(p.Pattern)
		form := simpleType
		if plain {
			form = domainType
		}
		if domain, param = w.annotation(p.Type, form, p), p.Pattern; w.Kind(domain) == unify.Set {
			return w.intersectionLambda(t, name, domain)
		}
	} else {
		w.place(t)
		domain = w.Fresh(unify.Var)
	}
	v, scope := &w.values.take(1)[0], len(w.bound)
	*v = w.matching(param, domain)
	w.declare(v)
	result := w.infer(t.Body)
	w.unbind(scope)
	w.place(t)
	w.noteBinders("T-AbsP")
	return w.judge(w.engine.Prefix+"AbsP", t, w.Arrow(domain, result))
}

// plainName reports whether p is a name, or _, which has the empty name.
func plainName(p term.Pattern) (name string, ok bool) {
	if v, ok := p.(*term.VarPattern); ok {
		return v.Name, true
	}
	_, ok = p.(*term.WildPattern)
	return "", ok
}

// A pattern is matched against a simple type, and the names in it have parts of
// that type. Where the value is in sight, as in a match or a let, each name is
// generalised as ML would, over the variables that the value's context lacks.

package principal

import (
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/types"
)

// A boundName is a name of a pattern or of a let.
type boundName struct {
	binder *core.Binder // nil for the whole of a value that has no name
	at     core.Pattern
	typ    unify.Node
	frozen bool
	// template, once the name is frozen, is for its scheme or its whole typing.
	template unify.Template
}

// pattern gives p the type wanted, and pushes the names that it binds on w.names.
func (w *Walker) pattern(p core.Pattern, wanted unify.Node) {
	w.Enter()
	switch p := p.(type) {
	case *core.NamePattern:
		if p.Pattern != nil {
			w.pattern(p.Pattern, wanted)
		}
		if p.Binder != nil {
			w.names = append(w.names, boundName{binder: p.Binder, at: p, typ: wanted})
			w.recordName(p, wanted)
		}
	case *core.OpPattern:
		operands, whole := w.instantiate(p.Op, p)
		w.require(whole, wanted, matched, p)
		for i, part := range p.Args {
			w.pattern(part, operands[min(i, len(operands)-1)])
		}
	case *core.OrPattern:
		w.alternatives(p, wanted)
	case *core.AnnotatedPattern:
		stated := w.annotation(p.Type, simpleType, p)
		w.require(stated, wanted, matched, p)
		w.pattern(p.Pattern, stated)
	default:
		budget.Abort(core.Unknown(p))
	}
	w.Leave()
}

func (w *Walker) alternatives(p *core.OrPattern, wanted unify.Node) {
	from := len(w.names)
	w.pattern(p.Left, wanted)
	middle := len(w.names)
	w.pattern(p.Right, wanted)
	left := make(map[*core.Binder]unify.Node, middle-from)
	for _, n := range w.names[from:middle] {
		left[n.binder] = n.typ
	}
	w.Spend(len(left))
	for _, n := range w.names[middle:] {
		w.require(n.typ, left[n.binder], alternative, n.at)
	}
	w.names = w.names[:middle]
}

// matching returns a value that has the names that p binds in a subject.
func (w *Walker) matching(p core.Pattern, subject unify.Node) value {
	from := len(w.names)
	w.pattern(p, subject)
	v := value{names: w.nameLists.take(len(w.names) - from), kind: monomorphic, typ: subject}
	copy(v.names, w.names[from:])
	w.names = w.names[:from]
	return v
}

func (w *Walker) patterns(cases []*core.Case, subject unify.Node) []value {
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
		b := binder{kind: v.kind, typ: n.typ, value: v, index: int32(i)}
		if v.kind == monomorphic && n.frozen {
			b.kind = generalised
		}
		w.bind(n.binder, b)
	}
}

func (w *Walker) match(t core.Term, cases []*core.Case) unify.Node {
	outer := w.open()
	typ := w.agree(0, t, subject)
	values := w.patterns(cases, typ)
	w.rules.Solve()
	context := w.close(outer)
	w.anchor(context, w.Level)
	w.join(context)
	if w.expansive(t) {
		w.restrict(typ, w.Level)
	}
	for i := range values {
		w.generalise(&values[i])
	}
	return w.cases(cases, values, 0)
}

func (w *Walker) handle(t *core.Handle) (result unify.Node) {
	if len(t.Returns) == 0 {
		result = w.agree(0, t.Body, branch)
	} else {
		result = w.match(t.Body, t.Returns)
	}
	w.place(t)
	return w.cases(t.Handlers, w.patterns(t.Handlers, w.stated.Import(t.Exception)), result)
}

// cases returns the one type of all the bodies, which is result unless that is 0.
func (w *Walker) cases(cases []*core.Case, values []value, result unify.Node) unify.Node {
	for i, c := range cases {
		w.declare(&values[i])
		if c.Guard != nil {
			w.place(c.Guard)
			w.agree(w.stated.Import(types.Bool()), c.Guard, condition)
		}
		result = w.agree(result, c.Body, branch)
	}
	return result
}

// function infers a function by cases, whose type is simple.
func (w *Walker) function(t *core.Lambda) unify.Node {
	w.place(t)
	domain := w.Fresh(unify.Var)
	result := w.cases(t.Cases, w.patterns(t.Cases, domain), 0)
	w.place(t)
	return w.Arrow(domain, result)
}

// patternLambda infers a lambda whose parameter is more than a name.
func (w *Walker) patternLambda(t *core.Lambda) unify.Node {
	var domain unify.Node
	param := t.Cases[0].Pattern
	if p, ok := param.(*core.AnnotatedPattern); ok {
		form := simpleType
		if _, plain := core.Plain(p.Pattern); plain {
			form = domainType
		}
		domain, param = w.annotation(p.Type, form, p), p.Pattern
		if w.Kind(domain) == unify.Set {
			return w.intersectionLambda(t, param, domain)
		}
	} else {
		w.place(t)
		domain = w.Fresh(unify.Var)
	}
	v := &w.values.take(1)[0]
	*v = w.matching(param, domain)
	w.declare(v)
	result := w.infer(t.Cases[0].Body)
	w.place(t)
	w.noteBinders("T-AbsP")
	return w.judge(w.ownRule("AbsP"), t, w.Arrow(domain, result))
}

// A let-bound name stands for the principal typing of its value. Each use gets a
// copy of it, context and all; if there is no use, the context counts once.
//
// In a long chain of lets each context may contain the one before, and copying
// them all would be quadratic. So a value that is used only once hands over its
// typing as it is.

package principal

import (
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
)

// A value is the right side of a binding, or those of a recursive group, with
// the names that it gives a meaning to.
type value struct {
	names   []boundName
	kind    binderKind // defined, or monomorphic for the names of a pattern
	typ     unify.Node // of the whole, unless it is a group
	context needList
	level   int32 // that of the let
	needs   []unify.Need
	records []int // those of the right sides, if steps are recorded

	once, used bool
}

// shortChain is the number of lets in a definition from which uses are counted.
const shortChain = 8

func (w *Walker) let(t *term.Let) unify.Node {
	once := w.usedOnce(t)
	var recursive []int32
	values := w.values.take(len(t.Bindings))
	if t.Rec {
		values, recursive = values[:1], w.recursive(&values[0], t.Bindings)
	} else {
		for i, b := range t.Bindings {
			w.binding(&values[i], b, false)
			w.settle(&values[i])
		}
	}
	scope := len(w.bound)
	for i := range values {
		values[i].once = once
		w.declare(&values[i])
	}
	typ := w.infer(t.Body)
	w.unbind(scope)
	for i := range values {
		if v := &values[i]; v.used {
			w.noteUsed(v.records)
		} else {
			w.join(v.context)
		}
	}
	if t.Rec {
		w.noteBinders("T-Rec", recursive...)
	}
	return typ
}

// settle generalises the names of a let's pattern, if it has one.
func (w *Walker) settle(v *value) {
	if v.kind == monomorphic {
		w.anchor(v.context)
		w.join(v.context)
		v.context = needList{}
		w.generalise(v)
	}
}

// unannotated moves the annotations around a binding's name to its value. It
// leaves any other binding as it is.
func unannotated(b *term.Binding) (term.Pattern, term.Term) {
	p, t := b.Pattern, b.Value
	for a, ok := p.(*term.AnnotatedPattern); ok; a, ok = p.(*term.AnnotatedPattern) {
		p, t = a.Pattern, &term.Annotated{Span: a.Span, Term: t, Type: a.Type}
	}
	if _, plain := plainName(p); plain {
		return p, t
	}
	return b.Pattern, b.Value
}

// binding infers the value of a binding that is not recursive.
func (w *Walker) binding(v *value, b *term.Binding, topLevel bool) {
	outer := w.open()
	p, t := unannotated(b)
	if name, plain := plainName(p); plain {
		if topLevel {
			w.overloadedValue = t
		}
		*v = value{kind: defined, typ: w.infer(t), records: w.lastRecord(nil)}
		if name != "" {
			v.names = w.nameLists.take(1)
			v.names[0] = boundName{name: name, at: p, typ: v.typ}
		}
	} else {
		typ := w.agree(0, t, subject)
		*v = w.matching(p, typ)
		v.typ = typ
	}
	w.rules.Solve()
	v.context, v.level = w.close(outer), w.Level
}

// recursive is Jim's rule. Within the group its names are parameters. Then each
// of their uses must be an instance of the definition's type, generalised over
// the variables that are not in the context, which still has those uses in it.
func (w *Walker) recursive(v *value, bindings []*term.Binding) (binders []int32) {
	*v = value{kind: defined, level: w.Level, names: w.nameLists.take(len(bindings))}
	outer, scope := w.open(), len(w.bound)
	w.Level++
	binders, values := make([]int32, len(bindings)), make([]term.Term, len(bindings))
	for i, b := range bindings {
		var p term.Pattern
		p, values[i] = unannotated(b)
		name, _ := plainName(p)
		v.names[i], binders[i] = boundName{name: name, at: p}, w.bind(binder{name: name})
	}
	for i, t := range values {
		v.names[i].typ = w.infer(t)
		v.records = w.lastRecord(v.records)
	}
	w.unbind(scope)
	w.rules.Solve()
	w.Level--
	w.anchor(w.context)
	schemes := make([]unify.Template, len(bindings))
	for i, n := range v.names {
		schemes[i] = w.Freeze(w.Level, []unify.Node{n.typ})
	}
	for i, id := range binders {
		for _, u := range w.discharge(id) {
			w.require(w.Copy(schemes[i])[0], u.Type, recursiveUse, w.places[u.At])
		}
	}
	w.rules.Solve()
	v.context = w.close(outer)
	return binders
}

// useValue returns the type of a use of one of a value's names.
func (w *Walker) useValue(v *value, index int32) unify.Node {
	n := &v.names[index]
	if v.once && w.Level <= v.level+1 { // deeper down, its variables would pass for shared ones
		v.used = true
		w.join(v.context)
		return n.typ
	}
	if !v.used {
		v.used = true
		w.simplify(v, v.level)
	}
	if !n.frozen {
		n.template, n.frozen = w.freeze(v.level, v.needs, n.typ).template, true
	}
	typ, _ := w.thaw(typing{v.needs, n.template})
	return typ
}

// simplify moves a value's context to v.needs, less its redundant members.
func (w *Walker) simplify(v *value, level int32) {
	typs := w.Nodes(len(v.names))
	for i, n := range v.names {
		typs[i] = n.typ
	}
	v.needs = w.Simplify(level, w.take(v.context), typs)
}

// usedOnce reports whether the body of t is known to use its names at most once.
func (w *Walker) usedOnce(t *term.Let) bool {
	if w.lets++; w.lets < shortChain || w.recorder != nil {
		return false
	}
	if _, counted := w.letUses[t]; !counted {
		length := chainLength(t)
		if w.letUses == nil {
			w.letUses = make(map[*term.Let]int, length)
		}
		c := &useCounter{w: w, root: t, scope: make(map[string]*int, length)}
		c.visit = c.count
		c.count(t)
	}
	return w.letUses[t] <= 1
}

// chainLength counts t and the lets that follow it directly.
func chainLength(t *term.Let) (n int) {
	for ok := true; ok; t, ok = t.Body.(*term.Let) {
		n++
	}
	return n
}

// A useCounter fills in w.letUses. It knows no binder but let, so a count may
// be too high, and is never too low.
type useCounter struct {
	w     *Walker
	root  *term.Let // whose names need not be taken out of scope
	scope map[string]*int
	visit func(term.Node) bool
}

func (c *useCounter) count(n term.Node) (descend bool) {
	c.w.Spend(1)
	if v, ok := n.(*term.Var); ok && c.scope[v.Name] != nil {
		*c.scope[v.Name]++
	}
	t, ok := n.(*term.Let)
	if !ok {
		return true
	}
	type shadow struct {
		name  string
		count *int
	}
	var shadows []shadow
	counts, link, body := make([]int, chainLength(t)), t, term.Term(nil)
	for i := range counts {
		for _, b := range link.Bindings {
			term.Inspect(b.Value, c.visit)
		}
		for _, b := range link.Bindings {
			for _, v := range term.BoundNames(b.Pattern) {
				if t != c.root {
					shadows = append(shadows, shadow{v.Name, c.scope[v.Name]})
				}
				c.scope[v.Name] = &counts[i]
			}
		}
		body = link.Body
		link, _ = body.(*term.Let)
	}
	term.Inspect(body, c.visit)
	for _, count := range counts {
		c.w.Spend(1)
		c.w.letUses[t] = count
		t, _ = t.Body.(*term.Let)
	}
	for i := len(shadows) - 1; i >= 0; i-- {
		c.w.Spend(1)
		c.scope[shadows[i].name] = shadows[i].count
	}
	return false
}

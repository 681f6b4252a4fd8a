// A let-bound name stands for the principal typing of its value. Each use gets a
// copy of it, context and all; if there is no use, the context counts once. A term
// that may make state is never copied, and its names are like those of a pattern.
//
// In a long chain of lets each context may contain the one before, and copying
// them all would be quadratic. So a value that is used only once hands over its
// typing as it is.

package principal

import (
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/unify"
)

// A value is the right side of a binding, or those of a recursive group, with
// the names that it gives a meaning to.
type value struct {
	names   []boundName
	kind    binderKind // defined, or monomorphic for the names of a pattern
	typ     unify.Node // of the whole, unless it is a group
	context needList
	level   int32 // that of the let
	uses    int32 // the most that its names can have in the let's body
	ordinal int32 // that of the let, in its definition
	needs   []unify.Need
	records []int // those of the right sides, if steps are recorded

	expansive bool // it may make state
	used      bool
}

func (w *Walker) let(t *core.Let) unify.Node {
	if t.Sequence {
		w.infer(t.Bindings[0].Value)
		return w.infer(t.Body)
	}
	w.lets++
	ordinal := w.lets
	var recursive []int32
	values := w.values.take(len(t.Bindings))
	if t.Rec {
		values, recursive = values[:1], w.recursive(&values[0], t.Bindings)
		w.settle(&values[0])
	} else {
		for i, b := range t.Bindings {
			w.binding(&values[i], b)
			w.settle(&values[i])
		}
	}
	for i := range values {
		values[i].ordinal = ordinal
		w.declare(&values[i])
	}
	typ := w.infer(t.Body)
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

// settle generalises the names of a value that is not to be copied.
func (w *Walker) settle(v *value) {
	if v.kind == monomorphic || v.expansive {
		w.anchor(v.context, w.Level)
		w.join(v.context)
		v.kind, v.context = monomorphic, needList{}
		w.generalise(v)
	}
}

// binding infers the value of a binding that is not recursive.
func (w *Walker) binding(v *value, b *core.Binding) {
	outer := w.open()
	p, t := b.Unannotated()
	var rigids []unify.Node
	if name, plain := core.Plain(p); plain {
		if b == w.overloadedBinding {
			w.overloadedValue = t
		}
		*v = value{kind: defined, typ: w.infer(t), records: w.lastRecord(nil)}
		if name != nil && name.Kind == core.Local && name.Signatures != nil {
			stated := w.signature(name.Signatures[0], rank2Type, &rigids)
			w.subsume(v.typ, stated, signed, p)
			v.typ = stated
		}
		if name != nil {
			v.names, v.uses = w.nameLists.take(1), name.Uses
			v.names[0] = boundName{binder: name, at: p, typ: v.typ}
			w.recordName(p, v.typ)
		}
	} else {
		if o, ok := p.(*core.OpPattern); ok && o.Op.Kind == core.Hole {
			w.tainted = true
		}
		*v = w.matching(p, w.agree(0, t, subject))
	}
	w.rules.Solve()
	v.context, v.level, v.expansive = w.close(outer), w.Level, w.expansive(t)
	if v.expansive {
		w.restrict(v.typ, w.Level)
	}
	if rigids != nil {
		w.checkRigid(rigids, v.level, v.expansive, v.context, p)
		w.loosen(rigids)
	}
}

// recursive is Jim's rule. Within the group its names are parameters. Then each
// of their uses must be an instance of the definition's type, generalised over
// the variables that are not in the context, which still has those uses in it.
//
// A name may instead be assumed to have its signature, which gives polymorphic
// recursion. The signature's variables must then stay out of the context.
func (w *Walker) recursive(v *value, bindings []*core.Binding) (parameters []int32) {
	*v = value{kind: defined, level: w.Level, names: w.nameLists.take(len(bindings))}
	outer := w.open()
	w.Level++
	var rigids [][]unify.Node
	parameters = w.numbers.take(len(bindings))
	for i, b := range bindings {
		n := &v.names[i]
		n.at, n.binder = core.Bare(b.Pattern), b.Binders[0]
		parameters[i] = w.bindParameter(n.binder)
		if s := w.assumption(n.binder); s != nil {
			rigids = append(rigids, make([][]unify.Node, len(bindings)-len(rigids))...)
			n.typ = w.signature(s, rank2Type, &rigids[i])
			n.template = w.Freeze(w.Level-1, []unify.Node{n.typ})
			b := &w.binders[parameters[i]]
			b.kind, b.value, b.index = assumed, v, int32(i)
		}
	}
	for i, b := range bindings {
		_, t := b.Unannotated()
		n, actual := &v.names[i], w.infer(t)
		v.records, v.expansive = w.lastRecord(v.records), v.expansive || w.expansive(t)
		if n.typ != 0 {
			w.subsume(actual, n.typ, signed, n.at)
		} else {
			n.typ = actual
		}
		w.recordName(n.at, n.typ)
	}
	for i, n := range v.names {
		w.unbindParameter(parameters[i])
		v.uses += n.binder.Uses - w.binders[parameters[i]].seen
	}
	w.rules.Solve()
	w.Level--
	w.recursiveUses(v, parameters)
	v.context = w.close(outer)
	for i, own := range rigids {
		w.checkRigid(own, v.level, true, v.context, v.names[i].at)
	}
	for _, own := range rigids {
		w.loosen(own)
	}
	return parameters
}

// recursiveUses requires the uses of a group's parameters to be instances of their types.
func (w *Walker) recursiveUses(v *value, parameters []int32) {
	w.anchor(w.context, w.Level)
	for i := 0; v.expansive && i < len(v.names); i++ {
		w.restrict(v.names[i].typ, v.level)
	}
	for i, n := range v.names {
		v.names[i].template = w.Freeze(w.Level, []unify.Node{n.typ})
	}
	for i, id := range parameters {
		for _, u := range w.discharge(id) {
			w.require(w.Copy(v.names[i].template)[0], u.Type, recursiveUse, w.places[u.At])
		}
	}
	w.rules.Solve()
}

// useValue returns the type of a use of one of a value's names.
func (w *Walker) useValue(v *value, index int32) unify.Node {
	n := &v.names[index]
	// Deeper down, its variables would pass for shared ones.
	if v.uses == 1 && w.Level <= v.level+1 && w.recorder == nil {
		v.used = true
		w.handOver(v)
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

// shortChain is the number of lets in a definition from which a context that is
// handed over keeps its place among the uses of its names.
const shortChain = 8

// handOver adds a value's own context to the current one. In a short chain of lets
// its members come in the order of the use, as a copy's would.
func (w *Walker) handOver(v *value) {
	if v.ordinal >= shortChain {
		w.join(v.context)
		return
	}
	for _, need := range w.take(v.context) {
		w.need(need)
	}
}

// simplify moves a value's context to v.needs, less its redundant members.
func (w *Walker) simplify(v *value, level int32) {
	v.needs = w.Simplify(level, w.take(v.context), w.roots(v))
}

// roots returns the type of a value, or those of a group.
func (w *Walker) roots(v *value) []unify.Node {
	if v.typ != 0 {
		return w.typesOf(nil, v.typ)
	}
	typs := w.Nodes(len(v.names))
	for i, n := range v.names {
		typs[i] = n.typ
	}
	return typs
}

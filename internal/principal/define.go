// A top-level let is inferred like any other. Then each of its names has its
// typing checked against its signatures, simplified, and taken out of the graph.

package principal

import (
	"cmp"
	"context"
	"slices"

	"github.com/meettypes/meet/internal/blame"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/typevar"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// define infers a top-level let or a bare expression. If that is ill typed, it
// returns what is left of it with holes for its faults, or else decl.
func (w *Walker) define(decl *core.Decl) (typable *core.Decl) {
	err := w.inferDecl(decl)
	if err == nil && decl.Errs == nil && !w.tainted {
		known := len(w.result.Definitions)
		if err = w.accept(func() { w.conclude(decl) }); err == nil {
			for _, d := range w.result.Definitions[known:] {
				if !d.Nameless {
					w.definitions[d.binder] = d
				}
			}
			return decl
		}
	}
	typable = w.explain(decl, err)
	w.giveUp(decl)
	return cmp.Or(typable, decl)
}

// inferDecl leaves the definitions that a declaration makes in w.found.
func (w *Walker) inferDecl(decl *core.Decl) *term.Error {
	err := w.eitherWay(decl, func() { w.conclude(decl) })
	if w.tainted && w.rankError { // what has no known type may well take an argument of rank 2
		return nil
	}
	return err
}

// eitherWay attempts a declaration by Jim's rule, and if that fails, with its
// signatures assumed.
func (w *Walker) eitherWay(decl *core.Decl, infer func()) *term.Error {
	w.firstBinder, w.assuming = decl.FirstBinder, false
	err := w.attempt(infer)
	isSigned := func(b *core.Binding) bool { return b.Binders[0].Signatures != nil }
	if err != nil && err.Kind == term.TypeError && decl.Rec && slices.ContainsFunc(decl.Bindings, isSigned) {
		w.assuming = true
		err = w.attempt(infer)
	}
	return err
}

// accept adds to the result the definitions that infer has just found.
func (w *Walker) accept(infer func()) (err *term.Error) {
	known := len(w.result.Definitions)
	w.result.Definitions = append(w.result.Definitions, w.found...)
	if len(w.weak) > 0 {
		err = w.Try(w.learn)
	}
	if err == nil && w.made > 0 {
		err = w.widen(w.result.Definitions[known:], infer)
	}
	if err != nil {
		w.result.Definitions = w.result.Definitions[:known]
	}
	for _, d := range w.result.Definitions[known:] {
		if d.weak != nil {
			d.entangled, w.unsettled = true, append(w.unsettled, d)
		}
	}
	return err
}

// explain reports the errors of a declaration, of which inference found the first.
func (w *Walker) explain(decl *core.Decl, first *term.Error) (repaired *core.Decl) {
	if first == nil && decl.Errs == nil {
		return nil
	}
	quiet, limitation := w, w.limitation
	if w.Tracing() {
		quiet = w.walkerOn(w.Budget, nil)
	}
	repaired, errs := blame.Explain(w.Budget, decl, first, func(edited *core.Decl) (probe types.Type, err *term.Error) {
		err = quiet.inferDecl(edited)
		if n := quiet.stated.Vars[blame.Probe]; n != 0 && err == nil {
			err = quiet.Try(func() { probe = quiet.export(nil, n).Type })
		}
		return probe, err
	})
	// The error may have been moved to a likelier place, and the limitation holds there too.
	i := slices.IndexFunc(errs, func(e *term.Error) bool { return e.Actual != nil })
	if limitation != nil && i >= 0 && !slices.Contains(errs, first) && !slices.Contains(errs[i].Related, *limitation) {
		errs[i].Related = append(errs[i].Related, *limitation)
	}
	w.errs = append(w.errs, errs...)
	return repaired
}

// giveUp gives each name of a declaration that has no typing its signature, or every type.
func (w *Walker) giveUp(decl *core.Decl) {
	if decl.Binder != nil {
		w.definitions[decl.Binder] = &Definition{Name: decl.Binder.Name, broken: true}
	}
	for _, b := range decl.Bindings {
		for _, name := range b.Binders {
			d := &Definition{Name: name.Name, broken: true}
			if name.Signatures != nil && !w.exhausted() {
				// A signature that is of no use has been reported.
				_ = w.attempt(func() { d = w.trusted(name.Name, name.Signatures[0].Type, name.Signatures[0]) })
			}
			if !w.once {
				w.definitions[name] = d
			}
		}
	}
}

// topLevel infers the values of a top-level let. If signing is set, a value that
// is to be checked against signatures has its overloaded terms left to that check.
func (w *Walker) topLevel(rec bool, bindings []*core.Binding, signing bool) []value {
	values := w.values.take(len(bindings))
	if rec {
		values = values[:1]
	}
	for i := range values {
		v := &values[i]
		if rec {
			w.recursive(v, bindings)
		} else {
			w.overloadedBinding = bindings[i]
			w.binding(v, bindings[i])
		}
		if signing && len(bindings) == 1 && len(v.names) == 1 && !v.expansive && len(w.signatures(v.names[0].binder)) > 0 {
			break
		}
		w.context = v.context
		w.resolveOverloads()
		v.context, w.context = w.context, needList{}
		if v.expansive {
			w.CheckCycles()
			w.weaken(v)
		}
	}
	w.CheckCycles()
	return values
}

// conclude infers a top-level let, and adds its names to w.found. Their typings must
// not constrain each other, so each is finished on a copy of its own.
func (w *Walker) conclude(decl *core.Decl) {
	_, bare := decl.Source.(*term.Expression)
	values := w.topLevel(decl.Rec, decl.Bindings, true)
	for i := range values {
		values[i].needs = w.take(values[i].context)
	}
	for i := range values {
		v := &values[i]
		if len(v.names) == 0 && len(v.needs) > 0 {
			v.names = []boundName{{at: decl.Bindings[i].Pattern, typ: v.typ}}
		}
		for _, n := range v.names {
			d := &Definition{Name: Unnamed, Span: n.at.Location(), Nameless: bare || n.binder == nil, binder: n.binder}
			if !w.fleeting {
				d.source = &source{program: w.program, decl: decl, binding: int32(i), assuming: w.assuming}
			}
			if n.binder != nil {
				d.Name = n.binder.Name
			}
			needs, typ, signatures := v.needs, n.typ, w.signatures(n.binder)
			if d.Signed = len(signatures) > 0; d.Signed || len(values)*len(v.names) > 1 {
				needs, typ = w.sign(w.freeze(weakLevel, needs, typ), n, signatures)
			}
			w.finish(d, needs, typ)
			w.found = append(w.found, d)
		}
	}
}

// A closedTyping has no context and no weak variable, so definitions can share it.
type closedTyping struct {
	typ      types.Type
	template unify.Template
}

// longestKey bounds the typings that definitions share, since long ones are rare.
const longestKey = 512

// finish gives a definition its typing, without redundant members.
func (w *Walker) finish(d *Definition, needs []unify.Need, typ unify.Node) {
	if d.Signed { // its type stays as it was written
		needs = w.Simplify(weakLevel, needs, nil)
	} else {
		needs = w.Simplify(weakLevel, needs, []unify.Node{typ})
	}
	w.sortByName(needs)
	if w.once && !w.restricted && w.made == 0 { // nothing will need its template
		d.Typing = w.export(needs, typ)
		return
	}
	w.weakRoots = nil
	weak, key := w.capture(w.typesOf(needs, typ))
	d.overloaded, d.Uses = w.Kind(typ) == unify.Set, nil
	if same := w.closed[string(key)]; same.typ != nil && len(needs)+len(weak) == 0 { // most typings come up many times
		d.Typing, d.scheme = types.Typing{Type: same.typ}, scheme{template: same.template}
		return
	}
	d.scheme = scheme{w.Frozen(), weak}
	d.Typing = w.export(needs, typ)
	if len(needs)+len(weak) == 0 && len(key) <= longestKey && !w.once {
		w.closed[string(key)] = closedTyping{d.Typing.Type, d.template}
	}
	for _, n := range needs {
		d.Uses = append(d.Uses, Use{w.binders[n.Name].name, w.places[n.At].Location()})
	}
}

func (w *Walker) sortByName(needs []unify.Need) {
	byName := func(a, b unify.Need) int {
		w.Spend(1)
		return cmp.Compare(w.binders[a.Name].name, w.binders[b.Name].name)
	}
	if !slices.IsSortedFunc(needs, byName) {
		slices.SortStableFunc(needs, byName)
	}
}

// export sorts needs by name, and starts the exporter on a typing.
func (w *Walker) export(needs []unify.Need, typ unify.Node) (t types.Typing) {
	w.sortByName(needs)
	w.exporter.Begin(w.Graph)
	w.named, w.weakRoots = 0, nil
	if len(needs) > 0 {
		t.Context = map[string]types.Type{}
	}
	for from, to := 0, 0; from < len(needs); from = to {
		for to < len(needs) && needs[to].Name == needs[from].Name {
			to++
		}
		t.Context[w.binders[needs[from].Name].name] = w.exporter.Export(w.Set(w.typesOf(needs[from:to])))
	}
	t.Type = w.exporter.Export(typ)
	return t
}

func (w *Walker) variableName(v unify.Node) string {
	if w.LevelOf(v) == weakLevel {
		return w.weakName(v)
	}
	w.named++
	return typevar.Name(w.named - 1)
}

// Unsolved infers a term, and leaves unsolved whatever the engine has put off.
// It returns the typing so far, and the types that pending gives at the end.
func (c Config) Unsolved(ctx context.Context, t term.Term, pending func() []unify.Node) (typing types.Typing, sides []types.Type, err error) {
	lowered, err := core.LowerTerm(ctx, t, c.options())
	if err != nil {
		return typing, nil, err
	}
	decl := lowered.Decls[0]
	if decl.Errs != nil {
		return typing, nil, decl.Errs[0]
	}
	w := c.newWalker(ctx, lowered, 0)
	w.At = t.Location()
	if err := w.attempt(func() {
		typ := w.infer(decl.Bindings[0].Value)
		w.resolveOverloads()
		w.CheckCycles()
		typing, sides = w.export(w.take(w.context), typ), nil
		for _, n := range pending() {
			sides = append(sides, w.exporter.Export(n))
		}
	}); err != nil {
		return types.Typing{}, nil, err
	}
	return typing, sides, nil
}

// A top-level let is inferred like any other. Then each of its names has its
// typing checked against its signatures, simplified, and taken out of the graph.

package principal

import (
	"cmp"
	"context"
	"slices"

	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// define infers a top-level let, or if named is not set, a bare expression that
// has been given the form of one.
func (w *Walker) define(rec bool, bindings []*term.Binding, named bool) {
	known := len(w.result.Definitions)
	err := w.attempt(func() {
		w.result.Definitions = w.result.Definitions[:known]
		w.conclude(w.topLevel(rec, bindings), rec, bindings, named)
	})
	// A name of unknown type may well take an argument of rank 2.
	if err != nil && !(w.tainted && w.rankError) {
		w.errs = append(w.errs, err)
	}
	if err == nil && !w.tainted {
		for _, d := range w.result.Definitions[known:] {
			if !d.Nameless {
				w.publish(d)
				delete(w.signatures, d.Name)
			}
		}
		return
	}
	if w.result.Definitions = w.result.Definitions[:known]; named {
		w.giveUp(bindings)
	}
}

// giveUp gives each name of a let that has no typing its signature, or every type.
func (w *Walker) giveUp(bindings []*term.Binding) {
	for _, b := range bindings {
		for _, v := range term.BoundNames(b.Pattern) {
			if signatures := w.signatures[v.Name]; signatures != nil && !w.exhausted() {
				w.assume(v.Name, signatures[0].Type, signatures[0])
			} else {
				w.publish(&Definition{Name: v.Name, broken: true})
			}
			delete(w.signatures, v.Name)
		}
	}
}

// topLevel infers the values of a top-level let.
func (w *Walker) topLevel(rec bool, bindings []*term.Binding) []value {
	values := w.values.take(len(bindings))
	if rec {
		values = values[:1]
	}
	for i := range values {
		v := &values[i]
		if rec {
			w.recursive(v, bindings)
		} else {
			w.binding(v, bindings[i], true)
		}
		w.context = v.context
		w.resolveOverloads()
		v.context, w.context = w.context, needList{}
	}
	w.CheckCycles()
	return values
}

// conclude adds the names of a top-level let to the result. Their typings must
// not constrain each other, so each is finished on a copy of its own.
func (w *Walker) conclude(values []value, rec bool, bindings []*term.Binding, named bool) {
	for i := range values {
		v := &values[i]
		if v.needs = w.take(v.context); len(v.names) == 0 && len(v.needs) > 0 {
			v.names = []boundName{{at: bindings[i].Pattern, typ: v.typ}}
		}
		for _, n := range v.names {
			d := &Definition{Name: cmp.Or(n.name, Unnamed), Span: n.at.Location(), number: w.horizon, program: w.program, rec: rec, bindings: bindings}
			if d.Nameless = !named || n.name == ""; !rec {
				d.bindings = bindings[i : i+1]
			}
			var signatures []*term.Signature
			if named {
				signatures = w.signatures[n.name]
			}
			needs, typ := v.needs, n.typ
			if signatures != nil || len(values)*len(v.names) > 1 {
				needs, typ = w.sign(w.freeze(unify.Nothing, needs, typ), n, signatures)
				d.Signed = signatures != nil
			}
			w.finish(d, needs, typ)
			w.result.Definitions = append(w.result.Definitions, d)
		}
	}
}

// sign returns a copy of a name's typing, narrowed to its first signature, after
// checking it against them all.
func (w *Walker) sign(t typing, n boundName, signatures []*term.Signature) (needs []unify.Need, typ unify.Node) {
	if signatures == nil {
		typ, _ = w.thaw(t)
	}
	for _, s := range slices.Backward(signatures) {
		w.place(s)
		rigid := unify.Importer{Graph: w.Graph, Variable: func(types.Var) unify.Node { return w.Fresh(unify.Rigid) }}
		typ = rigid.Import(w.usable(s.Type, anyType, s))
		for _, member := range w.Members(typ) {
			actual, _ := w.thaw(t)
			w.subsume(actual, member, signed, n.at)
		}
	}
	w.rules.Solve()
	w.CheckCycles()
	needs, w.context = w.take(w.context), needList{}
	return needs, typ
}

// longestKey bounds the typings that definitions share, since long ones are rare.
const longestKey = 512

// finish gives a definition its typing, without redundant members.
func (w *Walker) finish(d *Definition, needs []unify.Need, typ unify.Node) {
	if d.Signed { // its type stays as it was written
		needs = w.Simplify(unify.Ground, needs, nil)
	} else {
		needs = w.Simplify(unify.Ground, needs, []unify.Node{typ})
	}
	w.sortByName(needs)
	key := w.Scheme(w.typesOf(needs, typ)...)
	d.overloaded = w.Kind(typ) == unify.Set
	if same := w.closed[string(key)]; same != nil { // most typings in a program come up many times
		d.Typing, d.template = same.Typing, same.template
		return
	}
	if d.template, d.Typing = w.Frozen(), w.export(needs, typ); len(needs) == 0 && len(key) <= longestKey {
		w.closed[string(key)] = d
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

// Unsolved infers a term, and leaves unsolved whatever the engine has put off.
// It returns the typing so far, and the types that pending gives at the end.
func (c Config) Unsolved(ctx context.Context, t term.Term, pending func() []unify.Node) (typing types.Typing, sides []types.Type, err error) {
	if err := term.Validate(ctx, t, c.Env, c.Limits); err != nil {
		return typing, nil, err
	}
	w := c.newWalker(ctx, 0)
	w.At, w.horizon = t.Location(), 1
	if err := w.attempt(func() {
		typ := w.infer(t)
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

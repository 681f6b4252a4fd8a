// Inference keeps nothing about the parts of a definition, not even their core. To give
// their types, the definition is inferred again, in the scope that it had, with a record of each step.
// What that finds may be more general than the typing that was reported, which a
// signature or a later definition has narrowed. A witness takes the one to the other.

package principal

import (
	"cmp"
	"context"
	"reflect"
	"slices"
	"sync/atomic"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// An origin is the term or the program that some definitions came from.
type origin struct {
	config  Config
	term    term.Term
	program *term.Program
	// again has the definitions once more, with their sources.
	again atomic.Pointer[[]*Definition]
}

// withSource returns d, or else one like it that has its source. For that its whole
// program is inferred again, the first time that any of its definitions asks.
func (d *Definition) withSource(ctx context.Context) (*Definition, error) {
	switch {
	case d != nil && d.source != nil:
		return d, nil
	case d == nil || d.origin == nil:
		return nil, term.Errorf(term.UnsupportedError, term.Span{}, "this typing was not inferred from a term here, so it has no sub-terms and no derivation")
	}
	o := d.origin
	if o.again.Load() == nil {
		if err := o.inferAgain(ctx); err != nil {
			return nil, err
		}
	}
	all := *o.again.Load()
	i, found := slices.BinarySearchFunc(all, d.ordinal, func(d *Definition, ordinal int32) int { return cmp.Compare(d.ordinal, ordinal) })
	if !found {
		return nil, budget.Exceeded(d.Span, "Steps", d.limits().Steps)
	}
	return all[i], nil
}

func (o *origin) inferAgain(ctx context.Context) *term.Error {
	config, p := o.config, o.program
	config.Trace = nil
	if p == nil {
		p = &term.Program{Decls: []term.Decl{&term.Expression{Span: o.term.Location(), Term: o.term}}}
	}
	lowered, err := core.Lower(ctx, p, config.options())
	if err != nil {
		return term.Errors(err)[0]
	}
	w := config.newWalker(ctx, lowered, len(p.Decls))
	if errs := w.inferAll(); errs != nil && errs[len(errs)-1].Cause != nil {
		return errs[len(errs)-1]
	}
	o.again.Store(new(w.result.Definitions))
	return nil
}

func (d *Definition) limits() term.Limits {
	if d.origin != nil {
		return d.origin.config.Limits.WithDefaults()
	}
	return d.program.config.Limits.WithDefaults()
}

// recording returns a walker that is ready to infer a part of decl again.
func (p *program) recording(ctx context.Context, decl *core.Decl) *Walker {
	w := p.newWalker(ctx, nil)
	w.At, w.firstBinder, w.recorder = decl.Source.Location(), decl.FirstBinder, &recorder{}
	w.prefix = core.WeakPrefix + "0" // so that no reported variable has the name of a new one
	return w
}

// replay infers bindings that define d, as often as it takes to find each member of
// its type again. Each time it calls read with the exporter at work, the typing that
// d's name has got, and a witness for each new member, unless that typing is d's.
func (d *Definition) replay(ctx context.Context, rec bool, bindings []*core.Binding, read func(*Walker, types.Typing, []types.Substitution)) error {
	w := d.program.recording(ctx, d.decl)
	w.At, w.assuming = d.Span, d.assuming
	for missing := types.Members(d.Typing.Type); len(missing) > 0; {
		if err := w.attempt(func() {
			w.Poll()
			found := w.typingOf(&w.topLevel(rec, bindings, false)[0], d.binder)
			var (
				witnesses []types.Substitution
				rest      []types.Type
			)
			if !found.Equal(d.Typing) {
				witnesses, rest = w.cover(d.Typing.Context, missing, found)
			}
			if len(rest) == len(missing) {
				budget.Abort(term.Errorf(term.TypeError, d.Span, "no choice of members gives %s its typing again", d.Name))
			}
			read(w, found, witnesses)
			missing = rest
		}); err != nil {
			return err
		}
	}
	return nil
}

// typingOf starts the exporter on the typing of one of a value's names, or if it
// has no such name, of the whole.
func (w *Walker) typingOf(v *value, name *core.Binder) types.Typing {
	w.simplify(v, weakLevel)
	if i := slices.IndexFunc(v.names, func(n boundName) bool { return n.binder == name }); i >= 0 {
		return w.export(v.needs, v.names[i].typ)
	}
	return w.export(v.needs, w.roots(v)[0])
}

// cover returns a witness for each of the members that follows from general in a
// context, and the other members.
func (w *Walker) cover(context map[string]types.Type, members []types.Type, general types.Typing) (witnesses []types.Substitution, rest []types.Type) {
	for _, member := range members {
		s, ok, err := types.Instance(w.Context(), types.Typing{Context: context, Type: member}, general)
		if err != nil {
			budget.Abort(budget.Cancelled(w.At, err))
		}
		if ok {
			witnesses = append(witnesses, s)
		} else {
			rest = append(rest, member)
		}
	}
	return witnesses, rest
}

// follows reports whether each member of specific follows from general.
func (w *Walker) follows(specific, general types.Typing) bool {
	_, rest := w.cover(specific.Context, types.Members(specific.Type), general)
	return rest == nil
}

// subterms has the type of each term and each name in a definition.
type subterms map[term.Node]sizedType

type sizedType struct {
	typ  types.Type
	size int
}

// TypeOf returns the type that a sub-term has in the definition's typing: an
// intersection, if it is within an argument that is needed at several types.
func (d *Definition) TypeOf(ctx context.Context, sub term.Term) (types.Type, error) {
	all, err := d.parts(ctx)
	if err != nil {
		return nil, err
	}
	var found sizedType
	if isPointer(sub) {
		found = all[sub]
	}
	switch limit := d.limits().TypeSize; {
	case found.typ == nil:
		return nil, term.Errorf(term.SyntaxError, d.Span, "the term is not a part of %s", d.Name)
	case found.size > limit:
		return nil, budget.Exceeded(sub.Location(), "TypeSize", limit)
	}
	return found.typ, nil
}

// isPointer reports whether t can be a map's key, as a host's own type may not.
func isPointer(t term.Term) bool { return reflect.ValueOf(t).Kind() == reflect.Pointer }

func (d *Definition) parts(ctx context.Context) (subterms, error) {
	if d != nil && d.subterms.Load() != nil {
		return *d.subterms.Load(), nil
	}
	asked := d
	d, err := d.withSource(ctx)
	if err != nil {
		return nil, err
	}
	bindings, all := d.decl.Bindings, subterms{}
	if !d.decl.Rec {
		bindings = bindings[d.binding:][:1]
	}
	if err := d.replay(ctx, d.decl.Rec, bindings, func(w *Walker, _ types.Typing, witnesses []types.Substitution) {
		if witnesses != nil { // the variables that a witness leaves alone must not be taken for d's
			w.named = max(w.named, len(d.Typing.FreeVars()))
		}
		w.gather(all, witnesses)
	}); err != nil {
		return nil, err
	}
	asked.subterms.Store(&all)
	return all, nil
}

// gather adds the recorded types to all, under each of the witnesses if there are
// any. The exporter is at work. The types are treated as the parts of one, so that
// what they share is visited once.
func (w *Walker) gather(all subterms, witnesses []types.Substitution) {
	var nodes []term.Node
	members, sizes := map[term.Node][]types.Type{}, map[term.Node]int{}
	add := func(n term.Node, t types.Type, size int) {
		if members[n] == nil {
			nodes = append(nodes, n)
			if old := all[n]; old.typ != nil {
				members[n], sizes[n] = []types.Type{old.typ}, old.size
			}
		}
		members[n], sizes[n] = append(members[n], t), sizes[n]+size
	}
	var (
		sources []term.Node
		found   types.Con
		weights []int
	)
	for _, r := range w.records {
		w.Spend(recordCost)
		if n := r.written(); n != nil {
			t, size := w.exporter.Sized(r.typ)
			sources, found.Args, weights = append(sources, n), append(found.Args, t), append(weights, size)
		}
	}
	if witnesses == nil {
		witnesses = []types.Substitution{nil}
	}
	for _, s := range witnesses {
		w.Spend(recordCost * len(sources))
		for i, t := range s.Apply(&found).(*types.Con).Args {
			add(sources[i], t, weights[i])
		}
	}
	joined := &types.Con{Args: make([]types.Type, len(nodes))}
	for i, n := range nodes {
		joined.Args[i] = types.Intersect(members[n]...)
	}
	for i, t := range types.Erase(joined).(*types.Con).Args { // erasing drops repeated members
		n := nodes[i]
		all[n] = sizedType{t, sizes[n] / len(members[n]) * min(len(members[n]), len(types.Members(t)))}
	}
}

// When steps are recorded, each term leaves a record after those of its parts.
// So the records of an argument lie side by side, and are copied along with its
// typing. The types in them are read only at the end, when all is solved.

package principal

import (
	"context"
	"reflect"
	"slices"
	"strconv"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/typevar"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

type record struct {
	rule    string // empty if the form of the term settles it
	term    term.Term
	typ     unify.Node
	size    int          // the number of records of the term and all its parts
	needs   []unify.Need // what it adds to the context
	binders []int32      // whose uses it takes out
	used    bool         // it is a let's value, whose context comes in through its uses
}

type recorder struct {
	records []record
	next    record // what is known so far of the next one
	assumed map[string]*Definition
}

// recordCost is the number of steps that a record counts for, as a bound on memory.
const recordCost = 40

func (r *recorder) restart() { *r = recorder{assumed: map[string]*Definition{}} }

// recorded returns the number of records so far.
func (w *Walker) recorded() int {
	if w.recorder == nil {
		return 0
	}
	return len(w.records)
}

// note gives the next record its rule, and the uses from the given one on.
func (w *Walker) note(rule string, firstUse int) {
	w.next.rule = rule
	for _, u := range w.uses[firstUse:] {
		w.next.needs = append(w.next.needs, u.Need)
	}
}

func (w *Walker) noteBinders(rule string, binders ...int32) {
	if w.recorder != nil {
		w.next.rule, w.next.binders = rule, slices.Clone(binders)
	}
}

func (w *Walker) noteUsed(records []int) {
	for _, i := range records {
		w.records[i].used = true
	}
}

// lastRecord appends the number of the latest record, if there are records.
func (w *Walker) lastRecord(records []int) []int {
	if w.recorder == nil {
		return nil
	}
	return append(records, len(w.records)-1)
}

func (w *Walker) record(t term.Term, typ unify.Node, start int) {
	w.Spend(recordCost)
	w.next.term, w.next.typ, w.next.size = t, typ, len(w.records)-start+1
	w.records, w.next = append(w.records, w.next), record{}
}

// recordedTypes lists the types in some records.
func (w *Walker) recordedTypes(start, end int) (typs []unify.Node) {
	for i := start; i < end; i++ {
		typs = append(typs, w.typesOf(w.records[i].needs, w.records[i].typ)...)
	}
	return typs
}

// recordCopy repeats some records with copies of their types.
func (w *Walker) recordCopy(start, end int, typs []unify.Node) {
	for i := start; i < end; i++ {
		w.Spend(recordCost)
		r := w.records[i]
		r.needs = slices.Clone(r.needs)
		for j := range r.needs {
			r.needs[j].Type = typs[j]
		}
		r.typ, typs = typs[len(r.needs)], typs[len(r.needs)+1:]
		w.records = append(w.records, r)
	}
}

func (d *Definition) needSource() error {
	if d == nil || d.program == nil {
		return term.Errorf(term.UnsupportedError, term.Span{}, "this typing was not inferred from a term here, so it has no sub-terms and no derivation")
	}
	return nil
}

// replay infers bindings with a record of each step, in the scope that d had.
// It calls read with the exporter at work, and the typing that d's name gets
// before any signature.
func (d *Definition) replay(ctx context.Context, rec bool, bindings []*term.Binding, read func(*Walker, types.Typing)) error {
	w := d.program.newWalker(ctx, nil)
	w.At, w.horizon, w.recorder = d.Span, d.number, &recorder{}
	if err := w.attempt(func() {
		w.Poll()
		w.exporter.Name = nil
		v := &w.topLevel(rec, bindings)[0]
		named := slices.IndexFunc(v.names, func(n boundName) bool { return n.name == d.Name })
		if named < 0 {
			v.names, named = []boundName{{typ: v.typ}}, 0
		}
		w.simplify(v, unify.Ground)
		typing := w.export(v.needs, v.names[named].typ)
		if w.made > 0 && w.witness(d.Typing, typing) == nil {
			budget.Abort(term.Errorf(term.TypeError, d.Span, "no choice of members gives %s its typing again", d.Name))
		}
		read(w, typing)
	}); err != nil {
		return err
	}
	return nil
}

// witness returns nil unless each member of specific follows from general, and
// then the substitution that gives the last.
func (w *Walker) witness(specific, general types.Typing) (s types.Substitution) {
	for _, member := range types.Members(specific.Type) {
		var err error
		if s, _, err = types.Instance(w.Context(), types.Typing{Context: specific.Context, Type: member}, general); err != nil {
			budget.Abort(budget.Cancelled(w.At, err))
		}
		if s == nil {
			return nil
		}
	}
	return s
}

// subterms holds the types of all the sub-terms of a definition.
type subterms struct {
	types    map[term.Term]sizedMembers
	renaming types.Substitution // to the variables of the definition's typing
}

type sizedMembers struct {
	members []types.Type
	size    int
}

// TypeOf returns the type that a sub-term has in the definition's typing: an
// intersection, if it is within an argument that is needed at several types.
func (d *Definition) TypeOf(ctx context.Context, sub term.Term) (types.Type, error) {
	if err := d.needSource(); err != nil {
		return nil, err
	}
	if d.subterms.Load() == nil {
		err := d.replay(ctx, d.rec, d.bindings, func(w *Walker, t types.Typing) { d.subterms.Store(w.subterms(d.Typing, t)) })
		if err != nil {
			return nil, err
		}
	}
	all, limit := d.subterms.Load(), d.program.limits.WithDefaults().TypeSize
	var found sizedMembers
	if isPointer(sub) {
		found = all.types[sub]
	}
	switch {
	case found.members == nil:
		return nil, term.Errorf(term.SyntaxError, d.Span, "the term is not a part of %s", d.Name)
	case found.size > limit:
		return nil, budget.Exceeded(sub.Location(), "TypeSize", limit)
	case all.renaming != nil:
		return all.renaming.Apply(types.Intersect(found.members...)), nil
	}
	return types.Intersect(found.members...), nil
}

// isPointer reports whether t can be a map's key, as a host's own type may not.
func isPointer(t term.Term) bool { return reflect.ValueOf(t).Kind() == reflect.Pointer }

func (w *Walker) subterms(reported, found types.Typing) *subterms {
	all := &subterms{types: make(map[term.Term]sizedMembers, len(w.records))}
	if !found.Equal(reported) && len(types.Members(reported.Type)) == 1 {
		all.renaming = w.witness(reported, found)
		named := max(len(reported.FreeVars()), len(found.FreeVars()))
		w.exporter.Name = func(unify.Node) string { named++; return typevar.Name(named - 1) }
	}
	type pair struct {
		term term.Term
		typ  types.Type
	}
	seen := make(map[pair]bool, len(w.records))
	for _, r := range w.records {
		w.Spend(recordCost)
		if typ, size := w.exporter.Sized(r.typ); !seen[pair{r.term, typ}] {
			seen[pair{r.term, typ}] = true
			old := all.types[r.term]
			all.types[r.term] = sizedMembers{append(old.members, typ), old.size + size}
		}
	}
	return all
}

// key returns the name that a binder has in the contexts of a derivation. One
// that hides a parameter, or one of the free names, gets a number.
func (w *Walker) key(id int32, free map[string]types.Type) string {
	b := &w.binders[id]
	depth := int(b.depth)
	if free[b.name] != nil {
		depth++
	}
	if b.depth < 0 || depth == 0 {
		return b.name
	}
	return b.name + "#" + strconv.Itoa(depth+1)
}

package kernel

// Operands. They may run in any order, so by the rule Independent each starts from
// the same facts and store, and none may write what another uses. Where one does,
// the rule Orders follows each order that a compiler takes.

import (
	"cmp"
	"slices"
	"strings"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
)

// operands returns the values of the terms in t, or nil unless all have one.
func (r *Rules) operands(t core.Term, in Frame, ts ...core.Term) []refine.Value {
	active := 0
	for _, t := range ts {
		switch t := t.(type) {
		case *core.Var, *core.Lambda:
		case *core.Operation:
			active += min(len(t.Args), 1)
		default:
			active++
		}
	}
	return r.together(t, in, len(ts), active, func(i int) refine.Value { return r.synthesize(ts[i], in) })
}

// together returns the values of the n parts of a node, or nil unless all have one.
// So many of them are active: they may touch the store.
func (r *Rules) together(node term.Node, in Frame, n, active int, run func(i int) refine.Value) []refine.Value {
	var all refine.Value
	switch {
	case n <= 1:
		all = sequence(n, []int{0}[:n], run)
	case active > 1 && r.Program.UsesState && (n <= maxPermuted || !structural(node)) &&
		r.guide.Decide(in.At(node), refine.RuleOrders, refine.RuleIndependent):
		all = r.inOrder(node, n, run)
	default:
		all = r.independent(node, in, n, run)
	}
	if all == never {
		return nil
	}
	return all.(*refine.Tuple).Elems
}

// sequence returns the tuple of the values of n parts that run in the given order.
func sequence(n int, order []int, run func(i int) refine.Value) refine.Value {
	vs := make([]refine.Value, n)
	for _, i := range order {
		if vs[i] = run(i); vs[i] == never {
			return never
		}
	}
	return tuple(vs...)
}

// inOrder is the rule Orders. One run takes the same order at every application, so
// those inside one whose order has been chosen take that too.
func (r *Rules) inOrder(node term.Node, n int, run func(i int) refine.Value) refine.Value {
	app, application := node.(*core.App)
	application = application && !pipes(app)
	if application && r.direction != nil {
		return sequence(n, r.direction, run)
	}
	return r.anyOrder(orders(node, n), func(order []int) refine.Value {
		if application {
			r.direction = order
			defer func() { r.direction = nil }()
		}
		return sequence(n, order, run)
	})
}

// pipes reports whether an application is x |> f, where OCaml runs x first.
func pipes(t *core.App) bool {
	partial, ok := t.Func.(*core.App)
	if !ok {
		return false
	}
	operator := partial.Func
	for let, ok := operator.(*core.Let); ok; let, ok = operator.(*core.Let) { // M.(|>)
		operator = let.Body
	}
	for a, ok := operator.(*core.Annotated); ok; a, ok = operator.(*core.Annotated) {
		operator = a.Term
	}
	name, ok := operator.(*core.Var)
	return ok && strings.HasSuffix(name.Binder.Name, "|>")
}

// structural reports whether a node builds or updates a structural record. It may be
// an inline record of OCaml's, whose fields run in the order of a declaration.
func structural(node term.Node) bool {
	t, ok := node.(*core.Operation)
	return ok && t.Op.Data == nil && (t.Op.Kind == core.Record || t.Op.Kind == core.Update)
}

// maxPermuted is the most operands that are followed in every order.
const maxPermuted = 4

func permutations(n int) (all [][]int) {
	if n == 0 {
		return [][]int{nil}
	}
	for _, shorter := range permutations(n - 1) {
		for i := range n {
			all = append(all, slices.Insert(slices.Clone(shorter), i, n-1))
		}
	}
	return all
}

func (r *Rules) anyOrder(orders [][]int, run func(order []int) refine.Value) refine.Value {
	first := func() refine.Value { return run(orders[0]) }
	if len(orders) == 1 {
		return first()
	}
	return r.branch(nil, r.fresh(smt.BoolSort), first, func() refine.Value { return r.anyOrder(orders[1:], run) })
}

// orders returns those of the n parts of a node: from the left, from the right, and
// for a record that of OCaml, which goes by the declaration from its last field.
func orders(node term.Node, n int) [][]int {
	if structural(node) {
		return permutations(n)
	}
	forward := make([]int, n)
	for i := range forward {
		forward[i] = i
	}
	backward := slices.Clone(forward)
	slices.Reverse(backward)
	all := [][]int{forward, backward}
	if t, ok := node.(*core.Operation); ok && t.Op.Data != nil && len(t.Op.Labels) > 0 && t.Op.Kind != core.Assign {
		declared, base := slices.Clone(forward), n-len(t.Op.Labels)
		place := func(i int) int { return t.Op.Data.FieldIndex(t.Op.Labels[i-base]) }
		slices.SortFunc(declared[base:], func(i, j int) int { return cmp.Compare(place(j), place(i)) })
		if !slices.Equal(declared, forward) && !slices.Equal(declared, backward) {
			all = append(all, declared)
		}
	}
	return all
}

// around runs read, which in a real run may come before or after some accesses. It
// may know nothing of what they wrote.
func (r *Rules) around(at Site, accesses []access, read func()) {
	r.Budget.Spend(len(accesses))
	clobbered, since := slices.Contains(accesses, access{shared, true}), len(r.accesses)
	if clobbered {
		r.Here.known = nil
	}
	read()
	if clobbered {
		r.Here.known = nil
	}
	for _, a := range r.accesses[since:] {
		if a.location != shared && slices.Contains(accesses, access{a.location, true}) {
			r.escapes(a.location, at.Duty(Element))
		}
	}
}

// An operand is what one part did by itself.
type operand struct {
	accesses []access
	raises   bool // to a handler around them all
	state    state
}

func (r *Rules) independent(node term.Node, in Frame, n int, run func(i int) refine.Value) refine.Value {
	start, born := r.Here, len(r.locations)
	vs := make([]refine.Value, n)
	var learnt []*logic.Facts
	var effects []operand
	for i := range vs {
		since, exits, from := len(r.accesses), r.Handler.exits(), len(learnt)
		vs[i] = run(i)
		for f := r.Here.Facts; f != start.Facts; f = f.Older {
			learnt = append(learnt, f)
		}
		slices.Reverse(learnt[from:])
		if raises := r.Handler.exits() > exits; raises || len(r.accesses) > since {
			effects = append(effects, operand{r.accesses[since:], raises, r.Here.state})
		}
		r.Here = start
	}
	if len(effects) > 1 && r.interfere(effects, born) {
		r.guide.Object(Objection{Fault: Interferes, Duty: in.At(node).Duty(Inferred)})
	}
	if slices.Contains(vs, never) {
		return never
	}
	r.recall(learnt)
	r.combine(effects)
	return tuple(vs...)
}

// recall assumes facts again. A few keep their marks; many become one, so that
// a deep term takes linear time.
func (r *Rules) recall(facts []*logic.Facts) {
	const few = 8
	formulas := make([]*smt.Term, len(facts))
	for i, f := range facts {
		if formulas[i] = f.Formula; len(facts) <= few {
			r.know(*f)
		}
	}
	if len(facts) > few {
		r.assume(logic.And(formulas...))
	}
}

// interfere reports whether an operand writes a location that another uses, or
// that a handler may see after another has raised. Of the other cells, only those
// that were known before matter.
func (r *Rules) interfere(operands []operand, born int) bool {
	const several = -1
	writer := map[*refine.Location]int{}
	for i, o := range operands {
		r.Budget.Spend(len(o.accesses))
		for _, a := range o.accesses {
			if !a.write || a.location == shared && len(r.Here.known) == 0 || a.location.Serial >= born {
				continue
			}
			if other, ok := writer[a.location]; ok && other != i {
				writer[a.location] = several
			} else {
				writer[a.location] = i
			}
		}
	}
	for i, o := range operands {
		for _, a := range o.accesses {
			if other, ok := writer[a.location]; ok && other != i && (a.location != shared || !a.write) {
				return true
			}
		}
		if o.raises {
			for location, other := range writer {
				if other != i && location != shared {
					return true
				}
			}
		}
	}
	return false
}

// combine moves to the state after operands that do not interfere.
func (r *Rules) combine(operands []operand) {
	if len(operands) == 1 {
		r.Here.state = operands[0].state
		return
	}
	writers := 0
	for _, o := range operands {
		writes := false
		for _, a := range o.accesses {
			if a.write && a.location == shared {
				writes = true
			} else if key := uint64(a.location.Serial); a.write {
				r.Here.store = r.Here.store.With(key, o.state.store.Get(key))
			}
		}
		switch {
		case writes:
			r.Here.known, writers = o.state.known, writers+1
		case writers == 0:
			for _, k := range o.state.known {
				r.learn(k)
			}
		}
	}
	if writers > 1 {
		r.Here.known = nil
	}
}

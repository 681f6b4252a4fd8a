// Turning graphs into the types that callers see.

package infer

import (
	"encoding/binary"
	"slices"
	"strconv"
	"strings"

	"github.com/meettypes/meet/internal/typevar"
	"github.com/meettypes/meet/types"
)

// An exporter names variables in the order in which it meets them.
type exporter struct {
	*engine
	known map[*node]types.Type // holds only while the graph stays as it is
	names int
	rigid map[*node]types.Type // if not nil, it keeps the names of rigid variables for good
	// gradual holds the variables that are in G.
	gradual types.Substitution
	// If shared is not nil, equal types are exported as one value, which has a number.
	shared  map[string]types.Type
	numbers map[types.Type]int
}

func newExporter(e *engine) *exporter { return &exporter{engine: e} }

// typing returns one of d's.
func (e *engine) typing(d *Definition, digits []int) types.Typing {
	in := e.instances.new()
	in.scheme, in.typ = d.scheme, d.scheme.ground
	if in.typ == nil {
		in = e.instantiate(d.scheme, digits, nil)
	}
	x := exporter{engine: e, known: e.exported}
	e.exported = nil
	typing := x.typing(d, in, true)
	if len(x.known) <= 64 {
		clear(x.known)
		e.exported = x.known
	}
	return typing
}

// typing returns the typing of an instance of d's scheme. Its weak variables are
// shown as they have been settled, or else are left in its context.
func (x *exporter) typing(d *Definition, in *instance, settled bool) types.Typing {
	var t types.Typing
	var context []int
	for i, b := range in.binders {
		switch {
		case b == nil || len(in.meets[i].fixed) == 0:
		case b.kind == weakVariable && settled:
			x.identify(in.meets[i].fixed[0].typ, b.live)
		default:
			context = append(context, i)
		}
	}
	slices.SortFunc(context, func(i, j int) int { return strings.Compare(in.binders[i].name, in.binders[j].name) })
	for _, i := range context {
		put(&t.Context, in.binders[i].name, x.intersection(in.meets[i].fixed))
	}
	t.Type = x.export(in.typ)
	if d.overloaded() {
		b := builder{engine: x.engine}
		for i, h := range in.scheme.rigid {
			b.define(variable{h.name, in.rigid[i]})
		}
		t.Type = x.export(b.build(d.stated))
	}
	return t
}

func (x *exporter) variable(n *node) types.Type {
	if x.rigid[n] != nil {
		return x.rigid[n]
	}
	if x.weak.binders[n] == nil {
		v := &types.Var{Name: typevar.Name(x.names)}
		x.names++
		if n.kind == rigidKind && x.rigid != nil {
			x.rigid[n] = v
		}
		if n.gradual && !n.row && x.gradual != nil {
			x.gradual[*v] = types.Dyn{}
		}
		return v
	}
	if w := x.weak; w.names[n] == nil {
		put[*node, types.Type](&w.names, n, &types.Var{Name: weakPrefix + strconv.Itoa(len(w.names)+1)})
	}
	return x.weak.names[n]
}

func (x *exporter) export(n *node) types.Type {
	n = x.find(n)
	if n.written != nil {
		return n.written
	}
	t := x.known[n]
	if t != nil {
		return t
	}
	x.Enter()
	x.Spend(nodeCost)
	switch n.kind {
	case varKind, rigidKind:
		t = x.variable(n)
	case meetKind:
		t = x.intersection(n.meet.members())
	case recordKind:
		t = x.exportRecord(x.flat(n))
	default:
		t = x.exportApplied(n)
	}
	x.Leave()
	put(&x.known, n, t)
	return t
}

func (x *exporter) exportApplied(n *node) types.Type {
	if n.head == x.arrow && x.shared == nil {
		return &types.Arrow{Domain: x.export(n.args[0]), Result: x.export(n.args[1])}
	}
	var args []types.Type
	for _, arg := range n.args {
		args = append(slices.Grow(args, len(n.args)-len(args)), x.export(arg))
	}
	return x.share(n.id, args, applied(n.head, args))
}

func (x *exporter) exportRecord(r *node) types.Type {
	var fields []types.Field
	for _, leaf := range x.leaves(r.args[0]) {
		fields = append(fields, types.Field{Label: leaf.name, Type: x.export(leaf.args[0])})
	}
	return writtenRecord(fields, x.export(r.args[1]))
}

func (x *exporter) intersection(members []member) types.Type {
	ts := make([]types.Type, len(members))
	for i, m := range members {
		ts[i] = x.export(m.typ)
	}
	return x.intersect(ts)
}

func (x *exporter) intersect(ts []types.Type) types.Type {
	if x.shared != nil {
		ts = distinct(ts)
	}
	if len(ts) == 1 {
		return ts[0]
	}
	return x.share(x.hole.id, ts, &types.Intersection{Members: ts})
}

// distinct keeps the first of each element, in place.
func distinct[T comparable](all []T) []T {
	if len(all) < 2 {
		return all
	}
	seen := make(map[T]bool, len(all))
	return slices.DeleteFunc(all, func(t T) bool {
		repeated := seen[t]
		seen[t] = true
		return repeated
	})
}

func (x *exporter) share(head int, args []types.Type, t types.Type) types.Type {
	if x.shared == nil {
		return t
	}
	key := string(x.appendKey(binary.AppendUvarint(nil, uint64(head)), args))
	if x.shared[key] == nil {
		x.shared[key] = t
	}
	return x.shared[key]
}

func (x *exporter) appendKey(key []byte, ts []types.Type) []byte {
	for _, t := range ts {
		if x.numbers[t] == 0 {
			x.numbers[t] = len(x.numbers) + 1
		}
		key = binary.AppendUvarint(key, uint64(x.numbers[t]))
	}
	return key
}

// Turning graphs into the types that callers see.

package infer

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/meettypes/meet/internal/typevar"
	"github.com/meettypes/meet/types"
)

// An exporter names variables in the order in which it meets them.
type exporter struct {
	*engine
	known map[*node]types.Type // holds only while the graph stays as it is
	names int
	// gradual holds the variables that are in G.
	gradual types.Substitution
	// If shared is not nil, equal types are exported as one value, which has a number.
	shared  map[string]types.Type
	numbers map[types.Type]int
}

func newExporter(e *engine) *exporter { return &exporter{engine: e, known: map[*node]types.Type{}} }

// typing returns the typing of an instance of d's scheme.
func (x *exporter) typing(d *Definition, in *instance) types.Typing {
	var t types.Typing
	var context []int
	for i, b := range in.binders {
		if b != nil && len(in.meets[i].fixed) > 0 {
			context = append(context, i)
		}
	}
	slices.SortFunc(context, func(i, j int) int { return strings.Compare(in.binders[i].name, in.binders[j].name) })
	for _, i := range context {
		if t.Context == nil {
			t.Context = map[string]types.Type{}
		}
		t.Context[in.binders[i].name] = x.intersection(in.meets[i].fixed)
	}
	if t.Type = x.export(in.typ); d.overloaded() {
		b := builder{engine: x.engine}
		for h, i := range in.scheme.rigid {
			b.define(h.name, in.rigid[i])
		}
		t.Type = x.export(b.build(d.signature))
	}
	return t
}

func (x *exporter) export(n *node) types.Type {
	n = x.find(n)
	t := x.known[n]
	if t != nil {
		return t
	}
	x.Enter()
	switch x.Spend(nodeCost); n.kind {
	case varKind, rigidKind:
		v := &types.Var{Name: typevar.Name(x.names)}
		if x.names, t = x.names+1, v; n.gradual && x.gradual != nil {
			x.gradual[*v] = types.Dyn{}
		}
	case meetKind:
		t = x.intersection(n.meet.members())
	default:
		var args []types.Type
		for _, arg := range n.args {
			args = append(args, x.export(arg))
		}
		t = x.share(n.id, args, written(n.head, args))
	}
	x.Leave()
	x.known[n] = t
	return t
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

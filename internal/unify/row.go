// Structural records, with scoped labels (Leijen, Extensible records with scoped
// labels, 2005). A Record node has two parts: its fields, and a tail that stands
// for the others. The tail is empty, a variable, or once that has been bound
// another Record, which flatten folds in.
//
// The fields are a Patricia tree over the labels' symbols, made of ordinary
// nodes. So taking k fields out of n makes about k log n nodes and shares the
// rest; levels keep copies and occurs checks out of the subtrees that do not
// concern them; and equal sets of labels give trees of one shape, which classes
// compare like any other types.
//
// A tree's key is its place in the in-order numbering of a complete binary tree:
// 2s+1 for the leaf of symbol s, and for a branch an even number, whose lowest
// set bit is its reach on either side. A leaf's parts are the field's type and,
// if it hides a field of the same label, that one's leaf.

package unify

import (
	"cmp"
	"math/bits"
	"slices"
)

// A Field is one field of a record.
type Field struct {
	Label string
	Type  Node
}

// Record returns the type of records that have the given fields, of which the
// first of a label hides the others. If row is not 0 it is a variable, never used
// as a type, that stands for further fields.
func (g *Graph) Record(fields []Field, row Node) Node { return g.record(g.tree(fields), row) }

func (g *Graph) tree(fields []Field) Node {
	switch len(fields) {
	case 0:
		return 0
	case 1:
		return g.leaf(2*g.Symbols.Of(fields[0].Label)+1, fields[0].Type, 0)
	}
	half := len(fields) / 2
	return g.union(g.tree(fields[:half]), g.tree(fields[half:]))
}

// Fields returns the fields of a record in order of label, and its row variable
// or 0.
func (g *Graph) Fields(record Node) (fields []Field, row Node) {
	tree, row := g.split(g.flatten(record))
	fields = g.appendFields(nil, tree)
	slices.SortStableFunc(fields, func(a, b Field) int { return cmp.Compare(a.Label, b.Label) })
	return fields, row
}

func (g *Graph) appendFields(fields []Field, tree Node) []Field {
	for ; tree != 0; tree = g.second(tree) {
		g.Spend(1)
		if key := g.key(tree); isLeaf(key) {
			fields = append(fields, Field{g.Symbols.names[key/2], g.first(tree)})
		} else {
			fields = g.appendFields(fields, g.first(tree))
		}
	}
	return fields
}

// Lacks returns a label that the record want has, and that the record have
// neither has nor can be given. It explains a Clash of two records.
func (g *Graph) Lacks(have, want Node) (label string, ok bool) {
	if g.Kind(have) != Record || g.Kind(want) != Record {
		return "", false
	}
	had, row := g.split(g.flatten(have))
	wanted, other := g.split(g.flatten(want))
	missing := g.appendFields(nil, g.minus(wanted, had))
	if len(missing) == 0 || g.extensible(row) && row != other {
		return "", false
	}
	return slices.MinFunc(missing, func(a, b Field) int { return cmp.Compare(a.Label, b.Label) }).Label, true
}

// unifyRecords gives each record's tail the fields that only the other has, and
// then unifies the fields that both have. The tails go first, because unifying
// the fields may bind them.
func (g *Graph) unifyRecords(a, b Node, observe Observer) bool {
	a, b = g.flatten(a), g.flatten(b)
	inA, tailA := g.split(a)
	inB, tailB := g.split(b)
	onlyA, onlyB := g.minus(inA, inB), g.minus(inB, inA)
	g.Enter()
	ok := g.unifyTails(tailA, onlyA, tailB, onlyB)
	if !ok {
		g.Clash = [2]Node{a, b}
	}
	ok = ok && g.common(inA, inB, func(p, q Node) bool { return p == q || g.Unify(p, q, observe) })
	g.Leave()
	if ok {
		g.Merge(a, b)
	}
	return ok
}

// unifyTails equates two rows that have no label in common.
func (g *Graph) unifyTails(tailA, onlyA, tailB, onlyB Node) bool {
	switch {
	case tailA == tailB:
		return onlyA == 0 && onlyB == 0
	case onlyA == 0 && g.extensible(tailA):
		return g.Bind(tailA, g.row(onlyB, tailB))
	case onlyB == 0 && g.extensible(tailB):
		return g.Bind(tailB, g.row(onlyA, tailA))
	case !g.extensible(tailA) || !g.extensible(tailB):
		return false
	}
	rest := g.Fresh(Var)
	return g.Bind(tailA, g.record(onlyB, rest)) && g.Bind(tailB, g.record(onlyA, rest))
}

func (g *Graph) extensible(tail Node) bool { return tail != 0 && g.cells[tail].kind <= Sequence }

// flatten returns a node equal to a record whose tail is empty or a variable.
func (g *Graph) flatten(record Node) Node {
	record = g.Find(record)
	outer, tail := g.split(record)
	if tail == 0 || g.cells[tail].kind != Record {
		return record
	}
	g.Enter()
	inner, tail := g.split(g.flatten(tail))
	g.Leave()
	flat := g.record(g.union(outer, inner), tail)
	g.cells[flat].origin = g.cells[record].origin
	g.Link(record, flat)
	return flat
}

// In the functions below, 0 is the empty tree and the empty tail. As the part of
// a record, either is a node of the kind fieldTree whose key is 0.

func (g *Graph) record(tree, tail Node) Node {
	g.Spend(nodeCost)
	return g.compound(Record, 0, []Node{g.orEmpty(tree), g.orEmpty(tail)})
}

// row returns what a row variable is bound to, to stand for a tree and a tail.
func (g *Graph) row(tree, tail Node) Node {
	if tree == 0 {
		return g.orEmpty(tail)
	}
	return g.record(tree, tail)
}

func (g *Graph) orEmpty(n Node) Node {
	if n == 0 {
		return g.compound(fieldTree, 0, nil)
	}
	return n
}

func (g *Graph) split(record Node) (tree, tail Node) {
	part := func(n Node) Node {
		if c := &g.cells[n]; c.kind == fieldTree && c.name == 0 {
			return 0
		}
		return n
	}
	return part(g.first(record)), part(g.second(record))
}

func (g *Graph) key(tree Node) Symbol { return g.cells[tree].name }

func (g *Graph) first(n Node) Node {
	g.force(n)
	return g.Find(g.Parts(n)[0])
}

func (g *Graph) second(n Node) Node {
	g.force(n)
	if parts := g.Parts(n); len(parts) > 1 {
		return g.Find(parts[1])
	}
	return 0
}

func isLeaf(key Symbol) bool { return key&1 == 1 }

// below reports whether the tree with the key inner belongs in the first or the
// second part of the one with the key outer.
func below(inner, outer Symbol) (first, second bool) {
	reach := outer & -outer
	return outer-reach < inner && inner < outer, outer < inner && inner < outer+reach
}

func (g *Graph) leaf(key Symbol, t, hidden Node) Node {
	g.Spend(nodeCost)
	if hidden == 0 {
		return g.compound(fieldTree, key, []Node{t})
	}
	return g.compound(fieldTree, key, []Node{t, hidden})
}

// branch returns the tree like old that has the given parts.
func (g *Graph) branch(old, first, second Node) Node {
	switch {
	case first == 0:
		return second
	case second == 0:
		return first
	case first == g.first(old) && second == g.second(old):
		return old
	}
	g.Spend(nodeCost)
	return g.compound(fieldTree, g.key(old), []Node{first, second})
}

// union returns the fields of both trees. Those of a hide those of b.
func (g *Graph) union(a, b Node) Node {
	if a == 0 || b == 0 {
		return max(a, b)
	}
	g.Enter()
	defer g.Leave()
	ka, kb := g.key(a), g.key(b)
	aFirst, aSecond := below(ka, kb)
	bFirst, bSecond := below(kb, ka)
	switch {
	case ka == kb && isLeaf(ka):
		return g.leaf(ka, g.first(a), g.union(g.second(a), b))
	case ka == kb:
		return g.branch(a, g.union(g.first(a), g.first(b)), g.union(g.second(a), g.second(b)))
	case aFirst:
		return g.branch(b, g.union(a, g.first(b)), g.second(b))
	case aSecond:
		return g.branch(b, g.first(b), g.union(a, g.second(b)))
	case bFirst:
		return g.branch(a, g.union(g.first(a), b), g.second(a))
	case bSecond:
		return g.branch(a, g.first(a), g.union(g.second(a), b))
	case ka > kb:
		a, b = b, a
	}
	g.Spend(nodeCost)
	reach := Symbol(1) << (bits.Len32(uint32(ka^kb)) - 1)
	return g.compound(fieldTree, ka&^(reach-1)|reach, []Node{a, b})
}

// minus returns the fields of a that have no counterpart in b.
func (g *Graph) minus(a, b Node) Node {
	for a != 0 && b != 0 && a != b {
		g.Spend(1)
		ka, kb := g.key(a), g.key(b)
		aFirst, aSecond := below(ka, kb)
		bFirst, bSecond := below(kb, ka)
		switch {
		case ka == kb && isLeaf(ka):
			a, b = g.second(a), g.second(b)
		case ka == kb:
			return g.branch(a, g.minus(g.first(a), g.first(b)), g.minus(g.second(a), g.second(b)))
		case aFirst:
			b = g.first(b)
		case aSecond:
			b = g.second(b)
		case bFirst:
			return g.branch(a, g.minus(g.first(a), b), g.second(a))
		case bSecond:
			return g.branch(a, g.first(a), g.minus(g.second(a), b))
		default:
			return a
		}
	}
	if a == b {
		return 0
	}
	return a
}

// common reports whether equal holds of the types of each field that both trees
// have. A subtree that they share is given to it whole.
func (g *Graph) common(a, b Node, equal func(p, q Node) bool) bool {
	for a != 0 && b != 0 {
		if a == b {
			return equal(a, b)
		}
		g.Spend(1)
		ka, kb := g.key(a), g.key(b)
		aFirst, aSecond := below(ka, kb)
		bFirst, bSecond := below(kb, ka)
		switch {
		case ka == kb:
			p, q := g.first(a), g.first(b)
			if isLeaf(ka) && !equal(p, q) || !isLeaf(ka) && !g.common(p, q, equal) {
				return false
			}
			a, b = g.second(a), g.second(b)
		case aFirst:
			b = g.first(b)
		case aSecond:
			b = g.second(b)
		case bFirst:
			a = g.first(a)
		case bSecond:
			a = g.second(a)
		default:
			return true
		}
	}
	return true
}

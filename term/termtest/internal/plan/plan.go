package plan

import (
	"iter"
	"math/rand/v2"
	"slices"

	"pgregory.net/rapid"
)

type cell struct {
	priority, form, detail uint32
}

// A Tape is a list of choices. Its first cell holds those that concern the
// whole tree, and each of the others is a node.
type Tape []cell

var (
	word  = rapid.Uint32()
	cells = rapid.Custom(func(t *rapid.T) cell {
		return cell{word.Draw(t, "priority"), word.Draw(t, "form"), word.Draw(t, "detail")}
	})
)

// Tapes generates tapes with about size nodes on average, and at most four
// times as many.
func Tapes(size int) *rapid.Generator[Tape] {
	return rapid.Custom(func(t *rapid.T) Tape {
		tape := Tape{cells.Draw(t, "header")}
		for {
			// The cell itself says whether it ends the tape, so that deleting
			// one never disturbs how the next is read.
			c := cells.Draw(t, "node")
			if tape = append(tape, c); c.hash()%uint64(size) == 0 || len(tape)/4 >= size {
				return tape
			}
		}
	})
}

// hash is uniform, though rapid favours small numbers. It is 0 for the cell to
// which all others shrink.
func (c cell) hash() uint64 {
	if c == (cell{}) {
		return 0
	}
	return rand.NewPCG(uint64(c.priority)<<32|uint64(c.form), uint64(c.detail)).Uint64()
}

// Smaller yields tapes that are shorter or simpler than t, boldest first.
func (t Tape) Smaller() iter.Seq[Tape] {
	return func(yield func(Tape) bool) {
		for width := len(t) - 2; width > 0; width -= 1 + width/4 {
			for i := 1; i+width <= len(t); i++ {
				if !yield(slices.Concat(t[:i], t[i+width:])) {
					return
				}
			}
		}
		for i, c := range t {
			for n := range uint32(3) {
				for _, lower := range []cell{{c.priority, min(n, c.form), c.detail}, {c.priority, c.form, min(n, c.detail)}} {
					if lower != c && !yield(slices.Concat(t[:i], Tape{lower}, t[i+1:])) {
						return
					}
				}
			}
		}
	}
}

// A Node makes the choices for one node of a tree. Once shrunk, it always makes
// the first choice, which should therefore be the simplest.
type Node struct {
	// Kids holds none, one or two subtrees.
	Kids   []*Node
	form   uint32
	source *rand.PCG // nil if every choice is 0
}

// Tree returns the choices for the whole tree, and its root.
func (t Tape) Tree() (header, root *Node) { return t[0].node(), t[1:].tree() }

func (c cell) node() *Node {
	n := &Node{form: c.form}
	if c.detail != 0 {
		n.source = rand.NewPCG(uint64(c.detail), uint64(c.form))
	}
	return n
}

func (t Tape) tree() *Node {
	root := 0
	for i, c := range t {
		if c.priority < t[root].priority {
			root = i
		}
	}
	n := t[root].node()
	for _, side := range []Tape{t[:root], t[root+1:]} {
		if len(side) > 0 {
			n.Kids = append(n.Kids, side.tree())
		}
	}
	return n
}

// Form returns the node's main choice, from 0 to choices-1. It is the same at
// each call, and the first few choices are the likeliest.
func (n *Node) Form(choices int) int { return int(n.form % uint32(choices)) }

// Pick returns the node's next lesser choice, from 0 to choices-1.
func (n *Node) Pick(choices int) int {
	if n.source == nil {
		return 0
	}
	return int(n.source.Uint64() % uint64(choices))
}

// OneIn is true about once in so many calls, and never for a shrunk node.
func (n *Node) OneIn(calls int) bool { return n.Pick(calls) == calls-1 }

// Among picks one of the choices.
func Among[T any](n *Node, choices ...T) T { return choices[n.Pick(len(choices))] }

// Leaf returns a new node without kids, whose choices follow from those of n.
func (n *Node) Leaf() *Node {
	return cell{form: uint32(n.Pick(1 << 30)), detail: uint32(n.Pick(1 << 30))}.node()
}

// Over returns a new node with one kid, whose choices follow from those of n.
func (n *Node) Over(kid *Node) *Node {
	parent := n.Leaf()
	parent.Kids = []*Node{kid}
	return parent
}

// Parts returns count subtrees. Where n has too few it splits the last, or else
// adds leaves.
func (n *Node) Parts(count int) []*Node {
	parts := slices.Clone(n.Kids)
	for len(parts) < count {
		if last := len(parts) - 1; last >= 0 && len(parts[last].Kids) == 2 {
			parts = append(parts[:last], parts[last].Kids...)
		} else {
			parts = append(parts, n.Leaf())
		}
	}
	return parts[:count]
}

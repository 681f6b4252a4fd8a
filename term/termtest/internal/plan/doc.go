// Package plan holds the random choices from which a term or type is built, in
// a form that shrinks well.
//
// Rapid shrinks by deleting and lowering draws. If a generator draws as it
// recurses, a deletion shifts the meaning of every later draw, and little
// survives. So the choices are drawn first, as a flat [Tape] with one cell for
// each node, and any tape stands for a tree: its root is the cell of least
// priority, and the cells on either side make its two subtrees. Deleting cells
// then prunes a subtree, or lifts one into its parent's place, and leaves the
// rest of the tree as it was.
package plan

// Package blame finds the places at fault in an ill-typed definition, for any engine.
//
// An engine stops where a unification happens to fail, which is often not where the
// mistake is. [Explain] asks instead which parts could be cut loose from their
// context to make the rest typable. It edits a copy of the definition (edit.go), and
// has the engine infer that (search.go). The parts that would do are ranked by a few
// reasons (rank.go), among them a plain slip that explains the types (hint.go). The
// best becomes the error, and stays cut while the next error is looked for. What is
// left in the end has a type, from which the good parts get theirs.
package blame

// Package abstract finds invariants over measures. It is part of the search, and
// nothing in it is trusted.
//
// It turns Horn clauses over the keys of data into clauses over numbers, which
// package horn can solve. The keys are sorted into classes by how they flow, which
// shows the measures that the goal depends on (class.go). Each unknown then knows
// a key by those measures and by their usual companions (view.go), and each clause
// gets the instances of their equations (system.go). Facts about a measure alone
// are found first, by solving the cases of an induction in the same way (lemma.go).
package abstract

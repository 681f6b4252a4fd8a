// Package infer finds the typings of Definition 5 without enumerating
// derivations.
//
// Variables stand for static types, so a constraint means the same before and
// after substitution, and can be solved as soon as it is generated (solve.go).
// One pass over the term does that (term.go, apply.go, pattern.go, let.go).
//
// A choice does not fork the pass. It leaves a slot where the chosen type will
// be, and a bag where an intersection will collect the chosen members. Whatever
// has to look inside either is put off as a goal (goal.go).
//
// At a boundary, where a typing is about to be copied or reported, the goals
// are split into groups that share nothing, and each group is ordered so that
// few of its unknowns are open at a time (plan.go). A depth-first search then
// runs each group, and drops a path that reaches a state it has seen before
// (search.go). The outcome is a scheme: a product of short lists of partial
// typings, which grow on demand (scheme.go).
//
// Records are tries of ordinary nodes (row.go). With state, what is no value is
// typed once, and may leave weak variables to later definitions (state.go).
//
// A derivation is made by inferring the definition again with a record of each
// sub-term, and following the choices that led to the typing (proof.go). The
// types for casts come from a program without choices (notes.go).
package infer

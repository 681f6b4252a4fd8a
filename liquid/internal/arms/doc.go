// Package arms infers the liquid intersection type of each top-level name.
//
// The paper tries every arm of Fresh, and walks the body again for each. Here
// the body is walked once, with an unknown in each slot of the type (trial.go).
// Domains are then built up from true, a qualifier at a time, and only by
// qualifiers that exclude a counterexample (search.go). Each domain gets the
// conjunction of the results that hold under it, and arms that others imply are
// dropped (simplify.go). Recursion is a greatest fixed point over that search
// (fixpoint.go). Without given qualifiers, they come from the body (mine.go).
// The paper's own algorithm is in paper.go.
//
// Whatever the search finds is derived again and checked by the kernel (infer.go).
package arms

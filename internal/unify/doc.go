// Package unify holds rank-2 types while they are being inferred.
//
// A [Graph] is a union-find structure over numbered nodes (graph.go), which
// first-order unification merges (unify.go), records too (row.go). A typing is copied by freezing it
// into a [Template] (template.go, lazy.go), after its redundant members have been
// dropped (simplify.go); levels say what is copied (level.go). Nodes never reach a user: convert.go turns them into
// the immutable values of package types, and back.
//
// Every operation draws on the graph's budget, and may abort through it.
package unify

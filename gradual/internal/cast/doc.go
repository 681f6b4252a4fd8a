// Package cast inserts casts into a typed program, and runs them.
//
// With intersections a sub-term can have several types, each wanting its own
// casts, yet it must run once. So each sub-term gets one run-time type, the join
// of all that it has: their common structure, with dyn where they differ and in
// place of variables (table.go). That leaves a simply typed gradual program,
// into which casts go wherever two run-time types meet and differ (insert.go).
// A check that the join loses is made later, where the name that holds the value
// is used at one of its types.
package cast

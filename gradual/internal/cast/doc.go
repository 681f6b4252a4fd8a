// Package cast inserts casts into a typed program, and runs them.
//
// With intersections a sub-term can have several types, each wanting its own
// casts, yet it must run once. So each sub-term gets one run-time type, which is no
// more precise than any that it has: dyn stands where they may differ, and in
// place of variables (table.go). That leaves a simply typed gradual program,
// into which casts go wherever two run-time types meet and differ (insert.go).
// A check that this loses is made later, where the value is used at one type.
//
// A cast checks data at once, wraps a function, and puts a view before mutable
// state (convert.go). A member of an intersection is chosen by the values that it
// meets (choose.go).
package cast

// Package monitor runs a program with its refinements checked, so that a broken
// one is a failure that the evaluator can show.
//
// The program is rewritten to pass each value that has a signature or an
// annotation through a primitive (rewrite.go). That primitive tests data at once
// (value.go), by running the predicates (predicate.go), and wraps a function to
// test its arguments and results when it is called (function.go).
//
// Each value has a giver. If the program gave the value that breaks a refinement,
// the program has failed. If the outside did, as an argument of the entry or the
// result of an external, the run is rejected and shows nothing. What cannot be
// tested, such as an uninterpreted function, is never held against the program,
// and is never accepted from the outside.
package monitor

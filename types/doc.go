// Package types is the one type language of all the engines.
//
// A [Type] is a variable, a constructor applied to arguments, an arrow, an
// intersection, a record, a refinement, a result with its exceptions, or dyn.
// Build one with [Int], [List], [Func], [Intersect] and their kin, or parse one
// with package term/syntax. A [Typing] pairs a type with what a term needs of its
// free names. A [Notation] prints types in a host's own syntax.
//
// Intersections are sets, so compare types with [Equal], never with ==. To
// compare typings up to the names of their variables use [Equivalent], and to
// ask whether one follows from another use [Instance].
//
// Types are immutable and may share parts. Except for printing, the functions
// here visit a shared part once and use no stack for depth. None panics on a
// nil part.
package types

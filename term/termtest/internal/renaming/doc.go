// Package renaming decides whether two typings differ only in the names of
// their variables and parameters, and in the order and repetition of members.
//
// Since members have no order, that is graph isomorphism. Each variable has a
// colour, which is refined by the colours around its occurrences until nothing
// changes. Where several still share a colour, one is paired with each candidate
// in turn, and refinement goes on. On typings that occur, the first pairing holds.
package renaming

// Package deduce has the means of building a typing derivation: types with
// unknowns, unification that can be undone, and schemes that carry what a term
// needs of its context.
//
// It is written to be plainly right on small terms, not to be fast, and shares
// no code with the engines that it is used to judge.
package deduce

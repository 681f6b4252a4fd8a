// Package observe tests refinement types on small values, with the evaluator
// and no solver. It reports only what it has seen go wrong, so it never raises a
// false alarm; where it cannot evaluate a predicate, it lets the type pass.
package observe

// Package reference infers the principal typing of a small term by the plainest
// means, so that the laws have something to compare with.
//
// Implementations of one system differ in what they generalise, so there are two
// readings. The strict one types only what all must type, and the generous one
// all that any may. A right answer lies between the two.
package reference

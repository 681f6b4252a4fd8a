// Package sat is the boolean half of the solver: conflict-driven clause learning
// over a circuit of shared gates, with a theory that watches some variables.
//
// It differs from a plain SAT solver in two ways. It assigns only as many
// variables as it takes to justify the assertions, so the theory never hears of
// atoms in branches that were not taken. And everything it holds belongs to a
// scope, and is deleted when the scope closes.
package sat

// Package builtin is the default SMT solver, in pure Go. It is made for many
// small queries that share assumptions: it starts in about a microsecond, and
// closing a scope deletes all that the scope added.
//
// It is a CDCL(T) solver with exact arithmetic. For booleans, linear integer
// arithmetic, division by constants and uninterpreted functions it says Unknown
// only when a query passes [Config.MaxWork]. Products of variables, and division
// by them, are undecidable: it refines them with linear lemmas for a bounded
// number of rounds. Answers and models depend only on the calls made, never on
// timing, unless a context ends.
package builtin

// Package measure lets formulas speak of data, and of the program's own functions
// over it, without quantifiers. Like the checker, it is trusted.
//
// Every value has a key, which is an integer. Data is built from the keys of its
// fields by an uninterpreted function for each constructor (key.go). A measure is
// a top-level function that is pure, total and structurally recursive. Its code is
// translated into one equation (translate.go, call.go), once it has been seen to
// be all three. A solver is then given only ground instances of the equations, at
// the values that are built or matched (instance.go), and of the facts that have
// been proved of a measure by induction (induction.go).
package measure

// Package generate turns a program into Horn clauses, and into the steps of a
// derivation that the checker accepts if the clauses have a solution.
//
// It has no typing rule. It is a guide for those of package kernel, which evaluate
// the program symbolically, and it makes up the choices that they ask for. A
// function that is not recursive gets an arm for each call, by running its body on
// that call's arguments, which eliminates its unknowns exactly. A recursive
// function gets an arm for each call from outside, whose refinements are unknowns
// (recursion.go); so does each instance of a type variable (template.go). What must
// hold becomes a [Query]. A mistake here can lose a proof but not forge one.
//
// Some choices are made optimistically and then corrected, by walking again: a
// parameter is assumed never to change, a function to do no work before its last
// argument, a cell to have no unknown alias, a loop to write and raise nothing
// (all are noted in [Lessons]), and an arm to apply (see [Context]).
package generate

// Package generate turns a program into Horn clauses, and into the steps of a
// derivation that the kernel accepts if the clauses have a solution.
//
// It evaluates the program symbolically. A function that is not recursive gets
// an arm for each call, by running its body on that call's arguments, which
// eliminates its unknowns exactly. A recursive function gets an arm for each
// call from outside, whose refinements are unknowns (recursion.go); so does each
// instance of a type variable (template.go). What must hold becomes a [Query].
//
// The walk meets choices in the order in which the kernel will ask for them.
// The two share no code, so a mistake here can lose a proof but not forge one.
// Which code is reachable depends on values alone, never on a refinement, so
// the order of the steps is the same whatever the solution.
//
// Some choices are made optimistically and then corrected, by walking again: a
// parameter is assumed never to change, a function to do no work before its last
// argument (both are noted in [Lessons]), and an arm to apply (see [Context]).
package generate

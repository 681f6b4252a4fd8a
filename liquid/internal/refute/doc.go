// Package refute looks for an input on which a program fails.
//
// An input chooses an entry, and gives a value to each of its arguments, to each
// read and to each call of an external. It is a table of integers (input.go), from
// which values of every type are built (build.go), so one search serves them all.
// The program runs under a monitor, which turns away the inputs that its
// refinements do not admit, and fails where it breaks one. Five strategies take
// turns, sharing what they find:
//
//   - Enumeration tries every small input (enumerate.go).
//   - Sampling tries larger ones, and values near the program's constants
//     (sample.go).
//   - Symbolic execution follows one run, and asks the solver for an input that
//     leaves its path at one branch (trace.go, text.go, paths.go, solve.go). It
//     finds the exact values that no sample would hit. A precondition is code like
//     any other, so it also finds the sorted lists and balanced trees.
//   - Bisection moves one value until a comparison changes sign, and closes in
//     on the change (bisect.go). It sees through the loops and products that
//     hide a value from the solver.
//   - Every run is cut off after some steps. Patience runs those again, for
//     longer each time (patience.go).
//
// None of this is trusted. A failing input is made small (shrink.go), and then
// replayed (replay.go); only that run's failure is reported.
package refute

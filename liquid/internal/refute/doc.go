// Package refute looks for an input on which a program fails.
//
// An input gives a value to each of main's arguments and to each call of
// read_int and Random. It is a table of integers (input.go), so one search
// serves arguments of every type. The program runs in a harness that turns away
// the arguments which main's signature and annotations do not admit
// (harness.go, admit.go). Four strategies take turns, sharing what they find:
//
//   - Sampling tries small values, and values near the program's constants
//     (sample.go).
//   - Symbolic execution follows one run, and asks the solver for an input that
//     leaves its path at one branch (trace.go, paths.go, solve.go). It finds the
//     exact values that no sample would hit.
//   - Bisection moves one value until a comparison changes sign, and closes in
//     on the change (bisect.go). It sees through the loops and products that
//     hide a value from the solver.
//   - Every run is cut off after some steps. Patience runs those again, for
//     longer each time (patience.go).
//
// None of this is trusted. A failing input is made small, and then replayed on
// the untouched program (replay.go); only that run's failure is reported.
package refute

// Package smtlib runs any SMT-LIB 2.6 solver as a child process, which lives as
// long as the [smt.Solver] does.
//
// [Z3] and [CVC5] return the configurations of those solvers, and the method
// [Config.Start] is an [smt.Factory]. A solver that is missing, dies, hangs or
// prints nonsense gives an error that names it, and its process is killed and
// waited for. So is one whose context ends; the next Check starts it again.
// On Unix the solver ends when this process does, even if that is killed.
//
// Names are escaped, so that none can be read as a command or a theory's symbol.
// Every model is evaluated against the assertions before it is returned.
package smtlib

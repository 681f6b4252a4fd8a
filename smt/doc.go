// Package smt is the logic under refinement types: quantifier-free formulas
// over booleans, unbounded integers and uninterpreted functions, and one small
// interface to the solvers that decide them.
//
// Build a [Term] with [Var], [Int], [Add], [Le], [And] and the like. Give it to
// a [Solver], which keeps a stack of assertions and says whether they can hold
// together; if they can, its [Model] shows how. To prove a formula, assert its
// negation and expect [Unsat].
//
// A [Factory] starts solvers. Package builtin is the default one, in pure Go;
// smtlib runs any SMT-LIB 2 solver as a child process; z3 links Z3; and
// [Portfolio] combines several. Package smttest checks a solver of your own.
package smt

// Gocheck proves that Go functions cannot panic, or gives an input on which they do.
//
// Usage:
//
//	go run ./examples/gocheck [-timeout 10s] FILE...
//
// The files make up one package, and each function is checked on all arguments.
// It is an example of a compiler that embeds the liquid engine: it builds terms
// with its own positions, and uses neither meet's parser nor its internals.
//
// It handles int, bool and slices of these or of slices; constants; arithmetic
// and comparisons; len, make, min, max and panic; assignments, if, switch, for,
// range, break, continue and return; and calls of the package's functions.
// Anything else is refused by name, with the functions that depend on it.
//
// Integers are treated as unbounded, so overflow is not seen, and neither is
// running out of memory or stack.
//
// The exit status is 0 if every function is safe, 1 if one can panic, 2 if the
// files do not compile, and 3 if a function is refused or undecided.
package main

// Package core explains each form of the language once, for all the engines.
//
// [Lower] turns a program into a tree of few forms (tree.go). Whatever binds no
// name is an [Operation], whose meaning is a row of a table (op.go): a scheme,
// and how the operands run. A loop is a let rec (loop.go). On the way one
// resolver gives each name its [Binder], and each type, constructor, label and
// exception an identity, through modules and open (scope.go, outside.go,
// data.go). Every node keeps the surface node that it explains, so that errors
// and derivations can speak of what the user wrote.
//
// A whole program is lowered at once, or as a [Stream] of declarations (arena.go).
// A [Session] lowers those of one that is being edited (session.go).
//
// What cannot be resolved is recorded in its declaration's Errs, and lowered to
// something that has every type, so that the rest can still be examined.
package core

// Package term is the language that every engine reads: a subset of OCaml, as a
// tree of plain structs.
//
// A [Term] is an expression, a [Pattern] takes a value apart, and a [Program] is
// a list of declarations. Package syntax parses them from text. A host compiler
// builds them itself, with struct literals or the shorthands of [At], gives each
// node a [Span] in its own files, and declares its own types and primitives in
// an [Env].
//
// [Validate] checks that a tree is well formed and within the [Limits]. Every
// engine does so first, so no tree can make one panic. [Inspect], [FreeNames]
// and [BoundNames] walk a tree, [Rewrite] copies it with changes, [Format] prints it,
// and [Abbreviate] shortens it
// for a message.
//
// Whatever goes wrong in this module is reported as an [*Error], with a kind and
// a span, or as an [ErrorList] of them.
package term

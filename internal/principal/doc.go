// Package principal is what the rank2 and setunify engines have in common: the
// part of the language that their papers leave out.
//
// A [Walker] finds the principal typing of a term from those of its parts
// (walk.go), and gathers the context as it goes (context.go). How a function
// is applied, and how and when constraints are solved, it leaves to an engine's
// [Rules]. Around that core are let and recursion (let.go), patterns
// (pattern.go), annotations (annotation.go, pick.go), whole programs
// (program.go), linking (link.go) and error messages (explain.go).
//
// Inference keeps nothing about sub-terms. To give their types, or a derivation,
// a definition is inferred again with a record of each step (record.go).
package principal

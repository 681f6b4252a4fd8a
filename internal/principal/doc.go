// Package principal is what the rank2 and setunify engines have in common: the
// part of the language that their papers leave out.
//
// A [Walker] finds the principal typing of a term from those of its parts
// (walk.go), and gathers the context as it goes (context.go). How a function
// is applied, and how and when constraints are solved, it leaves to an engine's
// [Rules]. Around that are operations (operation.go), let and recursion (let.go),
// patterns (pattern.go), annotations and signatures (annotation.go, signature.go),
// overloading (pick.go, overload.go), the value restriction (weak.go) and error
// messages (explain.go). A walker infers a term (term.go), a program (program.go,
// define.go) or a workspace (workspace.go), or links units (link.go, unit.go).
//
// Inference keeps nothing about sub-terms. To give their types, or a derivation,
// a definition is inferred again with a record of each step (replay.go, record.go).
package principal

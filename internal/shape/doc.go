// Package shape infers the Damas-Milner types of a program, which the liquid
// paper calls shapes, under OCaml's relaxed value restriction.
//
// [Schemes] gives the type of each top-level name. [Check] also keeps the type
// of every term and pattern, and what was generalised and instantiated where,
// which is the skeleton that the liquid engine refines.
//
// Annotations and signatures count only for their shapes: refinements are
// erased, and an intersection stands for the one shape of all its members
// (erase.go). For the liquid engine, a predicate also settles the shapes that the
// code leaves open (predicate.go).
//
// The whole program's types are one [unify.Graph], in which levels say what a let
// generalises (let.go). Terms and patterns are checked against the type that
// their context expects (term.go, pattern.go), in OCaml's order. A definition
// that fails is undone, and package blame says where its errors are (program.go).
// [Config.Stream] does without the whole core (stream.go), and
// [Workspace] infers a program that is being edited (workspace.go).
package shape

// Package shape infers the Damas-Milner types of a program, which the liquid
// paper calls shapes, under OCaml's relaxed value restriction.
//
// [Schemes] gives the type of each top-level name. [Infer] also keeps the type
// of every term and pattern, and what was generalised and instantiated where,
// which is the skeleton that the liquid engine refines.
//
// Annotations and signatures count only for their shapes: refinements are
// erased, and an intersection stands for the one shape of all its members.
//
// Types under inference are a graph (graph.go) that unification merges
// (unify.go) and levels generalise (scheme.go). Terms and patterns are checked
// against the type that their context expects (term.go, pattern.go), so an
// error lands where OCaml puts it. A definition that fails is undone, and run
// again to find the first unification at fault (blame.go).
package shape

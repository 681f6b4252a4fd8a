// Package setunify infers principal rank-2 typings by set unification, after
// Ângelo and Florido's "Type Inference for Rank-2 Intersection Types using Set
// Unification".
//
// An argument is inferred once and duplicated, and the set of its copies is
// equated with the function's domain. [Config.Infer] gives a typing equivalent to
// that of package rank2, in which the domain of a function that ignores its
// parameter is a sequence variable.
//
// The paper's two phases are [Config.Generate] and [Config.Solve]. The second,
// like [Config.Unify], is a set unifier that is of use by itself.
//
// The engine takes the whole language but for dyn, and ignores refinements. Mutable
// state, that of a host's primitives too, needs the value restriction, which
// [term.Env.State] turns on.
package setunify

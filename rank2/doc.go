// Package rank2 infers principal typings in the rank-2 intersection type system,
// by Trevor Jim's algorithm.
//
// A parameter may be used at several types, so fun f -> (f 1, f true) has the
// type (int -> 'a) /\ (bool -> 'b) -> 'a * 'b. A term may have free names, and its
// typing then says what it needs of them. Every typing of a term is an instance
// of the one that [Config.Infer] returns, in the sense of [types.Instance].
//
// Since a typing needs no knowledge of the names that a file uses, files can be
// inferred apart with [Config.Compile], stored with [Module.Save], and put
// together later with [Config.Load] and [Config.Link].
//
// A [Result] gives the type of any sub-term, and a derivation, which
// [Config.Check] verifies without trusting inference.
//
// [Config.Workspace] takes definitions one at a time, and has answers about those
// that are ill typed.
//
// The engine takes the whole language but for dyn, and ignores refinements. Mutable
// state, that of a host's primitives too, needs the value restriction, which
// [term.Env.State] turns on. Package setunify gives the same typings.
package rank2

// Package liquid infers liquid intersection types, and verifies programs with them.
//
// A liquid type refines an ML type with predicates, and an intersection gives a
// function an arm for each way in which it can be used:
//
//	neg : (x:{v:int | v >= 0} -> {v:int | v <= 0}) /\ (x:{v:int | v <= 0} -> {v:int | v >= 0})
//
// [Config.Infer] and [Config.InferProgram] find such types. The predicates are
// built from qualifiers, which the caller may give or leave to the engine.
//
// [Config.Verify] asks whether a program can fail. It answers [Safe] with a
// proof, [Unsafe] with an input on which the evaluator has seen it fail, or
// [Unknown] with the obligation that it could not prove.
//
// The search for a type or a proof is not trusted. What it finds is a derivation
// in the declarative rules, and is reported only after a small checker, which
// shares no inference code with it, has accepted that.
//
// The engine follows Pereira, Alves and Florido, Liquid Intersection Types.
package liquid

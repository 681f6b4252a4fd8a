// Package gradual infers rank-2 gradual intersection types, after Ângelo and
// Florido's "Type Inference for Rank 2 Gradual Intersection Types".
//
// An annotation may hold dyn, and may be an intersection. Each use of a name
// annotated int /\ dyn takes one of the two, so a term can have several typings.
// [Config.Infer] yields each once, the most static first, without going through
// the derivations, of which there may be exponentially many.
//
// What the types could not settle is checked when the program runs.
// [Result.Elaborate] and [Config.ElaborateProgram] make those checks explicit as
// casts, for a host to translate or for [Elaboration.Run] to run. [Config.Types]
// lets them check a host's own values.
//
// [Config.Workspace] infers a program that is being edited.
//
// The paper's own phases are here too: [Config.Generate] and [Config.Solve], the
// relations [Subtype], [ConsistentSubtype] and [Match], and [Config.Check] for
// the rules of Figure 1. docs/gradual.md has the rules for the rest of the
// language, and the departures from the paper.
//
// Everything is safe to use from many goroutines.
package gradual

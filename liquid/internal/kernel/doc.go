// Package kernel has the declarative rules for liquid intersection types: Figure 3
// of the liquid paper, extended to the language. It is all that has to be trusted
// for a type or a verdict to be right, beside the core, the representation of
// types and the SMT solver. docs/checker.md says why each rule is sound.
//
// [Rules] walks a program and gives each term its most exact type, a symbolic
// value. That is A-normal form without the temporaries: each operand is named by
// its formula. The walk searches for nothing. Where the rules leave a choice, it
// asks a [Guide]. That of a [Checker] takes the next step of a derivation, and
// proves each obligation. That of package generate makes a step up, with unknowns
// in it, and collects the obligations as clauses; nothing rests on it.
//
// Which code the walk reaches depends on values alone, never on a refinement, so
// the steps come in the same order whatever the unknowns turn out to be.
//
// A lambda's singleton type stands for the intersection of all its arms. An arm
// is derived when something needs it: by Fun and Intersect where the lambda
// meets a function type, or by Unfold, for one call alone.
package kernel

// Package declarative checks derivations in the rank-2 type system: the set
// paper's Figure 1, extended to the whole language. It infers nothing. With the
// engines it shares packages types and term, and the core, which tells both what
// names mean, what an operation's scheme is and which terms are values.
//
// A judgement G |- e : T has a context G that holds exactly the simple types at
// which e uses its parameters and free names. A parameter that hides another,
// or one of the free names, is written x#2, x#3 and so on. Unless its rule says
// otherwise, the context of a conclusion is the join of those of its premises.
// Each rule is stated where it is checked: those of the root in check.go, those
// that bind names in binders.go and let.go, and the rest in terms.go.
package declarative

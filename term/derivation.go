package term

import "github.com/meettypes/meet/types"

// A Derivation is a tree of typing rules: by Rule, the Premises show that Term
// has Typing. Rules have the names that the engine's paper gives them.
type Derivation struct {
	Rule     string
	Term     Term
	Typing   types.Typing
	Premises []*Derivation
	// Program is set only at the root, and only if Term depends on declared types,
	// modules or mutable state. Term is then one of its bare expressions.
	Program *Program
}

// A Step is one line of an engine's trace: a constraint, with the rule that
// generated it or that the solver applied to it.
type Step struct {
	Rule       string
	Span       Span
	Constraint string
	Outcome    string // what solving it gave; empty when it is only generated
}

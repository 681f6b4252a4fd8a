package refine

import "slices"

// A Rule names a choice that a derivation makes. Where the term alone decides
// the rule, as it does for Const, Var-B and most others, no step is recorded.
type Rule uint8

// The choices.
const (
	// RuleName names the variable that the context is extended with.
	RuleName Rule = iota
	// RuleLet gives Schemes for the names that a let binds. Where one is nil,
	// the name has its value's singleton type.
	RuleLet
	// RuleInst gives Types for the variables of a scheme, or the one type that a
	// new cell or array has at all times. At an annotation, Names are type
	// variables to be generalised.
	RuleInst
	// RuleInstUnfold is RuleInst intersected with RuleUnfold.
	RuleInstUnfold
	// RuleUnfold derives an arm for this call alone, from the function's body.
	RuleUnfold
	// RuleFix gives the Arms of a recursive group, for one call from outside it,
	// and the Names of the locations that its functions may write.
	RuleFix
	// RuleElim picks the arms, by Indices, that an application uses.
	RuleElim
	// RuleForget drops what a top-level definition established, except where
	// one of its names is used. RuleKeep does not.
	RuleForget
	RuleKeep
	// RuleTrack gives a Name to the location of a new cell or array.
	RuleTrack
	// RuleOrders follows each order of some operands, and RuleIndependent shows
	// that the order does not matter.
	RuleOrders
	RuleIndependent
	// RuleApart sets [Arm.Apart] in a type that a value is shown to have.
	// RuleDistribute does not.
	RuleApart
	RuleDistribute
	// RulePolymorphic lets the recursive calls of a let instantiate its schemes.
	// RuleMonomorphic does not.
	RulePolymorphic
	RuleMonomorphic
	// RuleMeasure knows the result of a call as that of a measure, and by nothing else.
	// RuleEquate does so as well as deriving the call, and RuleOpaque does not at all.
	RuleMeasure
	RuleEquate
	RuleOpaque
)

// A Step is one choice. A derivation is its steps, in the order in which a walk
// of the program meets them.
type Step struct {
	Rule    Rule
	Name    string
	Names   []string
	Types   []Type
	Schemes []*Scheme
	Arms    []RecursiveArm
	Indices []int
}

// A RecursiveArm is an arm of one member of a recursive group. Its parameters
// may be [Static]. What the written locations hold follows the arguments in its
// parameters, and the result or the exception's fields in each of its outcomes,
// which are all tuples.
type RecursiveArm struct {
	Member int
	Arm
}

// A Static is a parameter with a singleton type: every call passes the value
// that the call from outside the group passed at this index.
type Static struct {
	Code
	Index int
}

// Step maps the types in s.
func (f Mapper) Step(s Step) Step {
	s.Types = each(s.Types, f.Type)
	s.Arms = each(s.Arms, func(a RecursiveArm) RecursiveArm { return RecursiveArm{a.Member, f.Arm(a.Arm)} })
	if slices.ContainsFunc(s.Schemes, func(s *Scheme) bool { return s != nil }) {
		s.Schemes = each(s.Schemes, func(s *Scheme) *Scheme {
			if s == nil {
				return nil
			}
			return &Scheme{s.Vars, f.Type(s.Type)}
		})
	}
	return s
}

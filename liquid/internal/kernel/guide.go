package kernel

// What the rules ask of a guide, and what they tell it. The sites, duties and
// shapes here serve messages and the search; no rule depends on them.

import (
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/measure"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A Guide makes the choices that the rules leave open. The walk is a derivation if
// the guide's names are fresh, its types are well formed, its obligations are
// valid, and it hears no objection.
type Guide interface {
	// Oblige requires goal to follow from the facts, and returns a part of it to assume.
	Oblige(goal *smt.Term, why *Duty) *smt.Term
	// Object says that an earlier choice was not allowed.
	Object(o Objection)
	// Reject returns the error for a walk that cannot go on.
	Reject(why string) *term.Error

	// Variable names a new variable or type variable of the context.
	Variable(hint string, kind Measure) string
	// Decide reports whether the first of two rules is to be used.
	Decide(at Site, first, second refine.Rule) bool
	// Let gives schemes to the names of a let, whose values are in scope.
	Let(names []Name, in Frame, top bool) Claim
	// Use returns the step for a name that has a scheme. The values near are those
	// that its instances are likely to be about.
	Use(at Site, f *Generic, near ...refine.Value) refine.Step
	// Instances returns the step for a written type that a value is to have.
	Instances(at Site, s *refine.Scheme, v refine.Value) refine.Step
	// Allocate returns the step for a new array, or for the cell of a record's field.
	Allocate(at Site, field int, near ...refine.Value) refine.Step
	// Adopt returns the step for the one array among an entry's arguments.
	Adopt(at Site, element types.Type) refine.Step
	// Eliminate picks among the arms of a function, which have the arguments for parameters.
	Eliminate(at Site, arms []refine.Arm, args []refine.Value) []Use
	// Recur returns the hypothesis for a call from outside a recursive group, or nil
	// to unfold it. It may take facts away while the arms are derived, and add arms
	// in Arm, until done is called.
	Recur(at Site, f *Recursive) (under *Hypothesis, done func())
	// Measure returns RuleMeasure, RuleEquate or RuleOpaque for a call of a measure.
	Measure(function *measure.Function) refine.Rule
	// Arm returns the index of the arm for a call of a member of a group.
	Arm(at Site, f *Recursive, under *Hypothesis) int

	// Specialize returns v with other shapes for its code: those at which a name
	// is used, or if c is not nil, those of its schemes.
	Specialize(at Site, v refine.Value, c *Claim) refine.Value
	// Descend says that the walk goes into a call or an arm, until leave is called.
	Descend(why *Duty, role Role, label int) (leave func())
}

// A Use is an arm that a call uses. Where Guard holds, Rest must hold too, and
// together they are the arm's precondition.
type Use struct {
	Index       int
	Guard, Rest *smt.Term
}

// An Objection is a premise that no formula states, and that does not hold.
type Objection struct {
	Fault Fault
	*Duty
	Location  *refine.Location // for Escapes and Unlisted
	Function  *Recursive       // for Varies
	Arm       refine.Arm       // for WorksEarly
	Arguments int              // the index of the one that Varies, or how many start work
}

// A Fault is a kind of objection.
type Fault string

// The faults.
const (
	Escapes    Fault = "a tracked location has an alias that is not known"
	Unlisted   Fault = "a recursive function writes a location that its arms do not list"
	Varies     Fault = "a static argument changes"
	WorksEarly Fault = "a partial application may do work"
	Interferes Fault = "the order of the operands matters"
	TwoTypes   Fault = "two arms may give one allocation two types"
)

// A Role is how the walk goes on at a node.
type Role uint8

// The roles.
const (
	Calling  Role = iota // into the body of the function that the node applies
	Deriving             // into the derivation of an arm
	Using                // to what an arm asks of its arguments
)

// A Measure is what a variable says of a value.
type Measure uint8

// The measures.
const (
	Itself Measure = iota
	Length
	Key
)

// A Frame is what code is run in.
type Frame struct {
	Scope    *refine.Scope
	Instance *refine.Instance
	// Library is set in the library's code, and Caller is then the program's call of it.
	Library bool
	Caller  *Site
}

func (f Frame) with(scope *refine.Scope) Frame {
	f.Scope = scope
	return f
}

// calledFrom returns the frame of a function for its call at a site.
func (f Frame) calledFrom(at Site) Frame {
	switch {
	case !f.Library:
	case at.Library:
		f.Caller = at.Caller
	default:
		caller := at
		f.Caller = &caller
	}
	return f
}

// At returns the site of a term or pattern of the core.
func (f Frame) At(n term.Node) Site {
	switch n := n.(type) {
	case core.Term:
		return Site{n.Base().Source, n, f}
	case core.Pattern:
		return Site{n.Base().Source, n, f}
	}
	return Site{n, n, f}
}

// A Site is a term or pattern as the user wrote it and in the core, with the values
// of the names around it.
type Site struct {
	Node, Core term.Node
	Frame
}

// Lookup returns the value that a name has at the site, or nil.
func (s Site) Lookup(name string) refine.Value { return s.Scope.Named(name) }

// Duty returns an obligation of the given kind at the site.
func (s Site) Duty(kind Kind) *Duty { return &Duty{Kind: kind, Site: s} }

// A Duty says where an obligation comes from.
type Duty struct {
	Kind Kind
	Site
	// Written is the annotation or signature to be met.
	Written types.Type
	// Exception is what is raised otherwise, if that is known.
	Exception *refine.Constructor
}

// A Kind is a kind of obligation.
type Kind uint8

// The kinds.
const (
	Assertion    Kind = iota
	Divisor           // is not zero
	Index             // is in range
	Size              // of an array or string is not negative
	Bound             // of Random.int is positive
	NonEmpty          // the list has a head
	Unreachable       // nothing is raised here
	Exhaustive        // some pattern fits
	Comparable        // no function is compared
	Precondition      // some arm of the function admits the argument
	Element           // a value has the type of its container's elements
	Annotation
	Signature
	Inferred // a value has the type that was inferred for it
	SomeArm  // a local function has an arm
	Returns  // the function that is called raises nothing
)

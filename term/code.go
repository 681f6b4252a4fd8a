package term

// A Code names a mistake. It is the same in every engine, and in every release.
type Code string

// The codes of errors. All fill [Error.Node], and the other fields named here.
const (
	Mismatch     Code = "mismatch"      // two types differ: Actual, Expected and their parts
	CyclicType   Code = "cyclic-type"   // a type would contain itself: as for Mismatch
	NotAFunction Code = "not-function"  // what is applied is no function: Actual
	MissingField Code = "missing-field" // a record lacks a field: Name, and as for Mismatch if it is structural
	RankTooHigh  Code = "rank"          // a type of rank 2 stands where only a simple one can: Actual
	NoMember     Code = "no-member"     // no member of the intersection Actual fits Expected
	Unproved     Code = "unproved"      // a refinement may not hold: Obligation, Counterexample

	UnboundName        Code = "unbound-name"        // Name, Suggestion
	UnboundConstructor Code = "unbound-constructor" // Name, Suggestion
	UnboundField       Code = "unbound-field"       // a declared record has no such field: Name, Suggestion
	UnboundType        Code = "unbound-type"        // a type, or a type variable of a declaration: Name, Suggestion
	UnboundModule      Code = "unbound-module"      // Name, Suggestion
	WrongArity         Code = "arity"               // a constructor, type or call has too few or too many arguments: Name
	ImmutableField     Code = "immutable-field"     // a field that is not mutable is assigned: Name
	NeedsState         Code = "needs-state"         // mutable state is used while [Env.State] is Stateless
	NotInLibrary       Code = "not-in-library"      // the [Library] lacks a name that programs may expect: Name
)

// BrokenRefinement is the code of a failure in which a value is not of the refined
// type Expected, or fits no arm. It fills Name if the type is a definition's, and not Node.
const BrokenRefinement Code = "broken-refinement"

// The codes of warnings.
const (
	MissingCase       Code = "missing-case"       // no case fits some value, of which Name is an example
	UnusedCase        Code = "unused-case"        // the cases before this one leave it nothing
	AmbiguousOverload Code = "ambiguous-overload" // several members of an overloaded name fit, and the first is taken: Name
	NotReached        Code = "not-reached"        // no run calls a function, so nothing is proved of it: Name
	EmptySignature    Code = "empty-signature"    // a signature admits no argument: Name
	NothingChecked    Code = "nothing-checked"    // the program has no entry, no signature and no code that runs; there is no Node
)

// Package termtest is a kit for property-based testing of type inference: that
// of this module's engines, or your own.
//
// [Laws] tests an inference function in a few lines. It checks that the function
// is sound, complete, principal and stable under renaming, and reports a small
// term on which it is not:
//
//	laws := termtest.Laws{Infer: infer}
//	if err := laws.Check(t.Context()); err != nil {
//		t.Fatal(err)
//	}
//
// A [Language] names a type system and the forms that a term may use, to which
// it can add [Extensions] such as records, references and exceptions. For
// properties of your own it has generators for package rapid: [Language.Samples]
// gives well-typed terms with a typing, and [Language.Terms], [Language.Types]
// and [Language.Substitutions] give what their names say. All of them shrink.
//
// [EquateTerms] and [EquateTypes] are options for package cmp that compare up to
// renaming, and show differences in the syntax of the language.
//
// The package imports no engine, and shares no inference code with any.
// docs/testing.md is its manual.
package termtest

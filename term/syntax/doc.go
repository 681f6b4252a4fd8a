// Package syntax parses the language of package term: a subset of OCaml with
// the notation of the papers. docs/language.md has the grammar.
//
// [ParseProgram] reads a file, and [ParseTerm], [ParseType] and [ParsePredicate]
// read one phrase. A [Config] adds limits and a host's constructors. Each reads
// back what the printers of packages term, types and smt write. For an editor, a
// [Document] has the declarations of an unfinished text, and parses again only
// what an edit has changed.
//
// A construct of OCaml outside the subset is refused by name, with the kind
// [term.UnsupportedError]. The parser checks syntax only: unknown constructors,
// types and modules, and names bound twice, are left to the engines.
package syntax

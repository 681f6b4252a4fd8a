// Package syntax parses the language of package term: a subset of OCaml with
// the notation of the papers. docs/language.md has the grammar.
//
// [ParseProgram] reads a file, and [ParseTerm], [ParseType] and [ParsePredicate]
// read one phrase. A [Config] adds limits and a host's constructors. Each reads
// back what the printers of packages term, types and smt write.
//
// A construct of OCaml outside the subset is refused by name, with the kind
// [term.UnsupportedError]. The parser checks syntax only: unknown type names and
// names bound twice are left to [term.Validate], which every engine calls.
package syntax

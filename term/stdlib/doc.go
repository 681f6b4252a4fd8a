// Package stdlib is the everyday part of OCaml's standard library, as a
// [term.Library]:
//
//	env := &term.Env{Library: stdlib.Library()}
//
// It has most of Stdlib, List, Array, String, Char, Option, Result, Int, Float,
// Bool, Fun and Random, and Printf with literal formats. Names that the prelude
// has stay there. All but the true primitives, which package eval implements,
// are written in ML, so that the evaluator runs them and the liquid engine
// verifies them as it does the user's own code.
//
// A program pays only for what it uses. Looking a name up parses its type, and
// its definition is parsed when that is first asked for.
package stdlib

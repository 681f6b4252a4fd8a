// Package eval runs terms and programs.
//
// Evaluation is by value and from left to right, a function before its
// argument. Integers are unbounded, and / and mod truncate toward zero. Tail
// calls take no space, and other calls take none of Go's stack.
//
// Types are not needed, and annotations are ignored. An error is a
// [*term.Error] whose kind says what happened:
//
//   - [term.FailureError]: an exception is not caught. The error's Name is its
//     constructor, and its Related spans are the calls that led there. A false
//     assertion, a zero divisor, an index out of range, an unmatched pattern and
//     the like raise OCaml's exceptions. One that the library raises is reported
//     at the program's call.
//   - [term.TypeError]: the program is stuck, as no well-typed one can be. The
//     code is [term.Mismatch] if it compares values of different types.
//   - [term.UnsupportedError]: an external or a primitive has no implementation.
//   - [term.LimitError]: a limit is reached, or the context has ended.
//   - [term.IOError]: the input or the output broke.
//
// Only exceptions can be caught: no other error, and none from a host's primitive.
//
// Comparisons are structural, in OCaml's order. The operators == and != agree
// with = and <> on integers, characters, booleans and (), and compare arrays and
// records with mutable fields by identity. On immutable values OCaml's answer
// depends on its compiler; here they look inside as = does, except that they
// compare mutable values and functions by identity, and so never fail. The
// primitive fix is let rec fix f x = f (fix f) x.
//
// The library is that of the [term.Env], whose true primitives are implemented
// here if they are those of package stdlib.
//
// A host adds functions as [Primitive] values, data with [Construct],
// [Constructor], [Record] and [Host], and values that watch how they are used
// with [Proxy] and [View].
package eval

// Package eval runs terms and programs.
//
// Evaluation is by value and from left to right, a function before its
// argument. Integers are unbounded, and / and mod truncate toward zero. Tail
// calls take no space, and other calls take none of Go's stack.
//
// Types are not needed, and annotations are ignored. An error is a
// [*term.Error] whose kind says what happened:
//
//   - [term.FailureError]: a false assertion, failwith, a zero divisor, an index
//     out of range, an unmatched pattern, List.hd or List.tl of [], a negative
//     size for Array.make, a bound below 1 for Random.int, or a comparison that
//     reaches a function. Its Related spans are the calls that led there.
//   - [term.TypeError]: the program is stuck, as no well-typed one can be.
//   - [term.UnsupportedError]: an external or a primitive has no implementation.
//   - [term.LimitError]: a limit is reached, or the context has ended.
//   - [term.IOError]: the input or the output broke.
//
// Comparisons are structural, in OCaml's order. The operators == and != agree
// with = and <> on integers, booleans and (), and compare arrays by identity.
// On other immutable values OCaml's answer depends on its compiler; here they
// look inside as = does, except that they compare arrays and functions by
// identity, and so never fail. The primitive fix is
// let rec fix f x = f (fix f) x.
//
// A host adds functions as [Primitive] values, data with [Construct] and
// [Host], and values that watch how they are used with [Proxy].
package eval

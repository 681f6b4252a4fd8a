// Sexp types programs in a small S-expression language.
//
// Usage:
//
//	go run ./examples/sexp [-at LINE:COLUMN] FILE
//
// It prints the type of each definition or, with -at, of the innermost expression
// at that place. A program without annotations is typed by the rank2 engine, and
// one with them by the gradual engine. It is an example of a compiler that embeds
// meet: it has its own reader, positions, types and primitives, and uses neither
// meet's parser nor its prelude.
//
//	program = { "(" "define" ( NAME | "(" NAME param {param} ")" ) expr ")" }
//	param   = NAME | "(" NAME type ")"
//	expr    = NAME | INTEGER | DECIMAL | "'" NAME | "#t" | "#f" | "none"
//	        | "(" "some" expr ")"
//	        | "(" "lambda" "(" param {param} ")" expr ")"
//	        | "(" "let" NAME expr expr ")"
//	        | "(" "if" expr expr expr ")"
//	        | "(" "if-some" NAME expr expr expr ")"
//	        | "(" "the" type expr ")"
//	        | "(" expr expr {expr} ")"
//	type    = NAME | "?" NAME | "(" ( "->" | "and" | NAME ) type {type} ")"
//
// A function that define names may call itself. A comment runs from ; to the end
// of its line. The exit status is 1 for a faulty program, and 2 for bad usage.
package main

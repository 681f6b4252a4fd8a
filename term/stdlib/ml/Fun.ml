(* Combinators *)

val id : 'a -> 'a
let id x = x

val const : 'a -> 'b -> 'a
let const x _ = x

val flip : ('a -> 'b -> 'c) -> 'b -> 'a -> 'c
let flip f x y = f y x

val negate : ('a -> bool) -> 'a -> bool
let negate test x = not (test x)

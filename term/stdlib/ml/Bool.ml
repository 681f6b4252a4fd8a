(* Booleans *)

val not : bool -> bool
let not b = not b

val equal : bool -> bool -> bool
let equal (a : bool) b = a = b

val compare : bool -> bool -> int
let compare a b = Bool.to_int a - Bool.to_int b

val to_int : bool -> int
let to_int b = if b then 1 else 0

val to_float : bool -> float
let to_float b = if b then 1.0 else 0.0

val to_string : bool -> string
let to_string b = string_of_bool b

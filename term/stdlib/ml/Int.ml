(* Integers *)

val zero : int
let zero = 0

val one : int
let one = 1

val minus_one : int
let minus_one = -1

val max_int : int
let max_int = max_int

val min_int : int
let min_int = min_int

val neg : int -> int
let neg n = -n

val abs : int -> int
let abs n = abs n

val succ : int -> int
let succ n = n + 1

val pred : int -> int
let pred n = n - 1

val lognot : int -> int
let lognot n = lnot n

val add : int -> int -> int
let add a b = a + b

val sub : int -> int -> int
let sub a b = a - b

val mul : int -> int -> int
let mul a b = a * b

val div : int -> int -> int
let div a b = a / b

val rem : int -> int -> int
let rem a b = a mod b

val logand : int -> int -> int
let logand a b = a land b

val logor : int -> int -> int
let logor a b = a lor b

val logxor : int -> int -> int
let logxor a b = a lxor b

val shift_left : int -> int -> int
let shift_left a b = a lsl b

val shift_right : int -> int -> int
let shift_right a b = a asr b

val shift_right_logical : int -> int -> int
let shift_right_logical a b = a lsr b

val equal : int -> int -> bool
let equal (a : int) b = a = b

val compare : int -> int -> int
let compare (a : int) b = if a < b then -1 else if a > b then 1 else 0

val min : int -> int -> int
let min (a : int) b = min a b

val max : int -> int -> int
let max (a : int) b = max a b

val to_float : int -> float
let to_float n = float_of_int n

val of_float : float -> int
let of_float x = int_of_float x

val to_string : int -> string
let to_string n = string_of_int n

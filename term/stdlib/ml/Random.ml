(* The prelude has int and bool. Their results are the program's input, so a seed changes nothing. *)

val init : int -> unit
let init (_ : int) = ()

val self_init : unit -> unit
let self_init () = ()

val full_int : int -> int
let full_int bound = if bound > 0 then Random.int bound else invalid_arg "Random.full_int"

val bits : unit -> int
let bits () = Random.int 1073741824

val float : float -> float
let float bound = float_of_int (Random.int 9007199254740992) /. 9007199254740992.0 *. bound

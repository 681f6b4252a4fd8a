(* What the definitions of formats are made from. Each takes one conversion, such as "%-5d", and never fails.
   OCaml's Printf has no such names. *)

external format_int : string -> int -> string

external format_float : string -> float -> string

external format_string : string -> string -> string

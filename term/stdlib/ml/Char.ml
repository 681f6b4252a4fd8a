(* Codes *)

external code : char -> int

external unsafe_chr : int -> char

val chr : int -> char
let chr n = if 0 <= n && n <= 255 then Char.unsafe_chr n else invalid_arg "Char.chr"

val equal : char -> char -> bool
let equal (a : char) b = a = b

val compare : char -> char -> int
let compare a b = Char.code a - Char.code b

val escaped : char -> string
let escaped c =
  match c with
  | '\\' -> "\\\\"
  | '\'' -> "\\'"
  | '\n' -> "\\n"
  | '\t' -> "\\t"
  | '\r' -> "\\r"
  | '\b' -> "\\b"
  | ' ' .. '~' -> String.make 1 c
  | _ -> "\\" ^ Printf.format_int "%03d" (Char.code c)

(* Case. The names without _ascii know the letters of Latin-1 too. *)

val uppercase_ascii : char -> char
let uppercase_ascii c = match c with 'a' .. 'z' -> Char.unsafe_chr (Char.code c - 32) | _ -> c

val lowercase_ascii : char -> char
let lowercase_ascii c = match c with 'A' .. 'Z' -> Char.unsafe_chr (Char.code c + 32) | _ -> c

val uppercase : char -> char
let uppercase c =
  if c >= '\224' && c <> '\247' && c <> '\255' then Char.unsafe_chr (Char.code c - 32) else Char.uppercase_ascii c

val lowercase : char -> char
let lowercase c =
  if c >= '\192' && c <> '\215' && c < '\223' then Char.unsafe_chr (Char.code c + 32) else Char.lowercase_ascii c

(* Exceptions and comparison *)

external raise : exn -> 'a

val raise_notrace : exn -> 'a
let raise_notrace e = raise e

val invalid_arg : string -> 'a
let invalid_arg message = raise (Invalid_argument message)

external compare : 'a -> 'a -> int

(* The old spellings of && and ||. Given both operands, they short-circuit too. *)

external ( & ) : bool -> bool -> bool

external ( or ) : bool -> bool -> bool

(* Application *)

val ( |> ) : 'a -> ('a -> 'b) -> 'b
let ( |> ) x f = f x

val ( @@ ) : ('a -> 'b) -> 'a -> 'b
let ( @@ ) f x = f x

(* References *)

val ref : 'a -> 'a ref
let ref x = { contents = x }

val ( ! ) : 'a ref -> 'a
let ( ! ) r = r.contents

val ( := ) : 'a ref -> 'a -> unit
let ( := ) r x = r.contents <- x

val incr : int ref -> unit
let incr r = r.contents <- r.contents + 1

val decr : int ref -> unit
let decr r = r.contents <- r.contents - 1

(* Integers *)

val ( ~+ ) : int -> int
let ( ~+ ) n = n + 0

val max_int : int
let max_int = 4611686018427387903

val min_int : int
let min_int = -4611686018427387904

external ( land ) : int -> int -> int

external ( lor ) : int -> int -> int

external ( lxor ) : int -> int -> int

external ( lsl ) : int -> int -> int

external ( lsr ) : int -> int -> int

external ( asr ) : int -> int -> int

val lnot : int -> int
let lnot n = -1 - n

(* Floats *)

external ( +. ) : float -> float -> float

external ( -. ) : float -> float -> float

external ( *. ) : float -> float -> float

external ( /. ) : float -> float -> float

external ( ** ) : float -> float -> float

external ( ~-. ) : float -> float

val ( ~+. ) : float -> float
let ( ~+. ) x = x *. 1.0

external sqrt : float -> float

external exp : float -> float

external expm1 : float -> float

external log : float -> float

external log10 : float -> float

external log1p : float -> float

external sin : float -> float

external cos : float -> float

external tan : float -> float

external asin : float -> float

external acos : float -> float

external atan : float -> float

external sinh : float -> float

external cosh : float -> float

external tanh : float -> float

external ceil : float -> float

external floor : float -> float

external abs_float : float -> float

external atan2 : float -> float -> float

external hypot : float -> float -> float

external copysign : float -> float -> float

external mod_float : float -> float -> float

val modf : float -> float * float
let modf x =
  let whole = Float.trunc x in
  (copysign (if abs_float x = infinity then 0.0 else x -. whole) x, whole)

val infinity : float
let infinity = 1.0 /. 0.0

val neg_infinity : float
let neg_infinity = -1.0 /. 0.0

val nan : float
let nan = abs_float (0.0 /. 0.0)

val max_float : float
let max_float = 1.7976931348623157e308

val min_float : float
let min_float = 2.2250738585072014e-308

val epsilon_float : float
let epsilon_float = 2.220446049250313e-16

(* Strings and lists *)

external ( ^ ) : string -> string -> string

val ( @ ) : 'a list -> 'a list -> 'a list
let rec ( @ ) front back = match front with [] -> back | x :: rest -> x :: (rest @ back)

(* Conversions *)

external float_of_int : int -> float

val float : int -> float
let float n = float_of_int n

external int_of_float : float -> int

val truncate : float -> int
let truncate x = int_of_float x

val int_of_char : char -> int
let int_of_char c = Char.code c

val char_of_int : int -> char
let char_of_int n = if 0 <= n && n <= 255 then Char.unsafe_chr n else invalid_arg "char_of_int"

val string_of_bool : bool -> string
let string_of_bool b = if b then "true" else "false"

val bool_of_string_opt : string -> bool option
let bool_of_string_opt s = if s = "true" then Some true else if s = "false" then Some false else None

val bool_of_string : string -> bool
let bool_of_string s = match bool_of_string_opt s with Some b -> b | None -> invalid_arg "bool_of_string"

external string_of_int : int -> string

external int_of_string_opt : string -> int option

val int_of_string : string -> int
let int_of_string s = match int_of_string_opt s with Some n -> n | None -> failwith "int_of_string"

external string_of_float : float -> string

external float_of_string_opt : string -> float option

val float_of_string : string -> float
let float_of_string s = match float_of_string_opt s with Some x -> x | None -> failwith "float_of_string"

(* Input and output *)

val print_char : char -> unit
let print_char c = print_string (String.make 1 c)

val print_float : float -> unit
let print_float x = print_string (string_of_float x)

val print_endline : string -> unit
let print_endline s = print_string s; print_newline ()

external prerr_string : string -> unit

val prerr_char : char -> unit
let prerr_char c = prerr_string (String.make 1 c)

val prerr_int : int -> unit
let prerr_int n = prerr_string (string_of_int n)

val prerr_float : float -> unit
let prerr_float x = prerr_string (string_of_float x)

val prerr_newline : unit -> unit
let prerr_newline () = prerr_string "\n"

val prerr_endline : string -> unit
let prerr_endline s = prerr_string s; prerr_newline ()

val flush_all : unit -> unit
let flush_all () = ()

external read_line : unit -> string

val read_int_opt : unit -> int option
let read_int_opt () = int_of_string_opt (read_line ())

val read_float : unit -> float
let read_float () = float_of_string (read_line ())

val read_float_opt : unit -> float option
let read_float_opt () = float_of_string_opt (read_line ())

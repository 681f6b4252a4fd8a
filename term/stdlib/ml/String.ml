(* Building and taking apart *)

external length : string -> int

external get : string -> int -> char

external make : int -> char -> string

external sub : string -> int -> int -> string

val empty : string
let empty = ""

val cat : string -> string -> string
let cat front back = front ^ back

(* Joining halves copies each byte a logarithmic number of times. *)

val init : int -> (int -> char) -> string
let init n f =
  let rec part start n =
    if n = 0 then ""
    else if n = 1 then String.make 1 (f start)
    else let half = n / 2 in let front = part start half in front ^ part (start + half) (n - half)
  in
  if n < 0 then invalid_arg "Bytes.create" else part 0 n

val concat : string -> string list -> string
let rec concat separator strings =
  let rec pair_up l = match l with a :: b :: rest -> (a ^ separator ^ b) :: pair_up rest | _ -> l in
  match strings with [] -> "" | [s] -> s | _ -> concat separator (pair_up strings)

val split_on_char : char -> string -> string list
let split_on_char separator s =
  let rec from start i =
    if i >= String.length s then [String.sub s start (i - start)]
    else if s.[i] = separator then String.sub s start (i - start) :: from (i + 1) (i + 1)
    else from start (i + 1)
  in
  from 0 0

(* Comparing *)

val equal : string -> string -> bool
let equal (a : string) b = a = b

val compare : string -> string -> int
let compare (a : string) b = compare a b

(* Visiting *)

val iter : (char -> unit) -> string -> unit
let iter f s = for i = 0 to String.length s - 1 do let () = f s.[i] in () done

val iteri : (int -> char -> unit) -> string -> unit
let iteri f s = for i = 0 to String.length s - 1 do let () = f i s.[i] in () done

val map : (char -> char) -> string -> string
let map f s = String.init (String.length s) (fun i -> f s.[i])

val mapi : (int -> char -> char) -> string -> string
let mapi f s = String.init (String.length s) (fun i -> f i s.[i])

val fold_left : ('a -> char -> 'a) -> 'a -> string -> 'a
let fold_left f first s =
  let rec from i total = if i >= String.length s then total else from (i + 1) (f total s.[i]) in
  from 0 first

val fold_right : (char -> 'a -> 'a) -> string -> 'a -> 'a
let fold_right f s last =
  let rec from i total = if i < 0 then total else from (i - 1) (f s.[i] total) in
  from (String.length s - 1) last

val for_all : (char -> bool) -> string -> bool
let for_all test s =
  let rec from i = i >= String.length s || test s.[i] && from (i + 1) in
  from 0

val exists : (char -> bool) -> string -> bool
let exists test s =
  let rec from i = i < String.length s && (test s.[i] || from (i + 1)) in
  from 0

(* Transforming *)

val trim : string -> string
let trim s =
  let blank c = c = ' ' || c = '\t' || c = '\n' || c = '\r' || c = '\012' in
  let rec forward i = if i < String.length s && blank s.[i] then forward (i + 1) else i in
  let start = forward 0 in
  let rec backward i = if i > start && blank s.[i - 1] then backward (i - 1) else i in
  String.sub s start (backward (String.length s) - start)

val escaped : string -> string
let escaped s =
  let escape c = if c = '"' then "\\\"" else if c = '\'' then "'" else Char.escaped c in
  String.concat "" (List.init (String.length s) (fun i -> escape s.[i]))

val uppercase_ascii : string -> string
let uppercase_ascii s = String.map Char.uppercase_ascii s

val lowercase_ascii : string -> string
let lowercase_ascii s = String.map Char.lowercase_ascii s

val capitalize_ascii : string -> string
let capitalize_ascii s = String.mapi (fun i c -> if i = 0 then Char.uppercase_ascii c else c) s

val uncapitalize_ascii : string -> string
let uncapitalize_ascii s = String.mapi (fun i c -> if i = 0 then Char.lowercase_ascii c else c) s

val uppercase : string -> string
let uppercase s = String.map Char.uppercase s

val lowercase : string -> string
let lowercase s = String.map Char.lowercase s

val capitalize : string -> string
let capitalize s = String.mapi (fun i c -> if i = 0 then Char.uppercase c else c) s

val uncapitalize : string -> string
let uncapitalize s = String.mapi (fun i c -> if i = 0 then Char.lowercase c else c) s

(* Searching forward *)

val index_from_opt : string -> int -> char -> int option
let index_from_opt s start c =
  let rec from i = if i >= String.length s then None else if s.[i] = c then Some i else from (i + 1) in
  if 0 <= start && start <= String.length s then from start
  else invalid_arg "String.index_from_opt / Bytes.index_from_opt"

val index_from : string -> int -> char -> int
let index_from s start c =
  let rec from i = if i >= String.length s then raise Not_found else if s.[i] = c then i else from (i + 1) in
  if 0 <= start && start <= String.length s then from start
  else invalid_arg "String.index_from / Bytes.index_from"

val index_opt : string -> char -> int option
let index_opt s c = String.index_from_opt s 0 c

val index : string -> char -> int
let index s c = String.index_from s 0 c

val contains_from : string -> int -> char -> bool
let contains_from s start c =
  if 0 <= start && start <= String.length s then Option.is_some (String.index_from_opt s start c)
  else invalid_arg "String.contains_from / Bytes.contains_from"

val contains : string -> char -> bool
let contains s c = String.exists (fun d -> d = c) s

(* Searching backward *)

val rindex_from_opt : string -> int -> char -> int option
let rindex_from_opt s start c =
  let rec from i = if i < 0 then None else if s.[i] = c then Some i else from (i - 1) in
  if -1 <= start && start < String.length s then from start
  else invalid_arg "String.rindex_from_opt / Bytes.rindex_from_opt"

val rindex_from : string -> int -> char -> int
let rindex_from s start c =
  let rec from i = if i < 0 then raise Not_found else if s.[i] = c then i else from (i - 1) in
  if -1 <= start && start < String.length s then from start
  else invalid_arg "String.rindex_from / Bytes.rindex_from"

val rindex_opt : string -> char -> int option
let rindex_opt s c = String.rindex_from_opt s (String.length s - 1) c

val rindex : string -> char -> int
let rindex s c = String.rindex_from s (String.length s - 1) c

val rcontains_from : string -> int -> char -> bool
let rcontains_from s start c =
  if 0 <= start && start < String.length s then Option.is_some (String.rindex_from_opt s start c)
  else invalid_arg "String.rcontains_from / Bytes.rcontains_from"

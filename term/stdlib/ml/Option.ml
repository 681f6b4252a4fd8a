(* Optional values *)

val none : 'a option
let none = None

val some : 'a -> 'a option
let some x = Some x

val get : 'a option -> 'a
let get o = match o with Some x -> x | None -> invalid_arg "option is None"

val is_none : 'a option -> bool
let is_none o = match o with Some _ -> false | None -> true

val is_some : 'a option -> bool
let is_some o = match o with Some _ -> true | None -> false

val bind : 'a option -> ('a -> 'b option) -> 'b option
let bind o f = match o with Some x -> f x | None -> None

val join : 'a option option -> 'a option
let join o = match o with Some inner -> inner | None -> None

val map : ('a -> 'b) -> 'a option -> 'b option
let map f o = match o with Some x -> Some (f x) | None -> None

val iter : ('a -> unit) -> 'a option -> unit
let iter f o = match o with Some x -> f x | None -> ()

val to_list : 'a option -> 'a list
let to_list o = match o with Some x -> [x] | None -> []

val equal : ('a -> 'a -> bool) -> 'a option -> 'a option -> bool
let equal same a b = List.equal same (Option.to_list a) (Option.to_list b)

val compare : ('a -> 'a -> int) -> 'a option -> 'a option -> int
let compare order a b = List.compare order (Option.to_list a) (Option.to_list b)

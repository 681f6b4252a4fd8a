(* Values or errors *)

val ok : 'a -> ('a, 'b) result
let ok x = Ok x

val error : 'a -> ('b, 'a) result
let error e = Error e

val get_ok : ('a, 'b) result -> 'a
let get_ok r = match r with Ok x -> x | Error _ -> invalid_arg "result is Error _"

val get_error : ('a, 'b) result -> 'b
let get_error r = match r with Ok _ -> invalid_arg "result is Ok _" | Error e -> e

val is_ok : ('a, 'b) result -> bool
let is_ok r = match r with Ok _ -> true | Error _ -> false

val is_error : ('a, 'b) result -> bool
let is_error r = match r with Ok _ -> false | Error _ -> true

val bind : ('a, 'b) result -> ('a -> ('c, 'b) result) -> ('c, 'b) result
let bind r f = match r with Ok x -> f x | Error e -> Error e

val join : (('a, 'b) result, 'b) result -> ('a, 'b) result
let join r = Result.bind r (fun inner -> inner)

val map : ('a -> 'b) -> ('a, 'c) result -> ('b, 'c) result
let map f r = match r with Ok x -> Ok (f x) | Error e -> Error e

val map_error : ('a -> 'b) -> ('c, 'a) result -> ('c, 'b) result
let map_error f r = match r with Ok x -> Ok x | Error e -> Error (f e)

val iter : ('a -> unit) -> ('a, 'b) result -> unit
let iter f r = match r with Ok x -> f x | Error _ -> ()

val iter_error : ('a -> unit) -> ('b, 'a) result -> unit
let iter_error f r = match r with Ok _ -> () | Error e -> f e

val to_option : ('a, 'b) result -> 'a option
let to_option r = match r with Ok x -> Some x | Error _ -> None

val to_list : ('a, 'b) result -> 'a list
let to_list r = match r with Ok x -> [x] | Error _ -> []

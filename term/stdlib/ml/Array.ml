(* Building and copying. The prelude has make, length, get and set. *)

val init : int -> (int -> 'a) -> 'a array
let init n f =
  if n < 0 then invalid_arg "Array.init"
  else if n = 0 then [||]
  else begin
    let a = Array.make n (f 0) in
    for i = 1 to n - 1 do a.(i) <- f i done;
    a
  end

val make_matrix : int -> int -> 'a -> 'a array array
let make_matrix rows columns x =
  if rows < 0 then invalid_arg "Array.make" else Array.init rows (fun _ -> Array.make columns x)

val create : int -> 'a -> 'a array
let create n x = Array.make n x

val create_matrix : int -> int -> 'a -> 'a array array
let create_matrix rows columns x = Array.make_matrix rows columns x

val copy : 'a array -> 'a array
let copy a = Array.init (Array.length a) (fun i -> a.(i))

val append : 'a array -> 'a array -> 'a array
let append a b =
  let n = Array.length a in
  Array.init (n + Array.length b) (fun i -> if i < n then a.(i) else b.(i - n))

val concat : 'a array list -> 'a array
let concat arrays = Array.of_list (List.concat_map Array.to_list arrays)

val sub : 'a array -> int -> int -> 'a array
let sub a start n =
  if 0 <= start && 0 <= n && start + n <= Array.length a then Array.init n (fun i -> a.(start + i))
  else invalid_arg "Array.sub"

val fill : 'a array -> int -> int -> 'a -> unit
let fill a start n x =
  if 0 <= start && 0 <= n && start + n <= Array.length a then for i = 0 to n - 1 do a.(start + i) <- x done
  else invalid_arg "Array.fill"

val blit : 'a array -> int -> 'a array -> int -> int -> unit
let blit source from target onto n =
  if n < 0 || from < 0 || from + n > Array.length source || onto < 0 || onto + n > Array.length target then
    invalid_arg "Array.blit"
  else if onto <= from then for i = 0 to n - 1 do target.(onto + i) <- source.(from + i) done
  else for i = n - 1 downto 0 do target.(onto + i) <- source.(from + i) done

val to_list : 'a array -> 'a list
let to_list a = List.init (Array.length a) (fun i -> a.(i))

val of_list : 'a list -> 'a array
let of_list l =
  match l with
  | [] -> [||]
  | first :: _ ->
    let a = Array.make (List.length l) first in
    List.iteri (fun i x -> a.(i) <- x) l;
    a

val split : ('a * 'b) array -> 'a array * 'b array
let split pairs = (Array.map (fun (x, _) -> x) pairs, Array.map (fun (_, y) -> y) pairs)

val combine : 'a array -> 'b array -> ('a * 'b) array
let combine a b =
  if Array.length a = Array.length b then Array.init (Array.length a) (fun i -> (a.(i), b.(i)))
  else invalid_arg "Array.combine"

(* Visiting one array *)

val iter : ('a -> unit) -> 'a array -> unit
let iter f a = for i = 0 to Array.length a - 1 do let () = f a.(i) in () done

val iteri : (int -> 'a -> unit) -> 'a array -> unit
let iteri f a = for i = 0 to Array.length a - 1 do let x = a.(i) in let () = f i x in () done

val map : ('a -> 'b) -> 'a array -> 'b array
let map f a = Array.init (Array.length a) (fun i -> f a.(i))

val mapi : (int -> 'a -> 'b) -> 'a array -> 'b array
let mapi f a = Array.init (Array.length a) (fun i -> let x = a.(i) in f i x)

val fold_left : ('a -> 'b -> 'a) -> 'a -> 'b array -> 'a
let fold_left f first a =
  let rec from i total = if i >= Array.length a then total else let x = a.(i) in from (i + 1) (f total x) in
  from 0 first

val fold_right : ('a -> 'b -> 'b) -> 'a array -> 'b -> 'b
let fold_right f a last =
  let rec from i total = if i < 0 then total else from (i - 1) (f a.(i) total) in
  from (Array.length a - 1) last

val fold_left_map : ('a -> 'b -> 'a * 'c) -> 'a -> 'b array -> 'a * 'c array
let fold_left_map f first a =
  let total = ref first in
  let b = Array.map (fun x -> let next, y = f !total x in total := next; y) a in
  (!total, b)

(* Visiting two arrays *)

val iter2 : ('a -> 'b -> unit) -> 'a array -> 'b array -> unit
let iter2 f a b =
  if Array.length a = Array.length b then Array.iteri (fun i x -> let y = b.(i) in f x y) a
  else invalid_arg "Array.iter2: arrays must have the same length"

val map2 : ('a -> 'b -> 'c) -> 'a array -> 'b array -> 'c array
let map2 f a b =
  if Array.length a = Array.length b then Array.mapi (fun i x -> let y = b.(i) in f x y) a
  else invalid_arg "Array.map2: arrays must have the same length"

val for_all2 : ('a -> 'b -> bool) -> 'a array -> 'b array -> bool
let for_all2 test a b =
  let rec from i = i >= Array.length a || (let y = b.(i) in test a.(i) y) && from (i + 1) in
  if Array.length a = Array.length b then from 0 else invalid_arg "Array.for_all2"

val exists2 : ('a -> 'b -> bool) -> 'a array -> 'b array -> bool
let exists2 test a b =
  let rec from i = i < Array.length a && ((let y = b.(i) in test a.(i) y) || from (i + 1)) in
  if Array.length a = Array.length b then from 0 else invalid_arg "Array.exists2"

(* Searching *)

val for_all : ('a -> bool) -> 'a array -> bool
let for_all test a =
  let rec from i = i >= Array.length a || test a.(i) && from (i + 1) in
  from 0

val exists : ('a -> bool) -> 'a array -> bool
let exists test a =
  let rec from i = i < Array.length a && (test a.(i) || from (i + 1)) in
  from 0

val mem : 'a -> 'a array -> bool
let mem wanted a = Array.exists (fun x -> compare x wanted = 0) a

val memq : 'a -> 'a array -> bool
let memq wanted a = Array.exists (fun x -> x == wanted) a

val find_map : ('a -> 'b option) -> 'a array -> 'b option
let find_map f a =
  let rec from i =
    if i >= Array.length a then None else match f a.(i) with Some y -> Some y | None -> from (i + 1)
  in
  from 0

val find_opt : ('a -> bool) -> 'a array -> 'a option
let find_opt test a = Array.find_map (fun x -> if test x then Some x else None) a

(* Sorting *)

val stable_sort : ('a -> 'a -> int) -> 'a array -> unit
let stable_sort order a = List.iteri (fun i x -> a.(i) <- x) (List.stable_sort order (Array.to_list a))

val sort : ('a -> 'a -> int) -> 'a array -> unit
let sort order a = Array.stable_sort order a

val fast_sort : ('a -> 'a -> int) -> 'a array -> unit
let fast_sort order a = Array.stable_sort order a

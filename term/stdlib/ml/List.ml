(* Building and taking apart. The prelude has length, hd and tl. *)

val cons : 'a -> 'a list -> 'a list
let cons x l = x :: l

val init : int -> (int -> 'a) -> 'a list
let init n f =
  let rec from i = if i >= n then [] else let x = f i in x :: from (i + 1) in
  if n < 0 then invalid_arg "List.init" else from 0

val nth : 'a list -> int -> 'a
let rec nth l n =
  if n < 0 then invalid_arg "List.nth"
  else match l with [] -> failwith "nth" | x :: rest -> if n = 0 then x else nth rest (n - 1)

val nth_opt : 'a list -> int -> 'a option
let rec nth_opt l n =
  if n < 0 then invalid_arg "List.nth"
  else match l with [] -> None | x :: rest -> if n = 0 then Some x else nth_opt rest (n - 1)

val append : 'a list -> 'a list -> 'a list
let append front back = front @ back

val rev_append : 'a list -> 'a list -> 'a list
let rec rev_append front back = match front with [] -> back | x :: rest -> rev_append rest (x :: back)

val rev : 'a list -> 'a list
let rev l = List.rev_append l []

val concat : 'a list list -> 'a list
let rec concat lists = match lists with [] -> [] | l :: rest -> l @ concat rest

val flatten : 'a list list -> 'a list
let flatten lists = List.concat lists

(* Comparing *)

val compare_lengths : 'a list -> 'b list -> int
let compare_lengths xs ys = Int.compare (List.length xs) (List.length ys)

val compare_length_with : 'a list -> int -> int
let compare_length_with l n = Int.compare (List.length l) n

val equal : ('a -> 'a -> bool) -> 'a list -> 'a list -> bool
let rec equal same (xs : 'a list) (ys : 'a list) =
  match xs, ys with
  | [], [] -> true
  | x :: xs, y :: ys -> same x y && equal same xs ys
  | _ -> false

val compare : ('a -> 'a -> int) -> 'a list -> 'a list -> int
let rec compare order (xs : 'a list) (ys : 'a list) =
  match xs, ys with
  | [], [] -> 0
  | [], _ -> -1
  | _, [] -> 1
  | x :: xs, y :: ys -> let sign = order x y in if sign = 0 then compare order xs ys else sign

(* Visiting one list *)

val iter : ('a -> unit) -> 'a list -> unit
let rec iter f l = match l with [] -> () | x :: rest -> let () = f x in iter f rest

val iteri : (int -> 'a -> unit) -> 'a list -> unit
let iteri f l =
  let rec from i l = match l with [] -> () | x :: rest -> let () = f i x in from (i + 1) rest in
  from 0 l

val map : ('a -> 'b) -> 'a list -> 'b list
let rec map f l = match l with [] -> [] | x :: rest -> let y = f x in y :: map f rest

val mapi : (int -> 'a -> 'b) -> 'a list -> 'b list
let mapi f l =
  let rec from i l = match l with [] -> [] | x :: rest -> let y = f i x in y :: from (i + 1) rest in
  from 0 l

val rev_map : ('a -> 'b) -> 'a list -> 'b list
let rev_map f l = List.rev (List.map f l)

val filter_map : ('a -> 'b option) -> 'a list -> 'b list
let rec filter_map f l =
  match l with
  | [] -> []
  | x :: rest -> (match f x with Some y -> y :: filter_map f rest | None -> filter_map f rest)

val concat_map : ('a -> 'b list) -> 'a list -> 'b list
let concat_map f l = List.concat (List.map f l)

val fold_left : ('a -> 'b -> 'a) -> 'a -> 'b list -> 'a
let rec fold_left f total l = match l with [] -> total | x :: rest -> fold_left f (f total x) rest

val fold_right : ('a -> 'b -> 'b) -> 'a list -> 'b -> 'b
let rec fold_right f l last =
  match l with [] -> last | x :: rest -> let total = fold_right f rest last in f x total

val fold_left_map : ('a -> 'b -> 'a * 'c) -> 'a -> 'b list -> 'a * 'c list
let rec fold_left_map f total l =
  match l with
  | [] -> (total, [])
  | x :: rest ->
    let total, y = f total x in
    let total, ys = fold_left_map f total rest in
    (total, y :: ys)

(* Visiting two lists *)

val iter2 : ('a -> 'b -> unit) -> 'a list -> 'b list -> unit
let rec iter2 f xs ys =
  match xs, ys with
  | [], [] -> ()
  | x :: xs, y :: ys -> let () = f x y in iter2 f xs ys
  | _ -> invalid_arg "List.iter2"

val map2 : ('a -> 'b -> 'c) -> 'a list -> 'b list -> 'c list
let rec map2 f xs ys =
  match xs, ys with
  | [], [] -> []
  | x :: xs, y :: ys -> let z = f x y in z :: map2 f xs ys
  | _ -> invalid_arg "List.map2"

val rev_map2 : ('a -> 'b -> 'c) -> 'a list -> 'b list -> 'c list
let rev_map2 f xs ys =
  let rec onto zs xs ys =
    match xs, ys with
    | [], [] -> zs
    | x :: xs, y :: ys -> onto (f x y :: zs) xs ys
    | _ -> invalid_arg "List.rev_map2"
  in
  onto [] xs ys

val fold_left2 : ('a -> 'b -> 'c -> 'a) -> 'a -> 'b list -> 'c list -> 'a
let rec fold_left2 f total xs ys =
  match xs, ys with
  | [], [] -> total
  | x :: xs, y :: ys -> fold_left2 f (f total x y) xs ys
  | _ -> invalid_arg "List.fold_left2"

val fold_right2 : ('a -> 'b -> 'c -> 'c) -> 'a list -> 'b list -> 'c -> 'c
let rec fold_right2 f xs ys last =
  match xs, ys with
  | [], [] -> last
  | x :: xs, y :: ys -> let total = fold_right2 f xs ys last in f x y total
  | _ -> invalid_arg "List.fold_right2"

val for_all2 : ('a -> 'b -> bool) -> 'a list -> 'b list -> bool
let rec for_all2 test xs ys =
  match xs, ys with
  | [], [] -> true
  | x :: xs, y :: ys -> test x y && for_all2 test xs ys
  | _ -> invalid_arg "List.for_all2"

val exists2 : ('a -> 'b -> bool) -> 'a list -> 'b list -> bool
let rec exists2 test xs ys =
  match xs, ys with
  | [], [] -> false
  | x :: xs, y :: ys -> test x y || exists2 test xs ys
  | _ -> invalid_arg "List.exists2"

(* Searching *)

val for_all : ('a -> bool) -> 'a list -> bool
let rec for_all test l = match l with [] -> true | x :: rest -> test x && for_all test rest

val exists : ('a -> bool) -> 'a list -> bool
let rec exists test l = match l with [] -> false | x :: rest -> test x || exists test rest

val mem : 'a -> 'a list -> bool
let rec mem wanted l = match l with [] -> false | x :: rest -> compare x wanted = 0 || mem wanted rest

val memq : 'a -> 'a list -> bool
let rec memq wanted l = match l with [] -> false | x :: rest -> x == wanted || memq wanted rest

val find : ('a -> bool) -> 'a list -> 'a
let rec find test l = match l with [] -> raise Not_found | x :: rest -> if test x then x else find test rest

val find_opt : ('a -> bool) -> 'a list -> 'a option
let rec find_opt test l = match l with [] -> None | x :: rest -> if test x then Some x else find_opt test rest

val find_map : ('a -> 'b option) -> 'a list -> 'b option
let rec find_map f l =
  match l with
  | [] -> None
  | x :: rest -> (match f x with Some y -> Some y | None -> find_map f rest)

val filter : ('a -> bool) -> 'a list -> 'a list
let rec filter test l =
  match l with [] -> [] | x :: rest -> if test x then x :: filter test rest else filter test rest

val find_all : ('a -> bool) -> 'a list -> 'a list
let find_all test l = List.filter test l

val filteri : (int -> 'a -> bool) -> 'a list -> 'a list
let filteri test l =
  let rec from i l =
    match l with [] -> [] | x :: rest -> if test i x then x :: from (i + 1) rest else from (i + 1) rest
  in
  from 0 l

val partition : ('a -> bool) -> 'a list -> 'a list * 'a list
let rec partition test l =
  match l with
  | [] -> ([], [])
  | x :: rest ->
    if test x then let good, bad = partition test rest in (x :: good, bad)
    else let good, bad = partition test rest in (good, x :: bad)

(* Lists of pairs *)

val assoc : 'a -> ('a * 'b) list -> 'b
let rec assoc key pairs =
  match pairs with [] -> raise Not_found | (k, x) :: rest -> if compare k key = 0 then x else assoc key rest

val assoc_opt : 'a -> ('a * 'b) list -> 'b option
let rec assoc_opt key pairs =
  match pairs with [] -> None | (k, x) :: rest -> if compare k key = 0 then Some x else assoc_opt key rest

val assq : 'a -> ('a * 'b) list -> 'b
let assq key pairs = snd (List.find (fun (k, _) -> k == key) pairs)

val assq_opt : 'a -> ('a * 'b) list -> 'b option
let assq_opt key pairs = List.find_map (fun (k, x) -> if k == key then Some x else None) pairs

val mem_assoc : 'a -> ('a * 'b) list -> bool
let rec mem_assoc key pairs =
  match pairs with [] -> false | (k, _) :: rest -> compare k key = 0 || mem_assoc key rest

val mem_assq : 'a -> ('a * 'b) list -> bool
let mem_assq key pairs = List.exists (fun (k, _) -> k == key) pairs

val remove_assoc : 'a -> ('a * 'b) list -> ('a * 'b) list
let rec remove_assoc key pairs =
  match pairs with [] -> [] | p :: rest -> if compare (fst p) key = 0 then rest else p :: remove_assoc key rest

val remove_assq : 'a -> ('a * 'b) list -> ('a * 'b) list
let rec remove_assq key pairs =
  match pairs with [] -> [] | p :: rest -> if fst p == key then rest else p :: remove_assq key rest

val split : ('a * 'b) list -> 'a list * 'b list
let split pairs = (List.map (fun (x, _) -> x) pairs, List.map (fun (_, y) -> y) pairs)

val combine : 'a list -> 'b list -> ('a * 'b) list
let rec combine xs ys =
  match xs, ys with
  | [], [] -> []
  | x :: xs, y :: ys -> (x, y) :: combine xs ys
  | _ -> invalid_arg "List.combine"

(* Sorting *)

val merge : ('a -> 'a -> int) -> 'a list -> 'a list -> 'a list
let rec merge order xs ys =
  match xs, ys with
  | [], _ -> ys
  | _, [] -> xs
  | x :: after_x, y :: after_y ->
    if order x y > 0 then y :: merge order xs after_y else x :: merge order after_x ys

val stable_sort : ('a -> 'a -> int) -> 'a list -> 'a list
let stable_sort order l =
  let rec skip n l = if n = 0 then l else skip (n - 1) (List.tl l) in
  let rec sort_first n l =
    if n = 0 then []
    else if n = 1 then [List.hd l]
    else
      let half = n / 2 in
      let front = sort_first half l in
      let back = sort_first (n - half) (skip half l) in
      List.merge order front back
  in
  sort_first (List.length l) l

val sort : ('a -> 'a -> int) -> 'a list -> 'a list
let sort order l = List.stable_sort order l

val fast_sort : ('a -> 'a -> int) -> 'a list -> 'a list
let fast_sort order l = List.stable_sort order l

val sort_uniq : ('a -> 'a -> int) -> 'a list -> 'a list
let sort_uniq order l =
  let rec after x l =
    match l with [] -> [] | y :: rest -> if order x y = 0 then after x rest else y :: after y rest
  in
  match List.stable_sort order l with [] -> [] | x :: rest -> x :: after x rest

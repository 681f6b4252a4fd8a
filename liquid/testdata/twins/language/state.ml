let main n = let a = ref 1 in let b = «ref 1|a» in b := 0; n / !a

let main n = let r = ref 1 in let l = [r; ref 1] in List.iter (fun c -> c := «2|0») l; n / !r

let main n = let r = ref 1 in let a = Array.make 1 r in a.(0) := «2|0»; n / !r

let main n = let i = ref 0 and j = ref 0 in
  while !i < n do incr i; j := !j + «2|1» done; assert (!j = 2 * !i)

let main n = let k = ref 0 in
  for i = 1 to n do for j = 1 to i do «incr|decr» k done done; assert (!k >= 0)

let total = ref 0
let add x = total := !total + «abs x|x»
let () = add 3
let main n = add n; assert (!total >= 3)

(* A function that is known by its type runs at some other time. *)
let main n = let r = ref 1 in
  let rec make k = if k <= 0 then (fun () -> 10 / !r) else make (k - 1) in
  let f = make n in r := «2|0»; f ()

(* So does a recursive call that it makes. *)
let main n = let r = ref 1 in
  let rec go k = if k = 0 then (ignore (10 / !r); fun () -> ()) else (fun () -> go 0 ()) in
  let f = go n in r := «2|0»; f ()

let r = ref 1
val peek : unit -> {v > 0}
let peek () = !r
let main () = r := «2|0»; 10 / peek ()

let r = ref 1
val f : int -> int
let f = fix (fun self -> let d = !r in fun n -> 10 / d)
let main n = r := «2|0»; f n

let main (r : int ref) (s : int ref) = r := 1; «ignore !s|r := !s»; 10 / !r

let rec pick n a b = if n <= 0 then a else pick (n - 1) b a
let main n = let a = ref 1 and b = ref 1 in
  let c = pick n a b in a := 1; c := «1|0»; 10 / !a

let main (a : int array) i j =
  if 0 <= i && i < Array.length a && 0 <= j && j < Array.length a «&& i <> j|» then (a.(i) <- 1; a.(j) <- 0; 10 / a.(i)) else 0

let main (a : int array) i = if 0 <= i && i < Array.length a && a.(i) <> 0 then («()|a.(0) <- 0»; 10 / a.(i)) else 0

let main n = let a = Array.make 2 0 in a.(0) <- 1; n / a.(«0|1»)

let main n i = if 0 <= i && i < n then begin
  let a = Array.make n 0 in for k = «0|1» to n - 1 do a.(k) <- 1 done; assert (a.(i) = 1) end

let main n = let a = [|1; 2|] and b = [|1; 0|] in let c = if n > 0 then a else b in c.(1) <- 5; 10 / «c|b».(1)

type node = {value : int; mutable next : node option}
let main n = let a = {value = 1; next = None} in a.next <- Some {value = «2|0»; next = Some a};
  let rec walk k node = ignore (10 / node.value); if k > 0 then match node.next with Some m -> walk (k - 1) m | None -> () in walk n a

type account = {mutable balance : {v >= 0}}
let main n = let a = {balance = 0} in a.balance <- «abs n|n»

let main n = let r = ref 0 in
  match n with _ when (r := 1; n > 0) -> 1 | _ -> «10 / !r|10 / (!r - 1)»

(* No allocation has two types: not through merged arms, *)
val cell : (unit -> ({v > 0} -> unit) * (unit -> {v > 0})) /\ (unit -> (int -> unit) * (unit -> int))
let cell () = let a = ref 1 in ((fun x -> a := x), (fun () -> !a))
let main () = let (set, get) = cell () in set «2|0»; 1 / get ()

val both : ((unit -> ({v > 0} -> unit) * (unit -> {v > 0})) -> ({v > 0} -> unit) * (unit -> {v > 0}))
        /\ ((unit -> (int -> unit) * (unit -> int)) -> (int -> unit) * (unit -> int))
let both make = make ()
let main () = let (set, get) = both (fun () -> let a = ref 1 in ((fun x -> a := x), (fun () -> !a))) in set «2|0»; 1 / get ()

val pair : 'a -> ('a -> unit) * (unit -> 'a)
let pair x = let a = ref x in ((fun x -> a := x), (fun () -> !a))
val cell : (unit -> ({v > 0} -> unit) * (unit -> {v > 0})) /\ (unit -> (int -> unit) * (unit -> int))
let cell () = pair 1
let main () = let (set, get) = cell () in set «2|0»; 1 / get ()

(* nor through a signature and the code. *)
val make : unit -> {v:int array | len v = 1} * (unit -> «{v > 0}|int»)
let make () = let a = Array.make 1 1 in (a, fun () -> «1|a.(0)»)
let main () = let (a, get) = make () in a.(0) <- 0; 1 / get ()

let main (r : int ref) (s : int ref) n = r := 1; for i = 1 to n do «print_int i|r := !s» done; 10 / !r

let main (r : int ref) n = r := 1;
  let rec outer k = if k > 0 then (r := 1; (for i = 1 to 1 do «ignore|outer» (k - 1) done); ignore (10 / !r); r := 0) in outer n

let main n = if n > 0 then let m = Array.make_matrix n n 0 in m.(0).(0) <- 1; «()|m.(n - 1).(0) <- 0»; 10 / m.(0).(0) else 0

let main (a : int array) = for i = «0|1» to Array.length a - 1 do a.(i) <- 1 done; if Array.length a > 0 then 10 / a.(0) else 0

let r = ref 0
let main b = ignore (Bool.(&&) b (r := 1; true)); assert (!r = «if b then 1 else 0|1»)

module M = struct let (&&) a b = a end
let main n = «Stdlib|M».(&&) (n <> 0) (10 / n > 1)

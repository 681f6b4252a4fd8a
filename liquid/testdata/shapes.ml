let both f = (f «1|0», f true)
let main () = let (n, b) = both (fun x -> x) in assert b; 10 / n

let sizes size a b = size a + size b
let main (a : int list) (b : bool list) = 10 / sizes List.length «(0 :: a)|a» b

let twice f x = f (f x)
let main () = match twice (fun x -> [x]) «1|0» with [[n]] -> 10 / n | _ -> assert false

let self x = x x
let main n = assert (self (fun y -> y) n = n + «0|1»)

let both f = (f «1|0», f true)
let pass g = both g
let again h = (pass h, h "s")
let main () = let ((n, _), _) = again (fun x -> x) in 10 / n

let rec iter f n = if n <= 0 then (f «1|0», f true) else iter f (n - 1)
let main k = let (n, b) = iter (fun x -> x) k in assert b; 10 / n

let rec ping f n = if n <= 0 then f «1|0» else pong f (n - 1)
and pong g n = if g true then ping g (n - 1) else 0
let main k = 10 / ping (fun x -> x) k

let rec wrap f n = if n <= 0 then (f «1|0», f true) else wrap (fun x -> f (f x)) (n - 1)
let main () = 10 / fst (wrap (fun x -> x) 0)

let rec same n x = if n <= 0 then x else if same 0 true then (assert (same 0 «1|0» = 1); x) else x
let main n = same n "s"

let main n = let both f = (f n, f true) in assert (fst (both (fun x -> x)) = n + «0|1»)

let through f = let g x = f x in (g «1|0», g true)
let main () = 10 / fst (through (fun x -> x))

let through f = let rec g n x = if n > 0 then g (n - 1) x else f x in (g 3 «1|0», g 2 true)
let main () = 10 / fst (through (fun x -> x))

let main () = (fun f -> if f true then 10 / f «1|0» else 0) (fun x -> x)

let main () = match (fun x -> x) with f -> if f true then 10 / f «1|0» else 0

let same = (fun x -> x) (fun x -> x)
let main () = if same true then 10 / same «1|0» else 0

let twice f x = f (f x)
let deep = twice (fun x -> (x, x)) 1
let main n = match List.map (fun t -> t (fun x -> x + 1) n) [twice] with [m] -> assert (m = n + «2|1») | _ -> ()

val both : (x:int -> {v:int | v = x}) /\ (bool -> bool) -> {v:int | v > 0} * bool
let both f = (f «1|0», f true)
let main () = 10 / fst (both (fun x -> x))

val first : (x:int -> {v:int | v = x}) /\ (bool -> bool) -> int
let first f = if f true then 10 / f «1|0» else 1
let main () = first (fun x -> x)

val iter : (x:int -> {v:int | v = x}) /\ (bool -> bool) -> int -> {v:int | v > 0}
let rec iter f n = if n <= 0 || f false then f «1|0» else iter f (n - 1)
let main k = 10 / iter (fun x -> x) k

val same : ({v:int | v > 0} -> {v:int | v > 0}) /\ (bool -> bool)
let same x = x
let main () = if same true then 10 / same «1|0» else 0

val same : x:int -> {v:int | v = x}
val same : bool -> bool
let same x = x
let main () = if same true then 10 / same «1|0» else 0

let both (f : (int -> {v:int | v > 0}) /\ (bool -> {v:int | v >= 0})) = 10 / (f 1 + f true)
let main () = both (fun _ -> «1|0»)

let both : (int -> int) /\ (bool -> bool) -> int = fun f -> if f true then f «1|0» else 2
let main () = 10 / both (fun x -> x)

external add : (x:int -> y:int -> {v:int | v = x + y}) /\ (string -> string -> string)
let main n = if n «>|>=» 0 then (let q = 10 / n in let _ = add "a" "b" in assert (add q 1 > q))

let calls = ref 0
let both f = (f 1, f true)
let main () = let _ = both (fun x -> incr calls; x) in assert (!calls = «2|1»)

let both f = (f 1, f true)
let main () =
  let runs = ref 0 in
  let _ = both (incr runs; fun x -> x) in
  assert (!runs = «1|2»)

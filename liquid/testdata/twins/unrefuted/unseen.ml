(* The evaluator cannot refute these twins: they fail from right to left, or when input ends. *)
let main () = let r = ref 0 in (r := 1; 2) + «(r := 2; 10 / !r)|10 / !r»

let main () = let r = ref 0 in ignore ((r := 1), (r := 2)); assert («!r >= 1|!r = 2»)

let next r = incr r; !r
let main () = let r = ref 0 in let a = next r - next r in assert («abs a = 1|a = -1»)

let main () = let r = ref 1 in
  try ignore ((raise Exit : int), (r := «2|0»)); 0 with Exit -> 10 / !r

let main (r : int ref) = r := 1; «!r + (r := 0; 1)|10 / !r + (r := 0; 1)»

type t = {a : unit; b : unit; c : unit}
let main () = let r = ref 0 in ignore {b = (r := 1); a = (r := «1|0»); c = (r := 1)}; 10 / !r

let rec spin () = spin ()
let main n = let «_|0» = n and y = spin () in y

let main () = try while true do ignore (read_int ()) done with End_of_file -> «()|assert false»

let rec ask () = let n = read_int () in if n > 0 then n else try ask () with Failure _ -> «1|0»
let main () = 10 / ask ()

let main () = let k = ref 1 in
  try while true do k := «2|0»; ignore (read_line ()); k := 1 done; 0 with End_of_file -> 10 / !k

(* It does not check what a term raises. *)
let main n = try (if n > 0 then raise Exit else 0 : int raises «Exit|Not_found») with _ -> 1

exception E
let «checked|main» n : int raises E = if n > 0 then n else raise E

(* OCaml reads the field once for both cases. *)
let main () = let r = ref «1|0» in
  match r with {contents = 0} when (r := 1; false) -> 0 | {contents = x} -> 10 / x

let main () = try (read_int () : int raises Exit) with End_of_file -> «0|assert false»

let main () = let r = ref 0 in let f () = incr r; !r in
  assert (f () + f () + f () + f () + f () + f () + f () + f () + f () + f () + f () + f () + f () + f () + f () «+|-» f () = «136|104»)

(* It gives an entry no two arguments that are one array. *)
let main (a : int array) (b : «int list|int array») =
  if Array.length a > 0 then (a.(0) <- 1; «ignore b|if Array.length b > 0 then b.(0) <- 0»; 10 / a.(0)) else 0

val f : 'a array -> int array -> 'a -> int
let f a b x = if Array.length a > 0 && Array.length b > 0 then (b.(0) <- 1; «ignore x|a.(0) <- x»; 10 / b.(0)) else 0

type t = {mutable f : {v > 0} -> int}
let main () = let r = {f = succ} in r.f <- pred; r.f «1|0»

let r = ref 0
let t k = r := !r * 10 + k
let () = t 1 |> (fun () () () -> ()) (t 2) (t 3); assert (!r «>= 123|<> 132»)

type t = C of {a : unit; b : unit; c : unit}
let r = ref 0
let t k = r := !r * 10 + k
let () = ignore (C {b = t 1; a = t 2; c = t 3}); assert (!r «>= 123|<> 312»)

val g : {v > 0} -> int
let g x = 10 / x
let main «: {v > 0} -> int|» = g

external get : unit -> int array
let main (a : int array) =
  if Array.length a > 0 then (let b = get () in a.(0) <- 1; if Array.length b > 0 then «ignore b.(0)|b.(0) <- 2»; assert (a.(0) = 1))

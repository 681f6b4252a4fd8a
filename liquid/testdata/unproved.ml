(* Operands may run in either order, and right to left this one fails. *)
let rec spin () = spin ()
let main n = spin () + 1 / n

let rec spin () = spin ()
let main n = (spin (), assert (n > 0))

let rec until n = if n = 0 then until n else n
let main n = let a = until n and b = 1 / n in a + b

let rec until n = if n = 0 then until n else fun x -> x
let main n = until n (1 / n)

let rec until n = if n = 0 then until n else n
let main n = [until n; 1 / n]

(* A signature must hold, called or not. *)
val unused : int -> {v > 0}
let unused n = n

val unused : int -> int
let unused n = 1 / n

let rec spin () = spin ()
let () = spin ()
val late : {v > 0}
let late = 0

val positive : {v > 0} -> int
let positive n = n
let main n = positive n

val positive : {v > 0} -> int
let positive n = n
let apply f x = f x
let main n = apply positive n

let main n = (n : {v > 0})

val down : {v >= 0} -> int
let rec down n = if n < -5 then 0 else down (n - 1)

val fewer : l:'a list -> {v:'a list | len v < len l}
let fewer l = match l with [] -> [] | _ :: t -> t

val widen : {v > 0} array -> int array
let widen a = a

val narrow : int array -> {v > 0} array
let narrow a = a

val use : (int -> {v > 0}) -> int
let use f = 1 / f 0
let main () = use abs

val give : ({v > 0} -> int) -> int
let give f = f 0

val either : ({v > 0} -> int) /\ ({v < 0} -> int)
let either n = 1 / n
let main n = either n

(* An external is trusted, but its preconditions bind. *)
external root : {v >= 0} -> int
let main n = root n

external next : unit -> int
let main () = assert (next () = next ())

(* Two arguments may be one array. *)
let main a b = if Array.length a > 0 && Array.length b > 0 then begin a.(0) <- 1; b.(0) <- 0; ignore (1 / a.(0)) end

(* A function from outside may change what it is given, and its mind. *)
let main f = let a = Array.make 1 1 in f a; 1 / a.(0)

let main f = assert (f 0 = f 0 + 0)

let main f = f (fun d -> 1 / d) + 1

(* OCaml compares these by address. *)
let main n = assert ([n] == [n])

let main n = assert ((n, n) == (n, n))

let same a b = a == b
let main n = assert (same (Array.make 1 n) (Array.make 1 n))

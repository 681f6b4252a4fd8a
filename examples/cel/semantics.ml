(* The parts of CEL's semantics that ML lacks. An error of CEL is an exception: Fault is a
   division by zero or an index out of range, with the number of the expression, and Other
   is any other, such as an overflow or a missing key. *)

exception Fault of int
exception Other

let int n = if n < -9223372036854775808 || n > 9223372036854775807 then raise Other else n
let uint n = if n < 0 || n > 18446744073709551615 then raise Other else n

let divide at a b = if b = 0 then raise (Fault at) else if b = -1 then int (- a) else a / b
let modulo at a b = if b = 0 then raise (Fault at) else if b = -1 then 0 * int (- a) else a mod b
let index at l i = if i < 0 || i >= List.length l then raise (Fault at) else List.nth l i

let has_at s part from = from >= 0 && from + String.length part <= String.length s && String.sub s from (String.length part) = part
let starts_with s part = has_at s part 0
let ends_with s part = has_at s part (String.length s - String.length part)

(* Either operand of && can decide it by being false, whatever error the other has, and so
   can one of || by being true. Of two errors, a Fault is the one that counts. *)
let logical decisive a b =
  match a () with
  | x -> if x = decisive then decisive else b ()
  | exception Other -> if b () = decisive then decisive else raise Other
  | exception Fault at -> if (try b () = decisive with _ -> false) then decisive else raise (Fault at)

(* all and exists are && and || over a list. *)
let rec quantify decisive test l =
  match l with
  | [] -> not decisive
  | x :: rest -> logical decisive (fun () -> test x) (fun () -> quantify decisive test rest)

(* The other macros fail if a step does, but go on, and may meet a Fault later. *)
let rec fold step so_far l =
  match l with
  | [] -> so_far
  | x :: rest ->
    match step so_far x with
    | next -> fold step next rest
    | exception Other -> let _ = fold step so_far rest in raise Other

(* What is not modelled may fail, or give any value of its type. *)
external any_bool : unit -> bool
external any_int : unit -> int
external any_string : unit -> string
let may_fail () = if any_bool () then raise Other
let any_size () = let n = any_int () in if n < 0 then 0 else int n
let rec any_list any = if any_bool () then [] else let x = any () in x :: any_list any

(* The number of the expression at fault, or 0. *)
let fault_in expression = try let _ = expression () in 0 with Fault at -> at | Other -> 0

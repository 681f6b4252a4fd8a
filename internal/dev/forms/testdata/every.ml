(* Every kind of node, in a program that is safe and ends in 42. *)
Qualifiers { v >= 0 }
external unused : int -> int
type shape = Dot | Line of int * int
type counter = { mutable count : int; step : int }
exception Stop of int
module Sizes = struct let one = 1 end
open Sizes

val twice : int -> int
let twice n = n + n

let rec length : 'a. 'a list -> int = function [] -> 0 | _ :: rest -> one + length rest
let width = function Dot -> 0 | Line (0, n) | Line (n, _) -> n
let kind = function 'a' .. 'z' as c -> c | '0' -> 'o' | _ -> '?'
let first (a : int array) = match a with [|x; _|] -> x | _ -> 0
let literals = function (true, "s", 1.5, ()) -> 1 | _ -> 0
let step_of { step } = step
let halt n = match (if n > 0 then raise (Stop n) else 0) with 0 -> 0 | m -> m | exception Stop m -> m
;;
let c = { count = 0; step = 2 } in
for i = 1 to 3 do c.count <- c.count + step_of c done;
while c.count < 8 && (true || false) do c.count <- c.count + 1 done;
assert (length [kind 'a'; 'b'] >= 0);
let point = { { { x = 1; y = 2 } with +z = 3 } with -y } in
let caught = try raise (Stop 1) with Stop n -> n in
let moved = { point with x = (9 : int) } in
Sizes.(twice c.count + one) + moved.x + moved.z + caught + halt 5 + first [|4; 0|] + width (Line (0, 2))
+ literals (true, "s", 1.5, ())

(* Every form that OCaml has too. *)
[@@@warning "-32"]
type ('a, +'b) t = A | B of 'a * ('b -> int) | C of ('a * 'b) | D of { inline : int }
and r = { mutable x : float; y : char M.t list; } [@@deriving show]
and abstract
type nonrec u = int * r
exception E
exception F of string * int
module M = struct
  open! List
  module N = Stdlib.List
  let ( -- ) a b = a + b;;
  print_int (1--2)
end
external prim : int -> int = "a" "b" [@@noalloc]
let rec depth : 'a 'b. 'a t -> int = function A -> 0 | M.B (_, _) -> 1
let[@inline] numbers = [| 1.; -2.5e-3; +1; -. 0x1.8p1; - (1.); 1_0.0_1; +. x; + x; -. x ** 2. |]
let texts = 'a', '\'', '\065', '\xff', {|a "b"|}, {id|a|}|id}, s.[0], "a" ^ "b" ^ "c"
let records ({ x; M.y = 'a' .. 'z' | '\n'; _ } as r) [| -1.5; +2 |] =
  r.x <- !r.M.y.(0) +. 1.;
  { r with x; y = (fun x -> x) }, { M.x = 1; y }, { (f r) with x = 1 }
let loops r =
  while !r > 0 do r := !r - 1; done;
  for i = 1 to 2 do for _ = i downto 0 do () done done;
  if a then r := 1, 2 else a.(0) <- b lsl 1 land 3 |> f @@ g @ h
let handlers f = try (match f () with Some x -> x | exception Exit -> raise E) with F _ | E -> 0
let opens = let open M in M.N.(f x), List.[ a ], M.{ x }, begin M.A end, (~-) 1, ( *. ), (mod)
let annotated (x : int) : int = let y : int = x in (y : int);

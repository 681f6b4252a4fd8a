(* Each comment after a definition is one of its errors, in order. It has the text that is
   blamed, the code, and a part of the message. *)
let add x y = x + y
let pad (s : string) (n : int) = s
let sum (x, y) = x + y
let port r = r.port + 1

let fact n = if n = 0 then 1 else n * fact (n - 1) (* fact | unbound-name | write let rec *)
let local = let go l = go l in go (* go | unbound-name | write let rec *)
let value = value + 1 (* value | unbound-name | is not defined *)
let few = add 1 + 2 (* add 1 | mismatch | it may need 1 more argument *)
let many = add 1 2 3 (* add 1 2 3 | not-function | it takes 2 arguments, but is given 3 *)
let unbracketed = List.map succ List.rev [1] (* List.map succ List.rev [1] | not-function | but is given 3 *)
let swapped = pad 1 "a" (* pad 1 "a" | mismatch | arguments 1 and 2 may be swapped *)
let tupled = add (1, 2) (* add (1, 2) | mismatch | not as a tuple *)
let curried = sum 1 2 (* sum 1 2 | not-function | as one tuple *)
let floats = 1.0 + 2.0 (* 1.0 + 2.0 | mismatch | did you mean +. for +? *)
let ints x = x *. 2 (* x *. 2 | mismatch | did you mean * for *.? *)
let append (a : int list) (b : int list) = a :: b (* a :: b | mismatch | did you mean @ for ::? *)
let cons (x : int) l = x @ l (* x @ l | mismatch | did you mean :: for @? *)
let lone b = if b then 1 (* if b then 1 | mismatch | the if has no else *)

let rec total l = match l with [] -> [] | h :: t -> h + total t (* [] | mismatch | but int is expected *)
let start l = let base = "" in List.fold_left add base l (* "" | mismatch | type string, but int *)
let once = let n = true in (n + 1, n + 2, n + 3) (* true | mismatch | type bool, but int *)
let element = [1; "a"; 3] (* "a" | mismatch | type string, but int *)
let pattern = function 1 -> 1 | true -> 2 (* true | mismatch | this pattern *)
let cycle x = x :: x (* x :: x | cyclic-type | did you mean @ *)
let field = port {host = "h"} (* {host = "h"} | missing-field | the field port *)
let handler = try 1 with Not_found -> "a" (* "a" | mismatch | type string *)
let loop = while 1 do () done (* 1 | mismatch | but bool *)

let two = (1 + true, not 3) (* true | mismatch | bool *) (* 3 | mismatch | int *)
let three = print_int "a"; nowhere; not () (* "a" | mismatch | string *) (* nowhere | unbound-name | defined *) (* () | mismatch | unit *)
let leans = two + three
